"""The covering map from a model to its Jacobian."""

from __future__ import annotations

from functools import cached_property
from operator import methodcaller
from typing import Any, Sequence

from sage.all import QQ
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomial_libsingular

from ...core.algebra.arrays import Element
from ...core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ...core.algebra.points import EXACT, Point, in_order
from ...core.reading.coordinates import read_curve
from ..projection.embeddings import some_point
from ..projection.fibres import fibre
from ..projection.isomorphism import Chart
from . import approximate
from .base import Map
from .coordinates import names_on_curve
from .covariants import covariants
from .ends import End, GivenPoint, Side
from .formula import Formula
from .functions import common_scale
from .isomorphism import Isomorphism
from .targets import target_for


class CoveringMap(Map):
    """The map P -> nP - H from a model to its Jacobian. Call it on a point."""

    def __init__(self, source: End, target: object = None) -> None:
        self._source, self._associated = source, source.raw.associated()
        self._title = f"Covering map of degree {self._associated.degree**2}"
        self._target, self._scale = target_for(source.raw, target)
        self._origin, field = None, source.raw.field
        if field.characteristic() in (2, 3):
            # The differential no longer fixes the map, so one chart has to serve all points.
            if not field.is_finite():
                raise NotImplementedError(
                    f"in characteristic 2 and 3 the covering map is implemented over finite "
                    f"fields, not over {field}"
                )
            self._origin = some_point(self._associated)

    def _ends(self) -> tuple[Side, Side]:
        return self._source, self._target

    def _map_degree(self) -> int:
        return self._associated.degree**2

    def _multiplier(self) -> Element:
        return self._associated.degree * self._scale

    def _definition(self) -> Element:
        return self._scale

    @cached_property
    def _chart(self) -> Chart:
        return Chart(self._associated, self._origin, self._target)

    def __call__(self, point: GivenPoint) -> CurvePoint:
        source, n = self._source, self._associated.degree
        field = approximate.field_for(point, source.raw.field)
        if field is source.raw.field:
            model, target, on_model = (
                self._associated,
                self._target,
                source.raw.to_associated(point),
            )
            if self._origin is not None:
                return n * self._chart.forward(on_model) + self._chart.covering_image()
            return Chart(model, on_model, target, self._scale).covering_image()
        if self._origin is not None:
            image: CurvePoint = Isomorphism(source, self._chart)(point)
            return n * image + image.curve()(list(self._chart.covering_image()))
        on_model = source.coordinates.to_associated(
            source.point(point, field), approximate.gauge_of(field)
        )
        if not field.is_exact():
            image = approximate.best_value([self._projective(self._on_associated)], on_model)
            return approximate.on_elliptic_curve(self._target, image)
        model, target = source.over(field).associated(), self._target.change_ring(field)
        return Chart(model, on_model, target, field(self._scale)).covering_image()

    @cached_property
    def _on_associated(self) -> tuple[Element, Element, Element]:
        """The forms for which the map is (X / Z^2, Y / Z^3)."""
        xi, eta, z = covariants(self._associated)
        curve, u = self._target, self._scale
        square = z * z
        if self._associated.degree == 2:  # that square is a form in x and z alone
            square -= 4 * self._associated.equations()[0]
        x = xi / u**2 - square * (curve.b2() / 12)
        return self._tidy(x, (eta / u**3 - (curve.a1() * x + curve.a3() * square) * z) / 2, z)

    @staticmethod
    def _tidy(x: Element, y: Element, z: Element) -> tuple[Element, Element, Element]:
        scale = common_scale(z.coefficients()[::-1])
        return x * scale**2, y * scale**3, z * scale

    @cached_property
    def _forms(self) -> tuple[Element, Element, Element]:
        """The same in the model's own coordinates, modulo its equations where that is shorter."""
        system, forms = self._source.coordinates, self._on_associated
        if system.is_pair:
            forms = system.on_pair(*forms)
        if system.degree > 2 and isinstance(forms[0], MPolynomial_libsingular):
            ideal = system.ring.ideal(system.equations)
            forms = min(forms, self._tidy(*map(ideal.reduce, forms)), key=lambda x: len(str(x)))
        return forms

    @staticmethod
    def _projective(forms: Sequence[Element]) -> list[Element]:
        x, y, z = forms
        return [x * z, y, z**3]

    def _polynomials(self) -> Sequence[Element]:
        return self._projective(self._forms)

    def _is_quick(self) -> bool:
        system = self._source.coordinates
        return system.degree < 5 or isinstance(system.equations[0], MPolynomial_libsingular)

    def _formulas(self) -> Sequence[Formula]:
        x, y, z = map(self._source.written, self._forms)
        names = names_on_curve(self._source.raw.field, self._source.names)
        return [Formula(names[0], x, z, 2), Formula(names[1], y, z, 3)]

    def preimages(self, P: GivenPoint) -> list[Point]:
        r"""
        Return all the rational points that map to a point of the codomain, smallest first.

        This is exact, and no search: the points may be of any size. It is implemented over `\QQ`.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: covering = BinaryQuartic([-1, 39/380, 0, 39/380, 1]).covering_map()
            sage: [x / z for x, z, y in covering.preimages(covering((0, -1)))]
            [0, 39/760]
        """
        raw, jacobian = self._source.raw, self._source.raw.jacobian()
        if raw.field is not QQ:
            raise NotImplementedError(f"preimages are implemented over Q, not over {raw.field}")
        (image,) = read_curve(self._target, [P])[2]
        points = fibre(self._associated, jacobian, _rescaled(image, self._scale, jacobian))
        return in_order((raw.from_associated(x, EXACT) for x in points), self._associated.degree)

    def __reduce__(self) -> tuple[object, ...]:
        return methodcaller("covering_map", list(self._target.ainvs())), (self._source.model,)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a map that version 0.1 saved, with all its attributes."""
        self.__dict__.update(vars(state["_model"].covering_map()))


def _rescaled(point: CurvePoint, u: Element, curve: WeierstrassCurve) -> CurvePoint:
    """Return the point of another equation at which x + b2/12 is u^2 times as large, and
    2y + a1 x + a3 is u^3 times."""
    if point.is_zero():
        return curve(0)
    own, (x, y) = point.curve(), point.xy()
    new = u**2 * (x + own.b2() / 12) - curve.b2() / 12
    eta = u**3 * (2 * y + own.a1() * x + own.a3())
    return curve(new, (eta - curve.a1() * new - curve.a3()) / 2)
