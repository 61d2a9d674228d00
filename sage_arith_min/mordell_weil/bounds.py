"""Upper bounds on the rank other than that of a 2-descent, each with an estimate of its time.

They are descent by each isogeny of degree 3, 5 or 7 in the isogeny class, the full 3-descent, and
the L-series by the theorems of Gross, Zagier and Kolyvagin. All the bounds have the same parity, so
these can help only while two or more generators seem to be missing.

EXAMPLES::

    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.bounds import methods
    sage: sorted((m.name, m.bound()) for m in methods(Curve([0, 17])))
    [('by 3-descent, assuming GRH', 2),
     ('by descent by an isogeny of degree 3, assuming GRH', 2),
     ('by its L-series', None)]
"""

from __future__ import annotations

from functools import partial
from itertools import combinations
from typing import Callable, Iterator, NamedTuple

from sage.all import QQ, ZZ, EllipticCurve, Integer, Rational

from ..core.algebra.elliptic_curves import in_pari
from ..core.running import jobs
from ..descent import three
from ..descent.curves import Curve
from ..descent.isogeny import Isogeny, IsogenyDescent, UnsupportedKernel

#: The square root of a conductor whose L-series takes about a second.
_TERMS_PER_SECOND = 10**5
#: Beyond these seconds, its coefficients would take more than half a gigabyte.
_LONGEST_SERIES = 30
#: A 3-descent must factor c4. With more digits than these, it is not considered.
_C4_DIGITS = 40


class Method(NamedTuple):
    """A way to bound the rank."""

    seconds: float
    #: The words that follow the rank, in a reason.
    name: str
    bound: Callable[[], int | None]
    #: It cannot succeed if more independent points than these are known.
    greatest_rank: float = float("inf")


def _conductor(equation: list[Rational]) -> Integer:
    return ZZ(in_pari(equation).ellglobalred()[0])


def seconds_for_l_series(curve: Curve) -> float:
    """Estimate the time to sum the L-series at 1."""
    return int(min(curve.compute(_conductor).isqrt(), 10**100)) / _TERMS_PER_SECOND


def _analytic_bound(equation: list[Rational]) -> int | None:
    """Return the rank, if L(E, 1) or L'(E, 1) exceeds its error bound (Gross, Zagier,
    Kolyvagin)."""
    curve = EllipticCurve(equation)
    rank, series = int(curve.root_number() < 0), curve.lseries()
    value, error = (series.deriv_at1 if rank else series.at1)(3 * curve.conductor().isqrt() + 50)
    return rank if abs(value) > 2 * error else None


def _edges(equation: list[Rational]) -> list[tuple[list[Rational], list[Rational], int]]:
    """Return the pairs of curves of the class between which there is an isogeny of degree 3, 5 or
    7, and that degree."""
    curves, degrees = in_pari(equation).ellisomat(0, 1)
    equations = [list(map(QQ, curve)) for curve in curves]
    pairs = combinations(enumerate(equations), 2)
    return [(E, F, int(degrees[i, j])) for (i, E), (j, F) in pairs if degrees[i, j] in (3, 5, 7)]


def _isogeny_seconds(isogeny: Isogeny) -> float:
    return isogeny.kummer.algebra.seconds_for_class_groups()


def _isogeny_bound(isogeny: Isogeny) -> int:
    return IsogenyDescent(isogeny).rank_bound()


def _by_isogenies(curve: Curve) -> Iterator[Method]:
    """An isogeny and its dual give the same bound, so the one with the smaller field is taken."""
    for *equations, p in curve.compute(_edges):
        E, F = (Curve(equation, curve.deadline, curve.primes) for equation in equations)
        try:
            isogeny = min(Isogeny(E, F, p), Isogeny(F, E, p), key=_isogeny_seconds)
        except UnsupportedKernel:
            continue
        name = f"by descent by an isogeny of degree {p}, assuming GRH"
        yield Method(_isogeny_seconds(isogeny), name, partial(_isogeny_bound, isogeny))


def seconds_for_three_descent(curve: Curve) -> float:
    """Estimate the time of a full 3-descent."""
    if ZZ(curve.minimal.c4()).ndigits() > _C4_DIGITS:
        return float("inf")
    kummer = three.kummer_map(curve.equation, three.primes_of_algebra(curve))
    return 0.1 + kummer.algebra.seconds_for_class_groups()


def methods(curve: Curve) -> list[Method]:
    """Return the methods that apply to a curve, cheapest first."""
    found = list(_by_isogenies(curve))
    if (seconds := seconds_for_l_series(curve)) <= _LONGEST_SERIES:
        bound = partial(curve.compute, _analytic_bound, load=jobs.Load(seconds=10 * seconds))
        found.append(Method(seconds, "by its L-series", bound, 1))
    name, seconds = "by 3-descent, assuming GRH", seconds_for_three_descent(curve)
    found.append(Method(seconds, name, lambda: three.ThreeDescent(curve).rank_bound()))
    return sorted(found, key=lambda method: method.seconds)
