r"""4-descent: the everywhere locally soluble 4-coverings above a quartic y^2 = g(x, z).

The method is that of J. Merriman, S. Siksek and N. Smart (*Explicit 4-descents on an elliptic
curve*) and of T. Womack's thesis (*Explicit descent on elliptic curves*). Let A = Q[theta]/g(theta,
1).

1. A rational point has x - theta z = xi u^2, where xi is one of finitely many S-units, modulo Q*
   and squares. S holds 2, the bad primes, and those of the first coefficient of g.
2. The xi that lie in the local image at every place of S form a coset.
3. Each gives the pair of quadrics in u which says that xi u^2 has no terms in theta^2 and theta^3.

The list is complete if the class groups and units are right, which rests on GRH.

EXAMPLES:

Lind's curve is everywhere locally soluble, but has no such covering, and so no point::

    sage: from sage_arith_min import BinaryQuartic
    sage: from sage_arith_min.core.running.deadline import NEVER
    sage: from sage_arith_min.descent.four import FourDescent
    sage: len(FourDescent(BinaryQuartic("y^2 = 2x^4 - 34")._raw, [2, 17], NEVER))
    0
"""

from __future__ import annotations

from functools import cached_property
from itertools import count, islice
from typing import Iterator, NamedTuple, Sequence

from sage.all import QQ, ZZ, Infinity, Integer, Rational, block_diagonal_matrix, matrix
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Vector

from ..arithmetic.etale import AlgebraElement, EtaleAlgebra
from ..arithmetic.linear import Span, combinations
from ..arithmetic.local_images import cut_out
from ..arithmetic.shrinking import short_bases
from ..arithmetic.units import SUnits
from ..core.algebra import linear
from ..core.algebra.arrays import Array, array, product, scaled
from ..core.groups.action import Parts
from ..core.iterators import Remembered
from ..core.minimisation.simplification import simplified
from ..core.places import places_of
from ..core.reduction import signs
from ..core.running import jobs
from ..core.running.deadline import Deadline
from ..core.running.factoring import prime_factors
from ..core.running.pari_errors import precisely
from ..genus_one.quadrics.algebra import QUADRICS, covered_quartic
from ..genus_one.quadrics.raw import RawQuadrics
from ..genus_one.quartic.algebra import completed
from ..genus_one.quartic.raw import RawQuartic
from .curves import Curve, two_torsion_cubic
from .preparation import prepared
from .quartic_images import padic_image, real_image


class FourCovering(NamedTuple):
    """A simplified pair of quadrics, and the move from its own quartic to the one that it
    covers."""

    model: RawQuadrics
    parts: Parts


def _selmer_set(units: SUnits, cubic: Polynomial) -> list[Vector]:
    """Return the xi that are in every local image, modulo the rationals.

    That includes the condition on the norm, since an S-unit of Q that is a square at the places
    of S is a square. Outside S the covering has good reduction.
    """
    images = [real_image(units.classes_at(Infinity))]
    images += [padic_image(units.classes_at(p), cubic) for p in units.primes]
    first, kernel = cut_out(units, images)
    if first is None:
        return []
    complement = Span(units.space, units.rationals()).extend(kernel)
    return [first + v for v in combinations(units.space, complement)]


def _quadrics(units: SUnits, xi: AlgebraElement) -> list[Rational]:
    """Return Tr(xi u^2 / g'(theta)) and Tr(theta xi u^2 / g'(theta)), on a lattice that brings
    no primes outside S into the discriminant."""
    algebra, blocks = units.algebra, []
    slopes = algebra.element(algebra.polynomial.derivative())
    bases = short_bases(algebra, units.primes, xi, 2)
    for field, element, slope, basis in zip(algebra.fields, xi, slopes, bases):
        weight = field.algebraic(element) / slope
        rows = [[weight * u * v for v in basis] for u in basis]
        blocks.append(
            [
                matrix(QQ, [[QQ(field.nf.nfelttrace(factor * x)) for x in row] for row in rows])
                for factor in (1, field.theta)
            ]
        )
    squares = map(block_diagonal_matrix, map(list, zip(*blocks)))
    return [square[i, j] * (1 + (i != j)) for square in squares for i, j in QUADRICS.indices]


