"""Local solubility in degree 6 or more. Each place is examined on a model that is good there."""

from __future__ import annotations

from typing import Any, Iterator

from sage.all import Infinity

from ...core.algebra.arrays import Matrix, from_matrix
from ...core.places import Place
from ..normal import padic, real
from ..normal.raw import RawNormal
from ..normal.shape import Shape
from ..normal.simplification import minimal_lattice
from .padic_points import Approximation


def _carried(found: Approximation | None, basis: Matrix) -> Approximation | None:
    return found and (lambda digits: found(digits).dot(from_matrix(basis)))


def approximation(model: RawNormal, place: Place | None) -> Approximation | None:
    """Return a point at a prime, or else at the real place; or ``None`` if there is none."""
    if place is None:
        basis = Shape(model.embedding).basis
        return _carried(real.point(model.moved(basis).pencil), basis)
    better, basis = minimal_lattice(model, [place])
    return _carried(better.local_point(place.characteristic), basis)


def has_real_point(model: RawNormal) -> bool:
    """A class of odd order is trivial over the reals, as is any if the Jacobian is connected."""
    return bool(model.degree % 2 or model.discriminant() < 0 or approximation(model, None))


def insoluble_places(model: RawNormal) -> Iterator[Any]:
    """Yield the places without a point."""
    if not has_real_point(model):
        yield Infinity
    minimal, _ = minimal_lattice(model, None)
    for p in padic.suspects(minimal.embedding, *minimal.c_invariants()):
        if not (minimal.solubility.get(p) or minimal.local_point(p)):
            yield p
