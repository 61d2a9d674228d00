r"""The search for rational points on a twisted Kummer surface, by a sieve.

For each of some small odd primes, a table says which (x1 : x2 : x3) lie below a point of the
surface modulo p at which certain quartics are squares or zero. Those quartics say that the point
lifts. The triples up to the bound are sieved with these tables, 64 values of x3 to a word, and the
quartic equation for x4 is solved exactly at the few that are left. So no point is missed, whichever
primes are used. The time grows as the cube of the bound. (The sieve by bits is that of M. Stoll's
``ratpoints``.)

EXAMPLES::

    sage: from sage_arith_min.genus_two.sieve import Sieve, Surface
    sage: x1, x2, x3, x4 = QQ["x1,x2,x3,x4"].gens()
    sage: surface = Surface.of(x1^4 + 2*x2^4 + 3*x3^4 - 6*x4^4, [x1*x2*x3*x4])
    sage: len({tuple(P) for step in Sieve(surface, 20).steps() for P in step.points})
    4
"""

from __future__ import annotations

from functools import cached_property, lru_cache
from math import prod
from typing import Iterator, NamedTuple, Sequence, Tuple

import numpy as np
from cypari2 import Gen
from sage.all import QQ, ZZ, gcd, pari, prime_range
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial

from ..core.algebra.arrays import Array, array
from ..core.algebra.points import Point, normalised
from ..core.reading.polynomials import terms_of
from ..core.running.deadline import NEVER, Deadline
from ..genus_one.search.steps import Region, Step, Subject
from . import kummer

LARGEST_BOUND = 10**5
_PRIMES = [int(p) for p in prime_range(3, 200)]
#: Primes are added until about this many triples should be left, and this many for each value of
#: x1.
_SURVIVORS = 20, 0.3
#: Whole words are sieved until about this fraction of the triples is left.
_SPARSE = 2e-4
#: Words in one block, which should fit the processor's cache; and triples in the unit of cost.
_BLOCK, _RATE = 2**16, 4 * 10**4

#: A quartic form over Z: pairs of four exponents and a coefficient.
Terms = Tuple[Tuple[Tuple[int, ...], int], ...]


def _terms(form: MPolynomial, keeps_class: bool) -> Terms:
    """Make a form primitive. If it must keep its square class, leave the part of its content
    that is not seen to be a square, since a square factor would blind the sieve."""
    content = gcd(form.coefficients())
    twist = content.numerator() * content.denominator() if keeps_class else ZZ(1)
    for p in _PRIMES if keeps_class else ():
        twist //= p ** (twist.valuation(p) // 2 * 2)
    return tuple((tuple(e), int(c / content * twist)) for e, c in terms_of(form).items())


@lru_cache(maxsize=None)
def _rational_roots() -> Gen:
    """Return PARI's function, whose first argument Python cannot leave out."""
    return pari("f -> nfroots(, f)")


class Surface(NamedTuple):
    """A quartic surface, and some quartics that must be squares at the points that are wanted."""

    quartic: Terms
    squares: tuple[Terms, ...]

    @classmethod
    def of(cls, quartic: MPolynomial, squares: Sequence[MPolynomial] = ()) -> Surface:
        """Return it, from forms over Q."""
        return cls(_terms(quartic, False), tuple(_terms(form, True) for form in squares if form))

    def points_above(self, triple: Sequence[int], bound: int) -> Iterator[Array]:
        """Yield the wanted primitive points with these first three coordinates, up to a bound."""
        in_x4 = [0] * 5
        for exponents, c in self.quartic:
            in_x4[exponents[3]] += c * prod(x**e for x, e in zip(triple, exponents))
        roots = _rational_roots()(pari(in_x4).Polrev()) if any(in_x4) else range(-bound, bound + 1)
        for x4 in (int(root) for root in roots if abs(root) <= bound and root == int(root)):
            point = (*triple, x4)
            values = (sum(c * prod(map(pow, point, e)) for e, c in form) for form in self.squares)
            if gcd(point) == 1 and all(ZZ(value).is_square() for value in values):
                yield array(map(ZZ, point))


def _dense(form: Terms, p: int) -> Array:
    result = np.zeros((5, 5, 5, 5), np.int64)
    for exponents, c in form:
        result[exponents] = c % p
    return result


