"""The minimisation step in degree 2.

It is the classical one, recalled in the introduction of Fisher and Radicevic's paper:
divide by pi^2 if possible, and otherwise move the multiple root. Substitutions for y are
made first, which matters in residue characteristic 2.
"""

from __future__ import annotations

from typing import Iterator

from ...core.algebra.arrays import Array, Element, array, is_zero, mapped, scaled
from ...core.algebra.zeros import binary_roots, projective_space
from ...core.groups.walk import Walk
from ...core.places import Place
from .algebra import quartic_hessian

#: The slope is at most 2, and each move lowers it.
STEP_BOUND = 2


def _substitute_y(walk: Walk, place: Place) -> Walk:
    """Make P and Q vanish mod pi, if a substitution for y can. In odd characteristic P does."""
    residues = place.reduce(walk.coefficients)
    if place.characteristic == 2:
        r = mapped(place.frobenius_root, residues[3::2])
    else:
        r = scaled(residues[:3], ~place.residue_field(-2))
    return walk if is_zero(r) else walk.move(r=place.lift(r))


def divide(walk: Walk, place: Place, cross_terms: bool = True) -> Walk:
    """Divide P by pi and Q by pi^2 for as long as they stay integral."""
    while True:
        if cross_terms:
            walk = _substitute_y(walk, place)
        if not (
            place.divides(1, walk.coefficients[:3]) and place.divides(2, walk.coefficients[3:])
        ):
            return walk
        walk = walk.move(mu=~place.uniformiser)


def _inseparable_root(u: Element, v: Element, exponent: int, place: Place) -> list[Element]:
    """Return the root (x : z) of u x^q + v z^q, where q is p to this exponent."""
    root = [-v, u]
    for _ in range(exponent):
        root = [place.frobenius_root(c) for c in root]
    return root


def triple_root(quartic: Array, place: Place) -> list[Element]:
    """Return the root of multiplicity 3 or 4 of a non-zero quartic over the residue field."""
    a, b, _, d, e = quartic
    if place.characteristic == 2:
        return _inseparable_root(b, d, 1, place) if b or d else _inseparable_root(a, e, 2, place)
    if place.characteristic == 3:
        return _inseparable_root(a, d, 1, place) if a or d else _inseparable_root(b, e, 1, place)
    power = quartic_hessian(quartic)  # a fourth power with that root, or else zero
    a, b = quartic[:2] if is_zero(power) else power[:2]
    return [-b, 4 * a] if a else [1, 0]


def step(walk: Walk, place: Place, cross_terms: bool = True) -> Walk:
    """Divide a model if possible; otherwise move its multiple root, and divide."""
    divided = divide(walk, place, cross_terms)
    if divided.rise(place) < walk.rise(place):
        return divided.noting("after a substitution for y, P vanishes and Q does so twice")
    p, q = place.reduce(divided.coefficients[:3]), divided.coefficients[3:]
    if is_zero(p):
        root = triple_root(place.reduce(q, 1 if place.divides(1, q) else 0), place)
    else:  # in characteristic 2, where P is a square because the level is positive
        root = _inseparable_root(p[0], p[2], 1, place)
    point = array(map(place.residue_field, root), 1, 2)
    moved = divided.noting("the multiple root is", point).move(M=place.lattice(point))
    return divide(moved, place, cross_terms)


def directions(walk: Walk, place: Place, cross_terms: bool = True) -> Iterator[Array]:
    """Yield points of the line mod pi, among them all whose lattice has an integral model of the
    same level. Those lie under the points of the curve at which the surface is not regular."""
    field = place.residue_field
    coefficients = (_substitute_y(walk, place) if cross_terms else walk).coefficients
    p, q = place.reduce(coefficients[:3]), coefficients[3:]
    if not is_zero(p):  # in characteristic 2
        return iter(binary_roots(p, field))
    if not place.divides(1, q):
        return iter(binary_roots(place.reduce(q), field, multiplicity=2))
    if not place.divides(2, q):
        return iter(binary_roots(place.reduce(q, 1), field))
    return projective_space(2, field)
