"""The search in degrees 3, 4 and 5: a tree of lattices, walked depth first and in batches.

The root is Z^n. The children of a lattice are its intersections with the lattices of the discs at
the next prime, so every point of the curve lies in a lattice of each level. A branch ends when
the vectors within the bound are few enough to try, or lie in a hyperplane, which meets the curve
in at most n points.
"""

from __future__ import annotations

from itertools import islice
from math import prod
from typing import Any, Iterator

import numpy as np
from sage.all import QQ, ZZ

from ...core.algebra import points
from ...core.algebra.arrays import Array, mapped, to_matrix
from ...core.reduction.lattices import lll
from ...core.running.deadline import NEVER, Deadline
from ..base import sections
from ..base.raw import RawProjective
from . import lattices, modular, primes
from .discs import Curve, Discs, discs_at
from .steps import Region, Step

#: A reduced basis that is not cut by a hyperplane has entries below 11 times the bound, and they
#: must stay below 2^62.
LARGEST_BOUND = 10**17
#: How many lattices, and how many vectors, are handled at once.
_LATTICES, _VECTORS = 4096, 2**14
#: A lattice with at most this many combinations to try is not worth dividing or cutting.
_FEW = 2**15
#: The clock is read after this many batches of vectors, or this many exact tests.
_BETWEEN_CHECKS = 16
#: Vectors are tried modulo this prime before they are tried exactly.
_FILTER = 2**29 - 3


def _integers(values: Array) -> Array:
    return mapped(ZZ, values.astype(object))


class Tree(Region):
    """The tree of one model for one bound. A part of it is a depth, and some bases there."""

    def __init__(self, model: RawProjective, bound: int, deadline: Deadline = NEVER) -> None:
        self.deadline = deadline
        self._kind, self._n, self._bound = type(model), model.degree, bound
        primitive = points.normalised(model.vector)
        self._coefficients = [int(c) for c in primitive]
        rows, self._degree = self._kind(QQ, primitive).forms()
        self._rows, self._filter = mapped(ZZ, rows), modular.residues(rows, _FILTER)
        self._equations = tuple(tuple(map(int, row)) for row in self._rows)
        good = self._good_primes(primes.CHOICE)
        chosen, self.cost = primes.plan(good, model, bound)
        #: The prime of each level, with its number of points. Few branches outlast the plan.
        self._levels = [good[i] for i in chosen] + [x for x in good if good.index(x) not in chosen]
        self._planned = len(chosen)

    def _good_primes(self, count: int) -> list[tuple[int, int]]:
        return list(
            islice(primes.good_primes(self._kind, self._coefficients, self.deadline), count)
        )

    def _discs(self, depth: int) -> Discs:
        if depth >= len(self._levels):
            self._levels += self._good_primes(2 * depth)[len(self._levels) :]
        curve = Curve(self._equations, self._n, self._degree, self.deadline)
        return discs_at(curve, self._levels[depth][0])

    def _share(self, depth: int) -> float:
        """Return the fraction of the tree that lies below one lattice."""
        return 1 / prod(count for _, count in self._levels[:depth])

    def steps(self, part: Any = None, delegated: float = 0) -> Iterator[Step]:
        if part is None:
            return self._visit(0, np.eye(self._n, dtype=np.int64)[:, :, None], delegated)
        depth, bases = part
        return self._divide(depth, bases, delegated)

    def _divide(self, depth: int, bases: Array, delegated: float) -> Iterator[Step]:
        """Search the children of some lattices."""
        each = self.cost * self._share(depth)
        if each <= delegated and depth < self._planned:
            for group in _batches(bases, int(delegated / each)):
                yield Step(part=(depth, group))
            return
        discs = self._discs(depth)
        count = discs.forms.shape[2]
        for group in _batches(bases, _LATTICES // count + 1):
            parents = group.repeat(count, axis=2)
            coordinates = lattices.shortened(lattices.intersections(group, discs), parents)
            children, fits = lattices.combined(coordinates, parents)
            exact = [
                _integers(coordinates[:, :, k]).dot(_integers(parents[:, :, k]))
                for k in np.flatnonzero(~fits)
            ]
            yield from self._visit(depth + 1, children.compress(fits, axis=2), delegated, *exact)

    def _visit(self, depth: int, bases: Array, delegated: float, *exact: Array) -> Iterator[Step]:
        """Search some lattices: a batch, and others whose bases are in Sage's integers."""
        limits, is_proved = lattices.coefficient_bounds(bases, self._bound)
        sizes = np.where(is_proved, 2 * limits + 1, np.inf).prod(axis=0)
        is_flat = is_proved & (limits == 0).any(axis=0)
        is_small = (sizes <= _FEW) & (is_flat | (depth >= self._planned))
        is_open, share = is_proved & ~is_flat & ~is_small, self._share(depth)
        found = self._try(bases[:, :, is_small], limits[:, is_small], sizes[is_small])
        yield Step(found, share * np.count_nonzero(is_small))
        for k in np.flatnonzero(is_flat & ~is_small):
            yield Step(self._cut(_integers(bases[:, :, k]), list(limits[:, k])), share)
        remaining = [bases[:, :, is_open]]
        for basis in (*exact, *(_integers(bases[:, :, k]) for k in np.flatnonzero(~is_proved))):
            self.deadline.check()
            basis, exact_limits = self._exactly(basis)
            if all(exact_limits):
                remaining.append(mapped(int, basis).astype(np.int64)[:, :, None])
            else:
                yield Step(self._cut(basis, exact_limits), share)
        if (parents := np.concatenate(remaining, axis=2)).size:
            yield from self._divide(depth, parents, delegated)

    def _exactly(self, basis: Array) -> tuple[Array, list[Any]]:
        """Return a reduced basis and the bounds on its coefficients, without floating point."""
        basis = lll(basis).dot(basis)
        duals = (~to_matrix(ZZ, basis)).columns()
        return basis, [(self._bound * dual.norm(1)).floor() for dual in duals]

    def _cut(self, basis: Array, limits: list[Any]) -> list[Array]:
        """Return the points in the span of the vectors whose coefficients need not be zero."""
        kept = sorted((i for i, limit in enumerate(limits) if limit), key=limits.__getitem__)
        return list(sections.rational_zeros(self._rows, self._degree, basis[kept])) if kept else []

    def _try(self, bases: Array, limits: Array, sizes: Array) -> list[Array]:
        """Return the points among the combinations within the limits."""
        found = []
        groups = np.flatnonzero(np.diff(sizes.cumsum() // (2 * _VECTORS))) + 1
        batches = zip(np.split(bases, groups, 2), np.split(limits, groups, 1))
        for number, (group, within) in enumerate(batches, 1):
            if number % _BETWEEN_CHECKS == 0:
                self.deadline.check()
            if group.size:
                vectors = lattices.vectors_within(group, within.astype(np.int64), self._bound)
                vectors = modular.common_zeros(self._filter, self._degree, vectors, _FILTER)
                for tried, vector in enumerate(vectors.T[np.gcd.reduce(vectors, axis=0) == 1], 1):
                    if tried % _BETWEEN_CHECKS == 0:
                        self.deadline.check()
                    found += self._cut(_integers(vector[None]), [1])
        return found


def _batches(bases: Array, size: int) -> Iterator[Array]:
    return (bases[:, :, start : start + size] for start in range(0, bases.shape[2], size))
