"""Genus one models of degree 2."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any, Iterable, Literal, Sequence, TypedDict, cast, overload

from sage.all import QQ, ZZ, HyperellipticCurve, PolynomialRing, latex
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field

from ..core.algebra.arrays import Element, Field, array, filled, is_zero, scaled
from ..core.algebra.fields import require_schemes
from ..core.groups.transformation import Transformation
from ..core.groups.walk import Walk
from ..core.models.options import MinimiseOptions, ReduceOptions, SimplifyOptions, checked_flag
from ..core.reading import polynomials, printed, scalars
from ..core.running import advice
from ..core.running.deadline import Deadline
from ..descent.four import four_coverings
from ..genus_one.morphisms.to_quartic import QuarticMap
from ..genus_one.quartic import algebra
from ..genus_one.quartic.raw import RawPlainQuartic, RawQuartic
from .model import GenusOneModel

if TYPE_CHECKING:
    from sage.schemes.hyperelliptic_curves.hyperelliptic_generic import HyperellipticCurve_generic
    from typing_extensions import Unpack


class _CrossTerms(TypedDict, total=False):
    cross_terms: bool


class _Minimise(MinimiseOptions, _CrossTerms):
    pass


class _Reduce(ReduceOptions, _CrossTerms):
    pass


class _Simplify(SimplifyOptions, _CrossTerms):
    pass


class BinaryQuartic(GenusOneModel):
    r"""
    A genus one model of degree 2: an equation `y^2 + P(x, z) y = Q(x, z)`.

    A transformation has the parts `(\mu, (r_0, r_1, r_2), M)` and determinant `\mu \det M`.
    With `r = r_0 x^2 + r_1 xz + r_2 z^2`, it sends `P` to `\mu (P \circ M + 2r)` and `Q` to
    `\mu^2 (Q \circ M - (P \circ M) r - r^2)`. A point is written `(x, z, y)`.

    INPUT:

    - ``data`` -- one of:

      - the three coefficients of `P` and the five of `Q`, from the highest power of `x`
        down; or only those of `Q`
      - `Q`, as a binary quartic or as a quartic or cubic in one variable
      - the polynomial `y^2 + Py - Q`, or the pair ``(P, Q)``; if ``(Q, P)`` would fit as well,
        a warning says so
      - a hyperelliptic curve of genus one
      - PARI's ``[Q, P]``, or an entry of the output of its ``ell2cover``

    - ``base_ring`` -- a field (default: the least that holds the coefficients)

    EXAMPLES::

        sage: from sage_arith_min import BinaryQuartic
        sage: x = polygen(QQ)
        sage: m = BinaryQuartic(81*x^4 - 17*16); m
        Genus one model of degree 2 over Rational Field
        y^2 = 81*x^4 - 272*z^4
        sage: m.minimise().discriminant().factor()
        -1 * 2^12 * 17^3
        sage: covers = pari(EllipticCurve([0, -1, 1, -929, -10595])).ell2cover()
        sage: [BinaryQuartic(cover).simplify().discriminant() for cover in covers]
        [-571, -571]
    """

    _raw_class = RawQuartic
    _raw: RawQuartic
    _title = "Genus one model of degree 2"

    @classmethod
    def _layout(cls) -> printed.Layout:
        return printed.Layout(cls._title, "xzy", ordered=2)

    def _terms(self, names: Sequence[str]) -> tuple[Element, Element, Element]:
        """Return y, P and Q in these names."""
        y = self.equations()[0].parent().gen(2)
        y, p, q = (self._renamed(f, names) for f in (y, *self.polynomials()))
        return y, p, q

    def _display(self) -> str:
        y, p, q = self._terms(self._printed_names)
        return f"{y}^2 + ({p})*{y} = {q}" if p else f"{y}^2 = {q}"

    def _latex_(self) -> str:
        y, p, q = self._terms(self._names_to_typeset())
        cross_term = rf" + \left({latex(p)}\right) {latex(y)}" if p else ""
        return f"{latex(y)}^{{2}}{cross_term} = {latex(q)}"

    def _for_gp(self) -> list[Element]:
        ring = PolynomialRing(self._field, "x")
        return [ring(list(self._vector[:2:-1])), ring(list(self._vector[2::-1]))]

    def _affine_equation(self, x: Element, y: Element) -> Element:
        return self.equations()[0](x, 1, y)

    @classmethod
    def from_elliptic_curve(
        cls, E: EllipticCurve_generic, point: object = None, *, cross_terms: bool = True
    ) -> BinaryQuartic:
        r"""
        Return the model of an elliptic curve by the divisor `2O`, or by `O + P`.

        It has the invariants of the equation of ``E``, and over `\QQ` is integral if that is.

        INPUT: as for every genus one model, and

        - ``cross_terms`` -- if ``False``, return `y^2 = Q + P^2/4`; or `y^2 = 4Q + P^2`, with
          `2^{12}` times the discriminant, if over `\QQ` that is needed to stay integral

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: BinaryQuartic.from_elliptic_curve(E, cross_terms=False)
            Genus one model of degree 2 over Rational Field
            y^2 = 4*x^3*z - 4*x*z^3 + z^4
        """
        return cast(BinaryQuartic, super().from_elliptic_curve(E, point))._as_asked(cross_terms)

    @classmethod
    def random(
        cls, bound: object = 9, base_ring: Field = QQ, *, cross_terms: bool = True
    ) -> BinaryQuartic:
        r"""
        Return a random smooth model. Sage's ``set_random_seed`` makes it repeatable.

        INPUT: as for every model, and

        - ``cross_terms`` -- if ``False``, only `Q` is drawn, and the model is `y^2 = Q`

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic.random(cross_terms=False).coefficients()[:3]
            [0, 0, 0]
        """
        if checked_flag(cross_terms, "cross_terms"):
            return super().random(bound, base_ring)
        if (field := scalars.field(base_ring)).characteristic() == 2:
            raise ValueError(f"a quartic without cross terms is singular over {field}")
        while (model := cls(scalars.random_coefficients(5, bound, field), field)).is_singular():
            pass
        return model

    @classmethod
    def from_point(
        cls, P: EllipticCurvePoint_field, *, cross_terms: bool = True
    ) -> tuple[BinaryQuartic, tuple[Element, ...]]:
        r"""
        Return the minimal, reduced 2-covering on which a rational point becomes small, and the
        point `(x, z, y)` that :meth:`covering_map` sends to `\pm P`.

        INPUT: as for every genus one model, and

        - ``cross_terms`` -- if ``False``, return a model `y^2 = Q`, as :meth:`minimise` does

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: P = 21 * E(0, 0)
            sage: m, point = BinaryQuartic.from_point(P, cross_terms=False)
            sage: m.polynomials()[0], m.covering_map(E)(point) in (P, -P)
            (0, True)
        """
        keeps_them = checked_flag(cross_terms, "cross_terms")
        found, point = super().from_point(P)
        model = cast(BinaryQuartic, found)
        if keeps_them:
            return model, point
        least, g = model.minimise(2, transformation=True, cross_terms=False)
        small, h = least.reduce(transformation=True)
        return small, (h * g)(point)

    def polynomials(self) -> tuple[Element, Element]:
        r"""
        Return the binary forms `(P, Q)`.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic([1, 0, 2, 0, 0, 3, 0, 4]).polynomials()
            (x^2 + 2*z^2, 3*x^2*z^2 + 4*z^4)
        """
        return self._raw.polynomials()

    def equations(self) -> list[Element]:
        r"""
        Return the list of the one polynomial `y^2 + Py - Q`, in `x, z, y`.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic([1, 0, 0, 0, 2]).equations()
            [-x^4 - 2*z^4 + y^2]
        """
        return self._raw.equations()

    def curve(self) -> HyperellipticCurve_generic:
        r"""
        Return this smooth model as a hyperelliptic curve.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic([1, 0, 0, 0, 2]).curve()
            Hyperelliptic Curve over Rational Field defined by y^2 = x^4 + 2
        """
        self._require_smooth()
        require_schemes(self._field)
        return HyperellipticCurve(*self._for_gp(), check_squarefree=False)

    def hessian(self) -> BinaryQuartic:
        r"""
        Return `y^2 = H`, where `3H` is the Hessian determinant of `Q + P^2/4`.

        It is `y^2 = -H` that has an equation with integer coefficients, and in
        characteristic 2 the result is that equation, with cross terms `a_1 P`.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic([1, 0, 0, 0, 2]).hessian().coefficients()
            [0, 0, 0, 0, 0, 96, 0, 0]
        """
        if self._field.characteristic() == 2:
            return self._new(self._field, _integral_hessian()(self._vector))
        quartic = scaled(algebra.quartic_hessian(algebra.completed(self._vector)), ~self._field(16))
        return self._new(self._field, [*filled(self._field.zero(), 3), *quartic])

    @overload
    def four_coverings(
        self, *, maps: Literal[False] = ..., timeout: float | None = ...
    ) -> list[GenusOneModel]: ...
    @overload
    def four_coverings(
        self, *, maps: Literal[True], timeout: float | None = ...
    ) -> list[tuple[GenusOneModel, QuarticMap]]: ...
    def four_coverings(
        self, *, maps: bool = False, timeout: float | None = None
    ) -> list[GenusOneModel] | list[tuple[GenusOneModel, QuarticMap]]:
        r"""
        Return the everywhere locally soluble 4-coverings above this curve, simplified.

        There is one :class:`QuadricIntersection` for each pair of coverings that differ by the sign
        of `y`. So each rational point, or else its opposite, lifts to exactly one, and an empty
        list proves that there is none. The list is complete under GRH.

        INPUT:

        - ``maps`` -- whether to return pairs of a covering and its map to this quartic

        - ``timeout`` -- seconds after which to raise a ``TimeoutError`` (default: no limit)

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic, two_coverings
            sage: BinaryQuartic("y^2 = 2x^4 - 34").four_coverings()
            []
            sage: quartic, = two_coverings(EllipticCurve([0, 7823]))
            sage: (m, down), = quartic.four_coverings(maps=True)
            sage: point, = m.rational_points(10^4)
            sage: quartic.equations()[0](down(point))
            0
        """
        self._require_rational("descent")
        self._require_smooth()
        maps, coverings = checked_flag(maps, "maps"), four_coverings(self._raw, Deadline(timeout))
        models: list[Any] = [self._wrapping(covering.model) for covering in coverings]
        if not maps:
            return models
        moves = (Transformation(self._action, QQ, covering.parts) for covering in coverings)
        return [(model, model.two_covering_map(g)) for model, g in zip(models, moves)]

    def _completed(self) -> Walk:
        if is_zero(self._vector[:3]):
            return self._walk()
        if self._field.characteristic() == 2:
            raise ValueError(
                f"cross terms cannot be removed in characteristic 2: {self._display()}"
            )
        return self._walk().move(r=scaled(self._vector[:3], ~self._field(-2)))

    @overload
    def complete_the_square(self, transformation: Literal[False] = ...) -> BinaryQuartic: ...
    @overload
    def complete_the_square(
        self, transformation: Literal[True]
    ) -> tuple[BinaryQuartic, Transformation]: ...
    @overload
    def complete_the_square(
        self, transformation: bool = ...
    ) -> BinaryQuartic | tuple[BinaryQuartic, Transformation]: ...

    def complete_the_square(
        self, transformation: bool = False
    ) -> BinaryQuartic | tuple[BinaryQuartic, Transformation]:
        r"""
        Return the model `y^2 = Q + P^2/4`, which has the same invariants.

        INPUT:

        - ``transformation`` -- whether to return ``(model, g)`` with ``g * self == model``

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic([0, 0, 1, 0, 1, 0, -1, 0]).complete_the_square()
            Genus one model of degree 2 over Rational Field
            y^2 = x^3*z - x*z^3 + 1/4*z^4
        """
        return self._result(self._completed(), transformation)

    def _completed_integrally(self) -> Walk:
        """Complete the square. Over Q, double y if that is needed to stay integral."""
        walk = self._completed()
        if self._field is QQ and self.is_integral(2) and not self._at(walk).is_integral(2):
            return walk.scale(QQ(2))
        return walk

    def _as_asked(self, cross_terms: bool) -> BinaryQuartic:
        """Return the result of a construction, for a user's value of ``cross_terms``."""
        keeps_them = checked_flag(cross_terms, "cross_terms")
        return self if keeps_them else self._at(self._completed_integrally())

    def _without_cross_terms(self, method: str, transformation: bool, **options: Any) -> Any:
        """Complete the square, and call a method with the group that keeps it so."""
        walk = self._completed_integrally()
        plain = _PlainQuartic._new(self._field, walk.coefficients)
        _, g = getattr(GenusOneModel, method)(plain, transformation=True, **options)
        return self._result(walk.apply(g._parts), transformation)

    @overload
    def minimise(
        self, p: Any = ..., transformation: Literal[False] = ..., **options: Unpack[_Minimise]
    ) -> BinaryQuartic: ...
    @overload
    def minimise(
        self, p: Any, transformation: Literal[True], **options: Unpack[_Minimise]
    ) -> tuple[BinaryQuartic, Transformation]: ...
    @overload
    def minimise(
        self, *, transformation: Literal[True], **options: Unpack[_Minimise]
    ) -> tuple[BinaryQuartic, Transformation]: ...
    @overload
    def minimise(
        self, p: Any = ..., transformation: bool = ..., **options: Unpack[_Minimise]
    ) -> BinaryQuartic | tuple[BinaryQuartic, Transformation]: ...

    @advice.offering(advice.PRIMES)
    def minimise(
        self,
        p: Any = None,
        transformation: bool = False,
        *,
        primes: Iterable[Any] | None = None,
        semi_global: bool | None = None,
        cross_terms: bool = True,
    ) -> BinaryQuartic | tuple[BinaryQuartic, Transformation]:
        r"""
        Return an equivalent integral model whose discriminant is as small as possible.

        INPUT: as for every model, and

        - ``cross_terms`` -- if ``False``, return the least model `y^2 = Q`. Its level at 2 can
          be one more than the least of all.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: m = BinaryQuartic([0, 4, 0, -4, 1])
            sage: m.minimise().discriminant(), m.minimise(cross_terms=False).discriminant().factor()
            (37, 2^12 * 37)
        """
        if cross_terms:
            return super().minimise(p, transformation, primes=primes, semi_global=semi_global)
        return self._without_cross_terms(
            "minimise", transformation, p=p, primes=primes, semi_global=semi_global
        )

    minimize = minimise

    @advice.offering(advice.ONE_PRIME)
    def is_minimal(self, p: Any = None, *, cross_terms: bool = True) -> bool:
        r"""
        Return whether this model is integral and minimal at the place ``p``, or at every prime.

        INPUT: as for every model, and

        - ``cross_terms`` -- if ``False``, whether it is a model `y^2 = Q` and least among those

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: m = BinaryQuartic([0, 4, 0, -4, 1])
            sage: m.is_minimal(), m.is_minimal(cross_terms=False)
            (False, True)
        """
        if cross_terms:
            return super().is_minimal(p)
        plain = _PlainQuartic._new(self._field, self._completed().coefficients)
        return plain.is_minimal(p) and is_zero(self._vector[:3])

    @overload
    def reduce(
        self, transformation: Literal[False] = ..., **options: Unpack[_Reduce]
    ) -> BinaryQuartic: ...
    @overload
    def reduce(
        self, transformation: Literal[True], **options: Unpack[_Reduce]
    ) -> tuple[BinaryQuartic, Transformation]: ...
    @overload
    def reduce(
        self, transformation: bool = ..., **options: Unpack[_Reduce]
    ) -> BinaryQuartic | tuple[BinaryQuartic, Transformation]: ...

    def reduce(
        self, transformation: bool = False, *, effort: int = 1, cross_terms: bool = False
    ) -> BinaryQuartic | tuple[BinaryQuartic, Transformation]:
        r"""
        Return a model with small coefficients, by an integral unimodular transformation.

        INPUT: as for every model, and

        - ``cross_terms`` -- whether a model `y^2 = Q` may gain cross terms that make it smaller

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: m = BinaryQuartic([10^6, 0, 0, 0, 1])
            sage: m.reduce() == m, m.reduce(cross_terms=True).size() < 10^7
            (True, True)
        """
        if cross_terms or not is_zero(self._vector[:3]):
            return super().reduce(transformation, effort=effort)
        return self._without_cross_terms("reduce", transformation, effort=effort)

    @overload
    def simplify(
        self, transformation: Literal[False] = ..., **options: Unpack[_Simplify]
    ) -> BinaryQuartic: ...
    @overload
    def simplify(
        self, transformation: Literal[True], **options: Unpack[_Simplify]
    ) -> tuple[BinaryQuartic, Transformation]: ...
    @overload
    def simplify(
        self, transformation: bool = ..., **options: Unpack[_Simplify]
    ) -> BinaryQuartic | tuple[BinaryQuartic, Transformation]: ...

    @advice.offering(advice.PRIMES)
    def simplify(
        self,
        transformation: bool = False,
        *,
        primes: Iterable[Any] | None = None,
        semi_global: bool | None = None,
        effort: int = 1,
        cross_terms: bool = True,
    ) -> BinaryQuartic | tuple[BinaryQuartic, Transformation]:
        r"""
        Return the smallest minimal model that a search finds.

        INPUT: as for every model, and

        - ``cross_terms`` -- if ``False``, return a model `y^2 = Q`, as :meth:`minimise` does

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: m = BinaryQuartic([5749137, 10579896, -93054312, 121116384, -36577008])
            sage: m.simplify().level(2), m.simplify(cross_terms=False).coefficients()[:3]
            (0, [0, 0, 0])
        """
        options: SimplifyOptions = {"primes": primes, "semi_global": semi_global, "effort": effort}
        if cross_terms:
            return super().simplify(transformation, **options)
        return self._without_cross_terms("simplify", transformation, **options)


class _PlainQuartic(BinaryQuartic):
    """A model y^2 = Q that is only moved to others without cross terms."""

    _raw_class = RawPlainQuartic


@lru_cache(maxsize=None)
def _integral_hessian() -> polynomials.Universal:
    """Return the coefficients of y^2 + a1 P y = (-H - (a1 P)^2 / 4) as integer polynomials."""
    ring = PolynomialRing(ZZ, 8, "c")
    generic = array(ring.gens())
    cross = scaled(generic[:3], generic[1])
    rest = -algebra.quartic_hessian(algebra.completed(generic)) - 4 * algebra.times(cross, cross)
    return polynomials.Universal([*cross, *(f // 16 for f in rest)])
