"""The rule that settles the order and the signs of the variables.

Permuting and negating basis vectors, and negating the model, only permutes and negates its
coefficients. Among all the results, take those whose list of absolute values comes first in
lexicographic order; and among those, the one whose list of coefficients comes last.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import permutations, product
from typing import Callable, Iterator, NamedTuple, Tuple

import numpy as np
from sage.all import QQ

from ..algebra.arrays import Array, Element, array, diagonal, identity, numerators
from ..groups.action import Action, Parts
from ..groups.walk import Walk
from . import minkowski

Rank = Tuple[Element, ...]


class _Table(NamedTuple):
    """All the products of one element from each of some lists, which begin with the identity.

    Of the products that act alike, only the first has a row. That of row k puts ``signs[k, i]``
    times coefficient ``sources[k, i]`` in position i.
    """

    lists: list[list[Parts]]
    #: The place of each row's product among all the products.
    places: Array
    sources: Array
    signs: Array

    def parts(self, action: Action, k: int) -> Parts:
        """Return the product of row k."""
        digits = np.unravel_index(self.places[k], [len(options) for options in self.lists])
        return action.product([options[i] for options, i in zip(self.lists, digits) if i])


def _tabulate(action: Action, length: int, lists: list[list[Parts]]) -> _Table:
    table = np.arange(1, length + 1, dtype=np.int8)[None]
    for options in lists:
        images = np.array([_effect(action, parts, length) for parts in options], dtype=np.int8)
        table = (table[:, abs(images) - 1] * np.sign(images)).reshape(-1, length)
    firsts = {row.tobytes(): k for k, row in reversed(list(enumerate(table)))}
    places = np.sort(list(firsts.values()))
    table = np.asfortranarray(table[places])  # it is read a column at a time
    return _Table(lists, places, abs(table) - 1, np.sign(table))


def _effect(action: Action, parts: Parts, length: int) -> list[int]:
    return [int(c) for c in action.act(parts, array(map(QQ, range(1, length + 1))))]


def _negations(action: Action) -> Iterator[list[Parts]]:
    """Yield the changes of sign in each factor."""
    for i, factor in enumerate(action.factors):
        if len(factor.shape) == 2:
            diagonals = product([QQ(1), QQ(-1)], repeat=factor.shape[0])
            yield [action.from_matrices({i: diagonal(list(signs))}) for signs in diagonals]
        elif not factor.shape and action.may_negate:
            yield [action.neutral, action.homothety(QQ(-1))]


@lru_cache(maxsize=None)
def _tables(action: Action, length: int) -> tuple[_Table, _Table]:
    """Return the permutations, and the changes of sign."""
    orders = [
        [
            action.from_matrices({i: identity(QQ, n)[list(order)]})
            for order in permutations(range(n))
        ]
        for i, factor in enumerate(action.factors)
        if len(factor.shape) == 2 and (n := factor.shape[0])
    ]
    return _tabulate(action, length, orders), _tabulate(action, length, list(_negations(action)))


def _least_rows(column: Callable[[Array, int], Array], count: int, length: int) -> Array:
    """Return the lexicographically least rows of a table, given its entries at (rows, column)."""
    rows = np.arange(count)
    for i in range(length):
        if len(rows) == 1:
            break
        values = column(rows, i)
        rows = rows[values == values.min()]
    return rows


def standard_parts(action: Action, coefficients: Array) -> Parts:
    """Return the element that puts a model over Q in the standard order and signs."""
    length = len(coefficients)
    orders, negations = _tables(action, length)
    integers = list(map(int, numerators(coefficients)[0]))
    absolute = list(map(abs, integers))
    places = {value: place for place, value in enumerate(sorted(absolute))}
    ranks = np.array([places[value] for value in absolute])
    tied = _least_rows(
        lambda rows, i: ranks.take(orders.sources[:, i][rows]), len(orders.sources), length
    )

    signs = np.array([(c > 0) - (c < 0) for c in integers], dtype=np.int8)[orders.sources[tied]]
    signs *= orders.signs[tied]
    count = len(negations.signs)
    best = _least_rows(
        lambda rows, i: -signs[rows // count, i] * negations.signs[rows % count, i],
        len(signs) * count,
        length,
    )[0]
    order, negation = tied[best // count], best % count
    return action.compose(negations.parts(action, negation), orders.parts(action, order))


def is_within_reach(action: Action) -> bool:
    """Return whether a group is small enough for canonical forms, which need Minkowski
    reduction and a table of all the permutations. A larger one has LLL instead."""
    return all(n <= minkowski.LARGEST for n in action.representation.shape)


def standard(walk: Walk) -> Walk:
    """Go on to the standard order and signs."""
    if not is_within_reach(walk.action):
        return walk
    moved = walk.apply(standard_parts(walk.action, walk.coefficients))
    return walk if (moved.coefficients == walk.coefficients).all() else moved


def rank(walk: Walk) -> Rank:
    """Return what to compare in choosing between models: the size, and then the same rule."""
    coefficients = walk.coefficients
    return (coefficients.dot(coefficients), *map(abs, coefficients), *-coefficients)
