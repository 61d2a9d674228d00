"""Keeping Python's garbage collector from freeing PARI objects on the wrong thread.

PARI keeps a list of its heap blocks for each thread. Python collects reference cycles on
whichever thread happens to be allocating, and a discarded elliptic curve is a cycle that
holds such blocks. If another thread frees them, the main thread's list is left pointing
to freed memory, and a later call to PARI crashes.

Under the guard, a collection on another thread runs finalisers but frees nothing. Its garbage
stays unreachable, and a later collection on the main thread frees it. The guard is for IPython,
whose threads the user did not ask for, and for the length of our own calls that use threads.
"""

from __future__ import annotations

import gc
import os
import sys
import threading
from contextlib import contextmanager
from functools import partial
from typing import Any, Iterator

#: Setting this environment variable to 0 turns the guard off, at any time.
SWITCH = "SAGE_ARITH_MIN_GC_GUARD"
#: Once about this many bytes are waiting for the main thread, the guard stands aside.
LIMIT = 64 * 2**20


class _Backlog:
    """The garbage that has been left to the main thread since its last full collection."""

    def __init__(self) -> None:
        self._bytes = 0
        self._full_collections = 0

    def size(self, own_collections: int = 0) -> int:
        """Return its bytes. Any full collections but the caller's own have cleared it."""
        count = gc.get_stats()[-1]["collections"]
        if count > self._full_collections + own_collections:
            self._bytes = 0
        self._full_collections = count
        return self._bytes

    def add(self, garbage: list[Any]) -> None:
        """Count what a guarded collection found, with the strings and arrays that it holds."""
        leaves = {id(x): x for x in gc.get_referents(*garbage) if not gc.is_tracked(x)}
        size = sum(sys.getsizeof(x, 0) for x in (*garbage, *leaves.values()))
        self._bytes = self.size(own_collections=1) + size


class _Guard(threading.local):
    """Looking up ``start`` or ``stop`` does what that phase of a collection needs.

    A function would be plainer. But the collector discards what its callbacks raise, so
    Python code run here on the main thread would at times swallow a Ctrl-C or an alarm. On
    that thread the attributes are therefore stored, and no code runs to find them.
    """

    #: The collector's flags, and the length of ``gc.garbage``, before a guarded collection.
    before: tuple[int, int] | None = None

    def __init__(self, backlog: _Backlog) -> None:
        self.backlog = backlog

    def __getattr__(self, phase: str) -> None:
        if phase not in ("start", "stop"):
            raise AttributeError(phase)
        if threading.get_ident() == threading.main_thread().ident:
            vars(self).update(start=None, stop=None)
        elif phase == "start":
            if self.backlog.size() < LIMIT and os.environ.get(SWITCH) != "0":
                self.before = gc.get_debug(), len(gc.garbage)
                gc.set_debug(gc.get_debug() | gc.DEBUG_SAVEALL)
        elif self.before is not None:
            (flags, length), self.before = self.before, None
            gc.set_debug(flags)
            if not flags & gc.DEBUG_SAVEALL:
                garbage, gc.garbage[length:] = gc.garbage[length:], []
                self.backlog.add(garbage)


def _install() -> Any:
    """Add the guard to the collector and return it, unless it is off or there already."""
    if os.environ.get(SWITCH) == "0" or any(hasattr(f, "pari_backlog") for f in gc.callbacks):
        return None
    backlog = _Backlog()
    guard = _Guard(backlog)
    if threading.current_thread() is threading.main_thread():
        guard.start  # noqa: B018  (the one look-up that runs code on this thread)
    callback: Any = partial(getattr, guard)  # called as getattr(guard, phase, info)
    callback.pari_backlog, callback.flags = backlog, gc.get_debug()
    gc.callbacks.append(callback)
    return callback


def _remove(callback: Any) -> None:
    """Take the guard away, and free what it has held back."""
    gc.callbacks.remove(callback)
    gc.set_debug(callback.flags)  # another thread may be between the two phases of a collection
    if callback.pari_backlog.size():
        gc.collect()


def guard_ipython() -> None:
    """Install the guard for good, if this process is a notebook or a Sage prompt."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or (callback := _install()) is None:
        return

    def clear_backlog() -> None:
        if callback.pari_backlog.size() > LIMIT // 8:
            gc.collect()

    shell.events.register("post_execute", clear_backlog)


@contextmanager
def guarded() -> Iterator[None]:
    """Install the guard for the length of a call that works with other threads."""
    callback = _install() if threading.current_thread() is threading.main_thread() else None
    try:
        yield
    finally:
        if callback is not None:
            _remove(callback)
