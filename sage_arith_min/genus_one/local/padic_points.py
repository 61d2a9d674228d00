"""Points over the completion of a field at a place with a finite residue field.

A soluble model has level 0 once it is minimal (Theorem 2.1 of Fisher's *5-coverings*, and its
analogues). A smooth point mod pi lifts. A point that reduces into the singular locus lies in the
lattice over that locus, or over its node, and that lattice again gives a model of level 0. There
are finitely many such models, and on one of them the point is smooth; so all are visited.
"""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...core.algebra import linear
from ...core.algebra.arrays import Array, mapped
from ...core.algebra.representation import forms
from ...core.places import Place
from ..base import residue_points
from ..base.raw import RawProjective

#: Gives coordinates in the field that come closer to a point as its argument grows.
Approximation = Callable[[int], Array]


def point(model: RawProjective, place: Place) -> Approximation | None:
    """Return a point of a model of degree 3, 4 or 5 that is integral and of level 0."""
    action, factor = model.action, model.action.on_points[0]
    pending, seen = [model.walk()], set()
    while pending:
        walk = pending.pop()
        basis = walk.basis(factor)
        lattice = place.hermite_form(basis)
        if lattice in seen:
            continue
        seen.add(lattice)
        reduction = type(model)(place.residue_field, place.reduce(walk.coefficients))
        if (smooth := residue_points.smooth_point(reduction)) is not None:
            return _lift(model.at(walk), place, reduction, smooth, basis)
        spaces = residue_points.singular_spans(reduction, place)
        moves = (
            walk.apply(action.from_matrices({factor: place.lattice(space)})) for space in spaces
        )
        pending += [w for w in (model.saturate(w, place) for w in moves) if w.rise(place) == 0]
    return None


def _lift(
    model: RawProjective, place: Place, reduction: RawProjective, smooth: Array, basis: Array
) -> Approximation:
    """Hensel's lemma, on as many equations and coordinates as cut out the curve there.

    The inverse of their derivative is lifted along with the point. So nothing is divided, and over
    a local field the point has the precision of the equations.
    """
    gradients = residue_points.jacobian_at(reduction, smooth)
    rows, columns = linear.echelon(gradients.T)[1], linear.echelon(gradients)[1]
    first_inverse = place.lift(linear.inverse(gradients[np.ix_(rows, columns)]))
    coefficients, degree = model.forms()
    tensors = forms(model.degree, degree).embed(coefficients[rows])
    derivatives = np.sum([np.moveaxis(tensors, i, 1) for i in range(1, tensors.ndim)], axis=0)

    def evaluated(tensor: Array, x: Array, times: int) -> Array:
        return evaluated(tensor.dot(x), x, times - 1) if times else tensor

    def truncated(values: Array, digits: int) -> Array:
        return mapped(lambda c: place.truncated(c, digits), values)

    def approximation(digits: int) -> Array:
        x, inverse = place.lift(smooth), first_inverse
        x = truncated(x, 1) if place.is_exact else x
        for k in range(1, digits.bit_length() + 1):
            # An element of a local field would never regain the digits that it gave up.
            kept = min(2**k, digits) if place.is_exact else digits
            square = evaluated(derivatives[:, columns], x, degree - 1)
            inverse = truncated(inverse + inverse - inverse.dot(square).dot(inverse), kept)
            x[columns] = truncated(x[columns] - inverse.dot(evaluated(tensors, x, degree)), kept)
        return x.dot(basis)

    return approximation
