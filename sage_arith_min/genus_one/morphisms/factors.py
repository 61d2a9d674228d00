"""The factors of a composite: maps, transformations, and Sage's isomorphisms and isogenies."""

from __future__ import annotations

from typing import Any, Callable, Dict, List, NamedTuple, Sequence, Tuple

from sage.categories.map import FormalCompositeMap
from sage.categories.map import Map as SageMap
from sage.rings.padics.precision_error import PrecisionError
from sage.schemes.elliptic_curves.hom import EllipticCurveHom

from ...core.algebra.arrays import Element, array, mapped
from ...core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ...core.algebra.fields import polynomial_ring
from ...core.algebra.points import Point
from ...core.groups.transformation import Transformation
from ...core.reading.coordinates import read_curve
from ...core.reading.polynomials import terms_of
from ...core.reading.scalars import brief
from . import approximate
from .ends import End, GivenPoint, Side, parts_of

#: An isogeny as it is saved: the coefficients of its two curves, its degree, and the terms of the
#: numerators and denominators of its two rational functions.
SavedIsogeny = Tuple[List[Element], List[Element], int, List[Dict[Tuple[int, ...], Element]]]
#: A map, a transformation or a saved isogeny.
Operand = Any


class Factor(NamedTuple):
    """What composition and comparison ask of a map. What can be costly is a function."""

    source: Side
    target: Side
    degree: int
    #: What stands for it in a saved composite.
    saved: Operand
    image: Callable[[GivenPoint], Point | CurvePoint]
    #: Data that determine it, given its ends and the class of ``saved``.
    definition: Callable[[], object]
    #: The c for which the target's differential pulls back to c times the source's.
    multiplier: Callable[[], Element]
    polynomials: Callable[[], Sequence[Element]]
    #: Its inverse, in the form of ``saved``, if the degree is 1.
    inverse: Callable[[], Operand]
    #: A point of a source that is a model, over the base field, if one is known.
    known_point: Callable[[], Point | None] = lambda: None
    #: Whether the polynomials may be computed just to be shown.
    is_quick: Callable[[], bool] = lambda: True


class Change:
    """A transformation, as the isomorphism from one model to another."""

    def __init__(self, source: End, target: End, transformation: Transformation) -> None:
        self._source, self._target, self._transformation = source, target, transformation

    def _multiplier(self) -> Element:
        return ~self._source.raw.determinant_of(parts_of(self._transformation))

    def _inverse(self) -> Transformation:
        return ~self._transformation

    def _carried(self, point: Sequence[Element]) -> list[Sequence[Element]]:
        spaces = [point[:2], point[2:]] if self._source.coordinates.is_pair else [point]
        parts = parts_of(self._transformation)
        return list(self._source.raw.action.carry(parts, [array(x) for x in spaces]))

    def _image(self, point: GivenPoint) -> Point:
        raw = self._source.raw
        field = approximate.field_for(point, raw.field)
        if field is raw.field:
            raw.to_associated(point)  # this refuses a point that is off the curve
            return self._transformation(point)
        image = [
            mapped(field, array(x)) for x in self._carried(list(self._source.point(point, field)))
        ]
        return raw.action.write_point(image, approximate.gauge_of(field))

    def _polynomials(self) -> Sequence[Element]:
        return [f for space in self._carried(self._source.coordinates.ring.gens()) for f in space]

    def factor(self) -> Factor:
        """Return it as a factor of a composite."""
        return Factor(
            self._source,
            self._target,
            1,
            self._transformation,
            self._image,
            lambda: self._transformation,
            self._multiplier,
            self._polynomials,
            self._inverse,
        )


