"""The minimisation step in genus 2: Algorithms 2.3 and 2.4 of Fisher and Liu's paper.

The paper changes coordinates and then applies one of three diagonal operations. Together
these pass to the lattice over a subspace of k^4: a 3-space for Operation 1, a plane for
Operation 2 and a line for Operation 3 (Lemmas 3.1 and 5.1).
"""

from __future__ import annotations

from typing import Iterable, Iterator

import numpy as np

from ..core.algebra import linear
from ..core.algebra.arrays import Array, identity, is_zero
from ..core.algebra.representation import forms
from ..core.groups.walk import Walk
from ..core.places import Place
from .algebra import QUADRICS, alternating, pfaffian_form, star, wedge
from .isotropy import common_roots, is_isotropic, isotropic_hyperplanes, kernel, restricted

#: Algorithm 2.4 returns to its first step four times at most.
STEP_BOUND = 4


def _suggestions(walk: Walk, place: Place, spaces: Iterable[Array]) -> list[Walk]:
    """Algorithm 2.3, on each of some subspaces W. Only integral results are returned.

    If W is isotropic for G, its elements are planes in k^4. The suggestions are the lattices
    over their sum and over their intersection, where those are proper subspaces.
    """
    field, results = place.residue_field, []
    for space in spaces:
        if not len(space) or not is_isotropic(QUADRICS.embed(pfaffian_form(field)), space):
            continue
        subspaces = [linear.echelon(np.vstack([alternating(w) for w in space]))[0]]
        if len(space) > 1:
            subspaces.append(linear.annihilator(np.vstack([*map(alternating, star(space))]), field))
        results += [
            walk.noting("an isotropic subspace suggests", v).move(P=place.lattice(v).T)
            for v in subspaces
            if 0 < len(v) < 4
        ]
    return [result for result in results if place.divides(0, result.coefficients)]


def _common_isotropic_spaces(walk: Walk, place: Place, vertex: Array) -> Iterator[Array]:
    """Remark 3.3: yield the candidates for W in Step 2, given the kernel of H mod pi.

    That is the orthogonal complement of some w = e1 ^ e2. The isotropic 3-spaces in it are
    spanned by w with v ^ e3 and v ^ e4 for some v = s e1 + t e2, or with e1 ^ v and e2 ^ v
    for some v = s e3 + t e4.
    """
    field = place.residue_field
    plane, pivots = linear.echelon(alternating(linear.annihilator(star(vertex), field)[0]))
    if len(plane) != 2:
        return
    others = identity(field, 4)[[j for j in range(4) if j not in pivots]]
    basis = np.array([wedge(*plane), *(wedge(u, v) for u in plane for v in others)])
    values = forms(5, 2).collect(restricted(QUADRICS.embed(walk.coefficients), place.lift(basis)))
    h1 = forms(5, 2).embed(place.reduce(values, 1))
    polar = h1 + h1.T
    for first, second in [([1, 3], [2, 4]), ([1, 2], [3, 4])]:  # where s and t stand in the basis
        blocks = [
            h1[np.ix_(first, first)],
            h1[np.ix_(second, second)],
            polar[np.ix_(first, second)],
        ]
        blocks += [
            np.outer(polar[0, side], e) for side in (first, second) for e in identity(field, 2)
        ]
        for root in common_roots(forms(2, 2).collect(np.array(blocks)), place):
            yield np.array([basis[0], root.dot(basis[first]), root.dot(basis[second])])


def _rank(walk: Walk, place: Place) -> int:
    return 6 - len(kernel(QUADRICS.embed(place.reduce(walk.coefficients)), place))


def step(walk: Walk, place: Place) -> Walk | None:
    """Make one pass through Algorithm 2.4, and divide by pi if that has become possible."""
    field = place.residue_field
    h, g = QUADRICS.embed(place.reduce(walk.coefficients)), QUADRICS.embed(pfaffian_form(field))
    if is_zero(h):  # Step 1
        return walk.noting("H vanishes").primitive(place)
    vertex = kernel(h, place)
    rank = 6 - len(vertex)
    if rank == 6:
        return None
    walk = walk.noting(f"H has rank {rank}")

    if rank == 1:
        trials = _suggestions(walk, place, _common_isotropic_spaces(walk, place, vertex))
    elif is_isotropic(g, vertex):
        trials = _suggestions(walk, place, [vertex])
    else:
        hyperplanes = isotropic_hyperplanes(restricted(g, vertex), place)
        trials = _suggestions(walk, place, (space.dot(vertex) for space in hyperplanes))
    for trial in trials:  # Steps 2 and 3, and Step 5 if it succeeds at once
        if place.divides(1, trial.coefficients):
            return trial.primitive(place)

    factors = isotropic_hyperplanes(h, place) if rank <= 2 else []  # Step 4
    choices = _suggestions(
        walk, place, (linear.annihilator(star(zeros), field) for zeros in factors)
    )
    if not choices and rank > 1:  # Step 5
        choices = trials
    return min(choices, key=lambda c: _rank(c, place)).primitive(place) if choices else None
