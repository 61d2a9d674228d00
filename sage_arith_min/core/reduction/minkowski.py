"""Minkowski reduction of a Gram matrix of doubles, in dimension up to 5.

Unlike an LLL-reduced basis, a Minkowski-reduced one is unique up to order and signs unless two
lengths happen to be equal. A basis is reduced when no *exchange* shortens it: one vector is
replaced by its sum with others, with coefficients 0 or +-1, or in dimension 5 with +-1, +-1, +-1,
+-2.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ..algebra.arrays import Array

#: The exchanges suffice up to this dimension. Beyond it they do not, and number 3^n.
LARGEST = 5
#: Squared lengths that differ by less than this, relative to what is added, count as equal.
TOLERANCE = 1e-7


class _Exchanges(NamedTuple):
    """For each exchange: the vector replaced, and the coefficients of the new one. Then two linear
    forms in the Gram matrix: the change in its squared length, and the scale of what is added."""

    positions: Array
    vectors: Array
    changes: Array
    scales: Array


@lru_cache(maxsize=None)
def _exchanges(n: int) -> _Exchanges:
    if n > LARGEST:
        raise ValueError(f"Minkowski reduction needs dimension at most {LARGEST}, got {n}")
    additions = [c for c in product((-1, 0, 1), repeat=n - 1) if any(c)]
    additions += [
        c for c in product((-2, -1, 1, 2), repeat=n - 1) if n == 5 and abs(np.prod(c)) == 2
    ]
    positions = np.repeat(range(n), len(additions))
    vectors = np.array([(*c[:i], 1, *c[i:]) for i in range(n) for c in additions])
    changes = (vectors[:, :, None] * vectors[:, None, :]).astype(float)
    changes[range(len(vectors)), positions, positions] = 0  # so that nothing large cancels
    scales = changes * np.eye(n)
    return _Exchanges(positions, vectors, changes.reshape(-1, n * n), scales.reshape(-1, n * n))


def _gains(gram: Array, basis: Array) -> Array:
    """Return the relative change that each exchange makes to a basis."""
    exchanges, current = _exchanges(len(gram)), (basis @ gram @ basis.T).ravel()
    return (exchanges.changes @ current + 1e-300) / (exchanges.scales @ current + 1e-300)


def _exchanged(basis: Array, k: int) -> Array:
    exchanges, result = _exchanges(len(basis)), basis.copy()
    result[exchanges.positions[k]] = exchanges.vectors[k] @ basis
    return result


def reduced_basis(gram: Array, basis: Array | None = None) -> Array:
    """Return a reduced basis, as rows of integers, starting from one that is nearly so."""
    basis = np.eye(len(gram), dtype=int) if basis is None else basis
    for _ in range(100):
        gains = _gains(gram, basis)
        if gains.min() >= -TOLERANCE:
            break
        basis = _exchanged(basis, gains.argmin())
    return basis


def reduced_bases(gram: Array, limit: int) -> list[Array]:
    """Return all the reduced bases up to order and signs, or stop on passing a limit."""

    def name(basis: Array) -> frozenset[tuple[int, ...]]:
        return frozenset(map(tuple, np.vstack([basis, -basis]).tolist()))

    bases = [np.eye(len(gram), dtype=int)]
    if _gains(gram, bases[0]).min() >= TOLERANCE:  # as is usual after LLL
        return bases
    bases = [reduced_basis(gram)]
    seen = {name(bases[0])}
    for basis in bases:  # it grows as it is read
        for k in np.flatnonzero(_gains(gram, basis) < TOLERANCE):
            other = reduced_basis(gram, _exchanged(basis, k))
            if name(other) not in seen:
                seen.add(name(other))
                bases.append(other)
            if len(bases) > limit:
                return bases
    return bases


def _all_changes(bases: Array, margin: float) -> Array:
    """Return the change that each exchange makes to each basis, plus a relative margin."""
    exchanges, grams = _exchanges(bases.shape[1]), bases @ bases.swapaxes(1, 2)
    return grams.reshape(len(bases), -1) @ (exchanges.changes + margin * exchanges.scales).T


def reduce_all(bases: Array) -> None:
    """Reduce many real bases that are nearly reduced, in place; the first axis runs over them."""
    exchanges, active = _exchanges(bases.shape[1]), np.arange(len(bases))
    for _ in range(100):
        changes = _all_changes(bases[active], TOLERANCE)
        best = changes.argmin(axis=1)
        shortened = changes[np.arange(len(best)), best] < 0
        active, best = active[shortened], best[shortened]
        if not len(active):
            break
        new = np.einsum("bi,bik->bk", exchanges.vectors[best], bases[active])
        bases[active, exchanges.positions[best]] = new


def are_unique(bases: Array) -> Array:
    """Return whether each of many reduced bases is the only one of its lattice."""
    return (_all_changes(bases, -TOLERANCE) > 0).all(axis=1)
