"""Ctrl-C, when a search ends early and still returns what it has found."""

from __future__ import annotations

import gc


def release(interrupt: KeyboardInterrupt) -> None:
    """Let go of the frames of an interrupt that will not be raised again.

    cysignals keeps its last exception until the next Ctrl-C. If PARI's objects were freed only
    then, PARI would see a pending signal, and raise that Ctrl-C a second time.

    While the exception is alive, Sage 9.5 collects all garbage for each integer that it frees,
    unless a collection is under way. So the frames are put in a cycle, for one collection to free.
    """
    cycle: list[object] = [interrupt.__traceback__]
    cycle.append(cycle)
    interrupt.__traceback__ = None
    del cycle
    gc.collect()
