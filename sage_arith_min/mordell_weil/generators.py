"""The search for the generators of E(Q).

It starts with PARI's ``ellrank`` on each curve of the isogeny class, which gives the small points
and a bound on the rank. While there are fewer independent points than that bound, it searches the
coverings that some :mod:`.sources` offer, cheapest first. (J. Cremona, *Algorithms for Modular
Elliptic Curves*, describes this plan for 2-coverings.) The other :mod:`.bounds` on the rank take
their turns with those searches, by their estimated times.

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

import heapq
from concurrent.futures import Executor
from contextlib import suppress
from functools import cached_property
from typing import Iterator, Sequence

from ..core.algebra.elliptic_curves import CurvePoint
from ..core.running.deadline import OutOfTime
from ..core.running.jobs import OutOfReach
from ..core.running.progress import Progress
from ..descent.curves import Curve
from ..genus_one.search import driver
from . import bounds
from .group import Subgroup
from .isogenies import IsogenousCurve, isogeny_class
from .sources import Covering, CoveringSource, Stage

#: Seconds for a bound on the rank that is tried before any search, and for one that is ever tried.
_CHEAP, _DEAR = 1.5, 60


class GeneratorSearch:
    """The state of a search. ``group`` holds what has been found, however the search ends."""

    def __init__(self, curve: Curve, progress: Progress, executor: Executor | None = None) -> None:
        self.group, self.progress, self._executor = Subgroup(curve), progress, executor
        #: The given curve, and as many isogenous ones as have been needed.
        self.isogenous_curves: list[IsogenousCurve] = []

    def start(self) -> None:
        """Find what ``ellrank`` finds in the isogeny class, and bound the rank."""
        given = self.group.curve
        if given.is_heavy():
            self._lower_bound(given.two_torsion.seconds_for_class_groups() / 2)
            if self.group.is_whole():
                return
        self.progress.begin("2-descent")
        for curve in isogeny_class(given):
            self.isogenous_curves.append(curve)
            self.group.bound_rank(curve.rank_bound)
            self.group.add(curve.points)
            if self.group.is_whole():
                return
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

    def new_points(self, sources: Sequence[CoveringSource]) -> Iterator[CurvePoint]:
        """Yield each new point once it is in the group, until the group is whole or the sources
        have nothing more to offer."""
        while not self.group.is_whole() and (point := self._next_point(sources)) is not None:
            self.group.add([point])
            yield point

    def _next_point(self, sources: Sequence[CoveringSource]) -> CurvePoint | None:
        offers = (source.stages(self.group) for source in sources)
        for stage in heapq.merge(*offers, key=lambda stage: stage.seconds):
            self._lower_bound(stage.seconds)
            if self.group.is_whole():
                return None
            for covering in stage.coverings:
                if (point := self._search(covering, stage)) is not None:
                    return point
        self._lower_bound(_DEAR)
        return None

    def _search(self, covering: Covering, stage: Stage) -> CurvePoint | None:
        if covering.searched >= stage.bound:
            return None
        self.progress.begin(
            f"Rank {len(self.group.basis)} of at most {self.group.rank_bound}: a "
            f"{covering.model.degree}-covering, to height {stage.height:.0f}"
        )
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
