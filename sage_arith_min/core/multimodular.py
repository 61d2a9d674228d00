"""Integer arithmetic in machine words, modulo several primes at once."""

from __future__ import annotations

from functools import lru_cache
from math import prod
from typing import Callable

import numpy as np
from sage.all import ZZ

from .arrays import Array, Element, array

#: A sum of 32 products of residues fits in 63 bits.
_PRIME_BITS = 29

Reduction = Callable[[Array], Array]


@lru_cache(maxsize=None)
def _moduli(count: int) -> tuple[Array, Array, int]:
    """Return primes, the idempotents of the Chinese remainder theorem, and the product."""
    primes = [(ZZ(1) << _PRIME_BITS).previous_prime()]
    while len(primes) < count:
        primes.append(primes[-1].previous_prime())
    modulus: Element = prod(primes)
    idempotents = array(int(modulus // p * (modulus // p).inverse_mod(p)) for p in primes)
    return np.array([int(p) for p in primes]), idempotents, int(modulus)


def evaluate(formula: Callable[[Array, Reduction], Array], integers: Array, bits: int) -> Array:
    """Evaluate a formula on integers below 2^63, given that its values are below 2^bits.

    The formula gets residues with a first axis for the primes, and a function that reduces
    such an array. It must call that before any sum has more than 32 products. The values
    come back as Python's integers.
    """
    primes, idempotents, modulus = _moduli((bits + 1) // (_PRIME_BITS - 1) + 1)

    def reduce(values: Array) -> Array:
        return values % primes.reshape(-1, *[1] * (values.ndim - 1))

    residues = reduce(formula(reduce(integers.astype(np.int64)[None]), reduce))
    half = modulus // 2
    combined = residues.reshape(len(primes), -1).T.astype(object).dot(idempotents)
    return array(((n + half) % modulus - half for n in combined), *residues.shape[1:])
