"""Points on models: local points, rational points, and the maps to the Jacobian."""

from __future__ import annotations

from concurrent.futures import Executor
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Literal, overload

from sage.all import QQ
from sage.misc.unknown import Unknown, UnknownClass
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ..core.algebra.arrays import Element
from ..core.algebra.points import EXACT, Point
from ..core.groups.action import Action
from ..core.groups.walk import Walk
from ..core.models.elliptic import EllipticModel
from ..core.models.options import checked_flag
from ..core.places import places_of
from ..core.reading.scalars import brief
from ..core.reduction.covariant import checked_precision
from ..core.running import advice
from ..core.running.deadline import Deadline
from ..core.running.progress import Progress
from ..genus_one.base.raw import RawCurve, RawGenusOne
from ..genus_one.finite import equivalence as finite_equivalence
from ..genus_one.finite import points as finite_points
from ..genus_one.local import other_fields, solubility
from ..genus_one.local.other_fields import PlaceName
from ..genus_one.morphisms.base import End
from ..genus_one.morphisms.covering import CoveringMap
from ..genus_one.morphisms.isomorphism import Isomorphism
from ..genus_one.morphisms.targets import target_for
from ..genus_one.projection.embeddings import some_point
from ..genus_one.projection.isomorphism import Chart
from ..genus_one.search import driver
from ..mordell_weil.verdict import Verdict, decide
from . import plotting

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


