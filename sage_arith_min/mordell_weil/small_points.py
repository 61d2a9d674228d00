"""PARI's ``ellrank``, as a source for the search for generators.

It searches many random 2-coverings a little way, and at a higher effort it takes more of them and
goes further. (B. Allombert, after D. Simon.) That is the best method at high rank, where there are
too many 4-coverings.

If the 2-descent may take long, it has not been done at the start. It then waits for its turn here,
after a search of the curve itself.

EXAMPLES::

    sage: from sage_arith_min.core.running.progress import Progress
    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.generators import GeneratorSearch
    sage: from sage_arith_min.mordell_weil.small_points import SmallPoints
    sage: search = GeneratorSearch(Curve([0, 1, 1, -2, 0]), Progress(""))
    sage: _ = list(search.new_points([SmallPoints(search.curves, 100, search.budget)]))
    sage: len(search.group.basis), search.group.rank_bound
    (2, 2)
"""

from __future__ import annotations

from functools import partial
from math import log
from typing import Iterator

from sage.all import QQ

from ..core.algebra.arrays import array
from ..core.algebra.elliptic_curves import CurvePoint
from ..genus_one.quartic.raw import RawQuartic
from ..genus_one.search import driver
from .group import Subgroup
from .isogenies import IsogenyClass
from .sources import Attempt, Budget, Source

#: The time grows as the cube of the effort.
_EFFORTS = 2, 3, 4, 6, 8, 11, 16, 23, 32
#: With no time limit, a 2-descent is done if it should take no more than these seconds.
LONGEST_DESCENT = 600
#: The curve itself is searched to this bound on x, and this many of its points are kept.
_BOUND, _MOST = 10**4, 40


def _height(effort: int) -> float:
    """Estimate the canonical height that an effort reaches."""
    return 40 + 4 * log(effort)


class SmallPoints(Source):
    """``ellrank`` at rising effort, on the best curve of an isogeny class."""

    name, least_seconds = "ellrank", 0.25

    def __init__(self, curves: IsogenyClass, height: float, budget: Budget) -> None:
        self._curves, self._budget, self._has_searched = curves, budget, False
        self._efforts = [effort for effort in _EFFORTS if _height(effort) <= height]

    def _on_the_curve(self, known: Subgroup) -> list[CurvePoint]:
        self._has_searched = True
        curve, (a1, a2, a3, a4, a6) = known.curve, known.curve.equation
        quartic = RawQuartic(QQ, map(QQ, [0, a1, a3, 0, 1, a2, a4, a6]))
        found = driver.search(quartic, _BOUND, deadline=curve.deadline).points[:_MOST]
        return [curve.minimal(x * z, y, z * z) for x, z, y in map(array, found) if z]

    def _descend(self, known: Subgroup) -> list[CurvePoint]:
        self._curves.descend(known)
        return []

    def _more(self, known: Subgroup, seconds: float) -> list[CurvePoint]:
        curve = self._curves.ranked(known)[0]
        return curve.more_points(known.basis, self._efforts.pop(0), seconds)

    def stages(self, known: Subgroup) -> Iterator[Attempt]:
        if not self._curves.is_descended:
            if not self._has_searched:
                yield Attempt("the curve", partial(self._on_the_curve, known), 0, log(_BOUND))
            seconds = known.curve.two_torsion.seconds_for_class_groups()
            if self._budget.allows("the 2-descent", seconds, LONGEST_DESCENT):
                yield Attempt("2-descent", partial(self._descend, known), seconds)
            return
        size = 1 + known.curve.minimal.discriminant().height().ndigits() / 40
        while self._efforts:
            effort = self._efforts[0]
            # This is the time for each missing generator, and so until the next should be found.
            each = 0.003 * effort**3 * size
            title, seconds = f"ellrank at effort {effort}", each * known.missing()
            if not self._budget.allows(title, seconds):
                return
            yield Attempt(title, partial(self._more, known, seconds), each, _height(effort))
