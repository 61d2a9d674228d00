"""Adding an element of H^1(Q, E[2]) to a 2-covering or a 4-covering.

Such an element is a square class in L = Q[theta]/f(theta), for the cubic f of the curve: that of
X - theta for a point, and that of -3H - 4 theta g, at any argument, for a quartic y^2 = g with
Hessian H. A sum has a model of the same degree only if an obstruction vanishes, as it does when the
sum is everywhere locally soluble.
"""

from __future__ import annotations

from itertools import count
from random import Random
from typing import Iterator, NamedTuple

from cypari2 import Gen
from sage.all import QQ, ZZ, block_diagonal_matrix, companion_matrix, gcd, matrix, pari, vector

from ..core.algebra.arrays import Array, Element, Matrix, array, to_matrix
from ..core.algebra.points import basis_ending_in
from ..core.places.rational import prime_factors
from ..core.running.transport import knowing
from ..genus_one.quadrics.algebra import QUADRICS, REPRESENTATION, covered_quartic
from ..genus_one.quadrics.raw import RawQuadrics
from ..genus_one.quartic.algebra import completed, evaluate, quartic_hessian
from ..genus_one.quartic.raw import RawQuartic
from .curves import two_torsion_cubic


def _at(g: Array, x: Element, z: Element) -> Element:
    return QQ["x"]([-3 * evaluate(quartic_hessian(g), x, z), -4 * evaluate(g, x, z)])


def class_of_quartic(model: RawQuartic) -> Element:
    """Return the square class of a quartic, as a polynomial in theta."""
    g, cubic = completed(model.vector), two_torsion_cubic(*model.c_invariants())
    elements = (_at(g, QQ(1), QQ(k)) for k in count())
    return next(element for element in elements if element.resultant(cubic))


class Conic(NamedTuple):
    """A square class up to a scalar: the coefficient of theta^2 in (class) * u^2, as a form on some
    lattice of rows u, and the matrix by which theta acts on those."""

    form: Matrix
    theta: Matrix

    @classmethod
    def trivial(cls, cubic: Element) -> Conic:
        """Return that of the class 1, on the powers of theta."""
        theta = companion_matrix(cubic, format="bottom")
        return cls(matrix(QQ, 3, 3, lambda i, j: (theta ** (i + j))[0, 2]), theta)

    def times(self, element: Element) -> tuple[Matrix, Matrix]:
        """Return the form for the product with an element of square norm, and its lattice.

        That lattice keeps the primes of the norm out of the determinant, so they are not factored.
        """
        operator = self.theta.parent()(element(self.theta))
        rows = operator.parent().one().stack(operator.det().sqrt() * ~operator)
        lattice = (rows * rows.denominator()).change_ring(ZZ).LLL()[3:]
        form = lattice * operator * self.form * lattice.T
        return form / rows.denominator() ** 2, lattice / rows.denominator()


def _integral(form: Matrix) -> Matrix:
    return (form / gcd(form.list())).change_ring(ZZ)


def _isotropic_vector(form: Matrix) -> Gen | None:
    """Return a primitive zero of an integral form. PARI answers with a vector, or with a matrix
    whose columns are zeros, or with a number that names a place where there is none."""
    with knowing(prime_factors(form.det() or ZZ(1))):
        found = pari(form).qfsolve()
    if found.type() == "t_INT":
        return None
    column = found[0] if found.type() == "t_MAT" else found
    return column / column.content()


def quartic_of_class(cubic: Element, element: Element) -> RawQuartic | None:
    """Return the quartic on which element * u^2 is X - theta, times a square, if there is one."""
    one, x = Conic.trivial(cubic), cubic.parent().gen()
    conic, lattice = one.times(element)
    if (point := _isotropic_vector(_integral(conic))) is None:
        return None
    u = pari(_integral(conic)).qfparam(point).sage() * vector([x**2, x, 1])
    quartic = -u * lattice * one.theta * ~lattice * conic * u  # the cubic has no term in theta^2
    return RawQuartic(QQ, [QQ(0)] * 3 + [QQ(quartic[4 - i]) for i in range(5)])


def _pencil(model: RawQuadrics) -> tuple[Matrix, Matrix, Array]:
    """Return A and B, and the coefficients of det(xA + zB)."""
    first, second = (to_matrix(QQ, m) for m in REPRESENTATION.polarise(model.vector))
    return first, second, completed(covered_quartic(model.vector))


def _with_pencil(model: RawQuadrics, *entries: Element) -> RawQuadrics:
    return model.at(model.walk().move(M=array(map(QQ, entries), 2, 2)))


