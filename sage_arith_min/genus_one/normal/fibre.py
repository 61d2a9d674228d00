"""The reduction of a curve of any degree modulo a prime, and the lattices that it points to."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from random import Random
from typing import Iterator

import numpy as np
from sage.all import ZZ, matrix

from ...core.algebra.arrays import Array, Matrix
from ...core.algebra.residues import Residues
from ...core.running.deadline import checkpoint
from .embedding import Embedding, Moved
from .functionals import cleared
from .omega import zeros_of
from .zeros import Zeros

#: The components of a reduction are looked for on this many hyperplanes, or more for a tiny prime.
_SECTIONS = 1
#: Up to this prime, the rational points of a multiple component are tried one by one.
_LARGEST_LISTED = 5


class Fibre:
    """The zeros of all the integral quadrics of a curve, modulo a prime."""

    def __init__(self, curve: Embedding, residues: Residues) -> None:
        self._curve, self._residues = curve, residues
        self.zeros = zeros_of(curve.functionals, residues)

    @cached_property
    def span(self) -> Array:
        """A basis of the span of the zeros."""
        return self.zeros.sample(splits=False).span

    @cached_property
    def singular(self) -> Zeros:
        """The zeros of Omega on the reduction, once it is made primitive modulo the quadrics."""
        values = cleared(self._curve.functionals * self._curve.omega.T)
        return self.zeros.kept(self._residues.relations(self._residues.of(values)))

    def step(self) -> tuple[str, Array] | None:
        """Return the subspace over which the next lattice lies, and words for it."""
        if 0 < len(self.span) < self._curve.n:
            return "the zeros of the quadrics span", self.span
        if 0 < len(span := self.singular.sample(splits=False).span) < self._curve.n:
            return "the singular locus spans", span
        return None

    def _component(self, point: Array) -> Array:
        """Return the span of the component through a smooth closed point P.

        If W is one osculating space there, the next is reached by the functionals in PV + W^2.
        """
        ring, n, maps = self._residues, self._curve.n, self.zeros.maps
        off_point, span = ring.dot(maps, ring.annihilator(point).T), point
        while len(span) < n:
            values = ring.dot(ring.annihilator(span), off_point.reshape(n, -1))
            conditions = np.hstack(values.reshape(len(values), 2 * n, -1))
            larger = ring.span(ring.dot(ring.relations(conditions), maps), n)
            if len(larger) <= len(span):
                break
            span = larger
        return span

    def neighbours(self, is_nodal: bool) -> Iterator[Array]:
        """Yield subspaces over which other minimal models may lie: the spans of singular points and
        of components."""
        ring, singular = self._residues, self.singular.sample()
        if singular.is_whole or is_nodal:
            yield from singular.points
        if not is_nodal:
            yield from (singular.span, self.span)
            if ring.modulus <= _LARGEST_LISTED and not singular.is_whole:
                yield from (point[None] for point in islice(self.singular.rational(), 20))
        if is_nodal and len(singular.span) < 2:
            return
        n, random = self._curve.n, Random(0)
        components: list[Array] = []
        for _ in range(_SECTIONS + 8 // ring.modulus):
            for point in self.zeros.on(ring.random(random, n)).sample().points:
                known = [*components, *singular.points]
                if all(ring.rank(np.vstack([w, point])) > len(w) for w in known):
                    components += [w for w in [self._component(point)] if len(w) < n]
        yield from components


def lower_lattice(curve: Embedding, residues: Residues, rise: int) -> Matrix | None:
    """Return the basis of a lattice on which the level is lower by more than ``rise``, if a search
    finds one. It examines the neighbours of n lattices, the lowest first, and none above the start.
    """
    start = matrix.identity(ZZ, curve.n, sparse=False)
    pending, seen = [(0, start)], {tuple(start.list())}
    for _ in range(curve.n):
        if not pending:
            break
        checkpoint()
        _, basis = pending.pop(0)
        for subspace in Fibre(Moved(curve, basis), residues).neighbours(is_nodal=False):
            other = cleared(residues.lattice(subspace) * basis).hermite_form()
            if (name := tuple(other.list())) in seen:
                continue
            seen.add(name)
            if (change := Moved(curve, other).factor.valuation(residues.base)) < -rise:
                return other
            if change <= 0:
                pending.append((change, other))
        pending.sort(key=lambda pair: pair[0])
    return None
