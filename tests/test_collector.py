"""Garbage collection on other threads, such as a notebook's or an executor's, does no harm."""

import gc
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from sage_arith_min.core import collector

#: Without the guard this crashes or hangs, so it gets its own process.
SCRIPT = """
import gc, threading
from sage_arith_min import examples

gc.disable()
for _ in range(3):
    examples.wuthrich().simplify().jacobian().minimal_model()
    thread = threading.Thread(target=gc.collect)
    thread.start()
    thread.join()
    small = examples.wuthrich_double().simplify()
gc.collect()
print(small.simplify().size())
"""


def test_pari_works_after_another_thread_finds_discarded_curves():
    run = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=120
    )
    assert run.returncode == 0, run.stderr
    assert int(run.stdout) <= 26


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
