"""The minimal models over Q at a small prime, found a batch at a time by :mod:`.all_steps`.

A vertex is only its lattices, in Hermite form. Its forms are found from the first model, modulo a
power of p, and the exact model is not formed unless it is asked for.
"""

from __future__ import annotations

from functools import cached_property
from math import prod
from typing import Iterator, Sequence, Tuple

import numpy as np
from sage.all import QQ, ZZ

from ..algebra.arrays import Array, mapped, numerators
from ..groups.walk import Walk
from ..iterators import Remembered
from ..places import Place
from ..reduction.lattices import Sublattices, in_hermite_form
from ..reduction.shape import on_lattices
from ..running.deadline import checkpoint
from .all_steps import AllSteps, all_steps
from .graph import LocalModels, Vertex
from .raw import RawModel

#: The entries of a basis for each factor.
Entries = Tuple[Tuple[int, ...], ...]

#: The steps are tried from at most this many vertices at once.
_BATCH = 64


def local_models(model: RawModel, walk: Walk, place: Place) -> LocalModels:
    """Return the minimal models at a place. ``walk`` leads from ``model`` to one of them."""
    steps = all_steps(model.linear_system, int(place.uniformiser)) if model.field is QQ else None
    if steps is None:
        return LocalModels(model, walk, place)
    return _AtSmallPrime(model, walk, place, steps)


class _LatticeVertex(Vertex):
    def __init__(self, graph: _AtSmallPrime, entries: Entries) -> None:
        self.graph, self.entries, self.place = graph, entries, graph.place
        #: The vertices that one step leads to, once they have been found.
        self.adjacent: list[_LatticeVertex] | None = None
        self.neighbours = Remembered(graph.neighbours(self))

    @cached_property
    def sublattices(self) -> Sublattices:
        pairs = zip(self.graph.sizes.items(), self.entries)
        return dict(sorted((f, np.array(x, object).reshape(n, n)) for (f, n), x in pairs))

    @cached_property
    def walk(self) -> Walk:
        return on_lattices(self.graph.first, self.sublattices).collapsed()


class _AtSmallPrime(LocalModels):
    is_quick = True

    def __init__(self, model: RawModel, walk: Walk, place: Place, steps: AllSteps) -> None:
        super().__init__(model, walk, place)
        self.first, self._steps, system = walk, steps, steps.system
        #: The searched factors, and then the mixer.
        self.sizes = system.sizes
        if system.mixer is not None:
            self.sizes[system.mixer] = system.dimension
        units = (np.eye(n, dtype=int).ravel().tolist() for n in self.sizes.values())
        identities = tuple(map(tuple, units))
        self.start = start = _LatticeVertex(self, identities)
        #: What was found on all the searched lattices that have been tried.
        self._tried: dict[Entries, _LatticeVertex | None] = {identities[: len(system.sizes)]: start}
        self._queue = [start]

    def neighbours(self, vertex: Vertex) -> Iterator[Vertex]:
        assert isinstance(vertex, _LatticeVertex)
        self._expand([vertex])
        yield from vertex.adjacent or []

    def _breadth_first(self) -> Iterator[Vertex]:
        queue, seen = self._queue, set(self._queue)
        yield self.start
        for position, vertex in enumerate(queue):  # it grows as it is read
            if vertex.adjacent is None:
                self._expand(queue[position : position + _BATCH])
            for other in vertex.adjacent or []:
                if other not in seen:
                    seen.add(other)
                    queue.append(other)
                    yield other

    def _expand(self, vertices: list[_LatticeVertex]) -> None:
        """Find the neighbours of some vertices."""
        vertices = [vertex for vertex in vertices if vertex.adjacent is None]
        if not vertices or self.depth < 2:
            return
        checkpoint()
        steps, columns = self._steps, zip(*(vertex.entries for vertex in vertices))
        bases = {f: self._stacked(x, n) for (f, n), x in zip(self.sizes.items(), columns)}
        forms = self._forms(vertices, bases)
        origins, taken = steps.possible(forms)
        reached = (self._entries(x[taken], bases[f][origins]) for f, x in steps.lattices.items())
        names = list(zip(*reached))
        new = {name: i for i, name in enumerate(names) if name not in self._tried}
        if new:
            chosen, mixer = list(new.values()), steps.system.mixer
            is_minimal, moves = steps.take(forms[origins[chosen]], taken[chosen])
            rest: list[Entries] = [()] * len(new)
            if mixer is not None:
                rest = list(zip(self._entries(moves, bases[mixer][origins[chosen]])))
            for name, is_kept, other in zip(new, is_minimal, rest):
                self._tried[name] = _LatticeVertex(self, name + other) if is_kept else None
        adjacent: list[list[_LatticeVertex]] = [[] for _ in vertices]
        for origin, name in zip(origins.tolist(), names):
            if found := self._tried[name]:
                adjacent[origin].append(found)
        for vertex, others in zip(vertices, adjacent):
            vertex.adjacent = others

    def _stacked(self, entries: Sequence[tuple[int, ...]], n: int) -> Array:
        """Return a batch of bases: in machine words, if no step can make them overflow."""
        growth = (n * self._steps.modulus) ** n
        is_short = max(map(max, entries)) * growth < 2**62
        return np.array(entries, np.int64 if is_short else object).reshape(-1, n, n)

    def _entries(self, moves: Array, bases: Array) -> list[tuple[int, ...]]:
        """Return the primitive Hermite forms of the lattices that some moves lead to."""
        rows = in_hermite_form(moves @ bases).reshape(len(moves), bases.shape[1] ** 2)
        return list(map(tuple, (rows // np.gcd.reduce(rows, axis=1)[:, None]).tolist()))

    @cached_property
    def _tensor(self) -> Array:
        integers = numerators(self.first.coefficients)[0]
        return mapped(int, self.first.action.representation.embed(integers))

    def _forms(self, vertices: list[_LatticeVertex], bases: Sublattices) -> Array:
        """Return the linear systems of some vertices, modulo the power of p that the steps need."""
        steps, representation = self._steps, self.first.action.representation
        divisors = [self._divisor(vertex) for vertex in vertices]
        modulus = max(divisors) * steps.modulus
        is_short = modulus * max(int(x.max()) * x.shape[1] for x in bases.values()) < 2**62
        dtype = np.int64 if is_short else object
        tensors = (self._tensor % modulus).astype(dtype)[None]
        for f in representation.axes:  # each axis in turn is moved from the front to the back
            _, n, *rest = tensors.shape
            columns = tensors.reshape(len(tensors), n, -1).swapaxes(1, 2)
            moved = columns @ bases[f].astype(dtype).swapaxes(1, 2)
            tensors = (moved % modulus if is_short else moved).reshape(-1, *rest, n)
        models = representation.collect(tensors) // np.array(divisors, dtype)[:, None]
        models = (models % steps.modulus).astype(np.int64)
        if steps.system.forms is not None:
            return steps.system.forms(models) % steps.modulus
        return models.reshape(len(models), steps.system.dimension, -1)

    def _divisor(self, vertex: _LatticeVertex) -> int:
        """Return the power of p by which the model on a vertex's lattices must be divided, so that
        its invariants are those of the first."""
        axes, common = self.first.action.representation.axes, prod(self.sizes.values())
        exponent = sum(
            axes.count(f) * int(ZZ(prod(x[:: n + 1])).valuation(self._steps.p)) * common // n
            for (f, n), x in zip(self.sizes.items(), vertex.entries)
        )
        return int(self._steps.p ** (exponent // common))
