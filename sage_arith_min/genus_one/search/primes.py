"""Which primes the tree of lattices uses. Any good primes would give the same points."""

from __future__ import annotations

from itertools import count
from math import prod
from typing import Iterator

import numpy as np
from sage.all import QQ, pari

from ...core.running.deadline import Deadline
from ..base.raw import RawProjective
from .discs import moduli_at

#: Primes are looked at this many at a time, and a plan chooses among as many good ones.
CHOICE = 18
#: In units of the time for one lattice: to prepare a prime, and to try one vector.
_PRIME_COST, _VECTOR_COST = 500, 0.012


def good_primes(
    kind: type[RawProjective], integers: list[int], deadline: Deadline
) -> Iterator[tuple[int, int]]:
    """Yield each prime at which an integral model is smooth, with its number of points there.

    Only residues are used, so the size of the coefficients does not matter.
    """
    for start in count(0, CHOICE):
        if start > CHOICE:  # this is a model with many bad primes
            deadline.check()
        primes = [int(p) for p in pari.primes(start + CHOICE)[start:]]
        modulus = prod(primes)
        model = kind(QQ, (QQ((c + modulus // 2) % modulus - modulus // 2) for c in integers))
        if discriminant := int(model.discriminant()):
            jacobian = pari(list(model.weierstrass)).ellinit()
            yield from ((p, p + 1 - int(jacobian.ellap(p))) for p in primes if discriminant % p)


def plan(
    primes: list[tuple[int, int]], model: RawProjective, bound: int
) -> tuple[list[int], float]:
    """Return the positions of the primes that promise the quickest search, and its cost.

    More primes make more lattices, with fewer vectors to try in each. Primes with few points
    are the best.
    """
    n = model.degree
    # For each subset: its members as bits, the side of the cube in lattice steps, and so on.
    members, sides, leaves, costs = (np.array([x]) for x in (0, model.skew * bound, 1.0, 0.0))
    for position, (p, points) in enumerate(primes):
        short = np.flatnonzero(sides > 1)
        more = leaves[short] * points
        members = np.append(members, members[short] + (1 << position))
        sides = np.append(sides, sides[short] / prod(moduli_at(p, n)) ** (1 / n))
        leaves = np.append(leaves, more)
        costs = np.append(costs, costs[short] + more + _PRIME_COST)
    costs += leaves * _VECTOR_COST * (2 * sides) ** n / 2
    best = costs.argmin()
    return [i for i in range(len(primes)) if members[best] >> i & 1], float(costs[best])
