r"""The S-units of an étale algebra modulo p-th powers.

Let A(S, p) be the group of classes in A* / A*^p whose valuations outside S are divisible by p. It
is finite, and a Selmer group lies in it. Here S is enlarged until its ideals generate the p-part of
every class group. Then each class in A(S, p) is that of an S-unit. (E. Schaefer and M. Stoll, *How
to do a p-descent on an elliptic curve*.) The class groups and units are PARI's, and rest on GRH.

PARI gives a unit as a product of huge powers of small elements. It is kept in that form, with the
exponents taken modulo p.

EXAMPLES::

    sage: from sage_arith_min.arithmetic.etale import EtaleAlgebra
    sage: from sage_arith_min.arithmetic.units import SUnits
    sage: A = EtaleAlgebra(polygen(QQ)^2 + 5, primes=[2, 5])
    sage: units = SUnits(A, [5], p=2)
    sage: units.primes, units.dimension
    ([2, 5], 3)
    sage: v = units.vector_of(A.element(-20))
    sage: v.is_zero(), units.vector_of(A.element(2)).is_zero()
    (True, False)
"""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import chain
from typing import Iterable, Iterator, Sequence

from cypari2 import Gen
from sage.all import GF, ZZ, Infinity, Integer, Primes, VectorSpace, pari
from sage.structure.element import Matrix, Vector

from .coordinates import Coordinates
from .etale import AlgebraElement, Component, EtaleAlgebra
from .linear import Span
from .local_classes import LocalClasses, RationalPlace


@lru_cache(maxsize=None)
def _bnfunits() -> Gen:
    """Return PARI's function, for which not every cypari2 has a method."""
    return pari("bnfunits")


def _generating_primes(field: Component, primes: Sequence[Integer], p: int) -> Iterator[Integer]:
    """Yield primes whose ideals generate the p-part of the class group, trying these first."""
    space = VectorSpace(GF(p), sum(int(order) % p == 0 for order in field.bnf.bnf_get_cyc()))
    span, rank = Span(space), space.dimension()
    for q in chain(primes, Primes()):
        if span.dimension() == rank:
            return
        classes = (field.bnf.bnfisprincipal(ideal, 0) for ideal in field.ideals_above(q))
        if span.extend(space([int(e) for e in c][:rank]) for c in classes):
            yield q


class _FieldUnits:
    """A basis of the S-units of one field. Each is a dictionary from factors to their exponents."""

    def __init__(self, field: Component, primes: Sequence[Integer], p: int) -> None:
        self._field, self._p = field, p
        ideals = [ideal for q in primes for ideal in field.ideals_above(q)]
        units = list(_bnfunits()(field.bnf, ideals)[0])
        if int(field.bnf.bnf_get_tu()[0]) % p:  # the last is a root of unity, and so a p-th power
            units.pop()
        self.factored = [
            [(a, int(e) % p) for a, e in zip(*unit)] if unit.type() == "t_MAT" else [(unit, 1)]
            for unit in units
        ]

    def product(self, exponents: Iterable[int]) -> Gen:
        """Return a product of powers of the basis, up to a p-th power."""
        total: dict[Gen, int] = {}
        for unit, k in zip(self.factored, exponents):
            for factor, exponent in unit if k else ():
                total[factor] = (total.get(factor, 0) + k * exponent) % self._p
        return self._field.nf.nffactorback(list(total), list(total.values()))

    @cached_property
    def basis(self) -> list[Gen]:
        """The basis multiplied out. Its local classes come far sooner than those of its factors."""
        return [self.product([0] * i + [1]) for i in range(len(self.factored))]


class SUnits:
    """A basis of A(S, p). A class is given by its vector of exponents, in ``space``."""

    def __init__(self, algebra: EtaleAlgebra, primes: Iterable[Integer], p: int) -> None:
        self.algebra, self.p, given = algebra, int(p), sorted(map(ZZ, primes))
        further = (q for field in algebra.fields for q in _generating_primes(field, given, self.p))
        #: The primes of S: those given, and those that the class groups need.
        self.primes = sorted({*given, *further})
        self._fields = [_FieldUnits(field, self.primes, self.p) for field in algebra.fields]
        self.dimension = sum(len(units.factored) for units in self._fields)
        self.space = VectorSpace(GF(p), self.dimension)
        self._classes: dict[RationalPlace, LocalClasses] = {}
        self._matrices: dict[LocalClasses, Matrix] = {}

    def element(self, exponents: Vector) -> AlgebraElement:
        """Return a member of a class. It is an S-unit times a p-th power, and may be large."""
        remaining = map(int, exponents)
        return tuple(
            units.product([next(remaining) for _ in units.factored]) for units in self._fields
        )

    def classes_at(self, place: RationalPlace) -> LocalClasses:
        """Return the local classes of the algebra at a place, which are built once."""
        if place not in self._classes:
            self._classes[place] = LocalClasses(self.algebra, place, self.p)
        return self._classes[place]

    def local_classes(self, classes: LocalClasses) -> Matrix:
        """Return the matrix whose rows are the local classes of the basis."""
        if classes not in self._matrices:
            self._matrices[classes] = classes.of_each_in_fields([u.basis for u in self._fields])
        return self._matrices[classes]

    @cached_property
    def _coordinates(self) -> Coordinates:
        places = chain([Infinity], self.primes, (q for q in Primes() if q not in self.primes))
        return Coordinates(self.space, map(self.classes_at, places), self.local_classes)

    def vector_of(self, element: AlgebraElement) -> Vector:
        """Return the exponents of an element whose class is known to lie in A(S, p)."""
        return self._coordinates(element)

    def rationals(self) -> list[Vector]:
        """Return the classes of -1 and of the primes of S."""
        return [self.vector_of(self.algebra.element(q)) for q in (-1, *self.primes)]
