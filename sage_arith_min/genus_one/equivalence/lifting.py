"""Newton's method for a matrix B that takes the equations of one curve to those of another.

The equations are forms of one degree, and B must take their span to the other span. At a good
prime above 5 only the scalars preserve a span to first order, so B has exactly one lift.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import product

import numpy as np
from sage.all import GF, ZZ, Integer, matrix

from ...core.algebra.arrays import (
    Array,
    Matrix,
    from_matrix,
    identity,
    mapped,
    numerators,
    to_matrix,
)
from ...core.algebra.representation import forms
from ..base.raw import RawProjective


@lru_cache(maxsize=None)
def _derivations(n: int, degree: int) -> list[Matrix]:
    """Return the action on rows of forms of each matrix with one entry 1, but for the first."""
    space, result = forms(n, degree), []
    for a, b in list(product(range(n), repeat=2))[1:]:
        terms = {(j, i): c for (i, j, power), c in space.shear(0, a, b).items() if power == 1}
        result.append(matrix(ZZ, len(space), len(space), terms, sparse=False))
    return result


def _inverse(square: Matrix, p: Integer, modulus: Integer) -> Matrix:
    """Invert a matrix of integers modulo p^(2^k)."""
    inverse, reached = (~square.change_ring(GF(p))).lift(), p
    while reached < modulus:
        reached *= reached
        inverse = inverse * (2 - (square % reached) * inverse % reached) % reached
    return inverse


class Lifter:
    """The equivalences between two models modulo p, p^2, p^4, ..., for a good prime p."""

    def __init__(self, source: RawProjective, target: RawProjective, p: Integer) -> None:
        (old, degree), (new, _) = source.forms(), target.forms()
        self._p, self._n, self._degree = p, source.degree, degree
        self._old, self._new = numerators(old)[0], to_matrix(ZZ, numerators(new)[0])
        self._pivots = list(self._new.change_ring(GF(p)).pivots())

    def _echelon(self, rows: Matrix, modulus: Integer) -> Matrix:
        return _inverse(rows[:, self._pivots], self._p, modulus) * (rows % modulus) % modulus

    def lifted(self, solutions: list[Array], modulus: Integer) -> list[Array]:
        """Lift matrices of integers from solutions modulo ``modulus`` to its square.

        The next B is (1 + D)B. To first order, D moves the span of the equations at xB just as
        it moves the target's, so one linear system serves all the solutions.
        """
        n, square = self._n, modulus**2
        wanted = self._echelon(self._new, square)
        moves = (wanted * derivation for derivation in _derivations(n, self._degree))
        system = matrix(ZZ, [(move - move[:, self._pivots] * wanted).list() for move in moves])
        used = list(system.change_ring(GF(self._p)).pivots())
        inverse = _inverse(system[:, used], self._p, modulus)
        result = []
        for solution in solutions:
            rows = np.array([forms(n, self._degree).act({0: solution}, f) for f in self._old])
            error = (wanted - self._echelon(to_matrix(ZZ, rows), square)).list()
            step = matrix(ZZ, [error[i] for i in used]) * inverse % square
            change = identity(ZZ, n) + from_matrix(matrix(ZZ, n, n, [0, *step.list()]))
            result.append(mapped(lambda x: x % square, change.dot(solution)))
        return result


def recognised(solution: Array, modulus: Integer) -> Array | None:
    """Return a rational matrix of small height that is a multiple of one modulo a prime power.
    If the p-adic limit has a rational multiple, then from some modulus on this is one."""
    unit = next(x for x in solution.flat if x.gcd(modulus) == 1)
    normalised = to_matrix(ZZ, solution) * unit.inverse_mod(modulus) % modulus
    try:
        rational = normalised.rational_reconstruction(modulus)
    except ValueError:
        return None
    return from_matrix(rational * rational.denominator())
