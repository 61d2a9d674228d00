"""The equations of an elliptic curve embedded by nO, or by (n - 1)O + P."""

from __future__ import annotations

from functools import reduce
from itertools import chain
from typing import Sequence, Tuple

from sage.all import QQ, PolynomialRing

from ...core.algebra import linear
from ...core.algebra.arrays import (
    Array,
    Element,
    Field,
    array,
    from_matrix,
    identity,
    mapped,
    to_matrix,
)
from ...core.algebra.elliptic_curves import CurvePoint
from ...core.algebra.representation import Index, monomials
from ...core.algebra.weierstrass import Weierstrass
from .functionals import annihilator

#: The pair (f, g) for f(x) + g(x) y.
Function = Tuple[Element, Element]


def basis(field: Field, n: int) -> list[Function]:
    """Return 1, x, y, x^2, xy, ..., the basis of L(nO)."""
    x = PolynomialRing(field, "x").gen()
    return [(x**0, 0 * x)] + [
        (0 * x, x ** (pole // 2 - 1)) if pole % 2 else (x ** (pole // 2), 0 * x)
        for pole in range(2, n + 1)
    ]


def products(
    equation: Weierstrass, functions: Sequence[Function], indices: Sequence[Index]
) -> Array:
    """Return the coefficients of some products of functions, as rows."""
    a1, a2, a3, a4, a6 = equation
    x = functions[0][0].parent().gen()

    def times(first: Function, second: Function) -> Function:
        (f, g), (h, k) = first, second
        constant = f * h + g * k * (x**3 + a2 * x**2 + a4 * x + a6)
        return constant, f * k + g * h - g * k * (a1 * x + a3)

    values = (reduce(times, (functions[i] for i in index)) for index in indices)
    length = len(functions) + 5
    return array((c for f in chain(*values) for c in f.padded_list(length)), len(indices), -1)


def embedded(field: Field, equation: Weierstrass, n: int, point: CurvePoint) -> tuple[Array, Array]:
    """Return the quadrics of the curve embedded by (n - 1)O + P, and the image of O.

    If P is not O, the coordinates are the functions of L((n + 1)O) that vanish at -P. Over Q they
    are a reduced basis of the integral ones, as are the quadrics.
    """
    functions, rows = basis(field, n + (not point.is_zero())), identity(field, n)
    if not point.is_zero():
        x, y = (-point).xy()
        values = array(f(x) + g(x) * y for f, g in functions)[None]
        rows = _annihilator(values, field)
        functions = [
            (
                sum(c * f for c, (f, _) in zip(row, functions)),
                sum(c * g for c, (_, g) in zip(row, functions)),
            )
            for row in rows
        ]
    table = products(equation, functions, monomials(n, 2))
    return _annihilator(table.T[linear.echelon(table)[1]], field), rows[:, -1]


def _annihilator(rows: Array, field: Field) -> Array:
    if field is not QQ:
        return linear.annihilator(rows, field)
    return mapped(QQ, from_matrix(annihilator(to_matrix(QQ, rows))))
