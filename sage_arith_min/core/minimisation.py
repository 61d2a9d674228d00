"""The minimisation driver.

A kind supplies a *step*, a move from an integral model to a neighbouring one, and a
bound, with this guarantee: if the model is not minimal, then repeating the step lowers
the level within the bound, and never raises it on the way. The driver does the rest.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, Sequence

from .action import Action, Parts
from .arrays import Array, Element, Field
from .places import Invariants, Place, places_of

if TYPE_CHECKING:
    from .minimisable import MinimisableModel


class Walk(NamedTuple):
    """A coefficient vector, with the transformation that has led to it."""

    action: Action
    field: Field
    coefficients: Array
    parts: Parts
    determinant: Element

    @classmethod
    def start(cls, action: Action, field: Field, coefficients: Array) -> Walk:
        """Return the walk that has gone nowhere yet."""
        return cls(action, field, coefficients, action.neutral, field.one())

    def apply(self, parts: Parts) -> Walk:
        """Go on by a group element."""
        if all(part is None for part in parts):
            return self
        image = self.action.act(parts, self.coefficients)
        determinant = self.action.determinant(parts, self.field)
        return self.then(Walk(self.action, self.field, image, parts, determinant))

    def then(self, other: Walk) -> Walk:
        """Go on by a walk that starts where this one ends."""
        return other._replace(
            parts=self.action.compose(other.parts, self.parts),
            determinant=self.determinant * other.determinant,
        )

    def move(self, **named: Any) -> Walk:
        """Go on by the group element with the named parts; ``None`` is an identity."""
        return self.apply(self.action.parts(**named))

    def scale(self, scalar: Element) -> Walk:
        """Multiply the model by a scalar."""
        return self if scalar == 1 else self.apply(self.action.homothety(scalar))

    def primitive(self, place: Place) -> Walk:
        """Scale the model so that it is integral and not divisible by the uniformiser."""
        return self.scale(place.uniformiser ** -place.content(self.coefficients))

    def rise(self, place: Place) -> int:
        """Return how far the level has risen since the start."""
        return place.valuation(self.determinant)


def lower_level(model: MinimisableModel, walk: Walk, place: Place) -> Walk | None:
    """Return an integral model of smaller level, or ``None`` if there is none."""
    start = walk.rise(place)
    for _ in range(model._step_bound):
        following = model._step(walk, place)
        if following is None or (rise := following.rise(place)) > start:
            return None
        if rise < start:
            return following
        walk = following
    return None


class Minimiser:
    """One model on its way to a minimal one."""

    def __init__(self, model: MinimisableModel) -> None:
        self.model = model
        self.walk = model._walk()

    def at(self, place: Place) -> None:
        """Make the model integral and minimal at a place."""
        if not place.divides(0, self.walk.coefficients):
            self.walk = self.walk.primitive(place)
        headroom = self.model._headroom(place)
        while headroom + self.walk.rise(place) > 0:
            lower = lower_level(self.model, self.walk, place)
            if lower is None:
                break
            self.walk = lower

    def everywhere(self, primes: Sequence[Any] | None) -> None:
        """Make the model integral everywhere, and minimal at these primes or at all."""
        places = places_of(self.walk.field)
        chosen = None if primes is None else [places.place(p) for p in primes]
        self.walk = self.walk.scale(places.denominator(self.walk.coefficients))
        if chosen is None:
            places.sweep(self._invariants, self.at)
        for place in chosen or []:
            self.at(place)

    def _invariants(self) -> Invariants:
        scale = self.walk.determinant
        return [(value * scale**weight, weight) for value, weight in self.model._invariants]
