"""Genus one models of degree 6 to 15."""

from __future__ import annotations

from typing import Any, Iterable, Iterator, Sequence

from sage.all import QQ, ZZ, EllipticCurve
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field

from ..core.algebra import linear, points
from ..core.algebra.arrays import Array, Element, Field, array, to_matrix
from ..core.algebra.weierstrass import Weierstrass
from ..core.groups.transformation import Transformation
from ..core.groups.walk import Walk
from ..core.places import Place, places_of
from ..core.reading import printed, scalars
from ..core.reading.coordinates import read_curve
from ..core.reading.scalars import brief
from ..genus_one.morphisms.from_composite import MapFromComposite, Tower
from ..genus_one.normal import reading, simplification, weierstrass
from ..genus_one.normal.action import action_in_degree
from ..genus_one.normal.coordinates import positions
from ..genus_one.normal.raw import RawNormal
from .model import GenusOneModel, rational_curve_of
from .pfaffian_model import PfaffianModel
from .recognition import HoldsModel


def _count(heading: str) -> int:
    """Return the number of equations that are printed under a heading."""
    n = int(heading.split()[5])
    return n * (n - 3) // 2


class NormalCurve(GenusOneModel):
    r"""
    A genus one model of degree `n` from 6 to 15: the `n(n - 3)/2` quadrics of a smooth curve of
    genus one and degree `n` in `\mathbf{P}^{n-1}`. The field is `\QQ` or a finite field.

    A transformation has the parts `(A, B, u)`. It sends the column of quadrics `q(x)` to
    `A q(xB)`. The invariants depend on the coordinates, but not on the basis of the quadrics, and
    are not polynomials in the coefficients. So the determinant `u` belongs to the model for which
    the transformation was made. See ``docs/high-degree.md``, also for what is proved.

    INPUT:

    - ``data`` -- the quadrics, which may be redundant, or their ideal or scheme; or their
      coefficients, in the order `x_1^2, x_1 x_2, \dots, x_n^2`, as rows or in one list; or a
      :class:`KleinMatrix`. That they define such a curve is checked.

    - ``base_ring`` -- a field (default: the least that holds the coefficients)

    EXAMPLES::

        sage: from sage_arith_min import NormalCurve
        sage: E = EllipticCurve([0, 0, 1, -1, 0])
        sage: m = NormalCurve.from_elliptic_curve(E, 6)
        sage: x = m.equations()[0].parent().gens()
        sage: hidden = NormalCurve([f(101*x[0] + 7*x[3], *x[1:]) for f in m.equations()])
        sage: hidden.level(101) > 0, hidden.simplify().jacobian() == E
        (True, True)
    """

    _raw_class = RawNormal
    _raw: RawNormal
    _title = "Genus one model of degree 6"

    @classmethod
    def _layout(cls) -> printed.Layout:
        return printed.EquationsLayout(r"Genus one model of degree (?:[6-9]|1[0-5])\b", _count)

    def __init__(self, data: Any, base_ring: Field = None) -> None:
        base_ring = scalars.ring_for(base_ring, data)
        data = scalars.from_text(data, base_ring)
        if isinstance(data, NormalCurve) and base_ring in (None, data._field):
            self._hold(data._raw)
        else:
            self._hold_checked(data, base_ring)
        self._take_names(data)

    def _hold_checked(self, data: Any, base_ring: Field) -> None:
        if isinstance(data, HoldsModel):
            data = data._model_coefficients(reading.checked_degree(data._model_degree()))
        rows = data._raw.rows if isinstance(data, NormalCurve) else reading.rows_in(data)
        field, values = scalars.in_field([c for row in rows for c in row], base_ring)
        quadrics, embedding = reading.checked(field, array(values, len(rows), -1))
        self._hold(RawNormal(field, quadrics.ravel()))
        if embedding is not None:
            self._raw.embedding = embedding

    def _hold(self, raw: RawNormal) -> None:
        self._raw, self._field, self._vector, self._action = raw, raw.field, raw.vector, raw.action
        self._title = f"Genus one model of degree {raw.degree}"

    @classmethod
    def _holding(cls, raw: RawNormal) -> NormalCurve:
        model = cls.__new__(cls)
        model._hold(raw)
        return model

    @classmethod
    def _new(cls, field: Field, coefficients: Iterable[Element]) -> NormalCurve:
        return cls._holding(RawNormal(field, array(coefficients)))

    def _at(self, walk: Walk) -> NormalCurve:
        return self if walk.coefficients is self._vector else self._holding(self._raw.at(walk))

    @classmethod
    def _transformation_from_lists(cls, field: Field, lists: list[list[Element]]) -> Transformation:
        action = action_in_degree(int(ZZ(len(lists[1])).isqrt()))
        return Transformation._from_lists(action, field, lists)

    def _for_magma(self) -> str:
        return scalars.bracketed(self.coefficients())

    def _minimised(
        self, p: Any, primes: Iterable[Any] | None, semi_global: bool | None = None, effort: int = 0
    ) -> Walk:
        walk = super()._minimised(p, primes, semi_global, effort)
        return self._raw.saturated(walk, self._prime(p))

    def _prime(self, p: Any) -> Element:
        return None if p is None else places_of(self._field).place(p).characteristic

    def _is_minimal(self, p: Any) -> bool:
        return (
            super()._is_minimal(p) and not self._raw.saturated(self._walk(), self._prime(p)).moves
        )

    def _simplified(self, named: Sequence[Place] | None, effort: int) -> Walk:
        return simplification.simplified(self._raw, named, effort)

    def _reduced(self, effort: int) -> Walk:
        return simplification.reduced(self._raw, effort)

    def _require_low_degree(self, what: str) -> None:
        raise NotImplementedError(f"{what} is implemented in degrees 2 to 5, not {self.degree()}")

    def _equivalences(self, other: GenusOneModel) -> Iterator[Walk]:
        raise NotImplementedError(
            f"the test of equivalence is implemented in degrees 2 to 5, not {self.degree()}"
        )

    def _map_from_composite(
        self, low: GenusOneModel, high: GenusOneModel, rows: Array, sign: int, degree: int
    ) -> MapFromComposite:
        """Return a map of :func:`composite_coverings`. Users' files name this method, so it must
        keep its name and meaning."""
        square = array((x for row in rows for x in row), len(rows), -1)
        return MapFromComposite(Tower(self._end(), low._end(), high._end(), square, sign), degree)

    def equations(self) -> list[Element]:
        r"""
        Return the quadrics, in `x_1, \dots, x_n`.

        EXAMPLES::

            sage: from sage_arith_min import NormalCurve
            sage: len(NormalCurve.from_elliptic_curve(EllipticCurve([0, 17]), 8).equations())
            20
        """
        return self._raw.equations()

    def change_ring(self, ring: Field) -> NormalCurve:
        r"""
        Return this model over another field, where it must still define a smooth curve.

        Over a finite field the invariants have no preferred scale, so :meth:`jacobian` is only
        isomorphic to the reduction of this model's.

        EXAMPLES::

            sage: from sage_arith_min import NormalCurve
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: NormalCurve.from_elliptic_curve(E, 6).change_ring(GF(2)).jacobian().order()
            5
        """
        return type(self)(self, scalars.field(ring))

    def transformation(self, *parts: Any) -> Transformation:
        r"""
        Return the transformation that sends the column of quadrics `q(x)` to `A q(xB)`.

        INPUT:

        - ``parts`` -- the invertible matrices `A` and `B`, or `B` alone. The third part is worked
          out for this model; if it is given, it is checked.

        EXAMPLES::

            sage: from sage_arith_min import NormalCurve
            sage: m = NormalCurve.from_elliptic_curve(EllipticCurve([0, 17]), 6)
            sage: g = m.transformation(diagonal_matrix([5, 1, 1, 1, 1, 1]))
            sage: (g * m).discriminant() == g.determinant()^12 * m.discriminant()
            True
        """
        if len(parts) == 1:
            parts = (
                to_matrix(self._field, self._action.complete(self._action.neutral, self._field)[0]),
                *parts,
            )
        given = super().transformation(*parts, *[1] * (len(parts) == 2))._parts
        u = self._raw.determinant_of(given)
        if len(parts) == 3 and given[2] != u:
            raise ValueError(
                f"for this model and these matrices u is {brief(u)}, got {brief(parts[2])}"
            )
        return Transformation(self._action, self._field, (*given[:2], u))

    def project(self, point: object) -> GenusOneModel:
        r"""
        Return a model of one degree less that is the projection from a point.

        INPUT:

        - ``point`` -- a point of the curve, as a Sage point or as coordinates

        EXAMPLES::

            sage: from sage_arith_min import NormalCurve
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: quintic = NormalCurve.from_elliptic_curve(E, 6).project((0, 0, 0, 0, 0, 1))
            sage: quintic.degree(), quintic.jacobian() == E
            (5, True)
        """
        field, n = self._field, self.degree()
        rows = self._raw.substituted(points.basis_ending_in(self._raw.to_associated(point))).rows
        last = positions(n)[-1]
        kept = [k for k in range(rows.shape[1]) if k not in last]
        lower = RawNormal(field, linear.relations(rows[:, last], field).dot(rows[:, kept]).ravel())
        if field is QQ:
            lower = lower.at(lower.saturated(lower.walk()))
        return PfaffianModel(lower.equations(), field) if n == 6 else self._holding(lower)

    @classmethod
    def random(cls, bound: Any = 9, base_ring: Field = QQ, *, degree: Any = 6) -> NormalCurve:
        r"""
        Return the model of a random elliptic curve, embedded by `(n - 1)O + P`.

        INPUT:

        - ``bound`` -- on the coefficients of the Weierstrass equation

        - ``base_ring`` -- `\QQ` or a finite field

        - ``degree`` -- the degree `n`

        EXAMPLES::

            sage: from sage_arith_min import NormalCurve
            sage: NormalCurve.random(degree=8).degree()
            8
        """
        field = scalars.field(base_ring)
        reading.check_field(field)
        while True:
            equation = Weierstrass(*scalars.random_coefficients(5, bound, field))._replace(a6=0)
            if equation.discriminant():
                return cls.from_elliptic_curve(EllipticCurve(field, list(equation)), degree, (0, 0))

    @classmethod
    def _pointed(cls, E: Any, n: Any, point: object) -> tuple[NormalCurve, Array]:
        n, (field, equation, [marked]) = reading.checked_degree(n), read_curve(E, [point])
        reading.check_field(field)
        quadrics, origin = weierstrass.embedded(field, equation, n, marked)
        return cls._new(field, quadrics.ravel()), origin

    @classmethod
    def from_elliptic_curve(  # type: ignore[override]
        cls, E: EllipticCurve_generic, n: Any, point: object = None
    ) -> NormalCurve:
        r"""
        Return the model of an elliptic curve embedded by `nO`, or by `(n - 1)O + P`.

        Without a point the coordinates are `1, x, y, x^2, xy, x^3, \dots`. If the equation of
        ``E`` is integral, the model has its invariants.

        INPUT:

        - ``E`` -- an elliptic curve

        - ``n`` -- the degree

        - ``point`` -- a point `P` of it (default: the origin `O`)

        EXAMPLES::

            sage: from sage_arith_min import NormalCurve
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: NormalCurve.from_elliptic_curve(E, 8, 5 * E(0, 0)).discriminant()
            37
        """
        return cls._pointed(E, n, point)[0]

    @classmethod
    def from_point(  # type: ignore[override]
        cls, P: EllipticCurvePoint_field, n: Any
    ) -> tuple[NormalCurve, tuple[Element, ...]]:
        r"""
        Return the minimal, reduced `n`-covering on which a rational point becomes small.

        INPUT:

        - ``P`` -- a point of an elliptic curve over `\QQ`

        - ``n`` -- the degree

        OUTPUT: ``(model, point)``, where :meth:`covering_map` sends ``point`` to `\pm P`, once the
        Jacobian is identified with the curve. The logarithmic height of ``point`` is about
        `1/(2n)` of the canonical height of `P`.

        EXAMPLES::

            sage: from sage_arith_min import NormalCurve
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: P = 31 * E(0, 0)
            sage: m, point = NormalCurve.from_point(P, 6)
            sage: P[0].height() > 10^20, max(map(abs, point)) < 200
            (True, True)
            sage: m.covering_map(E)(point) in (P, -P)
            True
        """
        model, origin = cls._pointed(rational_curve_of(P), n, P)
        minimal, g = model.minimise(transformation=True)
        small, h = minimal.reduce(transformation=True)
        return small, (h * g)(list(origin))
