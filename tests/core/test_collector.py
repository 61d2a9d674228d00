"""Garbage collection on other threads, such as a notebook's or an executor's, does no harm."""

import gc
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from sage_arith_min.core import collector

IPYTHON = """
import sage.all
from IPython import InteractiveShell
from traitlets.config import Config
shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
"""

#: Without the guard this crashes or hangs.
DISCARDED_CURVES = """
import gc, importlib, threading
import sage_arith_min
from sage_arith_min import examples

callbacks = list(gc.callbacks)
importlib.reload(sage_arith_min.core.collector)
importlib.reload(sage_arith_min)
gc.disable()
for _ in range(3):
    examples.wuthrich().simplify().jacobian().minimal_model()
    thread = threading.Thread(target=gc.collect)
    thread.start()
    thread.join()
    small = examples.wuthrich_double().simplify()
held = sum(f.pari_backlog.size() for f in gc.callbacks if hasattr(f, "pari_backlog"))
gc.collect()
print(held > 0, small.simplify().size() <= 26, gc.callbacks == callbacks, gc.get_debug())
"""

STATE = """
import gc, os, signal, sys, threading, warnings, numpy, sage.all

def state():
    return (
        list(gc.callbacks), gc.get_debug(), gc.get_threshold(), gc.isenabled(), numpy.geterr(),
        dict(os.environ), list(sys.path), threading.enumerate(), sys.getrecursionlimit(),
        [signal.getsignal(n) for n in signal.Signals], sage.all.pari.get_real_precision_bits(),
    )

before = state()
import sage_arith_min
from concurrent.futures import ThreadPoolExecutor
imported = state()
with ThreadPoolExecutor(1) as pool:
    sage_arith_min.simplify_all([], pool)
print(before == imported == state())
"""


def output_of(script, **environment):
    run = subprocess.run(
        [sys.executable, "-c", script],
        capture_output=True,
        text=True,
        timeout=120,
        env={**os.environ, **environment},
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.strip()


def test_in_ipython_pari_survives_other_threads_even_after_a_reload():
    assert output_of(IPYTHON + DISCARDED_CURVES) == "True True True 0"


@pytest.mark.slow
def test_a_script_is_left_as_it_was():
    assert output_of(STATE) == "True"


@pytest.mark.slow
def test_the_switch_keeps_the_guard_out_of_ipython():
    assert output_of(IPYTHON + STATE, SAGE_ARITH_MIN_GC_GUARD="0") == "True"


class Cycle:
    def __init__(self, held):
        self.held, self.itself = held, self


def collect_elsewhere():
    with ThreadPoolExecutor(1) as pool:
        pool.submit(gc.collect).result()


@pytest.fixture
def on_request():
    """Collect only when asked to, and restore the collector afterwards."""
    flags = gc.get_debug()
    gc.collect()
    gc.disable()
    with collector.guarded():
        yield
    gc.set_debug(flags)
    gc.garbage.clear()
    gc.enable()


def test_garbage_waits_for_the_main_thread(on_request):
    held = object()
    free, flags = sys.getrefcount(held), gc.get_debug()
    Cycle(held)
    collect_elsewhere()
    assert sys.getrefcount(held) == free + 1
    assert (gc.get_debug(), gc.garbage) == (flags, [])
    gc.collect()
    assert sys.getrefcount(held) == free


def test_the_switch_works_after_the_guard_is_there(on_request, monkeypatch):
    monkeypatch.setenv(collector.SWITCH, "0")
    held = object()
    free = sys.getrefcount(held)
    Cycle(held)
    collect_elsewhere()
    assert sys.getrefcount(held) == free


def test_the_garbage_that_waits_is_bounded(on_request):
    marker = object()
    free = sys.getrefcount(marker)

    def litter():
        for i in range(30_000):
            Cycle([marker, bytearray(10_000)])
            if i % 500 == 0:
                gc.collect(0)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(litter).result()
    assert 0.5 < (sys.getrefcount(marker) - free) * 10_000 / collector.LIMIT < 1.2


def test_a_user_who_is_saving_garbage_still_gets_it(on_request):
    gc.set_debug(gc.DEBUG_SAVEALL)
    Cycle("wanted")
    collect_elsewhere()
    assert gc.get_debug() == gc.DEBUG_SAVEALL
    assert [x.held for x in gc.garbage if type(x) is Cycle] == ["wanted"]


def test_no_code_that_could_swallow_an_interrupt_runs_on_the_main_thread(on_request):
    files = set()
    sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
    try:
        gc.collect()
    finally:
        sys.setprofile(None)
    assert __file__ in files
    assert collector.__file__ not in files
