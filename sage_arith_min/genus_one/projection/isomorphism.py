"""Isomorphisms from a genus one model with a point to its Jacobian.

Projection from the point leads down to degree 2, and from there two functions give a
Weierstrass equation. Every change of coordinates on the way has a fixed determinant, so
the invariant differential is carried along, and the sign of the map does not jump about
with the point. Points are arrays of coordinates here.
"""

from __future__ import annotations

from typing import Any

from sage.all import EllipticCurve

from ...core.algebra import points
from ...core.algebra.arrays import Array, Element, array
from ...core.algebra.weierstrass import Weierstrass
from ..base.raw import RawGenusOne
from ..normal.osculation import Osculation
from ..normal.raw import RawNormal
from .links import Link


class _QuarticChart:
    """The isomorphism of y^2 + (k x^2 + mx + n) y = b x^3 + c x^2 + dx + e with a Weierstrass
    equation. The point at infinity with y = -k is the origin; its twin has y = 0."""

    def __init__(self, coefficients: Array) -> None:
        self.coefficients = k, m, n, _, b, c, d, e = coefficients
        self.equation = Weierstrass(
            m, c - k * n, k * d - n * b, b * d + m * n * b - k * n * c - k * k * e,
            e * (b * b + k * m * b - k * k * c),
        )  # fmt: skip
        #: The origin minus its twin, or ``None`` if they are the same point.
        self.difference = None
        if k:
            x = (b / k) * (b / k + m) - c
            self.difference = x, b * x / k

    def _twin(self) -> tuple[Element, Element] | None:
        a1, _, a3, _, _ = self.equation
        return self.difference and (
            self.difference[0],
            -self.difference[1] - a1 * self.difference[0] - a3,
        )

    def forward(self, point: Array) -> tuple[Element, Element] | None:
        """Return affine coordinates on the Weierstrass equation, or ``None`` for its origin."""
        k, m, _, _, b, c, _, _ = self.coefficients
        x, z, y = point
        if not z:
            return None if y else self._twin()
        x, y = x / z, y / z**2
        u = b * x - k * y
        return u, (k * (u + c) - m * b) * x - b * y

    def generic(self, u: Element, v: Element) -> Array:
        """Return :meth:`backward` as polynomials, which all vanish at a few points."""
        k, m, _, _, b, c, _, _ = self.coefficients
        slope = k * (u + c) - m * b
        determinant = k * slope - b * b
        return array([k * v - b * u, determinant, determinant * (b * v - slope * u)])

    def backward(self, point: tuple[Element, Element] | None) -> Array:
        """Undo :meth:`forward`. Both coordinates are linear in x and y, once the first is known."""
        k, m, n, zero, b, c, d, e = self.coefficients
        one = zero + 1
        if point is None or point == self._twin():
            return array([one, zero, zero if point else -k])
        u, v = point
        slope = k * (u + c) - m * b
        if determinant := k * slope - b * b:
            return array([(k * v - b * u) / determinant, one, (b * v - slope * u) / determinant])
        # This is the other point with the twin's u. On its line the equation is linear in x.
        p, q = b / k, -u / k
        x = (e - q * (q + n)) / (2 * p * q + m * q + n * p - d)
        return array([x, one, p * x + q])


class Chart:
    """An isomorphism from a model to an elliptic curve whose invariants are the model's, divided
    by the powers of ``scale``."""

    def __init__(self, model: RawGenusOne, point: Array, target: Any, scale: Element = 1) -> None:
        self.links: list[Link | Osculation] = []
        while model.degree > 2:
            self.links.append(
                model.osculation(point) if isinstance(model, RawNormal) else Link(model, point)
            )
            model, point = self.links[-1].lower, self.links[-1].down(point)
        field = model.field
        walk = model.walk().move(M=points.basis_ending_in(point[:2])[::-1])
        y = point[2] * points.normaliser(point[:2]) ** 2
        walk = walk.move(r=array([-y - walk.coefficients[0], field.zero(), field.zero()]))
        self.action, self.parts = walk.action, walk.action.complete(walk.parts, field)
        self.quartic, self.target = _QuarticChart(walk.coefficients), target
        self.u, self.r, self.s, self.t = _change(self.quartic.equation, target, field(scale))

    def _on_target(self, point: tuple[Element, Element] | None) -> Any:
        if point is None:
            return self.target(0)
        x = point[0] - self.r
        return self.target(x / self.u**2, (point[1] - self.s * x - self.t) / self.u**3)

    def forward(self, point: Array) -> Any:
        """Return the image of a point of the model."""
        for link in self.links:
            point = link.down(point)
        return self._on_target(self.quartic.forward(self.action.carry(self.parts, [point])[0]))

    def backward(self, image: Any) -> Array:
        """Return the point of the model with this image."""
        x, y = image[0] * self.u**2, image[1] * self.u**3
        point = self.quartic.backward(
            None if image.is_zero() else (x + self.r, y + self.s * x + self.t)
        )
        (point,) = self.action.carry(self.action.invert(self.parts), [point])
        for link in reversed(self.links):
            point = link.up(point)
        return point

    def generic_on_quartic(self, X: Element, Y: Element) -> Array:
        """Return the point of the last quartic as polynomials in the target's coordinates."""
        x, y = X * self.u**2, Y * self.u**3
        point = self.quartic.generic(x + self.r, y + self.s * x + self.t)
        return self.action.carry(self.action.invert(self.parts), [point])[0]

    def covering_image(self) -> Any:
        """Return nP - H, for the point P that goes to the origin. Projection keeps that class."""
        return self._on_target(self.quartic.difference)


def _change(source: Weierstrass, target: Any, u: Element) -> tuple[Element, ...]:
    """Return the (u, r, s, t) of an isomorphism. It has the given u, and is unique in
    that, unless the characteristic is 2 or 3."""
    field = target.base_ring()
    if field.characteristic() in (2, 3):
        if not field.is_exact():
            raise NotImplementedError(
                f"in characteristic 2 and 3 the isomorphism is implemented over exact fields, "
                f"not over {field}"
            )
        return tuple(EllipticCurve(field, list(source)).isomorphism_to(target).tuple())
    scaled = Weierstrass(*target.a_invariants()).scale(u)
    r = (scaled.b_invariants()[0] - source.b_invariants()[0]) / 12
    return u, r, (scaled.a1 - source.a1) / 2, (scaled.a3 - source.a3 - r * source.a1) / 2
