"""Telling apart elements of the Tate-Shafarevich group, by reduction modulo primes.

At a good prime q, the points of an n-covering map onto one class of E(F_q)/n. Two coverings that
differ by the class of a rational point do so at every q. So one prime for each class of E(Q)/n and
each sign proves that they are different in Sha. If no such prime is found among the first few
dozen, they are taken to be the same.

EXAMPLES::

    sage: from sage_arith_min import TernaryCubic
    sage: from sage_arith_min.congruences.distinct import DistinctElements
    sage: E = EllipticCurve([0, -24300])
    sage: found = DistinctElements(E, 3, [E(0)])
    sage: for f in ("3x^3 + 4y^3 + 5z^3", "4x^3 + 3y^3 + 5z^3", "x^3 + y^3 + 60z^3"):
    ....:     found.offer(TernaryCubic(f)._raw)
    sage: len(found.models)
    1
"""

from __future__ import annotations

from itertools import islice
from typing import Iterable

from sage.all import GF, ZZ, EllipticCurve, Integer

from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ..core.iterators import Remembered, in_turn
from ..core.running.deadline import checkpoint
from ..descent.odd import telling_primes
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.morphisms.targets import target_for
from ..genus_one.projection.modular_fibres import chart_modulo, is_good, split_primes

#: The number of primes after which two elements are taken to be the same.
_PRIMES = 32


class _Reduction:
    """E(F_q)/n, as a quotient of the Sylow subgroup."""

    def __init__(self, minimal: WeierstrassCurve, n: int, q: Integer) -> None:
        self._minimal, self._q = minimal, q
        self._curve = EllipticCurve(GF(q), minimal.ainvs())
        self._cofactor = self._curve.cardinality().prime_to_m_part(n)
        #: The multiples of n in that subgroup.
        self.multiples = {self._curve(0)}
        for step in (n * self._cofactor * P for P in self._curve.gens()):
            while not (shifted := {P + step for P in self.multiples}) <= self.multiples:
                self.multiples |= shifted
                step *= 2

    def of_point(self, point: CurvePoint) -> CurvePoint:
        """Return a member of the class of a rational point."""
        is_zero = point[0].valuation(self._q) < 0
        return self._cofactor * self._curve(0 if is_zero else list(point))

    def of_model(self, model: RawGenusOne) -> CurvePoint | None:
        """Return a member of the class of a covering, unless the prime is bad for its model."""
        scale = target_for(model, self._minimal)[1]
        if scale.valuation(self._q) or not is_good(model, self._q):
            return None
        image = chart_modulo(model, self._q, self._minimal, scale).covering_image()
        return self._cofactor * self._curve(list(image))


class DistinctElements:
    """Some ``models`` of degree n that are proved to be non-zero and different in Sha, even up to
    sign, if the given points represent every class of E(Q)/n on a minimal equation."""

    def __init__(self, minimal: WeierstrassCurve, n: int, points: Iterable[CurvePoint]) -> None:
        sources = [telling_primes(minimal, ZZ(n).prime_divisors()[0]), split_primes(minimal, n)]
        primes = islice(in_turn(sources), _PRIMES)
        self._reductions = Remembered(_Reduction(minimal, n, q) for q in primes)
        self._points = list(map(self._of_point, points))
        self._elements = [self._of_point(minimal(0))]
        self.models: list[RawGenusOne] = []

    def _of_point(self, point: CurvePoint) -> Iterable[CurvePoint | None]:
        return Remembered(reduction.of_point(point) for reduction in self._reductions)

    def _of_model(self, model: RawGenusOne) -> Iterable[CurvePoint | None]:
        return Remembered(reduction.of_model(model) for reduction in self._reductions)

    def add(self, model: RawGenusOne) -> None:
        """Put in a model that is known to be new."""
        self.models.append(model)
        self._elements.append(self._of_model(model))

    def offer(self, model: RawGenusOne) -> None:
        """Put in an everywhere locally soluble model, if it is seen to be new."""
        own = self._of_model(model)
        for element in self._elements:
            for point in self._points:
                checkpoint()
                for sign in (1, -1):
                    if all(
                        a is None or b is None or a + sign * b + c in reduction.multiples
                        for reduction, a, b, c in zip(self._reductions, own, element, point)
                    ):
                        return
        self.add(model)
