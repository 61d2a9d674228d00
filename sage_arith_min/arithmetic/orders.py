r"""Maximal orders in a central simple algebra over Q of degree 3, and zero divisors in them.

An order is given by its *table*: PARI's matrices of left multiplication by a basis that begins with
1. Let J be the radical of an order O modulo p. The left order of J is larger than O unless O is
hereditary at p, and then that of some maximal two-sided ideal is, unless O is maximal there.
(G. Ivanyos and L. Rónyai, *Finding maximal orders in semisimple algebras over Q*.)

EXAMPLES:

The matrices that are scalars modulo 5 have index 5^8::

    sage: from sage_arith_min.arithmetic.orders import maximal_order
    sage: basis = [identity_matrix(3), *(5 * m for m in list(MatrixSpace(QQ, 3).basis())[1:])]
    sage: flat = matrix([m.list() for m in basis])
    sage: table = [pari((matrix([(a * b).list() for b in basis]) / flat).T) for a in basis]
    sage: maximal_order(table, [5])[0].matdet()
    1/390625
"""

from __future__ import annotations

from functools import lru_cache
from typing import Iterator, Sequence

from cypari2 import Gen
from sage.all import ZZ, Integer, pari, prod

from ..core.running.deadline import checkpoint


@lru_cache(maxsize=None)
def _routine(name: str) -> Gen:
    """Return one of PARI's functions, for which not every cypari2 has a method."""
    return pari(name)


def flattened(square: Gen) -> Gen:
    """Return the columns of a matrix, one below the other."""
    return square.Vec().concat()


def _discriminant(table: Sequence[Gen]) -> Integer:
    """Return the determinant of the reduced trace form. It is +-1 for the integer matrices."""
    traces = pari([m.trace() for m in table])
    return ZZ((pari([(traces * m).Col() for m in table]).Mat() / 3).matdet())


def _ideals(table: Sequence[Gen], p: Integer) -> Iterator[Gen]:
    """Yield generators, modulo p, of the radical and then of the maximal two-sided ideals."""
    algebra = _routine("algtableinit")([m % p for m in table], p)
    if (radical := _routine("algradical")(algebra)).type() == "t_MAT":
        yield radical
        for component in _routine("algsimpledec")(algebra, 1)[1]:
            yield component[1].Mod(p).matker().lift()


def _enlargement(table: Sequence[Gen], p: Integer) -> Gen | None:
    """Return columns that give a larger order when divided by p, unless this one is maximal."""
    for generators in _ideals(table, p):
        ideal = generators.mathnfmodid(p)
        inverse = p * ideal**-1
        action = pari([flattened(inverse * m * ideal / p) for m in table]).Mat()
        if len(kernel := action.Mod(p).matker()):
            return kernel.lift()
    return None


def maximal_order(table: Sequence[Gen], primes: Sequence[Integer]) -> tuple[Gen, list[Gen]] | None:
    """Return a basis of a maximal order, as columns, and its table; or ``None`` if the algebra is
    not split. The discriminant must have no other primes."""
    total = pari.matid(len(table))
    while abs(discriminant := _discriminant(table)) != 1:
        checkpoint()
        found = {p: _enlargement(table, p) for p in primes if discriminant % p == 0}
        columns = [(p, kernel) for p, kernel in found.items() if kernel is not None]
        if not columns or len(columns) < len(found):
            return None
        modulus = prod(found)
        generators = pari([kernel * (modulus // p) for p, kernel in columns]).concat()
        scaled = generators.mathnfmodid(modulus)
        inverse, products = modulus * scaled**-1, pari(list(table))
        table = [inverse * (products * column) * scaled / modulus**2 for column in scaled]
        total = total * scaled / modulus
    return total, list(table)


def minimal_left_ideal(table: Sequence[Gen], element: Gen) -> Gen | None:
    """Return a basis, as columns, of a left ideal of rank 3, if an element is a zero divisor."""
    multiples = pari([m * element for m in table]).Mat()
    rank = multiples.matrank()
    return multiples.mathnf() if rank == 3 else multiples.matkerint() if rank == 6 else None
