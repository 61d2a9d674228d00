"""Arithmetic modulo a prime power on many small arrays at once, in 64-bit integers.

The last axis runs over the batch. Residues are below ``LARGEST_MODULUS``, so a sum of up to 31
products is exact.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ...core.algebra.arrays import Array
from ...core.algebra.representation import monomials

LARGEST_MODULUS = 2**29


def mod(integers: Array, modulus: int) -> Array:
    """Return the least residues. NumPy's ``%`` takes several times as long."""
    return integers - integers // modulus * modulus


def residues(integers: Array, modulus: int) -> Array:
    """Return the residues of integers of any size."""
    return np.array([int(x) % modulus for x in integers.flat], np.int64).reshape(integers.shape)


@lru_cache(maxsize=256)
def _inverses(p: int) -> Array:
    return np.array([0, *(pow(a, -1, p) for a in range(1, p))], np.int64)


def inverse(units: Array, p: int, modulus: int) -> Array:
    """Invert modulo a power of p, by Newton's method."""
    result, precision = _inverses(p)[mod(units, p)], p
    while precision < modulus:
        result, precision = mod(result * (2 - mod(units * result, modulus)), modulus), precision**2
    return result


def values(form: Array, degree: int, points: Array, modulus: int) -> Array:
    """Evaluate a form at points, whose first axis runs over the coordinates."""
    total = np.zeros(points.shape[1:], np.int64)
    for coefficient, (first, *others) in zip(form, monomials(len(points), degree)):
        if coefficient:
            term = points[first]
            for i in others:
                term = mod(term * points[i], modulus)
            total += coefficient * term
    return mod(total, modulus)


def common_zeros(rows: Array, degree: int, points: Array, modulus: int) -> Array:
    """Return those of the points at which all the forms vanish."""
    for form in rows:
        if points.size:
            points = points[:, values(form, degree, mod(points, modulus), modulus) == 0]
    return points


def triangulate(matrices: Array, p: int, moduli: list[int]) -> Array:
    """Return U such that, in U times a matrix, column j vanishes below row j modulo the j-th
    modulus, and has a unit in row j.

    The columns must be independent modulo p, and the moduli falling powers of p. Up to the order
    of its columns, U is lower triangular with ones on the diagonal.
    """
    n, width, count = matrices.shape
    rows = np.zeros((n, width + n, count), np.int64)
    rows[:, :width], rows[range(n), range(width, width + n)] = matrices, 1
    for j, modulus in enumerate(moduli):
        stuck = np.flatnonzero(mod(rows[j, j], p) == 0)
        other = j + np.argmax(mod(rows[j:, j, stuck], p) != 0, axis=0)
        rows[j, :, stuck], rows[other, :, stuck] = rows[other, :, stuck], rows[j, :, stuck]
        multiples = mod(rows[j + 1 :, j] * inverse(rows[j, j], p, modulus), modulus)
        rest = rows[j + 1 :, j + 1 :]
        rest[...] = mod(rest - multiples[:, None] * rows[j, j + 1 :], moduli[0])
    return rows[:, width:]