class Isogeny:
    """An isomorphism or isogeny of elliptic curves. Only its rational functions are kept, since
    Sage's classes differ between versions in the points that they take and in how they are
    saved."""

    def __init__(
        self,
        source: WeierstrassCurve,
        target: WeierstrassCurve,
        degree: int,
        fractions: Sequence[Element],
    ) -> None:
        """``fractions`` has the numerator and the denominator of X, and then those of Y."""
        ring = polynomial_ring(source.base_ring(), "x,y")
        self._source, self._target, self._own_degree = source, target, int(degree)
        self._fractions = [ring(f) for f in fractions]

    def _multiplier(self) -> Element:
        """If X = a(x) and Y = b(x) y + c(x), then a'(x) / b(x) is this constant."""
        above, below, y_above, y_below = self._fractions
        x, y = above.parent().gens()
        slope = (above.derivative(x) * below - above * below.derivative(x)) * y_below
        if not slope:
            return self._source.base_ring().zero()
        return slope.lc() / (below**2 * y_above.derivative(y)).lc()

    def _definition(self) -> SavedIsogeny:
        terms = [{tuple(map(int, e)): c for e, c in terms_of(f).items()} for f in self._fractions]
        return list(self._source.ainvs()), list(self._target.ainvs()), self._own_degree, terms

    def _inverse(self) -> Operand:
        above, below, y_above, y_below = self._fractions
        X, Y = above * ~below.lc(), y_above * ~y_below.lc()
        x, y = X.parent().gens()
        old_x = (x - X.constant_coefficient()) * ~X.monomial_coefficient(x)
        old_y = (y - Y(old_x, 0 * y)) * ~Y.monomial_coefficient(y)
        return Isogeny(self._target, self._source, 1, [old_x, 1, old_y, 1]).factor().saved

    def _image(self, point: GivenPoint) -> CurvePoint:
        own = self._source.base_ring()
        field = approximate.field_for(point, own)
        if field is own:
            x, y, z = read_curve(self._source, [point])[2][0]
        else:
            x, y, z = approximate.point_of(self._source, point, field)
        image = [field.zero(), field.one(), field.zero()]
        if z:
            a, b, c, d = (approximate.value(f, array([x / z, y / z])) for f in self._fractions)
            if b and d:
                image = [a / b, c / d, field.one()]
            elif not field.is_exact():
                raise PrecisionError(f"the precision is too low to see the image of {brief(point)}")
        if field is own:
            return self._target.point(image, check=False)
        return approximate.on_elliptic_curve(self._target, array(image))

    def _polynomials(self) -> Sequence[Element]:
        a, b, c, d = self._fractions
        quotient, remainder = d.quo_rem(b)
        affine = [a * d, c * b, b * d] if remainder else [a * quotient, c, d]
        ring, degree = self._source.defining_polynomial().parent(), max(f.degree() for f in affine)
        return [ring({(*e, degree - sum(e)): c for e, c in terms_of(f).items()}) for f in affine]

    def factor(self) -> Factor:
        """Return it as a factor of a composite."""
        return Factor(
            self._source,
            self._target,
            self._own_degree,
            self._definition(),
            self._image,
            self._definition,
            self._multiplier,
            self._polynomials,
            self._inverse,
        )


def factors_of(operand: object, neighbour: Side, is_after: bool) -> tuple[Factor, ...] | None:
    """Return the factors of an operand that is applied just after, or just before, a curve."""
    if isinstance(operand, Isogeny):
        return (operand.factor(),)
    if isinstance(operand, Transformation):
        if not isinstance(neighbour, End):
            raise TypeError(
                f"a transformation acts on a model, but at that end of the map is {neighbour}"
            )
        if is_after:
            return (Change(neighbour, neighbour.moved(operand), operand).factor(),)
        return (Change(neighbour.moved(~operand), neighbour, operand).factor(),)
    if isinstance(operand, FormalCompositeMap):
        return sum((factors_of(f, neighbour, is_after) or () for f in operand), ())
    if isinstance(operand, EllipticCurveHom):
        if not operand.degree():
            raise ValueError("a map must not be constant, but got the zero morphism")
        functions = polynomial_ring(operand.domain().base_ring(), "x,y").fraction_field()
        X, Y = map(functions, operand.rational_maps())
        fractions = X.numerator(), X.denominator(), Y.numerator(), Y.denominator()
        return (
            Isogeny(operand.domain(), operand.codomain(), operand.degree(), fractions).factor(),
        )
    if isinstance(operand, SageMap):
        raise TypeError(
            f"of Sage's maps, only isomorphisms and isogenies of elliptic curves compose with this "
            f"one, got {brief(operand)}"
        )
    return None
