"""Listing a subgroup of E(Q)/n, by small combinations of the points that generate it.

EXAMPLES::

    sage: from sage_arith_min.mordell_weil.classes import Classes
    sage: E = EllipticCurve([0, 0, 1, -1, 0])
    sage: classes = Classes(E, [E(0, 0), 2 * E(0, 0)], 3)
    sage: list(classes), list(classes.up_to_sign())
    ([(0 : 1 : 0), (0 : 0 : 1), (0 : -1 : 1)], [(0 : 0 : 1)])
"""

from __future__ import annotations

from itertools import product
from math import gcd
from typing import Iterable, Iterator, Sequence

from sage.all import divisors

from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from .group import Subgroup, torsion


class Classes(Iterable[CurvePoint]):
    """A subgroup of E(Q)/n. Iterating gives a point from each class, starting with the origin."""

    def __init__(
        self,
        curve: WeierstrassCurve,
        points: Sequence[CurvePoint],
        n: int,
        orders: Sequence[int] | None = None,
    ) -> None:
        """If the points are known to be a basis of the subgroup, give their ``orders`` in it.
        Otherwise their relations are found by dividing points by n."""
        self._origin, self._n = curve(0), n
        self.generators: list[CurvePoint] = []
        #: The least multiple of each generator that the earlier ones give, and how they give it.
        self._relations: list[tuple[int, tuple[int, ...]]] = []
        for i, point in enumerate(points):
            relation = (orders[i], (0,) * len(self.generators)) if orders else self._relation(point)
            if relation[0] > 1:
                self.generators.append(point)
                self._relations.append(relation)

    @classmethod
    def of_subgroup(cls, group: Subgroup, n: int) -> Classes:
        """Return the classes of the torsion and of a subgroup that is saturated at the primes of
        n."""
        curve = group.curve.minimal
        finite = list(map(curve, torsion(group.curve.equation)))
        orders = [*(n for _ in group.basis), *(gcd(n, T.order()) for T in finite)]
        return cls(curve, [*group.basis, *finite], n, orders)

    def _relation(self, point: CurvePoint) -> tuple[int, tuple[int, ...]]:
        return next(
            (int(k), multiples)
            for k in divisors(self._n)
            for multiples in self._multiples()
            if k == self._n or (k * point - self._point(multiples)).is_divisible_by(self._n)
        )

    def _multiples(self) -> list[tuple[int, ...]]:
        """Return the multiples of the generators that give each class, the smallest first."""
        ranges = (range(-((k - 1) // 2), k // 2 + 1) for k, _ in self._relations)
        return sorted(product(*ranges), key=lambda ks: (sum(k * k for k in ks), [-k for k in ks]))

    def _point(self, multiples: Sequence[int]) -> CurvePoint:
        return sum((k * P for k, P in zip(multiples, self.generators)), self._origin)

    def _negative(self, multiples: Sequence[int]) -> tuple[int, ...]:
        result = [-k for k in multiples]
        for i, (order, relation) in reversed(list(enumerate(self._relations))):
            carry = (result[i] + (order - 1) // 2) // order
            result[: i + 1] = [k + carry * r for k, r in zip(result, (*relation, -order))]
        return tuple(result)

    def __iter__(self) -> Iterator[CurvePoint]:
        return map(self._point, self._multiples())

    def up_to_sign(self) -> Iterator[CurvePoint]:
        """Yield a point for one of each pair of opposite non-zero classes."""
        seen: set[tuple[int, ...]] = set()
        for multiples in self._multiples()[1:]:
            if multiples not in seen:
                seen.add(self._negative(multiples))
                yield self._point(multiples)
