"""Rational points of a model of degree 3, 4 or 5 over a finite field. It may be singular.

Tiny fields are searched in full. Otherwise random linear sections are solved, so the size
of the field hardly matters.
"""

from __future__ import annotations

from itertools import islice
from random import Random
from typing import TYPE_CHECKING, Iterator

from ..core import graded, linear, polynomials
from ..core.arrays import Array, Field, array
from ..core.points import EXACT
from ..core.representation import monomials
from ..core.scalars import random_element

if TYPE_CHECKING:
    from .model import GenusOneModel

_TINY = 7
#: If there is a smooth point, a section finds one with probability about 1/5 or more.
_SECTIONS = 150


def equations_as_rows(model: GenusOneModel) -> tuple[Array, int]:
    """Return the coefficients of the equations in lexicographic order, and their degree."""
    equations, degree = model.equations(), 3 if model._degree == 3 else 2
    coefficients = polynomials.read_forms(equations, monomials(model._degree, degree))
    return array(coefficients, len(equations), -1), degree


def jacobian_at(model: GenusOneModel, point: Array) -> Array:
    """Return the gradients of the equations at a point, as rows."""
    return array((d(*point) for f in model.equations() for d in f.gradient()), -1, len(point))


def _is_smooth(model: GenusOneModel, point: Array) -> bool:
    return linear.rank(jacobian_at(model, point)) == model._degree - 2


def _all_points(model: GenusOneModel) -> Iterator[Array]:
    equations = model.equations()
    vectors = model._field**model._degree
    lines = (v for v in vectors if v and v[v.nonzero_positions()[-1]] == 1)
    return (array(v) for v in lines if not any(f(*v) for f in equations))


def _sections(
    rows: Array, degree: int, shape: tuple[int, int], field: Field, simple: bool = False
) -> Iterator[list[Array] | None]:
    """Yield the rational zeros in random subspaces, or ``None`` where one is unsuitable.

    With ``simple``, so is one that does not show a simple rational zero.
    """
    random = Random(0)
    while True:
        basis = array((random_element(field, random) for _ in range(shape[0] * shape[1])), *shape)
        matrices = (
            graded.matrices_on(rows, degree, basis, field)
            if linear.rank(basis) == shape[0]
            else None
        )
        if matrices and simple and all(e > 1 for _, e in matrices[0].charpoly().roots()):
            matrices = None
        yield matrices and [array(point).dot(basis) for point in graded.joint_eigenvalues(matrices)]


def smooth_point(model: GenusOneModel) -> Array | None:
    """Return a smooth rational point. Over a field that is not tiny, ``None`` is wrong with
    probability below 2^-40."""
    n, field = model._degree, model._field
    if field.cardinality() <= _TINY:
        candidates = _all_points(model)
    else:
        sections = islice(
            _sections(*equations_as_rows(model), (n - 1, n), field, simple=True), _SECTIONS
        )
        candidates = (point for section in sections for point in section or [])
    return next((point for point in candidates if _is_smooth(model, point)), None)


def nodes(model: GenusOneModel) -> list[Array]:
    """Return the rational singular points of a model that has finitely many."""
    n, field = model._degree, model._field
    if field.cardinality() <= _TINY:
        return [point for point in _all_points(model) if not _is_smooth(model, point)]
    sections = _sections(*model._singular_forms(model._vector), (n, n), field)
    return next(section for section in sections if section is not None)


def some_point(model: GenusOneModel) -> Array:
    """Return a point of a smooth model of any degree; over a finite field there is one."""
    embedded, back = model._in_projective_space()
    return back(smooth_point(embedded), EXACT)
