"""What (2,2)-forms, cubes and hypercubes share."""

from __future__ import annotations

from typing import Any, Iterator, cast

from sage.all import ZZ, Integer
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ..core.algebra.arrays import Element
from ..core.algebra.fields import polynomial_ring
from ..core.groups.walk import Walk
from ..core.models.saturable import SaturableModel
from ..core.reading import polynomials
from ..core.running import advice
from ..curves.curve_model import CurveModel
from . import equivalence
from .raw import RawMarked


class MarkedModel(CurveModel):
    r"""
    The base class of the models whose Jacobian comes with marked points.

    EXAMPLES::

        sage: from sage_arith_min import TwoTwoForm
        sage: TwoTwoForm([[1, 0, 2], [0, 1, 0], [3, 1, 1]]).marked_points()
        [(7 : 1 : 1)]
    """

    _raw: RawMarked

    def _equivalences(self, other: MarkedModel) -> Iterator[Walk]:
        return equivalence.equivalences(self._raw, other._raw)

    def equations(self) -> list[Element]:
        r"""
        Return the list of the one form that has this model's coefficients.

        The sets of variables are called `x`, `y`, `z` and `t`.

        EXAMPLES::

            sage: from sage_arith_min import Hypercube
            sage: Hypercube([1, 2] + [0] * 13 + [3]).equations()
            [x1*y1*z1*t1 + 2*x1*y1*z1*t2 + 3*x2*y2*z2*t2]
        """
        names, indices = self._raw.variables()
        return [polynomials.write_form(polynomial_ring(self._field, names), indices, self._vector)]

    def marked_points(self) -> list[EllipticCurvePoint_field]:
        r"""
        Return the marked points, on :meth:`jacobian`: one, or for a hypercube three with sum zero.

        They are integral if the model is.

        EXAMPLES::

            sage: from sage_arith_min import Hypercube
            sage: points = Hypercube([n^2 % 11 for n in range(16)]).marked_points()
            sage: len(points), sum(points)
            (3, (0 : 1 : 0))
        """
        curve = self.jacobian()
        return [curve(x, y) for x, y in self._raw.marked.points]

    def _each(self, position: int) -> Any:
        values = tuple(pair[position] for pair in self._raw.uv())
        return values[0] if len(values) == 1 else values

    def u(self) -> Element | tuple[Element, ...]:
        r"""
        Return the invariant `12x + b_2` of weight 2, where `(x, y)` is the marked point.

        For a hypercube, return a tuple with one value for each point.

        EXAMPLES::

            sage: from sage_arith_min import TwoTwoForm
            sage: m = TwoTwoForm([[1, 0, 2], [0, 1, 0], [3, 1, 1]])
            sage: u, v = m.u(), m.v()
            sage: (108*v)^2 == (3*u)^3 - 27*m.c4()*(3*u) - 54*m.c6()
            True
        """
        return self._each(0)

    def v(self) -> Element | tuple[Element, ...]:
        r"""
        Return the invariant `2y + a_1 x + a_3` of weight 3, where `(x, y)` is the marked point.

        For a hypercube, return a tuple with one value for each point.

        EXAMPLES::

            sage: from sage_arith_min import TwoTwoForm
            sage: TwoTwoForm([[1, 0, 2], [0, 1, 0], [3, 1, 1]]).v()
            -5
        """
        return self._each(1)

    @advice.offering(advice.ONE_PRIME)
    def kappa(self, p: Any = None) -> Integer:
        r"""
        Return `\kappa` at the place ``p``: half the order of the pole of the marked point's
        `x`-coordinate on a minimal Weierstrass equation. For a hypercube, the largest of three.

        The :meth:`level` is `(v(\Delta) - v(\Delta_E)) / 12 - \kappa`.

        EXAMPLES::

            sage: from sage_arith_min import RubiksCube
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: m = RubiksCube.from_elliptic_curve(E, E(1/4, -5/8)).simplify()
            sage: m.kappa(2), m.level(2), m.discriminant().factor()
            (1, 0, 2^12 * 37)
        """
        model, place, _ = self._for_levels(p)
        of_equation, of_model = cast(RawMarked, model).levels(place)
        return ZZ(of_equation - of_model)


class ArrayModel(MarkedModel, SaturableModel):
    r"""
    The base class of cubes and hypercubes, whose curve is that of an associated model.

    EXAMPLES::

        sage: from sage_arith_min import RubiksCube
        sage: m = RubiksCube([n^2 % 11 for n in range(27)])
        sage: m.curve() == m.cubics()[0].curve()
        True
    """

    def _carrier(self) -> Any:
        raise NotImplementedError

    def _affine_equation(self, x: Element, y: Element) -> Element:
        return self._carrier()._affine_equation(x, y)

    def _passes_through(self, coordinates: list[Element]) -> bool:
        return bool(self._carrier()._passes_through(coordinates))

    def curve(self) -> AlgebraicScheme_subscheme:
        r"""
        Return the curve of a cube's first cubic, or of a hypercube's first (2,2)-form.

        Those of the others are isomorphic to it.

        EXAMPLES::

            sage: from sage_arith_min import Hypercube
            sage: Hypercube([n^2 % 11 for n in range(16)]).curve().dimension()
            1
        """
        return self._carrier().curve()
