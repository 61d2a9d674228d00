"""The everywhere locally soluble 4-coverings above a quartic y^2 = g(x, z).

A rational point has x - theta z = xi u^2, for one of finitely many xi in A* / Q* A*^2. Those that
pass the test at every place form a coset, and each gives the pair of quadrics in u which says
that xi u^2 has no terms in theta^2 and theta^3. The list is complete if the class groups and units
are right, which rests on GRH.
"""

from __future__ import annotations

from functools import cached_property
from itertools import count, islice
from typing import Any, Iterator, NamedTuple, Sequence

from sage.all import QQ, ZZ, block_diagonal_matrix, matrix, pari

from ..core.algebra import linear
from ..core.algebra.arrays import Array, Element, array, product, scaled
from ..core.groups.action import Parts
from ..core.minimisation.minimal_models import Remembered
from ..core.minimisation.simplification import simplified
from ..core.places import places_of
from ..core.reduction import signs
from ..core.running.deadline import Deadline
from ..genus_one.quadrics.algebra import QUADRICS, covered_quartic
from ..genus_one.quadrics.raw import RawQuadrics
from ..genus_one.quartic.algebra import completed
from ..genus_one.quartic.raw import RawQuartic
from . import bits, jobs
from .curves import Curve, two_torsion_cubic
from .etale import Algebra
from .local_images import LocalImage, PadicImage, RealImage
from .preparation import prepared


class FourCovering(NamedTuple):
    """A simplified pair of quadrics, and the move from its own quartic to the one that it
    covers."""

    model: RawQuadrics
    parts: Parts


def _selmer_set(algebra: Algebra, quartic: Element, cubic: Element) -> list[int]:
    """Return the xi that are in every local image, as choices from the basis of A(S, 2).

    That includes the condition on the norm, since an S-unit of Q that is a square at the places
    of S is a square. Outside S the covering has good reduction.
    """
    images: list[LocalImage] = [RealImage(algebra, quartic)]
    images += [PadicImage(algebra, quartic, cubic, p) for p in algebra.primes]
    vectors, target = [0] * sum(map(len, algebra.units)), 0
    for image in images:
        residues = image.residues(algebra)
        width = max(image.target, *residues).bit_length()
        vectors = [vector << width | residue for vector, residue in zip(vectors, residues)]
        target = target << width | image.target
    first, kernel = bits.solve(vectors, target)
    if first is None:
        return []
    return [first ^ v for v in bits.combinations(bits.Span(algebra.rationals()).extend(kernel))]


def _quadrics(algebra: Algebra, quartic: Element, xi: list[Any]) -> list[Element]:
    """Return Tr(xi u^2 / g'(theta)) and Tr(theta xi u^2 / g'(theta)), on a lattice that brings
    no primes outside S into the discriminant."""
    slope, blocks = pari(quartic.derivative().list()).Polrev("x"), []
    for field, element in zip(algebra.fields, xi):
        basis = field.lattice(element)
        weight = field.nf.nfbasistoalg(element) / slope.subst("x", field.theta)
        rows = [[weight * u * v for v in basis] for u in basis]
        blocks.append(
            [
                matrix(QQ, [[QQ(field.nf.nfelttrace(factor * x)) for x in row] for row in rows])
                for factor in (1, field.theta)
            ]
        )
    squares = map(block_diagonal_matrix, map(list, zip(*blocks)))
    return [square[i, j] * (1 + (i != j)) for square in squares for i, j in QUADRICS.indices]


def _descend(quartic: Element, cubic: Element, primes: list[Element]) -> tuple[Any, Any]:
    """Return S, and the coefficients of the coverings."""

    def compute(precision: int) -> tuple[Any, Any]:
        algebra = Algebra(quartic, primes, precision)
        choices = _selmer_set(algebra, quartic, cubic)
        return algebra.primes, [_quadrics(algebra, quartic, algebra.element(c)) for c in choices]

    return jobs.precisely(compute)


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

    def __init__(self, model: RawQuartic, primes: Sequence[Element], deadline: Deadline) -> None:
        self._model, self._deadline = model, deadline
        shears = (array(map(QQ, [1, k, 0, 1]), 2, 2) for k in count())
        walks = (model.walk().move(M=shear) for shear in shears)
        self._start = next(walk for walk in walks if completed(walk.coefficients)[0])
        quartic = QQ["x"](list(completed(self._start.coefficients)[::-1]))
        lead = ZZ(quartic[4])
        extra = jobs.run(jobs.factors, lead, load=jobs.factoring(lead), deadline=deadline)
        self._quartic, self._primes = quartic, sorted({ZZ(2), *primes, *extra})
        #: The cost of the class groups, which are computed when the coverings are first asked for.
        self.load = jobs.class_groups(quartic, self._primes)
        self._coverings = Remembered(self._simplified(i) for i in count())

    @cached_property
    def _found(self) -> tuple[list[Element], list[list[Element]]]:
        cubic = two_torsion_cubic(*self._model.c_invariants())
        return jobs.run(
            _descend,
            *(self._quartic, cubic, self._primes),
            load=self.load,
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
