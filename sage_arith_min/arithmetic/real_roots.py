"""Real roots, and rational numbers between them.

EXAMPLES::

    sage: from sage_arith_min.arithmetic.real_roots import positive_arguments
    sage: x, z = next(positive_arguments(1 - 10^40 * (polygen(QQ) - 1)^2))
    sage: abs(x / z - 1) < 1 / 10^20
    True
"""

from __future__ import annotations

from itertools import count
from typing import Iterator

from sage.all import QQ, Rational, RealField, pari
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


def real_roots(f: Polynomial, bits: int) -> list[Rational]:
    """Return rational approximations to the real roots, in order."""
    return [RealField(bits)(x).exact_rational() for x in pari(f).polrootsreal(precision=bits)]


def between_roots(f: Polynomial) -> list[Rational]:
    """Return a rational between each two neighbouring real roots of a squarefree polynomial. The
    signs prove them so."""
    for k in count():
        roots = real_roots(f, 64 << k)
        middles = [(a + b) / 2 for a, b in zip(roots, roots[1:])]
        sign = f.leading_coefficient() * (-1) ** f.degree()
        if all(f(t) * sign * (-1) ** i < 0 for i, t in enumerate(middles)):
            break
    return middles
