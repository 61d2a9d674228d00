"""The minimisation steps: Theorems 2.3, 3.3 and 4.2 of Fisher and Radicevic's paper.

They are only taken at positive level, where the reductions of all the associated curves
have a singular point that is not a node.
"""

from __future__ import annotations

from itertools import combinations, permutations
from typing import Optional, Tuple

import numpy as np

from ..core.algebra import linear
from ..core.algebra.arrays import Array, array, filled, is_zero
from ..core.groups.walk import Walk
from ..core.places import Place
from ..genus_one.cubic import algebra as cubic_algebra
from ..genus_one.quadrics import algebra as quadrics_algebra
from .formulas import TWO_TWO, associated_form

#: A point of the first P^1 and of the second, as one-row arrays, where there is one.
Roots = Tuple[Optional[Array], Optional[Array]]


def _repeated_root(quadratic: Array, place: Place) -> Array | None:
    a, b, c = quadratic
    if b * b != 4 * a * c:
        return None
    if place.characteristic == 2:
        return array(map(place.frobenius_root, (c, a)), 1, 2)
    return array((-b, a + a) if a else (c + c, -b), 1, 2)


def _factors(square: Array) -> tuple[Array, Array] | None:
    """Return a column and a row of a matrix of rank 1, and otherwise ``None``."""
    if linear.rank(square) != 1:
        return None
    i, j = np.argwhere(square)[0]
    return square[:, j], square[i]


def _repeated_roots(form: Array, place: Place) -> Roots | None:
    """If a non-zero (2,2)-form mod pi is g(x) h(y), return the repeated roots of g and h."""
    factors = _factors(form.reshape(3, 3))
    return factors and (_repeated_root(factors[0], place), _repeated_root(factors[1], place))


def _unique_singular_point(form: Array, place: Place) -> Roots | None:
    """Return the singular point of a (2,2)-form mod pi, if it has just one.

    In the coordinates x_i y_j, the curve is an intersection of two quadrics.
    """
    field = place.residue_field
    quadrics = filled(field.zero(), 2, 4, 4)
    quadrics[0, 0, 3], quadrics[0, 1, 2] = field.one(), -field.one()
    quadrics[1] = TWO_TWO.embed(form).swapaxes(1, 2).reshape(4, 4)
    span = quadrics_algebra.singular_span(
        quadrics_algebra.QUADRICS.collect(quadrics).ravel(), place
    )
    factors = _factors(span.reshape(2, 2)) if len(span) == 1 else None
    return factors and (factors[0][None], factors[1][None])


def _over(walk: Walk, place: Place, subspaces: dict[int, Array], words: str) -> Walk:
    """Pass to the lattices over subspaces for some sets of variables, which the words name."""
    for factor, subspace in subspaces.items():
        walk = walk.noting(
            words.format("xyzt"[factor - walk.action.representation.axes[0]]), subspace
        )
    return walk.apply(
        walk.action.from_matrices({i: place.lattice(s) for i, s in subspaces.items()})
    )


def form_step(walk: Walk, place: Place) -> Walk | None:
    """Theorem 2.3."""
    if place.divides(1, walk.coefficients):
        return walk.noting("the form vanishes").primitive(place)

    def moved(x: Array | None, y: Array | None) -> Walk:
        roots = {factor: root for factor, root in [(1, x), (2, y)] if root is not None}
        return _over(walk, place, roots, "the curve is singular where {} is").primitive(place)

    form = place.reduce(walk.coefficients)
    x, y = _repeated_roots(form, place) or _unique_singular_point(form, place) or (None, None)
    if x is None and y is None:
        return None
    if x is None or y is None or linear.rank(form.reshape(3, 3)) > 1:  # situations (2) and (3)
        return moved(x, y)
    candidates = (moved(*roots) for roots in [(x, None), (None, y), (x, y)])  # situation (1)
    return next((c for c in candidates if c.rise(place) < walk.rise(place)), None)


def is_saturated(tensor: Array, place: Place) -> bool:
    """Return whether the slices of an integral array along each axis are independent mod pi."""
    residues, n = place.reduce(tensor), len(tensor)
    slicings = (np.moveaxis(residues, axis, 0).reshape(n, -1) for axis in range(tensor.ndim))
    return all(linear.rank(slices) == n for slices in slicings)


def saturate_axis(walk: Walk, place: Place, axis: int = 0) -> Walk:
    """Make the slices along one axis integral, and independent mod pi."""
    shape = walk.action.representation.shape
    slices = np.moveaxis(walk.coefficients.reshape(shape), axis, 0).reshape(shape[axis], -1)
    return walk.apply(walk.action.from_matrices({axis: place.saturate(slices)}))


def _saturate(walk: Walk, place: Place) -> Walk:
    """Saturate a cube or a hypercube along each axis in turn."""
    for axis in walk.action.representation.axes:
        walk = saturate_axis(walk, place, axis)
    return walk


def associated_cubic(coefficients: Array, axis: int) -> Array:
    """Return the determinant of the general combination of a cube's slices along an axis."""
    rows = np.moveaxis(coefficients.reshape(3, 3, 3), axis, -1)
    outer = np.multiply.outer
    tensor = sum(
        outer(rows[0, i], outer(rows[1, j], rows[2, k]) - outer(rows[1, k], rows[2, j]))
        for i, j, k in permutations(range(3))
        if j == (i + 1) % 3
    )
    return cubic_algebra.REPRESENTATION.collect(tensor)


def cube_step(walk: Walk, place: Place) -> Walk | None:
    """Theorem 3.3."""
    if (saturated := _saturate(walk, place)) is not walk:
        return saturated.noting("the slices along some axis are dependent")
    residues = place.reduce(walk.coefficients)
    cubics = {axis: associated_cubic(residues, axis) for axis in range(3)}
    spans = {i: cubic_algebra.singular_span(f, place) for i, f in cubics.items() if not is_zero(f)}
    for dimension in (2, 1):  # a repeated line, situation (1); a singular point, situation (2)
        axes = [axis for axis, span in spans.items() if len(span) == dimension][:2]
        if len(axes) == 2:
            chosen = {axis: spans[axis] for axis in axes}
            return saturate_axis(
                _over(walk, place, chosen, "the singular locus of the cubic in {} spans"),
                place,
                3 - sum(axes),
            )
    return None


def hypercube_step(walk: Walk, place: Place) -> Walk | None:
    """Theorem 4.2. It allows a permutation of the variables, so each pair of sets is tried."""
    if (saturated := _saturate(walk, place)) is not walk:
        return saturated.noting("the slices along some axis are dependent")

    def moved(pair: tuple[int, int], roots: Roots | None) -> Walk | None:
        """Make the transformation (4.2) and saturate, if it gives an integral hypercube."""
        if roots is None or roots[0] is None or roots[1] is None:
            return None
        result = _over(walk, place, dict(zip(pair, roots)), "a (2,2)-form is singular where {} is")
        result = result.scale(~place.uniformiser)
        return _saturate(result, place) if place.divides(0, result.coefficients) else None

    residues = place.reduce(walk.coefficients)
    forms = {pair: associated_form(residues, *pair) for pair in combinations(range(4), 2)}
    for pair, form in forms.items():  # situation (1)
        if linear.rank(form.reshape(3, 3)) > 1:
            result = moved(pair, _unique_singular_point(form, place))
            if result is not None:
                return result
    for pair, form in forms.items():  # situation (2)
        result = moved(pair, _repeated_roots(form, place))
        if result is not None and result.rise(place) < walk.rise(place):
            return result
    return None
