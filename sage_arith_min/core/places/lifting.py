"""Evaluating integer polynomials whose formulas divide, in every characteristic.

The coefficients of a model are moved to Z or Z[z], where the divisions are exact, and the
result is mapped back. Over a local field this also avoids losing digits to the divisions.
"""

from __future__ import annotations

from typing import Callable, NamedTuple

from sage.all import QQ, ZZ, PolynomialRing, lcm

from ..algebra import fields
from ..algebra.arrays import Array, Element, Field, mapped, numerators, scaled
from . import INFINITE, places_of
from .local import precision

_POLYNOMIALS = PolynomialRing(ZZ, "z")


class Lift(NamedTuple):
    """``down`` maps the ring of the ``values`` to a field, and takes them to the original
    values times ``denominator``."""

    values: Array
    denominator: Element
    down: Callable[[Element], Element]


def lift(field: Field, values: Array, degree: int) -> Lift | None:
    """Lift for the sake of polynomials of at most this degree; ``None`` if there is no way."""
    if field is QQ:
        return Lift(*numerators(values), QQ)
    if field.is_finite():
        return Lift(mapped(_from_finite, values), field.one(), lambda f: _to_finite(field, f))
    if fields.is_rational_function_field(field):
        denominator = (
            places_of(field).denominator(values) if _liftable(fields.constants(field)) else None
        )
        return denominator and _lift_polynomials(field, values, denominator, degree, INFINITE)
    if fields.is_laurent_series_field(field) and field.base_ring().is_finite():
        denominator, known = _integral_part(field, values)
        return _lift_polynomials(field, values, denominator, degree, known)
    if fields.is_padic_field(field) and field.base_ring().base_ring() is field.base_ring():
        return _lift_padic(field, values)
    return None


def _liftable(constants: Field) -> bool:
    return constants is QQ or constants.is_finite()


def _from_finite(x: Element) -> Element:
    return ZZ(x) if x.parent().degree() == 1 else _POLYNOMIALS([ZZ(c) for c in x.polynomial()])


def _to_finite(field: Field, f: Element) -> Element:
    return field(f if f in ZZ else f(field.gen()))


def _integral_part(field: Field, values: Array) -> tuple[Element, int]:
    """Return a power of pi that makes local values integral, and their precision after it."""
    shift = -min((int(x.valuation()) for x in values if x), default=0)
    known = min(map(precision, values))
    if known + shift < 0:
        shift = -known
    return field.uniformizer() ** shift, known if known == INFINITE else known + shift


def _lift_polynomials(
    field: Field, values: Array, denominator: Element, degree: int, known: int
) -> Lift:
    """Lift polynomials in t. For k = F_p(z), t becomes so high a power of z that the two
    never mix."""
    is_series = fields.is_laurent_series_field(field)
    constants = field.base_ring() if is_series else fields.constants(field)
    ring = PolynomialRing(constants, field.variable_name())

    def polynomial(x: Element) -> Element:
        if is_series:
            return ring({e: c for e, c in zip(x.exponents(), x.coefficients()) if e < known})
        return ring(x.numerator()) / constants(x.denominator()[0])

    polynomials = mapped(polynomial, scaled(values, denominator))
    if constants is QQ:
        common = lcm([f.denominator() for f in polynomials])
        lifted = mapped(lambda f: _POLYNOMIALS((f * common).list()), polynomials)
        return Lift(lifted, denominator * common, lambda f: field(ring(f.list())))

    gap = degree * (constants.degree() - 1) + 1

    def up(f: Element) -> Element:
        return _POLYNOMIALS(sum(_POLYNOMIALS(_from_finite(c)) << gap * i for i, c in enumerate(f)))

    def down(f: Element) -> Element:
        digits = f.list()
        blocks = (_POLYNOMIALS(digits[i : i + gap]) for i in range(0, len(digits), gap))
        result = field(ring([_to_finite(constants, block) for block in blocks]))
        return result if known == INFINITE else result.add_bigoh(known)

    return Lift(mapped(up, polynomials), denominator, down)


def _lift_padic(field: Field, values: Array) -> Lift:
    """Lift to Z, or for an extension to polynomials in its generator."""
    denominator, known = _integral_part(field, values)
    is_base = field.base_ring() is field

    def up(x: Element) -> Element:
        if is_base:
            return ZZ(x.lift())
        return _POLYNOMIALS([ZZ(c.lift()) for c in x.polynomial()] if x else [])

    def down(f: Element) -> Element:
        result = field(f if is_base else f(field.gen()))
        return result if known == INFINITE else result.add_bigoh(known)

    return Lift(mapped(up, scaled(values, denominator)), denominator, down)


def frobenius_root(x: Element, p: int) -> Element:
    """Return a small p-th root modulo p = 2 or 3 of an integer or an integer polynomial."""
    ring = x.parent()
    if ring is ZZ:
        return x % 2 if p == 2 else (x + 1) % 3 - 1
    return ring([frobenius_root(c, p) for c in x.list()[::p]])
