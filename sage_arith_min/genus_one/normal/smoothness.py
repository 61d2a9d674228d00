"""Proving that some quadrics define a smooth genus one normal curve.

Suppose that they have its Hilbert function up to degree 3. If two linear forms cut the
ring down to a Gorenstein one with dimensions 1, n - 2, 1, then the scheme is a curve of
degree n with trivial dualising sheaf. It is smooth if projection from the osculating space
at a smooth point maps it to a smooth plane cubic, for then a component has genus one.

The point is found over a finite field. In characteristic 0 that is a residue field: a
curve with smooth reduction is smooth. Over k(t), t is given a value first.
"""

from __future__ import annotations

from itertools import count, islice
from random import Random
from typing import Callable, Iterator

import numpy as np
from sage.all import GF, QQ, ZZ, PolynomialRing, prod

from ...core.algebra import fields, graded, linear
from ...core.algebra.arrays import Array, Element, Field, array, contract, filled, mapped, to_matrix
from ...core.algebra.fields import random_element
from ...core.algebra.representation import forms
from ..cubic.algebra import REPRESENTATION as CUBICS
from ..cubic.raw import RawCubic
from .function_fields import Fibres


def _reductions(field: Field, quadrics: Array) -> Iterator[tuple[Field, Array]]:
    """Yield the quadrics modulo large primes that keep them independent. For a number field
    these have degree one."""
    if fields.is_rational_function_field(field):
        yield from _fibres(field, quadrics)
        return
    absolute = field.absolute_field("a") if field is not QQ else None
    p = ZZ(2) ** 23
    while True:
        p = p.previous_prime()
        try:
            residue = GF(p) if absolute is None else _residue_map(absolute, p)
            if residue is None:
                continue
            image = mapped(residue, quadrics)
        except ZeroDivisionError:  # p is in a denominator
            continue
        if linear.rank(image) == len(image):
            yield GF(p), image


def _fibres(field: Field, quadrics: Array) -> Iterator[tuple[Field, Array]]:
    fibres = Fibres(field, quadrics)
    residues = fibres.residues
    for skipped, image in enumerate(f for f in fibres if linear.rank(f) == len(f)):
        if residues.is_finite():
            yield residues, image
        else:
            yield next(islice(_reductions(residues, image), skipped, None))


def _residue_map(absolute: Field, p: Element) -> Callable[[Element], Element] | None:
    """Return the reduction at a prime of degree one above p, if there is one."""
    if not (roots := absolute.polynomial().change_ring(GF(p)).roots()):
        return None
    root, into = roots[0][0], absolute.structure()[1]
    return lambda x: into(x).polynomial().change_ring(GF(p))(root)


def conditions_on_cubics(field: Field, n: int, quadrics: Array) -> int:
    """Return the dimension in degree 3 of the quotient by some quadrics.

    Over k(t) it is the least in two random fibres, where it can only be larger.
    """
    if fields.is_rational_function_field(field):
        fibres = islice(_fibres(field, quadrics), 2)
        return min(conditions_on_cubics(residues, n, image) for residues, image in fibres)
    maps = graded.quotient(quadrics, n, 2, field)
    return 2 * n * n - linear.rank(graded.compatibility(maps, field))


def certify(field: Field, n: int, quadrics: Array) -> RawCubic:
    """Return a smooth cubic that proves the curve smooth, or raise a ``ValueError``.

    Acceptance is a proof. Refusal rests on random trials, and on three primes.
    """
    for residues, image in (
        [(field, quadrics)] if field.is_finite() else islice(_reductions(field, quadrics), 3)
    ):
        point, is_curve = _find_point(residues, n, image)
        cubic = None if point is None else projection(residues, n, image, point)
        if cubic is not None and not cubic.is_singular():
            return cubic
    if is_curve:
        raise ValueError("the curve must be smooth, but the equations define a singular one")
    raise ValueError("the equations define a singular curve or a scheme of the wrong dimension")


def some_point(field: Field, n: int, quadrics: Array) -> Array:
    """Return a point of a smooth curve over a finite field, where there always is one."""
    found = (_find_point(field, n, quadrics, seed)[0] for seed in count())
    return next(point for point in found if point is not None)


def _find_point(field: Field, n: int, quadrics: Array, seed: int = 0) -> tuple[Array | None, bool]:
    """Look for a rational point on random hyperplanes; also say if one proved this a curve."""
    random, is_curve = Random(seed), False
    functionals = graded.quotient(quadrics, n, 2, field).swapaxes(0, 1)
    for _ in range(600 if field.cardinality() < 8 else 40):
        # The rows of this matrix are new coordinates. The last two are the two linear forms.
        change = array((random_element(field, random) for _ in range(n * n)), n, n)
        if linear.rank(change) < n:
            continue
        moved = contract(change, contract(change, functionals, 1), 2)
        section = _restricted(moved, field)
        socle = _restricted(section, field)
        if len(section) != n or len(socle) != 1 or linear.rank(socle[0]) != n - 2:
            continue
        is_curve = True
        matrices = graded.multiplication_matrices(section.swapaxes(0, 1), field)
        point = next(graded.joint_eigenvalues([to_matrix(field, m) for m in matrices]), None)
        if point is not None:
            return linear.inverse(change).dot(array([*point, field.zero()])), True
    return None, is_curve


def _restricted(functionals: Array, field: Field) -> Array:
    """Pass to the hyperplane where the last coordinate vanishes: keep the functionals on
    quadrics that kill its multiples."""
    n = functionals.shape[1]
    kept = linear.relations(functionals[:, -1], field).dot(functionals.reshape(-1, n * n))
    return kept.reshape(-1, n, n)[:, :-1, :-1]


def branch(field: Field, n: int, quadrics: Array, point: Array, order: int) -> Array | None:
    """Return the power series of the curve at a point, a row for each power; ``None`` if
    the point is singular."""
    quadratic = forms(n, 2)
    jacobian = np.array([quadratic.polarise(q).dot(point) for q in quadrics])
    rows = linear.echelon(jacobian.T)[1]
    columns = linear.echelon(jacobian)[1]
    if len(rows) != n - 2:
        return None
    solver = -linear.inverse(jacobian[np.ix_(rows, columns)])
    series = filled(field.zero(), order, n)
    series[0] = point
    series[1] = next(
        v for v in linear.annihilator(jacobian, field) if linear.rank(np.array([v, point])) == 2
    )
    for k in range(2, order):
        products = series[1:k].T.dot(series[k - 1 : 0 : -1])
        values = array(products[index] for index in quadratic.indices)
        series[k, columns] = solver.dot(quadrics[rows].dot(values))
    return series


def projection(field: Field, n: int, quadrics: Array, point: Array) -> RawCubic | None:
    """Return the cubic relation between the linear forms that vanish to order n - 3."""
    series = branch(field, n, quadrics, point, n + 7)
    if series is None:
        return None
    rows, orders = linear.echelon(series.T)
    if len(orders) < n or orders[n - 3] != n - 3:
        return None
    ring = PolynomialRing(field, "t")
    x = [ring(list(row[n - 3 :])) for row in rows[n - 3 :]]
    # A cubic in them has nine zeros on the curve, so ten terms show that it vanishes.
    products = (prod(x[i] for i in index).truncate(10).padded_list(10) for index in CUBICS.indices)
    relations = linear.relations(array((c for row in products for c in row), 10, 10), field)
    return RawCubic(field, relations[0]) if len(relations) == 1 else None
