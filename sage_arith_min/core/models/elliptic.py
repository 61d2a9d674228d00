"""Models whose curve has genus one, and so an elliptic curve for its Jacobian."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.all import GF, QQ, ZZ, EllipticCurve

from ..algebra.arrays import Element, Field, numerators
from ..algebra.weierstrass import Weierstrass
from ..places import Invariants, Place, levels, places_of
from ..reading import scalars
from ..reading.scalars import brief
from .minimisable import MinimisableModel

#: A huge model that is smooth modulo this prime is smooth, and that is quick to see.
_WITNESS = 2**31 - 1


class EllipticModel(MinimisableModel):
    r"""
    The base class of the models that have the invariants of an elliptic curve.

    EXAMPLES::

        sage: from sage_arith_min import PfaffianModel
        sage: m = PfaffianModel.hesse(1, 1)
        sage: m.jacobian().minimal_model().ainvs()
        (0, -1, 1, -10, -20)
    """

    @cached_property
    def _weierstrass(self) -> Weierstrass:
        """An equation for the Jacobian with the model's invariants, integral where it is."""
        raise NotImplementedError

    @cached_property
    def _invariants(self) -> Invariants:
        return self._curve_invariants()

    def _curve_invariants(self) -> Invariants:
        c4, c6 = self._weierstrass.c_invariants()
        return [(c4, 4), (c6, 6), (self._weierstrass.discriminant(), 12)]

    @classmethod
    def _smooth_or_none(cls, field: Field, coefficients: list[Element]) -> Any:
        model = cls._new(field, coefficients)
        return model if model.discriminant() else None

    def _measured(self, p: Any, place: Place) -> int:
        return int(self.level(p))

    def _headroom(self, place: Place) -> int:
        return levels.level(self._weierstrass, place)[0]

    def _require_smooth(self) -> None:
        if self._field is QQ and "_weierstrass" not in self.__dict__:
            integers, denominator = numerators(self._vector)
            if max(map(abs, integers)).nbits() > 200 and denominator % _WITNESS:
                residues = GF(_WITNESS)
                if not self._new(residues, map(residues, self._vector)).is_singular():
                    return
        if self.is_singular():
            raise ValueError(
                f"the model must be non-singular, but its discriminant is 0: "
                f"{brief(self.coefficients())}"
            )

    def a_invariants(self) -> tuple[Element, ...]:
        r"""
        Return `(a_1, a_2, a_3, a_4, a_6)` for the Jacobian, with this model's `c_4` and `c_6`.

        They are integral wherever the model is.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).a_invariants()
            (0, -1, 1, -10, -20)
        """
        return tuple(self._weierstrass)

    def c_invariants(self) -> tuple[Element, Element]:
        r"""
        Return the invariants `(c_4, c_6)`, of weights 4 and 6.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).c_invariants()
            (496, 20008)
        """
        return self._invariants[0][0], self._invariants[1][0]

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
        return self._invariants[2][0]

    def is_singular(self) -> bool:
        r"""
        Return whether this model fails to define a smooth curve of genus one.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 1).is_singular(), PfaffianModel.hesse(1, 0).is_singular()
            (False, True)
        """
        return scalars.vanishes(self.discriminant(), "the discriminant")

    def jacobian(self) -> Any:
        r"""
        Return the Jacobian, as the elliptic curve with this model's :meth:`a_invariants`.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.wuthrich().jacobian().minimal_model()
            Elliptic Curve defined by y^2 + x*y + y = x^3 + x^2 - 3146*x + 39049 over Rational Field
        """
        equation = list(self._weierstrass)
        self._require_smooth()
        return EllipticCurve(self._field, equation)

    def level(self, p: Any = None) -> Element:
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
        return ZZ(model._headroom(place) - rise)

    def _for_levels(self, p: Any) -> tuple[Any, Place, int]:
        """Return an equivalent model whose invariants are precise enough, the place, and how
        much higher that model's level is."""
        place = places_of(self._field).place(p)
        if place.is_exact:
            self._require_smooth()
            return self, place, 0
        walk = self._minimised(p, None)
        return self._at(walk), place, walk.rise(place)
