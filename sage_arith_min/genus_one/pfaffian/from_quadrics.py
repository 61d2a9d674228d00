"""The matrix of five quadrics over a local field: steps 3 to 5 of Algorithm 7.2 of *Pfaffians*.

Approximate quadrics cannot show a rank, but for a genus one quintic every rank is known. So each
elimination takes that many pivots, the largest first, and what is left must vanish to its
precision. Sage tracks the digits. If the unknown ones are filled in to give such a curve, then
those of the result can be filled in to give a matrix for it.
"""

from __future__ import annotations

import numpy as np
from sage.rings.padics.precision_error import PrecisionError

from ...core.algebra.arrays import Array, Field, filled, identity, is_zero, scaled
from ...core.algebra.points import LOCAL
from ...core.algebra.representation import forms
from . import algebra

_NO_CURVE = "the quadrics must define a genus one normal curve of degree 5"


def _too_imprecise() -> PrecisionError:
    return PrecisionError(
        "the precision is too low to see that the quadrics define a genus one normal curve of "
        "degree 5, if they do"
    )


def _echelon(rows: Array, rank: int, failure: str) -> tuple[Array, list[int]]:
    """Return an integral basis of a row space of this rank, and the columns that hold an
    identity matrix."""
    rows, pivots, field = rows.copy(), [], rows[0, 0].parent()
    for k in range(rank):
        candidates = [(x.valuation(), i + k, j) for (i, j), x in np.ndenumerate(rows[k:]) if x]
        if not candidates:
            raise _too_imprecise()
        _, i, j = min(candidates)
        rows[[k, i]] = rows[[i, k]]
        rows[k], multiples = scaled(rows[k], ~rows[k, j]), rows[:, j].copy()
        multiples[k] = field.zero()
        rows -= np.outer(multiples, rows[k])
        rows[:, j], rows[k, j] = filled(field.zero(), len(rows)), field.one()
        pivots.append(j)
    if not is_zero(rows[rank:]):
        raise ValueError(f"{_NO_CURVE}, but {failure}")
    return rows[:rank], pivots


def relations(rows: Array, count: int, failure: str = "their ranks are wrong") -> Array:
    """Return an integral basis of the linear relations between rows that have this many."""
    basis, pivots = _echelon(rows.T, len(rows) - count, failure)
    free = [j for j in range(len(rows)) if j not in pivots]
    result = identity(rows[0, 0].parent(), len(rows))[free]
    result[:, pivots] = -basis[:, free].T
    return result


def matrix_of(field: Field, quadrics: Array) -> Array:
    """Return a primitive integral model whose Pfaffians span the same space as these rows."""
    if len(quadrics) < 5:
        raise ValueError(f"too few quadrics: {_NO_CURVE}, which lies on 5, got {len(quadrics)}")
    basis, pivots = _echelon(quadrics, 5, "more than 5 of them are independent")
    cubics = filled(field.zero(), 5, 5, 5, 5, 5)
    for k in range(5):
        cubics[:, k, k] = algebra.QUADRICS.embed(basis)
    products = forms(5, 3).collect(cubics).reshape(25, 35)
    syzygies = relations(products, 5, "they have too few linear syzygies").reshape(5, 5, 5)
    phi = _alternating(field, syzygies)
    phi = scaled(phi, LOCAL.normaliser(phi))
    pfaffians = algebra.pfaffians(phi)
    if not is_zero(pfaffians - scaled(basis, pfaffians[0, pivots[0]])):
        raise ValueError(f"{_NO_CURVE}, but they are not the Pfaffians of their syzygies")
    if not pfaffians[0, pivots[0]]:
        raise _too_imprecise()
    return phi


def _alternating(field: Field, syzygies: Array) -> Array:
    """Return the alternating matrix whose rows are combinations of these (Proposition 7.1)."""
    units = filled(field.zero(), 5, 5, 5, 5, 5)  # [i, s]: the matrix whose row i is syzygy s
    for i in range(5):
        units[i, :, i] = syzygies
    units = units.reshape(25, 5, 5, 5)
    i, j = np.triu_indices(5, 1)
    diagonal = units[:, range(5), range(5)]
    conditions = np.hstack([units[:, i, j] + units[:, j, i], diagonal]).reshape(25, -1)
    (weights,) = relations(conditions, 1, "their syzygies form no alternating matrix")
    return weights.dot(units[:, i, j].reshape(25, 50))
