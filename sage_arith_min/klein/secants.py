"""The secant varieties of a genus one normal curve."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np
from sage.all import matrix
from sage.rings.ideal import Ideal_generic

from ..core.algebra import graded, linear
from ..core.algebra.arrays import Array, Element, Field, array
from ..core.algebra.points import normaliser
from ..core.algebra.representation import alternating_matrices, forms
from ..core.reading import polynomials
from ..core.reading.scalars import brief
from ..genus_one.normal import construction, normal_curve
from ..genus_one.normal.pfaffians import principal_pfaffians, submaximal
from .omega import omega

#: The hypersurface has 24,310 terms in this degree, and 352,716 in the next.
MAX_HYPERSURFACE_DEGREE = 9


def checked_order(r: Any) -> int:
    """Return a user's number of points as an int."""
    if not hasattr(r, "__index__") or r < 0:
        raise ValueError(f"r must be a non-negative integer, got {brief(r)}")
    return int(r)


def _tidy(f: Element) -> Element:
    return f * normaliser(array(f.coefficients()[::-1]))


def hypersurface(field: Field, tensor: Array) -> Element:
    """Return the equation F of the secant hypersurface: the trace of J^T Phi J Omega."""
    n = len(tensor)
    normal_curve.require_exact(field, "the secant hypersurface")
    if n > MAX_HYPERSURFACE_DEGREE or 0 < field.characteristic() <= n:
        raise NotImplementedError(
            f"the secant hypersurface is implemented for degree n <= {MAX_HYPERSURFACE_DEGREE} in "
            f"characteristic 0 or above n, got degree {n} over {field}"
        )
    phi = polynomials.linear_matrix(field, tensor)
    gradients = matrix([p.gradient() for p in submaximal(phi.rows())]).columns()
    total = phi.base_ring().zero()
    entries = iter(omega(field, tensor))
    for i in range(n - 1):
        quadrics = (
            polynomials.write_form(phi.base_ring(), forms(n, 2).indices, next(entries))
            for _ in range(i + 1, n)
        )
        total += (
            gradients[i] * phi * sum(q * column for q, column in zip(quadrics, gradients[i + 1 :]))
        )
    return _tidy(total)


def from_pfaffians(field: Field, tensor: Array, r: int) -> list[Element]:
    """Return a basis of the equations of the r-th secant variety (Theorem 1.2)."""
    n = len(tensor)
    if 2 * r + 1 >= n:
        return [hypersurface(field, tensor)] if 2 * r + 1 == n else []
    pfaffian = principal_pfaffians(polynomials.linear_matrix(field, tensor).rows())
    found = [pfaffian(rows) for rows in combinations(range(n), 2 * r + 2)]
    if 2 * r + 3 == n:  # these are independent, by definition
        return found
    if normal_curve.is_local(field):  # the degree is 5, so r is 0
        return list(polynomials.numbered_ring(field, n).gens())
    columns: dict[Any, int] = {}
    entries = {
        (columns.setdefault(exponent, len(columns)), i): c
        for i, f in enumerate(found)
        for exponent, c in polynomials.terms_of(f).items()
    }
    return [
        found[i] for i in matrix(field, len(columns), len(found), entries, sparse=False).pivots()
    ]


def span_of_divisor(field: Field, tensor: Array, point: Array) -> list[Element]:
    """Return a basis of the linear forms that vanish on the divisor D of Proposition 9.2.

    The kernel of the matrix at the point is the space of sections of the bundle that vanish on D.
    They generate it elsewhere, so their rows of the matrix vanish on the curve exactly at D.
    """
    n = len(tensor)
    rows = linear.annihilator(tensor.dot(point), field).dot(tensor.reshape(n, -1))
    variables = array(polynomials.numbered_ring(field, n).gens())
    return [_tidy(f) for f in linear.echelon(rows.reshape(-1, n))[0].dot(variables)]


def _by_derivatives(curve: normal_curve.SmoothCurve, r: int) -> list[Element]:
    """Proposition 6.4: the next equations are the forms whose derivatives are equations."""
    equations = curve.equations()
    variables = equations[0].parent().gens()
    derivatives = np.array([forms(curve.n, 2).polarise(q) for q in curve.quadrics]).swapaxes(0, 1)
    for _ in range(r - 1):
        derivatives = graded.prolong(derivatives, curve.field)
        partials = derivatives.dot(array(equations))
        equations = list(
            array(variables).dot(partials) / array([curve.field(equations[0].degree() + 1)])
        )
    return [_tidy(f) for f in equations]


def secant_ideal(equations: Any, r: Any) -> Ideal_generic:
    r"""
    Return the ideal of the `r`-th secant variety of a genus one normal curve of any degree.

    That is the closure of the union of the spaces that `r` points of the curve span. The
    method is Proposition 6.4 of Fisher's *Pfaffians*. It needs characteristic 0 or more than
    `r + 1`; in less, a curve of odd degree goes by way of its :class:`KleinMatrix`.

    INPUT:

    - ``equations`` -- polynomials, an ideal or a projective scheme, for a curve of degree 4 to 15

    - ``r`` -- a non-negative integer

    EXAMPLES::

        sage: from sage_arith_min import secant_ideal
        sage: R.<a, b, c, d, e, f> = QQ[]     # 1, x, y, x^2, xy, x^3 on y^2 = x^3 + 1
        sage: M = matrix([[a, b, c, d], [b, d, e, f], [c, e, a + f, 0]])
        sage: curve = M[:2].minors(2) + M[:, :3].minors(2) + [c*e - a*b - b*f, e^2 - a*d - d*f]
        sage: [g.degree() for g in secant_ideal(curve, 2).gens()]
        [3, 3]
    """
    r = checked_order(r)
    given, ring = normal_curve.read(equations, odd=False)
    normal_curve.require_exact(ring.base_ring(), "secant_ideal")
    curve = normal_curve.defined_by(given, ring)
    n, characteristic = curve.n, curve.field.characteristic()
    if r == 0 or 2 * r >= n:
        return ring.ideal([] if r else ring.gens())
    if 2 * r + 2 <= n and (r == 1 or not 0 < characteristic <= r + 1):
        generators = _by_derivatives(curve, r)
    elif n % 2:
        tensor = alternating_matrices(n).polarise(construction.klein_matrix(curve))
        generators = from_pfaffians(curve.field, tensor, r)
    else:
        raise NotImplementedError(
            f"in even degree the characteristic must be 0 or more than r + 1 = {r + 1}, "
            f"got {curve.field}"
        )
    return ring.ideal([ring(polynomials.terms_of(f)) for f in generators])
