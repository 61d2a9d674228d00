"""The inner product for which a curve of any degree is most symmetric, and lattices measured by it.

The reduction engine balances the tensor of functionals, which has the same covariant as the
quadrics and is smaller. Newton's method then makes the covariant precise, so that equivalent curves
come to the same basis, except where two vectors tie.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations, product

import numpy as np
from sage.all import ZZ

from ...core.algebra.arrays import Array, Matrix, from_matrix, to_matrix
from ...core.algebra.residues import over_integers, plain
from ...core.reduction.balance import as_integers, balance
from ...core.reduction.floats import in_doubles, to_doubles
from ...core.reduction.kempf_ness import directions
from ...core.reduction.lattices import lll
from .coordinates import positions
from .embedding import Embedding

#: In a covolume, no vector counts as more than 2 to this power longer or shorter than the mean.
_RANGE = 20


def tensor_of(curve: Embedding) -> Array:
    """Return the functionals as symmetric matrices."""
    return from_matrix(curve.short_functionals)[:, positions(curve.n)]


def in_doubles_by_rows(rows: Array) -> tuple[Array, Array]:
    """Return doubles and exponents, as :func:`.to_doubles` does, for each row."""
    doubles, exponents = zip(*map(to_doubles, rows))
    return np.array(doubles), np.array(exponents)


def _polished(tensor: Array) -> tuple[Array, Array]:
    """Return the matrix that takes nearly balanced functionals to balanced ones, and those."""
    n, basis = tensor.shape[-1], directions(tensor.shape[-1])
    frame, basis = np.eye(n), basis / np.linalg.norm(basis, axis=(1, 2), keepdims=True)
    for _ in range(30):
        flat = np.linalg.qr(tensor.reshape(2 * n, -1).T)[0].T
        tensor = flat.reshape(-1, n, n)
        half = basis[:, None] @ tensor
        velocities = (half + half.swapaxes(2, 3)).reshape(len(basis), 2 * n, -1)
        inward = velocities @ flat.T
        outward = (velocities - inward @ flat).reshape(len(basis), -1)
        hessian = 2 * outward @ outward.T + 1e-12 * np.eye(len(basis))
        step = -np.linalg.solve(hessian, inward.trace(axis1=1, axis2=2))
        length = np.linalg.norm(step)
        values, q = np.linalg.eigh(np.tensordot(step / max(1, length), basis, 1))
        move = q * np.exp(values) @ q.T
        tensor, frame = move @ tensor @ move, move @ frame
        if length < 1e-6:
            break
    return frame, tensor


class Shape:
    """``basis`` is reduced for the inner product. The integer rows of ``vectors`` have the same
    inner products as that basis, up to a scalar."""

    @in_doubles
    def __init__(self, curve: Embedding) -> None:
        self.n, tensor = curve.n, tensor_of(curve)
        found = balance(tensor, (0, 1, 1))
        # The functionals balance the dual lattice.
        dual, exponents = found.moves[1], found.exponents[1]
        self.basis = (~to_matrix(ZZ, dual)).T.change_ring(ZZ)
        moved = dual @ np.tensordot(found.moves[0], tensor, 1) @ dual.T
        doubles = np.array([to_doubles(x, np.add.outer(exponents, exponents))[0] for x in moved])
        inverse = np.linalg.inv(found.bases[1])
        frame, self._tensor = _polished(inverse @ doubles @ inverse.T)
        self.vectors = over_integers(as_integers(-exponents, (frame @ inverse).T))

    @in_doubles
    def cost(self, vectors: Array) -> float:
        """Estimate the logarithm of the size of the quadrics on a reduced basis, up to a constant,
        for lattices of one level. It counts their covolume, and how far the basis is from
        orthonormal."""
        n, (doubles, exponents) = self.n, in_doubles_by_rows(vectors)
        scale = exponents.mean() + np.linalg.slogdet(doubles)[1] / (n * np.log(2))
        inverse, logs = np.linalg.inv(doubles), exponents - scale
        lengths = np.log((doubles**2).sum(axis=1)) + 2 * np.log(2) * logs
        duals = np.log((inverse**2).sum(axis=0)) - 2 * np.log(2) * logs
        inverse = inverse * 2.0 ** -np.clip(logs, -_RANGE, _RANGE)
        flat = (inverse.T @ self._tensor @ inverse)[(slice(None), *np.triu_indices(n))]
        covolume = np.log(np.abs(np.linalg.qr(flat.T, mode="r").diagonal()) + 1e-300).sum()
        return float(np.logaddexp.reduce(lengths) + np.logaddexp.reduce(duals) + 2 * covolume / n)

    def canonical(self, basis: Matrix) -> Matrix:
        """Return a basis of a sublattice in which each vector is as short as the ones before it
        allow, in the manner of Minkowski. Both bases are in terms of this shape's.

        A vector is shortened by sums of up to three earlier ones, while that is possible.
        """
        rows = plain(basis * self.vectors)
        move = plain(to_matrix(ZZ, lll(rows)))
        for _ in range(10 * self.n):
            move = move[np.argsort((np.square(move @ rows)).sum(axis=1), kind="stable")]
            if (better := _shortening(move @ rows)) is None:
                break
            move[better[0]] = better[1] @ move
        return over_integers(move) * basis


@lru_cache(maxsize=None)
def _patterns(n: int) -> Array:
    """Return the vectors with at most four entries +-1, the last of them 1, and others 0."""
    rows = []
    for count in (2, 3, 4):
        for places in combinations(range(n), count):
            for signs in product((1, -1), repeat=count - 1):
                rows.append([dict(zip(places, (*signs, 1))).get(i, 0) for i in range(n)])
    return np.array(rows)


@in_doubles
def _shortening(rows: Array) -> tuple[int, Array] | None:
    """Return a position in a sorted basis, and a combination that is shorter than its vector.

    The gain is measured against what is added. Against a much longer vector it would be lost, and
    the basis of a lopsided lattice would depend on the one that came before.
    """
    n, (doubles, exponents) = len(rows), in_doubles_by_rows(rows)
    patterns = _patterns(n)
    last = n - 1 - (patterns[:, ::-1] != 0).argmax(axis=1)
    gram = doubles @ doubles.T
    weights = patterns * 2.0 ** np.clip(exponents - exponents[last, None], -60, 60)
    weights[np.arange(len(last)), last] = 0
    added = ((weights @ gram) * weights).sum(axis=1)
    gains = -added - 2 * (weights * gram[last]).sum(axis=1)
    noise = 1e-9 * added + 1e-13 * np.sqrt(added * gram[last, last])
    if not len(useful := np.flatnonzero(gains > noise)):
        return None
    best = useful[np.lexsort((-gains[useful], last[useful]))[0]]
    return int(last[best]), patterns[best].astype(object)
