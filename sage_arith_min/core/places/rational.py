"""The primes of Q, and composite moduli that stand in for their unknown prime factors."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, Callable

from sage.all import GF, QQ, ZZ, Zmod
from sage.rings.ideal import Ideal_generic
from sage.rings.integer import GCD_list

from ..algebra.arrays import Array, Element, mapped, numerators, scaled, to_pari
from ..algebra.linear import ModulusSplit
from ..reading.scalars import brief, scalar
from ..running.factoring import TRIAL_BOUND, prime_factors, small_prime_factors
from .base import INFINITE, Invariants, Place, Places


class RationalPlace(Place):
    """A prime number, or an integer prime to 6 that is treated as one.

    In the second case, :class:`.ModulusSplit` is raised as soon as its prime factors
    are seen to behave differently.
    """

    def __init__(self, modulus: Element, is_prime: bool = True) -> None:
        residues = GF(modulus, proof=False) if is_prime else Zmod(modulus)
        super().__init__(QQ, QQ(modulus), residues)
        self.modulus = modulus
        self.is_prime = is_prime
        self._from_integer = residues.coerce_map_from(ZZ)

    def valuation(self, x: Element) -> int:
        if not x:
            return INFINITE
        if self.is_prime:
            return int(x.valuation(self.modulus))
        return self._order(x.numerator()) - self._order(x.denominator())

    def _order(self, n: Element) -> int:
        order, rest = n.val_unit(self.modulus)
        if (factor := rest.gcd(self.modulus)) != 1:
            raise ModulusSplit(factor)
        return int(order)

    def content(self, values: Array) -> int:
        integers, denominator = numerators(values)
        return self.valuation(GCD_list(list(integers.flat)) / denominator)

    def residue(self, x: Element) -> Element:
        return self.residue_field(x)

    def reduce(self, values: Array, power: int = 0) -> Array:
        integers, denominator = numerators(self.shift(values, -power))
        residues = mapped(self._from_integer, integers)
        return residues if denominator == 1 else scaled(residues, ~self._from_integer(denominator))

    def representative(self, residue: Element) -> Element:
        return QQ(residue.lift_centered())

    def truncated(self, x: Element, digits: int) -> Element:
        pole = self.modulus ** max(0, -self.valuation(x))
        return QQ(x * pole % (pole * self.modulus**digits)) / pole

    def hermite_form(self, basis: Array) -> tuple[Element, ...]:
        """The basis must be invertible at the other primes. The result is a lower triangular
        one."""
        columns = to_pari(numerators(basis)[0].T).mathnf()
        return tuple(int(x) for x in (columns / columns.content()).Vec().concat())

    def _monic_roots(self, b: Element, c: Element) -> list[Element]:
        if self.is_prime:
            return super()._monic_roots(b, c)
        # A square root modulo a composite is as hard as its factors: only evident ones are found.
        if not c:
            return list(dict.fromkeys([c, -b]))
        try:
            square = (b * b - 4 * c).rational_reconstruction()
        except (ArithmeticError, ValueError):  # as in linear.reciprocal
            return []
        roots = [square.sqrt(), -square.sqrt()] if square.is_square() else []
        return list(dict.fromkeys((self.residue(root) - b) / 2 for root in roots))


@lru_cache(maxsize=64)
def _prime_place(p: Element) -> RationalPlace:
    return RationalPlace(p)


def _common_divisor(invariants: Invariants) -> Element:
    return GCD_list([ZZ(value) for value, _ in invariants])


class RationalPlaces(Places):
    """The prime numbers."""

    def place(self, p: Any) -> Place:
        if isinstance(p, Ideal_generic) and p.ring() is ZZ:
            p = p.gen()
        try:
            prime = ZZ(QQ.coerce(scalar(p)))
        except (TypeError, ValueError):
            raise TypeError(f"p must be a prime number, got {brief(p)}") from None
        if not prime.is_prime(proof=False):
            raise ValueError(f"p must be a prime number, got {brief(p)}")
        return _prime_place(prime)

    def denominator(self, values: Array) -> Element:
        return QQ(numerators(values)[1])

    def sweep(
        self, invariants: Callable[[], Invariants], improve: Callable[[Place], None], hints: Array
    ) -> None:
        """Treat the small primes one by one, and the others all at once while that works.

        A move made modulo a composite is as good as any other, but a failure to find one
        proves nothing. So a modulus is only dismissed when it no longer shares a large
        enough factor with the invariants, and is factored if it comes to that.
        """
        common = _common_divisor(invariants())
        for p in small_prime_factors(common):
            common = common.val_unit(p)[1]
            improve(_prime_place(p))
        pending = [common]
        stubborn: list[Element] = []
        while pending or stubborn:
            tried = not pending
            modulus = (pending or stubborn).pop()
            if modulus == 1:
                continue
            current = invariants()
            modulus = modulus.gcd(_common_divisor(current))
            if any(x and _part(ZZ(x), modulus) < TRIAL_BOUND**weight for x, weight in current):
                continue
            modulus = modulus.perfect_power()[0]
            if modulus.is_prime(proof=False):
                improve(_prime_place(modulus))
            elif tried:
                factor = next(
                    (d for x in hints if 1 < (d := modulus.gcd(x.numerator())) < modulus), None
                )
                pending += (
                    coprime_base(factor, modulus // factor) if factor else prime_factors(modulus)
                )
            else:
                try:
                    improve(RationalPlace(modulus, is_prime=False))
                    stubborn.append(modulus)
                except ModulusSplit as split:
                    pending += coprime_base(split.factor, modulus // split.factor)


def _part(n: Element, modulus: Element) -> Element:
    """Return the largest divisor of n whose prime factors all divide the modulus."""
    return n // n.prime_to_m_part(modulus)


def coprime_base(a: Element, b: Element) -> list[Element]:
    """Return pairwise coprime integers with the same prime factors as a and b together."""
    base: list[Element] = []
    pending = [a, b]
    while pending:
        n = pending.pop()
        other = next((m for m in base if m.gcd(n) != 1), None)
        if other is not None:
            base.remove(other)
            common = other.gcd(n)
            pending += [common, other.val_unit(common)[1], n.val_unit(common)[1]]
        elif n != 1:
            base.append(n)
    return base
