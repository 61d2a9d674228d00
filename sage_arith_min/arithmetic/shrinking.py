r"""Making an element of an étale algebra small, without changing its class modulo p-th powers.

Write the ideal of a as b c^p, with b integral and free of p-th powers. Then a u^p is integral for
each u in the inverse of c, and it is small if u is short for the sum of |a|^(2/p) |u|^2 over all
the complex embeddings. LLL finds such u. Floating point only chooses the basis of an exact lattice.
(J. Cremona, T. Fisher, C. O'Neil, D. Simon and M. Stoll, *Explicit n-descent on elliptic curves*.)

EXAMPLES::

    sage: from sage_arith_min.arithmetic.etale import EtaleAlgebra
    sage: from sage_arith_min.arithmetic.shrinking import shrinking_factor
    sage: x = polygen(QQ)
    sage: A = EtaleAlgebra(x^2 - 2, primes=[2])
    sage: a = A.element(x * (1 + x)^300 * (1000 + 7*x)^3)
    sage: u = shrinking_factor(A, [2], a, p=3)
    sage: small = A.product(a, u, u, u)
    sage: abs(A.norm(small)), max(map(abs, A.polynomial_of(small)))
    (2, 1)
"""

from __future__ import annotations

from functools import lru_cache
from typing import Sequence

from cypari2 import Gen
from sage.all import Integer, pari

from .etale import AlgebraElement, Component, EtaleAlgebra


@lru_cache(maxsize=None)
def _ideal_root() -> Gen:
    """Return PARI's function for the root of an ideal, which Python cannot ask for directly."""
    return pari("(nf, a, p) -> my(root); if(idealispower(nf, a, p, &root), root, 0)")


def _value(element: Gen, place: Gen) -> Gen:
    return element.lift().subst("y", place) + place * 0


def short_basis(field: Component, ideals: Sequence[Gen], a: Gen, p: int) -> list[Gen]:
    """Return a basis of the u for which a u^p is integral, reduced so as to make that small.

    Outside the given prime ideals, the ideal of ``a`` must be a p-th power.
    """
    nf = field.nf
    remainders = [nf.nfeltval(a, ideal) % p for ideal in ideals]
    root = _ideal_root()(nf, nf.idealdiv(a, nf.idealfactorback(ideals, remainders)), p)
    if root == 0:
        raise ValueError(f"the valuations outside S must be divisible by {p}")
    basis = [field.algebraic(column) for column in nf.idealinv(root)]
    bits = 256 + 16 * int(nf.nfalgtobasis(a).sizebyte())
    places = nf.nf_get_pol().polroots(precision=bits)
    weights = [_value(field.algebraic(a), place).abs().sqrtn(p)[0] for place in places]
    values = [w * _value(u, place) for w, place in zip(weights, places) for u in basis]
    parts = [*(x.real() for x in values), *(x.imag() for x in values)]
    change = pari.matrix(2 * len(basis), len(basis), parts).qflll()
    return list(pari(basis) * change) if len(change) == len(basis) else basis


def short_bases(
    algebra: EtaleAlgebra, primes: Sequence[Integer], element: AlgebraElement, p: int
) -> list[list[Gen]]:
    """Return :func:`short_basis` in each field, for an element whose class lies in A(S, p), where S
    holds these primes."""
    return [
        short_basis(field, [ideal for q in primes for ideal in field.ideals_above(q)], a, p)
        for field, a in zip(algebra.fields, element)
    ]


def shrinking_factor(
    algebra: EtaleAlgebra, primes: Sequence[Integer], element: AlgebraElement, p: int
) -> AlgebraElement:
    """Return a u for which element * u^p is small and integral."""
    return tuple(basis[0] for basis in short_bases(algebra, primes, element, p))
