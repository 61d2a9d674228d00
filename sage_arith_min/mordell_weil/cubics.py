"""The plane cubics on which a missing generator may lie, and their use as a source.

A full 3-descent on E gives a cubic for every point of E. Descent by an isogeny E -> E' needs only a
quadratic field. Its cubics cover E' by a map of degree 3, so a point of height h on E' has
coordinates near exp(h/2) there. As 3-coverings of E, they hold its image, whose height is 3h.

EXAMPLES::

    sage: from sage_arith_min.core.running.progress import Progress
    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.cubics import CubicSource, CubicsOfClass
    sage: from sage_arith_min.mordell_weil.generators import GeneratorSearch
    sage: search = GeneratorSearch(Curve([0, -432 * 382^2]), Progress(""))
    sage: cubics = CubicsOfClass(search.curves, search.budget, search.progress)
    sage: P, = search.new_points([CubicSource(cubics, 100)])
    sage: search.group.rank_bound, search.curves.is_descended
    (1, False)
"""

from __future__ import annotations

from functools import cached_property
from math import log
from typing import Iterator

from sage.structure.element import Vector

from ..arithmetic.linear import Span, combinations
from ..core.iterators import in_turn
from ..core.running.progress import Progress
from ..descent.isogeny import Isogeny, IsogenyDescent
from ..descent.odd import OddDescent
from ..descent.three import ThreeDescent
from . import bounds
from .group import Subgroup
from .isogenies import IsogenousCurve, IsogenyClass, LevelZeroCovering
from .sources import Budget, Covering, Source, Stage

#: The bounds to which cubics are searched, and the seconds for each unit of a bound.
_BOUNDS, _SECONDS = (10**4, 3 * 10**5, 10**7), 3e-7
#: The seconds to find and simplify one cubic.
_SET_UP = 0.2


def _height(bound: int) -> float:
    """Estimate the canonical height that a bound reaches, on the cubics of an isogeny."""
    return 2 * log(bound) + 5


class Cubics:
    """The cubics with a given ``jacobian`` whose classes are those of the points of ``below``. That
    is the same curve, or a 3-isogenous one. The descent is done when they are first asked for."""

    def __init__(self, jacobian: IsogenousCurve, below: IsogenousCurve, progress: Progress) -> None:
        self.jacobian, self._below, self._progress = jacobian, below, progress
        #: How many times higher a point of ``below`` is on the Jacobian.
        self.ratio = 1 if jacobian is below else 3
        self.name = "the 3-descent" if jacobian is below else "descent by a 3-isogeny"
        self._coverings: dict[Vector, Covering] = {}

    @cached_property
    def _isogeny(self) -> Isogeny:
        return Isogeny(self.jacobian.curve, self._below.curve, 3)

    @cached_property
    def _estimate(self) -> float:
        if self.ratio == 1:
            return bounds.seconds_for_three_descent(self.jacobian.curve)
        return self._isogeny.kummer.algebra.seconds_for_class_groups()

    @cached_property
    def _descent(self) -> OddDescent:
        self._progress.begin(self.name[0].upper() + self.name[1:])
        return ThreeDescent(self._below.curve) if self.ratio == 1 else IsogenyDescent(self._isogeny)

    def seconds(self) -> float:
        """Estimate the time for the descent, unless it has been done."""
        return 0 if "_descent" in vars(self) else self._estimate

    def _covering(self, element: Vector) -> Covering:
        element.set_immutable()
        if element not in self._coverings:
            model = self._descent.covering(element)
            self._coverings[element] = LevelZeroCovering(self.jacobian, model)
        return self._coverings[element]

    def outside(self, known: Subgroup, whole_cosets: bool) -> Iterator[Covering]:
        """Yield a cubic from each coset of the known classes, up to sign. The whole cosets follow,
        if they are asked for, but for the classes that differ by torsion."""
        descent, span = self._descent, Span(self._descent.space)
        torsion, free = self._below.known_points(known.basis)
        span.extend(map(descent.class_of_point, torsion))
        shifts = span.extend(map(descent.class_of_point, free))
        complement = span.extend(descent.space.basis())
        for shift in combinations(descent.space, shifts if whole_cosets else []):
            for coset in filter(None, combinations(descent.space, complement, up_to_sign=True)):
                yield self._covering(coset + shift)


class CubicsOfClass:
    """The descents for the cubics of an isogeny class. Each is done at most once."""

    def __init__(self, curves: IsogenyClass, budget: Budget, progress: Progress) -> None:
        self.curves, self._budget, self._progress = curves, budget, progress
        self._cubics: dict[tuple[IsogenousCurve, IsogenousCurve], Cubics] = {}

    def _of(self, jacobian: IsogenousCurve, below: IsogenousCurve) -> Cubics:
        return self._cubics.setdefault((jacobian, below), Cubics(jacobian, below, self._progress))

    def full(self, below: IsogenousCurve) -> Cubics:
        """Return those of the full 3-descent on a curve."""
        return self._of(below, below)

    def by_isogenies(self, below: IsogenousCurve) -> list[Cubics]:
        """Return those of each 3-isogeny to a curve."""
        return [self._of(jacobian, below) for jacobian in self.curves.neighbours(below, 3)]

    def allows(self, cubics: Cubics) -> bool:
        """Return whether there is time for a descent."""
        return self._budget.allows(cubics.name, cubics.seconds())


class CubicSource(Source):
    """The cubics of all the 3-isogenies in a class. They need no 2-descent."""

    name, least_seconds = "the cubics of isogenies", 2 * _SET_UP

    def __init__(self, cubics: CubicsOfClass, height: float) -> None:
        self._cubics = cubics
        self._bounds = [bound for bound in _BOUNDS if _height(bound) <= height]

    def stages(self, known: Subgroup) -> Iterator[Stage]:
        every = (x for below in self._cubics.curves for x in self._cubics.by_isogenies(below))
        descents = list(filter(self._cubics.allows, every)) if self._bounds else []
        for bound in self._bounds if descents else ():
            seconds = sum(x.seconds() + _SET_UP + _SECONDS * bound for x in descents)
            coverings = in_turn(x.outside(known, whole_cosets=False) for x in descents)
            yield Stage(coverings, bound, seconds, _height(bound))
