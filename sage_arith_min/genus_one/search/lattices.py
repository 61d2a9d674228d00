"""Many lattices at once: their sublattices, and their vectors in a cube.

An array of bases has axes for the vectors, their coordinates and the batch. Bases are exact, in
64-bit integers. Doubles choose the steps of reduction, which cannot change a lattice. The one thing
that they decide is in :func:`coefficient_bounds`, which proves its answer or gives none.
"""

from __future__ import annotations

import numpy as np

from ...core.algebra.arrays import Array
from . import modular
from .discs import Discs
from .modular import mod

#: Reduction makes at most this many sweeps, and one step changes an entry by less than ``_STRIDE``.
#: So the entries stay below 2^29 + 4 * 40 * 2^43 < 2^53, and are exact as doubles.
_SWEEPS, _STRIDE = 40, 2.0**43
#: A basis is left alone if no squared length of Gram and Schmidt falls by more than this ratio.
_SIEGEL = 0.6
#: The limits in the proof of :func:`coefficient_bounds`, and the margin that follows from them.
_CONDITION, _RESIDUAL, _MARGIN = 2.0**20, 2.0**-20, 1 + 2.0**-18


def intersections(bases: Array, discs: Discs) -> Array:
    """Return the intersection of each lattice with that of each disc, in the coordinates of the
    former. Its index in Z^n must be prime to p."""
    n, modulus = len(bases), discs.moduli[0]
    values = mod(np.einsum("icb,jcd->ijbd", mod(bases, modulus), discs.forms), modulus)
    rows = modular.triangulate(values.reshape(n, n - 1, -1), discs.p, discs.moduli)
    rows *= np.array([*discs.moduli, 1])[:, None, None]
    return np.where(rows > modulus, mod(rows, modulus), rows)  # this spares the diagonal


def _dot(left: Array, right: Array) -> Array:
    return np.einsum("cb,cb->b", left, right)


def _size_reduce(rows: Array) -> Array:
    """Shorten each vector by those before it, in place, and return the squared lengths of the
    vectors of Gram and Schmidt.

    The first axis runs over the entries of an approximate vector, and then over its exact
    coordinates. The second runs over the vectors.
    """
    n = rows.shape[1]
    orthogonal: list[Array] = []
    lengths: list[Array] = []
    limits: list[Array] = []
    for i in range(n):
        row, shadow = rows[:, i], 0
        for j in reversed(range(i)):
            ratio = _dot(row[:n], orthogonal[j]) / lengths[j]
            multiple = np.rint(ratio)
            multiple[~(np.abs(multiple) < limits[j])] = 0
            row -= multiple * rows[:, j]
            shadow += (ratio - multiple) * orthogonal[j]
        orthogonal.append(row[:n] - shadow)
        lengths.append(_dot(orthogonal[i], orthogonal[i]))
        limits.append(_STRIDE / np.abs(row[n:]).max(axis=0))
    return np.array(lengths)


@np.errstate(all="ignore")
def shortened(coordinates: Array, bases: Array) -> Array:
    """Return the coordinates of nearly reduced bases of the same sublattices.

    The vectors are sorted by length and size-reduced, until no swap would gain much. (Shortening
    them only in pairs stalls in dimension 5.)
    """
    n, exact = len(bases), coordinates[::-1].astype(float).swapaxes(0, 1)
    rows = np.vstack([np.einsum("jib,jcb->cib", exact, bases.astype(float)), exact])
    active = np.arange(rows.shape[2])
    for _ in range(_SWEEPS):
        lengths = _size_reduce(rows)
        order = np.einsum("cib,cib->ib", rows[:n], rows[:n]).argsort(axis=0, kind="stable")
        goes_on = (lengths[1:] < _SIEGEL * lengths[:-1]).any(axis=0)
        goes_on &= (order[1:] < order[:-1]).any(axis=0)
        exact[:, :, active[~goes_on]] = rows[n:].compress(~goes_on, axis=2)
        kept = np.flatnonzero(goes_on)
        rows = rows.reshape(2 * n, -1).take(order[:, kept] * len(active) + kept, axis=1)
        if not len(active := active[kept]):
            break
    exact[:, :, active] = rows[n:]
    return exact.swapaxes(0, 1).astype(np.int64, order="C")


