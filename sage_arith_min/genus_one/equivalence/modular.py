"""All the equivalences between two models of degree n = 3 or 5, modulo a good prime.

A point identifies the curve of a model with its Jacobian E: y^2 = x^3 + ax + b, so that the
invariant differential becomes dx / 2y, and a hyperplane section (n - 1)O + Q. The equivalences
that respect the differentials are then the translations by the R with Q + nR = Q'.
"""

from __future__ import annotations

from functools import cached_property
from itertools import combinations
from typing import Iterator, NamedTuple

import numpy as np
from sage.all import GF, Integer, PowerSeriesRing, pari

from ...core.algebra import linear
from ...core.algebra.arrays import Array, Element, array, filled, mapped, scaled
from ...core.algebra.representation import forms
from ..base import residue_points
from ..base.raw import RawProjective

#: From here on a curve has more than 25 points, so not all of them are hyperosculating.
FIRST_PRIME = 41


class _Frame(NamedTuple):
    """A model's curve as the image of E under X -> (e_0(X), ..., e_(n-1)(X)) * ``basis``.

    Here e_k is the function with poles within (n - 1)O + Q that is t^-k + O(t) at the origin,
    where dt = dx / 2y.
    """

    #: The point Q, as PARI writes it.
    residual: Element
    basis: Array


def _vector_field(model: RawProjective) -> Array:
    """Return the quadrics Omega_ij for which the invariant differential is
    x_i^2 d(x_j / x_i) / Omega_ij. They are among the forms that define the singular locus."""
    n, rows = model.degree, model.singular_forms()[0]
    quadrics = [rows[2], -rows[1], rows[0]] if n == 3 else rows[5:]
    omega = filled(model.field.zero(), n, n, n, n)
    for pair, quadric in zip(combinations(range(n), 2), quadrics):
        omega[pair] = forms(n, 2).embed(quadric)
    return omega - omega.swapaxes(0, 1)


def _branch(omega: Array, point: Array) -> Array:
    """Return the first 2n terms of the curve at a point, as a power series in the integral of
    the differential. One coordinate x_i is 1, and then dx_j / dt = Omega_ij."""
    n, i = len(point), np.flatnonzero(point)[0]
    terms, quadrics = np.array([scaled(point, ~point[i])]), omega[i].reshape(n, n * n)
    for k in range(1, 2 * n):
        derivative = quadrics.dot(terms.T.dot(terms[::-1]).ravel())
        terms = np.vstack([terms, scaled(derivative, ~point[i].parent()(k))])
    return terms


def _frame(terms: Array) -> _Frame:
    """Return the frame with its origin at a branch that is not hyperosculating."""
    n, ring = terms.shape[1], PowerSeriesRing(terms[0, 0].parent(), "t")
    # The linear forms that vanish to orders n - 2 and n - 1, each divided by that power of t.
    forms_by_order = terms.dot(linear.inverse(terms[:n]))
    lower, osculating = (ring(list(forms_by_order[k:, k]), 2 * n - k) for k in (n - 2, n - 1))
    quotient = lower / osculating  # t (e_1 + constant), and e_1 = 1/t + x_Q t - y_Q t^2 + ...
    coordinates = [ring(list(column), 2 * n) / osculating for column in terms.T]
    basis = array((x[n - 1 - k] for k in range(n) for x in coordinates), n, n)
    return _Frame(pari([quotient[2], -quotient[3]]), basis)


class Reductions:
    """Two models modulo a prime at which both are integral and smooth."""

    def __init__(self, source: RawProjective, target: RawProjective, p: Integer) -> None:
        self.p, self._field, self._n = p, GF(p), source.degree
        self._models = [
            type(m)(self._field, mapped(self._field, m.vector)) for m in (source, target)
        ]
        c4, c6 = map(self._field, target.c_invariants())
        self._a = -c4 / 48
        self._jacobian = pari([self._a, -c6 / 864]).ellinit()

    def has_torsion(self) -> bool:
        """Return whether E has a point of order n. If not, each scaling has one equivalence."""
        return bool(self._jacobian.ellcard() % self._n == 0)

    @cached_property
    def _vector_fields(self) -> list[Array]:
        return [_vector_field(model) for model in self._models]

    @cached_property
    def _branches(self) -> list[Array]:
        """A branch of each curve, at a point that is not hyperosculating."""
        result, n = [], self._n
        for model, omega in zip(self._models, self._vector_fields):
            branches = (_branch(omega, point) for point in residue_points.points(model))
            result.append(next(terms for terms in branches if linear.rank(terms[:n]) == n))
        return result

    @cached_property
    def _target_frame(self) -> _Frame:
        return _frame(self._branches[1])

    def _source_frame(self, u: Element) -> _Frame:
        """Return a frame for the source's differential divided by u."""
        powers = array(self._field(u) ** k for k in range(2 * self._n))
        return _frame(self._branches[0] * powers[:, None])

    def _divided(self, point: Element) -> list[Element]:
        """Return the R with nR = ``point``."""
        curve, (numerator, denominator) = self._jacobian, self._jacobian.ellxn(self._n)
        equation = denominator if len(point) == 1 else numerator - point[0] * denominator
        affine = [pari([x, y]) for x in equation.polrootsmod(self.p) for y in curve.ellordinate(x)]
        return [r for r in [pari([0]), *affine] if curve.ellmul(r, self._n) == point]

    def _image(self, frame: _Frame, point: Element) -> Array:
        """Return the point of a model that a frame gives to a point of E."""
        if len(point) == 1:
            return frame.basis[-1]
        x, y, xq, yq = map(self._field, [*point, *frame.residual])
        # Two expressions for -e_1, of which the first is 0/0 at -Q.
        top, bottom = y + yq, x - xq
        if not top and not bottom:
            top, bottom = 3 * x * x + self._a, 2 * y
        values = scaled(array([x**0, x, -y, x * x + 2 * self._a / 5]), bottom)
        return array([values[0], -top, *values[1:]])[: self._n].dot(frame.basis)

    def _translations(self, frame: _Frame) -> list[Element]:
        return self._divided(self._jacobian.ellsub(self._target_frame.residual, frame.residual))

    def equivalences(self, u: Element) -> Iterator[Array]:
        """Yield the matrices B, up to scalars, for which x -> xB takes the target's curve to the
        source's, and pulls the source's differential back to u times the target's."""
        frame = self._source_frame(u)
        for shift in self._translations(frame):
            # With its origin moved to this point, the target has the source's Q.
            origin = self._image(self._target_frame, shift)
            moved = _frame(_branch(self._vector_fields[1], origin))
            yield linear.solve(moved.basis, frame.basis)

    def are_equivalent(self, u: Element) -> bool:
        """Return whether there are any :meth:`equivalences`."""
        return bool(self._translations(self._source_frame(u)))
