"""Points on models: local solubility, and the maps to the Jacobian."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage.all import QQ, Integer
from sage.structure.element import InfinityElement

from ..core.algebra.arrays import Element
from ..core.algebra.points import Point
from ..core.models.elliptic import EllipticModel
from ..core.reduction.covariant import checked_precision
from . import plotting
from .base.raw import RawCurve, RawGenusOne
from .local import solubility
from .maps.isomorphism import Chart
from .maps.morphisms import CoveringMap, Isomorphism

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


class CurveModel(EllipticModel):
    r"""
    The base class of the models whose curve is that of an associated genus one model.

    A point is a Sage point or a tuple of coordinates: `(x, z, y)` in degree 2; a pair of points
    of `\mathbf{P}^1` for a (2,2)-form or a hypercube; a point of the first cubic for a cube.

    EXAMPLES::

        sage: from sage_arith_min import TwoTwoForm
        sage: TwoTwoForm([[1, 0, 1], [0, 0, 0], [1, 0, 3]]).insoluble_places()
        [2, +Infinity]
    """

    _raw: RawCurve

    def _affine_equation(self, x: Element, y: Element) -> Element:
        raise NotImplementedError(
            f"only a plane curve can be drawn, not a {self._action.kind}: project it from a point"
        )

    def plot(self, xrange: Any = None, yrange: Any = None, **options: Any) -> Graphics:
        r"""
        Draw the real points of an affine part of a plane curve.

        The coordinates are `(x, y)` with `z = 1` for a quartic or a cubic, and `(x_1, y_1)` with
        `x_2 = y_2 = 1` for a (2,2)-form. Cubes and hypercubes draw their :meth:`curve`.

        INPUT:

        - ``xrange``, ``yrange`` -- pairs of numbers (default: around where the curve turns)

        - ``options`` -- for Sage's ``implicit_plot``

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic("y^2 = -x^4 + 5x^2 - 4").plot()
            Graphics object consisting of 1 graphics primitive
        """
        self._require_rational("drawing")
        plane = QQ["x,y"]
        return plotting.plot(plane(self._affine_equation(*plane.gens())), xrange, yrange, **options)

    def _for_solubility(self) -> RawGenusOne:
        self._require_rational("local solubility")
        self._require_smooth()
        return self._raw.associated()

    def is_locally_soluble(self, p: Any = None) -> bool:
        r"""
        Return whether the curve has a point over `\QQ_p`.

        INPUT:

        - ``p`` -- a prime, or ``Infinity`` for the reals (default: all of these)

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic([3, 4, 5] + [0] * 7).is_locally_soluble()
            True
            sage: TernaryCubic([1, 7, 49] + [0] * 7).is_locally_soluble(7)
            False
        """
        if p is None:
            return next(solubility.insoluble_places(self._for_solubility()), None) is None
        return solubility.is_soluble(self._for_solubility(), p)

    def insoluble_places(self) -> list[Integer | InfinityElement]:
        r"""
        Return the primes at which the curve has no point, in order, and then ``Infinity`` if it
        has no real point.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic([-1, 0, 0, 0, -1]).insoluble_places()
            [2, +Infinity]
        """
        return sorted(solubility.insoluble_places(self._for_solubility()))

    def local_point(self, p: Any, prec: Any = None) -> Point:
        r"""
        Return a point over `\QQ_p` or the reals, or raise a ``ValueError`` if there is none.

        INPUT:

        - ``p`` -- a prime, or ``Infinity``

        - ``prec`` -- the number of `p`-adic digits (default: 20), or of bits (default: 53)

        OUTPUT: the coordinates of a true point to that absolute precision, scaled so that the
        largest is 1; in degree 2, the larger of `x` and `z`. A real `y` above 1 has that
        relative precision.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: x, y, z = TernaryCubic([3, 4, 5] + [0] * 7).local_point(3)
            sage: 3*x^3 + 4*y^3 + 5*z^3
            O(3^20)
        """
        self._require_rational("local solubility")
        prec = (
            (53 if solubility.is_infinite(p) else 20) if prec is None else checked_precision(prec)
        )
        gauge = solubility.gauge(p)
        found = solubility.approximation(self._for_solubility(), p)
        if found is None:
            raise ValueError(f"the curve has no point at {p}")
        margin = solubility.digits_at_risk(self._raw, p)
        return solubility.witness(
            lambda digits: self._raw.from_associated(found(digits), gauge), p, prec, margin
        )

    def covering_map(self) -> CoveringMap:
        r"""
        Return the map `P \mapsto nP - H` from the curve to :meth:`jacobian`, as a callable.

        Here `H` is the hyperplane section and `n` its degree: 2 for a (2,2)-form or a hypercube,
        3 for a cube. The map has degree `n^2`, so it is **not an isomorphism**; for that, see
        :meth:`weierstrass_isomorphism`. Its sign is a convention.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: covering = TernaryCubic([1, 2, -3] + [0] * 7).covering_map()
            sage: covering((1, 1, 1)).order()
            +Infinity
        """
        return CoveringMap(self, self._raw)

    def weierstrass_isomorphism(self, point: Any) -> Isomorphism:
        r"""
        Return an isomorphism ``f`` from the curve to :meth:`jacobian` that sends a point to the
        origin. Both ``f`` and its inverse ``~f`` can be called on every point.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic([1, 1, 1] + [0] * 7).weierstrass_isomorphism((1, -1, 0))
            sage: f((1, -1, 0)), f((1, 0, -1)).order()
            ((0 : 1 : 0), 3)
            sage: (~f)(2 * f((1, 0, -1)))
            (0, -1, 1)
        """
        return Isomorphism(
            self,
            self._raw,
            Chart(self._raw.associated(), self._raw.to_associated(point), self.jacobian()),
        )
