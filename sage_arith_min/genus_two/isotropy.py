"""Kernels and isotropic subspaces of quadratic forms over a residue field.

A form is a square array Q that stands for x Q x^T, and a subspace is an array of rows.
"""

from __future__ import annotations

from random import Random

import numpy as np

from ..core.algebra import fields, linear
from ..core.algebra.arrays import Array, array, is_zero, mapped
from ..core.algebra.representation import forms
from ..core.places import Place


def restricted(form: Array, basis: Array) -> Array:
    """Return a form in the coordinates of a basis of a subspace."""
    return basis.dot(form).dot(basis.T)


def is_isotropic(form: Array, basis: Array) -> bool:
    """Return whether a form vanishes on a subspace."""
    return is_zero(forms(len(basis), 2).collect(restricted(form, basis)))


def kernel(form: Array, place: Place) -> Array:
    """Return the subspace where a form vanishes with all its derivatives."""
    radical = linear.annihilator(form + form.T, place.residue_field)
    if place.characteristic != 2 or not len(radical):
        return radical
    # On the radical the form is the square of a linear one, as the field is perfect.
    root = mapped(place.frobenius_root, restricted(form, radical).diagonal())
    return linear.annihilator(root[None], place.residue_field).dot(radical)


def isotropic_hyperplanes(form: Array, place: Place) -> list[Array]:
    """Return the zero sets of the linear factors of a non-zero form: two at most."""
    vertex, pivots = linear.echelon(kernel(form, place))
    free = [j for j in range(len(form)) if j not in pivots]
    if len(free) != 2:
        return [vertex] if len(free) == 1 else []
    hyperplanes = []
    for root in place.roots(forms(2, 2).collect(form[np.ix_(free, free)])):
        vector = array([place.residue_field.zero()] * len(form))
        vector[free] = root
        hyperplanes.append(np.vstack([vertex, vector]))
    return hyperplanes


def isotropic_vector(form: Array, place: Place, random: Random) -> Array:
    """Return a zero of a form over a finite field that is known to have one."""
    field, n = place.residue_field, len(form)
    while n > 1:
        line = array((fields.random_element(field, random) for _ in range(2 * n)), 2, n)
        if linear.rank(line) == 2:
            quadratic = forms(2, 2).collect(restricted(form, line))
            if is_zero(quadratic):
                return line[0]
            for root in place.roots(quadratic):
                return root.dot(line)
    return array([field.one()])


def common_roots(quadratics: Array, place: Place) -> list[Array]:
    """Return points of P^1 among which is a common root of some binary quadratic forms,
    if they have one."""
    basis = linear.echelon(quadratics)[0]
    if len(basis) == 1:
        return place.roots(basis[0])
    # With no condition any point will do. With two, (s^2, st, t^2) is determined.
    solutions = linear.annihilator(basis, place.residue_field)[:1]
    return [powers[:2] if powers[0] else powers[1:] for powers in solutions]
