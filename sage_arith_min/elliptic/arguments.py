"""Reading the elliptic curve that a user passes."""

from __future__ import annotations

from typing import Any, Iterable

from sage.all import QQ
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field

from ..core.reading.coordinates import read_curve
from ..core.reading.scalars import brief


def rational_curve(E: Any, work: str) -> EllipticCurve_generic:
    """Return an elliptic curve that is over Q, as this work needs."""
    if (field := read_curve(E, [])[0]) is not QQ:
        raise NotImplementedError(f"{work} is implemented over Q, not over {field}")
    return E if E.base_ring() is QQ else E.change_ring(QQ)


def read_points(E: EllipticCurve_generic, points: Any, name: str) -> list[Any]:
    """Return a user's list of points of a curve."""
    if isinstance(points, (EllipticCurvePoint_field, str)) or not isinstance(points, Iterable):
        raise TypeError(f"{name} must be a list of points, got {brief(points)}")
    return [E(list(P)) for P in read_curve(E, list(points))[2]]
