"""What is known of E(Q): independent points, and a bound on the rank.

Points are reduced to a basis by LLL on their height pairing, and then go through
:mod:`.saturation`. The bound comes from a 2-descent, or from :mod:`.bounds`.

EXAMPLES::

    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.group import Subgroup
    sage: group = Subgroup(Curve([0, 0, 1, -1, 0]))
    sage: P = group.curve.minimal(0, 0)
    sage: group.add([4 * P, 6 * P])
    sage: group.basis, group.saturated_to
    ([(0 : 0 : 1)], 100)
"""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from math import inf
from typing import Iterable, Sequence

from cypari2 import Gen
from sage.all import ZZ, EllipticCurve, Integer, Rational, pari

from ..core.algebra.elliptic_curves import CurvePoint, Pair, in_pari, pairs
from ..core.running import jobs
from ..core.running.deadline import Deadline, OutOfTime
from ..core.running.pari_errors import precisely
from ..descent.curves import Curve, is_large
from . import saturation


@lru_cache(maxsize=1)
def _prepared(equation: tuple[Rational, ...], bits: int) -> Gen:
    """Keep the class group from one effort to the next."""
    return in_pari(equation, bits).ellrankinit(precision=bits)


def ellrank(
    equation: list[Rational], effort: int, known: Sequence[Pair] = ()
) -> tuple[int, int, list[Pair]]:
    """Return a bound on the rank, the dimension of Sha[2]/2Sha[4], and some points."""

    def compute(bits: int) -> Gen:
        prepared = _prepared(tuple(equation), bits)
        pari.setrand(effort)  # so that each effort tries other coverings
        return prepared.ellrank(effort, list(known) or None, precision=bits)

    _, upper, pairing, points = precisely(compute)
    return int(upper), int(pairing), pairs(points)


def torsion(equation: list[Rational]) -> list[Pair]:
    """Return generators of the torsion subgroup."""
    return pairs(in_pari(equation).elltors()[2])


def independent(points: Sequence[CurvePoint]) -> list[CurvePoint]:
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


def _independent(equation: list[Rational], points: list[Pair]) -> list[Pair]:
    return pairs(independent(list(map(EllipticCurve(equation), points))))


def salvaged(points: Sequence[CurvePoint], primes: Sequence[Integer]) -> list[CurvePoint]:
    """Return :func:`independent` of some points if that takes only a moment, and else the first
    of infinite order. Heights may need factors of the discriminant."""
    points = [P for P in points if not _is_torsion(P)]
    if len(points) > 1:
        curve = points[0].curve()
        load = saturation.small_primes_for(points)[1]._replace(is_heavy=is_large(curve))
        deadline = Deadline(jobs.GRACE / 2)
        with suppress(OutOfTime, jobs.OutOfReach):
            arguments = list(curve.ainvs()), pairs(points)
            found = jobs.run(_independent, *arguments, load=load, deadline=deadline, primes=primes)
            return list(map(curve, found))
    return points[:1]


def _is_torsion(point: CurvePoint) -> bool:
    return point.is_zero() or bool(in_pari(point.curve().ainvs()).ellorder(list(point)[:2]))


def _saturated(equation: list[Rational], points: list[Pair], bound: int) -> list[Pair]:
    """Return a reduced basis, modulo torsion, of the saturation at the primes up to a bound."""
    curve = EllipticCurve(equation)
    basis = independent(list(map(curve, points)))
    return _normalised(saturation.at_small_primes(curve, basis, bound))


def _wholly_saturated(equation: list[Rational], points: list[Pair]) -> tuple[list[Pair], bool]:
    curve = EllipticCurve(equation)
    basis, is_proved = saturation.at_large_primes(curve, list(map(curve, points)))
    return _normalised(basis), is_proved


def _normalised(basis: list[CurvePoint]) -> list[Pair]:
    return pairs(max(P, -P, key=lambda Q: Q[1]) for P in independent(basis))


class Subgroup:
    """The points that are known on a curve's minimal equation, saturated at the small primes."""

    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        #: A basis, modulo torsion.
        self.basis: list[CurvePoint] = []
        #: The index of the subgroup in its saturation has no prime factor up to this.
        self.saturated_to: float = inf
        #: Points that have been found, if the time ran out before they were put in the basis.
        self.unsaturated: list[CurvePoint] = []
        self.rank_bound: int | None = None
        #: What that bound rests on.
        self.grounds = ""

    def is_whole(self) -> bool:
        """Return whether this has finite index in E(Q). That index is prime to 30."""
        return len(self.basis) == self.rank_bound

    def missing(self) -> int:
        """Return how many generators may be missing, or 1 if the rank has no bound yet."""
        return 1 if self.rank_bound is None else self.rank_bound - len(self.basis)

    def bound_rank(self, bound: int | None, grounds: str = "assuming GRH") -> None:
        """Take note of an upper bound, if there is one."""
        if bound is not None and (self.rank_bound is None or bound < self.rank_bound):
            self.rank_bound, self.grounds = bound, grounds
            self._check()

    def _check(self) -> None:
        if self.missing() < 0:
            raise RuntimeError(
                f"the rank is at most {self.rank_bound} ({self.grounds}), but there are "
                f"{len(self.basis)} independent points"
            )

    def add(self, points: Iterable[CurvePoint]) -> None:
        """Put points in."""
        self.unsaturated += points
        if self.unsaturated:
            every = [*self.basis, *self.unsaturated]
            bound, load = saturation.small_primes_for(every)
            found = self.curve.compute(_saturated, pairs(every), bound, load=load)
            self.basis, self.unsaturated = list(map(self.curve.minimal, found)), []
            self.saturated_to = bound if found else inf
            self._check()

    def saturate(self) -> None:
        """Saturate at all the other primes. If eclib gives up, ``saturated_to`` stays finite."""
        if self.saturated_to < inf:
            load = saturation.load_of_proof(self.basis)
            found, is_proved = self.curve.compute(_wholly_saturated, pairs(self.basis), load=load)
            self.basis = list(map(self.curve.minimal, found))
            self.saturated_to = inf if is_proved else self.saturated_to
