"""A ternary cubic, as the engines see it."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Sequence

from ...core.algebra.arrays import Array, Element, array
from ...core.algebra.fields import polynomial_ring
from ...core.algebra.representation import forms
from ...core.algebra.weierstrass import Weierstrass
from ...core.groups.action import Action, Factor
from ...core.groups.walk import Walk
from ...core.minimisation.all_steps import LinearSystem
from ...core.places import Place
from ...core.reading import polynomials
from ..base.raw import RawProjective, SearchBounds
from . import algebra, critical


class RawCubic(RawProjective):
    """The ten coefficients of a cubic form."""

    action = Action("TernaryCubic", [Factor("mu", ()), Factor("M", (3, 3))], algebra.REPRESENTATION)
    degree = 3
    lengths = (10,)
    search_bounds = SearchBounds(
        10**3, 10**6, 2 * 10**7, for_one_point=10**6, first_stage=3 * 10**4, ratio=30
    )
    pairing_powers = (1, -1)
    skew = 1.6
    covariant_sign = -1
    step_bound = algebra.STEP_BOUND
    linear_system = LinearSystem(action.representation)

    @classmethod
    def read(cls, data: Any) -> Sequence[Element]:
        equations = polynomials.equations_of(data)
        if equations is not None and len(equations) == 1:
            return polynomials.read_forms(equations, algebra.REPRESENTATION.indices, affine=True)
        return polynomials.read_list(data, 10, "one cubic")

    @classmethod
    def hesse(cls, a: Element, b: Element) -> Array:
        return array({0: a, 1: a, 2: a, 9: b}.get(i, 0 * a) for i in range(10))

    @cached_property
    def weierstrass(self) -> Weierstrass:
        return Weierstrass(*algebra.a_invariants()(self.vector))

    def critical_form(self, walk: Walk, place: Place) -> Walk | None:
        return critical.critical_form(walk, place)

    def step(self, walk: Walk, place: Place) -> Walk:
        return algebra.step(walk, place)

    def equations(self) -> list[Element]:
        ring = polynomial_ring(self.field, "x,y,z")
        return [polynomials.write_form(ring, algebra.REPRESENTATION.indices, self.vector)]

    def forms(self) -> tuple[Array, int]:
        return forms(3, 3).collect(algebra.REPRESENTATION.embed(self.vector))[None], 3

    def singular_forms(self) -> tuple[Array, int]:
        return algebra.singular_forms(self.vector)

    def hessian(self) -> Array:
        return array(algebra.hessian()(self.vector))
