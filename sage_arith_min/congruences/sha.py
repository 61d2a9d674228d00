"""Models for the elements of the Tate-Shafarevich group of an elliptic curve."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice
from math import inf
from typing import Iterable, Iterator

from sage.all import ZZ, EllipticCurve, Integer, Rational

from ..arithmetic.linear import Span, combinations
from ..core.algebra.elliptic_curves import CurvePoint, Pair, in_pari, pairs
from ..core.models.options import checked_cross_terms
from ..core.reading.scalars import brief
from ..core.running import jobs
from ..core.running.deadline import Deadline, OutOfTime
from ..core.running.factoring import remembering_primes
from ..core.running.progress import Progress
from ..core.running.warning import warn_each_time
from ..curves.model import GenusOneModel
from ..descent.curves import Curve
from ..descent.four import FourDescent
from ..descent.isogeny import Isogeny, IsogenyDescent, UnsupportedKernel, neighbours
from ..descent.odd import OddDescent
from ..descent.three import ThreeDescent
from ..descent.two import TwoDescent
from ..elliptic.arguments import rational_curve
from ..elliptic.reading import GivenCurve
from ..elliptic.two_selmer import TwoSelmerGroup
from ..genus_one.base.raw import RawGenusOne
from ..mordell_weil import bounds, saturation
from ..mordell_weil.analytic import leading_coefficient
from ..mordell_weil.classes import Classes
from ..mordell_weil.generators import GeneratorSearch
from ..mordell_weil.group import Subgroup, torsion
from ..mordell_weil.strategy import sources_for
from . import visible
from .distinct import DistinctElements

#: The analytic order is computed if the L-series should take no more than these seconds.
_ANALYTIC = 2
#: If a 3-descent should take more than these seconds, isogenies and congruent curves come first.
_THREE_DESCENT = 10


def _saturated(equation: list[Rational], points: list[Pair], p: int) -> list[Pair]:
    """Return points that generate E(Q)/p, if the given ones are a basis of a subgroup of finite
    index."""
    curve = EllipticCurve(equation)
    found = saturation.at_small_primes(curve, list(map(curve, points)), p)
    return [*pairs(found), *torsion(equation)]


def _generators(curve: Curve, points: Iterable[CurvePoint], p: int) -> list[CurvePoint]:
    return list(map(curve.minimal, curve.compute(_saturated, pairs(points), p)))


def _analytic_order(equation: list[Rational], basis: list[Pair]) -> Integer | None:
    """Return the order that Birch and Swinnerton-Dyer predict, if it is near a positive integer."""
    curve, rank = in_pari(equation), len(basis)
    regulator = curve.ellheightmatrix(basis).matdet()
    value = leading_coefficient(equation, rank) / float(curve.ellbsd() * regulator)
    return ZZ(round(value)) if value > 0.5 and abs(value - round(value)) < 0.01 else None


def _known_points(curve: Curve, progress: Progress) -> Subgroup:
    """Search for generators, for at most half of the time that is left."""
    deadline, search = curve.deadline, GeneratorSearch(curve, progress)
    if deadline.remaining() < inf:
        curve.deadline = deadline.extended(-deadline.remaining() / 2)
    with suppress(OutOfTime, jobs.OutOfReach):
        search.start()
        for _ in search.new_points(sources_for(search)):
            pass
    curve.deadline = deadline
    return search.group


def _outside(descent: OddDescent, points: Iterable[CurvePoint]) -> Iterator[RawGenusOne]:
    """Yield a model for each pair of opposite non-zero classes, modulo those of some points."""
    space = descent.space
    complement = Span(space, map(descent.class_of_point, points)).extend(space.basis())
    return map(descent.covering, islice(combinations(space, complement, up_to_sign=True), 1, None))


def _by_isogenies(group: Subgroup, p: int) -> Iterator[tuple[IsogenyDescent, list[CurvePoint]]]:
    """Yield the Selmer group of each isogeny whose coverings are implemented, with the known points
    of its codomain."""
    curve = group.curve
    for image, formulas in neighbours(curve.minimal, p):
        codomain = Curve(image.ainvs(), curve.deadline, curve.primes)
        try:
            isogeny = Isogeny(curve, codomain, p)
        except UnsupportedKernel:
            continue
        if p == 3 or isogeny.is_mu:
            images = map(image, pairs(map(formulas.ellisogenyapply, pairs(group.basis))))
            points = map(image.isomorphism_to(codomain.minimal), images)
            yield IsogenyDescent(isogeny), _generators(codomain, points, p)


class _Elements:
    """The search for the elements of order n. Its ``doubts`` say why the list may be short. Each
    descent that it makes also gives the group a bound on the rank."""

    def __init__(self, group: Subgroup, n: int) -> None:
        self._group, self._curve, self._n = group, group.curve, n
        self._points = _generators(group.curve, group.basis, n)
        self.doubts: list[str] = []

    def _distinct(self) -> DistinctElements:
        minimal, n = self._curve.minimal, self._n
        orders = [n if P.has_infinite_order() else P.order().gcd(n) for P in self._points]
        return DistinctElements(minimal, n, Classes(minimal, self._points, n, orders))

    def models(self, cross_terms: bool) -> list[RawGenusOne]:
        """Return a model for each pair of opposite elements that is reached."""
        if self._n == 2:
            selmer = TwoSelmerGroup(self._curve.minimal, self._two_descent())
            quartics = selmer.coverings(self._points, cross_terms=cross_terms)
            return [model._raw for model in quartics]
        if self._n == 3:
            return self._of_order_three()
        if self._n == 4:
            return self._of_order_four()
        found = self._distinct()
        if not self._add_by_isogenies(found):
            self._add_by_congruence(found, order := self._analytic_order())
            if order and len(found.models) < self._pairs_within(order):
                self.doubts.append(
                    f"the analytic order of Sha is {order}, but only {2 * len(found.models)} "
                    f"elements of order {self._n} were reached"
                )
        return found.models

    def _two_descent(self) -> TwoDescent:
        descent = TwoDescent(self._curve)
        if not self._group.is_whole():
            self._group.bound_rank(descent.pairing.nullity() - descent.torsion_dimension())
        return descent

    def _of_order_three(self) -> list[RawGenusOne]:
        """A slow 3-descent is made only if the other sources give nothing, or if the analytic order
        shows that they may have missed something."""
        if bounds.seconds_for_three_descent(self._curve) > _THREE_DESCENT:
            found = self._distinct()
            if self._add_by_isogenies(found):
                return found.models
            self._add_by_congruence(found, order := self._analytic_order())
            if found.models and not order:
                self.doubts.append(
                    "the list may be incomplete, since the 3-descent was left out as too slow; "
                    "selmer_group(E, 3) makes it"
                )
                return found.models
            if found.models and len(found.models) >= self._pairs_within(order):
                return found.models
        descent = ThreeDescent(self._curve)
        self._group.bound_rank(descent.rank_bound())
        return list(_outside(descent, self._points))

    def _of_order_four(self) -> list[RawGenusOne]:
        """Twice such an element lies in the kernel of the pairing, and is not a point's class."""
        curve, descent, found = self._curve, self._two_descent(), self._distinct()
        known = Span(descent.space, map(descent.class_of_point, self._points))
        order_of_sha_two = 2 ** (descent.space.dimension() - known.dimension())
        complement = known.extend(descent.pairing.kernel().basis())
        expected = 0
        for element in islice(combinations(descent.space, complement), 1, None):
            expected += order_of_sha_two // 2
            for covering in FourDescent(descent.quartic(element), curve.primes, curve.deadline):
                found.offer(covering.model)
                if len(found.models) == expected:
                    break
        if len(found.models) < expected:
            self.doubts.append(f"only {len(found.models)} of {expected} pairs were told apart")
        return found.models

    def _add_by_isogenies(self, found: DistinctElements) -> bool:
        """Put in the elements that an isogeny kills, and return whether they are seen to be all.

        Sha(E)[n] is an extension of a part of Sha(E')[dual] by Sha(E)[phi]. So its dimension is at
        most the excess of the isogeny's bound over the rank.
        """
        for descent, points in _by_isogenies(self._group, self._n):
            self._group.bound_rank(bound := descent.rank_bound())
            take = found.offer if found.models else found.add
            for model in _outside(descent, points):
                take(model)
            if len(found.models) == self._n ** (bound - len(self._group.basis)) // 2:
                return True
        return False

    def _add_by_congruence(self, found: DistinctElements, order: Integer | None) -> None:
        """Put in what a curve from the tables makes visible, unless nothing seems to be missing."""
        if self._n < 7 and len(found.models) < (self._pairs_within(order) if order else 1):
            for model in visible.selmer_elements(self._curve.minimal, self._n):
                found.offer(model)

    def _analytic_order(self) -> Integer | None:
        """Return the analytic order of Sha, if the rank is proved and the L-series is quick."""
        curve, group = self._curve, self._group
        if not group.is_whole() or (seconds := bounds.seconds_for_l_series(curve)) > _ANALYTIC:
            return None
        load = jobs.Load(seconds=10 * seconds)
        return curve.compute(_analytic_order, pairs(group.basis), load=load)

    def _pairs_within(self, order: Integer) -> int:
        """Return the most pairs of elements of prime order n in a group of this order."""
        return int(self._n ** order.valuation(self._n) // 2)


def sha_coverings(
    E: GivenCurve, n: int, *, timeout: float | None = None, cross_terms: bool = True
) -> list[GenusOneModel]:
    r"""
    Return a model of degree `n` for each pair of opposite elements of order `n` in the
    Tate-Shafarevich group, as far as they can be reached.

    The models are simplified and everywhere locally soluble. That they have no rational point rests
    on the rank, and so as a rule on GRH. If the rank is not proved, there is a warning.

    For `n` = 2, 3 and 4 the list comes from a descent, and is complete under GRH. If the 3-descent
    would be slow, isogenies and congruent curves are tried first. Their list is returned if it is
    not empty or is proved complete, with a warning unless a descent or the analytic order of Sha
    confirms its length.

    For `n` = 5 and 7 the list has the elements that an isogeny with kernel `\mu_n` kills, and for
    `n = 5` those that a congruent curve in Cremona's tables makes visible. **Such a list may be
    incomplete, or empty.** A warning says so if the analytic order of Sha shows it, and the
    conductor is below about `4 \cdot 10^{10}`.

    INPUT:

    - ``E`` -- an elliptic curve over `\QQ`, or its coefficients, equation or label

    - ``n`` -- 2, 3, 4, 5 or 7

    - ``timeout`` -- seconds after which to raise a ``TimeoutError`` (default: no limit). The search
      for generators gets at most half of them.

    - ``cross_terms`` -- if ``False``, quartics have the form `y^2 = Q`, as for
      :meth:`BinaryQuartic.simplify`. Their level at 2 may then be 1.

    EXAMPLES::

        sage: from sage_arith_min import sha_coverings
        sage: cubics = sha_coverings(EllipticCurve([0, -24300]), 3)
        sage: len(cubics), cubics[0].is_locally_soluble(), cubics[0].has_rational_point()
        (4, True, False)
        sage: len(sha_coverings(EllipticCurve([1, 0, 0, -22440, -1316478]), 5))
        12
    """
    E = rational_curve(E, "descent")
    if isinstance(n, bool) or not hasattr(n, "__index__"):
        raise TypeError(f"n must be 2, 3, 4, 5 or 7, got {brief(n)}")
    if n not in (2, 3, 4, 5, 7):
        raise ValueError(f"n must be 2, 3, 4, 5 or 7, got {brief(n)}")
    cross_terms, deadline = checked_cross_terms(cross_terms, n == 2), Deadline(timeout)
    with Progress("Factoring") as progress, deadline.in_force():
        curve = Curve(E.ainvs(), deadline)
        with remembering_primes(curve.primes):
            group = _known_points(curve, progress)
            progress.begin(f"Elements of order {n}")
            elements = _Elements(group, int(n))
            models = elements.models(cross_terms)
    if not group.is_whole():
        upper = "" if group.rank_bound is None else f" and at most {group.rank_bound}"
        outcome = (
            "some of these models may have rational points"
            if models
            else "the empty list was not compared with the analytic order of Sha"
        )
        warn_each_time(
            f"the rank is not proved: it is at least {len(group.basis)}{upper}, so {outcome}"
        )
    for doubt in elements.doubts:
        warn_each_time(doubt)
    return list(map(GenusOneModel._wrapping, models))
