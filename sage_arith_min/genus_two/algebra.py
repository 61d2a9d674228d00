"""Quadratic forms on the 4 x 4 alternating matrices, and the group that acts on them."""

from __future__ import annotations

from typing import Mapping, Sequence

import numpy as np
from sage.all import QQ
from sage.matrix.matrix2 import Matrix as GenericMatrix

from ..core.algebra import linear
from ..core.algebra.arrays import (
    Array,
    Element,
    Field,
    array,
    filled,
    numerators,
    scaled,
    to_matrix,
)
from ..core.algebra.representation import Representation, forms
from ..core.groups.action import Action, Factor, Parts, substitute

#: The entry of the alternating matrix that each variable stands for.
PAIRS = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)]
NAMES = [f"z{i + 1}{j + 1}" for i, j in PAIRS]
QUADRICS = forms(6, 2)

_SIGNS = array([1, -1, 1, 1, -1, 1])
_SWAPS = [((0, 1), 1), ((1, 0), -1)]
REPRESENTATION = Representation(
    [1] * 4,
    [PAIRS[a] + PAIRS[b] for a, b in QUADRICS.indices],
    [
        ((first + i, first + j, 2 - first + k, 2 - first + m), s * t)
        for first in (0, 2)
        for (i, j), s in _SWAPS
        for (k, m), t in _SWAPS
    ],
)


def pfaffian_form(field: Field) -> Array:
    """Return the coefficients of G = z12 z34 - z13 z24 + z23 z14."""
    return array(field(_SIGNS[a] if a + b == 5 else 0) for a, b in QUADRICS.indices)


def star(vectors: Array) -> Array:
    """Multiply rows by the matrix of second derivatives of G, which is its own inverse."""
    return vectors[..., ::-1] * _SIGNS


def alternating(vector: Array) -> Array:
    """Return the alternating matrix with these six entries."""
    upper = filled(vector[0].parent().zero(), 4, 4)
    upper[tuple(zip(*PAIRS))] = vector
    return upper - upper.T


def wedge(u: Array, v: Array) -> Array:
    """Return the six entries of the exterior product of two vectors."""
    return array(u[i] * v[j] - u[j] * v[i] for i, j in PAIRS)


def operator(form: Array) -> Array:
    """Return the matrix of second derivatives of H times that of G: it acts on rows."""
    return star(QUADRICS.polarise(form))


def characteristic_polynomial(field: Field, form: Array) -> Element:
    """Return -det(xG - H)."""
    square = to_matrix(field, operator(form))
    if field is QQ or field.is_finite():
        return square.charpoly()
    # Division would lose digits over a local field, and is slow over k(t). The matrices of a
    # cyclotomic field have a method of their own, which does not know this algorithm.
    return GenericMatrix.charpoly(square, algorithm="df")


def dual(form: Array) -> Array:
    """Return H(z34, -z24, z14, z23, -z13, z12)."""
    return QUADRICS.collect(star(star(QUADRICS.embed(form)).T))


def other_convention(form: Array) -> Array:
    """Change the sign of z24."""
    return array(-c if index.count(4) == 1 else c for c, index in zip(form, QUADRICS.indices))


class CoveringAction(Action):
    """Definition 1.2 of Fisher and Liu's paper. There P acts on the right; its transpose
    acts on the left, on the axes of the tensor."""

    may_negate = False  # that would change the sign of lambda

    def __init__(self) -> None:
        super().__init__(
            "Genus2Covering", [Factor("c", ()), Factor("P", (4, 4), 0)], REPRESENTATION
        )

    def from_matrices(self, matrices: Mapping[int, Array]) -> Parts:
        return None, matrices[1].T

    def basis(self, parts: Parts, factor: int) -> Array:
        return super().basis(parts, factor).T

    def degree(self, factor: int) -> int:
        return 1 - factor  # scalar matrices act trivially

    def stays_integral(self, exponents: Sequence[int]) -> bool:
        return exponents[0] >= exponents[1]  # c must make up for the division by det P

    def carry(self, parts: Parts, point: list[Array]) -> list[Array]:
        return [point[0].dot(parts[1])]

    def act(self, parts: Parts, coefficients: Array) -> Array:
        c, square = parts
        if square is not None:
            wedges = np.array([wedge(square[:, i], square[:, j]) for i, j in PAIRS])
            coefficients = substitute(QUADRICS, {0: wedges}, coefficients)
            coefficients = scaled(coefficients, ~linear.determinant(square))
        return coefficients if c is None else scaled(coefficients, c)

    def compose(self, left: Parts, right: Parts) -> Parts:
        return super().compose(right, left)

    def tensor(self, coefficients: Array) -> Array:
        """Leave out the multiple of G, which no substitution changes."""
        integers = numerators(coefficients)[0]
        multiple = scaled(pfaffian_form(integers[0].parent()), operator(integers).trace())
        return self.representation.polarise(6 * integers - multiple)
