"""Equivalences in degrees n = 3 and 5, by two searches of which exactly one ends.

Those that multiply the invariant differential by a given u are a torsor under E[n]. A rational
one is found by lifting its reduction at one good prime. If there is none then, n being prime,
there is none modulo a positive proportion of the good primes.
"""

from __future__ import annotations

from itertools import count, islice
from typing import Iterator

from sage.all import ZZ, Primes

from ...core.algebra.arrays import Element, mapped, numerators
from ...core.groups.walk import Walk
from ..base.raw import RawProjective
from .coordinates import completed
from .invariants import determinants
from .lifting import Lifter, recognised
from .modular import FIRST_PRIME, Reductions

#: A prime without n-torsion leaves just one matrix to lift. This many are tried for that.
_TRIALS = 4
#: The precision, in bits, at which a rational matrix is first looked for.
_FIRST_BITS = 32


def _good_reductions(source: RawProjective, target: RawProjective) -> Iterator[Reductions]:
    bad = [
        number
        for model in (source, target)
        for number in (numerators(model.vector)[1], model.discriminant().numerator())
    ]
    for p in Primes():
        if p >= FIRST_PRIME and all(number % p for number in bad):
            yield Reductions(source, target, p)


def _search(
    source: RawProjective, target: RawProjective, first: Reductions, u: Element
) -> Iterator[Walk | None]:
    """Lift the equivalences at a prime. At each precision, yield a rational one or ``None``."""
    lifter, modulus = Lifter(source, target, first.p), first.p
    solutions = [mapped(ZZ, matrix) for matrix in first.equivalences(u)]
    while True:
        solutions, modulus = lifter.lifted(solutions, modulus), modulus**2
        if modulus.nbits() >= _FIRST_BITS:
            guesses = (recognised(solution, modulus) for solution in solutions)
            walks = (completed(source, target, guess) for guess in guesses if guess is not None)
            yield next((walk for walk in walks if walk is not None), None)


def equivalences(source: RawProjective, target: RawProjective) -> Iterator[Walk]:
    """Yield one equivalence for each factor, u or -u, by which some scale the differential.
    The others differ from these by translations by rational n-torsion points."""
    scalings = determinants(source, target)
    if not scalings:
        return
    first = min(islice(_good_reductions(source, target), _TRIALS), key=Reductions.has_torsion)
    searches = {u: _search(source, target, first, u) for u in scalings}
    witnesses = filter(Reductions.has_torsion, _good_reductions(source, target))
    for effort in count(1):
        for reductions in islice(witnesses, effort):
            searches = {u: s for u, s in searches.items() if reductions.are_equivalent(u)}
            if not searches:
                return
        for u, search in list(searches.items()):
            if (walk := next(search)) is not None:
                del searches[u]
                yield walk
        if not searches:
            return
