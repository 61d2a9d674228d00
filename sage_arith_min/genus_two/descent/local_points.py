r"""Random divisors over Q_p on y^2 = f, for a sextic f over Z.

A divisor of degree 2 is a quadratic u modulo which f is a p-adic square. Its class in the descent
changes only near the roots of f, and the rarest classes lie where roots cluster. So the quadratics
are drawn at every distance from the p-adic roots and quadratic factors of f and of its derivatives,
both near 0 and near infinity. Every test is exact. (The plan is that of M. Stoll, *Implementing
2-descent for Jacobians of hyperelliptic curves*.)

EXAMPLES::

    sage: from sage_arith_min.genus_two.descent.local_points import Sampler
    sage: x = polygen(ZZ)
    sage: sampler = Sampler(x^6 - 3*x + 9, 3)
    sage: u = next(filter(None, iter(sampler.quadratic, 0)))
    sage: len(u), sampler.has_point
    (3, True)
"""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate, cycle
from random import Random
from typing import Sequence, Tuple

from sage.all import Integer, pari
from sage.rings.polynomial.polynomial_element import Polynomial

#: The coefficients of a binary quadratic form, from the constant term up.
Quadratic = Tuple[int, int, int]


class _Chart:
    """The part of the curve on which x is integral, and the places there that are worth a look."""

    def __init__(self, f: Sequence[int], p: int, digits: int) -> None:
        self.f, self._p, self._digits = list(f), p, digits

    @cached_property
    def _factors(self) -> list[list[int]]:
        """The monic integral factors of degrees 1 and 2 of f and its derivatives, modulo p^digits,
        without their leading coefficients."""
        polynomial, found = pari(self.f).Polrev(), [[0]]
        while polynomial.poldegree() > 0:
            for factor in polynomial.factorpadic(self._p, self._digits)[0]:
                if factor.poldegree() <= 2 and factor.pollead().valuation(self._p) == 0:
                    found.append([int(c) for c in (factor / factor.pollead()).lift().Vecrev()][:-1])
            polynomial = polynomial.deriv()
        return found

    @cached_property
    def roots(self) -> list[int]:
        """Those of the linear factors."""
        return sorted({-factor[0] for factor in self._factors if len(factor) == 1})

    @cached_property
    def quadratics(self) -> list[list[int]]:
        """The quadratic factors."""
        return [q for q in self._factors if len(q) == 2]

    @cached_property
    def depths(self) -> dict[int, list[int]]:
        """For each of those roots, the valuations of its distances from the roots of f, rounded."""
        f, x = pari(self.f).Polrev(), pari([0, 1]).Polrev()
        slopes = {a: f(x + a).newtonpoly(self._p) for a in self.roots}
        return {
            a: sorted({0, *(int(k.round()) for k in each if 0 < k < self._digits)})
            for a, each in slopes.items()
        }

    def value(self, x: int) -> int:
        """Return f(x)."""
        total = 0
        for c in reversed(self.f):
            total = total * x + c
        return total

    def remainder(self, u0: int, u1: int) -> tuple[int, int]:
        """Return a and b such that f is ax + b modulo x^2 + u1 x + u0."""
        a = b = 0
        for c in reversed(self.f):
            a, b = b - a * u1, c - a * u0
        return a, b


