"""The map from a pair of quadrics to a quartic that it covers."""

from __future__ import annotations

from operator import methodcaller
from typing import Sequence

from ...core.algebra.arrays import Array, Element, array, mapped
from ...core.algebra.points import Point
from ...core.groups.action import Parts
from ...core.groups.transformation import Transformation
from ..projection.quartic_below import on_quartic
from ..quartic.raw import RawQuartic
from . import approximate
from .base import Map
from .ends import End, GivenPoint, Side
from .formula import Formula
from .functions import common_scale


class QuarticMap(Map):
    """A map of degree 4. ``onward``, with these ``parts``, leads from the source's own quartic to
    the target."""

    _title = "Map of degree 4"

    def __init__(self, source: End, target: End, onward: Transformation, parts: Parts) -> None:
        self._source, self._target, self._onward, self._parts = source, target, onward, parts

    def _ends(self) -> tuple[Side, Side]:
        return self._source, self._target

    def _map_degree(self) -> int:
        return 4

    def _multiplier(self) -> Element:
        return 2 / self._onward.determinant()

    def _definition(self) -> Transformation:
        return self._onward

    def _image(self, point: Array) -> Array:
        return RawQuartic.action.carry(self._parts, [on_quartic(self._source.raw.vector, point)])[0]

    def __call__(self, point: GivenPoint) -> Point:
        raw = self._source.raw
        field = approximate.field_for(point, raw.field)
        on_model = (
            raw.to_associated(point) if field is raw.field else self._source.point(point, field)
        )
        image = mapped(field, self._image(on_model))
        return RawQuartic.action.write_point([image], approximate.gauge_of(field))

    def _polynomials(self) -> Sequence[Element]:
        x, z, y = self._image(array(self._source.coordinates.ring.gens()))
        scale = common_scale([*x.coefficients(), *z.coefficients()])
        return x * scale, z * scale, y * scale**2

    def _formulas(self) -> Sequence[Formula]:
        forms = map(self._source.written, self._polynomials())
        return [Formula(name, f) for name, f in zip(("X", "Z", "Y"), forms)]

    def __reduce__(self) -> tuple[object, ...]:
        return methodcaller("two_covering_map", self._onward), (self._source.model,)
