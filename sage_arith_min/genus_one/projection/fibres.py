"""The rational points above a point of the Jacobian, when no rational point is known.

A hyperplane gives a point R over a number field K of degree at most n. Over K the curve is its
Jacobian, with origin R, and the covering map is T -> nT + (nR - H). So the fibre comes from
dividing a point by n over K. Only polynomials are factored, and no integer.
"""

from __future__ import annotations

from itertools import count
from random import Random
from typing import Any, Iterator

from sage.all import QQ, ZZ, NumberField, pari

from ...core.algebra import linear
from ...core.algebra.arrays import Array, Element, Field, array, from_matrix, identity, mapped
from ...core.algebra.points import EXACT
from ..base import sections
from ..base.raw import RawGenusOne, RawProjective
from ..normal.raw import RawNormal
from . import modular_fibres
from .isomorphism import Chart


def _a_root(polynomial: Element) -> Element:
    """Return a root of least degree of a polynomial over Q, in the field that it generates."""
    factor = min((f for f, _ in polynomial.factor()), key=lambda f: f.degree()).monic()
    if factor.degree() == 1:
        return -factor[0]
    scale, x = factor.denominator(), factor.parent().gen()
    return NumberField(factor(x / scale).monic(), "a", check=False).gen() / scale


def _algebraic_point(model: RawGenusOne) -> Array:
    """Return a point over a field of degree at most that of the model."""
    if isinstance(model, RawNormal):
        section = model.section()
        return section.at(_a_root(section.polynomial))
    if not isinstance(model, RawProjective):
        y = _a_root(QQ["x"]([-model.vector[3], model.vector[0], 1]))
        return array([y.parent().one(), y.parent().zero(), y])
    random, hyperplane = Random(0), identity(ZZ, model.degree)[1:]
    for size in count(1):
        basis, matrices = sections.multiplication(*model.forms(), hyperplane)
        element: Any = sum(random.randint(1, size) * m for m in matrices[:size])
        value = _a_root(element.charpoly())
        field = value.parent()
        kernel = linear.relations(from_matrix(element.change_ring(field) - value), field)
        if len(kernel) == 1:
            break
        hyperplane[:, 0] = array(ZZ(random.randint(-size, size)) for _ in hyperplane)
    column = kernel[0].nonzero()[0][0]
    return array(kernel[0].dot(from_matrix(m)[:, column]) for m in matrices).dot(basis)


def _roots(coefficients: list[Element], field: Field) -> list[Element]:
    """Return the roots of a polynomial. Sage would look for the field's ring of integers."""
    if field is QQ:
        return QQ["x"](coefficients).roots(multiplicities=False)
    modulus = pari(field.polynomial().list()).Polrev("y")
    polynomial = pari([pari(field(c).list()).Polrev("y") for c in coefficients]).Polrev("x")
    roots = (root.lift().Vecrev(field.degree()) for root in modulus.nfroots(polynomial))
    return [field([QQ(c) for c in root]) for root in roots]


def _quotients(point: Any, n: int, jacobian: Any) -> Iterator[Any]:
    """Yield the T with nT = +-point, on the Jacobian over the field of the point."""
    curve = point.curve()
    field = curve.base_ring()
    fraction = pari(list(jacobian.a_invariants())).ellinit().ellxn(n)
    top, bottom = ([QQ(c) for c in f.Vecrev(n * n + 1)] for f in fraction)
    if point.is_zero():
        yield point
    equation = bottom if point.is_zero() else [a - point[0] * b for a, b in zip(top, bottom)]
    a1, a2, a3, a4, a6 = curve.a_invariants()
    for x in _roots(equation, field):
        for y in _roots([-((x + a2) * x + a4) * x - a6, a1 * x + a3, 1], field):
            yield curve(x, y)


def fibre(model: RawGenusOne, jacobian: Any, image: Any) -> Iterator[Array]:
    """Yield each rational point that the covering map sends to a point of the Jacobian."""
    found = modular_fibres.fibre(model, image) if isinstance(model, RawNormal) else None
    return _over_number_field(model, jacobian, image) if found is None else iter(found)


def _over_number_field(model: RawGenusOne, jacobian: Any, image: Any) -> Iterator[Array]:
    origin = _algebraic_point(model)
    field = origin[0].parent()
    curve = jacobian.change_ring(field)
    chart = Chart(model.over(field), origin, curve)
    multiple = curve([field(c) for c in image]) - chart.covering_image()
    for quotient in _quotients(multiple, model.degree, jacobian):
        point = array(model.from_associated(chart.backward(quotient), EXACT))
        if field is QQ or not any(any(c.list()[1:]) for c in point):
            point = mapped(QQ, point)
            if Chart(model, point, jacobian).covering_image() == image:
                yield point
