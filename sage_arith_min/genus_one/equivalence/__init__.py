"""Equivalences between smooth genus one models over Q. ``docs/equivalence.md`` has the proofs."""

from __future__ import annotations

from typing import Any, Callable, Iterator

from ...core.groups.walk import Walk
from ..base.raw import RawGenusOne
from . import even, odd

_BY_DEGREE: dict[int, Callable[[Any, Any], Iterator[Walk]]] = {
    2: even.of_quartics,
    3: odd.equivalences,
    4: even.of_quadrics,
    5: odd.equivalences,
}


def equivalences(source: RawGenusOne, target: RawGenusOne) -> Iterator[Walk]:
    """Yield walks from one model to another of its degree: at least one, if any exists."""
    return _BY_DEGREE[source.degree](source, target)
