"""The group, invariants and Hessian of a generalised binary quartic y^2 + Py = Q.

A model is an array of the three coefficients of P and the five of Q here.
"""

from __future__ import annotations

from functools import cached_property, partial
from typing import Any, Callable, Mapping

import numpy as np
from sage.all import QQ

from ...core.algebra import linear
from ...core.algebra.arrays import (
    Array,
    Element,
    Field,
    array,
    filled,
    identity,
    mapped,
    numerators,
    product,
    scaled,
)
from ...core.algebra.points import Gauge
from ...core.algebra.representation import Index, Representation, forms, monomials, symmetric
from ...core.algebra.weierstrass import Weierstrass
from ...core.groups.action import Action, Factor, Parts, Shear, substitute
from . import reading
from .near_squares import near_squares

_MATRIX = 2  # the position of M among the parts
_CONSTANT = 8  # in the terms of a shear, the source that stands for 1


def times(f: Array, g: Array) -> Array:
    """Multiply two binary forms."""
    return np.convolve(f, g)


def evaluate(form: Array, x: Element, z: Element) -> Element:
    """Evaluate a binary form."""
    degree = len(form) - 1
    return form.dot(array(x ** (degree - i) * z**i for i in range(degree + 1)))


def completed(coefficients: Array) -> Array:
    """Return the quartic P^2 + 4Q."""
    p, q = coefficients[:3], coefficients[3:]
    return times(p, p) + 4 * q


def _composed(form: Array, square: Array | None) -> Array:
    """Return f(xM) for a binary form f."""
    return form if square is None else substitute(forms(2, len(form) - 1), {0: square}, form)


class QuarticAction(Action):
    """The element (mu, r, M) puts xM for x and y / mu + r(x) for y.

    Without ``cross_terms``, reduction leaves r at zero.
    """

    tensor_degree = 2

    def __init__(self, cross_terms: bool) -> None:
        factors = [Factor("mu", ()), Factor("r", (3,), 0), Factor("M", (2, 2))]
        quartics = Representation([_MATRIX] * 4, monomials(2, 4), symmetric(4))
        super().__init__("BinaryQuartic", factors, quartics, [_MATRIX])
        self.cross_terms = cross_terms

    def act(self, parts: Parts, coefficients: Array) -> Array:
        mu, r, square = parts
        p, q = _composed(coefficients[:3], square), _composed(coefficients[3:], square)
        if r is not None:
            p, q = p + r + r, q - times(p + r, r)
        if mu is not None:
            p, q = scaled(p, mu), scaled(q, mu * mu)
        return np.concatenate([p, q])

    def compose(self, left: Parts, right: Parts) -> Parts:
        (mu, r, m), (nu, s, n) = left, right
        if r is not None and nu is not None:
            r = scaled(r, ~nu)
        if s is not None:
            r = _composed(s, m) if r is None else r + _composed(s, m)
        return (
            nu if mu is None else mu if nu is None else mu * nu,
            r,
            n if m is None else m if n is None else product(m, n),
        )

    def invert(self, parts: Parts) -> Parts:
        mu, r, square = parts
        inverse = linear.inverse(square)
        return ~mu, scaled(_composed(r, inverse), -mu), inverse

    def read_point(self, point: Any, field: Field) -> list[Array]:
        return [reading.point_of(point, field)]

    def write_point(self, point: list[Array], gauge: Gauge) -> tuple[Any, ...]:
        x, z, y = point[0]
        scale = gauge.normaliser(point[0][:2])
        return x * scale, z * scale, y * scale**2

    def carry(self, parts: Parts, point: list[Array]) -> list[Array]:
        mu, r, square = parts
        x, z = point[0][:2].dot(linear.inverse(square))
        return [array([x, z, mu * (point[0][2] - evaluate(r, x, z))])]

    def degree(self, factor: int) -> int:
        return 2 if factor == _MATRIX else 1

    def shift(self, coefficients: Array, nearest_integer: Callable[[Element], Element]) -> Parts:
        if not self.cross_terms:
            return self.neutral
        return self.parts(r=mapped(lambda c: nearest_integer(-c / 2), coefficients[:3]))

    def clearing_shift(self, coefficients: Array) -> Parts:
        if not self.cross_terms:
            return self.neutral
        parities = mapped(lambda c: QQ(c % 2), completed(coefficients)[::2])  # those of P
        return self.parts(r=scaled(parities - coefficients[:3], QQ((1, 2))))

    def tensor(self, coefficients: Array) -> Array:
        return self.representation.polarise(numerators(completed(coefficients))[0])

    def starts(self, coefficients: Array) -> list[Parts]:
        if not self.cross_terms:
            return [self.neutral]
        # P may be small, or close to a square root of P^2 + 4Q, which makes Q small.
        same = identity(QQ, 2), filled(QQ.zero(), 3)
        moves = []
        for square, target in (same, *near_squares(completed(coefficients))):
            halves = scaled(target - _composed(coefficients[:3], square), QQ((1, 2)))
            moves.append(self.parts(M=square, r=mapped(lambda c: QQ(c.round()), halves)))
        return moves

    def _shear_terms(self, factor: int, a: int, b: int) -> Mapping[Index, int]:
        quartic = self.representation.shear(factor, a, b)
        shifted: dict[Index, int] = {
            (i + 3, j + 3, power): c for (i, j, power), c in quartic.items()
        }
        return {**forms(2, 2).shear(0, a, b), **shifted}

    def _shift_parts(self, i: int, k: Element) -> Parts:
        return self.parts(
            r=array(k.parent().fraction_field()(k if j == i else 0) for j in range(3))
        )

    @cached_property
    def shears(self) -> list[Shear]:
        shifts = []
        for i in range(3 if self.cross_terms else 0):
            terms: dict[Index, int] = {(3 + i + j, j, 1): -1 for j in range(3)}
            terms.update({(i, _CONSTANT, 1): 2, (3 + 2 * i, _CONSTANT, 2): -1})
            shifts.append(Shear(terms, partial(self._shift_parts, i)))
        return self._matrix_shears() + shifts


def jacobian_equation(coefficients: Array) -> Weierstrass:
    """Return the a-invariants. The tests compare them with I and J of P^2 + 4Q."""
    k, m, n, a, b, c, d, e = coefficients
    return Weierstrass(
        m,
        c - k * n,
        k * d + n * b,
        b * d - 4 * a * e - k * k * e - k * n * c - n * n * a,
        a * d * (d + m * n)
        + b * e * (b + k * m)
        - a * e * (4 * c + m * m)
        - c * (k * k * e + n * n * a)
        - k * n * b * d,
    )


def quartic_hessian(quartic: Array) -> Array:
    """Return a third of the determinant of the second derivatives of a quartic form."""
    a, b, c, d, e = quartic
    return array(
        [
            8 * a * c - 3 * b * b,
            24 * a * d - 4 * b * c,
            48 * a * e + 6 * b * d - 4 * c * c,
            24 * b * e - 4 * c * d,
            8 * c * e - 3 * d * d,
        ]
    )
