"""Reading polynomials, in any variable names, into coefficient lists, and writing them."""

from __future__ import annotations

import operator
from itertools import combinations_with_replacement
from math import prod
from typing import Any, Iterable, Sequence

from cypari2 import Gen
from sage.all import SR, ZZ, PolynomialRing, QuadraticForm, matrix
from sage.rings.ideal import Ideal_generic
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element as SageElement
from sage.symbolic.operators import add_vararg, mul_vararg

from ..algebra.arrays import Array, Element, Field, Matrix, array, numerators
from ..algebra.fields import polynomial_ring
from ..algebra.representation import Index, monomials
from .parsing import in_order
from .scalars import PARAMETER_HINT, brief, common_parent, in_field, is_sequence, rows_of, scalar


def _is_symbolic(value: Any) -> bool:
    return isinstance(value, SageElement) and isinstance(value.parent(), type(SR))


def is_polynomial(value: Any) -> bool:
    """Return whether a value is written as a polynomial, and not as a number."""
    if isinstance(value, Gen):
        return value.type() == "t_POL"
    if _is_symbolic(value):
        return bool(value.variables())
    return isinstance(value, (MPolynomial, Polynomial))


def terms_of(f: Element) -> dict[Any, Element]:
    """Return the coefficients of a polynomial by exponent. Sage has renamed the method."""
    return f.monomial_coefficients() if hasattr(f, "monomial_coefficients") else f.dict()


def ring_of_names(names: Iterable[str]) -> Field:
    """Return the integer polynomials in these names, sorted with x2 before x10."""
    ordered = in_order(names)
    return PolynomialRing(ZZ, len(ordered), ordered)


def _from_symbolic(expression: Any, ring: Field) -> Element:
    operation, operands = expression.operator(), expression.operands()
    if expression.is_symbol():
        return ring(expression)
    if operation is None:
        return ring.one() * scalar(expression)
    if operation is add_vararg:
        return sum(_from_symbolic(term, ring) for term in operands)
    if operation is mul_vararg:
        return prod(_from_symbolic(term, ring) for term in operands)
    if operation is operator.eq:
        try:
            return _from_symbolic(operands[0], ring) - _from_symbolic(operands[1], ring)
        except ValueError:
            return _from_symbolic((operands[0] - operands[1]).numerator(), ring)
    if operation is operator.pow and operands[1].is_numeric():
        exponent = scalar(operands[1])
        if exponent in ZZ and exponent >= 0:
            return _from_symbolic(operands[0], ring) ** ZZ(exponent)
    raise ValueError(f"expected a polynomial with rational coefficients, got {brief(expression)}")


def _from_pari(value: Gen, ring: Field) -> Element:
    if value.type() != "t_POL":
        return ring.one() * scalar(value)
    variable = ring.gens_dict()[str(value.variable())]
    return sum((_from_pari(c, ring) * variable**i for i, c in enumerate(value.Vecrev())), ring(0))


def as_polynomials(values: Iterable[Any]) -> list[Element]:
    """Return Sage, symbolic or PARI polynomials, or constants, in one multivariate ring."""
    values = list(values)
    foreign = [f for f in values if is_polynomial(f) and (isinstance(f, Gen) or _is_symbolic(f))]
    names = ring_of_names(str(x) for f in foreign for x in f.variables()) if foreign else None

    def convert(value: Any) -> Element:
        if not is_polynomial(value):
            return scalar(value)
        if isinstance(value, Gen):
            return _from_pari(value, names)
        return _from_symbolic(value, names) if _is_symbolic(value) else scalar(value)

    converted = [convert(value) for value in values]
    if not any(map(is_polynomial, converted)):
        raise TypeError(f"expected polynomials, got {brief(values)}")
    ring = common_parent(f.parent() for f in converted)
    flat = polynomial_ring(ring.base_ring(), ring.variable_names())
    return [flat(ring(f)) for f in converted]


def by_name(f: Element, names: Sequence[str]) -> Element:
    """Put the variables in this order, if all that occur have these names."""
    if not set(map(str, f.variables())) <= set(names):
        return f
    ring = polynomial_ring(f.base_ring(), names)
    return ring(
        f(*(ring.gens_dict().get(name, ring.zero()) for name in f.parent().variable_names()))
    )


