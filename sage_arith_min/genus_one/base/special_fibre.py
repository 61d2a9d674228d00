"""The subspaces mod pi that lead from a minimal model of degree 3, 4 or 5 to the others.

A minimal model of level 0 is the image of the minimal regular surface under a line bundle L of
non-negative degree on each component. Any other comes from L(-D), for an effective divisor D in
the special fibre, and D can be taken away a least piece at a time. Such a piece maps onto a Galois
orbit of points at which the model is not regular, or onto a Galois orbit of components. The new
lattice is the one over its span. So those spans are all that is needed.

At positive level the curve is multiple, and the same spans are used. In degree 4 the surface may
then be singular along a whole line, and all the points on that and the planes through it are steps.
That these suffice at positive level is tested against a trial of all subspaces, and is not proved.
"""

from __future__ import annotations

from itertools import combinations, permutations
from random import Random
from typing import Iterator

import numpy as np

from ...core.algebra import linear, zeros
from ...core.algebra.arrays import Array, array, contract, identity, is_zero
from ...core.algebra.fields import random_element
from ...core.algebra.representation import forms, restricted
from ...core.iterators import in_turn
from ...core.minimisation.singular_locus import span_of_zeros
from ...core.places import Place

#: Over F_2 and F_3 few hyperplanes may be suitable, and this many draws bring up all of them.
_HYPERPLANES = 1000


