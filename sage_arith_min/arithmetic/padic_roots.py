r"""The roots in Z_p of a polynomial over Z, and the discs around them, by exact arithmetic.

A root r modulo p is followed by passing from h(t) to h(r + pt), less its content. If r is simple,
Hensel's lemma shows that exactly one root lies above it.

EXAMPLES::

    sage: from sage_arith_min.arithmetic.padic_roots import count_roots
    sage: t = polygen(ZZ)
    sage: count_roots(t^2 - 17, 2), count_roots(t^2 - 5, 2)
    (2, 0)
"""

from __future__ import annotations

from typing import Iterator

from sage.all import ZZ, Integer, pari
from sage.rings.polynomial.polynomial_element import Polynomial


def _residue_roots(h: Polynomial, p: Integer) -> Iterator[tuple[Integer, Polynomial, bool]]:
    """Yield each root r of h modulo p, with h(r + pt) and whether the root is simple."""
    h = h // ZZ(p) ** h.content().valuation(p)
    for root in pari(h.list()).Polrev().polrootsmod(p):
        r = ZZ(root.lift())
        yield r, h(r + p * h.parent().gen()), h.derivative()(r) % p != 0


def count_roots(h: Polynomial, p: Integer) -> int:
    """Return the number of roots in Z_p of an integer polynomial without repeated roots."""
    return sum(
        1 if is_simple else count_roots(shifted, p)
        for _, shifted, is_simple in _residue_roots(h, p)
    )


def discs_near_roots(h: Polynomial, p: Integer, depth: int) -> Iterator[tuple[Integer, Integer]]:
    """Yield the centre c and the step s of each disc c + s Z_p that holds a root over the algebraic
    closure, down to ``depth`` levels below that at which Hensel's lemma applies."""
    yield ZZ(0), ZZ(1)
    for r, shifted, is_simple in _residue_roots(h, p):
        if depth or not is_simple:
            for centre, step in discs_near_roots(shifted, p, depth - is_simple):
                yield r + p * centre, p * step
