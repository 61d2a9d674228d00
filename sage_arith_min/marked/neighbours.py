"""The steps from a minimal (2,2)-form, cube or hypercube to the other minimal ones.

Each lattice must also carry an integral associated quartic or cubic of the same level, so the steps
come from theirs. Where a marked point is not integral those are not minimal, and whole lines or
planes of steps occur.
"""

from __future__ import annotations

from itertools import chain, combinations
from typing import Iterator, Mapping

import numpy as np

from ..core.algebra import linear, zeros
from ..core.algebra.arrays import Array, array, contract, filled, is_zero
from ..core.algebra.representation import restricted
from ..core.iterators import in_turn
from ..core.places import Place
from ..genus_one.cubic.raw import RawCubic
from ..genus_one.quartic import minimisation
from ..genus_one.quartic.algebra import evaluate
from ..genus_one.quartic.raw import RawQuartic
from . import formulas, steps

#: A subspace mod pi for some of the sets of variables, which are counted from 0.
Subspaces = Mapping[int, Array]


def _directions(form: Array, axis: int, place: Place) -> Iterator[Array]:
    quartic = RawQuartic(place.field, formulas.associated_quartic(form, axis))
    return minimisation.directions(quartic.walk(), place)


def _irregular_points(form: Array, place: Place) -> Iterator[tuple[Array, Array]]:
    """Yield points of a (2,2)-form mod pi, among them all at which it is not regular."""
    columns = place.reduce(form).reshape(3, 3).T
    for x in _directions(form, 0, place):
        fibre = array(evaluate(f, *x) for f in columns)
        if is_zero(fibre):
            yield from ((x, y) for y in _directions(form, 1, place))
        else:
            yield from ((x, y) for y in zeros.binary_roots(fibre, place.residue_field, 2))


def of_form(form: Array, place: Place) -> Iterator[Subspaces]:
    """Move one line to a fibre that is a component, or both to a point that is not regular."""
    square = place.reduce(form).reshape(3, 3)
    for axis, quadratics in enumerate([square.T, square]):
        for root in place.roots(next(f for f in quadratics if not is_zero(f))):
            if not any(evaluate(f, *root) for f in quadratics):
                yield {axis: root[None]}
    yield from ({0: x[None], 1: y[None]} for x, y in _irregular_points(form, place))


def of_hypercube(coefficients: Array, place: Place) -> Iterator[Subspaces]:
    """Move two lines to points at which the bilinear form in the other two vanishes. Or move the
    first two to a point where their (2,2)-form is not regular, and the others to the kernels
    there."""
    field, tensor = place.residue_field, place.reduce(coefficients).reshape(2, 2, 2, 2)
    segre = array(map(field, [0, 0, 0, 1, 0, -1, 0, 0, 0, 0]), 1, -1)

    def of_two(i: int, j: int) -> Iterator[Subspaces]:
        kernel = linear.relations(np.moveaxis(tensor, (i, j), (0, 1)).reshape(4, 4), field)
        if len(kernel):
            for zero in zeros.rational_zeros(restricted(segre, 2, kernel), len(kernel), 2, field):
                product = zero.dot(kernel).reshape(2, 2)
                yield {i: linear.echelon(product.T)[0], j: linear.echelon(product)[0]}

    def of_four() -> Iterator[Subspaces]:
        for x, y in _irregular_points(formulas.associated_form(coefficients, 0, 1), place):
            square = np.moveaxis(tensor, (0, 1), (2, 3)).dot(y).dot(x)
            z, t = linear.relations(square, field), linear.annihilator(square, field)
            if len(z):
                yield {0: x[None], 1: y[None], 2: z, 3: t}

    return in_turn([of_four(), *(of_two(*pair) for pair in combinations(range(4), 2))])


def _cubic_subspaces(coefficients: Array, axis: int, place: Place) -> Iterator[Array]:
    """Yield points and lines, among them all whose lattice keeps a cube's cubic at its level."""
    field, cubic = (
        place.residue_field,
        RawCubic(place.field, steps.associated_cubic(coefficients, axis)),
    )
    if not place.divides(1, cubic.vector):
        return cubic.reduction(cubic.walk(), place).subspaces(exhaustive=True)
    lines = (linear.annihilator(normal[None], field) for normal in zeros.projective_space(3, field))
    points = zeros.rational_zeros(place.reduce(cubic.forms()[0], 1), 3, 3, field)
    return chain(lines, (point[None] for point in points))


def of_cube(coefficients: Array, place: Place) -> Iterator[Subspaces]:
    """Move one of the last two planes to a subspace of its cubic, or the second plane to one and
    the third to the kernels of the matrices over it."""
    field, tensor = place.residue_field, place.reduce(coefficients).reshape(3, 3, 3)

    def with_kernels(space: Array) -> Iterator[Subspaces]:
        yield {1: space}
        # Kernel vectors whose entries are constant over a point, or linear along a line.
        size, matrices = len(space), contract(space, tensor, 1).swapaxes(0, 1)
        system = filled(field.zero(), 2 * size - 1, 3, size, 3)
        for i in range(size):
            system[i : i + size, :, i] = matrices
        solutions = linear.annihilator(system.reshape(-1, 3 * size), field)
        kernels = linear.echelon(solutions.reshape(-1, 3))[0]
        if 0 < len(kernels) < 3:
            yield {1: space, 2: kernels}

    second = chain.from_iterable(map(with_kernels, _cubic_subspaces(coefficients, 1, place)))
    return in_turn([second, ({2: space} for space in _cubic_subspaces(coefficients, 2, place))])
