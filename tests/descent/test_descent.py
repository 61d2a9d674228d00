"""2- and 4-descent, generators, and whether a curve has a rational point.

Labels are those of Cremona's tables.
"""

import gc
import os
import pickle
import signal
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from itertools import islice
from multiprocessing import get_context

import pytest
from cypari2 import PariError
from oracles.helpers import GENUS_ONE, MARKED, hidden
from oracles.selmer import check_coverings, check_descent, seeded_curves
from sage.all import (
    GF,
    QQ,
    EllipticCurve,
    Unknown,
    next_prime,
    pari,
)

from sage_arith_min import (
    BinaryQuartic,
    Hypercube,
    QuadricIntersection,
    TernaryCubic,
    congruent_family,
    examples,
    find_generators,
    two_coverings,
    visible_coverings,
)
from sage_arith_min.arithmetic import etale
from sage_arith_min.core.running import factoring, jobs, progress
from sage_arith_min.core.running.deadline import NEVER, Deadline
from sage_arith_min.core.running.pari_errors import precisely
from sage_arith_min.descent import four
from sage_arith_min.mordell_weil import verdict
from sage_arith_min.mordell_weil.generators import GeneratorSearch

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

MORDELL = EllipticCurve([0, 7823])
HARD = next_prime(10**45) * next_prime(3 * 10**46)
#: 571a1, whose Sha has order 4.
SHA_4 = EllipticCurve([0, -1, 1, -929, -10595])


def regulator(curve, **options):
    points = find_generators(curve, **options)
    assert all(P.curve() == curve for P in points)
    return len(points), pytest.approx(float(curve.regulator_of_points(points)), rel=1e-4)


@pytest.mark.parametrize("curve", list(islice(seeded_curves(), 6)), ids=lambda E: str(E.ainvs()))
@pytest.mark.slow
def test_descent_agrees_with_the_cassels_pairing_and_with_points(curve):
    check_descent(curve)


@pytest.mark.parametrize(
    ("equation", "counts"),
    [(SHA_4.ainvs(), [0, 0, 0]), ([0, 0, 1, -406957, -99924251], [2, 2, 2])],
    ids=["571a1", "1309a1"],
)
def test_elements_of_sha_lift_if_it_has_elements_of_order_four(equation, counts):
    quartics = two_coverings(EllipticCurve(equation))
    assert [check_coverings(quartic) for quartic in quartics] == counts


@pytest.mark.parametrize(
    "equation",
    [
        "y^2 = x^3 + 17",
        "y^2 = x^4/4 + x/3 + 1/5",
        "y^2 + x*y + y = x^3 - x",
        "y^2 = x^4 - 5x^2 + 1",
    ],
)
def test_points_lift_on_quartics_as_users_write_them(equation, rng):
    quartic = BinaryQuartic(equation)
    for model in (quartic, hidden(quartic, rng)):
        assert check_coverings(model, [model.has_rational_point(point=True)[1]])


def test_an_insoluble_quartic_has_no_coverings():
    assert BinaryQuartic("y^2 = -x^4 - 1").four_coverings() == []
    assert BinaryQuartic("y^2 = 3x^4 + 3").four_coverings() == []


def test_the_map_to_the_quartic_survives_pickling():
    (quartic,) = two_coverings(EllipticCurve([0, 0, 1, -1, 0]))
    ((model, down),) = quartic.four_coverings(maps=True)
    point = model.rational_points(5)[0]
    assert quartic.equations()[0](pickle.loads(pickle.dumps(down))(point)) == 0


@pytest.mark.parametrize(
    ("equation", "rank", "expected"),
    [
        ([0, 7823], 1, 77.6178),
        ([0, QQ(7823) / 6**6], 1, 77.6178),
        ([0, 7823 * 35**6], 1, 77.6178),
        ([877, 0], 1, 95.9804),
        ([-(157**2), 0], 1, 54.6009),
        ([1, -1, 0, -79, 289], 4, 1.504345),  # 234446a1
        ([1, 0, 0, -1070, 7812], 0, 1),  # 210e2, with 16 torsion points
        (SHA_4.ainvs(), 0, 1),
        ([1, 1, 0, -1154, -15345], 0, 1),  # 681b1, whose Sha has order 9
        ([0, 0, 1, -406957, -99924251], 0, 1),  # 1309a1: only the L-series shows the rank
    ],
    ids=str,
)
def test_generators(equation, rank, expected, capfd):
    assert regulator(EllipticCurve(equation)) == (rank, expected)
    assert capfd.readouterr() == ("", "")


def test_known_points_may_be_dependent_torsion_or_large_multiples():
    curve = EllipticCurve([-25, 0])
    P, T = curve(-4, 6), curve(0, 0)
    for known in ([T, curve(0)], [2 * P + T], [6 * P, 10 * P, (5, 0)], [101 * P]):
        assert regulator(curve, known=known) == (1, float(P.height()))


