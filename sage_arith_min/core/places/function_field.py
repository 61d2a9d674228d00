"""The places of k(t): the irreducible polynomials, and infinity."""

from __future__ import annotations

from typing import Any, Callable

from sage.all import GF, Infinity, PolynomialRing, gcd, lcm, matrix, vector
from sage.rings.function_field.place import FunctionFieldPlace
from sage.structure.element import InfinityElement

from ..algebra import fields
from ..algebra.arrays import Array, Element, Field
from ..reading import polynomials, scalars
from ..reading.scalars import brief
from .base import INFINITE, Invariants, Place, Places


class PolynomialPlace(Place):
    """A monic irreducible polynomial."""

    def __init__(self, field: Field, polynomial: Element) -> None:
        self.polynomial = polynomial
        ring = polynomial.parent()
        residues = ring.base_ring() if polynomial.degree() == 1 else ring.quotient(polynomial)
        super().__init__(field, field(polynomial), residues)

    def valuation(self, x: Element) -> int:
        if not x:
            return INFINITE
        return int(
            x.numerator().valuation(self.polynomial) - x.denominator().valuation(self.polynomial)
        )

    def _image(self, f: Element) -> Element:
        return f(-self.polynomial[0]) if self.polynomial.degree() == 1 else self.residue_field(f)

    def residue(self, x: Element) -> Element:
        return self._image(x.numerator()) / self._image(x.denominator())

    def representative(self, residue: Element) -> Element:
        return self.field(residue if self.polynomial.degree() == 1 else residue.lift())

    def truncated(self, x: Element, digits: int) -> Element:
        pole = self.polynomial ** x.denominator().valuation(self.polynomial)
        modulus = pole * self.polynomial**digits
        top = x.numerator() * (x.denominator() // pole).inverse_mod(modulus) % modulus
        return self.field(top) / self.field(pole)


class FiniteResiduePlace(PolynomialPlace):
    """A place of F_q(t) of degree above 1, with one of Sage's finite fields as its residue field.

    Equations can be solved over that, as they cannot over a quotient of F_q[t].
    """

    def __init__(self, field: Field, polynomial: Element) -> None:
        super().__init__(field, polynomial)
        constants, t = polynomial.base_ring(), polynomial.parent().gen()
        self.residue_field = residues = GF(constants.cardinality() ** polynomial.degree(), "w")
        self._constant = residues
        if constants.degree() > 1:
            root = min(constants.modulus().change_ring(residues).roots(multiplicities=False))
            self._constant = constants.hom([root], residues)
        self._root = min(self._extended(polynomial).roots(multiplicities=False))
        #: A basis over F_p of the polynomials of lower degree.
        self._basis = [
            constants.gen() ** i * t**j
            for i in range(constants.degree())
            for j in range(polynomial.degree())
        ]
        self._to_basis = ~matrix([self._coordinates(self._image(f)) for f in self._basis])

    def _extended(self, f: Element) -> Element:
        return PolynomialRing(self.residue_field, "t")([self._constant(c) for c in f])

    def _coordinates(self, residue: Element) -> Element:
        field = self.residue_field
        return vector(field.prime_subfield(), residue.polynomial().padded_list(field.degree()))

    def _image(self, f: Element) -> Element:
        return self._extended(f % self.polynomial)(self._root)

    def representative(self, residue: Element) -> Element:
        digits = self._coordinates(residue) * self._to_basis
        return self.field(sum(int(c) * f for c, f in zip(digits, self._basis)))


class InfinitePlace(Place):
    """The place with uniformiser 1/t."""

    def __init__(self, field: Field) -> None:
        super().__init__(field, ~field.gen(), fields.constants(field))

    def valuation(self, x: Element) -> int:
        return int(x.denominator().degree() - x.numerator().degree()) if x else INFINITE

    def residue(self, x: Element) -> Element:
        degree = x.denominator().degree()
        return self.residue_field(x.numerator()[degree] / x.denominator()[degree])

    def representative(self, residue: Element) -> Element:
        return self.field(residue)

    def truncated(self, x: Element, digits: int) -> Element:
        top = x.numerator().shift(digits - 1) // x.denominator()
        return self.field(top) * self.uniformiser ** (digits - 1)


class FunctionFieldPlaces(Places):
    """The finite places; infinity has to be asked for."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self.ring = PolynomialRing(fields.constants(field), field.variable_name())

    def place(self, p: Any) -> Place:
        if isinstance(p, FunctionFieldPlace):
            p = Infinity if p.is_infinite_place() else p.local_uniformizer()
        if isinstance(p, InfinityElement):
            return InfinitePlace(self.field)
        if hasattr(p, "gens") and len(p.gens()) == 1:
            (p,) = p.gens()
        wanted = f"p must be an irreducible polynomial or Infinity, got {brief(p)}"
        try:
            value = polynomials.as_polynomials([p])[0] if polynomials.is_polynomial(p) else p
            (element,) = scalars.in_field([value], self.field)[1]
        except (TypeError, ValueError):
            raise TypeError(wanted) from None
        polynomial = self.ring(element.numerator())
        if (
            element.denominator().degree()
            or polynomial.degree() < 1
            or not polynomial.is_irreducible()
        ):
            raise ValueError(wanted)
        return PolynomialPlace(self.field, polynomial.monic())

    def denominator(self, values: Array) -> Element:
        return self.field(lcm([self.ring(x.denominator()) for x in values.flat]).monic())

    def sweep(
        self, invariants: Callable[[], Invariants], improve: Callable[[Place], None], hints: Array
    ) -> None:
        common = gcd([self.ring(value.numerator()) for value, _ in invariants()])
        for factor, _ in common.factor():
            improve(PolynomialPlace(self.field, factor.monic()))
