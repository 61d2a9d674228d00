"""Advice on avoiding a factorisation, which must fit the call that the user made."""

from __future__ import annotations

import inspect
from types import FrameType

#: What helps a function that has an argument of this name. The first that fits is given.
_BY_ARGUMENT = {
    "primes": "name the primes that you know, by primes=[...]",
    "minimal": "pass minimal=False, which factors nothing",
    "p": "name the primes that you know, one by one as p",
}
_ALWAYS = "give PARI the prime factors, if you know them, by pari.addprimes([...])"


def _package_frames() -> list[FrameType]:
    """Return the calls of the package that are under way, the innermost first."""
    frame, package, frames = inspect.currentframe(), __name__.partition(".")[0], []
    while frame is not None:
        if str(frame.f_globals.get("__name__")).partition(".")[0] == package:
            frames.append(frame)
        frame = frame.f_back
    return frames


def against_factoring() -> str:
    """Return what the user can do, as the end of a sentence.

    A module that works away from the user's call, as in another process, has its own advice for
    some of its functions, in a table ``FACTORING_ADVICE``.
    """
    frames = _package_frames()
    for frame in frames:
        if own := frame.f_globals.get("FACTORING_ADVICE", {}).get(frame.f_code.co_name):
            return str(own)
    names = inspect.getargs(frames[-1].f_code).args
    return next((text for name, text in _BY_ARGUMENT.items() if name in names), _ALWAYS)
