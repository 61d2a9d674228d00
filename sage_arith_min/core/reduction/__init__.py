"""The reduction engine, for models over Q of every kind.

:mod:`.balance` moves a model close to its shortest real form, and :mod:`.search` looks
for a smaller model nearby. Floating point only proposes the moves.
"""

from __future__ import annotations

from ..walk import Walk
from .balance import balance
from .search import search, size

__all__ = ["balanced", "reduced", "size"]


def balanced(walk: Walk) -> Walk:
    """Go on to a model whose reduction covariants are LLL-reduced."""
    action = walk.action
    matrices = balance(action.tensor(walk.coefficients), action.representation.axes)
    walk = walk.apply(action.from_unimodular(matrices))
    return walk.apply(action.normalise(walk.coefficients))


def reduced(walk: Walk) -> Walk:
    """Go on to a strictly smaller model by unimodular moves, or else stay."""
    best = search(balanced(walk))
    if size(best.coefficients) < size(walk.coefficients):
        return best
    return search(walk)
