"""Functions on an elliptic curve, and the shortest way to write a ratio of them.

A function is a(X) + b(X) Y. Every formula of an isomorphism comes from linear algebra on these, so
there is no Groebner basis, and any exact field will do.
"""

from __future__ import annotations

from functools import reduce
from typing import Sequence

import numpy as np
from sage.all import QQ, ZZ, NumberFields, PolynomialRing, lcm

from ...core.algebra import linear
from ...core.algebra.arrays import (
    Array,
    Element,
    array,
    filled,
    from_matrix,
    mapped,
    scaled,
    to_matrix,
)
from ...core.algebra.elliptic_curves import WeierstrassCurve


def exponents(order: int) -> tuple[int, int]:
    """Return the (i, j) of the monomial X^i Y^j of least degree that has a pole of this order."""
    j = order // 3 - (order % 3 == 1)
    j -= (order - 3 * j) % 2
    return (order - 3 * j) // 2, j


def orders(most: int) -> list[int]:
    """Return the orders of the poles in L(most O)."""
    return [0, *range(2, most + 1)]


def common_scale(values: Sequence[Element]) -> Element:
    """Return the scalar that makes some numbers integral, with the last non-zero one as plain as
    can be."""
    scale = ~next(x for x in reversed(values) if x)
    if scale.parent().is_finite() or not hasattr(scale, "denominator"):
        return scale
    scale *= lcm([(x * scale).denominator() for x in values])
    if scale.parent().base_ring() is QQ and scale.parent() not in NumberFields():
        constants = (c for x in values for c in (x * scale).numerator().coefficients())
        scale *= lcm([c.denominator() for c in constants])
    return scale


class Functions:
    """The ring of the functions whose only pole is the origin."""

    def __init__(self, curve: WeierstrassCurve) -> None:
        self.field = curve.base_ring()
        self.ring = PolynomialRing(PolynomialRing(self.field, "X_"), "Y_")
        self.X, self.Y = X, Y = self.ring(self.ring.base_ring().gen()), self.ring.gen()
        a1, a2, a3, a4, a6 = curve.a_invariants()
        self._equation = Y * (Y + a1 * X + a3) - ((X + a2) * X + a4) * X - a6

    def reduced(self, f: Element) -> Element:
        """Return a polynomial in X and Y with no square of Y."""
        return self.ring(f) % self._equation

    def product(self, factors: Sequence[Element]) -> Element:
        """Multiply functions."""
        return reduce(lambda f, g: self.reduced(f * g), factors, self.ring.one())

    def quotient(self, f: Element, g: Element) -> Element:
        """Divide a function by one of its factors."""
        g = self.reduced(g)
        conjugate = g[0] - g[1] * (self.Y + self._equation[1])
        norm = self.reduced(g * conjugate)[0]
        return self.ring([c // norm for c in self.reduced(f * conjugate)])

    def monomial(self, order: int) -> Element:
        """Return the one of :func:`exponents`."""
        i, j = exponents(order)
        return self.reduced(self.X**i * self.Y**j)

    def terms(self, f: Element) -> dict[tuple[int, int], Element]:
        """Return a function as a polynomial of least degree, by the exponents of X and Y."""
        result = {}
        while f:
            order, j = max((2 * f[j].degree() + 3 * j, j) for j in (0, 1) if f[j])
            result[exponents(order)] = lead = f[j].leading_coefficient()
            f -= lead * self.monomial(order)
        return result

    def _rows(self, functions: Sequence[Element]) -> Array:
        width = 1 + max(f[j].degree() for f in functions for j in (0, 1))
        values = (f[j][i] for f in functions for j in (0, 1) for i in range(width))
        return array(values, len(functions), 2 * width)

    def independent(self, functions: Sequence[Element]) -> list[int]:
        """Return the positions of those that the earlier ones do not span."""
        return linear.echelon(self._rows(functions).T)[1]

    def ratios(
        self, basis: Sequence[Element], wanted: Sequence[Element], unused: int = 0
    ) -> list[Array]:
        """Return a basis of the tuples from a space that are proportional to a tuple of functions.

        Each is a matrix, with a row of coordinates for each function. Over Q they are small. The
        last function must do without the last ``unused`` members of the basis.
        """
        size, count = len(basis), len(wanted)
        products = self._rows([self.product([f, g]) for g in wanted for f in basis])
        blocks = products.reshape(count, size, -1)
        system = filled(self.field.zero(), count, size, count - 1, blocks.shape[2])
        for i in range(count - 1):
            system[i, :, i], system[-1, :, i] = blocks[-1], -blocks[i]
        kernel = linear.relations(
            system.reshape(count * size, -1)[: count * size - unused], self.field
        )
        kernel = np.hstack([kernel, filled(self.field.zero(), len(kernel), unused)])
        if self.field is QQ and len(kernel) > 1:
            rows = np.array([scaled(row, common_scale(row)) for row in kernel])
            kernel = mapped(QQ, from_matrix(to_matrix(ZZ, rows).saturation().LLL()))
        return [scaled(row, common_scale(row)).reshape(count, size) for row in kernel]

    def within(self, most: int, wanted: Sequence[Element]) -> list[Array]:
        """Return the :meth:`ratios` in L(most O), as functions."""
        basis = array(map(self.monomial, orders(most)))
        return [rows.dot(basis) for rows in self.ratios(basis, wanted)]

    def shortest(self, wanted: Sequence[Element]) -> Array:
        """Return the functions with the least poles that are proportional to these."""
        wanted, most = list(map(self.reduced, wanted)), 2
        while not (found := self.within(most, wanted)):
            most += 1
        return min(found, key=lambda functions: len(str(list(functions))))
