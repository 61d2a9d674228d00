"""All that the engines ask of a kind of model.

A *raw model* is a coefficient vector together with the mathematics of its kind. Each kind has
one subclass of :class:`RawModel`. The classes that users hold wrap these, and the engines never
see those classes.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, Iterable, Iterator, Mapping, Sequence, TypeVar

import numpy as np

from ..algebra.arrays import Array, Element, Field, array
from ..groups.action import Action
from ..groups.walk import Walk
from ..places import Invariants, Place
from .all_steps import LinearSystem

Raw = TypeVar("Raw", bound="RawModel")

#: Bases of new lattices for some factors of the group.
Lattices = Mapping[int, Array]


class RawModel(ABC):
    """A coefficient vector of one kind. It is not checked, and never changes."""

    #: The group, and how it acts. Reduction needs nothing else.
    action: ClassVar[Action]
    #: The number of calls of :meth:`step` within which a non-minimal model's level falls.
    step_bound: ClassVar[int]
    #: How far the level may rise on the way, if the steps come with no guarantee.
    slack: ClassVar[int] = 0
    #: The name of what minimisation makes small.
    measure: ClassVar[str] = "level"
    #: The factors whose lattices determine the rest, if not just that of the coordinates.
    searched: ClassVar[tuple[int, ...]] = ()
    #: The forms whose saturation determines the rest, if there are such.
    linear_system: ClassVar[LinearSystem | None] = None

    def __init__(self, field: Field, coefficients: Iterable[Element]) -> None:
        self.field = field
        self.vector = coefficients if isinstance(coefficients, np.ndarray) else array(coefficients)

    def walk(self) -> Walk:
        """Return the walk that starts here."""
        return Walk.start(self.action, self.field, self.vector)

    def at(self: Raw, walk: Walk) -> Raw:
        """Return the model at the end of a walk that starts here."""
        if walk.coefficients is self.vector:
            return self
        return type(self)(self.field, walk.coefficients)

    @classmethod
    @abstractmethod
    def read(cls, data: Any) -> Sequence[Any]:
        """Return the coefficients of a user's data."""

    @cached_property
    @abstractmethod
    def invariants(self) -> Invariants:
        """Invariants that are integral when the model is, and not all zero if it is smooth."""

    def invariants_at(self, walk: Walk) -> Invariants:
        """Return the invariants at the end of a walk that starts here."""
        return [(value * walk.determinant**weight, weight) for value, weight in self.invariants]

    @abstractmethod
    def require_smooth(self) -> None:
        """Raise a ``ValueError`` if the model is singular."""

    def sign(self) -> int:
        """Over Q, return the scalar +-1 that the standard model has been multiplied by, if the
        rule on signs does not settle it."""
        return 1

    def short_cut(self) -> Walk | None:
        """Return a quick way to a small model over Q that is likely to be minimal, if there is
        one."""
        return None

    def headroom(self, place: Place) -> int:
        """Return a bound on how far the level can fall."""
        return place.room(self.invariants)

    @abstractmethod
    def step(self, walk: Walk, place: Place) -> Walk | None:
        """Move an integral model as :mod:`.driver` describes; ``None`` says that it is minimal."""

    def judgement(self, walk: Walk, place: Place) -> tuple[bool, str] | None:
        """The steps have stopped. If that does not show this kind of model to
        be minimal, return whether it is taken to be, and why."""
        return None

    def saturate(self, walk: Walk, place: Place) -> Walk:
        """Keep the :attr:`searched` lattices, and go on to an integral model of least level."""
        return walk.primitive(place)

    @abstractmethod
    def discriminant(self) -> Element:
        """Return an invariant that pi^2 divides wherever there are several minimal models."""

    @abstractmethod
    def neighbours(self, walk: Walk, place: Place) -> Iterator[Lattices]:
        """Yield lattices near those of a minimal model, at a place with a finite residue field.

        Those that :meth:`saturate` to the same level must, if followed again and again, reach every
        minimal model. The others are harmless, so long as they do not grow many times more
        numerous.
        """
