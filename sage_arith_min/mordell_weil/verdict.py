"""Whether a curve of genus one over Q has a rational point: a point, a proof, or neither.

The steps go from cheap to dear. There is no point if there is none over some Q_v; or, for a
quartic, if its Cassels-Tate pairing with another is 1/2. The points of an n-covering, if it
has any, map onto one class of E(Q)/n, where E is its Jacobian. So once generators of E(Q) are
known, lifting each class gives a point or proves that there is none. Between these steps come
direct searches.

EXAMPLES::

    sage: from sage_arith_min import TernaryCubic
    sage: from sage_arith_min.core.running.deadline import NEVER
    sage: from sage_arith_min.mordell_weil.verdict import decide
    sage: decide(TernaryCubic("3x^3 + 4y^3 + 5z^3")._raw, NEVER).reason
    'its Jacobian E has rank 0 (assuming GRH), and no class of E(Q)/3 has a rational preimage'
"""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import Iterator, NamedTuple

from sage.all import QQ, EllipticCurve, Infinity

from ..core.algebra.arrays import Array, Element, array
from ..core.algebra.elliptic_curves import CurvePoint
from ..core.groups.action import Parts
from ..core.running import jobs
from ..core.running.deadline import Deadline, OutOfTime
from ..core.running.progress import Progress
from ..descent.curves import Curve
from ..descent.four import FourDescent
from ..descent.preparation import is_hard_to_factor, prepared, roughly_reduced
from ..descent.two import TwoDescent
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.projection import fibres
from ..genus_one.projection.links import raw_class
from ..genus_one.projection.quartic_below import on_quartic
from ..genus_one.quadrics.raw import RawQuadrics
from ..genus_one.quartic.raw import RawQuartic
from ..genus_one.search import driver
from .classes import Classes
from .generators import GeneratorSearch
from .group import Subgroup
from .strategy import sources_for


class Verdict(NamedTuple):
    """A point, or else the reason that there is none; or else neither."""

    point: Array | None = None
    reason: str | None = None


@lru_cache(maxsize=1)
def _model(degree: int, coefficients: tuple[Element, ...]) -> RawGenusOne:
    """Return the same object for each class in turn, so that it keeps what has been worked out."""
    return raw_class(degree)(QQ, coefficients)


def _preimage(
    equation: list[Element], degree: int, coefficients: list[Element], image: list[Element]
) -> list[Element]:
    """Return a rational point of a model above a point of its Jacobian, or an empty list."""
    model, curve = _model(degree, tuple(coefficients)), EllipticCurve(equation)
    return list(next(fibres.fibre(model, curve, curve(image)), ()))


