"""Local solubility of a genus one model over Q, with witnesses."""

from __future__ import annotations

from typing import Any, Callable, Iterator

from sage.all import QQ, Infinity, Qp, RealField

from ...core.algebra.arrays import Element, numerators
from ...core.algebra.points import Gauge
from ...core.minimisation.driver import Minimiser
from ...core.places import places_of
from ...core.reduction import balanced
from ...core.running.factoring import small_prime_factors
from ..base.raw import RawCurve, RawGenusOne
from ..normal.raw import RawNormal
from ..projection.embeddings import in_projective_space
from . import high_degree, padic_points, real_points, suspects
from .padic_points import Approximation


def is_infinite(p: Any) -> bool:
    """Return whether a user means the real place."""
    return (
        p is Infinity
        or (isinstance(p, float) and p == float("inf"))
        or (hasattr(p, "is_infinity") and p.is_infinity())
    )


def gauge(p: Any) -> Gauge:
    """Return the absolute value at a place, with the scaling that makes the largest entry 1."""
    if is_infinite(p):
        size: Callable[[Element], Element] = abs
    else:
        place = places_of(QQ).place(p)

        def size(x: Element) -> Element:
            return -place.valuation(x)

    return Gauge(size, lambda vector: ~max(vector, key=size))


def approximation(model: RawGenusOne, p: Any) -> Approximation | None:
    """Return a point at a place, or ``None`` if there is none."""
    place = None if is_infinite(p) else places_of(QQ).place(p)
    if isinstance(model, RawNormal):
        return high_degree.approximation(model, place)
    walk = Minimiser(model).run([place], globally=False) if place else balanced(model.walk())
    better = model.at(walk)
    embedded, back = in_projective_space(better)
    if place:
        found = None if better.headroom(place) else padic_points.point(embedded, place)
    else:
        found = real_points.point(embedded) if real_points.is_soluble(embedded) else None
    if found is None:
        return None
    inverse = model.action.invert(model.action.complete(walk.parts, QQ))
    return lambda digits: model.action.carry(inverse, [back(found(digits), gauge(p))])[0]


def is_soluble(model: RawGenusOne, p: Any) -> bool:
    """Return whether there is a point at a place."""
    if is_infinite(p) and isinstance(model, RawNormal):
        return high_degree.has_real_point(model)
    if is_infinite(p):
        return real_points.is_soluble(in_projective_space(model)[0])
    return approximation(model, p) is not None


def insoluble_places(model: RawGenusOne) -> Iterator[Any]:
    """Yield the places without a point; first the real one and the small primes, for which
    nothing has to be factored."""
    if isinstance(model, RawNormal):
        yield from high_degree.insoluble_places(model)
        return
    model = model.at(balanced(model.walk()))
    c4, c6 = model.c_invariants()
    easy = [Infinity, *small_prime_factors(30 * c4.numerator().gcd(c6.numerator()))]
    yield from (p for p in easy if not is_soluble(model, p))
    small = model.at(Minimiser(model).run(None, globally=True))
    small = small.at(balanced(small.walk()))
    primes = suspects.over_rationals(in_projective_space(small)[0])
    yield from (p for p in primes if p not in easy and not is_soluble(small, p))


def digits_at_risk(model: RawCurve, p: Any) -> int:
    """Return a margin for the digits that a point loses on its way back from a better model.

    That model is no further away than this one is from being singular, for its size.
    """
    integers, denominator = numerators(model.vector)
    if is_infinite(p):
        return 8 * int(max(*map(abs, integers), denominator).nbits())
    place = places_of(QQ).place(p)
    cleared = model.walk().scale(QQ(denominator)).determinant ** 12 * model.discriminant()
    return 2 * place.valuation(cleared * denominator)


def witness(
    written: Callable[[int], tuple[Any, ...]], p: Any, prec: int, margin: int
) -> tuple[Any, ...]:
    """Round rational approximations to a point, once two in a row agree to this precision.

    ``written`` gives tuples of coordinates, or pairs of such, scaled by :func:`gauge`.
    """

    def rounded(x: Any) -> Any:
        if isinstance(x, tuple):
            return tuple(map(rounded, x))
        if is_infinite(p):
            return RealField(prec)((x << prec + 8).round() / QQ(2) ** (prec + 8))
        prime = places_of(QQ).place(p).characteristic
        return Qp(prime, prec + max(0, -x.valuation(prime)) if x else prec, check=False)(
            x
        ).add_bigoh(prec)

    digits, previous = 2 * prec + 32 + margin, None
    while (result := rounded(written(digits))) != previous:
        digits, previous = 2 * digits, result
    return result
