"""All the minimal models of one curve.

Those at each place are the vertices of a graph. Over Q, any choice of a vertex at each prime glues
to one global model.
"""

from __future__ import annotations

from functools import reduce
from typing import Iterable, Iterator, Sequence, TypeVar

from sage.all import QQ, ZZ

from ..groups.walk import Walk
from ..places import Place, places_of
from ..places.repeated import repeated_prime_factors
from ..reduction.lattices import Sublattices, in_hermite_form, intersection
from ..reduction.shape import on_lattices
from .graph import Vertex
from .raw import RawModel
from .small_primes import local_models

Item = TypeVar("Item")


def choices(options: Iterable[Iterable[Item]]) -> Iterator[tuple[Item, ...]]:
    """Yield every way to take one item from each option. The first options change fastest, and
    none is looked at before it is needed. A choice that is too short takes the first of the
    rest."""
    yield ()
    earlier: list[Iterable[Item]] = []
    for option in options:
        later = iter(option)
        next(later)
        for item in later:
            yield from ((*choice, item) for choice in _product(earlier))
        earlier.append(option)


def _product(options: Sequence[Iterable[Item]]) -> Iterator[tuple[Item, ...]]:
    """As ``itertools.product``, but without listing the options first."""
    if not options:
        yield ()
        return
    for item in options[-1]:
        yield from ((*choice, item) for choice in _product(options[:-1]))


def meet(lattices: Iterable[Sublattices]) -> Sublattices:
    """Return the intersections of lattices, or of batches of them, that belong to different
    primes."""
    first, *others = lattices
    if not others:
        return first
    return {
        f: in_hermite_form(reduce(intersection, (x[f] for x in others), first[f])) for f in first
    }


def glued(walk: Walk, vertices: Sequence[Vertex]) -> Walk:
    """Go on to the model over Q that is each of these at its prime, and unchanged at the others."""
    return on_lattices(walk, meet(vertex.sublattices for vertex in vertices)) if vertices else walk


def all_minimal(model: RawModel, named: Iterable[Place] | None) -> Iterator[Walk]:
    """Yield all the minimal models over Q, given one, which comes first. If some places are
    ``named``, the models need be minimal only there, and differ nowhere else."""
    primes = (
        repeated_prime_factors(ZZ(model.discriminant()))
        if named is None
        else sorted({place.uniformiser for place in named})
    )
    graphs = (local_models(model, model.walk(), places_of(QQ).place(p)) for p in primes)
    return (glued(model.walk(), choice) for choice in choices(graphs))
