"""Real points of a model over Q of degree 3, 4 or 5."""

from __future__ import annotations

from itertools import count
from random import Random
from typing import Iterator

from sage.all import QQ, pari, vector

from ...arithmetic.real_roots import between_roots, real_roots
from ...core.algebra import graded, linear
from ...core.algebra.arrays import Array, Element, Matrix, array, to_matrix
from ..base.raw import RawProjective
from .padic_points import Approximation


def _pencil(model: RawProjective) -> tuple[Matrix, Matrix, Element]:
    """Return generators A, B for a pencil of quadrics with A invertible, and det(At + B)."""
    first, second = (to_matrix(QQ, m) for m in model.action.representation.polarise(model.vector))
    first = next(m for m in (first + k * second for k in count()) if m.determinant())
    return first, second, (first * QQ["t"].gen() + second).determinant()


def is_soluble(model: RawProjective) -> bool:
    """Odd degree gives a real point, and two quadrics have one unless a combination is definite."""
    if model.degree != 4:
        return True
    first, second, determinant = _pencil(model)
    members = [first] + [first * t + second for t in between_roots(determinant)]
    return not any(m.is_positive_definite() or (-m).is_positive_definite() for m in members)


def _hyperplanes(model: RawProjective, random: Random) -> Iterator[Array]:
    """Yield hyperplanes, among them one with a real point of the curve.

    In degree 4 an oval can be tiny, but it meets the polar plane of the vertex of some real
    cone in the pencil. Those planes are approximated more and more closely.
    """
    for attempt in count():
        yield array(QQ(random.randint(-9, 9)) for _ in range(model.degree))
        if model.degree == 4:
            first, second, determinant = _pencil(model)
            for root in real_roots(determinant, 64 << attempt // 2):
                yield array(max((first * root + second).adjugate(), key=lambda v: v * v) * first)


def point(model: RawProjective) -> Approximation:
    """Return a real point of a soluble model, as polynomials in a real algebraic number."""
    random, (rows, degree), n = Random(0), model.forms(), model.degree
    for normal in _hyperplanes(model, random):
        mixing = array((QQ(random.randint(-9, 9)) for _ in range((n - 1) ** 2)), n - 1, n - 1)
        if not any(normal) or linear.rank(mixing) < n - 1:
            continue
        basis = mixing.dot(linear.annihilator(normal[None], QQ))
        matrices = graded.matrices_on(rows, degree, basis, QQ) or []
        if not matrices:
            continue
        minimal = matrices[0].charpoly()
        powers = matrices[0].iterates(vector(QQ, [random.randint(-9, 9) for _ in range(n)]), n)
        if minimal.is_squarefree() and pari(minimal).polsturm() and powers.determinant():
            break
    coordinates = [minimal.parent()(list(powers.solve_left(powers[0] * m))) for m in matrices]

    def approximation(bits: int) -> Array:
        root = real_roots(minimal, bits)[0]
        return array(f(root) for f in coordinates).dot(basis)

    return approximation
