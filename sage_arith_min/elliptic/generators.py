"""The generators of an elliptic curve."""

from __future__ import annotations

from concurrent.futures import Executor
from math import inf
from typing import Iterable, NamedTuple

from ..core.algebra.elliptic_curves import CurvePoint, Pair, WeierstrassCurve
from ..core.running.deadline import Deadline
from ..core.running.jobs import GRACE
from ..core.running.progress import Progress
from ..core.running.tasks import checked_executor
from ..core.running.warning import warn_each_time
from ..descent.curves import Curve
from ..genus_one.search import driver
from ..mordell_weil.generators import GeneratorSearch
from ..mordell_weil.group import salvaged
from ..mordell_weil.strategy import BOUND, sources_for
from .arguments import rational_curve, read_points
from .attempts import Attempts, sharing


class Generators(NamedTuple):
    """The outcome of a search for generators."""

    points: list[CurvePoint]
    rank_bound: int | None
    #: The points are saturated at the primes up to this, which is infinite if that is all.
    saturated_to: float
    #: Why the search ended, if it was not finished.
    ending: str
    is_interrupted: bool

    @property
    def is_saturated(self) -> bool:
        """Whether the points are saturated at every prime."""
        return self.saturated_to == inf

    def shortfall(self) -> str | None:
        """Say what is missing, unless these are generators of the whole group."""
        rank = len(self.points)
        if rank == self.rank_bound and self.is_saturated:
            return None
        upper = "" if self.rank_bound is None else f" and at most {self.rank_bound}"
        state = "" if self.is_saturated else ", and the points may not be saturated"
        state += f" at primes above {self.saturated_to}" * (1 < self.saturated_to < inf)
        return f"the rank is at least {rank}{upper}{state}: {self.ending}"


def search(
    E: WeierstrassCurve,
    known: list[CurvePoint],
    bound: int,
    deadline: Deadline,
    executor: Executor | None = None,
    saturate: bool = True,
) -> Generators:
    """Do the work of :func:`find_generators`, on arguments that have been checked."""
    searches, attempts = [], Attempts()

    def find() -> None:
        with Progress("Factoring") as progress, deadline.extended(GRACE).in_force():
            curve = Curve(E.ainvs(), deadline)
            searches.append(started := GeneratorSearch(curve, progress, executor))
            started.group.add(map(E.isomorphism_to(curve.minimal), known))
            started.start()
            for _ in started.new_points(sources_for(started, bound)):
                pass

    attempts.make(find)
    if not searches:
        points = salvaged(known, [])
        return Generators(
            points, None, 1 if points else inf, attempts.ending, attempts.is_interrupted
        )
    group = searches[0].group
    if attempts.is_interrupted:
        group.curve.deadline = Deadline(GRACE)
    if saturate:
        attempts.make(group.saturate)
    points, saturated_to = group.basis, group.saturated_to
    if group.unsaturated:
        more = salvaged([*points, *group.unsaturated], group.curve.primes)
        if len(more) > len(points):
            points, saturated_to = more, 1
    ending = attempts.ending or (
        "eclib could not complete the saturation"
        if group.is_whole()
        else f"no 4-covering that was searched has a further point up to {bound}"
    )
    points = list(map(~E.isomorphism_to(group.curve.minimal), points))
    return Generators(points, group.rank_bound, saturated_to, ending, attempts.is_interrupted)


def find_generators(
    E: WeierstrassCurve,
    *,
    known: Iterable[CurvePoint | Pair] = (),
    bound: int = BOUND,
    timeout: float | None = None,
    executor: Executor | None = None,
) -> list[CurvePoint]:
    r"""
    Return independent points of an elliptic curve, saturated, like ``E.gens()``.

    They are found by PARI's ``ellrank``, and then on 4-coverings. If there is no warning, they
    generate `E(\QQ)` modulo torsion, under GRH. Otherwise the warning gives bounds on the rank.
    If the time runs out, or on Ctrl-C, the points found so far are returned, and the warning says
    up to which prime they are saturated.

    INPUT:

    - ``E`` -- an elliptic curve over `\QQ`

    - ``known`` -- points of ``E`` to start from, which need not be independent

    - ``bound`` -- how far to search each 4-covering. The default reaches a canonical height of
      about 200, and ten times the work adds about 28.

    - ``timeout`` -- seconds (default: no limit)

    - ``executor`` -- a ``concurrent.futures`` executor to share the searches, as for
      :func:`simplify_all` (default: work here)

    EXAMPLES::

        sage: from sage_arith_min import find_generators
        sage: P, = find_generators(EllipticCurve([0, 7823]))
        sage: P[0]
        2263582143321421502100209233517777/143560497706190989485475151904721
        sage: len(find_generators(EllipticCurve([0, 0, 1, -7, 6])))
        3
    """
    E = rational_curve(E, "descent")
    points = read_points(E, known, "known")
    bound, executor = (
        driver.checked_bound(bound, driver.largest_bound(4)),
        checked_executor(executor),
    )
    with sharing(executor):
        found = search(E, points, bound, Deadline(timeout), executor)
    if shortfall := found.shortfall():
        warn_each_time(shortfall)
    return found.points
