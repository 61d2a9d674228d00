"""The isomorphism from a curve of degree n with a point P to an intersection of two quadrics.

Choose coordinates y_0, ..., y_(n-1) in which y_k vanishes to order at least k at P. Dropping y_0 is
projection from P, and so on: the last four embed the curve by H - (n - 4)P. That keeps the class
nP - H. The quadrics in y_k, ..., y_(n-1) are linear in y_k, which gives the way back.
"""

from __future__ import annotations

from typing import Callable, NamedTuple, Protocol

import numpy as np
from sage.all import QQ

from ...core.algebra.arrays import (
    Array,
    Element,
    Field,
    array,
    from_matrix,
    identity,
    mapped,
    scaled,
    to_matrix,
)
from ...core.algebra.points import normalised
from ...core.running.deadline import checkpoint
from ..quadrics.raw import RawQuadrics
from .coordinates import monomials_at, positions, second_derivatives, symmetric_square
from .smoothness import branch


class Differential(Protocol):
    """The regular differential that goes with a model's invariants."""

    def along(self, series: Array) -> Element:
        """Return its quotient by ds at s = 0, on a branch with a row for each power of s."""

    def over(self, field: Field) -> Differential:
        """Return it over a larger field, or over a residue field."""


def _first_minor(point: Array, velocity: Array) -> tuple[int, int, Element]:
    i, j = np.triu_indices(len(point), 1)
    minors = point[i] * velocity[j] - point[j] * velocity[i]
    k = minors.nonzero()[0][0]
    return i[k], j[k], minors[k]


class OfOmega(NamedTuple):
    """The differential (n - 2)(x_i dx_j - x_j dx_i) / Omega_ij."""

    entries: Array

    def along(self, series: Array) -> Element:
        (i, j, minor), n = _first_minor(*series[:2]), series.shape[1]
        return (
            (n - 2) * minor / self.entries[positions(n - 1)[i, j - 1]].dot(monomials_at(series[0]))
        )

    def over(self, field: Field) -> OfOmega:
        return OfOmega(mapped(field, self.entries))


class OfQuadrics(NamedTuple):
    """The differential of two quadrics in four linear forms, which are the columns of ``forms``."""

    forms: Array
    quadrics: Array

    def along(self, series: Array) -> Element:
        image = series.dot(self.forms)
        start = image.nonzero()[0][0]
        i, j, minor = _first_minor(*image[start : start + 2])
        k, m = (x for x in range(4) if x not in (i, j))
        f, g = second_derivatives(self.quadrics, 4).dot(image[start])
        return (-1) ** int(i + j + 1) * minor / (f[k] * g[m] - f[m] * g[k])

    def over(self, field: Field) -> OfQuadrics:
        return OfQuadrics(mapped(field, self.forms), mapped(field, self.quadrics))


def _flag(field: Field, series: Array) -> Array:
    """Return a basis whose first k vectors span what the first k of the series do."""
    rows, n, pivots = series.copy(), series.shape[1], []
    for k in range(n - 1):
        rows[k] = normalised(rows[k])
        pivots.append(pivot := rows[k].nonzero()[0][-1])
        rows[k + 1 :] -= np.outer(scaled(rows[k + 1 :, pivot], ~rows[k, pivot]), rows[k])
    return np.vstack([rows, np.delete(identity(field, n), pivots, axis=0)])


class Osculation:
    """A smooth curve, a point on it, and the two quadrics ``lower``.

    These have the given differential. Without one, they define the ``differential``.
    """

    def __init__(
        self, field: Field, quadrics: Array, point: Array, differential: Differential | None = None
    ) -> None:
        checkpoint()
        self._field, self._n = field, (n := len(point))
        if (series := branch(field, n, quadrics, point, n - 1)) is None:
            raise ValueError("the curve must be smooth, but the equations define a singular one")
        self.series, self._basis = series, _flag(field, series)
        self._inverse = from_matrix(~to_matrix(field, self._basis))
        moved = to_matrix(field, quadrics) * to_matrix(field, symmetric_square(self._basis))
        # In echelon form, the quadrics without y_0, ..., y_(k-1) come last.
        options = {"algorithm": "flint"} if field is QQ else {}  # the default is slower for large P
        self._quadrics = from_matrix(moved.echelon_form(**options))
        pair = np.array([normalised(row[-10:]) for row in self._quadrics[-2:]])
        self.differential = OfQuadrics(self._inverse[:, -4:], pair)
        if differential is not None:
            pair[0] = scaled(pair[0], self.differential.along(series) / differential.along(series))
        self.lower = RawQuadrics(field, pair.ravel())

    def down(self, point: Array) -> Array:
        """Return the image on ``lower`` of a point."""
        image = point.dot(self._inverse[:, -4:])
        return image if any(image) else identity(self._field, 4)[0]

    def _raised(self, point: Array, quotient: Callable[[Element, Element], Element]) -> Array:
        """Find each earlier coordinate y_k from a quadric y_k l + q whose l is not zero."""
        for k in reversed(range(self._n - 4)):
            start, middle = positions(self._n)[k, k], positions(self._n)[k + 1, k + 1]
            rows = (row for row in self._quadrics if not any(row[:start]))
            slopes = ((row, row[start + 1 : middle].dot(point)) for row in rows)
            row, slope = next(pair for pair in slopes if pair[1])
            point = array([quotient(-row[middle:].dot(monomials_at(point)), slope), *point])
        return point.dot(self._basis)

    def up(self, point: Array) -> Array:
        """Undo :meth:`down`."""
        return self._raised(point, lambda f, g: f / g) if any(point[1:]) else self._basis[0]

    def generic_up(self, point: Array, quotient: Callable[[Element, Element], Element]) -> Array:
        """Do the same for functions whose only pole is at P. So have the new coordinates."""
        return self._raised(point, quotient)
