"""The second process: whose reply it gives, and what it knows of the user's PARI."""

import os
import pickle
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path

import pytest
from cypari2 import PariError
from sage.all import EllipticCurve, next_prime, pari

from sage_arith_min import BinaryQuartic, TernaryCubic, find_generators, simplify_all
from sage_arith_min.core.running import jobs, worker
from sage_arith_min.core.running.deadline import NEVER
from sage_arith_min.core.running.transport import PariSettings, knowing, packed
from sage_arith_min.descent import curves
from sage_arith_min.genus_one.cubic import algebra as cubic_algebra

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

#: Both are large enough to be given to the worker.
RANK_0, RANK_1 = [-(100000000003**2), 0], [-(519021887334**2), 0]
APART = {"load": jobs.Load(is_heavy=True), "deadline": NEVER}


def rank(equation, **options):
    return len(find_generators(EllipticCurve(equation), **options))


def apart(function, *arguments):
    return worker.call_apart(function, *arguments, timeout=None)


def signal_the_parent():
    os.kill(os.getppid(), signal.SIGUSR1)
    time.sleep(0.3)
    return "stale"


def settings():
    return PariSettings.current()


def divide_by_zero():
    return pari(1) / 0


@contextmanager
def with_values_for_variables(names=("x", "y")):
    for value, name in enumerate(names, 5):
        pari(f"{name} = {value}")
    try:
        yield
    finally:
        for name in names:
            pari(f"{name} = '{name}")


@pytest.mark.parametrize("timeout", [10**7, 10**400], ids=["months", "beyond a float"])
def test_a_very_long_timeout_is_no_error(timeout):
    assert (rank(RANK_0, timeout=timeout), rank(RANK_1)) == (0, 1)


@pytest.mark.parametrize(
    "error", [TimeoutError, pytest.param(RuntimeError, marks=pytest.mark.slow)]
)
def test_an_error_from_a_signal_handler_is_passed_on_and_leaves_no_reply_behind(error):
    def handler(*_):
        raise error("from the handler")

    before = signal.signal(signal.SIGUSR1, handler)
    try:
        with pytest.raises(error, match="from the handler"):
            jobs.run(signal_the_parent, **APART)
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert apart(abs, -3) == 3


def test_a_reply_to_another_request_is_refused():
    apart(abs, 0)
    worker._LOCAL.worker._connection.send_bytes(bytes(16) + packed((abs, (-1,))))
    with pytest.raises(RuntimeError, match="not the reply to this request"):
        apart(abs, -2)
    assert apart(abs, -3) == 3


def rank_and_parent_of_worker(equation):
    return rank(equation), apart(os.getppid) == os.getpid()


def test_forked_processes_have_workers_of_their_own():
    own = apart(os.getpid)
    with get_context("fork").Pool(2) as pool:
        results = pool.map(rank_and_parent_of_worker, [RANK_0, RANK_1] * 3, chunksize=1)
    assert results == [(0, True), (1, True)] * 3
    assert apart(os.getpid) == own


def test_errors_cross_as_themselves():
    with pytest.raises(PariError, match="impossible inverse"):
        jobs.run(divide_by_zero, **APART)
    with pytest.raises(ValueError, match="invalid literal"):
        jobs.run(int, "x", **APART)


@pytest.mark.slow
def test_only_a_worker_that_is_killed_is_taken_to_have_run_out_of_memory():
    with pytest.raises(jobs.OutOfReach, match="killed"):
        jobs.run(os.kill, apart(os.getpid), signal.SIGKILL, **APART)
    with pytest.raises(RuntimeError, match="died, with status 3"):
        jobs.run(os._exit, 3, **APART)


@pytest.mark.slow
def test_the_import_path_may_hold_anything(monkeypatch):
    monkeypatch.setattr(sys, "path", [Path("/"), None, "a:b", *sys.path])
    worker.stop_all()
    assert apart(abs, -3) == 3


def test_the_worker_has_the_users_primes_and_memory():
    p, before = int(next_prime(10**45)), PariSettings.current()
    with PariSettings((p,), 2**31 + 2**20).applied():
        assert p in pari.addprimes()
        assert jobs.run(settings, **APART) == PariSettings.current() != before
    assert PariSettings.current() == before
    assert jobs.run(settings, **APART) == before._replace(memory=2**32)  # in place of the default


@pytest.mark.slow
def test_the_users_primes_spare_an_executor_a_factorisation(capfd):
    p, q = next_prime(10**45), next_prime(3 * 10**46)
    model = BinaryQuartic([1, 0, 0, 0, 2 * (p * q) ** 4])
    with knowing([p, q]), ThreadPoolExecutor(1) as pool:
        (small,) = simplify_all([model.transformation(1, [0] * 3, [[1, 1], [1, 2]]) * model], pool)
    assert small.size() == 5
    assert "factoring" not in capfd.readouterr().err


def test_paris_objects_cross_whatever_values_its_variables_have():
    values = pari("[x^2 - 1/3, Mod(y, y^2 + 1) * x, [x, 1; 2, y], 1/(x + y), 7, Mod(1, 3)]")
    with with_values_for_variables():
        copy = pickle.loads(packed(values))
    assert str(copy) == str(values)


def test_an_isogeny_from_the_worker_is_not_corrupted(monkeypatch):
    """The generator of this curve is found on an isogenous one."""
    monkeypatch.setattr(curves, "_LARGE", 0)
    curve = EllipticCurve([877, 0])
    with with_values_for_variables():
        (point,) = find_generators(curve)
    assert float(point.height()) == pytest.approx(95.9804, rel=1e-5)


def test_a_quartic_of_paris_is_simplified_whatever_value_x_has():
    quartic = pari("81*x^4 - 272")
    with with_values_for_variables():
        assert simplify_all([quartic]) == [BinaryQuartic([81, 0, 0, 0, -272]).simplify()]


@pytest.mark.parametrize("names", [("x", "y"), ("c4", "c6")], ids=" ".join)
def test_the_jacobian_of_a_cubic_is_right_whatever_values_paris_variables_have(names):
    """The formulas come from PARI when they are first needed, for coefficients c0 to c9."""
    cubic_algebra.a_invariants.cache_clear()
    with with_values_for_variables(names):
        jacobian = TernaryCubic("3x^3 + 4y^3 + 5z^3").jacobian()
    assert jacobian.is_isomorphic(EllipticCurve([0, -432 * 60**2]))
