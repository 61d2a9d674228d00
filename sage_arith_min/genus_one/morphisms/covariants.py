"""The formula of the covering map, in characteristic 0 or above 3; above 5 in degree 5.

On the Jacobian let xi = x + b2/12 and eta = 2y + a1 x + a3. Then xi = X / Z^2 and eta = Y / Z^3,
where Z cuts out the n^2 points above the origin. In degree 2 these are the classical covariants.

In degree n > 2, the invariant derivation D gives the quadrics Omega_ij = x_i Dx_j - x_j Dx_i, and Z
is a determinant. Analytically Z is sigma(nu), so Z D^2 Z - (DZ)^2 = -n^2 X. That expression is
tr((Z'' Omega)^2) / 2(n - 1)^2, up to a multiple of Z^2 by an invariant of weight 2, and there is
none. Then eta = D xi / n.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import permutations

import numpy as np
from sage.all import Permutation

from ...core.algebra.arrays import Array, Element, array, filled
from ...core.reading.polynomials import write_form
from ..base.raw import RawGenusOne, RawProjective
from ..pfaffian import algebra as pfaffians
from ..projection.quartic_below import on_quartic
from ..quadrics.algebra import covered_quartic
from ..quartic.algebra import completed, evaluate, quartic_hessian
from .functions import common_scale


def _of_quartic(model: RawGenusOne) -> tuple[Element, Element, Element]:
    x, z, y = model.equations()[0].parent().gens()
    quartic = completed(model.vector)
    g, h = evaluate(quartic, x, z), evaluate(quartic_hessian(quartic), x, z)
    sextic = h.derivative(x) * g.derivative(z) - h.derivative(z) * g.derivative(x)
    return -h / 48, -sextic / 384, 2 * y + evaluate(model.vector[:3], x, z)


def _gradients(forms: list[Element]) -> Array:
    return array((d for f in forms for d in f.gradient()), len(forms), -1)


def _mixed_determinant(first: Array, second: Array, power: int) -> Element:
    """Return the coefficient of t^power in det(first + t second), expanding row by row."""

    @lru_cache(maxsize=None)
    def minor(columns: tuple[int, ...], k: int) -> Element:
        if not 0 <= k <= len(columns) or not columns:
            return int(k == 0)
        total, row = 0, len(first) - len(columns)
        for i, j in enumerate(columns):
            rest = columns[:i] + columns[i + 1 :]
            total += (-1) ** i * (
                first[row, j] * minor(rest, k) + second[row, j] * minor(rest, k - 1)
            )
        return total

    return minor(tuple(range(len(first))), power)


def _omega(model: RawGenusOne) -> Array:
    n, equations = model.degree, model.equations()
    ring, gradients = equations[0].parent(), _gradients(equations)
    omega = filled(ring.zero(), n, n)
    if n == 5:
        for pair, row in zip(pfaffians.PAIRS, pfaffians.singular_forms(model.vector)[0][5:]):
            omega[pair] = write_form(ring, pfaffians.QUADRICS.indices, row)
        return omega - omega.T
    for i, j, *rest in permutations(range(n)):
        sign = Permutation([k + 1 for k in (i, j, *rest)]).sign()
        omega[i, j] += sign * np.prod(gradients[range(n - 2), rest])
    return omega


def _flexes(model: RawGenusOne) -> Element:
    """Return Z."""
    equations = model.equations()
    if model.degree == 4:
        x, z, y = on_quartic(model.vector, array(equations[0].parent().gens()))
        return 2 * y + evaluate(covered_quartic(model.vector)[:3], x, z)
    if model.degree == 3:
        second = _gradients(equations[0].gradient())
        return _mixed_determinant(second, second, 0)
    # The least covariant among the Jacobian determinants of P, T(P) and T^2(P), for the Pfaffians
    # P, that does not vanish on the curve.
    ring, indices = equations[0].parent(), pfaffians.QUADRICS.indices
    operator = pfaffians.quadric_operator(model.vector)
    rows = pfaffians.pfaffians(model.vector).dot(operator).dot(operator)
    other = [write_form(ring, indices, row) for row in rows]
    return _mixed_determinant(_gradients(equations), _gradients(other), 2)


def covariants(model: RawGenusOne) -> tuple[Element, Element, Element]:
    """Return X, Y and Z."""
    n, p = model.degree, model.field.characteristic()
    if n > 5:
        raise NotImplementedError(
            f"the covering map of degree {n * n} has no formula here, as it would be enormous, "
            f"though it can be called on exact points"
        )
    if p and 6 * n % p == 0:
        raise NotImplementedError(
            f"the covering map of degree {n * n} has no formula here in characteristic {p}, "
            f"though it can be called on points"
        )
    if not isinstance(model, RawProjective):
        return _of_quartic(model)
    omega, z = _omega(model), _flexes(model)
    z *= common_scale(z.coefficients())
    square = _gradients(z.gradient()).dot(omega)
    x = square.ravel().dot(square.T.ravel()) / (2 * (n * (n - 1)) ** 2)
    y = array(z.gradient()).dot(omega).dot(array(x.gradient())) / n**2
    return x, model.covariant_sign * y, z
