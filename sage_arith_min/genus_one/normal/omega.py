"""The alternating matrix of quadrics Omega of a genus one normal curve, and its invariants.

Read Omega as a quadratic map from vectors to bivectors. Let t be the tangent vector at a point p
of the cone that an invariant derivation gives. Then, for some scalars beta,

    Omega(p, p) = (n - 2) t ^ p,      Omega(p, q) = -(t_p ^ q + t_q ^ p) + beta(p, q) p ^ q.

With n points as a basis, the first equation at three more is linear in the lengths of the tangents
and in the beta. It is solved over Z_l, for a prime l, and Omega is recognised from its digits.

That proves it right. The identity (n - 2) Omega(p, v) ^ p = Omega(p, p) ^ v, for p on the curve and
any v, has only the multiples of Omega as its solutions. It says that certain integers are zero, and
it holds modulo a power of l that exceeds them.

There is no other solution, for this reason. With v = p the identity gives Omega(p, p) = s ^ p for a
vector field s, and differentiating that along the curve shows that s is tangent to it. So s is a
constant times t, and may be taken to be zero. Then Omega(p, q) = beta(p, q) p ^ q, where the
function beta on C x C has at most a simple pole along the diagonal. It is therefore constant, and
is zero because it changes sign with the order of p and q.
"""

from __future__ import annotations

from itertools import combinations
from math import comb, gcd
from random import Random

import numpy as np
from sage.all import QQ, ZZ, binomial, lcm

from ...core.algebra import graded
from ...core.algebra.arrays import Array, Element, Field, Matrix, from_matrix, to_matrix
from ...core.algebra.representation import forms
from ...core.algebra.residues import Residues, divided, over_integers, plain
from .coordinates import (
    alternating,
    exterior_square,
    positions,
    second_derivatives,
    symmetric_square,
)
from .functionals import kernel_at, word_prime_for
from .lifting import Lifter
from .zeros import Zeros

#: A number is taken for a fraction only if the fraction is this many bits shorter than it need be.
_MARGIN = 16


def zeros_of(functionals: Matrix, residues: Residues) -> Zeros:
    """Return the reduction of the curve that these functionals, independent there, define."""
    n = functionals.nrows() // 2
    return Zeros(residues, residues.of(functionals)[:, positions(n)].swapaxes(0, 1))


