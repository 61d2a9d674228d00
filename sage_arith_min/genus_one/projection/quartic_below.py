"""The map of degree 4 from a pair of quadrics to the quartic that it covers."""

from __future__ import annotations

from itertools import combinations

from ...core.algebra.arrays import Array, Element, array, from_matrix, to_matrix
from ..quadrics.algebra import REPRESENTATION, covered_quartic
from ..quartic.algebra import evaluate


def _determinant(rows: list[Array]) -> Element:
    """Expand by two rows, which does not divide, so that the entries may be polynomials."""
    a, b, c, d = rows
    pairs = list(combinations(range(4), 2))
    return sum(
        (-1) ** (i + j + 1) * (a[i] * b[j] - a[j] * b[i]) * (c[k] * d[m] - c[m] * d[k])
        for (i, j), (k, m) in zip(pairs, reversed(pairs))
    )


def on_quartic(coefficients: Array, point: Array) -> Array:
    """Return the image (x, z, y) of a point v, in any characteristic but 2.

    With A and B the matrices of the quadrics, (x : z) is (-v A adj(B) A v : v B adj(A) B v), and
    2y + P is the Jacobian determinant of all four quadrics. When A and B are diagonal this is the
    identity that makes det(xA + zB) a square.
    """
    a, b = REPRESENTATION.polarise(coefficients)
    field = coefficients[0].parent()
    mixed = [m.dot(from_matrix(to_matrix(field, n).adjugate())).dot(m) for m, n in ((a, b), (b, a))]
    gradients = [square.dot(point) for square in (a, b, *mixed)]
    x, z = -gradients[2].dot(point), gradients[3].dot(point)
    cross = evaluate(covered_quartic(coefficients)[:3], x, z)
    return array([x, z, (_determinant(gradients) - cross) / 2])
