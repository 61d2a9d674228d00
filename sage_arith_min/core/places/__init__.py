"""Places, and the choice of the right ones for a field."""

from __future__ import annotations

from sage.all import QQ

from ..algebra import fields
from ..algebra.arrays import Field
from .base import INFINITE, Invariants, Place, Places
from .function_field import FunctionFieldPlaces
from .local import LocalPlaces
from .number_field import NumberFieldPlaces
from .rational import RationalPlaces

__all__ = ["INFINITE", "Invariants", "Place", "Places", "places_of"]


def _is_perfect(field: Field) -> bool:
    """Return whether a field can be a residue field: perfect, and with polynomial factoring."""
    return field is QQ or field.is_finite() or fields.is_number_field(field)


def places_of(field: Field) -> Places:
    """Return the places of a field."""
    if field is QQ:
        return RationalPlaces(field)
    if fields.is_number_field(field):
        return NumberFieldPlaces(field)
    if fields.is_rational_function_field(field) and _is_perfect(fields.constants(field)):
        return FunctionFieldPlaces(field)
    if fields.is_padic_field(field) or (
        fields.is_laurent_series_field(field) and _is_perfect(field.base_ring())
    ):
        return LocalPlaces(field)
    raise NotImplementedError(
        f"minimisation is implemented over Q, number fields, p-adic fields, and k(t) and k((t)) "
        f"for k finite or a number field, not over {field}"
    )
