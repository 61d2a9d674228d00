"""The covariants and the minimisation step of a pair of quadrics in four variables."""

from __future__ import annotations

from functools import reduce
from itertools import combinations

import numpy as np

from ...core.algebra import linear
from ...core.algebra.arrays import Array, Field, from_matrix, numerators, over, scaled, to_matrix
from ...core.algebra.representation import Index, Representation, forms
from ...core.groups.walk import Walk
from ...core.minimisation.singular_locus import span_of_zeros
from ...core.places import Place
from ..quartic.algebra import completed, times

QUADRICS = forms(4, 2)
REPRESENTATION = Representation(
    (0, 1, 1),
    [(i, *index) for i in range(2) for index in QUADRICS.indices],
    [((0, 1, 2), 1), ((0, 2, 1), 1)],
)

#: Five moves were enough in every test (see ``docs/algorithms.md``); each ends saturated.
STEP_BOUND = 6


def covered_quartic(coefficients: Array) -> Array:
    """Return (P, Q) with P^2 + 4Q the determinant of the pencil's second derivatives."""
    integers, denominator = numerators(coefficients)
    q = dict(zip(QUADRICS.indices, integers.reshape(2, 10).T))

    def term(*indices: Index) -> Array:
        return reduce(times, (q[index] for index in indices))

    pairs = list(combinations(range(4), 2))
    u, v, w = (term(pair, others) for pair, others in zip(pairs[:3], reversed(pairs)))
    quartic = 4 * term((0, 0), (1, 1), (2, 2), (3, 3)) - times(u, v) - times(u + v, w)
    for (i, j), others in zip(pairs, reversed(pairs)):
        quartic -= term((i, i), (j, j), others, others)
    for (j, k, m), i in zip(combinations(range(4), 3), (3, 2, 1, 0)):
        quartic += term((i, i), (j, k), (j, m), (k, m))
    return np.concatenate([over(u + v + w, denominator**2), over(quartic, denominator**4)])


def hessian(field: Field, coefficients: Array) -> Array:
    """Return the Hessian, by a formula that does not divide."""
    _, b, c, d, _ = completed(covered_quartic(coefficients))
    first, second = coefficients.reshape(2, 10)
    matrices = REPRESENTATION.polarise(coefficients)

    def mixed(i: int) -> Array:
        """Return the quadric x A adj(B) A x^T, where A belongs to quadric i."""
        adjugate = from_matrix(to_matrix(field, matrices[1 - i]).adjugate())
        return QUADRICS.collect(matrices[i].dot(adjugate).dot(matrices[i]))

    return np.concatenate(
        [
            scaled(second, 3 * b) - scaled(first, c) - 3 * mixed(1),
            scaled(first, 3 * d) - scaled(second, c) - 3 * mixed(0),
        ]
    )


def singular_forms(coefficients: Array) -> tuple[Array, int]:
    """Return forms that define the singular locus, and their degree."""
    first, second = REPRESENTATION.polarise(coefficients)
    i, j = np.triu_indices(4, 1)
    minors = first[i, :, None] * second[j, None, :] - first[j, :, None] * second[i, None, :]
    return np.vstack([coefficients.reshape(2, 10), QUADRICS.collect(minors)]), 2


def singular_span(residues: Array, place: Place) -> Array:
    """Return the span of the singular locus of two independent quadrics mod pi."""
    return span_of_zeros(*singular_forms(residues), 4, place)


def is_saturated(coefficients: Array, place: Place) -> bool:
    """Return whether two integral quadrics are independent mod pi."""
    return linear.rank(place.reduce(coefficients).reshape(2, 10)) == 2


def saturate(walk: Walk, place: Place) -> Walk:
    """Make the quadrics integral, and independent mod pi."""
    return walk.move(M=place.saturate(walk.coefficients.reshape(2, 10)))


def step(walk: Walk, place: Place) -> Walk:
    """Make the quadrics independent mod pi; if they are, first move to the lattice over
    the singular locus."""
    residues = place.reduce(walk.coefficients)
    if linear.rank(residues.reshape(2, 10)) < 2:
        return saturate(walk.noting("the quadrics are dependent"), place)
    span = singular_span(residues, place)
    return saturate(
        walk.noting("the singular locus spans", span).move(N=place.lattice(span)), place
    )
