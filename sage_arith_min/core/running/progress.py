"""One line that shows how far a long computation has come, in a terminal or a notebook."""

from __future__ import annotations

import sys
from time import monotonic
from typing import TextIO

#: Seconds before the line first appears, and between its updates.
PATIENCE, INTERVAL = 2.0, 0.25
#: The width of the bar beside a title and an estimate, and beside a count.
_BAR, _WIDE_BAR = 20, 30


def _screen() -> TextIO | None:
    """Return the stream that a person is watching, if there is one."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        return sys.stdout  # a notebook paints the other stream as an error
    return sys.stderr if sys.stderr is not None and sys.stderr.isatty() else None


def _duration(seconds: float) -> str:
    for unit, length in [("years", 365 * 86400), ("days", 86400), ("h", 3600), ("min", 60)]:
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


def _bar(fraction: float, width: int) -> str:
    return f"[{'#' * int(width * fraction):<{width}}]"


class Progress:
    """A bar with an estimate of the time left. As a context, it wipes itself at the end."""

    def __init__(self, title: str = "") -> None:
        self._title, self._screen, self._width = title, _screen(), 0
        self._start = monotonic()
        self._first = self._due = self._start + PATIENCE

    def begin(self, title: str) -> None:
        """Go on to another part of the work, with an estimate of its own."""
        self._title, self._start = title, monotonic()
        if self._screen is not None and self._start > self._first:
            self._due = self._start
            self.update(0)

    def update(self, fraction: float, note: str = "") -> None:
        """Report the fraction of the work that is done. Calls may be frequent."""
        if self._screen is None or (now := monotonic()) < self._due:
            return
        self._due, fraction = now + INTERVAL, min(fraction, 1.0)
        text = f"{self._title} {_bar(fraction, _BAR)} {fraction:.0%}"
        if fraction:
            text += f", about {_duration((now - self._start) * (1 / fraction - 1))} left"
        self._show(text + f", {note}" * bool(note))

    def count(self, done: int, total: int | None) -> None:
        """Show at once how many items are done, out of a total if that is known."""
        self._show(f"{_bar(done / total, _WIDE_BAR)} {done}/{total}" if total else f"{done} done")

    def _show(self, text: str) -> None:
        if self._screen is not None:
            self._width = max(self._width, len(text))
            print("\r" + text.ljust(self._width), end="", file=self._screen, flush=True)

    def wipe(self) -> None:
        """Clear the line, so that something else can be printed."""
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=self._screen, flush=True)
            self._width = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        self.wipe()
