"""What the genus one models of all degrees share."""

from __future__ import annotations

from typing import Any, ClassVar, Iterator, TypeVar, cast

from sage.all import QQ, ProjectiveSpace, latex
from sage.rings.padics.precision_error import PrecisionError
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ..core.algebra.arrays import Array, Element, Field, array
from ..core.algebra.fields import require_schemes
from ..core.groups.transformation import Transformation
from ..core.groups.walk import Walk
from ..core.minimisation.simplification import minimal
from ..core.reading import parsing, scalars
from ..core.reading.scalars import brief
from ..core.reduction import reduced
from ..genus_one import equivalence
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.hesse import hesse, partners
from ..genus_one.projection import embeddings, links
from . import recognition, schemes
from .named import NamedModel

Kind = TypeVar("Kind", bound="GenusOneModel")

for _raw_class in links.RAW_CLASSES.values():
    parsing.register_magma_model(_raw_class.degree, _raw_class.lengths)


def rational_curve_of(P: object) -> EllipticCurve_generic:
    """Return the elliptic curve of a user's point, which must be over Q."""
    if not isinstance(P, EllipticCurvePoint_field):
        raise TypeError(f"expected a point of an elliptic curve, got {brief(P)}")
    if P.curve().base_ring() is not QQ:
        raise NotImplementedError(f"this is implemented over Q, not over {P.curve().base_ring()}")
    return P.curve()


