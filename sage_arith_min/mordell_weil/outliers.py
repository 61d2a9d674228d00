"""The minimal models of a covering on which an unknown point may be much smaller.

The simplified model treats all the components of a bad fibre fairly. On a sublattice of index N,
the points that still lie in it are N^(1/n) times smaller, and the search for them costs
N^(2/(n(n-1))) times less. The outermost minimal models each favour one component in this way.

EXAMPLES::

    sage: from sage_arith_min import QuadricIntersection
    sage: from sage_arith_min.mordell_weil.outliers import outliers
    sage: m = QuadricIntersection.from_elliptic_curve(EllipticCurve([1, 0, 0, 0, 7^20])).simplify()
    sage: other = next(outliers(m._raw, [7]))
    sage: other.c_invariants() == m.c_invariants()
    True
"""

from __future__ import annotations

from itertools import islice
from math import prod
from random import Random
from typing import Iterator, Sequence

from sage.all import QQ

from ..core.algebra.arrays import Element
from ..core.minimisation.graph import LocalModels, Vertex
from ..core.minimisation.minimal_models import glued
from ..core.places import places_of
from ..core.reduction import balanced
from ..genus_one.base.raw import RawGenusOne

#: At most this many steps from one model are looked at.
_STEPS = 12


def _outermost(model: RawGenusOne, p: Element) -> list[Vertex]:
    """Return the ends of the walks that leave the model by each step, if searching them all is
    cheaper than searching it as far."""
    n, factor = model.degree, model.action.on_points[0]

    def index(vertex: Vertex) -> int:
        return prod(vertex.sublattices[factor].diagonal())

    def steps(vertex: Vertex) -> list[Vertex]:
        return list(islice(vertex.neighbours, _STEPS))

    ends = {}
    for vertex in steps(LocalModels(model, model.walk(), places_of(QQ).place(p)).start):
        while index(further := max([vertex, *steps(vertex)], key=index)) > index(vertex):
            vertex = further
        ends[vertex] = index(vertex)
    return [v for v, size in ends.items() if size > (len(ends) + 1) ** (n * (n - 1) // 2) // 2]


def outliers(model: RawGenusOne, primes: Sequence[Element]) -> Iterator[RawGenusOne]:
    """Yield balanced models that are outermost at each prime where that pays, in a seeded order."""
    options = [ends for p in primes if (ends := _outermost(model, p))]
    random = Random(0)
    seen: set[tuple[Vertex, ...]] = set()
    while options and len(seen) < prod(map(len, options)):
        if (choice := tuple(map(random.choice, options))) not in seen:
            seen.add(choice)
            yield model.at(balanced(glued(model.walk(), choice)))
