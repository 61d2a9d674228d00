"""Linear algebra over F_2, on vectors that are the bits of an integer."""

from __future__ import annotations

from functools import reduce
from operator import xor
from typing import Iterable, Iterator, Sequence


def packed(bits: Iterable[object]) -> int:
    """Return the vector with these entries, lowest bit first."""
    return sum(1 << i for i, bit in enumerate(bits) if bit)


def combination(vectors: Sequence[int], choice: int) -> int:
    """Return the sum of the vectors whose positions are the bits of ``choice``."""
    return reduce(xor, (v for i, v in enumerate(vectors) if choice >> i & 1), 0)


def combinations(vectors: Sequence[int]) -> Iterator[int]:
    """Yield the sums of all subsets, starting with 0."""
    return (combination(vectors, choice) for choice in range(1 << len(vectors)))


class Span:
    """A subspace, with a ``basis`` whose highest bits are distinct and decreasing."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.basis: list[int] = []
        self.extend(vectors)

    def reduce(self, vector: int) -> int:
        """Return the least member of a coset. This is a linear map."""
        for other in self.basis:
            vector = min(vector, vector ^ other)
        return vector

    def add(self, vector: int) -> bool:
        """Put a vector in, and return whether it was new."""
        if vector := self.reduce(vector):
            self.basis = sorted([*self.basis, vector], reverse=True)
        return bool(vector)

    def extend(self, vectors: Iterable[int]) -> list[int]:
        """Put vectors in, and return those that were new."""
        return [vector for vector in vectors if self.add(vector)]


def solve(vectors: Sequence[int], target: int) -> tuple[int | None, list[int]]:
    """Return a choice whose :func:`combination` is the target, and a basis of those that give 0."""
    count = len(vectors)
    span = Span(vector << count | 1 << i for i, vector in enumerate(vectors))
    choice = span.reduce(target << count)
    return None if choice >> count else choice, [v for v in span.basis if not v >> count]
