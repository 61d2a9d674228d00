"""A 2-covering of a genus 2 Jacobian, as the engines see it."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Iterator, Sequence

from sage.all import PolynomialRing

from ..core.algebra.arrays import Array, Element, Field
from ..core.groups.walk import Walk
from ..core.minimisation.raw import Lattices, RawModel
from ..core.places import Invariants, Place
from . import algebra, minimisation, neighbours, reading


class RawCovering(RawModel):
    """The 21 coefficients of H. The invariants are given, since lambda and f show them."""

    action = algebra.CoveringAction()
    step_bound = minimisation.STEP_BOUND
    measure = "valuation of lambda"

    def __init__(
        self, field: Field, coefficients: Array, scale: Element, invariants: Invariants
    ) -> None:
        super().__init__(field, coefficients)
        self.scale, self._given = scale, invariants

    @classmethod
    def of_sextic(cls, f: Element, scale: Element, form: Array) -> RawCovering:
        """Return the model (lambda, H) for a sextic that it is known to fit."""
        invariants = [(scale**i * f[6 - i] / f[6], i) for i in range(1, 7)]
        return cls(f.base_ring(), form, scale, invariants)

    def at(self, walk: Walk) -> RawCovering:
        return RawCovering(
            self.field, walk.coefficients, self.scale * walk.determinant, self.invariants_at(walk)
        )

    @classmethod
    def read(cls, data: Any) -> Sequence[Any]:
        return reading.form(data)

    @cached_property
    def invariants(self) -> Invariants:
        """The coefficients of det(xG - H), up to sign."""
        return self._given

    def sign(self) -> int:
        return int(self.scale.sign())

    def require_smooth(self) -> None:
        """Nothing is left to check: a model is only built if f has no repeated root."""

    def step(self, walk: Walk, place: Place) -> Walk | None:
        return minimisation.step(walk, place)

    def discriminant(self) -> Element:
        return self._discriminant

    @cached_property
    def _discriminant(self) -> Element:
        coefficients = [value for value, _ in reversed(self.invariants)]
        return PolynomialRing(self.field, "x")([*coefficients, 1]).discriminant()

    def neighbours(self, walk: Walk, place: Place) -> Iterator[Lattices]:
        return ({1: basis} for basis in neighbours.lattices(walk, place))
