"""Between models and pairs (xi, m): Remark 1.3 of Fisher and Liu's paper.

Let L = K[x]/(f), with generator theta. A pair has xi in L*, of norm m^2. Pairs multiply
componentwise, and (r nu^2, r^3 N(nu)) is trivial for r in K* and nu in L*. (M. Stoll and R. van
Luijk, *Explicit Selmer groups for cyclic covers of P^1*.)

Let t(u) be the coefficient of theta^5 in u. Then
G is the bilinear form t(xi u v) on L, and H is t(xi theta u v).

The coordinates z12, ..., z34 have determinant -m in those of 1, theta, ..., theta^5, where the
remark has m. This is the sign for which (1, 1) is the trivial covering.

EXAMPLES::

    sage: from sage_arith_min.genus_two.curve import Genus2Curve
    sage: from sage_arith_min.genus_two.pairs import pair_of_divisor
    sage: curve = Genus2Curve.read("x^6 - x + 1")
    sage: pair_of_divisor(curve.sextic, curve.divisor(("x^2 - x", 1)))
    SelmerPair(xi=x^2 - x, m=-1)
"""

from __future__ import annotations

from functools import cached_property
from itertools import count
from random import Random
from typing import NamedTuple

from sage.all import QQ, CRT_list, Rational, matrix, vector
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial

from ..arithmetic.quadratic_forms import Anisotropic, isotropic_subspace
from ..core.algebra.arrays import Array, Element, Field, Matrix, from_matrix, scaled, to_matrix
from ..core.minimisation.simplification import simplified
from . import kummer
from .algebra import PAIRS, QUADRICS, operator, pfaffian_form, star, wedge
from .curve import Divisor, Genus2Curve, resultant
from .raw import RawCovering
from .splitting import IntegralForm


class SelmerPair(NamedTuple):
    """An element of L, as a polynomial in theta, and a square root of its norm."""

    xi: Polynomial
    m: Rational

    def times(self, other: SelmerPair, f: Polynomial) -> SelmerPair:
        """Return the product of two pairs."""
        return SelmerPair(self.xi * other.xi % f, self.m * other.m)

    def scaled(self, r: Rational) -> SelmerPair:
        """Return the same class, with xi multiplied by a rational number."""
        return SelmerPair(r * self.xi, r**3 * self.m)


