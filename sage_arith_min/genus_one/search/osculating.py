"""The residue discs of a curve of degree n >= 6, and the congruences that hold on each.

At a good prime p > n, the disc about a point P lies in the lattice of the p^k v_k, where v_0, ...,
v_k span the k-th osculating space. No power series is needed. If the linear form xi is not zero at
P, then contracting Omega(P, v) with xi takes each osculating space onto the next, up to the
earlier ones.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product

import numpy as np
from cypari2 import Gen
from sage.all import pari

from ...core.algebra.arrays import Array, Matrix
from ...core.algebra.residues import Residues, plain
from ..normal.coordinates import (
    alternating,
    monomials_at,
    positions,
    second_derivatives,
    symmetric_square,
)
from ..normal.functionals import kernel_at
from ..normal.lifting import Lifter
from ..normal.omega import zeros_of

#: Above this prime, a plane has too many points for :func:`_from_one_point` to try them all.
_LARGEST_PLANE = 300


@dataclass(frozen=True)
class IntegralCurve:
    """The integral functionals of a curve, and its matrix Omega."""

    functionals: Matrix
    omega: Matrix = field(compare=False)


def _flag(omega: Array, point: Array, p: int, modulus: int) -> Array:
    """Return v_0, ..., v_(n-2) at a point of the curve modulo a power of p."""
    onward, flag = omega[(point % p).nonzero()[0][0]] @ point % modulus, [point]
    while len(flag) < len(point) - 1:
        flag.append(onward @ flag[-1] % modulus)
    return np.array(flag)


def _from_one_point(quadrics: Array, flag: Array, ring: Residues) -> Array:
    """Return the points modulo p, given the flag at one of them.

    Projection from its osculating spaces leads down to a plane, all of whose points are tried. On
    the way back each coordinate y is given by a quadric y l + q, as in :mod:`..normal.osculation`.
    """
    p, n = ring.modulus, flag.shape[1]
    basis = np.vstack([flag, np.delete(ring.identity(n), ring.echelon(flag)[1], axis=0)])
    rows = ring.echelon(ring.dot(quadrics, symmetric_square(basis) % p))[0]
    plane = [(1, *x) for x in product(range(p), repeat=2)] + [(0, 1, x) for x in range(p)]
    points = np.array([*plane, (0, 0, 1)])
    reciprocals = np.array([0, *map(ring.reciprocal, range(1, p))])
    for k in reversed(range(n - 3)):
        start, middle = positions(n)[k, k], positions(n)[k + 1, k + 1]
        own = rows[~rows[:, :start].any(axis=1)]
        slopes = ring.dot(points, own[:, start + 1 : middle].T)
        values = ring.dot(monomials_at(points), own[:, middle:].T)
        chosen = np.arange(len(points)), (slopes != 0).argmax(axis=1)
        y = (-values[chosen] * reciprocals[slopes[chosen]] % p)[:, None]
        is_zero = slopes.any(axis=1) & ~((y * slopes + values) % p).any(axis=1)
        points = np.hstack([y, points])[is_zero]
    return np.vstack([flag[:1], ring.dot(points, basis)])


def _points(
    curve: IntegralCurve, quadrics: Array, omega: Array, ring: Residues, count: int
) -> Array:
    """Return all the points modulo p. The quick way is believed if it gives as many as the Jacobian
    has."""
    p, zeros = ring.modulus, zeros_of(curve.functionals, ring)
    if p <= _LARGEST_PLANE:
        flag, rows = _flag(ring.of(omega), next(zeros.rational()), p, p), ring.of(quadrics)
        if ring.rank(flag) == len(flag):
            found = _from_one_point(rows, flag, ring)
            different = {tuple(x * ring.reciprocal(x[x.nonzero()][0]) % p) for x in found}
            are_zeros = not ring.dot(monomials_at(found), rows.T).any()
            if are_zeros and len(different) == len(found) == count:
                return found
    return np.array(list(zeros.rational()))


@lru_cache(maxsize=64)
def congruences(curve: IntegralCurve, p: int, count: int) -> list[Gen] | None:
    """For each of the ``count`` discs at a prime, return columns that generate the linear forms
    which p^(n-1) divides there. Return ``None`` if the prime is bad."""
    n, ring = curve.functionals.nrows() // 2, Residues(p)
    quadrics, modulus = plain(kernel_at(curve.functionals, ring)), p ** (n - 1)
    omega, found = alternating(second_derivatives(plain(curve.omega) % modulus, n), n), []
    lifts = Lifter(quadrics, n, ring).lifted(_points(curve, quadrics, omega, ring, count), n - 1)
    if lifts is None:
        return None
    powers = np.array([p**k for k in range(n - 1)], object)
    for point in lifts[0]:
        columns = _flag(omega, point, p, modulus).T * powers
        lattice = pari.matrix(n, n - 1, columns.ravel().tolist()).mathnfmodid(modulus)
        if lattice.matdet() != p ** (n * (n - 1) // 2):  # the v_k are dependent modulo p
            return None
        found.append(lattice.matsolve(pari.matid(n) * modulus).mattranspose())
    return found
