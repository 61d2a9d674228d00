"""What every kind of model does."""

from __future__ import annotations

import re
from typing import Any, Iterable, Literal, Sequence, TypeVar, overload

from sage.all import QQ
from sage.misc.sage_input import SageInputBuilder, SageInputExpression

from .. import storage
from ..algebra.arrays import Array, Element, Field, Matrix, array
from ..algebra.fields import is_number_field
from ..groups.action import Action, Parts
from ..groups.transformation import Transformation
from ..groups.walk import Walk
from ..interfaces import NotSentAsPrinted
from ..minimisation.number_fields import search as number_field_search
from ..minimisation.number_fields.sizes import minkowski
from ..places import places_of
from ..reading import printed, scalars
from ..reading.coordinates import field_of
from ..reduction import covariant, reduced, size
from . import source
from .options import checked_effort, checked_flag

Kind = TypeVar("Kind", bound="Model")


class Model(NotSentAsPrinted):
    r"""
    The base class of all models: immutable vectors on which a group acts.

    EXAMPLES::

        sage: from sage_arith_min import Model, PfaffianModel
        sage: isinstance(PfaffianModel.hesse(1, 2), Model)
        True
    """

    # A kind sets these, and defines the methods that raise NotImplementedError below.
    _action: Action
    #: The words that begin its ``repr``.
    _title: str
    #: What the user made it from, for the names of the variables. It is not saved.
    _data: Any = None

    def __init_subclass__(cls) -> None:
        if "_title" in vars(cls):
            storage.register(cls.__name__, cls)
            printed.register(cls._layout())

    @classmethod
    def _layout(cls) -> printed.Layout:
        """Return how its ``repr`` is read back. A kind whose title varies gives a pattern here."""
        return printed.Layout(re.escape(cls._title))

    def __init__(self, data: Any, base_ring: Field = None) -> None:
        base_ring = scalars.ring_for(base_ring, data)
        data = scalars.from_text(data, base_ring)
        values = data.coefficients() if isinstance(data, type(self)) else self._read(data)
        self._field, coefficients = scalars.in_field(values, base_ring)
        self._vector = array(coefficients)
        self._take_names(data)

    def _take_names(self, data: object) -> None:
        """Give a model that is being built the names of the variables in some data."""
        self._data = data._data if isinstance(data, Model) else data

    @classmethod
    def _read(cls, data: Any) -> Sequence[Any]:
        """Return the coefficients of a user's data."""
        raise NotImplementedError

    def _require_smooth(self) -> None:
        """Raise a ``ValueError`` if the model is singular."""
        raise NotImplementedError

    def _display(self) -> str:
        """Return the equations as text."""
        raise NotImplementedError

    @classmethod
    def _new(cls: type[Kind], field: Field, coefficients: Iterable[Element]) -> Kind:
        """Build a model from coefficients that need no checking."""
        model = cls.__new__(cls)
        model._field, model._vector = field, array(coefficients)
        return model

    def _moved(self: Kind, vector: Array, determinant: Element) -> Kind:
        """Return the image of this model that has this vector."""
        return self._new(self._field, vector)

    def _transformed(self: Kind, parts: Parts) -> Kind:
        return self._at(self._walk().apply(parts))

    def _walk(self) -> Walk:
        return Walk.start(self._action, self._field, self._vector)

    def _at(self: Kind, walk: Walk) -> Kind:
        if walk.coefficients is self._vector:
            return self
        return self._moved(walk.coefficients, walk.determinant)

    def _result(self: Kind, walk: Walk, transformation: bool) -> Kind | tuple[Kind, Transformation]:
        model = self._at(walk)
        if checked_flag(transformation):
            return model, Transformation(self._action, self._field, walk.parts)
        return model

    def _lists(self) -> list[list[Element]]:
        """Return the field elements that determine the model, as they are saved."""
        return [self.coefficients()]

    @classmethod
    def _from_lists(cls: type[Kind], field: Field, lists: list[list[Element]]) -> Kind:
        """Undo :meth:`_lists`."""
        return cls._new(field, lists[0])

    @classmethod
    def _transformation_from_lists(cls, field: Field, lists: list[list[Element]]) -> Transformation:
        return Transformation._from_lists(cls._action, field, lists)

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.saved("model", self._action.kind, self._field, self._lists())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        same_kind = self._action.kind == other._action.kind and self._field == other._field
        return same_kind and self._lists() == other._lists()

    def __hash__(self) -> int:
        return hash((self._action.kind, scalars.hashable(self._field, self._vector)))

    def __contains__(self, point: object) -> bool:
        r"""
        Return whether a point lies on this model. It may be over a larger field.

        Anything that is not a point of the model's space gives ``False``. Floating-point
        coordinates are refused, and `p`-adic ones are judged by the digits that they have.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic("x^3 + y^3 = 9")
            sage: (1, 2) in m, (20, -17, 7) in m, (1, 1, 1) in m, (0, 0, 0) in m
            (True, True, False, False)
        """
        field = field_of(point, self._field)
        try:
            factors = self._action.read_point(point, field)
        except (TypeError, ValueError):
            return False
        return self._passes_through([x for factor in factors for x in factor])

    def _passes_through(self, coordinates: list[Element]) -> bool:
        """Return whether these are the coordinates of a point, over the field that they lie in."""
        return not any(f(*coordinates) for f in self.equations())

    def _arguments(self) -> list[Element | list[Element]] | None:
        """Return arguments from which the constructor makes this model, if there are any."""
        return [self.coefficients()]

    def _sage_input_(self, sib: SageInputBuilder, coerced: bool) -> SageInputExpression:
        r"""
        Return code that makes an equal model, which prints in the standard names.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: sage_input(BinaryQuartic("y^2 = x^4/2 - 3"))
            from sage_arith_min import BinaryQuartic
            BinaryQuartic([0, 0, 0, 1/2, 0, 0, 0, -3])
        """
        arguments = self._arguments()
        if arguments is None or not source.has_constructor(self._field):
            return source.restoring_call(sib, self.__reduce__()[1])
        return source.constructor_call(sib, self._action.kind, self._field, arguments)

    def _heading(self) -> str:
        return f"{self._title} over {self._field}"

    def _repr_(self) -> str:
        return f"{self._heading()}\n{self._display()}"

    def equations(self) -> list[Element]:
        r"""
        Return the defining polynomials. Each kind says which they are.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: len(examples.wuthrich().equations())
            5
        """
        raise NotImplementedError

    def _for_gp(self) -> Any:
        """Return the equations, as a polynomial, a list or a matrix."""
        equations = self.equations()
        return equations if len(equations) > 1 else equations[0]

    def to_gp(self) -> str:
        r"""
        Return the equations as text for GP, which the constructor also reads.

        A quartic is ``[Q, P]``, as for ``hyperellred``. In genus 2 it is ``[f, lambda, H]``.
        ``pari(m)`` and ``gp(m)`` give the value of this text.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: m = BinaryQuartic([0, 1, 0, 2, 0, 0, 0, 3])
            sage: m.to_gp(), BinaryQuartic(m.to_gp()) == m
            ('[2*x^4 + 3, x]', True)
            sage: pari(m)
            [2*x^4 + 3, x]
        """
        self._require_rational("export as text")
        data = self._for_gp()
        if hasattr(data, "rows"):
            return f"[{'; '.join(', '.join(map(str, row)) for row in data.rows())}]"
        return scalars.bracketed(data)

    def _pari_init_(self) -> str:
        # A quoted name is the variable, even if the user has given it a value.
        return re.sub(r"[a-z]\w*", r"'\g<0>", self.to_gp())

    def _gp_init_(self) -> str:
        return self._pari_init_()

    def _magma_init_(self, magma: Any) -> str:
        return self.to_magma()

    def _for_magma(self) -> str:
        return scalars.bracketed(self.coefficients())

    def to_magma(self) -> str:
        r"""
        Return text for Magma, which the constructor also reads.

        Magma has a type only for genus one models; a genus 2 model becomes the tuple
        ``<f, lambda, H>``, and the others sequences. In degree 5 the order of the coefficients
        is inferred from published data. ``magma(m)`` sends this text.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic("3x^3 + 4y^3 + 5z^3").to_magma()
            'GenusOneModel(3, [RationalField() | 3, 4, 5, 0, 0, 0, 0, 0, 0, 0])'
        """
        self._require_rational("export as text")
        return self._for_magma()

    def base_ring(self) -> Field:
        r"""
        Return the field over which this model is defined.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 2).base_ring()
            Rational Field
        """
        return self._field

    def coefficients(self) -> list[Element]:
        r"""
        Return the coefficients, in the order that the class of this kind describes.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 2).coefficients()[:10]
            [1, 0, 0, 0, 0, 0, 2, 0, 0, 0]
        """
        return list(self._vector)

    def size(self) -> Element:
        r"""
        Return the sum of the squares of the coefficients, which :meth:`reduce` makes small.

        Over a number field it is the sum of the squared absolute values under all the embeddings:
        a rational number if the field is totally real or CM, and else an element of ``AA``.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 2).size()
            25
            sage: PfaffianModel.hesse(1, QuadraticField(-7).gen()).size()
            80
        """
        self._require_number_field("size")
        return (
            size(self._vector) if self._field is QQ else minkowski(self._field).size(self._vector)
        )

    def change_ring(self: Kind, ring: Field) -> Kind:
        r"""
        Return this model with its coefficients converted into another field.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 2).change_ring(GF(7)).discriminant()
            1
        """
        return self._new(*scalars.in_field(self._vector, scalars.field(ring)))

    def base_extend(self: Kind, ring: Field) -> Kind:
        r"""
        Return this model over a field that contains its own.

        Unlike :meth:`change_ring`, this refuses to reduce modulo a prime, or to lift, and it keeps
        the names of the variables.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 2).base_extend(Qp(5)).base_ring()
            5-adic Field with capped relative precision 20
            sage: PfaffianModel.hesse(1, 2).base_extend(GF(7))
            Traceback (most recent call last):
            ...
            TypeError: there is no natural map from Rational Field to Finite Field of size 7:
            use change_ring to convert the coefficients
        """
        if not (field := scalars.field(ring)).has_coerce_map_from(self._field):
            raise TypeError(
                f"there is no natural map from {self._field} to {field}: "
                f"use change_ring to convert the coefficients"
            )
        extended = self.change_ring(field)
        extended._take_names(self)
        return extended

    def transformation(self, *parts: Any) -> Transformation:
        r"""
        Return the transformation with these parts, for models of this kind and field.

        INPUT:

        - ``parts`` -- the scalars and invertible matrices that the class of this kind lists

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: m = PfaffianModel.hesse(1, 2)
            sage: g = m.transformation(identity_matrix(5), 3 * identity_matrix(5))
            sage: g * m == PfaffianModel.hesse(3, 6)
            True
        """
        return Transformation._read(self._action, self._field, parts)

    def is_integral(self, p: Any = None) -> bool:
        r"""
        Return whether the coefficients are integral at the place ``p``, or at every prime.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: m = PfaffianModel.hesse(1, 1/2)
            sage: m.is_integral(), m.is_integral(2), m.is_integral(3)
            (False, False, True)
        """
        places = places_of(self._field)
        if p is None:
            return bool(places.denominator(self._vector) == 1)
        return places.place(p).divides(0, self._vector)

    def _require_number_field(self, what: str) -> None:
        if not (self._field is QQ or is_number_field(self._field)):
            raise NotImplementedError(
                f"{what} is implemented over Q and number fields, not over {self._field}"
            )

    def _require_low_degree(self, what: str) -> None:
        """Raise an error if this is a :class:`NormalCurve`."""

    def _require_rational(self, what: str) -> None:
        if self._field is not QQ:
            raise NotImplementedError(f"{what} is implemented over Q, not over {self._field}")

    @overload
    def reduce(self: Kind, transformation: Literal[False] = ..., *, effort: int = ...) -> Kind: ...
    @overload
    def reduce(
        self: Kind, transformation: Literal[True], *, effort: int = ...
    ) -> tuple[Kind, Transformation]: ...
    @overload
    def reduce(
        self: Kind, transformation: bool = ..., *, effort: int = ...
    ) -> Kind | tuple[Kind, Transformation]: ...

    def reduce(
        self: Kind, transformation: bool = False, *, effort: int = 1
    ) -> Kind | tuple[Kind, Transformation]:
        r"""
        Return a model with small coefficients, by an integral unimodular transformation.

        The result is this model, or has a strictly smaller :meth:`size`. It is the
        smallest that a search found, and is not proved to be the smallest of all. Over a
        number field the determinants are units.

        INPUT:

        - ``transformation`` -- whether to return ``(model, g)`` with ``g * self == model``

        - ``effort`` -- 0 to balance with no search; more than 1 to search longer

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: m = PfaffianModel.hesse(1, 2)
            sage: U = matrix(5, 5, lambda i, j: binomial(i + j + 40, j))
            sage: big = m.transformation(U, U) * m
            sage: big.size() > 10^20, big.reduce().size()
            (True, 25)
        """
        self._require_number_field("reduction")
        self._require_smooth()
        return self._result(self._reduced(checked_effort(effort)), transformation)

    def _reduced(self, effort: int) -> Walk:
        engine = reduced if self._field is QQ else number_field_search.reduced
        return engine(self._walk(), effort)

    def reduction_covariant(self, prec: int = 53) -> Matrix:
        r"""
        Return the Gram matrix of the inner product that guides :meth:`reduce`.

        It is the inner product on the coordinates for which the model is shortest as a
        tensor. For a genus one model that is the one invariant under the Heisenberg group.
        It has determinant 1, and the substitution `x \mapsto xB` turns `G` into a multiple
        of `B G B^T`; in genus 2, `B` is `P^T`.

        INPUT:

        - ``prec`` -- the number of bits, relative to the largest entry

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: m = PfaffianModel.hesse(1, 2)
            sage: B = identity_matrix(5); B[0, 1] = 3
            sage: G = (m.transformation(identity_matrix(5), B) * m).reduction_covariant(200)
            sage: max(abs(x) for x in (G - B * B.transpose()).list()) < 2^-195
            True
        """
        prec = covariant.checked_precision(prec)
        self._require_low_degree("the reduction covariant")
        self._require_rational("the reduction covariant")
        self._require_smooth()
        return covariant.of_model(self._walk(), self._action.on_points[0], prec)
