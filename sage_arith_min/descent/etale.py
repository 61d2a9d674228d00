"""The algebra A = Q[theta]/g(theta, 1) of a quartic, as a product of PARI's number fields.

An element is a list with an entry for each field.
"""

from __future__ import annotations

from itertools import chain
from typing import Any, Iterator, Sequence

from cypari2 import Gen
from sage.all import ZZ, Primes, pari

from ..core.algebra.arrays import Element
from .bits import Span, packed
from .jobs import monic_factors


class Component:
    """One of the fields, with its class group and the image of theta."""

    def __init__(self, polynomial: Gen, root: Gen, primes: Sequence[Element], bits: int) -> None:
        # One call, since the index of the smaller polynomial may have other primes.
        self.nf, image = pari([polynomial, list(primes)]).nfinit(3, precision=bits)
        self.polynomial = self.nf.nf_get_pol()
        self.theta = root.subst("y", image.lift()).Mod(self.polynomial)
        self.bnf = self.nf.bnfinit(1, precision=bits)
        self._ideals: list[Gen] = []
        self._units: Gen = None

    def generating_primes(self, primes: Sequence[Element]) -> Iterator[Element]:
        """Yield further primes, so that the ideals above all generate the 2-part of the class
        group."""
        rank, span = sum(int(order) % 2 == 0 for order in self.bnf.bnf_get_cyc()), Span()
        for p in chain(primes, Primes()):
            if len(span.basis) == rank:
                return
            classes = (self.bnf.bnfisprincipal(P, 0) for P in self.nf.idealprimedec(p))
            if span.extend(packed(int(e) % 2 for e in list(c)[:rank]) for c in classes):
                yield p

    def unit_basis(self, primes: Sequence[Element]) -> list[Gen]:
        """Return a basis of the S-units modulo squares.

        PARI gives each as a product of huge powers of small elements. Only the parities matter.
        """
        self._ideals = [P for p in primes for P in self.nf.idealprimedec(p)]
        self._units = pari("bnfunits")(self.bnf, self._ideals)
        self._factored = [
            pari.matconcat([unit[0], unit[1] % 2])
            if unit.type() == "t_MAT"
            else pari.Mat([unit, 1])
            for unit in self._units[0]
        ]
        return [self.product(1 << i) for i in range(len(self._factored))]

    def product(self, choice: int) -> Gen:
        """Return the product of some of that basis, up to a square."""
        factors: dict[Gen, int] = {}
        for i, unit in enumerate(self._factored):
            for factor, exponent in zip(*unit) if choice >> i & 1 else ():
                factors[factor] = factors.get(factor, 0) ^ int(exponent)
        odd = [factor for factor, exponent in factors.items() if exponent]
        return self.nf.nffactorback(odd, [1] * len(odd))

    def coordinates(self, rational: Element) -> int:
        """Return the choice that gives a rational S-unit."""
        return packed(int(e) % 2 for e in pari("bnfisunit")(self.bnf, rational, self._units))

    def lattice(self, xi: Gen) -> list[Gen]:
        """Return a basis of the u for which xi u^2 is integral, small in that it makes this small.

        Outside S, the ideal of ``xi`` must be a square.
        """
        nf = self.nf
        parities = [nf.nfeltval(xi, P) % 2 for P in self._ideals]
        square = nf.idealdiv(xi, nf.idealfactorback(self._ideals, parities))
        root = pari("(nf, x) -> my(root); idealispower(nf, x, 2, &root); root")(nf, square)
        ideal = nf.idealinv(root)
        basis = [nf.nfbasistoalg(column) for column in ideal]
        bits = 256 + 16 * int(pari(xi).sizebyte())
        places = self.polynomial.polroots(precision=bits)
        weights = [_value(nf.nfbasistoalg(xi), place).abs().sqrt() for place in places]
        values = [w * _value(u, place) for w, place in zip(weights, places) for u in basis]
        parts = [*(x.real() for x in values), *(x.imag() for x in values)]
        change = pari.matrix(2 * len(basis), len(basis), parts).qflll()
        return list(pari(basis) * change) if len(change) == len(basis) else basis


def _value(element: Gen, place: Gen) -> Gen:
    return element.lift().subst("y", place) + place * 0


class Algebra:
    """The algebra of a quartic, with a basis of A(S, 2).

    S holds the given primes, and enough others that the S-class groups have odd order. Then the
    elements whose valuations outside S are even are S-units times squares.
    """

    def __init__(self, quartic: Element, primes: Sequence[Element], bits: int) -> None:
        self.fields = [Component(f, root, primes, bits) for f, root in monic_factors(quartic)]
        further = (p for field in self.fields for p in field.generating_primes(primes))
        self.primes = sorted({*primes, *further})
        #: For each field, its part of the basis.
        self.units = [field.unit_basis(self.primes) for field in self.fields]

    def rationals(self) -> list[int]:
        """Return the choices from the basis that give -1 and the primes of S."""
        return [
            self.joined([field.coordinates(q) for field in self.fields])
            for q in (ZZ(-1), *self.primes)
        ]

    def joined(self, choices: list[int]) -> int:
        """Return one choice from the whole basis, given one for each field."""
        result = 0
        for choice, units in zip(reversed(choices), reversed(self.units)):
            result = result << len(units) | choice
        return result

    def element(self, choice: int) -> list[Any]:
        """Return the product of some of the basis, up to a square."""
        result = []
        for field, units in zip(self.fields, self.units):
            choice, own = divmod(choice, 1 << len(units))
            result.append(field.product(own))
        return result
