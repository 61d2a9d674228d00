r"""Coordinates in a finite subgroup of A* / A*^p, read from local classes.

An element that is a p-th power at almost all places is a p-th power, as p is prime. So the local
classes at finitely many places tell apart all the members of a finite subgroup. No class group is
needed, and nothing is factored, so the elements may be huge.

EXAMPLES::

    sage: from sage_arith_min.arithmetic.coordinates import Coordinates
    sage: from sage_arith_min.arithmetic.etale import EtaleAlgebra
    sage: A = EtaleAlgebra(polygen(QQ), primes=[])
    sage: coordinates = Coordinates.of_basis(A, [A.element(2), A.element(3)], p=5)
    sage: coordinates(A.element(2^7 * 3^4 * 1001^5))
    (2, 4)
"""

from __future__ import annotations

from typing import Callable, Iterable, Sequence

from sage.all import GF, Primes, VectorSpace, matrix
from sage.modules.free_module import FreeModule_generic_field as Space
from sage.structure.element import Matrix, Vector

from ..core.running.deadline import checkpoint
from .etale import AlgebraElement, EtaleAlgebra
from .linear import Span
from .local_classes import LocalClasses


class Coordinates:
    """The map from a subgroup to the vectors of exponents of a basis. Call it on an element.

    An element outside the subgroup gets a vector too, so the caller must know or check that it is
    inside.
    """

    def __init__(
        self,
        space: Space,
        places: Iterable[LocalClasses],
        classes_of_basis: Callable[[LocalClasses], Matrix],
    ) -> None:
        """Choose among the coordinates at some places, until they determine every member."""
        span, remaining = Span(space), iter(places)
        columns: list[Vector] = []
        self._chosen: list[tuple[LocalClasses, list[int]]] = []
        while span.dimension() < space.dimension():
            checkpoint()
            classes = next(remaining)
            new = {j: c for j, c in enumerate(classes_of_basis(classes).columns()) if span.add(c)}
            if new:
                self._chosen.append((classes, list(new)))
                columns += new.values()
        n = space.dimension()
        self._space, self._inverse = space, ~matrix(space.base_ring(), n, n, columns)

    @classmethod
    def of_basis(
        cls, algebra: EtaleAlgebra, basis: Sequence[AlgebraElement], p: int
    ) -> Coordinates:
        """Return the coordinates for some elements that are independent modulo p-th powers."""
        places = (LocalClasses(algebra, q, p) for q in Primes() if q != p)
        return cls(VectorSpace(GF(p), len(basis)), places, lambda classes: classes.of_each(basis))

    def __call__(self, element: AlgebraElement) -> Vector:
        local = ((classes(element), positions) for classes, positions in self._chosen)
        result = self._inverse * self._space([v[j] for v, positions in local for j in positions])
        result.set_immutable()
        return result
