"""The reduction engine, for models over Q of every kind.

:mod:`.balance` moves a model close to its shortest real form, and :mod:`.search` looks
for a smaller model nearby. Floating point only proposes the moves.
"""

from __future__ import annotations

from typing import Iterable

import numpy as np

from ..algebra.representation import FIXED
from ..groups.walk import Walk
from .balance import balance
from .lattices import lll
from .search import is_lopsided, is_much_smaller, search, size

__all__ = ["balanced", "reduced", "size"]

_RESTARTS = 10


def _starts(walk: Walk) -> list[Walk]:
    action = walk.action
    matrices = balance(action.tensor(walk.coefficients), action.representation.axes)
    walk = walk.apply(action.from_unimodular(matrices))
    return [walk.apply(parts) for parts in action.starts(walk.coefficients)]


def _smallest(walks: Iterable[Walk]) -> Walk:
    return min(walks, key=lambda walk: size(walk.coefficients))


def balanced(walk: Walk) -> Walk:
    """Go on to a model whose reduction covariants are LLL-reduced, or nearly so."""
    return _smallest(_starts(walk))


def reduced(walk: Walk) -> Walk:
    """Go on to a strictly smaller model by unimodular moves, or else stay."""
    best = _smallest(map(search, _starts(walk)))
    if size(best.coefficients) >= size(walk.coefficients):
        best = search(walk)
    for _ in range(_RESTARTS):
        if not is_lopsided(best):
            break
        # The shortest real form is then a poor guide, and other starts may end lower.
        starts = [balanced(best), _flattened(best), _flattened(walk)]
        best, previous = _smallest([best, *map(search, starts)]), best
        if not is_much_smaller(best, previous):
            break
    return best


def _flattened(walk: Walk) -> Walk:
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
