"""Reading nested lists, and elliptic curves with marked points."""

from __future__ import annotations

from typing import Any, Sequence

from ..core.algebra.arrays import Field
from ..core.algebra.representation import Index
from ..core.algebra.weierstrass import Weierstrass
from ..core.reading.coordinates import read_curve
from ..core.reading.scalars import brief, is_sequence, rows_of


def flattened(data: Any) -> tuple[Index, list[Any]]:
    """Return the shape and the entries of nested lists and matrices."""
    items = rows_of(data) or data
    if not is_sequence(items) or not len(items):
        return (), [data]
    shapes, entries = zip(*map(flattened, items))
    if len(set(shapes)) > 1:
        raise ValueError(f"nested lists must all have the same shape, got {brief(data)}")
    return (len(shapes), *shapes[0]), [x for part in entries for x in part]


def curve_with_points(curve: Any, points: Sequence[Any]) -> tuple[Field, Weierstrass, list[Any]]:
    """Read a user's elliptic curve and non-zero points on it."""
    field, equation, points = read_curve(curve, points)
    if any(point.is_zero() for point in points):
        raise ValueError("a marked point must not be the origin, got (0 : 1 : 0)")
    return field, equation, points
