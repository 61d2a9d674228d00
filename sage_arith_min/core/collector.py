"""Keeping Python's garbage collector from freeing PARI objects on the wrong thread.

PARI keeps a list of its heap blocks for each thread. Python collects reference cycles on
whichever thread happens to be allocating, and a discarded elliptic curve is a cycle that
holds such blocks. If another thread frees them, the main thread's list is left pointing
to freed memory, and a later call to PARI crashes. Jupyter, the Sage prompt and every
executor have other threads.

So a collection on another thread runs finalisers but frees nothing. Its garbage stays
unreachable, and a later collection on the main thread frees it.
"""

from __future__ import annotations

import gc
import threading
from functools import partial


class _Guard(threading.local):
    """Looking up ``start`` or ``stop`` does what that phase of a collection needs.

    A function would be plainer. But the collector discards what its callbacks raise, so
    Python code run here on the main thread would at times swallow a Ctrl-C or an alarm. On
    that thread the attributes are therefore stored, and no code runs to find them.
    """

    #: The collector's flags, and the length of ``gc.garbage``, before this collection.
    before: tuple[int, int] | None = None

    def __getattr__(self, phase: str) -> None:
        if phase not in ("start", "stop"):
            raise AttributeError(phase)
        if threading.get_ident() == threading.main_thread().ident:
            vars(self).update(start=None, stop=None)
        elif phase == "start":
            self.before = gc.get_debug(), len(gc.garbage)
            gc.set_debug(gc.get_debug() | gc.DEBUG_SAVEALL)
        elif self.before is not None:
            flags, length = self.before
            gc.set_debug(flags)
            if not flags & gc.DEBUG_SAVEALL:
                del gc.garbage[length:]


def free_on_main_thread_only() -> None:
    """Install the guard. The collector calls it as ``getattr(guard, phase, info)``."""
    gc.callbacks.append(partial(getattr, _Guard()))
