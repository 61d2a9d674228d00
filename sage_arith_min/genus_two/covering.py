"""Models for 2-coverings of genus 2 Jacobians."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Iterable, Iterator, Sequence

from sage.all import QQ, HyperellipticCurve, ProjectiveSpace, latex
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ..core import storage
from ..core.algebra.arrays import Array, Element, Field, Matrix, array, mapped, to_matrix
from ..core.algebra.fields import is_number_field, polynomial_ring, require_schemes
from ..core.algebra.points import Point
from ..core.groups.walk import Walk
from ..core.places import Place
from ..core.reading import polynomials, printed, scalars
from ..core.reading.scalars import brief
from ..core.running import advice
from . import algebra, equivalence, kummer, pairs, points, reading
from .algebra import QUADRICS
from .curve import Genus2Curve
from .raw import RawCovering
from .with_points import CoveringWithPoints

if TYPE_CHECKING:
    from sage.schemes.hyperelliptic_curves.hyperelliptic_generic import HyperellipticCurve_generic


class Genus2Covering(CoveringWithPoints):
    r"""
    A model `(\lambda, H)` for a 2-covering of the Jacobian of `y^2 = f(x)`.

    `H` is a quadratic form in `z_{12}, z_{13}, z_{23}, z_{14}, z_{24}, z_{34}`. With
    `G = z_{12} z_{34} - z_{13} z_{24} + z_{23} z_{14}`, their matrices of second derivatives must
    satisfy `\det(\lambda x G - H) = -\lambda^6 f(x) / f_6`. The model is integral if `H` is, and
    minimal if `\lambda` then has the least valuation; its size is that of `H`.

    A transformation has the parts `(c, P)` and determinant `c`, and gives the model
    `(c\lambda, c \cdot H \circ \wedge^2 P / \det P)`.

    INPUT:

    - ``f`` -- a sextic or a quintic without repeated roots, its coefficients from the constant term
      up, an equation or a hyperelliptic curve; `y^2 + hy = g` gives `f = h^2 + 4g`. A quintic
      stands for its :meth:`sextic`. Alone, it is the list or the text ``[f, lam, H]``.

    - ``lam`` -- a non-zero number

    - ``H`` -- the form, its matrix of second derivatives, or its 21 coefficients
      `z_{12}^2, z_{12} z_{13}, \dots, z_{34}^2`

    - ``base_ring`` -- a field of characteristic not 2 (default: the least that holds the data)

    - ``convention`` -- ``"pfaffian"``, or ``"antidiagonal"`` if ``H`` has the other sign of
      `z_{24}`, as in the published Magma data

    EXAMPLES::

        sage: from sage_arith_min import Genus2Covering
        sage: x = polygen(QQ)
        sage: R.<z12, z13, z23, z14, z24, z34> = QQ[]
        sage: m = Genus2Covering(x^6 - 4, 3, 3^6*z12^2 + z13*z34 + z23*z24 + z14^2); m
        2-covering of the Jacobian of y^2 = x^6 - 4 over Rational Field
        lambda = 3
        H = 729*z12^2 + z14^2 + z23*z24 + z13*z34
        sage: m.minimise().scale()
        1
    """

    _raw_class = RawCovering
    _title = "2-covering of the Jacobian of"

    @classmethod
    def _layout(cls) -> printed.Layout:
        return reading.CoveringLayout(cls._title)

    def __init__(
        self,
        f: Any,
        lam: Any = None,
        H: Any = None,
        base_ring: Field = None,
        convention: str = "pfaffian",
    ) -> None:
        base_ring = scalars.ring_for(base_ring, f, lam, H)
        f, lam, H = (scalars.from_text(x, base_ring) for x in (f, lam, H))
        if lam is None and H is None:
            f, lam, H = reading.triple(f)
        g, h = reading.curve(f)
        self._field, (self._scale, *values) = scalars.in_field(
            [lam, *self._read(H), *g, *h], base_ring
        )
        self._vector = reading.in_convention(array(values[:21]), convention)
        self._curve = Genus2Curve.of_lists(
            self._field, values[21:][: len(g)], values[21 + len(g) :]
        )
        if scalars.vanishes(self._scale, "lam"):
            raise ValueError(f"lam must be non-zero, got {brief(lam)}")
        if self._fits(self._vector):
            return
        if self._fits(algebra.other_convention(self._vector)):
            other = next(name for name in reading.CONVENTIONS if name != convention)
            raise ValueError(
                f"H is a model only with the other sign of z24: pass convention={other!r}"
            )
        monic = self._curve.sextic.monic()
        raise ValueError(
            f"det(lam*x*G - H) must be -lam^6*f/f6, with f/f6 = {brief(monic)}, "
            f"but H gives {brief(self._sextic_of(self._vector))}"
        )

    @classmethod
    def _from_form(cls, coefficients: Sequence[Any], base_ring: Field = None) -> Genus2Covering:
        """Return the model with this lambda and H, for the monic sextic that fits them."""
        field, (scale, *form) = scalars.in_field(coefficients, base_ring)
        f = algebra.characteristic_polynomial(field, array(form))
        return cls(f(scale * f.parent().gen()).monic() if scale else f, scale, form, field)

    @classmethod
    def _smooth_or_none(cls, field: Field, coefficients: list[Element]) -> Any:
        f = algebra.characteristic_polynomial(field, array(coefficients))
        return (
            cls(f, 1, coefficients, field)
            if field.characteristic() == 2 or reading.discriminant(f)
            else None
        )

    def _equivalences(self, other: Genus2Covering) -> Iterator[Walk]:
        if self._curve.sextic == other._curve.sextic:
            yield from equivalence.equivalences(self._raw, other._raw, other._scale / self._scale)

    def _measured(self, p: Any, place: Place) -> int:
        return place.valuation(self._scale)

    def _for_gp(self) -> list[Element]:
        return [self._curve.polynomial, self._scale, self.form()]

    def _for_magma(self) -> str:
        f, form = map(scalars.bracketed, (self._curve.polynomial.list(), list(self._vector)))
        return f"<{f}, {self._scale}, {form}>"

    def _sextic_of(self, form: Array) -> Element:
        polynomial = algebra.characteristic_polynomial(self._field, form)
        return self._curve.sextic.parent()(
            [polynomial[i] * self._scale ** (i - 6) for i in range(7)]
        )

    def _fits(self, form: Array) -> bool:
        return bool(self._sextic_of(form) * self._curve.sextic[6] == self._curve.sextic)

    @classmethod
    def _on(cls, curve: Genus2Curve, scale: Element, form: Iterable[Element]) -> Genus2Covering:
        """Build a model that needs no checking."""
        model = cls._new(curve.ring.base_ring(), form)
        model._scale, model._curve = scale, curve
        return model

    def _lists(self) -> list[list[Element]]:
        return [self.coefficients(), self._curve.sextic.list()]

    def __reduce__(self) -> tuple[object, ...]:
        """A curve that is not just its sextic is saved too, which needs format 2."""
        curve = self._curve
        if not curve.h and curve.shift is None:
            return super().__reduce__()
        lists = [self.coefficients(), curve.g.list(), curve.h.list()]
        return storage.saved("model", self._action.kind, self._field, lists, version=2)

    @classmethod
    def _from_lists(cls, field: Field, lists: list[list[Element]]) -> Genus2Covering:
        (scale, *form), g, *h = lists
        return cls._on(Genus2Curve.of_lists(field, g, h[0] if h else [], check=False), scale, form)

    def _moved(self, vector: Array, determinant: Element) -> Genus2Covering:
        return self._on(self._curve, self._scale * determinant, vector)

    def _arguments(self) -> list[Element | list[Element]]:
        g, h = self._curve.g.list(), self._curve.h.list()
        return [[g, h] if h else g, self._scale, list(self._vector)]

    def _passes_through(self, coordinates: list[Element]) -> bool:
        """As for ``rational_points``, a point is one of the Kummer surface that lifts."""
        if kummer.quartic(self._field, self._vector)(*coordinates):
            return False
        form = mapped(coordinates[0].parent(), self._vector)
        return bool(points.lifting_class(self._curve.sextic, form, coordinates).is_square())

    def _repr_(self) -> str:
        return (
            f"{self._title} y^2 = {self._curve.polynomial} over {self._field}\n"
            f"lambda = {self._scale}\nH = {self.form()}"
        )

    def _latex_(self) -> str:
        return rf"\left({latex(self._scale)},\ {latex(self.form())}\right)"

    @classmethod
    @advice.offering(advice.GENERAL)
    def from_selmer_element(
        cls, f: Any, xi: Any, m: Any, base_ring: Field = None
    ) -> Genus2Covering:
        r"""
        Return a minimal and reduced model for an element `(\xi, m)` of the 2-Selmer group.

        This is over `\QQ` or a number field `K`. It solves quadratic equations, for which `m` has
        to be factored. As for :meth:`simplify`, a warning says if the class group keeps the model
        from being minimal at some prime.

        The pair `(1, 1)` gives the trivial covering, and `(\xi, -m)` gives the :meth:`dual`. The
        sign of `m` is that of Fisher and Yan's published data, and the opposite of a literal
        reading of Remark 1.3 of Fisher and Liu's paper.

        INPUT:

        - ``f`` -- the sextic or quintic, as for the constructor

        - ``xi`` -- an element of `K[x]/(f)`, a polynomial, or its coefficients from the
          constant term up

        - ``m`` -- a square root of the norm of ``xi``

        - ``base_ring`` -- the field (default: the least that holds the data)

        EXAMPLES::

            sage: from sage_arith_min import Genus2Covering
            sage: x = polygen(QQ)
            sage: f = 3*x^6 + 10*x^5 - 16*x^4 + 18*x^3 + 23*x^2 - 54*x - 17
            sage: m = Genus2Covering.from_selmer_element(f, 3*x^2 - 8*x + 10, 2041)
            sage: abs(m.scale()), m.size() < 1000
            (6, True)
        """
        f, xi = scalars.from_text(f, base_ring), scalars.from_text(xi, base_ring)
        g, h = reading.curve(f)
        data = [m, *g, *h, *reading.residue(xi, reading.completed(g, h))]
        field, (root, *values) = scalars.in_field(data, base_ring)
        if field is not QQ and not is_number_field(field):
            raise NotImplementedError(
                f"this is implemented over Q and number fields, not over {field}"
            )
        curve = Genus2Curve.of_lists(field, values[: len(g)], values[len(g) :][: len(h)])
        element = curve.ring(values[len(g) + len(h) :]) % curve.polynomial
        norm = curve.polynomial.monic().resultant(element)
        if not norm or norm != root**2:
            raise ValueError(
                f"m^2 must be the norm of xi, {brief(norm)}, and not 0; got m = {brief(m)}"
            )
        pair = pairs.on_sextic(curve, pairs.SelmerPair(element, root))
        return cls._of(curve, pairs.FramedModel.of_pair(curve.sextic, pair)).simplify()

    @classmethod
    def _of(cls, curve: Genus2Curve, model: pairs.FramedModel) -> Genus2Covering:
        return cls._on(curve, model.scale, model.form)

    @classmethod
    @advice.offering(advice.GENERAL)
    def from_point(cls, C: object, P: object) -> tuple[Genus2Covering, Point]:
        r"""
        Return the minimal, reduced 2-covering on which a point of the Jacobian becomes small.

        INPUT:

        - ``C`` -- a curve of genus 2 over `\QQ`, as for the constructor

        - ``P`` -- a rational point of its Jacobian: a Mumford pair ``(u, v)``, or one of Sage's

        OUTPUT: ``(model, point)``, where :meth:`covering_map` sends ``point`` to `\pm P`.

        EXAMPLES::

            sage: from sage_arith_min import Genus2Covering
            sage: x = polygen(QQ)
            sage: model, point = Genus2Covering.from_point(x^5 - x + 1, (x^2 - x, 1))
            sage: model.covering_map()(point)
            (x^2 - x, 1)
        """
        curve = Genus2Curve.rational(C)
        framed, z = points.covering_through(curve.sextic, curve.divisor(P))
        small = framed.simplified(1)
        return cls._of(curve, small), tuple(points.point_of(small.form, z * ~small.basis))

    def selmer_element(self) -> tuple[Element, Element]:
        r"""
        Return a pair `(\xi, m)` that this model represents, with `\xi` a polynomial modulo `f`.

        The pair is determined up to `(r \nu^2, r^3 N(\nu))`. The sign of `m` is as for
        :meth:`from_selmer_element`.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: model = examples.fisher_liu().simplify()
            sage: xi, m = model.selmer_element()
            sage: model.sextic().monic().resultant(xi) == m^2
            True
        """
        pair = pairs.pair_of(self._field, self._curve.sextic, self._scale, self._vector)
        xi, m = pairs.on_curve(self._curve, pair)
        return xi, m

    def coefficients(self, convention: str = "pfaffian") -> list[Element]:
        r"""
        Return `\lambda`, and then the 21 coefficients of `H`.

        INPUT:

        - ``convention`` -- ``"pfaffian"``, or ``"antidiagonal"`` for the other sign of `z_{24}`

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.fisher_liu()
            sage: m.coefficients()[:7]
            [42336, 25128, 24480, 14031, 15408, 13959, 25407]
            sage: m.coefficients(convention="antidiagonal")[5]
            -13959
        """
        return [self._scale, *reading.in_convention(self._vector, convention)]

    def change_ring(self, ring: Field) -> Genus2Covering:
        r"""
        Return this model over another field, in which `\lambda` and the discriminant and
        leading coefficient of `f` must not vanish.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.fisher_liu().change_ring(GF(101)).scale()
            17
        """
        return type(self)(
            [self._curve.g.list(), self._curve.h.list()],
            self._scale,
            self._vector,
            scalars.field(ring),
        )

    def sextic(self) -> Element:
        r"""
        Return `f`. For a quintic `q` this is `x^6 q(a + 1/x)`, with the first `a` among
        `0, 1, -1, 2, \dots` that is not a root.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.fisher_liu().sextic()
            -28*x^6 + 84*x^5 - 323*x^4 + 506*x^3 - 471*x^2 + 232*x - 60
        """
        return self._curve.sextic

    def hyperelliptic_curve(self) -> HyperellipticCurve_generic:
        r"""
        Return the curve `y^2 = f(x)`, whose Jacobian this model covers.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.fisher_liu().hyperelliptic_curve().genus()
            2
        """
        require_schemes(self._field)
        return HyperellipticCurve(self._curve.polynomial)

    def scale(self) -> Element:
        r"""
        Return `\lambda`.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.fisher_liu()
            sage: m.scale(), m.minimise().scale()
            (42336, 14)
        """
        return self._scale

    def _written(self, form: Sequence[Element]) -> Element:
        ring = polynomial_ring(self._field, algebra.NAMES)
        return polynomials.write_form(ring, QUADRICS.indices, form)

    def form(self, convention: str = "pfaffian") -> Element:
        r"""
        Return the quadratic form `H`, in either ``convention``.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.fisher_liu().form().lt()
            25128*z12^2
        """
        return self._written(reading.in_convention(self._vector, convention))

    def matrix(self, convention: str = "pfaffian") -> Matrix:
        r"""
        Return the matrix of second derivatives of `H`, in either ``convention``.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.fisher_liu().matrix()[0]
            (50256, 24480, 14031, 15408, 13959, 25407)
        """
        form = reading.in_convention(self._vector, convention)
        return to_matrix(self._field, QUADRICS.polarise(form))

    def equations(self) -> list[Element]:
        r"""
        Return the two quadratic forms `G` and `H`.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: examples.fisher_liu().equations()[0]
            z23*z14 - z13*z24 + z12*z34
        """
        return [self._written(algebra.pfaffian_form(self._field)), self.form()]

    def dual(self) -> Genus2Covering:
        r"""
        Return the model with the form `H(z_{34}, -z_{24}, z_{14}, z_{23}, -z_{13}, z_{12})`.

        If this model represents `(\xi, m)`, its dual represents `(\xi, -m)`.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.fisher_liu()
            sage: m.dual().form().lt(), m.dual().dual() == m
            (-99584*z12^2, True)
        """
        return self._moved(algebra.dual(self._vector), self._field.one())

    def kummer_surface(self) -> AlgebraicScheme_subscheme:
        r"""
        Return the twisted Kummer surface, a quartic in `\mathbf{P}^3` with 16 nodes.

        The transformation `(c, P)` multiplies its equation by a constant, and puts `xP^{-1}`
        for `x`.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: K = examples.fisher_liu().change_ring(GF(101)).kummer_surface()
            sage: K.dimension(), K.degree()
            (2, 4)
        """
        require_schemes(self._field)
        quartic = kummer.quartic(self._field, self._vector)
        return ProjectiveSpace(quartic.parent()).subscheme([quartic])

    def double_cover(self, i: int = 0, j: int = 1) -> Element:
        r"""
        Return an equation `f_6 w^2 + g(x_1, \dots, x_4)` for the 2-covering itself, as a double
        cover of the :meth:`kummer_surface`.

        The quartic `g` is a principal `2 \times 2` minor of the matrix whose `3 \times 3` minors
        define the surface. Where it vanishes, use another.

        INPUT:

        - ``i``, ``j`` -- the rows of the minor, from 0 to 3

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: equation = examples.fisher_liu().double_cover()
            sage: equation.parent().gens(), equation.degrees()[-1]
            ((x1, x2, x3, x4, w), 2)
        """
        if i == j or i not in range(4) or j not in range(4):
            raise ValueError(f"i and j must be different, and from 0 to 3, got {i} and {j}")
        ring = polynomial_ring(self._field, "x1,x2,x3,x4,w")
        minor = kummer.restriction(self._field, self._vector)[[i, j], [i, j]].determinant()
        return self._curve.sextic[6] * ring.gen(4) ** 2 + ring(minor)
