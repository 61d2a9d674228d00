r"""
The genus of a plane curve, and Riemann--Roch spaces of small degree on it.

Let H be the divisor of poles of x, of degree n. The integral closure of Q[x] has a basis b_i with
integers d_i, such that the x^j b_i with j + d_i <= k are a basis of L(kH). It comes from reducing
the matrix that compares the maximal orders at the finite and the infinite places (Hess, *Computing
Riemann--Roch spaces in algebraic function fields and related topics*, 2002). So the constant field
has as degree the number of d_i that vanish, and if that is 1 the genus is 1 - n + sum d_i.

A smaller degree is that of kH less some places. They are sought where it costs little: above the
singular points, at infinity, and on a few lines.

EXAMPLES::

    sage: from sage_arith_min.equations.orders import LINE, PLANE
    sage: from sage_arith_min.equations.riemann_roch import FunctionField
    sage: x, y = LINE.gen(), PLANE.gen()
    sage: field = FunctionField(y^3 - (x^2 + 2)^2 * (x - 3)^2)
    sage: field.genus, len(field.sections(field.small_divisor()))
    (1, 2)
"""

from __future__ import annotations

from heapq import heappop, heappush
from math import gcd
from typing import Iterator, NamedTuple, Sequence

from sage.all import matrix

from ..core.algebra.arrays import Element
from .orders import LINE, PLANE, Order, Place, combinations_of, from_pari, to_pari

#: Places are sought in fibres of x up to this degree over Q.
_LARGEST_FIBRE = 40
#: They are also sought above these values of x.
_ABSCISSAE = (0, 1, -1, 2, -2, 3, -3)


class Divisor(NamedTuple):
    """A multiple of the poles of x, less some places with their multiplicities."""

    poles: int
    zeros: list[tuple[Place, int]]

    def doubled(self) -> Divisor:
        """Return twice this divisor."""
        return Divisor(2 * self.poles, [(place, 2 * m) for place, m in self.zeros])


class FunctionField:
    """The field Q(x)[y]/(f), for f irreducible and monic in y.

    A function is given by its numerator over ``finite.denominator``.
    """

    def __init__(self, f: Element) -> None:
        self.f, self.n = f, int(f.degree())
        n, x = self.n, LINE.gen()
        self.discriminant = from_pari(to_pari(f).poldisc())
        self._repeated = [
            (q.monic(), e)
            for part, e in self.discriminant.squarefree_decomposition()
            if e > 1
            for q, _ in part.factor()
        ]
        self.finite = Order(f)
        for q, e in self._repeated:
            self.finite.maximise(q, e)

        # At infinity the coordinates are 1/x and y/x^weight.
        self._weight = w = max(0, *(-(-f[j].degree() // (n - j)) for j in range(n)))
        self.infinite = Order(PLANE([_reversed(c, w * (n - j)) for j, c in enumerate(f)]))
        self.infinite.maximise(x, w * n * (n - 1) - self.discriminant.degree())

        self._basis, self._degrees = self._reduced_basis()
        #: The degree of the field of constants. The genus is right only if this is 1.
        self.constants = self._degrees.count(0)
        self.genus = 1 - n + sum(self._degrees)

    def _at_infinity(self, a: Element, k: int) -> Element:
        """Return a function of L(kH) divided by x^k, as an element of the order at infinity. It is
        multiplied by a unit there, which is the same for all."""
        top = k + self.finite.denominator.degree() + self.infinite.denominator.degree()
        return PLANE([_reversed(c, top - self._weight * j) for j, c in enumerate(a)])

    def _reduced_basis(self) -> tuple[list[Element], list[int]]:
        basis = self.finite.basis
        k = max(c.degree() + self._weight * j for b in basis for j, c in enumerate(b))
        k -= self.finite.denominator.degree()
        rows = [self.infinite.coordinates(self._at_infinity(b, k)) for b in basis]
        top = max(c.degree() for row in rows for c in row)
        comparison = matrix(LINE, [[_reversed(c, top) for c in row] for row in rows])
        reduced, change = comparison.weak_popov_form(transformation=True)
        degrees = [int(k - top + max(c.degree() for c in row)) for row in reduced]
        return combinations_of(change, basis), degrees

    def sections(self, divisor: Divisor) -> list[Element]:
        """Return a basis of the Riemann--Roch space of a divisor."""
        k, x = divisor.poles, LINE.gen()
        space = [b * x**j for b, d in zip(self._basis, self._degrees) for j in range(k - d + 1)]
        for place, multiplicity in divisor.zeros:
            local = (
                space if place.order is self.finite else [self._at_infinity(a, k) for a in space]
            )
            space = combinations_of(place.vanishing(local, multiplicity), space)
        return space

    def _fibres(self) -> Iterator[tuple[Order, Element]]:
        x = LINE.gen()
        yield self.infinite, x
        primes = [q for q, _ in self._repeated] + [x - a for a in _ABSCISSAE]
        for g in (self.f[0], self.discriminant):
            primes += [q.monic() for q, _ in g.factor()]
        for q in sorted(dict.fromkeys(primes), key=lambda q: q.degree()):
            if q.degree() * self.n <= _LARGEST_FIBRE:
                yield self.finite, q

    def small_divisor(self) -> Divisor:
        """Return a divisor of the least degree above 1 that the places in a few fibres allow."""
        degree, places = self.n, []
        for order, q in self._fibres() if degree > 2 else ():
            if q.degree() % degree:
                for place in sorted(order.places(q), key=lambda place: place.degree):
                    if place.degree % degree:
                        places.append(place)
                        degree = gcd(degree, place.degree)
            if degree <= 2:
                break
        return self._of_degree(max(degree, 2), places)

    def _of_degree(self, degree: int, places: Sequence[Place]) -> Divisor:
        """Return the divisor of this degree in which these places have the least total degree."""
        queue, seen = [(degree, (0,) * len(places))], set()
        while True:
            total, counts = heappop(queue)
            if total % self.n == 0:
                return Divisor(total // self.n, [(p, m) for p, m in zip(places, counts) if m])
            if total % self.n not in seen:
                seen.add(total % self.n)
                for i, place in enumerate(places):
                    more = tuple(m + (i == j) for j, m in enumerate(counts))
                    heappush(queue, (total + place.degree, more))


def _reversed(c: Element, degree: int) -> Element:
    """Return x^degree c(1/x), which must be a polynomial."""
    return c.reverse().shift(degree - c.degree()) if c else c
