"""The one place of a p-adic field or a Laurent series field.

Its elements are known to finite precision. Every question here is answered only if the
known digits decide it, and otherwise raises ``PrecisionError``. The algorithms ask nothing
else, so their answers hold however the unknown digits are filled in.
"""

from __future__ import annotations

from typing import Any, Callable, Iterable

from sage.all import Infinity
from sage.rings.padics.precision_error import PrecisionError

from ..algebra import fields
from ..algebra.arrays import Array, Element, Field, mapped, scaled
from ..reading.scalars import brief, scalar
from .base import INFINITE, Invariants, Place, Places


def too_imprecise(what: str, x: Element) -> PrecisionError:
    """Return the error for a quantity of which too little is known."""
    return PrecisionError(f"the precision is too low to decide {what}, which is {brief(x)}")


def precision(x: Element) -> int:
    """Return the absolute precision of an element."""
    value = x.precision_absolute()
    return INFINITE if value == Infinity else int(value)


class LocalPlace(Place):
    """The valuation of a complete field."""

    is_exact = False

    def __init__(self, field: Field) -> None:
        self.is_padic = fields.is_padic_field(field)
        residues = field.residue_field() if self.is_padic else field.base_ring()
        super().__init__(field, field.uniformizer(), residues)

    def _least(self, weighted: Iterable[tuple[Element, int]], most: int) -> int:
        """Return the least of ``most`` and the valuations divided by the weights."""
        weighted = list(weighted)
        result = min([most] + [int(x.valuation()) // weight for x, weight in weighted if x])
        for x, weight in weighted:
            if not x and precision(x) < INFINITE and precision(x) // weight < result:
                raise too_imprecise("the valuation of a number", x)
        return result

    def valuation(self, x: Element) -> int:
        return self._least([(x, 1)], INFINITE)

    def content(self, values: Array) -> int:
        return self._least(((x, 1) for x in values.flat), INFINITE)

    def divides(self, power: int, values: Array) -> bool:
        if any(x and x.valuation() < power for x in values.flat):
            return False
        return self._least(((x, 1) for x in values.flat), power) == power

    def room(self, invariants: Invariants, most: int = INFINITE) -> int:
        return self._least(invariants, most)

    def residue(self, x: Element) -> Element:
        if precision(x) < 1:
            raise too_imprecise("the residue of a number", x)
        if not x or x.valuation() > 0:
            return self.residue_field.zero()
        return self.residue_field(x.residue()) if self.is_padic else x[0]

    def representative(self, residue: Element) -> Element:
        if not residue:
            return self.field.zero()
        return self.field(residue).lift_to_precision() if self.is_padic else self.field(residue)

    def truncated(self, x: Element, digits: int) -> Element:
        return x.add_bigoh(digits)

    def hermite_form(self, basis: Array) -> tuple[Element, ...]:
        """Inexact elements cannot be compared, so the name consists of the exponents on the
        diagonal, and of the digits above it as residues."""
        rows, n, name = self.primitive(basis).copy(), len(basis), []
        for j in range(n):
            power = self.content(rows[j:, j])
            pivot = next(i for i in range(j, n) if rows[i, j] and rows[i, j].valuation() == power)
            rows[[j, pivot]] = rows[[pivot, j]]
            rows[j] = scaled(rows[j], ~(rows[j, j] << -power))
            name.append(power)
            for i in (i for i in range(n) if i != j):
                excess = rows[i, j]
                for k in range(power if i < j else 0):
                    name.append(digit := self.residue(excess << -k))
                    excess -= self.representative(digit) << k
                rows[i] -= scaled(rows[j], excess << -power)
        return tuple(name)

    def shift(self, values: Array, power: int) -> Array:
        return mapped(lambda x: x << power, values) if power else values


class LocalPlaces(Places):
    """The place of a complete field, which need not be named."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self.only = LocalPlace(field)

    def place(self, p: Any) -> Place:
        if p is None:
            return self.only
        try:
            if self.field(scalar(p)).valuation() == 1 or (
                self.only.is_padic and p == self.field.prime()
            ):
                return self.only
        except (TypeError, ValueError):
            pass
        raise ValueError(f"{self.field} has one place, so leave p out; got {brief(p)}")

    def denominator(self, values: Array) -> Element:
        return self.only.uniformiser ** -self.only.room([(x, 1) for x in values.flat], 0)

    def sweep(
        self, invariants: Callable[[], Invariants], improve: Callable[[Place], None], hints: Array
    ) -> None:
        improve(self.only)
