r"""The group A_v* / A_v*^p of an étale algebra A at a place v of Q, as a vector space over F_p.

At each prime ideal P above v, an element has its valuation modulo p as one coordinate. The others
come from its unit part. If P does not divide p, there is the p-th power character of the residue
field, if that field holds the p-th roots of unity. If P divides p, with ramification index e, a
unit that is a p-th power modulo P^k for some k > pe/(p - 1) is a p-th power, by Hensel's lemma; so
the coordinates are discrete logarithms modulo that ideal. At infinity they are the signs, if p = 2.

EXAMPLES::

    sage: from sage_arith_min.arithmetic.etale import EtaleAlgebra
    sage: from sage_arith_min.arithmetic.local_classes import LocalClasses
    sage: A = EtaleAlgebra(polygen(QQ)^2 + 1, primes=[2])
    sage: at_two = LocalClasses(A, 2, p=2)
    sage: at_two.dimension, at_two(A.element(-1)).is_zero(), at_two(A.element(3)).is_zero()
    (4, True, False)
"""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import count
from typing import Sequence, Union

from cypari2 import Gen
from sage.all import GF, ZZ, Infinity, Integer, VectorSpace, matrix, pari
from sage.rings.infinity import PlusInfinity
from sage.structure.element import Matrix, Vector

from .etale import AlgebraElement, Component, EtaleAlgebra

#: A prime number, or ``Infinity``.
RationalPlace = Union[Integer, PlusInfinity]


@lru_cache(maxsize=None)
def _splitter() -> Gen:
    """Return PARI's function for the valuation of an element and its unit part, which Python cannot
    ask for directly. The unit part is multiplicative, and is integral if the element is."""
    return pari("(nf, a, P) -> my(unit, order = nfeltval(nf, a, P, &unit)); [order, unit]")


class Completion:
    """The classes modulo p-th powers of a number field, at one prime ideal."""

    def __init__(self, nf: Gen, ideal: Gen, p: int) -> None:
        self._nf, self._ideal, self._p = nf, ideal, p
        self.ramification, self.residue_degree = int(ideal.pr_get_e()), int(ideal.pr_get_f())
        #: The degree over the completion of Q.
        self.degree = self.ramification * self.residue_degree
        self._is_wild = ideal.pr_get_p() == p
        if self._is_wild:
            self._residues = nf.idealstar(nf.idealpow(ideal, p * self.ramification // (p - 1) + 1))
            orders = enumerate(self._residues.bid_get_cyc())
            self._factors = [i for i, order in orders if int(order) % p == 0]
            self.dimension = 1 + len(self._factors)
        else:
            self._exponent, rest = divmod(int(ideal.pr_get_p()) ** self.residue_degree - 1, p)
            self._residues, self.dimension = nf.nfmodprinit(ideal), 1 if rest else 2

    @cached_property
    def _roots_of_unity(self) -> list[Gen]:
        """The powers of a primitive p-th root of unity in the residue field."""
        some = self._nf.nfmodpr(1, self._residues)
        powers = (some.random() ** self._exponent for _ in count())
        root = next(power for power in powers if power != 0 and power != 1)
        return [root**k for k in range(self._p)]

    def coordinates(self, integer: Gen) -> list[int]:
        """Return those of a non-zero algebraic integer."""
        order, unit = _splitter()(self._nf, integer, self._ideal)
        if self._is_wild:
            logarithms = self._nf.ideallog(unit, self._residues)
            return [int(order), *(int(logarithms[i]) for i in self._factors)]
        if self.dimension == 1:
            return [int(order)]
        power = self._nf.nfmodpr(unit, self._residues) ** self._exponent
        return [int(order), int(power != 1) if self._p == 2 else self._roots_of_unity.index(power)]


class LocalClasses:
    """The map from A* to A_v* / A_v*^p. Call it on an element, to get a vector over F_p."""

    def __init__(self, algebra: EtaleAlgebra, place: RationalPlace, p: int) -> None:
        self.algebra, self.place, self.p = algebra, place, int(p)
        #: For each field, its completions at a finite place.
        self.completions = [
            [Completion(field.nf, ideal, self.p) for ideal in self._ideals(field)]
            for field in algebra.fields
        ]
        if place is Infinity:
            self._widths = [int(f.nf.nf_get_sign()[0]) * (p == 2) for f in algebra.fields]
        else:
            self._widths = [sum(c.dimension for c in row) for row in self.completions]
        self.dimension = sum(self._widths)
        self.space = VectorSpace(GF(p), self.dimension)

    def _ideals(self, field: Component) -> list[Gen]:
        return [] if self.place is Infinity else field.ideals_above(self.place)

    def local_degrees(self) -> list[int]:
        """Return the degrees of the irreducible factors of the polynomial, at a finite place."""
        return [completion.degree for row in self.completions for completion in row]

    def _coordinates(self, position: int, element: Gen) -> list[int]:
        nf = self.algebra.fields[position].nf
        if self.place is Infinity:
            return [int(sign < 0) for sign in nf.nfeltsign(element)] if self.p == 2 else []
        column = nf.nfalgtobasis(element)
        integer = column * column.denominator() ** self.p
        return [k for c in self.completions[position] for k in c.coordinates(integer)]

    def __call__(self, element: AlgebraElement) -> Vector:
        return self.space([k for i, x in enumerate(element) for k in self._coordinates(i, x)])

    def of_each(self, elements: Sequence[AlgebraElement]) -> Matrix:
        """Return the matrix whose rows are the classes of some elements."""
        return matrix(GF(self.p), len(elements), self.dimension, list(map(self, elements)))

    def of_each_in_fields(self, lists: Sequence[Sequence[Gen]]) -> Matrix:
        """Do the same for a list of elements of each field, taken to be 1 in the other fields."""
        rows = [
            [0] * sum(self._widths[:i]) + self._coordinates(i, x) + [0] * sum(self._widths[i + 1 :])
            for i, elements in enumerate(lists)
            for x in elements
        ]
        return matrix(GF(self.p), len(rows), self.dimension, rows)

    def rationals(self) -> list[Integer]:
        """Return integers that generate Q_v* modulo p-th powers."""
        q, p = self.place, self.p
        if q is Infinity:
            return [ZZ(-1)] if p == 2 else []
        if q == p:
            return [ZZ(k) for k in ([2, -1, 5] if p == 2 else [p, 1 + p])]
        if q % p != 1:
            return [ZZ(q)]
        return [ZZ(q), next(ZZ(k) for k in count(2) if pow(k, (int(q) - 1) // p, int(q)) != 1)]

    def of_rationals(self) -> Matrix:
        """Return the matrix whose rows are the classes of those integers."""
        return self.of_each([self.algebra.element(q) for q in self.rationals()])
