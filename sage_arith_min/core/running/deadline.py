"""Time limits. They are looked at between calls, since PARI cannot be stopped safely inside one."""

from __future__ import annotations

from math import inf
from time import monotonic
from typing import Any

from ..reading.scalars import brief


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
        if not seconds > 0:
            raise ValueError(wanted)
        self._end = monotonic() + seconds

    def remaining(self) -> float:
        """Return the seconds that are left, which may be infinite."""
        return max(self._end - monotonic(), 0.0)

    def has_passed(self) -> bool:
        """Return whether the time is up."""
        return not self.remaining()

    def check(self) -> None:
        """Raise a ``TimeoutError`` if the time is up."""
        if self.has_passed():
            raise TimeoutError("the time ran out")


NEVER = Deadline()
