r"""Reading numbers, polynomials and lists of them from text, without evaluating it as code.

    items   = item {"," item}
    item    = "[" items {";" items} "]" | "<" items ">" | "(" item "," items ")"
            | call "(" items ")" | sum {"=" sum}
    sum     = product {("+" | "-") product}
    product = signed {["*" | "/"] signed}
    signed  = {"+" | "-"} atom ["^" exponent]
    atom    = number | name | "(" sum ")" | "\frac" "(" sum ")" "(" sum ")"

A name is one letter, perhaps with a number, so ``3x^2y`` needs no stars. All other ways of writing
are turned into these beforehand: line by line in ``notation``, and then in ``printed``.
"""

from __future__ import annotations

import re
from contextlib import contextmanager
from typing import Any, Collection, Iterable, Iterator

from sage.all import QQ, ZZ
from sage.rings.fraction_field import FractionField_generic

from ..algebra import fields
from ..algebra.arrays import Element, Field
from . import printed
from .bounded import Arithmetic, Value, check, cleared
from .notation import cleaned, head, tail
from .tokens import CALLS, MAX_LENGTH, tokens, without_label

MAX_NESTING = 50
MAX_EXPONENT = 10**5
MAX_VARIABLES = 16

#: For each n, the lengths of the list in Magma's GenusOneModel(n, list).
_MAGMA_LENGTHS: dict[int, tuple[int, ...]] = {}
_CLOSING = {"[": "]", "<": ">", "(": ")"}


class Written(list):
    """A list that was read from text. A pair of polynomials in it has GP's order."""


class Several(list):
    """The objects of a text that has a heading for each."""


def in_order(names: Iterable[str]) -> list[str]:
    """Sort the names of variables, with x2 before x10."""
    return sorted(
        set(names),
        key=lambda name: [int(s) if s.isdigit() else s for s in re.split("([0-9]+)", name)],
    )


def _list_starts(symbols: list[str]) -> set[int]:
    """Return the positions of the brackets that hold a comma, or nothing but a list."""
    result: set[int] = set()
    opened: list[int] = []
    for position, symbol in enumerate(symbols):
        if opened and symbol in (",", "["):
            result.add(opened[-1])
        if symbol in _CLOSING:
            opened.append(position)
        elif opened and symbol in _CLOSING.values():
            opened.pop()
    return result


