"""Linear algebra modulo an integer, on NumPy arrays of plain integers.

It does for large matrices what :mod:`.linear` does for small ones, many times faster. Vectors are
rows, and every result consists of least non-negative residues.
"""

from __future__ import annotations

from math import gcd
from random import Random
from typing import Iterable

import numpy as np
from sage.all import ZZ, matrix

from .arrays import Array, Matrix
from .linear import ModulusSplit

#: Below this modulus, a sum of 2,048 products of residues fits in a machine word.
WORD_MODULUS = 2**26
#: Up to this many entries, elimination is quicker on lists than on arrays. Modulo 2 or 3, where
#: many row operations are not needed, it is so up to the second number.
_FEW_ENTRIES = 200, 800


def plain(source: Matrix) -> Array:
    """Return a Sage matrix over Z as an array of Python's integers."""
    return np.array(list(map(int, source.list())), object).reshape(source.dimensions())


def over_integers(rows: Array) -> Matrix:
    """Undo :func:`plain`."""
    return matrix(ZZ, *rows.shape, rows.ravel().tolist())


class Residues:
    """The integers modulo ``base`` to a power.

    The base is taken for a prime. If it is none, :class:`.ModulusSplit` may report a factor.
    """

    def __init__(self, base: int, power: int = 1, is_prime: bool = True) -> None:
        self.base, self.modulus, self.is_prime = int(base), int(base) ** power, is_prime
        self._type = np.int64 if self.modulus < WORD_MODULUS else object

    def of(self, integers: Array | Matrix) -> Array:
        """Return the residues of integers of any size."""
        values = integers if isinstance(integers, np.ndarray) else plain(integers)
        if self._type is object:
            return values.astype(object) % self.modulus
        return (values % self.modulus).astype(np.int64)

    def centred(self, values: Array) -> Array:
        """Return the representatives that are nearest to 0, as Python's integers."""
        half = (self.modulus - 1) // 2
        return (values.astype(object) + half) % self.modulus - half

    def identity(self, n: int) -> Array:
        """Return the identity matrix."""
        return np.eye(n, dtype=np.int64).astype(self._type)

    def random(self, random: Random, count: int) -> Array:
        """Return a random vector. Its entries need not be longer than a word."""
        bound = min(self.modulus, 2**62)
        return np.array([random.randrange(bound) for _ in range(count)], self._type)

    def dot(self, left: Array, right: Array) -> Array:
        """Multiply matrices, or stacks of them."""
        return left @ right % self.modulus

    def reciprocal(self, x: int) -> int:
        """Invert a residue that the base does not divide."""
        if (factor := gcd(int(x), self.base)) != 1:
            raise ModulusSplit(ZZ(factor))
        if self._type is object:  # GMP is quicker
            return int(ZZ(int(x)).inverse_mod(self.modulus))
        return pow(int(x), -1, self.modulus)

    def echelon(self, rows: Array) -> tuple[Array, list[int]]:
        """Return the reduced echelon basis of the row space, and its pivot columns.

        Modulo a higher power, every pivot is a unit and the rows without one are dropped.
        """
        if self.modulus == self.base and rows.size <= _FEW_ENTRIES[self.modulus <= 3]:
            return self._echelon_in_lists(rows)
        if self._type is not object and self.modulus == self.base:
            return self._echelon_in_words(rows)
        rows, m = rows[(rows != 0).any(axis=1)], self.modulus
        pivots: list[int] = []
        for j in range(rows.shape[1]):
            if (rank := len(pivots)) == len(rows):
                break
            column = rows[rank:, j]
            candidates = (column if m == self.base else column % self.base).nonzero()[0]
            if not len(candidates):
                continue
            i = rank + candidates[0]
            pivot = rows[i] * self.reciprocal(rows[i, j]) % m
            rows[i] = rows[rank]
            affected = rows[:, j].nonzero()[0]
            start = j if m == self.base else 0
            block = rows[affected, start:] - rows[affected, j, None] * pivot[start:]
            rows[affected, start:] = block % m
            rows[rank] = pivot
            pivots.append(j)
        return rows[: len(pivots)], pivots

    def _echelon_in_lists(self, rows: Array) -> tuple[Array, list[int]]:
        """Take the rows in turn, and keep those that are new in reduced echelon form."""
        m, width = self.modulus, rows.shape[1]
        found: dict[int, list[int]] = {}
        for row in (rows % m).tolist():
            for j, other in found.items():
                if c := row[j]:
                    row = [(x - c * y) % m for x, y in zip(row, other)]
            if leading := next(filter(None, row), 0):
                j, unit = row.index(leading), self.reciprocal(leading)
                new = row if unit == 1 else [x * unit % m for x in row]
                for k, other in found.items():
                    if c := other[j]:
                        found[k] = [(x - c * y) % m for x, y in zip(other, new)]
                found[j] = new
                if len(found) == width:
                    break
        pivots = sorted(found)
        return np.array([found[j] for j in pivots], self._type).reshape(len(pivots), width), pivots

    def _echelon_in_words(self, rows: Array) -> tuple[Array, list[int]]:
        """Take the rows in turn. Entries are reduced only when they are needed, as each gains one
        product at most for each pivot."""
        rows, m, width = rows[rows.any(axis=1)], self.modulus, rows.shape[1]
        found = {}
        for i, row in enumerate(rows):
            row %= m
            if len(support := row.nonzero()[0]):
                j = int(support[0])
                pivot = row * self.reciprocal(row[j]) % m
                rows -= (rows[:, j, None] % m) * pivot
                rows[i], found[j] = pivot, i
                if len(found) == width:
                    break
        pivots = sorted(found)
        return rows[[found[j] for j in pivots]] % m, pivots

    def rank(self, rows: Array) -> int:
        """Return the dimension of the row space."""
        return len(self.echelon(rows)[1])

    def annihilator(self, rows: Array) -> Array:
        """Return a basis of the vectors whose dot product with every row is zero."""
        basis, pivots = self.echelon(rows)
        free = sorted(set(range(rows.shape[1])).difference(pivots))
        result = self.identity(rows.shape[1])[free]
        result[:, pivots] = -basis[:, free].T % self.modulus
        return result

    def relations(self, rows: Array) -> Array:
        """Return a basis of the linear relations between the rows."""
        return self.annihilator(rows.T)

    def inverse(self, square: Array) -> Array | None:
        """Return the inverse of a matrix, or ``None`` if it has none."""
        n = len(square)
        rows, pivots = self.echelon(np.hstack([square, self.identity(n)]))
        return rows[:, n:] if pivots == list(range(n)) else None

    def span(self, parts: Iterable[Array], n: int) -> Array:
        """Return the echelon basis of a sum of subspaces of an n-dimensional space."""
        return self.echelon(np.vstack([self.identity(n)[:0], *parts]))[0]

    def lattice(self, subspace: Array) -> Matrix:
        """Return a triangular basis of the integer vectors that reduce into a subspace."""
        rows, pivots = self.echelon(subspace)
        basis = np.diag(np.array([self.modulus] * subspace.shape[1], object))
        basis[pivots] = self.centred(rows)
        return over_integers(basis)


def divided(rows: Matrix, divisor: int) -> Matrix:
    """Divide an integer matrix by a common factor of its entries."""
    divisor = ZZ(divisor)
    if divisor == 1:
        return rows
    return matrix(ZZ, *rows.dimensions(), [x // divisor for x in rows.list()])
