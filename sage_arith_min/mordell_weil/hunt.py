"""The search for the generators of E(Q) on its 4-coverings.

A missing generator lies in a coset of the known classes in the 2-Selmer group. The *main* targets
are the 4-coverings above one quartic of each coset, on the most promising curve of the isogeny
class. The *spare* ones are their other minimal models, the rest of each coset, and the other
curves. Bounds grow in rounds, and the spare targets are kept one round behind.
"""

from __future__ import annotations

from concurrent.futures import Executor
from functools import cached_property
from itertools import islice
from typing import Any, Iterable, Iterator

from ..core.algebra.arrays import array
from ..core.minimisation.minimal_models import Remembered
from ..core.minimisation.raw import in_turn
from ..core.running.deadline import OutOfTime
from ..core.running.progress import Progress
from ..descent import bits
from ..descent.curves import Curve
from ..descent.four import FourDescent
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.projection.isomorphism import Chart
from ..genus_one.search import driver
from . import isogenies
from .group import Subgroup
from .isogenies import Relative
from .outliers import outliers

#: The first bound is at least this, and each round is about ten times the work of the last.
_FIRST, _RATIO = 25_000, 32
#: Spare targets are taken up once the main ones have been searched this far, so many at first, and
#: twice as many in each round up to the last number.
_SPARE_FROM, _SPARE = 10**7, (8, 32)
#: A relative is passed over if its regulator should be this many times the least.
_HANDICAP = 4.5
#: So is one whose Cassels pairing has a larger rank than this, and than it must: each coset of the
#: pairing's kernel costs a descent.
_PAIRING = 4
#: If a quartic's class group is heavy, the lightest of this many in its coset is taken.
_MEMBERS = 8


class Target:
    """A model of a 4-covering of level 0, and the bound up to which it has no point."""

    def __init__(self, relative: Relative, model: RawGenusOne) -> None:
        self.relative, self.model, self.searched = relative, model, 0

    @cached_property
    def others(self) -> Iterable[Target]:
        """The same covering, on the other minimal models that are worth a search."""
        models = outliers(self.model, self.relative.curve.primes)
        return Remembered(Target(self.relative, model) for model in models)

    def image(self, point: Any) -> Any:
        """Return the point of the given curve that a point of the model leads to."""
        chart = Chart(self.model, array(point), self.relative.curve.minimal)
        return self.relative.back(chart.covering_image())


