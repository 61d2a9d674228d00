"""Lattice reduction: by PARI's LLL for integers, and in batches for doubles."""

from __future__ import annotations

from typing import Dict

import numpy as np
from cypari2 import Gen
from fpylll import BKZ, GSO, LLL, IntegerMatrix
from sage.all import ZZ

from ..algebra.arrays import Array, array, identity, mapped, to_pari

#: For each matrix factor, a triangular basis of a sublattice of Z^n, as rows of Python's integers.
#: Leading axes make it a batch of such.
Sublattices = Dict[int, Array]

#: For BKZ: the size of a block, the bits kept of the shortest vector, and how many more the longest
#: may have.
_BLOCK, _LEADING_BITS, _MOST_SKEW_BITS = 20, 30, 12
#: It makes at most this many passes through the basis.
_TOURS = 8


def from_columns(columns: Gen) -> Array:
    """Return the columns of a square PARI matrix of integers, as rows."""
    return array(map(ZZ, columns.Vec().concat()), len(columns), len(columns))


def lll(basis: Array) -> Array:
    """Return a unimodular U such that U * basis is reduced, for independent integer rows."""
    return from_columns(to_pari(basis.T).qflll())


def block_reduced(basis: Array) -> Array:
    """Return a unimodular U that improves an LLL-reduced basis, by Schnorr and Euchner's BKZ.

    In dimension 90, LLL can leave vectors several times too long. BKZ works in doubles, so a basis
    whose lengths differ greatly is left as it is.
    """
    bits = [max(abs(x) for x in row).nbits() for row in basis]
    if max(bits) - min(bits) > _MOST_SKEW_BITS:
        return identity(ZZ, len(basis))
    shift = max(min(bits) - _LEADING_BITS, 0)
    leading = mapped(lambda x: int(x >> shift), basis).tolist()
    # Sage's own method loads a file of strategies, which passagemath lacks.
    rows, move = IntegerMatrix.from_matrix(leading), IntegerMatrix.identity(len(basis))
    options = BKZ.Param(min(_BLOCK, len(basis)), max_loops=_TOURS, flags=BKZ.MAX_LOOPS)
    orthogonal = GSO.Mat(rows, U=move)
    orthogonal.update_gso()
    BKZ.Reduction(orthogonal, LLL.Reduction(orthogonal), options)()
    return array((ZZ(x) for row in move for x in row), len(basis), len(basis))


def closest_combination(basis: Array, target: Array) -> Array:
    """Return integers x with x * basis close to the target, for independent integer rows."""
    weight = sum(abs(x) for x in (*basis.flat, *target)) << len(basis)
    embedded = np.block(
        [
            [basis, np.zeros((len(basis), 1), dtype=object)],
            [target, np.array([weight], dtype=object)],
        ]
    )
    *combination, sign = next(row for row in lll(embedded) if row[-1])
    return array(-sign * x for x in combination)


def pairwise_reduced(batch: Array) -> Array:
    """Return a batch of bases of doubles, with the rows shortened by multiples of each other."""
    bases = batch.transpose(1, 2, 0).copy()  # NumPy is quick when the longest axis comes last
    for _ in range(1000):
        changed = False
        for i, row in enumerate(bases):
            products = np.einsum("jkb,kb->jb", bases, row)
            multiples = np.rint(products / products[i] * (1 - 1e-9))  # so that ties do not cycle
            multiples[i] = 0
            if multiples.any():
                changed = True
                bases -= multiples[:, None] * row
        if not changed:
            break
    return bases.transpose(2, 0, 1).copy()


def intersection(first: Array, second: Array) -> Array:
    """Return the intersections of lower triangular lattices whose indices are coprime. Their bases
    are lower triangular too."""
    diagonals = [basis.diagonal(axis1=-2, axis2=-1) for basis in (first, second)]
    m, n = (np.lcm.reduce(diagonal.prod(axis=-1, keepdims=True).ravel()) for diagonal in diagonals)
    # Row i is a unit times row i of each, modulo that one's index.
    weights = n * pow(n, -1, m) * diagonals[1], m * pow(m, -1, n) * diagonals[0]
    result = (first * weights[0][..., None] + second * weights[1][..., None]) % (m * n)
    size = result.shape[-1]
    result[..., range(size), range(size)] = diagonals[0] * diagonals[1]
    return result


def in_hermite_form(bases: Array) -> Array:
    """Reduce the entries of lower triangular bases modulo the diagonal above them, in place."""
    for j in reversed(range(bases.shape[-1] - 1)):
        multiples = bases[..., j + 1 :, j] // bases[..., j, j, None]
        bases[..., j + 1 :, : j + 1] -= multiples[..., None] * bases[..., j, None, : j + 1]
    return bases
