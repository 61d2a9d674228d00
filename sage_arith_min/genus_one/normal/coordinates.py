"""How quadrics, functionals on them and bivectors change with the coordinates.

A quadric is a row of coefficients, with its monomials in lexicographic order, and a functional is
the row of its values on those monomials. As everywhere, the old coordinates are x B.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ...core.algebra.arrays import Array


@lru_cache(maxsize=None)
def positions(n: int) -> Array:
    """Return the position of the monomial x_i x_j, at (i, j)."""
    table = np.zeros((n, n), int)
    table[np.triu_indices(n)] = range(n * (n + 1) // 2)
    return np.maximum(table, table.T)


def symmetric_square(basis: Array) -> Array:
    """Return the S for which the quadric q becomes q S. The basis may be that of a subspace."""
    (i, j), (a, b) = np.triu_indices(len(basis)), np.triu_indices(basis.shape[1])
    first, second = basis.T[a], basis.T[b]
    square = first[:, i] * second[:, j]
    mixed = (i != j).nonzero()[0]
    square[:, mixed] += first[:, j[mixed]] * second[:, i[mixed]]
    return square


def exterior_square(square: Array) -> Array:
    """Return the matrix of 2 x 2 minors."""
    i, j = np.triu_indices(len(square), 1)
    return square[i][:, i] * square[j][:, j] - square[i][:, j] * square[j][:, i]


def second_derivatives(quadrics: Array, n: int) -> Array:
    """Return the symmetric matrix of each quadric."""
    return quadrics[:, positions(n)] * (1 + np.eye(n, dtype=int))


def monomials_at(points: Array) -> Array:
    """Return the values of the monomials at a point, or at each of a stack."""
    i, j = np.triu_indices(points.shape[-1])
    return points[..., i] * points[..., j]


def alternating(upper: Array, n: int) -> Array:
    """Return the alternating matrix with these entries above the diagonal, along the first axis."""
    full = np.zeros((n, n, *upper.shape[1:]), upper.dtype)
    i, j = np.triu_indices(n, 1)
    full[i, j], full[j, i] = upper, -upper
    return full
