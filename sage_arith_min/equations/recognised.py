r"""
Equations that are already those of a smooth model, perhaps in affine coordinates.

EXAMPLES::

    sage: from sage_arith_min.equations.recognised import recognised
    sage: R.<u, v> = QQ[]
    sage: model, coordinates = recognised([2*u^2 - v^4 + 17], False)
    sage: model.equations(), coordinates
    ([-1/2*x^4 + 17/2*z^4 + y^2], [v, 1, u])
"""

from __future__ import annotations

from typing import Sequence

from sage.all import QQ, matrix

from ..core.algebra.arrays import Element, Field
from ..core.algebra.fields import polynomial_ring
from ..core.algebra.representation import monomials
from ..core.reading.polynomials import numbered_ring, terms_of, write_form
from ..curves.binary_quartic import BinaryQuartic
from ..curves.model import GenusOneModel
from ..curves.normal_curve import NormalCurve
from ..curves.pfaffian_model import PfaffianModel
from ..curves.quadric_intersection import QuadricIntersection
from ..curves.ternary_cubic import TernaryCubic
from ..genus_one.normal.normal_curve import MAX_DEGREE


def model_ring(n: int) -> Field:
    """Return the ring of the equations of a model of degree n."""
    return numbered_ring(QQ, n) if n > 3 else polynomial_ring(QQ, "x,y,z" if n == 3 else "x,z,y")


def model_with_equations(forms: Sequence[Element]) -> GenusOneModel:
    """Return the model that is defined by a cubic, or by independent quadrics."""
    kinds = {3: TernaryCubic, 4: QuadricIntersection, 5: PfaffianModel}
    return kinds.get(forms[0].parent().ngens(), NormalCurve)(list(forms))


def recognised(
    equations: Sequence[Element], is_homogeneous: bool
) -> tuple[GenusOneModel, list[Element]] | None:
    """Return a smooth model that has these equations, with its coordinates, each a variable or 1.
    If they are not those of a model, return ``None``."""
    if not equations:
        return None
    ring = equations[0].parent()
    if ring.ngens() == 2 and len(equations) == 1:
        for x, y in (ring.gens(), ring.gens()[::-1]):
            if (quartic := _quartic(equations[0], x, y)) is not None:
                return None if quartic.is_singular() else (quartic, [x, ring.one(), y])
    coordinates = [*ring.gens(), *[ring.one()] * (not is_homogeneous)]
    n = len(coordinates)
    degree = 3 if n == 3 else 2
    low = [f for f in equations if f.degree() == degree]
    if not low or not 3 <= n <= MAX_DEGREE:
        return None
    indices = monomials(n, degree)
    terms = [ring.prod(coordinates[i] for i in index) for index in indices]
    rows = matrix(QQ, [[f.monomial_coefficient(m) for m in terms] for f in low])
    if rows.rank() != max(n * (n - 3) // 2, 1):
        return None
    forms = [write_form(model_ring(n), indices, rows[i]) for i in rows.pivot_rows()]
    try:
        model = model_with_equations(forms)
    except ValueError:  # above degree 4, the constructors refuse quadrics that define no such curve
        return None
    ideal = ring.ideal(low)
    if model.is_singular() or any(f not in ideal for f in equations if f.degree() != degree):
        return None
    return model, coordinates


def _quartic(f: Element, x: Element, y: Element) -> BinaryQuartic | None:
    """Return the model, if f is a multiple of y^2 + P(x) y - Q(x) with degrees at most 2 and 4."""
    terms = [y**2, *(y * x**i for i in (2, 1, 0)), *(x**i for i in (4, 3, 2, 1, 0))]
    a, *others = (f.monomial_coefficient(m) for m in terms)
    if not a or len(terms_of(f)) > 1 + sum(map(bool, others)):
        return None
    return BinaryQuartic([c / a for c in others[:3]] + [-c / a for c in others[3:]])
