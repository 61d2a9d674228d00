"""Critical (2,2)-forms, cubes and hypercubes: Remark 5.6 of Fisher and Radicevic's paper.

Each function goes on from an integral model to a critical one, if a move that is invertible mod pi
can. A critical cube has critical cubics, and a critical form, like each form of a critical
hypercube, is x2^2 y2^2 mod pi.
"""

from __future__ import annotations

from itertools import product

from ..core.algebra.arrays import Array
from ..core.groups.walk import Walk
from ..core.minimisation.critical import Chain, adapted, fitting, graded, zeros_of_power
from ..core.places import Place
from ..genus_one.cubic.critical import point_and_line
from .formulas import associated_form
from .steps import associated_cubic

#: Of a form, only the corners have exact valuations.
_FORM = [((5 - i - j) // 2, i != 1 != j) for i, j in product(range(3), repeat=2)]
_CUBE = graded((4 - sum(index) for index in product(range(3), repeat=3)), 3)
_HYPERCUBE = graded((3 - sum(index) for index in product(range(2), repeat=4)), 2)


def _double_roots(form: Array, place: Place) -> list[Chain]:
    """Return a point of each line: the roots of a (2,2)-form that is g(x)^2 h(y)^2 mod pi."""
    square = place.reduce(form).reshape(3, 3)
    quadratics = (next((row for row in rows if any(row)), rows[0]) for rows in (square.T, square))
    return [[zeros_of_power(quadratic, 2, 2, place)] for quadratic in quadratics]


def of_form(walk: Walk, place: Place) -> Walk | None:
    """The case of a (2,2)-form."""
    chains = dict(enumerate(_double_roots(walk.coefficients, place), start=1))
    return fitting(adapted(walk, place, chains), place, _FORM)


def of_cube(walk: Walk, place: Place) -> Walk | None:
    """The case of a cube."""
    chains = {i: point_and_line(associated_cubic(walk.coefficients, i), place) for i in range(3)}
    return fitting(adapted(walk, place, chains), place, _CUBE)


def of_hypercube(walk: Walk, place: Place) -> Walk | None:
    """The case of a hypercube."""
    forms = (associated_form(walk.coefficients, *pair) for pair in [(0, 1), (2, 3)])
    chains = dict(enumerate(chain for form in forms for chain in _double_roots(form, place)))
    return fitting(adapted(walk, place, chains), place, _HYPERCUBE)
