"""A Weierstrass equation with given invariants that is integral wherever one can be."""

from __future__ import annotations

from ...algebra.weierstrass import Weierstrass
from ...places.levels import integral_form
from ...places.number_field import IdealPlace, NumberFieldPlaces


def integral_equation(places: NumberFieldPlaces, short: Weierstrass) -> Weierstrass:
    """Translate an equation with a1 = a2 = a3 = 0 to one that is integral at 2 and 3."""
    shifts = []
    for ideal, _ in places.absolute.ideal(6).factor():
        place = IdealPlace(places, ideal)
        if (local := integral_form(short, place)) is not None:
            s, t = local.a1 / 2, local.a3 / 2
            shifts.append(
                (place, ((local.a2 + s * s) / 3, s, t), 12 * place.valuation(places.field(6)))
            )
    if not shifts:
        return short
    r, s, t = (places.approximate([(p, shift[i], k) for p, shift, k in shifts]) for i in range(3))
    equation = short.translate(r, s, t)
    equation = equation.translate(s=places.nearest_integer(-equation.a1 / 2))
    equation = equation.translate(r=places.nearest_integer(-equation.a2 / 3))
    return equation.translate(t=places.nearest_integer(-equation.a3 / 2))
