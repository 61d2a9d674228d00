"""Fields and their elements as plain Python data.

Sage's own pickles of finite fields, function fields and others do not load in other
versions of Sage. Saved models describe them with ints, strings and tuples instead. A
description is part of the storage format: add to these, but never change one.
"""

from __future__ import annotations

from typing import Any, Callable, Iterator, Tuple

from sage.all import (
    GF,
    QQ,
    ZZ,
    CyclotomicField,
    FunctionField,
    Infinity,
    LaurentSeriesRing,
    NumberField,
    PolynomialRing,
    Qp,
    QuadraticField,
)

from .algebra import fields
from .algebra.arrays import Element, Field

Description = Tuple[Any, ...]


def _polynomial(base: Field, coefficients: Any) -> Element:
    description = describe(base)
    return PolynomialRing(base, "x")([decode(base, description, c) for c in coefficients])


def _coefficients(base: Field, values: Any) -> tuple[Any, ...]:
    description = describe(base)
    return tuple(encode(base(c), description) for c in values)


_BUILDERS: dict[str, Callable[..., Field]] = {
    "Q": lambda: QQ,
    "prime field": lambda p: GF(p),
    "finite field": lambda p, degree, name: GF(ZZ(p) ** degree, name),
    "default finite field": lambda p, degree: GF(ZZ(p) ** degree),
    "finite field with modulus": lambda p, modulus, name: GF(
        ZZ(p) ** (len(modulus) - 1), name, modulus=_polynomial(GF(p), modulus)
    ),
    "number field": lambda modulus, name: NumberField(_polynomial(QQ, modulus), name),
    "quadratic field": lambda square, name: QuadraticField(QQ(square), name),
    "cyclotomic field": lambda n, name: CyclotomicField(n, name),
    "fraction field": lambda base, name: PolynomialRing(build(base), name).fraction_field(),
    "function field": lambda base, name: FunctionField(build(base), name),
    "Laurent series": lambda base, name, prec: LaurentSeriesRing(
        build(base), name, default_prec=prec
    ),
    "p-adic field": lambda p, prec: Qp(p, prec),
    "p-adic extension": lambda base, modulus, name, prec: build(base).extension(
        _polynomial(QQ, modulus), names=name, prec=prec
    ),
    "Sage": lambda field: field,
}


def build(description: Description) -> Field:
    """Return the field that a description names."""
    return _BUILDERS[description[0]](*description[1:])


def _candidates(field: Field) -> Iterator[Description]:
    """Yield the descriptions that may fit a field."""
    if field is QQ:
        yield ("Q",)
        return
    name, base = str(field.gen()), field.base_ring()
    if field.is_finite():
        p, degree = int(field.characteristic()), int(field.degree())
        if degree == 1:
            yield ("prime field", p)
        yield ("default finite field", p, degree)
        yield ("finite field", p, degree, name)
        yield ("finite field with modulus", p, _coefficients(GF(p), field.modulus()), name)
    elif fields.is_number_field(field) and base is QQ:
        modulus = field.polynomial()
        yield ("number field", _coefficients(QQ, modulus), name)
        if field.degree() == 2 and not modulus[1]:
            yield ("quadratic field", encode(-modulus[0], ("Q",)), name)
        if modulus.is_cyclotomic():
            yield ("cyclotomic field", int(field.gen().multiplicative_order()), name)
    elif fields.is_rational_function_field(field):
        constants = describe(fields.constants(field))
        yield ("fraction field", constants, name)
        yield ("function field", constants, name)
    elif fields.is_laurent_series_field(field):
        yield ("Laurent series", describe(base), name, int(field.default_prec()))
    elif fields.is_padic_field(field) and base is field:
        yield ("p-adic field", int(field.prime()), int(field.precision_cap()))
    elif fields.is_padic_field(field) and base.base_ring() is base:
        modulus = _coefficients(QQ, field.defining_polynomial(exact=True))
        prec = int(field.precision_cap())
        yield ("p-adic extension", describe(base), modulus, field.variable_name(), prec)


def describe(field: Field) -> Description:
    """Return a description from which :func:`build` makes an equal field.

    A field with none of its own is left to Sage's pickling.
    """
    return next((d for d in _candidates(field) if build(d) == field), ("Sage", field))


def _precision(value: Element) -> int | None:
    return None if value == Infinity else int(value)


def encode(x: Element, description: Description) -> Any:
    """Return an element of the field with this description as plain data."""
    family = description[0]
    if family == "Sage":
        return x
    if family == "Q":
        return int(x.numerator()), int(x.denominator())
    if family == "prime field":
        return int(x)
    if family in ("fraction field", "function field"):
        halves = x.numerator(), x.denominator()
        return tuple(tuple(encode(c, description[1]) for c in half) for half in halves)
    if family == "Laurent series":
        terms = tuple(
            zip(map(int, x.exponents()), (encode(c, description[1]) for c in x.coefficients()))
        )
        return terms, _precision(x.prec())
    if family in ("p-adic field", "p-adic extension"):
        shift = int(x.valuation()) if x else 0
        unit = x.unit_part() if x else x.parent().zero()
        digits = [unit] if family == "p-adic field" else unit.polynomial().list()
        return shift, tuple(int(c.lift()) for c in digits), _precision(x.precision_absolute())
    return _coefficients(x.parent().prime_subfield(), x.polynomial())


def decode(field: Field, description: Description, data: Any) -> Element:
    """Undo :func:`encode`."""
    family = description[0]
    if family in ("Sage", "Q", "prime field"):
        return field(data)
    t = field.gen()
    if family in ("fraction field", "function field"):
        numerator, denominator = (_polynomial(fields.constants(field), half)(t) for half in data)
        return field(numerator) / denominator
    if family == "Laurent series":
        terms, prec = data
        x = field(sum(decode(field.base_ring(), description[1], c) * t**e for e, c in terms))
    elif family in ("p-adic field", "p-adic extension"):
        shift, digits, prec = data
        x = field(sum(c * t**i for i, c in enumerate(digits))) << shift
    else:
        return field(_polynomial(field.prime_subfield(), data)(t))
    return x if prec is None else x.add_bigoh(prec)