def test_pari_is_left_as_it_was():
    def state():
        return str(pari.addprimes()), pari.default("realprecision")

    curve = EllipticCurve([0, 7823 * 100003**6])
    before = state()
    assert len(find_generators(curve)) == 1
    assert state() == before


def test_every_shortfall_gets_a_warning():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        assert [find_generators(MORDELL, bound=1) for _ in range(2)] == [[], []]
    assert ["at least 0 and at most 1" in str(w.message) for w in caught] == [True, True]
    assert caught[0].filename == __file__


def test_ctrl_c_returns_what_is_known(monkeypatch):
    curve = EllipticCurve([0, 0, 1, -7, 6])
    monkeypatch.setattr(GeneratorSearch, "start", lambda _: os.kill(os.getpid(), signal.SIGINT))
    with pytest.warns(UserWarning, match="at least 1: the search was interrupted"):
        (point,) = find_generators(curve, known=[2 * curve(0, 2)])
    assert point[0] == 0


def test_progress_is_shown_in_a_terminal_and_wiped(monkeypatch, capsys):
    monkeypatch.setattr(progress, "PATIENCE", 0)
    monkeypatch.setattr(progress, "_screen", lambda: sys.stderr)
    find_generators(MORDELL)
    shown = capsys.readouterr().err
    assert "Rank 0 of at most 1" in shown
    assert shown.endswith(" \r")


@pytest.mark.parametrize(
    "make", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("fork"))]
)
@pytest.mark.slow
def test_an_executor_shares_the_searches(make):
    curve = EllipticCurve([0, 1, 1, -10163, 83581366])
    with make(1) as executor:
        tasks, submit = [], executor.submit
        executor.submit = lambda *call, **options: tasks.append(call) or submit(*call, **options)
        assert regulator(curve, executor=executor) == (1, 171.2223)
    assert tasks


@pytest.mark.parametrize(
    ("constant", "work"), [(HARD, "factoring"), (next_prime(10**20), "computing the class group")]
)
@pytest.mark.slow
def test_what_is_out_of_reach_is_announced_and_obeys_the_timeout(constant, work, capsys):
    with pytest.warns(UserWarning, match=f"the time ran out while {work}"):
        assert find_generators(EllipticCurve([0, constant]), timeout=1) == []
    assert work in capsys.readouterr().err


@pytest.mark.slow
def test_known_points_come_back_when_their_heights_are_out_of_reach(monkeypatch):
    monkeypatch.setattr(jobs, "GRACE", 0.4)
    curve = EllipticCurve([-(HARD**2), HARD**2])
    with pytest.warns(UserWarning, match="may not be saturated"):
        points = find_generators(curve, known=[(0, HARD), (0, -HARD)], timeout=0.5)
    assert [P[0] for P in points] == [0]


def test_famous_curves_with_no_point(rng):
    for model, reason in [
        (TernaryCubic("3x^3 + 4y^3 + 5z^3"), r"no class of E(Q)/3"),
        (BinaryQuartic("y^2 = 2x^4 - 34"), "no 4-covering"),
        (TernaryCubic("x^3 + 2y^3 + 4z^3"), "Q_2"),
        (BinaryQuartic("y^2 = -x^4 - 1"), "the reals"),
        (examples.wuthrich(), r"no class of E(Q)/5"),
    ]:
        copy = hidden(model, rng)
        assert copy.has_rational_point(point=True) == (False, None)
        assert reason in copy.why_no_point()


def test_a_quartic_whose_least_point_is_large():
    quartic = BinaryQuartic([18422369, -81234596, 29670080, 102943032, -193447548])
    answer, point = quartic.has_rational_point(point=True, timeout=None)
    assert answer is True
    assert quartic.equations()[0](point) == 0
    assert quartic.why_no_point() is None


@pytest.mark.parametrize("kind", GENUS_ONE + MARKED)
def test_a_point_is_found_from_the_generators_alone(kind, rng, monkeypatch):
    """With the searches blind, a class that was overlooked would give a wrong ``False``."""
    monkeypatch.setattr(verdict._Inquiry, "search", lambda *_: None)
    curve = EllipticCurve([-36, 0])
    P, T = curve(-3, 9), curve(6, 0)
    model = hidden(kind.from_elliptic_curve(curve, *[P + T, 2 * P][: 1 + (kind is Hypercube)]), rng)
    answer, point = model.has_rational_point(point=True, timeout=None)
    assert answer is True
    assert model.covering_map()(point) in model.jacobian()


def test_the_answer_is_unknown_when_the_time_runs_out():
    selmer = TernaryCubic("3x^3 + 4y^3 + 5z^3")
    assert selmer.has_rational_point(timeout=1e-9) is Unknown
    assert selmer.has_rational_point() is False
    with pytest.raises(TimeoutError):
        two_coverings(MORDELL, timeout=1e-9)


