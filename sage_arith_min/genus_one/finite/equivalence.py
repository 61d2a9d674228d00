"""All the equivalences between two models of degree n = 2 to 5 over a finite field.

A point identifies each curve with the Jacobian E, and its hyperplane class H with the point
c = nO - H. Every isomorphism of the curves is then X -> aX + R, for an automorphism a of E, and it
respects the hyperplane classes when nR = ac' - c. Such a one is linear in the coordinates. Its
matrix is read from the images of 2n + 1 points, since a section of H + H' has only 2n zeros.

A field of fewer than 25 elements may not supply so many points. The work is then done over an
extension, and the isomorphisms that are defined over the smaller field are kept.
"""

from __future__ import annotations

from itertools import count, islice
from typing import Iterator

import numpy as np
from sage.all import GF

from ...core.algebra import linear, points
from ...core.algebra.arrays import Array, Field, array, filled, mapped
from ...core.algebra.elliptic_curves import CurvePoint
from ...core.groups.walk import Walk
from ..base.raw import RawGenusOne
from ..equivalence.coordinates import completed
from ..projection.embeddings import some_point
from ..projection.isomorphism import Chart
from .points import points_above

#: Over a field of this size a curve has at least 16 points.
_LARGE_ENOUGH = 25


class _Extension:
    """A finite field, inside one that is large enough. That may be the field itself."""

    def __init__(self, field: Field) -> None:
        q = field.cardinality()
        self.field, self.up, self._preimages = field, field, None
        if q < _LARGE_ENOUGH:
            self.field = GF(next(q**k for k in count(2) if q**k >= _LARGE_ENOUGH), "w")
            self.up = self.field
            if field.degree() > 1:
                root = min(field.modulus().change_ring(self.field).roots(multiplicities=False))
                self.up = field.hom([root], self.field)
            self._preimages = {self.up(x): x for x in field}

    def chart(self, model: RawGenusOne) -> Chart:
        """Return an isomorphism over the extension from a model to its Jacobian. The point that
        goes to the origin lies over the smaller field."""
        larger = type(model)(self.field, mapped(self.up, model.vector))
        return Chart(larger, mapped(self.up, some_point(model)), larger.jacobian())

    def down(self, values: Array) -> Array | None:
        """Return the entries as elements of the smaller field, if they all lie there."""
        if self._preimages is None:
            return values
        if any(x not in self._preimages for x in values.flat):
            return None
        return mapped(self._preimages.get, values)


def _divided(point: CurvePoint, n: int) -> list[CurvePoint]:
    """Return the R with nR = ``point``, in any characteristic.

    The x-coordinate of nR is x - psi_(n-1) psi_(n+1) / psi_n^2, in the division polynomials.
    """
    curve = point.curve()
    before, middle, after = (curve.division_polynomial_0(k) for k in (n - 1, n, n + 1))
    two = curve.two_division_polynomial()
    top, bottom = (two * before * after, middle**2) if n % 2 else (before * after, two * middle**2)
    equation = bottom if point.is_zero() else (two.parent().gen() - point[0]) * bottom - top
    abscissas = sorted(equation.roots(multiplicities=False))
    return [r for r in points_above(curve, abscissas) if n * r == point]


def _matrix_between(new: Array, old: Array, field: Field) -> Array:
    """Return the B that takes each row of ``new`` to a multiple of that row of ``old``, scaled so
    that its last non-zero entry is 1."""
    n = new.shape[1]
    conditions = [
        np.outer(x, normal).ravel()
        for x, image in zip(new, old)
        for normal in linear.annihilator(image[None], field)
    ]
    (solution,) = linear.annihilator(np.array(conditions), field)
    return points.normalised(solution).reshape(n, n)


def _change_of_y(new: Array, old: Array, matrix: Array, field: Field) -> Array:
    """Return (1 / mu, r) for which the points (x, z, y) of one quartic go to the points
    ((x, z)M, y / mu + r(x, z)) of another."""
    terms, values = filled(field.zero(), 4, len(new)), filled(field.zero(), 1, len(new))
    for i, ((x, z, y), image) in enumerate(zip(new, old)):
        scale = points.normaliser(image[:2]) / points.normaliser(new[i, :2].dot(matrix))
        terms[:, i], values[0, i] = array([y, x * x, x * z, z * z]), image[2] * scale**2
    (relation,) = linear.relations(np.vstack([terms, -values]), field)
    return points.normalised(relation)[:4]


def _walk(
    source: RawGenusOne, target: RawGenusOne, new: Array, old: Array, over: _Extension
) -> Walk | None:
    """Return the equivalence that pairs these points of the target with those of the source, if it
    is defined over the field of the models."""
    n = source.degree
    matrix = _matrix_between(new[:, :n], old[:, :n], over.field)
    if (rational := over.down(matrix)) is None:
        return None
    if n > 2:
        return completed(source, target, rational)
    change = over.down(_change_of_y(new, old, matrix, over.field))
    return None if change is None else source.walk().move(mu=~change[0], r=change[1:], M=rational)


def equivalences(source: RawGenusOne, target: RawGenusOne) -> Iterator[Walk]:
    """Yield every equivalence between two smooth models, up to scalars."""
    if not source.jacobian().is_isomorphic(target.jacobian()):
        return
    n, over = source.degree, _Extension(source.field)
    old, new = over.chart(source), over.chart(target)
    identify = new.target.isomorphism_to(old.target)
    samples = list(islice(points_above(new.target, over.field), 2 * n + 1))
    on_target = np.array([new.backward(point) for point in samples])
    for a in old.target.automorphisms():
        turned = [a(identify(point)) for point in samples]
        for shift in _divided(a(identify(new.covering_image())) - old.covering_image(), n):
            if over.down(points.normalised(old.backward(shift)[:n])) is None:
                continue  # the target's origin, which is rational, would go to this point
            on_source = np.array([old.backward(point + shift) for point in turned])
            if (walk := _walk(source, target, on_target, on_source, over)) is not None:
                yield walk
