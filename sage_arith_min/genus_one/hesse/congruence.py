"""Isomorphisms between the n-torsion of two elliptic curves, as members of a pencil."""

from __future__ import annotations

from typing import Any, Iterator, NamedTuple

from sage.all import QQ

from ...core.algebra.arrays import Element
from ..base.raw import RawGenusOne
from . import hesse, partners


class Congruence(NamedTuple):
    """The member of a pencil that takes the n-coverings of one curve to those of another.

    It serves every model with the same invariants, and is the same isomorphism for them all.
    """

    power: int
    lam: Element
    mu: Element

    def __call__(self, model: RawGenusOne) -> RawGenusOne:
        return hesse.member(partners.partner(model, self.power), self.lam, self.mu)


def _members_with_j(c4: Element, discriminant: Element, curve: Any) -> Iterator[tuple[Any, Any]]:
    """Yield the rational (lam : mu) at which the j-invariant is that of the curve."""
    form = c4**3 - curve.j_invariant() * discriminant
    if not form(1, 0):
        yield QQ(1), QQ(0)
    roots = form(QQ["t"].gen(), 1).roots(multiplicities=False)
    yield from ((QQ(t.numerator()), QQ(t.denominator())) for t in sorted(roots))


def _twist(c4: Element, c6: Element, curve: Any) -> Element | None:
    """Return a d for which (d^2 c4, d^3 c6) are the invariants of a curve that has this j."""
    d4, d6 = curve.c_invariants()
    if c4 and c6:
        return d6 * c4 / (c6 * d4)
    ratio, k = (d4 / c4, 2) if c4 else (d6 / c6, 3)
    return ratio.nth_root(k) if ratio.is_nth_power(k) else None


def congruences(model: RawGenusOne, curve: Any) -> Iterator[Congruence]:
    """Yield those from a smooth model over Q to an elliptic curve, each up to a scalar.

    A pencil is the twist of the modular curve X(n) that lists them, so none is missed. In degree 2
    a scalar twists the Jacobian and keeps the 2-torsion, so it is chosen to fit.
    """
    for power in model.pairing_powers:
        c4, c6, discriminant = hesse.polynomials(partners.partner(model, power))
        for lam, mu in _members_with_j(c4, discriminant, curve):
            invariants = c4(lam, mu), c6(lam, mu)
            if (d := _twist(*invariants, curve)) is None:
                continue
            if model.degree == 2:
                yield Congruence(power, d * lam, d * mu)
            elif d.is_square() or (not invariants[1] and (-d).is_square()):
                yield Congruence(power, lam, mu)
