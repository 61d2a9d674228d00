"""An isomorphism between a model with a point and its Jacobian, and its inverse."""

from __future__ import annotations

from functools import cached_property
from operator import methodcaller
from typing import Any, Iterator, Sequence

from ...core.algebra.arrays import Element, Field, array
from ...core.algebra.elliptic_curves import CurvePoint
from ...core.algebra.fields import polynomial_ring
from ...core.algebra.points import EXACT, Point
from ...core.reading.coordinates import read_curve
from ..projection.embeddings import in_projective_space
from ..projection.isomorphism import Chart
from ..quartic.raw import RawQuartic
from . import approximate
from .base import Map
from .coordinates import names_on_curve
from .ends import End, GivenPoint, Side
from .formula import Formula
from .parametrisation import Parametrisation


class Isomorphism(Map):
    """An isomorphism from a model to its Jacobian.

    Call it on a point. ``~f`` and ``f.inverse()`` are its inverse, and ``f, g = f`` names both.
    """

    _title = "Isomorphism"

    def __init__(self, end: End, chart: Chart, forward: bool = True) -> None:
        self._end, self._chart, self._forward = end, chart, forward

    def _ends(self) -> tuple[Side, Side]:
        return (self._end, self._chart.target) if self._forward else (self._chart.target, self._end)

    def _map_degree(self) -> int:
        return 1

    def _multiplier(self) -> Element:
        return self._chart.u if self._forward else ~self._chart.u

    def _origin(self) -> Point:
        """Return the point of the model that corresponds to the origin."""
        return self._end.raw.from_associated(self._chart.backward(self._chart.target(0)), EXACT)

    def _definition(self) -> tuple[object, ...]:
        chart = self._chart
        return self._origin(), chart.u, chart.r, chart.s, chart.t

    def _known_point(self) -> Point:
        return self._origin()

    @cached_property
    def _parametrisation(self) -> Parametrisation:
        return Parametrisation(self._chart, self._end.coordinates)

    def __call__(self, point: GivenPoint) -> CurvePoint | Point:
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

    def _back_over(self, field: Field, given: GivenPoint) -> Point:
        gauge = approximate.gauge_of(field)
        point = approximate.point_of(self._chart.target, given, field)
        raw = self._end.raw
        if point[2]:
            image = approximate.best_value(self._inverse_atlas, point)
            if raw.associated().degree == 2:
                image = in_projective_space(raw.associated())[1](image, gauge)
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

    def _inverted(self) -> Isomorphism:
        return self._inverse

    @cached_property
    def _inverse(self) -> Isomorphism:
        return Isomorphism(self._end, self._chart, not self._forward)

    def __iter__(self) -> Iterator[Isomorphism]:
        return iter((self, self._inverse))

    def __reduce__(self) -> tuple[object, ...]:
        if not self._forward:
            return methodcaller("inverse"), (self.inverse(),)
        target = self._chart.target
        arguments = self._origin(), list(target.ainvs())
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
