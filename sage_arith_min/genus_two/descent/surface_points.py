r"""Local points of a twisted Kummer surface that lift to its covering, and a form's values at them.

Three coordinates are chosen, and the quartic is solved for the fourth: over Q_p to a known
precision, and over the reals in intervals. A value is used only when that precision settles its
square class.

Over Q_p a few random triples are tried first. But the part of the surface that lifts can be too
small to meet by chance. So there is a second way, which is also the way over the reals: draw local
divisors until one has the class of xi, and approximate the z for which xi z^2 is its quadratic.
That gives a point nearly, as in :mod:`..points`, and three of its coordinates are kept.

EXAMPLES::

    sage: from sage_arith_min.genus_two.descent.surface_points import LocalPoints
    sage: from sage_arith_min.genus_two.pairs import FramedModel, SelmerPair
    sage: x = polygen(QQ)
    sage: model = FramedModel.of_pair(x^6 - x + 1, SelmerPair(x^0, 1))
    sage: x1, x2, x3, x4 = model.quartic.parent().gens()
    sage: LocalPoints(model, Infinity).value(-x1^2 - x2^2 - x3^2 - x4^2)
    -1
"""

from __future__ import annotations

from functools import cached_property
from itertools import islice, product
from random import Random
from typing import Iterator, Sequence

from sage.all import (
    QQ,
    ZZ,
    ComplexField,
    Infinity,
    Integer,
    Rational,
    RealField,
    RealIntervalField,
    gcd,
    matrix,
    pari,
    prod,
    vector,
)
from sage.rings.complex_mpfr import ComplexNumber
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Vector

from ...arithmetic.etale import EtaleAlgebra, to_pari
from ...arithmetic.local_classes import LocalClasses, RationalPlace
from ...arithmetic.real_roots import positive_arguments
from ...core.algebra.arrays import Element, array, to_matrix
from ...core.iterators import Remembered
from ...core.running.deadline import checkpoint
from ..algebra import alternating, operator, star
from ..pairs import FramedModel
from .equations import integral_multiple
from .local_points import Sampler

#: Trials after which the model is taken to have no such point, though it was said to have.
_TRIALS = 3000
#: Trials with random coordinates alone, at the primes up to 7 and at larger ones.
_RANDOM_TRIALS = 200, 20
#: Divisors that are drawn in one trial of the second way.
_DIVISORS = 30


class _Point:
    """Coordinates that are intervals, or integers that are right modulo p^digits."""

    def __init__(
        self, coordinates: Sequence[Element], place: RationalPlace, digits: int = 0
    ) -> None:
        self._coordinates, self._place, self._digits = coordinates, place, digits

    def value(self, form: MPolynomial) -> Rational | None:
        """Return a rational number in the square class of a form's value, if that class is
        certain."""
        value, p = form(*self._coordinates), self._place
        if p is Infinity:
            return QQ(1) if value > 0 else QQ(-1) if value < 0 else None
        error = self._digits + gcd(form.coefficients()).valuation(p)
        return value if value.valuation(p) + 3 <= error else None


