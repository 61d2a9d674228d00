"""All the minimal models of one curve.

At a place, a minimal model is a lattice for each factor of the group, up to scalars. These are the
vertices of a connected graph, whose edges come from the kind's ``neighbours``. Over Q, any choice
of a vertex at each prime glues to one global model.
"""

from __future__ import annotations

from functools import cached_property, reduce
from typing import Iterable, Iterator, Sequence, TypeVar

from sage.all import QQ, ZZ

from ..algebra.arrays import Element, array, product
from ..algebra.representation import FIXED
from ..groups.walk import Walk
from ..iterators import Remembered
from ..places import Place, places_of
from ..places.repeated import repeated_prime_factors
from ..reduction.lattices import Sublattices, intersection
from ..reduction.shape import on_lattices
from .raw import Lattices, RawModel

Item = TypeVar("Item")


class Vertex:
    """One minimal model at a place. Two vertices of a graph are the same model only if
    identical."""

    def __init__(self, graph: LocalModels, walk: Walk) -> None:
        self.walk, self.place = walk, graph.place
        self.neighbours = Remembered(graph.neighbours(self))

    @cached_property
    def sublattices(self) -> Sublattices:
        """Its lattices, for a model over Q and a walk that has moved at this place alone."""
        factors = sorted(set(self.walk.action.representation.axes) - {FIXED})
        bases = {f: self.walk.basis(f) for f in factors}
        return {f: array(self.place.hermite_form(x), *x.shape) for f, x in bases.items()}


class LocalModels(Iterable[Vertex]):
    """The minimal models at one place. Iterating finds them as they are needed, nearest first."""

    def __init__(self, model: RawModel, walk: Walk, place: Place) -> None:
        """``walk`` leads from ``model`` to a model that is minimal at the place."""
        self._model, self.place = model, place
        self._rise = walk.rise(place)
        #: The valuation of the discriminant. There is one minimal model unless it is above 1.
        self.depth = place.valuation(model.at(walk).discriminant())
        self.start = Vertex(self, walk.collapsed())
        #: What was found on all the lattices that have been tried.
        self._vertices: dict[tuple[Element, ...], Vertex | None] = {
            self._name(walk, {}): self.start
        }
        self._all = Remembered(self._breadth_first())

    def __iter__(self) -> Iterator[Vertex]:
        return iter(self._all)

    def _name(self, walk: Walk, onward: Lattices) -> tuple[Element, ...]:
        """Return a name for the lattices that determine a model, after a further move."""
        factors = self._model.searched or walk.action.on_points[:1]
        bases = (
            product(onward[f], walk.basis(f)) if f in onward else walk.basis(f) for f in factors
        )
        return tuple(x for basis in bases for x in self.place.hermite_form(basis))

    def neighbours(self, vertex: Vertex) -> Iterator[Vertex]:
        """Yield the vertices that one step leads to."""
        model, place, seen = self._model, self.place, {vertex}
        for lattices in model.neighbours(vertex.walk, place) if self.depth > 1 else []:
            name = self._name(vertex.walk, lattices)
            if name not in self._vertices:
                walk = model.saturate(
                    vertex.walk.apply(model.action.from_matrices(lattices)), place
                )
                is_minimal = walk.rise(place) == self._rise
                self._vertices[name] = Vertex(self, walk.collapsed()) if is_minimal else None
            if (found := self._vertices[name]) and found not in seen:
                seen.add(found)
                yield found

    def _breadth_first(self) -> Iterator[Vertex]:
        queue, seen = [self.start], {self.start}
        yield self.start
        for vertex in queue:  # it grows as it is read
            for other in vertex.neighbours:
                if other not in seen:
                    seen.add(other)
                    queue.append(other)
                    yield other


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
    return reduce(lambda a, b: {f: intersection(a[f], b[f]) for f in a}, lattices)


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
    graphs = (LocalModels(model, model.walk(), places_of(QQ).place(p)) for p in primes)
    return (glued(model.walk(), choice) for choice in choices(graphs))
