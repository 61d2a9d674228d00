"""Raw models whose curve has genus one, and so an elliptic curve for its Jacobian."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property
from typing import ClassVar, TypeVar

from sage.all import GF, QQ, EllipticCurve
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic

from ..algebra.arrays import Element, numerators
from ..algebra.fields import require_schemes
from ..algebra.weierstrass import Weierstrass
from ..groups.walk import Walk
from ..places import Invariants, Place, levels
from ..reading.scalars import brief, vanishes
from .raw import RawModel

#: A huge model that is smooth modulo this prime is smooth, and that is quick to see.
_WITNESS = 2**31 - 1

Elliptic = TypeVar("Elliptic", bound="RawElliptic")


class RawElliptic(RawModel):
    """A model whose invariants begin with c4, c6 and the discriminant."""

    #: Where to read that a critical model of this kind is minimal.
    critical_source: ClassVar[str] = "see docs/algorithms.md"

    @abstractmethod
    def critical_form(self, walk: Walk, place: Place) -> Walk | None:
        """Go on from an integral model to a critical one, if a move that is invertible mod pi
        can. See :mod:`.critical`."""

    @cached_property
    @abstractmethod
    def weierstrass(self) -> Weierstrass:
        """An equation for the Jacobian with the model's invariants, integral where it is."""

    @cached_property
    def invariants(self) -> Invariants:
        c4, c6 = self.weierstrass.c_invariants()
        return [(c4, 4), (c6, 6), (self.weierstrass.discriminant(), 12), *self.point_invariants()]

    def at(self: Elliptic, walk: Walk) -> Elliptic:
        moved = super().at(walk)
        if self.field is QQ and "invariants" in vars(self):  # scaling them is quicker
            moved.invariants = self.invariants_at(walk)
        return moved

    def point_invariants(self) -> Invariants:
        """Return the invariants of the marked points, if there are any."""
        return []

    def c_invariants(self) -> tuple[Element, Element]:
        """Return c4 and c6."""
        return self.invariants[0][0], self.invariants[1][0]

    def discriminant(self) -> Element:
        """Return the invariant of weight 12."""
        return self.invariants[2][0]

    def is_singular(self) -> bool:
        """Return whether the discriminant is zero."""
        return vanishes(self.discriminant(), "the discriminant")

    def jacobian(self) -> EllipticCurve_generic:
        """Return the elliptic curve of :attr:`weierstrass`."""
        equation = list(self.weierstrass)
        self.require_smooth()
        require_schemes(self.field)
        return EllipticCurve(self.field, equation)

    def headroom(self, place: Place) -> int:
        """Return the level."""
        return levels.level(self.weierstrass, place)[0]

    def require_smooth(self) -> None:
        if self.field is QQ and "invariants" not in vars(self):
            integers, denominator = numerators(self.vector)
            if max(map(abs, integers)).nbits() > 200 and denominator % _WITNESS:
                residues = GF(_WITNESS)
                if not type(self)(residues, map(residues, self.vector)).is_singular():
                    return
        if self.is_singular():
            raise ValueError(
                f"the model must be non-singular, but its discriminant is 0: "
                f"{brief(list(self.vector))}"
            )
