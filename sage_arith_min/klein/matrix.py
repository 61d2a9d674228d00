"""Klein matrices, and the ways to make one."""

from __future__ import annotations

from math import prod
from typing import Any

import numpy as np
from sage.all import QQ, EllipticCurve, Integer

from ..core.algebra import linear, points
from ..core.algebra.arrays import Array, Element, Field, Matrix, array, is_zero, to_matrix
from ..core.algebra.weierstrass import Weierstrass
from ..core.reading import polynomials, scalars
from ..core.reading.coordinates import read_curve
from ..core.reading.scalars import brief, is_sequence
from ..curves.normal_curve import NormalCurve
from ..curves.pfaffian_model import PfaffianModel
from ..curves.recognition import HoldsModel
from ..curves.ternary_cubic import TernaryCubic
from ..genus_one.normal import construction, normal_curve, pfaffians
from ..genus_one.normal.normal_curve import SmoothCurve, is_local
from . import families, reading
from .arithmetic import KleinArithmetic

_DEPENDENT = "the submaximal Pfaffians must be linearly independent, but they are not"


class KleinMatrix(KleinArithmetic, HoldsModel):
    r"""
    An `n \times n` alternating matrix `\Phi` of linear forms in `n` variables, whose rank is 2
    on a genus one normal curve of odd degree `n`, and whose submaximal Pfaffians are independent.

    Every such curve has one; :meth:`from_curve` finds it. The degree runs from 3 to 15. The field
    is `\QQ`, a number field or a finite field `k`, or else `k(t)`; in degrees 3 and 5 it may also
    be `p`-adic or `k((t))`. A transformation has the parts `(A, B)`,
    sends `\Phi(x)` to `A \Phi(xB) A^T`, and has determinant `(\det A)^2 \det B`.

    INPUT:

    - ``data`` -- the matrix; or its entries above the diagonal, row by row; or their
      coefficients; or a :class:`PfaffianModel` or a :class:`NormalCurve`. The definition above is
      checked. In degree 3 the matrix does not determine the curve, so the data must be a
      :class:`TernaryCubic`.

    - ``base_ring`` -- a field (default: the least that holds the coefficients)

    EXAMPLES::

        sage: from sage_arith_min import KleinMatrix
        sage: E = EllipticCurve([0, 0, 1, -1, 0])
        sage: m = KleinMatrix.from_elliptic_curve(E, 7, E(0, 0))
        sage: len(m.equations()), m.jacobian() == E, KleinMatrix(m.matrix()) == m
        (14, True, True)
    """

    _title = "Klein matrix"

    def __init__(self, data: Any, base_ring: Field = None) -> None:
        if isinstance(data, NormalCurve):
            normal_curve.check_degree(data.degree())
            data = self._of_curve(SmoothCurve(data._field, data.degree(), data._raw.rows))
        if isinstance(data, TernaryCubic):
            data = self._of_cubic(data)
        if isinstance(data, (KleinMatrix, PfaffianModel)):
            data = self._from_lists(data._field, data._lists())
        super().__init__(data, base_ring)
        if isinstance(data, KleinMatrix) and data._cubic is not None:
            self._cubic = data._cubic.change_ring(self._field)
        self._check()

    def _check(self) -> None:
        """Raise an error unless this is a Klein matrix."""
        normal_curve.check_field(self._field, self.degree())
        if self._cubic is None and not is_local(self._field):
            self._smooth_curve  # noqa: B018  (building it checks the curve)
            if self._independent_samples() is None:
                raise ValueError(_DEPENDENT)
        elif self._cubic is None:
            self._genus_one_model()._require_curve("the 4 x 4 Pfaffians")
        else:
            self._cubic._require_curve("the cubic")
            if not linear.determinant(self._vector.reshape(3, 3)):
                raise ValueError(_DEPENDENT)

    def _arguments(self) -> list[Element | list[Element]] | None:
        """In degree 3 the constructor takes only the cubic, and chooses the matrix itself."""
        return super()._arguments() if self._cubic is None else None

    def _model_degree(self) -> int:
        return self.degree()

    def _model_coefficients(self, degree: int) -> list[Element]:
        if degree == 3:
            return self.ternary_cubic().coefficients()
        if self.degree() != degree:
            raise ValueError(f"expected a curve of degree {degree}, got degree {self.degree()}")
        return self.coefficients() if degree == 5 else list(self._smooth_curve.quadrics.flat)

    @classmethod
    def _read(cls, data: Any) -> list[Any]:
        return reading.read(data)

    @classmethod
    def _of_curve(cls, curve: SmoothCurve) -> KleinMatrix:
        return cls._new(curve.field, construction.klein_matrix(curve))

    @classmethod
    def _of_cubic(cls, cubic: TernaryCubic) -> KleinMatrix:
        field = cubic.base_ring()
        return cls._from_lists(field, [list(families.of_degree_three(field)), cubic.coefficients()])

    @classmethod
    def _of_local_quadrics(cls, field: Field, quadrics: Array) -> KleinMatrix:
        return cls(cls._new(field, construction.local_klein_matrix(field, quadrics)))

    @classmethod
    def from_curve(cls, equations: Any, base_ring: Field = None) -> KleinMatrix:
        r"""
        Return a Klein matrix for a genus one normal curve, in the same coordinates.

        Over `\QQ` it is integral and primitive, with entries as small as a search could make
        them. :meth:`reduce` also changes the coordinates. Over `k(t)` its coefficients are coprime
        polynomials of low degree. Over a local field it is integral, and has only the digits that
        the equations determine; ``PrecisionError`` says that they are too few.

        INPUT:

        - ``equations`` -- homogeneous polynomials, an ideal or a projective scheme. They may be
          redundant. If some have degree above 2 the ideal need not be radical, but finding its
          radical can be slow; quadrics alone must span all `n(n - 3)/2` that contain the curve.
          A plane curve is given by one cubic, and a curve over a local field by quadrics.

        - ``base_ring`` -- a field (default: that of the equations)

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix, examples
            sage: quadrics = examples.wuthrich().equations()
            sage: m = KleinMatrix.from_curve([quadrics[0]^2] + quadrics[1:])
            sage: ideal(m.equations()) == ideal(quadrics)
            True
            sage: KleinMatrix.from_curve("3x^3 + 4y^3 + 5z^3")
            Klein matrix over Rational Field
            [  0  x3 -x2]
            [-x3   0  x1]
            [ x2 -x1   0]
            for the curve 3*x1^3 + 4*x2^3 + 5*x3^3 = 0
        """
        generators, ring = normal_curve.read(equations, base_ring)
        field = ring.base_ring()
        if ring.ngens() == 3:
            if [f.degree() for f in generators] != [3]:
                raise ValueError(f"a plane curve must be one cubic, got {brief(generators)}")
            return cls(TernaryCubic(generators[0], field))
        if is_local(field):
            return cls._of_local_quadrics(field, normal_curve.local_quadrics(generators, ring))
        return cls._of_curve(normal_curve.defined_by(generators, ring))

    @classmethod
    def from_elliptic_curve(cls, E: Any, n: Any, point: Any = None) -> KleinMatrix:
        r"""
        Return a Klein matrix for an elliptic curve embedded by `nO`, or by `(n - 1)O + P`.

        The coordinates are `1, x, y, x^2, xy, x^3, \dots`. With a point `P = (x_P, y_P)`, the
        last is replaced by `(y + y_P + a_1 x_P + a_3) / (x - x_P)`.

        INPUT:

        - ``E`` -- an elliptic curve

        - ``n`` -- an odd degree

        - ``point`` -- a point `P` of ``E`` (default: the origin `O`)

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.from_elliptic_curve(EllipticCurve([0, 17]), 7)
            sage: x, y = 2, 5
            sage: m.rank_at((1, x, y, x^2, x*y, x^3, x^2*y))
            2
        """
        if not hasattr(n, "__index__"):
            raise TypeError(f"n must be an odd integer, got {brief(n)}")
        normal_curve.check_degree(n)
        field, equation, [marked] = read_curve(E, [point])
        normal_curve.check_field(field, n)
        quadrics = families.quadrics_of_elliptic_curve(field, equation, int(n), marked)
        if n == 3:
            return cls(TernaryCubic._new(field, quadrics[0]))
        if is_local(field):
            return cls._of_local_quadrics(field, quadrics)
        return cls._of_curve(SmoothCurve(field, int(n), quadrics))

    @classmethod
    def from_point(cls, P: Any, n: Any) -> tuple[KleinMatrix, tuple[Element, ...]]:
        r"""
        Return a matrix for the `n`-covering on which a rational point becomes small, and that
        point.

        The curve is that of :meth:`NormalCurve.from_point`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m, point = KleinMatrix.from_point(20 * EllipticCurve([0, 0, 1, -1, 0])(0, 0), 7)
            sage: m.rank_at(point), max(map(abs, point)) < 20
            (2, True)
        """
        if not hasattr(n, "__index__"):
            raise TypeError(f"n must be an odd integer, got {brief(n)}")
        normal_curve.check_degree(n)
        if n < 7:
            low, point = (TernaryCubic if n == 3 else PfaffianModel).from_point(P)
            return cls(low), point
        model, point = NormalCurve.from_point(P, n)
        return cls._of_curve(SmoothCurve(QQ, int(n), model._raw.rows)), point

    @classmethod
    def random(cls, n: Any = 7, bound: Any = 9) -> KleinMatrix:
        r"""
        Return a reduced Klein matrix of degree ``n`` over `\QQ`, for a random curve with a point.

        INPUT:

        - ``bound`` -- on the coefficients of the Weierstrass equation

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.random(7).degree()
            7
        """
        while True:
            equation = Weierstrass(*scalars.random_coefficients(5, bound, QQ))._replace(a6=0)
            if equation.discriminant():
                m = cls.from_elliptic_curve(EllipticCurve(list(equation)), n, (0, 0))
                return m.reduce() if m._cubic is None else cls(m._cubic.reduce())

    @classmethod
    def from_plane_cubic(cls, cubic: Any) -> KleinMatrix:
        r"""
        Return the Klein matrix of degree 9 for a smooth plane cubic embedded by cubic forms.

        The coordinates are the monomials in the order of :class:`TernaryCubic`, without the last
        one that occurs in the equation.

        INPUT:

        - ``cubic`` -- anything that :class:`TernaryCubic` accepts

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: R.<x, y, z> = QQ[]
            sage: KleinMatrix.from_plane_cubic(3*x^3 + 4*y^3 + 5*z^3).jacobian().ainvs()
            (0, 0, 0, 0, -24300)
        """
        model = TernaryCubic(cubic)
        normal_curve.check_field(model._field, 9)
        model._require_smooth()
        return cls(points.normalised(families.of_plane_cubic(model._field, model._vector)))

    @classmethod
    def heisenberg(cls, origin: Any, base_ring: Field = None) -> KleinMatrix:
        r"""
        Return Klein's own matrix `(a_{i-j} x_{i+j})`, from Section 8.3 of Fisher's *Pfaffians*.

        Its curve is invariant under `x_i \mapsto x_{i+1}` and `x_i \mapsto \zeta^i x_i`, for
        `\zeta^n = 1`. Subscripts are read modulo `n`, and `x_0` is called ``x1``.

        INPUT:

        - ``origin`` -- the point `(0, a_1, a_2, \dots, -a_2, -a_1)` of the curve. It must come
          from a point of the modular curve `X(n)` that is no cusp. For `n = 5` that is almost no
          condition, and for `n = 7` it needs `a_1^3 a_2 = a_2^3 a_3 + a_3^3 a_1`.

        - ``base_ring`` -- a field (default: the least that holds the coordinates)

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.heisenberg([0, 1, 2, -2, -1])
            sage: m.matrix()[0], m.rank_at([0, 1, 2, -2, -1])
            ((0, -x2, -2*x3, 2*x4, x5), 2)
        """
        if not is_sequence(origin):
            raise TypeError(f"origin must be a list of coordinates, got {brief(origin)}")
        if len(origin) < 5:
            raise ValueError(f"origin must have at least 5 coordinates, got {brief(origin)}")
        normal_curve.check_degree(len(origin))
        a = array(scalars.in_field(origin, base_ring)[1])
        if a[0] or not is_zero(a[1:] + a[:0:-1]):
            raise ValueError(
                f"origin must have the form (0, a1, a2, ..., -a2, -a1), got {brief(origin)}"
            )
        return cls(families.heisenberg(a))

    @classmethod
    def mu5(cls, taus: Any, base_ring: Field = None) -> KleinMatrix:
        r"""
        Return the Klein matrix of the curve `\tau_0 x_0^2 + x_1 x_4 - \tau_2 \tau_3 x_2 x_3 = 0`
        and its cyclic shifts, on which `\mu_5` acts diagonally. Here `x_0` is called ``x1``.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).jacobian().isogeny_class().matrix()[0]
            (1, 5)
        """
        field, values = scalars.in_field(polynomials.read_list(taus, 5, "taus"), base_ring)
        return cls(pfaffians.diagonal(field, prod(values), values))

    @classmethod
    def mu7(cls, lam: Any, taus: Any, base_ring: Field = None) -> KleinMatrix:
        r"""
        Return the Klein matrix of a curve on which `\mu_7` acts diagonally, from Section 8.3 of
        Fisher's *Pfaffians*. The product of the seven ``taus`` must be `\lambda^4 (\lambda - 1)`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5]).jacobian().isogeny_class().matrix()[0]
            (1, 7)
        """
        data = [lam, *polynomials.read_list(taus, 7, "taus")]
        field, (parameter, *values) = scalars.in_field(data, base_ring)
        if prod(values) != parameter**4 * (parameter - 1):
            raise ValueError(
                f"the product of the taus must be lam^4 (lam - 1) = "
                f"{brief(parameter**4 * (parameter - 1))}, got {brief(prod(values))}"
            )
        return cls(pfaffians.diagonal(field, parameter, values))

    def change_ring(self, ring: Field) -> KleinMatrix:
        r"""
        Return this matrix over another field, where it must still be a Klein matrix.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).change_ring(GF(7)).jacobian().order() % 5
            0
        """
        return type(self)(self, scalars.field(ring))

    def genus(self) -> Integer:
        r"""
        Return 1, the genus of the curve.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).genus()
            1
        """
        return Integer(1)

    def j_invariant(self) -> Element:
        r"""
        Return the `j`-invariant of the Jacobian. Nothing is factored.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.from_elliptic_curve(EllipticCurve([1, 0]), 7).j_invariant()
            1728
        """
        if self.degree() > 5:
            return self.jacobian(minimal=False).j_invariant()
        return self._genus_one_model().j_invariant()

    def pfaffian_model(self) -> PfaffianModel:
        r"""
        Return a matrix of degree 5 as a :class:`PfaffianModel`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).pfaffian_model().is_minimal()
            True
        """
        if self.degree() != 5:
            raise ValueError(f"a PfaffianModel has degree 5, got degree {self.degree()}")
        return PfaffianModel._new(self._field, self._vector)

    def ternary_cubic(self) -> TernaryCubic:
        r"""
        Return the curve of a matrix of degree 3 as a :class:`TernaryCubic`, which can be minimised.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix, TernaryCubic
            sage: cubic = TernaryCubic("3x^3 + 4y^3 + 5z^3")
            sage: KleinMatrix(cubic).ternary_cubic() == cubic
            True
        """
        if self._cubic is None:
            raise ValueError(f"a TernaryCubic has degree 3, got degree {self.degree()}")
        return self._cubic

    def isomorphism_to(self, other: KleinMatrix) -> tuple[Element, Matrix]:
        r"""
        Return `(c, B)` such that this matrix is `c B^T \Psi B`, for another Klein matrix `\Psi`
        of the same curve. `B` is unique up to a scalar (Algorithm 7.3 of Fisher's *Pfaffians*).

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
            sage: other = KleinMatrix.from_curve(m.curve())
            sage: c, B = m.isomorphism_to(other)
            sage: m.matrix() == c * B.transpose() * other.matrix() * B
            True
        """
        if not isinstance(other, KleinMatrix):
            raise TypeError(f"expected a KleinMatrix, got {brief(other)}")
        if (other._field, other.degree()) != (self._field, self.degree()):
            raise ValueError(
                f"expected degree {self.degree()} over {self._field}, "
                f"got degree {other.degree()} over {other._field}"
            )
        normal_curve.require_exact(self._field, "isomorphism_to")
        seed = self._independent_samples() or 0
        change = linear.combinations_for(
            *(pfaffians.samples(m._tensor, seed) for m in (self, other))
        )
        cubics = [m._cubic._vector for m in (self, other) if m._cubic is not None]
        if change is not None and (not cubics or linear.rank(np.array(cubics)) == 1):
            change = points.normalised(change.ravel()).reshape(change.shape)
            moved = self._action.act((change.T, None), other._vector)
            if linear.rank(np.array([moved, self._vector])) == 1:
                position = moved.nonzero()[0][0]
                return self._vector[position] / moved[position], to_matrix(self._field, change)
        raise ValueError("the two Klein matrices must belong to the same curve, but they do not")
