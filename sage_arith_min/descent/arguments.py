"""Reading the elliptic curve that a user passes."""

from __future__ import annotations

from typing import Any

from sage.all import QQ
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic

from ..core.reading.coordinates import read_curve


def rational_curve(E: Any, work: str) -> EllipticCurve_generic:
    """Return an elliptic curve that is over Q, as this work needs."""
    if (field := read_curve(E, [])[0]) is not QQ:
        raise NotImplementedError(f"{work} is implemented over Q, not over {field}")
    return E if E.base_ring() is QQ else E.change_ring(QQ)
