"""Calls that may be out of reach, because they factor an integer or need a class group.

A small one runs here. A large one runs in a worker, which a time limit or Ctrl-C kills safely, and
the user hears of a very large one before it starts.
"""

from __future__ import annotations

import sys
from contextlib import contextmanager
from math import inf
from typing import Any, Callable, Iterator, NamedTuple, Sequence, TypeVar

from cypari2 import PariError
from sage.all import ZZ, pari

from ..core.algebra.arrays import Element
from ..core.places.rational import QUICK_DIGITS, rough_part
from ..core.running import worker
from ..core.running.deadline import Deadline, OutOfTime
from ..core.running.pari_errors import lacks_memory, lacks_precision
from ..core.running.transport import PariSettings

Result = TypeVar("Result")

#: Digits of a number to factor, and of a field's discriminant, that take about a second.
_COMPOSITE, _DISCRIMINANT = 45, 26
#: Digits of a number that can be seen to be prime in a moment.
_PRIME = 1000
#: Digits of a discriminant from which the class group may take minutes.
_SLOW_DISCRIMINANT = 34
#: Digits of a discriminant for which the class group surely takes less than a second: up to degree
#: 3, and above. A quartic field with a subfield has taken 25 s at fewer than 26 digits.
_QUICK_DISCRIMINANT = 22, 14
#: With more primes than this, a Selmer group may be large.
_PRIMES = 12
#: Seconds that are allowed for putting a result in order, after the time is up.
GRACE = 1
#: The first PARI with ``ellrank``, ``ell2cover`` and ``ellsaturation``.
_VERSION = (2, 15)
#: PARI's default is too low for ordinary curves.
_PRECISIONS = 192, 640, 2560


class OutOfReach(ArithmeticError):
    """PARI has run out of memory or of precision."""


class Load(NamedTuple):
    """What a call is expected to cost."""

    is_heavy: bool = False
    warning: str = ""
    #: Those of the discriminant, if it needs a class group.
    digits: int = 0
    #: A generous estimate. A call that is not heavy goes to a worker only if it might overrun.
    seconds: float = 1

    def is_daunting(self) -> bool:
        """Return whether other ways should be tried first."""
        return self.digits >= _SLOW_DISCRIMINANT


QUICK = Load()


def factoring(n: Element) -> Load:
    """Return the load of factoring a non-zero integer."""
    rough = rough_part(n)
    is_prime = rough.ndigits() <= _PRIME and rough.is_prime(proof=False)
    digits = 1 if is_prime else rough.ndigits()
    warning = f"factoring a {digits}-digit number" * (digits > QUICK_DIGITS)
    return Load(digits > _COMPOSITE, warning)


def factors(n: Element) -> list[Element]:
    """Return the primes of a non-zero integer."""
    return [ZZ(p) for p in pari(abs(n)).factor(proof=False)[0]]


def monic_factors(polynomial: Element) -> list[Any]:
    """Return integral polynomials in y for the fields of a polynomial over Q, each with the
    root of the factor that it stands for."""
    result = []
    for factor, _ in polynomial.factor():
        factor = factor.numerator()
        lead = factor.leading_coefficient()
        monic = factor.change_ring(polynomial.base_ring())(polynomial.parent().gen() / lead).monic()
        result.append((pari(monic.list()).Polrev("y"), pari([0, 1 / lead]).Polrev("y")))
    return result


def class_groups(polynomial: Element, primes: Sequence[Element]) -> Load:
    """Return the load of the class groups of a polynomial's fields, which ramify at most at these
    primes."""
    fields = [f for f, _ in monic_factors(polynomial)]
    sizes = [ZZ(pari([f, list(primes)]).nfdisc()).ndigits() for f in fields]
    is_quick = all(n <= _QUICK_DISCRIMINANT[f.poldegree() > 3] for f, n in zip(fields, sizes))
    digits = max(sizes)
    warning = f"computing the class group of a field whose discriminant has {digits} digits"
    is_heavy = digits > _DISCRIMINANT or len(primes) > _PRIMES
    return Load(is_heavy, warning * (digits >= _SLOW_DISCRIMINANT), digits, 1 if is_quick else inf)


@contextmanager
def _seeded() -> Iterator[None]:
    """Make PARI's random choices the same each time, and leave the user's sequence as it was."""
    state = pari.getrand()
    try:
        pari.setrand(1)
        yield
    finally:
        pari.setrand(state)


def precisely(compute: Callable[[int], Result]) -> Result:
    """Call a function of the number of bits, with more of them if PARI says that it needs more."""
    for bits in _PRECISIONS[:-1]:
        try:
            return compute(bits)
        except PariError as error:
            if not lacks_precision(error):
                raise
    return compute(_PRECISIONS[-1])


def _outcome(function: Callable[..., Result], arguments: Any, settings: PariSettings) -> Result:
    """Only a lack of memory or precision is a difficulty of the curve. Any other error of PARI's is
    a fault, and is passed on."""
    with settings.applied(), _seeded():
        try:
            return function(*arguments)
        except PariError as error:
            if lacks_precision(error):
                raise OutOfReach(f"PARI has run out of precision ({error})") from None
            if lacks_memory(error):
                raise OutOfReach(
                    "the descent needs more memory than pari.allocatemem() allows"
                ) from None
            raise


def require_descent() -> None:
    """Raise an error unless PARI has the routines that a descent needs."""
    if pari.version() < _VERSION:
        raise NotImplementedError(
            f"descent needs PARI 2.15 or later, but this Sage has PARI "
            f"{'.'.join(map(str, pari.version()))}: upgrade Sage"
        )


def run(
    function: Callable[..., Result],
    *arguments: Any,
    load: Load,
    deadline: Deadline,
    primes: Sequence[Element] = (),
    grace: float = 0,
) -> Result:
    """Return the value of a function that can be imported, or raise ``OutOfTime``.

    It may run ``grace`` seconds past the deadline, but no worker is started for that.
    """
    is_apart = load.is_heavy or load.seconds > deadline.remaining() + 1
    if not is_apart or worker.is_waiting():
        deadline = deadline.extended(grace)
    deadline.check()
    if load.warning:
        print(
            f"sage_arith_min: {load.warning}, which may take very long."
            f" You can interrupt, or set a timeout.",
            file=sys.stderr,
            flush=True,
        )
    settings, seconds = PariSettings.current(), deadline.remaining()
    settings = settings._replace(primes=(*settings.primes, *map(int, primes)))
    if not is_apart:
        with deadline.in_force():
            return _outcome(function, arguments, settings)
    try:
        return worker.call_apart(_outcome, function, arguments, settings, timeout=seconds)
    except OutOfTime:
        raise OutOfTime(
            "the time ran out" + f" while {load.warning}" * bool(load.warning)
        ) from None
    except worker.WorkerDied as death:
        if not death.was_killed:
            raise
        raise OutOfReach("the descent was killed, as happens when memory runs out") from None