def test_the_torsion_decides_before_any_four_covering_is_searched(monkeypatch):
    """210e7 has rank 0, and its Sha has order 16, so its quartics do have 4-coverings."""
    degrees, search = [], verdict._Inquiry.search
    monkeypatch.setattr(
        verdict._Inquiry, "search", lambda *call: degrees.append(call[1].degree) or search(*call)
    )
    quartics = two_coverings(EllipticCurve([1, 0, 0, -1920800, -1024800150]))
    assert sorted(m.has_rational_point() for m in quartics) == [False] * 6 + [True]
    assert degrees == [2] * 7


@pytest.mark.parametrize("n", [2, 4])
def test_visible_coverings_factor_no_number_twice(n, monkeypatch):
    F, parts, rough_part = EllipticCurve([-100003, 10007**2]), [], factoring.rough_part
    E, before = congruent_family(F, n, t=1), str(pari.addprimes())
    monkeypatch.setattr(factoring, "rough_part", lambda k: parts.append(rough_part(k)) or parts[-1])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* classes have no model")
        assert visible_coverings(E, F, n, points=[(0, 10007)])
    large = [p for part in parts for p in part.prime_divisors() if p > 2**16]
    assert len(large) == len(set(large)) > 0
    assert str(pari.addprimes()) == before


def test_only_a_lack_of_precision_or_memory_is_out_of_reach():
    def attempts(code):
        tried = []
        with pytest.raises((PariError, jobs.OutOfReach)) as caught:
            compute = partial(precisely, lambda bits: tried.append(bits) or pari(code))
            jobs.run(compute, load=jobs.QUICK, deadline=NEVER)
        return caught.type, len(tried)

    assert attempts("truncate(1.e100)") == attempts("1/0.") == (jobs.OutOfReach, 3)
    assert attempts("vector(10^11)") == (jobs.OutOfReach, 1)
    assert attempts("1/0") == attempts("[1, 2] * [3, 4]") == (PariError, 1)


def test_a_fault_in_a_descent_is_not_reported_as_unknown(monkeypatch):
    monkeypatch.setattr(four, "_selmer_set", lambda *_: pari("[1, 2] * [3, 4]"))
    with pytest.raises(PariError):
        BinaryQuartic("y^2 = 2x^4 - 34").has_rational_point()


def test_a_timeout_error_of_the_users_own_is_not_swallowed(monkeypatch):
    def ring(_):
        raise TimeoutError("my own")

    monkeypatch.setattr(GeneratorSearch, "start", ring)
    for call in (partial(find_generators, MORDELL), examples.wuthrich().has_rational_point):
        with pytest.raises(TimeoutError, match="my own"):
            call()


def test_an_old_pari_is_named_as_the_cause(monkeypatch):
    monkeypatch.setattr(etale, "_VERSION", (99, 0))
    lind = BinaryQuartic("y^2 = 2x^4 - 34")
    for call in (partial(find_generators, MORDELL), lind.four_coverings, lind.has_rational_point):
        with pytest.raises(NotImplementedError, match=r"needs PARI 2\.15 or later"):
            call()


def test_simplifying_obeys_the_deadline_in_force():
    with Deadline(1e-9).in_force(), pytest.raises(TimeoutError):
        examples.wuthrich().simplify()
    assert examples.wuthrich().simplify().level(2) == 0


def test_bad_input():
    quadrics = QuadricIntersection("a^2 - 5b^2 - c^2, a^2 + 5b^2 - d^2")
    for call, error, message in [
        (lambda: find_generators(MORDELL, known=[(1, 1)]), ValueError, "lie on the curve"),
        (lambda: find_generators(MORDELL, known=None), TypeError, "list of points"),
        (lambda: find_generators(MORDELL, bound=0), ValueError, "positive integer"),
        (lambda: find_generators(MORDELL, timeout=-1), ValueError, "timeout"),
        (lambda: two_coverings(MORDELL.change_ring(GF(5))), NotImplementedError, "over Q"),
        (lambda: BinaryQuartic("y^2 = x^4").four_coverings(), ValueError, "non-singular"),
        (lambda: quadrics.two_covering_map("x"), TypeError, "BinaryQuartic"),
        (lambda: quadrics.two_covering_map(two_coverings(SHA_4)[0]), ValueError, "equivalent"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_an_executors_threads_are_kept_from_paris_objects_throughout(monkeypatch):
    seen, start = [], GeneratorSearch.start

    def watched(search):
        seen.append(any(hasattr(callback, "pari_backlog") for callback in gc.callbacks))
        start(search)

    monkeypatch.setattr(GeneratorSearch, "start", watched)
    with ThreadPoolExecutor(1) as pool:
        assert len(find_generators(EllipticCurve([0, 0, 1, -1, 0]), executor=pool)) == 1
    assert seen == [True]
