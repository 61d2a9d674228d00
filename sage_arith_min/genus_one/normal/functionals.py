"""The passage between the quadrics of a curve over Q and the functionals that kill them.

A curve of degree n has n(n - 3)/2 quadrics but only 2n functionals, so most work is done on those.
"""

from __future__ import annotations

import numpy as np
from sage.all import QQ, ZZ, matrix, pari

from ...core.algebra.arrays import Element, Matrix
from ...core.algebra.residues import Residues, divided, over_integers


def cleared(rows: Matrix) -> Matrix:
    """Return the multiple of a rational matrix whose entries are coprime integers."""
    integers = (rows * rows.denominator()).change_ring(ZZ)
    return divided(integers, integers.gcd())


def saturating(rows: Matrix, modulus: Element) -> Matrix:
    """Return the M for which M ``rows`` is a basis of those integer vectors whose multiples by the
    modulus are combinations of the rows."""
    hermite = pari(rows).mathnfmodid(modulus)
    return ~matrix(QQ, [list(map(ZZ, column)) for column in hermite]).T


def saturated(rows: Matrix, modulus: Element) -> Matrix:
    """Return that basis."""
    move = saturating(rows, modulus)
    scale = move.denominator()
    return divided((move * scale).change_ring(ZZ) * rows, scale)


def _kernel(rows: Matrix, residues: Residues) -> tuple[Matrix, Element]:
    """Return :func:`kernel_at`, and the d for which some of its columns are d times an identity
    matrix."""
    pivots = residues.echelon(residues.of(rows))[1]
    free = [j for j in range(rows.ncols()) if j not in pivots]
    square, rest = (pari(rows.matrix_from_columns(columns)) for columns in (pivots, free))
    solved = square.matsolve(rest)
    scale = ZZ(solved.denominator())
    kernel = np.zeros((len(free), rows.ncols()), object)
    kernel[range(len(free)), free] = scale
    kernel[:, pivots] = [list(map(int, column)) for column in solved * -scale]
    return over_integers(kernel), scale


def kernel_at(rows: Matrix, residues: Residues) -> Matrix:
    """Return a basis of the annihilator of integer rows that are independent modulo a prime.

    It is integral, and independent modulo that prime too.
    """
    return _kernel(rows, residues)[0]


def word_prime_for(rows: Matrix, below: int = 2**25) -> Residues:
    """Return the largest prime below a bound at which independent integer rows stay so."""
    while True:
        below = ZZ(below).previous_prime()
        if (residues := Residues(below)).rank(residues.of(rows)) == rows.nrows():
            return residues


def index_multiple(rows: Matrix) -> Element:
    """Return a modulus for :func:`saturating` that gives all the integer vectors in the span."""
    residues = word_prime_for(rows)
    square = rows.matrix_from_columns(residues.echelon(residues.of(rows))[1])
    return ZZ((pari(square) ** -1).denominator())


def annihilator(rows: Matrix) -> Matrix:
    """Return a reduced basis of the integer vectors that kill some independent rational rows."""
    integers = cleared(rows)
    return saturated(*_kernel(integers, word_prime_for(integers))).LLL()
