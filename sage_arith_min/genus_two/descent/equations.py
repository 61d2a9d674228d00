r"""A small equation for a curve of genus 2, on which the descent is done.

The coverings of a large equation are large, and hide their points. So PARI's
``hyperellminimalmodel`` (Q. Liu's algorithm) and ``hyperellred`` (Cremona and Stoll's) suggest a
matrix M, and the descent works with the sextic F = e^2 f(M(x, z)). A divisor is carried over by
substitution. So is a pair (xi, m), whose m stays as it is.

EXAMPLES::

    sage: from sage_arith_min.genus_two.descent.equations import SmallEquation
    sage: x = polygen(QQ)
    sage: equation = SmallEquation.of((101*x + 7)^6 - (101*x + 7) + 1)
    sage: max(map(abs, equation.small)) < 10
    True
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from cypari2 import Gen
from sage.all import QQ, ZZ, Integer, Rational, gcd, matrix, pari, prod
from sage.rings.polynomial.polynomial_element import Polynomial

from ...arithmetic.etale import require_descent, to_pari
from ...core.algebra.arrays import Matrix
from ...core.running.deadline import Deadline
from ...core.running.factoring import prime_factors, remembering_primes
from ..curve import Divisor
from ..pairs import FramedModel, SelmerPair


def integral_multiple(f: Polynomial) -> Polynomial:
    """Return a square times f that has integer coefficients. It has the same pairs."""
    return f * f.denominator() ** 2


def discriminant_primes(f: Polynomial, deadline: Deadline | None) -> list[Integer]:
    """Return 2 and the primes of the discriminant of an integral multiple of f."""
    integral = integral_multiple(f)
    factors = [factor / gcd(factor.list()) for factor, _ in f.factor()]
    # The discriminant comes last, since the others hold its primes and are easier to factor.
    numbers = [f.denominator(), gcd(integral.list())]
    numbers += [a.resultant(b) for a, b in combinations(factors, 2)]
    numbers += [*(a.discriminant() for a in factors), 2 * integral.discriminant()]
    with remembering_primes():
        return [prime_factors(ZZ(n), deadline) for n in numbers][-1]


@lru_cache(maxsize=None)
def _suggestion() -> Gen:
    """Return PARI's function for the matrix, which Python cannot ask for directly."""
    return pari("(f, S) -> my(g, h); hyperellred(hyperellminimalmodel(f, &g, S), &h); g[2] * h[2]")


def _substituted(form: Polynomial, degree: int, change: Matrix) -> Polynomial:
    x, z = (form.parent()([b, a]) for a, b in change)
    return sum(
        (form[i] * x**i * z ** (degree - i) for i in range(degree + 1)), form.parent().zero()
    )


class SmallEquation(NamedTuple):
    """The ``given`` sextic f, and the ``small`` one F that the matrix ``change`` and the number
    e give."""

    given: Polynomial
    small: Polynomial
    change: Matrix
    e: Rational

    @classmethod
    def by(cls, f: Polynomial, change: Matrix, e: Rational) -> SmallEquation:
        """Return the equation that a known change of variables gives."""
        return cls(f, e * e * _substituted(f, 6, change), change, e)

    @classmethod
    def of(cls, f: Polynomial, deadline: Deadline | None = None) -> SmallEquation:
        """Find one. The given equation is kept if it is about as good."""
        require_descent()
        primes, integral = discriminant_primes(f, deadline), integral_multiple(f)
        change = matrix(QQ, _suggestion()(to_pari(integral), primes).sage())
        if not _substituted(f, 6, change)[6]:  # a root has gone to infinity, so bring it back
            others = (change * matrix([[a, 1], [1, 0]]) for a in (0, 1, -1, 2, -2, 3))
            change = next(other for other in others if _substituted(f, 6, other)[6])

        def primitive(change: Matrix) -> SmallEquation:
            content = gcd(_substituted(f, 6, change).list())
            return cls.by(f, change, prod(QQ(p) ** -(content.valuation(p) // 2) for p in primes))

        own, new = primitive(change**0), primitive(change)
        is_better = abs(new.small.discriminant()) < abs(own.small.discriminant())
        return new if is_better or 2 * new.small.norm(1) < own.small.norm(1) else own

    def divisor_on_small(self, divisor: Divisor) -> Divisor:
        """Carry a divisor from the given sextic to the small one."""
        U, V = divisor
        return Divisor(_substituted(U, 2, self.change), self.e * _substituted(V, 3, self.change))

    def divisor_on_given(self, divisor: Divisor) -> Divisor:
        """Carry one back."""
        U, V = divisor
        return Divisor(_substituted(U, 2, ~self.change), _substituted(V, 3, ~self.change) / self.e)

    def pair_on_small(self, pair: SelmerPair) -> SelmerPair:
        """Carry a pair from the given sextic to the small one."""
        return SelmerPair(_at_root(pair.xi, self.change, self.small), pair.m)

    def model_on_given(self, model: FramedModel) -> FramedModel:
        """Carry a model back. On its basis, times a suitable element of L, the new G is a
        multiple of the old, so nothing has to be factored."""
        f, back = self.given, ~self.change
        weight = _substituted(f.parent().one(), 2, back)
        rows = [
            (weight * _at_root(f.parent()(list(row)), back, f) % f).padded_list(6)
            for row in model.basis
        ]
        pair = SelmerPair(_at_root(model.pair.xi, back, f), model.pair.m)
        return FramedModel.of_pair(f, pair, matrix(QQ, rows))


def _at_root(element: Polynomial, change: Matrix, sextic: Polynomial) -> Polynomial:
    """Return the value of a polynomial at the image of a root of a sextic, under a matrix."""
    x, z = (sextic.parent()([b, a]) for a, b in change)
    return element(x * z.inverse_mod(sextic) % sextic) % sextic
