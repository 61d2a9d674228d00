"""Bounds on the Mordell-Weil rank, and independent points of a genus 2 Jacobian."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import NamedTuple

from sage.all import Infinity, Integer
from sage.rings.infinity import PlusInfinity
from sage.rings.polynomial.polynomial_element import Polynomial

from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ..core.running.deadline import Deadline
from ..core.running.progress import Progress
from ..core.running.tasks import checked_executor
from ..core.running.warning import warn_each_time
from ..genus_one.search import driver
from ..genus_two import sieve
from ..genus_two.curve import Genus2Curve, MumfordPair
from ..genus_two.descent.rank import RankSearch
from ..genus_two.descent.selmer import Genus2Descent
from ..mordell_weil.strategy import BOUND as FOUR_COVERING_BOUND
from ..mordell_weil.strategy import HEIGHT
from . import generators
from .arguments import rational_curve
from .attempts import Attempts, sharing
from .reading import GivenCurve, is_elliptic

#: The default bound on the 2-coverings of a genus 2 Jacobian.
BOUND = 1000


class JacobianPoints(NamedTuple):
    """The outcome of a search for independent points."""

    points: list[MumfordPair] | list[CurvePoint]
    rank_bound: int | None
    #: Why the search ended, if the bounds do not meet.
    ending: str
    is_interrupted: bool

    def shortfall(self) -> str | None:
        """Give the bounds, unless they meet."""
        if len(self.points) == self.rank_bound:
            return None
        upper = "" if self.rank_bound is None else f" and at most {self.rank_bound}"
        return f"the rank is at least {len(self.points)}{upper}: {self.ending}"


def search(
    curve: Genus2Curve, bound: int, deadline: Deadline, executor: Executor | None = None
) -> JacobianPoints:
    """Do the work of :func:`independent_points`, on arguments that have been checked."""
    searches, attempts = [], Attempts()

    def find() -> None:
        with Progress("2-descent") as progress:
            descent = Genus2Descent(curve.sextic, deadline)
            searches.append(RankSearch(descent))
            searches[0].run(bound, progress, deadline, executor)

    attempts.make(find)
    ending = attempts.ending or f"no 2-covering that was searched has a further point up to {bound}"
    points = list(map(curve.mumford_pair, searches[0].independent())) if searches else []
    upper = searches[0].upper_bound() if searches else None
    return JacobianPoints(points, upper, ending, attempts.is_interrupted)


def of_elliptic_curve(
    E: WeierstrassCurve, bound: int, deadline: Deadline, height: float = HEIGHT
) -> JacobianPoints:
    """Search as :func:`find_generators` does, but spend no time on saturation."""
    found = generators.search(E, [], bound, deadline, saturate=False, height=height)
    return JacobianPoints(found.points, found.rank_bound, found.ending, found.is_interrupted)


def independent_points(
    C: Polynomial | str,
    *,
    bound: int = BOUND,
    timeout: float | None = None,
    executor: Executor | None = None,
) -> list[MumfordPair]:
    r"""
    Return rational points of a genus 2 Jacobian that are independent modulo torsion.

    They are Mumford pairs `(u, v)`, found on the 2-coverings in the kernel of the Cassels-Tate
    pairing. If there is no warning, they generate a subgroup of finite index, under GRH. **They are
    not saturated.** Otherwise the warning gives bounds on the rank. If the time runs out, or on
    Ctrl-C, the points found so far are returned.

    INPUT:

    - ``C`` -- a curve of genus 2 over `\QQ`: one of Sage's hyperelliptic curves, a polynomial of
      degree 5 or 6, or text

    - ``bound`` -- how far to search each covering. The time grows as its cube, and the size of the
      points that it reaches as its fourth power.

    - ``timeout`` -- seconds (default: no limit)

    - ``executor`` -- a ``concurrent.futures`` executor to share the searches (default: work here)

    EXAMPLES::

        sage: from sage_arith_min import independent_points
        sage: (u, v), = independent_points("y^2 = -3x^6 - 63x^5 + 56x^4 - x^2 + 8x - 25")
        sage: u.numerator()
        295102081*x^2 - 843527920*x + 691438786
    """
    if is_elliptic(C):
        raise TypeError("expected a curve of genus 2; for an elliptic curve, use find_generators")
    curve, bound = Genus2Curve.rational(C), driver.checked_bound(bound, sieve.LARGEST_BOUND)
    with sharing(executor := checked_executor(executor)):
        found = search(curve, bound, Deadline(timeout), executor)
    if shortfall := found.shortfall():
        warn_each_time(shortfall)
    return found.points


def rank_bounds(
    X: GivenCurve | Polynomial, *, timeout: float | None = None
) -> tuple[Integer, Integer | PlusInfinity]:
    r"""
    Return a lower and an upper bound on the rank of an elliptic curve or of a genus 2 Jacobian.

    The lower bound counts the points that :func:`find_generators` or :func:`independent_points`
    would give. The upper bound rests on GRH, and is ``Infinity`` if no descent could be finished.
    If they do not meet, a warning says why.

    INPUT:

    - ``X`` -- an elliptic curve as for :func:`find_generators`, or a curve of genus 2 as for
      :func:`independent_points`

    - ``timeout`` -- seconds after which to return the bounds that are known (default: no limit)

    EXAMPLES::

        sage: from sage_arith_min import rank_bounds
        sage: rank_bounds("y^2 + y = x^5 - x"), rank_bounds(EllipticCurve([0, 7823]))
        ((3, 3), (1, 1))
    """
    if is_elliptic(X):
        found = of_elliptic_curve(
            rational_curve(X, "descent"), FOUR_COVERING_BOUND, Deadline(timeout)
        )
    else:
        found = search(Genus2Curve.rational(X), BOUND, Deadline(timeout))
    if shortfall := found.shortfall():
        warn_each_time(shortfall)
    upper = Infinity if found.rank_bound is None else Integer(found.rank_bound)
    return Integer(len(found.points)), upper
