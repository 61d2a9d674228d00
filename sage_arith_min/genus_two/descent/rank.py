r"""Bounds on the rank of a genus 2 Jacobian J, and independent points.

The classes of rational points lie in the kernel of the :mod:`.pairing`. So the rank is at most the
dimension of that kernel, less that of J(Q)[2]. The coverings of the kernel are searched together,
with rising bounds, leaving out the classes that known points account for. A point whose Kummer
coordinates have size H has coordinates near the fourth root of H on its covering. The lower bound
counts the points that :mod:`..jacobian` proves to be independent.

EXAMPLES::

    sage: from sage_arith_min.core.running.progress import Progress
    sage: from sage_arith_min.genus_two.descent.rank import RankSearch
    sage: from sage_arith_min.genus_two.descent.selmer import Genus2Descent
    sage: search = RankSearch(Genus2Descent(polygen(QQ)^6 - polygen(QQ) + 1))
    sage: search.run(100, Progress(""))
    sage: len(search.independent()), search.upper_bound()
    (2, 2)
"""

from __future__ import annotations

from concurrent.futures import Executor

from sage.structure.element import Vector

from ...arithmetic.linear import Span, combinations
from ...core.running.deadline import NEVER, Deadline, OutOfTime
from ...core.running.progress import Progress
from ...genus_one.search import driver
from .. import sieve
from ..curve import Divisor
from ..jacobian import Reductions
from ..points import divisor_below
from .pairing import Pairing
from .selmer import Genus2Descent

#: The first bound is at most this, and each is this many times the last.
_FIRST_BOUND, _RATIO = 12, 3
#: From this bound on, the search costs more than it does to find the smallest model.
_SMALLEST_FROM = 200


class RankSearch:
    """The state of a search. The bounds and the points hold however it ends."""

    def __init__(self, descent: Genus2Descent) -> None:
        self._descent, self._pairing = descent, Pairing(descent)
        #: The classes that are known to come from points.
        self._solved = Span(descent.space, map(descent.class_of_divisor, descent.two_torsion()))
        self._points: list[Divisor] = []
        #: How many points there were when they were last examined, and the independent ones.
        self._examined: tuple[int, list[Divisor]] = 0, []

    def upper_bound(self) -> int:
        """Return the bound on the rank that is known so far."""
        return self._pairing.rank_bound()

    def _is_finished(self) -> bool:
        dimension = self.upper_bound() + self._descent.torsion_dimension()
        return (
            not self.upper_bound()
            or self._solved.dimension() == dimension
            or (len(self._points) >= self.upper_bound() == len(self.independent()))
        )

    def independent(self) -> list[Divisor]:
        """Return as many of the points that were found as are independent, preferring small
        ones."""
        if self._examined[0] < len(self._points):
            points = sorted(self._points, key=lambda P: max(c.height() for c in P.U.monic()))
            positions = Reductions(self._descent.sextic).independent(points, self.upper_bound())
            self._examined = len(points), [points[i] for i in positions]
        return list(map(self._descent.equation.divisor_on_given, self._examined[1]))

    def run(
        self,
        bound: int,
        progress: Progress,
        deadline: Deadline = NEVER,
        executor: Executor | None = None,
    ) -> None:
        """Compute the pairing, and search until the bounds meet or this bound has been reached."""
        bounds = [bound]
        while bounds[0] > _FIRST_BOUND:
            bounds.insert(0, bounds[0] // _RATIO)
        with deadline.in_force():
            progress.begin("Cassels-Tate pairing")
            self._pairing.complete(is_enough=self._pairing.bounds_rank)
            for reach in bounds:
                for element in combinations(self._descent.space, self._pairing.kernel()):
                    if element in self._solved:
                        continue
                    if self._is_finished():
                        return
                    progress.begin(f"Rank at most {self.upper_bound()}: a 2-covering to {reach}")
                    self._search(
                        element, reach, deadline=deadline, executor=executor, progress=progress
                    )

    def _search(
        self,
        element: Vector,
        bound: int,
        deadline: Deadline,
        executor: Executor | None,
        progress: Progress,
    ) -> None:
        model = self._descent.model(element, effort=int(bound >= _SMALLEST_FROM))
        subject = sieve.Searched(sieve.Surface.of(model.quartic, model.lifting_quartics))
        found = driver.search(
            subject, bound, first=True, deadline=deadline, executor=executor, progress=progress
        )
        if found.points:
            self._points.append(
                divisor_below(model.sextic, model.scale, model.form, found.points[0])
            )
            self._solved.add(element)
            self._pairing.note_point(element)
        elif not found.is_complete:
            raise OutOfTime
