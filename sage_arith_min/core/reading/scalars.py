"""Reading coefficients and base fields from what a user passes."""

from __future__ import annotations

import numbers
from typing import Any, Iterable

import numpy as np
from cypari2 import Gen
from sage.all import QQ, SR, ZZ, Infinity, Integer, Mod, PolynomialRing, Rational, Rings
from sage.misc.randstate import current_randstate
from sage.rings.fraction_field import FractionField_generic
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.number_field.number_field_ideal import NumberFieldIdeal
from sage.rings.padics.padic_generic import pAdicGeneric
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.structure.element import Element as SageElement
from sage.structure.element import Matrix, Vector, get_coercion_model

from ..algebra.arrays import Element, Field
from ..algebra.fields import random_element
from .parsing import Several, generators, parse

#: The end of a message about letters that may have been meant as parameters.
PARAMETER_HINT = (
    "; for parameters in text or symbolic input, pass their ring, like base_ring=QQ['a,b']"
)


def ideal_text(elements: Iterable[Element]) -> str:
    """Show an ideal of a number field. Sage's ``repr`` may compute and certify the class group."""
    return f"Fractional ideal ({', '.join(str(x) for x in elements if x) or 0})"


def _shown(value: Any) -> str:
    if isinstance(value, NumberFieldIdeal):
        return ideal_text(value.gens())
    if type(value) in (list, tuple) and any(isinstance(x, NumberFieldIdeal) for x in value):
        return f"[{', '.join(map(_shown, value))}]"
    return repr(value)


def brief(value: Any, limit: int = 70) -> str:
    """Show a value in an error message, on one line and shortened if it is long."""
    try:
        text = " ".join(_shown(value).split())
    except ValueError:  # Python refuses to print very long ints
        text = f"a very long {type(value).__name__}"
    return text if len(text) <= limit else text[: limit - 3] + "..."


def is_sequence(value: Any) -> bool:
    """Return whether a value is a list of things, and not a single thing."""
    if isinstance(value, Gen):
        return value.type() in ("t_VEC", "t_COL", "t_VECSMALL")
    return isinstance(value, (list, tuple, range, np.ndarray, Vector))


def rows_of(value: Any) -> list[list[Any]] | None:
    """Return the rows of a matrix or of a list of lists, and ``None`` for anything else."""
    if isinstance(value, Matrix):
        return [list(row) for row in value.rows()]
    if isinstance(value, Gen) and value.type() == "t_MAT":
        return [list(column) for column in value.mattranspose()]
    if is_sequence(value) and len(value) and all(is_sequence(row) for row in value):
        return [list(row) for row in value]
    return None


def _is_floating(ring: Field) -> bool:
    """Return whether a ring is built on real or complex approximations."""
    while ring.base_ring() is not ring:
        ring = ring.base_ring()
    return not ring.is_exact() and not hasattr(ring, "prime")


def _floating_point(value: Any) -> TypeError:
    return TypeError(f"coefficients must be exact, got the floating-point value {brief(value)}")


def _constant(text: str, base_ring: Field) -> Element:
    try:
        value = parse(text, base_ring)
    except ValueError as error:
        raise ValueError(f"cannot read the coefficient {brief(text)}: {error}") from None
    if isinstance(value, list) or value.parent() is not base_ring:
        raise ValueError(f"a coefficient must be an element of {base_ring}, got {brief(text)}")
    return value


def _is_text(data: Any) -> bool:
    items = data if isinstance(data, (list, tuple)) and data else [data]
    return all(isinstance(x, str) for x in items)


def ring_for(base_ring: Any, *data: Any) -> Any:
    """Return the base ring, with Q as the default for text: a stray letter is no parameter."""
    return (
        QQ if base_ring is None and all(_is_text(x) for x in data if x is not None) else base_ring
    )


def several_models(count: int) -> ValueError:
    """Return the error for data that holds more than the one model that is wanted."""
    return ValueError(
        f"expected one model, got {count} models: simplify_all takes several, "
        f"and so does read_models, from a file"
    )


def _foreign(data: Any) -> list[Any]:
    """Return the symbolic and PARI objects in nested lists and matrices."""
    if isinstance(data, Gen) or (isinstance(data, SageElement) and data.parent() is SR):
        return [data]
    is_nested = isinstance(data, (list, tuple, Vector, Matrix))
    return [x for item in data for x in _foreign(item)] if is_nested else []


