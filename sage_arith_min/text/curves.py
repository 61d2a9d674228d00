"""Elliptic curves from text."""

from __future__ import annotations

import re
from typing import Any

from sage.all import QQ, EllipticCurve
from sage.features import FeatureNotPresentError
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic

from ..core.algebra.arrays import Element
from ..core.algebra.weierstrass import Weierstrass
from ..core.reading import polynomials, scalars
from ..core.reading.parsing import parse
from ..core.reading.scalars import brief
from ..core.reading.tokens import without_label
from ..curves.binary_quartic import BinaryQuartic
from ..genus_one.quartic.reading import as_weierstrass

_LABEL = r"[1-9][0-9]{1,6}[a-z]{1,4}[0-9]{0,2}"
_BY_LABEL = re.compile(rf"""({_LABEL})|(?:EllipticCurve|ellinit)\(["']({_LABEL})["']\)""")


def _from_tables(label: str) -> EllipticCurve_generic:
    try:
        return EllipticCurve(label)
    except (ValueError, ImportError, FeatureNotPresentError):
        raise ValueError(f"the curve {label} is not in the tables that are installed") from None


def _are_numbers(data: Any) -> bool:
    return isinstance(data, list) and not any(
        isinstance(x, list) or polynomials.is_polynomial(x) for x in data
    )


def _invariants(data: Any) -> list[Element] | None:
    if _are_numbers(data):
        return scalars.within([0, 0, 0, *data][-5:], QQ) if len(data) in (2, 5) else None
    try:
        return as_weierstrass(BinaryQuartic(data).coefficients())
    except (TypeError, ValueError):
        return None


def curves_in(text: str) -> list[Any]:
    """Return the data of each curve in a text, for :func:`curve_of`."""
    if label := _BY_LABEL.fullmatch(without_label(text.strip())):
        return [label[1] or label[2]]
    data = parse(text)
    is_one = not isinstance(data, list) or _are_numbers(data) or _invariants(data)
    return [data] if is_one else data


def curve_of(data: Any) -> EllipticCurve_generic:
    """Return the curve over Q that a list of invariants, an equation or a label describes."""
    if isinstance(data, str):
        return _from_tables(data)
    if (invariants := _invariants(data)) is None:
        raise ValueError(
            f"expected an elliptic curve, as [a1, a2, a3, a4, a6], [a4, a6], a Weierstrass "
            f"equation or a label of Cremona's, got {brief(data)}"
        )
    if not Weierstrass(*invariants).discriminant():
        raise ValueError(f"the curve must be non-singular, got {brief(data)}")
    return EllipticCurve(invariants)


def looks_like_curve(data: Any) -> bool:
    """Return whether five numbers are likelier a reduced Weierstrass equation than a quartic."""
    if not _are_numbers(data) or len(data) != 5 or any(a.denominator() != 1 for a in data):
        return False
    a1, a2, a3, a4, a6 = data
    is_reduced = a1 in (0, 1) and a2 in (-1, 0, 1) and a3 in (0, 1)
    return is_reduced and bool(abs(a4) >= 10 or abs(a6) >= 100 or a1 == a2 == 0)
