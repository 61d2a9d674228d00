"""From the quadrics of a curve over Q to small ones, on the same lattice or on a minimal one."""

from __future__ import annotations

from typing import Iterable, NamedTuple, Sequence

from sage.all import QQ, ZZ

from ...core.algebra.arrays import Element, Matrix
from ...core.groups.walk import Walk
from ...core.minimisation.driver import Minimiser
from ...core.places import Place, places_of
from ...core.places.repeated import CheapPrimes
from ...core.reduction import size
from .choice import roundest
from .embedding import Embedding, Moved, Shortened
from .functionals import cleared, kernel_at, word_prime_for
from .raw import RawNormal
from .reduction import is_lopsided, sheared, short_quadrics, standard_signs
from .shape import Shape

#: How many minimal models are searched, for each unit of effort. If the roundest is lopsided,
#: roundness says little about the size that shears will reach, and twice as many are.
_SHORTLIST = 3
#: The search by shears starts again from its own result at most this many times.
_ROUNDS = 16


class _Candidate(NamedTuple):
    """Quadrics for the curve on a lattice."""

    size: Element
    basis: Matrix
    quadrics: Matrix
    #: Whether shears led to this basis, so that a search from it has not been made.
    is_sheared: bool


def _smallest(curve: Embedding, shape: Shape, bases: Iterable[Matrix], effort: int) -> _Candidate:
    """Return the best quadrics on some reduced bases, or on those to which shears lead. The bases
    are given in terms of the shape's, on which the curve must be, and so is the result's."""
    found = []
    for unsigned in bases:
        basis = standard_signs(Moved(curve, unsigned)) * unsigned
        moves, moved = [basis**0], Moved(curve, basis)
        if effort and not (move := sheared(moved, basis * shape.vectors, effort)).is_one():
            moves.append(move)
        for move in moves:
            quadrics = short_quadrics(Moved(moved, move), effort)
            total = sum(row * row for row in quadrics)
            found.append(_Candidate(total, move * basis, quadrics, not move.is_one()))
    return min(found, key=lambda candidate: candidate.size)


def _settled(curve: Embedding, shape: Shape, best: _Candidate, effort: int) -> _Candidate:
    """Search again from the result while that gains. On a lopsided curve a new search, whose
    multiples suit the new basis, can gain a factor of thousands."""
    for _ in range(_ROUNDS):
        if not best.is_sheared:
            break
        if (following := _smallest(curve, shape, [best.basis], effort)).size >= best.size:
            break
        best = following
    return best


def _workable(curve: Embedding, like: RawNormal) -> RawNormal:
    """Return quadrics that are quick to find, for the curve of a model on another lattice."""
    functionals = curve.short_functionals
    model = RawNormal.of(kernel_at(functionals, word_prime_for(functionals)), curve)
    model.solubility = like.solubility
    return model


def minimal_lattice(model: RawNormal, named: Sequence[Place] | None) -> tuple[RawNormal, Matrix]:
    """Return the curve on a lattice that is minimal everywhere or at some places, and its basis."""
    basis = cleared(model.basis_of(Minimiser(model).run(named, globally=True))).LLL()
    return _workable(model.moved(basis), model), basis


def balanced_lattice(model: RawNormal, named: Sequence[Place]) -> tuple[RawNormal, Matrix]:
    """Do the same, with a basis that is reduced. The points are then small, though the quadrics
    are not."""
    start, first = minimal_lattice(model, named)
    basis = Shape(start.embedding).basis
    return _workable(start.moved(basis), start), basis * first


def _primes_to_walk(
    model: RawNormal, named: Sequence[Place] | None, hints: Iterable[Element], effort: int
) -> list[tuple[Element, bool]]:
    c4, c6 = map(ZZ, model.c_invariants())
    cheap = CheapPrimes(ZZ(model.discriminant()), c4.gcd(c6), effort, may_factor=named is None)
    primes = {*cheap.found, *cheap.revealed_by(hints)}
    if named is not None:
        places = map(places_of(QQ).place, primes)
        primes = {p.characteristic for p in places if p.room(model.invariants) == 0}
        primes |= {p.characteristic for p in named if model.discriminant() % p.characteristic == 0}
    return [(p, c4 % p != 0) for p in sorted(primes)]


def _is_saturated(model: RawNormal, named: Sequence[Place] | None) -> bool:
    """Return whether the quadrics are integral, and a basis of the integral ones everywhere or at
    some places."""
    primes = [None] if named is None else [place.characteristic for place in named]
    return model.matrix.denominator() == 1 and not any(
        model.saturated(model.walk(), p).moves for p in primes
    )


def simplified(model: RawNormal, named: Sequence[Place] | None, effort: int) -> Walk:
    """Return a walk to the smallest minimal model that a search finds."""
    start, first = minimal_lattice(model, named)
    shape, index = Shape(start.embedding), abs(first.determinant())
    curve, bases = Shortened(start.embedding, shape.basis), [own := first**0]
    if effort:
        primes = _primes_to_walk(start, named, [QQ(index)], effort)
        found = roundest(curve, shape, primes, effort)
        del found[_SHORTLIST * effort * (1 + is_lopsided(found[0] * shape.vectors)) :]
        if index == 1 and all(abs(basis.determinant()) > 1 for basis in found):
            found.append(own)
        bases = list(map(shape.canonical, found))
    best = _settled(curve, shape, _smallest(curve, shape, bases, effort), effort)
    if index == 1 and size(model.vector) <= best.size and _is_saturated(model, named):
        return model.walk()
    return model.walk_to(best.basis * shape.basis * first, best.quadrics)


def reduced(model: RawNormal, effort: int) -> Walk:
    """Return a walk to a strictly smaller model on the same lattice, or the one that stays.

    The change of coordinates is unimodular. So is the matrix that mixes the quadrics, if they are a
    basis of the integral ones.
    """
    shape = Shape(model.embedding)
    curve = Shortened(model.embedding, shape.basis)

    def from_basis(basis: Matrix) -> _Candidate:
        return _settled(curve, shape, _smallest(curve, shape, [basis], effort), effort)

    best = from_basis(shape.canonical(shape.basis**0))
    if effort and best.size * model.degree > size(model.vector):
        own = from_basis((~shape.basis).change_ring(ZZ))
        best = min(best, own, key=lambda candidate: candidate.size)
    if best.size >= size(model.vector):
        return model.walk()
    return model.walk_to(best.basis * shape.basis, best.quadrics)
