"""Reading the sextic and the quadratic form of a 2-covering."""

from __future__ import annotations

import re
from typing import Any

from cypari2 import Gen
from sage.all import PolynomialRing, lcm
from sage.rings.number_field.number_field_element import NumberFieldElement

from ..core.algebra import fields
from ..core.algebra.arrays import Array, Element
from ..core.reading import polynomials, printed, scalars
from ..core.reading.scalars import brief, is_sequence, rows_of
from .algebra import NAMES, QUADRICS, other_convention

CONVENTIONS = ("pfaffian", "antidiagonal")


def in_convention(form: Array, convention: str) -> Array:
    """Convert a form from ours to this convention, or back."""
    if convention not in CONVENTIONS:
        raise ValueError(f"convention must be one of {CONVENTIONS}, got {brief(convention)}")
    return form if convention == "pfaffian" else other_convention(form)


def univariate(data: Any) -> list[Any]:
    """Return the coefficients of a polynomial or a list, from the constant term up."""
    if is_sequence(data):
        return list(data)
    (f,) = polynomials.as_polynomials([data])
    if f.is_constant():
        return [f.constant_coefficient()]
    positions = polynomials.variables_of([f], 1)
    if positions is None:
        raise polynomials.wrong_variables([f], "1")
    return polynomials.coefficients_at(f, positions, [(i,) for i in range(f.total_degree() + 1)])


def _from_equation(f: Element) -> tuple[list[Any], list[Any]]:
    """Return g and h from an equation in two variables that is y^2 + hy - g, times a constant."""
    for y in reversed(f.variables()):
        if f.degree(y) == 2 and (leading := f.coefficient({y: 2})).is_constant():
            g, h = (univariate(f.coefficient({y: k})) for k in (0, 1))
            scale = ~leading.constant_coefficient()
            return [-c * scale for c in g], [c * scale for c in h]
    raise ValueError(f"expected an equation y^2 + h(x)*y = g(x), got {brief(f)}")


def curve(data: Any) -> tuple[list[Any], list[Any]]:
    """Return the coefficients of g and of h, for a curve y^2 + hy = g.

    That is one of Sage's curves, an equation, the pair [g, h], or g alone.
    """
    if hasattr(data, "hyperelliptic_polynomials"):
        data = data.hyperelliptic_polynomials()
    elif hasattr(data, "curve") and hasattr(data, "dimension"):  # its Jacobian
        return curve(data.curve())
    if is_sequence(data) and len(data):
        if len(data) != 2:
            return list(data), []
        g, h = (
            univariate(f) if polynomials.is_polynomial(f) or is_sequence(f) else [f] for f in data
        )
        return g, h
    if not polynomials.is_polynomial(data):
        raise TypeError(
            f"expected a curve of genus 2, its equation or its polynomial, got {brief(data)}"
        )
    (f,) = polynomials.as_polynomials([data])
    exponents = polynomials.terms_of(f) if f.parent().ngens() == 3 else ()
    if exponents and all(i + 3 * j + k == 6 for i, j, k in exponents):  # weighted, in x, y and z
        f = f.subs({f.parent().gen(2): 1})
    return _from_equation(f) if len(f.variables()) == 2 else (univariate(data), [])


def require_smooth(sextic: Element, given: Element) -> None:
    """Raise an error unless y^2 = sextic is a smooth curve. It comes from the ``given``
    polynomial."""
    if scalars.vanishes(discriminant(sextic), "the discriminant of f"):
        raise ValueError(
            f"f must have no repeated root, or the curve is singular: got {brief(given)}"
        )


def completed(g: list[Any], h: list[Any]) -> list[Element]:
    """Return the coefficients of h^2 + 4g, or of g if h = 0."""
    field, values = scalars.in_field([*g, *h])
    ring = PolynomialRing(field, "x")
    first, second = ring(values[: len(g)]), ring(values[len(g) :])
    return (second**2 + 4 * first if second else first).list()


def discriminant(f: Element) -> Element:
    """Return a non-zero multiple of it. Sage's own divides: that loses digits over a local
    field, and is very slow over k(t)."""
    field = f.base_ring()
    if fields.is_rational_function_field(field):
        common = lcm([c.denominator() for c in f])
        f = PolynomialRing(common.parent(), "x")([(c * common).numerator() for c in f])
    elif field.is_exact():
        return f.discriminant()
    if not f.derivative():
        return field.zero()
    return f.sylvester_matrix(f.derivative()).charpoly(algorithm="df")[0]


def form(data: Any) -> list[Any]:
    """Return the 21 coefficients of H. Variables called z12, ..., z34 are known by name."""
    equations = polynomials.equations_of(data)
    if equations is not None and len(equations) == 1:
        (h,) = polynomials.as_polynomials(equations)
        return polynomials.read_forms([polynomials.by_name(h, NAMES)], QUADRICS.indices)
    if rows_of(data) is not None:
        return polynomials.read_quadric(data, 6)
    return polynomials.read_list(data, 21, "a quadratic form in 6 variables, or its matrix")


def residue(data: Any, f: list[Any]) -> list[Any]:
    """Return the coefficients of an element of K[x]/(f), from the constant term up.

    An element of a number field is a constant, unless the polynomial with these coefficients is
    what defines that field.
    """
    if isinstance(data, NumberFieldElement):
        g = data.parent().relative_polynomial()
        if [c * f[-1] for c in g] != [c * g.leading_coefficient() for c in f]:
            return [data]
    if isinstance(data, Gen):
        data = data.lift()
    if polynomials.is_polynomial(data) or is_sequence(data):
        return univariate(data)
    return list(data.list()) if hasattr(data, "list") and not isinstance(data, Gen) else [data]


def triple(data: Any) -> list[Any]:
    """Return f, lambda and H from the one list that holds them."""
    if not is_sequence(data) or len(data) != 3:
        raise TypeError(f"expected f, lam and H, or a list of these three, got {brief(data)}")
    return list(data)


class CoveringLayout(printed.Layout):
    """How a 2-covering is printed: its sextic and field, then lambda, and then the form."""

    def patterns(self) -> list[str]:
        return [
            rf"{self.title} y\^2 =(?P<body>[^=]*?)\sover\s{printed.FIELD}"
            r"\nlambda =(?P<scale>[^=]*)\nH =(?P<form>.*)"
        ]

    def body(self, match: re.Match[str]) -> str:
        return f"[{match['body']}, {match['scale']}, {match['form']}]"

    def goes_on(self, text: str, line: str) -> bool:
        return "\nH =" not in text and not re.match(r"[\[<]", line)
