r"""The 2-Selmer group of an elliptic curve over Q.

PARI's ``ell2cover`` gives a basis of quartics, by D. Simon's method (*Computing the rank of
elliptic curves over number fields*). That it is the whole group rests on GRH. Points and quartics
have :mod:`.square_classes` in the algebra of the 2-torsion. Those give their coordinates in the
basis, and their products give the sums of quartics.

EXAMPLES::

    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.descent.two import TwoDescent
    sage: descent = TwoDescent(Curve([0, 1, 1, -2, 0]))
    sage: v = descent.class_of_point(descent.curve.minimal(0, 0))
    sage: descent.space.dimension(), descent.class_of_quartic(descent.quartic(v)) == v
    (2, True)
"""

from __future__ import annotations

from functools import cached_property
from typing import Sequence

from sage.all import GF, QQ, Integer, Rational, VectorSpace, matrix
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Matrix, Vector

from ..arithmetic.coordinates import Coordinates
from ..core.algebra.elliptic_curves import CurvePoint, in_pari
from ..core.minimisation.simplification import simplified
from ..core.running.pari_errors import precisely
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.quartic.raw import RawQuartic
from . import square_classes
from .curves import Curve
from .pairing import pairing


def _small(model: RawQuartic) -> list[Rational]:
    return list(simplified(model, None, 0).coefficients)


def _basis(equation: list[Rational]) -> list[list[Rational]]:
    covers = precisely(lambda bits: in_pari(equation, bits).ell2cover(precision=bits))
    return [_small(RawQuartic(QQ, map(QQ, [0, 0, 0, *cover[0].Vec(-5)]))) for cover in covers]


def _of_class(_: list[Rational], cubic: Polynomial, element: Polynomial) -> list[Rational]:
    if (quartic := square_classes.quartic_of_class(cubic, element)) is None:
        raise RuntimeError("the conic of an element of the Selmer group has no point")
    return _small(quartic)


def _pairing(
    _: list[Rational], basis: list[list[Rational]], primes: list[Integer]
) -> list[list[int]]:
    """Return the entries above the diagonal."""
    quartics = list(enumerate(RawQuartic(QQ, c) for c in basis))
    return [[pairing(g, h, primes) if i < j else 0 for j, h in quartics] for i, g in quartics]


def _pairs_with(
    _: list[Rational], quartic: list[Rational], basis: list[list[Rational]], primes: list[Integer]
) -> bool:
    return any(pairing(RawQuartic(QQ, quartic), RawQuartic(QQ, c), primes) for c in basis)


class TwoDescent:
    """The 2-Selmer group of a curve. An element is a vector over F_2, in ``space``."""

    def __init__(self, curve: Curve, basis: Sequence[Sequence[Rational]] | None = None) -> None:
        """The coefficients of a ``basis`` may be given, from an earlier descent."""
        self.curve, self._algebra = curve, curve.two_torsion
        self.basis = [
            RawQuartic(QQ, c) for c in (curve.descend(_basis) if basis is None else basis)
        ]
        self.space = VectorSpace(GF(2), len(self.basis))
        #: The quartics that have been found, by the positions of the basis that add up to them.
        self._sums: dict[tuple[int, ...], RawQuartic] = {
            (i,): quartic for i, quartic in enumerate(self.basis)
        }

    def torsion_dimension(self) -> int:
        """Return the dimension of E(Q)[2]."""
        return len(self._algebra.fields) - 1

    @cached_property
    def pairing(self) -> Matrix:
        """The matrix of the Cassels-Tate pairing on the basis. It is alternating."""
        rows = self.curve.compute(_pairing, [list(q.vector) for q in self.basis], self.curve.primes)
        upper = matrix(GF(2), len(rows), len(rows), rows)
        return upper + upper.T

    def pairs_with(self, model: RawGenusOne) -> bool:
        """Return whether an everywhere locally soluble quartic of level 0 lies outside the kernel
        of the pairing. If it does, that does not rest on GRH."""
        basis = [list(quartic.vector) for quartic in self.basis]
        return self.curve.compute(_pairs_with, list(model.vector), basis, self.curve.primes)

    def quartic(self, element: Vector) -> RawQuartic:
        """Return a minimal and balanced quartic for an element."""
        return self._sum(tuple(element.nonzero_positions()))

    def _sum(self, positions: tuple[int, ...]) -> RawQuartic:
        """Add one member of the basis at a time, so that the square classes stay small."""
        if positions not in self._sums:
            cubic = self._algebra.polynomial
            element = cubic.parent().one()
            for part in (positions[:1], positions[1:]) if positions else ():
                element = element * square_classes.class_of_quartic(self._sum(part)) % cubic
            self._sums[positions] = RawQuartic(QQ, self.curve.compute(_of_class, cubic, element))
        return self._sums[positions]

    @cached_property
    def _coordinates(self) -> Coordinates:
        classes = map(square_classes.class_of_quartic, self.basis)
        return Coordinates.of_basis(self._algebra, list(map(self._algebra.element, classes)), 2)

    def class_of_point(self, point: CurvePoint) -> Vector:
        """Return the element that a point of the minimal equation gives."""
        if point.is_zero():
            return self.space.zero()
        algebra, cubic = self._algebra, self._algebra.polynomial
        difference = algebra.element(36 * point[0] + 3 * point.curve().b2() - cubic.parent().gen())
        # At a point of order 2 one entry vanishes. The norm is a square if f'(theta) replaces it.
        slope = algebra.element(cubic.derivative())
        return self._coordinates(tuple(a if a != 0 else b for a, b in zip(difference, slope)))

    def class_of_quartic(self, model: RawQuartic) -> Vector | None:
        """Return the element that a quartic with the minimal equation's invariants gives, or
        ``None`` if its class is outside the Selmer group."""
        algebra = self._algebra
        own = algebra.element(square_classes.class_of_quartic(model))
        element = self._coordinates(own)
        parts = (
            square_classes.class_of_quartic(self.basis[i]) for i in element.nonzero_positions()
        )
        quotient = algebra.product(own, *map(algebra.element, parts))
        return None if algebra.root(quotient, 2) is None else element
