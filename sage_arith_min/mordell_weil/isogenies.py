"""The curves of an isogeny class, in the order in which their generators should be smallest."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Iterable

from sage.all import QQ, EllipticCurve

from ..core.algebra.arrays import Element
from ..descent import bits
from ..descent.curves import Curve, in_pari
from ..descent.two import TwoSelmer
from . import group
from .group import Pair, pairs

#: The effort of ``ellrank``. More finds little that a 4-descent does not find sooner.
_EFFORT = 1


def _isogeny_class(equation: list[Element]) -> list[Any]:
    """Return the other curves, each as an equation with the isogenies to it and from it."""
    return list(in_pari(equation).ellisomat()[0])[1:]


def _bsd(equation: list[Element]) -> float:
    return float(in_pari(equation).ellbsd())


def _two_saturated(equation: list[Element], points: list[Pair]) -> list[Pair]:
    found = in_pari(equation).ellsaturation(points, 3, precision=192) if points else []
    return [*pairs(found), *group.torsion(equation)]


class Relative:
    """A curve that is isogenous to a given one, or is that one. It starts with ``ellrank``."""

    def __init__(self, given: Curve, entry: Any = None) -> None:
        self._given, self._entry, self.curve = given, entry, given
        if entry is not None:
            self._short = EllipticCurve([QQ(a) for a in entry[0]])
            self.curve = Curve(self._short.ainvs(), given.deadline, [*given.primes, 2, 3])
        self.rank_bound, self.pairing, points = self.curve.run(group.ellrank, _EFFORT)
        #: What ``ellrank`` found, on the given curve.
        self.points = [self.back(self.curve.minimal(P)) for P in points]

    @cached_property
    def regulator(self) -> float:
        """What Birch and Swinnerton-Dyer predict, up to a factor that the whole class shares, if
        Sha is no more than the Cassels pairing shows."""
        return 1 / self.curve.finish(_bsd) / 2**self.pairing

    @cached_property
    def selmer(self) -> TwoSelmer:
        """The 2-Selmer group."""
        return TwoSelmer(self.curve)

    def back(self, point: Any) -> Any:
        """Return the image on the given curve of a point of this one."""
        if self._entry is None:
            return point
        short = self.curve.minimal.isomorphism_to(self._short)(point)
        return _image(self._entry[2], short, self._given.minimal)

    def _forth(self, point: Any) -> Any:
        if self._entry is None:
            return point
        short = _image(self._entry[1], point, self._short)
        return self._short.isomorphism_to(self.curve.minimal)(short)

    def explained(self, basis: Iterable[Any]) -> list[int]:
        """Return a basis of the Selmer classes that torsion and some points of the given curve
        account for, with those of torsion first."""
        points = self.curve.finish(_two_saturated, pairs(map(self._forth, basis)))
        classes = (self.selmer.class_of(self.curve.minimal(P)) for P in reversed(points))
        return bits.Span().extend(classes)


def _image(isogeny: Any, point: Any, target: Any) -> Any:
    images = pairs(isogeny.ellisogenyapply(pair) for pair in pairs([point]))
    return target(images[0] if images else 0)


def entries(curve: Curve) -> list[Any]:
    """Return the arguments that make the other relatives of a curve."""
    return curve.finish(_isogeny_class)
