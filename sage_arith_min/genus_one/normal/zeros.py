"""The zeros of quadrics in many variables modulo a prime, by linear algebra alone.

The functionals that kill some quadrics form a space of symmetric matrices, and a point v is a zero
when that space holds the matrix of rank one (v_i v_j). A space of functionals on the forms of one
degree is given by its *maps*, as in :mod:`...core.algebra.graded`: ``maps[i]`` sends f to f(x_i *).

Zeros are found one chart l != 0 at a time. There a functional is of use only if it is f(l *) for
one of the next degree. Once f -> f(l *) is bijective, the chart holds a finite scheme, on which
x_i / l acts by a matrix. A chart that holds more is cut by hyperplanes. Chance decides how long
this takes, and which points are met, but not their span.
"""

from __future__ import annotations

from itertools import count
from random import Random
from typing import Iterator, NamedTuple

import numpy as np
from sage.all import Zmod, pari

from ...core.algebra.arrays import Array
from ...core.algebra.residues import Residues
from ...core.running.deadline import checkpoint


class Sample(NamedTuple):
    """Some closed points of a scheme, each by a basis of its span, that together span it."""

    points: list[Array]
    span: Array
    #: Whether they are known to be all of its points.
    is_whole: bool


class Zeros:
    """The common zeros, over the algebraic closure, of the quadrics that some functionals kill."""

    def __init__(self, residues: Residues, maps: Array, random: Random | None = None) -> None:
        self.residues, self.maps, self._random = residues, maps, random or Random(0)
        self.n = len(maps)

    def map_of(self, form: Array) -> Array:
        """Return the map of a linear form."""
        flat = self.residues.dot(form, self.maps.reshape(self.n, -1))
        return flat.reshape(self.maps.shape[1:])

    def kept(self, rows: Array) -> Zeros:
        """Keep a subspace of the functionals, and as much of the degree below as they reach."""
        maps = self.residues.dot(rows, self.maps)
        reached = self.residues.echelon(maps.reshape(self.n * len(rows), maps.shape[2]))[1]
        return Zeros(self.residues, maps[:, :, reached], self._random)

    def __bool__(self) -> bool:
        """Return ``False`` if there is evidently no zero."""
        return bool(self.maps.size)

    def on(self, *forms: Array) -> Zeros:
        """Return the zeros on which some linear forms vanish."""
        if not self or not forms:
            return self
        return self.kept(self.residues.relations(np.hstack([self.map_of(f) for f in forms])))

    def trimmed(self, chart: Array) -> tuple[Zeros, int]:
        """Drop functionals f for which some f(x_i *) is no g(l *). Also return the dimension of
        the kernel of f -> f(l *)."""
        zeros, ring = self, self.residues
        while zeros and len(outside := ring.annihilator(zeros.map_of(chart))):
            zeros = zeros.kept(ring.relations(np.hstack(ring.dot(zeros.maps, outside.T))))
        return zeros, zeros.maps.shape[1] - zeros.maps.shape[2]

    def prolonged(self, chart: Array) -> tuple[Zeros, Array]:
        """Return the functionals F of the next degree, and the map F -> F(l *).

        Such a functional is a tuple f_i with f_i(x_j *) = f_j(x_i *). They are found one variable
        at a time, among independent variables of which l is the first.
        """
        checkpoint()
        ring, top = self.residues, self.maps.shape[1]
        maps = np.concatenate([self.map_of(chart)[None], self.maps])
        combinations, chosen = ring.echelon(maps.reshape(self.n + 1, -1).T)
        maps, tuples = maps[chosen], ring.identity(top)[None]
        for j in range(1, len(maps)):
            known = np.hstack(ring.dot(tuples, maps[j]))
            solutions = ring.relations(np.vstack([-np.hstack(maps[:j]) % ring.modulus, known]))
            tuples = np.concatenate(
                [ring.dot(solutions[:, top:], tuples), solutions[None, :, :top]]
            )
        following = ring.dot(combinations[:, 1:].T, tuples.reshape(len(maps), -1))
        return Zeros(ring, following.reshape(self.n, *tuples.shape[1:]), self._random), tuples[0]

    def finite_part(self, chart: Array, patience: int) -> Array | None:
        """Return the matrices of the x_i / l on the chart, or ``None`` if its Hilbert function
        grows in more degrees than the ``patience``."""
        zeros, ring = self.trimmed(chart)[0], self.residues
        while zeros:
            following, down = zeros.prolonged(chart)
            if len(image := ring.echelon(down)[0]) < down.shape[1]:
                zeros = zeros.kept(image).trimmed(chart)[0]
            elif len(down) == len(image):
                return ring.dot(following.maps, ring.inverse(down))
            elif (patience := patience - 1) < 0:
                return None
            else:
                zeros = following
        return self.maps[:, :0, :0]

    def some_part(self, chart: Array) -> tuple[Array, bool]:
        """Return the matrices of a finite scheme in the chart, and whether it is all. It is empty
        only if the chart is."""
        zeros, excess = self.trimmed(chart)
        for patience in count():
            for _ in range(patience + (excess > 1)):
                section = zeros.on(self.residues.random(self._random, self.n))
                if (matrices := section.some_part(chart)[0]).size:
                    return matrices, False
            if (whole := zeros.finite_part(chart, patience)) is not None:
                break
        return whole, True

    def random_chart(self, forms: Array) -> Array | None:
        """Return a random combination of some forms that is not evidently zero, if there is one."""
        ring = self.residues
        if not self or not ring.dot(forms, self.maps.reshape(self.n, -1)).any():
            return None
        while not self.map_of(
            chart := ring.dot(ring.random(self._random, len(forms)), forms)
        ).any():
            pass
        return chart

    def sample(self, splits: bool = True) -> Sample:
        """Return points that span the zeros. Unless it ``splits`` them, or if the modulus may be
        composite, one "point" can stand for several."""
        ring, zeros, is_whole = self.residues, self, True
        points: list[Array] = []
        forms = ring.identity(self.n)
        while (chart := zeros.random_chart(forms)) is not None:
            matrices, is_all = zeros.some_part(chart)
            points += closed_points(ring, matrices, splits)
            zeros, is_whole = zeros.on(chart) if is_all else zeros, is_whole and is_all
            if not is_whole:
                forms = ring.annihilator(ring.span(points, self.n))
        return Sample(points, ring.span(points, self.n), is_whole)

    def section(self) -> list[Array]:
        """Return closed points on a random hyperplane: as a rule all of them, for a curve."""
        ring = self.residues
        zeros = self.on(ring.random(self._random, self.n))
        chart = zeros.random_chart(ring.identity(self.n))
        return [] if chart is None else list(closed_points(ring, zeros.some_part(chart)[0]))

    def rational(self) -> Iterator[Array]:
        """Yield every rational zero once. On a curve this takes one section for each residue."""
        zeros, forms = self, self.residues.identity(self.n)
        for i, chart in enumerate(forms):
            if not zeros:
                break
            yield from zeros.rational_in(chart, forms[i + 1 :])
            zeros = zeros.on(chart)

    def rational_in(self, chart: Array, others: Array) -> Iterator[Array]:
        """Yield the rational zeros in a chart, cutting by the other coordinates if need be."""
        ring, (zeros, excess) = self.residues, self.trimmed(chart)
        if excess <= 1 and (matrices := zeros.finite_part(chart, 0)) is not None:
            yield from (rows[0] for rows in closed_points(ring, matrices) if len(rows) == 1)
        else:
            for c in range(ring.modulus):
                section = zeros.on((others[0] - c * chart) % ring.modulus)
                yield from section.rational_in(chart, others[1:])