def pair_of_divisor(f: Polynomial, divisor: Divisor) -> SelmerPair:
    """Return the pair of a point of the Jacobian, which is (U(theta), -Res(U, V)/f6).

    If U shares a factor d with f, that is no unit. The limit from nearby points, taken modulo
    squares, has -f'U' in the fields of d, and Res(d, f') in place of Res(d, V).
    """
    (U, V), ring = divisor, f.parent()
    if not U:
        return SelmerPair(ring.one(), f.base_ring().one())
    d, slope = U.gcd(f).monic(), f.derivative()
    if d == 1:
        return SelmerPair(U, -resultant(U, 2, V, 3) / f[6])
    xi = CRT_list([-slope * U.derivative(), U], [d, f // d]) % f
    return SelmerPair(xi, -resultant(U // d, 2 - d.degree(), V, 3) * d.resultant(slope) / f[6])


def _trace_form(f: Element, xi: Element) -> Matrix:
    """Return the matrix of t(xi u v) in the basis of powers of theta."""
    values = [((xi << k) % f)[5] for k in range(11)]
    return matrix(f.base_ring(), 6, 6, lambda i, j: values[i + j])


def _complement(rows: Matrix) -> Matrix:
    """Return functionals whose kernel is a complement of a saturated lattice, as rows."""
    _, left, right = rows.smith_form()
    return (right[:, : rows.nrows()] * left).transpose()


def _no_model(obstacle: str) -> ValueError:
    return ValueError(
        f"the form G of (xi, m) has no 3-dimensional isotropic subspace over {obstacle}, "
        f"so this pair is not in the Selmer group and has no model"
    )


def _dual_subspaces(gram: Matrix, m: Element) -> tuple[Matrix, Matrix]:
    """Return dual bases of two isotropic subspaces, for a form of determinant -m^2."""
    if gram.base_ring() is not QQ:
        form = IntegralForm(gram, m)
        if obstacle := form.obstacle():
            raise _no_model(obstacle)
        first, second = map(matrix, zip(*form.planes()))
        return first, second
    try:
        isotropic = isotropic_subspace(gram, 3)
    except Anisotropic as failure:
        raise _no_model(failure.field) from None
    others = _complement(isotropic).right_kernel_matrix()
    others = ~(others * gram * isotropic.transpose()) * others
    return isotropic, others - others * gram * others.transpose() * isotropic / 2


def _basis(f: Polynomial, pair: SelmerPair, lattice: Matrix | None) -> Matrix:
    """Return elements of L, as rows, on which t(xi u v) is the form G."""
    gram = _trace_form(f, pair.xi)
    lattice = gram.parent().one() if lattice is None else lattice
    isotropic, others = _dual_subspaces(lattice * gram * lattice.T, pair.m * lattice.det())
    basis = matrix(f.base_ring(), [*isotropic, others[2], -others[1], others[0]]) * lattice
    # The new coordinates must have determinant -m in the old. Duality changes its sign.
    if basis.determinant() * pair.m == -1:
        return basis
    return to_matrix(f.base_ring(), star(from_matrix(basis).T).T)


class FramedModel:
    """A model (lambda, H) for a pair, with the element of L that each coordinate stands for."""

    def __init__(
        self, sextic: Polynomial, pair: SelmerPair, scale: Element, form: Array, basis: Matrix
    ) -> None:
        self.sextic, self.pair, self.scale, self.form, self.basis = sextic, pair, scale, form, basis

    @classmethod
    def of_pair(cls, f: Polynomial, pair: SelmerPair, lattice: Matrix | None = None) -> FramedModel:
        """Return a model with lambda = 1, over Q or a number field. The determinant of G on the
        ``lattice`` is factored; by default that is m^2, on the powers of theta."""
        field, basis = f.base_ring(), _basis(f, pair, lattice)
        twice = basis * _trace_form(f, pair.xi << 1) * basis.transpose()
        return cls(
            f, pair, field.one(), scaled(QUADRICS.collect(from_matrix(twice)), ~field(2)), basis
        )

    def simplified(self, effort: int) -> FramedModel:
        """Return a minimal and reduced model over Q. The new basis is the exterior square of P
        times the old."""
        raw = RawCovering.of_sextic(self.sextic, self.scale, self.form)
        walk = simplified(raw, None, effort)
        square = raw.action.complete(walk.parts, QQ)[1]
        basis = matrix(QQ, [list(wedge(square[:, i], square[:, j])) for i, j in PAIRS]) * self.basis
        scale = self.scale * walk.determinant
        return FramedModel(self.sextic, self.pair, scale, walk.coefficients, basis)

    @cached_property
    def quartic(self) -> MPolynomial:
        """The equation of the Kummer surface."""
        return kummer.quartic(self.sextic.base_ring(), self.form)

    @cached_property
    def lifting_quartics(self) -> list[MPolynomial]:
        """The forms that are squares at the points of the surface that lift."""
        return kummer.lifting_quartics(self.sextic, self.form)


def pair_of(field: Field, f: Element, scale: Element, form: Array) -> SelmerPair:
    """Return (xi, m) for a model. A vector that generates under theta plays the part of 1."""
    theta = to_matrix(field, operator(form)) / scale
    random = Random(0)
    for bound in count(1):
        powers = theta.iterates(vector(field, [random.randint(-bound, bound) for _ in range(6)]), 6)
        if m := -powers.determinant():
            break
    gram = to_matrix(field, QUADRICS.polarise(pfaffian_form(field)))
    moments = powers * gram * powers[0]
    return SelmerPair(f.parent()(list(_trace_form(f, f.parent().one()).solve_right(moments))), m)


def on_sextic(curve: Genus2Curve, pair: SelmerPair) -> SelmerPair:
    """Return a pair for a curve's sextic, from one for its polynomial. The algebra of a quintic
    gains a factor K, in which xi is 1."""
    if curve.shift is None:
        return pair
    x, rest = curve.ring.gen(), curve.sextic >> 1
    moved = pair.xi(curve.shift + x.inverse_mod(rest)) % rest
    return pair._replace(xi=moved + rest * ((1 - moved[0]) / rest[0]))


def on_curve(curve: Genus2Curve, pair: SelmerPair) -> SelmerPair:
    """Undo :func:`on_sextic`, after scaling xi to be a square in that factor."""
    if curve.shift is None:
        return pair
    f, c = curve.polynomial, pair.xi[0]
    return SelmerPair(
        c * pair.xi((curve.ring.gen() - curve.shift).inverse_mod(f)) % f, c * c * pair.m
    )
