"""The curves and points from which marked models are built: Theorem 5.3 of Fisher and Radicevic.

A soluble model of degree n is its Jacobian, embedded by a divisor D ~ (n - 1)O + R. The model for
D and D + P - O is found from that for nO and (n - 1)O + P in the other degree, by projection.
"""

from __future__ import annotations

from itertools import permutations
from typing import Sequence

import numpy as np
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field

from ..core.algebra import linear
from ..core.algebra.arrays import Array, Element, Field, array, is_zero
from ..core.algebra.points import basis_ending_in
from ..core.algebra.weierstrass import Weierstrass
from ..core.reading.coordinates import read_curve, read_pair
from ..core.reading.scalars import brief
from ..curves.model import GenusOneModel
from . import formulas
from .raw import RawCube


def curve_with_points(
    curve: object, points: Sequence[object]
) -> tuple[Field, Weierstrass, list[EllipticCurvePoint_field]]:
    """Read a user's elliptic curve and non-zero points on it."""
    field, equation, points = read_curve(curve, points)
    if any(point.is_zero() for point in points):
        raise ValueError("a marked point must not be the origin, got (0 : 1 : 0)")
    return field, equation, points


def on_jacobian(
    model: object, kind: type[GenusOneModel], P: object, point: object
) -> tuple[EllipticCurvePoint_field, EllipticCurvePoint_field]:
    """Read a user's model and points. Return P and R, on the same equation for the Jacobian."""
    if not isinstance(model, kind):
        raise TypeError(f"expected a {kind.__name__}, got {brief(model)}")
    covering = model.covering_map(P.curve() if isinstance(P, EllipticCurvePoint_field) else None)
    (marked,) = curve_with_points(covering.codomain(), [P])[2]
    point = model._some_point() if point is None else point
    model._raw.to_associated(point)  # the map would also take a point over an extension
    return marked, -marked.curve()(list(covering(point)))


def _translated(
    P: EllipticCurvePoint_field, Q: EllipticCurvePoint_field
) -> tuple[Element, Element, Element]:
    """Return the projective coordinates of Q once P has been moved to (0, 0)."""
    return Q[0] - P[0] * Q[2], Q[1] - P[1] * Q[2], Q[2]


def on_form(
    P: EllipticCurvePoint_field, Q: EllipticCurvePoint_field
) -> tuple[tuple[Element, ...], ...]:
    """Return ((1 : x), (1 : f)), the image of Q on the (2,2)-form for 2O and O + P."""
    x, y, z = _translated(P, Q)
    if not z:
        return (z, y), (z, y)
    a1, a2, a3, a4, _ = Weierstrass(*P.curve().a_invariants()).translate(r=P[0], t=P[1])
    return (z, x), next(filter(any, [(x, y + a1 * x + a3), (y, x * x + a2 * x + a4)]))


def on_cube(
    cube: Array, P: EllipticCurvePoint_field, Q: EllipticCurvePoint_field
) -> tuple[tuple[Element, ...], ...]:
    """Return ((1 : x : y), (1 : x : f)), the image of Q on the cube for 3O and 2O + P."""
    x, y, z = _translated(P, Q)
    (second,) = linear.annihilator(array([z, x, y]).dot(cube.reshape(3, 3, 3)), x.parent())
    return (z, x, y), tuple(second)


def cube_of(field: Field, equation: Weierstrass, x: Element, y: Element) -> RawCube:
    """Return the cube of an elliptic curve embedded by 3O and 2O + (x, y)."""
    a1, a2, a3, a4, _ = equation.translate(r=x, t=y)
    slices = [
        [[0, 1, 0], [-1, 0, 0], [0, 0, 0]],
        [[a3, 0, 0], [a1, 0, -1], [1, 0, 0]],
        [[a4, 0, 0], [a2, 1, 0], [0, 0, -1]],
    ]
    return RawCube(field, (field(c) for rows in slices for row in rows for c in row))


def projected(model: RawCube, point: object) -> Array:
    """Return the (2,2)-form that results from taking a user's point from both divisors of a cube
    (Lemma 5.4)."""
    model.require_smooth()
    y, z = map(basis_ending_in, read_pair(point, model.field, 3))
    moved = model.walk().move(A2=y, A3=z)
    cube = moved.scale(moved.determinant).coefficients.reshape(3, 3, 3)
    if not is_zero(cube[:, 2, 2]):
        raise ValueError(f"the point must lie on the curve, got {brief(point)}")
    left, middle, right = cube[:, 2, :2], cube[:, :2, 2], cube[:, :2, :2]
    determinant: Array = sum(
        np.multiply.outer(np.outer(left[i], middle[j]), right[k]) * (-1 if j == (i + 1) % 3 else 1)
        for i, j, k in permutations(range(3))
    )
    return formulas.TWO_TWO.collect(determinant.transpose(1, 2, 0, 3))
