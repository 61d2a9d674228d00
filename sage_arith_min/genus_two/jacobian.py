r"""Proving that rational points of a genus 2 Jacobian J are independent, by reducing them.

Let l be a prime that does not divide the order of the torsion subgroup, and G the group that some
points generate. If l divides the order of J(F_p), a suitable multiple of the reduction maps G into
J(F_p)[l], and each coordinate there is a homomorphism from G to Z/l. Points whose images under
several of these are independent over F_l are independent modulo torsion: a relation between them,
with coprime coefficients, would survive modulo l. This needs neither heights nor GRH.

It would not do to wait for primes p at which l divides the order exactly once. If J has real or
complex multiplication, or is isogenous to a square, there may be none.

The torsion injects into each J(F_p), whose order comes from PARI's ``hyperellcharpoly``. Only
primes at which the sextic has a root are used. There the curve is a quintic, with D. Cantor's group
law (*Computing in the Jacobian of a hyperelliptic curve*).

EXAMPLES::

    sage: from sage_arith_min.genus_two.curve import Genus2Curve
    sage: from sage_arith_min.genus_two.jacobian import Reductions
    sage: curve = Genus2Curve.read("x^5 - x + 1")
    sage: points = [curve.divisor(P) for P in [("x", 1), ("x", -1)]]
    sage: Reductions(curve.sextic).independent(points)
    [0]
"""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from typing import Iterator, Sequence, Tuple

from sage.all import GF, ZZ, Integer, Primes, gcd, pari
from sage.rings.polynomial.polynomial_element import Polynomial

from ..arithmetic.linear import Span
from ..core.iterators import Remembered
from .curve import Divisor, at_infinity_from

_Pair = Tuple[Polynomial, Polynomial]
_Values = Tuple[int, ...]

#: The torsion is bounded at this many primes.
_TORSION_PRIMES = 12
#: This many primes l are used, and at most this many primes p.
_ORDERS, _MOST_PRIMES = 5, 150
#: The work ends when this many pairs (l, p) in a row, with l dividing the order, show nothing new.
_SPARE = 24


class _Reduction:
    """The Jacobian over F_p, where a root of the sextic has been moved to infinity."""

    def __init__(self, sextic: Polynomial, root: Integer) -> None:
        self._root, self._ring = root, sextic.parent()
        self._quintic = at_infinity_from(self._root, sextic, 6)
        self._zero = self._ring.one(), self._ring.zero()
        self.order = ZZ(pari(self._quintic).hyperellcharpoly()(1))

    def _reduced(self, divisor: Divisor) -> _Pair | None:
        """Return a point modulo p, or ``None`` if p divides a denominator of its cubic."""
        U, V = divisor
        if not U:
            return self._zero
        if V.denominator() % self._ring.characteristic() == 0:
            return None
        u = at_infinity_from(self._root, self._ring(U / gcd(U.list())), 2).monic()
        return u, at_infinity_from(self._root, self._ring(V), 3) % u

    def _add(self, first: _Pair, second: _Pair) -> _Pair:
        (u1, v1), (u2, v2), f = first, second, self._quintic
        common, a, b = u1.xgcd(u2)
        d, c, e = common.xgcd(v1 + v2)
        u = u1 * u2 // (d * d)
        v = (c * (a * u1 * v2 + b * u2 * v1) + e * (v1 * v2 + f)) // d % u
        while u.degree() > 2:
            u = (f - v * v) // u
            v = -v % u
        return u.monic(), v

    def _multiple(self, n: Integer, point: _Pair) -> _Pair:
        total = self._zero
        for bit in n.binary():
            total = self._add(total, total)
            total = self._add(total, point) if bit == "1" else total
        return total

    def homomorphisms(self, points: Sequence[Divisor], ell: Integer) -> list[_Values] | None:
        """Return the values at some points of some homomorphisms to Z/l, or ``None`` if l does not
        divide the order or a point is hard to reduce."""
        if self.order % ell:
            return None
        reduced = [pair for point in points if (pair := self._reduced(point)) is not None]
        if len(reduced) < len(points):
            return None
        images = [self._multiple(self.order.prime_to_m_part(ell), pair) for pair in reduced]
        while set(multiples := [self._multiple(ell, pair) for pair in images]) != {self._zero}:
            images = multiples
        # Now l kills the images. List the group that they generate, with coordinates in a basis.
        coordinates: dict[_Pair, _Values] = {self._zero: ()}
        for image in images:
            if image not in coordinates:
                coset, coordinates = coordinates, {}
                for k in range(ell):
                    coordinates.update({pair: (*c, k) for pair, c in coset.items()})
                    coset = {self._add(pair, image): c for pair, c in coset.items()}
        return list(zip(*(coordinates[image] for image in images)))


class Reductions:
    """The Jacobian of y^2 = f modulo the good odd primes at which the sextic f has a root."""

    def __init__(self, sextic: Polynomial) -> None:
        self._sextic = sextic
        self._reductions = Remembered(self._all())

    def _all(self) -> Iterator[_Reduction]:
        f = self._sextic
        bad = 2 * f.denominator() * (f[6] * f.discriminant()).numerator()
        for p in (p for p in Primes() if bad % p):
            residue = f.change_ring(GF(p))
            for root in residue.roots(multiplicities=False)[:1]:
                yield _Reduction(residue, root)

    @cached_property
    def torsion_bound(self) -> Integer:
        """A multiple of the order of the torsion subgroup."""
        return gcd([reduction.order for reduction in islice(self._reductions, _TORSION_PRIMES)])

    def independent(self, points: Sequence[Divisor], enough: int | None = None) -> list[int]:
        """Return the positions of some points that are independent modulo torsion, preferring the
        early ones. It is very likely that no more are. The work stops once there are ``enough``."""
        enough = len(points) if enough is None else min(enough, len(points))
        if not enough:
            return []
        orders = islice((q for q in Primes() if 2 * self.torsion_bound % q), _ORDERS)
        spans = {ell: Span(GF(ell) ** len(points)) for ell in orders}
        fruitless = 0
        for reduction in islice(self._reductions, _MOST_PRIMES):
            for ell, span in spans.items():
                if (rows := reduction.homomorphisms(points, ell)) is not None:
                    fruitless = 0 if span.extend(map(span.space, rows)) else fruitless + 1
                if span.dimension() >= enough:
                    return span.pivots()
            if fruitless >= _SPARE:
                break
        return max((span.pivots() for span in spans.values()), key=len)
