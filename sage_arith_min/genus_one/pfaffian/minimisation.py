"""The minimisation step in degree 5: Section 3 of Fisher's *5-coverings*."""

from __future__ import annotations

from ...core.algebra import linear
from ...core.algebra.arrays import Array, numerators, scaled
from ...core.groups.walk import Walk
from ...core.minimisation.singular_locus import span_of_zeros
from ...core.places import Place
from .algebra import entries, pfaffians, singular_forms

#: Five moves (Section 6), and one more if they end at a model that is not saturated.
STEP_BOUND = 6


def is_saturated(coefficients: Array, place: Place) -> bool:
    """Return whether the Pfaffians of an integral model are independent mod pi."""
    return linear.rank(pfaffians(place.reduce(coefficients))) == 5


def saturate(walk: Walk, place: Place) -> Walk:
    """Return an integral model of least level in the same coordinates (Theorem 3.2).

    If there is no saturated one, return a model of still smaller level.
    """
    # Step 1: make the Pfaffians a scalar times five quadrics that are independent mod pi.
    quadrics = scaled(pfaffians(numerators(walk.coefficients)[0]), walk.field.one())
    change = place.saturate(place.primitive(quadrics))
    walk = walk.move(A=None if change is None else linear.inverse(change).T).primitive(place)
    if is_saturated(walk.coefficients, place):
        return walk
    # Step 2, in the form of part (ii): if the scalar is not a unit, divide two rows and
    # columns by it, and restore integrality by a change of coordinates.
    walk = walk.move(A=place.saturate(entries(walk.coefficients).reshape(5, 25)))
    return walk.move(B=place.saturate(walk.coefficients.reshape(10, 5).T))


def singular_span(coefficients: Array, place: Place) -> Array:
    """Return the span of the singular locus mod pi of a saturated model of positive level."""
    return span_of_zeros(*singular_forms(place.reduce(coefficients)), 5, place)


def step(walk: Walk, place: Place) -> Walk:
    """Saturate a model, or if it is saturated, make the move of Theorem 3.1(ii)."""
    if not is_saturated(walk.coefficients, place):
        return saturate(walk.noting("the Pfaffians are dependent"), place)
    span = singular_span(walk.coefficients, place)
    return saturate(
        walk.noting("the singular locus spans", span).move(B=place.lattice(span)), place
    )