class _Inquiry:
    """The steps for a simplified model that is everywhere locally soluble, cheapest first."""

    def __init__(self, model: RawGenusOne, deadline: Deadline, progress: Progress) -> None:
        self._model, self._deadline, self._progress = model, deadline, progress
        self._tried: set[CurvePoint] = set()
        self._searched: set[tuple[RawGenusOne, int]] = set()

    def steps(self) -> Iterator[Verdict | None]:
        """Yield the outcome of each step, which is ``None`` if it has decided nothing."""
        model = self._model
        brief, fair, long, *_ = model.search_bounds
        yield self.search(model, brief)
        with suppress(jobs.OutOfReach):  # a search is not
            yield from self._descent(fair)
        yield self.search(model, long)

    def _descent(self, fair: int) -> Iterator[Verdict | None]:
        model = self._model
        if is_hard_to_factor(model):
            yield self.search(model, fair)
        curve = Curve(list(model.weierstrass), self._deadline)
        if curve.is_heavy():
            yield self.search(model, fair)
        own = None
        if isinstance(model, RawQuartic):
            own = FourDescent(model, curve.primes, self._deadline)
            if not own.algebra.is_slow():
                yield self._by_pairing(curve)
                if curve.is_heavy():
                    yield from self._search_coverings(own)
        generators = GeneratorSearch(curve, self._progress)
        generators.start()
        yield self._by_generators(generators.group)
        if own is not None and not own.algebra.is_slow():
            yield from self._search_coverings(own)
        yield self.search(model, fair)
        for _ in generators.new_points(sources_for(generators)):
            yield self._by_generators(generators.group)
        yield self._by_generators(generators.group)  # the bound on the rank may have fallen
        if own is not None and own.algebra.is_slow():
            yield self._by_pairing(curve)
            yield from self._search_coverings(own)

    def search(self, model: RawGenusOne, bound: int) -> Verdict | None:
        """Look for a point of a model, unless that has been done already."""
        if (model, bound) in self._searched:
            return None
        self._searched.add((model, bound))
        self._progress.begin(f"Searching in degree {model.degree} to {bound:.0e}")
        found = driver.search(
            model, bound, first=True, deadline=self._deadline, progress=self._progress
        )
        if not (found.points or found.is_complete):
            raise OutOfTime
        return Verdict(array(found.points[0])) if found.points else None

    def _by_pairing(self, curve: Curve) -> Verdict | None:
        self._progress.begin("The Cassels-Tate pairing")
        if not TwoDescent(curve).pairs_with(self._model):
            return None
        return Verdict(
            reason="its Cassels-Tate pairing with another quartic is 1/2, so no 4-covering above "
            "it is everywhere locally soluble"
        )

    def _search_coverings(self, descent: FourDescent) -> Iterator[Verdict | None]:
        for bound in (RawQuadrics.search_bounds.brief, RawQuadrics.search_bounds.fair):
            for above, parts in descent:
                if found := self.search(above, bound):
                    image = on_quartic(above.vector, found.point)
                    yield Verdict(RawQuartic.action.carry(parts, [image])[0])

    def _by_generators(self, group: Subgroup) -> Verdict | None:
        """The points of an n-covering map onto one class of E(Q)/n, if it has any."""
        model, n = self._model, self._model.degree
        self._progress.begin(f"Lifting the classes of E(Q)/{n}")
        for image in Classes.of_subgroup(group, n):
            self._deadline.check()
            if image not in self._tried:
                self._tried.add(image)
                arguments = n, list(model.vector), list(image)
                load = jobs.Load(seconds=max(1, n**3 * image[0].height().ndigits() / 10**4) ** 2)
                if point := group.curve.compute(_preimage, *arguments, load=load):
                    return Verdict(array(point))
        if not group.is_whole():
            return None
        return Verdict(
            reason=f"its Jacobian E has rank {len(group.basis)} ({group.grounds}), and no class "
            f"of E(Q)/{n} has a rational preimage"
        )


def _carried_back(model: RawGenusOne, parts: Parts, verdict: Verdict) -> Verdict:
    if verdict.point is None:
        return verdict
    inverse = model.action.invert(model.action.complete(parts, QQ))
    return Verdict(model.action.carry(inverse, [verdict.point])[0])


def _decide(model: RawGenusOne, deadline: Deadline, progress: Progress) -> Verdict:
    if is_hard_to_factor(model):  # first what needs no factors
        walk = roughly_reduced(model)
        inquiry = _Inquiry(model.at(walk), deadline, progress)
        if found := inquiry.search(model.at(walk), model.search_bounds.brief):
            return _carried_back(model, walk.parts, found)
    walk, place = prepared(model, deadline)
    if place is not None:
        field = "the reals" if place is Infinity else f"Q_{place}"
        return Verdict(reason=f"it has no point over {field}")
    steps = _Inquiry(model.at(walk), deadline, progress).steps()
    return _carried_back(model, walk.parts, next(filter(None, steps), Verdict()))


def decide(model: RawGenusOne, deadline: Deadline) -> Verdict:
    """Return what can be proved about a smooth model over Q before the deadline."""
    try:
        with Progress("Simplifying") as progress, deadline.extended(jobs.GRACE).in_force():
            return _decide(model, deadline, progress)
    except (OutOfTime, jobs.OutOfReach):
        return Verdict()