class _Parser:
    def __init__(
        self, text: str, field: Field, arithmetic: Arithmetic, variables: Collection[str]
    ) -> None:
        self.field, self.arithmetic, self.depth = field, arithmetic, 0
        self.values = {name: Value(field(x), 1, order=1) for name, x in generators(field).items()}
        self.tokens, self.position = [*tokens(text, [*self.values, *variables]), ("end", "")], 0
        self.list_starts = _list_starts([token for _, token in self.tokens])
        #: How many items have a variable in a denominator, and are no equations.
        self.quotients = 0
        names = {token for sort, token in self.tokens if sort == "name"} - set(self.values)
        if variables and not names <= set(variables):
            raise ValueError(f"expected a polynomial over {field}, got {head(text, 70)}")
        check(len(names), MAX_VARIABLES, "the number of variables")
        check(
            max(map(len, names - set(variables)), default=0), 8, "the length of a variable's name"
        )
        arithmetic.variables = len(names)
        for x in fields.polynomial_ring(field, in_order(names)).gens() if names else ():
            self.values[str(x)] = Value(x, 0, 1)

    def accept(self, *symbols: str) -> str | None:
        token = self.tokens[self.position][1]
        self.position += token in symbols
        return token if token in symbols else None

    def unexpected(self, wanted: str) -> ValueError:
        before = "".join(t for _, t in self.tokens[max(self.position - 5, 0) : self.position])
        found = self.tokens[self.position][1]
        where = f"after {tail(before, 60)!r}" if before else "at the start"
        return ValueError(
            f"expected {wanted} {where}, got {repr(head(found)) if found else 'the end'}"
        )

    @contextmanager
    def inside(self, opening: str, wanted: str = "") -> Iterator[None]:
        if not self.accept(opening):
            raise self.unexpected(repr(opening))
        self.depth += 1
        check(self.depth, MAX_NESTING, "the nesting of brackets")
        yield
        if not self.accept(_CLOSING[opening]):
            raise self.unexpected(wanted + repr(_CLOSING[opening]))
        self.depth -= 1

    def whole(self) -> Any:
        items = self.items()
        if self.tokens[self.position][0] != "end":
            raise self.unexpected("an operator, a comma or the end")
        if self.quotients:
            raise ValueError(
                "outside an equation with '=', one can only divide by a non-zero constant"
            )
        return items[0] if len(items) == 1 else items

    def items(self) -> Written:
        result = Written([self.item()])
        while self.accept(",") and self.tokens[self.position][1] not in ("]", ">", ")", ""):
            result.append(self.item())
        return result

    def item(self) -> Any:
        token = self.tokens[self.position][1]
        if token == "[":
            return self.square_list()
        if token == "<" or (token == "(" and self.position in self.list_starts):
            with self.inside(token, "',' or "):
                items = self.items()
            return items[0] if token == "(" and len(items) == 1 else items
        if self.accept(*CALLS):
            with self.inside("("):
                return _called(token, self.items(), self.field)
        return self.equation()

    def square_list(self) -> Any:
        quotients = self.quotients
        with self.inside("[", "',' or "):
            rows = [Written() if self.tokens[self.position][1] == "]" else self.items()]
            while self.accept(";"):
                rows.append(self.items())
        if len(rows) > 1:
            return Written(rows)
        shape = [len(x) if isinstance(x, list) else None for x in rows[0]]
        if shape == [None, 2] and self.quotients > quotients and rows[0][0] is not None:
            self.quotients = quotients  # GP's ell2cover gives [quartic, [X, Y]]
            return rows[0][0]
        return rows[0]

    def equation(self) -> Any:
        sides = [self.sum()]
        while self.accept("="):
            sides.append(self.sum())
        last = sides.pop()
        if not sides:
            self.quotients += last.below is not None
            return None if last.below else last.element
        equations = Written(cleared(self.arithmetic.sum(side, last.negated())) for side in sides)
        return equations[0] if len(equations) == 1 else equations

    def sum(self) -> Value:
        total = self.product()
        while sign := self.accept("+", "-"):
            term = self.product()
            total = self.arithmetic.sum(total, term if sign == "+" else term.negated())
        return total

    def product(self) -> Value:
        total = self.signed()
        while True:
            operation = self.accept("*", "/")
            sort, token = self.tokens[self.position]
            if operation is None and sort != "name" and token not in ("(", r"\frac"):
                return total
            factor = self.arithmetic.inverse(self.signed()) if operation == "/" else self.signed()
            total = self.arithmetic.product(total, factor)

    def signed(self) -> Value:
        negative = False
        while sign := self.accept("+", "-"):
            negative ^= sign == "-"
        value = self.atom()
        if self.accept("^"):
            value = self.arithmetic.power(value, self.exponent())
        return value.negated() if negative else value

    def exponent(self) -> int:
        bracketed, sign = self.accept("("), self.accept("-", "+")
        sort, token = self.tokens[self.position]
        if sort != "number":
            raise self.unexpected("an integer exponent")
        self.position += 1
        if len(token) > 20 or int(token) > MAX_EXPONENT:
            raise ValueError(f"the limit on an exponent is {MAX_EXPONENT:,}, got {head(token)}")
        if bracketed and not self.accept(")"):
            raise self.unexpected("')'")
        return -int(token) if sign == "-" else int(token)

    def group(self) -> Value:
        with self.inside("("):
            return self.sum()

    def atom(self) -> Value:
        sort, token = self.tokens[self.position]
        if token == "(":
            return self.group()
        if self.accept(r"\frac"):
            return self.arithmetic.product(self.group(), self.arithmetic.inverse(self.group()))
        if sort not in ("number", "name"):
            raise self.unexpected("a number or a variable")
        self.position += 1
        if sort == "name":
            return self.values[token]
        bounds = self.arithmetic.sized(len(token), 0, 1, 0)
        return Value(self.field(ZZ(token, 10)), *bounds)


