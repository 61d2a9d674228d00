"""Models that print, and speak of points, in the names that the user gave the coordinates.

The names are those that the maps use. They are only shown: the coefficients, the order of a point's
coordinates and the ring of ``equations()`` do not depend on them.
"""

from __future__ import annotations

from typing import Sequence

from ..core.algebra.arrays import Element
from ..core.algebra.fields import polynomial_ring
from ..core.reading.polynomials import terms_of
from ..genus_one.morphisms.coordinates import may_have_names
from .curve_model import CurveModel


class NamedModel(CurveModel):
    r"""
    The base class of the models that are printed as polynomials in the coordinates of a point.

    EXAMPLES::

        sage: from sage_arith_min import GenusOneModel
        sage: GenusOneModel("x^2 - 2y^2 = 1, y^2 - 3z^2 = 1")
        Genus one model of degree 4 over Rational Field, with coordinates (x, y, z, w)
        x^2 - 2*y^2 - w^2
        y^2 - 3*z^2 - w^2
    """

    #: The names in which it is printed, if they are not those of ``equations()``.
    _printed_names: tuple[str, ...] = ()

    def _take_names(self, data: object) -> None:
        super()._take_names(data)
        if not may_have_names(self._data):
            return
        end = self._end()
        printed = end.coordinates.homogeneous_names(end.names)
        if printed != end.coordinates.ring.variable_names():
            self._printed_names = printed
            self._set_coordinate_order(end.coordinates.order(end.names))

    def _set_coordinate_order(self, order: str) -> None:
        """Have the error for a point off the curve give this order."""
        raise NotImplementedError

    def _heading(self) -> str:
        if not self._printed_names:
            return super()._heading()
        point = self._end().coordinates.as_point(self._printed_names)
        return f"{super()._heading()}, with coordinates {point}"

    def _names_to_typeset(self) -> tuple[str, ...]:
        """LaTeX has no heading to give the order. So that it too is read back as an equal model, it
        has the user's names only if they need none."""
        return self._printed_names if self._layout().keeps(self._printed_names) else ()

    def _renamed(self, f: Element, names: Sequence[str]) -> Element:
        """Return a polynomial in the first few coordinates with these names, if there are any."""
        if not names:
            return f
        return polynomial_ring(self._field, names[: f.parent().ngens()])(terms_of(f))

    def variable_names(self) -> tuple[str, ...]:
        r"""
        Return the names in which this model prints, in the order of a point's coordinates.

        They are those of the equations that it was made from. An affine equation gains a name for
        the coordinate that it sets to 1. The variables of :meth:`equations` have the same order,
        but always the standard names.

        EXAMPLES::

            sage: from sage_arith_min import GenusOneModel
            sage: m = GenusOneModel("x(x-1)/2 = y(y-1)(y-2)(y-3)/24"); m
            Genus one model of degree 2 over Rational Field, with coordinates (y, z, x)
            x^2 + (-z^2)*x = 1/12*y^4 - 1/2*y^3*z + 11/12*y^2*z^2 - 1/2*y*z^3
            sage: dict(zip(m.variable_names(), m.rational_points(10)[-1]))
            {'x': 21, 'y': 10, 'z': 1}
        """
        return self._printed_names or self._end().coordinates.ring.variable_names()
