"""Critical pairs of quadrics.

Mod pi, such a pair consists of forms in x1 and x2 with no common root. The forms in x3 and x4 that
remain when x1 = x2 = 0, divided by pi, have no common root mod pi either.
"""

from __future__ import annotations

from ...core.algebra.arrays import Array
from ...core.groups.walk import Walk
from ...core.minimisation.critical import adapted
from ...core.places import Place
from .algebra import is_saturated, singular_span

#: The positions of the monomials in x1 and x2, of those in x3 and x4, and of the others.
_FIRST, _LAST, _MIXED = [0, 1, 4], [7, 8, 9], [2, 3, 5, 6]


def _are_coprime(quadratics: Array) -> bool:
    """Return whether the resultant of two binary quadratic forms is non-zero."""
    (a, b, c), (d, e, f) = quadratics
    return bool((a * f - c * d) ** 2 != (a * e - b * d) * (b * f - c * e))


def critical_form(walk: Walk, place: Place) -> Walk | None:
    """Go on from an integral pair to a critical one, if a move that is invertible mod pi can."""
    if not is_saturated(walk.coefficients, place):
        return None
    if len(line := singular_span(place.reduce(walk.coefficients), place)) != 2:
        return None
    walk = adapted(walk, place, {1: [line]}, at_end=True)
    pair = walk.coefficients.reshape(2, 10)
    is_critical = (
        place.divides(1, pair[:, _MIXED + _LAST])
        and _are_coprime(place.reduce(pair[:, _FIRST]))
        and _are_coprime(place.reduce(pair[:, _LAST], 1))
    )
    return walk if is_critical else None
