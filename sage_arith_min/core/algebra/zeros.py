"""The zeros of some forms of one degree over a finite field, by linear algebra.

A *closed point* of degree d is a Galois orbit of d points. It is held as an array of commuting
d x d matrices, one for each coordinate, whose joint eigenvalues are those points. So no field is
ever extended, and the size of the field does not matter.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from random import Random
from typing import Iterator

import numpy as np
from sage.all import PolynomialRing

from . import graded, linear
from .arrays import Array, Field, array, diagonal, from_matrix, identity, is_zero, to_matrix
from .fields import random_element
from .representation import forms, restricted

#: How many degrees above that of the forms a finite scheme is given to show itself.
_DEGREES = 4
#: A curve of degree up to 4 that has a smooth rational point escapes this many random hyperplanes
#: with probability below 2^-40.
_SLICES = 100
#: A field of at most this size is always searched in full.
_SMALL = 256


def span(point: Array) -> Array:
    """Return the least rational subspace that holds a closed point."""
    return linear.echelon(point.reshape(len(point), -1).T)[0]


def closed_points(rows: Array, variables: int, degree: int, field: Field) -> list[Array] | None:
    """Return all the closed points, or ``None`` if they are not seen to be finitely many."""
    if len(rows) < variables - 1:
        return None
    maps = graded.quotient(rows, variables, degree, field)
    if not maps.size:
        return []
    if maps.shape[1] <= variables and degree > 1 and _is_tiny(variables, field):
        points = _by_trial(rows, variables, degree, field)
        if len(points) == maps.shape[1] == linear.rank(points):  # the forms cut out no more
            return list(points[:, :, None, None])
    for _ in range(_DEGREES - 1):
        if (charts := _charts(maps, field)) is not None:
            break
        maps = graded.prolong(maps, field)
    else:
        charts = _charts(maps, field)
    return charts and [point for chart in charts for point in _split(chart, field, Random(0))]


def _is_tiny(variables: int, field: Field) -> bool:
    """Return whether trying every point is quicker than any thought."""
    return field.degree() == 1 and field.cardinality() ** max(variables - 1, 1) < 3000


@lru_cache(maxsize=64)
def _all_values(variables: int, degree: int, field: Field) -> tuple[Array, Array]:
    """Return the points over a tiny prime field, and the values of the monomials there."""
    points = np.array(list(projective_space(variables, field)))
    return points, points.astype(int)[:, forms(variables, degree).indices].prod(axis=2)


def _by_trial(rows: Array, variables: int, degree: int, field: Field) -> Array:
    points, values = _all_values(variables, degree, field)
    return points[~(values @ rows.astype(int).T % int(field.cardinality())).any(axis=1)]


def _charts(maps: Array, field: Field) -> list[Array] | None:
    """For each j, return the matrices of the x_i / x_j on the zeros whose first non-zero
    coordinate is x_j.

    Evaluation at such a zero is a functional whose multiples by the x_i are proportional to its
    multiple by x_j. So it lies in the largest space of functionals that every x_i maps into its
    image under x_j. If x_j is injective on that space, the zeros are the joint eigenvalues there.
    """
    charts = []
    for j in range(len(maps)):
        space = maps
        while space.shape[1]:
            conditions = linear.annihilator(space[j], field)
            kept = (
                linear.relations(np.hstack(space.dot(conditions.T)), field)
                if len(conditions)
                else space[j]
            )
            if len(kept) == space.shape[1]:
                break
            space = _subspace(kept, space)
        if size := space.shape[1]:
            quotients = linear.combinations_for(space[j], np.vstack(space))
            if quotients is None:
                return None
            charts.append(quotients.reshape(-1, size, size))
            if any((a.dot(b) != b.dot(a)).any() for a, b in combinations(charts[-1][j + 1 :], 2)):
                return None
        if size == maps.shape[1]:
            break
        maps = _subspace(linear.relations(maps[j], field), maps)
    return charts


def _subspace(rows: Array, maps: Array) -> Array:
    """Restrict maps to the span of some rows."""
    return rows.dot(maps).swapaxes(0, 1) if len(rows) else maps[:, :0]


def _split(matrices: Array, field: Field, random: Random) -> Iterator[Array]:
    """Yield the closed points, each once, that are the joint eigenvalues of commuting matrices."""
    variables, size, _ = matrices.shape

    def combination() -> Array:
        scalars = array(random_element(field, random) for _ in range(variables))
        return scalars.dot(matrices.swapaxes(0, 1))

    if size > 1:
        element = next((m for m in matrices if not _is_scalar(m)), matrices[0])
    while size > 1:
        square = to_matrix(field, element)
        factors = square.charpoly().factor()
        if factors[0][0].degree() == size:  # it generates a field
            break
        kernels = [linear.relations(from_matrix(f(square)), field) for f, _ in factors]
        if len(kernels[0]) < size:
            for kernel in kernels:
                basis, pivots = linear.echelon(kernel)
                yield from _split(_subspace(basis, matrices)[:, :, pivots], field, random)
            return
        element = element.dot(combination()) + combination()
    yield matrices


def _is_scalar(square: Array) -> bool:
    return is_zero(square - diagonal([square[0, 0]] * len(square)))


def binary_roots(form: Array, field: Field, multiplicity: int = 1) -> list[Array]:
    """Return the rational roots (x : z), of at least this multiplicity, of a non-zero binary
    form."""
    if multiplicity == 1 and field.cardinality() < 50 and _is_tiny(2, field):
        return list(_by_trial(form[None], 2, len(form) - 1, field))
    f = PolynomialRing(field, "x")(list(form[::-1]))
    roots = [array([x, field.one()]) for x, e in sorted(f.roots()) if e >= multiplicity]
    return roots + [identity(field, 2)[0]] * (len(form) - 1 - f.degree() >= multiplicity)


def projective_space(variables: int, field: Field) -> Iterator[Array]:
    """Yield every point of a projective space. The field may be far too large to list."""
    for point in projective_space(variables - 1, field) if variables > 1 else []:
        for last in field:
            yield array([*point, last])
    yield identity(field, variables)[-1]


def rational_zeros(rows: Array, variables: int, degree: int, field: Field) -> Iterator[Array]:
    """Yield each rational zero once, however many there are.

    A scheme that is not finite is swept by a pencil of hyperplanes. Over a large field, if many
    random ones hold no rational zero, its components are taken not to be rational. The rational
    zeros then lie where conjugate components meet. This short cut is for curves and cones over
    them that are cut out by quadrics.
    """
    rows = linear.echelon(rows)[0]
    if not len(rows):
        yield from projective_space(variables, field)
        return
    if _is_tiny(variables, field):
        yield from _by_trial(rows, variables, degree, field)
        return
    points = closed_points(rows, variables, degree, field)
    if points is not None:
        yield from (point[:, 0, 0] for point in points if point.shape[1] == 1)
        return

    def zeros_in(basis: Array) -> Iterator[Array]:
        inside = rational_zeros(restricted(rows, degree, basis), len(basis), degree, field)
        return (zero.dot(basis) for zero in inside)

    random, frame = Random(0), identity(field, variables)
    for i, j in combinations(range(variables), 2):
        frame[i, j] = random_element(field, random)
    axis, back, found = frame[2:], linear.inverse(frame), False
    for count, direction in enumerate(projective_space(2, field)):
        if count == _SLICES and not found and degree == 2 and field.cardinality() > _SMALL:
            yield from _singular_zeros(rows, variables, field)
            return
        for zero in zeros_in(np.vstack([direction.dot(frame[:2]), axis])):
            if not is_zero(zero.dot(back[:, :2])):
                found = True
                yield zero
    yield from zeros_in(axis) if len(axis) else []


def _singular_zeros(rows: Array, variables: int, field: Field) -> Iterator[Array]:
    """Yield the rational points at which some quadrics cut out less than they do in general."""
    quadrics = forms(variables, 2)
    gradients = [quadrics.polarise(row) for row in rows]
    if len(rows) == 1:
        extra = [np.outer(g, e) for g in gradients[0] for e in identity(field, variables)]
    else:
        extra = [
            np.outer(f[i], g[j]) - np.outer(f[j], g[i])
            for f, g in combinations(gradients, 2)
            for i, j in combinations(range(variables), 2)
        ]
    more = np.vstack([rows, quadrics.collect(np.array(extra))])
    if linear.rank(more) > len(rows):
        yield from rational_zeros(more, variables, 2, field)
