"""What the driver asks of a way to search."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, Iterator, NamedTuple, Sequence

from ...core.algebra.arrays import Array


class Step(NamedTuple):
    """The outcome of a moment's work."""

    #: Points of the model, exactly checked. They may be repeated, or beyond the bound.
    points: Sequence[Array] = ()
    #: The fraction of the whole search that this has finished.
    share: float = 0.0
    #: A part of the search that has been left for someone else.
    part: Any = None


class Region(ABC):
    """The points of one model up to one bound. It can be pickled, as can its parts."""

    #: An estimate of the work. The unit is one lattice: a few microseconds.
    cost: float

    @abstractmethod
    def steps(self, part: Any = None, delegated: float = 0) -> Iterator[Step]:
        """Search a part, or by default the whole. If a cost is ``delegated``, leave nearly all
        the work undone, in parts of about that cost."""