def combined(coordinates: Array, bases: Array) -> tuple[Array, Array]:
    """Return the bases that have these coordinates, and which of them have not overflowed."""
    heights = np.abs(bases).max(axis=1).astype(float)
    reach = np.einsum("ijb,jb->ib", np.abs(coordinates).astype(float), heights)
    return np.einsum("ijb,jcb->icb", coordinates, bases), reach.max(axis=0) < 2.0**62


def _duals(bases: Array) -> Array:
    """Return approximate dual bases, by the process of Gram and Schmidt."""
    duals = bases.copy()
    for i, row in enumerate(duals):
        scaled = row / _dot(row, row)
        duals[i + 1 :] -= np.einsum("jcb,cb->jb", duals[i + 1 :], scaled)[:, None] * row
        duals[:i] -= np.einsum("jcb,cb->jb", duals[:i], bases[i])[:, None] * scaled
        duals[i] = scaled
    return duals


@np.errstate(all="ignore")
def coefficient_bounds(bases: Array, bound: int) -> tuple[Array, Array]:
    """Return bounds on the |u_i| for which x = sum u_i b_i has no entry above ``bound``, and for
    which bases they are proved.

    Let d_i be any vectors, w_i the sum of the absolute values in d_i, and R_ki = b_k . d_i less 1
    if k = i. Then u_i = x . d_i - sum_k u_k R_ki. So if sum_k w_k |R_ki| <= r w_i for all i, with
    r < 1, then |u_i| <= bound * w_i / (1 - r): look at the i with the largest |u_i| / w_i.

    In doubles, b_k . d_i is wrong by at most 2^-50 h_k w_i, where h_k is the largest entry of b_k:
    a term meets at most six roundings, in whatever order the sum is taken. That adds at most
    2^-50 sum_k w_k h_k <= 2^-30 to r. All else is sums and products of positive numbers, with a
    relative error below 2^-48. Hence r < 2^-19, which the margin covers. Nothing that matters
    underflows, since w_i h_i > 1/2; and an infinity or a NaN fails the comparisons.
    """
    n, vectors = len(bases), bases.astype(float)
    duals = _duals(vectors)
    weights = np.abs(duals).sum(axis=1)
    residuals = np.einsum("kcb,icb->kib", vectors, duals)
    residuals[range(n), range(n)] -= 1
    errors = np.einsum("kb,kib->ib", weights, np.abs(residuals))
    condition = np.einsum("kb,kb->b", weights, np.abs(vectors).max(axis=1))
    is_proved = (errors < _RESIDUAL * weights).all(axis=0) & (condition < _CONDITION)
    return np.floor(weights * (bound * _MARGIN)), is_proved


def vectors_within(bases: Array, limits: Array, bound: int) -> Array:
    """Return, as columns, one of each pair +- of the combinations whose coefficients are within
    the limits and whose entries are within the bound.

    Sums wrap round modulo 2^64. That can add vectors to the list, but cannot take one from it.
    """
    owners = np.arange(bases.shape[2])
    vectors, is_zero = np.zeros(bases.shape[1:], np.int64), np.ones(len(owners), bool)
    for basis_vector, limit in zip(bases[::-1], limits[::-1]):  # the widest ranges come last
        highest = limit[owners]
        counts = np.where(is_zero, highest, 2 * highest) + 1
        sources = np.arange(len(owners)).repeat(counts)
        multiples = np.arange(len(sources)) + (highest + 1 - counts.cumsum())[sources]
        owners, is_zero = owners[sources], is_zero[sources] & (multiples == 0)
        vectors = vectors.take(sources, axis=1)
        for coordinate, entries in zip(vectors, basis_vector):
            coordinate += multiples * entries[owners]
    is_inside = (vectors.max(axis=0) <= bound) & (vectors.min(axis=0) >= -bound)
    return vectors.compress(is_inside & ~is_zero, axis=1)
