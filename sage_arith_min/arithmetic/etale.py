r"""Étale algebras over Q, as products of PARI's number fields.

The algebra A = Q[theta]/f(theta) of a squarefree polynomial has one field for each irreducible
factor of f. An element is a tuple with one entry in each field. A descent maps points to A* modulo
powers; the other modules of this folder say which classes can occur.

EXAMPLES::

    sage: from sage_arith_min.arithmetic.etale import EtaleAlgebra
    sage: x = polygen(QQ)
    sage: A = EtaleAlgebra((2*x - 1) * (x^2 + 5), primes=[2, 5])
    sage: a = A.element(x + 1)
    sage: len(A.fields), A.norm(a), A.polynomial_of(A.product(a, a))
    (2, 9, x^2 + 2*x + 1)
"""

from __future__ import annotations

from functools import cached_property
from math import inf
from typing import Iterable, Sequence, Tuple

from cypari2 import Gen
from sage.all import QQ, ZZ, CRT_list, Integer, Rational, pari, prod
from sage.rings.polynomial.polynomial_element import Polynomial

from ..core.running.jobs import Load

#: An element of an algebra: one of PARI's elements for each field.
AlgebraElement = Tuple[Gen, ...]

#: Digits of a field's discriminant from which its class group usually takes over a second, and from
#: which it may take minutes.
_HEAVY, _SLOW = 26, 34
#: Digits of a discriminant for which the class group surely takes less than a second: up to degree
#: 3, and above. A quartic field with a subfield has taken 25 s at fewer than 26 digits.
_QUICK = 22, 14
#: With more primes than this in S, a Selmer group may be large.
_MANY_PRIMES = 12
#: The first PARI with all the routines that the descents call.
_VERSION = (2, 15)


def require_descent() -> None:
    """Raise an error unless PARI has the routines that a descent needs."""
    if pari.version() < _VERSION:
        raise NotImplementedError(
            f"descent needs PARI 2.15 or later, but this Sage has PARI "
            f"{'.'.join(map(str, pari.version()))}: upgrade Sage"
        )


def to_pari(polynomial: Polynomial) -> Gen:
    """Return a polynomial over Q in PARI's variable x."""
    return pari(polynomial.list()).Polrev("x")


class Component:
    """The field of one irreducible factor. PARI's polynomial for it is a small one, in y."""

    def __init__(self, factor: Polynomial, primes: Sequence[Integer], bits: int) -> None:
        self.factor, self.degree, self._bits = factor, int(factor.degree()), bits
        integral = factor.numerator()
        self._lead = integral.leading_coefficient()
        monic = factor(factor.parent().gen() / self._lead).monic()
        #: The minimal polynomial of lead * theta, and the primes at which it need not be maximal.
        self._data = pari([pari(monic.list()).Polrev("y"), list(primes)])
        self._ideals: dict[Integer, list[Gen]] = {}

    def discriminant(self) -> Integer:
        """Return the discriminant of the field."""
        return ZZ(self._data.nfdisc())

    @cached_property
    def _initialised(self) -> Gen:
        # One call, since the index of the smaller polynomial may have other primes.
        return self._data.nfinit(3, precision=self._bits)

    @cached_property
    def nf(self) -> Gen:
        """PARI's number field."""
        return self._initialised[0]

    @cached_property
    def theta(self) -> Gen:
        """The root of the factor."""
        return self._initialised[1].lift().Mod(self.nf.nf_get_pol()) / self._lead

    @cached_property
    def bnf(self) -> Gen:
        """PARI's class group and units. That they are right rests on GRH."""
        return self.nf.bnfinit(1, precision=self._bits)

    def ideals_above(self, p: Integer) -> list[Gen]:
        """Return the prime ideals above a prime."""
        if p not in self._ideals:
            self._ideals[p] = list(self.nf.idealprimedec(p))
        return self._ideals[p]

    def algebraic(self, element: Gen) -> Gen:
        """Return an element, in any of PARI's forms, as a polynomial modulo the field's own."""
        return self.nf.nfbasistoalg(element)

    @cached_property
    def _to_powers_of_theta(self) -> Gen:
        return pari([self.nf.nfalgtobasis(self.theta**k) for k in range(self.degree)]).Mat() ** -1

    def polynomial_of(self, element: Gen) -> Polynomial:
        """Return an element as a polynomial in theta."""
        coefficients = self._to_powers_of_theta * self.nf.nfalgtobasis(element)
        return self.factor.parent()([QQ(c) for c in coefficients])

    def root(self, element: Gen, p: int) -> Gen | None:
        """Return a p-th root of an element, if it has one in this field."""
        roots = self.nf.nfroots(pari([1, *[0] * (p - 1), -self.algebraic(element)]).Pol("x"))
        return self.algebraic(roots[0]) if len(roots) else None


