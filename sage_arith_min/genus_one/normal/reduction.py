"""Small quadrics for a curve of any degree over Q, on a given lattice.

Shears lower the covolume of the lattice of integral quadrics. That is also the covolume of the
functionals, and unlike the size of a basis it needs no lattice reduction. Where the basis has
vectors of very different lengths, large multiples of a short one can gain a factor of thousands.
"""

from __future__ import annotations

from itertools import permutations

import numpy as np
from sage.all import ZZ

from ...core.algebra.arrays import Array, Matrix, from_matrix, to_matrix
from ...core.algebra.residues import over_integers
from ...core.reduction.floats import in_doubles
from ...core.reduction.lattices import block_reduced
from ...core.running.deadline import checkpoint
from .coordinates import positions
from .embedding import Embedding
from .functionals import annihilator
from .shape import in_doubles_by_rows, tensor_of

#: For each unit of effort, the search ends after this many rounds without a gain, or this many in
#: all.
_PATIENCE, _ROUNDS = 10, 100
#: A round goes on among this many of its best shears, while one of them gains.
_FAVOURITES = 24
#: Multiples are powers of 2 up to this one.
_LARGEST_EXPONENT = 10


class _Search:
    """Orthonormal functionals, in the coordinates that some shears have led to."""

    def __init__(self, curve: Embedding) -> None:
        self._n, self.value = curve.n, 0.0
        self._tensor = in_doubles_by_rows(tensor_of(curve))[0]
        self.basis = np.eye(curve.n, dtype=int).astype(object)
        self._seen = [0.0]
        self._orthonormalise()

    def _orthonormalise(self) -> None:
        i, j = np.triu_indices(self._n)
        self._tensor = np.linalg.qr(self._tensor[:, i, j].T)[0].T[:, positions(self._n)]

    def values(self, shears: Array) -> Array:
        """Return twice the logarithm of the covolume after each shear (a, b, k), which adds k times
        coordinate b of a point to coordinate a. A value that was met before counts as infinite."""
        (a, b, k), slices = shears.T, self._tensor.swapaxes(0, 1)
        new, each = slices[a] + k[:, None, None] * slices[b], np.arange(len(a))
        new[each, :, a] += k[:, None] * new[each, :, b]
        others = np.eye(2 * self._n) - slices @ slices.swapaxes(1, 2)
        values = self.value + np.linalg.slogdet(others[a] + new @ new.swapaxes(1, 2))[1]
        values[(np.abs(values[:, None] - self._seen[-50:]) < 1e-6).any(axis=1)] = np.inf
        return np.where(np.isfinite(values), values, np.inf)

    def take(self, shear: Array, value: float) -> None:
        """Go on by a shear."""
        a, b, k = map(int, shear)
        self._tensor[:, a] += k * self._tensor[:, b]
        self._tensor[:, :, a] += k * self._tensor[:, :, b]
        self.basis[b] -= k * self.basis[a]
        self._seen.append(value)
        self.value = value
        self._orthonormalise()


@in_doubles
def sheared(curve: Embedding, vectors: Matrix, effort: int) -> Matrix:
    """Return the basis of least covolume that a search finds. The ``vectors`` have the lengths of
    the present one.

    Each round takes the best shear that leads to a new value, even if that is a rise.
    """
    bits = [float((row * row).log(2, prec=53)) / 2 for row in vectors]
    shears = np.array(
        [
            (a, b, sign << e)
            for a, b in permutations(range(curve.n), 2)
            for e in range(1 + min(max(int(bits[b] - bits[a] + 1.2), 0), _LARGEST_EXPONENT))
            for sign in (1, -1)
        ]
    )
    search, idle = _Search(curve), 0
    best, basis = 0.0, search.basis.copy()
    for _ in range(_ROUNDS * effort):
        checkpoint()
        values = search.values(shears)
        order = values.argsort(kind="stable")[:_FAVOURITES]
        favourites = shears[order]
        values, ceiling = values[order], np.inf
        while values.min() < ceiling:
            search.take(favourites[values.argmin()], values.min())
            values, ceiling = search.values(favourites), search.value - 0.01
        idle = 0 if search.value < best - 0.01 else idle + 1
        if search.value < best - 1e-6:
            best, basis = search.value, search.basis.copy()
        if idle == _PATIENCE * effort:
            break
    return over_integers(basis)


def short_quadrics(curve: Embedding, effort: int) -> Matrix:
    """Return a small basis of the integral quadrics, shortest first and with positive leading
    coefficients."""
    rows = annihilator(curve.short_functionals)
    if effort:
        rows = to_matrix(ZZ, block_reduced(from_matrix(rows))) * rows
    signed = (row * next(filter(None, row)).sign() for row in rows)
    return rows.parent()(sorted(signed, key=lambda row: (row * row, list(-row))))
