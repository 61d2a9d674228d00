"""Choosing among the minimal models of a curve of any degree, by a guided walk.

There are far too many to list. All have the same covariant inner product, and the quadrics tend to
be small on a lattice that has a nearly orthonormal basis for it. So the walk always goes on from
the roundest lattice that it has seen, to its neighbours at each prime. That a neighbour is minimal
is checked only when its turn comes.
"""

from __future__ import annotations

from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from math import prod
from typing import Sequence, Tuple

import numpy as np
from cypari2 import Gen
from sage.all import ZZ, pari

from ...core.algebra.arrays import Element, Matrix, to_matrix
from ...core.algebra.residues import Residues
from ...core.reduction.lattices import from_columns
from ...core.running.deadline import checkpoint
from .embedding import Embedding, Moved
from .fibre import Fibre
from .functionals import cleared
from .shape import Shape

#: For each unit of effort, the walk ends after this many lattices without a gain.
_PATIENCE = 10


class _Prime:
    """The lattices of p-power index that have been met, by their Hermite forms."""

    def __init__(self, curve: Embedding, p: Element, is_nodal: bool) -> None:
        self.curve, self.residues, self.is_nodal = curve, Residues(p), is_nodal
        self._known: dict[Matrix, _Local] = {}

    def local(self, basis: Matrix) -> _Local:
        """Return the lattice with this basis, up to a scalar."""
        hermite = cleared(basis).hermite_form()
        hermite.set_immutable()
        return self._known.setdefault(hermite, _Local(self, hermite))


class _Local:
    """One lattice at one prime."""

    def __init__(self, prime: _Prime, basis: Matrix) -> None:
        self._prime, self._basis = prime, basis
        self._curve, self.columns = Moved(prime.curve, basis), pari(basis.T)
        self.exponent = (self.columns**-1).denominator()

    @cached_property
    def is_minimal(self) -> bool:
        """Whether it has the level of the start."""
        return bool(self._curve.factor.valuation(self._prime.residues.base) == 0)

    @cached_property
    def neighbours(self) -> list[_Local]:
        """Some lattices next to it."""
        prime = self._prime
        subspaces = Fibre(self._curve, prime.residues).neighbours(prime.is_nodal)
        return [prime.local(prime.residues.lattice(w) * self._basis) for w in subspaces]


#: A lattice at each prime.
_Choice = Tuple[_Local, ...]


def _intersection(choice: _Choice) -> Gen:
    modulus = prod(local.exponent for local in choice)
    generators = pari([local.columns * (modulus / local.exponent) for local in choice]).concat()
    return generators.mathnfmodid(modulus)


def roundest(
    curve: Embedding, shape: Shape, primes: Sequence[tuple[Element, bool]], effort: int
) -> list[Matrix]:
    """Return reduced bases of the minimal lattices that the walk has visited, the roundest first.

    The curve must be minimal at the primes, each of which comes with whether the reduction is
    nodal. It must be on the basis of the shape.
    """
    identity, metric, ticket = shape.vectors.parent().one(), pari(shape.vectors.T), count()
    start = tuple(_Prime(curve, *prime).local(identity) for prime in primes)
    pending: list[tuple[float, int, _Choice, Gen]] = []
    seen = set()

    def meet(choice: _Choice) -> None:
        if choice not in seen:
            seen.add(choice)
            columns = _intersection(choice) if choice else pari(identity)
            columns *= (metric * columns).qflll()
            heappush(
                pending, (shape.cost(from_columns(metric * columns)), next(ticket), choice, columns)
            )

    meet(start)
    visited: list[tuple[float, int, Gen]] = []
    best, idle = np.inf, 0.0
    while pending and idle < _PATIENCE * effort:
        checkpoint()
        cost, number, choice, columns = heappop(pending)
        if all(local.is_minimal for local in choice):
            # An automorphism of the curve gives other lattices of the same cost.
            is_new = all(abs(cost - other) > 1e-6 for other, *_ in visited)
            visited += [(cost, number, columns)] * is_new
            best, idle = (
                min(best, cost),
                0 if cost < best - 0.05 else idle + (1 if is_new else 0.25),
            )
            for i, local in enumerate(choice):
                for other in local.neighbours:
                    meet((*choice[:i], other, *choice[i + 1 :]))
    return [to_matrix(ZZ, from_columns(columns)) for *_, columns in sorted(visited)]
