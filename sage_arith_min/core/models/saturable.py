"""Models that can be saturated: pairs of quadrics, degree 5, cubes and hypercubes."""

from __future__ import annotations

from typing import Any, Literal, TypeVar, cast, overload

from ..groups.transformation import Transformation
from ..minimisation.saturation import RawSaturable, Saturator
from ..places import places_of
from ..running import advice
from .minimisable import MinimisableModel

Kind = TypeVar("Kind", bound="SaturableModel")


class SaturableModel(MinimisableModel):
    r"""
    The base class of the models whose level can fall by linear algebra alone.

    EXAMPLES::

        sage: from sage_arith_min import QuadricIntersection
        sage: m = QuadricIntersection("a^2 + b^2 - c^2, a^2 + 6b^2 - c^2 + 5d^2 + 10c^2")
        sage: m.level(5), m.saturate(5).level(5)
        (1, 0)
    """

    @advice.offering(advice.ONE_PRIME)
    def is_saturated(self, p: Any = None) -> bool:
        r"""
        Return whether this model is integral and saturated at the place ``p``.

        That is, these are independent modulo ``p``: the two quadrics in degree 4; the five
        Pfaffians in degree 5; the slices along each axis of a cube or a hypercube.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.wuthrich()
            sage: m.is_saturated(2), m.is_saturated(3)
            (False, True)
        """
        place, raw = places_of(self._field).place(p), cast(RawSaturable, self._raw)
        return place.divides(0, self._vector) and raw.is_saturated(self._vector, place)

    @overload
    def saturate(self: Kind, p: Any = ..., transformation: Literal[False] = ...) -> Kind: ...
    @overload
    def saturate(
        self: Kind, p: Any = ..., *, transformation: Literal[True]
    ) -> tuple[Kind, Transformation]: ...
    @overload
    def saturate(
        self: Kind, p: Any = ..., transformation: bool = ...
    ) -> Kind | tuple[Kind, Transformation]: ...

    @advice.offering(advice.ONE_PRIME)
    def saturate(
        self: Kind, p: Any = None, transformation: bool = False
    ) -> Kind | tuple[Kind, Transformation]:
        r"""
        Return an equivalent model that :meth:`is_saturated` at the place ``p``.

        A saturated model is returned unchanged, and any other integral one falls in level. The
        result need not be minimal. Other primes are treated as by ``minimise(p)``.

        In degree 4 the curve stays the same. In degree 5 it does if it has a saturated model, which
        then has the least level for those coordinates (Theorem 3.2 of Fisher's *5-coverings*).
        Over a number field that holds at ``p``: the coordinates may change by a matrix that is
        invertible there.

        INPUT:

        - ``p`` -- a place, as for :meth:`minimise`; only a local field needs none

        - ``transformation`` -- whether to return ``(model, g)`` with ``g * self == model``

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.wuthrich()
            sage: saturated, g = m.saturate(2, transformation=True)
            sage: saturated.is_saturated(2), g * m == saturated, saturated.level(2) < m.level(2)
            (True, True, True)
        """
        place = places_of(self._field).place(p)
        self._require_possibly_smooth()
        return self._result(Saturator(self._raw).run([place], globally=False), transformation)
