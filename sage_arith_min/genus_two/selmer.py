"""Between models and pairs (xi, m): Remark 1.3 of Fisher and Liu's paper.

Let L = K[x]/(f) with generator theta, and let t(u) be the coefficient of theta^5 in u. Then
G is the bilinear form t(xi u v) on L, and H is t(xi theta u v).

The coordinates z12, ..., z34 have determinant -m in those of 1, theta, ..., theta^5, where the
remark has m. This is the sign for which (1, 1) is the trivial covering.
"""

from __future__ import annotations

from itertools import count
from random import Random

from sage.all import QQ, matrix, vector

from ..arithmetic.quadratic_forms import Anisotropic, isotropic_subspace
from ..core.algebra.arrays import Array, Element, Field, Matrix, from_matrix, scaled, to_matrix
from .algebra import QUADRICS, dual, operator, pfaffian_form
from .splitting import IntegralForm


def _trace_form(f: Element, xi: Element) -> Matrix:
    """Return the matrix of t(xi u v) in the basis of powers of theta."""
    values = [((xi << k) % f)[5] for k in range(11)]
    return matrix(f.base_ring(), 6, 6, lambda i, j: values[i + j])


def _complement(rows: Matrix) -> Matrix:
    """Return functionals whose kernel is a complement of a saturated lattice, as rows."""
    _, left, right = rows.smith_form()
    return (right[:, : rows.nrows()] * left).transpose()


def _no_model(obstacle: str) -> ValueError:
    return ValueError(
        f"the form G of (xi, m) has no 3-dimensional isotropic subspace over {obstacle}, "
        f"so this pair is not in the Selmer group and has no model"
    )


def _dual_subspaces(gram: Matrix, m: Element) -> tuple[Matrix, Matrix]:
    """Return dual bases of two isotropic subspaces, for a form of determinant -m^2."""
    if gram.base_ring() is not QQ:
        form = IntegralForm(gram, m)
        if obstacle := form.obstacle():
            raise _no_model(obstacle)
        first, second = map(matrix, zip(*form.planes()))
        return first, second
    try:
        isotropic = isotropic_subspace(gram, 3)
    except Anisotropic as failure:
        raise _no_model(failure.field) from None
    others = _complement(isotropic).right_kernel_matrix()
    others = ~(others * gram * isotropic.transpose()) * others
    return isotropic, others - others * gram * others.transpose() * isotropic / 2


def form_of(f: Element, xi: Element, m: Element) -> Array:
    """Return H such that (1, H) is a model for a pair over Q or a number field."""
    field = f.base_ring()
    isotropic, others = _dual_subspaces(_trace_form(f, xi), m)
    basis = matrix(field, [*isotropic, others[2], -others[1], others[0]])
    twice = basis * _trace_form(f, xi << 1) * basis.transpose()
    form = scaled(QUADRICS.collect(from_matrix(twice)), ~field(2))
    # The new coordinates must have determinant -m in the old. Duality changes its sign.
    return form if basis.determinant() * m == -1 else dual(form)


def pair_of(field: Field, f: Element, scale: Element, form: Array) -> tuple[Element, Element]:
    """Return (xi, m) for a model. A vector that generates under theta plays the part of 1."""
    theta = to_matrix(field, operator(form)) / scale
    random = Random(0)
    for bound in count(1):
        powers = theta.iterates(vector(field, [random.randint(-bound, bound) for _ in range(6)]), 6)
        if m := -powers.determinant():
            break
    gram = to_matrix(field, QUADRICS.polarise(pfaffian_form(field)))
    moments = powers * gram * powers[0]
    return f.parent()(list(_trace_form(f, f.parent().one()).solve_right(moments))), m
