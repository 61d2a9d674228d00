"""What a Klein matrix shows of its curve: equations, secant varieties, index and Jacobian."""

from __future__ import annotations

from functools import cached_property, lru_cache
from math import gcd
from typing import Any, TypeVar

from sage.all import QQ, ZZ, EllipticCurve, ProjectiveSpace
from sage.rings.ideal import Ideal_generic
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ..core.algebra import linear
from ..core.algebra.arrays import Array, Element, Field, Matrix, mapped, numerators
from ..core.algebra.fields import is_number_field, is_rational_function_field, require_schemes
from ..core.algebra.representation import alternating_matrices
from ..core.algebra.weierstrass import integral_equation
from ..core.groups.action import Action, Factor
from ..core.groups.transformation import Transformation
from ..core.groups.walk import Walk
from ..core.models.display import ShownAsMatrix
from ..core.models.options import checked_flag
from ..core.places.lifting import frobenius_root
from ..core.reading import polynomials
from ..core.reading.coordinates import read_point
from ..core.reading.scalars import brief, vanishes
from ..core.running import advice
from ..curves.binary_quartic import BinaryQuartic
from ..curves.model import GenusOneModel
from ..curves.pfaffian_model import PfaffianModel
from ..curves.ternary_cubic import TernaryCubic
from ..genus_one.normal import function_fields, pfaffians
from ..genus_one.normal.normal_curve import SmoothCurve, is_local, require_exact
from . import omega, secants
from .reading import size_of

Klein = TypeVar("Klein", bound="KleinGeometry")


@lru_cache(maxsize=None)
def _action(n: int) -> Action:
    return Action(
        "KleinMatrix", [Factor("A", (n, n), 2), Factor("B", (n, n))], alternating_matrices(n)
    )


def _over_integers(curve: Any, primes: list[int] | None) -> EllipticCurve_generic:
    """Return an integral curve over Q that is isomorphic to this one, and minimal at some primes
    or at all."""
    c4, c6 = curve.c_invariants()
    # This quartic has a point, so its minimal model has the curve's minimal invariants.
    c4, c6 = BinaryQuartic([0, 1, 0, -27 * c4, -54 * c6]).minimise(primes=primes).c_invariants()
    return EllipticCurve(QQ, list(integral_equation(ZZ(c4), ZZ(c6), frobenius_root)))


