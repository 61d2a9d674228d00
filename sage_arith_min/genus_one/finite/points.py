"""The points of a smooth model over a finite field.

There is one, by the Hasse-Weil bound. It gives an isomorphism with the Jacobian, whose points are
listed by their x-coordinates and carried back.
"""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Iterable, Iterator

from sage.all import PolynomialRing

from ...core.algebra.arrays import Element
from ...core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ...core.algebra.points import EXACT
from ...core.running.deadline import Deadline, OutOfTime
from ...core.running.interrupts import release
from ..base.raw import RawCurve
from ..projection.embeddings import some_point
from ..projection.isomorphism import Chart
from ..search.driver import Found, Interrupted

#: The size of the largest field over which all the points are listed.
LARGEST_FIELD = 10**7


def points_above(curve: WeierstrassCurve, abscissas: Iterable[Element]) -> Iterator[CurvePoint]:
    """Yield the origin of an elliptic curve, and then its points with these x-coordinates."""
    a1, a2, a3, a4, a6 = curve.a_invariants()
    ring = PolynomialRing(curve.base_ring(), "y")
    yield curve(0)
    for x in abscissas:
        quadratic = ring([-((x + a2) * x + a4) * x - a6, a1 * x + a3, 1])
        for y in sorted(quadratic.roots(multiplicities=False)):
            yield curve.point([x, y, x.parent().one()], check=False)


def search(model: RawCurve, first: bool, deadline: Deadline, executor: Executor | None) -> Found:
    """Return all the points, in the order of their coordinates, or with ``first`` just one.

    The executor is not used.
    """
    associated, field = model.associated(), model.field
    origin = some_point(associated)
    if first:
        return Found([model.from_associated(origin, EXACT)], False, 0)
    if field.cardinality() > LARGEST_FIELD:
        raise ValueError(
            f"all the points are listed only over a field of at most 10^7 elements, not over "
            f"{field}: use first=True for one, or jacobian().cardinality() for their number"
        )
    curve = associated.jacobian()
    chart, points = Chart(associated, origin, curve), []
    try:
        for point in points_above(curve, field):
            points.append(model.from_associated(chart.backward(point), EXACT))
            deadline.check()
    except OutOfTime:
        return Found(sorted(points), False, 0)
    except KeyboardInterrupt as interrupt:
        if type(interrupt) is not KeyboardInterrupt:  # an alarm is the caller's to handle
            raise
        release(interrupt)
    else:
        return Found(sorted(points), True, 0)
    raise Interrupted(Found(sorted(points), False, 0))  # out here, it keeps no other alive
