"""Factoring integers, with a notice to the user first if that may take very long.

Large primes are those that pass PARI's Baillie-PSW test. Minimisation needs this module as well as
descent, so it stands here.

EXAMPLES::

    sage: from sage_arith_min.core.running.factoring import prime_factors
    sage: prime_factors(-2^5 * (10^9 + 7)^2)
    [2, 1000000007]
"""

from __future__ import annotations

from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Iterable, Iterator

from sage.all import ZZ, Integer, pari, prime_range, prod

from . import advice, jobs
from .deadline import Deadline
from .transport import knowing

#: Primes below this are found by trial division.
TRIAL_BOUND = 2**13
#: A composite with more digits than these takes over a second to factor, and may take very long.
_HEAVY_DIGITS, QUICK_DIGITS = 45, 50
#: Digits of a number that can be seen to be prime in a moment.
_PRIME_DIGITS = 1000

_MEMORIES: list[ExitStack] = []


@lru_cache(maxsize=None)
def primorial(bound: int = TRIAL_BOUND) -> Integer:
    """Return the product of the primes below a bound."""
    return prod(prime_range(bound))


def small_prime_factors(n: Integer) -> list[Integer]:
    """Return the prime factors below the bound for trial division."""
    return list(n.gcd(primorial()).prime_divisors())


def rough_part(n: Integer) -> Integer:
    """Return what is left to factor after the small primes, the known primes, and a root."""
    return abs(n).prime_to_m_part(primorial() * prod(map(ZZ, pari.addprimes()))).perfect_power()[0]


def _load(rough: Integer) -> jobs.Load:
    is_prime = rough.ndigits() <= _PRIME_DIGITS and rough.is_prime(proof=False)
    digits = 1 if is_prime else int(rough.ndigits())
    notice = f"factoring a {digits}-digit number" if digits > QUICK_DIGITS else ""
    return jobs.Load(digits > _HEAVY_DIGITS, notice)


def is_hard_to_factor(n: Integer) -> bool:
    """Return whether factoring a non-zero integer may take over a second."""
    return _load(rough_part(n)).is_heavy


def _primes(n: Integer) -> list[Integer]:
    return [ZZ(p) for p in pari(abs(n)).factor(proof=False)[0]]


def prime_factors(n: Integer, deadline: Deadline | None = None) -> list[Integer]:
    """Return the primes of a non-zero integer. Given a deadline, a hard one goes to the worker."""
    load = _load(rough := rough_part(n))
    if deadline is not None and load.is_heavy:
        primes = jobs.run(_primes, n, load=load, deadline=deadline)
    else:
        if load.notice:
            jobs.announce(load.notice, f"and {advice.against_factoring()}. The number is {rough!s}")
        primes = _primes(n)
    remember(primes)
    return primes


@contextmanager
def remembering_primes(known: Iterable[Integer] = ()) -> Iterator[None]:
    """Within the outermost such context, a prime that has been found need not be found again."""
    with ExitStack() as memory:
        _MEMORIES.append(memory)
        memory.callback(_MEMORIES.pop)
        remember(known)
        yield


def remember(primes: Iterable[Integer]) -> None:
    """Tell PARI of some primes, until the end of :func:`remembering_primes` if that is in force."""
    if _MEMORIES:
        _MEMORIES[0].enter_context(knowing(primes))
