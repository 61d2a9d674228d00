"""A sequence of maps that are applied in turn: its values, its formulas, and its comparison."""

from __future__ import annotations

from functools import cached_property, reduce
from typing import Sequence

from sage.all import gcd, prod
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomial_libsingular

from ...core.algebra.arrays import Element
from ...core.algebra.elliptic_curves import CurvePoint
from ...core.algebra.fields import polynomial_ring
from ...core.algebra.points import Point
from . import comparison
from .coordinates import names_on_curve
from .ends import End, GivenPoint, described, identifier
from .factors import Factor
from .formula import Formula
from .functions import common_scale

#: The forms of a composite are printed, and are computed at all, up to these degrees.
_PRINTED_DEGREE, _LARGEST_DEGREE = 12, 64


class Chain:
    """Factors, in the order in which they are applied."""

    def __init__(self, factors: Sequence[Factor]) -> None:
        for first, second in zip(factors, factors[1:]):
            if identifier(first.target) != identifier(second.source):
                raise TypeError(
                    f"the codomain of the map on the right of * must be the domain of that on the "
                    f"left, got {described(first.target)} and {described(second.source)}"
                )
        self.factors = tuple(factors)
        self.source, self.target = factors[0].source, factors[-1].target
        self.degree = int(prod(f.degree for f in factors))
        self.field = (
            self.source.raw.field if isinstance(self.source, End) else self.source.base_ring()
        )

    def __call__(self, point: GivenPoint) -> Point | CurvePoint:
        image: Point | CurvePoint = point
        for f in self.factors:
            image = f.image(image)
        return image

    def multiplier(self) -> Element:
        """Return the factor by which the invariant differential is pulled back."""
        return prod(f.multiplier() for f in self.factors)

    def rational_point(self) -> Point | CurvePoint | None:
        """Return a point of the source over the base field, if one is known."""
        for i, f in enumerate(self.factors):
            point = f.known_point() if isinstance(f.source, End) else f.source(0)
            if point is not None:
                return reduce(lambda P, g: g.inverse()(P), reversed(self.factors[:i]), point)
            if f.degree > 1:
                break
        return None

    def construction(self) -> list[object]:
        """Return data that are equal for two chains that are built alike."""
        return [
            (type(f.saved), identifier(f.source), identifier(f.target), f.definition())
            for f in self.factors
        ]

    def is_same_function(self, other: Chain) -> bool:
        """Return whether another chain has the same ends and the same values."""
        own, theirs = (
            (x.degree, identifier(x.source), identifier(x.target)) for x in (self, other)
        )
        if own != theirs:
            return False
        if self.construction() == other.construction():
            return True
        return self.field.is_exact() and comparison.agree(self, other)

    def is_identity(self) -> bool:
        """An automorphism is the identity if it equals its square."""
        if self.degree != 1 or identifier(self.source) != identifier(self.target):
            return False
        if not self.field.is_exact():
            raise NotImplementedError(f"this is decided over exact fields, not over {self.field}")
        return self.is_same_function(Chain(2 * self.factors))

    def _degree_of_forms(self) -> int:
        return int(prod(max(p.degree() for p in f.polynomials()) for f in self.factors))

    def is_quick(self) -> bool:
        """Return whether the formulas may be computed just to be shown."""
        return (
            all(f.is_quick() for f in self.factors) and self._degree_of_forms() <= _PRINTED_DEGREE
        )

    @cached_property
    def forms(self) -> list[Element]:
        """Forms for the composite, found by substitution."""
        source, target = self.source, self.target
        ring = (
            source.coordinates.ring
            if isinstance(source, End)
            else source.defining_polynomial().parent()
        )
        forms = list(ring.gens())
        if self.is_identity():
            return forms
        if (degree := self._degree_of_forms()) > _LARGEST_DEGREE:
            raise NotImplementedError(
                f"the formulas of a composite are implemented up to degree {_LARGEST_DEGREE}, but "
                f"these have degree {degree}: call it on points, or ask each factor for its own"
            )
        for f in self.factors:
            forms = [ring(form(*forms)) for form in f.polynomials()]
        if isinstance(target, End) and target.coordinates.degree == 2:
            return forms
        if isinstance(forms[0], MPolynomial_libsingular) and ring.base_ring().is_prime_field():
            common = gcd(forms)
            forms = [form // common for form in forms]
        scale = common_scale([c for form in forms for c in form.coefficients()[::-1]])
        return [form * scale for form in forms]

    def formulas(self) -> Sequence[Formula]:
        """Return the forms in the user's variables."""
        (source, target), field = (self.source, self.target), self.field
        if isinstance(source, End):
            taken, forms = source.names, [source.written(f) for f in self.forms]
        else:
            names = names_on_curve(field, target.names if isinstance(target, End) else ["X"])
            plane = polynomial_ring(field, names)
            taken, forms = [*names], [plane(f(*plane.gens(), plane.one())) for f in self.forms]
        if not isinstance(target, End):
            return [Formula(x, f, forms[2]) for x, f in zip(names_on_curve(field, taken), forms)]
        system, formulas = target.coordinates, []
        for i, name in enumerate(target.names):
            last = next((group[-1] for group in system.groups if i in group), 1)
            if name and target.names[last]:
                formulas.append(Formula(name, forms[i]))
            elif name:
                weight = 2 if system.is_quartic and i == 2 else 1
                formulas.append(Formula(name, forms[i], forms[last], weight))
        return formulas
