"""The search on a lopsided model whose coefficients have hundreds of digits.

A beam search in doubles gains at most 16 digits, and balancing such a model takes dozens of rounds.
So the method of :mod:`.lopsided`, which does both many times, would be slow. Here the model is
balanced once. Many bases are tried with a short descent, and the best are followed to the end.
"""

from __future__ import annotations

from random import Random

from ..groups.walk import Walk
from . import signs
from .beam import Moves, beam_search, column_of, moves_of
from .lopsided import flattened, long_leap, run_of_leaps
from .search import is_lopsided, is_much_smaller, search, size, smallest, sweep
from .shears import sheared
from .valley import along_valley

#: A size is huge if it has more than this many bits.
_HUGE = 1000
#: The most rounds in a short descent, and in a full one.
_SHORT, _FULL = 3, 100
#: The width of the beam within a descent, and the most moves that it makes.
_BEAM = 8, 12
#: The work is in proportion to this divided by the number of shears, kept between two limits.
_WORK, _LEAST_TRIES, _MOST_TRIES = 120, 5, 12


def is_huge(start: Walk) -> bool:
    """Return whether a balanced model is lopsided, and so large that it needs :func:`spread`."""
    is_large = size(start.coefficients).height().nbits() > _HUGE
    return is_large and signs.is_within_reach(start.action) and is_lopsided(start)


def is_done(walk: Walk, start: Walk) -> bool:
    """Return whether a model has all the marks of a result of the search, given its balanced form.

    No two searches from so large a model are alike. To repeat them until one fails to gain would
    take several times as long, so a model with these marks is only polished.
    """
    return (
        is_much_smaller(walk, start)
        and signs.standard(walk) is walk
        and not is_much_smaller(search(walk), walk)
    )


def short_descent(start: Walk) -> Walk:
    """Go far enough down from a balanced model to compare it with others."""
    moves = moves_of(start.action, len(start.coefficients))
    walks = map(start.apply, start.action.starts(start.coefficients))
    return smallest(_descended(walk, moves, _SHORT) for walk in walks)


def spread(start: Walk, best: Walk, effort: int) -> Walk:
    """Return the smallest model found from a balanced model, or from the best one so far."""
    moves, random = moves_of(start.action, len(start.coefficients)), Random(0)
    shears, bits = len(start.action.shears), size(start.coefficients).height().nbits()
    tries = min(max(_WORK // shears, _LEAST_TRIES), _MOST_TRIES) * effort
    if valley := along_valley(start, min(bits, 6000) * tries // 400, random):
        ends = _from_valley(valley, tries)
    else:
        leaps = (long_leap(start, moves, random, most) for most in [3, shears, shears] * tries)
        ends = [_descended(walk, moves, _SHORT) for walk in leaps]
    ends += [best, *(run_of_leaps(start, moves, random, 0.3 * (k % 2)) for k in range(tries // 3))]
    ends.sort(key=lambda walk: size(walk.coefficients))
    best = smallest(_descended(walk, moves, _FULL) for walk in ends[: tries // 2 + 1])
    for _ in range(tries):
        leapt = _descended(run_of_leaps(best, moves, random, 0.3), moves, _FULL)
        best, previous = search(leapt, effort), best
        if not is_much_smaller(best, previous):
            break
    return best


def _from_valley(valley: list[Walk], tries: int) -> list[Walk]:
    """Descend from this many evenly spaced points of a valley, and then from some near the best."""
    gap = len(valley) // tries + 1
    ends = {i: short_descent(valley[i]) for i in range(len(valley) - 1, -1, -gap)}
    while gap := gap // 2:
        best = min(ends, key=lambda i: size(ends[i].coefficients))
        for i in (best - gap, best + gap):
            if 0 <= i < len(valley):
                ends[i] = short_descent(valley[i])
    return list(ends.values())


def _descended(walk: Walk, moves: Moves, rounds: int) -> Walk:
    """Go on by LLL and long shears, and by a narrow beam where those gain little."""
    for _ in range(rounds):
        walk, previous = sweep(flattened(walk), moves, at_least=0), walk
        if 1000 * size(walk.coefficients) > size(previous.coefficients):
            path = beam_search(moves, column_of(walk.coefficients), *_BEAM)
            walk = smallest([walk, sheared(walk, moves.steps(path))])
        if not is_much_smaller(walk, previous):
            break
    return walk
