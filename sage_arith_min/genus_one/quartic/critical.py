"""Critical models of degree 2. For y^2 = Q, see Remark 5.6 of Fisher and Radicevic's paper."""

from __future__ import annotations

from ...core.algebra.arrays import Element, array
from ...core.groups.walk import Walk
from ...core.minimisation.critical import adapted, fitting, zeros_of_power
from ...core.places import Place

#: P has the valuations >= 1, >= 1, >= 2, and Q has = 1, >= 2, >= 2, >= 3, = 3.
_PATTERN = [(1, False), (1, False), (2, False), (1, True)]
_PATTERN += [(2, False), (2, False), (3, False), (3, True)]


def _double_root(b: Element, c: Element, place: Place) -> Element:
    """Return a lift of the root of y^2 + by = c mod pi, if that has a double root."""
    b, c = place.reduce(array([b, c]))
    return place.representative(place.frobenius_root(c) if place.characteristic == 2 else -b / 2)


def critical_form(walk: Walk, place: Place) -> Walk | None:
    """Go on from an integral model to a critical one, if a move that is invertible mod pi can."""
    p, q = walk.coefficients[:3], walk.coefficients[3:]
    walk = walk.move(r=array(_double_root(b, c, place) for b, c in zip(p, q[::2])))
    if not place.divides(1, walk.coefficients):
        return None
    root = zeros_of_power(place.reduce(walk.coefficients[3:], 1), 2, 4, place)
    walk = adapted(walk, place, {walk.action.on_points[0]: [root]}, at_end=True)
    # Over that root, one more digit of y is determined.
    pi, zero = place.uniformiser, place.field.zero()
    if not place.divides(2, walk.coefficients[7:]):
        return None
    digit = _double_root(walk.coefficients[2] / pi, walk.coefficients[7] / pi**2, place)
    return fitting(walk.move(r=array([zero, zero, pi * digit])), place, _PATTERN)
