"""Cross terms that make a quartic small.

If F is close to P^2, then y^2 + Py = (F - P^2) / 4 is much smaller than y^2 = F. That can
happen in a basis a few moves away from the reduced one, so several are tried.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from sage.all import QQ, ZZ

from ...core.algebra.arrays import Array, array, identity, mapped, numerators
from ...core.algebra.representation import forms
from ...core.reduction.floats import to_doubles

#: The bases tried have entries up to this.
_HEIGHT = 8
_TRIES = 2


@lru_cache(maxsize=None)
def _bases() -> tuple[list[Array], Array]:
    """Return the small unimodular matrices, up to signs and order, and their action."""
    bases = [identity(ZZ, 2), array(map(ZZ, [1, 0, 0, -1]), 2, 2)]
    for first, second in bases:  # the Farey tree, which grows as it is read
        if max(abs(first + second)) <= _HEIGHT:
            bases += [np.array([first, first + second]), np.array([first + second, second])]
    action = [[forms(2, 4).act({0: m}, unit) for unit in identity(ZZ, 5)] for m in bases]
    return [mapped(QQ, m) for m in bases], np.array(action).astype(float)


def near_squares(quartic: Array) -> list[tuple[Array, Array]]:
    """Return some M and quadratic forms P such that F(xM) - P^2 is small, for F over Q."""
    with np.errstate(all="ignore"):  # small terms underflow, whatever the user's setting
        return _near_squares(quartic)


def _near_squares(quartic: Array) -> list[tuple[Array, Array]]:
    integers, denominator = numerators(quartic)
    doubles, exponent = to_doubles(integers)
    half, odd = divmod(exponent - denominator.nbits() + 1, 2)
    bases, action = _bases()
    a, b, c, d, e = np.repeat(doubles * 2**odd @ action, 2, axis=0).T

    # F is a quadratic form in x^2, xz, z^2 in many ways. If it is a square, one has rank 1.
    t = np.sqrt(np.maximum(a, 0) * np.maximum(e, 0)) * np.resize([1, -1], len(a))
    grams = np.array([[a, b / 2, t], [b / 2, c - 2 * t, d / 2], [t, d / 2, e]]).transpose(2, 0, 1)
    values, vectors = np.linalg.eigh(grams)
    u, v, w = roots = vectors[:, :, -1].T * np.sqrt(np.maximum(values[:, -1], 0))
    rest = np.array([a - u * u, b - 2 * u * v, c - v * v - 2 * u * w, d - 2 * v * w, e - w * w])
    sizes = (rest * rest).sum(axis=0) / 16 + (roots * roots).sum(axis=0) * 2.0 ** -max(2 * half, 0)
    # Rounding P leaves an error of about its own size, so a few of the best are worth a search.
    better = 2 * np.arange(len(bases)) + sizes.reshape(-1, 2).argmin(axis=1)
    chosen = better[np.argsort(sizes[better], kind="stable")[:_TRIES]]
    return [
        (bases[i // 2], array(QQ(int(x * 2**52)) << (half - 52) for x in roots[:, i]))
        for i in chosen
    ]
