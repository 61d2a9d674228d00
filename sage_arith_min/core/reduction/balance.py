"""Bringing a tensor of integers close to its shortest real form, by unimodular matrices.

Write the tensor as E S, with S the shortest tensor in its real orbit and E a matrix for
each group factor. The rows of E are a lattice basis whose Gram matrix is the reduction
covariant, and LLL-reducing them reduces the tensor.

Doubles find E only a stretch at a time, so each stretch is followed by LLL and an exact
update of the tensor. A reduced basis is a diagonal matrix times a well-conditioned one.
Keeping the diagonal as powers of two lets doubles serve for integers of any size.
"""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np
from sage.all import ZZ

from ..algebra.arrays import Array, identity
from ..algebra.representation import transform
from ..groups.walk import Walk
from ..running.deadline import checkpoint
from .floats import to_doubles
from .kempf_ness import Frames, along_axes, descend, factor_sizes
from .lattices import lll


class Balance(NamedTuple):
    """For each factor: a unimodular move, and the rows of E after it as 2^exponents * bases."""

    moves: Frames
    exponents: Frames
    bases: Frames


def balance(tensor: Array, axes: Sequence[int]) -> Balance:
    """Return moves that together reduce the tensor."""
    sizes = factor_sizes(tensor, axes)
    total = {f: identity(ZZ, n) for f, n in sizes.items()}
    exponents = {f: np.zeros(n, dtype=int) for f, n in sizes.items()}
    bases = {f: np.eye(n) for f, n in sizes.items()}
    rounds = 20 + 4 * max(x.nbits() for x in tensor.flat)  # far more than are ever used
    for _ in range(rounds):
        checkpoint()
        frames, arrived = descend(in_frames(tensor, axes, exponents, bases), axes)
        moves = {}
        for f, frame in frames.items():
            moves[f], exponents[f], bases[f] = reduce_basis(exponents[f], bases[f] @ frame)
            total[f] = moves[f].dot(total[f])
        if arrived:
            break
        tensor = transform(tensor, axes, moves)
    return Balance(total, exponents, bases)


def in_frames(tensor: Array, axes: Sequence[int], exponents: Frames, bases: Frames) -> Array:
    """Return a multiple of S in doubles, given the tensor E S and E as 2^exponents * bases."""
    doubles, _ = to_doubles(tensor, along_axes(exponents, axes))
    return transform(doubles, axes, {f: np.linalg.inv(basis) for f, basis in bases.items()})


def as_integers(exponents: Array, rows: Array) -> Array:
    """Return integers that are nearly proportional to the basis 2^exponents * rows."""
    lengths = np.frexp(np.abs(rows).max(axis=1))[1]
    mantissas = np.ldexp(rows, 60 - lengths[:, None]).astype(np.int64).astype(object)
    exponents = exponents + lengths
    return mantissas << (exponents - exponents.min()).astype(object)[:, None]


def reduce_basis(exponents: Array, rows: Array) -> tuple[Array, Array, Array]:
    """LLL-reduce the basis 2^exponents * rows; return the move and the new basis likewise."""
    basis = as_integers(exponents, rows)
    move = lll(basis)
    doubles, exponents = zip(*map(to_doubles, move.dot(basis)))
    return move, np.array(exponents), np.array(doubles)


def rebalanced(walk: Walk) -> Walk:
    """Go on by the moves of :func:`balance`."""
    action = walk.action
    moves = balance(action.tensor(walk.coefficients), action.representation.axes).moves
    return walk.apply(action.from_unimodular(moves))