def _in_basis_of_points(ring: Residues, points: Array, tangents: Array) -> Array | None:
    """Return Omega, given n + 3 points and tangents in the basis of the first n points."""
    n, m = points.shape[1], ring.modulus
    i, j = np.triu_indices(n, 1)
    own, systems = tangents[:n], []
    for extra, (a, s) in enumerate(zip(points[n:], tangents[n:])):
        # The component (i, j) of the equation, as a row of coefficients of the unknown lengths.
        system, rows = np.zeros((len(i), n + 3), object), np.arange(len(i))
        spread = (own * a[:, None] % m).T
        system[:, :n] = -2 * (spread[i] * a[j, None] - spread[j] * a[i, None])
        system[rows, j] += n * a[j] * spread[i, j]
        system[rows, i] -= n * a[i] * spread[j, i]
        system[:, n + extra] = -(n - 2) * (s[i] * a[j] - s[j] * a[i])
        reciprocals = np.array([ring.reciprocal(x) for x in a], object)
        systems.append(system % m * (reciprocals[i] * reciprocals[j] % m)[:, None] % m)
    differences = np.vstack([systems[0] - other for other in systems[1:]]) % m
    if len(solutions := ring.annihilator(differences)) != 1:
        return None
    t = own * solutions[0, :n, None] % m
    # Entry [x, y, k] is the component (x, y) of the coefficient of monomial k, less its transpose.
    half, every = np.zeros((n, n, n * (n + 1) // 2), object), np.arange(n)
    half[:, every, positions(n)[every, every]] = (n - 2) * t.T
    half[:, j, positions(n)[i, j]] -= 2 * t[i].T
    half[:, i, positions(n)[i, j]] -= 2 * t[j].T
    half[i, j, positions(n)[i, j]] -= systems[0] @ solutions[0]
    return (half[i, j] - half[j, i]) % m


def recognised(values: Array, ring: Residues) -> Array | None:
    """Return small integers that are proportional to some residues, if there are any."""
    m = ring.modulus
    bound = int(ZZ(m).isqrt()) >> _MARGIN
    scale = ring.reciprocal(next(x for x in values.flat if x % ring.base))
    common = 1
    for x in values.flat:
        if bound < (y := x * scale % m) < m - bound:
            try:
                denominator = int(ZZ(y).rational_reconstruction(ZZ(m)).denominator())
            except (ArithmeticError, ValueError):
                return None
            if (common := common * denominator) > bound:
                return None
            scale = scale * denominator % m
    return ring.centred(values * scale)


def _general_points(zeros: Zeros, trials: int) -> Array | None:
    """Return n + 3 points, of which the last three have no zero coordinate in the basis of the
    others."""
    ring, n = zeros.residues, zeros.n
    found: dict[tuple[int, ...], Array] = {}
    for _ in range(trials):
        found.update((tuple(rows[0]), rows[0]) for rows in zeros.section() if len(rows) == 1)
        if len(found) >= n + 3:
            points = np.array(Random(len(found)).sample(list(found.values()), n + 3))
            inverse = ring.inverse(points[:n])
            if inverse is not None and ring.dot(points[n:], inverse).all():
                return points
    return None


def _at_prime(functionals: Matrix, residues: Residues) -> Matrix | None:
    n, height = functionals.nrows() // 2, int(functionals.height())
    if (points := _general_points(zeros_of(functionals, residues), 20 * n)) is None:
        return None
    lifter = Lifter(plain(kernel_at(functionals, residues)), n, residues)
    digits = (4 * height.bit_length() + 100) // residues.base.bit_length()
    while (lifts := lifter.lifted(points, digits)) is not None:
        ring = Residues(residues.base, digits)
        basis = lifts[0][:n]
        inverse = ring.inverse(basis)
        own = _in_basis_of_points(ring, *(ring.dot(x, inverse) for x in lifts))
        if own is None:
            break
        left = over_integers(ring.of(exterior_square(basis)).T) * over_integers(own)
        values = over_integers(ring.of(left)) * over_integers(ring.of(symmetric_square(inverse)))
        found = recognised(ring.of(values), ring)
        if found is not None and 8 * n**3 * height * abs(found).max() < ring.modulus:
            return over_integers(found)
        digits = 3 * digits // 2
    return None


def _content_on_projective_space(omega: Array, n: int) -> int:
    """Return the content of the cubics Omega ^ x, for small coefficients."""
    i, j, k = np.array(list(combinations(range(n), 3))).T
    full, multiples = alternating(omega, n), graded.multiples(n, 3)
    cubics, rows = np.zeros((len(i), comb(n + 2, 3)), np.int64), np.arange(len(i))[:, None]
    for a, b, c in ((i, j, k), (j, k, i), (k, i, j)):
        cubics[rows, multiples[c]] += full[a, b]
    return int(np.gcd.reduce(cubics.ravel()))


def normalised(omega: Matrix, n: int) -> tuple[Matrix, Element]:
    """Return the multiple of an integer matrix Omega by which levels are measured, and the factor.

    It is the least one that is integral, and even if n is, and for which n divides Omega ^ x. Its
    last non-zero coefficient is positive.
    """
    content = omega.gcd()
    primitive = divided(omega, content)
    wedge = _content_on_projective_space(Residues(n).of(primitive), n)
    multiple = lcm(2 - n % 2, n // gcd(n, wedge)) * next(filter(None, omega.list()[::-1])).sign()
    return primitive * multiple, multiple / content


def of_functionals(functionals: Matrix) -> Matrix:
    """Return the entries of Omega above the diagonal, as rows, for a smooth curve over Q."""
    residues = word_prime_for(functionals)
    while (omega := _at_prime(functionals, residues)) is None:  # that prime is bad
        residues = word_prime_for(functionals, residues.base)
    return normalised(omega, functionals.nrows() // 2)[0]


def c_invariants(ring: Field, n: int, entries: Array) -> tuple[Element, Element]:
    """Return c4 and c6 from the traces of an operator T on quadrics, as in degree 5."""
    quadrics = forms(n, 2)
    full = alternating(second_derivatives(entries, n), n)  # [i, r, s, x]: d_s Omega_ir
    left = to_matrix(ring, full.transpose(0, 3, 1, 2).reshape(n * n, -1))
    right = to_matrix(ring, full.transpose(2, 1, 0, 3).reshape(n * n, -1))
    m = from_matrix(left * right).reshape(n, n, n, n).transpose(0, 2, 1, 3)
    t = 2 * to_matrix(ring, quadrics.collect(m[tuple(zip(*quadrics.indices))]))
    square = t * t
    # The second constant was fitted to known curves. The tests check it in every degree allowed.
    sixth = 2048 * n**2 * (n + 2) * (n - 2) ** 3 * binomial(QQ(n + 5) / 2, 5)
    c4 = 3 * square.trace() / (16 * n * (n - 2) ** 2 * comb(n + 3, 5))
    c6 = -63 * int(sixth.denominator()) * square.trace_of_product(t) / int(sixth.numerator())
    return c4, c6
