"""Elliptic curves, and curves of genus 2, from text or coefficients."""

from __future__ import annotations

import re
from typing import Any, Callable, Sequence, Union

from cypari2 import Gen
from sage.all import QQ, EllipticCurve
from sage.features import FeatureNotPresentError
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.structure.element import Vector

from ..core.algebra.arrays import Element
from ..core.algebra.weierstrass import Weierstrass
from ..core.reading import polynomials, scalars
from ..core.reading.parsing import parse
from ..core.reading.rows import Contents
from ..core.reading.scalars import brief
from ..core.reading.tables import without_tables
from ..core.reading.tokens import without_label
from ..curves.binary_quartic import BinaryQuartic
from ..genus_one.quartic.reading import as_weierstrass
from ..genus_two import reading
from ..genus_two.curve import Genus2Curve
from ..genus_two.notation import plain_text

#: An elliptic curve as a user gives it: one of Sage's, its coefficients, or text.
GivenCurve = Union[EllipticCurve_generic, Sequence[Element], str]

_LABEL = r"[1-9][0-9]{1,8}(?:[a-z]{1,4}[0-9]{0,2}|\.[a-z]{1,4}[0-9]{1,2})"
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
    return _curves_in(without_tables(text, Contents.ELLIPTIC_CURVES))


def _curves_in(text: str) -> list[Any]:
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


def _is_polynomial(data: object) -> bool:
    """Return whether some data could be g or h: a number, a list of numbers, or a polynomial in
    one variable."""
    if isinstance(data, list):
        return _are_numbers(data)
    return not isinstance(data, MPolynomial) or len(data.variables()) < 2


def _is_genus_two_pair(data: object) -> bool:
    """Return whether some data are a g and an h that have the degrees for genus 2."""
    if not isinstance(data, list) or len(data) != 2 or not all(map(_is_polynomial, data)):
        return False
    g, h = reading.curve(data)
    return 0 < len(h) <= 4 and len(reading.completed(g, h)) in (6, 7)


def _are_two_curves(items: list[object]) -> bool:
    """Tell two curves from the g and h of y^2 + hy = g. Only their shapes count, so that a singular
    curve, or one of another genus, is never taken for two others."""
    if not all(map(_is_polynomial, items)):
        return True
    if all(map(_invariants, items)):
        return not _is_genus_two_pair(items)
    return all(QQ["x"](f).degree() in (5, 6) for f in reading.curve(items))


def any_curves_in(text: str) -> list[object]:
    """Do as :func:`curves_in`, with curves of genus 2 too. A ring's declaration holds no curve."""
    if not (text := plain_text(text)):
        return []
    calls = text.count("HyperellipticCurve")
    if calls == 1 and without_label(text).startswith("HyperellipticCurve"):
        return [parse(text)]
    items = _curves_in(text)
    return [items] if len(items) == 2 and not calls and not _are_two_curves(items) else items


def _is_elliptic(data: object) -> bool:
    """The pair [x, x^3 + 1] is of genus 2, though in the other order it would be elliptic."""
    return isinstance(data, str) or bool(_invariants(data) and not _is_genus_two_pair(data))


def any_curve_of(data: object) -> EllipticCurve_generic | Genus2Curve:
    """Return the elliptic curve or the curve of genus 2 that some data describe."""
    return curve_of(data) if _is_elliptic(data) else Genus2Curve.rational(data)


def _items(data: object, read: Callable[[str], list[object]]) -> list[object]:
    """Return the data of each curve in a user's argument, or none if it is of another type."""
    if isinstance(data, str):
        return read(data)
    if isinstance(data, (list, tuple, Vector, Gen)) or polynomials.is_polynomial(data):
        data = scalars.from_text(data)
        if scalars.is_sequence(data) and not polynomials.is_polynomial(data):
            return [[x if isinstance(x, (list, tuple)) else scalars.scalar(x) for x in data]]
        return [data]
    return []


def elliptic_curve(data: object) -> EllipticCurve_generic:
    """Return one of Sage's elliptic curves, or the curve over Q that the command line reads."""
    if isinstance(data, EllipticCurve_generic):
        return data
    if not (items := _items(data, curves_in)):
        raise TypeError(
            f"expected an elliptic curve, its coefficients, its equation or its label, got "
            f"{brief(data)}"
        )
    if len(items) > 1:
        raise ValueError(f"expected one elliptic curve, got {len(items)} items: {brief(data)}")
    return curve_of(items[0])


def is_elliptic(data: object) -> bool:
    """Return whether a user's argument stands for an elliptic curve, rather than for genus 2."""
    items = _items(data, any_curves_in)
    return isinstance(data, EllipticCurve_generic) or (len(items) == 1 and _is_elliptic(items[0]))


def looks_like_curve(data: Any) -> bool:
    """Return whether five numbers are likelier a reduced Weierstrass equation than a quartic."""
    if not _are_numbers(data) or len(data) != 5 or any(a.denominator() != 1 for a in data):
        return False
    a1, a2, a3, a4, a6 = data
    is_reduced = a1 in (0, 1) and a2 in (-1, 0, 1) and a3 in (0, 1)
    return is_reduced and bool(abs(a4) >= 10 or abs(a6) >= 100 or a1 == a2 == 0)
