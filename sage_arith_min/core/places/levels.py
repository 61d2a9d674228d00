"""The level of a Weierstrass equation at any place, by the translations of Tate's algorithm."""

from __future__ import annotations

from typing import Any, Iterator

from ..algebra.arrays import Element, array
from ..algebra.weierstrass import WEIGHTS, Weierstrass
from .base import INFINITE, Place


def level(equation: Weierstrass, place: Place) -> tuple[int, Element]:
    """Return (v(discriminant) - v(minimal discriminant)) / 12 for a smooth equation,
    and an r such that x - r is a multiple of the x-coordinate of a minimal one."""
    if place.characteristic not in (2, 3):
        c4, c6 = equation.c_invariants()
        return place.room([(c4, 4), (c6, 6)]), -equation.b_invariants()[0] / 12
    origin = place.field.zero()
    if place.is_exact and not place.field.characteristic():
        # The short form is integral within a step or two of the end, however far that is.
        origin, (c4, c6) = -equation.b_invariants()[0] / 12, equation.c_invariants()
        equation = Weierstrass(0 * c4, 0 * c4, 0 * c4, -c4 / 48, -c6 / 864)
    for result, _, shift in _descent(equation, place, INFINITE if place.is_exact else 0):  # noqa: B007  (the last is wanted)
        origin += shift
    return result, origin


def integral_form(equation: Weierstrass, place: Place) -> Weierstrass | None:
    """Return a translate that is integral at a place of residue characteristic 2 or 3, if any."""
    for fall, lower, _ in _descent(equation, place, 0):
        if fall >= 0:
            return lower.scale(place.uniformiser**fall)
    return None


def _descent(
    equation: Weierstrass, place: Place, most: int
) -> Iterator[tuple[int, Weierstrass, Element]]:
    """Yield integral equations down to a minimal one: how far each is below the given one in
    level, the equation, and the latest shift of the given one's x. The first is a mere
    rescaling, by ``most`` at most."""
    pi, shift = place.uniformiser, place.field.zero()
    fall = place.room(list(zip(equation, WEIGHTS)), most)
    equation = equation.scale(pi**-fall)
    while True:
        yield fall, equation, shift
        equation, r = _move_to_origin(equation, place)
        if not all(place.divides(i, array([a])) for a, i in zip(equation, WEIGHTS)):
            return
        shift, equation, fall = r * pi ** (2 * fall), equation.scale(~pi), fall + 1


def _move_to_origin(equation: Weierstrass, place: Place) -> tuple[Weierstrass, Element]:
    """Make the translations of Tate's algorithm in residue characteristic 2 or 3.

    If the equation is not minimal, pi^i divides each a_i afterwards. Each translation
    clears one digit of one coefficient, by a root that the Frobenius supplies. Also
    return the whole shift of x.
    """
    p = int(place.characteristic)
    if p == 2:
        digits = [("r", "a4", 0), ("s", "a2", 0), ("t", "a6", 0)]
        digits += [("t", "a6", 2), ("r", "a4", 2), ("t", "a6", 4)]
    else:
        equation = equation.translate(s=-equation.a1 / 2, t=-equation.a3 / 2)
        digits = [("r", "a6", 0), ("r", "a6", 3)]
    total = place.field.zero()
    for variable, name, power in digits:
        coefficient = array([getattr(equation, name)])
        if not place.divides(power, coefficient):
            break
        root = place.frobenius_root(-place.residue(place.shift(coefficient, -power)[0]))
        if not root:
            continue
        shift: dict[str, Any] = {
            variable: place.representative(root) * place.uniformiser ** (power // p)
        }
        equation = equation.translate(**shift)
        total += shift.get("r", 0)
    return equation, total