def _occurring(polynomials: Sequence[Element]) -> list[int]:
    exponents = [e for f in polynomials for e in terms_of(f)]
    return [i for i in range(polynomials[0].parent().ngens()) if any(e[i] for e in exponents)]


def variables_of(polynomials: Sequence[Element], count: int) -> list[int] | None:
    """Return the positions of all the ring's variables, or else of those that occur,
    if that makes ``count`` of them."""
    if polynomials[0].parent().ngens() == count:
        return list(range(count))
    occurring = _occurring(polynomials)
    return occurring if len(occurring) == count else None


def hint(polynomials: Sequence[Element], expected: int) -> str:
    """Return advice on other curves and on parameters, if more variables occur than expected."""
    if len(_occurring(polynomials)) <= expected:
        return ""
    return "; for any other curve of genus one, use model_of_curve" + PARAMETER_HINT


def wrong_variables(polynomials: Sequence[Element], wanted: str) -> ValueError:
    """Return the error for polynomials in the wrong number of variables."""
    names = polynomials[0].parent().variable_names()
    found = ", ".join(names[i] for i in _occurring(polynomials)) or "none"
    return ValueError(
        f"expected polynomials in {wanted} variables, got these variables: {found}"
        + hint(polynomials, int(wanted.split()[-1]))
    )


def read_forms(
    values: Iterable[Any], indices: Sequence[Index], affine: bool = False
) -> list[Element]:
    """Return the coefficients of these monomials in each of some forms, in one flat list.

    With ``affine``, polynomials in one variable fewer are made homogeneous by a last one.
    """
    polynomials = as_polynomials(values)
    count, degree = max(map(max, indices)) + 1, len(indices[0])
    for f in polynomials:
        if f and f.total_degree() != degree:
            raise ValueError(
                f"expected degree {degree}, got degree {f.total_degree()}: {brief(f)}"
                + hint(polynomials, count - 1)
            )
    mixed = [f for f in polynomials if not f.is_homogeneous()]
    positions = None if mixed else variables_of(polynomials, count)
    if positions is None and affine:
        positions = variables_of(polynomials, count - 1)
    if positions is None and mixed:
        raise ValueError(
            f"expected a homogeneous polynomial in {count} variables, got {brief(mixed[0])}"
            + hint(polynomials, count - 1)
        )
    if positions is None:
        raise wrong_variables(polynomials, str(count))
    keys = [tuple(index.count(i) for i in range(len(positions))) for index in indices]
    return [c for f in polynomials for c in coefficients_at(f, positions, keys)]


def coefficients_at(f: Element, positions: Sequence[int], keys: Iterable[Index]) -> list[Element]:
    """Return the coefficients with these exponents, which must be all that occur,
    in the variables at these positions."""
    terms = {tuple(e[i] for i in positions): c for e, c in terms_of(f).items()}
    zero = f.base_ring().zero()
    coefficients = [terms.pop(key, zero) for key in keys]
    if terms:
        names = [f.parent().gen(i) for i in positions]
        monomial = prod(x**e for x, e in zip(names, next(iter(terms))))
        raise ValueError(
            f"the monomial {monomial} has the wrong degree in some variables: {brief(f)}"
            + hint([f], 2)
        )
    return coefficients


def coefficient_of_power(f: Element, x: Element, exponent: int) -> Element:
    """Return the coefficient of a power of one variable. Over an extension of Q_p a variable has
    no hash, so Sage's ``coefficient`` cannot be given a dictionary."""
    return f.coefficient([exponent if x == other else None for other in f.parent().gens()])


def write_form(ring: Field, indices: Iterable[Index], coefficients: Iterable[Element]) -> Element:
    """Return the polynomial with these coefficients at these monomials."""
    variables = range(ring.ngens())
    return ring(
        {
            tuple(index.count(i) for i in variables): c
            for index, c in zip(indices, coefficients)
            if c
        }
    )


def numbered_ring(field: Field, count: int) -> Field:
    """Return the polynomials in x1, x2, ..."""
    return polynomial_ring(field, [f"x{i + 1}" for i in range(count)])


