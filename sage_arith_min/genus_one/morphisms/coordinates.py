"""The coordinates of a model's points, and the names that the user gave them."""

from __future__ import annotations

import itertools
from typing import Any, Collection, Iterator, Sequence

from ...core.algebra.arrays import Array, Element, Field, array
from ...core.algebra.fields import polynomial_ring
from ...core.algebra.points import Gauge
from ...core.algebra.representation import monomials
from ...core.reading import polynomials
from ...core.reading.scalars import is_sequence, rows_of
from ..base.raw import RawCurve
from ..quartic.algebra import evaluate


class Coordinates:
    """A point as one flat array: (x, z, y), or that of P^(n-1), or those of two lines in turn."""

    def __init__(self, raw: RawCurve) -> None:
        self._form: Array = raw.two_two_form()
        self.degree = raw.associated().degree
        self.is_pair = self._form is not None
        self.is_quartic = self.degree == 2 and not self.is_pair
        if self._form is None:
            self.equations = raw.associated().equations()
        else:
            x1, x2, y1, y2 = polynomial_ring(raw.field, "x1,x2,y1,y2").gens()
            self.equations = [evaluate(self._fibre(x1, x2), y1, y2)]
        self.ring = self.equations[0].parent()
        #: The positions of the coordinates of each projective space; a quartic's y is in none.
        self.groups = [range(2), range(2, 4)] if self.is_pair else [range(self.degree)]

    def _fibre(self, x1: Element, x2: Element) -> Array:
        return array(evaluate(f, x1, x2) for f in self._form.reshape(3, 3).T)

    def to_associated(self, point: Array, gauge: Gauge) -> Array:
        """Return the point of the associated model, dividing only by a largest coordinate."""
        if not self.is_pair:
            return point
        x1, x2, y1, y2 = point
        f1, f2, f3 = self._fibre(x1, x2)
        y = f1 * y1 / y2 if gauge.size(y2) >= gauge.size(y1) else -f2 - f3 * y2 / y1
        return array([x1, x2, y])

    def from_generic(self, point: Array) -> Array:
        """Undo :meth:`to_associated`, where no coordinate vanishes."""
        return array([*point, self._fibre(*point[:2])[0]]) if self.is_pair else point

    def on_pair(self, x: Element, y: Element, z: Element) -> tuple[Element, Element, Element]:
        """Return the forms of a covering map of the associated quartic, on a (2,2)-form.

        There y is F1 y1 / y2.
        """
        x1, x2, y1, y2 = self.ring.gens()
        f1 = self._fibre(x1, x2)[0]
        results = []
        for form, weight in ((x, 2), (y, 3), (z, 1)):
            terms = polynomials.terms_of(form).items()
            results.append(
                sum(
                    c * x1**i * x2**j * (f1 * y1) ** k * y2 ** (weight - k)
                    for (i, j, k), c in terms
                )
            )
        return results[0], results[1], results[2]

    def spaces(self) -> Iterator[list[tuple[int, ...]]]:
        """Yield the monomials of each degree in turn, as lists of positions. Those with more of
        the last coordinates, which an affine equation sets to 1, come first."""
        if self.is_pair:
            for d, e in [(1, 0), (0, 1), (1, 1), (2, 1)]:
                pairs = itertools.product(monomials(2, d)[::-1], monomials(2, e)[::-1])
                yield [(*x, *(2 + i for i in y)) for x, y in pairs]
        for d in (1, 2, 3):
            with_y = [(*x, 2) for x in monomials(2, d - 2)] if self.is_quartic and d > 1 else []
            yield [*monomials(self.degree, d)[::-1], *with_y]

    def names(self, data: Any) -> list[str | None]:
        """Return the names in the data that made the model, with ``None`` for a coordinate that an
        affine equation has set to 1. Where the data has none, they are those of the equations."""
        standard: list[Any] = list(self.ring.variable_names())
        parameters = set(_parameters(self.ring.base_ring()))
        if hasattr(data, "hyperelliptic_polynomials") and self.is_quartic:
            data = list(data.hyperelliptic_polynomials())
        if not (items := _polynomials_in(data)):
            return standard
        forms = polynomials.as_polynomials(items)
        occurring = {str(x) for f in forms for x in f.variables()}
        if not occurring or occurring & parameters:
            return standard
        own = forms[0].parent().variable_names()
        if self.is_quartic:
            return _of_quartic([x for x in own if x in occurring], forms, parameters) or standard
        count, are_homogeneous = len(standard), all(f.is_homogeneous() for f in forms)
        if are_homogeneous and (positions := polynomials.variables_of(forms, count)):
            return [own[i] for i in positions]
        if not (positions := polynomials.variables_of(forms, count - len(self.groups))):
            return standard
        given = [own[i] for i in positions]
        return [given[0], None, given[1], None] if self.is_pair else [*given, None]

    def homogeneous_names(self, names: Sequence[str | None]) -> tuple[str, ...]:
        """Return the names with a new one for each ``None``: the standard one if the others are
        standard, and else a letter in their case."""
        standard = self.ring.variable_names()
        taken = {*names, *_parameters(self.ring.base_ring())}
        if all(
            name == usual if name else usual not in taken for name, usual in zip(names, standard)
        ):
            return tuple(standard)
        is_upper = all(name.isupper() for name in names if name)
        free = _unused("ZWTUV" if is_upper else "zwtuv", taken)
        return tuple(name or next(free) for name in names)

    def as_point(self, names: Sequence[str]) -> str:
        """Write names as a point is written."""
        if self.is_pair:
            return "(({}, {}), ({}, {}))".format(*names)
        return f"({', '.join(names)})"

    def order(self, names: Sequence[str | None]) -> str:
        """Say in what order a point has its coordinates, and which of them it may leave out."""
        full = self.homogeneous_names(names)
        ones = [full[group[-1]] for group in self.groups]
        affine = ", ".join(name for name in full if name not in ones)
        return f"{self.as_point(full)}, or ({affine}) with {' = '.join(ones)} = 1"


