"""What marks out the central minimal models at a prime, without reference to any basis."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache

import numpy as np
from sage.all import ZZ

from ..algebra.arrays import Array, filled, mapped, to_pari
from ..algebra.representation import FIXED, Representation
from ..reduction.lattices import Sublattices, from_columns
from .graph import Vertex

#: Walks of up to this length tell the centre of a graph from its surroundings.
_LONGEST_WALK = 4


@lru_cache(maxsize=None)
def _lie_algebra(representation: Representation) -> tuple[Array, ...]:
    """Return how the matrix units act, as columns: which unit, target, source and multiple."""
    sizes = dict(zip(representation.axes, representation.shape))
    units = [(f, a, b) for f, n in sizes.items() if f != FIXED for a in range(n) for b in range(n)]
    terms = [
        (k, target, source, multiple)
        for k, unit in enumerate(units)
        for (target, source, power), multiple in representation.shear(*unit).items()
        if power == 1
    ]
    return tuple(np.array(terms).T)


def distance_from_centre(digits: int, vertex: Vertex) -> int:
    """Return a cost that is least where the reduction has the most symmetry, to the most digits.

    It comes from the elementary divisors of the Lie algebra's action on the model. Their product is
    the content of a covariant, so minus its valuation is convex on the building.
    """
    action, p = vertex.walk.action, ZZ(vertex.place.uniformiser)
    representation, modulus = action.representation, p**digits
    values = representation.collect(action.tensor(vertex.walk.coefficients))
    values = mapped(lambda x: int(x % modulus), values)
    unit, target, source, multiple = _lie_algebra(representation)
    velocities = filled(0, len(values), unit.max() + 1)
    np.add.at(velocities, (target, unit), values[source] * multiple.astype(object))
    divisors = to_pari(velocities).mathnfmodid(modulus).matsnf()
    valuations = [int(d.valuation(p)) for d in divisors]
    # Among equal products, prefer equal divisors.
    return sum(v * v for v in valuations) - sum(valuations) * len(values) * digits**2


def most_connected(vertices: list[Vertex]) -> list[Vertex]:
    """Return the centre of a whole graph: the vertices from which the most walks of one step
    start, and among those the most of two steps, and so on."""
    counts, central = dict.fromkeys(vertices, 1), vertices
    neighbours = {vertex: list(vertex.neighbours) for vertex in vertices}
    for _ in range(_LONGEST_WALK):
        counts = {v: sum(map(counts.__getitem__, others)) for v, others in neighbours.items()}
        most = max(map(counts.__getitem__, central))
        central = [vertex for vertex in central if counts[vertex] == most]
    return central


def _exponents(vertex: Vertex) -> list[int]:
    """Return the valuations of the indices. Modulo the ranks, they are the vertex's type."""
    return [vertex.place.valuation(ZZ(x.diagonal().prod())) for x in vertex.sublattices.values()]


def groups_by_type(vertices: list[Vertex]) -> list[list[Vertex]]:
    """Return the vertices of one type. Only differences of types have meaning, so if their pattern
    is periodic there are several equally good groups."""
    sizes, groups = [len(basis) for basis in vertices[0].sublattices.values()], defaultdict(list)
    for vertex in vertices:
        groups[tuple(np.mod(_exponents(vertex), sizes))].append(vertex)

    def pattern(origin: tuple[int, ...]) -> list[tuple[int, ...]]:
        return sorted((*np.mod(np.subtract(t, origin), sizes), len(groups[t])) for t in groups)

    return [groups[t] for t in groups if pattern(t) == min(map(pattern, groups))]


def sum_of_lattices(vertices: list[Vertex]) -> Sublattices:
    """Return the sum of the lattices of one type, scaled to have the same index."""
    p, exponents = int(vertices[0].place.uniformiser), np.array([*map(_exponents, vertices)])
    result = {}
    for (f, first), gaps in zip(vertices[0].sublattices.items(), (exponents.max(0) - exponents).T):
        bases = [v.sublattices[f] * p ** (int(gap) // len(first)) for v, gap in zip(vertices, gaps)]
        result[f] = mapped(int, from_columns(to_pari(np.vstack(bases).T).mathnf()))
    return result
