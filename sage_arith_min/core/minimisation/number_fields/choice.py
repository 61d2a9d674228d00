"""Choosing among the minimal models over a number field."""

from __future__ import annotations

from itertools import islice
from typing import Sequence

import numpy as np

from ...algebra.arrays import numerators
from ...algebra.representation import transform
from ...groups.walk import Walk
from ...places.number_field import IdealPlace
from ...reduction.floats import in_doubles, to_doubles
from ...reduction.kempf_ness import descend
from ..driver import falls
from ..raw import RawModel
from .classes import free_choices
from .gluing import glue
from .search import is_smaller, log_size, searched
from .sizes import minkowski
from .smallness import tidied

#: For each unit of effort: how many minimal models are balanced, and the norm of a small prime.
_MODELS, _SMALL_NORM = 64, 25
#: At effort 1 no more are tried once the excess is this; nor is one searched that starts this many
#: times larger than the best.
_ROUND, _HANDICAP = 2, 6


@in_doubles
def _excess(walk: Walk) -> float:
    """Return how many times larger a balanced model is, as a tensor, than any with its invariants
    can be (Kempf and Ness)."""
    lattice, action = minkowski(walk.field), walk.action
    tensor, axes = action.tensor(walk.coefficients), action.representation.axes
    images = to_doubles(numerators(lattice.coordinates(tensor))[0])[0] @ lattice.images
    own, least = [], []
    for place, image in enumerate(images.T.reshape(-1, *tensor.shape)):
        is_real = place < lattice.real_places
        frames = descend(image.real if is_real else image, axes)[0]
        shortest = transform(image, axes, {f: np.linalg.inv(e) for f, e in frames.items()})
        own += [np.linalg.norm(image) ** 2] * (2 - is_real)
        least += [np.linalg.norm(shortest) ** 2] * (2 - is_real)
    return float(np.mean(own) / np.exp(np.log(least).mean()))


def simplified(model: RawModel, walk: Walk, moved: Sequence[IdealPlace], effort: int) -> Walk:
    """Go on from a minimal and balanced model to the smallest that a search finds.

    Minimising has chosen at random among the minimal models at the primes where it ``moved``, so a
    walk goes on to any nearby one that is smaller. From effort 2 it does so at all small primes.
    """
    places, current = minkowski(walk.field).places, model.at(walk)
    primes = {place.ideal: place for place in moved}
    if effort > 1:
        for ideal in places.absolute.primes_of_bounded_norm(_SMALL_NORM * effort):
            place = IdealPlace(places, ideal)
            if next(falls(current, current.walk(), place), None) is None:
                primes.setdefault(ideal, place)
    best, budget = searched(walk, effort), _MODELS * effort
    while primes and budget and (effort > 1 or _excess(best) > _ROUND):
        centre = best
        for local, plan in islice(
            free_choices(places, model.at(centre), list(primes.values())), 1, budget + 1
        ):
            budget -= 1
            parts = glue(places, walk.action, [(place, w.parts) for place, w in local], plan)
            start = tidied(places, centre.apply(parts))
            if log_size(start) < log_size(best) + np.log(_HANDICAP) and is_smaller(
                end := searched(start, effort), best
            ):
                best = end
                break
        else:
            break
    return best
