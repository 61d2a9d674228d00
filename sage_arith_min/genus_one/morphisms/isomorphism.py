"""An isomorphism between a model with a point and its Jacobian, and its inverse."""

from __future__ import annotations

from functools import cached_property
from operator import methodcaller
from typing import Any, Iterator, Sequence

from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field

from ...core.algebra.arrays import Element, Field, array, scaled
from ...core.algebra.fields import polynomial_ring
from ...core.algebra.points import EXACT, Point
from ...core.reading.coordinates import read_curve
from ...core.reading.scalars import brief
from ..projection.embeddings import in_projective_space
from ..projection.isomorphism import Chart
from ..quartic.raw import RawQuartic
from . import approximate
from .base import End, Formula, Map
from .coordinates import names_on_curve
from .parametrisation import Parametrisation


class Isomorphism(Map):
    """An isomorphism from a model to its Jacobian.

    Call it on a point. ``~f`` and ``f.inverse()`` are its inverse, and ``f, g = f`` names both.
    """

    _title = "Isomorphism"

    def __init__(self, end: End, chart: Chart, forward: bool = True) -> None:
        self._end, self._chart, self._forward = end, chart, forward

    def _ends(self) -> tuple[Any, Any]:
        return (self._end, self._chart.target) if self._forward else (self._chart.target, self._end)

    @cached_property
    def _parametrisation(self) -> Parametrisation:
        return Parametrisation(self._chart, self._end.coordinates)

    def __call__(self, point: Any) -> EllipticCurvePoint_field | Point:
        raw, chart = self._end.raw, self._chart
        field = approximate.field_for(point, raw.field)
        if field is raw.field and self._forward:
            return chart.forward(raw.to_associated(point))
        if field is raw.field:
            return raw.from_associated(
                chart.backward(read_curve(chart.target, [point])[2][0]), EXACT
            )
        if not self._forward:
            return self._back_over(field, point)
        image = approximate.best_value(self._parametrisation.atlas, self._end.point(point, field))
        return approximate.on_elliptic_curve(chart.target, image)

    def _back_over(self, field: Field, given: Any) -> Point:
        gauge, point = approximate.gauge_of(field), approximate.coordinates_in(field, given, 3, [2])
        if not any(point):
            raise ValueError(f"a point must have a non-zero coordinate, got {brief(given)}")
        point = scaled(point, gauge.normaliser(point))
        approximate.require_on_curve([self._chart.target.defining_polynomial()], point, given)
        raw = self._end.raw
        if point[2]:
            back = in_projective_space(raw.associated())[1]
            image = back(approximate.best_value(self._inverse_atlas, point), gauge)
        else:
            image = array(map(field, self._chart.backward(self._chart.target(0))))
        return self._end.over(field).from_associated(image, gauge)

    def _homogeneous(
        self, functions: Sequence[Element], degree: int | None = None
    ) -> list[Element]:
        """Return functions as forms of one degree, in the elliptic curve's coordinates."""
        ring = self._chart.target.defining_polynomial().parent()
        terms = list(map(self._parametrisation.functions.terms, functions))
        total = degree or max(sum(e) for each in terms for e in each)
        return [ring({(*e, total - sum(e)): c for e, c in each.items()}) for each in terms]

    def _polynomials(self) -> Sequence[Element]:
        system, generic = self._end.coordinates, self._parametrisation
        if self._forward:
            ring = generic.functions
            return generic.shortest_forms([ring.X, ring.Y, ring.ring.one()])
        forms = [f for group in system.groups for f in self._homogeneous(generic.point[group])]
        return forms + (self._homogeneous(generic.point[2:], 2) if system.is_quartic else [])

    def _atlas(self) -> Sequence[Sequence[Element]]:
        if self._forward:
            return self._parametrisation.atlas
        return self._inverse_atlas if self._end.coordinates.degree > 2 else []

    @cached_property
    def _inverse_atlas(self) -> list[list[Element]]:
        return list(map(self._homogeneous, self._parametrisation.inverse_atlas))

    def _formulas(self) -> Sequence[Formula]:
        end, generic = self._end, self._parametrisation
        ring, names = generic.functions, names_on_curve(end.raw.field, end.names)
        if self._forward:
            ratios = (generic.shortest_forms([f, ring.ring.one()]) for f in (ring.X, ring.Y))
            return [Formula(name, *map(end.written, ratio)) for name, ratio in zip(names, ratios)]
        plane, system = polynomial_ring(end.raw.field, names), end.coordinates
        point = [plane(ring.terms(f)) for f in generic.point]
        formulas = []
        for i, name in enumerate(end.names):
            last = next((group[-1] for group in system.groups if i in group), 1)
            if name and end.names[last]:
                formulas.append(Formula(name, point[i]))
            elif name and system.is_quartic:
                formulas.append(Formula(name, point[i], point[last], 1 + i // 2))
            elif name:
                ratio = ring.shortest(generic.point[[i, last]])
                formulas.append(Formula(name, *(plane(ring.terms(f)) for f in ratio)))
        return formulas

    def inverse(self) -> Isomorphism:
        r"""
        Return the inverse isomorphism.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic([1, 1, 1] + [0] * 7).weierstrass_isomorphism((1, -1, 0))
            sage: f.inverse()(f((0, 1, -1)))
            (0, -1, 1)
        """
        return self._inverse

    @cached_property
    def _inverse(self) -> Isomorphism:
        return Isomorphism(self._end, self._chart, not self._forward)

    __invert__ = inverse

    def __iter__(self) -> Iterator[Isomorphism]:
        return iter((self, self.inverse()))

    def __reduce__(self) -> tuple[Any, ...]:
        if not self._forward:
            return methodcaller("inverse"), (self.inverse(),)
        target = self._chart.target
        arguments = self.inverse()(target(0)), list(target.ainvs())
        return methodcaller("weierstrass_isomorphism", *arguments), (self._end.model,)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a map that version 0.1 saved, with all its attributes."""
        model, chart = state["_model"], state["_chart"]
        raw = model._raw
        if chart.links:
            origin = chart.links[0].basis[-1]
        else:
            action, k = RawQuartic.action, chart.quartic.coefficients[0]
            at_infinity = array([k**0, 0 * k, -k])
            (origin,) = action.carry(action.invert(chart.parts), [at_infinity])
        self._end, self._forward = End(model, raw, None), state["_forward"]
        self._chart = Chart(raw.associated(), origin, chart.target)
