"""What the search for generators asks of a source of coverings.

A point of canonical height h on E comes from a point with coordinates near exp(h/2n) on one of its
n-coverings. A source knows which coverings can hold a generator that is still missing. It offers
them in stages, each with an estimate of its cost and of the height that it reaches. The search
takes the stages of all its sources, cheapest first, and knows nothing else about any descent.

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
from typing import Callable, Iterable, Iterator, NamedTuple

from ..core.algebra.elliptic_curves import CurvePoint
from ..core.algebra.points import Point
from ..genus_one.base.raw import RawGenusOne
from .group import Subgroup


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
    #: An estimate of the time for this stage and the source's earlier ones.
    seconds: float
    #: The canonical height up to which a generator is then likely to have been found.
    height: float


class CoveringSource(ABC):
    """A way to get coverings on which the missing generators are small."""

    @abstractmethod
    def stages(self, known: Subgroup) -> Iterator[Stage]:
        """Yield finitely many stages, in order of cost. A point of any of their coverings must lead
        outside the known subgroup.

        This is called again after each new point. A covering that is offered again should be the
        same object, so that no search is repeated.
        """
