"""The test of whether two models are equivalent."""

from __future__ import annotations

from typing import Iterator, Literal, TypeVar, overload

from ..groups.transformation import Transformation
from ..groups.walk import Walk
from ..reading.scalars import brief
from .minimisable import MinimisableModel
from .model import Model

Kind = TypeVar("Kind", bound="ComparableModel")


class ComparableModel(MinimisableModel):
    r"""
    The base class of the models whose equivalence can be decided.

    EXAMPLES::

        sage: from sage_arith_min import TernaryCubic
        sage: TernaryCubic("x^3 + y^3 + 8z^3").is_equivalent(TernaryCubic("x^3 + y^3 + z^3"))
        True
    """

    def _equivalences(self: Kind, other: Kind) -> Iterator[Walk]:
        """Yield walks from this smooth model to another: at least one, if any exists."""
        raise NotImplementedError

    def _equivalence(self: Kind, other: Kind) -> Walk | None:
        """Return a walk from this smooth model to another, if there is one."""
        return next(self._equivalences(other), None)

    def _require_comparable(self) -> None:
        """Refuse a field over which this kind has no test of equivalence."""
        self._require_rational("the test of equivalence")

    @overload
    def is_equivalent(self, other: Model, transformation: Literal[False] = ...) -> bool: ...
    @overload
    def is_equivalent(
        self, other: Model, transformation: Literal[True]
    ) -> tuple[bool, Transformation | None]: ...
    @overload
    def is_equivalent(
        self, other: Model, transformation: bool = ...
    ) -> bool | tuple[bool, Transformation | None]: ...

    def is_equivalent(
        self, other: Model, transformation: bool = False
    ) -> bool | tuple[bool, Transformation | None]:
        r"""
        Return whether a transformation over the base field, of any determinant, takes this model
        to another.

        The field must be `\QQ` or, in genus one, finite.
        Both answers are proved, and no integer is factored. The models need not be integral,
        minimal or small. In genus 2 a transformation keeps the sextic, so models with different
        sextics are never equivalent.

        INPUT:

        - ``other`` -- a smooth model of the same kind

        - ``transformation`` -- whether to return ``(True, g)`` with ``g * self == other``, or
          ``(False, None)``

        EXAMPLES:

        The 5-coverings of two points are equivalent when the points agree up to sign in
        `E(\QQ)/5E(\QQ)`::

            sage: from sage_arith_min import PfaffianModel
            sage: E = EllipticCurve([0, 1, 1, -2, 0])
            sage: P, Q = E(0, 0), E(1, 0)
            sage: m, same, double = (PfaffianModel.from_point(R)[0] for R in (P, 5*Q - P, 2*P))
            sage: answer, g = m.is_equivalent(same, transformation=True)
            sage: answer, g * m == same
            (True, True)
            sage: m.c_invariants() == double.c_invariants(), m.is_equivalent(double)
            (True, False)

        Over a finite field, a cubic with no rational flex is not equivalent to its Jacobian::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic("x^3 + 2y^3 + 4z^3", GF(7))
            sage: m.is_equivalent(TernaryCubic.from_elliptic_curve(m.jacobian()))
            False
        """
        if not isinstance(other, ComparableModel) or other._action.kind != self._action.kind:
            got = f"a {other._action.kind}" if isinstance(other, Model) else brief(other)
            raise TypeError(f"other must be a {self._action.kind}, like this model, got {got}")
        if transformation not in (True, False):
            raise TypeError(f"transformation must be True or False, got {brief(transformation)}")
        for model in (self, other):
            model._require_comparable()
            model._require_smooth()
        if other._field != self._field:
            raise ValueError(
                f"the models must be over the same field, got {self._field} and {other._field}"
            )
        walk = self._walk() if self == other else self._equivalence(other)
        if walk is None:
            return (False, None) if transformation else False
        g = Transformation(self._action, self._field, walk.parts)
        if g * self != other:
            raise ArithmeticError("the transformation that was found is wrong: please report this")
        return (True, g) if transformation else True
