"""Evaluating integer polynomials whose formulas divide, in every characteristic.

The coefficients of a model are moved to a ring of characteristic 0, where the divisions
are exact, and the result is mapped back.
"""

from __future__ import annotations

from typing import Callable, NamedTuple

from sage.all import QQ, ZZ, PolynomialRing

from .arrays import Array, Element, Field, mapped, numerators


class Lift(NamedTuple):
    """``down`` maps the ring of the ``values`` to a field, and takes them to the original
    values times ``denominator``."""

    values: Array
    denominator: Element
    down: Callable[[Element], Element]


def lift(field: Field, values: Array) -> Lift | None:
    """Lift to the integers or to polynomials over them. The result is ``None`` if the
    field is not Q or finite."""
    if field is QQ:
        return Lift(*numerators(values), QQ)
    if field.is_finite() and field.is_prime_field():
        return Lift(mapped(ZZ, values), field.one(), field)
    if field.is_finite():
        ring = PolynomialRing(ZZ, "z")
        lifted = mapped(lambda x: ring([ZZ(c) for c in x.polynomial()]), values)
        return Lift(lifted, field.one(), lambda f: field(f(field.gen())))
    return None


def frobenius_root(x: Element, p: int) -> Element:
    """Return a small p-th root modulo p = 2 or 3 of an integer or an integer polynomial."""
    ring = x.parent()
    if ring is ZZ:
        return x % 2 if p == 2 else (x + 1) % 3 - 1
    return ring([frobenius_root(c, p) for c in x.list()[::p]])
