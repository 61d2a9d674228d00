"""Weierstrass equations: their invariants, and their level at any place."""

from __future__ import annotations

from typing import Any, Callable, Iterator, NamedTuple

from ..places import INFINITE, Place
from .arrays import Element, array


class Weierstrass(NamedTuple):
    """The equation y^2 + a1 xy + a3 y = x^3 + a2 x^2 + a4 x + a6."""

    a1: Element
    a2: Element
    a3: Element
    a4: Element
    a6: Element

    def b_invariants(self) -> tuple[Element, Element, Element]:
        """Return b2, b4 and b6."""
        a1, a2, a3, a4, a6 = self
        return a1 * a1 + 4 * a2, a1 * a3 + 2 * a4, a3 * a3 + 4 * a6

    def c_invariants(self) -> tuple[Element, Element]:
        """Return c4 and c6."""
        b2, b4, b6 = self.b_invariants()
        return b2 * b2 - 24 * b4, b2 * (36 * b4 - b2 * b2) - 216 * b6

    def discriminant(self) -> Element:
        """Return the discriminant, by a formula that holds in every characteristic."""
        a1, a2, a3, a4, a6 = self
        b2, b4, b6 = self.b_invariants()
        b8 = b2 * a6 - a1 * a3 * a4 + a2 * a3 * a3 - a4 * a4
        return b2 * (9 * b4 * b6 - b2 * b8) - 8 * b4**3 - 27 * b6 * b6

    def translate(self, r: Element = 0, s: Element = 0, t: Element = 0) -> Weierstrass:
        """Substitute x + r for x, and y + sx + t for y."""
        a1, a2, a3, a4, a6 = self
        return Weierstrass(
            a1 + 2 * s,
            a2 - s * a1 + 3 * r - s * s,
            a3 + r * a1 + 2 * t,
            a4 - s * a3 + 2 * r * a2 - (t + r * s) * a1 + 3 * r * r - 2 * s * t,
            a6 + r * (a4 + r * (a2 + r)) - t * (a3 + t + r * a1),
        )

    def scale(self, u: Element) -> Weierstrass:
        """Multiply each a_i by u^i."""
        return Weierstrass(*(a * u**i for a, i in zip(self, WEIGHTS)))


WEIGHTS = (1, 2, 3, 4, 6)


def integral_equation(
    c4: Element, c6: Element, root: Callable[[Element, int], Element]
) -> Weierstrass:
    """Return an integral equation with these invariants, given that there is one.

    The ring must have characteristic 0 and stay reduced modulo 2 and 3; ``root(x, p)``
    returns a p-th root of x modulo p. This is Lemma 1.2 of Fisher's *5-coverings*.
    """
    ring = c4.parent()
    a1 = root(root(c4, 2), 2)
    a2 = root((-c6 - a1**6), 3)  # c6 = -b2^3 modulo 3
    b2 = a1 * a1 + 4 * a2
    b4 = ring((b2 * b2 - c4) / 24)
    b6 = ring((b2**3 - 3 * b2 * c4 - 2 * c6) / 432)
    a3 = root(b6, 2)
    return Weierstrass(a1, a2, a3, ring((b4 - a1 * a3) / 2), ring((b6 - a3 * a3) / 4))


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
