"""Running a call that may take very long, as a factorisation or a class group may.

PARI cannot be stopped safely inside a call. So a call that may outlast the time limit runs in the
:mod:`.worker`, which a time limit or Ctrl-C kills. Any other runs in this process. Either way it
sees the user's settings of PARI, and the same random numbers each time.

EXAMPLES::

    sage: from sage_arith_min.core.running import jobs
    sage: from sage_arith_min.core.running.deadline import Deadline
    sage: jobs.run(factorial, 5, load=jobs.QUICK, deadline=Deadline(10))
    120
"""

from __future__ import annotations

import sys
from contextlib import contextmanager
from typing import Callable, Iterable, Iterator, NamedTuple, TypeVar

from cypari2 import PariError
from sage.all import pari

from . import worker
from .deadline import Deadline, OutOfTime
from .pari_errors import lacks_memory, lacks_precision
from .transport import PariSettings

Result = TypeVar("Result")

#: Seconds that are allowed for putting a result in order, after the time is up.
GRACE = 1
#: Sage's limit on PARI's stack, in bytes. Unless the user has changed it, the worker has the second
#: one, since a class group of degree 8 can need more. Only what is used is taken.
_SAGES_MEMORY, _WORKERS_MEMORY = 2**30, 2**32


class OutOfReach(ArithmeticError):
    """PARI has run out of memory or of precision."""


class Load(NamedTuple):
    """What a call is expected to cost."""

    #: Whether it always goes to the worker, so that Ctrl-C is safe.
    is_heavy: bool = False
    #: What it is doing, if it may take so long that the user should be told first.
    notice: str = ""
    #: A generous estimate, or infinity. A call goes to the worker if this is more than is left.
    seconds: float = 1


QUICK = Load()


def announce(work: str, advice: str = "or set a timeout") -> None:
    """Tell the user that some work may take very long, and what else can be done."""
    message = f"sage_arith_min: {work}, which may take very long. You can interrupt, {advice}."
    print(message, file=sys.stderr, flush=True)


@contextmanager
def _seeded() -> Iterator[None]:
    """Make PARI's random choices the same each time, and leave the user's sequence as it was."""
    state = pari.getrand()
    try:
        pari.setrand(1)
        yield
    finally:
        pari.setrand(state)


def _call(
    function: Callable[..., Result], arguments: Iterable[object], settings: PariSettings
) -> Result:
    """Only a lack of memory or precision is a difficulty of the problem. Any other error of PARI's
    is a fault, and is passed on."""
    with settings.applied(), _seeded():
        try:
            return function(*arguments)
        except PariError as error:
            if lacks_precision(error):
                raise OutOfReach(f"PARI has run out of precision ({error})") from None
            if lacks_memory(error):
                raise OutOfReach("this needs more memory than pari.allocatemem() allows") from None
            raise


def run(
    function: Callable[..., Result],
    *arguments: object,
    load: Load,
    deadline: Deadline,
    primes: Iterable[int] = (),
    grace: float = 0,
) -> Result:
    """Return the value of a function that can be imported, or raise ``OutOfTime``.

    PARI tries the given ``primes`` first whenever it factors. The call may run ``grace`` seconds
    past the deadline, but no worker is started for that.
    """
    needs_worker = load.is_heavy or load.seconds > deadline.remaining() + 1
    if not needs_worker or worker.is_waiting():
        deadline = deadline.extended(grace)
    deadline.check()
    if load.notice:
        announce(load.notice)
    settings = PariSettings.current()
    settings = settings._replace(primes=(*settings.primes, *map(int, primes)))
    if not needs_worker:
        with deadline.in_force():
            return _call(function, arguments, settings)
    if settings.memory == _SAGES_MEMORY:
        settings = settings._replace(memory=_WORKERS_MEMORY)
    try:
        return worker.call_apart(_call, function, arguments, settings, timeout=deadline.remaining())
    except OutOfTime:
        during = f" while {load.notice}" if load.notice else ""
        raise OutOfTime(f"the time ran out{during}") from None
    except worker.WorkerDied as death:
        if not death.was_killed:
            raise
        raise OutOfReach("the computation was killed, as happens when memory runs out") from None
