"""What is known of E(Q): a saturated subgroup, and a bound on the rank."""

from __future__ import annotations

from contextlib import suppress
from math import isqrt
from typing import Any, Iterable, Sequence

from sage.all import QQ, ZZ, EllipticCurve, pari

from ...core.algebra.arrays import Element
from ...core.running.deadline import Deadline
from ..selmer import jobs
from ..selmer.curves import Curve, in_pari, is_large

#: Up to this conductor, the first terms of the L-series are summed within a second or two.
_CONDUCTOR = 10**10
#: Digits of a point from which eclib is slow to divide it.
_LARGE_POINT = 500

Pair = Sequence[Element]


def pairs(points: Iterable[Any]) -> list[Pair]:
    """Return the affine coordinates of Sage's or PARI's points, other than the origin."""
    return [[QQ(P[0]), QQ(P[1])] for P in points if len(P) > 1 and list(P) != [0, 1, 0]]


def ellrank(equation: list[Element], effort: int) -> tuple[int, int, list[Pair]]:
    """Return a bound on the rank, the dimension of Sha[2]/2Sha[4], and some points."""
    _, upper, pairing, points = jobs.precisely(
        lambda bits: in_pari(equation, bits).ellrank(effort, precision=bits)
    )
    return int(upper), int(pairing), pairs(points)


def torsion(equation: list[Element]) -> list[Pair]:
    """Return generators of the torsion subgroup."""
    return pairs(in_pari(equation).elltors()[2])


def independent(points: Sequence[Any]) -> list[Any]:
    """Return a basis, modulo torsion, of the group that some of Sage's points generate.

    Heights suggest the relations, and exact arithmetic sees that they hold.
    """
    points = [P for P in points if not _is_torsion(P)]
    bits = 128
    while len(points) > 1:
        heights = in_pari(points[0].curve().ainvs(), 2 * bits).ellheightmatrix(
            pairs(points), precision=2 * bits
        )
        scaled = (heights * 2**bits).round(True)[0] + 2 * len(points) * pari.matid(len(points))
        change = scaled.qflllgram()
        points = [sum(ZZ(k) * P for k, P in zip(column, points)) for column in change]
        sizes = [column.Vec() * heights * column for column in change]
        if not any(size < 1e-9 and not _is_torsion(P) for size, P in zip(sizes, points)):
            return [P for P in points if not _is_torsion(P)]
        bits *= 2
    return points


def _independent(equation: list[Element], points: list[Pair]) -> list[Pair]:
    return pairs(independent(list(map(EllipticCurve(equation), points))))


def salvaged(points: Sequence[Any], primes: Sequence[Element]) -> list[Any]:
    """Return :func:`independent` of some points if that takes only a moment, and else the first
    of infinite order. Heights may need factors of the discriminant."""
    points = [P for P in points if not _is_torsion(P)]
    if len(points) > 1:
        curve = points[0].curve()
        load, deadline = jobs.Load(is_large(curve)), Deadline(jobs.GRACE)
        with suppress(TimeoutError, jobs.OutOfReach):
            arguments = list(curve.ainvs()), pairs(points)
            found = jobs.run(_independent, *arguments, load=load, deadline=deadline, primes=primes)
            return list(map(curve, found))
    return points[:1]


def _digits(points: Iterable[Any]) -> int:
    return max((P[0].height().ndigits() for P in points), default=0)


def _saturated(equation: list[Element], points: list[Pair]) -> list[Pair]:
    """Return a reduced basis of the saturation, modulo torsion. eclib proves it."""
    curve = EllipticCurve(equation)
    basis = independent(list(map(curve, points)))
    if (digits := _digits(basis)) > _LARGE_POINT:  # perhaps a multiple, which PARI divides faster
        smaller = in_pari(equation).ellsaturation(pairs(basis), 4 * isqrt(digits), precision=192)
        basis = list(map(curve, pairs(smaller)))
    basis = independent(curve.saturation(basis)[0]) if basis else []
    return pairs(max(P, -P, key=lambda Q: Q[1]) for P in basis)


def _is_torsion(point: Any) -> bool:
    return point.is_zero() or bool(in_pari(point.curve().ainvs()).ellorder(list(point)[:2]))


def _analytic_bound(equation: list[Element]) -> int | None:
    """Return the rank, if L(E, 1) or L'(E, 1) exceeds its error bound (Gross, Zagier,
    Kolyvagin)."""
    curve = EllipticCurve(equation)
    if (conductor := curve.conductor()) > _CONDUCTOR:
        return None
    rank, series = int(curve.root_number() < 0), curve.lseries()
    value, error = (series.deriv_at1 if rank else series.at1)(3 * ZZ(conductor).isqrt() + 50)
    return rank if abs(value) > 2 * error else None


class Subgroup:
    """The saturation of the points that are known, on a curve's minimal equation."""

    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        #: A basis, modulo torsion.
        self.basis: list[Any] = []
        #: Points that have been found, if the time ran out before they were saturated.
        self.unsaturated: list[Any] = []
        self.rank_bound: int | None = None

    def is_whole(self) -> bool:
        """Return whether this is all of E(Q)."""
        return len(self.basis) == self.rank_bound

    def bound_rank(self, bound: int | None) -> None:
        """Take note of an upper bound, if there is one."""
        if bound is not None and (self.rank_bound is None or bound < self.rank_bound):
            self.rank_bound = bound

    def add(self, points: Iterable[Any]) -> None:
        """Put points in."""
        self.unsaturated += points
        if self.unsaturated:
            every = pairs([*self.basis, *self.unsaturated])
            found = self.curve.finish(_saturated, every, is_heavy=_digits(every) > _LARGE_POINT)
            self.basis, self.unsaturated = list(map(self.curve.minimal, found)), []

    def consult_l_series(self) -> None:
        """Lower the bound to 0 or 1 if that is possible, where elements of order 4 in Sha have
        left it too high."""
        if len(self.basis) <= 1 < (self.rank_bound or 0) - len(self.basis):
            self.bound_rank(self.curve.finish(_analytic_bound))
