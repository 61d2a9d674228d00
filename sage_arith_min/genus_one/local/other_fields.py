"""Local solubility over number fields, F_q(t), p-adic fields and F_q((t)), with witnesses.

The methods are those for Q, in :mod:`.padic_points` and :mod:`.real_points`. Here a user's places
are read and named, and points are rounded.
"""

from __future__ import annotations

from typing import Any, Callable, Iterator, Union

from sage.all import AA, ComplexField, Infinity, QQbar
from sage.categories.map import Map
from sage.rings.padics.precision_error import PrecisionError

from ...core.algebra import fields
from ...core.algebra.arrays import Array, Element, Field, array
from ...core.algebra.points import LOCAL, Gauge, Point
from ...core.groups.walk import Walk
from ...core.minimisation.driver import falls
from ...core.places import Place, places_of
from ...core.places.function_field import FiniteResiduePlace, FunctionFieldPlaces, PolynomialPlace
from ...core.places.local import LocalPlaces, precision
from ...core.places.number_field import NumberFieldPlaces
from ...core.reading.scalars import brief
from ..base.raw import RawCurve, RawGenusOne
from ..projection.embeddings import in_projective_space
from ..quartic.algebra import evaluate
from . import padic_points, real_points, solubility, suspects
from .padic_points import Approximation
from .real_places import RealEmbedding

#: A place as a user names it: a number, a polynomial, an ideal, an embedding, or ``Infinity``.
PlaceName = Union[Element, Map]

#: The precision of a point, in digits and in bits, unless another is asked for.
_DIGITS, _BITS = 20, 53


def require_supported(field: Field) -> None:
    """Refuse a field that is neither global nor local."""
    if not (
        fields.is_number_field(field)
        or fields.is_padic_field(field)
        or (fields.is_rational_function_field(field) and fields.constants(field).is_finite())
        or (fields.is_laurent_series_field(field) and field.base_ring().is_finite())
    ):
        raise NotImplementedError(
            f"local solubility is implemented over Q, number fields, p-adic fields, and k(t) and "
            f"k((t)) for a finite field k, not over {field}"
        )


def _is_archimedean(field: Field, p: Any) -> bool:
    return fields.is_number_field(field) and (isinstance(p, Map) or solubility.is_infinite(p))


def _real_places(field: Field, p: Any) -> list[RealEmbedding]:
    """Return the real place of an embedding, or none if it is complex; or for ``Infinity`` all."""
    places = NumberFieldPlaces(field)
    polynomial = places.absolute.polynomial()
    if not isinstance(p, Map):
        return [RealEmbedding(places, root) for root in polynomial.roots(AA, False)]
    numbers = ComplexField(1000)
    if p.domain() != field or not ComplexField(2).has_coerce_map_from(p.codomain()):
        raise TypeError(
            f"p must be an embedding of {field} in the real or complex numbers, got {brief(p)}"
        )
    image = numbers(p(places.back(places.absolute.gen())))
    root = min(polynomial.roots(QQbar, False), key=lambda r: abs(numbers(r) - image))
    return [] if root.imag() else [RealEmbedding(places, AA(root))]


def _finite_place(field: Field, p: Any) -> Place:
    place = places_of(field).place(p)
    if isinstance(place, PolynomialPlace) and place.polynomial.degree() > 1:
        return FiniteResiduePlace(field, place.polynomial)
    return place


def _gauge(place: Place | RealEmbedding) -> Gauge:
    """Return the absolute value at a place, with the scaling that makes the largest entry 1."""
    if isinstance(place, Place) and not place.is_exact:
        return LOCAL

    def size(x: Element) -> Element:
        return -place.valuation(x) if isinstance(place, Place) else place.size(x)

    return Gauge(size, lambda vector: ~max(vector, key=size))


def _at_start(walk: Walk, degree: int, point: Array) -> Array:
    """Carry a point from the end of a walk to its start. No matrix is inverted, since that would
    lose digits over a local field."""
    if degree > 2:
        return point.dot(walk.basis(walk.action.on_points[0]))
    mu, r, square = walk.action.complete(walk.parts, walk.field)
    return array([*point[:2].dot(square), point[2] / mu + evaluate(r, *point[:2])])


def _approximation(model: RawGenusOne, place: Place) -> Approximation | None:
    """Return a point at a finite place, or ``None``. The model is minimised there alone, with no
    regard for the other places, so that no class group is needed."""
    start = model.walk() if place.divides(0, model.vector) else model.walk().primitive(place)
    *_, walk = start, *falls(model, start, place)
    minimal = model.at(walk)
    minimal.require_smooth()
    embedded, back = in_projective_space(minimal)
    found = None if minimal.headroom(place) else padic_points.point(embedded, place)
    if found is None:
        return None
    return lambda digits: _at_start(walk, model.degree, back(found(digits), _gauge(place)))


