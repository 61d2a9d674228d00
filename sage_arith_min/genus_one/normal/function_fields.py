"""Working over k(t): polynomial coordinates, values of t, and the way back from them."""

from __future__ import annotations

from itertools import count
from random import Random
from typing import Any, Callable, Iterator

import numpy as np
from sage.all import GF, QQ, ZZ, PolynomialRing, gcd, lcm, matrix, prod

from ...core.algebra import fields, linear
from ...core.algebra.arrays import Array, Element, Field, array, from_matrix, mapped
from ...core.algebra.points import normaliser

#: A random value of t is one of at least this many.
_VALUES = 2**20


def polynomials_of(field: Field) -> Field:
    """Return k[t]."""
    return PolynomialRing(fields.constants(field), field.variable_name())


def primitive(field: Field, values: Array) -> Array:
    """Scale a non-zero array to coprime polynomials; over Q(t), to coprime ones in Z[t]."""
    ring = polynomials_of(field)
    common = lcm(list({ring(x.denominator()).monic() for x in values.flat}))
    cleared = mapped(lambda x: ring(x.numerator()) * (common // ring(x.denominator())), values)
    content = gcd(list(cleared.flat))
    coprime = mapped(lambda f: f // content, cleared)
    scalar = normaliser(array(c for f in coprime.flat for c in f))
    return mapped(lambda f: f * scalar, coprime)


def random_element(field: Field, random: Random, degree: int) -> Element:
    """Return a polynomial in t of at most this degree."""
    constants = fields.constants(field)
    digits = [fields.random_element(constants, random) for _ in range(degree + 1)]
    return field(polynomials_of(field)(digits))


class Fibres:
    """The values of an array over k(t), up to a scalar, as t runs through ``residues``.

    That is k itself, unless k is a small finite field. The array seeds the random values of t, so
    that none of them is special for every input.
    """

    def __init__(self, field: Field, values: Array) -> None:
        self._field, self._values = field, primitive(field, values)
        self._random = Random(str(list(self._values.flat)))
        self._constants = self.residues = fields.constants(field)
        self._embedding: Any = None
        if self._constants.is_finite() and self._constants.cardinality() < _VALUES:
            self._extend()

    def _extend(self) -> None:
        size = self._constants.cardinality()
        self.residues = GF(size ** next(m for m in range(2, 21) if size**m >= _VALUES), "z")
        root = min(self._constants.modulus().change_ring(self.residues).roots())[0]
        self._embedding = self._constants.hom([root])
        ring = PolynomialRing(self.residues, "t")
        self._values = mapped(lambda f: ring(list(map(self._embedding, f))), self._values)

    def _random_value(self, bound: int = _VALUES) -> Element:
        return fields.random_element(self.residues, self._random, bound)

    def __iter__(self) -> Iterator[Array]:
        while True:
            yield _at(self._values, self._random_value())

    def interpolate(self, function: Callable[[Array], Array | None]) -> Array:
        """Return the point of projective space over k(t) whose values a function gives.

        The function returns ``None`` on a bad fibre. Values are added until the result also
        holds at a new one, and then at one more, which is random and large.
        """
        known: dict[Element, Array] = {}
        guess, has_fitted = None, False
        while True:
            value = self._random_value(_VALUES if has_fitted else 2 * len(known) + 20)
            if value in known or (point := function(_at(self._values, value))) is None:
                continue
            fits = guess is not None and _are_proportional(_at(guess, value), point)
            if fits and has_fitted:
                return self._descended(guess)
            known[value], has_fitted = point, fits
            guess = guess if fits else self._through(known)

    def _through(self, known: dict[Element, Array]) -> Array | None:
        """Return polynomials that are proportional to these points, of degree below half their
        number, if there are such."""
        points, t = np.array(list(known.values())), self._values.flat[0].parent().gen()
        chart = next((column for column in points.T if all(column)), None)
        while chart is None or not all(chart):
            chart = points.dot(array(self._random_value(9) for _ in points.T))
        modulus, bound = prod(t - value for value in known), (len(known) - 1) // 2
        cofactors = [modulus // (t - value) for value in known]
        lagrange = array(f / (f(value) * c) for f, value, c in zip(cofactors, known, chart))
        common = t**0
        for column in points.T:
            common *= _denominator(common * lagrange.dot(column) % modulus, modulus, bound)
            if common.degree() > bound:
                return None
        return array(common * f % modulus for f in lagrange.dot(points))

    def _descended(self, point: Array) -> Array:
        if self._embedding is not None:
            divisor = gcd(list(point)) * next(filter(None, point)).leading_coefficient()
            ring, back = polynomials_of(self._field), self._embedding.section()
            point = mapped(lambda f: ring([back(c) for c in f // divisor]), point)
        return mapped(self._field, primitive(self._field, mapped(self._field, point)))


def _at(polynomials: Array, value: Element) -> Array:
    return mapped(lambda f: f(value), polynomials)


def _are_proportional(first: Array, second: Array) -> bool:
    return any(first) and linear.rank(np.array([first, second])) == 1


def _denominator(f: Element, modulus: Element, bound: int) -> Element:
    """Return the least d for which df has at most this degree modulo a polynomial (Euclid)."""
    (a, u), (b, v) = (modulus, f.parent().zero()), (f, f.parent().one())
    while b.degree() > bound:
        quotient, remainder = a.quo_rem(b)
        (a, u), (b, v) = (b, v), (remainder, u - quotient * v)
    return v.monic()


def has_independent_rows(field: Field, rows: Array) -> bool:
    """Decide this over any exact field. Over k(t), one fibre is nearly always enough."""
    has_fibres = fields.is_rational_function_field(field) and any(rows.flat)
    first = [next(iter(Fibres(field, rows)))] if has_fibres else []
    return any(linear.rank(tried) == len(rows) for tried in [*first, rows])


def _solutions(conditions: list[Array], degree: int) -> Array:
    """Return a basis over k of the vectors over k[t] of at most this degree that are orthogonal
    to some others, by their coefficients. Over Q they are short and integral."""
    constants, width = conditions[0][0].base_ring(), len(conditions[0])
    lengths = [max(f.degree() for f in row) + degree + 1 for row in conditions]
    system = matrix(
        constants,
        [
            [c for row, n in zip(conditions, lengths) for c in row[j].shift(k).padded_list(n)]
            for j in range(width)
            for k in range(degree + 1)
        ],
    )
    basis = system.left_kernel().basis_matrix()
    if constants is QQ and basis.nrows():
        basis = (basis * basis.denominator()).change_ring(ZZ).saturation().LLL()
    return mapped(constants, from_matrix(basis)).reshape(-1, width, degree + 1)


def saturating_matrix(field: Field, rows: Array) -> Array:
    """Return the M for which M^-1 ``rows`` is a basis of least degree for the polynomial
    vectors in the span of some independent rows.

    A few columns nearly always decide this, and only those are used. The basis is found degree
    by degree, by linear algebra over k, where the numbers stay far smaller than in Euclid's
    algorithm.
    """
    n, ring = len(rows), polynomials_of(field)
    few = rows[:, np.linspace(0, rows.shape[1] - 1, n + 6, dtype=int)]
    rows = few if has_independent_rows(field, few) else rows
    conditions = [primitive(field, v) for v in linear.annihilator(rows, field)]
    basis: list[Array] = []
    leading: list[Array] = []
    degrees = count()
    while len(basis) < n:
        for solution in _solutions(conditions, next(degrees)):
            if linear.rank(np.array([*leading, solution[:, -1]])) > len(leading):
                leading.append(solution[:, -1])
                basis.append(array(field(ring(list(f))) for f in solution))
    return linear.combinations_for(np.array(basis), rows)
