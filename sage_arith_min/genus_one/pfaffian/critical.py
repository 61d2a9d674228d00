"""Critical models of degree 5: Definition 7.2 of Fisher's *5-coverings*.

Counting from 0, entry (i, j) of such a model mod pi involves x_k for k = i + j - 1, and otherwise
only later variables.
"""

from __future__ import annotations

import numpy as np

from ...core.algebra import linear
from ...core.algebra.arrays import Array, identity
from ...core.groups.walk import Walk
from ...core.minimisation.critical import adapted, fitting, graded
from ...core.places import Place
from .algebra import REPRESENTATION, entries
from .minimisation import is_saturated, singular_span

_PATTERN = graded((i + j - 1 - k for i, j, k in REPRESENTATION.indices), 5)


def critical_form(walk: Walk, place: Place) -> Walk | None:
    """Go on from an integral model to a critical one, if a move that is invertible mod pi can.

    Below, ``points[n]`` is to be spanned by the first n coordinate points, and ``rows[n]`` by the
    last n rows.
    """
    if not is_saturated(walk.coefficients, place):
        return None
    phi, field = entries(place.reduce(walk.coefficients)), place.residue_field

    def points_killing(first: Array, second: Array) -> Array:
        """Return the points x with u Phi(x) v = 0 for all u and v in two spaces of rows."""
        return linear.annihilator(first.dot(second.dot(phi)).reshape(-1, 5), field)

    def rows_killing(others: Array, span: Array) -> Array:
        """Return the rows u with u Phi(x) v = 0 for all v in one space and x in another."""
        return linear.annihilator(others.dot(phi).dot(span.T).swapaxes(1, 2).reshape(-1, 5), field)

    points, rows = {2: singular_span(walk.coefficients, place)}, {5: identity(field, 5)}
    if len(points[2]) != 2:
        return None
    rows[4] = linear.echelon(np.vstack([rows_killing(rows[5], x[None]) for x in points[2]]))[0]
    rows[2] = rows_killing(rows[5], points[2])
    if (len(rows[4]), len(rows[2])) != (4, 2):
        return None
    points[3] = points_killing(rows[4], rows[2])
    rows[1] = rows_killing(rows[5], points[3])
    if len(rows[1]) != 1:
        return None
    points[4] = points_killing(rows[4], rows[1])
    rows[3] = rows_killing(rows[2], points[4])
    points[1] = points_killing(rows[5], rows[3])
    walk = adapted(walk, place, {0: [rows[n] for n in range(1, 5)]}, at_end=True)
    walk = adapted(walk, place, {1: [points[n] for n in range(1, 5)]})
    return fitting(walk, place, _PATTERN)