class SpecialFibre:
    """The singular curve to which an integral, saturated model reduces."""

    def __init__(
        self,
        place: Place,
        variables: int,
        equations: tuple[Array, int],
        singular_forms: tuple[Array, int],
        is_nodal: bool,
    ) -> None:
        """The equations are exact, and the forms that define the singular locus are residues."""
        self._place, self._field, self._n = place, place.residue_field, variables
        self._exact, self._degree = equations
        self._rows = place.reduce(self._exact)
        tensors = forms(variables, self._degree).embed(self._rows)
        #: At (equation, variable), a derivative as a tensor.
        self._gradients = np.sum(
            [np.moveaxis(tensors, i, 1) for i in range(1, tensors.ndim)], axis=0
        )
        rows, degree = singular_forms
        nodes = zeros.closed_points(rows, variables, degree, self._field) if is_nodal else None
        #: The spans of the nodes; or else that of the singular locus, which is then connected.
        self._singular = (
            [span_of_zeros(rows, degree, variables, place)]
            if nodes is None
            else [zeros.span(node) for node in nodes]
        )
        self._is_nodal = is_nodal
        self._is_reduced = is_nodal or len(self._singular[0]) == 1

    def subspaces(self, exhaustive: bool = False) -> Iterator[Array]:
        """Yield the spans that the module describes, and some others.

        With ``exhaustive``, also yield the components that are not least pieces.
        """
        regular = 0  # singular points of the curve, counting those that may be
        for space in self._singular:
            is_regular = len(space) == 1 and self._is_regular(space[0])
            if len(space) < self._n and not is_regular:
                yield space
            if is_regular or len(space) > 1 or exhaustive:
                regular += len(space)
        if regular > self._is_nodal:  # a component of a polygon needs two
            yield from self._component_spans()
        if not self._is_reduced and len(self._singular[0]) < min(self._n, 4):
            yield from in_turn(
                [self._irregular_points(self._singular[0]), self._planes_of_a_cone()]
            )

    def _planes_of_a_cone(self) -> Iterator[Array]:
        """Yield the planes through a line along which both of two quadrics are singular."""
        line = self._singular[0]
        if (self._n, len(line)) == (4, 2) and is_zero(self._gradients.dot(line.T)):
            normals = linear.annihilator(line, self._field)
            for x in zeros.projective_space(2, self._field):
                yield linear.annihilator(x.dot(normals)[None], self._field)

    def _is_regular(self, point: Array) -> bool:
        """Return whether the surface is regular at a rational singular point of the curve."""
        values = restricted(self._exact, self._degree, self._place.lift(point[None]))
        derivatives = self._jacobian(point[:, None, None]), self._place.reduce(values, 1)
        return linear.rank(np.hstack(derivatives)) == self._n - 2

    def _irregular_points(self, space: Array) -> Iterator[Array]:
        """Yield the spans of the points of a multiple line or conic where the model is not regular.

        There the equations that vanish on its span have too small a rank, in their derivatives
        across it and with respect to pi.
        """
        place, field, degree, dimension = self._place, self._field, self._degree, len(space)
        inside = restricted(self._exact, degree, place.lift(space))
        conics = linear.echelon(place.reduce(inside))[0]
        vanishing = linear.relations(place.reduce(inside), field)
        by_pi = forms(dimension, degree).embed(place.reduce(place.lift(vanishing).dot(inside), 1))
        gradients = contract(vanishing, self._gradients, 0)
        for axis in range(2, gradients.ndim):
            gradients = contract(space, gradients, axis)
        across = [gradients[:, j] for j in range(self._n) if j not in linear.echelon(space)[1]]
        minors = [_minors([*columns, by_pi]) for columns in combinations(across, len(across) - 1)]
        total = (len(across) - 1) * (degree - 1) + degree
        for conic in forms(dimension, degree).embed(conics) if len(conics) else []:
            multipliers = identity(field, dimension ** (total - degree))
            minors.append(np.multiply.outer(multipliers, conic).reshape(len(multipliers), -1))
            vertex = linear.annihilator(conic + conic.T, field)
            if len(vertex) == 1:
                yield vertex.dot(space)
        rows = forms(dimension, total).collect(np.vstack(minors).reshape(-1, *[dimension] * total))
        points = zeros.closed_points(linear.echelon(rows)[0], dimension, total, field)
        for span in map(zeros.span, points or []):
            if len(span) < dimension:
                yield span.dot(space)
        if points is None:
            yield from (
                x.dot(space)[None] for x in zeros.rational_zeros(rows, dimension, total, field)
            )

    def _component_spans(self) -> Iterator[Array]:
        """Yield the proper spans of the reduced components, or of conjugate pairs of lines."""
        if self._is_nodal and (self._n == 3 or sum(map(len, self._singular)) == self._n):
            # Only lines matter, and those join nodes.
            joins = map(np.vstack, combinations(self._singular, 2))
            yield from (x for x in joins if len(x) < self._n and self._holds_a_component(x))
            return
        found: list[Array] = []
        for point in self._points_on_all_components():
            span = zeros.span(point)
            if not any(linear.rank(np.vstack([other, span])) == len(other) for other in found):
                for space in self._osculating_spaces(point):
                    if self._holds_a_component(space):
                        found.append(space)
                        yield space
                        break

    def _points_on_all_components(self) -> Iterator[Array]:
        """Yield smooth closed points, at least one on each reduced component.

        A hyperplane that misses the singular points gives such. If the curve has a multiple part,
        each other component meets it just once; so two hyperplanes that meet it in different
        points will do, or one that finds as many points as the degree allows.
        """
        field, n, random = self._field, self._n, Random(0)
        earlier: list[list[Array]] = []
        for _ in range(_HYPERPLANES):
            normal = array(random_element(field, random) for _ in range(n))
            if any(is_zero(space.dot(normal)) for space in self._singular):
                continue
            basis = linear.annihilator(normal[None], field)
            section = restricted(self._rows, self._degree, basis)
            points = zeros.closed_points(section, n - 1, self._degree, field)
            if points is None:
                continue
            singular, unexplained = [], n
            for point in (contract(basis.T, point, 0) for point in points):
                span = zeros.span(point)
                if self._is_reduced or len(self._tangents(point)) == 2 * point.shape[1]:
                    unexplained -= point.shape[1]
                    yield point
                else:
                    singular.append(span)
            least = 2 * (len(self._singular[0]) - 1)  # the degree of a double line or conic
            if (
                not singular
                or unexplained == least
                or any(_are_apart(singular, other) for other in earlier)
            ):
                return
            earlier.append(singular)

    def _jacobian(self, point: Array) -> Array:
        """Return the derivatives at a closed point, as a matrix that acts on columns over the
        residue field. Each entry has become a d x d block."""
        values = np.tensordot(self._gradients, point, 1)
        if self._degree == 3:
            values = (values @ point).sum(axis=2)
        return values.swapaxes(1, 2).reshape(-1, self._n * point.shape[1])

    def _tangents(self, point: Array) -> Array:
        """Return a basis over the residue field of the tangent space to the cone over the curve."""
        return linear.annihilator(self._jacobian(point), self._field)

    def _osculating_spaces(self, point: Array) -> Iterator[Array]:
        """Yield the proper subspaces that the branches at a smooth closed point span, to first
        order and then higher ones. For a point that is not rational the first order is enough."""
        n, degree = self._n, point.shape[1]
        if degree > n - 2:
            return
        tangents = self._tangents(point).reshape(-1, n, degree)
        space = linear.echelon(tangents.swapaxes(1, 2).reshape(-1, n))[0]
        if len(space) < n:
            yield space
        if degree > 1 or n == 3:
            return
        origin, tensors = point[:, 0, 0], forms(n, 2).embed(self._rows)
        terms = [origin, next(v for v in space if linear.rank(np.array([origin, v])) == 2)]
        jacobian = self._jacobian(point)
        for k in range(2, n - 1):  # the terms of a power series for the branch
            error: Array = sum(tensors.dot(terms[i]).dot(terms[k - i]) for i in range(1, k))
            solutions = linear.annihilator(np.hstack([jacobian, error[:, None]]), self._field)
            terms.append(solutions[-1, :-1])
            yield linear.echelon(np.array(terms))[0]

    def _holds_a_component(self, space: Array) -> bool:
        """Return whether the equations cut a subspace in no less than a rational normal curve."""
        dimension = len(space)
        rank = linear.rank(restricted(self._rows, self._degree, space))
        return rank <= (dimension - 1) * (dimension - 2) // 2


def _are_apart(first: list[Array], second: list[Array]) -> bool:
    """Return whether no closed point has the same span as one of another list."""
    return not any(a.shape == b.shape and (a == b).all() for a in first for b in second)


def _minors(columns: list[Array]) -> Array:
    """Return the largest minors of a matrix whose entries are tensors, each one flattened."""
    choices = np.array(list(combinations(range(len(columns[0])), len(columns))))
    total = 0
    for order in permutations(range(len(columns))):
        term = np.ones((len(choices), 1), dtype=object)
        for column, i in zip(columns, order):
            entries = column[choices[:, i]].reshape(len(choices), 1, -1)
            term = (term[:, :, None] * entries).reshape(len(choices), -1)
        is_odd = sum(a > b for a, b in combinations(order, 2)) % 2
        total = total - term if is_odd else total + term
    return total
