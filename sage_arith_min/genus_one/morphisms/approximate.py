"""Points over a field that is larger than the model's: exact, p-adic, real or complex."""

from __future__ import annotations

from typing import Iterable, Sequence

from sage.all import CDF, RDF, SR, ComplexField, QQbar, RealField, parent
from sage.rings.padics.precision_error import PrecisionError

from ...core.algebra import points
from ...core.algebra.arrays import Array, Element, Field, array, scaled
from ...core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ...core.reading import scalars
from ...core.reading.coordinates import field_of, numbers_in
from ...core.reading.polynomials import terms_of
from ...core.reading.scalars import brief

_ARCHIMEDEAN = points.Gauge(abs, lambda vector: ~max(vector, key=abs))


def _floating_field(x: Element) -> Field | None:
    own = {float: RDF, complex: CDF}.get(type(x), parent(x))
    is_floating = isinstance(own, (type(RealField()), type(ComplexField()), type(RDF), type(CDF)))
    return own if is_floating else None


def is_floating(field: Field) -> bool:
    """Return whether a field is one of real or complex approximations."""
    return _floating_field(field.one()) is not None


def _is_radical(x: Element) -> bool:
    return parent(x) is SR and not x.variables() and not x.is_numeric()


def field_for(point: object, field: Field) -> Field:
    """Return the field of a user's point, if it contains the given one; and else the given one."""
    numbers = numbers_in(point)
    larger = [own for x in numbers if (own := QQbar if _is_radical(x) else _floating_field(x))]
    if larger and all(own.has_coerce_map_from(field) for own in larger):
        return scalars.common_parent(larger)
    return field_of(point, field) if field.is_exact() else field


def gauge_of(field: Field) -> points.Gauge:
    """Return the way to compare and to scale coordinates."""
    return (
        points.EXACT if field.is_exact() else _ARCHIMEDEAN if is_floating(field) else points.LOCAL
    )


def coordinates_in(field: Field, point: object, length: int, ones: Sequence[int]) -> Array:
    """Return a point's coordinates. An affine point gains a 1 at each of the positions ``ones``."""
    numbers = numbers_in(point)
    if len(numbers) == length - len(ones):
        for position in ones:
            numbers.insert(position, 1)
    if len(numbers) != length:
        raise ValueError(f"a point must have {length} coordinates, got {brief(point)}")
    try:
        return array(map(field, numbers))
    except (TypeError, ValueError, ArithmeticError):
        raise TypeError(f"expected coordinates in {field}, got {brief(point)}") from None


def _terms(f: Element, point: Array) -> list[Element]:
    field = point[0].parent()
    return [
        field(c) * field.prod(x**k for x, k in zip(point, exponents) if k)
        for exponents, c in terms_of(f).items()
    ]


def value(f: Element, point: Array) -> Element:
    """Evaluate a polynomial in the field of a point."""
    return point[0].parent().sum(_terms(f, point))


def require_on_curve(equations: Iterable[Element], point: Array, given: object) -> None:
    """Check a scaled point. In floating point, half of the bits must be right."""
    field = point[0].parent()
    for f in equations:
        error = value(f, point)
        if is_floating(field):
            scale = sum(abs(field(c)) for c in f.coefficients()) * max(map(abs, point)) ** 2
            error = not abs(error) <= scale / 2 ** (field.precision() // 2)
        if error:
            raise ValueError(f"the point must lie on the curve, got {brief(given)}")


def point_of(curve: WeierstrassCurve, given: object, field: Field) -> Array:
    """Check a point of an elliptic curve over a larger field, and return its scaled coordinates."""
    point = coordinates_in(field, given, 3, [2])
    if not any(point):
        raise ValueError(f"a point must have a non-zero coordinate, got {brief(given)}")
    point = scaled(point, gauge_of(field).normaliser(point))
    require_on_curve([curve.defining_polynomial()], point, given)
    return point


def best_value(atlas: Iterable[Sequence[Element]], point: Array) -> Array:
    """Return the value of the formula that cancels least at a point."""
    field = point[0].parent()
    size = gauge_of(field).size
    found = []
    for formula in atlas:
        values = array(value(f, point) for f in formula)
        if any(values):
            largest = max(size(x) for x in values if x)
            weight = max(size(field(c)) for f in formula for c in f.coefficients())
            found.append((largest / weight if is_floating(field) else largest - weight, values))
    if not found:
        raise PrecisionError(f"the precision is too low to see the image of {brief(tuple(point))}")
    return max(found, key=lambda pair: pair[0])[1]


def on_elliptic_curve(curve: WeierstrassCurve, coordinates: Array) -> CurvePoint:
    """Return a point of the curve over the field of these projective coordinates."""
    larger = curve.change_ring(coordinates[0].parent())
    return larger.point(list(coordinates / (coordinates[2] or coordinates[1])), check=False)
