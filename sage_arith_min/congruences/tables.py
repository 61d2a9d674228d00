"""Looking in Cremona's tables for curves whose traces agree with a given curve's modulo n."""

from __future__ import annotations

from typing import Iterator

from cypari2 import Gen
from sage.all import ZZ, CremonaDatabase, EllipticCurve, pari, prime_range, prod
from sage.features import FeatureNotPresentError

from ..core.algebra.arrays import Element
from ..core.algebra.elliptic_curves import WeierstrassCurve
from ..core.running.deadline import checkpoint


def differing_prime(first: Gen, second: Gen, n: int, bound: int) -> tuple[int, int, int] | None:
    """Return a prime at which PARI's two curves are good and their traces differ modulo n, and
    those traces."""
    bad = n * ZZ(first[11].numerator()) * ZZ(second[11].numerator())
    for p in (p for p in prime_range(bound) if bad % p):
        if (a := int(first.ellap(p))) % n != (b := int(second.ellap(p))) % n:
            return int(p), a, b
    return None


def extent() -> int:
    """Return the largest conductor in the tables that are installed, or 0."""
    try:
        return int(CremonaDatabase().largest_conductor())
    except (ImportError, FeatureNotPresentError):
        return 0


def _conductors(curve: WeierstrassCurve, n: int) -> Iterator[Element]:
    """Yield the conductors that the ramification of E[n] allows.

    Away from n, it is unramified at a multiplicative prime just when n divides the valuation of the
    discriminant, and never at an additive one if n > 2.
    """
    small = [p for p in prime_range(extent() + 1) if curve.discriminant() % p == 0]
    rest = ZZ(curve.discriminant()).prime_to_m_part(prod(small))
    if n > 2 and not abs(rest).nth_root(n, truncate_mode=True)[1]:
        return
    needed = prod(
        p
        for p in small
        if n % p and (n > 2 if curve.c4() % p == 0 else curve.discriminant().valuation(p) % n)
    )

    def may_be_new(p: Element, exponent: int) -> bool:
        return (
            n == 2 or n % p == 0 or (exponent == 1 and (curve.ap(p) ** 2 - (p + 1) ** 2) % n == 0)
        )

    for conductor in map(ZZ, range(needed, extent() + 1, needed)):
        if all(p in small or may_be_new(p, e) for p, e in conductor.factor()):
            yield conductor


def candidates(curve: WeierstrassCurve, n: int) -> list[WeierstrassCurve]:
    """Return the curves of positive rank that pass a test of traces, by falling rank and then by
    conductor. The given curve is minimal, and those that are isogenous to it are left out."""
    own, found = pari(list(curve.ainvs())).ellinit(), []
    for conductor in _conductors(curve, n):
        checkpoint()
        for invariants, rank, _ in CremonaDatabase().allcurves(conductor).values():
            if not rank:
                continue
            other = pari(invariants).ellinit()
            # Traces modulo 2 do not tell apart the curves with a point of order 2.
            if n % 2 == 0 and not (own[11] * other[11]).issquare():
                continue
            if not differing_prime(own, other, n, 200) and differing_prime(own, other, 1000, 1000):
                found.append((-rank, conductor, invariants))
    return [EllipticCurve(invariants) for *_, invariants in sorted(found)]
