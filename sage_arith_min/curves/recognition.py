"""Telling the degree of a genus one model from the form of its data."""

from __future__ import annotations

from typing import Any

from ..core.algebra.arrays import Element
from ..core.reading import polynomials
from ..core.reading.scalars import brief, is_sequence, rows_of
from ..genus_one.normal.reading import DEGREES, variables_in
from ..genus_one.projection.links import RAW_CLASSES
from ..genus_one.quartic.reading import is_pari_cover

_BY_LENGTH = {length: n for n, kind in RAW_CLASSES.items() for length in kind.lengths}


class HoldsModel:
    """A kind from outside this folder whose curve, in some degrees, is a genus one model."""

    def _model_degree(self) -> int:
        """Return the degree of the genus one model that it should be read as."""
        raise NotImplementedError

    def _model_coefficients(self, degree: int) -> list[Element]:
        """Return the coefficients of its model of this degree, or raise a ``ValueError``."""
        raise NotImplementedError


def degree_of(data: Any) -> int:
    """Return the degree of the model that a user's data is meant to be. Above 5, any will do."""
    if is_pari_cover(data) or (
        hasattr(data, "hyperelliptic_polynomials") and not hasattr(data, "ainvs")
    ):
        return 2
    if isinstance(data, HoldsModel):
        return data._model_degree()
    items = polynomials.equations_of(data)
    if items is None and (rows := rows_of(data)) is not None:
        return 4 if len(rows) == 2 else 5 if len(rows) < 9 else 6
    if items is None and not is_sequence(data):
        raise TypeError(
            f"expected coefficients, polynomials, matrices or a curve, got {brief(data)}"
        )
    items = list(data) if items is None else items
    if len(items) == 2 and not any(map(polynomials.is_polynomial, items)):
        if all(rows_of(item) or polynomials.equations_of(item) for item in items):
            return 4
    elif len(items) > 2 and polynomials.are_nonlinear(items):
        if len(items) < 5:
            raise ValueError(
                f"too few quadrics for a model of degree 5, and too many for one of degree 4: got "
                f"{len(items)} equations. For any equations of a curve, use model_of_curve"
            )
        return max(variables_in(polynomials.as_polynomials(items)), 5) if len(items) > 5 else 5
    elif len(items) in (1, 2, 10) and any(map(polynomials.is_polynomial, items)):
        degree = _of_polynomials(polynomials.as_polynomials(items))
        if degree is not None:
            return degree
    if DEGREES.get(len(items), 0) > 5:
        return DEGREES[len(items)]
    if len(items) not in _BY_LENGTH:
        *others, last = map(str, _BY_LENGTH)
        raise ValueError(
            f"expected {', '.join(others)} or {last} coefficients, or the equations of a model, "
            f"got {len(items)} items: {brief(data)}"
        )
    return _BY_LENGTH[len(items)]


def _of_polynomials(equations: list[Element]) -> int | None:
    """Return the degree, or ``None`` if these are coefficients in a parameter."""
    variables = len({str(x) for f in equations for x in f.variables()})
    if len(equations) == 1:
        _refuse_other_curve(equations[0])
        return 3 if variables > 1 and equations[0].total_degree() == 3 else 2
    if len(equations) == 2:
        return 4 if variables > 2 else 2
    return 5 if variables > 1 else None


def _refuse_other_curve(f: Element) -> None:
    """Refuse the equation of a plane curve that has the shape of no model.

    A letter that occurs only to the first power may be a parameter, and a (2,2)-form has a class of
    its own. The constructors have better advice for those.
    """
    degrees = [f.degree(x) for x in f.variables()]
    if len(degrees) != 2 + f.is_homogeneous() or f.total_degree() < 4:
        return
    has_square = any(
        f.degree(y) == 2 and f.coefficient({y: 2}).is_constant() for y in f.variables()
    )
    if min(degrees) > 1 and degrees != [2, 2] and not has_square:
        raise ValueError(
            f"expected a cubic, or an equation y^2 + P*y = Q, got a plane curve of degree "
            f"{f.total_degree()}: {brief(f)}. If it has genus one, model_of_curve finds a model; "
            f"if not, it tells the genus"
        )
