"""What the search for generators asks of a source of points.

A point of canonical height h on E comes from a point with coordinates near exp(h/2n) on one of its
n-coverings. A source knows which coverings can hold a generator that is still missing. It offers
them in stages, each with an estimate of its cost and of the height that it reaches. A method that
needs no search offers attempts instead. The search knows nothing else about any of them.

Heights are those on the isogenous curve on which the missing generators should be smallest.

EXAMPLES::

    sage: from sage_arith_min import TernaryCubic
    sage: from sage_arith_min.mordell_weil.sources import Covering, Stage
    sage: m = TernaryCubic("x^3 + 2y^3 - 10z^3")
    sage: stage = Stage([Covering(m._raw, m.covering_map())], bound=100, seconds=0.01, height=25)
    sage: [covering.down((2, 1, 1)).order() for covering in stage.coverings]
    [+Infinity]
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from math import inf
from typing import Callable, Iterable, Iterator, NamedTuple

from ..core.algebra.elliptic_curves import CurvePoint
from ..core.algebra.points import Point
from ..core.running.deadline import Deadline
from ..genus_one.base.raw import RawGenusOne
from .group import Subgroup

#: With no time limit, no method is given more seconds than these to find one point.
LONGEST = 180


class Covering:
    """A model to search, with the map ``down`` from its points to the curve's minimal equation."""

    def __init__(self, model: RawGenusOne, down: Callable[[Point], CurvePoint]) -> None:
        self.model, self.down = model, down
        #: The bound up to which it has been searched.
        self.searched = 0


class Stage(NamedTuple):
    """Some coverings, to be searched up to one bound."""

    #: They may be computed only as they are asked for.
    coverings: Iterable[Covering]
    bound: int
    #: An estimate of the time for this stage, with whatever descent it still needs.
    seconds: float
    #: The canonical height up to which a generator is then likely to have been found.
    height: float


class Attempt(NamedTuple):
    """One call, which may give points or other knowledge."""

    #: Words for the line of progress.
    title: str
    find: Callable[[], Iterable[CurvePoint]]
    seconds: float
    #: The canonical height that it reaches, or infinity if it is of use at any height.
    height: float = inf


class Budget:
    """Which steps are too long to be taken. With a time limit none is, since that will stop it."""

    def __init__(self, deadline: Deadline) -> None:
        self._is_timed = deadline.remaining() < inf
        #: Words for each step that has been refused.
        self.left_out: list[str] = []

    def allows(self, work: str, seconds: float, longest: float = LONGEST) -> bool:
        """Return whether some work may be done. If not, remember it."""
        if self._is_timed or seconds <= longest:
            return True
        self.left_out += [work] * (work not in self.left_out)
        return False


class Source(ABC):
    """A way to find the missing generators."""

    #: Words for it, in a message.
    name: str
    #: It is not asked for its stages until a step of this many seconds would be due.
    least_seconds = 0.0
    #: With no time limit, it is given this many seconds to find one point.
    longest: float = LONGEST

    @abstractmethod
    def stages(self, known: Subgroup) -> Iterator[Stage | Attempt]:
        """Yield finitely many stages, in the order in which they are to be done. A point of any of
        their coverings must lead outside the known subgroup.

        This is called again whenever more is known. A covering that is offered again should be the
        same object, so that no search is repeated; and an attempt should not be offered again.
        """
