"""Places, and the choice of the right ones for a field."""

from __future__ import annotations

from sage.all import QQ

from ..arrays import Field
from .base import INFINITE, Invariants, Place, Places
from .rational import RationalPlaces

__all__ = ["INFINITE", "Invariants", "Place", "Places", "places_of"]


def places_of(field: Field) -> Places:
    """Return the places of a field."""
    if field is QQ:
        return RationalPlaces(field)
    raise NotImplementedError(f"minimisation is implemented over Q, not over {field}")
