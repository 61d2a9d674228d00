"""The search in degree 6 or more: the tree of :mod:`.tree`, one lattice at a time and in integers
of any size.

At a good prime p > n, the disc about a point P lies in the lattice of the p^k v_k, where v_0, ...,
v_k span the k-th osculating space. No power series is needed. If the linear form xi is not zero at
P, then contracting Omega(P, v) with xi takes each osculating space onto the next, up to the
earlier ones.

A branch ends when the vectors within the bound lie in a proper subspace. That meets the curve in
finitely many points, which are found modulo a prime that is large enough to tell them as fractions.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, count, islice
from math import prod
from typing import Any, Iterator

import numpy as np
from cypari2 import Gen
from sage.all import ZZ, is_prime, pari

from ...core.algebra.arrays import Array, Matrix, array
from ...core.algebra.points import normalised
from ...core.algebra.residues import WORD_MODULUS, Residues, plain
from ...core.running.deadline import NEVER, Deadline
from ..normal.coordinates import alternating, monomials_at, second_derivatives
from ..normal.functionals import kernel_at
from ..normal.lifting import Lifter
from ..normal.omega import zeros_of
from ..normal.raw import RawNormal
from ..normal.zeros import Zeros
from .steps import Region, Step

#: A plan chooses among this many good primes.
_CHOICE = 16
#: To prepare a disc takes as long as this many lattices.
_DISC_COST = 8


def largest_bound(n: int) -> int:
    """Return a bound that would take about 10^8 lattices."""
    return 10 ** (4 * (n - 1))


@dataclass(frozen=True)
class _Curve:
    """Integral functionals and Omega, the invariants, and the time limit for work on them."""

    functionals: Matrix
    omega: Matrix = field(compare=False)
    equation: tuple[Any, ...] = field(compare=False)


@lru_cache(maxsize=64)
def _discs(curve: _Curve, p: int) -> list[Gen] | None:
    """Return generators of the lattice of each disc modulo p^(n-1), as columns; or ``None`` if the
    prime is bad."""
    n, residues = curve.functionals.nrows() // 2, Residues(p)
    points, modulus = np.array(list(zeros_of(curve.functionals, residues).rational())), p ** (n - 1)
    lifts = Lifter(plain(kernel_at(curve.functionals, residues)), n, residues).lifted(points, n - 1)
    if lifts is None:
        return None
    omega, found = alternating(second_derivatives(plain(curve.omega) % modulus, n), n), []
    for point, zero in zip(lifts[0], points):
        onward, flag = omega[zero.nonzero()[0][0]] @ point % modulus, [point]
        while len(flag) < n - 1:
            flag.append(onward @ flag[-1] % modulus)
        if residues.rank(residues.of(np.array(flag))) < n - 1:
            return None
        columns = np.array([p**k * v % modulus for k, v in enumerate(flag)]).T
        found.append(pari.matrix(n, n - 1, columns.ravel().tolist()))
    return found


def _plan(primes: list[tuple[int, int]], product: float) -> tuple[list[int], float]:
    """Return the positions of primes with at least this product, and the least work, in
    lattices."""
    members, products, leaves, costs = (np.array([x]) for x in (0, 1.0, 1.0, 1.0))
    for position, (p, points) in enumerate(primes):
        short = np.flatnonzero(products < product)
        members = np.append(members, members[short] + (1 << position))
        products = np.append(products, products[short] * p)
        leaves = np.append(leaves, more := leaves[short] * points)
        costs = np.append(costs, costs[short] + more + _DISC_COST * p)
    best = np.where(products < product, np.inf, costs).argmin()
    return [i for i in range(len(primes)) if members[best] >> i & 1], float(costs[best])


class Flags(Region):
    """The tree of one model for one bound. A part of it is a depth, and a basis there."""

    def __init__(self, model: RawNormal, bound: int, deadline: Deadline = NEVER) -> None:
        self.deadline, self._n, self._bound, self._rows = deadline, model.degree, bound, model.rows
        with deadline.in_force():
            functionals = model.embedding.short_functionals.__copy__()
            functionals.set_immutable()
            self._curve = _Curve(functionals, model.embedding.omega, tuple(model.weierstrass))
        self._discriminant = model.discriminant().numerator()
        good = list(islice(self._good_primes(), _CHOICE))
        chosen, lattices = _plan(good, (self._n**0.5 * bound) ** (2 / (self._n - 1)))
        self._levels = [good[i] for i in chosen] + [x for x in good if good.index(x) not in chosen]
        self._planned, self.cost = len(chosen), lattices * 2 * self._n**2

    def _good_primes(self) -> Iterator[tuple[int, int]]:
        """Yield each prime above n that does not divide the discriminant, with its number of
        points."""
        jacobian = pari(list(self._curve.equation)).ellinit()
        for p in filter(is_prime, count(self._n + 1)):
            if self._discriminant % p:
                yield p, p + 1 - int(jacobian.ellap(p))

    def _share(self, depth: int) -> float:
        return 1 / prod(points for _, points in self._levels[:depth])

    def _reduction(self, above: int) -> Zeros:
        return _reduction(self._curve, self._discriminant, above)

    def steps(self, part: Any = None, delegated: float = 0) -> Iterator[Step]:
        depth, rows = part or (0, np.eye(self._n, dtype=int).tolist())
        return self._visit(
            depth, pari.matrix(self._n, self._n, list(chain(*rows))).mattranspose(), delegated
        )

    def _visit(self, depth: int, basis: Gen, delegated: float) -> Iterator[Step]:
        """Search the lattice that has these reduced columns."""
        inverse, share = basis**-1, self._share(depth)
        kept = self._needed(basis, inverse)
        if len(kept) < self._n - (depth < self._planned):
            yield Step(self._within(kept), share)
        elif 0 < depth < self._planned and self.cost * share <= delegated:
            yield Step(part=(depth, [list(map(int, column)) for column in basis]))
        else:
            if depth == len(self._levels):
                self._levels += islice(self._good_primes(), depth, 2 * depth)
            p = self._levels[depth][0]
            with self.deadline.in_force():
                discs = _discs(self._curve, p)
            if discs is None:
                yield from self._visit(depth + 1, basis, delegated)
            modulus = pari(p) ** (self._n - 1)
            inverse %= modulus
            for disc in discs or []:
                child = basis * (inverse * disc).mathnfmodid(modulus)
                yield from self._visit(depth + 1, child * child.qflll(), delegated)

    def _needed(self, basis: Gen, inverse: Gen) -> list[Gen]:
        """Return the columns whose coefficient, in a vector within the bound, need not be zero."""
        sizes = inverse.abs() * pari([self._bound] * self._n).Col()
        return [column for column, size in zip(basis, sizes) if size >= 1]

    def _within(self, columns: list[Gen]) -> list[Array]:
        """Return the points up to the bound in the span of some columns."""
        span = np.array([list(map(int, column)) for column in columns], object).reshape(-1, self._n)
        for above in (WORD_MODULUS // 2, 2 * self._bound**2):
            zeros = self._reduction(above)
            ring = zeros.residues
            found = list(zeros.on(*ring.annihilator(ring.of(span))).rational()) if columns else []
            if not found or ring.modulus > 2 * self._bound**2:
                break
        guesses = (_as_fractions(zero, ring.modulus) for zero in found)
        return [x for x in guesses if x is not None and not any(self._rows.dot(monomials_at(x)))]


@lru_cache(maxsize=16)
def _reduction(curve: _Curve, discriminant: int, above: int) -> Zeros:
    p = ZZ(above)
    while not discriminant % (p := p.next_prime()):
        pass
    return zeros_of(curve.functionals, Residues(p))


def _as_fractions(zero: Array, p: int) -> Array | None:
    """Return the point with these ratios of coordinates, if they are all small fractions."""
    try:
        return normalised(array(ZZ(int(x)).rational_reconstruction(ZZ(p)) for x in zero))
    except (ArithmeticError, ValueError):
        return None
