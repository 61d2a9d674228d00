"""Gaussian elimination over a field, or over Z/N as if it were one.

Sage's matrices cannot do the second. When a pivot modulo N is not a unit,
:class:`ModulusSplit` reports the factor of N that has come to light.
Vectors are rows throughout.
"""

from __future__ import annotations

from itertools import chain
from math import prod

import numpy as np
from sage.all import QQ, matrix
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.integer_mod import IntegerMod_abstract

from .arrays import Array, Element, Field, array, filled, from_matrix, mapped, to_matrix

#: Past this many entries, converting to a Sage matrix pays, over Q and finite fields.
_LARGE = 2500


class ModulusSplit(ArithmeticError):
    """A computation that took a modulus for a prime has found a proper factor of it."""

    def __init__(self, factor: Element) -> None:
        super().__init__(factor)
        self.factor = factor


def reciprocal(x: Element) -> Element:
    """Invert a non-zero element."""
    try:
        return ~x
    except (ZeroDivisionError, ValueError):  # the second, if Python refuses to print the modulus
        if x and isinstance(x, IntegerMod_abstract):
            raise ModulusSplit(x.lift().gcd(x.modulus())) from None
        raise


def echelon(rows: Array) -> tuple[Array, list[int]]:
    """Return the reduced echelon basis of the row space, and its pivot columns."""
    if rows.size > _LARGE and isinstance(field := rows[0, 0].parent(), (type(QQ), FiniteField)):
        # Over Q, Sage 9.5's default is up to 30 times slower on long entries.
        reduced = to_matrix(field, rows).echelon_form(
            **{"algorithm": "flint"} if field is QQ else {}
        )
        return from_matrix(reduced[: reduced.rank()]), list(reduced.pivots())
    pending, pivots = rows.tolist(), []
    basis: list[list[Element]] = []
    for j in range(rows.shape[1]):
        i = next((i for i, row in enumerate(pending) if row[j]), None)
        if i is None:
            continue
        pivot = pending.pop(i)
        scale = reciprocal(pivot[j])
        support = [k for k in range(j, len(pivot)) if pivot[k]]
        for k in support:
            pivot[k] *= scale
        for row in chain(pending, basis):
            if multiple := row[j]:
                for k in support:
                    row[k] -= multiple * pivot[k]
        basis.append(pivot)
        pivots.append(j)
    return array(chain.from_iterable(basis)).reshape(len(basis), rows.shape[1]), pivots


def rank(rows: Array) -> int:
    """Return the dimension of the row space."""
    return len(echelon(rows)[1])


def annihilator(rows: Array, field: Field) -> Array:
    """Return a basis of the vectors whose dot product with every row is zero."""
    basis, pivots = echelon(rows)
    free = [j for j in range(rows.shape[1]) if j not in pivots]
    result = filled(field.zero(), len(free), rows.shape[1])
    if not free:
        return result
    for i, j in enumerate(free):
        result[i, j] = field.one()
    result[:, pivots] = -basis[:, free].T
    return result


def relations(rows: Array, field: Field) -> Array:
    """Return a basis of the linear relations between the rows."""
    return annihilator(rows.T, field)


def solve(square: Array, right: Array) -> Array:
    """Return X with ``square`` X = ``right``, for an invertible matrix ``square``."""
    return echelon(np.hstack([square, right]))[0][:, len(square) :]


def inverse(square: Array) -> Array:
    """Invert a matrix over a field."""
    return from_matrix(~to_matrix(square[0, 0].parent(), square))


def determinant(square: Array) -> Element:
    """Return the determinant; the triangular matrices of local moves are quickest."""
    n = len(square)
    below = [(i, j) for i in range(n) for j in range(i)]
    if any(square[i, j] for i, j in below) and any(square[j, i] for i, j in below):
        return to_matrix(square[0, 0].parent(), square).determinant()
    return prod(square.diagonal()[1:], start=square[0, 0])


def combinations_for(rows: Array, targets: Array) -> Array | None:
    """Return the X with X * ``rows`` = ``targets``, or ``None`` unless there is exactly one."""
    reduced, pivots = echelon(np.vstack([rows, targets]).T)
    return reduced[:, len(rows) :].T if pivots == list(range(len(rows))) else None


def polynomial_combination(rows: Array, target: Array, degree: int) -> Array | None:
    """Return x with x * ``rows`` = ``target``, for polynomials in one variable z, if x is known to
    consist of polynomials of at most this degree. Return ``None`` if the rows are dependent at each
    of z = 0, 1, 2.

    The terms of x are found one at a time, which is far quicker than elimination over k(z).
    """
    ring = target[0].parent()
    field, n = ring.base_ring().fraction_field(), len(rows)
    for centre in range(3):
        columns = list(matrix(field, n, [f(centre) for f in rows.flat]).pivots())
        if len(columns) == n:
            break
    else:
        return None
    z = ring.gen()
    square, target = (mapped(lambda f: f(z + centre), a[..., columns]) for a in (rows, target))
    length = max(f.degree() for f in square.flat)
    solver = ~matrix(field, n, [f[0] for f in square.flat])
    higher = matrix(field, length * n, n, [f[k + 1] for k in range(length) for f in square.flat])
    terms, recent = [], [field.zero()] * (length * n)
    for k in range(degree + 1):
        wanted = matrix(field, 1, n, [f[k] for f in target])
        terms.append(((wanted - matrix(field, 1, length * n, recent) * higher) * solver).list())
        recent = (terms[-1] + recent)[: length * n]
    return array(ring(list(coefficients))(z - centre) for coefficients in zip(*terms))
