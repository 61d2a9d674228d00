"""What the maps that users hold have in common."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple, Sequence

from sage.all import Factorization, latex
from sage.misc.latex import latex_variable_name
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomial_libsingular
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.generic.morphism import SchemeMorphism

from ...core.algebra.arrays import Array, Element, Field, array, scaled
from ...core.algebra.fields import polynomial_ring
from ...core.interfaces import NotSentAsPrinted
from ...core.models.model import Model
from ...core.reading.polynomials import terms_of
from ...core.reading.scalars import brief
from ..base.raw import RawCurve
from ..quartic.reading import from_sage_point
from . import approximate, sage_morphisms
from .coordinates import Coordinates

#: A formula with more characters than this is not printed in full.
_LONGEST = 600


class Formula(NamedTuple):
    """The value of one coordinate: a numerator, over a power of a denominator."""

    name: str
    numerator: Element
    denominator: Element = 1
    power: int = 1

    def shown(self) -> tuple[Element, Any]:
        """Return the numerator, and the denominator in factors if that is shorter."""
        below = self.numerator.parent()(self.denominator)
        if below.is_constant():
            return self.numerator * ~(below.constant_coefficient() ** self.power), 1
        factored = Factorization([(below, self.power)], simplify=False, sort=False)
        if self.power == 1 and isinstance(below, MPolynomial_libsingular):
            with suppress(NotImplementedError):
                factored = below.factor()
        if self.power > 1:
            return self.numerator, factored if len(terms_of(below)) > 1 else below**self.power
        return self.numerator, min(below, factored, key=lambda x: len(str(x).replace(" * ", "*")))

    def text(self) -> str:
        """Return it as an equation."""
        above, below = map(_shortened, self.shown())
        if below == "1":
            return f"{self.name} = {above}"
        is_power = (
            below.startswith("(") and below.rpartition(")^")[2].isdigit() and " * " not in below
        )
        is_plain = is_power or not set(below) & set(" */")
        above = f"({above})" if set(above) & set(" /") else above
        return f"{self.name} = {above}/{below if is_plain else f'({below})'}"

    def typeset(self) -> str:
        """Return it as a row of an aligned block."""
        above, below = self.shown()
        if max(len(str(above)), len(str(below))) > _LONGEST:
            value = r"\ldots"
        else:
            value = (
                rf"\frac{{{latex(above)}}}{{{latex(below)}}}" if str(below) != "1" else latex(above)
            )
        return f"{latex_variable_name(self.name)} &= {value}"


def _shortened(value: Any) -> str:
    text = str(value)
    if len(text) <= _LONGEST:
        return text
    head, tail = text[: _LONGEST // 3].rpartition(" ")[0], text[-_LONGEST // 6 :].partition(" ")[2]
    return f"{head} ... {tail}"


class End:
    """A model, as the source or the target of a map."""

    def __init__(self, model: Model, raw: RawCurve, data: Any) -> None:
        """``data`` is what the user made the model from."""
        self.model, self.raw, self._data = model, raw, data

    @cached_property
    def coordinates(self) -> Coordinates:
        """Those of its points."""
        return Coordinates(self.raw)

    @cached_property
    def names(self) -> list[str | None]:
        """What the user calls them."""
        return self.coordinates.names(self._data)

    def written(self, form: Element) -> Element:
        """Return a form in the user's variables."""
        kept = [i for i, name in enumerate(self.names) if name]
        ring = polynomial_ring(self.raw.field, [name for name in self.names if name])
        return ring({tuple(e[i] for i in kept): c for e, c in terms_of(form).items()})

    def description(self) -> str:
        """Return its equation, or else its kind."""
        equations = self.coordinates.equations
        text = ", ".join(f"{self.written(f)} = 0" for f in equations)
        if self.coordinates.is_quartic:
            right = -equations[0].subs({equations[0].parent().gen(2): 0})
            text = f"{self.written(equations[0] + right)} = {self.written(right)}"
        return text if len(text) <= _LONGEST // 4 else f"a {self.raw.action.kind}"

    def over(self, field: Field) -> RawCurve:
        """Return the model over a larger field."""
        return type(self.raw)(field, map(field, self.raw.vector))

    def point(self, given: Any, field: Field) -> Array:
        """Check a point over a larger field, and return its coordinates, scaled."""
        system, gauge = self.coordinates, approximate.gauge_of(field)
        if system.is_quartic:
            given = from_sage_point(given)
        ones = [group[-1] for group in system.groups]
        point = approximate.coordinates_in(field, given, system.ring.ngens(), ones)
        for group in map(list, system.groups):
            if not any(point[group]):
                raise ValueError(f"a point must have a non-zero coordinate, got {brief(given)}")
            scale = gauge.normaliser(point[group])
            point[group] = scaled(point[group], scale)
        if system.is_quartic:
            point[2] *= scale**2
        approximate.require_on_curve(system.equations, array(point), given)
        return point


