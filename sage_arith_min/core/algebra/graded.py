"""The graded pieces of a quotient of a polynomial ring, by linear algebra.

A piece is described by its *maps*: ``maps[i]`` is the transpose of multiplication by x_i
from the degree below. Its rows stand for a basis of the functionals on the piece.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from typing import Iterator

import numpy as np

from . import linear
from .arrays import Array, Element, Field, Matrix, filled, to_matrix
from .representation import FIXED, forms, monomials, transform


@lru_cache(maxsize=None)
def multiples(variables: int, degree: int) -> Array:
    """Return the position of x_i times the j-th monomial of one degree less, at (i, j)."""
    position = {index: k for k, index in enumerate(monomials(variables, degree))}
    lower = monomials(variables, degree - 1)
    return np.array([[position[tuple(sorted((*m, i)))] for m in lower] for i in range(variables)])


def quotient(rows: Array, variables: int, degree: int, field: Field) -> Array:
    """Return the maps of the quotient by some forms of one degree, in that degree."""
    return linear.annihilator(rows, field)[:, multiples(variables, degree)].swapaxes(0, 1)


def compatibility(maps: Array, field: Field) -> Array:
    """Return the linear conditions f_i * maps[j] = f_j * maps[i] on a tuple of rows f_i."""
    variables, dimension, lower = maps.shape
    pairs = list(combinations(range(variables), 2))
    system = filled(field.zero(), len(pairs), lower, variables, dimension)
    for k, (i, j) in enumerate(pairs):
        system[k, :, i], system[k, :, j] = maps[j].T, -maps[i].T
    return system.reshape(-1, variables * dimension)


def prolong(maps: Array, field: Field) -> Array:
    """Return the maps one degree up: a functional there is a compatible tuple."""
    solutions = linear.annihilator(compatibility(maps, field), field)
    return solutions.reshape(-1, *maps.shape[:2]).swapaxes(0, 1)


def multiplication_matrices(maps: Array, field: Field) -> Array:
    """Return the matrices of x_i / x_last on a finite scheme that misses x_last = 0.

    Once x_last maps onto one degree and bijectively to the next, the quotient has
    stabilised (the criterion of Bayer and Stillman).
    """
    while dimension := maps.shape[1]:
        following = prolong(maps, field)
        if following.shape[1] == dimension == linear.rank(maps[-1]):
            quotients = linear.solve(following[-1], np.hstack(following))
            return quotients.reshape(dimension, -1, dimension).swapaxes(0, 1)
        maps = following
    return maps[:, :, :0]


def matrices_on(rows: Array, degree: int, basis: Array, field: Field) -> list[Matrix] | None:
    """Return the multiplication matrices of the zeros of some forms in the span of a basis.

    The result is ``None`` unless the span of all but the last vector is seen to miss them.
    """
    count, variables = basis.shape
    tensors = forms(variables, degree).embed(rows)
    tensors = transform(tensors, [FIXED] + [0] * degree, {0: basis})
    at_infinity = tensors[(slice(None), *[slice(-1)] * degree)]
    maps = quotient(forms(count - 1, degree).collect(at_infinity), count - 1, degree, field)
    for _ in range(count):
        if not maps.size:
            maps = quotient(forms(count, degree).collect(tensors), count, degree, field)
            return [to_matrix(field, m) for m in multiplication_matrices(maps, field)]
        maps = prolong(maps, field)
    return None


def joint_eigenvalues(matrices: list[Matrix]) -> Iterator[list[Element]]:
    """Yield the rational points of a finite scheme, given its multiplication matrices."""
    first, *others = matrices
    for value in sorted(first.charpoly().roots(multiplicities=False)) if first.nrows() else []:
        basis = (first - value).left_kernel().basis_matrix()
        restricted = [basis.solve_left(basis * m) for m in others]
        for rest in joint_eigenvalues(restricted) if others else [[]]:
            yield [value, *rest]
