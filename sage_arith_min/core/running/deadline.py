"""Time limits. They are looked at between calls, since PARI cannot be stopped safely inside one.

The engines of minimisation and reduction take no deadline. They call :func:`checkpoint` at each
move, and so obey whichever deadline is in force.
"""

from __future__ import annotations

import threading
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from math import inf
from time import monotonic
from typing import Any, Iterator

from ..reading.scalars import brief


class _Clock(threading.local):
    """Seconds, less those for which this thread's clock has been stopped."""

    stopped = 0.0

    def now(self) -> float:
        return monotonic() - self.stopped


_CLOCK = _Clock()


def now() -> float:
    """Return the time in seconds, on the clock that deadlines use."""
    return _CLOCK.now()


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Let some time pass without bringing any deadline nearer."""
    start = monotonic()
    try:
        yield
    finally:
        _CLOCK.stopped += monotonic() - start


class OutOfTime(TimeoutError):
    """One of our own time limits has passed. Any other ``TimeoutError`` is the user's to catch."""

    def __init__(self, message: str = "the time ran out") -> None:
        super().__init__(message)


class Deadline:
    """The moment that is ``timeout`` seconds from now, as a user gives them. ``None`` is never."""

    def __init__(self, timeout: Any = None) -> None:
        wanted = f"timeout must be a positive number of seconds or None, got {brief(timeout)}"
        if isinstance(timeout, (str, bytes, bool)):
            raise TypeError(wanted)
        try:
            seconds = inf if timeout is None else float(timeout)
        except (TypeError, ValueError):
            raise TypeError(wanted) from None
        except OverflowError:
            seconds = inf if timeout > 0 else -inf
        if not seconds > 0:
            raise ValueError(wanted)
        self.end = _CLOCK.now() + seconds

    def extended(self, seconds: float) -> Deadline:
        """Return the moment that is this much later."""
        later = copy(self)
        later.end += seconds
        return later

    def capped(self, seconds: float) -> Deadline:
        """Return this moment, or the one that is some seconds from now if that is earlier."""
        return min(self, Deadline(seconds), key=lambda deadline: deadline.end)

    def remaining(self) -> float:
        """Return the seconds that are left, which may be infinite."""
        return max(self.end - _CLOCK.now(), 0.0)

    def has_passed(self) -> bool:
        """Return whether the time is up."""
        return not self.remaining()

    def check(self) -> None:
        """Raise a ``TimeoutError`` if the time is up."""
        if self.has_passed():
            raise OutOfTime

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """Within this context, :func:`checkpoint` checks this deadline."""
        token = _IN_FORCE.set(self)
        try:
            yield
        finally:
            _IN_FORCE.reset(token)


NEVER = Deadline()
_IN_FORCE: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def checkpoint() -> None:
    """Raise a ``TimeoutError`` if a deadline is in force, and has passed."""
    if (deadline := _IN_FORCE.get()) is not None:
        deadline.check()


def is_limited() -> bool:
    """Return whether a deadline is in force that will pass."""
    deadline = _IN_FORCE.get()
    return deadline is not None and deadline.end < inf
