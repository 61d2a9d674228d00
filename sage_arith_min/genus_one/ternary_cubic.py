"""Genus one models of degree 3."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Sequence

from sage.all import PolynomialRing

from ..core.algebra.arrays import Element
from ..core.algebra.weierstrass import Weierstrass
from ..core.groups.action import Action, Factor
from ..core.reading import polynomials
from .cubic import algebra
from .model import GenusOneModel


class TernaryCubic(GenusOneModel):
    r"""
    A genus one model of degree 3: a cubic form `F(x, y, z)`.

    A transformation has the parts `(\mu, M)`, sends `F` to `\mu F((x, y, z) M)`, and has
    determinant `\mu \det M`.

    INPUT:

    - ``data`` -- a cubic form in three variables, a cubic in two, or a plane curve; or the
      coefficients of `x^3, y^3, z^3, x^2y, x^2z, xy^2, y^2z, xz^2, yz^2, xyz`

    - ``base_ring`` -- a field (default: the least that holds the coefficients)

    EXAMPLES::

        sage: from sage_arith_min import TernaryCubic
        sage: R.<u, v, w> = QQ[]
        sage: m = TernaryCubic(3*(2*u + 5*v)^3 + 4*(u - 9*v + w)^3 + 5*(7*w - u)^3)
        sage: small = m.simplify()
        sage: sorted(abs(c) for c in small.coefficients() if c)
        [3, 4, 5]
        sage: small.jacobian().minimal_model()
        Elliptic Curve defined by y^2 = x^3 - 24300 over Rational Field
    """

    _action = Action(
        "TernaryCubic", [Factor("mu", ()), Factor("M", (3, 3))], algebra.REPRESENTATION
    )
    _title = "Genus one model of degree 3"
    _degree = 3
    _step_bound = algebra.STEP_BOUND
    _singular_forms = staticmethod(algebra.singular_forms)
    _step = staticmethod(algebra.step)

    @staticmethod
    def _read(data: Any) -> Sequence[Any]:
        equations = polynomials.equations_of(data)
        if equations is not None and len(equations) == 1:
            return polynomials.read_forms(equations, algebra.REPRESENTATION.indices, affine=True)
        return polynomials.read_list(data, 10, "one cubic")

    @cached_property
    def _weierstrass(self) -> Weierstrass:
        return Weierstrass(*algebra.a_invariants()(self._vector))

    def _affine_equation(self, x: Element, y: Element) -> Element:
        return self.equations()[0](x, y, 1)

    def equations(self) -> list[Element]:
        r"""
        Return the list of the one cubic form, in `x, y, z`.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic([3, 4, 5, 0, 0, 0, 0, 0, 0, 1]).equations()
            [3*x^3 + 4*y^3 + x*y*z + 5*z^3]
        """
        ring = PolynomialRing(self._field, "x,y,z")
        return [polynomials.write_form(ring, algebra.REPRESENTATION.indices, self._vector)]

    def hessian(self) -> TernaryCubic:
        r"""
        Return the Hessian: `-1/2` times the determinant of the second derivatives.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic([1, 1, 1, 0, 0, 0, 0, 0, 0, 0]).hessian().equations()
            [-108*x*y*z]
        """
        return self._new(self._field, algebra.hessian()(self._vector))
