r"""Binary quartics, as square classes in the algebra of the 2-torsion.

Let E be y^2 = f(X), with f = X^3 - 27 c4 X - 54 c6, and let L = Q[theta]/f(theta). Then H^1(Q,
E[2]) is the group of classes in L* / L*^2 whose norm is a square.

- A point of E has the class of X - theta.
- A quartic y^2 = g with these invariants and with Hessian H has the class of -3H - 4 theta g, at
  any argument where that is a unit.
- Conversely, the 2-covering of a class d is the curve on which d u^2 is X - theta, times a square.
  The coefficient of theta^2 in d u^2 vanishes there, which is a conic in u. If the conic has a
  point, as it does when d is everywhere locally soluble, then its parametrisation turns the
  coefficient of theta into a quartic. If it has none, the class is not that of any quartic.

(J. Cremona, *Classical invariants and 2-descent on elliptic curves*.)

EXAMPLES::

    sage: from sage_arith_min.descent.square_classes import quartic_of_class
    sage: theta = polygen(QQ)
    sage: cubic = theta^3 - 27*48*theta + 54*216  # the curve 37a1, with a point at X = 0
    sage: quartic_of_class(cubic, 0 - theta).jacobian().minimal_model().ainvs()
    (0, 0, 1, -1, 0)
"""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

from sage.all import QQ, ZZ, Rational, companion_matrix, matrix, vector
from sage.rings.polynomial.polynomial_element import Polynomial

from ..arithmetic.quadratic_forms import Anisotropic, conic_parametrisation
from ..core.algebra.arrays import Array, Matrix
from ..genus_one.quartic.algebra import completed, evaluate, quartic_hessian
from ..genus_one.quartic.raw import RawQuartic
from .curves import two_torsion_cubic


def irrational_covariant(g: Array, x: Rational, z: Rational) -> Polynomial:
    """Return -3H - 4 theta g at (x, z), as a polynomial in theta."""
    return QQ["x"]([-3 * evaluate(quartic_hessian(g), x, z), -4 * evaluate(g, x, z)])


def class_of_quartic(model: RawQuartic) -> Polynomial:
    """Return the square class of a quartic, as a polynomial in theta."""
    g, cubic = completed(model.vector), two_torsion_cubic(*model.c_invariants())
    values = (irrational_covariant(g, QQ(1), QQ(k)) for k in count())
    return next(value for value in values if value.resultant(cubic))


class Conic(NamedTuple):
    """The conic of a square class d, which with the action of theta determines d up to a scalar."""

    #: The coefficient of theta^2 in d u^2, as a quadratic form on some lattice of rows u in L.
    form: Matrix
    #: The matrix by which theta acts on those rows.
    theta: Matrix

    @classmethod
    def trivial(cls, cubic: Polynomial) -> Conic:
        """Return the conic of the class 1, on the powers of theta."""
        theta = companion_matrix(cubic, format="bottom")
        return cls(matrix(QQ, 3, 3, lambda i, j: (theta ** (i + j))[0, 2]), theta)

    def times(self, element: Polynomial) -> tuple[Matrix, Matrix]:
        """Return the form of d times an element of square norm n^2, and a basis of its lattice.

        The lattice is the old one plus n/element times it. That keeps the primes of n out of the
        determinant, so that they need not be factored to solve the conic.
        """
        multiplication = self.theta.parent()(element(self.theta))
        rows = multiplication.parent().one().stack(multiplication.det().sqrt() * ~multiplication)
        basis = (rows * rows.denominator()).change_ring(ZZ).LLL()[3:] / rows.denominator()
        return basis * multiplication * self.form * basis.T, basis


def quartic_of_class(cubic: Polynomial, element: Polynomial) -> RawQuartic | None:
    """Return a quartic for a class of square norm, or ``None`` if its conic has no point."""
    one, x = Conic.trivial(cubic), cubic.parent().gen()
    form, basis = one.times(element)
    try:
        u = conic_parametrisation(form) * vector([x**2, x, 1])
    except Anisotropic:
        return None
    # As f has no term in X^2, the coefficient of theta in d u^2 is that of theta^2 in theta d u^2.
    quartic = -u * basis * one.theta * ~basis * form * u
    return RawQuartic(QQ, [QQ(0)] * 3 + [QQ(quartic[4 - i]) for i in range(5)])
