"""The real Hesse form (11) of a model of degree 5, and the Heisenberg group.

This is Section 8 of Fisher's *5-coverings*. For a Hesse model, one of the two real syzygetic tuples
is the coordinate points, and the other is the points (1 : z : z^2 : z^3 : z^4) with z^5 = 1. So the
tuples give the coordinates. The coefficient of x_k is a matrix whose kernel is row 3(k + 1) mod 5,
which gives the rows.
"""

from __future__ import annotations

from typing import Callable, Sequence

import numpy as np
from sage.all import QQ, ComplexField, RealField, diagonal_matrix, matrix, pari

from ...core.algebra.arrays import Array, Element, Matrix, from_matrix, mapped, to_matrix
from ...core.groups.walk import Walk
from ...core.reduction.covariant import WorkingPrecisionError, stabilised
from . import algebra, syzygetic


def _inverse(square: Matrix) -> Matrix:
    """Invert an approximate matrix. Sage would take rounding errors for pivots."""
    return square.parent()([x for row in (pari(square) ** -1).mattranspose() for x in row])


def _special(square: Matrix) -> Matrix:
    """Scale a real 5 x 5 matrix to have determinant 1."""
    return square / square.base_ring()(pari(square).matdet()).nth_root(5)


def _coordinates(points: Matrix, k: int) -> Matrix:
    """Return B, from the ten points of the real tuples. Point ``k`` is to become that with
    z = exp(2 pi i / 5)."""
    frame = points[:5]
    frame = diagonal_matrix(list(points[5] * _inverse(frame)), sparse=False) * frame
    powers = points[k] * _inverse(frame)
    turn = 2 * powers[0].real().parent().pi()
    order = [((z / powers[0]).arg() * 5 / turn).round() % 5 for z in powers]
    if len(set(order)) < 5:
        raise WorkingPrecisionError
    return _special(matrix([[x.real() for x in frame[order.index(i)]] for i in range(5)]))


def _rows(phi: Array) -> Matrix:
    """Return A, for a real model that is in Hesse form but for its rows."""
    rows = np.array([syzygetic.null_space(phi[:, :, (2 * i - 1) % 5], 1)[0] for i in range(5)])
    # Scale the rows so that the entries (i, i + 1) all have the same coefficient.
    c = [rows[i].dot(phi[:, :, 2 * i % 5]).dot(rows[(i + 1) % 5]) for i in range(5)]
    scales = {0: c[0].parent().one()}
    for i in (0, 2, 4, 1):
        scales[(i + 2) % 5] = scales[i] * c[i] / c[(i + 1) % 5]
    return _special(matrix([[x * scales[i] for x in rows[i]] for i in range(5)]))


def _form(walk: Walk, real_tuples: Array, bits: int) -> tuple[Element, Element, Matrix, Matrix]:
    """Return positive a and b, and the A and B that go on from a walk to their Hesse model."""
    points = syzygetic.arranged(real_tuples, bits // 2)
    model = mapped(RealField(bits), walk.coefficients)
    for k in range(6, 10):  # these give (a, b), (b, -a), (-a, -b) and (-b, a)
        change = _coordinates(points, k)
        moved = walk.action.act((None, from_matrix(change)), model)
        rows = _rows(algebra.entries(moved))
        moved = walk.action.act((from_matrix(rows), None), moved)
        a, b = moved[0], moved[6]
        if min(a, b) > max(map(abs, moved - algebra.hesse(a, b))) << 20:
            return a, b, rows, change
    raise WorkingPrecisionError


def _settled(compute: Callable[[int], Sequence[Matrix]], prec: int) -> Sequence[Matrix]:
    """Raise the working precision until each of some matrices has ``prec`` bits of its norm."""
    norms: list[Element] = []
    results: list[Sequence[Matrix]] = []

    def together(bits: int) -> Matrix:
        results.append(compute(bits))
        norms[:] = norms or [max(map(abs, m.list())).exact_rational() for m in results[0]]
        return matrix([x / norm for m, norm in zip(results[-1], norms) for x in m.list()])

    stabilised(together, prec)
    return results[-1]


class RealForm:
    """The Hesse form of a rational model, found from a unimodular walk to a balanced one."""

    def __init__(self, walk: Walk, c4: Element, c6: Element) -> None:
        signs = (to_matrix(QQ, walk.basis(i)).determinant() for i in range(2))
        self.walk = walk.apply(tuple(from_matrix(matrix(QQ, 5, 5, sign)) for sign in signs))
        self.invariants = c4, c6

    def _at(self, bits: int) -> list[Matrix]:
        """Return a and b, as 1 x 1 matrices, and A and B for the start of the walk."""
        tuples = syzygetic.tuples(self.walk.coefficients, *self.invariants, bits, 2)
        a, b, *parts = _form(self.walk, tuples, bits)
        whole = (part * to_matrix(QQ, self.walk.basis(i)) for i, part in enumerate(parts))
        return [matrix([[a]]), matrix([[b]]), *whole]

    def form(self, prec: int) -> tuple[Element, Element, Matrix, Matrix]:
        """Return a, b, A and B."""
        a, b, rows, change = (m.change_ring(RealField(prec)) for m in _settled(self._at, prec))
        return a[0, 0], b[0, 0], rows, change

    def heisenberg(self, prec: int) -> list[Matrix]:
        """Return the diagonal matrix and the cyclic shift of the Hesse model, in the given
        coordinates."""

        def compute(bits: int) -> list[Matrix]:
            field = ComplexField(bits)
            change = self._at(bits)[3].change_ring(field)
            diagonal = diagonal_matrix([field.zeta(5) ** k for k in range(5)])
            shift = matrix(field, 5, 5, lambda i, j: j == (i + 1) % 5)
            return [_inverse(change) * generator * change for generator in (diagonal, shift)]

        return [m.change_ring(ComplexField(prec)) for m in _settled(compute, prec)]