def _polynomials_in(data: Any) -> list[Any]:
    items = polynomials.equations_of(data) or [x for row in rows_of(data) or [] for x in row]
    items = items or (list(data) if is_sequence(data) else [])
    return list(filter(polynomials.is_polynomial, items))


def may_have_names(data: object) -> bool:
    """Return whether the data of a model is more than coefficients."""
    return bool(_polynomials_in(data))


def _unused(letters: str, taken: Collection[str | None]) -> Iterator[str]:
    """Yield the names that are free: these letters, and then the first with a number."""
    numbered = (f"{letters[0]}{i}" for i in itertools.count())
    return (name for name in itertools.chain(letters, numbered) if name not in taken)


def _parameters(field: Field) -> Iterator[str]:
    while field.base_ring() is not field:
        yield from map(str, field.gens())
        field = field.base_ring()


def _of_quartic(
    given: list[Any], forms: Sequence[Element], parameters: set[str]
) -> list[Any] | None:
    """The y of an equation is the last variable that occurs as a constant times its square."""
    f, gens = forms[0], forms[0].parent().gens_dict()
    squared = [
        name
        for name in (given if len(forms) == 1 < len(given) else [])
        if f.degree(gens[name]) == 2
        and polynomials.coefficient_of_power(f, gens[name], 2).is_constant()
    ]
    y = squared[-1] if squared else next(_unused("ywv", {*given, *parameters}))
    line = [name for name in given if name != y]
    return [*[*line, None][:2], y] if len(line) in (1, 2) else None


def names_on_curve(field: Field, taken: Sequence[str | None]) -> list[str]:
    """Return names for the affine coordinates of the elliptic curve, that no others have."""
    used = {*taken, *_parameters(field)}
    choices = (["X", "Y"], ["x", "y"], ["U", "V"], ["X0", "Y0"], ["X_E", "Y_E"])
    return next(pair for pair in choices if not used & set(pair))
