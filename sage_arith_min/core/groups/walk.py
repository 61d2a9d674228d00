"""A model on the move."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..algebra.arrays import Array, Element, Field, scaled
from ..places import Place
from ..running.deadline import checkpoint
from .action import Action, Parts


class Walk(NamedTuple):
    """A coefficient vector, with the transformation that has led to it."""

    action: Action
    field: Field
    coefficients: Array
    #: The group elements applied so far. Their product is formed only when it is asked for.
    moves: tuple[Parts, ...]
    determinant: Element
    #: What the steps have seen: some words, and the subspace mod pi that they refer to.
    notes: tuple[tuple[str, Array | None], ...] = ()

    @classmethod
    def start(cls, action: Action, field: Field, coefficients: Array) -> Walk:
        """Return the walk that has gone nowhere yet."""
        return cls(action, field, coefficients, (), field.one())

    @property
    def parts(self) -> Parts:
        """The whole transformation."""
        return self.action.product(self.moves)

    def basis(self, factor: int) -> Array:
        """Return the matrix by which the whole transformation acts on one factor's lattice."""
        parts = self.parts
        if parts[factor] is None:
            parts = self.action.complete(parts, self.field)
        return self.action.basis(parts, factor)

    def collapsed(self) -> Walk:
        """Return the same walk as a single move."""
        return self._replace(moves=(self.parts,), notes=())

    def apply(self, parts: Parts) -> Walk:
        """Go on by a group element."""
        if all(part is None for part in parts):
            return self
        return self._with(parts, self.action.act(parts, self.coefficients))

    def _with(self, parts: Parts, image: Array) -> Walk:
        checkpoint()
        determinant = self.action.determinant(parts, self.field)
        return self.then(Walk(self.action, self.field, image, (parts,), determinant))

    def then(self, other: Walk) -> Walk:
        """Go on by a walk that starts where this one ends."""
        return other._replace(
            moves=self.moves + other.moves,
            determinant=self.determinant * other.determinant,
            notes=self.notes + other.notes,
        )

    def noting(self, words: str, subspace: Array | None = None) -> Walk:
        """Record an observation, for :mod:`..models.explanation`."""
        return self._replace(notes=(*self.notes, (words, subspace)))

    def move(self, **named: Any) -> Walk:
        """Go on by the group element with the named parts; ``None`` is an identity."""
        return self.apply(self.action.parts(**named))

    def scale(self, scalar: Element) -> Walk:
        """Multiply the model by a scalar."""
        if scalar == 1:
            return self
        parts = self.action.homothety(scalar)
        if any(not factor.shape for factor in self.action.factors):
            return self.apply(parts)
        return self._with(parts, scaled(self.coefficients, scalar))  # quicker than by a matrix

    def primitive(self, place: Place) -> Walk:
        """Scale the model so that it is integral and not divisible by the uniformiser."""
        return self.scale(place.uniformiser ** -place.content(self.coefficients))

    def rise(self, place: Place) -> int:
        """Return how far the level has risen since the start."""
        return place.valuation(self.determinant)
