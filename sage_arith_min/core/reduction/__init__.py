"""The reduction engine, for models over Q of every kind.

:mod:`.balance` moves a model close to its shortest real form, :mod:`.shape` makes that start
canonical, and :mod:`.search` looks for a smaller model nearby. Floating point only proposes the
moves.
"""

from __future__ import annotations

from functools import partial
from typing import Callable

from ..groups.walk import Walk
from . import huge, signs
from .balance import rebalanced
from .floats import in_doubles
from .lopsided import evened
from .search import is_lopsided, search, size, smallest
from .shape import Shape

__all__ = ["balanced", "reduced", "searched", "settled", "size"]

#: The most attempts and searches that are made to settle a model.
_ROUNDS = 16


def _starts(walk: Walk) -> list[Walk]:
    return [walk.apply(parts) for parts in walk.action.starts(walk.coefficients)]


@in_doubles
def balanced(walk: Walk) -> Walk:
    """Go on to a model whose reduction covariants are LLL-reduced, or nearly so."""
    return smallest(_starts(rebalanced(walk)))


def _first_search(start: Walk, effort: int) -> Walk:
    if huge.is_huge(start):
        return huge.short_descent(start)
    return smallest(search(walk, effort) for walk in _starts(start))


def searched(starts: list[Walk], effort: int) -> list[Walk]:
    """Go on from each balanced model to the smallest that the searches find. The results of least
    size are in the standard signs."""
    ends = [_first_search(start, effort) for start in starts]
    best_first = sorted(range(len(ends)), key=lambda i: size(ends[i].coefficients))
    for i in best_first[: 1 + effort]:
        if huge.is_huge(starts[i]):
            ends[i] = huge.spread(starts[i], ends[i], effort)
        elif signs.is_within_reach(ends[i].action) and is_lopsided(ends[i]):
            ends[i] = evened(starts[i], ends[i], effort)
    sizes = [size(end.coefficients) for end in ends]
    return [signs.standard(end) if own == min(sizes) else end for end, own in zip(ends, sizes)]


def settled(walk: Walk, attempt: Callable[[Walk], tuple[Walk, bool]], effort: int) -> Walk:
    """Go on to a model that is no larger, and from which the same call would go nowhere.

    An attempt gives a model, and says whether it would give the same from any equivalent one. If it
    would, and that is no larger, it is the answer. Otherwise it is repeated while it gains,
    up to a limit: on a very lopsided model, tiny gains can go on almost for ever.
    """
    budget = iter(range(_ROUNDS if signs.is_within_reach(walk.action) else 2))
    for _ in budget:
        found, is_canonical = attempt(walk)
        gain = size(walk.coefficients) - size(found.coefficients)
        if is_canonical and gain >= 0:
            return found
        if gain <= 0:
            found = signs.standard(walk)
            for _ in budget:
                if (smaller := search(found, effort)) is found:
                    break
                found = signs.standard(smaller)
            if is_canonical or found is walk:
                return found
        walk = found
    return walk


def _attempt(effort: int, walk: Walk) -> tuple[Walk, bool]:
    if not signs.is_within_reach(walk.action):
        return searched([rebalanced(walk)], effort)[0], False
    shape = Shape(walk)
    start = shape.start({})
    if effort == 1 and not shape.is_canonical and huge.is_huge(start) and huge.is_done(walk, start):
        return walk, False
    return searched([start], effort)[0], shape.is_canonical


@in_doubles
def reduced(walk: Walk, effort: int = 1) -> Walk:
    """Go on to a strictly smaller model by unimodular moves, or else stay."""
    best = settled(walk, partial(_attempt, effort), effort) if effort else balanced(walk)
    return smallest([walk, best])
