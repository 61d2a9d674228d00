"""The maps between a model and its Jacobian that users hold."""

from __future__ import annotations

from operator import methodcaller
from typing import Any, Iterator

from sage.all import QQ
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field

from ...core.algebra.arrays import array
from ...core.algebra.points import EXACT, Point, in_order
from ...core.interfaces import NotSentAsPrinted
from ...core.models.model import Model
from ...core.reading.coordinates import read_curve
from ..base.raw import RawCurve
from ..quartic.raw import RawQuartic
from .embeddings import some_point
from .fibres import fibre
from .isomorphism import Chart


class CoveringMap(NotSentAsPrinted):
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

    def __call__(self, point: Any) -> EllipticCurvePoint_field:
        coordinates = self._raw.to_associated(point)
        if self._chart is None:
            return Chart(self._associated, coordinates, self._jacobian).covering_image()
        return (
            self._associated.degree * self._chart.forward(coordinates)
            + self._chart.covering_image()
        )

    def preimages(self, P: Any) -> list[Point]:
        r"""
        Return all the rational points that map to a point of the Jacobian, smallest first.

        This is exact, and no search: the points may be of any size. It is implemented over `\QQ`.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: covering = BinaryQuartic([-1, 39/380, 0, 39/380, 1]).covering_map()
            sage: [x / z for x, z, y in covering.preimages(covering((0, -1)))]
            [0, 39/760]
        """
        if (field := self._raw.field) is not QQ:
            raise NotImplementedError(f"preimages are implemented over Q, not over {field}")
        (image,) = read_curve(self._jacobian, [P])[2]
        points = fibre(self._associated, self._jacobian, image)
        written = (self._raw.from_associated(point, EXACT) for point in points)
        return in_order(written, self._associated.degree)

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("covering_map"), (self._model,)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a map that version 0.1 saved, with all its attributes."""
        self.__dict__.update(vars(state["_model"].covering_map()))

    def _repr_(self) -> str:
        return f"Covering map of degree {self._associated.degree**2} to {self._jacobian}"


class Isomorphism(NotSentAsPrinted):
    """An isomorphism between a model and its Jacobian, in either direction.

    Call it on a point. ``~f`` and ``f.inverse()`` are its inverse, and ``f, g = f`` names both.
    """

    def __init__(self, model: Model, raw: RawCurve, chart: Chart, forward: bool = True) -> None:
        self._model, self._raw, self._chart, self._forward = model, raw, chart, forward

    def __call__(self, point: Any) -> EllipticCurvePoint_field | Point:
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

    def __reduce__(self) -> tuple[Any, ...]:
        if not self._forward:
            return methodcaller("inverse"), (self.inverse(),)
        origin = self.inverse()(self._chart.target(0))
        return methodcaller("weierstrass_isomorphism", origin), (self._model,)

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
        self.__dict__.update(state, _raw=raw, _chart=Chart(raw.associated(), origin, chart.target))

    def _repr_(self) -> str:
        ends = f"a {self._raw.action.kind}", str(self._chart.target)
        return "Isomorphism from {} to {}".format(*(ends if self._forward else ends[::-1]))
