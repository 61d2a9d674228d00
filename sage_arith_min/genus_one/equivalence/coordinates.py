"""From a change of coordinates to a whole equivalence, in degrees 3, 4 and 5."""

from __future__ import annotations

from ...core.algebra import linear
from ...core.algebra.arrays import Array
from ...core.groups.walk import Walk
from ..base.raw import RawGenusOne
from ..pfaffian.algebra import pfaffians
from .invariants import scaled_to


def completed(source: RawGenusOne, target: RawGenusOne, matrix: Array) -> Walk | None:
    """Return the equivalence that has this change of coordinates, if there is one."""
    if not linear.determinant(matrix):
        return None
    walk = source.walk().apply(source.action.from_matrices({source.action.on_points[0]: matrix}))
    if source.degree == 4:
        pencil = linear.combinations_for(
            walk.coefficients.reshape(2, 10), target.vector.reshape(2, 10)
        )
        return None if pencil is None else walk.move(M=pencil)
    if source.degree == 5:
        # The part A multiplies the row of Pfaffians by its adjugate.
        relation = linear.combinations_for(pfaffians(target.vector), pfaffians(walk.coefficients))
        if relation is None:
            return None
        walk = walk.move(A=relation.T)
    return scaled_to(walk, target.vector)
