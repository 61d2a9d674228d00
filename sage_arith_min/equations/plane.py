r"""
A plane model of an irreducible curve, with the curve's coordinates as functions on it.

Two linear forms u and v are adjoined, and a Gröbner basis is computed for an order that eliminates
the coordinates. The projection to (u, v) is birational just when each coordinate is the leading
monomial of an element of the basis, read as a polynomial over Q[u, v]. Those elements then give the
coordinates in turn.

EXAMPLES::

    sage: from sage_arith_min.equations.plane import plane_model
    sage: R.<a, b, c> = QQ[]
    sage: plane_model(R.ideal(c - a*b, b^2 - a^3 - 1), False).equation
    y^2 - x^3 - 1
"""

from __future__ import annotations

from itertools import combinations, count
from typing import Iterator, NamedTuple, Sequence

from sage.all import QQ, PolynomialRing, TermOrder, gcd
from sage.rings.ideal import Ideal_generic

from ..core.algebra.arrays import Element
from ..core.reading.polynomials import terms_of
from ..core.running.deadline import checkpoint
from .orders import LINE, PLANE


class PlaneModel(NamedTuple):
    """A curve f(x, y) = 0, and a birational map from it to another."""

    #: The polynomial f, in Z[x][y] and monic in y.
    equation: Element
    #: Polynomials in x and y that are projective coordinates on the other curve. If that is
    #: affine, the last is the denominator of the others.
    point: list[Element]
    #: The linear polynomial in the coordinates of the other curve that is x, in the affine part.
    abscissa: Element
    #: The position in ``point`` of the coordinate that is 1 in the affine part.
    chart: int


def plane_model(ideal: Ideal_generic, is_homogeneous: bool) -> PlaneModel:
    """Return a plane model of the curve with this prime ideal."""
    variables, equations = list(ideal.ring().gens()), list(ideal.gens())
    chart = len(variables)
    if is_homogeneous:
        chart = max(i for i, z in enumerate(variables) if z not in ideal)
        equations.append(variables.pop(chart) - 1)
    attempts = ((forms, _projected(equations, forms)) for forms in _projections(variables))
    forms, (f, point) = next((forms, found) for forms, found in attempts if found)
    u, v = f.parent().gens()
    if 0 < f.degree(u) < f.degree(v) or not f.degree(v):
        f, point, forms = f(v, u), [g(v, u) for g in point], forms[::-1]
    equation, point = _monic(f, point[:-1] if is_homogeneous else point)
    return PlaneModel(equation, point, forms[0], chart)


def _projections(variables: Sequence[Element]) -> Iterator[tuple[Element, Element]]:
    """Yield pairs of linear forms, the simplest first. Sooner or later one is birational."""
    yield from combinations(variables[:4], 2)
    for c in count(1):
        for u in variables:
            yield u, sum(c**i * z for i, z in enumerate(variables) if z != u)


def _projected(
    equations: Sequence[Element], forms: Sequence[Element]
) -> tuple[Element, list[Element]] | None:
    """Return the image in the plane, and the numerators of the coordinates followed by their
    denominator; or ``None`` if the projection is not birational."""
    checkpoint()
    n = forms[0].parent().ngens()
    order = TermOrder("degrevlex", n) + TermOrder("degrevlex", 2)
    ring, plane = PolynomialRing(QQ, n + 2, "z", order=order), PolynomialRing(QQ, 2, "u,v")
    old, new = ring.gens()[:n], ring.gens()[n:]
    graph = [ring(f(*old)) for f in equations] + [ring(f(*old)) - w for f, w in zip(forms, new)]
    leading: dict[tuple[int, ...], Element] = {}
    basis = sorted(ring.ideal(graph).groebner_basis(), key=lambda g: g.lm())
    for g in basis:
        leading.setdefault(tuple(g.lm().exponents()[0])[:n], g)
    units = [tuple(int(i == j) for j in range(n)) for i in range(n + 1)]  # the last is for 1
    if not all(e in leading for e in units):
        return None

    def coefficient(g: Element, unit: tuple[int, ...]) -> Element:
        return plane({tuple(e)[n:]: c for e, c in terms_of(g).items() if tuple(e)[:n] == unit})

    f = coefficient(leading[units[n]], units[n])
    point = [plane.one()]
    for i in reversed(range(n)):
        a, *others = (coefficient(leading[units[i]], unit) for unit in units[i:])
        point = [-sum(b * z for b, z in zip(others, point)), *(a * z for z in point)]
        point = [z.reduce([f]) for z in point]
    return f, point


def _monic(f: Element, point: Sequence[Element]) -> tuple[Element, list[Element]]:
    """Multiply the second variable by the leading coefficient of f."""
    x, y = PLANE(LINE.gen()), PLANE.gen()
    f = f * f.denominator()
    f = PLANE((f / gcd([c.numerator() for c in f.coefficients()]))(x, y))
    f *= f.lc().lc().sign()
    point = [PLANE(g(x, y)) for g in point]
    a, n, top = f.leading_coefficient(), f.degree(), max(g.degree() for g in point)
    equation = y**n + PLANE([f[j] * a ** (n - 1 - j) for j in range(n)])
    point = [PLANE([c * a ** (top - j) for j, c in enumerate(g)]) % equation for g in point]
    common = gcd([c for g in point for c in g])
    return equation, [PLANE([c // common for c in g]) for g in point]
