"""A model of degree 5, as the engines see it."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Sequence

from ...core.algebra.arrays import Array, Element
from ...core.algebra.representation import forms, monomials
from ...core.algebra.weierstrass import Weierstrass
from ...core.groups.action import Action, Factor
from ...core.groups.walk import Walk
from ...core.minimisation.all_steps import LinearSystem
from ...core.minimisation.saturation import RawSaturable
from ...core.places import Place
from ...core.reading import polynomials, scalars
from ...core.reading.scalars import brief
from ..base.raw import RawProjective, SearchBounds
from . import algebra, critical, minimisation


class RawPfaffian(RawProjective, RawSaturable):
    """The five coefficients of each of the ten entries above the diagonal."""

    action = Action(
        "PfaffianModel", [Factor("A", (5, 5), 2), Factor("B", (5, 5))], algebra.REPRESENTATION
    )
    degree = 5
    lengths = (50,)
    search_bounds = SearchBounds(
        10**4, 10**11, 10**13, for_one_point=10**12, first_stage=10**8, ratio=900
    )
    pairing_powers = (1, 2)
    skew = 2.2
    covariant_sign = -1
    step_bound = minimisation.STEP_BOUND
    linear_system = LinearSystem(
        forms(5, 2, factor=1), dimension=5, mixer=0, is_dual=True, forms=algebra.pfaffians_of_many
    )
    critical_source = "Fisher's 5-coverings, Lemma 7.4"

    @classmethod
    def read(cls, data: Any) -> Sequence[Element]:
        if (rows := scalars.rows_of(data)) is not None:
            if [len(row) for row in rows] != [5] * 5:
                raise ValueError(f"expected a 5 x 5 matrix, got {brief(rows)}")
            data = polynomials.upper_triangle(rows)
        if (
            scalars.is_sequence(data)
            and len(data) == 10
            and any(map(polynomials.is_polynomial, data))
        ):
            return polynomials.read_forms(data, monomials(5, 1))
        return polynomials.read_list(data, 50, "10 linear forms, or their matrix")

    @classmethod
    def hesse(cls, a: Element, b: Element) -> Array:
        return algebra.hesse(a, b)

    @cached_property
    def weierstrass(self) -> Weierstrass:
        return algebra.jacobian_equation(self.field, self.vector)

    def critical_form(self, walk: Walk, place: Place) -> Walk | None:
        return critical.critical_form(walk, place)

    def step(self, walk: Walk, place: Place) -> Walk:
        return minimisation.step(walk, place)

    def is_saturated(self, coefficients: Array, place: Place) -> bool:
        return minimisation.is_saturated(coefficients, place)

    def saturate(self, walk: Walk, place: Place) -> Walk:
        return minimisation.saturate(walk, place)

    def forms(self) -> tuple[Array, int]:
        return algebra.pfaffians(self.vector), 2

    def singular_forms(self) -> tuple[Array, int]:
        return algebra.singular_forms(self.vector)

    def hessian(self) -> Array:
        return algebra.hessian(self.field, self.vector)