class Sampler:
    """A seeded source of divisors at one prime."""

    def __init__(self, f: Polynomial, p: Integer) -> None:
        self._p, self._random = int(p), Random(0)
        self._digits = int((f[6] * f.discriminant()).valuation(p)) + (8 if p == 2 else 2)
        coefficients = list(map(int, f))
        self._charts = [
            _Chart(c, self._p, self._digits) for c in (coefficients, coefficients[::-1])
        ]
        self._one = 1 + pari(f"O({self._p}^8)")
        self._ways = cycle([self._from_two_points, self._from_quadratic])
        #: The linear form that vanishes at the first point of the curve that was found.
        self._first: tuple[int, int] | None = None

    @property
    def has_point(self) -> bool:
        """Whether a point of the curve over Q_p has been met."""
        return self._first is not None

    def _is_square(self, n: int) -> bool:
        return bool(n and (self._one * n).issquare())

    def _where(self) -> tuple[_Chart, int]:
        chart = self._random.choice(self._charts)
        return chart, self._random.choice(chart.roots)

    def _offsets(self, chart: _Chart, a: int, degree: int) -> list[int]:
        """Return random coefficients, from the constant up, for a small polynomial in x - a.

        Mostly their valuations make (x - a)^degree plus this polynomial have its roots about as far
        from a as some roots of f are. But every valuation up to the precision has a chance.
        """
        random, p = self._random, self._p
        if random.randrange(3):
            shifts = (-1, 0, 0, 1, 2, 3) if p == 2 else (-1, 0, 0, 1)
            depths = (random.choice(chart.depths[a]) + random.choice(shifts) for _ in range(degree))
            orders = list(accumulate(sorted(depths)))[::-1]
        else:
            most = random.randint(0, self._digits)
            orders = [random.randint(0, most) for _ in range(degree)]
        return [p ** max(k, 0) * random.randrange(8 * p * p) for k in orders]

    def _from_two_points(self, chart: _Chart, a: int) -> Quadratic | None:
        x = a + self._offsets(chart, a, 1)[0]
        if not self._is_square(chart.value(x)):
            return None
        c, d = (-x, 1) if chart is self._charts[0] else (1, -x)
        a, b = self._first = self._first or (c, d)
        return a * c, a * d + b * c, b * d

    def _from_quadratic(self, chart: _Chart, centre: int) -> Quadratic | None:
        """If y1 and y2 are the square roots of f at the roots of u, then (y1 y2)^2 is the norm n
        of f modulo u, and (y1 + y2)^2 is its trace t plus 2 y1 y2. The divisor is defined over
        Q_p if y1 y2 and y1 + y2 are, and y1^2 differs from y2^2."""
        near = [centre * centre, -2 * centre]
        u0, u1 = self._random.choice(
            [near, *chart.quadratics] if self._random.randrange(2) else [near]
        )
        constant, slope = self._offsets(chart, centre, 2)
        u0, u1 = u0 + constant - slope * centre, u1 + slope
        a, b = chart.remainder(u0, u1)
        trace, norm = 2 * b - a * u1, b * b - a * b * u1 + a * a * u0
        if not (gap := trace * trace - 4 * norm) or not self._is_square(norm):
            return None
        # The product of t + 2 sqrt(n) and t - 2 sqrt(n) is the gap. One of them loses no digits.
        root = 2 * (self._one * norm).sqrt()
        larger = max(trace + root, trace - root, key=lambda t: -int(t.valuation(self._p)))
        if not (larger.issquare() or (gap * larger).issquare()):
            return None
        return (u0, u1, 1) if chart is self._charts[0] else (1, u1, u0)

    def quadratic(self) -> Quadratic | None:
        """Make one trial, and return the form of a divisor if it gives one. That is prime to f."""
        return next(self._ways)(*self._where())

    def shows_odd_divisor(self) -> bool:
        """Make one trial, and return whether it gives a divisor of odd degree above a cubic.

        The points above the roots of a cubic have y^2 equal to the roots of the characteristic
        polynomial c of f modulo the cubic. If c(y^2) has no repeated root, its factors over Q_p
        have the degrees of those points.
        """
        (chart, a), x = self._where(), pari([0, 1]).Polrev()
        cubic = pari([*self._offsets(chart, a, 3), 1]).Polrev()
        cubic = cubic(x - a)
        in_y = pari(chart.f).Polrev().Mod(cubic).charpoly()(x * x)
        if in_y.poldisc() == 0:
            return False
        return any(factor.poldegree() % 2 for factor in in_y.factorpadic(self._p, 2)[0])
