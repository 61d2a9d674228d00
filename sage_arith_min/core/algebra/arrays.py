"""NumPy arrays of exact Sage elements.

NumPy supplies the indexing and the contractions, and Sage the arithmetic. One trap
shapes this module: in ``array * x`` NumPy turns a Sage rational ``x`` into a float.
Scalars therefore go through :func:`scaled`, and arrays are built by :func:`array`.

The rest of the package takes the type names ``Array``, ``Element``, ``Field`` and ``Matrix``
from here.
"""

from __future__ import annotations

from typing import Callable, Iterable

import numpy as np
from numpy import ndarray as Array
from sage.all import ZZ, Rational, matrix, pari
from sage.arith.functions import LCM_list
from sage.structure.element import Element as Element
from sage.structure.element import Matrix as Matrix
from sage.structure.parent import Parent as Field

_HAS_OBJECT_FROMITER = np.lib.NumpyVersion(np.__version__) >= "1.23.0"


def array(entries: Iterable[Element], *shape: int) -> Array:
    """Return the entries as an array, flat unless a shape is given."""
    if _HAS_OBJECT_FROMITER:
        result = np.fromiter(entries, dtype=object)
    else:
        entries = list(entries)
        result = np.empty(len(entries), dtype=object)
        for i, entry in enumerate(entries):
            result[i] = entry
    return result.reshape(shape) if shape else result


def filled(value: Element, *shape: int) -> Array:
    """Return an array with every entry equal to ``value``."""
    result = np.empty(shape, dtype=object)
    result.fill(value)
    return result


def identity(ring: Field, n: int) -> Array:
    """Return the identity matrix."""
    return diagonal([ring.one()] * n)


def diagonal(entries: list[Element]) -> Array:
    """Return the diagonal matrix with these entries."""
    result = filled(entries[0].parent().zero(), len(entries), len(entries))
    for i, entry in enumerate(entries):
        result[i, i] = entry
    return result


def mapped(function: Callable[[Element], Element], values: Array) -> Array:
    """Apply a function to every entry."""
    return array(map(function, values.flat)).reshape(values.shape)


def scaled(values: Array, scalar: Element) -> Array:
    """Multiply every entry by a scalar."""
    factor = np.empty(1, dtype=object)
    factor[0] = scalar
    return values * factor


def is_zero(values: Array) -> bool:
    """Return whether every entry is zero."""
    return not any(values.flat)


def contract(square: Array, tensor: Array, axis: int) -> Array:
    """Let a matrix act on one axis: slice i becomes the sum of square[i, j] * slice j."""
    return tensor.swapaxes(axis, -1).dot(square.T).swapaxes(axis, -1)


def numerators(values: Array) -> tuple[Array, Element]:
    """Return ``(d * values, d)``, in integers if the values are rational, else with d = 1.

    Sums of products are ten times faster in integers than in rationals.
    """
    if type(values.flat[0]) is not Rational:
        return values, ZZ.one()
    if all(map(Rational.is_integral, values.flat)):
        return mapped(Rational.numerator, values), ZZ.one()
    denominator = LCM_list(list(map(Rational.denominator, values.flat)))
    return mapped(Rational.numerator, scaled(values, denominator)), denominator


def over(values: Array, denominator: Element) -> Array:
    """Undo :func:`numerators`: divide every entry, inside the field."""
    return values / filled(denominator, 1)


def product(left: Array, right: Array) -> Array:
    """Multiply two matrices."""
    if type(left.flat[0]) is not Rational or left.size <= 4:
        return left.dot(right)
    (left, c), (right, d) = numerators(left), numerators(right)
    return over(left.dot(right), c * d)


def from_matrix(source: Matrix) -> Array:
    """Convert a Sage matrix."""
    return array(source.list(), source.nrows(), source.ncols())


def to_matrix(ring: Field, values: Array) -> Matrix:
    """Convert to a Sage matrix."""
    return matrix(ring, values.shape[0], values.shape[1], list(values.flat))


def to_pari(values: Array) -> Array:
    """Convert a two-dimensional array to a PARI matrix."""
    if min(values.shape) > 10:  # this way is then three times quicker
        return pari(values.tolist()).Col().Mat()
    return pari.matrix(*values.shape, list(values.flat))
