r"""
Orders over Q[x] in the function field of a plane curve, and their places.

The integral closure comes from Zassenhaus's Round 2: an order is maximal at a prime q just when the
radical of q has no other multipliers (Cohen, *A course in computational algebraic number theory*,
section 6.1). In characteristic 0 that radical is the kernel of the trace form modulo q. Sage's own
function fields find the same objects, but are far slower on a dense sextic.

EXAMPLES::

    sage: from sage_arith_min.equations.orders import LINE, PLANE, Order
    sage: x, y = LINE.gen(), PLANE.gen()
    sage: order = Order(y^2 - x^2 * (x + 1))
    sage: order.maximise(x, 2)
    sage: order.basis, order.denominator
    ([x, y], x)
    sage: [place.degree for place in order.places(x)]
    [1, 1]
"""

from __future__ import annotations

from itertools import count
from random import Random
from typing import Iterator, NamedTuple, Sequence

from sage.all import QQ, PolynomialRing, gcd, identity_matrix, matrix, pari

from ..core.algebra.arrays import Element, Matrix
from ..core.running.deadline import checkpoint

LINE = PolynomialRing(QQ, "x")
PLANE = PolynomialRing(LINE, "y")


def divided(g: Element, d: Element) -> Element:
    """Divide a polynomial in x and y by one in x that is known to divide it."""
    return PLANE([c // d for c in g])


def combinations_of(rows: Sequence[Sequence[Element]], items: Sequence[Element]) -> list[Element]:
    """Return the linear combinations of polynomials in x and y that have these coefficients."""
    return [PLANE.sum(g * LINE(c) for c, g in zip(row, items) if c) for row in rows]


def relations(rows: Matrix) -> Matrix:
    """Return the relations between rows over Q, in echelon form.

    PARI's kernel is in that form, read backwards, and is far quicker than Sage's on large entries.
    """
    if not rows.ncols():
        return identity_matrix(QQ, rows.nrows())
    kernel = [[QQ(c) for c in v][::-1] for v in pari(rows[::-1].transpose()).matker()][::-1]
    scaled = [c / pivot for v in kernel for pivot in [next(filter(None, v))] for c in v]
    return matrix(QQ, len(kernel), rows.nrows(), scaled)


def to_pari(g: Element) -> Element:
    """Return a polynomial in x and y with the names exchanged, since PARI's main variable is x."""
    return pari([pari(c.list()).Polrev("y") for c in g]).Polrev("x")


def from_pari(c: Element) -> Element:
    """Return one of PARI's polynomials in one variable, as a polynomial in x."""
    return LINE([QQ(a) for a in c.simplify().Vecrev()])


def _kernel(rows: Sequence[Sequence[Element]], q: Element) -> dict[int, list[Element]]:
    """Return a basis of the relations modulo q between rows, by the position of the last non-zero
    entry of each. That entry is 1, and the other relations have 0 there."""
    modulus = pari(q)
    entries = [pari(c % q).Mod(modulus) for column in zip(*rows) for c in column]
    kernel = pari.matrix(len(rows[0]), len(rows), entries).matker().lift()
    vectors = [[from_pari(c) for c in column] for column in kernel]
    return {max(i for i, c in enumerate(v) if c): v for v in vectors}


class Place(NamedTuple):
    """A prime ideal of an order, above a prime q at which that is maximal."""

    order: Order
    q: Element
    degree: int
    #: An element whose quotient by q has a simple pole here, and no other pole above q.
    antiuniformiser: Element

    def vanishing(self, elements: Sequence[Element], multiplicity: int) -> Matrix:
        """Return the rational combinations of some elements that have a zero of this order."""
        result = identity_matrix(QQ, len(elements))
        for _ in range(multiplicity):
            checkpoint()
            elements = [self.order.product(a, self.antiuniformiser) for a in elements]
            residues = matrix(QQ, [self.order.residue(a, self.q) for a in elements])
            kernel = relations(residues)
            elements = [divided(a, self.q) for a in combinations_of(kernel, elements)]
            result = kernel * result
        return result


class Order:
    """An order in Q(x)[y]/(f), for f monic in y. It starts as Q[x][y]/(f).

    An element is given by its numerator over ``denominator``. The element i of ``basis`` has
    degree i in y.
    """

    def __init__(self, f: Element) -> None:
        self.f, self.n = f, int(f.degree())
        self.basis, self.denominator = [PLANE.gen() ** i for i in range(self.n)], LINE.one()
        sums = [LINE(n := self.n)]  # the traces of the powers of y, by Newton's identities
        for k in range(1, 2 * n - 1):
            earlier = sum(f[n - i] * sums[k - i] for i in range(1, min(k - 1, n) + 1))
            sums.append(-earlier - (k * f[n - k] if k <= n else LINE.zero()))
        self._traces = matrix(LINE, [sums[i : i + n] for i in range(n)])

    def product(self, a: Element, b: Element) -> Element:
        """Multiply two elements."""
        return divided(a * b % self.f, self.denominator)

    def coordinates(self, a: Element) -> list[Element]:
        """Return the coefficients of an element in the basis."""
        result = []
        for i in reversed(range(self.n)):
            result.append(a[i] // self.basis[i][i])
            a -= self.basis[i] * result[-1]
        return result[::-1]

    def residue(self, a: Element, q: Element) -> list[Element]:
        """Return an element modulo q, as a vector over Q."""
        return [r for c in self.coordinates(a) for r in (c % q).padded_list(q.degree())]

    def maximise(self, q: Element, exponent: int) -> None:
        """Enlarge it until it is maximal at a prime that has this exponent in the discriminant."""
        while exponent > 1 and (new := self._multipliers(q)):
            checkpoint()
            exponent -= 2 * len(new)
            basis = [b * q for b in self.basis]
            for a in new:
                basis[a.degree()] = a
            for i in range(self.n):
                for j in reversed(range(i)):
                    basis[i] -= basis[j] * (basis[i][j] // basis[j][j])
            common = gcd([c for b in basis for c in b])
            self.basis = [divided(b, common) for b in basis]
            self.denominator = self.basis[0][0]

    def _multipliers(self, q: Element) -> list[Element]:
        """Return elements a, of distinct degrees in y, such that the a/q generate the ring of
        multipliers of the radical I of q. They are the a in I with aI in qI."""
        rows = matrix(LINE, [b.padded_list(self.n) for b in self.basis])
        form, square = rows * self._traces * rows.transpose(), self.denominator**2
        radical = _kernel([[c // square for c in row] for row in form], q)
        generators = combinations_of(list(radical.values()), self.basis)

        def in_radical(a: Element) -> list[Element]:
            """I has as basis its generators, and q times the other elements of the basis."""
            c = self.coordinates(a)
            return [
                c[j] if j in radical else (c[j] - sum(c[i] * v[j] for i, v in radical.items())) // q
                for j in range(self.n)
            ]

        r = len(generators)
        table = {
            (i, j): in_radical(self.product(generators[i], generators[j]))
            for i in range(r)
            for j in range(i + 1)
        }
        action = [[c for j in range(r) for c in table[max(i, j), min(i, j)]] for i in range(r)]
        return combinations_of(list(_kernel(action, q).values()), generators)

    def _some_elements(self) -> Iterator[Element]:
        """Yield y, which has small powers, and then random elements."""
        yield PLANE.gen() * self.denominator
        random = Random(0)
        for bound in count(1):
            row = [LINE([random.randint(-bound, bound) for _ in range(2)]) for _ in self.basis]
            yield from combinations_of([row], self.basis)

    def places(self, q: Element) -> list[Place]:
        """Return the places above a prime at which it is maximal.

        The order modulo q is generated over Q by one element a. The places correspond to the
        factors p of its minimal polynomial m, and (m/p)(a) is an anti-uniformiser.
        """
        for a in self._some_elements():
            checkpoint()
            powers = [self.basis[0]]
            for _ in range(self.n * q.degree()):
                reduced = [c % q for c in self.coordinates(self.product(powers[-1], a))]
                powers += combinations_of([reduced], self.basis)
            kernel = relations(matrix(QQ, [self.residue(b, q) for b in powers]))
            if kernel.nrows() == 1:
                break
        m = LINE(list(kernel[0]))
        return [
            Place(self, q, int(p.degree()), *combinations_of([(m // p).list()], powers))
            for p, _ in m.factor()
        ]
