"""Reading numbers, polynomials and lists of them from text, without evaluating it as code.

    text    = item {"," item}
    item    = "[" items {";" items} "]" | "<" items ">" | "GenusOneModel(" items ")"
            | sum ["=" sum]
    sum     = product {("+" | "-") product}
    product = signed {["*" | "/"] signed}
    signed  = {"+" | "-"} atom ["^" exponent]
    atom    = number | name | "(" sum ")"

A name is one letter, perhaps with a number, so ``3x^2y`` needs no stars. Each value carries
bounds on its size, which are checked before it is computed.
"""

from __future__ import annotations

import re
from contextlib import contextmanager
from math import comb, log10
from typing import Any, Iterable, Iterator, NamedTuple

from sage.all import QQ, ZZ

from ..algebra import fields
from ..algebra.arrays import Element, Field
from .tokens import tokens

MAX_NESTING = 50
MAX_EXPONENT = 10**5
MAX_DIGITS = 10**6
MAX_DEGREE = 20
MAX_VARIABLES = 16
#: The most digits that all the steps of one text may produce.
MAX_WORK = 2 * 10**8

_MAGMA_LENGTHS = {2: (5, 8), 3: (10,), 4: (20,), 5: (50,)}


class Written(list):
    """A list that was read from text. A pair of polynomials in it has GP's order."""


def in_order(names: Iterable[str]) -> list[str]:
    """Sort the names of variables, with x2 before x10."""
    return sorted(
        set(names),
        key=lambda name: [int(s) if s.isdigit() else s for s in re.split("([0-9]+)", name)],
    )


class _Value(NamedTuple):
    element: Element
    digits: float
    degree: int
    terms: int


