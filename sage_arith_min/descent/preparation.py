"""The first steps for a user's model, which may need factors: simplifying, and local solubility."""

from __future__ import annotations

from math import inf
from typing import Any

from sage.all import QQ

from ..core.algebra.arrays import Element
from ..core.groups.action import Parts
from ..core.groups.walk import Walk
from ..core.minimisation.simplification import simplified
from ..core.running.deadline import Deadline
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.local import solubility
from ..genus_one.projection.links import RAW_CLASSES
from . import jobs


def is_hard_to_factor(model: RawGenusOne) -> bool:
    """Return whether factoring the discriminant may take long."""
    discriminant = model.discriminant()
    return jobs.factoring(discriminant.numerator() * discriminant.denominator()).is_heavy


def _prepare(degree: int, coefficients: list[Element]) -> tuple[Parts, Any]:
    model = RAW_CLASSES[degree](QQ, coefficients)
    walk = simplified(model, None, 1)
    return walk.parts, next(solubility.insoluble_places(model.at(walk)), None)


def prepared(model: RawGenusOne, deadline: Deadline) -> tuple[Walk, Any]:
    """Return a walk to the simplified model, and a place where it has no point, or ``None``.

    These steps give their own warning if they come to a large composite.
    """
    load = jobs.Load(seconds=inf if is_hard_to_factor(model) else 1)
    parts, place = jobs.run(
        _prepare, model.degree, list(model.vector), load=load, deadline=deadline
    )
    return model.walk().apply(parts), place
