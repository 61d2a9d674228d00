r"""Rational zeros of quadratic forms over Q: conics, isotropic subspaces and isometries.

One zero comes from PARI's ``qfsolve``, which is D. Simon's algorithm (*Solving quadratic equations
using reduced unimodular quadratic forms*), and needs the primes of the determinant. Further zeros
lie in the lattice v^perp / v, whose determinant has no new primes, so nothing else is factored.

A form is its symmetric matrix, and vectors are rows.

EXAMPLES::

    sage: from sage_arith_min.arithmetic.quadratic_forms import isotropic_subspace
    sage: form = diagonal_matrix([1, 1, -2, -2])
    sage: plane = isotropic_subspace(form, 2)
    sage: plane.rank(), plane * form * plane.T == 0
    (2, True)
    sage: isotropic_subspace(diagonal_matrix([1, 1, 1]), 1)
    Traceback (most recent call last):
    ...
    Anisotropic: the form has no zero over the reals
"""

from __future__ import annotations

from itertools import count
from random import Random
from typing import Iterator

from sage.all import QQ, ZZ, block_diagonal_matrix, gcd, matrix, pari, vector
from sage.structure.element import Matrix, Vector

from ..core.running.factoring import prime_factors, remembering_primes


class Anisotropic(ArithmeticError):
    """A form has no zero, or too few. ``field`` names a field over which that is so."""

    def __init__(self, field: str) -> None:
        super().__init__(field)
        self.field = field

    def __str__(self) -> str:
        return f"the form has no zero over {self.field}"


def primitive(form: Matrix) -> Matrix:
    """Return the positive multiple of a non-zero rational matrix that has coprime integer
    entries."""
    return (form / gcd(form.list())).change_ring(ZZ)


def isotropic_vector(form: Matrix) -> Vector:
    """Return a primitive zero of a non-zero form, or raise :class:`Anisotropic`.

    PARI answers with a vector, or with a matrix whose columns are zeros, or with a number that
    names a place.
    """
    form = primitive(form)
    with remembering_primes():
        prime_factors(form.det() or ZZ(1))  # so that the user hears of a long factorisation
        found = pari(form).qfsolve()
    if found.type() == "t_INT":
        raise Anisotropic("the reals" if found == -1 else f"Q_{found}" if found > 0 else "Q")
    column = found[0] if found.type() == "t_MAT" else found
    return vector(ZZ, list(column / column.content()))


def conic_parametrisation(form: Matrix) -> Matrix:
    """Return M such that M (s^2, st, t^2)^T runs through the zeros of a smooth conic."""
    return pari(primitive(form)).qfparam(pari(list(isotropic_vector(form))).Col()).sage()


def isotropic_subspace(form: Matrix, dimension: int) -> Matrix:
    """Return a basis of a saturated lattice on which a non-degenerate form vanishes."""
    form = primitive(form)
    with remembering_primes():
        zero = matrix(isotropic_vector(form))
        if dimension == 1:
            return zero
        perpendicular = (form * zero.T).kernel().basis_matrix().LLL()
        coordinates = matrix(ZZ, perpendicular.solve_left(zero))
        rest = (~coordinates.smith_form()[2]).change_ring(ZZ)[1:] * perpendicular
        return zero.stack(isotropic_subspace(rest * form * rest.T, dimension - 1) * rest)


def isometries(source: Matrix, target: Matrix) -> Iterator[Matrix]:
    """Yield for ever matrices R with R target R^T = source, or raise :class:`Anisotropic`.

    The graph of R is an isotropic subspace for the difference of the forms. Seeded reflections lead
    from one such subspace to others.
    """
    n, random = source.nrows(), Random(0)
    form = primitive(block_diagonal_matrix([source, -target], subdivide=False))
    graph = isotropic_subspace(form, n)
    for _ in count():
        if graph[:, :n].det():
            yield ~graph[:, :n] * graph[:, n:]
        mirror = matrix(QQ, [random.randint(-3, 3) for _ in range(2 * n)])
        if length := (mirror * form * mirror.T)[0, 0]:
            graph = graph - 2 * graph * form * mirror.T * mirror / length
