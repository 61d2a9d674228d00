"""A generalised binary quartic, as the engines see it."""

from __future__ import annotations

from functools import cached_property
from typing import Any, ClassVar, Sequence

from ...core.algebra.arrays import Element
from ...core.algebra.fields import polynomial_ring
from ...core.algebra.representation import monomials
from ...core.algebra.weierstrass import Weierstrass
from ...core.groups.walk import Walk
from ...core.places import Place
from ...core.reading import polynomials
from ..base.raw import RawGenusOne
from . import algebra, minimisation, reading


class RawQuartic(RawGenusOne):
    """The three coefficients of P and the five of Q, for y^2 + Py = Q."""

    action: ClassVar[algebra.QuarticAction] = algebra.QuarticAction(cross_terms=True)
    degree = 2
    step_bound = minimisation.STEP_BOUND

    @classmethod
    def read(cls, data: Any) -> Sequence[Any]:
        return reading.read(data)

    @cached_property
    def weierstrass(self) -> Weierstrass:
        return algebra.jacobian_equation(self.vector)

    def step(self, walk: Walk, place: Place) -> Walk:
        return minimisation.step(walk, place, self.action.cross_terms)

    def saturate(self, walk: Walk, place: Place) -> Walk:
        return minimisation.divide(walk, place, self.action.cross_terms)

    def polynomials(self) -> tuple[Element, Element]:
        """Return P and Q."""
        ring = polynomial_ring(self.field, "x,z")
        return (
            polynomials.write_form(ring, monomials(2, 2), self.vector[:3]),
            polynomials.write_form(ring, monomials(2, 4), self.vector[3:]),
        )

    def equations(self) -> list[Element]:
        ring = polynomial_ring(self.field, "x,z,y")
        p, q = map(ring, self.polynomials())
        return [ring.gen(2) ** 2 + p * ring.gen(2) - q]


class RawPlainQuartic(RawQuartic):
    """A model y^2 = Q that is only moved to others without cross terms."""

    action = algebra.QuarticAction(cross_terms=False)