def upper_triangle(rows: Sequence[Sequence[Any]]) -> list[Element]:
    """Return the entries above the diagonal of a square matrix that must be alternating."""
    n = len(rows)
    flat = as_polynomials(entry for row in rows for entry in row)
    result = []
    for i, j in combinations_with_replacement(range(n), 2):
        upper, lower = flat[i * n + j], flat[j * n + i]
        if i == j and upper:
            raise ValueError(
                f"the matrix must be alternating, but entry ({i + 1}, {i + 1}) is {brief(upper)}"
            )
        if upper + lower:
            raise ValueError(
                f"the matrix must be alternating, but entries ({i + 1}, {j + 1}) and "
                f"({j + 1}, {i + 1}) are {brief(upper)} and {brief(lower)}"
            )
        if i < j:
            result.append(upper)
    return result


def linear_matrix(field: Field, tensor: Array) -> Matrix:
    """Return the matrix whose entry (i, j) is the sum of tensor[i, j, k] * x_(k+1)."""
    ring = numbered_ring(field, tensor.shape[2])
    variables = [(k,) for k in range(ring.ngens())]
    return matrix(ring, [[write_form(ring, variables, entry) for entry in row] for row in tensor])


def is_weighted(scheme: Any) -> bool:
    """Return whether a scheme lies in weighted projective space, as hyperelliptic curves do in
    Sage 10.9. In earlier versions they lie in the plane."""
    return hasattr(scheme.ambient_space(), "weights")


def equations_of(data: Any) -> list[Any] | None:
    """Return the polynomials that a scheme, an ideal or a polynomial stands for, else ``None``.

    In every version of Sage, a hyperelliptic curve stands for its plane model.
    """
    if hasattr(data, "hyperelliptic_polynomials") and is_weighted(data):
        q, p = data.hyperelliptic_polynomials()
        x, y, z = polynomial_ring(data.base_ring(), data.ambient_space().variable_names()).gens()
        return [(y**2 + p(x) * y - q(x)).homogenize(z)]
    if hasattr(data, "defining_polynomials"):
        return list(data.defining_polynomials())
    if isinstance(data, Ideal_generic):
        return list(data.gens())
    if isinstance(data, QuadraticForm):
        return [data.polynomial()]
    if is_sequence(data) and len(data) == 1:
        data = data[0]
    return [data] if is_polynomial(data) else None


def are_nonlinear(values: Sequence[Any]) -> bool:
    """Return whether these are all polynomials of degree at least 2, in several variables."""
    if not len(values) or not all(map(is_polynomial, values)):
        return False
    forms = as_polynomials(values)
    return len(_occurring(forms)) > 1 and all(f.total_degree() > 1 for f in forms if f)


def read_list(data: Any, length: int, alternatives: str) -> list[Any]:
    """Return a user's flat list of coefficients, which must have this length."""
    wanted = f"expected {length} coefficients or {alternatives}"
    if (rows := rows_of(data)) is not None:
        raise ValueError(f"{wanted}, got {len(rows)} rows: {brief(rows)}")
    if not is_sequence(data):
        raise TypeError(f"{wanted}, got {brief(data)}")
    if len(data) != length:
        raise ValueError(f"{wanted}, got {len(data)} items: {brief(data)}")
    return list(data)


def read_quadric(data: Any, variables: int) -> list[Element]:
    """Return the coefficients of the quadric with this matrix of second derivatives."""
    rows = rows_of(data)
    if rows is None or [len(row) for row in rows] != [variables] * variables:
        raise ValueError(f"expected a {variables} x {variables} matrix, got {brief(data)}")
    field, flat = in_field(x for row in rows for x in row)
    if field.characteristic() == 2:
        raise ValueError("in characteristic 2 a matrix does not determine a quadric: give the form")
    square = array(flat, variables, variables)
    if (square != square.T).any():
        raise ValueError(f"the matrix must be symmetric, got {brief(rows)}")
    return [square[i, j] / (1 + (i == j)) for i, j in monomials(variables, 2)]


class Universal:
    """Polynomials with integer coefficients, ready to be evaluated in any ring."""

    def __init__(self, polynomials: Iterable[Element]) -> None:
        self._terms = [
            [(c, [i for i, k in enumerate(e) for _ in range(k)]) for e, c in terms_of(f).items()]
            for f in polynomials
        ]

    def __call__(self, values: Array) -> list[Element]:
        """Evaluate in the field of the values. Over Q the polynomials must be homogeneous."""
        integers, denominator = numerators(values)
        pick = list(integers).__getitem__
        return [
            sum(prod(map(pick, index), start=c) for c, index in terms)
            / denominator ** len(terms[0][1])
            for terms in self._terms
        ]
