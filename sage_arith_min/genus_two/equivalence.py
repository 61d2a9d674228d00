"""Equivalences of 2-coverings of one genus 2 Jacobian, over Q.

The matrix P acts by its exterior square, which is a congruence of the pencils (G, H). Half of
the similitudes of G are multiples of exterior squares; the others lead to the dual model.
"""

from __future__ import annotations

from itertools import combinations_with_replacement, product
from typing import Iterator

import numpy as np
from sage.all import QQ

from ..core.algebra.arrays import Array, Element, array, filled, to_pari
from ..core.algebra.pencils import congruences
from ..core.groups.walk import Walk
from .algebra import PAIRS, QUADRICS, alternating, pfaffian_form, star
from .raw import RawCovering


def _exterior_root(similitude: Array) -> Array | None:
    """Return a matrix whose columns p_i have the products p_i ^ p_j for the rows Z_ij of a
    similitude, up to one scalar, if there is one.

    The p_i solve Z_ij ^ p_k + Z_ik ^ p_j = 0, and nothing does but their multiples.
    """
    wedge_with = filled(QQ.zero(), 4, 4, 4, 4)
    for (i, j), row in zip(PAIRS, star(similitude)):
        wedge_with[i, j], wedge_with[j, i] = alternating(row), -alternating(row)
    equations = []
    for i, (j, k) in product(range(4), combinations_with_replacement(range(4), 2)):
        block = filled(QQ.zero(), 4, 4, 4)
        block[:, k] += wedge_with[i, j]
        block[:, j] += wedge_with[i, k]
        equations.append(block.reshape(4, 16))
    kernel = to_pari(np.vstack(equations)).matker()
    return array(map(QQ, kernel[0]), 4, 4).T if len(kernel) else None


def equivalences(source: RawCovering, target: RawCovering, c: Element) -> Iterator[Walk]:
    """Yield every equivalence between two models with one sextic, whose scales have ratio c."""
    walk = source.walk().move(c=c)
    old, new = (
        np.array([QUADRICS.polarise(pfaffian_form(QQ)), QUADRICS.polarise(form)])
        for form in (walk.coefficients, target.vector)
    )
    for similitude in congruences(old, new):
        if (matrix := _exterior_root(similitude)) is not None:
            yield walk.move(P=matrix)