class _Parser:
    def __init__(self, text: str, field: Field) -> None:
        self.field, self.depth, self.work = field, 0, 0.0
        self.values = {name: _Value(field(x), 1, 0, 1) for name, x in _generators(field).items()}
        self.tokens, self.position = [*tokens(text, self.values), ("end", "")], 0
        names = {token for sort, token in self.tokens if sort == "name"} - set(self.values)
        _check(len(names), MAX_VARIABLES, "the number of variables")
        _check(max(map(len, names), default=0), 8, "the length of a variable's name")
        self.count = len(names)
        for x in fields.polynomial_ring(field, in_order(names)).gens() if names else ():
            self.values[str(x)] = _Value(x, 0, 1, 1)

    def accept(self, *symbols: str) -> str | None:
        token = self.tokens[self.position][1]
        self.position += token in symbols
        return token if token in symbols else None

    def unexpected(self, wanted: str) -> ValueError:
        before = "".join(
            token[-12:] for _, token in self.tokens[max(self.position - 5, 0) : self.position]
        )
        found = self.tokens[self.position][1]
        where = f"after {before!r}" if before else "at the start"
        return ValueError(
            f"expected {wanted} {where}, got {repr(found[:20]) if found else 'the end'}"
        )

    @contextmanager
    def inside(self, closing: str, wanted: str) -> Iterator[None]:
        self.depth += 1
        _check(self.depth, MAX_NESTING, "the nesting of brackets")
        yield
        if not self.accept(closing):
            raise self.unexpected(wanted)
        self.depth -= 1

    def items(self) -> Written:
        result = Written([self.item()])
        while self.accept(",") and self.tokens[self.position][1] not in ("]", ">", ""):
            result.append(self.item())
        return result

    def item(self) -> Any:
        if self.accept("["):
            with self.inside("]", "',' or ']'"):
                rows = [Written() if self.tokens[self.position][1] == "]" else self.items()]
                while self.accept(";"):
                    rows.append(self.items())
            return rows[0] if len(rows) == 1 else Written(rows)
        if self.accept("<"):  # Magma's tuple
            with self.inside(">", "',' or '>'"):
                return self.items()
        if self.accept("GenusOneModel"):
            if not self.accept("("):
                raise self.unexpected("'('")
            with self.inside(")", "')'"):
                *degree, data = self.items()
            if degree and (
                not isinstance(data, list)
                or not any(
                    degree == [n] and len(data) in lengths for n, lengths in _MAGMA_LENGTHS.items()
                )
            ):
                raise ValueError(
                    "for n = 2, 3, 4, 5, GenusOneModel(n, list) needs 8, 10, 20, 50 coefficients"
                )
            return data
        left = self.sum().element
        return left - self.sum().element if self.accept("=") else left

    def sized(self, digits: float, degree: int, terms: int) -> tuple[float, int, int]:
        """Check the bounds for a value that is about to be computed."""
        _check(digits, MAX_DIGITS, "the digits of a number")
        _check(degree, MAX_DEGREE, "the degree of a polynomial")
        self.work += (digits + 20) * terms
        _check(self.work, MAX_WORK, "the digits produced in expanding")
        return digits, degree, min(terms, comb(self.count + degree, degree))

    def sum(self) -> _Value:
        total = self.product()
        while sign := self.accept("+", "-"):
            term = self.product()
            digits = max(total.digits, term.digits) + 0.001
            bounds = self.sized(digits, max(total.degree, term.degree), total.terms + term.terms)
            total = _Value(
                total.element + (term.element if sign == "+" else -term.element), *bounds
            )
        return total

    def product(self) -> _Value:
        total = self.signed()
        while True:
            operation = self.accept("*", "/")
            sort, token = self.tokens[self.position]
            if operation is None and sort != "name" and token != "(":
                return total
            factor = self.signed()
            if operation == "/" and (factor.degree or not factor.element):
                raise ValueError("one can only divide by a non-zero constant")
            bounds = self.sized(
                total.digits + factor.digits,
                total.degree + factor.degree,
                total.terms * factor.terms,
            )
            total = _Value(
                total.element * (~factor.element if operation == "/" else factor.element), *bounds
            )

    def signed(self) -> _Value:
        negative = False
        while sign := self.accept("+", "-"):
            negative ^= sign == "-"
        value = self.atom()
        if self.accept("^"):
            k = self.exponent()
            if k < 0 and (value.degree or not value.element):
                raise ValueError("only a non-zero constant can have a negative exponent")
            _check(value.degree * k, MAX_DEGREE, "the degree of a polynomial")
            terms = comb(value.terms + k - 1, k) if value.degree and k > 0 else 1
            bounds = self.sized(
                (value.digits + log10(value.terms)) * abs(k), value.degree * k, terms
            )
            value = _Value(value.element**k, *bounds)
        return value._replace(element=-value.element) if negative else value

    def exponent(self) -> int:
        bracketed, sign = self.accept("("), self.accept("-", "+")
        sort, token = self.tokens[self.position]
        if sort != "number":
            raise self.unexpected("an integer exponent")
        self.position += 1
        _check(int(token[:20]), MAX_EXPONENT, "an exponent")
        if bracketed and not self.accept(")"):
            raise self.unexpected("')'")
        return -int(token) if sign == "-" else int(token)

    def atom(self) -> _Value:
        sort, token = self.tokens[self.position]
        if self.accept("("):
            with self.inside(")", "')'"):
                return self.sum()
        if sort not in ("number", "name"):
            raise self.unexpected("a number or a variable")
        self.position += 1
        if sort == "name":
            return self.values[token]
        bounds = self.sized(len(token), 0, 1)
        return _Value(self.field(ZZ(token, 10)), *bounds)


def _check(value: float, limit: int, what: str) -> None:
    if value >= limit + 1:
        raise ValueError(f"the limit on {what} is {limit:,}, got {value:,.0f}")


def _generators(field: Field) -> dict[str, Element]:
    """Return the named elements of a field and of those below it."""
    is_function_field = fields.is_rational_function_field(field)
    below = fields.constants(field) if is_function_field else field.base_ring()
    return {} if below is field else {**_generators(below), field.variable_name(): field.gen()}


def parse(text: str, field: Field = QQ) -> Any:
    """Return the number, polynomial or list that a text stands for, over a field."""
    parser = _Parser(text, field)
    items = parser.items()
    if parser.tokens[parser.position][0] != "end":
        raise parser.unexpected("an operator, a comma or the end")
    return items[0] if len(items) == 1 else items
