"""Pfaffians of an alternating matrix of any size, over any commutative ring."""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from random import Random
from typing import Callable, Sequence

import numpy as np
from sage.all import PolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial

from ...core.algebra.arrays import Array, Element, Field, array, filled
from ...core.algebra.fields import random_element
from ...core.algebra.representation import Index, alternating_matrices, forms


def principal_pfaffians(square: Sequence[Sequence[Element]]) -> Callable[[Index], Element]:
    """Return the function from a tuple of rows to their Pfaffian. It remembers its values."""

    @lru_cache(maxsize=None)
    def pfaffian(rows: Index) -> Element:
        first, *rest = rows
        if len(rest) == 1:
            return square[first][rest[0]]
        total = square[0][0]
        for k, j in enumerate(rest):
            if square[first][j]:
                term = square[first][j] * pfaffian((*rest[:k], *rest[k + 1 :]))
                total = total - term if k % 2 else total + term
        return total

    return pfaffian


def submaximal(square: Sequence[Sequence[Element]]) -> list[Element]:
    """Return the submaximal Pfaffians, with the signs of Definition 2.4 of *Pfaffians*."""
    pfaffian, rows = principal_pfaffians(square), tuple(range(len(square)))
    return [(-1) ** (i + 1) * pfaffian(rows[:i] + rows[i + 1 :]) for i in rows]


def samples(tensor: Array, seed: int = 0) -> Array:
    """Return, as rows, the coefficients of the submaximal Pfaffians along a rational curve.

    This is far cheaper than expanding them. The curve is random and of high degree, so the
    rows are all but sure to have no linear relation that the Pfaffians do not.
    """
    ring, n, random = tensor[0, 0, 0].parent(), len(tensor), Random(seed)
    lines = PolynomialRing(ring, "along")
    length = 10 + 4 * seed + 60 // n
    constants = ring.base_ring() if isinstance(tensor[0, 0, 0], Polynomial) else ring
    curve = array((random_element(constants, random) for _ in range(n * length)), n, length)
    square = [[lines(list(entry)) for entry in row] for row in tensor.dot(curve)]
    width = (n - 1) // 2 * (length - 1) + 1
    return array((c for p in submaximal(square) for c in p.padded_list(width)), n, width)


def quadrics(tensor: Array) -> Array:
    """Return the coefficients of all the 4 x 4 Pfaffians of a matrix of linear forms."""
    a, b, c, d = np.array(list(combinations(range(len(tensor)), 4))).T
    left = np.stack([tensor[a, b], -tensor[a, c], tensor[a, d]], axis=-1)
    right = np.stack([tensor[c, d], tensor[b, d], tensor[b, c]], axis=1)
    return forms(len(tensor), 2).collect(left @ right)


def diagonal(field: Field, lam: Element, taus: list[Element]) -> Array:
    """Return the matrix of Section 8.3 of *Pfaffians* on which mu_n acts diagonally, with x1, ...,
    xn for the paper's x0, x1, ....

    Entry (i, j) is a multiple of x_(i+j), and the pattern is invariant under cyclic shifts.
    """
    n = len(taus)

    def scalar(k: int, gap: int) -> Element:
        if gap > n // 2:
            return -scalar(k, n - gap)
        if n == 5:
            return taus[k] if gap == 1 else field.one()
        return [taus[k - 1] * taus[k] * taus[(k + 1) % n], -lam * taus[k], -lam * lam][gap - 1]

    upper = filled(field.zero(), n, n, n)
    for i, j in combinations(range(n), 2):
        upper[i, j, (i + j) % n] = scalar((i + j) % n, j - i)
    return alternating_matrices(n).collect(upper)
