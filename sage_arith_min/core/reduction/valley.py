"""Balanced models of a curve that is, to the precision of doubles, a polygon.

When the j-invariant is huge, the shortest real form is extremely close to a tensor that a torus
fixes. The norm then hardly changes along that torus, in a *valley* that is about as long as the
logarithm of j. :mod:`.balance` stops as soon as it enters the valley, but the bases that lead to
small models lie well inside. So we walk along its floor, in straight lines in seeded random
directions, and turn wherever the norm begins to rise.
"""

from __future__ import annotations

from random import Random
from typing import NamedTuple

import numpy as np

from ..algebra.arrays import Array
from ..groups.walk import Walk
from .balance import Balance, balance, in_frames, reduce_basis
from .kempf_ness import Frames, along_axes, assemble, short_step, unit_directions, velocities

#: A direction is flat if the norm has less than this curvature along it.
_FLAT = 1e-8
#: A step multiplies no entry of the tensor by more than e to this power.
_STRIDE = 16


class _Point(NamedTuple):
    """A balanced model on the floor of the valley, and its E as 2^exponents * bases."""

    walk: Walk
    exponents: Frames
    bases: Frames
    #: An orthonormal basis of the flat directions, as columns.
    flat: Array


def along_valley(walk: Walk, steps: int, random: Random) -> list[Walk]:
    """Return the balanced models along a path of at most this many steps in the valley; none, if
    there is no valley."""
    action = walk.action
    near = balance(action.tensor(walk.coefficients), action.representation.axes)
    here = _on_floor(walk, near, 30)  # balancing may stop a little short of the valley
    if not here.flat.size:
        return []
    walks, heading = [here.walk], None
    for _ in range(steps):
        if heading is None:
            heading = np.array([random.gauss(0, 1) for _ in here.flat])
        heading = here.flat @ (heading @ here.flat)
        heading /= np.linalg.norm(heading)
        there = _on_floor(here.walk, _step(here, heading), 8)
        if np.linalg.norm(heading @ there.flat) > 0.9:
            here = there
            walks.append(here.walk)
        else:
            heading = None
    return walks


def _directions(bases: Frames) -> Frames:
    return {f: unit_directions(len(basis), False) for f, basis in bases.items()}


def _step(point: _Point, heading: Array) -> Balance:
    """Stretch the lattices along a flat direction, and reduce their bases."""
    logarithms = assemble(heading, _directions(point.bases))
    spectra = {f: np.linalg.eigh(x) for f, x in logarithms.items()}
    axes = point.walk.action.representation.axes
    rates = along_axes({f: values for f, (values, _) in spectra.items()}, axes)
    length = _STRIDE / np.abs(rates).max()
    moves, exponents, bases = {}, {}, {}
    for f, (values, q) in spectra.items():
        stretched = point.bases[f] @ (q * np.exp(length * values)) @ q.T
        moves[f], exponents[f], bases[f] = reduce_basis(point.exponents[f], stretched)
    return Balance(moves, exponents, bases)


def _on_floor(walk: Walk, near: Balance, steps: int) -> _Point:
    """Make some moves, and correct E by Newton's method across the valley. If that does not
    converge in this many steps, no direction counts as flat."""
    action, axes = walk.action, walk.action.representation.axes
    moves, exponents, bases = near
    walk, directions = walk.apply(action.from_unimodular(moves)), _directions(bases)
    tensor = in_frames(action.tensor(walk.coefficients), axes, exponents, bases)
    for _ in range(steps):
        tensor = tensor / np.linalg.norm(tensor)
        jacobian = velocities(tensor, axes, directions)
        curvatures, vectors = np.linalg.eigh(2 * jacobian @ jacobian.T)
        is_steep = curvatures > _FLAT
        across = vectors[:, is_steep]
        step = -across @ (jacobian @ tensor.ravel() @ across / curvatures[is_steep])
        if (length := np.linalg.norm(step)) > 2:
            break
        tensor, bases = short_step(tensor, axes, bases, assemble(step, directions))
        if length < 1e-6:
            return _Point(walk, exponents, bases, vectors[:, ~is_steep])
    return _Point(walk, exponents, bases, vectors[:, :0])
