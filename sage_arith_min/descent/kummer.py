r"""The map from the points of an elliptic curve to an étale algebra, modulo odd p-th powers.

The curve is y^2 = x^3 + ax + b, with a = -27 c4 and b = -54 c6 from its minimal equation. A point T
of order p over the algebra gives the function with divisor pT - pO, whose value at a point is that
point's class. (E. Schaefer, *Computing a Selmer group of a Jacobian using functions on the curve*.)

EXAMPLES::

    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.descent.three import kummer_map
    sage: curve = Curve([0, 0, 1, -1, 0])
    sage: delta, P = kummer_map(curve.equation, [2, 3, 37]), curve.minimal(0, 0)
    sage: [delta.algebra.root(delta.of_point(k * P), 3) is None for k in (1, 2, 3)]
    [True, True, False]
"""

from __future__ import annotations

from itertools import cycle
from random import Random
from typing import Iterator, Sequence

from cypari2 import Gen
from sage.all import QQ, ZZ, EllipticCurve, Integer, Rational, lcm, pari
from sage.rings.polynomial.polynomial_element import Polynomial

from ..arithmetic.etale import AlgebraElement, EtaleAlgebra, to_pari
from ..arithmetic.local_classes import LocalClasses
from ..arithmetic.local_images import LocalImage
from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve


def short_form(curve: WeierstrassCurve) -> WeierstrassCurve:
    """Return y^2 = x^3 - 27 c4 x - 54 c6."""
    return EllipticCurve([-27 * curve.c4(), -54 * curve.c6()])


def _function(a: Rational, b: Rational, point: Sequence[Gen], p: int) -> tuple[Gen, Gen]:
    """Return the A(x) and B(x) for which A + By has the divisor pT - pO, by Miller's method."""
    x, (s, t) = pari("'x"), point
    first, second, (u, v) = x**0, 0 * x, point
    for k in range(1, p - 1):  # (u, v) is kT
        slope = (3 * s * s + a) / (2 * t) if k == 1 else (v - t) / (u - s)
        line = -t - slope * (x - s)
        first, second = first * line + second * (x**3 + a * x + b), first + second * line
        if k > 1:
            first, second = first / (x - u), second / (x - u)
        u = slope * slope - s - u
        v = -t - slope * (u - s)
    return first, second


class KummerMap:
    """The map for a ``minimal`` curve. ``points`` has the coordinates of T in each field of the
    algebra, and ``abscissae`` is a monic polynomial that vanishes at their x."""

    def __init__(
        self,
        minimal: WeierstrassCurve,
        p: int,
        algebra: EtaleAlgebra,
        points: Sequence[Sequence[Gen]],
        abscissae: Polynomial,
    ) -> None:
        self.minimal, self.p, self.algebra, self.points = minimal, p, algebra, points
        self.a, self.b, self.abscissae = -27 * minimal.c4(), -54 * minimal.c6(), abscissae
        self._functions = [_function(self.a, self.b, point, p) for point in points]
        self._denominator = lcm(
            ZZ(field.nf.nfalgtobasis(c).denominator())
            for field, function in zip(algebra.fields, self._functions)
            for part in function
            for c in part.Vec()
        )

    def __call__(self, x: Rational, y: Rational) -> AlgebraElement:
        """Return the value at a point of the short form. It vanishes where that is T."""
        return tuple(
            field.algebraic(first.subst("x", x) + second.subst("x", x) * y)
            for field, (first, second) in zip(self.algebra.fields, self._functions)
        )

    def of_point(self, point: CurvePoint) -> AlgebraElement:
        """Return the class of a rational point of the minimal equation."""
        if point.is_zero():
            return self.algebra.element(1)
        (x, y), E = point.xy(), self.minimal
        x, y = 36 * x + 3 * E.b2(), 108 * (2 * y + E.a1() * x + E.a3())
        return tuple(own if own != 0 else 1 / other for own, other in zip(self(x, y), self(x, -y)))

    def _abscissae_near(self, q: Integer) -> Iterator[Rational]:
        """Yield for ever values of x that reach the formal group and the components that generate
        the rest."""
        random, centre = Random(0), ZZ(0)
        if q > 3 and self.a % q:
            centre = -3 * self.b / (2 * self.a) % q**4  # that of the node, if there is one
        for k in cycle((0, 1, 0, 2, -2)):
            step = QQ(q) ** k * random.randrange(int(q) ** 2 << 8)
            yield 36 * step + 3 * self.minimal.b2() if q <= 3 else centre + step

    def _samples(self, q: Integer) -> Iterator[AlgebraElement]:
        """The values at P and -P have the product (x_T - x)^p, which bounds their valuations. So
        these digits of y determine the class."""
        for x in self._abscissae_near(q):
            if (square := x**3 + self.a * x + self.b) and (distance := self.abscissae(x)):
                orders = (abs(v.valuation(q)) for v in (square, distance, self._denominator))
                equation = to_pari(QQ["x"]([-square, 0, 1]))
                for y in list(equation.polrootspadic(q, self.p * (sum(orders) + 2)))[:1]:
                    yield self(x, QQ(y.lift()))

    def local_image(self, classes: LocalClasses, dimension: int) -> LocalImage:
        """Return the image of the points over Q_q, given its dimension."""
        return LocalImage.sampled(classes, self._samples(ZZ(classes.place)), dimension)
