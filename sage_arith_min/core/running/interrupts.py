"""Ctrl-C, when a search ends early and still returns what it has found."""

from __future__ import annotations


def release(interrupt: KeyboardInterrupt) -> None:
    """Let go of the frames of an interrupt that will not be raised again.

    cysignals keeps its last exception until the next Ctrl-C. If PARI's objects were freed only
    then, PARI would see a pending signal, and raise that Ctrl-C a second time.
    """
    interrupt.__traceback__ = None
