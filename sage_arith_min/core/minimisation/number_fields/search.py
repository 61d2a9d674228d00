"""Reduction over a number field: balancing under every embedding, and then the beam search.

The moves are the shears by a few small integers, and the scalings of a basis vector by a unit.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import product
from random import Random
from typing import Iterator

import numpy as np
from sage.all import RR

from ...algebra.arrays import Array, Element, Field, array, diagonal
from ...groups.action import Action, Parts
from ...groups.walk import Walk
from ...reduction.beam import Entries, LinearMoves, beam_search
from ...reduction.floats import in_doubles
from ...reduction.search import BEAM_WIDTH
from .sizes import minkowski
from .smallness import tidied

#: A gain in the logarithm of the size that rounding errors cannot explain.
_GAIN = 1e-10
#: A unit with a larger size than this never helps a balanced model.
_LARGEST_UNIT = 10**6
#: A quartic is small if its cross terms nearly cancel it, so it is searched from this many.
_TRANSLATIONS = 6


def _scalings(action: Action, unit: Element) -> Iterator[Parts]:
    """Yield the moves that multiply one basis vector, or the whole model, by a unit."""
    yield action.homothety(unit)
    for i, factor in enumerate(action.factors):
        for k in range(factor.shape[0] if len(factor.shape) == 2 else 0):
            entries = [unit if j == k else unit**0 for j in range(factor.shape[0])]
            yield action.from_matrices({i: diagonal(entries)})


def _blocks(targets: Array, sources: Array, blocks: Array) -> Entries:
    """Return the entries of a matrix with these square blocks."""
    offsets = np.arange(width := blocks.shape[1])
    rows = targets[:, None, None] * width + offsets[:, None]
    columns = sources[:, None, None] * width + offsets
    rows, columns, _ = np.broadcast_arrays(rows, columns, blocks)
    return rows[blocks != 0], columns[blocks != 0], blocks[blocks != 0]


@lru_cache(maxsize=32)
def _moves(action: Action, length: int, field: Field) -> tuple[LinearMoves, list[Parts]]:
    """Return the moves in doubles, and exactly."""
    lattice, additions, exact = minkowski(field), [], []
    times = lru_cache(maxsize=None)(lattice.multiplication)
    for k, sign, shear in product(lattice.small_integers, (1, -1), action.shears):
        blocks = np.array(
            [c * times((sign * k) ** power) for (*_, power), c in shear.terms.items()]
        )
        targets, sources, _ = np.array(list(shear.terms)).T
        additions.append(_blocks(targets, sources, blocks))
        exact.append(shear.parts(sign * k))
    units = (u for u in lattice.units if lattice.log_size(array([u, ~u])) < np.log(_LARGEST_UNIT))
    for parts in (parts for u in units for k in (u, ~u) for parts in _scalings(action, k)):
        factors = action.act(parts, array([field.one()] * length))
        blocks = np.array([times(c - 1) for c in factors])
        additions.append(_blocks(np.arange(length), np.arange(length), blocks))
        exact.append(parts)
    return LinearMoves(action, length, additions, lattice.degree), exact


def log_size(walk: Walk) -> float:
    """Return the logarithm of the size at the end of a walk."""
    return minkowski(walk.field).log_size(walk.coefficients)


def is_smaller(walk: Walk, other: Walk) -> bool:
    """Return whether one model is smaller than another by more than a rounding error."""
    return log_size(walk) < log_size(other) - _GAIN * (1 + abs(log_size(other)))


def _translated(walk: Walk, random: Random) -> Walk:
    """Give a quartic seeded cross terms that are about as large as a square root of it."""
    lattice, length = minkowski(walk.field), len(walk.coefficients)
    bound = int(RR((log_size(walk) - np.log(5 * lattice.degree**3)) / 4).exp()) + 1
    for shear in walk.action.shears:
        if any(source == length for _, source, _ in shear.terms):
            k = lattice.basis.dot(array(random.randint(-bound, bound) for _ in lattice.basis))
            walk = walk.apply(shear.parts(k))
    return walk


@in_doubles
def searched(walk: Walk, effort: int) -> Walk:
    """Go on from a balanced model to the smallest that the searches find."""
    starts = (_translated(walk, Random(seed)) for seed in range(_TRANSLATIONS * effort))
    ends = [_descended(start, effort) for start in starts if start is not walk]
    return min([_descended(walk, effort), *ends], key=log_size)


def _descended(walk: Walk, effort: int) -> Walk:
    """Go on while the beam search gains."""
    for _ in range(100 if effort else 0):
        moves, exact = _moves(walk.action, len(walk.coefficients), walk.field)
        column = minkowski(walk.field).column(walk.coefficients)
        path = beam_search(moves, column, BEAM_WIDTH * effort)
        if not is_smaller(found := walk.apply(walk.action.product([exact[m] for m in path])), walk):
            break
        walk = found
    return walk


def reduced(walk: Walk, effort: int) -> Walk:
    """Go on to a strictly smaller model by integral moves with unit determinants, or else stay."""
    best = searched(tidied(minkowski(walk.field).places, walk), effort)
    size = minkowski(walk.field).size
    return (
        best
        if is_smaller(best, walk) and size(best.coefficients) < size(walk.coefficients)
        else walk
    )
