"""Congruences between two pencils of quadratic forms over Q, with no integer factored.

A pencil is a pair (G, H) of symmetric matrices, with G invertible. Its operator is
theta = H / G, and must have distinct eigenvalues, so that the matrices that commute with it
are the etale algebra Q[theta]. The matrices here are PARI's, and act on rows.
"""

from __future__ import annotations

from itertools import chain, count, product
from math import prod
from typing import Iterator

from sage.all import QQ, ZZ, pari

from .arrays import Array, Element, Matrix, array, to_pari

_X = pari("'x")


def congruences(source: Array, target: Array) -> Iterator[Array]:
    """Yield, once each up to scalars, the X that take a pencil to a multiple of another:
    X G X^T = r G' and X H X^T = r H'. The operators must have the same eigenvalues.

    Such an X conjugates one operator to the other. So it is nu X_0, where X_0 is any matrix
    that does, and nu in Q[theta'] solves nu^2 X_0 G X_0^T = r G'.
    """
    (g, h), (new_g, new_h) = (map(to_pari, pencil) for pencil in (source, target))
    theta = new_h / new_g
    start = _primitive(_cyclic_basis(theta) ** -1 * _cyclic_basis(h / g))
    for nu in _square_roots_up_to_scalars(new_g / (start * g * start.mattranspose()), theta):
        rows = _primitive(nu * start).mattranspose()
        yield array((QQ(x) for row in rows for x in row), len(rows), len(rows))


def _primitive(square: Matrix) -> Matrix:
    return square / square.content()


def _cyclic_basis(theta: Matrix) -> Matrix:
    """Return a basis v, v theta, v theta^2, ..., in which theta is a companion matrix.

    A point of the moment curve serves as v, since each hyperplane holds only a few of them.
    """
    n = len(theta)
    for k in count():
        rows = [pari([k**i for i in range(n)])]
        while len(rows) < n:
            rows.append(rows[-1] * theta)
        basis = pari.matrix(n, n, [x for row in rows for x in row])
        if basis.matrank() == n:
            break
    return basis


def _square_roots_up_to_scalars(xi: Matrix, theta: Matrix) -> Iterator[Matrix]:
    """Yield, once each up to scalars, the nu in Q[theta] with nu^2 a rational multiple of xi.

    If nu^2 = r xi, then t = tr(nu)^2 / r is a rational root of the resolvent of xi. Unless it is
    0, one multiple of nu has square t xi and trace t. So xi is first multiplied by a square,
    to make its resolvent non-zero at 0 and its eigenvalues distinct. That of 1 / (theta + k)
    does both, for all but finitely many k.
    """
    units = ((theta + k) ** -1 for k in count() if (theta + k).matdet())
    for unit in chain([theta**0], units):
        eta = _primitive(xi * unit**2)
        characteristic = eta.charpoly()
        if characteristic.issquarefree() and (resolvent := _resolvent(characteristic)).polcoef(0):
            break
    for t in pari.nfroots(None, resolvent):
        yield from (nu / unit for nu in _square_roots(t * eta) if nu.trace() == t)


def _series(coefficients: list[Element]) -> Element:
    return pari(coefficients).Polrev() + pari(f"O('x^{len(coefficients)})")


def _resolvent(f: Element) -> Element:
    """Return the polynomial whose roots are the squares of the sums of +-sqrt(a), over the n
    roots a of f. Opposite sums count once, so it has degree 2^(n - 1).

    The mean of exp(s * sum) over the signs is the product of the cosh(s sqrt(a)). This gives
    the power sums of the roots from those of f. The series are in x = s^2.
    """
    degree = 2 ** (int(f.poldegree()) - 1)
    orders = range(degree + 1)
    factorials = [ZZ(2 * k).factorial() for k in orders]
    log_cosh = _series([1 / c for c in factorials]).log()
    traces = f.polsym(degree)
    mean = _series([log_cosh.polcoef(k) * traces[k] for k in orders]).exp()
    power_sums = [degree * factorials[k] * mean.polcoef(k) for k in orders]
    reverse = _series([0, *(-power_sums[k] / k for k in orders[1:])]).exp()
    return pari([reverse.polcoef(k) for k in orders]).Pol()


def _square_roots(eta: Matrix) -> Iterator[Matrix]:
    """Yield the square roots of an invertible matrix with distinct eigenvalues.

    If f is its characteristic polynomial and h that of a root nu, then f(x^2) = +-h(x) h(-x).
    With h(x) = even(x^2) + x odd(x^2), the equation h(nu) = 0 is linear in nu.
    """
    halves = [list(f(_X**2).factor()[0]) for f in eta.charpoly().factor()[0]]
    if any(len(pair) == 1 for pair in halves):
        return
    for factors in product(*halves):
        coefficients = list(pari(prod(factors)).Vecrev())
        even, odd = (
            sum(c * eta**k for k, c in enumerate(coefficients[parity::2])) for parity in (0, 1)
        )
        yield -even / odd
