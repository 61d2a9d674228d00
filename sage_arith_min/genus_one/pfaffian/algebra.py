"""Pfaffians, invariants and covariants of a 5 x 5 alternating matrix of linear forms.

A model is an array of 50 coefficients here. A quadric is a 5 x 5 array Q that stands for
x Q x^T, and need not be symmetric. See ``docs/algorithms.md`` for the formulas.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import combinations

import numpy as np
from sage.all import ZZ, Permutation, lcm
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.polynomial_element import Polynomial

from ...core.algebra import fields, linear, multimodular
from ...core.algebra.arrays import Array, Element, Field, array, filled, identity, mapped, scaled
from ...core.algebra.multimodular import Reduction
from ...core.algebra.representation import alternating_matrices, forms
from ...core.algebra.weierstrass import Weierstrass, integral_equation
from ...core.minimisation.number_fields import equations
from ...core.places.levels import integral_form
from ...core.places.lifting import Lift, frobenius_root, lift
from ...core.places.local import LocalPlace
from ...core.places.number_field import NumberFieldPlaces

PAIRS = list(combinations(range(5), 2))
QUADRICS = forms(5, 2)
REPRESENTATION = alternating_matrices(5)


def _is_even(*order: int) -> bool:
    return bool(Permutation([i + 1 for i in order]).is_even())


def _completion(*start: int) -> tuple[int, ...]:
    """Return the other indices, in an order that makes the whole an even permutation."""
    *rest, a, b = (i for i in range(5) if i not in start)
    return (*rest, a, b) if _is_even(*start, *rest, a, b) else (*rest, b, a)


def _rotations(a: int, b: int, c: int) -> list[tuple[int, int, int]]:
    return [(a, b, c), (b, c, a), (c, a, b)]


#: Pfaffian i is the sum of Phi_ab Phi_cd over the three tuples (a, b, c, d) in row i.
_TERMS = np.array(
    [[(a, *rest) for rest in _rotations(*others)] for a, *others in map(_completion, range(5))]
)
#: For the pair (i, j), the three (k, l, m) that make (i, j, k, l, m) an even permutation.
_TRIPLES = np.array([_rotations(*_completion(*pair)) for pair in PAIRS])


def entries(coefficients: Array) -> Array:
    """Return the array whose entry (i, j, k) is the coefficient of x_k in Phi_ij."""
    return REPRESENTATION.polarise(coefficients)


def _mixed_pfaffians(phi: Array, psi: Array) -> Array:
    a, b, c, d = _TERMS.transpose(2, 0, 1)
    return phi[..., a, b, :].swapaxes(-1, -2) @ psi[..., c, d, :]


def pfaffians(coefficients: Array) -> Array:
    """Return the five Pfaffians, as rows of 15 coefficients."""
    phi = entries(coefficients)
    return QUADRICS.collect(_mixed_pfaffians(phi, phi))


def pfaffians_of_many(models: Array) -> Array:
    """Return the Pfaffians of each row, for machine integers."""
    phi, (i, j) = np.zeros((len(models), 5, 5, 5), models.dtype), np.array(PAIRS).T
    phi[:, i, j] = models.reshape(-1, 10, 5)
    phi -= phi.swapaxes(1, 2).copy()
    return QUADRICS.collect(_mixed_pfaffians(phi, phi))


def _unreduced(values: Array) -> Array:
    return values


def _omega(phi: Array, quadrics: Array, terms: int, reduce: Reduction = _unreduced) -> Array:
    """Return the ten quadrics Omega_ij, each as a sum of this many of its three terms.

    ``quadrics`` are the Pfaffians, as matrices. Here and below, leading axes and ``reduce``
    serve :mod:`...core.algebra.multimodular`.
    """
    gradients = reduce(quadrics + quadrics.swapaxes(-1, -2)).swapaxes(-2, -3)  # [k, a, x]: d_k p_a
    slices = phi.swapaxes(-1, -2).swapaxes(-2, -3)  # [k, a, b]: d_k Phi_ab
    k, middle, m = _TRIPLES[:, :terms].transpose(2, 0, 1)
    left = reduce(gradients[..., k, :, :].swapaxes(-1, -2) @ slices[..., middle, :, :])
    return (left @ gradients[..., m, :, :]).sum(axis=-3)


def singular_forms(coefficients: Array) -> tuple[Array, int]:
    """Return 15 quadrics that define the singular locus, in any characteristic, and their degree.

    They are the Pfaffians and the denominators of the invariant differential (Lemma 2.4).
    """
    phi = entries(coefficients)
    quadrics = _mixed_pfaffians(phi, phi)
    return QUADRICS.collect(np.vstack([quadrics, _omega(phi, quadrics, 1)])), 2


def omega(coefficients: Array) -> Array:
    """Return the covariant quadrics Omega_ij, as rows of 15 coefficients."""
    phi = entries(coefficients)
    return QUADRICS.collect(_omega(phi, _mixed_pfaffians(phi, phi), 3))


_I, _J = (np.array(column) for column in zip(*QUADRICS.indices))
#: The position of each ordered pair among the pairs, and its sign.
_POSITIONS = np.array(
    [[PAIRS.index((min(i, j), max(i, j))) if i != j else 0 for j in range(5)] for i in range(5)]
)
_SIGNS = np.sign(np.arange(5) - np.arange(5)[:, None])[:, :, None, None]


def _operator(phi: Array, reduce: Reduction = _unreduced) -> Array:
    quadrics = _omega(phi, _mixed_pfaffians(phi, phi), 3, reduce)
    hessians = reduce(quadrics + quadrics.swapaxes(-1, -2))
    slopes = hessians[..., _POSITIONS, :, :] * _SIGNS.astype(
        phi.dtype
    )  # [i, r, s, x]: d_s Omega_ir
    shape = (*slopes.shape[:-4], 5, 25, 5)
    left, right = slopes.reshape(shape).swapaxes(-1, -2), slopes.swapaxes(-2, -3).reshape(shape)
    m = QUADRICS.collect(reduce(left[..., _I, :, :] @ right[..., _J, :, :]))
    return m + m


def _quick_operator(coefficients: Array) -> Array:
    """Return T; for integer coefficients, its entries may be Python's integers."""
    if coefficients[0].parent() is ZZ and (height := max(map(abs, coefficients))).nbits() < 63:
        # T has degree 10, and counting its terms bounds its entries.
        return multimodular.evaluate(_operator, entries(coefficients), int(height) ** 10 << 32)
    return _operator(entries(coefficients))


