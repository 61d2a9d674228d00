"""The invariants, Hessian and minimisation step of a ternary cubic."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from sage.all import ZZ, PolynomialRing, matrix, pari

from ...core.algebra.arrays import Array, filled
from ...core.algebra.representation import Representation, forms, symmetric
from ...core.groups.walk import Walk
from ...core.minimisation.singular_locus import span_of_zeros
from ...core.places import Place
from ...core.reading.polynomials import Universal, as_polynomials, write_form

_ORDER = ["xxx", "yyy", "zzz", "xxy", "xxz", "xyy", "yyz", "xzz", "yzz", "xyz"]
REPRESENTATION = Representation(
    [1] * 3, [tuple("xyz".index(v) for v in monomial) for monomial in _ORDER], symmetric(3)
)

#: Four moves were enough in every test; see ``docs/algorithms.md``.
STEP_BOUND = 5


@lru_cache(maxsize=None)
def a_invariants() -> Universal:
    """Return the a-invariants of Artin, Rodriguez-Villegas and Tate, as PARI has them."""
    ring = PolynomialRing(ZZ, 10, "c")
    # A quoted name is the variable, even if the user has given it a value.
    x, y, *coefficients = (pari(f"'{name}") for name in ("x", "y", *ring.variable_names()))
    terms = (x ** m.count("x") * y ** m.count("y") for m in _ORDER)
    generic = sum(c * term for c, term in zip(coefficients, terms))
    return Universal(map(ring, as_polynomials(pari.ellfromeqn(generic))))


@lru_cache(maxsize=None)
def hessian() -> Universal:
    """Return the coefficients of -1/2 times the determinant of the second derivatives."""
    ring = PolynomialRing(ZZ, 10, "c")
    generic = write_form(PolynomialRing(ring, "x,y,z"), REPRESENTATION.indices, ring.gens())
    determinant = matrix([f.gradient() for f in generic.gradient()]).determinant()
    return Universal(determinant[tuple(map(m.count, "xyz"))] // -2 for m in _ORDER)


def singular_forms(cubic: Array) -> tuple[Array, int]:
    """Return forms that define the singular locus, and their degree."""
    field, tensor = cubic[0].parent(), REPRESENTATION.embed(cubic)
    partials = sum(np.moveaxis(tensor, axis, 0) for axis in range(3))
    if field.characteristic() != 3:
        return forms(3, 2).collect(partials), 2
    cubics = filled(field.zero(), 10, 3, 3, 3)  # Euler's relation omits the cubic itself
    cubics[9] = tensor
    for i in range(3):
        cubics[3 * i : 3 * i + 3, i] = partials
    return forms(3, 3).collect(cubics), 3


def singular_span(cubic: Array, place: Place) -> Array:
    """Return the span of the singular locus of a non-zero cubic over the residue field."""
    return span_of_zeros(*singular_forms(cubic), 3, place)


def step(walk: Walk, place: Place) -> Walk:
    """Divide by pi if possible; otherwise first move to the lattice over the singular locus."""
    if place.divides(1, walk.coefficients):
        return walk.noting("the cubic vanishes").primitive(place)
    span = singular_span(place.reduce(walk.coefficients), place)
    return (
        walk.noting("the singular locus spans", span).move(M=place.lattice(span)).primitive(place)
    )
