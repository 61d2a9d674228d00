"""The twisted Kummer surface of a model, and its double cover (Remark 1.3)."""

from __future__ import annotations

from itertools import combinations
from typing import Sequence

from sage.all import QQ, ZZ, matrix

from ..core.algebra.arrays import Array, Element, Field, Matrix, to_matrix
from ..core.reading.polynomials import numbered_ring, terms_of
from .algebra import QUADRICS


def isotropic_space(point: Sequence[Element]) -> Matrix:
    """Return four rows that span the 3-space of a point, on which G vanishes."""
    x1, x2, x3, x4 = point
    rows = [
        [0, 0, x4, 0, -x3, x2],
        [0, -x4, 0, x3, 0, -x1],
        [x4, 0, 0, -x2, x1, 0],
        [-x3, x2, -x1, 0, 0, 0],
    ]
    return matrix(QQ if x1.parent() is ZZ else x1.parent(), rows)


def restriction(field: Field, form: Array) -> Matrix:
    """Return H on the 3-space that belongs to the point (x1 : x2 : x3 : x4)."""
    spanning = isotropic_space(numbered_ring(field, 4).gens())
    return spanning * to_matrix(field, QUADRICS.polarise(form)) * spanning.transpose()


def lifting_quartics(f: Element, form: Array) -> list[Element]:
    """Return -f6 times each principal 2 x 2 minor of the restriction. At a point of the surface,
    those that are not zero agree up to squares, and the point lifts to the covering if they are
    squares."""
    square = restriction(f.base_ring(), form)
    return [
        f[6] * (square[i, j] ** 2 - square[i, i] * square[j, j])
        for i, j in combinations(range(4), 2)
    ]


def quartic(field: Field, form: Array) -> Element:
    """Return the common factor of the 3 x 3 minors, halved because it is even.

    The point is in the kernel of the restriction, so each minor is that times some x_i x_j.
    """
    square = restriction(field, form)
    minor = terms_of(square[:3, :3].determinant())
    # Divide by 2 x4^2 term by term: Sage divides polynomials over some fields only.
    return square.base_ring()(
        {(a, b, c, d - 2): value / 2 for (a, b, c, d), value in minor.items() if d >= 2}
    )
