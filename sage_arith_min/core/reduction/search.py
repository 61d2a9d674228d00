"""The search for a smaller model among the neighbours of a balanced one.

The search of :mod:`.beam` tries the shears by 1 and -1. Where the
coefficients differ greatly in size the best shear can be a long one, and that is found
by minimising a polynomial exactly.
"""

from __future__ import annotations

from typing import Iterable

import numpy as np

from ..algebra.arrays import Array, Element, numerators
from ..groups.walk import Walk
from .beam import Moves, beam_search, column_of, moves_of
from .shears import Shearing, sheared

#: The number of models kept in the beam, for each unit of effort.
BEAM_WIDTH = 24


def size(coefficients: Array) -> Element:
    """Return the sum of the squares of rational numbers."""
    integers, denominator = numerators(coefficients)
    return integers.dot(integers) / denominator**2


def smallest(walks: Iterable[Walk]) -> Walk:
    """Return the first of least size."""
    return min(walks, key=lambda walk: size(walk.coefficients))


def is_much_smaller(walk: Walk, other: Walk) -> bool:
    """Return whether a gain is large enough to look for more of the same."""
    return bool(10 * size(walk.coefficients) < 9 * size(other.coefficients))


def _slight_shears(walk: Walk, moves: Moves, ratio: float = 50) -> Array:
    """Return the shears that add less than the size divided by this ratio."""
    column = column_of(walk.coefficients)
    return np.flatnonzero(moves.disturbances(column) < (column[:-1] ** 2).sum() / ratio)


def is_lopsided(walk: Walk) -> bool:
    """Return whether a few coefficients dwarf the rest, which makes the search less sure."""
    moves = moves_of(walk.action, len(walk.coefficients))
    return len(_slight_shears(walk, moves, 10**4)) > 0


def _long_shears(walk: Walk, moves: Moves) -> Walk:
    """Take the best multiple of each shear that barely changes the model."""
    slight = _slight_shears(walk, moves)
    if not len(slight):
        return walk
    model = Shearing(walk)
    for i in slight:
        if k := model.best_multiple(i):
            model.apply(i, k)
    return model.walk()


def sweep(walk: Walk, moves: Moves, at_least: int) -> Walk:
    """Repeat :func:`_long_shears` while it gains; after this many times, while it gains much."""
    for count in range(100):
        walk, previous = _long_shears(walk, moves), walk
        if walk is previous or (count >= at_least and not is_much_smaller(walk, previous)):
            break
    return walk


def search(walk: Walk, effort: int = 1) -> Walk:
    """Go on to a strictly smaller model nearby, or else stay."""
    action = walk.action
    moves = moves_of(action, len(walk.coefficients))
    for attempt in range(10):
        walk = sweep(walk, moves, at_least=5)
        path = beam_search(moves, column_of(walk.coefficients), BEAM_WIDTH * effort)
        found = sheared(walk, moves.steps(path))
        if size(found.coefficients) >= size(walk.coefficients):
            break
        walk, previous = _long_shears(found, moves), walk
        if walk is found or (attempt >= 3 and not is_much_smaller(walk, previous)):
            break
    return walk
