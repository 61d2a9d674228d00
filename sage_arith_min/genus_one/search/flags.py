"""The search in degree 6 or more: the tree of :mod:`.tree`, one lattice at a time and in integers
of any size.

A branch of the tree is a residue disc at each of some primes. With Q the product of their (n-1)-th
powers, it is held as the lattice of linear forms w whose values on those discs are divisible by Q;
see :mod:`.osculating`. If the absolute values in w add up to less than Q / B, then w vanishes at
every point of the branch up to the bound B. So lattice reduction only has to suggest such forms,
and may be rough.

A branch ends when it has two such forms. They meet the curve in a few points at most, which are
found modulo a prime that is large enough to tell them as fractions.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import chain, count, islice
from math import prod
from typing import Iterator, List, Tuple

import numpy as np
from cypari2 import Gen
from fpylll import GSO, LLL, IntegerMatrix
from fpylll.util import ReductionError
from sage.all import ZZ, is_prime, pari

from ...core.algebra.arrays import Array, array
from ...core.algebra.points import normalised
from ...core.algebra.residues import WORD_MODULUS, Residues
from ...core.running.deadline import NEVER, Deadline
from ..normal.coordinates import monomials_at
from ..normal.omega import zeros_of
from ..normal.raw import RawNormal
from ..normal.zeros import Zeros
from .osculating import IntegralCurve, congruences
from .steps import Region, Step

#: A plan chooses among this many good primes.
_CHOICE = 16
#: To prepare a disc takes as long as this many lattices.
_DISC_COST = 5
#: Lovasz's constant. A larger one takes more time than its shorter forms save.
_DELTA = 0.6

#: A basis of linear forms.
Forms = List[List[int]]
Part = Tuple[int, int, Forms]


def largest_bound(n: int) -> int:
    """Return a bound that would take about 10^8 lattices."""
    return 10 ** (4 * (n - 1))


def reduced(columns: Gen) -> Forms:
    """Return a nearly reduced basis of a lattice. Doubles choose the steps, which are exact."""
    forms = [list(map(int, column)) for column in columns]
    basis = IntegerMatrix.from_matrix(forms)
    try:
        LLL.Reduction(GSO.Mat(basis, float_type="double", flags=GSO.ROW_EXPO), delta=_DELTA)()
    except ReductionError:  # the doubles were too short
        return [list(map(int, column)) for column in columns * columns.qflll()]
    return basis.to_matrix(forms)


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
    """The tree of one model for one bound. A part of it is a depth, Q, and the forms there."""

    def __init__(self, model: RawNormal, bound: int, deadline: Deadline = NEVER) -> None:
        self.deadline, self._n, self._bound, self._rows = deadline, model.degree, bound, model.rows
        with deadline.in_force():
            functionals = model.embedding.short_functionals.__copy__()
            functionals.set_immutable()
            self._curve = IntegralCurve(functionals, model.embedding.omega)
        self._equation, self._discriminant = (
            list(model.weierstrass),
            model.discriminant().numerator(),
        )
        good = list(islice(self._good_primes(), _CHOICE))
        chosen, self.lattices = _plan(good, (0.4 * self._n * bound) ** (2 / (self._n - 1)))
        self._levels = [good[i] for i in chosen] + [x for x in good if good.index(x) not in chosen]
        self._planned, self.cost = len(chosen), self.lattices * 2 * self._n**2

    def _good_primes(self) -> Iterator[tuple[int, int]]:
        """Yield each prime above n that does not divide the discriminant, with its number of
        points."""
        jacobian = pari(self._equation).ellinit()
        for p in filter(is_prime, count(self._n + 1)):
            if self._discriminant % p:
                yield p, p + 1 - int(jacobian.ellap(p))

    def _share(self, depth: int) -> float:
        return 1 / prod(points for _, points in self._levels[:depth])

    def steps(self, part: Part | None = None, delegated: float = 0) -> Iterator[Step]:
        depth, divisor, forms = part or (0, 1, np.eye(self._n, dtype=int).tolist())
        return self._visit(depth, divisor, forms, delegated)

    def _visit(self, depth: int, divisor: int, forms: Forms, delegated: float) -> Iterator[Step]:
        """Search the branch on which these forms are divisible by a divisor."""
        share = self._share(depth)
        vanishing = [form for form in forms if sum(map(abs, form)) * self._bound < divisor]
        if len(vanishing) >= 2:
            yield Step(self._zeros(vanishing), share)
        elif 0 < depth < self._planned and self.cost * share <= delegated:
            yield Step(part=(depth, divisor, forms))
        else:
            if depth == len(self._levels):
                self._levels += islice(self._good_primes(), depth, 2 * depth)
            p, points = self._levels[depth]
            with self.deadline.in_force():
                discs = congruences(self._curve, p, points)
            if discs is None:
                yield from self._visit(depth + 1, divisor, forms, delegated)
                return
            basis = pari.matrix(self._n, self._n, list(chain(*forms))).mattranspose()
            inverse = (basis**-1) % (modulus := p ** (self._n - 1))
            for disc in discs:
                child = reduced(basis * (inverse * disc).mathnfmodid(modulus))
                yield from self._visit(depth + 1, divisor * modulus, child, delegated)

    def _zeros(self, forms: Forms) -> list[Array]:
        """Return the points up to the bound at which some independent forms vanish."""
        if len(forms) == self._n:
            return []
        for above in (WORD_MODULUS // 2, 2 * self._bound**2):
            zeros = _reduction(self._curve, self._discriminant, above)
            ring = zeros.residues
            found = list(zeros.on(*ring.of(np.array(forms, object))).rational())
            if not found or ring.modulus > 2 * self._bound**2:
                break
        guesses = (_as_fractions(zero, ring.modulus) for zero in found)
        return [x for x in guesses if x is not None and not any(self._rows.dot(monomials_at(x)))]


@lru_cache(maxsize=16)
def _reduction(curve: IntegralCurve, discriminant: int, above: int) -> Zeros:
    p = ZZ(above)
    while not discriminant % (p := p.next_prime(proof=False)):
        pass
    return zeros_of(curve.functionals, Residues(p))


def _as_fractions(zero: Array, p: int) -> Array | None:
    """Return the point with these ratios of coordinates, if they are all small fractions."""
    try:
        return normalised(array(ZZ(int(x)).rational_reconstruction(ZZ(p)) for x in zero))
    except (ArithmeticError, ValueError):
        return None
