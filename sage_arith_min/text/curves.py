"""Elliptic curves from text."""

from __future__ import annotations

import re

from sage.all import QQ, EllipticCurve
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic

from ..core.algebra.arrays import Element
from ..core.algebra.weierstrass import Weierstrass
from ..core.reading import polynomials, scalars
from ..core.reading.scalars import brief
from ..genus_one.binary_quartic import BinaryQuartic


def _from_tables(label: str) -> EllipticCurve_generic:
    try:
        return EllipticCurve(label)
    except (ValueError, RuntimeError, LookupError):
        raise ValueError(f"the curve {label} is not in the tables that are installed") from None


def _invariants(text: str) -> list[Element] | None:
    data = scalars.from_text(text, None)
    if scalars.is_sequence(data) and not any(map(polynomials.is_polynomial, data)):
        return scalars.within([0, 0, 0, *data][-5:], QQ) if len(data) in (2, 5) else None
    try:
        k, a1, a3, a, b, a2, a4, a6 = BinaryQuartic(data).coefficients()
    except (TypeError, ValueError):
        return None
    return [a1, a2, a3, a4, a6] if (k, a, b) == (0, 0, 1) else None


def read_elliptic_curve(text: str) -> EllipticCurve_generic:
    """Return the curve over Q that a list of invariants, an equation or a label describes."""
    if re.fullmatch(r"[1-9][0-9]{1,6}[a-z]{1,4}[0-9]{0,2}", label := text.strip()):
        return _from_tables(label)
    if (invariants := _invariants(text)) is None:
        raise ValueError(
            f"expected an elliptic curve, as [a1, a2, a3, a4, a6], [a4, a6], a Weierstrass "
            f"equation or a label of Cremona's, got {brief(text)}"
        )
    if not Weierstrass(*invariants).discriminant():
        raise ValueError(f"the curve must be non-singular, got {brief(text)}")
    return EllipticCurve(invariants)
