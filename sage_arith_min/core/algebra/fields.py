"""Recognising the families of fields, and drawing elements from them."""

from __future__ import annotations

from random import Random
from typing import Sequence

from sage.all import QQ, PolynomialRing
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.function_field import FunctionField
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.padics.padic_generic import pAdicGeneric

from .arrays import Element, Field

#: Singular takes finite fields whose characteristic is below this.
SINGULAR_BOUND = 2**29


def is_number_field(field: Field) -> bool:
    """Return whether a field is a number field other than Q."""
    return isinstance(field, NumberField) and field is not QQ


def is_rational_function_field(field: Field) -> bool:
    """Return whether a field is k(t), in either of Sage's two forms."""
    if isinstance(field, FunctionField):
        return field.base_field() is field
    return isinstance(field, FractionField_generic) and field.ngens() == 1


def constants(field: Field) -> Field:
    """Return k, for the field k(t)."""
    return field.gen().numerator().base_ring().fraction_field()


def is_laurent_series_field(field: Field) -> bool:
    """Return whether a field is k((t))."""
    return isinstance(field, LaurentSeriesRing)


def is_padic_field(field: Field) -> bool:
    """Return whether a field is Q_p or an extension of it."""
    return isinstance(field, pAdicGeneric)


def _crashes_singular(field: Field) -> bool:
    """Sage hands the fraction field of F_p[t] to Singular even if p is too large for it."""
    return (
        isinstance(field, FractionField_generic)
        and field.characteristic() >= SINGULAR_BOUND
        and field.base_ring().is_prime_field()
    )


def polynomial_ring(field: Field, names: str | Sequence[str]) -> Field:
    """Return a ring of Sage's multivariate class, even for one name, that works over the field."""
    names = names.split(",") if isinstance(names, str) else list(names)
    options = {"implementation": "generic"} if _crashes_singular(field) else {}
    return PolynomialRing(field, len(names), names, **options)


def require_schemes(field: Field) -> None:
    """Refuse a field over which Sage crashes as it makes a projective space or a curve."""
    if _crashes_singular(field):
        raise NotImplementedError(
            f"Sage has no curves over the fraction field of F_p[t] for p above 2^29: "
            f"change the ring to FunctionField(GF({field.characteristic()}), 't')"
        )


def random_element(field: Field, random: Random, bound: int = 2) -> Element:
    """Return any element of a finite field, or a small integer, without Sage's random state."""
    if not field.is_finite():
        return field(random.randint(-bound, bound))
    if field.degree() == 1:
        return field(random.randrange(field.characteristic()))
    digits = (random.randrange(field.characteristic()) for _ in range(field.degree()))
    return sum(digit * field.gen() ** i for i, digit in enumerate(digits))
