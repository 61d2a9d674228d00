r"""
The model of a curve of genus one that belongs to a divisor D of degree n.

Its coordinates are a basis of L(D), with one more function from L(2D) if n is 2. The basis is one
of all the numerators over Z, so that few primes are left to be found by minimisation.

EXAMPLES::

    sage: from sage_arith_min.equations.embedding import embedding
    sage: from sage_arith_min.equations.orders import LINE, PLANE
    sage: from sage_arith_min.equations.riemann_roch import FunctionField
    sage: x, y = LINE.gen(), PLANE.gen()
    sage: model, point = embedding(FunctionField(y^2 - x^2 * (x^3 + 1)))
    sage: model.degree(), model.c_invariants()[0]
    (2, 0)
"""

from __future__ import annotations

from sage.all import ZZ, matrix

from ..core.algebra.arrays import Element
from ..curves.binary_quartic import BinaryQuartic
from ..curves.model import GenusOneModel
from ..genus_one.normal.normal_curve import MAX_DEGREE
from .forms import Image, coefficient_rows, integral_basis
from .orders import combinations_of
from .recognised import model_ring, model_with_equations
from .riemann_roch import FunctionField


def embedding(field: FunctionField) -> tuple[GenusOneModel, list[Element]]:
    """Return a model of low degree, and its coordinates as polynomials on the plane curve."""
    divisor, f = field.small_divisor(), field.f
    point = integral_basis(field.sections(divisor))
    if (n := len(point)) > MAX_DEGREE:
        raise NotImplementedError(
            f"the curve has genus one, but the least degree that was found for a model is {n}, and "
            f"models are implemented up to degree {MAX_DEGREE}"
        )
    if n > 2:
        image = Image(f, point, model_ring(n).gens())
        return model_with_equations(image.equations(3 if n == 3 else 2)), point
    x, z = point
    denominator = field.finite.denominator
    double = integral_basis([g * denominator for g in field.sections(divisor.doubled())])
    rows = coefficient_rows([*double, x * x % f, x * z % f, z * z % f])
    quadratics = rows[:4].solve_left(rows[4:])
    # The Smith form completes a basis of the saturation of the quadratics to one of Z^4.
    # One of the short elements usually does so too, and is preferred.
    change = matrix(ZZ, quadratics * quadratics.denominator()).smith_form()[2]
    short = [g for g, c in zip(double, change.column(3)) if abs(c) == 1]
    point += short[-1:] or combinations_of([(~change)[3]], double)
    (equation,) = Image(f, point, model_ring(2).gens(), (1, 1, 2)).equations(4)
    return BinaryQuartic(equation), point
