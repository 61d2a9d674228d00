"""The search for a smaller model among the neighbours of a balanced one.

A beam search tries the shears by 1 and -1, and may go uphill for a few steps. Where the
coefficients differ greatly in size the best shear can be a long one, and that is found
by minimising a polynomial exactly.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Tuple

import numpy as np
from sage.all import QQ, ZZ, pari
from scipy.sparse import csr_matrix

from ..algebra.arrays import Array, Element, array, numerators
from ..groups.action import Action, Shear
from ..groups.walk import Walk
from .floats import to_doubles

#: The number of models kept at each depth.
BEAM_WIDTH = 24
#: The search ends after this many depths without a new smallest model, for the smallest groups
#: and the largest. In between it is half the number of shears.
PATIENCE = (6, 20)

Path = Tuple[int, ...]


def size(coefficients: Array) -> Element:
    """Return the sum of the squares of rational numbers."""
    integers, denominator = numerators(coefficients)
    return integers.dot(integers) / denominator**2


def is_much_smaller(walk: Walk, other: Walk) -> bool:
    """Return whether a gain is large enough to look for more of the same."""
    return bool(10 * size(walk.coefficients) < 9 * size(other.coefficients))


class _Neighbourhood:
    """The shears by 1 and -1 of one action, as a sparse matrix on columns of doubles.

    A column is a coefficient vector followed by the constant 1. Move 2i is shear i by 1,
    and move 2i + 1 is shear i by -1.
    """

    def __init__(self, action: Action, length: int) -> None:
        targets = [sorted({target for target, _, _ in shear.terms}) for shear in action.shears]
        width = max(map(len, targets))
        #: The coefficients that each move changes, padded with the constant.
        self.changed = np.full((2 * len(targets), width), length)
        rows, columns, values = [], [], []
        for move in range(len(self.changed)):
            changed = targets[move // 2]
            self.changed[move, : len(changed)] = changed
            for (target, source, power), value in action.shears[move // 2].terms.items():
                rows.append(move * width + changed.index(target))
                columns.append(source)
                values.append(value * (-1.0) ** (power * move))
        shape = (self.changed.size, length + 1)
        self.additions = csr_matrix((values, (rows, columns)), shape=shape)
        kept = csr_matrix((np.ones(shape[0]), (range(shape[0]), self.changed.ravel())), shape=shape)
        self.images = self.additions + kept
        self.support = np.array(
            [np.bincount(row, minlength=length + 1) for row in self.changed], float
        )

        # How often each basis vector of each factor occurs in each coefficient's monomial.
        representation = action.representation
        occurrences = [list(zip(representation.axes, index)) for index in representation.indices]
        slices = sorted({pair for pairs in occurrences for pair in pairs})
        self.incidence = np.zeros((len(slices), length + 1))
        self.incidence[:, length - len(occurrences) : length] = [
            [pairs.count(pair) * (pair[0] + 1) for pairs in occurrences] for pair in slices
        ]

    def fingerprints(self, beam: Array) -> list[float]:
        """Return numbers that do not change when basis vectors are permuted or negated."""
        absolute = np.abs(beam)
        mixed = np.sqrt(self.incidence @ absolute).sum(axis=0) + np.pi * absolute.sum(axis=0)
        mixed += np.sqrt(self.incidence @ (beam * beam)).sum(axis=0)
        mantissas, exponents = np.frexp(mixed)
        return np.ldexp(np.round(mantissas, 12), exponents).tolist()


@lru_cache(maxsize=32)
def _neighbourhood(action: Action, length: int) -> _Neighbourhood:
    return _Neighbourhood(action, length)


def _column(coefficients: Array) -> Array:
    return to_doubles(numerators(array([*coefficients, QQ.one()]))[0])[0][:, None]


def _beam_search(moves: _Neighbourhood, beam: Array) -> Path:
    """Return the moves that lead to the smallest model found."""
    excess = np.zeros(1)  # of each model's size over that of the start
    paths: list[Path] = [()]
    best, least, idle = paths[0], 0.0, 0
    seen = set(moves.fingerprints(beam))
    patience = np.clip(len(moves.changed) // 4, *PATIENCE)
    while idle < patience and paths and len(paths[0]) < 200:
        images = (moves.images @ beam).reshape(*moves.changed.shape, -1)
        growth = np.einsum("msb,msb->mb", images, images) - moves.support @ (beam * beam)
        sizes = (growth + excess).ravel()
        count = min(3 * BEAM_WIDTH, len(sizes))
        order = np.flatnonzero(sizes <= np.partition(sizes, count - 1)[count - 1])
        order = order[np.argsort(sizes[order], kind="stable")][: 2 * count]
        move, parent = np.divmod(order, len(paths))
        children = beam[:, parent]
        children[moves.changed[move], np.arange(len(order))[:, None]] = images[move, :, parent]

        kept = []
        for i, fingerprint in enumerate(moves.fingerprints(children)):
            if fingerprint not in seen:
                seen.add(fingerprint)
                kept.append(i)
                if len(kept) == BEAM_WIDTH:
                    break
        beam, excess = children[:, kept], sizes[order[kept]]
        paths = [(*paths[b], m) for b, m in zip(parent[kept].tolist(), move[kept].tolist())]
        idle += 1
        if paths and excess[0] < least:
            best, least, idle = paths[0], excess[0], 0
    return best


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


def _slight_shears(walk: Walk, moves: _Neighbourhood, ratio: float = 50) -> Array:
    """Return the shears that add less than the size divided by this ratio."""
    column = _column(walk.coefficients)
    effects = ((moves.additions @ column).reshape(moves.changed.shape)[::2] ** 2).sum(axis=1)
    return np.flatnonzero(effects < (column[:-1] ** 2).sum() / ratio)


def is_lopsided(walk: Walk) -> bool:
    """Return whether a few coefficients dwarf the rest, which makes the search less sure."""
    moves = _neighbourhood(walk.action, len(walk.coefficients))
    return len(_slight_shears(walk, moves, 10**4)) > 0


def _long_shears(walk: Walk, moves: _Neighbourhood) -> Walk:
    """Take the best multiple of each shear that barely changes the model."""
    for i in _slight_shears(walk, moves):
        shear = walk.action.shears[i]
        k = _best_multiple(shear, numerators(array([*walk.coefficients, QQ.one()]))[0])
        if k:
            walk = walk.apply(shear.parts(k))
    return walk


def search(walk: Walk) -> Walk:
    """Go on to a strictly smaller model nearby, or else stay."""
    action = walk.action
    moves = _neighbourhood(action, len(walk.coefficients))
    for attempt in range(10):
        for sweep in range(100):
            walk, previous = _long_shears(walk, moves), walk
            if walk is previous or (sweep >= 5 and not is_much_smaller(walk, previous)):
                break
        path = _beam_search(moves, _column(walk.coefficients))
        shears = [action.shears[move // 2].parts(QQ(1 - 2 * (move % 2))) for move in path]
        found = walk.apply(action.product(shears))
        if size(found.coefficients) >= size(walk.coefficients):
            break
        walk, previous = _long_shears(found, moves), walk
        if walk is found or (attempt >= 3 and not is_much_smaller(walk, previous)):
            break
    return walk
