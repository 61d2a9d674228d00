"""From a model over Q to the smallest minimal model that a search finds."""

from __future__ import annotations

from functools import partial
from math import log
from typing import Sequence

from sage.all import QQ, ZZ, gcd

from ..algebra.arrays import Element
from ..groups.walk import Walk
from ..places import Place, places_of
from ..places.repeated import CheapPrimes
from ..reduction import balanced, reduced, searched, settled, signs, size
from ..reduction.floats import in_doubles
from ..reduction.search import smallest
from ..reduction.shape import Shape
from .choice import Chooser
from .driver import Minimiser, falls
from .raw import RawModel
from .small_primes import local_models

#: A minimal model that starts this many times larger than the best is not searched.
_HANDICAP = 3
#: No search has been seen to take a size to less than this root of it.
_BEST_EXPONENT = 4


def minimal(model: RawModel, named: Sequence[Place] | None) -> Walk:
    """Return a walk to an integral model that is minimal everywhere, or at the ``named`` places."""
    model.require_smooth()
    walk = model.walk()
    if size(model.vector).height().nbits() <= 400:
        return Minimiser(model).run(named, globally=True)
    walk = balanced(walk)  # invariants are cheaper when balanced
    onward = Minimiser(model.at(walk)).run(named, globally=True)
    is_smaller = size(walk.coefficients) < size(model.vector)
    return walk.then(onward) if onward.moves or is_smaller else model.walk()


@in_doubles
def simplified(model: RawModel, named: Sequence[Place] | None, effort: int) -> Walk:
    """Return a walk to the smallest such model that a search finds."""
    if not effort:
        return _without_search(model, named)
    start = minimal(model, named)
    is_given = start.determinant in (1, -1) and places_of(QQ).denominator(model.vector) == 1
    start = start.scale(QQ(model.at(start).sign()))
    return settled(start, partial(_attempt, model, named, effort, is_given), effort)


def _without_search(model: RawModel, named: Sequence[Place] | None) -> Walk:
    model.require_smooth()
    quick = model.short_cut() if named is None else None
    if quick is None or minimal(model.at(quick), None).moves:  # the driver has the last word
        return reduced(minimal(model, named), effort=0)
    return smallest([model.walk(), quick]) if quick.determinant in (1, -1) else quick


def _attempt(
    original: RawModel, named: Sequence[Place] | None, effort: int, is_given: bool, walk: Walk
) -> tuple[Walk, bool]:
    """Return the best model that one choice and its searches give, and whether it is canonical.

    If the model ``is_given`` as minimal or is small already, its own lattices are searched too, as
    ``reduce`` would.
    """
    shape = Shape(walk)
    model = original.at(shape.walk)
    primes = CheapPrimes(
        ZZ(model.discriminant()), _additive(model), effort, may_factor=named is None
    )
    revealed = primes.revealed_by([*walk.coefficients, walk.determinant])
    places = [places_of(QQ).place(p) for p in sorted({*primes.found, *revealed})]
    if named is not None:
        places = [p for p in places if next(falls(model, model.walk(), p), None) is None]
        places = list({p.uniformiser: p for p in (*places, *named)}.values())
    chooser = Chooser(shape, [local_models(model, model.walk(), p) for p in places], effort)
    ranked = chooser.ranked()
    cutoff = ranked[0].size + log(_HANDICAP * effort)
    found = [(shape.start(c.lattices), c.choice) for c in ranked if c.size < cutoff]
    found.sort(key=lambda pair: signs.rank(pair[0]))
    starts, choices = zip(*{tuple(pair[0].coefficients): pair for pair in found}.values())
    best, choice = min(zip(searched(list(starts), effort), choices), key=lambda x: signs.rank(x[0]))
    is_canonical = chooser.leads_back(choice) and chooser.is_canonical
    is_hopeless = size(model.vector) > 1000 * size(best.coefficients) ** _BEST_EXPONENT
    if (
        choice
        and not is_hopeless
        and (is_given or size(walk.coefficients) <= size(best.coefficients))
    ):
        own = shape.start({})
        if signs.rank(own) not in map(signs.rank, starts):
            best = smallest([best, *searched([own], effort)])
    is_lucky = revealed or primes.revealed_by(best.coefficients)
    return best, is_canonical and shape.is_canonical and not is_lucky


def _additive(model: RawModel) -> Element:
    """Return the part of the discriminant at which the reduction is worst."""
    return gcd([ZZ(value) for value, _ in model.invariants[:2]])
