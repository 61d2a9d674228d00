r"""Adding a class of order 2 to a 4-covering.

Let the 4-covering be the pair of quadrics with matrices A and B, and let g = det(xA + B). The
operator -B/A generates the algebra F = Q[x]/g(x). For k in F of square norm, (kA, kB) is another
4-covering above the same quartic, and differs from the first by a class in H^1(Q, E[2]). The task
is to find k for a given square class d in the cubic algebra L of :mod:`.square_classes`. That needs
only the zeros of quadratic forms over Q, and no class group. (T. Fisher, *Some improvements to
4-descent on an elliptic curve*, solves this problem; the formula below is derived here.)

1. Let z in L be the class of g, with conjugates z_1, z_2, z_3. Resolving g by its cubic gives, for
   each root x of g, square roots r_i of the z_i with r_1 + r_2 + r_3 = 3(4ax + b), and with a
   product that is rational. The four roots give the four choices of signs with that product.
2. If the sum has a model of degree 4, the conics of d and of zd are isometric. Over the algebraic
   closure, the three embeddings of L make both forms sums of three squares, and then an isometry is
   a rotation R. It depends on the signs of the r_i, and so on x.
3. A rotation is a quaternion q of norm 1, with 4 q_0^2 = 1 + trace(R). The other choices of signs
   exchange q_0 with q_1, q_2 and q_3. So k(x) = 1 + trace(R) lies in F, and Galois permutes its
   four square roots with the signs that the square roots of d and of z prescribe.
4. The part that comes from z is the same for every d. So it cancels in the product of the k for d
   and the k for 1.

EXAMPLES:

Adding the trivial class gives the same covering::

    sage: from sage_arith_min import QuadricIntersection
    sage: from sage_arith_min.descent import sums
    sage: from sage_arith_min.descent.curves import two_torsion_cubic
    sage: from sage_arith_min.descent.square_classes import Conic
    sage: m = QuadricIntersection("a^2 - 5b^2 - c^2, a^2 + 5b^2 - d^2")
    sage: total = sums.added(m._raw, Conic.trivial(two_torsion_cubic(*m.c_invariants())))
    sage: QuadricIntersection(list(total.vector)).is_equivalent(m)
    True
"""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

from sage.all import QQ, Rational, matrix, vector
from sage.rings.polynomial.polynomial_element import Polynomial

from ..arithmetic.quadratic_forms import Anisotropic, isometries, primitive
from ..core.algebra.arrays import Array, Matrix, array, to_matrix
from ..core.algebra.points import basis_ending_in
from ..genus_one.quadrics.algebra import QUADRICS, REPRESENTATION, covered_quartic
from ..genus_one.quadrics.raw import RawQuadrics
from ..genus_one.quartic.algebra import completed
from .curves import two_torsion_cubic
from .square_classes import Conic, irrational_covariant


class _Pencil(NamedTuple):
    """The matrices A and B, and the coefficients of det(xA + zB) from x^4 down."""

    first: Matrix
    second: Matrix
    quartic: Array

    @classmethod
    def of(cls, model: RawQuadrics, *change: Rational | int) -> _Pencil:
        """Return a model's pencil, after a change of basis with these four entries."""
        moved = model.walk().move(M=array(map(QQ, change), 2, 2)).coefficients
        first, second = (to_matrix(QQ, m) for m in REPRESENTATION.polarise(moved))
        return cls(first, second, completed(covered_quartic(moved)))

    def polynomial(self) -> Polynomial:
        """Return g."""
        return QQ["x"](list(self.quartic[::-1]))

    def square_class(self) -> Polynomial:
        """Return z, which need not be a unit."""
        return irrational_covariant(self.quartic, QQ(1), QQ(0))


def class_of_order_two(model: RawQuadrics) -> Conic:
    """Return the square class of a 4-covering whose quartic has a rational root.

    Twice such a covering is trivial. The quadric of the pencil at that root is a cone, and the
    conic of the class is its base.
    """
    pencil = _Pencil.of(model, 1, 0, 0, 1)
    if pencil.quartic[0]:  # move the root to infinity
        root = pencil.polynomial().roots()[0][0]
        pencil = _Pencil.of(model, *basis_ending_in(array([root, QQ(1)]))[::-1].flat)
    cone, other, (_, b, c, _, _) = pencil
    polar_plane = primitive(matrix(cone.kernel().gen() * other)).right_kernel_matrix().LLL()
    conic, other = (polar_plane * m * polar_plane.T for m in (cone, other))
    return Conic(conic, 3 * c - 9 * b * other * ~conic)


def _power_sums(pencil: _Pencil, trace_of_z: Rational, product: Rational) -> list[Polynomial]:
    """Step 1: return the sums of the powers 0 to 5 of the r_i, in F, by Newton's identities."""
    ring, (a, b, *_) = QQ["x"], pencil.quartic
    sums = [ring(3), ring([3 * b, 12 * a]), ring(trace_of_z)]
    in_pairs = (sums[1] ** 2 - sums[2]) / 2
    for _ in range(3):
        following = sums[1] * sums[-1] - in_pairs * sums[-2] + product * sums[-3]
        sums.append(following % pencil.polynomial())
    return sums


def _multiplier(pencil: _Pencil, conic: Conic) -> Polynomial:
    """Steps 2 and 3: return the unit 1 + trace(R) of F, or raise :class:`Anisotropic`."""
    a, b, c, d, _ = pencil.quartic
    product = -27 * (b**3 - 4 * a * b * c + 8 * a * a * d)  # of the r_i
    z = pencil.square_class()(conic.theta)
    target, basis = conic.times(pencil.square_class())
    sums = _power_sums(pencil, z.trace(), product)
    trace_form = matrix(QQ, 3, 3, lambda i, j: (z ** (i + j)).trace())

    def from_isometry(isometry: Matrix) -> Polynomial:
        # R is this operator times the diagonal matrix of the r_i. The sign makes det R = 1.
        operator = isometry * basis * (product * (isometry * basis).det())
        # Its diagonal is an element of L. Written in powers of z, its product with r has this
        # trace.
        diagonal = ~trace_form * vector((operator * z**k).trace() for k in range(3))
        return 1 + sum(entry * sums[2 * k + 1] for k, entry in enumerate(diagonal))

    candidates = map(from_isometry, isometries(conic.form, target))
    return next(k for k in candidates if k.resultant(pencil.polynomial()))


def added(model: RawQuadrics, conic: Conic) -> RawQuadrics | None:
    """Return a pair of quadrics for the sum of a 4-covering and a square class, or ``None`` if the
    sum has no model of degree 4. It has one if it is everywhere locally soluble."""
    cubic = two_torsion_cubic(*model.c_invariants())
    pencils = (_Pencil.of(model, 1, k, 0, 1) for k in count())
    pencil = next(p for p in pencils if p.quartic[0] and p.square_class().resultant(cubic))
    try:
        k = _multiplier(pencil, conic) * _multiplier(pencil, Conic.trivial(cubic))  # Step 4
    except Anisotropic:
        return None
    operator = k(-pencil.second * ~pencil.first)
    squares = operator * pencil.first, operator * pencil.second
    return RawQuadrics(QQ, [m[i, j] / (1 + (i == j)) for m in squares for i, j in QUADRICS.indices])
