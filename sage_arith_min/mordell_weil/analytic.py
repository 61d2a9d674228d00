"""What the L-series gives to the search for generators: a predicted height, and Heegner points.

If one generator is missing, the conjecture of Birch and Swinnerton-Dyer gives its height, times the
order of the part of Sha that the 2-descent has not seen. That only guides the search.

If the analytic rank is 1, a Heegner point is a multiple of the generator (B. Gross and D. Zagier).
PARI's ``ellheegner`` finds it, by the method of J. Cremona, J. Silverman, C. Delaunay and
M. Watkins. Its time is nearly proportional to the conductor times that height.

EXAMPLES::

    sage: from sage_arith_min.core.running.progress import Progress
    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.analytic import Prediction
    sage: from sage_arith_min.mordell_weil.generators import GeneratorSearch
    sage: search = GeneratorSearch(Curve([-169945333327, -26965708844077498]), Progress(""))
    sage: search.start()
    sage: list(search.new_points([Prediction(search.curves)]))
    []
    sage: int(search.curves.expected_height(search.group))
    692
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from math import factorial
from typing import Iterator

from sage.all import Rational

from ..core.algebra.elliptic_curves import CurvePoint, Pair, in_pari, pairs
from ..core.running import jobs
from ..core.running.deadline import OutOfTime
from . import bounds
from .group import Subgroup
from .isogenies import IsogenousCurve, IsogenyClass
from .sources import Attempt, Budget, Source

#: A prediction is worth at most these seconds.
_LONGEST_SERIES = 10
#: A smaller leading coefficient than this is not told from zero.
_ZERO = 1e-3
#: The seconds for a Heegner point, for each unit of the conductor times the height.
_HEEGNER = 5e-8
#: A Heegner point is given up after this many times its estimate, and two seconds more.
_PATIENCE = 4


def leading_coefficient(equation: list[Rational], rank: int, bits: int = 32) -> float:
    """Return that of the L-series at 1, if it vanishes to at least this order."""
    return float(in_pari(equation).ellL1(rank, precision=bits)) / factorial(rank)


def _heegner_point(equation: list[Rational]) -> list[Pair]:
    return pairs([in_pari(equation, 64).ellheegner()])


class Prediction(Source):
    """It finds no point, but tells the other sources how far to look."""

    name, least_seconds = "the L-series", 0.15

    def __init__(self, curves: IsogenyClass) -> None:
        self._curves, self._is_done = curves, False

    def _predict(self, known: Subgroup, seconds: float) -> list[CurvePoint]:
        self._is_done, load = True, jobs.Load(seconds > 2, seconds=1 + 4 * seconds)
        value = known.curve.compute(leading_coefficient, known.rank_bound, 16, load=load)
        self._curves.leading_coefficient = value if value > _ZERO else None
        return []

    def stages(self, known: Subgroup) -> Iterator[Attempt]:
        if self._curves.is_descended and known.missing() == 1 and not self._is_done:
            seconds = bounds.seconds_for_l_series(known.curve)
            if seconds <= _LONGEST_SERIES:
                yield Attempt(self.name, partial(self._predict, known, seconds), seconds)


class HeegnerPoints(Source):
    """One attempt, on the best curve of an isogeny class of rank 1."""

    name = "Heegner points"

    def __init__(self, curves: IsogenyClass, height: float, budget: Budget) -> None:
        self._curves, self._height, self._budget, self._is_done = curves, height, budget, False

    def _find(self, best: IsogenousCurve, seconds: float) -> list[CurvePoint]:
        self._is_done, curve = True, best.curve
        deadline = curve.deadline.capped(2 + _PATIENCE * seconds)
        load = jobs.Load(seconds > 1, seconds=1 + 10 * seconds)
        with suppress(OutOfTime):
            found = jobs.run(
                _heegner_point, curve.equation, load=load, deadline=deadline, primes=curve.primes
            )
            return [best.to_given(curve.minimal(P)) for P in found]
        curve.deadline.check()
        return []

    def stages(self, known: Subgroup) -> Iterator[Attempt]:
        height = self._curves.expected_height(known)
        if height and not known.basis and self._height and not self._is_done:
            best = self._curves.ranked(known)[0]
            seconds = 0.05 + _HEEGNER * height * float(best.curve.minimal.conductor())
            is_wanted = height <= self._height or seconds < 10
            if is_wanted and self._budget.allows("a Heegner point", seconds):
                yield Attempt(
                    "a Heegner point", partial(self._find, best, seconds), seconds, height
                )
