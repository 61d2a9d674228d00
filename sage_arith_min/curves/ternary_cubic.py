"""Genus one models of degree 3."""

from __future__ import annotations

from typing import Sequence, cast

from ..core.algebra.arrays import Element
from ..core.reading import printed
from ..genus_one.cubic.raw import RawCubic
from .binary_quartic import BinaryQuartic
from .model import GenusOneModel
from .recognition import HoldsModel


class TernaryCubic(GenusOneModel):
    r"""
    A genus one model of degree 3: a cubic form `F(x, y, z)`.

    A transformation has the parts `(\mu, M)`, sends `F` to `\mu F((x, y, z) M)`, and has
    determinant `\mu \det M`.

    INPUT:

    - ``data`` -- a cubic form in three variables, a cubic in two, or a plane curve; or the
      coefficients of `x^3, y^3, z^3, x^2y, x^2z, xy^2, y^2z, xz^2, yz^2, xyz`; or a
      :class:`KleinMatrix` of degree 3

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

    _raw_class = RawCubic
    _raw: RawCubic
    _title = "Genus one model of degree 3"

    @classmethod
    def _layout(cls) -> printed.Layout:
        return printed.Layout(cls._title, "xyz")

    @classmethod
    def _read(cls, data: object) -> Sequence[Element]:
        if isinstance(data, HoldsModel):
            return data._model_coefficients(3)
        return super()._read(data)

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
        return self._raw.equations()

    def project(self, point: object, *, cross_terms: bool = True) -> BinaryQuartic:
        r"""
        Return the quartic that is the projection from a point.

        It has the same invariants, and over `\QQ` it is integral if this model is.

        INPUT:

        - ``point`` -- a point of the curve, as a Sage point or as coordinates

        - ``cross_terms`` -- if ``False``, complete the square, as for
          :meth:`BinaryQuartic.from_elliptic_curve`

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic("x^3 + y^3 = 9")
            sage: m.project((1, 2)).c_invariants() == m.c_invariants()
            True
            sage: m.project((1, 2), cross_terms=False).polynomials()[0]
            0
        """
        return cast(BinaryQuartic, super().project(point))._as_asked(cross_terms)

    def hessian(self) -> TernaryCubic:
        r"""
        Return the Hessian: `-1/2` times the determinant of the second derivatives.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic([1, 1, 1, 0, 0, 0, 0, 0, 0, 0]).hessian().equations()
            [-108*x*y*z]
        """
        return self._new(self._field, self._raw.hessian())
