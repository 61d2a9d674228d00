"""What the invariants say about an equivalence, and the scalar that completes one."""

from __future__ import annotations

from ...core.algebra.arrays import Array, Element, scaled
from ...core.groups.walk import Walk
from ...core.minimisation.elliptic import RawElliptic


def determinants(source: RawElliptic, target: RawElliptic) -> list[Element]:
    """Return the rational u whose k-th power takes each invariant of weight k of one model to
    that of another. There are at most two, since the discriminant gives u^12."""
    ratio = target.discriminant() / source.discriminant()
    if ratio < 0 or not ratio.is_nth_power(12):
        return []
    root, pairs = ratio.nth_root(12), list(zip(source.invariants, target.invariants))
    return [u for u in (root, -root) if all(u**k * old == new for (old, k), (new, _) in pairs)]


def scaled_to(walk: Walk, target: Array) -> Walk | None:
    """Go on to a coefficient vector by multiplying by a scalar, if that is possible."""
    ratio = next(new / old for old, new in zip(walk.coefficients, target) if old)
    return walk.scale(ratio) if all(scaled(walk.coefficients, ratio) == target) else None
