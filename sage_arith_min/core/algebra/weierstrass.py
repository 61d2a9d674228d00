"""Weierstrass equations and their invariants."""

from __future__ import annotations

from typing import Callable, NamedTuple

from .arrays import Element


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
