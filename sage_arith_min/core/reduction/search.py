"""The search for a smaller model among the neighbours of a balanced one.

The search of :mod:`.beam` tries the shears by 1 and -1. Where the
coefficients differ greatly in size the best shear can be a long one, and that is found
by minimising a polynomial exactly.
"""

from __future__ import annotations

from typing import Iterable

import numpy as np
from sage.all import QQ, ZZ, pari

from ..algebra.arrays import Array, Element, array, numerators
from ..groups.action import Shear
from ..groups.walk import Walk
from .beam import Moves, beam_search, column_of, moves_of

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


def _best_multiple(shear: Shear, integers: Array) -> Element:
    """Return the integer k for which a shear by k gives the least size.

    ``integers`` is proportional to the coefficients followed by 1.
    """
    entries: dict[int, list[Element]] = {}
    for (target, source, power), value in shear.terms.items():
        entries.setdefault(target, [integers[target], 0, 0, 0, 0])[power] += (
            value * integers[source]
        )
    total: Element = sum(pari(entry).Polrev() ** 2 for entry in entries.values())
    if total.poldegree() <= 0:
        return ZZ.zero()
    slope = total.deriv()
    bits = max(ZZ(c).nbits() for c in slope.Vec()) - ZZ(slope.pollead()).nbits()
    roots = slope.polrootsreal(precision=64 + max(bits, 0))
    candidates = [ZZ.zero()] + [ZZ((root + 0.5).floor()) + d for root in roots for d in (0, -1, 1)]
    return min(candidates, key=total)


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
    for i in _slight_shears(walk, moves):
        shear = walk.action.shears[i]
        k = _best_multiple(shear, numerators(array([*walk.coefficients, QQ.one()]))[0])
        if k:
            walk = walk.apply(shear.parts(k))
    return walk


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
        found = walk.apply(moves.parts(path))
        if size(found.coefficients) >= size(walk.coefficients):
            break
        walk, previous = _long_shears(found, moves), walk
        if walk is found or (attempt >= 3 and not is_much_smaller(walk, previous)):
            break
    return walk
