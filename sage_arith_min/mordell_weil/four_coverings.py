"""The 4-coverings, as a source for the search for generators.

The known points give a subgroup of the 2-Selmer group. A missing generator lies in another coset of
it, and can be moved by known points to any class of that coset. So it is enough to search the
4-coverings above one quartic from each coset, on one curve of the isogeny class. These are the
*primary* coverings. (T. Womack, *Explicit descent on elliptic curves*.)

The generator may happen to be much smaller on a *secondary* covering: another minimal model of a
primary one, a covering above another class of the same coset, or one of an isogenous curve. Bounds
grow in rounds, and the secondary coverings are searched to the bound of the round before.

A 4-descent whose class group may take minutes is left until all the others have been searched.

EXAMPLES::

    sage: from sage_arith_min.core.running.progress import Progress
    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.four_coverings import FourCoveringSource
    sage: from sage_arith_min.mordell_weil.group import Subgroup
    sage: from sage_arith_min.mordell_weil.isogenies import isogeny_class
    sage: curve = Curve([0, 7823])
    sage: source = FourCoveringSource(list(isogeny_class(curve)), 10^6, Progress(""))
    sage: stage = next(source.stages(Subgroup(curve)))
    sage: stage.bound, [covering.model.degree for covering in stage.coverings]
    (31250, [4])
"""

from __future__ import annotations

from functools import cached_property
from itertools import chain, islice
from math import log
from typing import Iterable, Iterator, Sequence

from sage.structure.element import Vector

from ..arithmetic.linear import Span, combinations
from ..core.algebra.arrays import array
from ..core.algebra.elliptic_curves import CurvePoint
from ..core.algebra.points import Point
from ..core.iterators import Remembered, in_turn
from ..core.running.progress import Progress
from ..descent.four import FourDescent
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.projection.isomorphism import Chart
from .group import Subgroup
from .isogenies import IsogenousCurve
from .outliers import outliers
from .sources import Covering, CoveringSource, Stage

#: The first bound is at least this. Each is this many times the last, which is ten times the work.
_FIRST_BOUND, _RATIO = 25_000, 32
#: The secondary coverings are taken up once the primary ones have been searched this far.
_SECONDARY_FROM = 10**7
#: How many of them are searched in their first round, and at most. The number doubles each round.
_FEWEST, _MOST = 8, 32
#: An isogenous curve is passed over if its regulator should be this many times the least.
_REGULATOR_RATIO = 4.5
#: If a quartic's class group is heavy, the lightest of this many in its coset is taken.
_CANDIDATES = 8


def _seconds(bound: int) -> float:
    """Estimate the time to search one covering."""
    return 2 * (bound / 10**9) ** (2 / 3)


def _height(bound: int) -> float:
    """Estimate the canonical height that a bound reaches. The constant is as observed."""
    return 8 * log(bound) + 35


class _FourCovering(Covering):
    """A model of level 0 for a 4-covering of one curve of the isogeny class."""

    def __init__(self, curve: IsogenousCurve, model: RawGenusOne) -> None:
        super().__init__(model, self._down)
        self._curve = curve

    def _down(self, point: Point) -> CurvePoint:
        chart = Chart(self.model, array(point), self._curve.curve.minimal)
        return self._curve.to_given(chart.covering_image())

    @cached_property
    def other_models(self) -> Iterable[Covering]:
        """The same covering, on the other minimal models that are worth a search."""
        models = outliers(self.model, self._curve.curve.primes)
        return Remembered(_FourCovering(self._curve, model) for model in models)


