"""The keyword arguments of the methods that move a model, for their overloads."""

from __future__ import annotations

from typing import Any, Iterable, TypedDict


class MinimiseOptions(TypedDict, total=False):
    """Those of ``minimise``."""

    primes: Iterable[Any] | None
    semi_global: bool | None