def is_soluble(model: RawGenusOne, p: Any) -> bool:
    """Return whether there is a point at a place."""
    if _is_archimedean(model.field, p):
        embedded, _ = in_projective_space(model)
        return all(real_points.is_soluble(embedded, v) for v in _real_places(model.field, p))
    return _approximation(model, _finite_place(model.field, p)) is not None


def insoluble_places(model: RawGenusOne) -> Iterator[PlaceName]:
    """Yield the places without a point, as a user names them. The infinite ones come first."""
    field, places = model.field, places_of(model.field)
    if isinstance(places, NumberFieldPlaces):
        if model.degree % 2 == 0:
            yield from (p for p in field.embeddings(AA) if not is_soluble(model, p))
        for place in suspects.over_number_field(in_projective_space(model)[0], places):
            if _approximation(model, place) is None:
                yield field.ideal([places.back(x) for x in place.ideal.gens()])
    elif isinstance(places, LocalPlaces):
        if not is_soluble(model, None):
            yield places.only.uniformiser
    else:
        candidates = [Infinity, *suspects.over_function_field(model, FunctionFieldPlaces(field))]
        yield from (p for p in candidates if not is_soluble(model, p))


def listed_insoluble_places(model: RawGenusOne) -> list[PlaceName]:
    """Return the places without a point, with the infinite ones last."""
    return sorted(insoluble_places(model), key=lambda p: p is Infinity or isinstance(p, Map))


def _each(function: Callable[[Element], Element], point: Point) -> Point:
    return tuple(_each(function, x) if isinstance(x, tuple) else function(x) for x in point)


def _coordinates(point: Point) -> list[Element]:
    return [c for x in point for c in (x if isinstance(x, tuple) else [x])]


def _real_point(model: RawCurve, p: Any, bits: int) -> Point:
    candidates = _real_places(model.field, p)
    if not candidates:
        raise NotImplementedError(
            f"a point is found at finite and real places, not at a complex place of {model.field}"
        )
    if len(candidates) > 1:
        raise ValueError(
            f"{model.field} has {len(candidates)} real places: give one of its embeddings(AA) as p"
        )
    (place,), (embedded, back) = candidates, in_projective_space(model.associated())
    if not real_points.is_soluble(embedded, place):
        raise ValueError("the curve has no point at this real place")
    found, gauge = real_points.point(embedded, place), _gauge(place)

    def written(digits: int) -> Point:
        point = model.from_associated(back(found(digits), gauge), gauge)
        return _each(lambda x: place.approximate(x, digits), point)

    places = NumberFieldPlaces(model.field)
    height = max(c.height() for x in model.vector for c in places.coordinates(x))
    return solubility.witness(written, Infinity, bits, 8 * int(height.nbits()))


def _digits_at_risk(model: RawCurve, place: Place) -> int:
    """As :func:`.solubility.digits_at_risk`. A discriminant that vanishes to its precision counts
    as if the next digit were non-zero."""
    poles = -place.room([(x, 1) for x in model.vector], 0)
    cleared = model.walk().scale(place.uniformiser**poles).rise(place)
    discriminant = model.discriminant()
    order = place.valuation(discriminant) if discriminant else precision(discriminant)
    return 2 * (max(0, 12 * cleared + order) + poles)


def _in_global_field(
    written: Callable[[int], Point], place: Place, prec: int, margin: int
) -> Point:
    """Truncate approximations to a point, once two in a row agree to this precision."""
    digits = prec + margin
    previous, result = written(digits), written(2 * digits)
    while not place.divides(prec, array(_coordinates(result)) - array(_coordinates(previous))):
        digits *= 2
        previous, result = result, written(2 * digits)
    return _each(lambda x: x if x in (0, 1) else place.truncated(x, prec), result)


def _in_local_field(written: Callable[[int], Point], prec: int | None, margin: int) -> Point:
    """Return a point to this precision; by default, to as much of the usual one as is known."""
    wanted = prec or _DIGITS
    point = written(2 * wanted + margin)
    known = min(map(precision, _coordinates(point)))
    if known < (prec or 1):
        raise PrecisionError(
            f"the precision is too low to find a point to {prec or 1} digits: the model gives only "
            f"{max(known, 0)}"
        )
    return _each(lambda x: x.add_bigoh(wanted), point)


def local_point(model: RawCurve, p: Any, prec: int | None) -> Point:
    """Return a point at a place as a user sees it, or raise a ``ValueError`` if there is none."""
    if _is_archimedean(model.field, p):
        return _real_point(model, p, prec or _BITS)
    place = _finite_place(model.field, p)
    found = _approximation(model.associated(), place)
    if found is None:
        where = f"at {p if p is Infinity else place}" if place.is_exact else f"over {model.field}"
        raise ValueError(f"the curve has no point {where}")

    def written(digits: int) -> Point:
        return model.from_associated(found(digits), _gauge(place))

    margin = _digits_at_risk(model, place)
    if place.is_exact:
        return _in_global_field(written, place, prec or _DIGITS, margin)
    return _in_local_field(written, prec, margin)
