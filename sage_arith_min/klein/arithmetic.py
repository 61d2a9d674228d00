"""What a Klein matrix does through the genus one model of its curve."""

from __future__ import annotations

from concurrent.futures import Executor
from functools import cached_property
from typing import Any, Iterable, TypeVar

from sage.all import QQ, Integer
from sage.misc.unknown import UnknownClass

from ..core.algebra.arrays import Element, scaled
from ..core.algebra.points import Point
from ..core.groups.transformation import Transformation
from ..core.groups.walk import Walk
from ..core.models.explanation import Explanation
from ..core.models.options import checked_effort, checked_flag
from ..core.reduction import reduced, size
from ..curves.model import GenusOneModel
from ..curves.normal_curve import NormalCurve
from ..genus_one.local.other_fields import PlaceName
from ..genus_one.morphisms.covering import CoveringMap
from ..genus_one.morphisms.isomorphism import Isomorphism
from ..genus_one.normal import construction, reading
from .geometry import KleinGeometry

Klein = TypeVar("Klein", bound="KleinArithmetic")


class KleinArithmetic(KleinGeometry):
    r"""
    The base class of :class:`KleinMatrix` that minimises, and finds points.

    EXAMPLES::

        sage: from sage_arith_min import KleinMatrix
        sage: KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5]).simplify().level(2)
        0
    """

    @cached_property
    def _model(self) -> GenusOneModel:
        if self.degree() < 7:
            return self._genus_one_model()
        reading.check_field(self._field)
        model = NormalCurve._new(self._field, self._smooth_curve.quadrics.ravel())
        if self._field is not QQ:
            return model
        return model._at(model._raw.saturated(model._walk()))

    def normal_curve(self) -> GenusOneModel:
        r"""
        Return the genus one model of the curve, in the same coordinates.

        From degree 7 on it is a :class:`NormalCurve`, so the field must be `\QQ` or finite. In
        degrees 3 and 5 it is :meth:`ternary_cubic` or :meth:`pfaffian_model`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
            sage: ideal(m.normal_curve().equations()) == ideal(m.equations())
            True
        """
        return self._model

    def _following(self, g: Transformation) -> Walk:
        """Return a walk to an integral matrix in the coordinates to which ``g`` takes the curve."""
        if self.degree() == 5:
            return self._walk().apply(g._parts)
        basis = g._parts[1]
        small, rows = construction.with_small_rows(
            self._action.act((None, basis), self._vector), self.degree()
        )
        image, k = self._action.act((rows, basis), self._vector), small.nonzero()[0][0]
        return self._walk().apply((rows, scaled(basis, small[k] / image[k])))

    def is_minimal(self, p: Any = None) -> bool:
        r"""
        Return whether this matrix is integral and its :meth:`normal_curve` is minimal, at the place
        ``p`` or at every prime.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
            sage: m.is_minimal(2), m.is_minimal(5)
            (False, True)
        """
        return self._model.is_minimal(p) and self.is_integral(p)

    def minimise(
        self: Klein,
        p: Any = None,
        transformation: bool = False,
        *,
        primes: Iterable[Any] | None = None,
        semi_global: bool | None = None,
    ) -> Klein | tuple[Klein, Transformation]:
        r"""
        Return an integral matrix whose :meth:`normal_curve` is minimal.

        The arguments are those of :meth:`NormalCurve.minimise`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
            sage: minimal, g = m.minimise(2, transformation=True)
            sage: minimal.level(2), minimal.level(3), g * m == minimal
            (0, 5, True)
        """
        self._require_own_coefficients("minimisation")
        checked_flag(transformation)
        model, g = self._model.minimise(p, True, primes=primes, semi_global=semi_global)
        stays = model is self._model and self.is_integral(p)
        return self._result(self._walk() if stays else self._following(g), transformation)

    minimize = minimise

    def simplify(
        self: Klein,
        transformation: bool = False,
        *,
        primes: Iterable[Any] | None = None,
        semi_global: bool | None = None,
        effort: int = 1,
    ) -> Klein | tuple[Klein, Transformation]:
        r"""
        Return a small integral matrix whose :meth:`normal_curve` is minimal.

        It is no larger than a minimal input. The arguments are those of
        :meth:`NormalCurve.simplify`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]), 7)
            sage: B = diagonal_matrix([7, 101, 101, 1, 1, 1, 1])
            sage: g = m.transformation(identity_matrix(7), B)
            sage: (g * m).reduce().size() > 200, (g * m).simplify().size() < 2 * m.size()
            (True, True)
        """
        self._require_own_coefficients("minimisation")
        checked_flag(transformation)
        _, g = self._model.simplify(True, primes=primes, semi_global=semi_global, effort=effort)
        walk = self._following(g)
        if self.degree() > 5:
            walk = reduced(walk, checked_effort(effort))
            if abs(g.determinant()) == 1 and self.is_integral():
                walks = self._walk(), self._reduced(effort), walk
                walk = min(walks, key=lambda each: size(each.coefficients))
        return self._result(walk, transformation)

    def c_invariants(self) -> tuple[Element, Element]:
        r"""
        Return the invariants `(c_4, c_6)` of the :meth:`normal_curve`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]), 7)
            sage: m.c_invariants()
            (48, -216)
        """
        return self._model.c_invariants()

    def discriminant(self) -> Element:
        r"""
        Return the discriminant of the :meth:`normal_curve`.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]), 7)
            sage: m.discriminant()
            37
        """
        return self._model.discriminant()

    def level(self, p: Any = None) -> Integer:
        r"""
        Return the level of the :meth:`normal_curve` at the place ``p``.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
            sage: m.level(2), m.level(5)
            (5, 0)
        """
        return self._model.level(p)

    def explain(self, p: Any = None) -> Explanation:
        r"""
        Return an account of the minimisation of the :meth:`normal_curve` at the place ``p``.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
            sage: m.explain(2).levels[-1]
            0
        """
        return self._model.explain(p)

    def is_locally_soluble(self, p: Any = None) -> bool:
        r"""
        Return whether the curve has a point at a prime or at ``Infinity``, or at all of these.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [6480/13, 13, 1, 1, 1, 1, 1])
            sage: m.is_locally_soluble(13)
            False
        """
        return self._model.is_locally_soluble(p)

    def insoluble_places(self) -> list[PlaceName]:
        r"""
        Return the places at which the curve has no point.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [6480/13, 13, 1, 1, 1, 1, 1])
            sage: 13 in m.insoluble_places()
            True
        """
        return self._model.insoluble_places()

    def local_point(self, p: Any = None, prec: Any = None) -> Point:
        r"""
        Return a point at a finite or real place, as :meth:`NormalCurve.local_point` does.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
            sage: m.equations()[0](m.local_point(3)).valuation() >= 20
            True
        """
        return self._model.local_point(p, prec)

    def rational_points(
        self,
        bound: Any = None,
        *,
        first: bool = False,
        timeout: float | None = None,
        executor: Executor | None = None,
    ) -> list[Point]:
        r"""
        Return every rational point up to a bound, or every point over a finite field, as
        :meth:`NormalCurve.rational_points` does.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]), 7)
            sage: len(m.rational_points(1))
            7
        """
        return self._model.rational_points(bound, first=first, timeout=timeout, executor=executor)

    def has_rational_point(
        self, point: bool = False, *, timeout: float | None = 60
    ) -> bool | UnknownClass | tuple[bool | UnknownClass, Point | None]:
        r"""
        Return ``True``, ``False`` or ``Unknown``, as :meth:`NormalCurve.has_rational_point` does.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]), 7)
            sage: m.has_rational_point()
            True
        """
        return self._model.has_rational_point(point, timeout=timeout)  # type: ignore[call-overload]

    def why_no_point(self, *, timeout: float | None = 60) -> str | None:
        r"""
        Return the reason why :meth:`has_rational_point` is ``False``, or ``None`` if it is not.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.mu7(6, [6480/13, 13, 1, 1, 1, 1, 1])
            sage: m.why_no_point().startswith('it has no point over Q_')
            True
        """
        return self._model.why_no_point(timeout=timeout)

    def covering_map(self, target: Any = None) -> CoveringMap:
        r"""
        Return the map of degree `n^2` from the :meth:`normal_curve` to :meth:`jacobian`, or to a
        ``target`` that is isomorphic to it.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]), 7)
            sage: m.covering_map()((1, 0, 0, 0, 0, 0, 0))[0]
            -5/9
        """
        return self._model.covering_map(self.jacobian() if target is None else target)

    def weierstrass_isomorphism(self, point: Any = None, target: Any = None) -> Isomorphism:
        r"""
        Return the isomorphism from the :meth:`normal_curve` to :meth:`jacobian`, or to a
        ``target``, that sends a point to the origin. By default a point is searched for.

        EXAMPLES::

            sage: from sage_arith_min import KleinMatrix
            sage: m = KleinMatrix.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]), 7)
            sage: m.weierstrass_isomorphism((0, 0, 0, 0, 0, 0, 1))((1, 2, 2, 4, 4, 8, 8))[0]
            2
        """
        return self._model.weierstrass_isomorphism(
            point, self.jacobian() if target is None else target
        )
