"""The 2-Selmer group: PARI's basis of quartics, their sums, and the classes of points.

An element is a choice from the basis, as a vector of bits, and has a class as in :mod:`.sums`.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, Iterator

from sage.all import GF, QQ, ZZ, Primes, pari

from ..core.algebra.arrays import Element
from ..core.minimisation.simplification import simplified
from ..genus_one.quartic.raw import RawQuartic
from . import bits, jobs, sums
from .curves import Curve, in_pari


def _small(model: Any) -> list[Element]:
    return list(simplified(model, None, 0).coefficients)


def _basis(equation: list[Element]) -> list[list[Element]]:
    covers = jobs.precisely(lambda bits: in_pari(equation, bits).ell2cover(precision=bits))
    return [_small(RawQuartic(QQ, map(QQ, [0, 0, 0, *cover[0].Vec(-5)]))) for cover in covers]


def _of_class(_: Any, cubic: Element, element: Element) -> list[Element]:
    return _small(sums.quartic_of_class(cubic, element))


class TwoSelmer:
    """The 2-Selmer group of a curve. It is all there if GRH holds."""

    def __init__(self, curve: Curve) -> None:
        self._curve = curve
        basis = [RawQuartic(QQ, coefficients) for coefficients in curve.run(_basis)]
        self.dimension = len(basis)
        self._quartics = {1 << i: quartic for i, quartic in enumerate(basis)}

    def quartic(self, choice: int) -> RawQuartic:
        """Return a minimal and balanced quartic for a non-zero element."""
        if choice not in self._quartics:
            lowest, cubic = choice & -choice, self._curve.cubic
            element = self._square_class(lowest) * self._square_class(choice ^ lowest) % cubic
            self._quartics[choice] = RawQuartic(QQ, self._curve.run(_of_class, cubic, element))
        return self._quartics[choice]

    def _square_class(self, choice: int) -> Element:
        return sums.class_of_quartic(self.quartic(choice))

    def _roots(self) -> Iterator[Element]:
        """Yield the roots of the cubic modulo the good primes."""
        cubic = self._curve.cubic
        bad = ZZ(cubic.discriminant())
        for p in (p for p in Primes() if bad % p):
            yield from (GF(p)(r) for r in pari(cubic.list()).Polrev().polrootsmod(p).lift())

    @cached_property
    def _characters(self) -> tuple[list[Element], list[int]]:
        """Roots at which the quadratic characters tell all the elements apart, and the values
        that those take on the basis."""
        elements = [self._square_class(1 << i).change_ring(ZZ) for i in range(self.dimension)]
        span, columns = bits.Span(), []
        roots: list[Element] = []
        for root in self._roots():
            if len(roots) == self.dimension:
                break
            values = [element(root) for element in elements]
            if all(values) and span.add(column := bits.packed(not x.is_square() for x in values)):
                roots.append(root)
                columns.append(column)
        return roots, [bits.packed(c >> i & 1 for c in columns) for i in range(self.dimension)]

    def class_of(self, point: Any) -> int:
        """Return the element that a point of the minimal equation gives."""
        if point.is_zero():
            return 0
        (roots, basis), curve = self._characters, self._curve
        x, slope = 36 * point[0] + 3 * curve.minimal.b2(), curve.cubic.derivative().change_ring(ZZ)
        values = (
            x.valuation(root.modulus()) >= 0
            and not (root.parent()(x) - root or slope(root)).is_square()
            for root in roots
        )
        return bits.solve(basis, bits.packed(values))[0] or 0
