"""The minimisation driver.

A kind supplies a *step*, a move from an integral model to a neighbouring one, and a
bound, with this guarantee: if the model is not minimal, then repeating the step lowers
the level within the bound, and never raises it on the way. The driver does the rest.
"""

from __future__ import annotations

from typing import Any, Callable, Iterator, Optional, Sequence

from sage.rings.padics.precision_error import PrecisionError

from ..algebra.arrays import array
from ..groups.walk import Walk
from ..places import INFINITE, Place, places_of
from ..places.local import precision
from ..places.number_field import NumberFieldPlaces
from ..running.warning import warn
from .number_fields import classes
from .number_fields.gluing import glue
from .number_fields.smallness import tidied
from .raw import RawModel

#: Is told of each step: the walk before it, and the walk after it if there was a move.
Observer = Callable[[Walk, Optional[Walk]], None]


def lower_level(model: RawModel, walk: Walk, place: Place, observe: Observer) -> Walk | None:
    """Return an integral model of smaller level, or ``None`` if there is none."""
    start = walk.rise(place)
    for _ in range(model.step_bound):
        following = model.step(walk, place)
        observe(walk, following)
        if following is None or (rise := following.rise(place)) > start + model.slack:
            return None
        if rise < start:
            return following
        walk = following
    return None


def doubt(model: RawModel, walk: Walk, place: Place) -> str | None:
    """Return why a model at which the steps have stopped is not taken to be minimal, if it is
    not."""
    judged = model.judgement(walk, place) if place.is_prime else None
    return None if judged is None or judged[0] else judged[1]


def falls(
    model: RawModel, walk: Walk, place: Place, observe: Observer = lambda *_: None
) -> Iterator[Walk]:
    """Yield models of smaller and smaller level, from an integral one down to a minimal one."""
    if place.is_exact and place.room(model.invariants) + walk.rise(place) <= 0:
        if not place.is_prime:
            model.step(walk, place)  # the level may fall at some factors, which this tells apart
        return
    headroom = model.headroom(place) if place.is_exact else 0
    for _ in range(INFINITE if place.is_exact else _patience(walk)):
        if not (
            headroom + walk.rise(place) > 0 if place.is_exact else _may_fall(model.at(walk), place)
        ):
            return
        lower = lower_level(model, walk, place, observe)
        if lower is None:
            if reason := doubt(model, walk, place):
                warn(f"the model may not be minimal: {reason}")
            return
        yield lower
        walk = lower
    raise PrecisionError("the precision is too low to tell this model from a singular one")


def _may_fall(model: RawModel, place: Place) -> bool:
    """Decide from a few digits if a step is called for. The invariants of a model that is far
    from minimal vanish to high precision, but the steps only need them to vanish mod pi."""
    try:
        return model.headroom(place) > 0
    except PrecisionError:
        return place.divides(1, array(value for value, _ in model.invariants))


def _patience(walk: Walk) -> int:
    """Return more than the level of any model that its digits show to be smooth."""
    limits = [abs(k) for k in map(precision, walk.coefficients) if k < INFINITE]
    valuations = [abs(int(x.valuation())) for x in walk.coefficients if x]
    return 100 * (1 + max(limits + valuations)) if limits else INFINITE


class Minimiser:
    """One model on its way to a minimal one."""

    #: Whether :meth:`at` leads to a minimal model, for which any other would do as well.
    ends_minimal = True

    def __init__(self, model: RawModel) -> None:
        self.model = model
        self.places = places_of(model.field)
        self.walk = model.walk()
        #: Walks from ``walk`` at places that are not principal, to be glued at the end.
        self.local: list[tuple[Any, Walk]] = []
        #: The places at which the class group has kept the result from being minimal.
        self.obstructed: list[Any] = []

    def at(self, place: Place) -> None:
        """Make the model integral and minimal at a place."""
        model = self.model if place.is_principal else self.model.at(self.walk)
        walk = start = self.walk if place.is_principal else model.walk()
        if not place.divides(0, walk.coefficients):
            walk = walk.primitive(place)
        for walk in falls(model, walk, place):  # noqa: B007, B020  (the last is wanted)
            pass
        if place.is_principal:
            self.walk = walk
        elif walk is not start:
            self.local.append((place, walk))

    def run(self, chosen: Sequence[Place] | None, globally: bool) -> Walk:
        """Minimise at some places or at all; ``globally`` also makes the model integral."""
        if globally:
            self.walk = self.walk.scale(self.places.denominator(self.walk.coefficients))
        if chosen is None:
            self.places.sweep(
                lambda: self.model.invariants_at(self.walk), self.at, self.model.vector
            )
        for place in chosen or []:
            self.at(place)
        if isinstance(self.places, NumberFieldPlaces) and (self.local or globally):
            self._finish(self.places, chosen or [])
        return self.walk

    def _finish(self, places: NumberFieldPlaces, chosen: Sequence[Any]) -> None:
        if self.local:
            model = self.model.at(self.walk)
            local, plan = classes.arrange(places, model, self.local, chosen, self.ends_minimal)
            parts = glue(places, model.action, [(place, w.parts) for place, w in local], plan)
            self.walk, self.obstructed = self.walk.apply(parts), plan.primes
        self.walk = tidied(places, self.walk)
