"""A pair of quadrics, as the engines see it."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Sequence

from ...core.algebra.arrays import Array, Element, array
from ...core.algebra.representation import forms
from ...core.algebra.weierstrass import Weierstrass
from ...core.groups.action import Action, Factor
from ...core.groups.walk import Walk
from ...core.minimisation.all_steps import LinearSystem
from ...core.minimisation.saturation import RawSaturable
from ...core.places import Place
from ...core.reading import polynomials
from ...core.reading.scalars import is_sequence, rows_of
from ..base.raw import RawProjective, SearchBounds
from ..quartic.algebra import jacobian_equation
from . import algebra, critical


class RawQuadrics(RawProjective, RawSaturable):
    """The ten coefficients of each of two quadrics."""

    action = Action(
        "QuadricIntersection", [Factor("M", (2, 2)), Factor("N", (4, 4))], algebra.REPRESENTATION
    )
    degree = 4
    lengths = (20,)
    search_bounds = SearchBounds(
        10**4, 10**8, 3 * 10**10, for_one_point=10**9, first_stage=10**6, ratio=160
    )
    pairing_powers = (1, -1)
    skew = 1.9
    covariant_sign = 1
    step_bound = algebra.STEP_BOUND
    linear_system = LinearSystem(forms(4, 2, factor=1), dimension=2, mixer=0)

    @classmethod
    def read(cls, data: Any) -> Sequence[Element]:
        pair = polynomials.equations_of(data) or data
        if is_sequence(pair) and len(pair) == 2:
            if all(rows_of(item) is not None for item in pair):
                return [c for item in pair for c in polynomials.read_quadric(item, 4)]
            pair = [f for item in pair for f in polynomials.equations_of(item) or [item]]
            return polynomials.read_forms(pair, algebra.QUADRICS.indices, affine=True)
        return polynomials.read_list(data, 20, "two quadrics")

    @classmethod
    def hesse(cls, a: Element, b: Element) -> Array:
        return array({0: a, 7: a, 6: -b, 14: a, 19: a, 12: -b}.get(i, 0 * a) for i in range(20))

    @cached_property
    def weierstrass(self) -> Weierstrass:
        return jacobian_equation(algebra.covered_quartic(self.vector))

    def critical_form(self, walk: Walk, place: Place) -> Walk | None:
        return critical.critical_form(walk, place)

    def step(self, walk: Walk, place: Place) -> Walk:
        return algebra.step(walk, place)

    def is_saturated(self, coefficients: Array, place: Place) -> bool:
        return algebra.is_saturated(coefficients, place)

    def saturate(self, walk: Walk, place: Place) -> Walk:
        return algebra.saturate(walk, place)

    def forms(self) -> tuple[Array, int]:
        return self.vector.reshape(2, 10), 2

    def singular_forms(self) -> tuple[Array, int]:
        return algebra.singular_forms(self.vector)

    def hessian(self) -> Array:
        return algebra.hessian(self.field, self.vector)
