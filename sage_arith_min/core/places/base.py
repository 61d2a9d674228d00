"""The one interface through which the algorithms see a field.

A :class:`Place` is a discrete valuation with its valuation ring O, uniformiser pi and
perfect residue field. A :class:`Places` object stands for all the places of a field.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, Callable, List, Tuple

from sage.all import PolynomialRing

from ..algebra import linear
from ..algebra.arrays import (
    Array,
    Element,
    Field,
    array,
    diagonal,
    identity,
    mapped,
    product,
    scaled,
)

#: Invariants with their weights. The level can fall only where pi^weight divides each.
Invariants = List[Tuple[Element, int]]

#: The valuation of zero: an integer, so that it can be divided, and out of all reach.
INFINITE = 10**18


class Place(ABC):
    """A discrete valuation on a field."""

    #: Whether the elements of the field are known exactly.
    is_exact = True
    #: Whether moves made with the uniformiser can be kept as they are. Otherwise they
    #: disturb other places, and only the lattices that they lead to are of use.
    is_principal = True
    #: If not, this is a composite modulus that stands in for its unknown prime factors.
    is_prime = True

    def __init__(self, field: Field, uniformiser: Element, residue_field: Field) -> None:
        self.field = field
        self.uniformiser = uniformiser
        self.residue_field = residue_field
        self.characteristic = residue_field.characteristic()

    def __str__(self) -> str:
        return str(self.uniformiser).split(" + O(")[0]

    @abstractmethod
    def valuation(self, x: Element) -> int:
        """Return the valuation of an element, which is :data:`INFINITE` for zero."""

    @abstractmethod
    def residue(self, x: Element) -> Element:
        """Return the residue class of an element of O."""

    @abstractmethod
    def representative(self, residue: Element) -> Element:
        """Return an element of O in a residue class; 0 and 1 stand for themselves."""

    @abstractmethod
    def truncated(self, x: Element, digits: int) -> Element:
        """Return a short element that agrees with x modulo pi^digits, for ``digits`` >= 1."""

    def content(self, values: Array) -> int:
        """Return the least valuation of the entries."""
        return min(map(self.valuation, values.flat))

    def divides(self, power: int, values: Array) -> bool:
        """Return whether pi^power divides every entry."""
        return self.content(values) >= power

    def room(self, invariants: Invariants, most: int = INFINITE) -> int:
        """Return the largest k <= ``most`` such that pi^(k * weight) divides each invariant."""
        return min(most, *(self.valuation(value) // weight for value, weight in invariants))

    def reduce(self, values: Array, power: int = 0) -> Array:
        """Return the residue classes of the entries, after dividing them by pi^power."""
        return mapped(self.residue, self.shift(values, -power))

    def lift(self, residues: Array) -> Array:
        """Return representatives of the entries."""
        return mapped(self.representative, residues)

    def shift(self, values: Array, power: int) -> Array:
        """Multiply the entries by pi^power."""
        return scaled(values, self.uniformiser**power) if power else values

    def primitive(self, values: Array) -> Array:
        """Scale the entries so that they lie in O, and not all in pi O."""
        return self.shift(values, -self.content(values))

    def frobenius_root(self, residue: Element) -> Element:
        """Return the p-th root of a residue, where p > 0 is the residue characteristic."""
        return residue ** (self.residue_field.cardinality() // self.characteristic)

    def roots(self, quadratic: Array) -> list[Array]:
        """Return the distinct roots (s : t) of a non-zero binary quadratic form of residues."""
        a, b, c = quadratic
        one = self.residue_field.one()
        if not a:
            return [array([one, a])] + ([array([-c, b])] if b else [])
        b, c = scaled(quadratic[1:], linear.reciprocal(a))
        return [array([root, one]) for root in self._monic_roots(b, c)]

    def _monic_roots(self, b: Element, c: Element) -> list[Element]:
        """Return the distinct roots of x^2 + bx + c, in a fixed order."""
        return sorted(
            PolynomialRing(self.residue_field, "x")([c, b, 1]).roots(multiplicities=False)
        )

    def lattice(self, subspace: Array) -> Array:
        """Return a basis of the vectors of O^n that reduce into the span of these rows.

        It is upper triangular and its determinant is pi^codimension.
        """
        rows, pivots = linear.echelon(subspace)
        basis = diagonal([self.uniformiser] * subspace.shape[1])
        basis[pivots] = self.lift(rows)
        return basis

    def hermite_form(self, basis: Array) -> tuple[Element, ...]:
        """Return a name for the lattice with this basis, which its multiples share."""
        rows, n = self.primitive(basis).copy(), len(basis)
        for j in range(n):
            pivot = min(range(j, n), key=lambda i: self.valuation(rows[i, j]))
            rows[[j, pivot]] = rows[[pivot, j]]
            power = self.valuation(rows[j, j])
            rows[j] = scaled(rows[j], self.uniformiser**power / rows[j, j])
            for i in range(n):
                excess = rows[i, j] if i != j else self.field.zero()
                for k in range(power):  # keep the digits below the pivot's
                    digit = self.representative(self.residue(excess / self.uniformiser**k))
                    excess -= digit * self.uniformiser**k
                rows[i] -= scaled(rows[j], excess / rows[j, j])
        return tuple(rows.flat)

    def saturate(self, rows: Array) -> Array | None:
        """Return M such that the rows of M * ``rows`` are integral and independent mod pi.

        The rows must be independent over the field. The result is ``None`` when they
        need no change.
        """
        content, result = self.content(rows), None
        rows = self.shift(rows, -content)
        while len(relations := linear.relations(self.reduce(rows), self.residue_field)):
            # Replace one row for each relation by the combination that pi divides.
            combinations, pivots = linear.echelon(relations)
            combinations = self.shift(self.lift(combinations), -1)
            if result is None:
                rows, result = rows.copy(), identity(self.field, len(rows))
            rows[pivots], result[pivots] = (
                product(combinations, rows),
                product(combinations, result),
            )
        if content and result is None:
            result = identity(self.field, len(rows))
        return None if result is None else self.shift(result, -content)


class Places(ABC):
    """All the places of a field at which its models are minimised."""

    def __init__(self, field: Field) -> None:
        self.field = field

    @abstractmethod
    def place(self, p: Any) -> Place:
        """Return the place that a user calls ``p``."""

    @abstractmethod
    def denominator(self, values: Array) -> Element:
        """Return an element that makes the values integral everywhere: 1 if they are."""

    @abstractmethod
    def sweep(
        self, invariants: Callable[[], Invariants], improve: Callable[[Place], None], hints: Array
    ) -> None:
        """Call ``improve`` at every place where the level may fall.

        ``invariants`` returns those of the integral model as it stands at the time. The
        ``hints`` are elements that may share factors with them.
        """
