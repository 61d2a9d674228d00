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
    sage: from sage_arith_min.mordell_weil.four_coverings import DescentsOfClass, FourCoveringSource
    sage: from sage_arith_min.mordell_weil.generators import GeneratorSearch
    sage: search = GeneratorSearch(Curve([0, 7823]), Progress(""))
    sage: search.start()
    sage: descents = DescentsOfClass(search.curves, search.budget, search.progress)
    sage: stage = next(FourCoveringSource(descents, 10^6).stages(search.group))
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
from ..core.iterators import Remembered, in_turn
from ..core.running.progress import Progress
from ..descent.four import FourDescent
from ..descent.two import TwoDescent
from .group import Subgroup
from .isogenies import IsogenousCurve, IsogenyClass, LevelZeroCovering
from .outliers import outliers
from .sources import LONGEST, Budget, Covering, Source, Stage

#: The default bound on the coordinates of a point on a 4-covering.
BOUND = 10**9
#: The seconds to find and simplify one covering.
_SET_UP = 0.1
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


#: The height that the default bound reaches.
REACH = _height(BOUND)


class _FourCovering(LevelZeroCovering):
    """A pair of quadrics."""

    @cached_property
    def other_models(self) -> Iterable[Covering]:
        """The same covering, on the other minimal models that are worth a search."""
        models = outliers(self.model, self._curve.curve.primes)
        return Remembered(_FourCovering(self._curve, model) for model in models)


class Descents:
    """The 2-descent on one curve, and the 4-descents by the class of their quartic. Each is done at
    most once."""

    def __init__(self, curve: IsogenousCurve, budget: Budget, progress: Progress) -> None:
        self.curve, self._budget, self._progress = curve, budget, progress
        self._quartics: dict[Vector, Covering] = {}
        self._descents: dict[Vector, FourDescent] = {}
        #: The coverings above each class whose descent has been done, and which has some.
        self._coverings: dict[Vector, Iterable[_FourCovering]] = {}

    @cached_property
    def _two(self) -> TwoDescent:
        return TwoDescent(self.curve.curve)

    def _known(self, group: Subgroup) -> tuple[list[Vector], list[Vector]]:
        """Return a basis of the known classes: those of torsion, and the others."""
        span = Span(self._two.space)
        torsion, free = (
            span.extend(map(self._two.class_of_point, points))
            for points in self.curve.known_points(group.basis)
        )
        return torsion, free

    def _cosets(self, known: Sequence[Vector]) -> Iterator[Vector]:
        """Yield one class of each other coset in the kernel of the Cassels-Tate pairing. No class
        outside that kernel has a 4-covering."""
        complement = Span(self._two.space, known).extend(self._two.pairing.kernel().basis())
        return islice(combinations(self._two.space, complement), 1, None)

    def _unknown(self, group: Subgroup) -> Iterator[Vector]:
        """Yield the whole of those cosets, but for the classes that differ by torsion."""
        torsion, free = self._known(group)
        for shift in combinations(self._two.space, free):
            yield from (coset + shift for coset in self._cosets([*torsion, *free]))

    def _descent(self, element: Vector) -> FourDescent:
        element.set_immutable()
        if element not in self._descents:
            quartic, curve = self._two.quartic(element), self.curve.curve
            self._descents[element] = FourDescent(quartic, curve.primes, curve.deadline)
        return self._descents[element]

    def _is_put_off(self, element: Vector, allows_slow: bool) -> bool:
        algebra = self._descent(element).algebra
        if element in self._coverings or not algebra.is_slow():
            return False
        seconds = algebra.seconds_for_class_groups()
        return not (allows_slow and self._budget.allows("a 4-descent", seconds))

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

    def seconds(self, group: Subgroup) -> float:
        """Estimate the time for the first 4-descent, unless one has been done."""
        if self._coverings:
            return 0
        known = [*chain(*self._known(group))]
        first = (self._lightest(coset, known) for coset in islice(self._cosets(known), 1))
        return sum(self._descent(v).algebra.seconds_for_class_groups() for v in first)

    def primary(self, group: Subgroup, allows_slow: bool) -> Iterator[_FourCovering]:
        """Yield the coverings above one class of each coset of the known classes."""
        known = [*chain(*self._known(group))]
        for coset in self._cosets(known):
            element = self._lightest(coset, known)
            if not self._is_put_off(element, allows_slow) and self._has_coverings(element):
                yield from self._coverings[element]

    def rest_of_cosets(self, group: Subgroup, allows_slow: bool) -> Iterator[_FourCovering]:
        """Yield the coverings above every class of the cosets that are known to have some."""
        space, known = self._two.space, [*chain(*self._known(group))]
        cosets = sorted(set(map(Span(space, known).reduce, self._coverings)) - {space.zero()})
        for element in (coset + shift for shift in combinations(space, known) for coset in cosets):
            if not self._is_put_off(element, allows_slow) and self._has_coverings(element):
                yield from self._coverings[element]

    def quartics(self, group: Subgroup) -> Iterator[Covering]:
        """Yield the quartics on which a missing generator may lie, modulo torsion."""
        for element in self._unknown(group):
            element.set_immutable()
            covering = LevelZeroCovering(self.curve, self._two.quartic(element))
            yield self._quartics.setdefault(element, covering)

    def different(self, group: Subgroup) -> Iterator[Covering]:
        """Yield the 4-coverings on which it may lie, modulo torsion, and each curve only once."""
        torsion = self._known(group)[0]
        seen: list[Covering] = []
        for element in (self._lightest(element, torsion) for element in self._unknown(group)):
            if not self._is_put_off(element, True) and self._has_coverings(element):
                for covering in self._coverings[element]:
                    if not any(_are_equivalent(covering, other) for other in seen):
                        seen.append(covering)
                        yield covering


