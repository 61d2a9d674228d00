"""Small quadrics for a curve of any degree over Q, on a given lattice.

Shears lower the covolume of the lattice of integral quadrics. That is also the covolume of the
functionals, and unlike the size of a basis it needs no lattice reduction. Where the basis has
vectors of very different lengths, large multiples of a short one can gain a factor of thousands.
"""

from __future__ import annotations

from copy import deepcopy
from itertools import permutations

import numpy as np
from sage.all import QQ, ZZ, diagonal_matrix

from ...core.algebra.arrays import Array, Matrix, from_matrix, to_matrix
from ...core.algebra.residues import over_integers
from ...core.reduction.floats import in_doubles
from ...core.reduction.lattices import block_reduced
from ...core.running.deadline import checkpoint
from .coordinates import positions
from .embedding import Embedding
from .functionals import annihilator
from .shape import in_doubles_by_rows

#: For each unit of effort, the search ends after this many rounds without a gain.
_PATIENCE = 10
#: A round goes on among this many of its best shears, while one of them gains.
_FAVOURITES = 24
#: If the lengths of a basis differ by this many bits, there are many local minima. Then this many
#: searches from random starts follow, for each unit of effort.
_LOPSIDED, _RESTARTS = 4, 6
#: Multiples are powers of 2 up to this one.
_LARGEST_EXPONENT = 10


class _Search:
    """Orthonormal functionals, in the coordinates that some shears have led to."""

    def __init__(self, curve: Embedding) -> None:
        self._n, self.value = curve.n, 0.0
        # Even the rounding errors must depend on the curve alone.
        rows = curve.functionals.hermite_form().LLL()
        self._tensor = in_doubles_by_rows(from_matrix(rows)[:, positions(curve.n)])[0]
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

    def has_time(self, patience: int) -> bool:
        """Return whether more shears are allowed. A long, gentle slope is not worth following."""
        return len(self._seen) < (10 + 3 * patience) * self._n

    def take(self, shear: Array, value: float) -> None:
        """Go on by a shear."""
        a, b, k = map(int, shear)
        self._tensor[:, a] += k * self._tensor[:, b]
        self._tensor[:, :, a] += k * self._tensor[:, :, b]
        self.basis[b] -= k * self.basis[a]
        self._seen.append(value)
        self.value = value
        self._orthonormalise()


def _bits(vectors: Matrix) -> list[float]:
    return [float((row * row).log(2, prec=53)) / 2 for row in vectors]


def is_lopsided(vectors: Matrix) -> bool:
    """Return whether the lengths of a basis differ so much that there are many local minima."""
    return max(bits := _bits(vectors)) - min(bits) > _LOPSIDED


@in_doubles
def sheared(curve: Embedding, vectors: Matrix, effort: int) -> Matrix:
    """Return the basis of least covolume that a search finds. The ``vectors`` have the lengths of
    the present one.
    """
    bits = _bits(vectors)
    shears = np.array(
        [
            (a, b, sign << e)
            for a, b in permutations(range(curve.n), 2)
            for e in range(1 + min(max(int(bits[b] - bits[a] + 1.2), 0), _LARGEST_EXPONENT))
            for sign in (1, -1)
        ]
    )
    start, random = _Search(curve), np.random.RandomState(0)
    best = _descended(deepcopy(start), shears, _PATIENCE * effort)
    for _ in range(_RESTARTS * effort * is_lopsided(vectors)):
        search = deepcopy(start)
        for _ in range(2 * curve.n):
            values = search.values(some := shears[random.choice(len(shears), _FAVOURITES)])
            if values.min() < search.value:
                search.take(some[values.argmin()], values.min())
        best = min(best, _descended(search, shears, 1), key=lambda found: found[0])
    return over_integers(best[1])


def _descended(search: _Search, shears: Array, patience: int) -> tuple[float, Array]:
    """Return the least value that is met, and its basis.

    Each round takes the best shear that leads to a new value, even if that is a rise.
    """
    best, basis, idle = search.value, search.basis.copy(), 0
    while idle < patience and search.has_time(patience):
        checkpoint()
        values = search.values(shears)
        order = values.argsort(kind="stable")[:_FAVOURITES]
        favourites, values, ceiling = shears[order], values[order], np.inf
        if values.min() == np.inf:
            break
        while values.min() < ceiling and search.has_time(patience):
            search.take(favourites[values.argmin()], values.min())
            values, ceiling = search.values(favourites), search.value - 0.01
        idle = 0 if search.value < best - 0.01 else idle + 1
        if search.value < best - 1e-6:
            best, basis = search.value, search.basis.copy()
    return best, basis


def standard_signs(curve: Embedding) -> Matrix:
    """Return the changes of sign that make the earliest possible entries positive, in the echelon
    form of the functionals. Curves that differ by such changes come to the same one."""
    echelon = curve.functionals.change_ring(QQ).echelon_form()
    masks = [1 << int(i) ^ 1 << int(j) for i, j in zip(*np.triu_indices(curve.n))]
    # Linear equations over F_2, in which bit n is the right-hand side.
    equations: dict[int, int] = {}
    for pivot, row in zip(echelon.pivots(), echelon):
        for k in row.nonzero_positions():
            equation = masks[pivot] ^ masks[k] ^ int(row[k] < 0) << curve.n
            for bit, other in equations.items():
                equation ^= other * (equation >> bit & 1)
            if (bit := (equation & -equation).bit_length() - 1) in range(curve.n):
                equations = {b: e ^ equation * (e >> bit & 1) for b, e in equations.items()}
                equations[bit] = equation
    return diagonal_matrix(
        ZZ, [(-1) ** (equations.get(i, 0) >> curve.n) for i in range(curve.n)], sparse=False
    )


def short_quadrics(curve: Embedding, effort: int) -> Matrix:
    """Return a small basis of the integral quadrics, shortest first and with positive leading
    coefficients."""
    rows = annihilator(curve.short_functionals)
    if effort:
        rows = to_matrix(ZZ, block_reduced(from_matrix(rows))) * rows
    signed = (row * next(filter(None, row)).sign() for row in rows)
    return rows.parent()(sorted(signed, key=lambda row: (row * row, list(-row))))