class GenusOneModel(NamedModel):
    r"""
    A genus one model of whichever degree the data describes, from 2 to 15.

    The result is a :class:`BinaryQuartic`, a :class:`TernaryCubic`, a
    :class:`QuadricIntersection`, a :class:`PfaffianModel` or a :class:`NormalCurve`; see those for
    the data.

    EXAMPLES::

        sage: from sage_arith_min import GenusOneModel
        sage: R.<x, y> = QQ[]
        sage: GenusOneModel(x^3 + 2*y^3 - 3)
        Genus one model of degree 3 over Rational Field
        x^3 + 2*y^3 - 3*z^3
        sage: GenusOneModel(2*y^2 - x^4 + 17).degree(), GenusOneModel(range(20)).degree()
        (2, 4)
    """

    _raw_class: ClassVar[type[RawGenusOne]]
    _raw: RawGenusOne

    def __new__(cls, data: Any = None, base_ring: Field = None) -> Any:
        if cls is not GenusOneModel:
            return super().__new__(cls)
        data = scalars.from_text(data, base_ring)
        degree = data.degree() if isinstance(data, GenusOneModel) else recognition.degree_of(data)
        return super().__new__(cls._class_for(links.raw_class(degree)))

    @classmethod
    def _wrapping(cls, raw: RawGenusOne) -> GenusOneModel:
        """Return the model that users hold, of whichever degree."""
        return cast(GenusOneModel, cls._class_for(type(raw))._new(raw.field, raw.vector))

    @classmethod
    def _length(cls) -> int:
        return cls._own_raw_class().lengths[-1]

    def _require_curve(self, subject: str) -> None:
        """Raise a ``ValueError`` about the subject, if the model is singular. Over a local field,
        the discriminant may only show once the model is minimal."""
        try:
            is_singular = self.is_singular()
        except PrecisionError:
            is_singular = self.minimise().is_singular()
        if is_singular:
            raise ValueError(
                f"{subject} must define a non-singular curve, got {brief(self.equations())}"
            )

    def _equivalences(self, other: GenusOneModel) -> Iterator[Walk]:
        return equivalence.equivalences(self._raw, other._raw)

    def _set_coordinate_order(self, order: str) -> None:
        self._raw.coordinate_order = order

    def _display(self) -> str:
        return "\n".join(str(self._renamed(f, self._printed_names)) for f in self.equations())

    def _latex_(self) -> str:
        names = self._names_to_typeset()
        rows = r" \\ ".join(f"{latex(self._renamed(f, names))} = 0" for f in self.equations())
        return rf"\begin{{array}}{{r}} {rows} \end{{array}}"

    def _for_magma(self) -> str:
        return f"GenusOneModel({self._raw.degree}, [RationalField() | {super()._for_magma()[1:]})"

    def degree(self) -> int:
        r"""
        Return the degree `n`: the curve is an `n`-covering of its Jacobian.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.wuthrich().degree()
            5
        """
        return self._raw.degree

    def curve(self) -> AlgebraicScheme_subscheme:
        r"""
        Return the curve in projective space; for a singular model, the subscheme.

        It is also a plain subscheme over a local field; and in degrees 4 and 5 over any field but
        `\QQ` and the finite fields of characteristic below `2^{29}`.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic([3, 4, 5, 0, 0, 0, 0, 0, 0, 0]).curve()
            Projective Plane Curve over Rational Field defined by 3*x^3 + 4*y^3 + 5*z^3
        """
        require_schemes(self._field)
        equations = self.equations()
        if schemes.has_curves(self._field, self.degree()) and not self.is_singular():
            return schemes.smooth_curve(equations)
        return ProjectiveSpace(equations[0].parent()).subscheme(equations)

    def project(self, point: object) -> GenusOneModel:
        r"""
        Return the model of one degree less that is the projection from a point.

        It has the same invariants, and over `\QQ` it is integral if this model is.

        INPUT:

        - ``point`` -- a point of the curve, as a Sage point or as coordinates

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic([1, 1, -9, 0, 0, 0, 0, 0, 0, 0])
            sage: quartic = m.project((1, 2, 1))
            sage: quartic.degree(), quartic.c_invariants() == m.c_invariants()
            (2, True)
        """
        if self._raw.degree == 2:
            raise ValueError("only models of degree 3, 4 and 5 can be projected, got degree 2")
        return self._wrapping(links.Link(self._raw, self._raw.to_associated(point)).lower)

    def unproject(self, point: object) -> GenusOneModel:
        r"""
        Return the model of one degree more, whose hyperplane section is this one's plus a point.

        It has the same invariants, and over `\QQ` it is integral if this model is. The
        point becomes `(0 : \dots : 0 : 1)`, and :meth:`project` from there leads back to a
        model equivalent to this one.

        INPUT:

        - ``point`` -- a point of the curve, as a Sage point or as coordinates

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic([1, 1, -9, 0, 0, 0, 0, 0, 0, 0])
            sage: quintic = m.unproject((1, 2, 1)).unproject((0, 0, 0, 1))
            sage: quintic.degree(), quintic.c_invariants() == m.c_invariants()
            (5, True)
        """
        if (n := self._raw.degree) >= 5:
            raise NotImplementedError(f"models of degree 2, 3 and 4 can be unprojected, not {n}")
        return self._wrapping(links.unprojection(self._raw, self._raw.to_associated(point)))

    @classmethod
    def _own_raw_class(cls) -> type[RawGenusOne]:
        if cls is GenusOneModel:
            raise TypeError("call this on the class of the degree that you want, like TernaryCubic")
        return cls._raw_class

    @classmethod
    def hesse(cls: type[Kind], a: Element, b: Element, base_ring: Field = None) -> Kind:
        r"""
        Return the Hesse model with parameters `a` and `b`.

        Its discriminant is `D^n`, and its Hessian has the parameters
        `(-\partial D/\partial b, \partial D/\partial a)`, where:

        - `y^2 = a(x^4 + z^4) + b x^2 z^2/4` has `D = a(64a^2 - b^2)`;
        - `a(x^3 + y^3 + z^3) + bxyz` has `D = -a(27a^3 + b^3)`;
        - `a(x_1^2 + x_3^2) - b x_2 x_4`, `a(x_2^2 + x_4^2) - b x_1 x_3` has `D = ab(16a^4 - b^4)`;
        - the matrix below has `D = ab(a^{10} - 11 a^5 b^5 - b^{10})`.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel, TernaryCubic
            sage: TernaryCubic.hesse(1, 2).equations()
            [x^3 + y^3 + 2*x*y*z + z^3]
            sage: PfaffianModel.hesse(1, 2)
            Genus one model of degree 5 over Rational Field
            [    0    x1  2*x2 -2*x3   -x4]
            [  -x1     0    x3  2*x4 -2*x5]
            [-2*x2   -x3     0    x5  2*x1]
            [ 2*x3 -2*x4   -x5     0    x2]
            [   x4  2*x5 -2*x1   -x2     0]
        """
        field, (a, b) = scalars.in_field([a, b], base_ring)
        return cls._new(field, cls._own_raw_class().hesse(a, b))

    def hesse_polynomials(self) -> tuple[Element, Element, Element]:
        r"""
        Return `c_4`, `c_6` and `\Delta` of `\lambda U + \mu H`, as forms in ``lam`` and ``mu``.

        Here `U` is this model and `H` its Hessian; a quartic stands for `y^2 = Q + P^2/4`. The
        Jacobians of the smooth members all have the same `n`-torsion.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic("3x^3 + 4y^3 + 5z^3")
            sage: c4, c6, discriminant = m.hesse_polynomials()
            sage: member = TernaryCubic(m.equations()[0] + 2 * m.hessian().equations()[0])
            sage: (c4(1, 2), c6(1, 2)) == member.c_invariants()
            True
        """
        self._require_low_degree("the Hesse pencil")
        taken = set(map(str, self._field.gens()))
        return hesse.polynomials(self._raw, "lam0,mu0" if taken & {"lam", "mu"} else "lam,mu")

    def contravariants(self: Kind) -> tuple[Kind, Kind]:
        r"""
        Return the contravariants `P` and `Q`, as models of the same kind in the dual variables.

        Let `\langle U, V \rangle` be the sum of the products of corresponding coefficients, each
        divided by the multinomial coefficient of its monomial. Then `P` and `Q` are the gradients
        of `c_4` and `c_6`, scaled so that `\langle U, P \rangle = c_4` and `\langle U, Q \rangle =
        c_6`. A quartic stands for `y^2 = Q + P^2/4`. The characteristic must not divide `6n`.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: [m.equations()[0] for m in TernaryCubic("x^3 + y^3 + z^3").contravariants()]
            [-324*x*y*z, 1944*x^3 + 1944*y^3 + 1944*z^3]
        """
        self._require_low_degree("the construction of contravariants")
        first, second = (
            self._new(self._field, m.vector) for m in partners.contravariants(self._raw)
        )
        return first, second

    @classmethod
    def from_elliptic_curve(cls, E: EllipticCurve_generic, point: object = None) -> GenusOneModel:
        r"""
        Return the model of an elliptic curve embedded by `nO`, or by `(n - 1)O + P`.

        It has the invariants of the equation of ``E``, and over `\QQ` is integral if that
        is. So a minimal ``E`` gives level 0: Theorem 2.2 of Fisher's *5-coverings*.

        INPUT:

        - ``E`` -- an elliptic curve

        - ``point`` -- a point `P` of it (default: the origin `O`)

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic, PfaffianModel
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: BinaryQuartic.from_elliptic_curve(E)
            Genus one model of degree 2 over Rational Field
            y^2 + (z^2)*y = x^3*z - x*z^3
            sage: PfaffianModel.from_elliptic_curve(E, 20 * E(0, 0)).discriminant()
            37
        """
        raw, _ = embeddings.of_elliptic_curve(
            E, point, cls._own_raw_class().degree, lambda *same: same
        )
        return cls._wrapping(raw)

    @classmethod
    def from_point(cls, P: EllipticCurvePoint_field) -> tuple[GenusOneModel, tuple[Element, ...]]:
        r"""
        Return the minimal, reduced `n`-covering on which a rational point becomes small.

        INPUT:

        - ``P`` -- a point of an elliptic curve over `\QQ`

        OUTPUT: ``(model, point)``, where :meth:`covering_map` sends ``point`` to `\pm P`, once the
        Jacobian is identified with the curve. The logarithmic height of ``point`` is about
        `1/(2n)` of the canonical height of `P`.

        EXAMPLES::

            sage: from sage_arith_min import QuadricIntersection
            sage: E = EllipticCurve([0, 0, 1, -1, 0])
            sage: P = 21 * E(0, 0)
            sage: m, point = QuadricIntersection.from_point(P)
            sage: P[0].height() > 10^9, max(map(abs, point)) < 50
            (True, True)
            sage: m.jacobian().isomorphism_to(E)(m.covering_map()(point)) in (P, -P)
            True
        """

        def improve(raw: RawGenusOne, point: Array) -> embeddings.Pointed:
            # The point is small on this minimal model, and need not be on the others.
            walk = reduced(minimal(raw, None))
            return raw.at(walk), array(Transformation(raw.action, QQ, walk.parts)(point))

        raw, point = embeddings.of_elliptic_curve(
            rational_curve_of(P), P, cls._own_raw_class().degree, improve
        )
        return cls._wrapping(raw), tuple(point)
