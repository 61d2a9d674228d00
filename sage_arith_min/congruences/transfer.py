"""From a point of one elliptic curve to the n-covering of a congruent one that has its class.

In odd degree that is a member of a pencil. In even degree the members are all *shifted* by one
class of order 2, which is the member for the origin, and has to be taken off again.
"""

from __future__ import annotations

from functools import cached_property

from sage.all import QQ

from ..core.algebra.arrays import Array, Element
from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ..core.minimisation.simplification import simplified
from ..core.reduction import balanced
from ..descent import square_classes, sums
from ..descent.curves import two_torsion_cubic
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.hesse.congruence import Congruence, congruences
from ..genus_one.projection import embeddings
from ..genus_one.quadrics.raw import RawQuadrics
from ..genus_one.quartic.raw import RawQuartic


def _covering(point: CurvePoint, n: int) -> RawGenusOne:
    """Return a balanced n-covering for a point, with the invariants of its curve."""

    def balance(model: RawGenusOne, origin: Array) -> embeddings.Pointed:
        walk = balanced(model.walk())
        parts = model.action.complete(walk.parts, QQ)
        return model.at(walk), model.action.carry(parts, [origin])[0]

    return embeddings.of_elliptic_curve(point.curve(), point, n, balance)[0]


class Transfer:
    """One isomorphism from the n-torsion of a curve F to that of another."""

    def __init__(self, F: WeierstrassCurve, n: int, congruence: Congruence) -> None:
        self._origin, self._n, self._congruence = F(0), n, congruence

    def member(self, point: CurvePoint) -> RawGenusOne:
        """Return the member of the pencil of a point's covering."""
        return self._congruence(_covering(point, self._n))

    def _small_member(self, point: CurvePoint) -> tuple[RawGenusOne, Element]:
        """Also return the factor by which the roots of its cubic have grown."""
        member = self.member(point)
        walk = simplified(member, None, 0)
        return member.at(walk), walk.determinant**2

    @cached_property
    def _shift(self) -> tuple[RawGenusOne, Element]:
        return self._small_member(self._origin)

    def __call__(self, point: CurvePoint) -> RawGenusOne | None:
        """Return a model for the point's class, unless it has none of degree n."""
        if self._n % 2:
            return self.member(point)
        (model, scale), (shift, shift_scale) = self._small_member(point), self._shift
        if isinstance(model, RawQuadrics) and isinstance(shift, RawQuadrics):
            form, theta = sums.class_of_order_two(shift)
            return sums.added(model, square_classes.Conic(form, theta * scale / shift_scale))
        if not (isinstance(model, RawQuartic) and isinstance(shift, RawQuartic)):
            raise TypeError(f"the degree must be 2 or 4, got {self._n}")
        cubic = two_torsion_cubic(*model.c_invariants())
        other = square_classes.class_of_quartic(shift)(cubic.parent().gen() * shift_scale / scale)
        return square_classes.quartic_of_class(
            cubic, square_classes.class_of_quartic(model) * other % cubic
        )


def transfers(F: WeierstrassCurve, E: WeierstrassCurve, n: int) -> list[Transfer]:
    """Return those from F to E, up to scalars."""
    return [Transfer(F, n, congruence) for congruence in congruences(_covering(F(0), n), E)]
