"""Equivalences of (2,2)-forms, cubes and hypercubes, from those of quartics and cubics."""

from __future__ import annotations

from itertools import product
from typing import Any, Callable, Iterator

import numpy as np
from sage.all import QQ

from ..core.algebra import linear, points
from ..core.algebra.arrays import Array, Field, array, identity, to_pari
from ..core.groups.walk import Walk
from ..genus_one.equivalence import even, odd
from ..genus_one.equivalence.invariants import determinants, scaled_to
from ..genus_one.finite import equivalence as finite
from ..genus_one.quartic.raw import RawQuartic
from .formulas import associated_quartic
from .raw import RawCube, RawHypercube, RawMarked, RawTwoTwo


def _of_forms(source: RawTwoTwo, target: RawTwoTwo) -> Iterator[Walk]:
    """Yield every equivalence, up to scalars. Each matrix relates the quartics of its line."""

    def matrices(axis: int) -> list[Array]:
        old, new = (
            RawQuartic(m.field, associated_quartic(m.vector, axis)) for m in (source, target)
        )
        if not source.field.is_finite():
            return [matrix for _, matrix in even.substitutions(old, new)]
        found = (walk.parts[2] for walk in finite.equivalences(old, new))
        return list({tuple(points.normalised(m.ravel())): m for m in found}.values())

    for a, b in product(matrices(0), matrices(1)):
        if (walk := scaled_to(source.walk().move(A=a, B=b), target.vector)) is not None:
            yield walk


def _kernel(system: Array, field: Field) -> Array:
    """Return a basis of the solutions. Over Q, PARI is much quicker on long entries."""
    if field is not QQ:
        return linear.annihilator(system, field)
    solutions = [QQ(x) for column in to_pari(system).matker() for x in column]
    return array(solutions).reshape(-1, system.shape[1])


def _by_last_two_axes(walk: Walk, target: Array) -> Iterator[Walk]:
    """Yield the way on to a cube or hypercube by the last two matrices alone, if there is one.

    A S B^T = S' for all the slices S says that A S = S' C, with C the inverse of B^T. This is
    linear. If it has an invertible solution then, the stabiliser being finite, it has no other
    but multiples.
    """
    last, (n, _) = len(walk.action.factors) - 1, walk.action.factors[-1].shape
    one = identity(walk.field, n)
    slices = zip(walk.coefficients.reshape(-1, n, n), target.reshape(-1, n, n))
    system = np.vstack([np.hstack([np.kron(one, s.T), -np.kron(new, one)]) for s, new in slices])
    for solution in _kernel(system, walk.field)[:1]:
        a, c = solution.reshape(2, n, n)
        if linear.determinant(a) and linear.determinant(c):
            yield walk.apply(walk.action.from_matrices({last - 1: a, last: linear.inverse(c).T}))


def _of_cubes(source: RawCube, target: RawCube) -> Iterator[Walk]:
    """The translations by 3-torsion extend from the cubic to the cube, so they can be left out."""
    of_cubics = finite.equivalences if source.field.is_finite() else odd.equivalences
    for walk in of_cubics(source.carrier(), target.carrier()):
        yield from _by_last_two_axes(source.walk().move(A1=walk.parts[1]), target.vector)


def _of_hypercubes(source: RawHypercube, target: RawHypercube) -> Iterator[Walk]:
    for walk in _of_forms(source.carrier(), target.carrier()):
        _, a, b = walk.parts
        yield from _by_last_two_axes(source.walk().move(M1=a, M2=b), target.vector)


_BY_KIND: dict[type, Callable[[Any, Any], Iterator[Walk]]] = {
    RawTwoTwo: _of_forms,
    RawCube: _of_cubes,
    RawHypercube: _of_hypercubes,
}


def equivalences(source: RawMarked, target: RawMarked) -> Iterator[Walk]:
    """Yield walks from one smooth model to another of its kind: at least one, if any exists."""
    if source.field.is_finite() or determinants(source, target):
        yield from _BY_KIND[type(source)](source, target)