class _Descents:
    """The 4-descents on one curve, by the class of their quartic. Each is done at most once."""

    def __init__(self, curve: IsogenousCurve, progress: Progress) -> None:
        self.curve, self._progress = curve, progress
        self._descents: dict[Vector, FourDescent] = {}
        #: The coverings above each class whose descent has been done, and which has some.
        self._coverings: dict[Vector, Iterable[_FourCovering]] = {}

    def _descent(self, element: Vector) -> FourDescent:
        element.set_immutable()
        if element not in self._descents:
            quartic, curve = self.curve.two_descent.quartic(element), self.curve.curve
            self._descents[element] = FourDescent(quartic, curve.primes, curve.deadline)
        return self._descents[element]

    def _is_put_off(self, element: Vector, allows_slow: bool) -> bool:
        is_slow = self._descent(element).algebra.is_slow()
        return is_slow and not allows_slow and element not in self._coverings

    def _has_coverings(self, element: Vector) -> bool:
        """Do the descent above a class, and return whether it has any 4-coverings."""
        descent = self._descent(element)
        if element not in self._coverings:
            self._progress.begin("4-descent")
            if len(descent):
                coverings = (_FourCovering(self.curve, found.model) for found in descent)
                self._coverings[element] = Remembered(coverings)
        return element in self._coverings

    def _lightest(self, element: Vector, known: Sequence[Vector]) -> Vector:
        """Return a class of the same coset whose quartic has a field of small discriminant."""
        if not self._descent(element).algebra.load_of_class_groups().is_heavy:
            return element
        shifts = islice(combinations(element.parent(), known), _CANDIDATES)
        members = (element + shift for shift in shifts)
        return min(members, key=lambda v: self._descent(v).algebra.discriminant_digits())

    def primary(self, group: Subgroup, allows_slow: bool) -> Iterator[_FourCovering]:
        """Yield the coverings above one class of each coset of the known classes.

        Only the classes in the kernel of the Cassels-Tate pairing have any.
        """
        descent, known = self.curve.two_descent, self.curve.known_classes(group.basis)
        complement = Span(descent.space, known).extend(descent.pairing.kernel().basis())
        for coset in islice(combinations(descent.space, complement), 1, None):
            element = self._lightest(coset, known)
            if not self._is_put_off(element, allows_slow) and self._has_coverings(element):
                yield from self._coverings[element]

    def rest_of_cosets(self, group: Subgroup, allows_slow: bool) -> Iterator[_FourCovering]:
        """Yield the coverings above every class of the cosets that are known to have some."""
        space, known = self.curve.two_descent.space, self.curve.known_classes(group.basis)
        cosets = sorted(set(map(Span(space, known).reduce, self._coverings)) - {space.zero()})
        for element in (coset + shift for shift in combinations(space, known) for coset in cosets):
            if not self._is_put_off(element, allows_slow) and self._has_coverings(element):
                yield from self._coverings[element]


class FourCoveringSource(CoveringSource):
    """The 4-coverings of some isogenous curves, to be searched up to a bound."""

    def __init__(self, curves: Sequence[IsogenousCurve], bound: int, progress: Progress) -> None:
        self._descents = [_Descents(curve, progress) for curve in curves]
        self._bound = bound

    def _coverings(
        self, group: Subgroup, allows_slow: bool
    ) -> tuple[Iterable[Covering], Iterable[Covering]]:
        """Return the primary coverings and the secondary ones, to be computed as they are read."""
        best, *others = sorted(self._descents, key=lambda descents: descents.curve.regulator)
        others = [d for d in others if d.curve.regulator < _REGULATOR_RATIO * best.curve.regulator]
        primary = Remembered(best.primary(group, allows_slow))

        def secondary() -> Iterator[Covering]:
            models = in_turn(covering.other_models for covering in primary)
            rest = (c for c in best.rest_of_cosets(group, allows_slow) if c not in primary)
            isogenous = in_turn(descents.primary(group, allows_slow) for descents in others)
            yield from in_turn([models, rest, isogenous])

        return primary, Remembered(secondary())

    def _rounds(
        self, group: Subgroup, allows_slow: bool
    ) -> Iterator[tuple[Iterable[Covering], int, int]]:
        """Yield some coverings, about how many they are, and a bound."""
        (primary, secondary), bounds, count = (
            self._coverings(group, allows_slow),
            [self._bound],
            _FEWEST,
        )
        while bounds[0] // _RATIO >= _FIRST_BOUND:
            bounds.insert(0, bounds[0] // _RATIO)
        for bound in bounds:
            yield primary, 2, bound
            if bound >= _SECONDARY_FROM:
                yield islice(secondary, count), count, bound // _RATIO
                count = min(2 * count, _MOST)
        if allows_slow:  # the last resort
            yield islice(secondary, count), count, self._bound

    def stages(self, known: Subgroup) -> Iterator[Stage]:
        seconds = 0.0
        for coverings, count, bound in chain(self._rounds(known, False), self._rounds(known, True)):
            seconds += count * _seconds(bound)
            yield Stage(coverings, bound, seconds, _height(bound))
