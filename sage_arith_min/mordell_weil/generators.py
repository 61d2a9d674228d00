"""The search for the generators of E(Q).

It starts with PARI's ``ellrank`` on each curve of the isogeny class, which gives the small points
and a bound on the rank. While there are fewer independent points than that bound, some
:mod:`.sources` take turns. (J. Cremona, *Algorithms for Modular Elliptic Curves*, describes this
plan for 2-coverings.) The other :mod:`.bounds` on the rank take their turns too.

The next turn goes to the source for which the time spent since the last new point, plus the
estimate for its next stage, is least. So a wrong estimate costs little. That sum counts many times
over for a stage that can succeed only by luck: one that reaches less far than a stage that has
failed, or much less far than the height that Birch and Swinnerton-Dyer predict.

EXAMPLES::

    sage: from sage_arith_min.core.running.progress import Progress
    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.generators import GeneratorSearch
    sage: search = GeneratorSearch(Curve([0, 7823]), Progress(""))
    sage: search.start()
    sage: search.group.basis, search.group.rank_bound
    ([], 1)
    sage: from sage_arith_min.mordell_weil.strategy import sources_for
    sage: [P.height().round() for P in search.new_points(sources_for(search))]
    [78]
"""

from __future__ import annotations

from collections import defaultdict
from concurrent.futures import Executor
from contextlib import suppress
from functools import cached_property
from math import inf
from typing import Iterator, NamedTuple, Sequence

from ..core.algebra.elliptic_curves import CurvePoint
from ..core.running.deadline import OutOfTime, now
from ..core.running.jobs import OutOfReach
from ..core.running.progress import Progress
from ..descent.curves import Curve
from ..genus_one.search import driver
from . import bounds
from .group import Subgroup
from .isogenies import IsogenyClass
from .sources import Attempt, Budget, Covering, Source, Stage

#: Seconds for a bound on the rank that is tried before any search, and for one that is ever tried.
_CHEAP, _DEAR = 1.5, 60
#: The time of a stage that needs luck counts this many times over.
_LUCK = 16
#: A stage needs luck if it reaches less than this share of the predicted height. It is not done at
#: all if it reaches less than this share of the height that others have reached.
_SHORT, _HOPELESS = 0.7, 0.4


class _Turn(NamedTuple):
    """What a source is about to do: its seconds, and the height that it reaches."""

    seconds: float
    height: float


class GeneratorSearch:
    """The state of a search. ``group`` holds what has been found, however the search ends."""

    def __init__(self, curve: Curve, progress: Progress, executor: Executor | None = None) -> None:
        self.group, self.progress, self._executor = Subgroup(curve), progress, executor
        self.curves, self.budget = IsogenyClass(curve), Budget(curve.deadline)
        #: The height of the furthest stage that has failed, since the last new point.
        self.reached = 0.0
        #: Why a source had to be given up, if one was.
        self.obstacle = ""
        self._spent: dict[Source, float] = defaultdict(float)

    def start(self) -> None:
        """Find what ``ellrank`` finds in the isogeny class, and bound the rank."""
        given = self.group.curve
        if given.is_heavy():
            self._lower_bound(given.two_torsion.seconds_for_class_groups() / 2)
        if not self.group.is_whole():
            self.progress.begin("2-descent")
            self.curves.descend(self.group)
            self._lower_bound(_CHEAP)

    @cached_property
    def _untried(self) -> list[bounds.Method]:
        return [method for method in bounds.methods(self.group.curve) if method.seconds <= _DEAR]

    def _lower_bound(self, seconds: float) -> None:
        """Try the methods that should take no longer than this, while they can help."""
        group = self.group
        while group.rank_bound is None or group.rank_bound - len(group.basis) >= 2:
            if not self._untried or self._untried[0].seconds > seconds:
                return
            if len(group.basis) <= (method := self._untried.pop(0)).greatest_rank:
                self.progress.begin(f"Bounding the rank {method.name}")
                with suppress(OutOfReach):
                    group.bound_rank(method.bound(), method.name)

    def new_points(self, sources: Sequence[Source]) -> Iterator[CurvePoint]:
        """Yield a point each time that the group has grown, until it is whole or the sources have
        nothing more to offer."""
        while not self.group.is_whole():
            before, rank = self._knowledge(), len(self.group.basis)
            self._take_turns(sources)
            if self._knowledge() == before:
                return
            if len(self.group.basis) > rank:
                self.reached = 0.0
                self._spent.clear()
                yield self.group.basis[-1]

    def _knowledge(self) -> object:
        """Return what the sources base their offers on."""
        group, curves = self.group, self.curves
        return len(group.basis), group.rank_bound, curves.is_descended, curves.leading_coefficient

    def _take_turns(self, sources: Sequence[Source]) -> None:
        """Go on until more is known, or nothing is left to do."""
        before, expected = self._knowledge(), self.curves.expected_height(self.group) or 0
        lines = {source: self._turns(source) for source in sources}
        waiting = {source: _Turn(source.least_seconds, inf) for source in sources}

        def due(source: Source) -> float:
            seconds, height = waiting[source]
            needs_luck = height <= self.reached or height < _SHORT * expected
            return (self._spent[source] + seconds) * (_LUCK if needs_luck else 1)

        while waiting and self._knowledge() == before:
            source = min(waiting, key=due)
            self._lower_bound(due(source))
            if self._knowledge() == before:
                is_of_use = waiting.pop(source).height > _HOPELESS * self.reached
                if is_of_use and (turn := self._advance(source, lines[source])):
                    waiting[source] = turn
        if self._knowledge() == before:
            self._lower_bound(_DEAR)

    def _advance(self, source: Source, turns: Iterator[_Turn]) -> _Turn | None:
        """Give a source its turn, and return its next one, if there is any."""
        if not self.budget.allows(f"more of {source.name}", self._spent[source], source.longest):
            return None
        self.group.curve.deadline.check()
        start = now()
        try:
            return next(turns, None)
        except OutOfReach as error:  # another method may need less
            self.obstacle = str(error)
            return None
        finally:
            self._spent[source] += now() - start

    def _turns(self, source: Source) -> Iterator[_Turn]:
        """Do the work of a source. Yield before each piece of it, to wait for a turn."""
        for stage in source.stages(self.group):
            yield _Turn(stage.seconds, stage.height)
            if isinstance(stage, Attempt):
                self._announce(stage.title, stage.height)
                self.group.add(stage.find())
                yield _Turn(0, inf)
                continue
            count = 0
            for count, covering in enumerate(stage.coverings, 1):
                if count > 1:
                    yield _Turn(0, stage.height)
                if (point := self._search(covering, stage)) is not None:
                    self.group.add([point])
                    return
            self.reached = max(self.reached, stage.height if count else 0)

    def _announce(self, title: str, height: float) -> None:
        rank, upper = len(self.group.basis), self.group.rank_bound
        state = f"Rank {rank} or more" if upper is None else f"Rank {rank} of at most {upper}"
        self.progress.begin(f"{state}: {title}" + f", to height {height:.0f}" * (height < inf))

    def _search(self, covering: Covering, stage: Stage) -> CurvePoint | None:
        if covering.searched >= stage.bound:
            return None
        self._announce(f"a {covering.model.degree}-covering", stage.height)
        found = driver.search(
            covering.model,
            stage.bound,
            first=True,
            deadline=self.group.curve.deadline,
            executor=self._executor,
            progress=self.progress,
        )
        covering.searched = stage.bound
        if found.points:
            return covering.down(found.points[0])
        if not found.is_complete:
            raise OutOfTime
        return None
