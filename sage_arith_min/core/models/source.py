"""Writing a model as Sage code, for ``sage_input``.

Sage cannot write number fields or function fields, so the fields are written here, from the
descriptions under which they are saved.
"""

from __future__ import annotations

from typing import Sequence

from sage.all import GF, QQ, ZZ, PolynomialRing
from sage.misc.sage_input import SageInputBuilder, SageInputExpression

from .. import plain_data, storage
from ..algebra.arrays import Element, Field

#: The fields whose elements are read back from the text that they print.
_EXACT_FAMILIES = (
    "Q",
    "prime field",
    "default finite field",
    "finite field",
    "finite field with modulus",
    "number field",
    "quadratic field",
    "cyclotomic field",
)
_FUNCTION_FAMILIES = ("fraction field", "function field")


def has_constructor(field: Field) -> bool:
    """Return whether :func:`constructor_call` can write a model over this field."""
    description = plain_data.describe(field)
    while description[0] in _FUNCTION_FAMILIES:
        description = description[1]
    return description[0] in _EXACT_FAMILIES


def _field(sib: SageInputBuilder, description: plain_data.Description) -> SageInputExpression:
    family, *parts = description
    field = plain_data.build(description)
    if family in ("Q", "prime field"):
        return sib(field)
    name = field.variable_name()
    if family == "fraction field":
        return sib.name("PolynomialRing")(_field(sib, parts[0]), name).fraction_field()
    if family == "function field":
        return sib.name("FunctionField")(_field(sib, parts[0]), name)
    if family == "quadratic field":
        return sib.name("QuadraticField")(sib(QQ(parts[0]), True), name)
    if family == "cyclotomic field":
        return sib.name("CyclotomicField")(ZZ(parts[0]), name)
    if family == "number field":
        return sib.name("NumberField")(field.polynomial().change_variable_name("x"), name)
    order = sib(field.characteristic()) ** sib(ZZ(field.degree()))
    if family == "finite field with modulus":
        modulus = PolynomialRing(GF(field.characteristic()), "x")(field.modulus().list())
        return sib.name("GF")(order, name, modulus=modulus)
    return sib.name("GF")(order, name) if family == "finite field" else sib.name("GF")(order)


def _written(sib: SageInputBuilder, value: Element | list[Element]) -> SageInputExpression:
    if isinstance(value, list):
        return sib([_written(sib, item) for item in value])
    is_number = value.parent() is QQ or value.parent().is_prime_field()
    return sib(value, 2) if is_number else sib(str(value))


def constructor_call(
    sib: SageInputBuilder, kind: str, field: Field, arguments: Sequence[Element | list[Element]]
) -> SageInputExpression:
    """Return a call of the class of a kind, on field elements and nested lists of them."""
    ring = {} if field is QQ else {"base_ring": _field(sib, plain_data.describe(field))}
    constructor = sib.import_name("sage_arith_min", kind)
    return constructor(*(_written(sib, argument) for argument in arguments), **ring)


def restoring_call(sib: SageInputBuilder, contents: Sequence[object]) -> SageInputExpression:
    """Return the call that loads a saved model, which keeps the precision of its coefficients."""
    return sib.import_name(storage.__name__, storage.restore.__name__)(*contents)
