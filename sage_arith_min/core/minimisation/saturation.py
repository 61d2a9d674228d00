"""Saturation by itself: the part of minimisation that is linear algebra."""

from __future__ import annotations

from abc import abstractmethod

from ..algebra.arrays import Array
from ..places import Place
from .driver import Minimiser
from .raw import RawModel


class RawSaturable(RawModel):
    """A model whose step, if it is not saturated, does no more than work towards that."""

    @abstractmethod
    def is_saturated(self, coefficients: Array, place: Place) -> bool:
        """Return whether an integral model of this kind is saturated."""


class Saturator(Minimiser):
    """One model on its way to a saturated one."""

    model: RawSaturable
    ends_minimal = False

    def at(self, place: Place) -> None:
        """Make the model integral and saturated at a place."""
        model = self.model.at(self.walk)
        walk = start = model.walk()
        if not place.divides(0, walk.coefficients):
            walk = model.saturate(walk, place)
        while not model.is_saturated(walk.coefficients, place):
            walk = model.step(walk, place) or walk
        if walk is not start and place.is_principal:
            self.walk = self.walk.then(walk)
        elif walk is not start:
            self.local.append((place, walk))