def class_of_order_two(model: RawQuadrics) -> Conic:
    """Return the class of a 4-covering whose quartic has a rational root: the singular quadric
    there."""
    g = _pencil(model)[2]
    if g[0]:
        root = QQ["x"](list(g[::-1])).roots()[0][0]
        model = _with_pencil(model, *basis_ending_in(array([root, QQ(1)]))[::-1].flat)
    singular, other, (_, b, c, _, _) = _pencil(model)
    basis = _integral(matrix(singular.kernel().gen() * other)).right_kernel_matrix().LLL()
    conic, other = (basis * m * basis.T for m in (singular, other))
    return Conic(conic, 3 * c - 9 * b * other * ~conic)


def _isotropic_half(form: Matrix) -> Matrix | None:
    """Return a basis of an isotropic subspace of half the dimension, if there is one.

    Each step passes to the lattice v^perp / v, whose determinant has no new primes to factor.
    """
    if not form.nrows():
        return form
    if (found := _isotropic_vector(form)) is None:
        return None
    isotropic = matrix(ZZ, found.sage())
    perpendicular = (form * isotropic.T).kernel().basis_matrix().LLL()
    coordinates = matrix(ZZ, perpendicular.solve_left(isotropic))
    rest = (~coordinates.smith_form()[2]).change_ring(ZZ)[1:] * perpendicular
    half = _isotropic_half(rest * form * rest.T)
    return None if half is None else isotropic.stack(half * rest)


def _isometries(source: Matrix, target: Matrix) -> Iterator[Matrix]:
    """Yield matrices R with R target R^T = source, if there are any. Their graphs are isotropic."""
    form = _integral(block_diagonal_matrix([source, -target], subdivide=False))
    with knowing(prime_factors(form.det())):
        graph = _isotropic_half(form)
    random = Random(0)
    while graph is not None:
        if graph[:, :3].det():
            yield ~graph[:, :3] * graph[:, 3:]
        mirror = matrix(QQ, [random.randint(-3, 3) for _ in range(6)])
        if length := (mirror * form * mirror.T)[0, 0]:
            graph = graph - 2 * graph * form * mirror.T * mirror / length


def _multiplier(g: Array, conic: Conic) -> Element | None:
    """Return a unit of Q[x]/g(x, 1) whose class is the conic's, plus one that depends on g alone.

    Let z be the class of g. An isometry between the conic and z times it is a
    rotation, once both are sums of squares. Its quaternion has a component for each root x of g,
    whose square is 1 plus the trace of the rotation, with the signs that x gives to the square
    roots of z.
    """
    a, b, c, d, _ = g
    z, ring = _at(g, QQ(1), QQ(0)), QQ["x"]
    quartic, product = ring(list(g[::-1])), -27 * (b**3 - 4 * a * b * c + 8 * a * a * d)
    times_z, (target, lattice) = z(conic.theta), conic.times(z)
    # The sums of the powers of those square roots, by Newton's identities.
    sums = [ring(3), ring([3 * b, 12 * a]), ring(times_z.trace())]
    for _ in range(3):
        pairs = (sums[1] ** 2 - sums[2]) / 2
        sums.append((sums[1] * sums[-1] - pairs * sums[-2] + product * sums[-3]) % quartic)
    traces = matrix(QQ, 3, 3, lambda i, j: (times_z ** (i + j)).trace())
    for isometry in _isometries(conic.form, target):
        rotation = isometry * lattice * (product * (isometry * lattice).det())
        diagonal = ~traces * vector((rotation * times_z**k).trace() for k in range(3))
        multiplier = 1 + ring.sum(c * sums[2 * k + 1] for k, c in enumerate(diagonal))
        if multiplier.resultant(quartic):
            return multiplier
    return None


def added(model: RawQuadrics, conic: Conic) -> RawQuadrics | None:
    """Return a pair of quadrics for the sum of a 4-covering and a square class, if there is one.

    Both quadrics are multiplied by a polynomial in the operator B / A, whose norm is a square.
    """
    for k in count():
        first, second, g = _pencil(_with_pencil(model, 1, k, 0, 1))
        cubic = two_torsion_cubic(*model.c_invariants())
        if g[0] and _at(g, QQ(1), QQ(0)).resultant(cubic):
            break
    own, base = (_multiplier(g, x) for x in (conic, Conic.trivial(cubic)))
    if own is None or base is None:
        return None
    factor = (own * base)(-second * ~first)
    squares = factor * first, factor * second
    return RawQuadrics(QQ, [m[i, j] / (1 + (i == j)) for m in squares for i, j in QUADRICS.indices])
