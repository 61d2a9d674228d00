r"""The local images of a genus 2 Jacobian J, and the places at which its curve is deficient.

Let L = Q[theta]/f(theta), for a sextic f over Z. The image V of J(Q_v) in L_v* / L_v*^2 is spanned
by Q_v* and the values u(theta), for the quadratics u of the divisors of degree 2. It is its own
annihilator under the Hilbert symbol, so it has exactly half the dimension of the whole group. That
certifies a sample. A pair (xi, m) is soluble at v just when xi lies in V. The sign of m does not
matter, since (1, -1) is the class of Pic^1, which has a point at every place (Lichtenbaum).

A place is *deficient* if the curve has no divisor of odd degree there. If the number of such places
is odd, the 2-torsion of Sha has odd dimension, provided that Sha is finite; and in any case it is
not zero. (B. Poonen and M. Stoll, *The Cassels-Tate pairing on polarized abelian varieties*.)

EXAMPLES::

    sage: from sage_arith_min.arithmetic.etale import EtaleAlgebra
    sage: from sage_arith_min.arithmetic.local_classes import LocalClasses
    sage: from sage_arith_min.genus_two.descent.local_images import is_deficient, local_image
    sage: x = polygen(QQ)
    sage: L = EtaleAlgebra(3 * (x^2 + 1) * (x^2 - 2) * (x^2 + x + 2), [2, 3, 7])
    sage: classes = LocalClasses(L, 3, 2)
    sage: classes.dimension, local_image(classes).span.dimension(), is_deficient(classes)
    (6, 3, True)
"""

from __future__ import annotations

from typing import Iterator

from sage.all import GF, ZZ, Infinity, Integer, VectorSpace, hilbert_symbol, pari

from ...arithmetic.etale import AlgebraElement, EtaleAlgebra
from ...arithmetic.linear import Span
from ...arithmetic.local_classes import LocalClasses
from ...arithmetic.local_images import LocalImage
from ...arithmetic.real_roots import positive_arguments
from ...core.running.deadline import checkpoint
from .local_points import Quadratic, Sampler

#: Trials after which a sample is taken to be faulty. The most that have been needed is far less.
_TRIALS = 10**6


def _value(algebra: EtaleAlgebra, u: Quadratic) -> AlgebraElement:
    polynomial = pari(u).Polrev()
    return tuple(polynomial.subst("x", field.theta) for field in algebra.fields)


def _padic_samples(classes: LocalClasses) -> Iterator[AlgebraElement]:
    sampler = Sampler(classes.algebra.polynomial.change_ring(ZZ), classes.place)
    for _ in range(_TRIALS):
        checkpoint()
        if u := sampler.quadratic():
            yield _value(classes.algebra, u)


def _real_samples(algebra: EtaleAlgebra) -> Iterator[AlgebraElement]:
    """A pair of conjugate points has a positive u. So pairs of real points span the image."""
    x = algebra.polynomial.parent().gen()
    forms = (a - b * x for a, b in positive_arguments(algebra.polynomial))
    first = next(forms)
    return (algebra.element(first * form) for form in forms)


def _drawn(classes: LocalClasses) -> Iterator[AlgebraElement]:
    yield from (
        _real_samples(classes.algebra) if classes.place is Infinity else _padic_samples(classes)
    )


def local_image(classes: LocalClasses) -> LocalImage:
    """Return V at the place of some local classes."""
    beyond_rationals = classes.dimension // 2 - classes.of_rationals().rank()
    return LocalImage.sampled(classes, _drawn(classes), beyond_rationals, modulo_rationals=True)


def is_deficient(classes: LocalClasses) -> bool:
    """Return whether the curve has no divisor of odd degree over Q_v.

    At a prime, the search goes on until it has a proof of one answer or the other. A divisor of odd
    degree is one proof. For the other, give each quadratic u, and each scalar, the Hilbert symbol
    of its leading coefficient with f6. If there is a divisor of odd degree, that symbol depends
    only on the class of u(theta). So the place is deficient if it is seen not to.
    """
    algebra, p = classes.algebra, classes.place
    f = algebra.polynomial.change_ring(ZZ)
    if p is Infinity:
        return classes.dimension == 0 and f[6] < 0
    if any(degree % 2 for degree in classes.local_degrees()):
        return False
    space, sampler = VectorSpace(GF(2), classes.dimension + 1), Sampler(f, p)
    span = Span(space)

    def record(element: AlgebraElement, leading: Integer | int) -> None:
        span.add(space([*classes(element), int(hilbert_symbol(leading, f[6], p) < 0)]))

    for q in classes.rationals():
        record(algebra.element(q), q)
    for trial in range(_TRIALS):
        checkpoint()
        if space.basis()[-1] in span:
            return True
        if (u := sampler.quadratic()) and u[2]:
            record(_value(algebra, u), u[2])
        if sampler.has_point or (trial % 8 == 7 and sampler.shows_odd_divisor()):
            return False
    raise RuntimeError(f"the samples do not decide whether {p} is deficient")
