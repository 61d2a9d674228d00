"""Equivalences in degrees 2 and 4, by factoring polynomials over Q."""

from __future__ import annotations

from typing import Iterator

import numpy as np
from sage.all import QQ, pari

from ...core.algebra import linear
from ...core.algebra.arrays import Array, Element, array, diagonal, scaled
from ...core.algebra.pencils import congruences
from ...core.algebra.representation import forms
from ...core.groups.walk import Walk
from ..quadrics.algebra import REPRESENTATION, covered_quartic
from ..quadrics.raw import RawQuadrics
from ..quartic.algebra import completed, evaluate, quartic_hessian
from ..quartic.raw import RawQuartic
from .invariants import determinants, scaled_to


def _non_root(quartic: Array) -> Array:
    """Return a point of the line at which a quartic form does not vanish."""
    points = (array([QQ(1), QQ(k)]) for k in range(5))
    return next(point for point in points if evaluate(quartic, *point))


def _rational_roots(quartic: Array) -> list[Array]:
    finite = [array([QQ(x), QQ(1)]) for x in pari.nfroots(None, pari(list(quartic)).Pol())]
    return finite if quartic[0] else [*finite, array([QQ(1), QQ(0)])]


def _with_polar(quartic: Array, point: Array) -> Array:
    """Return a basis that starts with a point, and in which a quartic has no term x^3 z.
    Its determinant is four times the value at the point."""
    a, b, c, d, e = quartic
    by_x = evaluate(array([4 * a, 3 * b, 2 * c, d]), *point)
    by_z = evaluate(array([b, 2 * c, 3 * d, 4 * e]), *point)
    return array([*point, -by_z, by_x], 2, 2)


def substitutions(source: RawQuartic, target: RawQuartic) -> Iterator[tuple[Element, Array]]:
    """Yield (mu, M) with F'(x) = mu^2 F(xM), where F is P^2 + 4Q: each M once, up to scalars.

    The ratio of the Hessian to F is multiplied by u^2, which leaves at most four images for a
    point. M also respects polars, and the determinant u = +-mu det M then settles it.
    """
    allowed = determinants(source, target)
    if not allowed:
        return
    u, old, new = allowed[0], completed(source.vector), completed(target.vector)
    point = _non_root(new)
    value, to_basis = evaluate(new, *point), linear.inverse(_with_polar(new, point))
    ratio = evaluate(quartic_hessian(new), *point) / (value * u**2)
    for image in _rational_roots(quartic_hessian(old) - scaled(old, ratio)):
        square = value / evaluate(old, *image)
        if not square.is_square():
            continue
        mu = square.sqrt()
        for stretch in (u * mu, -u * mu):
            matrix = to_basis.dot(diagonal([QQ(1), stretch])).dot(_with_polar(old, image))
            if all(scaled(forms(2, 4).act({0: matrix}, old), square) == new):
                yield mu, matrix


def of_quartics(source: RawQuartic, target: RawQuartic) -> Iterator[Walk]:
    """Yield an equivalence for each of the :func:`substitutions`."""
    for mu, matrix in substitutions(source, target):
        twice = scaled(target.vector[:3], ~mu) - forms(2, 2).act({0: matrix}, source.vector[:3])
        yield source.walk().move(mu=mu, r=scaled(twice, QQ((1, 2))), M=matrix)


def of_quadrics(source: RawQuadrics, target: RawQuadrics) -> Iterator[Walk]:
    """Yield every equivalence, up to scalars. Its first part is a substitution that relates the
    quartics det(Ax + Bz), and its second is then a congruence of pencils."""
    old, new = (RawQuartic(QQ, covered_quartic(model.vector)) for model in (source, target))
    # A basis of the pencil whose first member is non-singular.
    basis = np.array([_non_root(completed(new.vector)), array([QQ(0), QQ(1)])])

    def pencil(coefficients: Array) -> Array:
        return REPRESENTATION.polarise(REPRESENTATION.act({0: basis}, coefficients))

    for _, matrix in substitutions(old, new):
        walk = source.walk().move(M=matrix)
        for congruence in congruences(pencil(walk.coefficients), pencil(target.vector)):
            if (found := scaled_to(walk.move(N=congruence), target.vector)) is not None:
                yield found
