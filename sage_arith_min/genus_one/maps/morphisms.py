"""The maps between a model and its Jacobian that users hold."""

from __future__ import annotations

from typing import Any, Iterator

from sage.all import SageObject

from ...core.algebra.points import EXACT
from ...core.models.model import Model
from ...core.reading.coordinates import read_curve
from ..base.raw import RawCurve
from .embeddings import some_point
from .isomorphism import Chart


class CoveringMap(SageObject):
    """The map P -> nP - H from a model to its Jacobian. Call it on a point."""

    def __init__(self, model: Model, raw: RawCurve) -> None:
        self._model, self._raw, self._associated = model, raw, raw.associated()
        self._jacobian, self._chart = raw.jacobian(), None
        field = raw.field
        if field.characteristic() in (2, 3):
            # The differential no longer fixes the map, so one chart has to serve all points.
            if not field.is_finite():
                raise NotImplementedError(
                    f"in characteristic 2 and 3 the covering map is implemented over finite "
                    f"fields, not over {field}"
                )
            self._chart = Chart(self._associated, some_point(self._associated), self._jacobian)

    def __call__(self, point: Any) -> Any:
        coordinates = self._raw.to_associated(point)
        if self._chart is None:
            return Chart(self._associated, coordinates, self._jacobian).covering_image()
        return (
            self._associated.degree * self._chart.forward(coordinates)
            + self._chart.covering_image()
        )

    def _repr_(self) -> str:
        return f"Covering map of degree {self._associated.degree**2} to {self._jacobian}"


class Isomorphism(SageObject):
    """An isomorphism between a model and its Jacobian, in either direction.

    Call it on a point. ``~f`` and ``f.inverse()`` are its inverse, and ``f, g = f`` names both.
    """

    def __init__(self, model: Model, raw: RawCurve, chart: Chart, forward: bool = True) -> None:
        self._model, self._raw, self._chart, self._forward = model, raw, chart, forward

    def __call__(self, point: Any) -> Any:
        if self._forward:
            return self._chart.forward(self._raw.to_associated(point))
        (image,) = read_curve(self._chart.target, [point])[2]
        return self._raw.from_associated(self._chart.backward(image), EXACT)

    def inverse(self) -> Isomorphism:
        r"""
        Return the inverse isomorphism.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic([1, 1, 1] + [0] * 7).weierstrass_isomorphism((1, -1, 0))
            sage: f.inverse()(f((0, 1, -1)))
            (0, -1, 1)
        """
        return Isomorphism(self._model, self._raw, self._chart, not self._forward)

    __invert__ = inverse

    def __iter__(self) -> Iterator[Isomorphism]:
        return iter((self, self.inverse()))

    def _repr_(self) -> str:
        ends = f"a {self._raw.action.kind}", str(self._chart.target)
        return "Isomorphism from {} to {}".format(*(ends if self._forward else ends[::-1]))