class Map(NotSentAsPrinted):
    r"""
    A map between curves of genus one. Call it on a point; it prints as its formulas.

    The point may lie over an extension, over `\QQ_p`, or over the real or complex numbers.
    """

    _title: str

    def _ends(self) -> tuple[Any, Any]:
        """Return the source and the target, each an ``End`` or an elliptic curve."""
        raise NotImplementedError

    def __call__(self, point: Any) -> Any:
        raise NotImplementedError

    def _polynomials(self) -> Sequence[Element]:
        raise NotImplementedError

    def _atlas(self) -> Sequence[Sequence[Element]]:
        """Return other polynomials for the map, that serve where those all vanish."""
        return []

    def _formulas(self) -> Sequence[Formula]:
        raise NotImplementedError

    def _is_quick(self) -> bool:
        """Return whether the formulas may be computed just to be shown."""
        return True

    def _require_exact(self) -> None:
        if not (field := self.domain().base_ring()).is_exact():
            raise NotImplementedError(
                f"formulas are implemented over exact fields, not over {field}"
            )

    def domain(self) -> Model | EllipticCurve_generic:
        r"""
        Return the model, or the elliptic curve, that this map starts from.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: m = TernaryCubic("x^3 + y^3 = 6z^3")
            sage: m.covering_map().domain() is m
            True
        """
        return getattr(self._ends()[0], "model", self._ends()[0])

    def codomain(self) -> Model | EllipticCurve_generic:
        r"""
        Return the elliptic curve, or the model, that this map leads to.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic("x^3 + y^3 = 6z^3").covering_map([0, -243]).codomain()
            Elliptic Curve defined by y^2 = x^3 - 243 over Rational Field
        """
        return getattr(self._ends()[1], "model", self._ends()[1])

    def defining_polynomials(self) -> tuple[Element, ...]:
        r"""
        Return forms in the coordinates of the source that give coordinates on the target.

        A model's coordinates are those of its points, with the names that its ``equations`` have;
        an elliptic curve's are `x, y, z`. Those of an isomorphism have the least degree, and those
        on a (2,2)-form no better choice, so they may all vanish at a few points. The map can still
        be called there.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic("x^3 + y^3 = 6z^3").weierstrass_isomorphism(target=[0, -243])
            sage: f.defining_polynomials()
            (18*z, -27*x + 27*y, x + y)
            sage: (~f).defining_polynomials()
            (-y + 27*z, y + 27*z, 3*x)
        """
        self._require_exact()
        return tuple(self._polynomials())

    def formulas(self) -> dict[str, Element]:
        r"""
        Return the formulas that this map prints, in full, by the names of the target's coordinates.

        They are rational functions of the user's own variables, and affine if the equation was.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic("u^3 + v^3 = 6").weierstrass_isomorphism(target=[0, -243])
            sage: f.formulas()
            {'X': 18/(u + v), 'Y': (-27*u + 27*v)/(u + v)}
        """
        self._require_exact()
        return {
            name: above / above.parent()(below) ** power
            for name, above, below, power in self._formulas()
        }

    def morphism(self) -> SchemeMorphism:
        r"""
        Return Sage's morphism between the elliptic curve and the model's ``curve()``.

        In Sage 10.9 the curve of a quartic lies in weighted projective space, where Sage has no
        morphisms of its own. The result then has a domain, a codomain and defining polynomials, can
        be called on every point, and can stand on the left of a composition.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: f = TernaryCubic("x^3 + y^3 = 6z^3").weierstrass_isomorphism(target=[0, -243])
            sage: f.morphism()(f.morphism().domain()(17, 37, 21))
            (7 : 10 : 1)
        """
        atlas = [self.defining_polynomials(), *self._atlas()]
        return sage_morphisms.morphism(self.domain(), self.codomain(), atlas, self)

    def _shown(self) -> Sequence[Formula]:
        with suppress(NotImplementedError):
            self._require_exact()
            return self._formulas() if self._is_quick() else []
        return []

    def _repr_(self) -> str:
        source, target = (x.description() if isinstance(x, End) else x for x in self._ends())
        lines = [self._title, f"  From: {source}", f"  To:   {target}"]
        return "\n".join([*lines, *(f"  {formula.text()}" for formula in self._shown())])

    def _latex_(self) -> str:
        if not (rows := [formula.typeset() for formula in self._shown()]):
            return rf"\text{{{self._title}}}"
        return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"
