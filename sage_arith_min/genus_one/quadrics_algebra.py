"""The covariants and the minimisation step of a pair of quadrics in four variables."""

from __future__ import annotations

from itertools import combinations

import numpy as np
from sage.all import PolynomialRing

from ..core import linear
from ..core.arrays import Array, Field, array, from_matrix, scaled, to_matrix
from ..core.minimisation import Walk
from ..core.places import Place
from ..core.representation import Representation, forms
from ..core.singular_locus import span_of_zeros
from .quartic_algebra import completed

QUADRICS = forms(4, 2)
REPRESENTATION = Representation(
    (0, 1, 1),
    [(i, *index) for i in range(2) for index in QUADRICS.indices],
    [((0, 1, 2), 1), ((0, 2, 1), 1)],
)

#: Five moves were enough in every test (see ``docs/algorithms.md``); each ends saturated.
STEP_BOUND = 6


def covered_quartic(field: Field, coefficients: Array) -> Array:
    """Return (P, Q) with P^2 + 4Q the determinant of the pencil's second derivatives."""
    ring = PolynomialRing(field, "z")
    q = {
        index: ring([a, b])
        for index, a, b in zip(QUADRICS.indices, coefficients[:10], coefficients[10:])
    }
    u, v, w = q[0, 1] * q[2, 3], q[0, 2] * q[1, 3], q[0, 3] * q[1, 2]
    quartic = 4 * q[0, 0] * q[1, 1] * q[2, 2] * q[3, 3] - u * v - (u + v) * w
    pairs = list(combinations(range(4), 2))
    for (i, j), others in zip(pairs, reversed(pairs)):
        quartic -= q[i, i] * q[j, j] * q[others] ** 2
    for (j, k, m), i in zip(combinations(range(4), 3), (3, 2, 1, 0)):
        quartic += q[i, i] * q[j, k] * q[j, m] * q[k, m]
    return array([*(u + v + w).padded_list(3), *quartic.padded_list(5)])


def hessian(field: Field, coefficients: Array) -> Array:
    """Return the Hessian, by a formula that does not divide."""
    _, b, c, d, _ = completed(covered_quartic(field, coefficients))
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


def singular_span(residues: Array, place: Place) -> Array:
    """Return the span of the singular locus of two independent quadrics mod pi."""
    first, second = REPRESENTATION.polarise(residues)
    i, j = np.triu_indices(4, 1)
    minors = first[i, :, None] * second[j, None, :] - first[j, :, None] * second[i, None, :]
    return span_of_zeros(
        np.vstack([residues.reshape(2, 10), QUADRICS.collect(minors)]), 4, 2, place
    )


def step(walk: Walk, place: Place) -> Walk:
    """Make the quadrics independent mod pi; if they are, first move to the lattice over
    the singular locus."""
    residues = place.reduce(walk.coefficients)
    if linear.rank(residues.reshape(2, 10)) == 2:
        walk = walk.move(N=place.lattice(singular_span(residues, place)))
    return walk.move(M=place.saturate(walk.coefficients.reshape(2, 10)))
