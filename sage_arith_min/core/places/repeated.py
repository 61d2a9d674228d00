"""The primes whose square divides a discriminant: all of them, or those that come cheaply."""

from __future__ import annotations

from typing import Iterable, Iterator

from sage.all import prod

from ..algebra.arrays import Element
from ..running.factoring import TRIAL_BOUND, prime_factors, primorial, small_prime_factors
from .rational import coprime_base

#: A number of up to this many bits is factored on the chance of a repeated prime; and one of up to
#: this many, if it is known to be repeated. Each unit of effort adds 10 bits, up to 50.
_BITS = 64, 100


def repeated_prime_factors(n: Element) -> Iterator[Element]:
    """Yield the primes whose square divides a non-zero integer. The small ones come first, and
    before anything is factored."""
    small = small_prime_factors(n)
    yield from (p for p in small if n % p**2 == 0)
    rest = n.prime_to_m_part(prod(small))
    yield from (p for p in prime_factors(rest) if n % p**2 == 0)


class CheapPrimes:
    """``found`` lists what trial division, roots and a gcd with one ``suspect`` show."""

    def __init__(self, n: Element, suspect: Element, effort: int, may_factor: bool) -> None:
        self._n, self._may_factor, self._extra_bits = n, may_factor, 10 * min(effort - 1, 5)
        small = n.gcd(primorial(min(TRIAL_BOUND * 8**effort, 2**22))).prime_divisors()
        self._rest = abs(n.prime_to_m_part(prod(small)))
        self.found = [p for p in small if n % p**2 == 0]
        primes = self._primes_among(self._rest, [suspect])
        self.found += [p for p in primes if n % p**2 == 0]
        self._rest = self._rest.prime_to_m_part(prod(primes))

    def revealed_by(self, numbers: Iterable[Element]) -> list[Element]:
        """Return the further primes that gcds with some rational numbers show."""
        suspects = [x.numerator() * x.denominator() for x in numbers if x]
        if self._rest.gcd(prod(x % self._rest for x in suspects)) == 1:
            return []
        return [p for p in self._primes_among(self._rest, suspects) if self._n % p**2 == 0]

    def _primes_among(self, n: Element, suspects: Iterable[Element]) -> list[Element]:
        pieces, primes = [n], []
        for suspect in suspects:
            pieces = [x for piece in pieces for x in coprime_base(piece, piece.gcd(suspect))]
        for piece in (piece.perfect_power()[0] for piece in pieces):
            is_repeated = self._n % piece**2 == 0
            if self._may_factor and piece.nbits() <= _BITS[is_repeated] + self._extra_bits:
                primes += prime_factors(piece)
            elif is_repeated and piece.is_prime(proof=False):
                primes.append(piece)
        return primes
