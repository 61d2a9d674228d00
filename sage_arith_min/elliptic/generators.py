"""The generators of an elliptic curve."""

from __future__ import annotations

from concurrent.futures import Executor
from math import ceil, inf
from typing import Iterable, NamedTuple, SupportsFloat

from ..core.algebra.elliptic_curves import CurvePoint, Pair, WeierstrassCurve
from ..core.reading.scalars import brief
from ..core.running.deadline import Deadline, OutOfTime
from ..core.running.jobs import GRACE
from ..core.running.progress import Progress
from ..core.running.tasks import checked_executor
from ..core.running.warning import warn_each_time
from ..descent.curves import Curve
from ..genus_one.search import driver
from ..mordell_weil.generators import GeneratorSearch
from ..mordell_weil.group import salvaged
from ..mordell_weil.small_points import LONGEST_DESCENT
from ..mordell_weil.strategy import BOUND, HEIGHT, sources_for
from .arguments import rational_curve, read_points
from .attempts import Attempts, sharing
from .reading import GivenCurve

#: Heegner points can reach this far on a curve of small conductor.
_GREATEST_HEIGHT = 10**5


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


def _why_not(search: GeneratorSearch, height: float) -> str:
    """Say how far a search has come that had nothing more to try, and what would go further."""
    found, group = "no covering that was searched has a further point", search.group
    parts = [
        search.obstacle
        or found + f", up to a height of about {search.reached:.0f}" * bool(search.reached)
    ]
    expected = search.curves.expected_height(group)
    if expected is not None:
        parts.append(f"the L-series suggests the height {expected:.0f}, or less if Sha is larger")
    if left_out := search.budget.left_out:
        parts.append(f"a timeout would allow what may take many minutes: {', '.join(left_out)}")
    if expected is not None and expected > height:
        parts.append(f"height={ceil(expected / 100) * 100} would go that far")
    elif search.reached >= height or not left_out:
        parts.append("a larger height or bound would go further")
    return "; ".join(parts)


def _curve(E: WeierstrassCurve, deadline: Deadline) -> Curve:
    """Nothing foretells the time to factor. With no time limit, that is given one of its own."""
    try:
        curve = Curve(
            E.ainvs(), deadline if deadline.remaining() < inf else Deadline(LONGEST_DESCENT)
        )
    except OutOfTime as error:
        if deadline.remaining() < inf:
            raise
        raise OutOfTime(
            f"{error}; a timeout would allow more, and pari.addprimes takes known factors"
        ) from None
    curve.deadline = deadline
    return curve


def search(
    E: WeierstrassCurve,
    known: list[CurvePoint],
    bound: int,
    deadline: Deadline,
    executor: Executor | None = None,
    saturate: bool = True,
    height: float = HEIGHT,
) -> Generators:
    """Do the work of :func:`find_generators`, on arguments that have been checked."""
    searches, attempts = [], Attempts()

    def find() -> None:
        with Progress("Factoring") as progress, deadline.extended(GRACE).in_force():
            curve = _curve(E, deadline)
            searches.append(started := GeneratorSearch(curve, progress, executor))
            started.group.add(map(E.isomorphism_to(curve.minimal), known))
            if not curve.two_torsion.is_slow():  # or else the 2-descent waits for its turn
                started.start()
            for _ in started.new_points(sources_for(started, bound, height)):
                pass
            if not started.group.is_whole():
                attempts.ending = _why_not(started, height)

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
    ending = attempts.ending or "eclib could not complete the saturation"
    points = list(map(~E.isomorphism_to(group.curve.minimal), points))
    return Generators(points, group.rank_bound, saturated_to, ending, attempts.is_interrupted)


def checked_height(height: object) -> float:
    """Return a user's height as a float."""
    wanted = f"height must be a number from 0 to {_GREATEST_HEIGHT}, got {brief(height)}"
    if isinstance(height, (str, bytes, bool)) or not isinstance(height, SupportsFloat):
        raise TypeError(wanted)
    try:
        value = float(height)
    except TypeError:  # a complex number, or a variable
        raise TypeError(wanted) from None
    except OverflowError:
        value = inf
    if not 0 <= value <= _GREATEST_HEIGHT:
        raise ValueError(wanted)
    return value


def find_generators(
    E: GivenCurve,
    *,
    known: Iterable[CurvePoint | Pair] = (),
    bound: int = BOUND,
    height: float = HEIGHT,
    timeout: float | None = None,
    executor: Executor | None = None,
) -> list[CurvePoint]:
    r"""
    Return independent points of an elliptic curve, saturated, like ``E.gens()``.

    They are found by PARI's ``ellrank``, as Heegner points, or on coverings of degree 3, 4, 6 or
    12, whichever should be quickest. If there is no warning, they generate `E(\QQ)` modulo torsion,
    under GRH. Otherwise the warning gives bounds on the rank, and says what would go further. If
    the time runs out, or on Ctrl-C, the points found so far are returned, and the warning says up
    to which prime they are saturated.

    INPUT:

    - ``E`` -- an elliptic curve over `\QQ`, or its coefficients, equation or label

    - ``known`` -- points of ``E`` to start from, which need not be independent

    - ``bound`` -- how far to search each 4-covering. The default reaches a canonical height of
      about 200, and ten times the work adds about 28.

    - ``height`` -- the canonical height to which the other methods go on, on the isogenous curve
      where the generators should be smallest. Ten times the work adds about 300. With 0, only the
      4-coverings are searched.

    - ``timeout`` -- seconds. By default there is no limit, but a step that should take many minutes
      is then left out.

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
        found = search(E, points, bound, Deadline(timeout), executor, height=checked_height(height))
    if shortfall := found.shortfall():
        warn_each_time(shortfall)
    return found.points