def _with_parameters(data: Any, base_ring: Field) -> Any:
    """Read symbolic and PARI objects as text, if they name generators of the field."""
    foreign = _foreign(data)
    names = {str(x) for f in foreign for x in f.variables()}
    if not names or names.isdisjoint(generators(base_ring)):
        return data
    values = iter(parse(f"[0, {', '.join(map(str, foreign))}, 0]", base_ring, names)[1:])

    def replaced(item: Any) -> Any:
        if not _foreign(item):
            return item
        is_nested = isinstance(item, (list, tuple, Vector, Matrix))
        return [replaced(x) for x in item] if is_nested else next(values)

    return replaced(data)


def from_text(data: Any, base_ring: Any = None) -> Any:
    """Read a text, a list of texts, PARI's elliptic curve, or symbols with parameters.

    Anything else is unchanged.
    """
    if isinstance(data, Gen) and is_sequence(data) and len(data) == 16 and is_sequence(data[13]):
        data = str(data) if data[13].type() == "t_VECSMALL" else data  # the result of ellinit
    if not _is_text(data):
        return data if base_ring is None else _with_parameters(data, field(base_ring))
    base_ring = QQ if base_ring is None else field(base_ring)
    if isinstance(data, str):
        if isinstance(value := parse(data, base_ring), Several):
            raise several_models(len(value))
        return value
    items = parse("[" + "\n,".join(data) + "\n]", base_ring)
    if not isinstance(items, list) or isinstance(items, Several) or len(items) != len(data):
        raise ValueError(f"each text in a list must be one item, got {brief(data)}")
    return list(items)


def bracketed(value: Any) -> str:
    """Write nested lists as this package, Magma and GP all read them."""
    return f"[{', '.join(map(bracketed, value))}]" if isinstance(value, list) else str(value)


def scalar(value: Any) -> Element:
    """Return a number as an exact Sage element. Text is parsed, never evaluated."""
    if type(value) is Integer or type(value) is Rational:
        return value
    if isinstance(value, SageElement) and value.parent() in Rings():
        if isinstance(value.parent(), type(SR)):
            if not value.is_numeric():
                raise TypeError(f"a coefficient must be a number, got {brief(value)}")
            return scalar(value.pyobject())
        if _is_floating(value.parent()):
            raise _floating_point(value)
        return value
    if isinstance(value, numbers.Integral):
        return ZZ(int(value))
    if isinstance(value, numbers.Rational):
        return ZZ(value.numerator) / ZZ(value.denominator)
    if isinstance(value, numbers.Complex):
        raise _floating_point(value)
    if isinstance(value, Gen) and value.type() in ("t_INT", "t_FRAC", "t_REAL", "t_PADIC"):
        return scalar(value.sage())
    if isinstance(value, Gen) and value.type() == "t_INTMOD":
        return Mod(ZZ(value.lift()), ZZ(value.mod()))
    if isinstance(value, str):
        return _constant(value, QQ)
    raise TypeError(f"a coefficient must be an element of a field, got {brief(value)}")


def field(ring: Any) -> Field:
    """Return the field of fractions of a ring that can serve as a base."""
    if ring is QQ or ring is ZZ:
        return QQ
    if ring not in Rings():
        raise TypeError(f"the base ring must be a field, got {brief(ring)}")
    if hasattr(ring, "is_floating_point") and ring.fraction_field().is_floating_point():
        raise TypeError(f"a p-adic base ring must track its precision, got {ring}")
    if isinstance(ring, type(SR)) or _is_floating(ring):
        raise TypeError(f"the base ring must be an exact or a local field, got {ring}")
    _refuse_unusable_padics(ring)
    if hasattr(ring, "field") and ring.is_finite() and ring.is_field():
        return ring.field()
    result = fractions_of(ring)
    if result is None:
        raise TypeError(f"the base ring must be a field, got {ring}")
    if isinstance(result, FractionField_generic) and result.ngens() == 1:
        # Z[t], and a ring of one variable in the class for several, both give k(t).
        below = result.ring()
        constants = field(below.base_ring())
        if isinstance(below, MPolynomialRing_base) or constants is not below.base_ring():
            return PolynomialRing(constants, below.variable_name()).fraction_field()
    return result