class EtaleAlgebra:
    """The algebra of a squarefree polynomial over Q.

    ``primes`` must hold every prime that divides the discriminant or the leading coefficient of the
    polynomial, once that is integral. Nothing is factored here. PARI works with this many ``bits``.
    """

    def __init__(self, polynomial: Polynomial, primes: Iterable[Integer], bits: int = 192) -> None:
        self.polynomial, self.primes = polynomial.change_ring(QQ), sorted(set(map(ZZ, primes)))
        self.fields = [Component(f, self.primes, bits) for f, _ in self.polynomial.factor()]

    def element(self, polynomial: Polynomial | Rational | int) -> AlgebraElement:
        """Return the value of a polynomial at theta."""
        in_pari = to_pari(self.polynomial.parent()(polynomial))
        return tuple(field.algebraic(in_pari.subst("x", field.theta)) for field in self.fields)

    def polynomial_of(self, element: AlgebraElement) -> Polynomial:
        """Return the polynomial of least degree whose value at theta is an element."""
        residues = [field.polynomial_of(x) for field, x in zip(self.fields, element)]
        return CRT_list(residues, [field.factor for field in self.fields]) % self.polynomial

    def product(self, *elements: AlgebraElement) -> AlgebraElement:
        """Return the product of some elements."""
        return tuple(
            prod((field.algebraic(x[i]) for x in elements), field.algebraic(1))
            for i, field in enumerate(self.fields)
        )

    def norm(self, element: AlgebraElement) -> Rational:
        """Return the norm to Q."""
        return prod(QQ(field.nf.nfeltnorm(x)) for field, x in zip(self.fields, element))

    def root(self, element: AlgebraElement, p: int) -> AlgebraElement | None:
        """Return a p-th root of an element, if it has one."""
        roots = [field.root(x, p) for field, x in zip(self.fields, element)]
        return None if any(root is None for root in roots) else tuple(roots)

    def discriminant_digits(self) -> int:
        """Return the length of the largest discriminant, which governs the cost of a descent."""
        return max(self._digits)

    def _hardness(self) -> int:
        """Return that length, less an allowance for the larger discriminants of degree 8."""
        return max(n - 10 * (f.degree > 6) for f, n in zip(self.fields, self._digits))

    def seconds_for_class_groups(self) -> float:
        """Return a rough estimate, by which to choose between methods."""
        excess = self._hardness() - _HEAVY
        # The time grows more slowly once it is long: a cubic field of 42 digits has taken 40 s.
        decades = excess / 7 if self.polynomial.degree() > 6 else min(excess / 5, (excess + 7) / 12)
        return float(10 ** min(decades, 100))

    @cached_property
    def _digits(self) -> list[int]:
        return [int(field.discriminant().ndigits()) for field in self.fields]

    def is_slow(self) -> bool:
        """Return whether the class groups may take minutes."""
        return self._hardness() >= _SLOW

    def load_of_class_groups(self) -> Load:
        """Return what the class groups and the S-units are expected to cost."""
        digits = self.discriminant_digits()
        is_quick = all(n <= _QUICK[f.degree > 3] for f, n in zip(self.fields, self._digits))
        notice = f"computing the class group of a field whose discriminant has {digits} digits"
        return Load(
            is_heavy=self._hardness() > _HEAVY or len(self.primes) > _MANY_PRIMES,
            notice=notice if self.is_slow() else "",
            seconds=1 if is_quick else inf,
        )
