"""The 6- and 12-coverings, as a source for the search for generators.

They are made in :mod:`..descent.composite`, from the :mod:`.cubics` and from the quartics or the
4-coverings of the same curve. The two must belong to the same point, and nothing shows which do. So
all pairs are taken, with both signs in degree 12. (T. Fisher, *Finding rational points on elliptic
curves using 6-descent and 12-descent*.)

Each covering is minimised and balanced, but its quadrics are not made small. A point of height h
then has coordinates near exp(h/2n), and the time to find it grows as exp(h/n(n - 1)).

EXAMPLES::

    sage: from sage_arith_min.core.running.progress import Progress
    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.generators import GeneratorSearch
    sage: from sage_arith_min.mordell_weil.strategy import sources_for
    sage: search = GeneratorSearch(Curve([0, 7823]), Progress(""))
    sage: search.start()
    sage: source, = (s for s in sources_for(search) if s.name == "the 12-coverings")
    sage: stage = next(source.stages(search.group))
    sage: stage.height > 500, next(iter(stage.coverings)).model.degree
    (True, 12)
"""

from __future__ import annotations

from functools import partial
from itertools import zip_longest
from math import exp, inf, log
from typing import Iterable, Iterator

from sage.all import QQ, ZZ, vector

from ..core.algebra.arrays import Matrix, array
from ..core.algebra.elliptic_curves import CurvePoint
from ..core.algebra.points import Point, normalised
from ..core.iterators import Remembered
from ..core.places import places_of
from ..descent.composite import Pair
from ..genus_one.normal.simplification import balanced_lattice
from ..genus_one.projection.matrices import kernel
from ..genus_one.search import driver
from .cubics import Cubics, CubicsOfClass
from .four_coverings import REACH, Descents, DescentsOfClass
from .group import Subgroup
from .sources import LONGEST, Covering, Source, Stage

#: The default height.
HEIGHT = 1000
#: In each degree, the seconds to make one covering, and to search one lattice.
_SET_UP, _LATTICE = {6: 0.4, 12: 2.0}, {6: 3e-4, 12: 8e-4}
#: A bound is this many times exp(h/2n).
_MARGIN = 100
#: Each stage is this many times the work of the last.
_RATIO = 4


def _bound(n: int, height: float) -> int:
    return int(_MARGIN * exp(height / (2 * n)))


def _seconds(n: int, height: float) -> float:
    """Estimate the time to search one covering."""
    return _LATTICE[n] * exp(min((height / n + 2 * log(_MARGIN * n / 2)) / (n - 1), 100))


def _down(high: Covering, basis: Matrix, point: Point) -> CurvePoint:
    rows = array(vector(QQ, point) * basis, -1, high.model.degree)
    return high.down(tuple(normalised(kernel(rows))))


class CompositeSource(Source):
    """The coverings of one degree, up to a height. Their cubics come from the full 3-descent, or
    else ``by_isogenies``."""

    def __init__(
        self,
        degree: int,
        by_isogenies: bool,
        cubics: CubicsOfClass,
        even: DescentsOfClass,
        height: float,
    ) -> None:
        self._degree, self._by_isogenies, self._height = degree, by_isogenies, height
        self._cubics, self._even = cubics, even
        self.name = f"the {degree}-coverings" + " of isogenies" * by_isogenies
        self.least_seconds = 2 * _SET_UP[degree]
        self.longest = LONGEST * max(1, _seconds(12, height) / _seconds(12, HEIGHT))
        self._made: dict[tuple[Covering, Covering, int], Covering] = {}

    def _covering(self, descents: Descents, low: Covering, high: Covering, sign: int) -> Covering:
        if (low, high, sign) not in self._made:
            self._even.progress.begin(f"Making a {self._degree}-covering")
            primes = {ZZ(2), ZZ(3), *descents.curve.curve.primes}
            places = list(map(places_of(QQ).place, sorted(primes)))
            model, basis = balanced_lattice(Pair(low.model, high.model).curve(sign), places)
            self._made[low, high, sign] = Covering(model, partial(_down, high, basis))
        return self._made[low, high, sign]

    def _coverings(self, known: Subgroup, cubics: Cubics) -> Iterator[Covering]:
        """Yield those of all the pairs. Neither list has to end before the other goes on."""
        descents = self._even.of(cubics.jacobian)
        even = (descents.quartics if self._degree == 6 else descents.different)(known)
        for first, cubic in _pairs(even, cubics.outside(known, whole_cosets=True)):
            if self._degree == 6:
                yield self._covering(descents, first, cubic, 1)
            else:
                yield from (self._covering(descents, cubic, first, sign) for sign in (1, -1))

    def _heights(self, expected: float | None, ratio: int) -> list[float]:
        """Return the heights of the stages. The first takes about as long as making a covering."""
        n = self._degree
        step = n * (n - 1) * log(_RATIO) / ratio
        first = n * (n - 1) * log(_SET_UP[n] / _seconds(n, 0)) / ratio
        last = min(self._height, 2 * n * log(driver.largest_bound(n) / (2 * _MARGIN)) / ratio)
        if expected is not None and expected <= last:
            return [expected + k * step for k in range(3)]
        return [first + k * step for k in range(int((last - first) / step + 0.5))] + [last]

    def _useful_seconds(self, known: Subgroup, cubics: Cubics) -> float:
        """Return the time beyond which the 12-coverings of the full 3-descent should be quicker."""
        if self._degree == 12 and not self._by_isogenies:
            return inf
        best = self._cubics.curves.ranked(known)[0]
        descents = self._cubics.full(best).seconds() + self._even.of(best).seconds(known)
        return descents + 2 * _SET_UP[12]

    def _stages(self, known: Subgroup, cubics: Cubics, expected: float | None) -> Iterator[Stage]:
        n, coverings = self._degree, Remembered(self._coverings(known, cubics))
        descents, count, is_first = self._even.of(cubics.jacobian), n // 6, True
        for height in self._heights(expected, cubics.ratio):
            own = height * cubics.ratio
            seconds = count * (_seconds(n, own) + _SET_UP[n] * is_first) + cubics.seconds()
            seconds += descents.seconds(known) * (n == 12)
            if seconds > self._useful_seconds(known, cubics) or not self._cubics.allows(cubics):
                return
            if not self._even.budget.allows(f"more of {self.name}", seconds, self.longest):
                return
            is_needless = height < REACH and descents.seconds(known) < seconds
            if _bound(n, own) <= driver.largest_bound(n) and not is_needless:
                yield Stage(coverings, _bound(n, own), seconds, height)
                is_first = False

    def stages(self, known: Subgroup) -> Iterator[Stage]:
        curves = self._cubics.curves
        if curves.is_descended and self._height:
            best, expected = curves.ranked(known)[0], curves.expected_height(known)
            routes = (
                self._cubics.by_isogenies(best) if self._by_isogenies else [self._cubics.full(best)]
            )
            for cubics in routes:
                yield from self._stages(known, cubics, expected)


def _pairs(
    first: Iterable[Covering], second: Iterable[Covering]
) -> Iterator[tuple[Covering, Covering]]:
    """Yield every pair, in the order of the later of their two positions."""
    left: list[Covering] = []
    right: list[Covering] = []
    for a, b in zip_longest(first, second):
        if a is not None:
            left.append(a)
            yield from ((a, other) for other in right)
        if b is not None:
            right.append(b)
            yield from ((other, b) for other in left)