def _are_equivalent(first: Covering, second: Covering) -> bool:
    """This may miss an equivalence, but ``simplify`` nearly always shows it."""
    return list(first.model.vector) == list(second.model.vector)


class DescentsOfClass:
    """The :class:`Descents` of each curve of an isogeny class."""

    def __init__(self, curves: IsogenyClass, budget: Budget, progress: Progress) -> None:
        self.curves, self.budget, self.progress = curves, budget, progress
        self._descents: dict[IsogenousCurve, Descents] = {}

    def of(self, curve: IsogenousCurve) -> Descents:
        """Return those of one curve."""
        return self._descents.setdefault(curve, Descents(curve, self.budget, self.progress))


class FourCoveringSource(Source):
    """The 4-coverings of an isogeny class, to be searched up to a bound."""

    name = "the 4-coverings"

    def __init__(self, descents: DescentsOfClass, bound: int) -> None:
        self._descents, self._bound = descents, bound
        self.longest = LONGEST * max(1, _seconds(bound) / _seconds(BOUND))

    def _coverings(
        self, group: Subgroup, allows_slow: bool
    ) -> tuple[Iterable[Covering], Iterable[Covering]]:
        """Return the primary coverings and the secondary ones, to be computed as they are read."""
        best, *others = map(self._descents.of, self._descents.curves.ranked(group))
        limit = _REGULATOR_RATIO * best.curve.regulator(group.basis)
        others = [descents for descents in others if descents.curve.regulator(group.basis) < limit]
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
        primary, secondary = self._coverings(group, allows_slow)
        bounds, count = [self._bound], _FEWEST
        while bounds[0] // _RATIO >= _FIRST_BOUND:
            bounds.insert(0, bounds[0] // _RATIO)
        for bound in bounds:
            # A quartic has twice as many coverings for each known point, and any may be the best.
            yield primary, 2 ** len(group.basis), bound
            if bound >= _SECONDARY_FROM:
                yield islice(secondary, count), count, bound // _RATIO
                count = min(2 * count, _MOST)
        if allows_slow:  # the last resort
            yield islice(secondary, count), count, self._bound

    def stages(self, known: Subgroup) -> Iterator[Stage]:
        if not self._descents.curves.is_descended:
            return
        for allows_slow in (False, True):
            best = self._descents.of(self._descents.curves.ranked(known)[0])
            wait = min(best.seconds(known), self.longest) if allows_slow else 0
            for coverings, count, bound in self._rounds(known, allows_slow):
                seconds, wait = wait + count * (_SET_UP + _seconds(bound)), 0
                yield Stage(coverings, bound, seconds, _height(bound))
