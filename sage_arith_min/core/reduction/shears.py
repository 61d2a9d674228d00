"""Shears of a model over Q, in exact arithmetic.

A shear by k changes only a few coefficients, and each becomes a polynomial in k. Evaluating those
is much quicker than acting by a matrix. The size is then a polynomial in k too, and the best
multiple of the shear is next to one of its critical points.
"""

from __future__ import annotations

from functools import lru_cache
from operator import mul
from typing import Iterable

from sage.all import QQ, ZZ, pari

from ..algebra.arrays import Element, array, numerators, over
from ..groups.action import Action
from ..groups.walk import Walk
from ..running.deadline import checkpoint


@lru_cache(maxsize=32)
def _tables(action: Action) -> list[tuple[list[int], int, list[tuple[int, int, int, Element]]]]:
    """For each shear, return the coefficients that it changes, its degree in k, and its terms. A
    term is the power of k, the place among those coefficients, the source, and the multiple."""
    tables = []
    for shear in action.shears:
        targets = sorted({target for target, _, _ in shear.terms})
        terms = [
            (power, targets.index(target), source, ZZ(value))
            for (target, source, power), value in shear.terms.items()
        ]
        tables.append((targets, max(terms)[0], terms))
    return tables


class Shearing:
    """A model to which one shear after another is applied, in place."""

    def __init__(self, walk: Walk) -> None:
        self._start, self._tables = walk, _tables(walk.action)
        integers, denominator = numerators(walk.coefficients)
        #: The coefficients followed by 1, times their common denominator.
        self.integers = [*integers, denominator]
        self._steps: list[tuple[int, Element]] = []

    def _expansion(self, i: int) -> list[list[Element]]:
        """Return the vectors v_j such that shear i by k turns the coefficients that it changes into
        the sum of k^j v_j."""
        (targets, degree, terms), integers = self._tables[i], self.integers
        vectors = [[integers[target] for target in targets]]
        vectors += [[ZZ.zero()] * len(targets) for _ in range(degree)]
        for power, place, source, value in terms:
            vectors[power][place] += value * integers[source]
        return vectors

    def apply(self, i: int, k: Element) -> None:
        """Apply shear i by the integer k."""
        *vectors, values = self._expansion(i)
        for vector in reversed(vectors):
            values = [k * x + y for x, y in zip(values, vector)]
        for target, value in zip(self._tables[i][0], values):
            self.integers[target] = value
        self._steps.append((i, k))

    def best_multiple(self, i: int) -> Element:
        """Return the integer k for which shear i by k gives the least size; 0, if that ties."""
        vectors = self._expansion(i)
        growth = [ZZ.zero()] * (2 * len(vectors) - 1)
        for b in range(1, len(vectors)):
            for a in range(b + 1):
                growth[a + b] += sum(map(mul, vectors[a], vectors[b])) << (a < b)
        return _least_at(growth)

    def walk(self) -> Walk:
        """Return the walk that ends here, which is the one given if nothing has been applied."""
        checkpoint()
        start, shears = self._start, self._start.action.shears
        if not self._steps:
            return start
        return start._replace(
            coefficients=over(array(self.integers[:-1]), self.integers[-1]),
            moves=(*start.moves, *(shears[i].parts(QQ(k)) for i, k in self._steps)),
        )


def _least_at(coefficients: list[Element]) -> Element:
    """Return an integer at which a polynomial is least, and 0 if that will do. The coefficients are
    integers, the first is the constant term 0, and the polynomial is bounded below."""
    while coefficients and not coefficients[-1]:
        coefficients = coefficients[:-1]
    if not coefficients:
        return ZZ.zero()
    if len(coefficients) == 3:
        _, b, a = coefficients
        return (a - b) // (2 * a) if abs(b) > a else ZZ.zero()
    if len(coefficients) == 5:
        _, d, c, b, a = coefficients
        if b * b <= 4 * a * (c - abs(d)):  # then a k^2 + b k + c is never less than |d|
            return ZZ.zero()
    polynomial = pari(coefficients).Polrev()
    *lower, leading = (c.nbits() for c in coefficients)
    bits = max((n - leading) // j for j, n in enumerate(reversed(lower), 1))  # Fujiwara's bound
    roots = polynomial.deriv().polrootsreal(precision=64 + max(bits, 0))
    candidates = [ZZ.zero()] + [ZZ((root + 0.5).floor()) + d for root in roots for d in (0, -1, 1)]
    return min(candidates, key=polynomial)


def sheared(walk: Walk, steps: Iterable[tuple[int, int]]) -> Walk:
    """Go on by some shears, each given by its number and an integer multiple."""
    model = Shearing(walk)
    for i, k in steps:
        model.apply(i, ZZ(k))
    return model.walk()
