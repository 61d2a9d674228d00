"""Finding the Klein matrix of a curve.

By Proposition 3.1 of *Pfaffians* it is the determinant pairing on the sections of the
stable bundle of rank 2 with determinant O(1). That bundle is the extension of O(1) by O
given by a general point xi of the ambient space. In a basis that starts with the section of
O, the first row of the matrix is a basis l_1, l_2, ... of the linear forms that vanish at
xi, and the Pfaffians that involve this row are *linear* in the other entries:

    l_1 Phi_jk - l_j Phi_1k + l_k Phi_1j = 0 on the curve.

Modulo l_1 this determines the second row, up to adding a multiple of the first, and then
it gives the rest. So the result of Algorithm 7.2 is reached without its secant varieties,
in every characteristic, from about n^2 unknowns.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations, count
from random import Random
from typing import Iterator

import numpy as np
from sage.all import QQ, ZZ, PolynomialRing

from ...core.algebra import fields, graded, linear
from ...core.algebra.arrays import (
    Array,
    Field,
    array,
    contract,
    from_matrix,
    identity,
    mapped,
    numerators,
    to_matrix,
)
from ...core.algebra.fields import random_element
from ...core.algebra.points import normalised
from ...core.algebra.representation import FIXED, alternating_matrices
from ...core.groups.action import Action, Factor
from ...core.groups.walk import Walk
from ...core.places import INFINITE
from ...core.places.local import precision
from ...core.reduction import balanced, reduced
from ...core.reduction.search import is_lopsided, search
from ..pfaffian import from_quadrics
from . import function_fields
from .normal_curve import SmoothCurve
from .pfaffians import samples


def klein_matrix(curve: SmoothCurve) -> Array:
    """Return the coefficients of a Klein matrix, in the curve's own coordinates."""
    field, representation = curve.field, alternating_matrices(curve.n)
    has_parameter, points = fields.is_rational_function_field(field), _points(field, curve.n)
    while True:  # the points that fail lie on the secant hypersurface
        coefficients = _from_extension(curve, next(filter(any, points)))
        if coefficients is None:
            continue
        if has_parameter:
            coefficients = function_fields.primitive(field, coefficients)
        coefficients = numerators(coefficients)[0]
        pfaffians = samples(representation.polarise(coefficients))
        if not function_fields.has_independent_rows(field, mapped(field, pfaffians)):
            continue
        if has_parameter:
            return _of_low_degree(field, coefficients, pfaffians)
        return _small(coefficients, pfaffians)[0] if field is QQ else coefficients


def local_klein_matrix(field: Field, quadrics: Array) -> Array:
    """Do the same in degree 5 over a local field. Laurent polynomials give an exact answer."""
    if min(map(precision, quadrics.flat)) < INFINITE or fields.is_padic_field(field):
        return from_quadrics.matrix_of(field, quadrics)
    exact = PolynomialRing(field.base_ring(), field.variable_name()).fraction_field()
    t = exact.gen()
    rows = mapped(
        lambda x: exact(sum(c * t**e for e, c in zip(x.exponents(), x.coefficients()))), quadrics
    )
    found = function_fields.primitive(exact, klein_matrix(SmoothCurve(exact, 5, rows)))
    return mapped(field, found)


def _points(field: Field, n: int) -> Iterator[Array]:
    """Yield random vectors. Over k(t) they are constant at first, but k may be too small."""
    random = Random(0)
    for tried in count():
        if fields.is_rational_function_field(field):
            yield array(function_fields.random_element(field, random, tried // 8) for _ in range(n))
        else:
            yield array(random_element(field, random) for _ in range(n))


def _from_extension(curve: SmoothCurve, xi: Array) -> Array | None:
    field, n = curve.field, curve.n
    forms = linear.annihilator(xi[None], field)
    # times[j] sends a linear form to its product with l_j, in the coordinate ring.
    times = contract(forms, curve.maps, 0).swapaxes(1, 2)
    modulo_first = times[1:].dot(linear.annihilator(times[0], field).T)
    solutions = graded.prolong(modulo_first, field).swapaxes(0, 1).reshape(-1, (n - 2) * n)
    trivial = [forms[1:].ravel(), *(np.outer(e, forms[0]).ravel() for e in identity(field, n - 2))]
    candidates = np.vstack([*trivial, solutions])
    independent = linear.echelon(candidates.T)[1]
    if len(independent) != n:
        return None
    second = normalised(candidates[independent[-1]]).reshape(n - 2, n)
    products = [
        second[k].dot(times[j + 1]) - second[j].dot(times[k + 1])
        for j, k in combinations(range(n - 2), 2)
    ]
    return np.vstack([forms, second, linear.combinations_for(times[0], np.array(products))]).ravel()


@lru_cache(maxsize=None)
def _row_operations(n: int) -> Action:
    return Action("KleinMatrix", [Factor("A", (n, n), 2)], alternating_matrices(n, FIXED))


def _of_low_degree(field: Field, coefficients: Array, pfaffians: Array) -> Array:
    """Change the rows of a matrix over k[t] so that its submaximal Pfaffians are saturated, and
    of the least degree in t."""
    change = function_fields.saturating_matrix(field, mapped(field, pfaffians))
    change = function_fields.primitive(field, change).T
    moved = _row_operations(len(change)).act((change,), coefficients)
    return mapped(field, function_fields.primitive(field, mapped(field, moved)))


def _searched(walk: Walk) -> Walk:
    """Reduce a matrix. Where a few entries dwarf the rest, the random leaps of the full search
    would take minutes, and are left out."""
    start = balanced(walk)
    return search(start) if is_lopsided(start) else reduced(walk)


def with_small_rows(coefficients: Array, n: int) -> tuple[Array, Array]:
    """Return a small integral Klein matrix of the same curve over Q, in the same coordinates; and
    an A for which it is a multiple of A Phi A^T."""
    integers = numerators(coefficients)[0]
    found = (samples(alternating_matrices(n).polarise(integers), seed) for seed in count())
    return _small(integers, next(rows for rows in found if to_matrix(ZZ, rows).rank() == n))


def _small(coefficients: Array, pfaffians: Array) -> tuple[Array, Array]:
    """Make a matrix over Z small by row and column operations over Q. Also return their product.

    This follows Theorem 3.2 of *5-coverings*: choose the basis in which the submaximal
    Pfaffians are saturated, and then divide rows while that is possible.
    """
    n = len(pfaffians)
    action = _row_operations(n)
    basis = to_matrix(ZZ, pfaffians.T).hermite_form(include_zero_rows=False).LLL()
    total = basis**0
    while True:
        total = basis * total
        moved = action.act((mapped(QQ, from_matrix(basis)),), mapped(QQ, coefficients))
        coefficients = mapped(ZZ, normalised(moved))
        rows = to_matrix(ZZ, action.representation.polarise(coefficients).reshape(n, -1))
        divisors, basis, _ = (
            rows.transpose().hermite_form(include_zero_rows=False).transpose().smith_form()
        )
        if divisors[-1, -1] == 1:
            walk = _searched(Walk.start(action, QQ, mapped(QQ, coefficients)))
            return walk.coefficients, walk.basis(0).dot(from_matrix(total))
        basis = basis.change_ring(QQ).with_rescaled_row(n - 1, 1 / divisors[-1, -1]).LLL()
