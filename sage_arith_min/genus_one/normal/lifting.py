"""Hensel's lemma at smooth points of the reduction of some quadrics, many points at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.algebra.arrays import Array
from ...core.algebra.residues import Residues
from ...core.running.deadline import checkpoint
from .coordinates import second_derivatives


class _Chart(NamedTuple):
    """Quadrics that cut out the curve near a point, the coordinates that they determine, the
    inverse of that minor of their gradients, and a parameter."""

    rows: list[int]
    columns: list[int]
    inverse: Array
    parameter: int


class Lifter:
    """Integer quadrics in n variables, at a prime."""

    def __init__(self, quadrics: Array, n: int, residues: Residues) -> None:
        self._matrices, self._residues = second_derivatives(quadrics, n), residues
        self._reduced, self.n = residues.of(self._matrices), n

    def _chart(self, point: Array) -> _Chart | None:
        ring = self._residues
        gradients = ring.dot(self._reduced, point)
        rows = ring.echelon(gradients.T)[1]
        if len(rows) != self.n - 2:
            return None
        # By Euler's identity, a coordinate that is a unit need not be one of those determined.
        others = np.delete(np.arange(self.n), point.nonzero()[0][0])
        solved, pivots = ring.echelon(
            np.hstack([gradients[rows][:, others], ring.identity(len(rows))])
        )
        columns = others[pivots].tolist()
        (parameter,) = set(others.tolist()).difference(columns)
        return _Chart(rows, columns, solved[:, self.n - 1 :], parameter)

    def is_smooth(self, point: Array) -> bool:
        """Return whether the tangent space at a zero is a line."""
        return self._residues.rank(self._residues.dot(self._reduced, point)) == self.n - 2

    def lifted(self, points: Array, digits: int, shift: int = 0) -> tuple[Array, Array] | None:
        """Return zeros of n - 2 of the quadrics modulo p^digits, and tangent vectors there; or
        ``None`` if one of the points is singular. The ``shift`` chooses other points of the
        same discs."""
        charts = [chart for point in points if (chart := self._chart(point)) is not None]
        if len(charts) < len(points):
            return None
        batch, p = np.arange(len(points))[:, None], self._residues.base
        rows, columns, inverses, parameters = map(np.array, zip(*charts))
        matrices, x = (self._matrices % (2 * p**digits))[rows], points.astype(object)
        x[batch[:, 0], parameters] += p * shift
        inverses, two = inverses.astype(object), 2 * np.eye(self.n - 2, dtype=int)
        # The inverse is improved first, so that it is always as precise as the last point.
        for k in [*(-(-digits >> e) for e in reversed(range((digits - 1).bit_length()))), digits]:
            checkpoint()
            gradients = (matrices @ x[:, None, :, None])[..., 0] % (2 * p**k)
            minors = np.take_along_axis(gradients, columns[:, None], axis=2)
            inverses = inverses @ ((two - minors @ inverses) % p**k) % p**k
            values = gradients @ x[:, :, None] // 2
            x[batch, columns] = (x[batch, columns] - (inverses @ values)[..., 0]) % p**k
        tangents = np.zeros_like(x)
        slopes = np.take_along_axis(gradients, parameters[:, None, None], axis=2)
        tangents[batch, columns] = -(inverses @ slopes)[..., 0] % p**digits
        tangents[batch[:, 0], parameters] = 1
        return x, tangents
