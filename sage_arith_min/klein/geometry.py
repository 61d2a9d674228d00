"""What a Klein matrix shows of its curve: equations, secant varieties, index and Jacobian."""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import combinations
from math import gcd
from typing import Any

import numpy as np
from sage.all import QQ, ZZ, EllipticCurve, ProjectiveSpace
from sage.rings.ideal import Ideal_generic
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ..core.algebra import linear
from ..core.algebra.arrays import Array, Element, Field, Matrix, mapped, numerators
from ..core.algebra.representation import alternating_matrices, forms
from ..core.algebra.weierstrass import integral_equation
from ..core.groups.action import Action, Factor
from ..core.groups.transformation import Transformation
from ..core.models.display import ShownAsMatrix
from ..core.places.lifting import frobenius_root
from ..core.reading import polynomials
from ..core.reading.coordinates import read_point
from ..genus_one.binary_quartic import BinaryQuartic
from . import omega, pfaffians, secants
from .normal_curve import NormalCurve
from .reading import size_of


@lru_cache(maxsize=None)
def _action(n: int) -> Action:
    return Action(
        "KleinMatrix", [Factor("A", (n, n), 2), Factor("B", (n, n))], alternating_matrices(n)
    )


class KleinGeometry(ShownAsMatrix):
    r"""
    The base class of :class:`KleinMatrix`, which adds the ways to make one.

    EXAMPLES::

        sage: from sage_arith_min import KleinMatrix
        sage: len(KleinMatrix.mu5([1, 1, 2, 3, 5]).equations())
        5
    """

    @cached_property
    def _action(self) -> Action:  # type: ignore[override]
        return _action(size_of(len(self._vector)))

    @classmethod
    def _transformation_from_lists(cls, field: Field, lists: list[list[Element]]) -> Transformation:
        return Transformation._from_lists(_action(int(ZZ(len(lists[0])).isqrt())), field, lists)

    @cached_property
    def _tensor(self) -> Array:
        return self._action.representation.polarise(self._vector)

    @cached_property
    def _normal_curve(self) -> NormalCurve:
        """The curve that the 4 x 4 Pfaffians define."""
        integers, _ = numerators(self._tensor)
        a, b, c, d = np.array(list(combinations(range(self.degree()), 4))).T
        left = np.stack([integers[a, b], -integers[a, c], integers[a, d]], axis=-1)
        right = np.stack([integers[c, d], integers[b, d], integers[b, c]], axis=1)
        quadrics = mapped(self._field, forms(self.degree(), 2).collect(left @ right))
        try:
            return NormalCurve(self._field, self.degree(), quadrics)
        except ValueError as error:
            raise ValueError(
                f"the 4 x 4 Pfaffians must define a genus one normal curve: {error}"
            ) from None

    def _independent_samples(self) -> int | None:
        """Return a seed whose samples show that the submaximal Pfaffians are independent."""
        return next(
            (
                s
                for s in range(4)
                if linear.rank(pfaffians.samples(self._tensor, s)) == self.degree()
            ),
            None,
        )

    def _require_smooth(self) -> None:
        """Nothing is left to check: every Klein matrix has a smooth curve."""

    def _for_gp(self) -> Matrix:
        return self.matrix()

    def degree(self) -> int:
        r"""
        Return the degree of the curve, which is the size of the matrix.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).degree()
            5
        """
        return len(self._tensor)

    def matrix(self) -> Matrix:
        r"""
        Return the alternating matrix of linear forms in `x_1, \dots, x_n`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).matrix()
            [    0    x2    x3   -x4 -5*x5]
            [  -x2     0  3*x4    x5   -x1]
            [  -x3 -3*x4     0    x1    x2]
            [   x4   -x5   -x1     0  2*x3]
            [ 5*x5    x1   -x2 -2*x3     0]
        """
        return polynomials.linear_matrix(self._field, self._tensor)

    def submaximal_pfaffians(self) -> list[Element]:
        r"""
        Return `(-1)^i` times the Pfaffian without row and column `i`, for `i = 1, \dots, n`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
            sage: vector(m.submaximal_pfaffians()) * m.matrix()
            (0, 0, 0, 0, 0, 0, 0)
        """
        return pfaffians.submaximal(self.matrix().rows())

    def equations(self) -> list[Element]:
        r"""
        Return a basis of the quadrics that contain the curve, among the `4 \times 4` Pfaffians.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).equations()[0]
            x1*x2 - 3*x4^2 - x3*x5
        """
        return secants.from_pfaffians(self._field, self._tensor, 1)

    def curve(self) -> AlgebraicScheme_subscheme:
        r"""
        Return the curve, as a subscheme of projective space.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5]).curve().degree()
            7
        """
        equations = self.equations()
        return ProjectiveSpace(equations[0].parent()).subscheme(equations)

    def secant_ideal(self, r: Any) -> Ideal_generic:
        r"""
        Return the ideal of the `r`-th secant variety, where the rank is at most `2r`.

        For `2r + 3 \le n` its generators are Pfaffians of size `2r + 2`, and for `2r + 1 = n`
        it is that of the :meth:`secant_hypersurface`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: I = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5]).secant_ideal(2)
            sage: I.ngens(), I.dimension() - 1
            (7, 3)
        """
        generators = secants.from_pfaffians(self._field, self._tensor, secants.checked_order(r))
        return polynomials.numbered_ring(self._field, self.degree()).ideal(generators)

    def secant_hypersurface(self) -> Element:
        r"""
        Return the equation, of degree `n`, of the secant variety that is a hypersurface.

        The degree must be at most 9, and the characteristic 0 or more than `n`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu5([1, 1, 2, 3, 5])
            sage: J = jacobian(m.submaximal_pfaffians(), m.matrix().base_ring().gens())
            sage: J.det() / m.secant_hypersurface() in QQ
            True
        """
        return secants.hypersurface(self._field, self._tensor)

    def rank_at(self, point: Any) -> int:
        r"""
        Return the rank of the matrix at a point of projective space.

        It is `2r` on the `r`-th secant variety, away from the one before.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).rank_at((1, 0, 0, 0, 0))
            4
        """
        return linear.rank(self._tensor.dot(read_point(point, self._field, self.degree())))

    def index_bound(self, point: Any) -> int:
        r"""
        Return a multiple of the index of the curve, as the rank at a rational point shows it.

        If that rank is `2r < n - 1`, the curve has a rational divisor of degree `r`, and the
        result is `\gcd(r, n)`. Otherwise it is `n`. The index is `n` exactly when every point
        gives `n` (Proposition 9.2 of Fisher's *Pfaffians*).

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: R.<x, y, z> = QQ[]
            sage: m = KleinMatrix.from_plane_cubic(3*x^3 + 4*y^3 + 5*z^3)
            sage: point = (0, 0, 0, 1, 0, 0, 0, 0, 0)
            sage: m.rank_at(point), m.index_bound(point)
            (6, 3)
        """
        n, rank = self.degree(), self.rank_at(point)
        return gcd(rank // 2, n) if rank < n - 1 else n

    def jacobian(self) -> EllipticCurve_generic:
        r"""
        Return the Jacobian of the curve, as an elliptic curve; over `\QQ`, the minimal model.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: E = EllipticCurve([1, 0, 1, -2, 0])
            sage: KleinMatrix.from_elliptic_curve(E, 9).jacobian() == E
            True
        """
        if self._field.is_finite():
            return self._normal_curve.cubic.jacobian()
        c4, c6 = omega.c_invariants(
            self._field, self.degree(), omega.omega(self._field, self._tensor)
        )
        if self._field is not QQ:
            return EllipticCurve(self._field, [-27 * c4, -54 * c6])
        # This quartic has a point, so its minimal model has the curve's minimal invariants.
        c4, c6 = BinaryQuartic([0, 1, 0, -27 * c4, -54 * c6]).minimise().c_invariants()
        return EllipticCurve(QQ, list(integral_equation(ZZ(c4), ZZ(c6), frobenius_root)))
