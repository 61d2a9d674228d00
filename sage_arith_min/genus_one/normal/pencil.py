"""A curve of degree n over Q as a cover of the line, by a pencil of hyperplanes.

Choose coordinates z_1, ..., z_(n-2), y, l such that y = l = 0 misses the curve. Its ring is then
free over Q[y, l], on the z_i, on 1 and on one quadric w (Noether normalisation). So on the section
y = tl each z_i / l acts by an n x n matrix of polynomials in t, which the quadrics determine. A
common eigenvector holds the coordinates of a point.

Conversely, if these matrices commute then the quadrics define a curve of degree n. It has trivial
dualising sheaf if the pairing that gives the coefficient of w in z_i z_j is perfect.
"""

from __future__ import annotations

from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np
from sage.all import QQ, ZZ, Rational, matrix, vector

from ...core.algebra.arrays import Array, Element, Matrix, array
from ...core.algebra.residues import over_integers
from ...core.running.deadline import checkpoint
from .coordinates import positions, symmetric_square

#: Quadrics are refused after this many choices of coordinates. The bound on their entries grows.
_CHOICES = 12


class Section(NamedTuple):
    """The n points of a hyperplane section: those at the roots of a squarefree polynomial."""

    polynomial: Element
    coordinates: list[Element]

    def at(self, root: Element) -> Array:
        """Return the point at a root, or at an approximation to one."""
        return array(f(root) for f in self.coordinates)


class Pencil:
    """The multiplication table in the coordinates (z, y, l) = x ``change``."""

    def __init__(self, change: Matrix, table: Matrix) -> None:
        """Row k of the ``table`` writes monomial k in the z_i l, z_i y, l^2, yl, y^2 and w."""
        self.change, self._table, self.n = change, table, change.nrows()
        r = self.n - 2
        self._pairing = matrix(QQ, r, [table[k, -1] for k in positions(self.n)[:r, :r].flat])

    @classmethod
    def of(cls, functionals: Matrix, seed: int = 0) -> Pencil | None:
        """Return a pencil, or ``None`` if some trials find none with a reduced section."""
        n, random = functionals.nrows() // 2, Random(seed)
        r, at = n - 2, positions(n)
        basis = [*at[:r, -1], *at[:r, -2], at[-1, -1], at[-2, -1], at[-2, -2]]
        for trial in range(_CHOICES):
            change, size = np.eye(n, dtype=int).astype(object), 2**trial
            for j, rows in ((n - 1, range(n - 1)), (n - 2, range(r)), (0, range(1, r))):
                change[rows, j] = [random.randint(-size, size) for _ in rows]
            moved = functionals * over_integers(symmetric_square(change)).T
            both = moved.matrix_from_columns(basis).augment(moved).change_ring(QQ)
            solved = both.echelon_form(algorithm="flint")
            if solved.pivots()[len(basis) - 1] != len(basis) - 1:
                continue
            pencil = cls(over_integers(change), solved[:, len(basis) :].T)
            if pencil.is_general():
                return pencil
        return None

    def is_general(self) -> bool:
        """Return whether the pairing is perfect, and z_1 tells apart the points of some section."""
        if not self._pairing.determinant():
            return False
        return any(self._matrices(QQ(t), 1)[0].charpoly().is_squarefree() for t in range(2))

    def _matrices(self, t: Rational, count: int) -> list[Matrix]:
        """Return the matrices of the first few z_i, on the basis z_1, ..., 1, w."""
        checkpoint()
        n, r = self.n, self.n - 2
        entries = {(i, i): 1 for i in range(r)}
        entries.update({(r + i, i): t for i in range(r)})
        entries.update({(2 * r + k, r): t**k for k in range(3)})
        products = self._table * matrix(
            QQ, 2 * n, n, {**entries, (2 * n - 1, n - 1): 1}, sparse=False
        )
        one = matrix.identity(QQ, n)
        partial = [
            products.matrix_from_rows(positions(n)[i, :r].tolist())
            .stack(one[i : i + 1])
            .stack(0 * one[:1])
            for i in range(r)
        ]
        result = []
        for i, own in enumerate(partial[:count]):
            # For a z_i a without w, and a z_j a with it, z_i (z_j a) = z_j (z_i a) gives z_i w.
            a, j = self._partners[i]
            other = partial[j]
            last = (a * own * other - a * other * own) / (a * other)[0, -1]
            result.append(own[: n - 1].stack(last))
        return result

    @cached_property
    def _partners(self) -> list[tuple[Matrix, int]]:
        """For each i, a linear form a that pairs to 0 with z_i, and a z_j with which it does
        not."""
        result = []
        for row in self._pairing:
            j = row.nonzero_positions()[0]
            a = vector(QQ, self.n - 2)
            a[j - 1], a[j] = row[j], -row[j - 1]
            result.append((matrix(QQ, [[*a, 0, 0]]), (a * self._pairing).nonzero_positions()[0]))
        return result

    def is_curve(self) -> bool:
        """Return whether the matrices commute. The commutators have degree at most 4 in t."""
        for t in range(-2, 3):
            first, *others = self._matrices(QQ(t), self.n - 2)
            if any(first * m != m * first for m in others):
                return False
        return True

    def is_flat_at(self, p: int) -> bool:
        """Return whether all this stays true modulo a prime, which proves the reduction a curve of
        the same kind."""
        return bool(self._table.denominator() % p and self._pairing.determinant().numerator() % p)

    @cached_property
    def _first(self) -> list[Matrix]:
        """The coefficients of the matrix of z_1, which is cubic in t."""
        values = [self._matrices(QQ(t), 1)[0] for t in range(4)]
        weights = ~matrix(QQ, 4, 4, lambda t, k: t**k)
        return [sum(c * m for c, m in zip(row, values)) for row in weights]

    def _first_at(self, t: Rational) -> Matrix:
        return sum(t**k * m for k, m in enumerate(self._first))

    def polynomial(self, t: Rational) -> Element:
        """Return the polynomial whose roots are the z_1 / l on a section."""
        return self._first_at(t).charpoly()

    def plane_model(self) -> list[Element]:
        """Return the coefficients of :meth:`polynomial`, as polynomials in t."""
        values = [(QQ(t), self.polynomial(QQ(t))) for t in range(self.n + 1)]
        ring = QQ["t"]
        return [ring.lagrange_polynomial([(t, f[k]) for t, f in values]) for k in range(self.n + 1)]

    def parameter(self, point: Array) -> tuple[Element, Element]:
        """Return the y and the l of a point."""
        *_, y, l = vector(ZZ, list(point)) * self.change  # noqa: E741
        return y, l

    def section(self, t: Rational) -> Section:
        """Return the points at which y = tl, where :meth:`polynomial` is squarefree."""
        square, r = self._first_at(QQ(t)), self.n - 2
        f = square.charpoly()
        powers = [matrix.identity(QQ, self.n)[r]]
        while len(powers) < self.n:
            powers.append(powers[-1] * square)
        in_powers = ~matrix(powers)
        rows = in_powers[:r].stack(t * in_powers[r]).stack(in_powers[r])
        return Section(f, [f.parent()(list(row)) for row in ~self.change.T * rows])
