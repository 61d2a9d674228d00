r"""From a class in the algebra of the 3-torsion to its plane cubic.

Let M_T be the matrix of translation by T on the Weierstrass cubic W, and gamma(T) a cube root of
the class alpha at T. If alpha lies in H^1(Q, E[3]), then for one choice of the roots the identity
and the matrices sum r(T) gamma(T) M_T, for r in a certain lattice, span an order in the obstruction
algebra. For a Selmer class that algebra is split. A short vector in a maximal order is then a zero
divisor, which gives a real matrix g that makes the order rational. The cubic is W(gv) / det g.
(J. Cremona, T. Fisher, C. O'Neil, D. Simon and M. Stoll, *Explicit n-descent on elliptic curves*,
I to III; the last step is shorter than theirs.)

Floating point finds the table of the order and the cubic. The cubic's invariants are then checked
exactly.

EXAMPLES::

    sage: from sage_arith_min.descent.three import kummer_map
    sage: from sage_arith_min.descent.three_cubics import Translations
    sage: delta, primes = kummer_map([0, 0, 1, -1, 0], [2, 3, 37]), [2, 3, 37]
    sage: translations = Translations(delta, 512)
    sage: order = translations.order(delta.of_point(delta.minimal(0, 0)), primes)
    sage: translations.cubic(order, primes).c_invariants()
    (48, -216)
"""

from __future__ import annotations

from itertools import product
from typing import Iterator, NamedTuple, Sequence

from cypari2 import Gen
from sage.all import QQ, ZZ, Integer, pari

from ..arithmetic.etale import AlgebraElement
from ..arithmetic.orders import flattened, maximal_order, minimal_left_ideal
from ..arithmetic.shrinking import short_bases
from ..core.algebra.arrays import array
from ..genus_one.cubic.raw import RawCubic
from .kummer import KummerMap

#: A real number is taken for an integer if this many bits after the point agree.
_AGREEMENT = 64


class _Point(NamedTuple):
    """A point of order 3 over C, which stands for its conjugate too."""

    field: int
    root: Gen
    x: Gen
    #: The entries of M_T.
    translation: Gen
    is_real: bool


class Order(NamedTuple):
    """An order in the obstruction algebra. The matrices have a column for each basis vector."""

    table: list[Gen]
    #: The entries of the real matrices, and coordinates in which to measure their lengths.
    entries: Gen
    lengths: Gen


def _at(element: Gen, root: Gen) -> Gen:
    return element.lift().subst("y", root) + 0 * root


def _integers(values: Gen) -> Gen | None:
    rounded, error = values.round(True)
    return rounded if error < -_AGREEMENT else None


def _square(entries: Gen) -> Gen:
    return pari.matrix(3, 3, list(entries)).mattranspose()


class Translations:
    """The action of the 3-torsion on the Weierstrass cubic, to a number of bits."""

    def __init__(self, kummer: KummerMap, bits: int) -> None:
        self._kummer, self._bits = kummer, bits
        points = [
            self._point(i, root)
            for i, field in enumerate(kummer.algebra.fields)
            for root in field.nf.nf_get_pol().polroots(precision=bits)
            if root.imag() >= 0
        ]
        # First come the two real points, and then the one whose conjugate is its negative.
        self._points = sorted(points, key=lambda T: (not T.is_real, T.x.imag().abs()))
        self._entries = pari([T.translation for T in self._points]).Mat()

    def _point(self, i: int, root: Gen) -> _Point:
        is_real = bool(root.imag() == 0)
        root = root.real() if is_real else root
        x, y = (_at(c, root) for c in self._kummer.points[i])
        slope = (3 * x * x + self._kummer.a) / (2 * y)
        intercept = y - slope * x
        third = pari([slope, 1, intercept]) / (-2 * y)
        first = pari([1, 0, -x]) + x * third
        second = pari([0, 0, 2 * y]) + slope * first + intercept * third
        return _Point(i, root, x, flattened(pari([first, second, third]).Col().Mat()), is_real)

    def _cube_roots(self, element: AlgebraElement) -> Iterator[list[Gen]]:
        """Yield the nine choices that matter, each doubled if it also stands for its conjugate."""
        values = [_at(element[T.field], T.root) for T in self._points]
        real = [v.sign() * v.abs().sqrtn(3, precision=self._bits)[0] for v in values[:2]]
        first, second, third = (2 * v.sqrtn(3, precision=self._bits)[0] for v in values[2:])
        zeta = (pari(-3).sqrt(precision=self._bits) - 1) / 2
        for j, k in product(range(3), repeat=2):
            yield [*real, first, second * zeta**j, third * zeta**k]

    def order(self, element: AlgebraElement, primes: Sequence[Integer]) -> Order | None:
        """Return the order of a class, or ``None`` if no choice of cube roots gives one. Outside
        the primes, its valuations must be divisible by 3."""
        bases = enumerate(short_bases(self._kummer.algebra, primes, element, 3))
        values = [
            [_at(r, T.root) if T.field == i else 0 for T in self._points]
            for i, basis in bases
            for r in basis
        ]
        lattice = pari([pari(column).Col() for column in values]).Mat()
        for roots in self._cube_roots(element):
            scaled = pari(roots).matdiagonal() * lattice
            entries = flattened(pari.matid(3)).Mat().concat((self._entries * scaled).real())
            trial = _square(entries * pari(range(9)).Col())
            if _integers(pari([trial.matdet(), (trial * trial).trace()])) is None:
                continue
            inverse = entries**-1
            thrice = (pari([_square(column)] * 3).matdiagonal().matconcat() for column in entries)
            table = [_integers(inverse * m * entries) for m in thrice]
            if all(m is not None for m in table):
                weighted = (
                    pari([1, 1, *[pari(2).sqrt(precision=self._bits) / 2] * 3]).matdiagonal()
                    * scaled
                )
                parts = pari([weighted.real(), weighted.imag()]).Col().matconcat()
                return Order(table, entries, pari([pari.matid(1), parts]).matdiagonal().matconcat())
        return None

    def cubic(self, order: Order, primes: Sequence[Integer]) -> RawCubic | None:
        """Return a cubic with the invariants of the minimal equation, or ``None`` if the bits are
        too few. The primes must hold those of the order's discriminant."""
        if (maximal := maximal_order(order.table, primes)) is None:
            raise RuntimeError("the obstruction algebra of a Selmer class is not split")
        basis, table = maximal
        lengths = ((order.lengths * basis) << self._bits // 2).round(True)[0]
        ideals = (minimal_left_ideal(table, short) for short in lengths.qflll())
        if (ideal := next((x for x in ideals if x is not None), None)) is None:
            raise RuntimeError("no short vector of a split maximal order is a zero divisor")
        ideal *= (lengths * ideal).qflll()
        squares = list(map(_square, order.entries * basis * ideal))
        j = max(range(3), key=lambda k: squares[0][k].norml2())
        g = (pari([m[j] for m in squares]).Mat() << self._bits).round(True)[0]
        kummer, rows = self._kummer, array((QQ(x) for column in g for x in column), 3, 3)
        cubic = RawCubic(QQ, map(QQ, [-1, 0, -kummer.b, 0, 0, 0, 1, -kummer.a, 0, 0]))
        nearly = pari(list(cubic.substituted(rows).vector)) / (6 * g.matdet())
        model = RawCubic(QQ, map(QQ, nearly.bestappr(ZZ(2) ** (self._bits // 4))))
        return model if model.c_invariants() == kummer.minimal.c_invariants() else None
