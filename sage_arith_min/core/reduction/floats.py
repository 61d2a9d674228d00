"""The passage from exact numbers of any size to doubles."""

from __future__ import annotations

from functools import wraps
from typing import Any, Callable, TypeVar, cast

import numpy as np

from ..algebra.arrays import Array

Function = TypeVar("Function", bound=Callable[..., Any])


def to_doubles(integers: Array, exponents: Array | int = 0) -> tuple[Array, int]:
    """Return ``(d, e)`` with d * 2^e close to integers / 2^exponents, and max |d| near 1."""
    values = [int(n) for n in integers.flat]
    if not np.ndim(exponents) and (longest := max(map(abs, values)).bit_length()) < 1000:
        return np.ldexp(np.array(values, float), -longest).reshape(
            integers.shape
        ), longest - exponents
    lengths = np.array([n.bit_length() for n in values])
    dropped = np.maximum(lengths - 62, 0)
    leading = np.array([n >> k for n, k in zip(values, dropped.tolist())], dtype=float)
    offsets = np.broadcast_to(exponents, integers.shape).ravel()
    top = int((lengths - offsets)[lengths > 0].max())
    powers = np.clip(dropped - offsets - top, -2000, 0).astype(np.intc)
    return np.ldexp(leading, powers).reshape(integers.shape), top


def in_doubles(function: Function) -> Function:
    """Run a function with NumPy's usual attitude to floating-point errors, whatever the user's.

    Underflow is part of the method: what is negligible becomes zero.
    """

    @wraps(function)
    def guarded(*arguments: Any, **options: Any) -> Any:
        with np.errstate(all="warn", under="ignore"):
            return function(*arguments, **options)

    return cast(Function, guarded)
