"""Real points of a model of degree 3, 4 or 5, over Q or at a real place of a number field."""

from __future__ import annotations

from itertools import count
from random import Random
from typing import Iterator

from sage.all import vector

from ...core.algebra import graded, linear
from ...core.algebra.arrays import Array, Element, Matrix, array, to_matrix
from ..base.raw import RawProjective
from .padic_points import Approximation
from .real_places import REALS, RealPlace


def _pencil(model: RawProjective) -> tuple[Matrix, Matrix, Element]:
    """Return generators A, B for a pencil of quadrics with A invertible, and det(At + B)."""
    first, second = (
        to_matrix(model.field, m) for m in model.action.representation.polarise(model.vector)
    )
    first = next(m for m in (first + k * second for k in count()) if m.determinant())
    return first, second, (first * model.field["t"].gen() + second).determinant()


def _is_definite(square: Matrix, place: RealPlace) -> bool:
    """Apply Sylvester's criterion to a 4 x 4 matrix and to its negative."""
    a, b, c, d = (place.sign(square[:k, :k].determinant()) for k in (1, 2, 3, 4))
    return a * c == b == d == 1


def is_soluble(model: RawProjective, place: RealPlace = REALS) -> bool:
    """Odd degree gives a real point, and two quadrics have one unless a combination is definite."""
    if model.degree != 4:
        return True
    first, second, determinant = _pencil(model)
    members = [first] + [first * t + second for t in place.between_roots(determinant)]
    return not any(_is_definite(m, place) for m in members)


def _hyperplanes(model: RawProjective, place: RealPlace, random: Random) -> Iterator[Array]:
    """Yield hyperplanes, among them one with a real point of the curve.

    In degree 4 an oval can be tiny, but it meets the polar plane of the vertex of some real
    cone in the pencil. Those planes are approximated more and more closely.
    """
    for attempt in count():
        yield array(model.field(random.randint(-9, 9)) for _ in range(model.degree))
        if model.degree == 4:
            first, second, determinant = _pencil(model)
            for root in place.roots(determinant, 64 << attempt // 2):
                vertices = (first * root + second).adjugate()
                yield array(max(vertices, key=lambda v: place.size(v * v)) * first)


def point(model: RawProjective, place: RealPlace = REALS) -> Approximation:
    """Return a real point of a soluble model, as polynomials in a real algebraic number."""
    random, (rows, degree), n = Random(0), model.forms(), model.degree
    field = model.field
    for normal in _hyperplanes(model, place, random):
        mixing = array((field(random.randint(-9, 9)) for _ in range((n - 1) ** 2)), n - 1, n - 1)
        if not any(normal) or linear.rank(mixing) < n - 1:
            continue
        basis = mixing.dot(linear.annihilator(normal[None], field))
        matrices = graded.matrices_on(rows, degree, basis, field) or []
        if not matrices:
            continue
        minimal = matrices[0].charpoly()
        powers = matrices[0].iterates(vector(field, [random.randint(-9, 9) for _ in range(n)]), n)
        if minimal.is_squarefree() and place.has_root(minimal) and powers.determinant():
            break
    coordinates = [minimal.parent()(list(powers.solve_left(powers[0] * m))) for m in matrices]

    def approximation(bits: int) -> Array:
        root = place.roots(minimal, bits)[0]
        return array(f(root) for f in coordinates).dot(basis)

    return approximation
