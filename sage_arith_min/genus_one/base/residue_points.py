"""Rational points of a model of degree 3, 4 or 5 over a finite field. It may be singular.

Tiny fields are searched in full. Otherwise random linear sections are solved, so the size
of the field hardly matters.
"""

from __future__ import annotations

from itertools import chain, islice
from random import Random
from typing import Iterator

from ...core.algebra import graded, linear
from ...core.algebra.arrays import Array, Field, array
from ...core.algebra.fields import random_element
from ...core.minimisation.singular_locus import span_of_zeros
from ...core.places import Place
from .raw import RawProjective

_TINY = 7
#: If there is a smooth point, a section finds one with probability about 1/5 or more.
_SECTIONS = 150


def jacobian_at(model: RawProjective, point: Array) -> Array:
    """Return the gradients of the equations at a point, as rows."""
    return array((d(*point) for f in model.equations() for d in f.gradient()), -1, len(point))


def _is_smooth(model: RawProjective, point: Array) -> bool:
    return linear.rank(jacobian_at(model, point)) == model.degree - 2


def _all_points(model: RawProjective) -> Iterator[Array]:
    equations = model.equations()
    vectors = model.field**model.degree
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


def _smooth_points(model: RawProjective, trials: int) -> Iterator[Array]:
    n, field = model.degree, model.field
    if field.cardinality() <= _TINY:
        candidates = _all_points(model)
    else:
        sections = _sections(*model.forms(), (n - 1, n), field, simple=True)
        candidates = (point for section in islice(sections, trials) for point in section or [])
    return (point for point in candidates if _is_smooth(model, point))


def smooth_point(model: RawProjective) -> Array | None:
    """Return a smooth rational point. Over a field that is not tiny, ``None`` is wrong with
    probability below 2^-40."""
    return next(_smooth_points(model, _SECTIONS), None)


def points(model: RawProjective) -> Iterator[Array]:
    """Yield every rational point, some more than once, and first those that come quickly."""
    return chain(_smooth_points(model, _SECTIONS), _all_points(model))


def _nodes(model: RawProjective) -> list[Array]:
    """Return the rational singular points of a model that has finitely many."""
    n, field = model.degree, model.field
    if field.cardinality() <= _TINY:
        return [point for point in _all_points(model) if not _is_smooth(model, point)]
    sections = _sections(*model.singular_forms(), (n, n), field)
    return next(section for section in sections if section is not None)


def singular_spans(model: RawProjective, place: Place) -> list[Array]:
    """Return each rational node of a singular model over the residue field of a place, or, if
    it has worse singularities, the span of them all."""
    if model.c_invariants()[0]:
        return [node[None] for node in _nodes(model)]
    return [span_of_zeros(*model.singular_forms(), model.degree, place)]
