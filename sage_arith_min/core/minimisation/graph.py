"""The minimal models at one place.

A minimal model is a lattice for each factor of the group, up to scalars. These are the vertices of
a connected graph, whose edges come from the kind's ``neighbours``.
"""

from __future__ import annotations

from functools import cached_property
from typing import Iterable, Iterator, Sequence

from ..algebra.arrays import Element, array, product
from ..algebra.representation import FIXED
from ..groups.walk import Walk
from ..iterators import Remembered
from ..places import Place
from ..reduction.lattices import Sublattices
from .raw import Lattices, RawModel


class Vertex:
    """One minimal model at a place. Two vertices of a graph are the same model only if
    identical."""

    def __init__(self, graph: LocalModels, walk: Walk) -> None:
        self._graph, self._walk, self.place = graph, walk, graph.place

    @cached_property
    def neighbours(self) -> Iterable[Vertex]:
        """The vertices that one step leads to. They are found as they are needed."""
        return Remembered(self._graph.neighbours(self))

    @cached_property
    def walk(self) -> Walk:
        """A walk that leads to it."""
        return self._walk

    @cached_property
    def sublattices(self) -> Sublattices:
        """Its lattices, for a model over Q and a walk that has moved at this place alone."""
        factors = sorted(set(self.walk.action.representation.axes) - {FIXED})
        bases = {f: self.walk.basis(f) for f in factors}
        return {f: array(self.place.hermite_form(x), *x.shape) for f, x in bases.items()}


class LocalModels(Iterable[Vertex]):
    """The minimal models at one place. Iterating finds them as they are needed, nearest first."""

    #: Whether hundreds of them are listed in a moment.
    is_quick = False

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

    def _vertex(self, walk: Walk) -> Vertex | None:
        """Return the vertex that a walk leads to, if its model is minimal.

        In degree 5 saturation can leave the lattice that was tried, so the name is taken anew.
        """
        if walk.rise(self.place) != self._rise:
            return None
        name = self._name(walk, {})
        vertex = self._vertices[name] = self._vertices.get(name) or Vertex(self, walk.collapsed())
        return vertex

    def neighbours(self, vertex: Vertex) -> Iterator[Vertex]:
        """Yield the vertices that one step leads to."""
        model, place, seen = self._model, self.place, {vertex}
        for lattices in model.neighbours(vertex.walk, place) if self.depth > 1 else []:
            name = self._name(vertex.walk, lattices)
            if name not in self._vertices:
                walk = model.saturate(
                    vertex.walk.apply(model.action.from_matrices(lattices)), place
                )
                self._vertices[name] = self._vertex(walk)
            if (found := self._vertices[name]) and found not in seen:
                seen.add(found)
                yield found

    def _look_ahead(self, queue: Sequence[Vertex], position: int) -> None:
        """Prepare the neighbours of the vertices from this position on, if batches pay."""

    def _breadth_first(self) -> Iterator[Vertex]:
        queue, seen = [self.start], {self.start}
        yield self.start
        for position, vertex in enumerate(queue):  # it grows as it is read
            self._look_ahead(queue, position)
            for other in vertex.neighbours:
                if other not in seen:
                    seen.add(other)
                    queue.append(other)
                    yield other
