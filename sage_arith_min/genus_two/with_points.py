"""Points on a 2-covering of a genus 2 Jacobian: local points, rational points, and their images."""

from __future__ import annotations

from concurrent.futures import Executor
from functools import cached_property, partial

from sage.all import QQ, Infinity, Integer

from ..arithmetic.local_classes import RationalPlace
from ..core.algebra.arrays import Element
from ..core.algebra.points import Point
from ..core.models.comparable import ComparableModel
from ..core.places import places_of
from ..core.reduction import balanced
from ..core.running import advice
from ..core.running.deadline import NEVER, Deadline
from ..core.running.progress import Progress
from ..genus_one.local.solubility import is_infinite
from ..genus_one.search import driver
from . import sieve
from .covering_map import Genus2CoveringMap
from .curve import Genus2Curve
from .descent import solubility
from .pairs import pair_of
from .raw import RawCovering


class CoveringWithPoints(ComparableModel):
    """The methods of :class:`.Genus2Covering` that concern points. They are over Q."""

    _curve: Genus2Curve
    _scale: Element

    @cached_property
    def _raw(self) -> RawCovering:
        return RawCovering.of_sextic(self._curve.sextic, self._scale, self._vector)

    @advice.offering(advice.ONE_PRIME)
    def is_locally_soluble(self, p: RationalPlace | int | None = None) -> bool:
        r"""
        Return whether the 2-covering has a point over `\QQ_p`.

        It has one at every place just when its class is in the Selmer group. This is a proof, and
        needs no class group.

        INPUT:

        - ``p`` -- a prime, or ``Infinity`` for the reals (default: all of these)

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.fisher_liu().is_locally_soluble()
            True
        """
        self._require_rational("local solubility")
        f = self._curve.sextic
        if p is None:
            return next(solubility.insoluble_places(f, self._raw), None) is None
        place = Infinity if is_infinite(p) else Integer(places_of(QQ).place(p).characteristic)
        small = self._raw.at(balanced(self._walk()))
        return solubility.is_soluble(f, pair_of(QQ, f, small.scale, small.vector), place)

    @advice.offering(advice.GENERAL)
    def insoluble_places(self) -> list[RationalPlace]:
        r"""
        Return the primes at which the 2-covering has no point, in order, and then ``Infinity`` if
        it has no real point.

        EXAMPLES::

            sage: from sage_arith_min import Genus2Covering
            sage: m = Genus2Covering("x^6 - 4", 3, "729a^2 + bf + ce + d^2")
            sage: m.insoluble_places()
            []
        """
        self._require_rational("local solubility")
        return sorted(solubility.insoluble_places(self._curve.sextic, self._raw))

    def _search(
        self,
        bound: int,
        first: bool = False,
        deadline: Deadline = NEVER,
        executor: Executor | None = None,
    ) -> driver.Found:
        self._require_rational("the search for points")
        bound = driver.checked_bound(bound, sieve.LARGEST_BOUND)
        subject = sieve.lifting_points(self._curve.sextic, self._vector)
        with Progress("Searching") as progress:
            return driver.search(
                subject, bound, first=first, deadline=deadline, executor=executor, progress=progress
            )

    def rational_points(
        self,
        bound: int,
        *,
        first: bool = False,
        timeout: float | None = None,
        executor: Executor | None = None,
    ) -> list[Point]:
        r"""
        Return the rational points of the :meth:`kummer_surface` that lift to the 2-covering.

        Every such point up to a bound is listed once, smallest first. The time grows as the cube of
        the bound. A long search shows its progress, and Ctrl-C stops it with a
        ``KeyboardInterrupt`` that holds the points found so far in its attribute ``points``.

        INPUT:

        - ``bound`` -- a positive integer up to `10^5`, which bounds the absolute values of the four
          coprime integer coordinates, in this model as it stands

        - ``first`` -- whether to stop at the first point found, and return a list of at most one

        - ``timeout`` -- seconds after which to return the points found so far, with a warning
          that says up to where the list is complete (default: no limit)

        - ``executor`` -- a ``concurrent.futures`` executor to share the work (default: work here)

        EXAMPLES::

            sage: from sage_arith_min import Genus2Covering
            sage: m, point = Genus2Covering.from_point("y^2 + y = x^5 - x", ("x - 2", "5"))
            sage: points = m.rational_points(30)
            sage: point in points, len(points) > 1
            (True, True)
        """
        return driver.listed(partial(self._search, bound), first, timeout, executor)

    def covering_map(self) -> Genus2CoveringMap:
        r"""
        Return the map from the :meth:`rational_points` to the Jacobian, as a callable.

        It gives Mumford pairs `(u, v)` on the curve as it was given, each determined up to sign.
        The origin is `(1, 0)`. On a sextic, if `u` has degree below 2, then `v` is a cubic that
        also passes through a point at infinity.

        EXAMPLES::

            sage: from sage_arith_min import Genus2Covering
            sage: model, point = Genus2Covering.from_point("y^2 + y = x^5 - x", ("x - 2", "5"))
            sage: model.covering_map()(point)
            (x - 2, 5)
        """
        self._require_rational("the covering map")
        return Genus2CoveringMap(self, self._curve, self._raw.scale, self._vector)
