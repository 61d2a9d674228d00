"""Equivalences between smooth genus one models over Q. ``docs/equivalence.md`` has the proofs."""

from __future__ import annotations

from functools import singledispatch
from typing import Iterator

from ...core.groups.walk import Walk
from ..base.raw import RawGenusOne
from ..cubic.raw import RawCubic
from ..pfaffian.raw import RawPfaffian
from ..quadrics.raw import RawQuadrics
from ..quartic.raw import RawQuartic
from . import even, odd


@singledispatch
def equivalences(source: RawGenusOne, target: RawGenusOne) -> Iterator[Walk]:
    """Yield walks from one model to another of its degree: at least one, if any exists.

    The methods stand above the raw classes, so each is registered for its class.
    """
    raise NotImplementedError(
        f"equivalence is implemented in degrees 2 to 5, got degree {source.degree}"
    )


equivalences.register(RawQuartic, even.of_quartics)
equivalences.register(RawCubic, odd.equivalences)
equivalences.register(RawQuadrics, even.of_quadrics)
equivalences.register(RawPfaffian, odd.equivalences)
