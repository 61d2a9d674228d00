"""What the driver asks of a way to search."""

from __future__ import annotations

from abc import ABC, abstractmethod
from math import inf
from typing import Any, Iterator, NamedTuple, Sequence

from ...core.algebra.arrays import Array
from ...core.algebra.points import Point
from ...core.running.deadline import Deadline


class Step(NamedTuple):
    """The outcome of a moment's work."""

    #: Points of the model, exactly checked. They may be repeated, or beyond the bound.
    points: Sequence[Array] = ()
    #: The fraction of the whole search that this has finished.
    share: float = 0.0
    #: A part of the search that has been left for someone else.
    part: Any = None
    #: Whether this is only a pause to read the clock. A search for one point goes on, so
    #: that its answer does not depend on the speed of the machine.
    is_pause: bool = False


class Region(ABC):
    """The points of one model up to one bound. It can be pickled, as can its parts."""

    #: An estimate of the work. The unit is one lattice: a few microseconds.
    cost: float
    #: Work that cannot be divided into steps looks at this, and raises ``OutOfTime``.
    deadline: Deadline
    #: Beyond this bound even one step may be slow, so a search should not begin there.
    largest_first_bound: float = inf

    @abstractmethod
    def steps(self, part: Any = None, delegated: float = 0) -> Iterator[Step]:
        """Search a part, or by default the whole. If a cost is ``delegated``, leave nearly all
        the work undone, in parts of about that cost."""


class Subject(ABC):
    """A variety whose points can be searched."""

    #: How many of a point's coordinates the bound is on.
    degree: int
    #: The largest bound of the first stage, and the ratio of each bound to the one before.
    stages: tuple[int, int]

    @abstractmethod
    def region(self, bound: int, deadline: Deadline) -> Region:
        """Return its points up to a bound."""

    @abstractmethod
    def point(self, coordinates: Array) -> Point:
        """Return a point that a region has found, as users write it."""
