"""Genus one models of degree 4."""

from __future__ import annotations

from ..core.algebra.arrays import Element, Matrix, to_matrix
from ..core.groups.transformation import Transformation
from ..core.models.saturable import SaturableModel
from ..core.reading import printed
from ..core.reading.scalars import brief
from ..genus_one.morphisms.to_quartic import QuarticMap
from ..genus_one.quadrics import algebra
from ..genus_one.quadrics.raw import RawQuadrics
from .binary_quartic import BinaryQuartic
from .model import GenusOneModel


class QuadricIntersection(GenusOneModel, SaturableModel):
    r"""
    A genus one model of degree 4: a pair of quadrics in `x_1, \dots, x_4`.

    A transformation has the parts `(M, N)`, sends the column `(Q_1, Q_2)^T` to
    `M (Q_1(xN), Q_2(xN))^T`, and has determinant `\det M \det N`.

    INPUT:

    - ``data`` -- two quadrics, homogeneous or affine, or the curve that they define; or their
      two symmetric matrices of second derivatives, as for Sage's ``QuadraticForm``; or the
      coefficients of `x_1^2, x_1x_2, x_1x_3, x_1x_4, x_2^2, \dots, x_4^2` in each in turn

    - ``base_ring`` -- a field (default: the least that holds the coefficients)

    EXAMPLES::

        sage: from sage_arith_min import QuadricIntersection
        sage: R.<a, b, c, d> = QQ[]
        sage: m = QuadricIntersection([a^2 + b^2 - 9*c^2, a^2 - b^2 - 25*d^2]); m
        Genus one model of degree 4 over Rational Field, with coordinates (a, b, c, d)
        a^2 + b^2 - 9*c^2
        a^2 - b^2 - 25*d^2
        sage: m.simplify().discriminant()
        64
    """

    _raw_class = RawQuadrics
    _raw: RawQuadrics
    _title = "Genus one model of degree 4"

    @classmethod
    def _layout(cls) -> printed.Layout:
        return printed.EquationsLayout(cls._title, count=lambda _: 2)

    def equations(self) -> list[Element]:
        r"""
        Return the two quadrics.

        EXAMPLES::

            sage: from sage_arith_min import QuadricIntersection
            sage: QuadricIntersection([1, 2] + [0] * 16 + [3, 4]).equations()
            [x1^2 + 2*x1*x2, 3*x3*x4 + 4*x4^2]
        """
        return self._raw.equations()

    def matrices(self) -> list[Matrix]:
        r"""
        Return the matrices of second derivatives of the two quadrics.

        EXAMPLES::

            sage: from sage_arith_min import QuadricIntersection
            sage: QuadricIntersection([1, 2] + [0] * 16 + [3, 4]).matrices()[0][0]
            (2, 2, 0, 0)
        """
        return [to_matrix(self._field, m) for m in algebra.REPRESENTATION.polarise(self._vector)]

    def two_covering(self, *, cross_terms: bool = True) -> BinaryQuartic:
        r"""
        Return the 2-covering below this 4-covering, which has the same invariants.

        It is `y^2 + Py = Q` with `P^2 + 4Q = \det(Ax + Bz)`, where `A` and `B` are the
        :meth:`matrices`, and is integral if this model is.

        INPUT:

        - ``cross_terms`` -- if ``False``, complete the square, as for
          :meth:`BinaryQuartic.from_elliptic_curve`

        EXAMPLES::

            sage: from sage_arith_min import QuadricIntersection
            sage: R.<a, b, c, d> = QQ[]
            sage: QuadricIntersection([a*b - c^2, a^2 + 2*b^2 - d^2]).two_covering()
            Genus one model of degree 2 over Rational Field
            y^2 = -x^3*z + 8*x*z^3
        """
        quartic = BinaryQuartic._new(self._field, algebra.covered_quartic(self._vector))
        return quartic._as_asked(cross_terms)

    def two_covering_map(self, target: BinaryQuartic | Transformation | None = None) -> QuarticMap:
        r"""
        Return the map of degree 4 to :meth:`two_covering`, as a callable.

        INPUT:

        - ``target`` -- an equivalent quartic to map to instead, over `\QQ`; or the transformation
          that leads from :meth:`two_covering` to one

        EXAMPLES::

            sage: from sage_arith_min import QuadricIntersection
            sage: m = QuadricIntersection("a^2 - 5b^2 - c^2, a^2 + 5b^2 - d^2")
            sage: quartic = m.two_covering().simplify()
            sage: point = m.two_covering_map(quartic)((41, 12, 31, 49))
            sage: quartic.equations()[0](point)
            0
        """
        self._require_smooth()
        if self._field.characteristic() == 2:
            raise NotImplementedError("this map is not implemented in characteristic 2")
        own = self.two_covering()
        if target is None:
            target = own._result(own._walk(), True)[1]
        elif isinstance(target, BinaryQuartic):
            if (target := own.is_equivalent(target, transformation=True)[1]) is None:
                raise ValueError("the target must be equivalent to two_covering(), but it is not")
        elif not isinstance(target, Transformation):
            raise TypeError(f"the target must be a BinaryQuartic, got {brief(target)}")
        return QuarticMap(self._end(), (target * own)._end(), target, target._parts)

    def hessian(self) -> QuadricIntersection:
        r"""
        Return the Hessian, a covariant of weight 2: ``H(g * m) = det(g)^2 g * H(m)``.

        EXAMPLES::

            sage: from sage_arith_min import QuadricIntersection
            sage: R.<a, b, c, d> = QQ[]
            sage: QuadricIntersection([a*b, c*d]).hessian().equations()
            [-x1*x2, -x3*x4]
        """
        return self._new(self._field, self._raw.hessian())
