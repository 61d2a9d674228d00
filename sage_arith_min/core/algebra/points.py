"""Points of projective space, as arrays of coordinates."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

from sage.all import QQ, gcd
from sage.rings.padics.precision_error import PrecisionError
from sage.schemes.generic.morphism import SchemeMorphism_point

from ..reading import scalars
from ..reading.scalars import brief, is_sequence, within
from . import linear
from .arrays import Array, Field, array, identity, is_zero, numerators, scaled, to_pari


def _coordinates(point: Any) -> list[Any]:
    if is_sequence(point) or isinstance(point, SchemeMorphism_point):
        return [x for item in point for x in _coordinates(item)]
    return [point]


def field_of(point: Any, field: Field) -> Field:
    """Return the field of a user's point if that contains the given one, and else the given one."""
    numbers = [x for x in _coordinates(point) if x is not point and not isinstance(x, str)]
    own = (scalars.fractions_of(scalars.scalar(x).parent()) for x in numbers)
    larger = [other for other in own if other is not None and other.has_coerce_map_from(field)]
    return scalars.field(scalars.common_parent([field, *larger]))


def read(point: Any, field: Field, length: int) -> Array:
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
    """Return the coordinates of a user's point of a product of two projective spaces."""
    items = list(point) if is_sequence(point) or isinstance(point, SchemeMorphism_point) else []
    if len(items) == 2 * length:
        items = [items[:length], items[length:]]
    if len(items) != 2:
        raise ValueError(f"a point must be two lists of {length} coordinates, got {brief(point)}")
    return [read(item, field, length) for item in items]


def normaliser(vector: Array) -> Any:
    """Return the scalar that makes the last non-zero entry 1; over Q, that makes it
    positive and the entries coprime integers."""
    last = next(x for x in vector[::-1] if x)
    if last.parent() is not QQ:
        return ~last
    integers, denominator = numerators(vector)
    return last.sign() * denominator / gcd(list(integers))


class Gauge(NamedTuple):
    """How to treat coordinates that may be approximate: which of two is safer to divide by,
    and what to multiply a vector by."""

    size: Callable[[Any], Any]
    normaliser: Callable[[Array], Any]


def _local_normaliser(vector: Array) -> Any:
    """Return the scalar that makes the largest entry 1."""
    if is_zero(vector):
        raise PrecisionError(f"the precision is too low to see the point: it is {tuple(vector)}")
    return ~min(filter(None, vector), key=lambda x: x.valuation())


EXACT = Gauge(bool, normaliser)
#: For p-adic numbers and Laurent series.
LOCAL = Gauge(lambda x: -x.valuation(), _local_normaliser)


def normalised(vector: Array) -> Array:
    """Return the standard coordinates of a point."""
    return scaled(vector, normaliser(vector))


def basis_ending_in(vector: Array) -> Array:
    """Return a matrix of determinant 1 whose last row is the normalised vector.

    Over Q it is integral, and no larger than it need be.
    """
    vector = normalised(vector)
    field, n = vector[0].parent(), len(vector)
    if field is not QQ:
        pivot = vector.nonzero()[0][-1]
        basis = identity(field, n)[[i for i in range(n) if i != pivot] + [pivot]]
        basis[-1] = vector
    else:
        columns = to_pari(vector[None]).mathnf(4)[1]  # the vector times this is (0, ..., 0, 1)
        basis = array((QQ(x) for row in (columns**-1).mattranspose() for x in row), n, n)
    basis[0] = scaled(basis[0], linear.determinant(basis))
    return basis
