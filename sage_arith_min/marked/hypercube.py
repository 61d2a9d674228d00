"""Hypercubes: arrays of shape 2 x 2 x 2 x 2."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from ..core.algebra.arrays import Matrix, array, to_matrix
from ..core.models.display import ShownAsMatrix
from ..curves.binary_quartic import BinaryQuartic
from . import formulas
from .divisors import curve_with_points
from .model import ArrayModel
from .raw import LAYOUT, RawHypercube
from .two_two import TwoTwoForm


class Hypercube(ShownAsMatrix, ArrayModel):
    r"""
    A `2 \times 2 \times 2 \times 2` hypercube `(H_{ijkl})`, or the form
    `\sum H_{ijkl} x_i y_j z_k t_l`.

    A transformation has the parts `(M_1, \dots, M_4)`, and its determinant is the product of
    theirs. The matrix `M_1` replaces `H_{ijkl}` by `\sum_m (M_1)_{im} H_{mjkl}`, and the others
    act likewise on the other indices.

    INPUT:

    - ``data`` -- the coefficients `H_{1111}, H_{1112}, \dots, H_{2222}`, flat or as nested lists
      of slices; or the form, in eight variables; or the `4 \times 4` :meth:`matrix`

    - ``base_ring`` -- a field (default: the least that holds the coefficients)

    EXAMPLES::

        sage: from sage_arith_min import Hypercube
        sage: E = EllipticCurve([0, 1, 1, -2, 0])
        sage: m = Hypercube.from_elliptic_curve(E, 3 * E(0, 0), E(1, 0)).simplify()
        sage: m.jacobian().is_isomorphic(E), m.level(3), m.kappa(3)
        (True, 0, 1)
    """

    _raw_class = RawHypercube
    _raw: RawHypercube
    _title = "Hypercube"

    @classmethod
    def from_elliptic_curve(cls, E: Any, first: Any, second: Any) -> Hypercube:
        r"""
        Return a hypercube with the marked points `P_1`, `P_2` and `-P_1 - P_2`.

        It has the invariants of ``E``, and is integral if ``E`` and the three points are.

        INPUT:

        - ``E`` -- an elliptic curve

        - ``first``, ``second`` -- points `P_1` and `P_2`; neither they nor their sum may be zero

        EXAMPLES::

            sage: from sage_arith_min import Hypercube
            sage: E = EllipticCurve([0, 1, 1, -2, 0])
            sage: m = Hypercube.from_elliptic_curve(E, E(0, 0), E(3, 5))
            sage: m.c_invariants() == E.c_invariants(), m.v()[:2]
            (True, (1, 11))
        """
        field, equation, (p, q) = curve_with_points(E, [first, second])
        if (p + q).is_zero():
            raise ValueError(f"the two points must not have sum zero, got {p} and {q}")
        a1, a2, a3, a4, _ = equation.translate(r=p[0], t=p[1])
        slope = a4 / a3 if p == q else (q[1] - p[1]) / (q[0] - p[0])
        a1, a2 = a1 + 2 * slope, a2 - slope * (a1 + slope)
        # The points now lie on y = 0, at x = 0, e2, e3. The hypercube holds the two relations
        # between x, f = (y + a1 x + a3) / x and g = y / (x - e2).
        e2 = q[0] - p[0]
        e3 = -a2 - e2
        x, f, g, t = 8, 4, 2, 1
        coefficients = [0] * 16
        for position, value in {
            x + f: 1, x + g: -1, g: e2, x: -a1, 0: -a3, f + g + t: 1, x + t: -1, t: e3,
        }.items():  # fmt: skip
            coefficients[position] = value
        return cls(coefficients, field)

    def _carrier(self) -> TwoTwoForm:
        return self.two_two_forms()[0]

    def matrix(self) -> Matrix:
        r"""
        Return the `4 \times 4` matrix of Remark 4.4 of Fisher and Radicevic's paper.

        Its rows have `(i, k) = (1, 1), (2, 1), (1, 2), (2, 2)`, and its columns `(j, l)` likewise.

        EXAMPLES::

            sage: from sage_arith_min import Hypercube
            sage: Hypercube(range(16)).matrix()
            [ 0  4  1  5]
            [ 8 12  9 13]
            [ 2  6  3  7]
            [10 14 11 15]
        """
        return to_matrix(self._field, array(self._vector[LAYOUT], 4, 4))

    def two_two_forms(self) -> list[TwoTwoForm]:
        r"""
        Return the forms `F_{12}, F_{13}, F_{14}, F_{23}, F_{24}, F_{34}`.

        `F_{12}` is the determinant of the hypercube as a bilinear form in `z` and `t`, and so
        on. All have the hypercube's `c_4` and `c_6`.

        EXAMPLES::

            sage: from sage_arith_min import Hypercube
            sage: Hypercube(identity_matrix(4)).two_two_forms()[0].equations()[0].factor()
            (x1*y1 + x2*y2)^2
        """
        forms = (
            formulas.associated_form(self._vector, *pair) for pair in combinations(range(4), 2)
        )
        return [TwoTwoForm._new(self._field, form) for form in forms]

    def quartics(self, *, cross_terms: bool = True) -> list[BinaryQuartic]:
        r"""
        Return the curve as a double cover of each of the four projective lines.

        INPUT:

        - ``cross_terms`` -- if ``False``, complete the square, as for
          :meth:`BinaryQuartic.from_elliptic_curve`

        EXAMPLES::

            sage: from sage_arith_min import Hypercube
            sage: m = Hypercube([n^2 % 11 for n in range(16)])
            sage: [G.c6() == m.c6() for G in m.quartics()]
            [True, True, True, True]
        """
        forms = self.two_two_forms()
        return [q for form in (forms[0], forms[-1]) for q in form.quartics(cross_terms=cross_terms)]