def register_magma_model(degree: int, lengths: tuple[int, ...]) -> None:
    """Let ``GenusOneModel(degree, list)`` be read, for lists of these lengths."""
    _MAGMA_LENGTHS[degree] = lengths


def _called(name: str, arguments: Written, field: Field) -> Any:
    """Return the data in a call. That of an elliptic curve is its equation."""
    *first, data = arguments
    if name == "GenusOneModel":
        allowed = [k for n, lengths in _MAGMA_LENGTHS.items() if first == [n] for k in lengths]
        if first and not (isinstance(data, list) and len(data) in allowed):
            degrees = ", ".join(map(str, _MAGMA_LENGTHS))
            counts = ", ".join(str(lengths[-1]) for lengths in _MAGMA_LENGTHS.values())
            raise ValueError(
                f"for n = {degrees}, GenusOneModel(n, list) needs {counts} coefficients"
            )
        return data
    if name == "HyperellipticCurve" and first:
        return arguments
    if name in ("Curve", "HyperellipticCurve") and not first:
        return data
    is_constant = isinstance(data, list) and all(_lies_in(a, field) for a in data)
    if name == "Curve" or first or not is_constant or len(data) not in (2, 5):
        wanted = "its equations" if name == "Curve" else f"a list of 2 or 5 elements of {field}"
        raise ValueError(f"the one argument of {name} must be {wanted}")
    a1, a2, a3, a4, a6 = [0, 0, 0, *data][-5:]
    x, y = fields.polynomial_ring(field, "x,y").gens()
    return y**2 + a1 * x * y + a3 * y - x**3 - a2 * x**2 - a4 * x - a6


def _lies_in(value: Any, field: Field) -> bool:
    return hasattr(value, "parent") and value.parent() is field


def _named(field: Field) -> list[tuple[str, Element, bool]]:
    """Return the generators of a field and of those below it, and whether each is a parameter."""
    is_function_field = fields.is_rational_function_field(field)
    below = fields.constants(field) if is_function_field else field.base_ring()
    if below is field:
        return []
    is_free = is_function_field or isinstance(field, FractionField_generic)
    try:
        names = field.variable_names()[: None if is_free else 1]
    except ValueError:  # the universal cyclotomic field has none
        names = ()
    own = [(name, field.gen(i), is_free) for i, name in enumerate(names)]
    return [*_named(below if below.is_field() else below.fraction_field()), *own]


def generators(field: Field) -> dict[str, Element]:
    """Return the named elements of a field and of those below it."""
    return {name: x for name, x, _ in _named(field)}


def parse(text: str, field: Field = QQ, variables: Collection[str] = ()) -> Any:
    """Return the number, polynomial or list that a text stands for, over a field.

    If the ``variables`` are given, then they may have any names, and no others may occur.
    """
    return parse_with_divisors(text, field, variables)[0]


def parse_with_divisors(
    text: str, field: Field = QQ, variables: Collection[str] = ()
) -> tuple[Any, list[Element]]:
    """Return what :func:`parse` does, and the polynomials by which the text divides."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a model may have at most {MAX_LENGTH:,} characters, got {len(text):,}")
    arithmetic = Arithmetic(sum(is_free for _, _, is_free in _named(field)))
    bodies = printed.bodies(without_label(cleaned(text), generators(field)), field is QQ)
    values = [_Parser(body, field, arithmetic, variables).whole() for body in bodies]
    return values[0] if len(values) == 1 else Several(values), arithmetic.divisors
