"""Critical pairs of quadrics. Mod pi, they vanish just on the line x1 = x2 = 0.

Either they are forms in x1 and x2 mod pi, or they are x1^2 and x2^2 + x1 x3 with the valuations of
``_PATTERN``. In both cases, on that line they are pi times two forms with no common root mod pi.
"""

from __future__ import annotations

import numpy as np

from ...core.algebra import linear
from ...core.algebra.arrays import Array, identity
from ...core.groups.walk import Walk
from ...core.minimisation.critical import adapted, fitting
from ...core.places import Place
from .algebra import REPRESENTATION, is_saturated, singular_span

#: The positions of the monomials in x1 and x2, of those in x3 and x4, and of the others.
_FIRST, _LAST, _MIXED = [0, 1, 4], [7, 8, 9], [2, 3, 5, 6]
#: The valuations are exact at x1^2 and x3^2 in the first quadric, and x2^2 and x4^2 in the second.
_PATTERN = [((i + j - 2 * n + 3) // 4, i == j and i % 2 == n) for n, i, j in REPRESENTATION.indices]


def _are_coprime(quadratics: Array) -> bool:
    """Return whether the resultant of two binary quadratic forms is non-zero."""
    (a, b, c), (d, e, f) = quadratics
    return bool((a * f - c * d) ** 2 != (a * e - b * d) * (b * f - c * e))


def _with_mixed_term(walk: Walk, place: Place) -> Walk | None:
    """Make x1 x3 in the second quadric the only mixed term mod pi, and check the valuations."""
    field = place.residue_field
    mixed = place.reduce(walk.coefficients.reshape(2, 10)[:, _MIXED]).reshape(2, 2, 2)
    quadric, first, last = (
        linear.relations(np.moveaxis(mixed, axis, 0).reshape(2, 4), field) for axis in range(3)
    )
    if not len(quadric) == len(first) == len(last) == 1:
        return None
    before, line = np.split(identity(field, 4), 2)
    chain = [last.dot(line), line, np.vstack([first.dot(before), line])]
    walk = adapted(adapted(walk, place, {0: [quadric]}), place, {1: chain}, at_end=True)
    return fitting(walk, place, _PATTERN)


def critical_form(walk: Walk, place: Place) -> Walk | None:
    """Go on from an integral pair to a critical one, if a move that is invertible mod pi can."""
    if not is_saturated(walk.coefficients, place):
        return None
    if len(line := singular_span(place.reduce(walk.coefficients), place)) != 2:
        return None
    walk = adapted(walk, place, {1: [line]}, at_end=True)
    pair = walk.coefficients.reshape(2, 10)
    if not place.divides(1, pair[:, _MIXED]):
        return _with_mixed_term(walk, place)
    is_critical = (
        place.divides(1, pair[:, _LAST])
        and _are_coprime(place.reduce(pair[:, _FIRST]))
        and _are_coprime(place.reduce(pair[:, _LAST], 1))
    )
    return walk if is_critical else None
