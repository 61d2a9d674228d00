"""The curves of an isogeny class, and on which of them the generators should be smallest.

Isogenous curves have the same rank and the same L-series. So by the conjecture of Birch and
Swinnerton-Dyer their regulators are in the ratio of some periods, Tamagawa numbers and orders of
torsion and of Sha. That only guides the search.

EXAMPLES::

    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.isogenies import IsogenyClass
    sage: given, other = IsogenyClass(Curve([877, 0]))
    sage: other.curve.equation, given.regulator([]) / other.regulator([]) > 1.9
    ([0, 0, 0, -3508, 0], True)
"""

from __future__ import annotations

from functools import cached_property
from math import log
from typing import Iterable, Iterator, Sequence

from cypari2 import Gen
from sage.all import QQ, EllipticCurve, Rational

from ..core.algebra.arrays import array
from ..core.algebra.elliptic_curves import CurvePoint, Pair, WeierstrassCurve, in_pari, pairs
from ..core.algebra.points import Point
from ..core.iterators import Remembered
from ..descent import isogeny
from ..descent.curves import Curve
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.projection.isomorphism import Chart
from . import group, saturation
from .group import Subgroup
from .sources import Covering

#: The effort of the first call of ``ellrank``.
_EFFORT = 1
#: The images of the known points on an isogenous curve are saturated up to this prime.
_SATURATED_TO = 7


def _isogenies(equation: list[Rational]) -> list[Gen]:
    """Return the other curves, each as an equation with the isogenies to it and from it."""
    return list(in_pari(equation).ellisomat()[0])[1:]


def _bsd(equation: list[Rational]) -> float:
    return float(in_pari(equation).ellbsd())


def _saturated(equation: list[Rational], points: list[Pair]) -> tuple[list[Pair], float]:
    """Return a basis of the saturation at the small primes, and its regulator."""
    curve = EllipticCurve(equation)
    basis = pairs(saturation.at_small_primes(curve, list(map(curve, points)), _SATURATED_TO))
    return basis, float(in_pari(equation).ellheightmatrix(basis).matdet())


def _image(formulas: Gen, point: CurvePoint, target: WeierstrassCurve) -> CurvePoint:
    images = pairs(formulas.ellisogenyapply(pair) for pair in pairs([point]))
    return target(images[0] if images else 0)


class IsogenousCurve:
    """A curve that is isogenous to a given one, or is that one."""

    def __init__(self, given: Curve, isogenies: Gen | None = None) -> None:
        self._given, self._isogenies, self.curve = given, isogenies, given
        if isogenies is not None:
            self._short = EllipticCurve([QQ(a) for a in isogenies[0]])
            self.curve = Curve(self._short.ainvs(), given.deadline, given.primes)
        #: The dimension of Sha[2]/2Sha[4], once the 2-descent has been done.
        self.pairing_rank = 0
        self._known: dict[tuple[CurvePoint, ...], tuple[list[Pair], float]] = {}

    def descend(self, known: Subgroup) -> None:
        """Do a 2-descent, and tell a subgroup of the given curve what it finds."""
        rank_bound, self.pairing_rank, points = self.curve.descend(group.ellrank, _EFFORT)
        known.bound_rank(rank_bound)
        known.add(self.to_given(self.curve.minimal(P)) for P in points)

    def more_points(
        self, basis: Sequence[CurvePoint], effort: int, seconds: float
    ) -> list[CurvePoint]:
        """Return what ``ellrank`` adds to some points of the given curve, in about some seconds."""
        known = self._images(basis)[0]
        found = self.curve.descend(group.ellrank, effort, known, seconds=seconds)[2]
        return [self.to_given(self.curve.minimal(P)) for P in found if len(found) > len(known)]

    @cached_property
    def _bsd(self) -> float:
        return self.curve.compute(_bsd)

    def regulator(self, basis: Sequence[CurvePoint]) -> float:
        """Return the regulator that Birch and Swinnerton-Dyer predict for what some points of the
        given curve leave, over the leading coefficient of the L-series. Sha is taken to be no more
        than the Cassels pairing shows."""
        return 1 / self._bsd / 2**self.pairing_rank / self._images(basis)[1]

    def to_given(self, point: CurvePoint) -> CurvePoint:
        """Return the image on the given curve of a point of this one."""
        if self._isogenies is None:
            return point
        short = self.curve.minimal.isomorphism_to(self._short)(point)
        return _image(self._isogenies[2], short, self._given.minimal)

    def _from_given(self, point: CurvePoint) -> CurvePoint:
        if self._isogenies is None:
            return point
        short = _image(self._isogenies[1], point, self._short)
        return self._short.isomorphism_to(self.curve.minimal)(short)

    def _images(self, basis: Sequence[CurvePoint]) -> tuple[list[Pair], float]:
        if basis and (key := tuple(basis)) not in self._known:
            load = saturation.small_primes_for(images := list(map(self._from_given, basis)))[1]
            self._known[key] = self.curve.compute(_saturated, pairs(images), load=load)
        return self._known[key] if basis else ([], 1.0)

    def known_points(
        self, basis: Sequence[CurvePoint]
    ) -> tuple[list[CurvePoint], list[CurvePoint]]:
        """Return generators of the torsion, and the points that some of the given curve lead to."""
        torsion, free = group.torsion(self.curve.equation), self._images(basis)[0]
        return list(map(self.curve.minimal, torsion)), list(map(self.curve.minimal, free))


class LevelZeroCovering(Covering):
    """A covering of one curve of the isogeny class, with the invariants of its minimal equation."""

    def __init__(self, curve: IsogenousCurve, model: RawGenusOne) -> None:
        super().__init__(model, self._down)
        self._curve = curve

    def _down(self, point: Point) -> CurvePoint:
        chart = Chart(self.model, array(point), self._curve.curve.minimal)
        return self._curve.to_given(chart.covering_image())


class IsogenyClass(Iterable[IsogenousCurve]):
    """A given curve, and then the others, which are found when they are first needed."""

    def __init__(self, given: Curve) -> None:
        self._curves = Remembered(self._listed(given))
        #: Whether each has had its 2-descent.
        self.is_descended = False
        #: That of the L-series at 1, if it has been computed when one generator was missing.
        self.leading_coefficient: float | None = None

    @staticmethod
    def _listed(given: Curve) -> Iterator[IsogenousCurve]:
        yield IsogenousCurve(given)
        yield from (IsogenousCurve(given, isogenies) for isogenies in given.compute(_isogenies))

    def __iter__(self) -> Iterator[IsogenousCurve]:
        return iter(self._curves)

    def descend(self, known: Subgroup) -> None:
        """Do the 2-descent on each curve in turn, until a subgroup of the given one is whole."""
        for curve in self:
            curve.descend(known)
            if known.is_whole():
                return
        self.is_descended = True

    def neighbours(self, curve: IsogenousCurve, p: int) -> list[IsogenousCurve]:
        """Return the curves that are p-isogenous to one."""
        images = [image for image, _ in isogeny.neighbours(curve.curve.minimal, p)]
        return [other for other in self if any(map(other.curve.minimal.is_isomorphic, images))]

    def ranked(self, known: Subgroup) -> list[IsogenousCurve]:
        """Return the curves, starting with that on which the missing points should be smallest."""
        return sorted(self, key=lambda curve: round(log(curve.regulator(known.basis)), 3))

    def expected_height(self, known: Subgroup) -> float | None:
        """Return the height of the last generator on that curve, if it has been predicted."""
        if self.leading_coefficient is None or known.missing() != 1:
            return None
        return self.leading_coefficient * self.ranked(known)[0].regulator(known.basis)
