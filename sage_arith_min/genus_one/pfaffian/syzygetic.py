"""The syzygetic 5-tuples of a model of degree 5, and the inner product that they define.

This is Section 8 of Fisher's *5-coverings*. The equations are exact and the points are
complex numbers with a given number of bits.
"""

from __future__ import annotations

from itertools import combinations
from random import Random

import numpy as np
from sage.all import QQ, ComplexField, PolynomialRing, RealField, pari

from ...core.algebra.arrays import (
    Array,
    Element,
    Field,
    Matrix,
    array,
    filled,
    mapped,
    scaled,
    to_matrix,
)
from ...core.reduction.covariant import WorkingPrecisionError
from .algebra import QUADRICS, pfaffians, quadric_operator


def _roots(polynomial: Element, field: Field) -> list[Element]:
    """Return all the roots, the real ones first."""
    return [field(root) for root in pari(polynomial).polroots(precision=field.precision())]


def null_space(rows: Array, dimension: int) -> Array:
    """Return the null space of an approximate matrix whose rank is known."""
    rows, width = rows.copy(), rows.shape[1]
    unused, free, pivots = list(range(len(rows))), list(range(width)), {}
    while len(free) > dimension:
        i, j = max(((i, j) for i in unused for j in free), key=lambda cell: abs(rows[cell]))
        if not rows[i, j]:
            raise WorkingPrecisionError
        row = scaled(rows[i], ~rows[i, j])
        rows -= rows[:, j, None] * row
        rows[i], pivots[j] = row, i
        unused.remove(i)
        free.remove(j)
    field = rows[0, 0].parent()
    basis = filled(field.zero(), dimension, width)
    for k, j in enumerate(free):
        basis[k, j] = field.one()
        basis[k, list(pivots)] = -rows[list(pivots.values()), j]
    return basis


def _image_points(c4: Element, c6: Element, field: Field) -> list[tuple[Element, Element]]:
    """Return the six points (1 : y : z) at which the matrix (12) drops rank, real ones first.

    Its first two columns are independent, so two of its minors suffice.
    """
    y = PolynomialRing(QQ, "y").gen()
    numerator = 30 * c4 * y - 40 * c6 - y**3  # the first minor says that this is 6yz
    sextic = (36 * c4 * y + numerator) * (numerator + 6 * y**3) + 180 * y**2 * (
        9 * c4**2 - 8 * c6 * y
    )
    points = [
        (root, numerator(root) / (6 * root)) for root in _roots(sextic >> sextic.valuation(), field)
    ]
    if c6 == 0:
        points += [(field.zero(), root) for root in _roots(y**2 + 6 * c4 * y + 45 * c4**2, field)]
    return points


def _five_points(quadrics: Array) -> Array:
    """Return the five independent points on which some quadrics vanish.

    The functionals that kill the quadrics are the combinations of the P^T P, and two
    general ones are diagonalised by the points.
    """
    field = quadrics[0, 0].parent()
    functionals = null_space(quadrics, 5)
    random = Random(5)
    pencil = []
    for _ in range(2):
        values = array(field(random.getrandbits(30)) for _ in range(5)).dot(functionals)
        square = filled(field.zero(), 5, 5)
        for (i, j), value in zip(QUADRICS.indices, values):
            square[i, j] = square[j, i] = value
        pencil.append(to_matrix(field, square))
    operator = pari(pencil[0]) * pari(pencil[1]) ** -1
    square = array((field(x) for row in operator.mattranspose() for x in row), 5, 5)
    points = []
    for eigenvalue in _roots(operator.charpoly(), field):
        shifted = square.copy()
        shifted[range(5), range(5)] -= filled(eigenvalue, 5)
        points.append(null_space(shifted, 1)[0])
    return np.array(points)


def tuples(coefficients: Array, c4: Element, c6: Element, bits: int, count: int = 6) -> Array:
    """Return ``count`` of the six tuples of Theorem 8.1, the two real ones first."""
    field = ComplexField(bits)
    t = quadric_operator(coefficients)
    p = pfaffians(coefficients)
    tp = p.dot(t)
    rows = [p, scaled(tp, QQ((1, 16))), scaled(p, 9 * c4) - scaled(tp.dot(t), QQ((1, 128)))]
    first, second, third = (mapped(field, row) for row in rows)
    result = []
    for y, z in _image_points(c4, c6, field)[:count]:
        quadrics = np.vstack([scaled(first, y) - second, scaled(first, z) - third])
        norms = array(~max(map(abs, row)) for row in quadrics)
        result.append(_five_points(quadrics * norms[:, None]))
    return np.array(result)


def _normalised(point: Array) -> Array:
    """Scale a point so that a large coordinate is 1."""
    threshold = max(map(abs, point)) * 0.7183  # unlikely to be met exactly
    return scaled(point, ~next(x for x in point if abs(x) > threshold))


def arranged(six_tuples: Array, prec: int) -> Matrix:
    """Return the points of the tuples as the rows of a matrix, in an order that ``prec`` bits
    decide.

    Real points come first in a tuple, and the tuple of five real points comes first.
    """

    def key(point: Array) -> list[Element]:
        digits = [(part << prec + 8).round() for x in point for part in (x.real(), x.imag())]
        return [any(digits[1::2]), *digits]

    def unreality(points: list[Array]) -> Element:
        return sum(x.imag().abs() for point in points for x in point)

    groups = [sorted(map(_normalised, points), key=key) for points in six_tuples]
    groups = sorted(groups[:2], key=unreality) + sorted(groups[2:], key=lambda g: key(g[0]))
    return to_matrix(six_tuples[0, 0, 0].parent(), np.array(groups).reshape(-1, 5))


def rounded(x: Element, field: Field) -> Element:
    """Round a coordinate to a field's precision, counted from 1, so that noise becomes 0."""
    bits = field.precision() + 2
    return field(*((part << bits).round() / QQ(2) ** bits for part in (x.real(), x.imag())))


def gram_matrix(real_tuples: Array) -> Matrix:
    """Return the inner product of Proposition 8.2, with determinant 1.

    A real form lies in both spaces of part (iii) exactly when, as a Hermitian form, it
    makes the points of each of the two real tuples orthogonal.
    """
    conditions = [
        QUADRICS.collect(np.outer(p, mapped(lambda x: x.conjugate(), q)))
        for points in real_tuples
        for p, q in combinations(points, 2)
    ]
    conditions += [mapped(lambda x: x.conjugate(), row) for row in conditions]
    solution = null_space(np.array(conditions), 1)[0]
    reals = RealField(solution[0].prec())
    gram = filled(reals.zero(), 5, 5)
    for (i, j), value in zip(QUADRICS.indices, solution):
        gram[i, j] = gram[j, i] = (value / solution[0]).real()
    result = to_matrix(reals, gram)
    if result.determinant() <= 0:
        raise WorkingPrecisionError
    return result / result.determinant().nth_root(5)
