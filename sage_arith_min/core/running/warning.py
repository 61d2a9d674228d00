"""Warnings that point at the user's own line, however deep in the package they arise."""

from __future__ import annotations

import inspect
import warnings
from types import FrameType

_PACKAGE = __name__.partition(".")[0]


def _users_frame() -> tuple[FrameType | None, int]:
    """Return the nearest call from outside the package, and its ``stacklevel`` for the caller."""
    frame, level = inspect.currentframe(), 0
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] == _PACKAGE:
        frame, level = frame.f_back, level + 1
    return frame, level


def warn(message: str) -> None:
    """Give a ``UserWarning``."""
    warnings.warn(message, stacklevel=_users_frame()[1])


def warn_each_time(message: str) -> None:
    """Warn that a result is incomplete. Unlike :func:`warn`, this is not silent when the same line
    gives the same message again."""
    frame, _ = _users_frame()
    filename, line = (frame.f_code.co_filename, frame.f_lineno) if frame else (_PACKAGE, 0)
    warnings.warn_explicit(message, UserWarning, filename, line)
