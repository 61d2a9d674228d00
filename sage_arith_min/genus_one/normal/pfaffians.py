"""Pfaffians of an alternating matrix of any size, over any commutative ring."""

from __future__ import annotations

from functools import lru_cache
from random import Random
from typing import Callable, Sequence

from sage.all import PolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial

from ...core.algebra.arrays import Array, Element, array
from ...core.algebra.fields import random_element
from ...core.algebra.representation import Index


def principal_pfaffians(square: Sequence[Sequence[Element]]) -> Callable[[Index], Element]:
    """Return the function from a tuple of rows to their Pfaffian. It remembers its values."""

    @lru_cache(maxsize=None)
    def pfaffian(rows: Index) -> Element:
        first, *rest = rows
        if len(rest) == 1:
            return square[first][rest[0]]
        total = square[0][0]
        for k, j in enumerate(rest):
            if square[first][j]:
                term = square[first][j] * pfaffian((*rest[:k], *rest[k + 1 :]))
                total = total - term if k % 2 else total + term
        return total

    return pfaffian


def submaximal(square: Sequence[Sequence[Element]]) -> list[Element]:
    """Return the submaximal Pfaffians, with the signs of Definition 2.4 of *Pfaffians*."""
    pfaffian, rows = principal_pfaffians(square), tuple(range(len(square)))
    return [(-1) ** (i + 1) * pfaffian(rows[:i] + rows[i + 1 :]) for i in rows]


def samples(tensor: Array, seed: int = 0) -> Array:
    """Return, as rows, the coefficients of the submaximal Pfaffians along a rational curve.

    This is far cheaper than expanding them. The curve is random and of high degree, so the
    rows are all but sure to have no linear relation that the Pfaffians do not.
    """
    ring, n, random = tensor[0, 0, 0].parent(), len(tensor), Random(seed)
    lines = PolynomialRing(ring, "along")
    length = 10 + 4 * seed + 60 // n
    constants = ring.base_ring() if isinstance(tensor[0, 0, 0], Polynomial) else ring
    curve = array((random_element(constants, random) for _ in range(n * length)), n, length)
    square = [[lines(list(entry)) for entry in row] for row in tensor.dot(curve)]
    width = (n - 1) // 2 * (length - 1) + 1
    return array((c for p in submaximal(square) for c in p.padded_list(width)), n, width)
