"""The minimal models over Q at a small prime, found a batch at a time by :mod:`.all_steps`.

A vertex is only its lattices, in Hermite form. Its forms are found from the first model, modulo a
power of p, and the exact model is not formed unless it is asked for.
"""

from __future__ import annotations

from functools import cached_property
from math import prod
from typing import Hashable, Iterable, Sequence, cast

import numpy as np
from sage.all import QQ, ZZ

from ..algebra.arrays import Array, mapped, numerators
from ..groups.walk import Walk
from ..places import Place
from ..reduction.lattices import Sublattices, in_hermite_form
from ..reduction.shape import on_lattices
from ..running.deadline import checkpoint
from .all_steps import AllSteps, all_steps
from .graph import LocalModels, Vertex
from .raw import RawModel

#: The steps are tried from at most this many vertices at once.
_BATCH = 64


def local_models(model: RawModel, walk: Walk, place: Place) -> LocalModels:
    """Return the minimal models at a place. ``walk`` leads from ``model`` to one of them."""
    steps = all_steps(model.linear_system, int(place.uniformiser)) if model.field is QQ else None
    if steps is None:
        return LocalModels(model, walk, place)
    return _AtSmallPrime(model, walk, place, steps)


class _LatticeVertex(Vertex):
    def __init__(self, graph: _AtSmallPrime, bases: Sublattices) -> None:
        self.graph, self.bases, self.place = graph, bases, graph.place
        #: The vertices that one step leads to, once they have been found.
        self.adjacent: list[_LatticeVertex] | None = None

    @cached_property
    def neighbours(self) -> Iterable[Vertex]:
        self.graph.expand([self])
        return self.adjacent or []

    @cached_property
    def sublattices(self) -> Sublattices:
        return {f: self.bases[f].astype(object) for f in sorted(self.bases)}

    @cached_property
    def walk(self) -> Walk:
        return on_lattices(self.graph.first, self.sublattices).collapsed()


def _names(batches: Iterable[Array]) -> list[Hashable]:
    """Return a name for each choice of bases: the bytes of their entries, if those fit in words."""
    rows = np.hstack([x.reshape(len(x), x.shape[1] ** 2) for x in batches])
    if rows.dtype != object:
        return rows.view(f"V{rows.shape[1] * 8}").ravel().tolist()
    return [x.astype(np.int64).tobytes() if x.max() < 2**63 else tuple(x) for x in rows]


def _moved(moves: Array, bases: Array) -> Array:
    """Return the primitive Hermite forms of the lattices that some moves lead to."""
    lattices = in_hermite_form(moves @ bases)
    return lattices // np.gcd.reduce(lattices, axis=(1, 2), keepdims=True)


class _AtSmallPrime(LocalModels):
    is_quick = True

    def __init__(self, model: RawModel, walk: Walk, place: Place, steps: AllSteps) -> None:
        super().__init__(model, walk, place)
        self.first, self._steps, system = walk, steps, steps.system
        bases = {f: np.eye(n, dtype=np.int64) for f, n in system.sizes.items()}
        (name,) = _names(basis[None] for basis in bases.values())
        if system.mixer is not None:
            bases[system.mixer] = np.eye(system.dimension, dtype=np.int64)
        self.start = start = _LatticeVertex(self, bases)
        #: What was found on all the searched lattices that have been tried.
        self._tried: dict[Hashable, _LatticeVertex | None] = {name: start}

    def _look_ahead(self, queue: Sequence[Vertex], position: int) -> None:
        vertices = cast("list[_LatticeVertex]", queue)
        if vertices[position].adjacent is None:
            self.expand(vertices[position : position + _BATCH])

    def expand(self, vertices: list[_LatticeVertex]) -> None:
        """Find the neighbours of some vertices."""
        vertices = [vertex for vertex in vertices if vertex.adjacent is None]
        if not vertices or self.depth < 2:
            return
        checkpoint()
        steps, mixer = self._steps, self._steps.system.mixer
        bases = {f: self._stacked([v.bases[f] for v in vertices]) for f in vertices[0].bases}
        forms = self._forms(bases)
        origins, taken = steps.possible(forms)
        reached = {f: _moved(x[taken], bases[f][origins]) for f, x in steps.lattices.items()}
        names = _names(reached.values())
        new = {name: i for i, name in enumerate(names) if name not in self._tried}
        if new:
            self._tried.update(dict.fromkeys(new))
            tried = np.array(list(new.values()))
            is_minimal, moves = steps.take(forms[origins[tried]], taken[tried])
            kept = tried[is_minimal]
            reached = {f: x[kept] for f, x in reached.items()}
            if mixer is not None:
                reached[mixer] = _moved(moves[is_minimal], bases[mixer][origins[kept]])
            for i, lattices in zip(kept, zip(*reached.values())):
                self._tried[names[i]] = _LatticeVertex(self, dict(zip(reached, lattices)))
        adjacent: list[list[_LatticeVertex]] = [[] for _ in vertices]
        for origin, name in zip(origins.tolist(), names):
            if found := self._tried[name]:
                adjacent[origin].append(found)
        for vertex, others in zip(vertices, adjacent):
            vertex.adjacent = others

    def _stacked(self, bases: list[Array]) -> Array:
        """Return a batch of bases: in machine words, if no step can make them overflow."""
        batch, n = np.array(bases), len(bases[0])
        is_short = int(batch.max()) * (n * self._steps.modulus) ** n < 2**62
        return batch.astype(np.int64 if is_short else object)

    @cached_property
    def _tensor(self) -> Array:
        integers = numerators(self.first.coefficients)[0]
        return mapped(int, self.first.action.representation.embed(integers))

    def _forms(self, bases: Sublattices) -> Array:
        """Return the linear systems of some vertices, modulo the power of p that the steps need."""
        steps, representation = self._steps, self.first.action.representation
        divisors = self._divisors(bases)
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

    def _divisors(self, bases: Sublattices) -> list[int]:
        """Return the powers of p by which the models on some lattices must be divided, so that
        their invariants are those of the first."""
        p, axes = self._steps.p, self.first.action.representation.axes
        common, exponents = prod(x.shape[1] for x in bases.values()), np.zeros(1, int)
        for f, batch in bases.items():
            indices = map(prod, batch.diagonal(axis1=1, axis2=2).tolist())
            valuations = np.array([int(ZZ(index).valuation(p)) for index in indices])
            exponents = exponents + valuations * (axes.count(f) * common // batch.shape[1])
        return [p ** (exponent // common) for exponent in exponents.tolist()]
