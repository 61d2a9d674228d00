"""The lattices that hold the residue discs of a curve of degree n at a good prime p.

About a point modulo p the curve is P_0 + t P_1 + t^2 P_2 + ..., and the disc is where p divides t.
By Riemann-Roch, P_0, ..., P_(n-2) are independent modulo p. So there is a basis of linear forms in
which l_j kills P_0, ..., P_(j-1), and then p^j divides l_j on the whole disc. These congruences
define a lattice of index p^(n(n-1)/2). (Heath-Brown, Elkies, Watkins.)
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Iterable, Iterator, NamedTuple

import numpy as np
from sage.all import GF, matrix

from ...core.algebra.arrays import Array
from ...core.algebra.representation import monomials
from ...core.running.deadline import Deadline
from . import modular
from .modular import mod

#: About this many points are tried at once, and the clock is read after this many such chunks.
_CHUNK, _CHUNKS = 2**18, 8


@dataclass(frozen=True)
class Curve:
    """Integral equations of one degree in n variables, and the time limit for work on them."""

    equations: tuple[tuple[int, ...], ...]
    n: int
    degree: int
    deadline: Deadline = field(compare=False)


class Discs(NamedTuple):
    """Disc k lies where each linear form ``forms[j, :, k]`` vanishes modulo ``moduli[j]``."""

    p: int
    moduli: list[int]
    forms: Array


def moduli_at(p: int, n: int) -> list[int]:
    """Return p^(n-1), ..., p, but with a lower power in place of any that is too large."""
    powers = [p**j for j in range(n - 1, 0, -1) if p**j < modular.LARGEST_MODULUS]
    return powers[:1] * (n - 1 - len(powers)) + powers


def _cones(points: Array, p: int) -> Iterator[Array]:
    """Yield, in chunks, the points with one more coordinate, in front, that project to these, or
    nowhere."""
    padded = np.hstack([points, np.zeros((len(points), 1), np.int64)])
    last, size = points.shape[1] * p, _CHUNK // p + 1
    for start in range(0, last + 1, size):
        positions = np.arange(start, min(start + size, last + 1))
        yield np.vstack([positions % p + (positions == last), padded[:, positions // p]])


def _zeros_above(
    chunks: Iterable[Array], rows: Array, n: int, degree: int, p: int, deadline: Deadline
) -> Array:
    """Return the zeros of some forms in n variables, the first not zero, among the
    :func:`_cones` over some points."""
    exponents = np.array([m.count(0) for m in monomials(n, degree)])
    parts = [rows[0, exponents == e] for e in range(degree)]
    powers = np.arange(p) ** np.arange(degree + 1)[:, None] % p
    zeros, candidates = [], [np.eye(n, 1, dtype=np.int64)]
    for number, chunk in enumerate(chunks, 1):
        polynomials = [modular.values(f, degree - e, chunk, p) for e, f in enumerate(parts)]
        table = np.transpose(polynomials) @ powers[:-1] + rows[0, 0] * powers[-1]
        below, first = np.nonzero(mod(table, p) == 0)
        candidates.append(np.vstack([first, chunk[:, below]]))
        if number % _CHUNKS == 0:
            deadline.check()
            zeros.append(modular.common_zeros(rows, degree, np.hstack(candidates), p))
            candidates = [np.zeros((n, 0), np.int64)]
    return np.hstack([*zeros, modular.common_zeros(rows, degree, np.hstack(candidates), p)])


def _projected(quadrics: Array, p: int) -> Array:
    """Return the cubics without the first variable in the ideal of five quadrics in five."""
    cubics = monomials(5, 3)
    multiples = np.zeros((5, 5, len(cubics)), np.int64)
    for i in range(5):
        multiples[i][:, [cubics.index(tuple(sorted((i, *m)))) for m in monomials(5, 2)]] = quadrics
    echelon = matrix(GF(p), 25, len(cubics), multiples.ravel().tolist()).echelon_form()
    start = cubics.index((1, 1, 1))
    rows = [echelon[i][start:] for i, pivot in enumerate(echelon.pivots()) if pivot >= start]
    return np.array([[int(c) for c in row] for row in rows], np.int64)


def points_modulo(rows: Array, n: int, degree: int, p: int, deadline: Deadline) -> Array:
    """Return the points of a smooth curve over F_p, as columns."""
    chunks: Iterable[Array] = _cones(np.ones((1, 1), np.int64), p)
    if n > 3:
        chunks = _cones(np.hstack(list(chunks)), p)
    if n > 4:
        points = _zeros_above(chunks, _projected(rows, p), 4, 3, p, deadline)
        chunks = np.array_split(points, 1 + points.shape[1] * p // _CHUNK, axis=1)
    return _zeros_above(chunks, rows, n, degree, p, deadline)


def _series_values(rows: Array, degree: int, series: Array, modulus: int) -> Array:
    """Evaluate forms on truncated power series, with axes for coordinates, terms and the batch."""
    first, *others = np.transpose(monomials(len(series), degree))
    product, length = series[first], series.shape[1]
    for variables in others:
        factor, total = series[variables], np.zeros_like(product)
        for k in range(length):
            total[:, k:] += product[:, k, None] * factor[:, : length - k]
        product = mod(total, modulus)
    return mod(np.einsum("em,mkb->ekb", rows, product), modulus)


def _newton_matrices(rows: Array, degree: int, points: Array, p: int) -> tuple[Array, Array]:
    """Return which two coordinates are free at each point, and a matrix that finds a small change
    in the others from the change in the equations, modulo p."""
    n, count = points.shape
    lines = np.zeros((n, 2, n, count), np.int64)
    lines[:, 0], lines[range(n), 1, range(n)] = points[:, None], 1
    slopes = _series_values(mod(rows, p), degree, lines.reshape(n, 2, -1), p)[:, 1]
    # Gauss-Jordan elimination on the Jacobian matrix, of rank n - 2, beside an identity matrix.
    beside = np.eye(len(rows), dtype=np.int64)[:, :, None].repeat(count, 2)
    system = np.hstack([slopes.reshape(-1, n, count), beside])
    solved, batch = np.zeros((n, *system.shape[1:]), np.int64), np.arange(count)
    for _ in range(n - 2):
        i, j = np.divmod(np.argmax(system[:, :n].reshape(-1, count) != 0, axis=0), n)
        pivot = mod(system[i, :, batch].T * modular.inverse(system[i, j, batch], p, p), p)
        system, solved = (mod(m - m[:, j, batch][:, None] * pivot, p) for m in (system, solved))
        solved[j, :, batch] = pivot.T
    return ~solved.any(axis=1), solved[:, n:]


def _expansions(rows: Array, degree: int, points: Array, p: int, length: int) -> Array:
    """Return the series P_0 + t P_1 + ... about each point, modulo the ideal (p, t)^length."""
    is_free, newton = _newton_matrices(rows, degree, points, p)
    # One free coordinate is a unit and stays fixed. The other is the parameter.
    is_free[np.argmax(is_free & (points != 0), axis=0), range(points.shape[1])] = False
    series = np.zeros((len(points), length, points.shape[1]), np.int64)
    series[:, 0], series[:, 1:2] = points, is_free[:, None]
    for _ in range(length - 1):
        errors = _series_values(rows, degree, series, p**length)
        series = mod(series - np.einsum("ieb,ekb->ikb", newton, errors), p**length)
    return series


@lru_cache(maxsize=256)
def discs_at(curve: Curve, p: int) -> Discs:
    """Return the discs of a curve that is smooth modulo p."""
    moduli = moduli_at(p, curve.n)
    rows, length = modular.residues(np.array(curve.equations, object), moduli[0]), len(set(moduli))
    points = points_modulo(mod(rows, p), curve.n, curve.degree, p, curve.deadline)
    series = _expansions(rows, curve.degree, points, p, length)
    return Discs(p, moduli, modular.triangulate(series, p, moduli[:1] * length)[:0:-1])
