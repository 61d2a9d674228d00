"""The curves and points from which marked models are built: Theorem 5.3 of Fisher and Radicevic.

A soluble model of degree n is its Jacobian, embedded by a divisor D ~ (n - 1)O + R. The model for
D and D + P - O is found from that for nO and (n - 1)O + P in the other degree, by projection.
"""

from __future__ import annotations

from typing import Any, Sequence

from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field

from ..core.algebra import linear
from ..core.algebra.arrays import Array, Element, Field, array
from ..core.algebra.weierstrass import Weierstrass
from ..core.reading.coordinates import read_curve
from ..core.reading.scalars import brief
from ..curves.model import GenusOneModel


def curve_with_points(curve: Any, points: Sequence[Any]) -> tuple[Field, Weierstrass, list[Any]]:
    """Read a user's elliptic curve and non-zero points on it."""
    field, equation, points = read_curve(curve, points)
    if any(point.is_zero() for point in points):
        raise ValueError("a marked point must not be the origin, got (0 : 1 : 0)")
    return field, equation, points


def on_jacobian(model: Any, kind: type[GenusOneModel], P: Any, point: Any) -> tuple[Any, Any]:
    """Read a user's model and points. Return P and R, on the same equation for the Jacobian."""
    if not isinstance(model, kind):
        raise TypeError(f"expected a {kind.__name__}, got {brief(model)}")
    covering = model.covering_map(P.curve() if isinstance(P, EllipticCurvePoint_field) else None)
    (marked,) = curve_with_points(covering.codomain(), [P])[2]
    point = model._some_point() if point is None else point
    model._raw.to_associated(point)  # the map would also take a point over an extension
    return marked, -marked.curve()(list(covering(point)))


def _translated(P: Any, Q: Any) -> tuple[Element, Element, Element]:
    """Return the projective coordinates of Q once P has been moved to (0, 0)."""
    return Q[0] - P[0] * Q[2], Q[1] - P[1] * Q[2], Q[2]


def on_form(P: Any, Q: Any) -> tuple[tuple[Element, ...], ...]:
    """Return ((1 : x), (1 : f)), the image of Q on the (2,2)-form for 2O and O + P."""
    x, y, z = _translated(P, Q)
    if not z:
        return (z, y), (z, y)
    a1, a2, a3, a4, _ = Weierstrass(*P.curve().a_invariants()).translate(r=P[0], t=P[1])
    return (z, x), next(filter(any, [(x, y + a1 * x + a3), (y, x * x + a2 * x + a4)]))


def on_cube(cube: Array, P: Any, Q: Any) -> tuple[tuple[Element, ...], ...]:
    """Return ((1 : x : y), (1 : x : f)), the image of Q on the cube for 3O and 2O + P."""
    x, y, z = _translated(P, Q)
    (second,) = linear.annihilator(array([z, x, y]).dot(cube.reshape(3, 3, 3)), x.parent())
    return (z, x, y), tuple(second)
