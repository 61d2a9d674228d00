"""The curves of an isogeny class, and on which of them the generators should be smallest.

Isogenous curves have the same rank and the same L-series. So by the conjecture of Birch and
Swinnerton-Dyer their regulators are in the ratio of some periods, Tamagawa numbers and orders of
torsion and of Sha. That only guides the search.

EXAMPLES::

    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.isogenies import isogeny_class
    sage: given, other = isogeny_class(Curve([877, 0]))
    sage: other.curve.equation, given.regulator / other.regulator > 1.9
    ([0, 0, 0, -3508, 0], True)
"""

from __future__ import annotations

from functools import cached_property
from typing import Iterable, Iterator

from cypari2 import Gen
from sage.all import QQ, EllipticCurve, Rational
from sage.structure.element import Vector

from ..arithmetic.linear import Span
from ..core.algebra.elliptic_curves import CurvePoint, Pair, WeierstrassCurve, in_pari, pairs
from ..descent.curves import Curve
from ..descent.two import TwoDescent
from . import group

#: The effort of ``ellrank``. More finds little that a 4-descent does not find sooner.
_EFFORT = 1


def _isogenies(equation: list[Rational]) -> list[Gen]:
    """Return the other curves, each as an equation with the isogenies to it and from it."""
    return list(in_pari(equation).ellisomat()[0])[1:]


def _bsd(equation: list[Rational]) -> float:
    return float(in_pari(equation).ellbsd())


def _two_saturated(equation: list[Rational], points: list[Pair]) -> list[Pair]:
    found = in_pari(equation).ellsaturation(points, 3, precision=192) if points else []
    return [*pairs(found), *group.torsion(equation)]


def _image(isogeny: Gen, point: CurvePoint, target: WeierstrassCurve) -> CurvePoint:
    images = pairs(isogeny.ellisogenyapply(pair) for pair in pairs([point]))
    return target(images[0] if images else 0)


class IsogenousCurve:
    """A curve that is isogenous to a given one, or is that one, with what ``ellrank`` finds on
    it."""

    def __init__(self, given: Curve, isogenies: Gen | None = None) -> None:
        self._given, self._isogenies, self.curve = given, isogenies, given
        if isogenies is not None:
            self._short = EllipticCurve([QQ(a) for a in isogenies[0]])
            self.curve = Curve(self._short.ainvs(), given.deadline, given.primes)
        self.rank_bound, self.pairing_rank, points = self.curve.descend(group.ellrank, _EFFORT)
        #: The points that were found, on the given curve.
        self.points = [self.to_given(self.curve.minimal(P)) for P in points]

    @cached_property
    def regulator(self) -> float:
        """What Birch and Swinnerton-Dyer predict, up to a factor that the whole class shares, if
        Sha is no more than the Cassels pairing shows."""
        return 1 / self.curve.compute(_bsd) / 2**self.pairing_rank

    @cached_property
    def two_descent(self) -> TwoDescent:
        """The 2-Selmer group."""
        return TwoDescent(self.curve)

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

    def known_classes(self, basis: Iterable[CurvePoint]) -> list[Vector]:
        """Return a basis of the Selmer classes that torsion and some points of the given curve
        account for, with those of torsion first."""
        points = self.curve.compute(_two_saturated, pairs(map(self._from_given, basis)))
        classes = (self.two_descent.class_of_point(self.curve.minimal(P)) for P in reversed(points))
        return Span(self.two_descent.space).extend(classes)


def isogeny_class(given: Curve) -> Iterator[IsogenousCurve]:
    """Yield the given curve, and then the others. Each costs a 2-descent."""
    yield IsogenousCurve(given)
    for isogenies in given.compute(_isogenies):
        yield IsogenousCurve(given, isogenies)
