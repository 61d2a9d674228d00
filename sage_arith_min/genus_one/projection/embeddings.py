"""Models of a given curve in another degree."""

from __future__ import annotations

from typing import Any, Callable, Tuple

from ...core.algebra.arrays import Array, array
from ...core.algebra.points import EXACT, Gauge
from ...core.reading.coordinates import read_curve
from ..base import residue_points
from ..base.raw import RawGenusOne, RawProjective
from ..cubic.raw import RawCubic
from ..normal.raw import RawNormal
from ..quadrics.raw import RawQuadrics
from ..quartic.raw import RawQuartic
from . import links

#: A model, and a point on it.
Pointed = Tuple[RawGenusOne, Array]


def in_projective_space(
    model: RawGenusOne,
) -> tuple[RawProjective, Callable[[Array, Gauge], Array]]:
    """Return a model of degree at least 3 for the curve, and the way back for its points.

    A quartic is embedded by (x^2 : xz : z^2 : y), as two quadrics with the same invariants.
    """
    if isinstance(model, RawProjective):
        return model, lambda point, _: point
    k, m, n, a, b, c, d, e = model.vector
    pair = [[0, 0, 1, 0, -1, 0, 0, 0, 0, 0], [-a, -b, 0, k, -c, -d, m, -e, n, 1]]

    def back(point: Array, gauge: Gauge) -> Array:
        xx, xz, zz, y = point
        return array([xx, xz, y * xx] if gauge.size(xx) >= gauge.size(zz) else [xz, zz, y * zz])

    return RawQuadrics(model.field, map(model.field, [*pair[0], *pair[1]])), back


def some_point(model: RawGenusOne) -> Array:
    """Return a point of a smooth model over a finite field, where there always is one."""
    if isinstance(model, RawNormal):
        return model.finite_point
    embedded, back = in_projective_space(model)
    return back(residue_points.smooth_point(embedded), EXACT)


def of_elliptic_curve(
    E: Any, point: Any, degree: int, improve: Callable[[RawGenusOne, Array], Pointed]
) -> Pointed:
    """Return the model for (n - 1)O + P and the image of O, improving both at each degree."""
    field, (a1, a2, a3, a4, a6), (marked,) = read_curve(E, [point])
    zero, one = field.zero(), field.one()
    if degree == 2 and marked.is_zero():
        quartic = RawQuartic(field, [zero, a1, a3, zero, one, a2, a4, a6])
        return improve(quartic, array([one, zero, zero]))
    model: RawGenusOne = RawCubic(field, [-one, zero, -a6, zero, -a2, zero, one, -a4, a3, a1])
    origin = array([zero, one, zero])
    if not marked.is_zero():  # 3O minus the point -P is linearly equivalent to O + P
        link = links.Link(model, array(-marked))
        model, origin = link.lower, link.down(origin)
    model, origin = improve(model, origin)
    while model.degree < degree:
        upper = links.unprojection(model, origin)
        model, origin = improve(upper, links.centre(field, upper.degree))
    return model, origin
