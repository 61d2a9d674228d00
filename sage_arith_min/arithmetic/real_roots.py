"""Rational arguments at which a binary form is positive.

EXAMPLES::

    sage: from sage_arith_min.arithmetic.real_roots import positive_arguments
    sage: x, z = next(positive_arguments(1 - 10^40 * (polygen(QQ) - 1)^2))
    sage: abs(x / z - 1) < 1 / 10^20
    True
"""

from __future__ import annotations

from itertools import count
from typing import Iterator

from sage.all import QQ, Rational
from sage.rings.polynomial.polynomial_element import Polynomial

from .etale import to_pari


def positive_arguments(g: Polynomial) -> Iterator[tuple[Rational, Rational]]:
    """Yield pairs (x, z) at which a squarefree form of even degree is positive, some from each
    arc of the real projective line on which it is. Floating point suggests them, with more and
    more bits."""
    for bits in (64 << k for k in count()):
        if g.leading_coefficient() > 0:
            yield QQ(1), QQ(0)
        if not (roots := list(to_pari(g).polrootsreal(precision=bits))):
            return
        for left, right in zip(roots, roots[1:]):
            x = QQ(((left + right) * 2**bits).truncate(True)[0]) / 2 ** (bits + 1)
            if g(x) > 0:
                yield x, QQ(1)
