"""Forms of bidegree (2,2)."""

from __future__ import annotations

import re
from typing import Any, cast

from sage.all import ProductProjectiveSpaces, latex
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ..core.algebra import points
from ..core.algebra.arrays import Element, Matrix, to_matrix
from ..core.algebra.fields import require_schemes
from ..core.reading import printed
from ..core.reading.coordinates import off_curve, read_pair
from ..curves.binary_quartic import BinaryQuartic
from ..curves.named import NamedModel
from . import divisors, formulas
from .model import ArrayModel, MarkedModel
from .raw import RawCube, RawTwoTwo


class TwoTwoForm(NamedModel, MarkedModel):
    r"""
    A form `F(x_1, x_2; y_1, y_2)` of bidegree (2,2): a curve in `\mathbf{P}^1 \times \mathbf{P}^1`.

    A transformation has the parts `(\lambda, A, B)`, sends `F` to `\lambda F(xA; yB)`, and has
    determinant `\lambda \det A \det B`.

    INPUT:

    - ``data`` -- the form, in four variables or in two affine ones, or its curve; or the
      `3 \times 3` matrix `a` with `F = (x_1^2, x_1x_2, x_2^2)\, a\, (y_1^2, y_1y_2, y_2^2)^T`;
      or the nine entries of that matrix, row by row

    - ``base_ring`` -- a field (default: the least that holds the coefficients)

    EXAMPLES::

        sage: from sage_arith_min import TwoTwoForm
        sage: R.<s, t> = QQ[]
        sage: m = TwoTwoForm(s^2*t^2 + 25*s^2 + 9*t^2 + 15*s*t + 450); m
        (2,2)-form over Rational Field, with coordinates ((s, z), (t, w))
        s^2*t^2 + 9*z^2*t^2 + 15*s*z*t*w + 25*s^2*w^2 + 450*z^2*w^2
        sage: m.level(3), m.level(5), m.simplify().size()
        (1, 1, 8)
    """

    _raw_class = RawTwoTwo
    _raw: RawTwoTwo
    _title = "(2,2)-form"

    @classmethod
    def _layout(cls) -> printed.Layout:
        return printed.Layout(re.escape(cls._title), cls._raw_class.variables()[0])

    def _set_coordinate_order(self, order: str) -> None:
        self._raw.coordinate_order = order

    def _display(self) -> str:
        return str(self._renamed(self.equations()[0], self._printed_names))

    def _latex_(self) -> str:
        return str(latex(self._renamed(self.equations()[0], self._names_to_typeset())))

    @classmethod
    def from_elliptic_curve(cls, E: Any, point: Any) -> TwoTwoForm:
        r"""
        Return the form of an elliptic curve embedded by `2O` and `O + P`.

        It has the invariants of ``E`` and the marked point `P`, and is integral if both are.

        INPUT:

        - ``E`` -- an elliptic curve

        - ``point`` -- a point `P` of it, not the origin

        EXAMPLES::

            sage: from sage_arith_min import TwoTwoForm
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: m = TwoTwoForm.from_elliptic_curve(E, E(2, 2))
            sage: m.discriminant(), m.v()
            (37, 5)
        """
        field, equation, [(x, y, _)] = divisors.curve_with_points(E, [point])
        a1, a2, a3, a4, _ = equation.translate(r=x, t=y)
        return cls([-a4, -a3, 0, -a2, -a1, 1, -1, 0, 0], field)

    @classmethod
    def from_quartic(cls, quartic: BinaryQuartic, P: Any, point: Any = None) -> TwoTwoForm:
        r"""
        Return the form of a quartic's curve, embedded by its divisor `D` and by `D + P`.

        This is Theorem 5.3 of Fisher and Radicevic's paper. The form has the marked point `P` and
        the invariants of the curve of `P`, and over `\QQ` is integral if those two are. The first
        of its :meth:`quartics` is equivalent to the given one, and the class of the second differs
        from that by `P`.

        INPUT:

        - ``quartic`` -- a :class:`BinaryQuartic` that has a rational point

        - ``P`` -- a point of its Jacobian, not the origin: coordinates on its ``jacobian()``, or a
          point of any isomorphic elliptic curve

        - ``point`` -- a point of the quartic. By default, over `\QQ`, one is searched for, as by
          ``weierstrass_isomorphism``.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic, TwoTwoForm
            sage: E = EllipticCurve([0, 1, 1, -2, 0])
            sage: quartic = BinaryQuartic.from_elliptic_curve(E, E(1, 0)).simplify()
            sage: m = TwoTwoForm.from_quartic(quartic, E(0, 0))
            sage: m.discriminant(), [G.is_equivalent(quartic) for G in m.quartics()]
            (389, [True, False])
        """
        marked, total = divisors.on_jacobian(quartic, BinaryQuartic, P, point)
        field, equation, [(x, y, _)] = divisors.curve_with_points(marked.curve(), [marked])
        cube = divisors.cube_of(field, equation, x, y)
        form = divisors.projected(cube, divisors.on_cube(cube.vector, marked, -total))
        return TwoTwoForm._new(field, form)

    def _affine_equation(self, x: Element, y: Element) -> Element:
        return self.equations()[0](x, 1, y, 1)

    def matrix(self) -> Matrix:
        r"""
        Return the `3 \times 3` matrix of coefficients.

        EXAMPLES::

            sage: from sage_arith_min import TwoTwoForm
            sage: TwoTwoForm(range(9)).matrix()
            [0 1 2]
            [3 4 5]
            [6 7 8]
        """
        return to_matrix(self._field, self._vector.reshape(3, 3))

    def curve(self) -> AlgebraicScheme_subscheme:
        r"""
        Return the subscheme of `\mathbf{P}^1 \times \mathbf{P}^1` that this form defines.

        EXAMPLES::

            sage: from sage_arith_min import TwoTwoForm
            sage: TwoTwoForm([[1, 0, 2], [0, 1, 0], [3, 1, 1]]).curve().dimension()
            1
        """
        require_schemes(self._field)
        space = ProductProjectiveSpaces([1, 1], self._field, self._raw.variables()[0])
        return space.subscheme(self.equations())

    def quartics(self, *, cross_terms: bool = True) -> list[BinaryQuartic]:
        r"""
        Return the curve as a double cover of the first `\mathbf{P}^1`, and of the second.

        For `F = F_1 y_1^2 + F_2 y_1 y_2 + F_3 y_2^2` the first is `y^2 + F_2 y = -F_1 F_3`. So
        `P^2 + 4Q` is the discriminant of `F`, and the invariants are those of this form.

        INPUT:

        - ``cross_terms`` -- if ``False``, complete the square, as for
          :meth:`BinaryQuartic.from_elliptic_curve`

        EXAMPLES::

            sage: from sage_arith_min import TwoTwoForm
            sage: TwoTwoForm([[1, 0, 2], [0, 1, 0], [3, 1, 1]]).quartics()[0]
            Genus one model of degree 2 over Rational Field
            y^2 + (x*z + z^2)*y = -2*x^4 - 7*x^2*z^2 - 3*z^4
        """
        quartics = (formulas.associated_quartic(self._vector, axis) for axis in range(2))
        return [BinaryQuartic._new(self._field, q)._as_asked(cross_terms) for q in quartics]

    def unproject(self, point: Any) -> ArrayModel:
        r"""
        Return the :class:`RubiksCube` that comes of adding a point to both divisors (Lemma 5.5).

        It has the same invariants and marked point, and over `\QQ` is integral if this form is.
        The point becomes `((1 : 0 : 0), (1 : 0 : 0))`.

        INPUT:

        - ``point`` -- a point `((x_1, x_2), (y_1, y_2))` of the curve

        EXAMPLES::

            sage: from sage_arith_min import TwoTwoForm
            sage: m = TwoTwoForm([[1, 0, -1], [0, 1, 0], [3, 1, 1]])
            sage: cube = m.unproject(((1, 0), (1, 1)))
            sage: (cube.c4(), cube.u(), cube.v()) == (m.c4(), m.u(), m.v())
            True
        """
        self._require_smooth()
        x, y = (points.basis_ending_in(c)[::-1] for c in read_pair(point, self._field, 2))
        moved = self._walk().move(A=x, B=y)
        a11, a12, a13, a21, a22, a23, a31, a32, a33 = moved.scale(moved.determinant).coefficients
        if a11:
            raise off_curve(point, self._raw.coordinate_order, self.__contains__)
        slices = [
            [[0, 1, 0], [1, a22, a23], [0, a32, a33]],
            [[0, 0, 0], [0, a12, a13], [-1, 0, 0]],
            [[0, 0, -1], [0, a21, 0], [0, a31, 0]],
        ]
        return cast(ArrayModel, self._class_for(RawCube)(slices, self._field))
