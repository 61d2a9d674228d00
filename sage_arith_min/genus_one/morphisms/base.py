"""What the maps that users hold have in common."""

from __future__ import annotations

from contextlib import suppress
from operator import methodcaller
from typing import Sequence

from sage.all import ZZ, EllipticCurve, Integer
from sage.categories.map import Map as SageMap
from sage.schemes.generic.morphism import SchemeMorphism

from ...core.algebra.arrays import Element
from ...core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ...core.algebra.points import Point
from ...core.groups.transformation import Transformation
from ...core.interfaces import NotSentAsPrinted
from ...core.models.model import Model
from ...core.reading.scalars import hashable
from . import sage_morphisms
from .chain import Chain
from .ends import End as End
from .ends import GivenPoint, Side
from .factors import Factor, Isogeny, Operand, factors_of
from .formula import Formula
from .sage_operand import SageOperand


class Map(NotSentAsPrinted, SageOperand):
    r"""
    A map between curves of genus one. Call it on a point; it prints as its formulas.

    The point may lie over an extension, over `\QQ_p`, or over the real or complex numbers.

    Maps compose by ``*`` with each other, with transformations, and with Sage's isomorphisms and
    isogenies. They are equal if they are the same function. That is decided by their action on the
    invariant differential and the image of one point over an extension; over a finite field of
    small characteristic, by the images of two points. Over an inexact field, they are equal only if
    they are built alike.

    EXAMPLES::

        sage: from sage_arith_min import TernaryCubic
        sage: m = TernaryCubic("3x^3 + 4y^3 + 5z^3")
        sage: g = m.transformation(1, [[1, 1, 0], [0, 1, 0], [0, 0, 1]])
        sage: (g * m).covering_map(m.jacobian()) * g == m.covering_map()
        True
    """

    # A new kind of map gives its title, ``__call__``, ``__reduce__`` and the next four methods.
    # Formulas, an inverse and a known point are optional.
    _title: str

    def _ends(self) -> tuple[Side, Side]:
        """Return the source and the target, each an ``End`` or an elliptic curve."""
        raise NotImplementedError

    def _map_degree(self) -> int:
        raise NotImplementedError

    def _multiplier(self) -> Element:
        """Return the c for which the target's differential pulls back to c times the source's.

        That of an elliptic curve is dx / (2y + a1 x + a3), and a model has that of its Jacobian,
        through ``weierstrass_isomorphism``. This is not asked in characteristic 2 or 3.
        """
        raise NotImplementedError

    def _definition(self) -> object:
        """Return data that determine the map, among those of its class with the same ends."""
        raise NotImplementedError

    def __call__(self, point: GivenPoint) -> Point | CurvePoint:
        raise NotImplementedError

    def _known_point(self) -> Point | None:
        """Return a point over the base field of a source that is a model, if one is known."""
        return None

    def _chain(self) -> Chain:
        source, target = self._ends()
        factor = Factor(
            source,
            target,
            self._map_degree(),
            self,
            self,
            self._definition,
            self._multiplier,
            self.defining_polynomials,
            self.inverse,
            self._known_point,
            self._is_quick,
        )
        return Chain([factor])

    def _inverted(self) -> Map:
        """Return the inverse, given that the degree is 1."""
        raise NotImplementedError(f"the inverse is not implemented for this map: {self._title}")

    def _polynomials(self) -> Sequence[Element]:
        raise NotImplementedError(f"formulas are not implemented for this map: {self._title}")

    def _atlas(self) -> Sequence[Sequence[Element]]:
        """Return other polynomials for the map, that serve where those all vanish."""
        return []

    def _formulas(self) -> Sequence[Formula]:
        raise NotImplementedError(f"formulas are not implemented for this map: {self._title}")

    def _is_quick(self) -> bool:
        """Return whether the formulas may be computed just to be shown."""
        return True

    def _require_exact(self) -> None:
        if not (field := self.domain().base_ring()).is_exact():
            raise NotImplementedError(
                f"formulas are implemented over exact fields, not over {field}"
            )

    def domain(self) -> Model | WeierstrassCurve:
        r"""
        Return the model, or the elliptic curve, that this map starts from.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic("x^3 + y^3 = 6z^3")
            sage: m.covering_map().domain() is m
            True
        """
        return getattr(self._ends()[0], "model", self._ends()[0])

    def codomain(self) -> Model | WeierstrassCurve:
        r"""
        Return the elliptic curve, or the model, that this map leads to.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic("x^3 + y^3 = 6z^3").covering_map([0, -243]).codomain()
            Elliptic Curve defined by y^2 = x^3 - 243 over Rational Field
        """
        return getattr(self._ends()[1], "model", self._ends()[1])

    def degree(self) -> Integer:
        r"""
        Return the degree of this map.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic("x^3 + y^3 = 6z^3").covering_map().degree()
            9
        """
        return ZZ(self._map_degree())

    def inverse(self) -> Map:
        r"""
        Return the inverse of a map of degree 1. It is also written ``~f``.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic([1, 1, 1] + [0] * 7).weierstrass_isomorphism((1, -1, 0))
            sage: f.inverse()(f((0, 1, -1)))
            (0, -1, 1)
        """
        if self.degree() != 1:
            raise ValueError(f"only a map of degree 1 has an inverse, got degree {self.degree()}")
        return self._inverted()

    def __invert__(self) -> Map:
        return self.inverse()

    def is_identity(self) -> bool:
        r"""
        Return whether this map takes every point to itself.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic("x^3 + y^3 = 6z^3").weierstrass_isomorphism()
            sage: f.is_identity(), (~f * f).is_identity()
            (False, True)
        """
        return self._chain().is_identity()

    # Given another map, these operators hand it their own chain, and it does the rest.

    def __mul__(self, other: Map | Transformation | SageMap | Isogeny) -> Map:
        own = self._chain()
        if isinstance(other, Map):
            return other.__rmul__(own)
        if (before := factors_of(other, own.source, is_after=False)) is None:
            return NotImplemented
        return Composite(Chain([*before, *own.factors]))

    def __rmul__(self, other: Transformation | SageMap | Isogeny | Chain) -> Map:
        own = self._chain()
        after = (
            other.factors
            if isinstance(other, Chain)
            else factors_of(other, own.target, is_after=True)
        )
        if after is None:
            return NotImplemented
        return Composite(Chain([*own.factors, *after]))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Map):
            return other == self._chain()
        return isinstance(other, Chain) and self._chain().is_same_function(other)

    def _between(self, before: Sequence[Operand], after: Sequence[Operand]) -> Map:
        """Load a composite. Users' files name this method, so it must keep its name and meaning."""
        return _product([*before, self, *after])

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        ends = (
            x.model if isinstance(x, End) else hashable(x.base_ring(), x.a_invariants())
            for x in self._ends()
        )
        return hash((*ends, self.degree()))

    def defining_polynomials(self) -> tuple[Element, ...]:
        r"""
        Return forms in the coordinates of the source that give coordinates on the target.

        A model's coordinates are those of its points, with the names that its ``equations`` have;
        an elliptic curve's are `x, y, z`. Those of an isomorphism have the least degree, and those
        on a (2,2)-form no better choice, so they may all vanish at a few points. The map can still
        be called there.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic("x^3 + y^3 = 6z^3").weierstrass_isomorphism(target=[0, -243])
            sage: f.defining_polynomials()
            (18*z, -27*x + 27*y, x + y)
            sage: (~f).defining_polynomials()
            (-y + 27*z, y + 27*z, 3*x)
        """
        self._require_exact()
        return tuple(self._polynomials())

    def formulas(self) -> dict[str, Element]:
        r"""
        Return the formulas that this map prints, in full, by the names of the target's coordinates.

        They are rational functions of the user's own variables, and affine if the equation was.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic("u^3 + v^3 = 6").weierstrass_isomorphism(target=[0, -243])
            sage: f.formulas()
            {'X': 18/(u + v), 'Y': (-27*u + 27*v)/(u + v)}
        """
        self._require_exact()
        return {
            name: above / above.parent()(below) ** power
            for name, above, below, power in self._formulas()
        }

    def morphism(self) -> SchemeMorphism:
        r"""
        Return Sage's morphism between the elliptic curve and the model's ``curve()``.

        In Sage 10.9 the curve of a quartic lies in weighted projective space, where Sage has no
        morphisms of its own. The result then has a domain, a codomain and defining polynomials, can
        be called on every point, and can stand on the left of a composition.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic("x^3 + y^3 = 6z^3").weierstrass_isomorphism(target=[0, -243])
            sage: f.morphism()(f.morphism().domain()(17, 37, 21))
            (7 : 10 : 1)
        """
        atlas = [self.defining_polynomials(), *self._atlas()]
        return sage_morphisms.morphism(self.domain(), self.codomain(), atlas, self)

    def _shown(self) -> Sequence[Formula]:
        with suppress(NotImplementedError):
            self._require_exact()
            return self._formulas() if self._is_quick() else []
        return []

    def _repr_(self) -> str:
        source, target = (x.description() if isinstance(x, End) else x for x in self._ends())
        lines = [self._title, f"  From: {source}", f"  To:   {target}"]
        return "\n".join([*lines, *(f"  {formula.text()}" for formula in self._shown())])

    def _latex_(self) -> str:
        if not (rows := [formula.typeset() for formula in self._shown()]):
            return rf"\text{{{self._title}}}"
        return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"


