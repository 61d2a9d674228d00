"""The two points that belong to the matrix of an isomorphism from degree n + 1 to degree n.

For n = 2 or 3, such an isomorphism is the projection from a point P of the upper curve, and its
n x (n + 1) matrix M has P as its kernel. It takes P itself to MT, where T is the tangent direction
there. The entries may lie in any ring, and be polynomials.
"""

from __future__ import annotations

from itertools import permutations

import numpy as np
from sage.all import Permutation, prod

from ...core.algebra.arrays import Array, Element, array
from ..base.raw import RawGenusOne
from ..quartic.algebra import evaluate


def kernel(rows: Array) -> Array:
    """Return the signed maximal minors of n rows of length n + 1."""
    minors = [0 * rows[0, 0]] * rows.shape[1]
    for order in permutations(range(rows.shape[1])):
        term = prod(row[j] for row, j in zip(rows, order))
        minors[order[-1]] += Permutation([j + 1 for j in order]).sign() * term
    return array(minors)


def _value(form: Element, point: Array) -> Element:
    terms = (c * prod(x**k for x, k in zip(point, e) if k) for e, c in form.dict().items())
    return sum(terms, 0 * point[0])


def image_of_kernel(low: RawGenusOne, high: RawGenusOne, rows: Array, j: int, u: Element) -> Array:
    """Return the point of ``low``, given that coordinate j of the kernel is not zero.

    The isomorphism takes the differential of ``high`` to u times that of ``low``. That decides the
    sign of y on a quartic: see the formula in :func:`.projection.cubic_to_quartic`.
    """
    centre, equations = kernel(rows), high.equations()
    gradients = [array(_value(d, centre) for d in f.gradient()) for f in equations]
    plane = array(0 * centre[0] + int(i == j) for i in range(len(centre)))
    tangent = kernel(np.array([*gradients, plane]))
    image = rows.dot(tangent)
    if low.degree == 3:
        return image
    polar = centre.dot([_value(d, tangent) for d in equations[0].gradient()])
    return array([*image, -(u * polar + evaluate(low.vector[:3], *image)) / 2])
