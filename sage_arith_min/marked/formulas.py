"""The Jacobians and marked points of (2,2)-forms, cubes and hypercubes.

These are Lemmas 2.1 and 3.1 of Fisher and Radicevic's paper. No formula divides, so they
hold in every characteristic. The paper leaves a4 to be solved for; the tests check the
expressions here against the invariants of the associated quartics and cubics.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple, Tuple

import numpy as np
from sage.all import ZZ, PolynomialRing

from ..core.algebra.arrays import Array, Element, array
from ..core.algebra.representation import Representation
from ..core.algebra.weierstrass import Weierstrass
from ..core.reading.polynomials import Universal
from ..genus_one.quartic.algebra import times

Point = Tuple[Element, Element]

_QUADRATIC = [(0, 0), (0, 1), (1, 1)]
TWO_TWO = Representation(
    (1, 1, 2, 2),
    [x + y for x in _QUADRATIC for y in _QUADRATIC],
    [(x + y, 1) for x in [(0, 1), (1, 0)] for y in [(2, 3), (3, 2)]],
)


class Marked(NamedTuple):
    """A Weierstrass equation with affine points on it."""

    equation: Weierstrass
    points: list[Point]

    def scale(self, u: Element) -> Marked:
        """Multiply each quantity of weight i by u^i."""
        return Marked(self.equation.scale(u), [(x * u**2, y * u**3) for x, y in self.points])


def _through(a1: Element, a2: Element, a3: Element, a4: Element, x: Element, y: Element) -> Marked:
    """Choose a6 so that the curve passes through a point."""
    a6 = y * (y + a1 * x + a3) - x * (x * (x + a2) + a4)
    return Marked(Weierstrass(a1, a2, a3, a4, a6), [(x, y)])


def of_form(coefficients: Array) -> Marked:
    """Return the curve and point of a (2,2)-form."""
    a11, a12, a13, a21, a22, a23, a31, a32, a33 = coefficients
    corners, edges = a11 * a33 + a13 * a31, a12 * a32 + a21 * a23
    a3 = a12 * a23 * a31 + a13 * a21 * a32 - a11 * a23 * a32 - a12 * a21 * a33
    a4 = (
        a11 * (a23 * a23 * a31 + a13 * a32 * a32 - a22 * a23 * a32)
        + a33 * (a21 * a21 * a13 + a31 * a12 * a12 - a22 * a21 * a12)
        + corners * edges
        + a12 * a32 * a21 * a23
        - 4 * a11 * a13 * a31 * a33
    )
    return _through(-a22, -corners - edges, a3, a4, corners, a11 * a22 * a33)


def _adjugate(m: Array) -> Array:
    one, two = [1, 2, 0], [2, 0, 1]
    return (m[one][:, one] * m[two][:, two] - m[one][:, two] * m[two][:, one]).T


def of_cube(coefficients: Array) -> Marked:
    """Return the curve and point of a Rubik's cube."""
    m, n, p = coefficients.reshape(3, 3, 3)
    a, c = _adjugate(n).dot(m), _adjugate(p).dot(m)
    b = _adjugate(n + p).dot(m) - a - c
    ab, ac, bc, ca = a.dot(b), a.dot(c), b.dot(c), c.dot(a)

    def tr(x: Array, y: Array) -> Element:
        return (x * y.T).sum()

    def tr_adj(x: Array) -> Element:
        return _adjugate(x).trace()

    a1, xi, eta = b.trace(), -ac.trace(), -tr(ac, b)
    a2 = -xi + a.trace() * c.trace() - tr_adj(b)
    a3 = tr(ab, c) - eta - xi * a1
    a4 = (
        tr(ab, c.dot(b) - bc)
        - 2 * tr(ac, ca)
        - tr_adj(ac)
        + tr_adj(a) * tr_adj(c)
        + a.trace() * tr(ac, c)
        + c.trace() * tr(ac, a)
        + a1 * eta
        + xi * (2 * tr_adj(b) - a.trace() * c.trace())
    )
    return _through(a1, a2, a3, a4, xi, eta)


def associated_quartic(form: Array, axis: int) -> Array:
    """Return y^2 + F2 y = -F1 F3, for a (2,2)-form as a quadratic over one of its two lines."""
    f1, f2, f3 = np.moveaxis(form.reshape(3, 3), axis, 1)
    return np.concatenate([f2, -times(f1, f3)])


def associated_form(coefficients: Array, i: int, j: int) -> Array:
    """Return the (2,2)-form in two of a hypercube's sets of variables: the determinant of
    the bilinear form in the other two."""
    rest = [k for k in range(4) if k not in (i, j)]
    (a, b), (c, d) = coefficients.reshape(2, 2, 2, 2).transpose(*rest, i, j)
    determinant = np.multiply.outer(a, d) - np.multiply.outer(b, c)
    return TWO_TWO.collect(determinant.swapaxes(1, 2))


@lru_cache(maxsize=None)
def _further_points() -> Universal:
    """Return the points of F13 and F14 on the equation of F12, as integer polynomials."""
    generic = array(PolynomialRing(ZZ, 16, "h").gens())
    target = of_form(associated_form(generic, 0, 1)).equation
    coordinates = []
    for j in (2, 3):
        source, [(x, y)] = of_form(associated_form(generic, 0, j))
        r = (source.b_invariants()[0] - target.b_invariants()[0]) // 12
        v = 2 * y + source.a1 * x + source.a3
        coordinates += [x + r, (v - target.a1 * (x + r) - target.a3) // 2]
    return Universal(coordinates)


def of_hypercube(coefficients: Array) -> Marked:
    """Return the curve of a hypercube, with three points whose sum is zero."""
    equation, points = of_form(associated_form(coefficients, 0, 1))
    x2, y2, x3, y3 = _further_points()(coefficients)
    return Marked(equation, [*points, (x2, y2), (x3, y3)])
