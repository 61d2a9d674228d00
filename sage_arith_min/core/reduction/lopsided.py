"""The search on a model in which a few coefficients dwarf the rest.

That happens when the curve has a very small point. The smallest model then spreads a large
coefficient over several, like digits to a base, and lies far from the balanced one. No single shear
leads there, so the search makes random leaps, descends after each, and keeps what gains. The leaps
are seeded, and so the result depends on the start alone.
"""

from __future__ import annotations

from math import log2
from random import Random

import numpy as np

from ..algebra.representation import FIXED
from ..groups.walk import Walk
from .balance import rebalanced
from .beam import Moves, column_of, moves_of
from .lattices import lll
from .search import is_lopsided, is_much_smaller, search, size, smallest, sweep
from .shears import sheared

#: A run of leaps ends after this many without much gain.
_PATIENCE = 10
#: There is one run, and another for every so many bits of the size up to a limit; times the effort.
_BITS_PER_RUN, _MOST_RUNS = 5, 12
#: Past this many bits the runs grow dear, and there are fewer again.
_DEAR = 150
#: A group with fewer shears than this has cheaper runs, and gets more in proportion.
_SHEARS = 24


def evened(start: Walk, best: Walk, effort: int) -> Walk:
    """Return the smallest model found by runs from a balanced model, and from the best one so
    far."""
    moves = moves_of(start.action, len(start.coefficients))
    bits = size(best.coefficients).height().nbits()
    runs = min(1 + bits // _BITS_PER_RUN, _MOST_RUNS, max(1, _MOST_RUNS * _DEAR // bits)) * effort
    origins = [start, best, flattened(start)]
    repeats = max(1, _SHEARS // len(start.action.shears))
    ends = [
        run_of_leaps(origins[k % 3], moves, Random(k), 0.3 * (k % 2))
        for k in range(max(runs * repeats, 3))
    ]
    ends.sort(key=lambda walk: size(walk.coefficients))
    return smallest(_polished(walk, effort) for walk in [best, *ends[: runs // 4 + 1]])


def _polished(walk: Walk, effort: int) -> Walk:
    """Search from a model, and from other bases for it, while that gains much."""
    walk = search(walk, effort)
    for _ in range(10):
        starts = (flattened(walk), rebalanced(walk))
        walk, previous = smallest([walk, *(search(other, effort) for other in starts)]), walk
        if not (is_much_smaller(walk, previous) and is_lopsided(walk)):
            break
    return walk


def run_of_leaps(walk: Walk, moves: Moves, random: Random, share_of_short: float) -> Walk:
    """Leap and descend, keeping what gains, until many leaps in a row have gained little."""
    idle = 0
    for _ in range(20 * _PATIENCE):
        leap = _short_leap if random.random() < share_of_short else long_leap
        trial = sweep(leap(walk, moves, random), moves, at_least=0)
        idle = 0 if is_much_smaller(trial, walk) else idle + 1
        walk = smallest([walk, trial])
        if idle == _PATIENCE:
            break
    return walk


def long_leap(walk: Walk, moves: Moves, random: Random, most: int = 3) -> Walk:
    """Make a few slight shears, each by a multiple that adds no more than the model's own size."""
    for _ in range(random.randint(1, most)):
        column = column_of(walk.coefficients)
        shares = moves.disturbances(column) / (column**2).sum()
        slight = np.flatnonzero(shares < 1 / 50)
        if len(slight):
            i = random.choice(slight.tolist())
            bits = int(random.random() * -log2(shares[i] + 1e-300) / 2)
            multiple = random.choice([-1, 1]) * (1 + random.getrandbits(bits + 1))
            walk = sheared(walk, [(i, multiple)])
    return walk


def _short_leap(walk: Walk, moves: Moves, random: Random) -> Walk:
    """Make a few moves of any kind."""
    length = random.randint(1, len(moves.slots) // 4 + 1)
    path = tuple(random.randrange(len(moves.slots)) for _ in range(length))
    return sheared(walk, moves.steps(path))


def flattened(walk: Walk) -> Walk:
    """LLL-reduce the slices of the tensor along each axis, while that makes the model smaller."""
    action, axes = walk.action, walk.action.representation.axes
    for _ in range(20):
        start = walk
        for factor in sorted(set(axes) - {FIXED}):
            slices = np.moveaxis(action.tensor(walk.coefficients), axes.index(factor), 0)
            trial = walk.apply(
                action.from_unimodular({factor: lll(slices.reshape(len(slices), -1))})
            )
            if size(trial.coefficients) < size(walk.coefficients):
                walk = trial
        if walk is start:
            break
    return walk
