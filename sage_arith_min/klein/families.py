"""The families of Section 8 of Fisher's *Pfaffians*."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np

from ..core.algebra import linear
from ..core.algebra.arrays import Array, Field, filled, identity, scaled
from ..core.algebra.representation import alternating_matrices, forms
from ..core.algebra.weierstrass import Weierstrass
from ..genus_one.cubic.algebra import REPRESENTATION as CUBICS
from ..genus_one.normal import weierstrass
from ..genus_one.pfaffian import from_quadrics


def quadrics_of_elliptic_curve(field: Field, equation: Weierstrass, n: int, point: Any) -> Array:
    """Return the quadrics through the image of (1 : x : y : x^2 : xy : ...); if n = 3, the cubic.

    For a non-zero point P, the last function is the one with simple poles at O and P.
    """
    a1, _, a3, _, _ = equation
    functions = weierstrass.basis(field, n)
    if not point.is_zero():
        one, x = functions[0][0], functions[1][0]
        cleared = [(f * (x - point[0]), g * (x - point[0])) for f, g in functions[:-1]]
        functions = [*cleared, (one * (point[1] + a1 * point[0] + a3), one)]
    indices = CUBICS.indices if n == 3 else forms(n, 2).indices
    rows = weierstrass.products(equation, functions, indices)
    if field.is_exact():
        return linear.relations(rows, field)
    return from_quadrics.relations(rows, len(indices) - n * len(indices[0]))


def of_degree_three(field: Field) -> Array:
    """Return the matrix of Section 8.2 that every plane cubic has: its rows are (0, z, -y), ...."""
    x = identity(field, 3)
    return np.hstack([x[2], -x[1], x[0]])


def heisenberg(origin: Array) -> Array:
    """Return Klein's matrix (a_(i-j) x_(i+j)) of Section 8.3."""
    n = len(origin)
    upper = filled(origin[0].parent().zero(), n, n, n)
    for i, j in combinations(range(n), 2):
        upper[i, j, (i + j) % n] = origin[i - j]
    return alternating_matrices(n).collect(upper)


def of_plane_cubic(field: Field, cubic: Array) -> Array:
    """Return the 9 x 9 matrix of Section 8.2. Its variables are the cubic monomials, without
    the last one that has a non-zero coefficient."""
    x, zero = identity(field, 3), filled(field.zero(), 3)
    cross = [[zero, x[2], -x[1]], [-x[2], zero, x[0]], [x[1], -x[0], zero]]
    quadrics = CUBICS.embed(cubic)  # the cubic is the sum of x_i times these
    rows = [(i, a) for i in range(3) for a in range(3)][1:]
    outer = np.multiply.outer
    entries = []
    for position, (i, a) in enumerate(rows):
        entries += [outer(outer(x[i], x[j]), cross[a][b]) for j, b in rows[position + 1 :]]
        entries.append(outer(x[i], quadrics[a]))
    linear_forms = CUBICS.collect(np.array(entries))
    last = cubic.nonzero()[0][-1]
    eliminated = scaled(linear_forms, cubic[last]) - np.outer(linear_forms[:, last], cubic)
    return np.delete(eliminated, last, axis=1).ravel()
