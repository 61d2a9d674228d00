"""Genus one models of degree 5."""

from __future__ import annotations

from typing import Any, Sequence

from sage.all import QQ, ZZ, ComplexField, latex, matrix, vector
from sage.structure.element import Vector

from ..core.algebra import linear
from ..core.algebra.arrays import (
    Element,
    Matrix,
    from_matrix,
    mapped,
    numerators,
    scaled,
    to_matrix,
)
from ..core.models.saturable import SaturableModel
from ..core.reading import polynomials, scalars
from ..core.reading.scalars import brief
from ..core.reduction import balanced, covariant
from ..genus_one.normal import construction, normal_curve
from ..genus_one.pfaffian import algebra, syzygetic
from ..genus_one.pfaffian.hesse import RealForm
from ..genus_one.pfaffian.raw import RawPfaffian
from .model import GenusOneModel
from .recognition import HoldsModel


class PfaffianModel(GenusOneModel, SaturableModel):
    r"""
    A genus one model of degree 5: a `5 \times 5` alternating matrix `\Phi` of linear forms.

    Its `4 \times 4` Pfaffians define a curve in `\mathbf{P}^4`. A transformation has the
    parts `(A, B)`, sends `\Phi(x)` to `A \Phi(xB) A^T`, and has determinant
    `(\det A)^2 \det B`.

    INPUT:

    - ``data`` -- the matrix; or its ten entries 12, 13, 14, 15, 23, 24, 25, 34, 35, 45; or
      their 50 coefficients, those of `x_1, \dots, x_5` for each entry in turn; or a
      :class:`KleinMatrix`; or equations for the curve, such as five quadrics

    - ``base_ring`` -- a field (default: the least that holds the coefficients)

    EXAMPLES::

        sage: from sage_arith_min import PfaffianModel
        sage: R.<a, b, c, d, e> = QQ[]
        sage: m = PfaffianModel([a, b, -c, -d, c, d, -e, e, 35*a, 5*b]); m
        Genus one model of degree 5 over Rational Field, with coordinates (a, b, c, d, e)
        [    0     a     b    -c    -d]
        [   -a     0     c     d    -e]
        [   -b    -c     0     e  35*a]
        [    c    -d    -e     0   5*b]
        [    d     e -35*a  -5*b     0]
        sage: m.level(5), m.is_minimal()
        (2, True)
        sage: m == PfaffianModel(m.matrix()) == PfaffianModel(m.coefficients())
        True
    """

    _raw_class = RawPfaffian
    _raw: RawPfaffian
    _title = "Genus one model of degree 5"

    @classmethod
    def _read(cls, data: object) -> Sequence[Element]:
        if isinstance(data, HoldsModel):
            return data._model_coefficients(5)
        equations: Any = polynomials.equations_of(data) or data
        if scalars.is_sequence(equations) and polynomials.are_nonlinear(equations):
            return cls._of_equations(equations).coefficients()
        return super()._read(data)

    @classmethod
    def _of_equations(cls, equations: object) -> PfaffianModel:
        """Return a model of the smooth curve that a user's equations define."""
        generators, ring = normal_curve.read(equations)
        field = ring.base_ring()
        if ring.ngens() != 5:
            raise ValueError(f"expected a curve of degree 5, got degree {ring.ngens()}")
        if not normal_curve.is_local(field):
            curve = normal_curve.defined_by(generators, ring)
            return cls._new(field, construction.klein_matrix(curve))
        quadrics = normal_curve.local_quadrics(generators, ring)
        model = cls._new(field, construction.local_klein_matrix(field, quadrics))
        model._require_curve("the 4 x 4 Pfaffians")
        return model

    def _matrix_in(self, names: Sequence[str]) -> Matrix:
        return matrix([[self._renamed(f, names) for f in row] for row in self.matrix()])

    def _display(self) -> str:
        return str(self._matrix_in(self._printed_names).str())

    def _latex_(self) -> str:
        return str(latex(self._matrix_in(self._names_to_typeset())))

    def _for_gp(self) -> Matrix:
        return self.matrix()

    def matrix(self) -> Matrix:
        r"""
        Return the alternating matrix of linear forms in `x_1, \dots, x_5`.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 2).matrix()[0]
            (0, x1, 2*x2, -2*x3, -x4)
        """
        return polynomials.linear_matrix(self._field, algebra.entries(self._vector))

    def pfaffians(self) -> list[Element]:
        r"""
        Return the `4 \times 4` Pfaffians, signed so that their row times the matrix is zero.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: m = PfaffianModel.hesse(1, 2)
            sage: m.pfaffians()[0]
            x2*x3 - 4*x1*x4 - 2*x5^2
            sage: vector(m.pfaffians()) * m.matrix()
            (0, 0, 0, 0, 0)
        """
        return self._raw.equations()

    def equations(self) -> list[Element]:
        r"""
        Return the equations of the curve, which are the :meth:`pfaffians`.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: PfaffianModel.hesse(1, 0).equations()
            [x2*x3, x4*x5, x1*x2, x3*x4, x1*x5]
        """
        return self.pfaffians()

    def hessian(self) -> PfaffianModel:
        r"""
        Return the Hessian, a covariant of weight 2: ``H(g * m) = det(g)^2 g * H(m)``.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: R.<a, b> = QQ[]
            sage: D = a*b*(a^10 - 11*a^5*b^5 - b^10)
            sage: parameters = -D.derivative(b)(1, 2), D.derivative(a)(1, 2)
            sage: PfaffianModel.hesse(1, 2).hessian() == PfaffianModel.hesse(*parameters)
            True
        """
        return self._new(self._field, self._raw.hessian())

    def double(self) -> PfaffianModel:
        r"""
        Return a model for `\pm 2` times the class of this one, with the same invariants.

        The coefficients of `x_1, \dots, x_5` span five of the ten dimensions of alternating
        matrices, and the double is the orthogonal complement. Over `\QQ` it is integral if
        this model is.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.wuthrich().simplify()
            sage: m.double().c_invariants() == m.c_invariants()
            True
            sage: m.double().reduce().size() <= 26
            True
        """
        self._require_smooth()
        span = self._vector.reshape(10, 5).T
        if self._field is QQ:
            kernel = to_matrix(ZZ, numerators(span)[0]).right_kernel_matrix().LLL()
            complement = mapped(QQ, from_matrix(kernel))
        else:
            complement = linear.annihilator(span, self._field)
        # The two spaces have proportional Pluecker coordinates. Making them equal makes
        # the invariants equal.
        pivots = linear.echelon(span)[1]
        others = [j for j in range(10) if j not in pivots]
        ratio = linear.determinant(span[:, pivots]) / linear.determinant(complement[:, others])
        complement[0] = scaled(complement[0], ratio)
        return self._new(self._field, complement.T.flat)

    def _tuples(self, count: int) -> tuple[Any, Matrix]:
        """Return a function from a precision to the tuples of a balanced model, and its B."""
        self._require_rational("finding the syzygetic tuples")
        self._require_smooth()
        walk = balanced(self._walk())
        invariants = self._at(walk).c_invariants()

        def compute(bits: int) -> Any:
            return syzygetic.tuples(walk.coefficients, *invariants, bits, count)

        return compute, to_matrix(QQ, walk.parts[1])

    def syzygetic_tuples(self, prec: int = 53) -> list[list[Vector]]:
        r"""
        Return the six sets of five points of `\mathbf{P}^4` that are each fixed by a
        subgroup of order 5 of the Jacobian (Theorem 8.1 of Fisher's *5-coverings*).

        INPUT:

        - ``prec`` -- the number of bits

        OUTPUT: six lists of five complex vectors, each with a coordinate 1 and none much
        larger. The first two lists are defined over the reals: the first has five real
        points, and the second has one, which comes first.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: tuples = PfaffianModel.hesse(1, 2).syzygetic_tuples(20)
            sage: tuples[0][0]
            (0.00000, 0.00000, 0.00000, 0.00000, 1.0000)
            sage: tuples[1][0]
            (1.0000, 1.0000, 1.0000, 1.0000, 1.0000)
        """
        prec = covariant.checked_precision(prec)
        compute, change = self._tuples(6)
        points = covariant.stabilised(
            lambda bits: syzygetic.arranged(compute(bits).dot(from_matrix(change)), prec), prec
        )
        field = ComplexField(prec)
        rows = [vector(field, [syzygetic.rounded(x, field) for x in row]) for row in points]
        return [rows[i : i + 5] for i in range(0, 30, 5)]

    def _real_form(self) -> RealForm:
        self._require_rational("finding the real Hesse form")
        self._require_smooth()
        return RealForm(balanced(self._walk()), *self.c_invariants())

    def real_hesse_form(self, prec: int = 53) -> tuple[Element, Element, Matrix, Matrix]:
        r"""
        Return real `(a, b, A, B)` such that `A \Phi(xB) A^T` is the :meth:`hesse` model of `(a,
        b)`.

        This is (11) of Fisher's *5-coverings*. The numbers are positive and the matrices have
        determinant 1, which fixes `a` and `b`.

        INPUT:

        - ``prec`` -- the number of bits; in a matrix, relative to its largest entry

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.wuthrich()
            sage: a, b, A, B = m.real_hesse_form(100)
            sage: abs((a*b*(a^10 - 11*a^5*b^5 - b^10))^5 / m.discriminant() - 1) < 1e-20
            True
        """
        prec = covariant.checked_precision(prec)
        return self._real_form().form(prec)

    def heisenberg_matrices(self, prec: int = 53) -> list[Matrix]:
        r"""
        Return two complex matrices that generate the Heisenberg group.

        They have determinant 1 and order 5, and `x \mapsto xM` translates the curve by a point of
        order 5 of its Jacobian. In the coordinates of :meth:`real_hesse_form`, the first is the
        diagonal matrix of the powers of `\zeta = e^{2 \pi i / 5}`, and the second, which is real,
        is a cyclic shift. So `M_2 M_1 = \zeta M_1 M_2`.

        INPUT:

        - ``prec`` -- the number of bits, relative to the largest entry

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: M1, M2 = examples.wuthrich().heisenberg_matrices()
            sage: (M2 * M1 - CC.zeta(5) * M1 * M2).norm() < 1e-10
            True
        """
        prec = covariant.checked_precision(prec)
        return self._real_form().heisenberg(prec)

    def reduction_covariant(self, prec: int = 53, algorithm: str = "shortest") -> Matrix:
        r"""
        Return the Gram matrix of the inner product that the Heisenberg group preserves.

        It has determinant 1, and `(A, B)` turns `G` into a multiple of `B G B^T`.

        INPUT:

        - ``prec`` -- the number of bits, relative to the largest entry

        - ``algorithm`` -- ``"shortest"``, to find the inner product for which the model is
          shortest as a tensor; or ``"syzygetic"``, for Proposition 8.2 of *5-coverings*

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.wuthrich()
            sage: G = m.reduction_covariant(100)
            sage: H = m.reduction_covariant(100, algorithm="syzygetic")
            sage: (G - H).norm() < 1e-25
            True
        """
        if algorithm == "shortest":
            return super().reduction_covariant(prec)
        if algorithm != "syzygetic":
            raise ValueError(f"algorithm must be 'shortest' or 'syzygetic', got {brief(algorithm)}")
        prec = covariant.checked_precision(prec)
        compute, change = self._tuples(2)
        return covariant.pulled_back(
            lambda bits: syzygetic.gram_matrix(compute(bits)), change, prec
        )
