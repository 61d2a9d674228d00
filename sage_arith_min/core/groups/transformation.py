"""Changes of coordinates, for every kind of model."""

from __future__ import annotations

from typing import Any, Protocol, Sequence, TypeVar, overload

from sage.all import latex

from .. import storage
from ..algebra import linear, points
from ..algebra.arrays import Array, Element, Field, Matrix, array, to_matrix
from ..algebra.points import Point
from ..interfaces import NotSentAsPrinted
from ..reading import scalars
from ..reading.coordinates import field_of
from ..reading.scalars import brief
from .action import Action, Factor, Parts

Moved = TypeVar("Moved", bound="Movable")


class Movable(Protocol):
    """What a transformation asks of a model."""

    def _transformed(self: Moved, parts: Parts) -> Moved: ...


class Transformation(NotSentAsPrinted):
    r"""
    An element of the group that acts on one kind of model.

    Build one with a model's ``transformation`` method. Then ``g * m`` applies it,
    ``g * h`` composes so that ``(g * h) * m == g * (h * m)``, ``~g`` inverts, and
    ``g(point)`` carries a point. It also composes with a map ``f`` of curves of genus one:
    ``f * g`` starts from ``~g * f.domain()``, and ``g * f`` ends at ``g * f.codomain()``.
    The class of each kind gives the formula for its action.

    EXAMPLES::

        sage: from sage_arith_min import PfaffianModel
        sage: m = PfaffianModel.hesse(1, 2)
        sage: g = m.transformation(identity_matrix(5), diagonal_matrix([1, 1, 1, 1, 3]))
        sage: (g * m).c4() == 3^4 * m.c4()
        True
        sage: ~g * (g * m) == m
        True
    """

    def __init__(self, action: Action, field: Field, parts: Parts) -> None:
        self._action = action
        self._field = field
        self._parts = action.complete(parts, field)

    @classmethod
    def _read(cls, action: Action, field: Field, parts: Sequence[object]) -> Transformation:
        """Check and convert a user's parts."""
        if len(parts) != len(action.factors):
            names = ", ".join(factor.name for factor in action.factors)
            raise TypeError(
                f"a transformation of a {action.kind} has the parts ({names}), "
                f"got {len(parts)} part{'s' * (len(parts) != 1)}"
            )
        converted = [_read_part(factor, field, part) for factor, part in zip(action.factors, parts)]
        return cls(action, field, tuple(converted))

    def parts(self) -> tuple[Element | tuple[Element, ...] | Matrix, ...]:
        r"""
        Return the scalars and the (immutable) matrices that make up this transformation.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: m = PfaffianModel.hesse(1, 2)
            sage: A, B = m.transformation(identity_matrix(5), 2 * identity_matrix(5)).parts()
            sage: B.diagonal()
            [2, 2, 2, 2, 2]
        """
        result = []
        for factor, part in zip(self._action.factors, self._parts):
            if len(factor.shape) == 2:
                part = to_matrix(self._field, part)
                part.set_immutable()
            result.append(tuple(part) if len(factor.shape) == 1 else part)
        return tuple(result)

    def determinant(self) -> Element:
        r"""
        Return the number by whose `k`-th power the invariants of weight `k` are multiplied.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: D = diagonal_matrix([1, 1, 1, 1, 2])
            sage: PfaffianModel.hesse(1, 2).transformation(D, D).determinant()
            8
        """
        return self._action.determinant(self._parts, self._field)

    def base_ring(self) -> Field:
        r"""
        Return the field in which the parts lie.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 2).minimise(transformation=True)[1].base_ring()
            Rational Field
        """
        return self._field

    def _check_applies(self, action: Action, field: Field) -> None:
        if action.kind != self._action.kind or action.factors != self._action.factors:
            raise TypeError(
                f"expected the same kind and size on both sides of *, "
                f"got {self._action.kind} and {action.kind}"
            )
        if field != self._field:
            raise TypeError(
                f"expected the same base field on both sides of *, got {self._field} and {field}"
            )

    @overload
    def __mul__(self, other: Transformation) -> Transformation: ...
    @overload
    def __mul__(self, other: Moved) -> Moved: ...

    def __mul__(self, other: Any) -> Any:
        if not hasattr(other, "_action"):
            return NotImplemented
        self._check_applies(other._action, other._field)
        if isinstance(other, Transformation):
            parts = self._action.compose(self._parts, other._parts)
            return Transformation(self._action, self._field, parts)
        return other._transformed(self._parts)

    def __call__(self, point: object) -> Point:
        r"""
        Carry a point of a model ``m`` to the corresponding point of ``self * m``.

        So ``(~g)(point)`` takes a point of a simplified model back to the original one. In
        genus 2 it is a point of the Kummer surface.

        The point may lie over a larger field, such as a number field or `\QQ_p`, and the
        result then does too. Real approximations are refused, since their errors would grow
        unseen: ask the other model for its ``local_point``.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic([8, 27, -1] + [0] * 7)
            sage: small, g = m.minimise(transformation=True)
            sage: point = g((1, 0, 2))
            sage: small.equations()[0](point), (~g)(point)
            (0, (1, 0, 2))
            sage: m.equations()[0]((~g)(small.local_point(5)))
            O(5^20)
        """
        field = field_of(point, self._field)
        image = self._action.carry(self._parts, self._action.read_point(point, field))
        return self._action.write_point(image, points.EXACT if field.is_exact() else points.LOCAL)

    def __invert__(self) -> Transformation:
        return Transformation(self._action, self._field, self._action.invert(self._parts))

    def _lists(self) -> list[list[Element]]:
        """Return each part as a flat list."""
        return [
            list(part.flat) if factor.shape else [part]
            for factor, part in zip(self._action.factors, self._parts)
        ]

    @classmethod
    def _from_lists(
        cls, action: Action, field: Field, lists: list[list[Element]]
    ) -> Transformation:
        """Undo :meth:`_lists`."""
        parts = [
            array(entries, *factor.shape) if factor.shape else entries[0]
            for factor, entries in zip(action.factors, lists)
        ]
        return cls(action, field, tuple(parts))

    def __reduce__(self) -> tuple[object, ...]:
        return storage.saved("transformation", self._action.kind, self._field, self._lists())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Transformation):
            return NotImplemented
        if (self._action.kind, self._field) != (other._action.kind, other._field):
            return False
        return self._lists() == other._lists()

    def __hash__(self) -> int:
        entries = [x for part in self._lists() for x in part]
        return hash((self._action.kind, scalars.hashable(self._field, entries)))

    def _repr_(self) -> str:
        lines = [f"Transformation of a {self._action.kind} over {self._field}"]
        for factor, part in zip(self._action.factors, self.parts()):
            label = f"{factor.name} = "
            lines.append(label + str(part).replace("\n", "\n" + " " * len(label)))
        return "\n".join(lines)

    def _latex_(self) -> str:
        return r"\left[" + ", ".join(latex(part) for part in self.parts()) + r"\right]"


def _read_part(factor: Factor, field: Field, part: Any) -> Element | Array:
    if not factor.shape:
        value = scalars.within([part], field)[0]
        if not value:
            raise ValueError(f"{factor.name} must be non-zero, got {brief(part)}")
        return value
    n = factor.shape[0]
    if len(factor.shape) == 1:
        if not scalars.is_sequence(part) or len(part) != n:
            raise ValueError(f"{factor.name} must be a list of {n} numbers, got {brief(part)}")
        return array(scalars.within(part, field))
    rows = scalars.rows_of(part)
    if rows is None or [len(row) for row in rows] != [n] * n:
        raise ValueError(f"{factor.name} must be a {n} x {n} matrix, got {brief(part)}")
    square = array(scalars.within([x for row in rows for x in row], field), n, n)
    if not linear.determinant(square):
        raise ValueError(f"{factor.name} must be invertible, got {brief(rows)}")
    return square
