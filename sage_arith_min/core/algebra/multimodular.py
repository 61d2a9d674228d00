"""Integer arithmetic in machine words, modulo several primes at once."""

from __future__ import annotations

from functools import lru_cache
from math import prod
from typing import Callable, NamedTuple

import numpy as np
from sage.all import ZZ

from .arrays import Array, array

#: A sum of 32 products of residues fits in 63 bits.
_PRIME_BITS = 29

Reduction = Callable[[Array], Array]


class _Moduli(NamedTuple):
    """An even number of primes. The products of their pairs still fit in a word."""

    primes: Array
    #: The inverse of the first prime of each pair modulo the second.
    inverses: Array
    #: Those of the Chinese remainder theorem, for the pairs.
    idempotents: Array
    product: int


@lru_cache(maxsize=None)
def _moduli(pairs: int) -> _Moduli:
    primes = [int((ZZ(1) << _PRIME_BITS).previous_prime())]
    while len(primes) < 2 * pairs:
        primes.append(int(ZZ(primes[-1]).previous_prime()))
    product, paired = prod(primes), list(zip(primes[::2], primes[1::2]))
    return _Moduli(
        np.array(primes),
        np.array([pow(p, -1, q) for p, q in paired]),
        array(product // n * pow(product // n, -1, n) for n in map(prod, paired)),
        product,
    )


def evaluate(formula: Callable[[Array, Reduction], Array], integers: Array, bound: int) -> Array:
    """Evaluate a formula on integers below 2^63, given a bound on its absolute values.

    The formula gets residues with a first axis for the primes, and a function that reduces
    such an array. It must call that before any sum has more than 32 products, and at least
    once: until then, small integers are held once for all the primes. The values come back
    as Python's integers.
    """
    pairs = bound.bit_length() // (2 * _PRIME_BITS) + 1
    while _moduli(pairs).product <= 2 * bound:
        pairs += 1
    primes, inverses, idempotents, product = _moduli(pairs)

    def reduce(values: Array) -> Array:
        return np.fmod(values, primes.reshape(-1, *[1] * (values.ndim - 1)))  # keeps the sign

    start = integers.astype(np.int64)[None]
    values = formula(start if np.abs(start).max() < primes[-1] else reduce(start), reduce)
    # Adding the bound makes the values non-negative, and so equal to their least residues.
    offsets = np.array([bound % p for p in primes.tolist()])
    residues = (values.reshape(len(primes), -1).T + offsets) % primes
    low, high = residues[:, ::2], residues[:, 1::2]
    words = low + primes[::2] * ((high - low) * inverses % primes[1::2])
    return (words.astype(object).dot(idempotents) % product - bound).reshape(values.shape[1:])
