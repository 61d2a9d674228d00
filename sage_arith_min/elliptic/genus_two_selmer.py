"""The 2-Selmer group of a genus 2 Jacobian, as users hold it."""

from __future__ import annotations

from functools import cached_property
from typing import Callable

from sage.all import GF, QQ, ZZ, Integer, matrix
from sage.structure.element import Matrix, Vector

from ..arithmetic.local_classes import RationalPlace
from ..core.models.model import Model
from ..core.reading.scalars import brief
from ..core.reduction.search import is_lopsided
from ..core.running.factoring import remembering_primes
from ..genus_two.covering import Genus2Covering
from ..genus_two.curve import Genus2Curve
from ..genus_two.descent.equations import SmallEquation
from ..genus_two.descent.pairing import Pairing
from ..genus_two.descent.selmer import Basis, Genus2Descent, algebra_of
from ..genus_two.descent.solubility import minimal_pair
from ..genus_two.pairs import SelmerPair
from .selmer_group import SelmerGroup


class UnknownPairing(ArithmeticError):
    """Too few Kummer surfaces have shown a point. ``entries`` has ``None`` for each unknown."""

    def __init__(self, entries: list[list[int | None]]) -> None:
        super().__init__(entries)
        self.entries = entries

    def __str__(self) -> str:
        unknown = [
            (i, j) for i, row in enumerate(self.entries) for j, x in enumerate(row) if x is None
        ]
        return (
            f"the entries {[(i, j) for i, j in unknown if i <= j]} of the pairing are unknown, "
            f"since too few twisted Kummer surfaces show a rational point: {self.entries}"
        )


class Genus2SelmerGroup(SelmerGroup):
    """Its coverings are models for the curve's own equation."""

    def __init__(self, curve: Genus2Curve, descent: Genus2Descent) -> None:
        self._curve, self._descent, self._space = curve, descent, descent.space

    def _subject(self) -> tuple[str, object]:
        return "2-Selmer group of the Jacobian of", self._curve

    def _covering(self, element: Vector) -> Genus2Covering:
        descent = self._descent
        if descent.sextic == self._curve.sextic:
            return Genus2Covering._of(self._curve, descent.model(element, effort=1))
        model = descent.equation.model_on_given(descent.model(element))
        balanced = Genus2Covering._of(self._curve, model := model.simplified(0))
        if is_lopsided(balanced._raw.walk()):  # the search would take minutes, and gain little
            return balanced
        return Genus2Covering._of(self._curve, model.simplified(1))

    def _class_of_point(self, point: object) -> Vector:
        return self._descent.class_of_divisor(
            self._descent.equation.divisor_on_small(self._curve.divisor(point))
        )

    def _class_of_model(self, model: Model) -> Vector:
        if not isinstance(model, Genus2Covering):
            raise TypeError(f"expected a point or a Genus2Covering, got a {type(model).__name__}")
        model._require_rational("descent")
        f, own = self._curve.sextic, model.sextic()
        if own.monic() != f.monic() or not (own[6] / f[6]).is_square():
            raise ValueError(
                f"the model must be for the sextic {brief(f)}, times a square, got {brief(own)}"
            )
        with remembering_primes(self._descent.primes()):
            pair, suspects = minimal_pair(f, model._raw)
            suspects += algebra_of(f).primes
        element = self._descent.class_of_pair(self._descent.equation.pair_on_small(pair), suspects)
        if element is None:
            raise ValueError("the model is not in the Selmer group: it is not locally soluble")
        return element

    @cached_property
    def _known(self) -> Pairing:
        return Pairing(self._descent)

    def _rank_bound(self) -> int:
        self._known.complete(is_enough=self._known.bounds_rank)
        return self._known.rank_bound()

    def _unknown(self) -> UnknownPairing:
        return UnknownPairing(
            [[x if x is None else int(x) for x in row] for row in self._known.entries()]
        )

    def _pairing(self) -> Matrix:
        self._known.complete()
        if not self._known.is_complete():
            raise self._unknown()
        return matrix(GF(2), self.dimension(), self.dimension(), self._known.entries())

    def _value(self, first: Vector, second: Vector) -> int:
        """Return one value of the pairing, with no more work than that needs."""
        known = self._known
        known.complete([first, second], lambda: known.known_value(first, second) is not None)
        if (value := known.known_value(first, second)) is None:
            raise ArithmeticError(
                "the pairing of these two coverings is unknown, since too few twisted Kummer "
                "surfaces show a rational point"
            )
        return int(value)

    def deficient_places(self) -> list[RationalPlace]:
        r"""
        Return the places at which the curve has no divisor of odd degree: some primes in order, and
        then ``Infinity``. If their number is odd, the order of Sha is twice a square, if it is
        finite.

        EXAMPLES::

            sage: from sage_arith_min import selmer_group
            sage: selmer_group("y^2 = -3x^6 - 34x^4 - 127x^2 - 156").deficient_places()
            [+Infinity]
        """
        return list(self._descent.deficient_places)

    def two_torsion_rank(self) -> Integer:
        r"""
        Return the dimension over `\GF{2}` of the rational 2-torsion of the Jacobian.

        EXAMPLES::

            sage: from sage_arith_min import selmer_group
            sage: selmer_group("y^2 = x(x^2 - 1)(x^2 - 4)").two_torsion_rank()
            4
        """
        return ZZ(self._descent.torsion_dimension())

    def __reduce__(self) -> tuple[Callable[..., SelmerGroup], tuple[object, ...]]:
        curve, basis, equation = self._curve, self._descent.basis, self._descent.equation
        lists = [curve.g, curve.h, [equation.e, *equation.change.list()], self._descent.primes()]
        lists += [basis.primes, basis.rationals, *([pair.m, *pair.xi] for pair in basis.pairs)]
        return restore, tuple([str(c) for c in each] for each in lists)


def restore(*lists: list[str]) -> SelmerGroup:
    """Rebuild a saved group, with no descent. Users' files name this function."""
    g, h, (e, *change), known, primes, rationals, *rest = ([QQ(c) for c in each] for each in lists)
    curve = Genus2Curve.of_lists(QQ, g, h)
    equation = SmallEquation.by(curve.sextic, matrix(QQ, 2, 2, change), e)
    pairs = [SelmerPair(curve.ring(xi), m) for m, *xi in rest]
    basis = Basis(list(map(ZZ, primes)), pairs, list(map(ZZ, rationals)))
    descent = Genus2Descent(curve.sextic, known=map(ZZ, known), earlier=(equation, basis))
    return Genus2SelmerGroup(curve, descent)
