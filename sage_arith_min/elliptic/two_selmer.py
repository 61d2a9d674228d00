"""The 2-Selmer group of an elliptic curve, as users hold it."""

from __future__ import annotations

from typing import Callable, Sequence

from sage.all import QQ, EllipticCurve
from sage.structure.element import Matrix, Vector

from ..core.algebra.elliptic_curves import WeierstrassCurve
from ..core.minimisation.simplification import simplified
from ..core.models.model import Model
from ..core.models.options import checked_flag
from ..core.places import places_of
from ..curves.binary_quartic import BinaryQuartic
from ..descent.curves import Curve
from ..descent.two import TwoDescent
from .arguments import read_points, with_invariants_of
from .selmer_group import SelmerGroup


class TwoSelmerGroup(SelmerGroup):
    """Its coverings are quartics with the invariants of the curve's minimal equation."""

    def __init__(self, E: WeierstrassCurve, descent: TwoDescent) -> None:
        self._given, self._descent, self._space = E, descent, descent.space

    def _subject(self) -> tuple[str, object]:
        return "2-Selmer group of", self._given

    def _covering(self, element: Vector) -> BinaryQuartic:
        curve = self._descent.curve
        places = list(map(places_of(QQ).place, curve.primes))
        with curve.deadline.in_force():
            walk = simplified(self._descent.quartic(element), places, 1)
        return BinaryQuartic._new(QQ, walk.coefficients)

    def _plain_covering(self, element: Vector) -> BinaryQuartic:
        curve, quartic = self._descent.curve, self._covering(element)
        with curve.deadline.in_force():
            return quartic.simplify(primes=sorted({2, *curve.primes}), cross_terms=False)

    def _coverings_with(self, cross_terms: bool) -> Callable[[Vector], BinaryQuartic]:
        return self._covering if checked_flag(cross_terms, "cross_terms") else self._plain_covering

    def _class_of_point(self, point: object) -> Vector:
        (P,) = read_points(self._given, [point], "the point")
        return self._descent.class_of_point(
            self._given.isomorphism_to(self._descent.curve.minimal)(P)
        )

    def _class_of_model(self, model: Model) -> Vector:
        quartic = with_invariants_of(self._descent.curve.minimal, model, BinaryQuartic)
        if (element := self._descent.class_of_quartic(quartic._raw)) is None:
            raise ValueError("the model is not in the Selmer group: it is not locally soluble")
        return element

    def _rank_bound(self) -> int:
        return self._descent.pairing.nullity() - self._descent.torsion_dimension()

    def _pairing(self) -> Matrix:
        return self._descent.pairing.__copy__()

    def __reduce__(self) -> tuple[Callable[..., SelmerGroup], tuple[object, ...]]:
        basis = [BinaryQuartic._new(QQ, quartic.vector) for quartic in self._descent.basis]
        primes = list(map(int, self._descent.curve.primes))
        return restore, (list(map(str, self._given.ainvs())), primes, basis)


def restore(equation: list[str], primes: list[int], basis: Sequence[BinaryQuartic]) -> SelmerGroup:
    """Rebuild a saved group, with no descent. Users' files name this function."""
    E = EllipticCurve(list(map(QQ, equation)))
    curve = Curve(E.ainvs(), known=primes)
    return TwoSelmerGroup(E, TwoDescent(curve, [quartic.coefficients() for quartic in basis]))
