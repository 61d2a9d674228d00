"""Models whose curve has genus one, and so an elliptic curve for its Jacobian."""

from __future__ import annotations

from typing import Any, Literal, overload

from sage.all import ZZ, Integer
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic

from ..algebra.arrays import Element, Field
from ..groups.transformation import Transformation
from ..minimisation.elliptic import RawElliptic
from ..places import Place, places_of
from ..running import advice
from .comparable import ComparableModel
from .options import checked_flag


class EllipticModel(ComparableModel):
    r"""
    The base class of the models that have the invariants of an elliptic curve.

    EXAMPLES::

        sage: from sage_arith_min import PfaffianModel
        sage: m = PfaffianModel.hesse(1, 1)
        sage: m.jacobian().minimal_model().ainvs()
        (0, -1, 1, -10, -20)
    """

    _raw: RawElliptic

    @classmethod
    def _smooth_or_none(cls, field: Field, coefficients: list[Element]) -> Any:
        model = cls._new(field, coefficients)
        return model if model.discriminant() else None

    def _measured(self, p: Any, place: Place) -> int:
        return int(self.level(p))

    def a_invariants(self) -> tuple[Element, ...]:
        r"""
        Return `(a_1, a_2, a_3, a_4, a_6)` for the Jacobian, with this model's `c_4` and `c_6`.

        They are integral wherever the model is.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).a_invariants()
            (0, -1, 1, -10, -20)
        """
        return tuple(self._raw.weierstrass)

    def c_invariants(self) -> tuple[Element, Element]:
        r"""
        Return the invariants `(c_4, c_6)`, of weights 4 and 6.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).c_invariants()
            (496, 20008)
        """
        return self._raw.c_invariants()

    def c4(self) -> Element:
        r"""
        Return the invariant of weight 4.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).c4()
            496
        """
        return self.c_invariants()[0]

    def c6(self) -> Element:
        r"""
        Return the invariant of weight 6.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).c6()
            20008
        """
        return self.c_invariants()[1]

    def discriminant(self) -> Element:
        r"""
        Return the invariant `\Delta` of weight 12, with `c_4^3 - c_6^2 = 1728 \Delta`.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).discriminant().factor()
            -1 * 11^5
        """
        return self._raw.discriminant()

    def is_singular(self) -> bool:
        r"""
        Return whether this model fails to define a smooth curve of genus one.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).is_singular(), PfaffianModel.hesse(1, 0).is_singular()
            (False, True)
        """
        return self._raw.is_singular()

    def genus(self) -> Integer:
        r"""
        Return 1. A singular model raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).genus()
            1
        """
        self._require_smooth()
        return ZZ.one()

    def j_invariant(self) -> Element:
        r"""
        Return `c_4^3 / \Delta`, the `j`-invariant of the Jacobian. The model must be smooth.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).j_invariant().factor()
            -1 * 2^12 * 11^-5 * 31^3
        """
        self._require_smooth()
        return self.c4() ** 3 / self.discriminant()

    def jacobian(self) -> EllipticCurve_generic:
        r"""
        Return the Jacobian, as the elliptic curve with this model's :meth:`a_invariants`.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.wuthrich().jacobian().minimal_model()
            Elliptic Curve defined by y^2 + x*y + y = x^3 + x^2 - 3146*x + 39049 over Rational Field
        """
        return self._raw.jacobian()

    @advice.offering(advice.ONE_PRIME)
    def level(self, p: Any = None) -> Integer:
        r"""
        Return the level at the place ``p``.

        For a genus one model this is `(v(\Delta) - v(\Delta_E)) / 12`, where `\Delta_E` is
        the minimal discriminant of the Jacobian; a model with marked points subtracts its
        ``kappa(p)``. It is at least 0 if the model is
        integral at ``p``, and a transformation ``g`` adds the valuation of its determinant.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.wuthrich()
            sage: m.level(2), m.level(3)
            (11, 0)
        """
        model, place, rise = self._for_levels(p)
        return ZZ(model.headroom(place) - rise)

    @overload
    def is_critical(self, p: Any = ..., transformation: Literal[False] = ...) -> bool: ...
    @overload
    def is_critical(
        self, p: Any = ..., *, transformation: Literal[True]
    ) -> tuple[bool, Transformation | None]: ...
    @overload
    def is_critical(
        self, p: Any = ..., transformation: bool = ...
    ) -> bool | tuple[bool, Transformation | None]: ...

    @advice.offering(advice.ONE_PRIME)
    def is_critical(
        self, p: Any = None, transformation: bool = False
    ) -> bool | tuple[bool, Transformation | None]:
        r"""
        Return whether an integral change of coordinates, invertible at the place ``p``, makes this
        model critical.

        A critical model has prescribed valuations, listed in ``docs/algorithms.md``, that prove it
        minimal at ``p``. In degrees 2 to 5 it has no point over any unramified extension of the
        completion. In degree 5 every minimal model without such a point is critical (Theorem 7.7
        of Fisher's *5-coverings*).

        INPUT:

        - ``p`` -- a place, as for :meth:`minimise`; only a local field needs none

        - ``transformation`` -- whether to return ``(True, g)``, where ``g * self`` has those
          valuations and ``g`` has determinant `\pm 1`, or else ``(False, None)``

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic("49x^3 + (y + x)^3 + 7(z - x)^3")
            sage: m.is_critical(7), m.is_critical(5)
            (True, False)
            sage: _, g = m.is_critical(7, transformation=True)
            sage: [c.valuation(7) for c in (g * m).coefficients()[:3]]
            [0, 1, 2]
        """
        place, wants_change = places_of(self._field).place(p), checked_flag(transformation)
        is_integral = place.divides(0, self._vector)
        walk = self._raw.critical_form(self._walk(), place) if is_integral else None
        if not wants_change:
            return walk is not None
        if walk is None:
            return False, None
        return True, Transformation(self._action, self._field, walk.parts)

    def _for_levels(self, p: Any) -> tuple[RawElliptic, Place, int]:
        """Return an equivalent model whose invariants are precise enough, the place, and how
        much higher that model's level is."""
        place = places_of(self._field).place(p)
        if place.is_exact:
            self._require_smooth()
            return self._raw, place, 0
        walk = self._minimised(p, None)
        return self._raw.at(walk), place, walk.rise(place)
