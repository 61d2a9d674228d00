r"""Between the points of a twisted Kummer surface and the points of the Jacobian.

Let T = HG/lambda act on rows, so that the rows are a module over L = K[theta]/f(theta), on which G
is the coefficient of theta^5 in xi z^2. A point x of P^3 is a 3-space on which G vanishes. It lies
on the Kummer surface if H is singular there, with kernel z. Then xi z^2 has no terms in theta^3,
theta^4 and theta^5, so it is the quadratic U of a divisor, and the norm of z gives the product of
that divisor's values of y. Conversely z and zT span a plane that lies in just one such 3-space.

The point of the surface gives a pair of opposite points of the Jacobian. They are rational just
when x *lifts* to the covering itself: when -f6 times each principal 2 x 2 minor of H there is a
square. (T. Fisher and J. Yan, *Computing the Cassels-Tate pairing on the 2-Selmer group of a genus
2 Jacobian*.)

EXAMPLES::

    sage: from sage_arith_min import Genus2Covering
    sage: model, point = Genus2Covering.from_point("x^6 - x + 1", ("x^2 - x", 1))
    sage: from sage_arith_min.genus_two.points import divisor_below
    sage: divisor_below(model.sextic(), model.scale(), model._vector, point).U.monic()
    x^2 - x
"""

from __future__ import annotations

from itertools import combinations
from typing import Sequence

from sage.all import QQ, ZZ, Rational, gcd, matrix, vector
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Vector

from ..core.algebra.arrays import Array, Element, Matrix, array, to_matrix
from ..core.algebra.points import normalised
from .algebra import QUADRICS, alternating, operator, star
from .curve import Divisor, at_infinity_from, from_infinity_to
from .kummer import isotropic_space
from .pairs import FramedModel, SelmerPair, pair_of_divisor


def restricted_form(form: Array, point: Sequence[Element]) -> Matrix:
    """Return H on the 3-space of a point, as a 4 x 4 matrix that has the point in its kernel."""
    rows = isotropic_space(point)
    return rows * to_matrix(rows.base_ring(), QUADRICS.polarise(form)) * rows.T


def lifting_class(f: Polynomial, form: Array, point: Sequence[Rational]) -> Rational:
    """Return a number whose square root a point of the surface needs in order to lift."""
    square = restricted_form(form, point)
    minors = (square[i, i] * square[j, j] - square[i, j] ** 2 for i, j in combinations(range(4), 2))
    return next((-f[6] * minor for minor in minors if minor), QQ.one())


def _cubic(f: Polynomial, U: Polynomial, product: Rational) -> Polynomial:
    """Return V, up to sign, from a quadratic U of degree 2 and the resultant of U and V.

    With y1 and y2 the values of V at the roots, V = (f + y1 y2) / (y1 + y2) modulo U.
    """
    u, y1_y2 = U.monic(), product / U[2] ** 3
    rest = f % u
    if square := 2 * rest[0] - rest[1] * u[1] + 2 * y1_y2:
        return (rest + y1_y2) / square.sqrt(extend=False)
    return u.derivative() * (rest[0] / u.discriminant()).sqrt(extend=False)  # y2 = -y1


def divisor_below(
    f: Polynomial, scale: Rational, form: Array, point: Sequence[Rational]
) -> Divisor:
    """Return one of the two opposite points of the Jacobian below a point that lifts."""
    ring, square, space = f.parent(), restricted_form(form, point), isotropic_space(point)
    if square.rank() < 2:  # a node
        return Divisor(ring.zero(), ring.zero())
    z = next(filter(None, (w * space for w in square.kernel().basis())))
    iterates = (to_matrix(QQ, operator(form)) / scale).iterates(z, 6)
    s3, s4, s5 = list(iterates * vector(star(array(z))))[3:]
    a4, a5 = f[4] / f[6], f[5] / f[6]
    U, product = ring([s5 + a5 * s4 + a4 * s3, s4 + a5 * s3, s3]), f[6] * iterates.det()
    if s3:
        return Divisor(U, _cubic(f, U, product))
    # The divisor meets infinity, so move another point there. That keeps the resultant.
    a = next(a for a in range(3) if U(a))
    V = _cubic(at_infinity_from(a, f, 6), at_infinity_from(a, U, 2), product)
    return Divisor(U, from_infinity_to(a, V, 3))


def point_of(form: Array, z: Vector) -> Array:
    """Return the point of the surface at which the kernel of H is z. The scale of T is
    immaterial."""
    rows = [*alternating(array(z)), *alternating(array(z * to_matrix(QQ, operator(form))))]
    return normalised(array(matrix(QQ, list(map(list, rows))).right_kernel_matrix()[0]))


def _integral_cubic(U: Polynomial, V: Polynomial) -> Polynomial:
    """Add a multiple of a primitive U to V, so that it is integral at all the good primes."""
    multiples = matrix(ZZ, [[(U << k)[i] for i in range(4)] for k in range(2)])
    change = multiples.smith_form()[2]
    coordinates = vector(QQ, [V[i] for i in range(4)]) * change
    return U.parent()(list(coordinates[2:] * (~change)[2:]))


def covering_through(f: Polynomial, divisor: Divisor) -> tuple[FramedModel, Vector]:
    """Return a model for the class of a point, and the z of a point above it, as an element of L.

    There xi is U, and z is 1. On the lattice that 1 and V/U generate, G is unimodular at the good
    primes, so nothing large has to be factored. At a root that U and f share, z and V/U are 0.
    """
    ring = f.parent()
    if not divisor.U:
        return FramedModel.of_pair(f, SelmerPair(ring.one(), QQ.one())), vector(QQ, [1] + [0] * 5)
    U = divisor.U / gcd(divisor.U.list())
    V, shared = _integral_cubic(U, divisor.V), U.gcd(f)
    inverse = (U * shared).inverse_mod(f // shared) * shared  # of U, where U is not 0
    powers = ((generator << k) % f for generator in (ring.one(), V * inverse) for k in range(6))
    rows = matrix(QQ, [power.padded_list(6) for power in powers])
    lattice = (rows * rows.denominator()).change_ring(ZZ).LLL()[6:] / rows.denominator()
    pair = pair_of_divisor(f, Divisor(U, V))
    return FramedModel.of_pair(f, pair, lattice), vector(QQ, (U * inverse % f).padded_list(6))
