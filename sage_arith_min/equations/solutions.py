r"""
The rational solutions of any equations of genus one, in order of height.

One rational point identifies the normalisation of the curve with its Jacobian `E`. The solutions
are then the singular points, and those images of `E(\QQ)` that are neither at infinity nor on a
denominator.

The logarithmic height of an image is a positive definite quadratic polynomial on `E(\QQ)`, up to a
bounded error (Silverman, *The arithmetic of elliptic curves*, VIII.9). So the group is explored
outwards, always from the point with the lowest image, by adding and subtracting generators. Only
finitely many points lie below any height, and so every point is reached. A solution is given out
once all that is left to explore is higher by a margin. That margin is an estimate of the error and
not a proven bound: the order of the solutions rests on it, and their completeness does not.
"""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import count
from math import log
from typing import Callable, Iterator, Optional, Sequence, Tuple

from sage.all import QQ, lcm
from sage.misc.converting_dict import KeyConvertingDict

from ..core.algebra.arrays import Element
from ..core.algebra.elliptic_curves import CurvePoint
from ..core.running.deadline import Deadline, OutOfTime
from ..core.running.jobs import GRACE
from ..core.running.warning import warn_each_time
from ..elliptic.generators import search
from ..genus_one.projection.isomorphism import Chart
from ..mordell_weil.strategy import BOUND
from ..mordell_weil.verdict import decide
from .birational import Parametrised, parametrised
from .system import System, read_system

Solution = Tuple[Element, ...]
#: The solution that belongs to a point of the Jacobian, or ``None`` if it is at infinity.
_Image = Callable[[CurvePoint], Optional[Solution]]

#: This is added to every margin, for the carries in sums of a few terms.
_LEAST_MARGIN = 3.0


def _height(solution: Sequence[Element]) -> int:
    """Return the largest of the least common denominator and the numerators over it."""
    denominator = lcm([z.denominator() for z in solution])
    return int(max(denominator, *(abs(z) * denominator for z in solution)))


class _Exploration:
    """The part of a Mordell-Weil group that has been reached, and its images in order of height."""

    def __init__(self, size: float) -> None:
        """``size`` is the logarithmic height of the equations."""
        self._size, self._curvature = size, 0.0
        self._levels: dict[CurvePoint, float | None] = {}
        self._frontier: list[tuple[float, int, CurvePoint]] = []
        self._waiting: list[tuple[int, Solution]] = []
        self._known: set[Solution] = set()
        self._serial = count()

    def offer(self, solution: Solution) -> None:
        """Add a solution. One that is singular may come again, for each branch through it."""
        if solution not in self._known:
            self._known.add(solution)
            heappush(self._waiting, (_height(solution), solution))

    def _reach(self, point: CurvePoint, image: _Image, is_start: bool = False) -> float | None:
        """Return the logarithmic height of a point's image. If it is new, put it in the queue."""
        if point not in self._levels:
            solution, level = image(point), None
            if solution is not None:
                self.offer(solution)
                level = log(_height(solution))
            self._levels[point] = level
            priority = 0.0 if is_start or level is None else level
            heappush(self._frontier, (priority, next(self._serial), point))
        return self._levels[point]

    def _is_due(self) -> bool:
        """Return whether the lowest solution that waits is well below all that is unexplored.

        A change of coordinates distorts heights by about the size of the equations. The second
        differences of the height measure both a step and the error at the points that were seen.
        """
        margin = _LEAST_MARGIN + self._size + self._curvature
        return bool(self._waiting) and log(self._waiting[0][0]) + margin < self._frontier[0][0]

    def explore(
        self, torsion: Sequence[CurvePoint], generators: Sequence[CurvePoint], image: _Image
    ) -> Iterator[Solution]:
        """Yield the solutions, which end if there is no generator."""
        for point in torsion:
            self._reach(point, image, is_start=True)
        while self._frontier:
            if self._is_due():
                yield heappop(self._waiting)[1]
                continue
            point = heappop(self._frontier)[2]
            for step in generators:
                up, down = self._reach(point + step, image), self._reach(point - step, image)
                if up is not None and down is not None:
                    here = self._levels[point] or 0.0
                    self._curvature = max(self._curvature, abs(up + down - 2 * here))
        yield from self.rest()

    def rest(self) -> Iterator[Solution]:
        """Yield the solutions that are known and have not been given out."""
        while self._waiting:
            yield heappop(self._waiting)[1]


def _points(system: System, curve: Parametrised, deadline: Deadline) -> Iterator[Solution]:
    """Find the group now, and return an iterator over the points of the user's curve."""
    sizes = (_height([c / f.lc() for c in f.coefficients()]) for f in system.polynomials)
    exploration = _Exploration(log(max(sizes)))
    for solution in curve.singular_points():
        exploration.offer(solution)
    model = curve.model._raw
    verdict = decide(model, deadline)
    if verdict.point is None:
        if verdict.reason is None:
            warn_each_time(
                "solutions may be missing: no smooth point was found, and none was ruled out"
            )
        return exploration.rest()
    jacobian = model.jacobian()
    chart = Chart(model, verdict.point, jacobian)
    found = search(jacobian, [chart.covering_image()], BOUND, deadline)
    if found.is_interrupted:
        raise KeyboardInterrupt
    if shortfall := found.shortfall():
        warn_each_time(f"solutions may be missing, since for the Jacobian {shortfall}")
    return exploration.explore(
        jacobian.torsion_points(), found.points, lambda point: curve.back(chart.backward(point))
    )


def rational_solutions(
    equations: object, *, timeout: float | None = None
) -> Iterator[dict[Element, Element]]:
    r"""
    Return an iterator over the rational solutions of equations of genus one, in order of height.

    It ends if there are finitely many. If there is no warning, it leaves none out, under GRH. The
    order rests on an estimate, which ``docs/equations.md`` describes.

    INPUT:

    - ``equations`` -- as for :func:`model_of_curve`

    - ``timeout`` -- seconds in which to find a point and the Mordell--Weil group. That is done in
      this call, which warns if it falls short. The solutions then come from the points it found.

    OUTPUT: Each solution is a dictionary, whose keys are the variables and answer to their names.
    Homogeneous equations have coprime integers, and one of the two signs. Others have rational
    numbers. Singular points are included, and no denominator of the equations is zero. The height
    is the largest of the numerators and their least common denominator.

    EXAMPLES::

        sage: from sage_arith_min import rational_solutions
        sage: print(list(rational_solutions("y^2 = x^3 + 1")))
        [{x: -1, y: 0}, {x: 0, y: -1}, {x: 0, y: 1}, {x: 2, y: -3}, {x: 2, y: 3}]
        sage: print(next(rational_solutions("u^3 + v^3 = 6")))
        {u: 17/21, v: 37/21}
        sage: solutions = rational_solutions("a/(b + c) + b/(a + c) + c/(a + b) = 4")
        sage: positive = next(s for s in solutions if min(s.values()) > 0)
        sage: sorted(positive[name].ndigits() for name in "abc")
        [79, 80, 81]
    """
    deadline, system = Deadline(timeout), read_system(equations)
    try:
        with deadline.extended(GRACE).in_force():
            curve = parametrised(system)
    except OutOfTime:
        warn_each_time("solutions may be missing: the time ran out before a model was found")
        return iter(())
    ring = system.ring
    return (
        KeyConvertingDict(ring, zip(ring.gens(), solution))
        for solution in _points(system, curve, deadline)
        if all(f(*map(QQ, solution)) for f in system.denominators)
    )