class KleinGeometry(ShownAsMatrix):
    r"""
    The base class of :class:`KleinMatrix`, which adds the ways to make one.

    EXAMPLES::

        sage: from sage_arith_min import KleinMatrix
        sage: len(KleinMatrix.mu5([1, 1, 2, 3, 5]).equations())
        5
    """

    #: In degree 3 the matrix does not determine the curve, which is kept beside it.
    _cubic: TernaryCubic | None = None

    @classmethod
    def _from_lists(cls: type[Klein], field: Field, lists: list[list[Element]]) -> Klein:
        result = cls._new(field, lists[0])
        if len(lists) > 1:
            result._cubic = TernaryCubic._new(field, lists[1])
        return result

    def _lists(self) -> list[list[Element]]:
        return [m.coefficients() for m in (self, self._cubic) if m is not None]

    def _at(self: Klein, walk: Walk) -> Klein:
        if self._cubic is None:
            return super()._at(walk)
        cubic = self._cubic._raw.substituted(walk.parts[1])
        return self._from_lists(self._field, [list(walk.coefficients), list(cubic.vector)])

    def _display(self) -> str:
        curve = "" if self._cubic is None else f"\nfor the curve {self.equations()[0]} = 0"
        return super()._display() + curve

    def _require_number_field(self, what: str) -> None:
        self._require_own_coefficients(what)
        super()._require_number_field(what)

    def _require_rational(self, what: str) -> None:
        self._require_own_coefficients(what)
        super()._require_rational(what)

    def _require_own_coefficients(self, what: str) -> None:
        if self._cubic is not None and what != "size":
            raise NotImplementedError(
                f"{what} is not implemented for a Klein matrix of degree 3: use ternary_cubic()"
            )

    def _genus_one_model(self) -> GenusOneModel:
        """Return the model of the curve, in degree 3 or 5."""
        return PfaffianModel._new(self._field, self._vector) if self._cubic is None else self._cubic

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
    def _smooth_curve(self) -> SmoothCurve:
        """The curve that the 4 x 4 Pfaffians define."""
        quadrics = mapped(self._field, pfaffians.quadrics(numerators(self._tensor)[0]))
        try:
            return SmoothCurve(self._field, self.degree(), quadrics)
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
                if function_fields.has_independent_rows(
                    self._field, pfaffians.samples(self._tensor, s)
                )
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

        In degree 3 the list holds the cubic.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).equations()[0]
            x1*x2 - 3*x4^2 - x3*x5
        """
        return self._secant_equations(1)

    def _secant_equations(self, r: int) -> list[Element]:
        if self._cubic is None or r != 1:
            return secants.from_pfaffians(self._field, self._tensor, r)
        ring = polynomials.numbered_ring(self._field, 3)
        return [ring(polynomials.terms_of(f)) for f in self._cubic.equations()]

    def curve(self) -> AlgebraicScheme_subscheme:
        r"""
        Return the curve, as a subscheme of projective space.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5]).curve().degree()
            7
        """
        require_schemes(self._field)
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
        generators = self._secant_equations(secants.checked_order(r))
        return polynomials.numbered_ring(self._field, self.degree()).ideal(generators)

    def secant_hypersurface(self) -> Element:
        r"""
        Return the equation, of degree `n`, of the secant variety that is a hypersurface.

        The degree must be at most 9. Above degree 3 the field must be exact, and its
        characteristic 0 or more than `n`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu5([1, 1, 2, 3, 5])
            sage: J = jacobian(m.submaximal_pfaffians(), m.matrix().base_ring().gens())
            sage: J.det() / m.secant_hypersurface() in QQ
            True
        """
        return self._secant_equations(self.degree() // 2)[0]

    def rank_at(self, point: Any) -> int:
        r"""
        Return the rank of the matrix at a point of projective space.

        It is `2r` on the `r`-th secant variety, away from the one before, and at most `n - 1`.
        Over a local field, less than that is seen only from exact coordinates.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: KleinMatrix.mu5([1, 1, 2, 3, 5]).rank_at((1, 0, 0, 0, 0))
            4
        """
        square = self._tensor.dot(read_point(point, self._field, self.degree()))
        if not is_local(self._field):
            return linear.rank(square)
        values = pfaffians.submaximal(square)
        if any(values) or not all(vanishes(x, "a Pfaffian at the point") for x in values):
            return self.degree() - 1
        return 2

    def index_bound(self, point: Any) -> int:
        r"""
        Return a multiple of the index of the curve, as the rank at a rational point shows it.

        If that rank is `2r < n - 1`, the curve has a rational divisor of degree `r`, and the
        result is `\gcd(r, n)`. Otherwise it is `n`. The index is `n` exactly when every point
        gives `n` (Proposition 9.2 of Fisher's *Pfaffians*). In degree 3, a point of the curve
        gives 1.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: R.<x, y, z> = QQ[]
            sage: m = KleinMatrix.from_plane_cubic(3*x^3 + 4*y^3 + 5*z^3)
            sage: point = (0, 0, 0, 1, 0, 0, 0, 0, 0)
            sage: m.rank_at(point), m.index_bound(point)
            (6, 3)
        """
        if self._cubic is not None:
            value = self.equations()[0](*read_point(point, self._field, 3))
            return 1 if vanishes(value, "the cubic at the point") else 3
        n, rank = self.degree(), self.rank_at(point)
        return gcd(rank // 2, n) if rank < n - 1 else n

    def rational_divisor(self, point: Any) -> AlgebraicScheme_subscheme:
        r"""
        Return the divisor of least degree on the curve whose span contains a rational point.

        The rank at the point must be `2r < n - 1`. The divisor is then effective, rational and of
        degree `r` (the proof of Proposition 9.2 of Fisher's *Pfaffians*).

        OUTPUT: a subscheme of dimension 0 and length `r`. Its equations are `n - r` linear forms,
        which define the span, and then the curve's quadrics.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.from_elliptic_curve(EllipticCurve([0, 17]), 7)
            sage: lift = lambda x, y: vector([1, x, y, x^2, x*y, x^3, x^2*y])
            sage: m.rational_divisor(lift(2, 5) + 3 * lift(-1, 4)).rational_points()
            [(1/20 : 1/10 : 1/4 : 1/5 : 1/2 : 2/5 : 1), (1/4 : -1/4 : 1 : 1/4 : -1 : -1/4 : 1)]
        """
        require_exact(self._field, "rational_divisor")
        require_schemes(self._field)
        n, rank = self.degree(), self.rank_at(point)
        if rank == n - 1:
            raise ValueError(
                f"the rank at the point must be less than {n - 1}, got {rank} at {brief(point)}"
            )
        span = secants.span_of_divisor(self._field, self._tensor, read_point(point, self._field, n))
        return ProjectiveSpace(span[0].parent()).subscheme(span + self.equations())

    @advice.offering(advice.NOT_MINIMAL)
    def jacobian(self, minimal: bool = True) -> EllipticCurve_generic:
        r"""
        Return the Jacobian of the curve, as an elliptic curve.

        Over `k(t)`, a degree `n` above 5 needs characteristic 0 or more than `n + 3`.

        INPUT:

        - ``minimal`` -- whether to return a minimal model, over `\QQ`, `k(t)` or a local field.
          That may need the factors of a large number; with ``False``, nothing is factored.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: E = EllipticCurve([1, 0, 1, -2, 0])
            sage: KleinMatrix.from_elliptic_curve(E, 9).jacobian() == E
            True
            sage: E = EllipticCurve([next_prime(10^49) * next_prime(10^50), 0])
            sage: KleinMatrix.from_elliptic_curve(E, 7).jacobian(minimal=False).is_isomorphic(E)
            True
            sage: K.<t> = FunctionField(QQ)
            sage: KleinMatrix.mu5([1, 1, 1, 1, t]).jacobian().discriminant().factor()
            t * (t^2 - 11*t - 1)^5
        """
        minimal, field = checked_flag(minimal, "minimal"), self._field
        require_schemes(field)
        if is_local(field) and minimal:  # otherwise the invariants may have no known digit
            curve = self._genus_one_model().minimise().jacobian()
        else:
            curve = self._some_jacobian()
        if field is QQ:
            return _over_integers(curve, None if minimal else [2, 3])
        if minimal and not (field.is_finite() or is_number_field(field)):
            return TernaryCubic.from_elliptic_curve(curve).minimise().jacobian()
        return curve

    def _some_jacobian(self) -> EllipticCurve_generic:
        field, n = self._field, self.degree()
        if n == 3 or (n == 5 and (is_local(field) or is_rational_function_field(field))):
            return self._genus_one_model().jacobian()
        if field.is_finite():
            return self._smooth_curve.cubic.jacobian()
        c4, c6 = omega.c_invariants(field, self._tensor)
        return EllipticCurve(field, [-27 * c4, -54 * c6])
