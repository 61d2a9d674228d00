"""What the tests for critical models share.

A critical model's coefficients have prescribed valuations. Whether they do depends only on a chain
of subspaces mod pi for each matrix of the group, and a critical model's reduction shows those
chains. So each kind reads off the only chains that can work, passes to bases adapted to them, and
checks the valuations. See ``docs/algorithms.md``.
"""

from __future__ import annotations

from typing import Iterable, Mapping, Sequence, Tuple

import numpy as np

from ..algebra import linear
from ..algebra.arrays import Array, array, identity
from ..algebra.representation import monomials
from ..groups.walk import Walk
from ..places import Place

#: Subspaces mod pi, each inside the next.
Chain = Sequence[Array]
#: For each coefficient, its least valuation, and whether it must have exactly that.
Pattern = Iterable[Tuple[int, bool]]


def graded(depths: Iterable[int], period: int) -> Pattern:
    """Return the pattern v >= depth / period, with equality wherever that is an integer."""
    return [(max(-(-depth // period), 0), depth % period == 0) for depth in depths]


def fitting(walk: Walk, place: Place, pattern: Pattern) -> Walk | None:
    """Return the walk if the valuations of its coefficients follow a pattern."""
    for value, (least, is_exact) in zip(walk.coefficients[:, None], pattern):
        if not place.divides(least, value) or (is_exact and place.divides(least + 1, value)):
            return None
    return walk


def adapted_basis(chain: Chain, place: Place, at_end: bool = False) -> Array:
    """Return an integral basis whose first vectors, or last, span each subspace of a chain.

    Its vectors have their leading 1s in different places, so the determinant is 1 or -1.
    """
    blocks, used = [], set()
    for subspace in (*chain, identity(place.residue_field, chain[0].shape[1])):
        rows, pivots = linear.echelon(subspace)
        blocks.append(rows[[i for i, pivot in enumerate(pivots) if pivot not in used]])
        used.update(pivots)
    return place.lift(np.vstack(blocks[::-1] if at_end else blocks))


def adapted(walk: Walk, place: Place, chains: Mapping[int, Chain], at_end: bool = False) -> Walk:
    """Go on to bases that are adapted to a chain for each of some factors of the group."""
    bases = {factor: adapted_basis(chain, place, at_end) for factor, chain in chains.items()}
    return walk.apply(walk.action.from_matrices(bases))


def zeros_of_power(form: Array, variables: int, degree: int, place: Place) -> Array:
    """Return a hyperplane: where a form mod pi vanishes, if it is a constant times a power of a
    linear form. Its coefficients are in lexicographic order."""
    terms = dict(zip(monomials(variables, degree), form))
    field, p = place.residue_field, place.characteristic
    i = next((i for i in range(variables) if terms[(i,) * degree]), None)
    if i is None:
        return identity(field, variables)[1:]
    # With degree = m p^e, the power of x_i + t x_j has the term m t^q x_i^(degree - q) x_j^q.
    e = next(e for e in range(degree) if not p or degree % p ** (e + 1))
    q = int(p**e)
    normal = []
    for j in range(variables):
        t = terms[tuple(sorted((i,) * (degree - q) + (j,) * q))] / terms[(i,) * degree]
        t /= degree // q
        for _ in range(e):
            t = place.frobenius_root(t)
        normal.append(field.one() if j == i else t)
    return linear.annihilator(array(normal, 1, variables), field)
