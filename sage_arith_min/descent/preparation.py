"""The first steps for a user's model, which may need factors: simplifying, and local solubility.

EXAMPLES::

    sage: from sage_arith_min import TernaryCubic
    sage: from sage_arith_min.core.running.deadline import Deadline
    sage: from sage_arith_min.descent.preparation import prepared
    sage: prepared(TernaryCubic("x^3 + 2y^3 + 4z^3")._raw, Deadline(60))[1]
    2
"""

from __future__ import annotations

from math import inf

from sage.all import QQ, Rational

from ..arithmetic.local_classes import RationalPlace
from ..core.groups.action import Parts
from ..core.groups.walk import Walk
from ..core.minimisation.simplification import simplified
from ..core.reduction import balanced
from ..core.running import factoring, jobs
from ..core.running.deadline import Deadline
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.local import solubility
from ..genus_one.normal import simplification as high_degree
from ..genus_one.normal.raw import RawNormal
from ..genus_one.projection.links import raw_class


def is_hard_to_factor(model: RawGenusOne) -> bool:
    """Return whether factoring the discriminant may take long."""
    discriminant = model.discriminant()
    return factoring.is_hard_to_factor(discriminant.numerator() * discriminant.denominator())


def roughly_reduced(model: RawGenusOne) -> Walk:
    """Return a walk to a smaller model, that needs no factors and no search."""
    return high_degree.reduced(model, 0) if isinstance(model, RawNormal) else balanced(model.walk())


def _prepare(degree: int, coefficients: list[Rational]) -> tuple[Parts, RationalPlace | None]:
    model = raw_class(degree)(QQ, coefficients)
    walk = (
        high_degree.simplified(model, None, 1)
        if isinstance(model, RawNormal)
        else simplified(model, None, 1)
    )
    return walk.parts, next(solubility.insoluble_places(model.at(walk)), None)


def prepared(model: RawGenusOne, deadline: Deadline) -> tuple[Walk, RationalPlace | None]:
    """Return a walk to the simplified model, and a place where it has no point, or ``None``.

    These steps give their own warning if they come to a large composite.
    """
    load = jobs.Load(seconds=inf if is_hard_to_factor(model) else max(1, model.degree - 5))
    parts, place = jobs.run(
        _prepare, model.degree, list(model.vector), load=load, deadline=deadline
    )
    return model.walk().apply(parts), place
