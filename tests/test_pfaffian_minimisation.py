"""Degree 5: the theorems and examples of Sections 3 to 7 of Fisher's *5-coverings*."""

from itertools import combinations

import pytest
from helpers import (
    PRIMES,
    assert_level_falls,
    inflate,
    level_by_sage,
    random_model,
    scramble,
    short,
    with_valuations,
)
from sage.all import GF, PolynomialRing, matrix

from sage_arith_min import PfaffianModel
from sage_arith_min.core.places import places_of
from sage_arith_min.genus_one.pfaffian_minimisation import is_saturated, singular_span, step

#: Lemma 6.1: r1..r5 and s1..s5. The first is shifted so that no entry is negative.
WEIGHTS = """
    11111,12222 00001,00001 00111,11111 01111,11122 00011,00111 00011,00012 00111,00122
    00111,01112 01122,22223 00112,11122 00112,00223 00112,01222 00112,01123 01112,12222
    01112,11223 01122,12233 01122,12224 01122,11234 01123,22333 01123,22234 01123,12334
    01123,12235 01223,23334 01223,22344 01223,13344 01223,12345 01234,33445 01234,23455
    01234,13456
"""
PAIRS = list(combinations(range(5), 2))


def weight_bounds(weight):
    r, s = ([int(digit) for digit in half] for half in weight.split(","))
    assert 2 * sum(r) == 1 + sum(s)
    return [r[i] + r[j] - s[k] for i, j in PAIRS for k in range(5)]


def critical_bounds():
    """Definition 7.2: the leading terms, where the valuation is exact, and all the bounds."""
    leading = [i + j - 1 for i, j in PAIRS]
    bounds = [first // 5 + (k < first % 5) for first in leading for k in range(5)]
    return bounds, [5 * entry + first % 5 for entry, first in enumerate(leading)]


@pytest.mark.parametrize("p", PRIMES, ids=short)
def test_level_falls_for_each_of_the_29_weights(p, rng):
    assert len(WEIGHTS.split()) == 29
    for weight in WEIGHTS.split() * (3 if p < 5 else 1):
        m = with_valuations(PfaffianModel, rng, p, weight_bounds(weight))
        assert_level_falls(scramble(m, rng), p)


@pytest.mark.parametrize("p", PRIMES, ids=short)
def test_neighbours_of_example_6_4_take_five_steps(p, rng):
    x1, x2, x3, x4, x5 = PolynomialRing(GF(2), 5, "x").gens()
    cusp = [int(c) for c in PfaffianModel([x1, 0, x2, x3, x2, x3, x4, x4, x5, 0]).coefficients()]
    near = PfaffianModel([c + p**8 * rng.randint(-9, 9) for c in cusp])
    assert not near.is_singular()
    walk, place = scramble(near, rng)._walk(), places_of(near.base_ring()).place(p)
    dimensions = []
    while is_saturated(walk.coefficients, place) and walk.rise(place) == 0:
        dimensions.append(len(singular_span(walk.coefficients, place)))
        walk = step(walk, place)
    assert len(dimensions) == 5
    assert dimensions[:3] == [1, 2, 2]  # a point and two lines, as Section 6 finds
    assert_level_falls(near, p)


@pytest.mark.parametrize("p", PRIMES, ids=short)
def test_critical_models_are_minimal_and_are_found_again(p, rng):
    for _ in range(3):
        m = scramble(with_valuations(PfaffianModel, rng, p, *critical_bounds()), rng)
        assert m.level(p) == 1 or (p == 5 and m.level(p) > 1)  # Lemma 7.5
        assert m.is_saturated(p)
        assert m.is_minimal(p)
        assert m.minimise(p) == m
        assert inflate(m, rng, p).minimise(p).level(p) == m.level(p)


def test_remark_7_6(rng):
    x1, x2, x3, x4, x5 = PolynomialRing(GF(101), 5, "x").gens()
    forms = [x1, x2, -x3, -x4, x3, x4, -x5, x5, 35 * x1, 5 * x2]
    m = PfaffianModel([c.lift_centered() for c in PfaffianModel(forms).coefficients()])
    assert (m.level(5), m.is_minimal(5), m.is_minimal()) == (2, True, True)
    small = inflate(m, rng, 25).simplify()
    assert (small.level(5), small.is_minimal(5)) == (2, True)


@pytest.mark.parametrize("p", [2, 3, 5, 11])
def test_singular_span_is_that_of_singulars_radical(p, rng):
    place, ring = places_of(PfaffianModel.hesse(1, 1).base_ring()).place(p), None
    compared = 0
    for weight in WEIGHTS.split():
        m = scramble(with_valuations(PfaffianModel, rng, p, weight_bounds(weight)), rng)
        if not m.is_saturated(p):
            continue
        quadrics = m.change_ring(GF(p)).pfaffians()
        ring = quadrics[0].parent()
        minors = matrix([f.gradient() for f in quadrics]).minors(3)
        radical = ring.ideal(quadrics + minors).radical()
        linear = [f for f in radical.groebner_basis() if f.degree() == 1]
        expected = matrix(GF(p), [[f[x] for x in ring.gens()] for f in linear]).right_kernel()
        found = matrix(GF(p), singular_span(m._vector, place).tolist()).row_space()
        if radical.dimension() == 3 and expected.dimension() == 4:  # a plane and a line
            assert found.is_subspace(expected)
            assert found.dimension() >= 3
        else:
            assert found == expected
        compared += 1
    assert compared >= 5


@pytest.mark.parametrize("p", [2, 3, 5, 7])
def test_level_agrees_with_tates_algorithm(p, rng):
    for weight in WEIGHTS.split()[::3]:
        m = with_valuations(PfaffianModel, rng, p, weight_bounds(weight))
        assert m.level(p) == level_by_sage(m, p) > 0


def test_saturation(rng):
    m = random_model(PfaffianModel, rng)
    A = matrix.diagonal([1, 1, 1, 1, 10007])
    assert m.is_saturated(10007)
    assert not (m.transformation(A, A**0) * m).is_saturated(10007)
    assert not (m.transformation(~A, A**0) * m).is_saturated(10007)
