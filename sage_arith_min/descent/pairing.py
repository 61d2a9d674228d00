r"""The Cassels-Tate pairing of two binary quartics.

The method is that of T. Fisher, *On binary quartics and the Cassels-Tate pairing*. Let g1 and g2 be
everywhere locally soluble, with the same invariants, and let z1 and z2 be their
:mod:`.square_classes` at (1, 0). Modulo g1, the class of g1 at (x, z) is H(x, z)^2 / z1, for a
quadratic form H over the cubic algebra. A conic gives a unit u for which z1 z2 u^2 has no term in
theta^2: it is the class of the sum of the quartics. Let gamma be the coefficient of theta^2 in
z2 u H. The pairing is the product of the Hilbert symbols (g2(1, 0), gamma(x_v, z_v))_v, at any
local points of y^2 = g1.

EXAMPLES::

    sage: from sage_arith_min import two_coverings
    sage: from sage_arith_min.descent.pairing import pairing
    sage: E = EllipticCurve([0, -1, 1, -929, -10595])
    sage: first, second, _ = (m._raw for m in two_coverings(E))
    sage: pairing(first, second, [571]), pairing(first, first, [571])
    (1, 0)
"""

from __future__ import annotations

from itertools import count
from typing import Iterable, Iterator

from sage.all import QQ, ZZ, Integer, Rational, pari, vector
from sage.rings.polynomial.polynomial_element import Polynomial

from ..arithmetic.quadratic_forms import conic_parametrisation
from ..arithmetic.real_roots import positive_arguments
from ..core.algebra.arrays import Array, array
from ..core.algebra.points import normalised
from ..core.running.deadline import checkpoint
from ..core.running.factoring import prime_factors, remembering_primes
from ..genus_one.quartic.algebra import completed, evaluate
from ..genus_one.quartic.raw import RawQuartic
from .curves import two_torsion_cubic
from .quartic_images import padic_points
from .square_classes import Conic, irrational_covariant


def _general(model: RawQuartic, cubic: Polynomial) -> tuple[Array, Polynomial]:
    """Return an equivalent g with g(1, 0) != 0, whose class at (1, 0) is a unit; and that class."""
    moved = (model.walk().move(M=array(map(QQ, [1, k, 0, 1]), 2, 2)) for k in count())
    quartics = (completed(walk.coefficients) for walk in moved)
    pairs = ((g, irrational_covariant(g, QQ(1), QQ(0))) for g in quartics if g[0])
    return next(pair for pair in pairs if pair[1].resultant(cubic))


def _unit_on_conic(cubic: Polynomial, element: Polynomial) -> Polynomial:
    form, basis = Conic.trivial(cubic).times(element)
    zeros = conic_parametrisation(form)
    units = (cubic.parent()(list(zeros * vector([1, k, k * k]) * basis)) for k in count())
    return next(u for u in units if u.resultant(cubic))


def _gamma(g: Array, cubic: Polynomial, multiplier: Polynomial) -> Array:
    """Return the primitive quadratic form that is the top coefficient of a multiple of H."""
    (a, b, c, d, e), phi = g, -cubic.parent().gen() / 3
    invariant = 12 * a * e - 3 * b * d + c * c
    H = [
        3 * (4 * a * phi + 3 * b * b - 8 * a * c),
        6 * (b * phi + b * c - 6 * a * d),
        2 * c * phi + 2 * c * c - 24 * a * e - 3 * b * d + 2 * (invariant - phi**2),
    ]
    return normalised(array((multiplier * h % cubic)[2] for h in H))


def _real_points(g: Polynomial) -> Iterator[tuple[Rational, Rational]]:
    """Yield different arguments at which a quartic is positive."""
    x, z = next(positive_arguments(g))
    nearby = (x / z + QQ(1) / 2**k if z else QQ(2**k) for k in count())
    return ((t, QQ(1)) for t in nearby if g(t) > 0)


def pairing(first: RawQuartic, second: RawQuartic, primes: Iterable[Integer]) -> int:
    """Return 0 or 1, for twice the pairing. The quartics must be integral and everywhere locally
    soluble, with the same invariants, and their discriminant must have no other primes."""
    checkpoint()
    cubic = two_torsion_cubic(*first.c_invariants())
    (g1, z1), (g2, z2) = _general(first, cubic), _general(second, cubic)
    if (a := ZZ(g2[0])).is_square():
        return 0
    with remembering_primes(primes := list(map(ZZ, primes))):
        gamma = _gamma(g1, cubic, z2 * _unit_on_conic(cubic, z1 * z2 % cubic))
        # At any other prime, both are units at some local point.
        places = {*map(ZZ, (2, 3, 5, 7)), *primes, *prime_factors(a)}
    g, total = ZZ["x"](list(g1[::-1])), 0
    for p in [*places, *[0] * (a < 0)]:  # PARI calls the real place 0
        points = padic_points(g, p) if p else _real_points(g.change_ring(QQ))
        value = next(filter(None, (evaluate(gamma, x, z) for x, z in points)))
        total ^= pari(a).hilbert(value, p) == -1
    return int(total)
