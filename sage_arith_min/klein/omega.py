"""The alternating matrix of quadrics Omega of a Klein matrix, and the invariants from it.

Let p be the submaximal Pfaffians, J their Jacobian matrix and F the secant hypersurface, so
that det J is a power of F. The 2-form S = J^T Phi J has the kernel x. Omega has the kernel
grad F, and is F times the inverse of S on the level sets of F. So it can be evaluated at
points up to a scalar each, without expanding anything, and the scalars are those for which
its entries are quadrics.

The characteristic must be 0 or more than n. Over k(t), Omega is interpolated from values of t.
"""

from __future__ import annotations

from itertools import count
from math import comb
from random import Random
from typing import Iterable

import numpy as np
from sage.all import matrix, vector

from ..core.algebra import fields, linear
from ..core.algebra.arrays import Array, Element, Field, Matrix, array, from_matrix, to_matrix
from ..core.algebra.fields import random_element
from ..core.algebra.points import normalised
from ..core.algebra.representation import forms
from ..genus_one.normal import function_fields
from ..genus_one.normal import omega as omegas


def _inverse_with_border(square: Matrix, right: Element, bottom: Element) -> Matrix:
    return ~square.augment(right).stack(vector([*bottom, 0]))


def _at_point(slices: list[Matrix], x: Element, u: Element) -> Array:
    """Return a multiple of Omega(x), above the diagonal. The vector u must be general."""
    n, field = len(slices), x.base_ring()
    # q = p / (p.u) is the kernel of Phi(x). The border also gives an inverse of Phi(x).
    inverse = _inverse_with_border(sum(c * m for c, m in zip(x, slices)), u, -u)
    q, phi_inverse = inverse.row(n)[:n], inverse[:n, :n]
    rows = matrix([q * m for m in slices])
    dq = -rows * phi_inverse
    # The adjugate of these rows is F^r x p / (p.u)^(n-1), which gives the derivatives of log F.
    rows_inverse = _inverse_with_border(rows, u, u)[:n, :n]
    through_q = sum(m * column for m, column in zip(slices, rows_inverse.columns()))
    through_pu = vector(field, [(phi_inverse * m).trace() for m in slices]) / field(2)
    gradient = dq * through_q - u / (x * u) + (n - 2) * through_pu
    result = _inverse_with_border(dq * rows.transpose(), gradient, -gradient)
    return normalised(from_matrix(result)[np.triu_indices(n, 1)])


def omega(field: Field, tensor: Array) -> Array:
    """Return the entries of Omega above the diagonal, as rows of coefficients."""
    if not fields.is_rational_function_field(field):
        return _from_points(field, tensor, count())
    n, fibres = len(tensor), function_fields.Fibres(field, tensor)

    def on_fibre(fibre: Array) -> Array | None:
        entries = _from_points(fibres.residues, fibre, range(3 * n * n))
        return None if entries is None else entries.ravel()

    return fibres.interpolate(on_fibre).reshape(comb(n, 2), -1)


def _from_points(field: Field, tensor: Array, trials: Iterable[int]) -> Array | None:
    """Return Omega, or ``None`` if the trials run out, as they may on a singular fibre."""
    n, random = len(tensor), Random(0)
    slices = [to_matrix(field, tensor[:, :, k]) for k in range(n)]
    indices = forms(n, 2).indices
    points: list[Array] = []
    values = []
    for _ in trials:
        x, u = (vector(field, [random_element(field, random) for _ in range(n)]) for _ in "xu")
        try:
            values.append(_at_point(slices, x, u))
        except ZeroDivisionError:
            continue
        points.append(array(x[i] * x[j] for i, j in indices))
        if len(points) < len(indices) + 4:
            continue
        monomials, known = np.array(points), np.array(values)
        relations = linear.relations(monomials, field)
        scalars = linear.annihilator(np.vstack([known.T * r for r in relations]), field)
        if len(scalars) == 1 and len(relations) == len(points) - len(indices):
            entries: Array = linear.combinations_for(monomials.T, known.T * scalars[0])
            return normalised(entries.ravel()).reshape(entries.shape)
    return None


def c_invariants(field: Field, tensor: Array) -> tuple[Element, Element]:
    """Return c4 and c6 for the Jacobian of a Klein matrix."""
    n = len(tensor)
    if 0 < field.characteristic() <= n + 3:  # such primes divide the constants below
        raise NotImplementedError(
            f"over k(t), the Jacobian in a degree n above 5 needs characteristic 0 or above n + 3, "
            f"got degree {n} over {field}"
        )
    entries = omega(field, tensor)
    if not fields.is_rational_function_field(field):
        return omegas.c_invariants(field, n, entries)
    ring = function_fields.polynomials_of(field)
    c4, c6 = omegas.c_invariants(ring, n, function_fields.primitive(field, entries))
    return field(c4), field(c6)