class CurveModel(EllipticModel):
    r"""
    The base class of the models whose curve is that of an associated genus one model.

    A point is a Sage point or a tuple of coordinates: `(x, z, y)` in degree 2; a pair of points
    of `\mathbf{P}^1` for a (2,2)-form or a hypercube; a point of the first cubic for a cube.

    EXAMPLES::

        sage: from sage_arith_min import TwoTwoForm
        sage: TwoTwoForm([[1, 0, 1], [0, 0, 0], [1, 0, 3]]).insoluble_places()
        [2, +Infinity]
    """

    _raw: RawCurve
    _verdict = Verdict()
    #: The class that users hold, for each action. A construction that leads from one kind to
    #: another, and back, makes a raw model and looks here.
    _classes: ClassVar[dict[Action, type[CurveModel]]] = {}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "_raw_class" in vars(cls):
            cls._classes.setdefault(cls._raw_class.action, cls)

    @classmethod
    def _class_for(cls, raw_class: type[RawCurve]) -> type[CurveModel]:
        """Return the class that users hold for a raw class."""
        return cls._classes[raw_class.action]

    def _affine_equation(self, x: Element, y: Element) -> Element:
        raise NotImplementedError(
            f"only a plane curve can be drawn, not a {self._action.kind}: project it from a point"
        )

    def plot(self, xrange: Any = None, yrange: Any = None, **options: Any) -> Graphics:
        r"""
        Draw the real points of an affine part of a plane curve.

        The coordinates are `(x, y)` with `z = 1` for a quartic or a cubic, and `(x_1, y_1)` with
        `x_2 = y_2 = 1` for a (2,2)-form. Cubes and hypercubes draw their :meth:`curve`.

        INPUT:

        - ``xrange``, ``yrange`` -- pairs of numbers (default: around where the curve turns)

        - ``options`` -- for Sage's ``implicit_plot``

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic("y^2 = -x^4 + 5x^2 - 4").plot()
            Graphics object consisting of 1 graphics primitive
        """
        self._require_rational("drawing")
        plane = QQ["x,y"]
        return plotting.plot(plane(self._affine_equation(*plane.gens())), xrange, yrange, **options)

    def singular_locus(self, p: Any = None) -> AlgebraicScheme_subscheme:
        r"""
        Return the singular locus of the :meth:`curve` modulo the place ``p``, as a subscheme over
        the residue field.

        Its points are those whose tangent space has dimension more than 1, so it includes any
        component that is not a curve. It need not be reduced. In degree 2 it lies on the line of
        `(x : z)`, and has one singular point above each of its points.

        INPUT:

        - ``p`` -- a place at which the model is integral; only a local field needs none

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel, TernaryCubic
            sage: TernaryCubic("x^3 + 2y^3 + 250z^3").singular_locus(5).rational_points()
            [(0 : 0 : 1)]
            sage: m = PfaffianModel.hesse(1, 1)
            sage: len(m.singular_locus(11).rational_points()), m.singular_locus(7).dimension()
            (5, -1)
        """
        place = places_of(self._field).place(p)
        if not place.divides(0, self._vector):
            raise ValueError(
                f"the model must be integral at {place}, got {brief(self.coefficients())}"
            )
        return type(self._raw)(place.residue_field, place.reduce(self._vector)).singular_locus()

    def _for_solubility(self) -> RawGenusOne:
        if self._field is not QQ:
            other_fields.require_supported(self._field)
        self._require_possibly_smooth()
        return self._raw.associated()

    @advice.offering(advice.ONE_PRIME)
    def is_locally_soluble(self, p: Any = None) -> bool:
        r"""
        Return whether the curve has a point over the completion of its field at a place.

        The field is `\QQ`, a number field or `\GF{q}(t)`; or else a `p`-adic field or
        `\GF{q}((t))`, over which too little precision raises a ``PrecisionError``.

        INPUT:

        - ``p`` -- a place (default: all of them). It is a prime, a prime ideal or an irreducible
          polynomial; an embedding of a number field in the real or complex numbers; or
          ``Infinity``, which stands for all the infinite places.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic([3, 4, 5] + [0] * 7).is_locally_soluble()
            True
            sage: TernaryCubic([1, 7, 49] + [0] * 7).is_locally_soluble(7)
            False
            sage: K.<a> = NumberField(polygen(QQ)^3 - 7)
            sage: TernaryCubic([1, 7, 49] + [0] * 7, K).is_locally_soluble(a)
            True
            sage: TernaryCubic([1, 7, 49] + [0] * 7, Qp(7)).is_locally_soluble()
            False
        """
        method = solubility if self._field is QQ else other_fields
        if p is None:
            return next(method.insoluble_places(self._for_solubility()), None) is None
        return bool(method.is_soluble(self._for_solubility(), p))

    def insoluble_places(self) -> list[PlaceName]:
        r"""
        Return the primes at which the curve has no point, in order, and then ``Infinity`` if it
        has no real point.

        Over a number field the list has prime ideals, and then embeddings in ``AA``. Over
        `\GF{q}(t)` it has monic irreducible polynomials, and then ``Infinity``. Over a local field
        it has the uniformiser, or is empty.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic
            sage: BinaryQuartic([-1, 0, 0, 0, -1]).insoluble_places()
            [2, +Infinity]
            sage: K.<t> = FunctionField(GF(3))
            sage: BinaryQuartic([-1, 0, 0, 0, t^2]).insoluble_places()
            []
            sage: BinaryQuartic([t, 0, 0, 0, t^3]).insoluble_places()
            [t, +Infinity]
        """
        if self._field is not QQ:
            return other_fields.listed_insoluble_places(self._for_solubility())
        return sorted(solubility.insoluble_places(self._for_solubility()))

    def local_point(self, p: Any = None, prec: Any = None) -> Point:
        r"""
        Return a point at a finite or real place, or raise a ``ValueError`` if there is none.

        INPUT:

        - ``p`` -- a place, as for :meth:`is_locally_soluble`; only a local field needs none

        - ``prec`` -- the number of `p`-adic digits (default: 20), or of bits (default: 53)

        OUTPUT: the coordinates of a true point to that absolute precision, scaled so that the
        largest is 1; in degree 2, the larger of `x` and `z`. A real `y` above 1 has that
        relative precision. At a place of `\GF{q}(t)`, or a prime of a number field, the coordinates
        are elements of that field which agree with the point to so many digits. Over a local field
        there are by default as many of the 20 digits as the model determines.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: x, y, z = TernaryCubic([3, 4, 5] + [0] * 7).local_point(3)
            sage: 3*x^3 + 4*y^3 + 5*z^3
            O(3^20)
            sage: K.<i> = QuadraticField(-1)
            sage: x, y, z = TernaryCubic([3, 4*i, 5] + [0] * 7).local_point(2 + i, 10)
            sage: (3*x^3 + 4*i*y^3 + 5*z^3).valuation(2 + i) >= 10
            True
        """
        if self._field is not QQ:
            self._for_solubility()
            digits = None if prec is None else checked_precision(prec)
            return other_fields.local_point(self._raw, p, digits)
        prec = (
            (53 if solubility.is_infinite(p) else 20) if prec is None else checked_precision(prec)
        )
        gauge = solubility.gauge(p)
        found = solubility.approximation(self._for_solubility(), p)
        if found is None:
            raise ValueError(f"the curve has no point at {p}")
        margin = solubility.digits_at_risk(self._raw, p)
        return solubility.witness(
            lambda digits: self._raw.from_associated(found(digits), gauge), p, prec, margin
        )

    def _require_rational_or_finite(self, what: str) -> None:
        if self._field is not QQ and not self._field.is_finite():
            raise NotImplementedError(
                f"{what} is implemented over Q and finite fields, not over {self._field}"
            )

    def _require_comparable(self) -> None:
        self._require_rational_or_finite("the test of equivalence")

    def _equivalence(self, other: CurveModel) -> Walk | None:
        source, target = self._raw, other._raw
        if self._field.is_finite() and isinstance(source, RawGenusOne) and source.degree <= 5:
            return next(finite_equivalence.equivalences(source, target.associated()), None)
        return super()._equivalence(other)

    def _search(self, bound: Any, **options: Any) -> driver.Found:
        self._require_rational("the search for points up to a bound")
        self._require_smooth()
        bound = driver.checked_bound(bound, driver.largest_bound(self._raw.associated().degree))
        with Progress("Searching") as progress:
            return driver.search(self._raw, bound, progress=progress, **options)

    def rational_points(
        self,
        bound: Any = None,
        *,
        first: bool = False,
        timeout: float | None = None,
        executor: Executor | None = None,
    ) -> list[Point]:
        r"""
        Return every rational point up to a bound, once each, smallest first; or, over a finite
        field, every point.

        A long search shows its progress. Ctrl-C stops it with a ``KeyboardInterrupt`` that shows
        the points found so far, and holds them in its attribute ``points``.

        INPUT:

        - ``bound`` -- a positive integer, which bounds the absolute values of the coprime integer
          coordinates, in this model as it stands: `x` and `z` in degree 2, and all four for a
          (2,2)-form or a hypercube. It is at most `10^9` for those kinds, `10^{17}` in degrees 3 to
          5, and `10^{4(n-1)}` in a higher degree `n`. Leave it out over a finite field, which
          may have up to `10^7` elements, or any number with ``first``.

        - ``first`` -- whether to stop at the first point found, and return a list of at most one.
          It need not be the smallest.

        - ``timeout`` -- seconds after which to return the points found so far, with a warning
          that says up to where the list is complete (default: no limit)

        - ``executor`` -- a ``concurrent.futures`` executor to share the work, as for
          :func:`simplify_all` (default: work here)

        EXAMPLES::

            sage: from sage_arith_min import QuadricIntersection, TernaryCubic
            sage: TernaryCubic("x^3 + y^3 - 9z^3").rational_points(1000)
            [(-1, 1, 0), (1, 2, 1), (2, 1, 1), (-17, 20, 7), (20, -17, 7),
             (-271, 919, 438), (919, -271, 438)]
            sage: m = QuadricIntersection("a^2 - 13b^2 - c^2, a^2 + 13b^2 - d^2")
            sage: len(m.rational_points(10^6))
            12
            sage: TernaryCubic("3x^3 + 4y^3 + 5z^3").rational_points(10^4, first=True)
            []
            sage: TernaryCubic("x^3 + y^3 + z^3", GF(2)).rational_points()
            [(0, 1, 1), (1, 0, 1), (1, 1, 0)]
        """
        self._require_rational_or_finite("the search for points")
        if self._field is not QQ:
            if bound is not None:
                raise NotImplementedError(
                    f"a bound is implemented over Q: leave it out over {self._field}"
                )
            self._require_smooth()
            return driver.listed(partial(finite_points.search, self._raw), first, timeout, executor)
        return driver.listed(partial(self._search, bound), first, timeout, executor)

    def _decided(self, timeout: Any) -> Verdict:
        self._require_rational_or_finite("the existence of a rational point")
        self._require_smooth()
        deadline = Deadline(timeout)
        if self._verdict.point is None and self._verdict.reason is None:
            model = self._raw.associated()
            self._verdict = (
                decide(model, deadline) if self._field is QQ else Verdict(some_point(model))
            )
        return self._verdict

    @overload
    def has_rational_point(
        self, point: Literal[False] = ..., *, timeout: float | None = ...
    ) -> bool | UnknownClass: ...
    @overload
    def has_rational_point(
        self, point: Literal[True], *, timeout: float | None = ...
    ) -> tuple[bool | UnknownClass, Point | None]: ...
    def has_rational_point(
        self, point: bool = False, *, timeout: float | None = 60
    ) -> bool | UnknownClass | tuple[bool | UnknownClass, Point | None]:
        r"""
        Return ``True``, ``False``, or Sage's ``Unknown`` if neither could be proved.

        ``True`` rests on a point, and ``False`` on the reason that :meth:`why_no_point` gives.
        ``Unknown`` cannot be used in an ``if``: compare the answer with ``is``. Over a finite field
        there is always a point.

        INPUT:

        - ``point`` -- whether to return a pair of the answer and a point, or ``None``

        - ``timeout`` -- seconds. With ``None``, the searches still end, at fixed bounds.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic("3x^3 + 4y^3 + 5z^3").has_rational_point()
            False
            sage: TernaryCubic("x^3 + 2y^3 - 10z^3").has_rational_point(point=True)
            (True, (2, 1, 1))
            sage: TernaryCubic("3x^3 + 4y^3 + 5z^3", GF(7)).has_rational_point()
            True
        """
        wants_point, verdict = checked_flag(point, "point"), self._decided(timeout)
        found = None if verdict.point is None else self._raw.from_associated(verdict.point, EXACT)
        answer = True if found is not None else Unknown if verdict.reason is None else False
        return (answer, found) if wants_point else answer

    def why_no_point(self, *, timeout: float | None = 60) -> str | None:
        r"""
        Return the reason why :meth:`has_rational_point` is ``False``, or ``None`` if it is not.

        It is a place with no point; or that a quartic has no 4-covering; or that no class of
        `E(\QQ)/n` has a preimage, where `E` is the Jacobian. The last two assume GRH.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic, TernaryCubic
            sage: TernaryCubic("x^3 + 7y^3 + 49z^3").why_no_point()
            'it has no point over Q_3'
            sage: BinaryQuartic("y^2 = 2x^4 - 34").why_no_point()
            'its Cassels-Tate pairing with another quartic is 1/2, so no 4-covering above it is
            everywhere locally soluble'
        """
        return self._decided(timeout).reason

    def _some_point(self) -> Point:
        if self._field.is_finite():
            return self.rational_points(first=True)[0]
        if self._field is not QQ:
            raise NotImplementedError(
                f"a point is searched for only over Q and finite fields: give one, over "
                f"{self._field}"
            )
        bound = self._raw.associated().search_bounds.for_one_point
        for point in self._search(bound, first=True).points:
            return point
        raise ValueError(
            f"the curve has no rational point with coordinates up to {bound}: give a point, or "
            f"simplify the model, or look further with rational_points"
        )

    def _end(self) -> End:
        return End(self, self._raw, self._data)

    def covering_map(self, target: Any = None) -> CoveringMap:
        r"""
        Return the map `P \mapsto nP - H` from the curve to :meth:`jacobian`, as a callable.

        Here `H` is the hyperplane section and `n` its degree: 2 for a (2,2)-form or a hypercube,
        3 for a cube. The map has degree `n^2`, so it is **not an isomorphism**; for that, see
        :meth:`weierstrass_isomorphism`. Its sign is a convention. It prints as its formulas.

        INPUT:

        - ``target`` -- an elliptic curve that is isomorphic to the Jacobian, or its coefficients or
          its equation, to map to instead

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: covering = TernaryCubic([1, 2, -3] + [0] * 7).covering_map()
            sage: covering((1, 1, 1)).order()
            +Infinity
        """
        return CoveringMap(self._end(), target)

    def weierstrass_isomorphism(self, point: Any = None, target: Any = None) -> Isomorphism:
        r"""
        Return an isomorphism ``f`` from the curve to :meth:`jacobian` that sends a point to the
        origin. Both ``f`` and its inverse ``~f`` can be called on every point, and print as their
        formulas.

        INPUT:

        - ``point`` -- a point of the curve. By default, over `\QQ` or a finite field, one is
          searched for; if there is none within about a second's reach, a ``ValueError`` gives the
          bound.

        - ``target`` -- as for :meth:`covering_map`

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic([1, 1, 1] + [0] * 7).weierstrass_isomorphism((1, -1, 0))
            sage: f((1, -1, 0)), f((1, 0, -1)).order()
            ((0 : 1 : 0), 3)
            sage: (~f)(2 * f((1, 0, -1)))
            (0, -1, 1)
            sage: (~TernaryCubic("x^3 + 2y^3 - 3z^3").weierstrass_isomorphism())((0, 1, 0))
            (1, 1, 1)
        """
        curve, scale = target_for(self._raw, target)
        origin = self._raw.to_associated(self._some_point() if point is None else point)
        return Isomorphism(self._end(), Chart(self._raw.associated(), origin, curve, scale))