class Composite(Map):
    r"""
    A product of maps, transformations and isogenies. Call it on a point.

    EXAMPLES::

        sage: from sage_arith_min import TernaryCubic
        sage: f = TernaryCubic("x^3 + y^3 = 6z^3").weierstrass_isomorphism(target=[0, -243])
        sage: h = f.codomain().isogenies_prime_degree(3)[0] * f
        sage: h.degree(), h((17, 37, 21)) in h.codomain()
        (3, True)
    """

    def __init__(self, chain: Chain) -> None:
        self._own, self._title = chain, f"Composite map of degree {chain.degree}"

    def _chain(self) -> Chain:
        return self._own

    def _ends(self) -> tuple[Side, Side]:
        return self._own.source, self._own.target

    def _map_degree(self) -> int:
        return self._own.degree

    def __call__(self, point: GivenPoint) -> Point | CurvePoint:
        return self._own(point)

    def _inverted(self) -> Map:
        return _product([f.inverse() for f in reversed(self._own.factors)])

    def _is_quick(self) -> bool:
        return self._own.is_quick()

    def _polynomials(self) -> Sequence[Element]:
        return self._own.forms

    def _formulas(self) -> Sequence[Formula]:
        return self._own.formulas()

    def __reduce__(self) -> tuple[object, ...]:
        """Save it as a call on one of its maps, so that the file names no class."""
        before, f, after = _around_a_map([factor.saved for factor in self._own.factors])
        return methodcaller("_between", before, after), (f,)


def _around_a_map(operands: list[Operand]) -> tuple[list[Operand], Map, list[Operand]]:
    i = next(i for i, f in enumerate(operands) if isinstance(f, Map))
    return operands[:i], operands[i], operands[i + 1 :]


def _product(operands: list[Operand]) -> Map:
    """Compose saved factors, the first applied first. A transformation takes its ends from a
    map."""
    before, f, after = _around_a_map(operands)
    field = f.domain().base_ring()

    def read(saved: Operand) -> Map | Transformation | Isogeny:
        if isinstance(saved, (Map, Transformation)):
            return saved
        source, target, degree, terms = saved
        return Isogeny(EllipticCurve(field, source), EllipticCurve(field, target), degree, terms)

    for operand in map(read, reversed(before)):
        f = f * operand
    for operand in map(read, after):
        f = operand * f if isinstance(operand, Map) else f.__rmul__(operand)
    return f
