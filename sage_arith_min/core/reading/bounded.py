"""Arithmetic on values that carry bounds on their size, which are checked before each step."""

from __future__ import annotations

from math import comb, log10
from typing import NamedTuple

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..algebra.arrays import Element

MAX_DIGITS = 10**6
MAX_DEGREE = 20
#: The most digits that all the steps of one text may produce.
MAX_WORK = 2 * 10**8
#: The most digits in a polynomial that is to be cancelled against another.
MAX_CANCELLED = 10**6
#: The most terms that a coefficient in several parameters could have.
MAX_TERMS = 10**6


def check(value: float, limit: int, what: str) -> None:
    """Refuse a value above its limit."""
    if value >= limit + 1:
        raise ValueError(f"the limit on {what} is {limit:,}, got {int(value):,}")


class Value(NamedTuple):
    """A constant or a polynomial, perhaps divided by a polynomial."""

    element: Element
    digits: float
    degree: int = 0
    terms: int = 1
    #: The degree in the generators of the base field.
    order: int = 0
    below: Value | None = None

    def numerator(self) -> Value:
        return self._replace(below=None)

    def negated(self) -> Value:
        return self._replace(element=-self.element)


class Arithmetic:
    """The operations of one text, and the work that they have done."""

    def __init__(self, parameters: int) -> None:
        self.parameters, self.variables, self.work = parameters, 0, 0.0
        #: The polynomials by which it has divided, even if they cancel later.
        self.divisors: list[Element] = []

    def sized(
        self, digits: float, degree: int, terms: int, order: int
    ) -> tuple[float, int, int, int]:
        """Check the bounds for a value that is about to be computed."""
        check(digits, MAX_DIGITS, "the digits of a number")
        check(degree, MAX_DEGREE, "the degree of a polynomial")
        if self.parameters > 1:
            check(comb(order + self.parameters, order), MAX_TERMS, "the terms of a coefficient")
        self.work += (digits + 20) * terms
        check(self.work, MAX_WORK, "the digits produced in expanding")
        return digits, degree, min(terms, comb(self.variables + degree, degree)), order

    def _times(self, a: Value, b: Value | None) -> Value:
        """Multiply two numerators. ``None`` stands for 1."""
        if b is None:
            return a.numerator()
        bounds = self.sized(
            a.digits + b.digits, a.degree + b.degree, a.terms * b.terms, a.order + b.order
        )
        return Value(a.element * b.element, *bounds)

    def product(self, a: Value, b: Value) -> Value:
        below = self._times(a.below, b.below) if a.below else b.below
        return self._times(a, b)._replace(below=below)

    def sum(self, a: Value, b: Value) -> Value:
        for_b, for_a = _coprime(a.below, b.below) if a.below and b.below else (a.below, b.below)
        below = self._times(a.below, for_a) if a.below else b.below
        a, b = self._times(a, for_a), self._times(b, for_b)
        bounds = self.sized(
            max(a.digits, b.digits) + 0.001,
            max(a.degree, b.degree),
            a.terms + b.terms,
            max(a.order, b.order),
        )
        return Value(a.element + b.element, *bounds, below)

    def inverse(self, a: Value) -> Value:
        if not a.element:
            raise ValueError("one can only divide by a non-zero constant or polynomial")
        if not a.degree:
            c = (
                a.element.constant_coefficient()
                if isinstance(a.element, MPolynomial)
                else a.element
            )
            return self._times(a._replace(element=~c), a.below)
        self.divisors.append(a.element)
        return (a.below or Value(a.element.parent().one(), 0))._replace(below=a.numerator())

    def power(self, a: Value, k: int) -> Value:
        if k < 0:
            return self.power(self.inverse(a), -k)
        check(a.degree * k, MAX_DEGREE, "the degree of a polynomial")
        terms = comb(a.terms + k - 1, k) if a.degree and k else 1
        bounds = self.sized((a.digits + log10(a.terms)) * k, a.degree * k, terms, a.order * k)
        return Value(a.element**k, *bounds, self.power(a.below, k) if a.below and k else None)


def _coprime(a: Value, b: Value) -> tuple[Value, Value]:
    """Divide two polynomials by their greatest common divisor."""
    for value in (a, b):
        check(value.terms * (value.digits + 20), MAX_CANCELLED, "the digits in a fraction")
    ring = b.element.parent()
    unable = ValueError(f"over {ring.base_ring()}, clear the denominators first")
    if not ring.base_ring().is_exact():
        raise unable
    try:
        common = ring(a.element).gcd(b.element)
        quotients = [ring(value.element) // (common / common.lc()) for value in (a, b)]
    except (NotImplementedError, TypeError, AttributeError, RuntimeError):
        raise unable from None
    first, second = (
        value._replace(
            element=f, degree=max(int(f.total_degree()), 0), terms=len(f.monomials()) or 1
        )
        for value, f in zip((a, b), quotients)
    )
    return first, second


def cleared(a: Value) -> Element:
    """Return the numerator in lowest terms."""
    return _coprime(a, a.below)[0].element if a.below else a.element
