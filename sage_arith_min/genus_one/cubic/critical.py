"""Critical ternary cubics, as in Remark 5.6 of Fisher and Radicevic's paper."""

from __future__ import annotations

from ...core.algebra.arrays import Array
from ...core.algebra.representation import forms, restricted
from ...core.groups.walk import Walk
from ...core.minimisation.critical import Chain, adapted, fitting, zeros_of_power
from ...core.places import Place
from .algebra import REPRESENTATION

#: x^3, y^3 and z^3 have the valuations 0, 1 and 2.
_PATTERN = [((sum(index) + 2) // 3, len(set(index)) == 1) for index in REPRESENTATION.indices]


def point_and_line(cubic: Array, place: Place) -> Chain:
    """Return a point on a line mod pi. For a critical cubic F, the line is where F vanishes, and
    the point is where F / pi vanishes on that."""
    form = forms(3, 3).collect(REPRESENTATION.embed(cubic))
    line = zeros_of_power(place.reduce(form), 3, 3, place)
    (binary,) = restricted(form[None], 3, place.lift(line))
    residues = place.reduce(binary, 1 if place.divides(1, binary) else 0)
    return [zeros_of_power(residues, 2, 3, place).dot(line), line]


def critical_form(walk: Walk, place: Place) -> Walk | None:
    """Go on from an integral cubic to a critical one, if a move that is invertible mod pi can."""
    chain = point_and_line(walk.coefficients, place)
    return fitting(adapted(walk, place, {1: chain}, at_end=True), place, _PATTERN)