def fractions_of(ring: Any) -> Field | None:
    """Return the field of fractions, if Sage has one."""
    if isinstance(ring, (LaurentSeriesRing, PowerSeriesRing_generic)) and ring.base_ring() is ZZ:
        ring = ring.change_ring(QQ)
    try:
        return ring.fraction_field() if ring.is_integral_domain() else None
    except NotImplementedError:
        return None


def _refuse_unusable_padics(ring: Any) -> None:
    if not isinstance(ring, pAdicGeneric):
        return
    if ring.is_relaxed():
        raise NotImplementedError(f"relaxed p-adics are not supported: use Qp, not {ring}")
    if getattr(ring, "_implementation", None) == "NTL" and ring.absolute_e() == 1:
        raise NotImplementedError(  # Sage crashes when it takes a residue there
            f"an unramified extension must use FLINT, the default, and not NTL: got {ring}"
        )


def common_parent(parents: Iterable[Field]) -> Field:
    """Return the ring into which all of these coerce."""
    distinct = list(dict.fromkeys(parents))
    if len(distinct) == 1:
        return distinct[0]
    try:
        return get_coercion_model().common_parent(*distinct)
    except TypeError:
        names = " and ".join(map(str, distinct))
        raise TypeError(f"the data must lie in one ring, got {names}") from None


def _converted(x: Element, base_ring: Field) -> Element:
    try:
        return base_ring(x)
    except NotImplementedError:  # Sage cannot send all of its rational functions to series
        return base_ring(x.numerator()) / base_ring(x.denominator())


def in_field(values: Iterable[Any], base_ring: Any = None) -> tuple[Field, list[Element]]:
    """Return a field, by default the least that holds the values, and the values in it."""
    for_text = QQ if base_ring is None else field(base_ring)
    elements = [_constant(x, for_text) if isinstance(x, str) else scalar(x) for x in values]
    if base_ring is None:
        base_ring = common_parent(x.parent() for x in elements)
    base_ring = field(base_ring)
    result = []
    for x in elements:
        try:
            result.append(_converted(x, base_ring))
        except (TypeError, ValueError, ArithmeticError, NotImplementedError, AttributeError):
            hint = PARAMETER_HINT if isinstance(x.parent(), MPolynomialRing_base) else ""
            raise ValueError(
                f"coefficients must lie in {base_ring}, got {brief(x)}{hint}"
            ) from None
    return base_ring, result


def within(values: Iterable[Any], base_ring: Field) -> list[Element]:
    """Return values in a field that the user has not asked to convert them to.

    Sage would lift a residue or a p-adic number to a rational, which is another number.
    """
    elements = [_constant(x, base_ring) if isinstance(x, str) else scalar(x) for x in values]
    for x in elements:
        ring = x.parent()
        if ring is not base_ring and (
            (base_ring.is_exact() and not ring.is_exact())
            or ring.characteristic() not in (0, base_ring.characteristic())
        ):
            raise TypeError(f"expected an element of {base_ring}, got {brief(x)} in {ring}")
    return in_field(elements, base_ring)[1]


def vanishes(x: Element, what: str) -> bool:
    """Return whether an element is zero. Over a local field that may be unknown."""
    if not x and not x.parent().is_exact() and x.precision_absolute() != Infinity:
        raise PrecisionError(f"the precision is too low to decide if {what} is zero: it is {x}")
    return not x


def hashable(base_ring: Field, values: Iterable[Element]) -> tuple[Any, ...]:
    """Return a key that equal lists share. Over a local field, equality ignores the
    digits that are not known, so the values cannot be part of it."""
    return (base_ring, *values) if base_ring.is_exact() else (base_ring,)


def random_coefficients(count: int, bound: Any, base_ring: Field) -> list[Element]:
    """Draw on Sage's random state: integers up to a bound, or any elements of a finite field."""
    if not hasattr(bound, "__index__") or bound < 1:
        raise ValueError(f"bound must be a positive integer, got {brief(bound)}")
    random = current_randstate().python_random()
    return [random_element(base_ring, random, int(bound)) for _ in range(count)]


def flattened(data: Any) -> tuple[tuple[int, ...], list[Any]]:
    """Return the shape and the entries of nested lists and matrices."""
    items = rows_of(data) or data
    if not is_sequence(items) or not len(items):
        return (), [data]
    shapes, entries = zip(*map(flattened, items))
    if len(set(shapes)) > 1:
        raise ValueError(f"nested lists must all have the same shape, got {brief(data)}")
    return (len(shapes), *shapes[0]), [x for part in entries for x in part]