class Hunt:
    """The state of a search. ``group`` holds what has been found, however the search ends."""

    def __init__(self, curve: Curve, progress: Progress, executor: Executor | None = None) -> None:
        self.group, self._curve = Subgroup(curve), curve
        self._progress, self._executor = progress, executor
        self._relatives: list[Relative] = []
        self._is_daring = False
        self._descents: dict[tuple[Relative, int], FourDescent] = {}
        self._targets: dict[tuple[Relative, int], Iterable[Target]] = {}

    def start(self) -> None:
        """Find what ``ellrank`` finds in the isogeny class, and bound the rank."""
        self._progress.begin("2-descent")
        self._meet(None)
        for entry in [] if self.group.is_whole() else isogenies.entries(self._curve):
            if not self.group.is_whole():
                self._meet(entry)
        self.group.consult_l_series()

    def _meet(self, entry: Any) -> None:
        relative = Relative(self._curve, entry)
        self._relatives.append(relative)
        self.group.bound_rank(relative.rank_bound)
        self.group.add(relative.points)

    def finds(self, bound: int) -> Iterator[None]:
        """Yield after each new point, until the group is whole or there is none up to the bound.

        Daunting class groups are put off until the other 4-coverings have been searched.
        """
        for is_daring in (False, True):
            self._is_daring = is_daring
            while not self.group.is_whole() and (point := self._new_point(bound)) is not None:
                self.group.add([point])
                yield

    def _new_point(self, bound: int) -> Any:
        limit = max(_PAIRING, min(relative.pairing for relative in self._relatives))
        relatives = (relative for relative in self._relatives if relative.pairing <= limit)
        best, *others = sorted(relatives, key=lambda relative: relative.regulator)
        main = Remembered(self._main(best))
        spare = Remembered(self._spare(main, best, others))
        for is_main, count, reach in _rounds(bound, self._is_daring):
            for target in main if is_main else islice(spare, count):
                if (point := self._search(target, reach)) is not None:
                    return point
        return None

    def _search(self, target: Target, bound: int) -> Any:
        if target.searched >= bound:
            return None
        deadline, known = self._curve.deadline, len(self.group.basis)
        self._progress.begin(
            f"Rank {known} of at most {self.group.rank_bound}: a 4-covering to {bound:.0e}"
        )
        found = driver.search(
            target.model,
            bound,
            first=True,
            deadline=deadline,
            executor=self._executor,
            progress=self._progress,
        )
        target.searched = bound
        if found.points:
            return target.image(found.points[0])
        if not found.is_complete:
            raise OutOfTime
        return None

    def _cosets(self, relative: Relative) -> tuple[list[int], Iterator[int]]:
        """Return a basis of the known classes, and a class from each other coset."""
        known = relative.explained(self.group.basis)
        rest = bits.Span(known).extend(1 << i for i in range(relative.selmer.dimension))
        return known, islice(bits.combinations(rest), 1, None)

    def _main(self, relative: Relative) -> Iterator[Target]:
        """The classes with 4-coverings form a group, so some descents can be skipped."""
        known, cosets = self._cosets(relative)
        lifting = bits.Span(known)
        barren: list[int] = []
        for choice in cosets:
            if not all(lifting.reduce(choice ^ other) for other in barren):
                continue
            if self._descent(relative, choice).load.is_heavy:
                members = [choice ^ shift for shift in islice(bits.combinations(known), _MEMBERS)]
                choice = min(members, key=lambda c: self._descent(relative, c).load.digits)
            if targets := self._above(relative, choice):
                lifting.add(choice)
                yield from targets
            elif targets is not None:
                barren.append(choice)

    def _spare(
        self, main: Iterable[Target], best: Relative, others: list[Relative]
    ) -> Iterator[Target]:
        others = [x for x in others if x.regulator < _HANDICAP * best.regulator]
        models = in_turn(target.others for target in main)
        rest = (target for target in self._rest_of_cosets(best) if target not in main)
        yield from in_turn([models, rest, in_turn(map(self._main, others))])

    def _rest_of_cosets(self, relative: Relative) -> Iterator[Target]:
        known = relative.explained(self.group.basis)
        span = bits.Span(known)
        lifting = {
            span.reduce(c) for (r, c), found in self._targets.items() if r is relative and found
        }
        for shift in bits.combinations(known):
            for choice in (c ^ shift for c in sorted(lifting) if c):
                yield from self._above(relative, choice) or ()

    def _descent(self, relative: Relative, choice: int) -> FourDescent:
        if (relative, choice) not in self._descents:
            quartic, curve = relative.selmer.quartic(choice), relative.curve
            self._descents[relative, choice] = FourDescent(quartic, curve.primes, curve.deadline)
        return self._descents[relative, choice]

    def _above(self, relative: Relative, choice: int) -> Iterable[Target] | None:
        """Return the targets above a class, which are false if there are none; or ``None`` if its
        descent is put off."""
        if (relative, choice) not in self._targets:
            descent = self._descent(relative, choice)
            if descent.load.is_daunting() and not self._is_daring:
                return None
            self._progress.begin("4-descent")
            targets = (Target(relative, covering.model) for covering in descent)
            self._targets[relative, choice] = Remembered(targets) if len(descent) else ()
        return self._targets[relative, choice]


def _rounds(bound: int, is_last: bool) -> Iterator[tuple[bool, int, int]]:
    """Yield whether the main targets are meant, how many spare ones otherwise, and a bound."""
    bounds, (count, most) = [bound], _SPARE
    while bounds[0] // _RATIO >= _FIRST:
        bounds.insert(0, bounds[0] // _RATIO)
    for reach in bounds:
        yield True, 0, reach
        if reach >= _SPARE_FROM:
            yield False, count, reach // _RATIO
            count = min(2 * count, most)
    if is_last:
        yield False, count, bound
