"""Sage's elliptic curves and their points: the names of their types, and their way into PARI."""

from __future__ import annotations

from typing import Iterable, Sequence

from cypari2 import Gen
from sage.all import QQ, Rational, pari
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic as WeierstrassCurve
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field as CurvePoint

__all__ = ["CurvePoint", "Pair", "WeierstrassCurve", "in_pari", "pairs"]

#: The affine coordinates of a rational point. Unlike a point, they carry no curve between
#: processes.
Pair = Sequence[Rational]


def in_pari(equation: Sequence[Rational], bits: int = 192) -> Gen:
    """Return a new PARI curve, which shares no cached data of a lower precision."""
    return pari(list(equation)).ellinit(precision=bits)


def pairs(points: Iterable[CurvePoint | Gen | Pair]) -> list[Pair]:
    """Return the affine coordinates of Sage's or PARI's points, other than the origin."""
    return [[QQ(P[0]), QQ(P[1])] for P in points if len(P) > 1 and list(P) != [0, 1, 0]]