class LocalPoints:
    """The points at one place of a model that is soluble there. They are found as they are
    needed."""

    def __init__(self, model: FramedModel, place: RationalPlace) -> None:
        self._model, self._place, self._random = model, place, Random(0)
        self._points = Remembered(filter(self._lifts, self._candidates()))

    def value(self, form: MPolynomial) -> Rational:
        """Return the square class of a form of even degree, at a point where it does not vanish."""
        return next(filter(None, (point.value(form) for point in self._points)))

    def _lifts(self, point: _Point) -> bool:
        value = next(filter(None, map(point.value, self._model.lifting_quartics)), None)
        if value is None or self._place is Infinity:
            return value == 1
        return value.is_padic_square(self._place, check=False)

    def _candidates(self) -> Iterator[_Point]:
        digits = 20
        for trial in range(_TRIALS):
            checkpoint()
            if self._place is Infinity:
                yield from self._real(trial)
            elif trial < _RANDOM_TRIALS[self._place > 7] or trial % 2:
                yield from self._padic(self._random_coordinates(trial), 40 + trial // 4)
            elif (z := self._padic_root(digits)) is not None:
                coordinates = self._integral(self._near(z), digits)
                for _ in range(2):
                    yield from self._padic(coordinates, 4 * digits)
                digits += digits // 4
        raise RuntimeError(f"no point was found on a covering that is soluble at {self._place}")

    def _on_line(self, coordinates: list[Element], free: int) -> Polynomial:
        """Return the quartic as a polynomial in one coordinate."""
        ring = QQ["x"]
        return ring(self._model.quartic(*coordinates[:free], ring.gen(), *coordinates[free + 1 :]))

    def _near(self, z: Vector) -> list[Rational]:
        """Return a point near the surface, from an element of L for which xi z^2 is near a
        quadratic."""
        row = z * ~self._model.basis
        first, second = (
            to_matrix(QQ, alternating(array(entries)))
            for entries in (row * to_matrix(QQ, operator(self._model.form)), star(array(row)))
        )
        return list(vector([self._random.randint(-9, 9) for _ in range(4)]) * first * second)

    def _random_coordinates(self, trial: int) -> list[Integer]:
        p, random, depth = self._place, self._random, trial.bit_length()
        powers = (p ** random.randint(0, random.randint(0, depth)) for _ in range(4))
        return [power * random.randrange(p ** (depth + 3)) for power in powers]

    def _integral(self, point: list[Rational], digits: int) -> list[Integer]:
        """Return coprime integers that are close to a point, over Q_p."""
        content, modulus = gcd(point) or QQ.one(), self._place**digits
        return [(c / content).numerator() % modulus for c in point]

    def _padic(self, coordinates: list[Integer], digits: int) -> Iterator[_Point]:
        """Yield the integral points that keep three of some coordinates."""
        p, quartic = self._place, self._on_line(coordinates, free := self._random.randrange(4))
        if quartic.degree() > 0 and quartic.discriminant():
            for root in to_pari(quartic.numerator()).polrootspadic(p, digits):
                if root.valuation(p) >= 0 and root.type() == "t_PADIC":
                    exact = [*coordinates[:free], ZZ(root.lift()), *coordinates[free + 1 :]]
                    yield _Point(exact, p, int(root.padicprec(p)))

    @cached_property
    def _local_squares(self) -> Iterator[Polynomial | None]:
        """For each divisor that is drawn, a multiple of its quadratic over xi that is a square
        in L at this prime, if there is one."""
        f, xi = self._model.sextic, self._model.pair.xi
        algebra = EtaleAlgebra(integral_multiple(f), [self._place])
        classes, inverse = LocalClasses(algebra, self._place, 2), xi.inverse_mod(f)
        scalars = map(prod, product(*((1, q) for q in classes.rationals())))
        wanted = {tuple(classes(algebra.element(r * xi))): r for r in scalars}
        sampler = Sampler(algebra.polynomial.change_ring(ZZ), self._place)
        for u in map(f.parent(), map(list, filter(None, iter(sampler.quadratic, 0)))):
            r = wanted.get(tuple(classes(algebra.element(u))))
            yield None if r is None else r * u * inverse % f

    def _padic_root(self, digits: int) -> Vector | None:
        """Return nearly a square root z of the next such square w, if one comes soon.

        With c the characteristic polynomial of w, that of z is a factor g of c(y^2), which has one
        of each pair of opposite factors. Then g(z) = 0 is linear in z, since z^2 = w.
        """
        f, p = self._model.sextic, self._place
        if (w := next(filter(None, islice(self._local_squares, _DIVISORS)), None)) is None:
            return None
        characteristic = to_pari(w).Mod(to_pari(f)).charpoly()
        if not characteristic.issquarefree():
            return None
        shift = int((-min(characteristic.newtonpoly(p)) / 2).ceil())  # to make w integral
        w, y = w * QQ(p) ** (2 * shift), to_pari(f.parent().gen())
        factors = to_pari(w).Mod(to_pari(f)).charpoly()(y * y).factorpadic(p, digits)[0]
        factors = [f.parent()(list(map(QQ, (h / h.pollead()).lift().Vecrev()))) for h in factors]
        g, x = f.parent().one(), f.parent().gen()
        while len(factors) > 1:
            g *= (h := factors.pop(self._random.randrange(len(factors))))
            opposite = h(-x).monic()
            factors.remove(max(factors, key=lambda k: gcd((k - opposite).list()).valuation(p)))
        coefficients, square = [ZZ(c) % p**digits for c in g], to_pari(w).Mod(to_pari(f))
        even, odd = (pari(coefficients[k::2]).Polrev()(square) for k in (0, 1))
        if odd.norm() == 0:
            return None
        return vector(QQ, list(map(QQ, (-even / odd).lift().Vecrev(6))))

    def _real_quadratic(self) -> Polynomial:
        """Return a quadratic with complex roots, or with roots where f is positive."""
        f, random = self._model.sextic, self._random
        x, arguments = f.parent().gen(), list(islice(positive_arguments(f), 4))
        if not arguments or not random.randrange(3):
            return (x - random.randint(-99, 99) / QQ(32)) ** 2 + random.randint(1, 99) / QQ(32)
        noise = (random.randint(-99, 99) / QQ(2) ** random.randint(6, 80) for _ in range(2))
        return prod(a - b * x + e * (x + 2) for e in noise for a, b in [random.choice(arguments)])

    def _real_root(self, bits: int) -> Vector | None:
        """Return nearly a square root of a random real quadratic over xi, if it has a real one."""
        model, random, field = self._model, self._random, ComplexField(2 * bits)
        u = self._real_quadratic() * random.choice([1, -1])
        rows, values = [], []
        for root in map(field, to_pari(model.sextic).polroots(precision=2 * bits)):
            z = (u(root) / model.pair.xi(root)).sqrt() * random.choice([1, -1])
            if not root.imag() and abs(z.imag()) > abs(z.real()):
                return None
            if root.imag() >= 0:  # of two conjugate roots, one gives two real equations
                parts = [ComplexNumber.real, ComplexNumber.imag][: 1 + bool(root.imag())]
                rows += [[part(root**k) for k in range(6)] for part in parts]
                values += [part(z) for part in parts]
        solution = pari(matrix(rows)).matsolve(pari(values).Col())
        return vector(QQ, [RealField(2 * bits)(c).exact_rational() for c in solution])

    def _real(self, trial: int) -> Iterator[_Point]:
        """Yield a point of which one coordinate lies where the quartic changes sign."""
        bits = 128 + 16 * trial
        if (z := self._real_root(bits)) is None or not any(point := self._near(z)):
            return
        rounded = [(c / max(map(abs, point)) * 2**bits).round() for c in point]
        quartic = self._on_line(rounded, free := self._random.randrange(4))
        ends = [rounded[free] + sign * 2 ** (bits // 3) for sign in (-1, 1)]
        if quartic(ends[0]) * quartic(ends[1]) < 0:
            coordinates = list(map(intervals := RealIntervalField(2 * bits), rounded))
            coordinates[free] = intervals(*ends)
            yield _Point(coordinates, Infinity)