def _factors(ring: Residues, square: Array, splits: bool) -> list[list[int]]:
    """Return the distinct irreducible factors of a matrix's characteristic polynomial, or else
    their product, by their coefficients from the top."""
    f = pari.matrix(*square.shape, square.ravel().tolist())
    if ring.is_prime:
        f = f.Mod(ring.modulus).charpoly().lift()
        parts = list((pari.factormod if splits else pari.factormodSQF)(f, ring.modulus)[0])
        parts = parts if splits else [pari(parts).vecprod()]
        return [[int(c) for c in g.lift().Vec()] for g in parts]
    # The primes of a composite modulus exceed the degree, so Euclid finds the repeated factors.
    f = Zmod(ring.modulus)["x"](list(f.charpoly().Vecrev()))
    a, b = f, f.derivative()
    while b:
        b *= ring.reciprocal(b.leading_coefficient())
        a, b = b, a % b
    return [[int(c) for c in (f // a).list()[::-1]]]


def closed_points(
    ring: Residues, matrices: Array, splits: bool = True, start: int = 0
) -> Iterator[Array]:
    """Yield the span of each closed point of a finite scheme, given its commuting matrices.

    Points of higher degree whose coordinates have the same minimal polynomials come as one.
    """
    n, size, _ = matrices.shape
    if not size:
        return
    if start == n or size == 1:
        yield ring.echelon(matrices.reshape(n, -1).T)[0]
        return
    square, one = matrices[start], ring.identity(size)
    for factor in _factors(ring, square, splits):
        value = one
        for c in factor[1:]:
            value = (value @ square + c * one) % ring.modulus
        rows, pivots = ring.echelon(ring.relations(value))
        part = ring.dot(rows, matrices[:, :, pivots])
        is_reduced = len(rows) == len(factor) - 1
        yield from closed_points(ring, part, splits, n if is_reduced else start + 1)
