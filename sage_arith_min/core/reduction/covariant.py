"""The reduction covariant to any precision."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable, Sequence

from cypari2 import PariError
from sage.all import QQ, RR, ZZ, RealField, pari

from ..algebra.arrays import Array, Matrix, array, identity, mapped, scaled, to_matrix, to_pari
from ..algebra.representation import transform
from ..groups.walk import Walk
from ..reading.scalars import brief
from ..running.pari_errors import lacks_precision
from .balance import balance
from .floats import in_doubles
from .kempf_ness import Frames, assemble, directions, factor_sizes, velocities


class WorkingPrecisionError(ArithmeticError):
    """A numerical computation needs more bits than it was given."""


def checked_precision(prec: Any) -> int:
    """Return a user's number of bits as an int."""
    if not hasattr(prec, "__index__"):
        raise TypeError(f"prec must be a number of bits, got {brief(prec)}")
    if prec < 2:
        raise ValueError(f"prec must be at least 2, got {prec}")
    return int(prec)


def stabilised(compute: Callable[[int], Matrix], prec: int) -> Matrix:
    """Raise the working precision until two results agree to ``prec`` bits of their norm."""
    bits, previous = prec + 32, None
    while bits < 4096 * (prec + 32):
        try:
            result = compute(bits)
        except (WorkingPrecisionError, ZeroDivisionError):
            result = None
        except PariError as failure:
            if not lacks_precision(failure):
                raise
            result = None
        if result is not None and previous is not None:
            error = max(abs(x) for x in (result - previous).list())
            if error <= max(abs(x) for x in result.list()) >> (prec + 4):
                return result
        bits, previous = 2 * bits, result
    raise ArithmeticError(f"the result did not settle to {prec} bits at {bits // 2} working bits")


class Newton:
    """Newton's method for the shortest real form of a tensor, in fixed-point arithmetic.

    Its progress is kept, so that a call with more bits starts from the last answer.
    """

    def __init__(self, tensor: Array, axes: Sequence[int]) -> None:
        self.tensor, self.axes = tensor, axes
        sizes = factor_sizes(tensor, axes)
        self.bases = {f: mapped(ZZ, directions(n)) for f, n in sizes.items()}
        self.frames = {f: identity(ZZ, n) for f, n in sizes.items()}

    def _step(self, bits: int) -> Frames:
        """Return the symmetric matrices of the Newton step, times 2^bits."""
        current = truncated(transform(self.tensor, self.axes, self.frames), bits)
        jacobian = to_pari(velocities(current, self.axes, self.bases))
        hessian = 2 * jacobian * jacobian.mattranspose()
        hessian += (hessian.trace() >> (bits - 8)) * pari.matid(len(hessian))
        gradient = jacobian * to_pari(current.reshape(-1, 1)) << bits
        step = (hessian * pari(RealField(2 * bits)(1))).matsolve(-gradient)[0]
        return assemble(array(ZZ(x.round(estimate=True)[0]) for x in step), self.bases)

    def gram_matrix(self, factor: int, bits: int) -> Matrix:
        """Return the inner product on one factor, with determinant 1."""
        frame = to_matrix(QQ, self.settle(bits)[factor])
        gram = ~(frame.transpose() * frame)
        return gram / RealField(bits)(gram.determinant()).nth_root(frame.nrows())

    def settle(self, bits: int) -> Frames:
        """Return integer matrices that take the tensor to a multiple of its shortest form.

        The steps end when half of the bits are settled, since the last one doubles that.
        """
        for _ in range(2 * bits):
            logarithms = self._step(bits)
            # Along a step whose rates are at most s, the Hessian grows by e^(2s) at most.
            rates = [max(abs(logarithms[f]).sum(axis=1)) for f in self.axes if f in logarithms]
            spread = sum(rates) / ZZ(2) ** bits
            length = RR(1 + spread).log() / spread if spread > 1 else 1
            unit = QQ(2 << bits) / QQ(length)
            for f, x in logarithms.items():
                half = x + scaled(identity(ZZ, len(x)), unit.round())  # 1 + length * x / 2
                self.frames[f] = truncated(half.dot(half).dot(self.frames[f]), 2 * bits)
            if spread < ZZ(2) ** -(bits // 2):
                return self.frames
        raise WorkingPrecisionError


def truncated(integers: Array, bits: int) -> Array:
    """Scale by a power of two, and round, so that the largest entry has this many bits."""
    excess = max(x.nbits() for x in integers.flat) - bits
    return mapped(lambda x: x >> excess, integers)


@in_doubles
def of_model(walk: Walk, factor: int, prec: int) -> Matrix:
    """Return the covariant of a rational model, by way of a balanced one."""
    tensor, axes = walk.action.tensor(walk.coefficients), walk.action.representation.axes
    moves = balance(tensor, axes).moves
    newton = Newton(transform(tensor, axes, moves), axes)
    return pulled_back(partial(newton.gram_matrix, factor), to_matrix(QQ, moves[factor]), prec)


def pulled_back(compute: Callable[[int], Matrix], move: Matrix, prec: int) -> Matrix:
    """Return a model's covariant, given a way to that of its image under a unimodular move."""
    back = ~move
    gram = stabilised(lambda bits: back * compute(bits) * back.transpose(), prec)
    return ((gram + gram.transpose()) / 2).change_ring(RealField(prec))
