"""Recognising the families of fields."""

from __future__ import annotations

from sage.all import QQ
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.function_field import FunctionField
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.padics.padic_generic import pAdicGeneric

from .arrays import Field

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
