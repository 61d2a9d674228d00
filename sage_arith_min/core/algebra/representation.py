"""Coefficient vectors as tensors, on whose axes general linear groups act.

A coefficient belongs to a monomial, written as one index for each axis, and the
symmetries say which index tuples name the same monomial, and with which sign. A
ternary cubic has three axes, all permuted; a matrix of linear forms has two
alternating axes and a third. No division occurs, so every characteristic is served.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from itertools import combinations, combinations_with_replacement, permutations
from math import prod
from typing import Iterable, Mapping, Sequence, Tuple

import numpy as np
from sage.all import ZZ

from .arrays import Array, array, contract, filled

Index = Tuple[int, ...]
Symmetry = Tuple[Index, int]

#: The factor of an axis on which nothing acts.
FIXED = -1


def monomials(variables: int, degree: int) -> list[Index]:
    """Return the monomials of a degree in lexicographic order, as sorted index tuples."""
    return list(combinations_with_replacement(range(variables), degree))


@lru_cache(maxsize=None)
def forms(variables: int, degree: int, factor: int = 0) -> Representation:
    """Return the representation on forms, with monomials in lexicographic order."""
    return Representation([factor] * degree, monomials(variables, degree), symmetric(degree))


@lru_cache(maxsize=None)
def alternating_matrices(n: int, coordinates: int = 1) -> Representation:
    """Return the representation on n x n alternating matrices of linear forms in n variables.

    Factor 0 acts on rows and columns, and factor ``coordinates`` on the variables.
    """
    indices = [(i, j, k) for i, j in combinations(range(n), 2) for k in range(n)]
    return Representation((0, 0, coordinates), indices, [((0, 1, 2), 1), ((1, 0, 2), -1)])


def symmetric(degree: int) -> list[Symmetry]:
    """Return the symmetries of a form of this degree."""
    return [(order, 1) for order in permutations(range(degree))]


class Representation:
    """The dictionary between a coefficient vector and a tensor.

    ``axes[i]`` numbers the group factor that acts on axis i. ``symmetries`` lists a
    whole group of signed permutations of the axes, the identity first.
    """

    def __init__(
        self,
        axes: Sequence[int],
        indices: Iterable[Index],
        symmetries: Sequence[Symmetry] | None = None,
    ) -> None:
        self.axes = tuple(axes)
        self.indices = list(indices)
        symmetries = symmetries or [(tuple(range(len(axes))), 1)]
        orbits = [
            {tuple(index[i] for i in order): sign for order, sign in symmetries}
            for index in self.indices
        ]
        self._slots = {
            index: (position, sign)
            for position, orbit in enumerate(orbits)
            for index, sign in orbit.items()
        }
        self.shape = tuple(max(column) + 1 for column in zip(*self._slots))
        self._cells = np.ravel_multi_index(tuple(zip(*self._slots)), self.shape)
        self._owners, signs = (np.array(column) for column in zip(*self._slots.values()))
        self._negative = np.flatnonzero(signs < 0)
        self._starts = np.flatnonzero(np.diff(self._owners, prepend=-1))
        #: The order of each monomial's stabiliser, where that is not 1.
        self._repeated = np.flatnonzero([len(orbit) < len(symmetries) for orbit in orbits])
        self._weights = array(ZZ(len(symmetries) // len(orbits[i])) for i in self._repeated)

    def __len__(self) -> int:
        return len(self.indices)

    @property
    def has_powers(self) -> bool:
        """Whether some monomial repeats a variable."""
        return len(self._repeated) > 0

    def embed(self, coefficients: Array) -> Array:
        """Return a tensor that holds each coefficient once, at its own index. Leading axes are
        kept."""
        leading = coefficients.shape[:-1]
        tensor = filled(coefficients.flat[0].parent().zero(), *leading, prod(self.shape))
        tensor[..., self._cells[self._starts]] = coefficients
        return tensor.reshape(*leading, *self.shape)

    def collect(self, tensors: Array) -> Array:
        """Add up the entries that name each monomial. Leading axes are kept."""
        leading = tensors.shape[: tensors.ndim - len(self.shape)]
        entries = tensors.reshape(*leading, prod(self.shape))[..., self._cells]
        entries[..., self._negative] = -entries[..., self._negative]
        return np.add.reduceat(entries, self._starts, axis=-1)

    def polarise(self, coefficients: Array) -> Array:
        """Return the tensor with all the symmetries: for a form, its top derivatives."""
        tensor = filled(coefficients[0].parent().zero(), prod(self.shape))
        weighted = coefficients.copy()
        weighted[self._repeated] *= self._weights
        entries = weighted[self._owners]
        entries[self._negative] = -entries[self._negative]
        tensor[self._cells] = entries
        return tensor.reshape(self.shape)

    def act(self, matrices: Mapping[int, Array], coefficients: Array) -> Array:
        """Apply a matrix for each of some of the group factors."""
        return self.collect(transform(self.embed(coefficients), self.axes, matrices))

    def shear(self, factor: int, a: int, b: int) -> dict[Index, int]:
        """Describe the effect of adding k times basis vector b to basis vector a.

        The value at ``(target, source, power)`` is the multiple of k^power times
        coefficient ``source`` that is added to coefficient ``target``.
        """
        terms: Counter[Index] = Counter()
        for source, index in enumerate(self.indices):
            places = [i for i, f in enumerate(self.axes) if f == factor and index[i] == b]
            for power in range(1, len(places) + 1):
                for chosen in combinations(places, power):
                    image = tuple(a if i in chosen else j for i, j in enumerate(index))
                    if image in self._slots:
                        target, sign = self._slots[image]
                        terms[target, source, power] += sign
        return {key: value for key, value in terms.items() if value}


def transform(tensor: Array, axes: Sequence[int], matrices: Mapping[int, Array]) -> Array:
    """Let each matrix act on all the axes of its group factor."""
    for axis, factor in enumerate(axes):
        if factor in matrices:
            tensor = contract(matrices[factor], tensor, axis)
    return tensor


def restricted(rows: Array, degree: int, basis: Array) -> Array:
    """Return the coefficients of some forms on the span of a basis, in its coordinates."""
    tensors = forms(basis.shape[1], degree).embed(rows)
    return forms(len(basis), degree).collect(transform(tensors, [FIXED] + [0] * degree, {0: basis}))
