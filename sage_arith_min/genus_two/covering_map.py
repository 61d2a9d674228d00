"""The map from a 2-covering of a genus 2 Jacobian to that Jacobian."""

from __future__ import annotations

from operator import methodcaller
from typing import Callable

from sage.all import QQ, HyperellipticCurve, Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..core.algebra.arrays import Array, Element
from ..core.algebra.points import normalised
from ..core.interfaces import NotSentAsPrinted
from ..core.models.model import Model
from ..core.reading.coordinates import read_point
from ..core.reading.scalars import brief
from . import kummer, points
from .curve import Divisor, Genus2Curve, MumfordPair


class Genus2CoveringMap(NotSentAsPrinted):
    r"""
    The map of degree 16 from a 2-covering to its Jacobian. Call it on a point.

    A point of the Kummer surface stands for two points of the covering, whose images are opposite.
    The result is the one whose `v` is greater for large `x`.

    EXAMPLES::

        sage: from sage_arith_min import Genus2Covering
        sage: model, point = Genus2Covering.from_point("x^6 - x + 1", ("x", "x^3 + 1"))
        sage: f = model.covering_map()
        sage: f(point), f == loads(dumps(f))
        ((x, x^3 + 1), True)
    """

    def __init__(self, model: Model, curve: Genus2Curve, scale: Element, form: Array) -> None:
        self._model, self._curve, self._scale, self._form = model, curve, scale, form
        self._quartic: MPolynomial = kummer.quartic(QQ, form)

    def __call__(self, point: object) -> MumfordPair:
        curve, x = self._curve, read_point(point, QQ, 4)
        if not any(x) or self._quartic(*x):
            raise ValueError(f"the point must lie on the Kummer surface, got {brief(point)}")
        x = normalised(x)
        if not (a := points.lifting_class(curve.sextic, self._form, x)).is_square():
            raise ValueError(
                f"the point {brief(point)} lifts to the covering only over Q(sqrt({brief(a)}))"
            )
        U, V = points.divisor_below(curve.sextic, self._scale, self._form, x)
        opposites = (curve.mumford_pair(Divisor(U, sign * V)) for sign in (1, -1))
        return max(opposites, key=lambda pair: pair[1].padded_list(4)[::-1])

    def domain(self) -> Model:
        r"""
        Return the model that this map starts from.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.fisher_liu()
            sage: m.covering_map().domain() is m
            True
        """
        return self._model

    def codomain(self) -> Element:
        r"""
        Return Sage's Jacobian of the curve, in the equation that the model was given.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.fisher_liu().covering_map().codomain().dimension()
            2
        """
        return HyperellipticCurve(self._curve.g, self._curve.h).jacobian()

    def degree(self) -> Integer:
        r"""
        Return 16.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.fisher_liu().covering_map().degree()
            16
        """
        return Integer(16)

    def _repr_(self) -> str:
        return f"Covering map of degree 16, to the Jacobian of {self._curve}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Genus2CoveringMap):
            return NotImplemented
        return self._model == other._model and str(self._curve) == str(other._curve)

    def __hash__(self) -> int:
        return hash(self._model)

    def __reduce__(self) -> tuple[Callable[..., object], tuple[Model]]:
        return methodcaller("covering_map"), (self._model,)
