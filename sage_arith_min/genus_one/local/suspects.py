"""The finitely many places of a global field at which a model may have no point.

Where an integral model has a discriminant of valuation 0 or 1, its reduction is irreducible and
has a smooth point. If the reduction is nodal and has no smooth point, its components are all
conjugate to others. In degrees 3 and 5 it is then a polygon of lines, which is its own Hessian; in
degree 4 it lies on a pair of planes. So in characteristic 0 the discriminant need not be factored.
"""

from __future__ import annotations

from random import Random
from typing import Iterator

from sage.all import ZZ, gcd, matrix, pari

from ...core.algebra.arrays import Element, Matrix, to_matrix
from ...core.places.function_field import FunctionFieldPlaces
from ...core.places.number_field import IdealPlace, NumberFieldPlaces
from ...core.running.factoring import prime_factors
from ..base.raw import RawGenusOne, RawProjective

#: The number of random combinations of minors that stand in for them all. Fewer could only bring
#: more suspects.
_MINORS = 4


def _degeneracy(model: RawProjective) -> Matrix:
    """Return rows that are dependent modulo a prime above 5 where the curve is such a polygon, or
    lies on a pair of planes."""
    field = model.field
    if model.degree != 4:
        return matrix(field, [list(model.vector), list(model.hessian())])
    first, second = (
        to_matrix(field, m) for m in model.action.representation.polarise(model.vector)
    )
    pencil = (first * field["t"].gen() + second).adjugate()
    return matrix(field, [f.padded_list(4) for f in pencil.list()]).transpose()


def over_rationals(model: RawProjective) -> list[Element]:
    """Return primes outside which an integral model is soluble."""
    degenerate = ZZ(pari(_degeneracy(model)).mathnf().matdet()).gcd(ZZ(model.discriminant()))
    additive = gcd([ZZ(c) for c in model.c_invariants()])
    return sorted(
        {*prime_factors(30 * additive), *prime_factors(degenerate.prime_to_m_part(additive))}
    )


def over_number_field(model: RawProjective, places: NumberFieldPlaces) -> Iterator[IdealPlace]:
    """Yield prime ideals outside which a model is soluble. Those above 2, 3 and 5 come before
    anything is factored."""
    model = model.at(model.walk().scale(places.denominator(model.vector)))
    field, discriminant = places.absolute, places.into(model.discriminant())

    def above(p: Element) -> list[Element]:
        return [ideal for ideal in field.primes_above(p) if discriminant.valuation(ideal) > 1]

    yield from (IdealPlace(places, ideal) for p in (2, 3, 5) for ideal in above(ZZ(p)))
    rows, random = _degeneracy(model), Random(0)
    mixers = (
        matrix(ZZ, rows.ncols(), rows.nrows(), lambda *_: random.randint(-999, 999))
        for _ in range(_MINORS)
    )
    minors = [places.into((rows * mixer).determinant()) for mixer in mixers]
    additive = field.ideal([places.into(c) for c in model.c_invariants()])
    degenerate = field.ideal([discriminant, *minors])
    m, n = additive.smallest_integer(), degenerate.smallest_integer()
    for p in sorted({*prime_factors(m), *prime_factors(n.prime_to_m_part(m))} - {2, 3, 5}):
        for ideal in above(p):
            if additive.valuation(ideal) or degenerate.valuation(ideal):
                yield IdealPlace(places, ideal)


def over_function_field(model: RawGenusOne, places: FunctionFieldPlaces) -> list[Element]:
    """Return monic irreducible polynomials outside which, and infinity, a model is soluble."""
    poles = places.ring(places.denominator(model.vector).numerator())
    repeated = places.ring(model.discriminant().numerator()) * poles**2
    factors = sorted(f.monic() for f, exponent in repeated.factor() if exponent > 1)
    return [places.field(f) for f in factors]
