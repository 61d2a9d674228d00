"""Degree 5: the theorems and examples of Sections 3 to 7 of Fisher's *5-coverings*."""

import pytest
from oracles.helpers import (
    PRIMES,
    assert_level_falls,
    inflate,
    random_model,
    scramble,
    short,
    with_valuations,
)
from oracles.weights import CRITICAL, NON_MINIMAL
from sage.all import GF, QQ, PolynomialRing, matrix

from sage_arith_min import PfaffianModel
from sage_arith_min.core.places import places_of
from sage_arith_min.genus_one.pfaffian.minimisation import is_saturated, singular_span, step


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
def test_lemma_7_5(p, rng):
    m = scramble(with_valuations(PfaffianModel, rng, p, *CRITICAL[PfaffianModel]), rng)
    assert m.level(p) == 1 or (p == 5 and m.level(p) > 1)
    assert m.is_saturated(p)


def test_remark_7_6(rng):
    x1, x2, x3, x4, x5 = PolynomialRing(GF(101), 5, "x").gens()
    forms = [x1, x2, -x3, -x4, x3, x4, -x5, x5, 35 * x1, 5 * x2]
    m = PfaffianModel([c.lift_centered() for c in PfaffianModel(forms).coefficients()])
    assert (m.level(5), m.is_minimal(5), m.is_minimal()) == (2, True, True)
    small = inflate(m, rng, 25).simplify()
    assert (small.level(5), small.is_minimal(5)) == (2, True)


@pytest.mark.parametrize("p", [2, 3, 5, 11])
@pytest.mark.slow
def test_singular_span_is_that_of_singulars_radical(p, rng):
    place = places_of(QQ).place(p)
    compared = 0
    for bounds in NON_MINIMAL[PfaffianModel]:
        m = scramble(with_valuations(PfaffianModel, rng, p, bounds), rng)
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


def test_saturation(rng):
    m = random_model(PfaffianModel, rng)
    A = matrix.diagonal([1, 1, 1, 1, 10007])
    assert m.is_saturated(10007)
    assert not (m.transformation(A, A**0) * m).is_saturated(10007)
    assert not (m.transformation(~A, A**0) * m).is_saturated(10007)
