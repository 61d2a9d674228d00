"""A 2-covering of a genus 2 Jacobian, as the engines see it."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Sequence

from ..core.algebra.arrays import Array, Field
from ..core.groups.walk import Walk
from ..core.minimisation.raw import RawModel
from ..core.places import Invariants, Place
from . import algebra, minimisation, reading


class RawCovering(RawModel):
    """The 21 coefficients of H. The invariants are given, since lambda and f show them."""

    action = algebra.CoveringAction()
    step_bound = minimisation.STEP_BOUND
    measure = "valuation of lambda"

    def __init__(self, field: Field, coefficients: Array, invariants: Invariants) -> None:
        super().__init__(field, coefficients)
        self._given = invariants

    def at(self, walk: Walk) -> RawCovering:
        return RawCovering(self.field, walk.coefficients, self.invariants_at(walk))

    @classmethod
    def read(cls, data: Any) -> Sequence[Any]:
        return reading.form(data)

    @cached_property
    def invariants(self) -> Invariants:
        """The coefficients of det(xG - H), up to sign."""
        return self._given

    def require_smooth(self) -> None:
        """Nothing is left to check: a model is only built if f has no repeated root."""

    def step(self, walk: Walk, place: Place) -> Walk | None:
        return minimisation.step(walk, place)
