"""The search for the generators of E(Q).

It starts with PARI's ``ellrank`` on each curve of the isogeny class, which gives the small points
and a bound on the rank. While there are fewer independent points than that bound, it searches the
coverings that some :mod:`.sources` offer, cheapest first. (J. Cremona, *Algorithms for Modular
Elliptic Curves*, describes this plan for 2-coverings.)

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
from typing import Iterator, Sequence

from ..core.algebra.elliptic_curves import CurvePoint
from ..core.running.deadline import OutOfTime
from ..core.running.progress import Progress
from ..descent.curves import Curve
from ..genus_one.search import driver
from .group import Subgroup
from .isogenies import IsogenousCurve, isogeny_class
from .sources import Covering, CoveringSource, Stage


class GeneratorSearch:
    """The state of a search. ``group`` holds what has been found, however the search ends."""

    def __init__(self, curve: Curve, progress: Progress, executor: Executor | None = None) -> None:
        self.group, self.progress, self._executor = Subgroup(curve), progress, executor
        #: The given curve, and as many isogenous ones as have been needed.
        self.isogenous_curves: list[IsogenousCurve] = []

    def start(self) -> None:
        """Find what ``ellrank`` finds in the isogeny class, and bound the rank."""
        self.progress.begin("2-descent")
        for curve in isogeny_class(self.group.curve):
            self.isogenous_curves.append(curve)
            self.group.bound_rank(curve.rank_bound)
            self.group.add(curve.points)
            if self.group.is_whole():
                return
        self.group.consult_l_series()

    def new_points(self, sources: Sequence[CoveringSource]) -> Iterator[CurvePoint]:
        """Yield each new point once it is in the group, until the group is whole or the sources
        have nothing more to offer."""
        while not self.group.is_whole() and (point := self._next_point(sources)) is not None:
            self.group.add([point])
            yield point

    def _next_point(self, sources: Sequence[CoveringSource]) -> CurvePoint | None:
        offers = (source.stages(self.group) for source in sources)
        for stage in heapq.merge(*offers, key=lambda stage: stage.seconds):
            for covering in stage.coverings:
                if (point := self._search(covering, stage)) is not None:
                    return point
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
