"""Saturating independent points of an elliptic curve over Q, given by a minimal equation.

A subgroup is saturated at p if none of its points is p times a point outside it, modulo torsion.
PARI's ``ellsaturation`` achieves that at each small prime, within moments. eclib then bounds the
index by a lower bound for the canonical height (Siksek; Cremona and Siksek), and treats the primes
up to that bound, which at high rank can take hours.

EXAMPLES::

    sage: from sage_arith_min.mordell_weil import saturation
    sage: E = EllipticCurve([0, 0, 1, -1, 0])
    sage: basis = saturation.at_small_primes(E, [26 * E(0, 0)], 7)
    sage: basis == [13 * E(0, 0)], saturation.at_large_primes(E, basis)[0][0][0]
    (True, 0)
"""

from __future__ import annotations

from math import gcd, inf, isqrt
from typing import Sequence

from cypari2 import Gen
from sage.all import QQ, ZZ, EllipticCurve, NumberField, lcm, pari, prime_range
from sage.libs.eclib.interface import mwrank_EllipticCurve, mwrank_MordellWeil
from sage.schemes.elliptic_curves.saturation import EllipticCurveSaturator

from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve, in_pari, pairs
from ..core.running import jobs
from ..core.running.pari_errors import precisely

#: PARI treats at least the primes up to this.
_SMALL_PRIMES = 100
#: No larger prime divides the order of a rational torsion point (Mazur).
_TORSION_PRIME = 7
#: From this rank on, eclib's bound on the index is often very large.
_HIGH_RANK = 7


def _digits(points: Sequence[CurvePoint]) -> int:
    return max((P[0].height().ndigits() for P in points), default=0)


def small_primes_for(points: Sequence[CurvePoint]) -> tuple[int, jobs.Load]:
    """Return a bound for :func:`at_small_primes`, and the cost of reaching it.

    PARI divides a large multiple of a point far faster than eclib. No known point has a canonical
    height below 0.008, so one with d digits is unlikely to be a multiple by more than 17 sqrt(d).
    """
    digits = _digits(points)
    seconds = max(1, len(points) * digits / 5000) ** 2
    return max(_SMALL_PRIMES, 17 * isqrt(digits)), jobs.Load(seconds > 100, seconds=seconds)


def _quotient_by_mu(curve: WeierstrassCurve) -> tuple[int, Gen] | None:
    """If the curve has a subgroup mu_p with p odd, return p, and PARI's data for the quotient: an
    equation, the isogeny and its dual."""
    own = in_pari(curve.ainvs())
    common = gcd(*(int(own.ellcard(q)) for q in prime_range(11, 100) if curve.discriminant() % q))
    for p in (p for p in (3, 5, 7) if common % p == 0):
        curves, degrees = own.ellisomat(p)
        for entry in (entry for entry, degree in zip(curves, degrees[0]) if degree == p):
            torsion = EllipticCurve([QQ(a) for a in entry[0]]).torsion_points()
            if any(len(entry[2].ellisogenyapply(T)) == 1 for T in pairs(torsion)):
                return p, entry
    return None


def _by_way_of_quotient(
    curve: WeierstrassCurve, basis: Sequence[CurvePoint], bound: int, p: int, entry: Gen
) -> list[CurvePoint]:
    """Saturate on a p-isogenous curve, and then at p by Sage's method."""
    image = EllipticCurve([QQ(a) for a in entry[0]])
    there = image.isomorphism_to(minimal := image.minimal_model())
    points = [there(image(P)) for P in pairs(map(entry[1].ellisogenyapply, pairs(basis)))]
    saturated = pairs(map(~there, at_small_primes(minimal, points, bound)))
    over = curve.change_ring(NumberField(QQ["x"].gen(), "zero"))  # Sage's method refuses Q itself
    back = list(map(over, pairs(map(entry[2].ellisogenyapply, saturated))))
    return list(map(curve, pairs(EllipticCurveSaturator(over).full_p_saturation(back, ZZ(p))[0])))


def at_small_primes(
    curve: WeierstrassCurve, basis: Sequence[CurvePoint], bound: int
) -> list[CurvePoint]:
    """Return a basis of the saturation at the primes up to a bound.

    PARI 2.15 never ends if two independent points come from the quotient by a subgroup mu_p. They
    are multiples of p modulo every prime that it looks at.
    """
    if not basis:
        return []
    if len(basis) > 1 and pari.version() < (2, 17) and (quotient := _quotient_by_mu(curve)):
        return _by_way_of_quotient(curve, basis, bound, *quotient)
    points = pairs(basis)
    found = precisely(
        lambda bits: in_pari(curve.ainvs(), bits).ellsaturation(points, bound + 1, precision=bits)
    )
    return [curve(QQ(x), QQ(y)) for x, y in found]


def load_of_proof(basis: Sequence[CurvePoint]) -> jobs.Load:
    """Return the cost of :func:`at_large_primes`, which can be foreseen only at low rank."""
    if len(basis) >= _HIGH_RANK:
        return jobs.Load(True, f"proving that {len(basis)} points are saturated")
    is_quick = len(basis) <= 2 and len(basis) * _digits(basis) <= 200
    return jobs.Load(seconds=1 if is_quick else inf)


def at_large_primes(
    curve: WeierstrassCurve, basis: Sequence[CurvePoint]
) -> tuple[list[CurvePoint], bool]:
    """Saturate a basis that :func:`at_small_primes` gave, and say whether eclib has succeeded.

    It is kept from the primes that may divide the torsion, at which it can crash.
    """
    group = mwrank_MordellWeil(mwrank_EllipticCurve(list(curve.ainvs())), verbose=False)
    group.process([[c * lcm(x.denominator() for x in P) for c in P] for P in basis])
    if group.rank() != len(basis):  # its floating point has taken them to be dependent
        return list(basis), False
    is_proved, _, _ = group.saturate(max_prime=-1, min_prime=_TORSION_PRIME + 1)
    return list(map(curve, group.points())), is_proved
