"""The group that acts on the quadrics of a curve of degree n."""

from __future__ import annotations

from functools import lru_cache

from sage.all import QQ

from ...core.algebra.arrays import Array, Element, diagonal, from_matrix, to_matrix
from ...core.algebra.representation import Representation, monomials
from ...core.groups.action import Action, Factor, Parts
from .coordinates import symmetric_square


class _QuadricsAction(Action):
    """A mixes the quadrics, B changes the coordinates, and u records the rescaling of Omega."""

    def act(self, parts: Parts, coefficients: Array) -> Array:
        mixing, basis, _ = parts
        field = coefficients[0].parent()
        rows = to_matrix(field, coefficients.reshape(self.factors[0].shape[0], -1))
        if basis is not None:
            rows *= to_matrix(field, symmetric_square(basis))
        if mixing is not None:
            rows = to_matrix(field, mixing) * rows
        return from_matrix(rows).ravel()

    def compose(self, left: Parts, right: Parts) -> Parts:
        if left[0] is None or right[0] is None or left[0][0, 0].parent() is not QQ:
            return super().compose(left, right)
        mixing = from_matrix(to_matrix(QQ, left[0]) * to_matrix(QQ, right[0]))
        return mixing, *super().compose((None, *left[1:]), (None, *right[1:]))[1:]

    def homothety(self, scalar: Element) -> Parts:
        return self.parts(A=diagonal([scalar] * self.factors[0].shape[0]))


@lru_cache(maxsize=None)
def action_in_degree(n: int) -> Action:
    """Return the action on n(n - 3)/2 quadrics in n variables."""
    count = n * (n - 3) // 2
    indices = [(k, *index) for k in range(count) for index in monomials(n, 2)]
    representation = Representation((0, 1, 1), indices, [((0, 1, 2), 1), ((0, 2, 1), 1)])
    factors = [Factor("A", (count, count), 0), Factor("B", (n, n), 0), Factor("u", ())]
    return _QuadricsAction("NormalCurve", factors, representation)
