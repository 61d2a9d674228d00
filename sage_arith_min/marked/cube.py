"""Rubik's cubes: arrays of shape 3 x 3 x 3."""

from __future__ import annotations

from typing import Any

import numpy as np
from sage.all import latex

from ..core.algebra.arrays import Matrix, to_matrix
from ..core.reading.scalars import brief
from ..curves.ternary_cubic import TernaryCubic
from . import divisors, steps
from .model import ArrayModel
from .raw import RawCube
from .two_two import TwoTwoForm


class RubiksCube(ArrayModel):
    r"""
    A `3 \times 3 \times 3` cube `(s_{ijk})`, or the form `\sum s_{ijk} x_i y_j z_k`.

    A transformation has the parts `(A_1, A_2, A_3)`, and its determinant is the product of
    theirs. The matrix `A_1` replaces `s_{ijk}` by `\sum_l (A_1)_{il} s_{ljk}`, and the others
    act likewise on the second and third index.

    INPUT:

    - ``data`` -- one of:

      - the coefficients `s_{111}, s_{112}, \dots, s_{333}`, flat or as nested lists
      - the three slices `(s_{1jk})`, `(s_{2jk})`, `(s_{3jk})`, as matrices or as bilinear forms
      - the `3 \times 3` matrix of linear forms `\sum_i s_{ijk} x_i`
      - the trilinear form, in nine variables

    - ``base_ring`` -- a field (default: the least that holds the coefficients)

    EXAMPLES::

        sage: from sage_arith_min import RubiksCube
        sage: R.<x, y, z> = QQ[]
        sage: m = RubiksCube(matrix([[x, 2*y, z], [z, x, y], [3*y, z, x]])); m
        Rubik's cube over Rational Field
        [1 0 0]  [0 2 0]  [0 0 1]
        [0 1 0]  [0 0 1]  [1 0 0]
        [0 0 1]  [3 0 0]  [0 1 0]
        sage: m.cubics()[0].equations()
        [x^3 + 6*y^3 - 6*x*y*z + z^3]
    """

    _raw_class = RawCube
    _raw: RawCube
    _title = "Rubik's cube"

    @classmethod
    def from_elliptic_curve(cls, E: Any, point: Any) -> RubiksCube:
        r"""
        Return the cube of an elliptic curve embedded by `3O` and `2O + P`.

        It has the invariants of ``E`` and the marked point `P`, and is integral if both are.

        INPUT:

        - ``E`` -- an elliptic curve

        - ``point`` -- a point `P` of it, not the origin

        EXAMPLES::

            sage: from sage_arith_min import RubiksCube
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: m = RubiksCube.from_elliptic_curve(E, E(2, 2))
            sage: m.discriminant(), m.v()
            (37, 5)
        """
        field, equation, [(x, y, _)] = divisors.curve_with_points(E, [point])
        return cls._new(field, divisors.cube_of(field, equation, x, y).vector)

    @classmethod
    def from_cubic(cls, cubic: TernaryCubic, P: Any, point: Any = None) -> RubiksCube:
        r"""
        Return the cube of a cubic's curve, embedded by its divisor `D` and by `D + P`.

        This is Theorem 5.3 of Fisher and Radicevic's paper. The cube has the marked point `P` and
        the invariants of the curve of `P`, and over `\QQ` is integral if those two are. The first
        of its :meth:`cubics` is equivalent to the given one, and the second belongs to `D + P`.
        The sign of `P` is read as by ``cubic.covering_map()``.

        INPUT:

        - ``cubic`` -- a :class:`TernaryCubic` that has a rational point

        - ``P`` -- a point of its Jacobian, not the origin: coordinates on its ``jacobian()``, or a
          point of any isomorphic elliptic curve

        - ``point`` -- a point of the cubic. By default, over `\QQ`, one is searched for, as by
          ``weierstrass_isomorphism``.

        EXAMPLES::

            sage: from sage_arith_min import RubiksCube, TernaryCubic
            sage: cubic = TernaryCubic("x^3 + 2y^3 - 3z^3")
            sage: P = cubic.covering_map()((1, 1, 1))
            sage: m = RubiksCube.from_cubic(cubic, P)
            sage: m.c_invariants() == cubic.c_invariants(), m.cubics()[0].is_equivalent(cubic)
            (True, True)
        """
        marked, total = divisors.on_jacobian(cubic, TernaryCubic, P, point)
        form = TwoTwoForm.from_elliptic_curve(marked.curve(), marked)
        cube = form.unproject(divisors.on_form(marked, total))
        # Its first index numbers the bilinear forms, and the other two belong to the divisors.
        return cls._new(cube._field, cube._vector.reshape(3, 3, 3).transpose(1, 2, 0).flat)

    def _carrier(self) -> TernaryCubic:
        return self.cubics()[0]

    def _display(self) -> str:
        return "\n".join(map("  ".join, zip(*(m.str().splitlines() for m in self.slices()))))

    def _latex_(self) -> str:
        return r" \quad ".join(map(latex, self.slices()))

    def slices(self, axis: int = 0) -> list[Matrix]:
        r"""
        Return the three matrices in which one index is fixed.

        INPUT:

        - ``axis`` -- which index: 0, 1 or 2

        EXAMPLES::

            sage: from sage_arith_min import RubiksCube
            sage: RubiksCube(range(27)).slices(2)[0]
            [ 0  3  6]
            [ 9 12 15]
            [18 21 24]
        """
        if axis not in range(3):
            raise ValueError(f"axis must be 0, 1 or 2, got {brief(axis)}")
        layers = np.moveaxis(self._vector.reshape(3, 3, 3), int(axis), 0)
        return [to_matrix(self._field, layer) for layer in layers]

    def cubics(self) -> list[TernaryCubic]:
        r"""
        Return, for each index, the determinant of the general combination of its :meth:`slices`.

        These three cubics have the invariants of the cube.

        EXAMPLES::

            sage: from sage_arith_min import RubiksCube
            sage: m = RubiksCube([n^2 % 11 for n in range(27)])
            sage: [F.c4() == m.c4() for F in m.cubics()]
            [True, True, True]
        """
        cubics = (steps.associated_cubic(self._vector, axis) for axis in range(3))
        return [TernaryCubic._new(self._field, cubic) for cubic in cubics]

    def project(self, point: Any) -> TwoTwoForm:
        r"""
        Return the (2,2)-form that results from taking a point from both divisors (Lemma 5.4).

        It has the same invariants and marked point, and over `\QQ` is integral if this cube is.

        INPUT:

        - ``point`` -- a pair `(y, z)` of points of the plane with `y S z^T = 0` for each of the
          three :meth:`slices` `S`

        EXAMPLES::

            sage: from sage_arith_min import RubiksCube
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: m = RubiksCube.from_elliptic_curve(E, E(0, 0))
            sage: form = m.project(((1, 1, 0), (1, 1, 1)))
            sage: (form.c4(), form.u(), form.v()) == (m.c4(), m.u(), m.v())
            True
        """
        return TwoTwoForm._new(self._field, divisors.projected(self._raw, point))
