"""Curves of high degree whose arithmetic is known from elsewhere."""

from itertools import combinations_with_replacement

from sage.all import QQ, ZZ, PolynomialRing, diagonal_matrix, matrix, prod

from oracles.helpers import unimodular
from sage_arith_min import NormalCurve


def substituted(model, basis):
    """The quadrics in new coordinates, read afresh so that nothing is known of them."""
    ring = model.equations()[0].parent()
    images = (matrix([ring.gens()]) * basis).list()
    return NormalCurve([f(*images) for f in model.equations()])


def hiding_matrix(n, divisors, rng):
    diagonal = diagonal_matrix(ZZ, [*divisors, *[1] * (n - len(divisors))])
    return unimodular(n, rng) * diagonal * unimodular(n, rng)


def hidden(model, divisors, rng):
    return substituted(model, hiding_matrix(model.degree(), divisors, rng))


def by_multiple(model, k):
    """The quadrics of a curve of degree 2 to 5, embedded by k times its hyperplane section. They
    come from Singular's normal forms."""
    equations = model.equations()
    ring = equations[0].parent()
    ideal = ring.ideal(equations)
    if model.degree() == 2:
        x, z, y = ring.gens()
        forms = [x**i * z ** (d - i) * w for d, w in ((k, 1), (k - 2, y)) for i in range(d + 1)]
    else:
        forms = list(ideal.normal_basis(k))
    target = PolynomialRing(QQ, len(forms), "u")
    pairs = list(combinations_with_replacement(range(len(forms)), 2))
    values = [ideal.reduce(forms[i] * forms[j]) for i, j in pairs]
    monomials = sorted({m for f in values for m in f.monomials()})
    table = matrix(QQ, [[f.monomial_coefficient(m) for m in monomials] for f in values])
    terms = [prod(target.gen(i) for i in pair) for pair in pairs]
    return [sum(c * t for c, t in zip(row, terms)) for row in table.left_kernel().basis()]
