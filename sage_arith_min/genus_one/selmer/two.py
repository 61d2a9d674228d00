"""The 2-Selmer group: PARI's basis of quartics, their sums, and the classes of points.

An element is a choice from the basis, as a vector of bits. It is also a square class in
L = Q[theta]/f(theta), for the cubic f of the curve: that of X - theta for a point, and that of
-3H - 4 theta g, at any argument, for a quartic y^2 = g with Hessian H.
"""

from __future__ import annotations

from functools import cached_property
from itertools import count
from typing import Any, Iterator

from sage.all import GF, QQ, ZZ, Primes, matrix, pari, vector

from ...core.algebra.arrays import Element, array
from ...core.minimisation.simplification import simplified
from ..quartic.algebra import completed, evaluate, quartic_hessian
from ..quartic.raw import RawQuartic
from . import bits, jobs
from .curves import Curve, in_pari


def _small(quartic: Element) -> list[Element]:
    raw = RawQuartic(QQ, [QQ(0)] * 3 + [QQ(quartic[4 - i]) for i in range(5)])
    return list(simplified(raw, None, 0).coefficients)


def _basis(equation: list[Element]) -> list[list[Element]]:
    covers = jobs.precisely(lambda bits: in_pari(equation, bits).ell2cover(precision=bits))
    return [_small(cover[0].Vecrev(5)) for cover in covers]


def _of_class(_: Any, cubic: Element, element: Element) -> list[Element]:
    """Return the quartic of a square class: element * u^2 must be X - theta, times a square."""
    theta = cubic.parent().gen()
    multiples = [element * theta**k % cubic for k in range(5)]
    linear, conic = (matrix(QQ, 3, 3, lambda i, j, k=k: multiples[i + j][k]) for k in (1, 2))
    form = pari(conic * conic.denominator())
    u = form.qfparam(form.qfsolve()).sage() * vector([theta**2, theta, 1])
    return _small(-u * linear * u)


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
        g, cubic = completed(self.quartic(choice).vector), self._curve.cubic
        elements = (
            cubic.parent()([-3 * evaluate(quartic_hessian(g), *at), -4 * evaluate(g, *at)])
            for at in (array([QQ(1), QQ(k)]) for k in count())
        )
        return next(element for element in elements if element.resultant(cubic))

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
