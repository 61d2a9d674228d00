"""The steps from a minimal genus 2 model to the other minimal ones.

In the six variables, a model is a lattice that is self-dual for G up to a scalar, and is preserved
by the operator T of H. Between two such there is a chain of them, in which each step is made along
a subspace mod pi that is isotropic and is preserved by T:

- of dimension 3. That is a point or a plane of P^3.
- of dimension 1, an eigenvector. That is a line of P^3.
- of dimension 2, with no eigenvector. That is a point in a plane, and the step has the elementary
  divisors 1, pi, pi, pi^2. So neighbouring lattices alone do not reach every minimal model.
"""

from __future__ import annotations

from random import Random
from typing import Iterator

import numpy as np

from ..core.algebra import linear, zeros
from ..core.algebra.arrays import Array, Element, array, identity, is_zero, scaled
from ..core.algebra.fields import random_element
from ..core.algebra.representation import forms, restricted
from ..core.groups.walk import Walk
from ..core.iterators import in_turn
from ..core.places import Place
from .algebra import (
    QUADRICS,
    REPRESENTATION,
    alternating,
    characteristic_polynomial,
    dual,
    operator,
    pfaffian_form,
    star,
)


def lattices(walk: Walk, place: Place) -> Iterator[Array]:
    """Yield bases of lattices in the four variables."""
    field, h = place.residue_field, place.reduce(walk.coefficients)
    factors = characteristic_polynomial(field, h).factor()
    sources: list[Iterator[Array]] = []
    if all(e % 2 == 0 for _, e in factors):
        points, normals = (
            zeros.rational_zeros(_on_lines(form), 4, 2, field) for form in (h, dual(h))
        )
        sources.append(place.lattice(point[None]) for point in points)
        sources.append(place.lattice(linear.annihilator(normal[None], field)) for normal in normals)
    sources += [_along_eigenspace(walk, place, f) for f, e in factors if e > 1 and f.degree() < 3]
    return in_turn(sources)


def _on_lines(form: Array) -> Array:
    """Return quadrics in x whose vanishing says that H vanishes on every line through x."""
    halves = REPRESENTATION.embed(form)  # the coefficient of z_ij z_km is at (i, j, k, m)
    halves = halves - halves.swapaxes(0, 1)
    products = (halves - halves.swapaxes(2, 3)).transpose(0, 2, 1, 3)
    return forms(4, 2).collect(np.moveaxis(forms(4, 2).collect(products), -1, 0))


def _along_eigenspace(walk: Walk, place: Place, factor: Element) -> Iterator[Array]:
    """Yield the steps along v and vT, for the v that an irreducible polynomial in T kills.

    The new lattice holds v / pi. So G and H vanish at v mod pi, and so do the forms of f(T) / pi
    and T f(T) / pi.
    """
    field, t = place.residue_field, operator(walk.coefficients)
    value = identity(place.field, 6)
    for c in factor.list()[-2::-1]:
        value = value.dot(t) + scaled(identity(place.field, 6), place.representative(c))
    space = linear.relations(place.reduce(value), field)
    if factor.degree() == 2:  # every plane of v and vT meets a hyperplane, most of them just once
        random = Random(0)
        normal = array([field.one(), *(random_element(field, random) for _ in space[1:])])
        space = linear.annihilator(normal[None], field).dot(space)
    first = np.array([pfaffian_form(place.field), walk.coefficients])
    second = QUADRICS.collect(star(np.array([value, value.dot(t)])))
    rows = restricted(np.vstack([first, second]), 2, place.lift(space))
    rows = np.vstack([place.reduce(rows[:2]), place.reduce(rows[2:], 1)])
    for zero in zeros.rational_zeros(rows, len(space), 2, field):
        v = zero.dot(space)
        if factor.degree() == 1:
            yield place.lattice(alternating(v))
            continue
        pencil = np.array([v, v.dot(place.reduce(t))])
        if is_zero(
            restricted(pfaffian_form(field)[None], 2, pencil)
        ):  # it follows, unless 2 ramifies
            yield _over_flag(walk, place, pencil)


def _over_flag(walk: Walk, place: Place, pencil: Array) -> Array:
    """Return the lattice for a pencil of lines, through a point and in a plane.

    The point is needed mod pi^2 in the direction out of the plane. The poles of the new H depend
    linearly on that digit, and so determine it.
    """
    field, pi = place.residue_field, place.uniformiser
    plane, pivots = linear.echelon(np.vstack([*map(alternating, pencil)]))
    (point,) = linear.annihilator(np.vstack([*map(alternating, star(pencil))]), field)
    outside = next(j for j in range(4) if j not in pivots)
    inner = place.lattice(point[pivots][None]).dot(place.lift(plane))
    normal, row = identity(place.field, 4)[outside], linear.echelon(point[pivots][None])[1][0]

    def basis(digit: Element) -> Array:
        rows = np.vstack([inner, scaled(normal, pi**2)])
        rows[row] += scaled(normal, pi * place.representative(digit))
        return rows

    at_0, at_1 = (
        place.shift(walk.move(P=basis(digit).T).coefficients, 1)
        for digit in (field.zero(), field.one())
    )
    if not place.divides(0, at_0) or is_zero(slope := place.reduce(at_1 - at_0)):
        return basis(field.zero())
    position = slope.nonzero()[0][0]
    return basis(-place.residue(at_0[position]) / slope[position])
