"""Deciding whether two maps between the same curves of genus one are the same function.

Let f and g have degree d, and agree at a point R over some extension. With R and its image as
origins they are isogenies, and f - g is zero or has degree at most 4d (Silverman, *The arithmetic
of elliptic curves*, III.4.8 and V.1.2).

If they also pull back the invariant differential alike, then f - g is zero or inseparable (III.5.2
and II.4.2). So it is zero in characteristic 0 or p > 4d. Over a finite field of any characteristic,
it is zero if it kills a point of order above 4d.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import count
from random import Random
from typing import Iterator, Protocol

from sage.all import GF, QQ, Hom, PolynomialRing
from sage.categories.morphism import SetMorphism

from ...core.algebra import graded, linear
from ...core.algebra.arrays import Array, Element, Field, array, from_matrix, identity, mapped
from ...core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ...core.algebra.fields import is_number_field, random_element
from ...core.algebra.points import EXACT, Point
from ..base.raw import RawGenusOne, RawProjective
from ..normal.raw import RawNormal
from ..projection.embeddings import some_point
from ..projection.isomorphism import Chart
from .ends import End, GivenPoint, Side


class Function(Protocol):
    """What comparison asks of a map."""

    source: Side
    field: Field
    degree: int

    def __call__(self, point: GivenPoint) -> Point | CurvePoint: ...
    def multiplier(self) -> Element: ...
    def rational_point(self) -> Point | CurvePoint | None: ...


def agree(f: Function, g: Function) -> bool:
    """Return whether two maps with the same ends and degree, over an exact field, are equal."""
    field, source = f.field, f.source
    p, bound = field.characteristic(), 4 * f.degree
    if p not in (2, 3) and f.multiplier() != g.multiplier():
        return False
    # From characteristic 5 on, the differential determines an automorphism.
    is_decided = p == 0 or p > bound or (p > 3 and f.degree == 1)
    if field.is_finite() and not is_decided:
        return all(tuple(f(P)) == tuple(g(P)) for P in _far_apart(source, field, bound))
    point = next((P for h in (f, g) if (P := h.rational_point()) is not None), None)
    if point is None:
        point = _algebraic_point(source)
    if tuple(f(point)) != tuple(g(point)):
        return False
    if not is_decided:
        raise NotImplementedError(
            f"over {field}, maps of degree {f.degree} that are built differently can be proved "
            f"equal only in characteristic 0 or above {bound}, or over a finite field"
        )
    return True


_serial = count()


@lru_cache(maxsize=None)
def _finite_extension(field: Field, degree: int) -> Field:
    """Return an extension into which the field coerces. Its new name keeps it from other uses."""
    if degree == 1:
        return field
    larger = GF(field.order() ** degree, f"comparison{next(_serial)}")
    if not field.is_prime_field():
        root = min(field.modulus().change_ring(larger).roots(multiplicities=False))
        larger.register_coercion(
            SetMorphism(Hom(field, larger), lambda x: larger(x.polynomial()(root)))
        )
    return larger


def _far_apart(source: Side, field: Field, bound: int) -> list[Point]:
    """Return two points over a finite field, whose difference has an order above the bound.

    The group has two generators and at least (sqrt(q) - 1)^2 elements, so there are such points
    once sqrt(q) - 1 exceeds the bound.
    """
    degree = next(k for k in count(1) if field.order() ** k > (bound + 1) ** 2)
    larger = _finite_extension(field, degree)
    curve = (source.raw.jacobian() if isinstance(source, End) else source).change_ring(larger)
    point = next(P for P in _random_points(curve) if _has_order_above(P, bound))
    if not isinstance(source, End):
        return [curve(0), point]
    raw, origin = source.over(larger), mapped(larger, some_point(source.raw.associated()))
    chart = Chart(raw.associated(), origin, curve)
    return [raw.from_associated(chart.backward(P), EXACT) for P in (curve(0), point)]


def _random_points(curve: WeierstrassCurve) -> Iterator[CurvePoint]:
    random = Random(0)
    while True:
        yield from curve.lift_x(random_element(curve.base_ring(), random), all=True)


def _has_order_above(point: CurvePoint, bound: int) -> bool:
    multiple = point
    for _ in range(bound):
        if multiple.is_zero():
            return False
        multiple += point
    return True


def _algebraic_point(source: End) -> Point:
    """Return a point of a model, over an extension of degree at most that of the model."""
    model = source.raw.associated()
    point = some_point(model) if model.field.is_finite() else _on_a_hyperplane(model)
    field = point[0].parent()
    return source.over(field).from_associated(mapped(field, point), EXACT)


def _on_a_hyperplane(model: RawGenusOne) -> Array:
    """The coordinates of a hyperplane section are the joint eigenvalues of commuting matrices."""
    field, random = model.field, Random(0)
    if isinstance(model, RawNormal):
        section = model.section()
        return section.at(_root(section.polynomial))
    if not isinstance(model, RawProjective):
        y = _root(PolynomialRing(field, "y_")([-model.vector[3], model.vector[0], 1]))
        return array([y.parent().one(), y.parent().zero(), y])

    def scalar(size: int) -> Element:
        """In characteristic p the integers are too few, so the field's generator takes part."""
        digits = range(size if field.characteristic() else 1)
        return field.sum(random_element(field, random, size) * field.gen() ** i for i in digits)

    size = 0
    while True:
        size += 1
        basis = identity(field, model.degree)[1:]
        basis[:, 0] = array(scalar(size) for _ in basis)
        for row in basis[:-1]:
            row += array(map(scalar(size).__mul__, basis[-1]))
        if (matrices := graded.matrices_on(*model.forms(), basis, field)) is None:
            continue
        element: Element = sum(scalar(size) * m for m in matrices)
        value = _root(element.charpoly())
        larger = value.parent()
        kernel = linear.relations(from_matrix(element.change_ring(larger) - value), larger)
        if len(kernel) == 1:
            column = kernel[0].nonzero()[0][0]
            values = array(kernel[0].dot(from_matrix(m)[:, column]) for m in matrices)
            return values.dot(mapped(larger, basis))


def _root(polynomial: Element) -> Element:
    """Return a root of least degree, in the field that it generates."""
    factor = min((f for f, _ in polynomial.factor()), key=lambda f: f.degree()).monic()
    field = factor.base_ring()
    if factor.degree() == 1:
        return -factor[0]
    if field is QQ or is_number_field(field):
        scale = factor.denominator()
        factor = factor(factor.parent().gen() / scale).monic()
        return field.extension(factor, "root_").gen() / scale
    return factor.parent().quotient(factor, "root_").gen()
