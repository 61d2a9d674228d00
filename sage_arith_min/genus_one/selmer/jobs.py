"""Calls that may be out of reach, because they factor an integer or need a class group.

A small one runs here. A large one runs in a worker, which a time limit or Ctrl-C kills safely, and
the user hears of a very large one before it starts.
"""

from __future__ import annotations

import sys
from contextlib import contextmanager
from math import isinf
from typing import Any, Callable, Iterator, NamedTuple, Sequence, TypeVar

from cypari2 import PariError
from sage.all import ZZ, pari

from ...core.algebra.arrays import Element
from ...core.places.rational import QUICK_DIGITS, primorial
from ...core.running import worker
from ...core.running.deadline import Deadline

Result = TypeVar("Result")

#: Digits of a number to factor, and of a field's discriminant, that take about a second.
_COMPOSITE, _DISCRIMINANT = 45, 26
#: Digits of a discriminant from which the class group may take minutes.
_SLOW_DISCRIMINANT = 34
#: With more primes than this, a Selmer group may be large.
_PRIMES = 12
#: Seconds that are allowed for putting a result in order, after the time is up.
GRACE = 3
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

    def is_daunting(self) -> bool:
        """Return whether other ways should be tried first."""
        return self.digits >= _SLOW_DISCRIMINANT


def factoring(n: Element) -> Load:
    """Return the load of factoring a non-zero integer."""
    rough = abs(n).prime_to_m_part(primorial()).perfect_power()[0]
    digits = 1 if rough.is_prime(proof=False) else rough.ndigits()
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
    discriminants = (ZZ(pari([f, list(primes)]).nfdisc()) for f, _ in monic_factors(polynomial))
    digits = max(d.ndigits() for d in discriminants)
    warning = f"computing the class group of a field whose discriminant has {digits} digits"
    is_heavy = digits > _DISCRIMINANT or len(primes) > _PRIMES
    return Load(is_heavy, warning * (digits >= _SLOW_DISCRIMINANT), digits)


@contextmanager
def knowing(primes: Sequence[Element]) -> Iterator[None]:
    """Let PARI, and Sage through it, try these primes first whenever it factors."""
    known = set(map(ZZ, pari.addprimes()))
    new = [p for p in set(primes) - known if p > 2**16]
    try:
        pari.addprimes(new)
        yield
    finally:
        if new:  # an empty list would mean all
            pari.removeprimes(new)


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
    """Call a function of the number of bits, with more of them if PARI fails."""
    for bits in _PRECISIONS[:-1]:
        try:
            return compute(bits)
        except PariError:
            continue
    return compute(_PRECISIONS[-1])


def _outcome(function: Callable[..., Any], arguments: Any, primes: Sequence[Element]) -> Any:
    try:
        with knowing(primes), _seeded():
            return function(*arguments)
    except PariError as error:
        if "overflow" in str(error) or "memory" in str(error):
            return OutOfReach("the descent needs more memory than pari.allocatemem() allows")
        return OutOfReach(f"the descent is out of reach for this curve ({error})")
    except Exception as error:
        return error


def run(
    function: Callable[..., Result],
    *arguments: Any,
    load: Load,
    deadline: Deadline,
    primes: Sequence[Element] = (),
) -> Result:
    """Return the value of a function that can be imported, or raise a ``TimeoutError``."""
    deadline.check()
    if load.warning:
        print(
            f"sage_arith_min: {load.warning}, which may take very long."
            f" You can interrupt, or set a timeout.",
            file=sys.stderr,
            flush=True,
        )
    if not load.is_heavy:
        outcome = _outcome(function, arguments, primes)
    else:
        seconds = None if isinf(deadline.remaining()) else deadline.remaining()
        try:
            outcome = worker.call_apart(_outcome, function, arguments, primes, timeout=seconds)
        except TimeoutError:
            raise TimeoutError(
                "the time ran out" + f" while {load.warning}" * bool(load.warning)
            ) from None
        except RuntimeError:
            raise OutOfReach("the process that was doing the descent died") from None
    if isinstance(outcome, Exception):
        raise outcome
    return outcome
