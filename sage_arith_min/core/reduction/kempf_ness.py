"""The norm of a tensor as a function on a product of groups SL_n(R).

For a smooth model the function has one minimum up to rotations (Kempf and Ness), and
it is convex along the geodesics exp(tX), X symmetric. Newton's method follows these.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from typing import Dict, Sequence

import numpy as np

from ..algebra.arrays import Array, contract
from ..algebra.representation import FIXED, transform
from ..groups.action import LARGEST_SEARCHED

#: A square matrix for each group factor.
Frames = Dict[int, Array]

#: The descent pauses before rounding errors can have grown by more than e to this power.
ERROR_BUDGET = 27.0
_STEP_LENGTHS = 2.0 ** np.arange(-3, 6)


def factor_sizes(tensor: Array, axes: Sequence[int]) -> dict[int, int]:
    """Return the n of each factor SL_n."""
    return {factor: n for factor, n in zip(axes, tensor.shape) if factor != FIXED}


@lru_cache(maxsize=None)
def directions(n: int) -> Array:
    """Return an orthogonal basis of the symmetric integer matrices of trace zero."""
    basis = np.zeros((n * (n + 1) // 2 - 1, n, n), dtype=int)
    for k in range(n - 1):
        basis[k, range(k + 1), range(k + 1)] = 1
        basis[k, k + 1, k + 1] = -k - 1
    for k, (i, j) in enumerate(combinations(range(n), 2), start=n - 1):
        basis[k, i, j] = basis[k, j, i] = 1
    return basis


@lru_cache(maxsize=None)
def unit_directions(n: int, hermitian: bool) -> Array:
    """Return an orthonormal basis of the symmetric, or Hermitian, matrices of trace zero."""
    basis = directions(n)
    if hermitian:
        basis = np.vstack([basis, 1j * (np.triu(basis[n - 1 :]) - np.tril(basis[n - 1 :]))])
    return basis / np.linalg.norm(basis, axis=(1, 2), keepdims=True)


def velocities(tensor: Array, axes: Sequence[int], bases: Frames) -> Array:
    """Return, as rows, the derivatives of the tensor along each factor's directions.

    With J this matrix, the squared norm has gradient 2 J v and Hessian 4 J J^T.
    """
    blocks = []
    for factor, basis in bases.items():
        stacked = basis.reshape(-1, basis.shape[-1])
        block = 0
        for axis in (i for i, f in enumerate(axes) if f == factor):
            shape = (*tensor.shape[:axis], len(basis), *tensor.shape[axis:])
            block = block + np.moveaxis(contract(stacked, tensor, axis).reshape(shape), axis, 0)
        blocks.append(np.reshape(block, (len(basis), -1)))
    return np.vstack(blocks)


def assemble(step: Array, bases: Frames) -> Frames:
    """Turn coordinates along the directions into one symmetric matrix for each factor."""
    result, start = {}, 0
    for factor, basis in bases.items():
        count, n, _ = basis.shape
        result[factor] = step[start : start + count].dot(basis.reshape(count, -1)).reshape(n, n)
        start += count
    return result


def along_axes(vectors: Frames, axes: Sequence[int]) -> Array:
    """Return the tensor whose entry (i, j, ...) is u[i] + v[j] + ..., a vector for each axis.

    It has length 1 along a fixed axis.
    """
    total = np.zeros((), dtype=int)
    for factor in axes:
        total = np.add.outer(total, vectors.get(factor, [0]))
    return total


def descend(tensor: Array, axes: Sequence[int]) -> tuple[Frames, bool]:
    """Shorten a real or complex tensor of doubles, as far as their precision allows.

    Return matrices E such that the tensor is E applied to a shorter one, and whether
    that one is the shortest.
    """
    if max(factor_sizes(tensor, axes).values()) > LARGEST_SEARCHED:
        return _descend_by_turns(tensor, axes)
    bases = {
        f: unit_directions(n, np.iscomplexobj(tensor))
        for f, n in factor_sizes(tensor, axes).items()
    }
    frames = {f: np.eye(basis.shape[-1]) for f, basis in bases.items()}
    budget = ERROR_BUDGET
    tensor = tensor / np.linalg.norm(tensor)
    for _ in range(200):
        jacobian = velocities(tensor, axes, bases)
        gradient = (jacobian @ tensor.ravel().conj()).real
        slope = np.linalg.norm(gradient)
        hessian = 2 * (jacobian @ jacobian.conj().T).real + (slope / 20 + 1e-13) * np.eye(
            len(gradient)
        )
        step = -np.linalg.solve(hessian, gradient)
        if np.linalg.norm(step) < 0.01 or slope < 1e-10:
            return frames, budget > ERROR_BUDGET / 4

        # In the eigenvectors of the step, each entry just grows or decays exponentially.
        spectra = {f: np.linalg.eigh(x) for f, x in assemble(step, bases).items()}
        tensor = transform(tensor, axes, {f: q.conj().T for f, (_, q) in spectra.items()})
        rates = along_axes({f: values for f, (values, _) in spectra.items()}, axes)
        lengths = np.minimum(_STEP_LENGTHS, budget / (rates.max() - rates.min()))
        norms = (
            np.exp(2 * np.outer(lengths, np.broadcast_to(rates, tensor.shape)))
            @ np.abs(tensor.ravel()) ** 2
        )
        length, norm = lengths[norms.argmin()], np.sqrt(norms.min())

        tensor = tensor * np.exp(length * rates) / norm
        for f, (values, q) in spectra.items():
            frames[f] = frames[f] @ q * np.exp(-length * values)
        budget -= length * rates.max() - np.log(norm)
        if budget < 2:
            break
    return frames, False


def _descend_by_turns(tensor: Array, axes: Sequence[int]) -> tuple[Frames, bool]:
    """Do as :func:`descend` does, without a Hessian: each factor in turn makes the slices along its
    axes orthogonal and of equal length. This is operator scaling, and converges only linearly."""
    frames = {f: np.eye(n) for f, n in factor_sizes(tensor, axes).items()}
    budget, tensor = ERROR_BUDGET, tensor / np.linalg.norm(tensor)
    for _ in range(200):
        largest = 0.0
        for f, frame in frames.items():
            own = [i for i, factor in enumerate(axes) if factor == f]
            slices = np.hstack([np.moveaxis(tensor, i, 0).reshape(len(frame), -1) for i in own])
            values, q = np.linalg.eigh(slices @ slices.conj().T)
            logs = np.log(np.maximum(values, 1e-14 * values[-1]))
            spread = (logs[-1] - logs[0]) / 2
            rates = (logs.mean() - logs) / (2 * len(own)) * budget / max(budget, spread)
            tensor = transform(tensor, axes, {f: (q * np.exp(rates)).conj().T})
            norm = np.linalg.norm(tensor)
            tensor, frames[f] = tensor / norm, frame @ q * np.exp(-rates)
            budget -= len(own) * rates.max() - np.log(norm)
            if budget < 2:
                return frames, False
            largest = max(largest, spread)
        if largest < 0.01:
            break
    return frames, budget > ERROR_BUDGET / 4


def short_step(
    tensor: Array, axes: Sequence[int], frames: Frames, logarithms: Frames
) -> tuple[Array, Frames]:
    """Move a tensor by the exponentials of small matrices, and its E by their inverses."""
    moves = {f: np.eye(len(x)) + x + x @ x / 2 for f, x in logarithms.items()}
    frames = {f: frames[f] @ np.linalg.inv(move) for f, move in moves.items()}
    return transform(tensor, axes, moves), frames


def polish(tensor: Array, axes: Sequence[int]) -> tuple[Frames, Array, float]:
    """Finish the descent of a real tensor by full Newton steps.

    Return the matrices E, the shortest tensor, and an estimate of the relative error in E. That is
    large where the norm hardly changes along some direction.
    """
    bases = {f: unit_directions(n, False) for f, n in factor_sizes(tensor, axes).items()}
    frames = {f: np.eye(basis.shape[-1]) for f, basis in bases.items()}
    for _ in range(8):
        tensor = tensor / np.linalg.norm(tensor)
        jacobian = velocities(tensor, axes, bases)
        curvatures, eigenvectors = np.linalg.eigh(2 * jacobian @ jacobian.T)
        if curvatures[0] < 1e-12:
            break
        step = -eigenvectors @ (jacobian @ tensor.ravel() @ eigenvectors / curvatures)
        if (length := np.linalg.norm(step)) > 1:
            break
        tensor, frames = short_step(tensor, axes, frames, assemble(step, bases))
        if length < 1e-6:
            return frames, tensor, 10 * length**2 + 1e-15 / curvatures[0]
    return frames, tensor, 1.0
