"""Points of projective space, as arrays of coordinates."""

from __future__ import annotations

from typing import Any, Callable, Iterable, NamedTuple, Tuple, Union

from sage.all import QQ, gcd
from sage.rings.padics.precision_error import PrecisionError

from . import linear
from .arrays import Array, Element, array, identity, is_zero, numerators, scaled, to_pari

#: A point as users see it: its coordinates, or a pair of such for a product of two spaces.
Point = Union[Tuple[Element, ...], Tuple[Tuple[Element, ...], ...]]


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


def height(point: Any, degree: int) -> Element:
    """Return the largest absolute value among the standard coordinates of a rational point, on a
    model of this degree. The y of a quartic does not count."""
    if isinstance(point[0], tuple):
        return max(map(abs, point[0] + point[1]))
    return max(map(abs, point[:degree]))


def in_order(points: Iterable[Point], degree: int) -> list[Point]:
    """Sort points by their height, and then by their coordinates."""
    return sorted(points, key=lambda point: (height(point, degree), point))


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
