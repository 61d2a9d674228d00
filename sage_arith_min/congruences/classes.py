"""The classes modulo n that some points of an elliptic curve generate."""

from __future__ import annotations

from itertools import product
from typing import Any, Iterator, Sequence

from sage.all import divisors


class Classes:
    """A subgroup of E(Q)/n. An element is a tuple of small multiples of the ``generators``."""

    def __init__(self, origin: Any, points: Sequence[Any], n: int) -> None:
        self._origin = origin
        self.generators: list[Any] = []
        #: The least multiple of each generator that the earlier ones give, and how they give it.
        self._relations: list[tuple[int, tuple[int, ...]]] = []
        for point in points:
            order, element = next(
                (int(k), element)
                for k in divisors(n)
                for element in self._elements()
                if k == n or (k * point - self._point(element)).is_divisible_by(n)
            )
            if order > 1:
                self.generators.append(point)
                self._relations.append((order, element))

    def _elements(self) -> list[tuple[int, ...]]:
        """Return them all, starting with zero."""
        ranges = (range(-((k - 1) // 2), k // 2 + 1) for k, _ in self._relations)
        return sorted(product(*ranges), key=lambda ks: (sum(k * k for k in ks), [-k for k in ks]))

    def _point(self, element: Sequence[int]) -> Any:
        return sum((k * P for k, P in zip(element, self.generators)), self._origin)

    def _negative(self, element: Sequence[int]) -> tuple[int, ...]:
        result = [-k for k in element]
        for i, (order, relation) in reversed(list(enumerate(self._relations))):
            carry = (result[i] + (order - 1) // 2) // order
            result[: i + 1] = [k + carry * r for k, r in zip(result, (*relation, -order))]
        return tuple(result)

    def up_to_sign(self) -> Iterator[Any]:
        """Yield a point for one of each pair of opposite non-zero classes."""
        seen: set[tuple[int, ...]] = set()
        for element in self._elements()[1:]:
            if element not in seen:
                seen.add(self._negative(element))
                yield self._point(element)
