"""The search for generators, and the arguments of the calls on a curve.

Labels are those of Cremona's tables.
"""

import gc
import os
import signal
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from sage.all import (
    GF,
    QQ,
    EllipticCurve,
    next_prime,
    pari,
)

from sage_arith_min import (
    BinaryQuartic,
    QuadricIntersection,
    find_generators,
    two_coverings,
)
from sage_arith_min.core.running import jobs, progress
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
        assert [find_generators(MORDELL, bound=1, height=0) for _ in range(2)] == [[], []]
    assert ["at least 0 and at most 1" in str(w.message) for w in caught] == [True, True]
    assert caught[0].filename == __file__


def test_ctrl_c_returns_what_is_known(monkeypatch):
    curve = EllipticCurve([0, 0, 1, -7, 6])
    monkeypatch.setattr(GeneratorSearch, "start", lambda _: os.kill(os.getpid(), signal.SIGINT))
    for _ in range(2):  # the first must leave nothing behind that would double the second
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
    ("a4", "a6", "work"), [(0, HARD, "factoring"), (1, 10**20 + 39, "computing the class group")]
)
@pytest.mark.slow
def test_what_is_out_of_reach_is_announced_and_obeys_the_timeout(a4, a6, work, capsys):
    with pytest.warns(UserWarning, match=f"the time ran out while {work}"):
        assert find_generators(EllipticCurve([a4, a6]), timeout=3) == []
    assert work in capsys.readouterr().err


@pytest.mark.slow
def test_known_points_come_back_when_their_heights_are_out_of_reach(monkeypatch):
    monkeypatch.setattr(jobs, "GRACE", 0.4)
    curve = EllipticCurve([-(HARD**2), HARD**2])
    with pytest.warns(UserWarning, match="may not be saturated"):
        points = find_generators(curve, known=[(0, HARD), (0, -HARD)], timeout=0.5)
    assert [P[0] for P in points] == [0]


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
