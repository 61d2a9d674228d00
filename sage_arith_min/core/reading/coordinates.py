"""Reading the points and the elliptic curves that a user passes."""

from __future__ import annotations

from itertools import islice, permutations
from typing import Any, Callable, Sequence

from sage.all import EllipticCurve
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.generic.morphism import SchemeMorphism_point

from ..algebra.arrays import Array, Field, array, is_zero
from ..algebra.weierstrass import Weierstrass
from . import scalars
from .scalars import brief, is_sequence, within


def numbers_in(point: Any) -> list[Any]:
    """Return the numbers in a user's point, however it is nested."""
    if is_sequence(point) or isinstance(point, SchemeMorphism_point):
        return [x for item in point for x in numbers_in(item)]
    return [point]


def field_of(point: Any, field: Field) -> Field:
    """Return the field of a user's point if that contains the given one, and else the given one."""
    numbers = [x for x in numbers_in(point) if x is not point and not isinstance(x, str)]
    own = (scalars.fractions_of(scalars.scalar(x).parent()) for x in numbers)
    larger = [other for other in own if other is not None and other.has_coerce_map_from(field)]
    return scalars.field(scalars.common_parent([field, *larger]))


def read_point(point: Any, field: Field, length: int) -> Array:
    """Return the coordinates of a user's point. One too few are affine, and gain a last 1."""
    if not (is_sequence(point) or isinstance(point, SchemeMorphism_point)):
        raise TypeError(
            f"a point must be a Sage point or a list of coordinates, got {brief(point)}"
        )
    coordinates = list(point)
    if len(coordinates) == length - 1:
        coordinates.append(1)
    if len(coordinates) != length:
        raise ValueError(f"a point must have {length} coordinates, got {brief(point)}")
    result = array(within(coordinates, field))
    if is_zero(result):
        raise ValueError(f"a point must have a non-zero coordinate, got {brief(point)}")
    return result


def read_pair(point: Any, field: Field, length: int) -> list[Array]:
    """Return the coordinates of a user's point of a product of two projective spaces.

    For two lines, two numbers are an affine point.
    """
    items = list(point) if is_sequence(point) or isinstance(point, SchemeMorphism_point) else []
    if len(items) == length == 2 and all(numbers_in(x) == [x] for x in items):
        items = [[x, 1] for x in items]
    if len(items) == 2 * length:
        items = [items[:length], items[length:]]
    if len(items) != 2:
        raise ValueError(f"a point must be two lists of {length} coordinates, got {brief(point)}")
    return [read_point(item, field, length) for item in items]


def off_curve(point: Any, order: str, fits: Callable[[Any], bool]) -> ValueError:
    """Return the error for a point that is not on a curve. It may fit in another order."""

    def fits_if_read(other: Any) -> bool:
        try:
            return fits(other)
        except ValueError:
            return False

    message = f"the point must lie on the curve, got {brief(point)}. Its coordinates are {order}"
    for other in filter(fits_if_read, islice(permutations(point), 120)):
        return ValueError(f"{message}. In the order {brief(other)} it does lie on the curve")
    return ValueError(message)


def read_curve(curve: Any, points: Sequence[Any]) -> tuple[Field, Weierstrass, list[Any]]:
    """Return the field and equation of a user's elliptic curve, and points on it.

    ``None`` stands for the origin.
    """
    if not isinstance(curve, EllipticCurve_generic):
        raise TypeError(f"expected an elliptic curve, got {brief(curve)}")
    field, equation = scalars.in_field(curve.a_invariants(), curve.base_ring())
    curve = curve if field is curve.base_ring() else EllipticCurve(field, equation)
    result = []
    for point in points:
        coordinates = [0, 1, 0] if point is None else list(read_point(point, field, 3))
        if curve.defining_polynomial()(*coordinates):
            raise ValueError(f"the point must lie on the curve, got {brief(point)}")
        result.append(curve(coordinates))
    return field, Weierstrass(*equation), result
