"""A beam search through the models that a few elementary moves lead to.

A *move* is one of an action's shears, by 1 or by -1. The *beam* holds the smallest models that are
a given number of moves from the start. Each round applies every move to every model in the beam,
and keeps the smallest results that have not been seen. These may be larger than their parents, so
the search can climb out of a local minimum.

All of this is in doubles, and the result is only a list of moves for exact arithmetic to apply.
A model is a *column*: its coefficients and then the constant 1, all scaled alike.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import product
from typing import NamedTuple, Sequence, Tuple

import numpy as np
from sage.all import QQ
from scipy.sparse import csr_matrix

from ..algebra.arrays import Array, array, numerators
from ..groups.action import Action
from .floats import to_doubles

#: The search ends after this many rounds without a new smallest model, for the smallest groups
#: and the largest. In between it is half the number of shears.
_PATIENCE = (6, 20)
_MOST_ROUNDS = 200

#: The numbers of some moves. Over Q, move 2i is shear i by 1, and move 2i + 1 is that by -1.
Path = Tuple[int, ...]
#: The rows, the columns and the values of the entries of a sparse matrix.
Entries = Tuple[Array, Array, Array]


def column_of(coefficients: Array) -> Array:
    """Return a model over Q as a matrix with one column."""
    return to_doubles(numerators(array([*coefficients, QQ.one()]))[0])[0][:, None]


class LinearMoves:
    """Some linear maps on columns, ready to be applied to many columns at once.

    A move changes few entries, so only those are computed. They are its *slots*, and every move is
    padded with the last entry, which never changes, to the same number of them.
    """

    def __init__(
        self, action: Action, length: int, additions: Sequence[Entries], width: int = 1
    ) -> None:
        """Each move adds a matrix times the column, in which a coefficient takes ``width`` rows."""
        self.action, self._width, rows = action, width, (length + 1) * width
        targets = [np.unique(own) for own, _, _ in additions]
        #: At (move, slot), the position of that entry in a column.
        self.slots = np.full((len(targets), max(map(len, targets))), rows - 1)
        for row, own in zip(self.slots, targets):
            row[: len(own)] = own
        slots = [
            move * self.slots.shape[1] + np.searchsorted(targets[move], own)
            for move, (own, _, _) in enumerate(additions)
        ]
        _, sources, values = map(np.concatenate, zip(*additions))
        #: It sends a column to what each move adds to each of its slots.
        self._additions = csr_matrix(
            (values, (np.concatenate(slots), sources)), shape=(self.slots.size, rows)
        )
        old_values = csr_matrix(
            (np.ones(self.slots.size), (range(self.slots.size), self.slots.ravel())),
            shape=self._additions.shape,
        )
        self._new_values = old_values + self._additions
        #: At (move, position), how many of the move's slots hold that entry.
        self._touched = np.array([np.bincount(row, minlength=rows) for row in self.slots], float)
        self._incidence = _incidence(action, length)

    def apply(self, columns: Array) -> tuple[Array, Array]:
        """Return the new values at (move, slot, model), and the growth in size at (move, model)."""
        values = (self._new_values @ columns).reshape(*self.slots.shape, -1)
        new_squares = np.einsum("msb,msb->mb", values, values)
        return values, new_squares - self._touched @ (columns * columns)

    def fingerprints(self, columns: Array) -> list[float]:
        """Return a hash of each model that is blind to the order and signs of the basis vectors."""
        squares = (columns * columns).reshape(-1, self._width, columns.shape[1]).sum(axis=1)
        absolute = np.sqrt(squares)
        mixed = np.sqrt(self._incidence @ absolute).sum(axis=0) + np.pi * absolute.sum(axis=0)
        mixed += np.sqrt(self._incidence @ squares).sum(axis=0)
        mantissas, exponents = np.frexp(mixed)
        return np.ldexp(np.round(mantissas, 12), exponents).tolist()


class Moves(LinearMoves):
    """The shears of one action by 1 and -1, on models over Q."""

    def __init__(self, action: Action, length: int) -> None:
        additions = []
        for shear, sign in product(action.shears, (1, -1)):
            targets, sources, powers = np.array(list(shear.terms)).T
            additions.append(
                (targets, sources, np.array([*shear.terms.values()], float) * sign**powers)
            )
        super().__init__(action, length, additions)

    def steps(self, path: Path) -> list[tuple[int, int]]:
        """Return the number of the shear and its multiple, for each of some moves."""
        return [(move // 2, -1 if move % 2 else 1) for move in path]

    def disturbances(self, column: Array) -> Array:
        """Return, for each shear by 1, the squared length of what it adds to a model."""
        return ((self._additions @ column).reshape(self.slots.shape)[::2] ** 2).sum(axis=1)


def _incidence(action: Action, length: int) -> Array:
    """Return, at (basis vector, position), how often that vector occurs in that coefficient's
    monomial. Each group factor counts with a weight of its own."""
    representation = action.representation
    occurrences = [list(zip(representation.axes, index)) for index in representation.indices]
    vectors = sorted({vector for monomial in occurrences for vector in monomial})
    result = np.zeros((len(vectors), length + 1))
    for row, (factor, i) in zip(result, vectors):
        counts = [monomial.count((factor, i)) * (factor + 1) for monomial in occurrences]
        row[length - len(counts) : length] = counts
    return result


@lru_cache(maxsize=32)
def moves_of(action: Action, length: int) -> Moves:
    """Return the moves on models with this many coefficients."""
    return Moves(action, length)


class _Beam(NamedTuple):
    """Some models, smallest first."""

    columns: Array
    #: Their sizes, less that of the start. A small gain on a huge size is thus not rounded away.
    excesses: Array
    #: The moves that led to each.
    paths: list[Path]


def _smallest_first(values: Array, count: int) -> Array:
    """Return the positions of the ``count`` least values, and of at most as many that tie."""
    count = min(count, len(values))
    chosen = np.flatnonzero(values <= np.partition(values, count - 1)[count - 1])
    return chosen[np.argsort(values[chosen], kind="stable")][: 2 * count]


def _next_beam(moves: LinearMoves, beam: _Beam, width: int, seen: set[float]) -> _Beam:
    """Return the smallest new models that one move gives, and add them to those seen."""
    values, growth = moves.apply(beam.columns)
    excesses = (growth + beam.excesses).ravel()
    shortlist = _smallest_first(excesses, 3 * width)  # spares, for those that are not new
    move, parent = np.divmod(shortlist, len(beam.paths))
    children = beam.columns[:, parent]
    children[moves.slots[move], np.arange(len(shortlist))[:, None]] = values[move, :, parent]

    kept = []
    for child, fingerprint in enumerate(moves.fingerprints(children)):
        if fingerprint not in seen:
            seen.add(fingerprint)
            kept.append(child)
            if len(kept) == width:
                break
    steps = zip(parent[kept].tolist(), move[kept].tolist())
    paths = [(*beam.paths[parent], move) for parent, move in steps]
    return _Beam(children[:, kept], excesses[shortlist[kept]], paths)


def beam_search(moves: LinearMoves, column: Array, width: int, most: int = _MOST_ROUNDS) -> Path:
    """Return the moves that lead to the smallest model found; none, if that is the start.
    There are at most ``most`` of them."""
    beam, seen = _Beam(column, np.zeros(1), [()]), set(moves.fingerprints(column))
    best_path: Path = ()
    best_excess = 0.0
    patience = np.clip(len(moves.action.shears) // 2, *_PATIENCE)
    for rounds in range(most):
        if rounds - len(best_path) >= patience or not beam.paths:
            break
        beam = _next_beam(moves, beam, width, seen)
        if beam.paths and beam.excesses[0] < best_excess:
            best_path, best_excess = beam.paths[0], beam.excesses[0]
    return best_path
