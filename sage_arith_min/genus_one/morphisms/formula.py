"""One coordinate of a map, as it is printed and typeset."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from sage.all import Factorization, latex
from sage.misc.latex import latex_variable_name
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomial_libsingular

from ...core.algebra.arrays import Element
from ...core.reading.polynomials import terms_of

#: A formula with more characters than this is not printed in full.
_LONGEST = 600


class Formula(NamedTuple):
    """The value of one coordinate: a numerator, over a power of a denominator."""

    name: str
    numerator: Element
    denominator: Element = 1
    power: int = 1

    def shown(self) -> tuple[Element, Element | Factorization]:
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


def _shortened(value: object) -> str:
    text = str(value)
    if len(text) <= _LONGEST:
        return text
    head, tail = text[: _LONGEST // 3].rpartition(" ")[0], text[-_LONGEST // 6 :].partition(" ")[2]
    return f"{head} ... {tail}"