def quadric_operator(coefficients: Array) -> Array:
    """Return the matrix T of q -> sum of M_rs d_r d_s q, acting on rows of 15 coefficients."""
    return mapped(coefficients[0].parent(), _quick_operator(coefficients))


def _c_invariants(coefficients: Array) -> tuple[Element, Element]:
    """Return c4 and c6 in characteristic 0, from T^3 = 1344 c4 T - 10240 c6."""
    t = _quick_operator(coefficients)
    ring = coefficients[0].parent()
    c4 = ring(ring(t.ravel().dot(t.T.ravel())) / 13440)
    return c4, ring((1344 * c4 * t[0, 0] - t[0].dot(t).dot(t[:, 0])) / 10240)


def jacobian_equation(field: Field, coefficients: Array) -> Weierstrass:
    """Return the a-invariants of Theorem 1.1."""
    lifted = lift(field, coefficients, 30)
    if lifted is None:
        _require_large_characteristic(field)
        c4, c6 = _c_invariants(coefficients)
        short = Weierstrass(field(0), field(0), field(0), -c4 / 48, -c6 / 864)
        if fields.is_number_field(field):
            return equations.integral_equation(NumberFieldPlaces(field), short)
        if fields.is_padic_field(field) and field.prime() <= 3:
            with suppress(PrecisionError):
                return integral_form(short, LocalPlace(field)) or short
        return short
    equation = integral_equation(*_c_invariants(lifted.values), frobenius_root)
    return Weierstrass(*map(lifted.down, equation)).scale(field(lifted.denominator) ** -5)


def _require_large_characteristic(field: Field) -> None:
    if 0 < field.characteristic() <= 7:
        raise NotImplementedError(
            f"in characteristic up to 7 this is implemented over k, k(t) and k((t)) for finite k, "
            f"not over {field}"
        )


def pfaffian_derivative(coefficients: Array) -> Array:
    """Return the 50 x 75 matrix that sends H to the term of Pf(Phi + tH) in t."""
    phi = entries(coefficients)
    units = map(entries, identity(coefficients[0].parent(), 50))
    polars = [_mixed_pfaffians(phi, unit) + _mixed_pfaffians(unit, phi) for unit in units]
    return QUADRICS.collect(np.array(polars)).reshape(50, 75)


def hessian(field: Field, coefficients: Array) -> Array:
    """Return the Hessian H, from Pf(Phi + tH) = P + t T(P) / 16 + O(t^2)."""
    lifted = lift(field, coefficients, 11)
    if lifted is None:
        _require_large_characteristic(field)
        if not fields.is_rational_function_field(field):
            return _hessian(coefficients)
        common = field(lcm([c.denominator() for c in coefficients]))
        cleared = scaled(coefficients, common)
        lifted = Lift(mapped(lambda c: c.numerator() // c.denominator(), cleared), common, field)
    result = mapped(lifted.down, _hessian(lifted.values))
    return scaled(result, field(lifted.denominator) ** -11)


def _hessian(coefficients: Array) -> Array:
    """Solve for H; where that has many solutions, interpolate along a line of models."""
    direct = _solve_for_hessian(coefficients)
    if direct is not None:
        return direct
    ring = coefficients[0].parent()
    direction, t = hesse(ring(1), ring(1)), ZZ(0)
    samples: dict[Element, Array] = {}
    while len(samples) < 12:  # H has degree 11, and the line has a smooth model at infinity
        t += 1
        if (sample := _solve_for_hessian(coefficients + scaled(direction, ring(t)))) is not None:
            samples[t] = sample
    weights = [np.prod(array(u / (u - t) for u in samples if u != t)) for t in samples]
    return mapped(ring, sum(scaled(samples[t], w) for t, w in zip(samples, weights)))


def _solve_for_hessian(coefficients: Array) -> Array | None:
    ring = coefficients[0].parent()
    target = pfaffians(coefficients).dot(quadric_operator(coefficients)).ravel()
    if isinstance(coefficients[0], Polynomial):
        degree = 11 * max(0, *(f.degree() for f in coefficients))
        found = linear.polynomial_combination(pfaffian_derivative(coefficients), target, degree)
        return None if found is None else mapped(lambda x: ring(x / 16), found)
    system = mapped(ring.fraction_field(), np.vstack([pfaffian_derivative(coefficients), target]))
    solution = linear.combinations_for(system[:-1], system[-1:])
    return None if solution is None else mapped(lambda x: ring(x / 16), solution[0])


def hesse(a: Element, b: Element) -> Array:
    """Return the Hesse model (11), with x1, ..., x5 for the paper's x0, ..., x4."""
    upper = filled(a.parent().zero(), 5, 5, 5)
    for (i, j), scalar in zip(PAIRS, [a, b, -b, -a, a, b, -b, a, b, a]):
        upper[i, j, (i + j - 1) % 5] = scalar
    return REPRESENTATION.collect(upper)