def _descend(
    quartic: Polynomial, cubic: Polynomial, primes: list[Integer]
) -> tuple[list[Integer], list[list[Rational]]]:
    """Return S, and the coefficients of the coverings."""

    def compute(bits: int) -> tuple[list[Integer], list[list[Rational]]]:
        units = SUnits(EtaleAlgebra(quartic, primes, bits), primes, 2)
        return units.primes, [_quadrics(units, units.element(v)) for v in _selmer_set(units, cubic)]

    return precisely(compute)


def _onto(source: Array, square: Array, target: RawQuartic) -> Parts:
    """Return the transformation with this matrix that takes one quartic to another."""
    action = RawQuartic.action
    moved = action.act(action.parts(M=square), source)
    mu = next(a / b for a, b in zip(completed(target.vector), completed(moved)) if b).sqrt()
    shift = scaled(scaled(target.vector[:3], ~mu) - moved[:3], QQ((1, 2)))
    return action.complete(action.parts(mu=mu, r=shift, M=square), QQ)


class FourDescent:
    """The coverings of an integral quartic that is everywhere locally soluble, and whose
    discriminant has no other primes than these. It should be small."""

    def __init__(self, model: RawQuartic, primes: Sequence[Integer], deadline: Deadline) -> None:
        self._model, self._deadline = model, deadline
        shears = (array(map(QQ, [1, k, 0, 1]), 2, 2) for k in count())
        walks = (model.walk().move(M=shear) for shear in shears)
        self._start = next(walk for walk in walks if completed(walk.coefficients)[0])
        quartic = QQ["x"](list(completed(self._start.coefficients)[::-1]))
        self._quartic = quartic
        self._primes = sorted({ZZ(2), *primes, *prime_factors(ZZ(quartic[4]), deadline)})
        #: Its class groups are computed when the coverings are first asked for.
        self.algebra = EtaleAlgebra(quartic, self._primes)
        self._coverings = Remembered(self._simplified(i) for i in count())

    @cached_property
    def _found(self) -> tuple[list[Integer], list[list[Rational]]]:
        cubic = two_torsion_cubic(*self._model.c_invariants())
        return jobs.run(
            _descend,
            *(self._quartic, cubic, self._primes),
            load=self.algebra.load_of_class_groups(),
            deadline=self._deadline,
            primes=self._primes,
        )

    def __len__(self) -> int:
        return len(self._found[1])

    def __iter__(self) -> Iterator[FourCovering]:
        return islice(self._coverings, len(self))

    def _simplified(self, position: int) -> FourCovering:
        """Simplify one. The pencil's determinant is a square times g(x, -z) before that."""
        primes, coefficients = self._found
        raw = RawQuadrics(QQ, coefficients[position])
        with self._deadline.in_force():
            walk = simplified(raw, [places_of(QQ).place(p) for p in primes], 1)
        mirror = array(map(QQ, [1, 0, 0, -1]), 2, 2)
        square = product(mirror, linear.inverse(walk.basis(0)))
        square = product(linear.inverse(self._start.basis(2)), square)
        source = covered_quartic(walk.coefficients)
        return FourCovering(raw.at(walk), _onto(source, square, self._model))


def four_coverings(model: RawQuartic, deadline: Deadline) -> list[FourCovering]:
    """Return the coverings of any smooth quartic over Q, smallest first."""
    walk, insoluble_place = prepared(model, deadline)
    if insoluble_place is not None:
        return []
    small, action = model.at(walk), model.action
    descent = FourDescent(small, Curve(small.weierstrass, deadline).primes, deadline)
    back = action.invert(action.complete(walk.parts, QQ))
    result = (FourCovering(above, action.compose(back, parts)) for above, parts in descent)
    return sorted(result, key=lambda covering: signs.rank(covering.model.walk()))