@lru_cache(maxsize=2048)
def _table(surface: Surface, p: int) -> Array:
    """Return whether each (x1, x2, x3) modulo p, for x1 = 0 and 1, lies below a primitive point."""
    powers = np.arange(p)[:, None] ** np.arange(5) % p
    is_square = np.isin(np.arange(p), powers[:, 2])
    quartic, real = _dense(surface.quartic, p), powers.astype(np.float32)  # the sums are exact
    table = np.zeros((2, p, p), bool)
    for x1 in (0, 1):
        in_x4 = np.einsum("jkl,yj->ykl", quartic.sum(axis=0) if x1 else quartic[0], powers)
        in_x4 = (powers @ in_x4 % p).reshape(-1, 5).astype(np.float32)
        values = (in_x4 @ real.T).astype(np.int32)
        point = [*np.unravel_index(np.flatnonzero(values // p * p == values), (p, p, p))]
        for form in surface.squares:
            terms = [(e, c % p) for e, c in form if x1 or not e[0]]
            exponents = np.array([e[1:] for e, _ in terms], int).reshape(-1, 3).T
            monomials = prod(powers[x][:, e] for x, e in zip(point, exponents))
            is_kept = is_square[monomials @ np.array([c for _, c in terms], np.int64) % p]
            point = [x[is_kept] for x in point]
        is_primitive = (point[0] + point[1] + point[2] + x1) > 0
        table[x1, point[0][is_primitive], point[1][is_primitive]] = True
    return table


def _inverses(p: int) -> Array:
    """Return the scalars that bring each x1 to 0 or 1."""
    return np.array([1, *(pow(a, -1, p) for a in range(1, p))])


@lru_cache(maxsize=16)
def _bits(surface: Surface, p: int, bound: int) -> Array:
    """Return the table as words of bits for x3 from -bound up, for each x1 and x2 modulo p. The
    rows for x2 stand twice, so that any p in a row can be taken."""
    table, length = _table(surface, p), 2 * bound + 1
    words = np.zeros((p, p, -(-length // 64) * 8), np.uint8)
    for x1, inverse in enumerate(_inverses(p)):
        scaled = table[min(x1, 1)][np.arange(p) * inverse % p]
        period = scaled[:, (np.arange(8 * p) - bound) * inverse % p]
        repeated = np.tile(np.packbits(period, axis=1, bitorder="little"), words.shape[2] // p + 1)
        words[x1] = repeated[:, : words.shape[2]]
    words[:, :, length // 8] &= (1 << length % 8) - 1
    words[:, :, length // 8 + 1 :] = 0
    return np.tile(words.view(np.uint64), (1, 2, 1))


class Sieve(Region):
    """The points of a surface up to a bound. A part is a range of values of x1."""

    def __init__(self, surface: Surface, bound: int, deadline: Deadline = NEVER) -> None:
        self._surface, self._bound, self.deadline = surface, bound, deadline
        self._triples = (bound + 1) * (2 * bound + 1) ** 2
        self.cost = self._triples / _RATE

    @cached_property
    def _primes(self) -> tuple[list[int], list[int]]:
        """The primes that sieve whole words, and those that then sieve single triples."""
        densities: dict[int, float] = {}
        for p in _PRIMES:
            self.deadline.check()
            densities[p] = float(_table(self._surface, p)[1].mean()) + 1 / p**2
            if (
                self._triples * prod(densities.values())
                < _SURVIVORS[0] + _SURVIVORS[1] * self._bound
            ):
                break
        # The tables of words grow as the square of p.
        primes = sorted(densities, key=lambda p: densities[p] + p / 300)
        left = np.cumprod([densities[p] for p in primes])
        count = min(1 + int((left > _SPARSE).sum()), 14)
        return primes[:count], primes[count:]

    def _sieved_words(self, tables: dict[int, Array], x1: int, rows: range) -> Array:
        """Return the x2 and x3 that the first primes leave, as the columns of an array."""
        (first, table), *others = tables.items()
        width = table.shape[2]
        copies = (len(rows) + max(tables)) // first + 1
        words = np.tile(table[x1 % first, rows.start % first :][:first], (copies, 1))
        for p, table in others:
            periods = words[: -(-len(rows) // p) * p].reshape(-1, p * width)
            periods &= table[x1 % p, rows.start % p :][:p].reshape(-1)
        flat = words[: len(rows)].reshape(-1)
        positions = np.flatnonzero(flat != 0)
        bits = np.flatnonzero(
            np.unpackbits(flat[positions].view(np.uint8), bitorder="little").view(bool)
        )
        row, word = np.divmod(positions[bits >> 6], width)
        return np.array([row + rows.start, 64 * word + (bits & 63) - self._bound])

    def _points(self, found: list[tuple[int, Array]]) -> list[Array]:
        """Sieve some triples with the other primes, and solve for x4."""
        triples = np.hstack(
            [np.vstack([np.full(pairs.shape[1], x1), pairs]) for x1, pairs in found]
        )
        for p in self._primes[1]:
            x1 = triples[0] % p
            x2, x3 = triples[1:] * _inverses(p)[x1] % p
            triples = triples[:, _table(self._surface, p)[np.minimum(x1, 1), x2, x3]]
        points: list[Array] = []
        for triple in triples.T.tolist():
            self.deadline.check()
            if triple > [0, 0, 0]:  # of two opposite triples, the one that begins positive
                points += self._surface.points_above(triple, self._bound)
        return points

    def steps(self, part: range | None = None, delegated: float = 0) -> Iterator[Step]:
        bound = self._bound
        if part is None:
            yield Step(list(self._surface.points_above((0, 0, 0), 1)))
            part = range(bound + 1)
        if delegated:
            size = int(delegated / self.cost * bound) + 1
            yield from (
                Step(part=part[start : start + size]) for start in range(0, len(part), size)
            )
            return
        every, height = range(-bound, bound + 1), max(_BLOCK * 64 // (2 * bound + 1), 200)
        tables = {p: _bits(self._surface, p, bound) for p in self._primes[0]}
        found, rows_done, waiting = [], 0, 0
        for x1 in part:
            for rows in (every[start : start + height] for start in range(0, len(every), height)):
                found.append((x1, self._sieved_words(tables, x1, rows)))
                rows_done, waiting = rows_done + len(rows), waiting + found[-1][1].shape[1] + 200
                if waiting > _BLOCK or (x1 == part[-1] and rows[-1] == bound):
                    yield Step(self._points(found), rows_done / len(every) / (bound + 1))
                    found, rows_done, waiting = [], 0, 0


class Searched(Subject):
    """A surface, as the driver of a search sees it."""

    degree, stages = 4, (30, 3)

    def __init__(self, surface: Surface) -> None:
        self._surface = surface

    def region(self, bound: int, deadline: Deadline) -> Region:
        return Sieve(self._surface, bound, deadline)

    def point(self, coordinates: Array) -> Point:
        return tuple(normalised(coordinates))


def lifting_points(f: Polynomial, form: Array) -> Searched:
    """Return the points of a model's Kummer surface that lift to its covering."""
    return Searched(Surface.of(kummer.quartic(QQ, form), kummer.lifting_quartics(f, form)))
