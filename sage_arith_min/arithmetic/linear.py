r"""What descents need of Sage's vector spaces over F_p, beyond what those offer.

EXAMPLES::

    sage: from sage_arith_min.arithmetic.linear import Span, combinations
    sage: V = GF(3)^2
    sage: span = Span(V, [V([1, 1])])
    sage: complement = span.extend(V.basis()); complement
    [(1, 0)]
    sage: list(combinations(V, V.basis(), up_to_sign=True))
    [(0, 0), (1, 0), (0, 1), (1, 1), (2, 1)]
"""

from __future__ import annotations

from typing import Iterable, Iterator, Sequence

from sage.all import matrix
from sage.modules.free_module import FreeModule_generic_field as Space
from sage.structure.element import Matrix, Vector


class Span:
    """A subspace that grows one vector at a time. Sage would build a new parent at each step."""

    def __init__(self, space: Space, vectors: Iterable[Vector] = ()) -> None:
        self.space = space
        #: Pairs of a position and a vector that is 1 there, and 0 at the earlier positions.
        self._echelon: list[tuple[int, Vector]] = []
        self.extend(vectors)

    def dimension(self) -> int:
        """Return the dimension."""
        return len(self._echelon)

    def pivots(self) -> list[int]:
        """Return the earliest positions whose coordinates determine a member."""
        return sorted(position for position, _ in self._echelon)

    def reduce(self, vector: Vector) -> Vector:
        """Return the standard member of a vector's coset, which can be hashed. This is linear."""
        vector = vector + self.space.zero()
        for position, row in self._echelon:
            if multiple := vector[position]:
                vector -= multiple * row
        vector.set_immutable()
        return vector

    def __contains__(self, vector: Vector) -> bool:
        return not self.reduce(vector)

    def add(self, vector: Vector) -> bool:
        """Put a vector in, and return whether it was new."""
        if rest := self.reduce(vector):
            position = rest.nonzero_positions()[0]
            self._echelon.append((position, rest * ~rest[position]))
        return bool(rest)

    def extend(self, vectors: Iterable[Vector]) -> list[Vector]:
        """Put vectors in, and return those that were new: a basis of a complement."""
        return [vector for vector in vectors if self.add(vector)]

    def equations(self) -> Matrix:
        """Return a square matrix whose left kernel is this subspace."""
        n = self.space.dimension()
        return matrix(self.space.base_ring(), n, n, list(map(self.reduce, self.space.basis())))


def combinations(
    space: Space, vectors: Sequence[Vector], up_to_sign: bool = False
) -> Iterator[Vector]:
    """Yield the linear combinations of independent vectors, starting with 0, or only one of each
    pair of opposite ones. They can be hashed, and the first coefficient changes fastest."""
    p = int(space.base_ring().order())
    for number in range(p ** len(vectors)):
        total, digit = space.zero(), 0
        for vector in vectors:
            if number:
                number, digit = divmod(number, p)
                total = total + digit * vector
        if not up_to_sign or 2 * digit <= p:
            total.set_immutable()
            yield total
