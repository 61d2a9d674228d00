"""The points in which a smooth curve of degree 3, 4 or 5 over Q meets a proper subspace.

The curve lies in no hyperplane, so there are at most as many as its degree.
"""

from __future__ import annotations

from random import Random
from typing import Iterator

from sage.all import QQ, ZZ, pari

from ...core.algebra import graded
from ...core.algebra.arrays import Array, Matrix, array, mapped
from ...core.algebra.representation import restricted


def multiplication(rows: Array, degree: int, basis: Array) -> tuple[Array, list[Matrix]]:
    """Return another basis of a subspace, and the matrices whose joint eigenvalues are the
    coordinates in it of the zeros of some forms."""
    rows, basis, random = mapped(QQ, rows), mapped(QQ, basis), Random(0)
    size = 0
    while (matrices := graded.matrices_on(rows, degree, basis, QQ)) is None:
        size += 1
        for row in basis[:-1]:  # their span holds a zero: tilt it
            row += random.randint(-size, size) * basis[-1]
    return basis, matrices


def _on_line(rows: Array, degree: int, basis: Array) -> Iterator[Array]:
    binary = restricted(rows, degree, basis)
    if not any(binary[:, 0]):
        yield basis[0]
    common = pari([pari(list(form)).Pol() for form in binary]).gcd()
    for root in pari.nfroots(None, common) if common.poldegree() > 0 else []:
        yield array([ZZ(root.numerator()), ZZ(root.denominator())]).dot(basis)


def rational_zeros(rows: Array, degree: int, basis: Array) -> Iterator[Array]:
    """Yield the rational zeros of the curve's equations in the span of independent vectors.

    All are given in Sage's integers. It is quickest if a likely zero comes last.
    """
    if len(basis) == 1:
        yield from [] if any(restricted(rows, degree, basis).flat) else basis
    elif len(basis) == 2:
        yield from _on_line(rows, degree, basis)
    else:
        basis, matrices = multiplication(rows, degree, basis)
        yield from (array(point).dot(basis) for point in graded.joint_eigenvalues(matrices))
