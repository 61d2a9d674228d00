"""Projection from a point, which lowers the degree by one, and its inverse.

Both keep the invariants, and over Q integrality. For degrees 5 and 4 this is Lemmas 2.3
and 2.4 of Fisher's *5-coverings*. Models are coefficient arrays here, and the point is
first moved to the *centre* (0 : ... : 0 : 1), or in degree 2 to (x : z) = (0 : 1).
"""

from __future__ import annotations

import numpy as np

from ...core.algebra import linear, points
from ...core.algebra.arrays import Array, filled, identity, scaled
from ...core.algebra.representation import forms
from ..cubic.algebra import REPRESENTATION as CUBICS
from ..pfaffian import algebra as pfaffian_algebra
from ..quartic.algebra import times


def _zeros(like: Array, *shape: int) -> Array:
    return filled(like.flat[0].parent().zero(), *shape)


def binary_parts(cubic: Array) -> list[Array]:
    """Return the binary forms f1, f2, f3 with cubic = f1 z^2 + f2 z + f3."""
    return [cubic[positions] for positions in _BINARY_POSITIONS]


_BINARY_POSITIONS = [
    [CUBICS.indices.index((0,) * (d - i) + (1,) * i + (2,) * (3 - d)) for i in range(d + 1)]
    for d in (1, 2, 3)
]


def cubic_to_quartic(cubic: Array) -> Array:
    """Project f1 z^2 + f2 z + f3 to y^2 + f2 y = -f1 f3, by y = f1 z."""
    f1, f2, f3 = binary_parts(cubic)
    return np.concatenate([f2, -times(f1, f3)])


def quartic_to_cubic(quartic: Array) -> Array:
    """Undo this with f1 = x, for a quartic Q that x divides. The point of the quartic
    that goes to the centre is the one over (0 : 1) with y = -P."""
    field = quartic[0].parent()
    cubic = _zeros(quartic, 10)
    cubic[_BINARY_POSITIONS[0][0]] = field.one()
    cubic[_BINARY_POSITIONS[1]] = quartic[:3]
    cubic[_BINARY_POSITIONS[2]] = -quartic[3:7]
    return cubic


def _quadric_tensors(quadrics: Array) -> Array:
    return np.array([forms(4, 2).embed(q) for q in quadrics.reshape(2, 10)])


def quadrics_to_cubic(quadrics: Array) -> Array:
    """Eliminate x4 from l1 x4 + q1 and l2 x4 + q2."""
    first, second = _quadric_tensors(quadrics)
    outer = np.multiply.outer
    return CUBICS.collect(outer(first[:3, 3], second[:3, :3]) - outer(second[:3, 3], first[:3, :3]))


def cubic_to_quadrics(cubic: Array) -> Array:
    """Undo this with l1 = x1 and l2 = x2, for the cubic x1 q2 - x2 q1."""
    tensor = CUBICS.embed(cubic)
    quadrics = _zeros(cubic, 2, 4, 4)
    quadrics[0, :3, :3], quadrics[1, :3, :3] = -tensor[1], tensor[0]
    quadrics[0, 0, 3] = quadrics[1, 1, 3] = cubic[0].parent().one()
    return forms(4, 2).collect(quadrics).ravel()


def quadrics_to_pfaffian(quadrics: Array) -> Array:
    """Return the matrix (4) of Lemma 2.3, with l_i = x_i."""
    one = quadrics[0].parent().one()
    upper = _zeros(quadrics, 5, 5, 5)
    upper[:2, 2:, :4] = _quadric_tensors(quadrics)[:, :3]
    upper[0, 1, 4] = upper[2, 3, 2] = upper[3, 4, 0] = one
    upper[2, 4, 1] = -one
    return pfaffian_algebra.REPRESENTATION.collect(upper)


def rows_for_projection(pfaffian: Array) -> Array:
    """Return a unimodular A after which x5 occurs only in the entry (1, 2)."""
    square = pfaffian_algebra.entries(pfaffian)[:, :, 4]
    field = square[0, 0].parent()
    basis = identity(field, 5)
    for size in (5, 4, 3):  # the rank is 2: move three relations to the last three rows
        relation = linear.relations(square[:size, :size], field)[0]
        move = identity(field, 5)
        move[:size, :size] = points.basis_ending_in(relation)
        square = move.dot(square).dot(move.T)
        basis = move.dot(basis)
    return basis


def pfaffian_to_quadrics(pfaffian: Array) -> Array:
    """Return the two Pfaffians without x5 of a matrix of the shape (4).

    The coefficient of x5 need not be 1, and one of them is multiplied by it.
    """
    columns = [k for k, index in enumerate(pfaffian_algebra.QUADRICS.indices) if 4 not in index]
    first, second = pfaffian_algebra.pfaffians(pfaffian)[:2, columns]
    return np.concatenate([scaled(first, pfaffian[4]), second])
