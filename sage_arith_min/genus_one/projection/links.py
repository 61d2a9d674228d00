"""The isomorphism between a curve and its projection from a point, at every point."""

from __future__ import annotations

from ...core.algebra import linear, points
from ...core.algebra.arrays import Array, Element, Field, array
from ..base.raw import RawGenusOne
from ..cubic.raw import RawCubic
from ..normal.raw import RawNormal
from ..pfaffian.raw import RawPfaffian
from ..quadrics.raw import RawQuadrics
from ..quartic.algebra import evaluate
from ..quartic.raw import RawQuartic
from . import projection

#: The raw class of each degree that has a kind of its own. This is the only table by degree: what
#: else depends on the degree is an attribute of these classes.
RAW_CLASSES: dict[int, type[RawGenusOne]] = {
    kind.degree: kind for kind in (RawQuartic, RawCubic, RawQuadrics, RawPfaffian)
}


def raw_class(degree: int) -> type[RawGenusOne]:
    """Return the raw class of any degree."""
    return RAW_CLASSES.get(degree, RawNormal)


class Link:
    """A model ``upper``, a point on it, and its projection ``lower`` from that point.

    The projection forgets the last coordinate of ``centred``, which is ``upper`` in
    coordinates where the point is (0 : ... : 0 : 1).
    """

    def __init__(self, upper: RawGenusOne, point: Array) -> None:
        self.upper = upper
        self.centre = centre(upper.field, upper.degree)
        self.basis = points.basis_ending_in(point)
        self.centred = upper.substituted(self.basis)
        vector = self.centred.vector
        if upper.degree == 3:
            lower = projection.cubic_to_quartic(vector)
        elif upper.degree == 4:
            lower = projection.quadrics_to_cubic(vector)
        else:
            rows = projection.rows_for_projection(vector)
            lower = projection.pfaffian_to_quadrics(upper.action.act((rows, None), vector))
        self.lower = RAW_CLASSES[upper.degree - 1](upper.field, lower)

    def _tangent(self) -> Array:
        """Return the direction of the curve at the centre, without its last coordinate."""
        gradients = [[d(*self.centre) for d in f.gradient()[:-1]] for f in self.centred.equations()]
        rows = array((c for row in gradients for c in row), len(gradients), -1)
        return linear.annihilator(rows, self.upper.field)[0]

    def down(self, point: Array) -> Array:
        """Return the image on ``lower`` of a point of ``upper``."""
        *rest, last = point.dot(linear.inverse(self.basis))
        at_centre = not any(rest)
        image = self._tangent() if at_centre else array(rest)
        if self.upper.degree > 3:
            return image
        f1, f2, _ = projection.binary_parts(self.centred.vector)
        return array([*image, -evaluate(f2, *image) if at_centre else evaluate(f1, *image) * last])

    def up(self, point: Array) -> Array:
        """Return the point of ``upper`` over a point of ``lower``."""
        if self.upper.degree == 3:
            rest, last = point[:2], self._last_on_cubic(*point)
        else:
            rest, last = point, self._last_on_quadrics(point)
        return (self.centre if last is None else array([*rest, last])).dot(self.basis)

    def generic_up(self, point: Array) -> Array:
        """Return :meth:`up` of a generic point, without dividing."""
        if self.upper.degree == 3:
            rest, last = point[:2], point[2]
            slope = evaluate(projection.binary_parts(self.centred.vector)[0], *rest)
        else:
            zero, rest = 0 * point[0], point
            quadric = next(
                q for q in self.centred.equations() if q.degree(q.parent().gens()[-1]) > 0
            )
            last = -quadric(*rest, zero)
            slope = quadric(*rest, zero + 1) + last
        return array([*(x * slope for x in rest), last]).dot(self.basis)

    def _last_on_cubic(self, x: Element, z: Element, y: Element) -> Element | None:
        f1, f2, f3 = (evaluate(f, x, z) for f in projection.binary_parts(self.centred.vector))
        return y / f1 if f1 else -f3 / f2 if y + f2 else None

    def _last_on_quadrics(self, point: Array) -> Element | None:
        """The quadrics are linear in the last coordinate; all are constant only at the centre."""
        field = self.upper.field
        for quadric in self.centred.equations():
            constant = quadric(*point, field.zero())
            if slope := quadric(*point, field.one()) - constant:
                return -constant / slope
        return None


def unprojection(lower: RawGenusOne, point: Array) -> RawGenusOne:
    """Return a model whose projection from (0 : ... : 0 : 1) is equivalent to ``lower``,
    and sends that point to the given one."""
    field, degree = lower.field, lower.degree
    if degree == 2:
        walk = lower.walk().move(M=points.basis_ending_in(point[:2]))
        y = point[2] * points.normaliser(point[:2]) ** 2
        walk = walk.move(r=array([field.zero(), field.zero(), -y - walk.coefficients[2]]))
        upper = projection.quartic_to_cubic(walk.coefficients)
    else:
        build = projection.cubic_to_quadrics if degree == 3 else projection.quadrics_to_pfaffian
        upper = build(lower.substituted(points.basis_ending_in(point)).vector)
    return RAW_CLASSES[degree + 1](field, upper)


def centre(field: Field, degree: int) -> Array:
    """Return the point (0 : ... : 0 : 1)."""
    return array([field.zero()] * (degree - 1) + [field.one()])
