"""PARI's own minimisation and reduction of a quartic over Q, for work at effort 0."""

from __future__ import annotations

from functools import lru_cache

from cypari2 import Gen, PariError
from sage.all import QQ, pari

from ...core.algebra.arrays import Array, Element, array
from ...core.groups.action import Action, Parts
from ...core.running.pari_errors import lacks_memory, lacks_precision

#: The routines are in PARI from this version on.
_VERSION = (2, 15)


@lru_cache(maxsize=None)
def _routine() -> Gen:
    """Return a function of the coefficients and some primes. It gives the changes of variables,
    which Python cannot ask for directly, as [e, a, c, b, d, H] for x = (aX + b) / (cX + d) and
    y = (eY + H) / (cX + d)^2."""
    return pari(
        "(v, primes) -> my(g, h); "
        "hyperellred(hyperellminimalmodel([Pol(v[4..8]), Pol(v[1..3])], &g, primes), &h); "
        "[concat([[m[1]], m[2][,1]~, m[2][,2]~, Vec(m[3], -3)]) | m <- [g, h]]"
    )


def suggestion(action: Action, coefficients: Array, primes: list[Element]) -> Parts | None:
    """Return PARI's move for an integral model and these primes, if it has one."""
    if pari.version() < _VERSION:
        return None
    try:
        changes = _routine()(list(coefficients), primes)
    except PariError as error:
        if lacks_memory(error) or lacks_precision(error):
            return None
        raise
    moves = []
    for change in changes:
        e, *entries = (QQ(int(x)) for x in change)
        moves.append((~e, array(entries[4:]), array(entries[:4], 2, 2)))
    return action.product(moves)
