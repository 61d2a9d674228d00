"""Reading the sextic and the quadratic form of a 2-covering."""

from __future__ import annotations

import re
from typing import Any

from cypari2 import Gen
from sage.all import PolynomialRing, lcm
from sage.rings.number_field.number_field_element import NumberFieldElement

from ..core.algebra import fields
from ..core.algebra.arrays import Array, Element, Field
from ..core.reading import polynomials, printed, scalars
from ..core.reading.scalars import brief, is_sequence, rows_of
from .algebra import NAMES, QUADRICS, other_convention

CONVENTIONS = ("pfaffian", "antidiagonal")


def in_convention(form: Array, convention: str) -> Array:
    """Convert a form from ours to this convention, or back."""
    if convention not in CONVENTIONS:
        raise ValueError(f"convention must be one of {CONVENTIONS}, got {brief(convention)}")
    return form if convention == "pfaffian" else other_convention(form)


def _univariate(data: Any) -> list[Any]:
    """Return the coefficients of a polynomial or a list, from the constant term up."""
    if is_sequence(data):
        return list(data)
    (f,) = polynomials.as_polynomials([data])
    positions = polynomials.variables_of([f], 1)
    if positions is None:
        raise polynomials.wrong_variables([f], "1")
    return polynomials.coefficients_at(f, positions, [(i,) for i in range(f.total_degree() + 1)])


def sextic(data: Any) -> list[Any]:
    """Return the seven coefficients of f."""
    if hasattr(data, "hyperelliptic_polynomials"):
        g, h = data.hyperelliptic_polynomials()
        data = h * h + 4 * g if h else g
    coefficients = _univariate(data)
    if len(coefficients) > 7:
        raise ValueError(f"f must have degree 6, got degree {len(coefficients) - 1}")
    return coefficients + [0] * (7 - len(coefficients))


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


def checked_sextic(field: Field, coefficients: list[Element]) -> Element:
    """Return f, which must define a smooth curve of genus 2."""
    if field.characteristic() == 2:
        raise ValueError(f"the base field must not have characteristic 2, got {field}")
    f = PolynomialRing(field, "x")(coefficients)
    if f.degree() == 5:
        raise ValueError(
            f"f must have degree 6, got the quintic {brief(f)}. For any a with f(a) != 0, "
            f"the sextic (x^6 * f(a + 1/x)).numerator() defines the same curve"
        )
    if f.degree() != 6:
        raise ValueError(f"f must have degree 6, got degree {f.degree()}: {brief(f)}")
    if scalars.vanishes(discriminant(f), "the discriminant of f"):
        raise ValueError(f"f must have no repeated root, got {brief(f)}")
    return f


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

    An element of a number field is a constant, unless the sextic with these coefficients is what
    defines that field.
    """
    if isinstance(data, NumberFieldElement):
        g, (_, f) = data.parent().relative_polynomial(), scalars.in_field(f)
        if g.degree() != 6 or [c * f[6] for c in g] != [c * g[6] for c in f]:
            return [data]
    if isinstance(data, Gen):
        data = data.lift()
    if polynomials.is_polynomial(data) or is_sequence(data):
        return _univariate(data)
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
