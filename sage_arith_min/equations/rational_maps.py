r"""
Curves in coordinates, and the value of a rational map between them at every smooth point.

Where the formulas give 0/0, the curve is expanded in power series in a local parameter, by Newton's
method, and the value is read from the leading terms.

EXAMPLES::

    sage: from sage_arith_min.equations.rational_maps import Embedded, image_of
    sage: R.<x, y> = QQ[]
    sage: circle = Embedded(R, [x^2 + y^2 - 1], None)
    sage: image_of([QQ(1), QQ(0)], circle, [(y^2, 1 - x), (y, y^0)], circle)
    (2, 0)
"""

from __future__ import annotations

from math import inf
from typing import NamedTuple, Sequence, Tuple

from sage.all import QQ, PowerSeriesRing, matrix, vector

from ..core.algebra.arrays import Element, Field, Matrix, array
from ..core.algebra.points import normaliser
from ..core.reading.polynomials import terms_of
from ..curves.model import GenusOneModel

#: A numerator and a denominator. The first is zero if it vanishes on the curve.
Fraction = Tuple[Element, Element]


def value_at(f: Element, point: Sequence[Element]) -> Element:
    """Evaluate a polynomial over Q in the ring of a point."""
    ring = point[0].parent()
    if ring is QQ:
        return f(*point)
    terms = terms_of(f).items()
    return ring.sum(c * ring.prod(z**k for z, k in zip(point, e) if k) for e, c in terms)


class Embedded(NamedTuple):
    """An irreducible curve in an affine space, or in a weighted projective space."""

    ring: Field
    #: Generators of its prime ideal.
    equations: list[Element]
    #: The weights of the coordinates, or ``None`` if they are affine.
    weights: tuple[int, ...] | None

    @classmethod
    def of_model(cls, model: GenusOneModel) -> Embedded:
        """Return the curve of a model, in the coordinates of its points."""
        equations, n = model.equations(), model.degree()
        return cls(equations[0].parent(), equations, (1, 1, 2) if n == 2 else (1,) * n)

    def jacobian_at(self, point: Sequence[Element]) -> Matrix:
        """Return the matrix of the derivatives of the equations at a point."""
        rows = [[value_at(g, point) for g in f.gradient()] for f in self.equations]
        return matrix(point[0].parent(), rows)

    def is_singular_at(self, point: Sequence[Element]) -> bool:
        """Return whether a point of the curve is singular."""
        return bool(self.jacobian_at(point).right_nullity() > (2 if self.weights else 1))

    def standard(self, point: Sequence[Element]) -> tuple[Element, ...]:
        """Return the standard coordinates of a point: over Q, coprime integers if projective."""
        if self.weights is None:
            return tuple(point)
        scale = normaliser(array(z for z, w in zip(point, self.weights) if w == 1))
        return tuple(z * scale**w for z, w in zip(point, self.weights))


class _Branch:
    """The expansion of a curve at a smooth point, which is lengthened as it is needed."""

    def __init__(self, curve: Embedded, point: Sequence[Element]) -> None:
        moving = list(range(len(point)))
        if curve.weights:
            moving.remove(next(i for i, z in enumerate(point) if z))
        jacobian = curve.jacobian_at(point).matrix_from_columns(moving)
        rows, columns = jacobian.pivot_rows(), jacobian.pivots()
        self._inverse = ~jacobian.matrix_from_rows_and_columns(rows, columns)
        self._equations = [curve.equations[i] for i in rows]
        self._dependent = [moving[j] for j in columns]
        (free,) = set(moving) - set(self._dependent)
        self._ring = PowerSeriesRing(point[0].parent(), "t_")
        self._series = [self._ring(z) for z in point]
        self._series[free] += self._ring.gen()
        self._precision = 1

    def _value(self, f: Element) -> Element:
        return value_at(f, [z.add_bigoh(self._precision) for z in self._series])

    def _lengthen(self) -> None:
        k, self._precision = self._precision, self._precision + 1
        errors = vector(self._ring.base_ring(), [self._value(f)[k] for f in self._equations])
        for i, c in zip(self._dependent, self._inverse * errors):
            self._series[i] -= c * self._ring.gen() ** k

    def _leading(self, f: Element) -> tuple[int, Element]:
        while (value := self._value(f)).valuation() >= self._precision:
            self._lengthen()
        return value.valuation(), value[value.valuation()]

    def leading_term(self, fraction: Fraction) -> tuple[float, Element]:
        """Return the order of a function at the point, and its first coefficient."""
        if not fraction[0]:
            return inf, self._ring.base_ring().zero()
        (i, a), (j, b) = map(self._leading, fraction)
        return int(i - j), a / b


def image_of(
    point: Sequence[Element], source: Embedded, fractions: Sequence[Fraction], target: Embedded
) -> tuple[Element, ...] | None:
    """Return the image of a smooth point, or ``None`` if it is at infinity on an affine curve."""
    values = [(value_at(a, point), value_at(b, point)) for a, b in fractions]
    weights = target.weights or (0,) * len(fractions)
    is_base_point = target.weights and not any(a for (a, _), w in zip(values, weights) if w == 1)
    if all(b for _, b in values) and not is_base_point:
        return target.standard([a / b for a, b in values])
    branch = _Branch(source, point)
    terms = [branch.leading_term(fraction) for fraction in fractions]
    least = min((order for (order, _), w in zip(terms, weights) if w == 1), default=0)
    if any(order < w * least for (order, _), w in zip(terms, weights)):
        return None
    return target.standard([c * int(order == w * least) for (order, c), w in zip(terms, weights)])
