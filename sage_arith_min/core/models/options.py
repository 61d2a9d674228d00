"""The options of the methods that move a model: their checks, and their types."""

from __future__ import annotations

from typing import Any, Iterable, TypedDict

from ..reading.scalars import brief

#: A search holds all its models in memory, and their number grows with the effort.
MOST_EFFORT = 1000


class MinimiseOptions(TypedDict, total=False):
    """Those of ``minimise``."""

    primes: Iterable[Any] | None
    semi_global: bool | None


def checked_flag(flag: Any, name: str = "transformation") -> bool:
    """Return a user's flag. Anything else is likely to be an argument in the wrong place."""
    if flag not in (True, False):
        raise TypeError(f"{name} must be True or False, got {brief(flag)}")
    return bool(flag)


class ReduceOptions(TypedDict, total=False):
    """Those of ``reduce``."""

    effort: int


class SimplifyOptions(MinimiseOptions, ReduceOptions):
    """Those of ``simplify``."""


def checked_effort(effort: Any) -> int:
    """Return a user's effort as an int."""
    if not hasattr(effort, "__index__"):
        raise TypeError(f"effort must be an integer, got {brief(effort)}")
    if not 0 <= effort <= MOST_EFFORT:
        raise ValueError(f"effort must be from 0 to {MOST_EFFORT}, got {brief(effort)}")
    return int(effort)


def checked_cross_terms(cross_terms: bool, are_quartics: bool) -> bool:
    """Return a user's flag, for a call that returns quartics for only some of its input."""
    if not checked_flag(cross_terms, "cross_terms") and not are_quartics:
        raise ValueError("cross_terms=False is for binary quartics, and these coverings are not")
    return bool(cross_terms)
