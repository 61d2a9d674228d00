"""A good parameter for a family of congruent curves over Q.

The singular members are the roots of a binary form D of degree d. It is minimised at a prime by
moving towards a root of multiplicity above d/2, for as long as that lowers its discriminant. It is
reduced with the covariant quadratic form sum |x - a z|^2 / |D'(a)|^(2/(d-2)), over its roots a.
(M. Stoll and J. Cremona, *On the reduction theory of binary forms*.) A last small change keeps the
smallest members away from t = infinity, where a search through the rationals would miss them.

See :func:`.visible.congruent_family` for an example.
"""

from __future__ import annotations

from itertools import count
from math import inf
from typing import Sequence

from sage.all import GF, QQ, ZZ, Integer, Rational, matrix, pari, prod, vector
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import Matrix

from ..core.running.factoring import prime_factors


def _moved(form: MPolynomial, square: Matrix) -> MPolynomial:
    return form(*(square * vector(form.parent().gens())))


def _order(form: MPolynomial, p: Integer) -> Integer:
    return min(c.valuation(p) for c in form.coefficients())


def _step(form: MPolynomial, p: Integer) -> Matrix | None:
    """Return a matrix of determinant p that lowers the discriminant, if there is one."""
    form = form / p ** _order(form, p)
    roots = form(QQ["x"].gen(), 1).change_ring(GF(p, proof=False)).roots(multiplicities=False)
    squares = [matrix(ZZ, 2, [1, 0, 0, p]), *(matrix(ZZ, 2, [p, r, 0, 1]) for r in map(ZZ, roots))]
    return next((m for m in squares if 2 * _order(_moved(form, m), p) > form.degree()), None)


def _reducing(form: MPolynomial) -> Matrix:
    shear = next(matrix(ZZ, 2, [1, 0, k, 1]) for k in count() if form(1, k))
    f, d = pari(_moved(form, shear)(QQ["x"].gen(), 1)), form.degree()
    bits = 64 * (2 + max(c.height().nbits() for c in form.coefficients()) // 8)
    gram = pari.matrix(2, 2)
    for a in f.polroots(precision=bits):
        weight = f.deriv().subst("x", a).norm().sqrtn(d - 2, precision=bits)[0]
        gram += pari.matrix(2, 2, [1, -a.real(), -a.real(), a.norm()]) / weight
    rounded = ((gram / gram.matdet().sqrt()) << bits // 2).round(True)[0]
    return shear * rounded.qflllgram().sage()


def _arranging(form: MPolynomial) -> Matrix:
    """Compare a reduced form's values at t = 0, 1, -1 and infinity. Return a unimodular matrix that
    moves the least to t = 0, and a large one or a zero to infinity."""
    first, *others = sorted(((1, 0), (0, 1), (1, 1), (1, -1)), key=lambda v: abs(form(*v)) or inf)
    squares = (matrix(ZZ, [first, second]).T for second in reversed(others))
    return next(square for square in squares if square.is_unit())


def with_reduced_parameter(
    forms: Sequence[MPolynomial], discriminant: Rational
) -> tuple[MPolynomial, MPolynomial, MPolynomial]:
    """Return c4, c6 and D after a change of the parameter, and a scaling of the curve. Apart from
    2, 3 and 5, the family is minimal at the primes that are not in a member's discriminant."""
    primes = sorted(
        {*prime_factors(30 * discriminant.denominator()), *prime_factors(discriminant.numerator())}
    )
    form, square = prod(f for f, _ in forms[2].factor()), matrix(ZZ, 2, 2, 1)
    for p in primes:
        while (step := _step(form, p)) is not None:
            form, square = _moved(form, step), square * step
    reducing = _reducing(form)
    square *= reducing * _arranging(_moved(form, reducing))
    c4, c6, singular = (_moved(f, square) for f in forms)
    u = prod(QQ(p) ** min(_order(c4, p) // 4, _order(c6, p) // 6) for p in primes)
    return c4 / u**4, c6 / u**6, singular
