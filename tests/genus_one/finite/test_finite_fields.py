"""Points and equivalence over finite fields, against trying everything."""

from collections import Counter
from itertools import product

import pytest
from oracles.finite_fields import points_by_trial
from oracles.helpers import GENUS_ONE, LENGTHS, MARKED, short, smooth_model, with_matrices
from sage.all import GF, EllipticCurve, matrix, next_prime

from sage_arith_min import (
    BinaryQuartic,
    KleinMatrix,
    TernaryCubic,
    TwoTwoForm,
)
from sage_arith_min.core.algebra.fields import random_element

KINDS = [*GENUS_ONE, *MARKED]


def random_over(kind, field, rng):
    while True:
        draws = [random_element(field, rng) for _ in range(LENGTHS[kind])]
        if (model := smooth_model(kind, draws)) is not None:
            return model


def moved(model, rng):
    field = model.base_ring()

    def make(n):
        while not (square := matrix(n, n, lambda i, j: random_element(field, rng))).det():
            pass
        return square

    parts = with_matrices(model, make).parts()
    if isinstance(model, BinaryQuartic):
        parts = field.gen(), [random_element(field, rng) for _ in range(3)], parts[2]
    return model.transformation(*parts) * model


@pytest.mark.parametrize("q", [2, 3, 4, 5, 9])
@pytest.mark.parametrize("kind", KINDS, ids=short)
@pytest.mark.slow_except("*-3")
def test_the_points_are_those_found_by_trial(kind, q, rng):
    m = random_over(kind, GF(q), rng)
    points = m.rational_points()
    assert points == sorted(points_by_trial(m))
    answer, point = m.has_rational_point(point=True)
    assert answer is True
    assert point in points
    assert m.why_no_point() is None
    assert sorted(map(m.weierstrass_isomorphism(), points)) == sorted(m.jacobian().points())


@pytest.mark.slow
def test_the_points_in_degree_seven():
    E = EllipticCurve(GF(11), [1, 3])
    m = KleinMatrix.from_elliptic_curve(E, 7)
    points = m.rational_points()
    assert len(set(points)) == len(points) == E.cardinality()
    assert not any(f(*x) for f in m.equations() for x in points)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 27, 32, next_prime(2**64)])
@pytest.mark.parametrize("kind", KINDS, ids=short)
@pytest.mark.slow_except("Binary*-4", "Quadric*-5", "TwoTwo*-3")
def test_a_moved_model_is_equivalent(kind, q, rng):
    m = random_over(kind, GF(q), rng)
    other = moved(m, rng)
    answer, g = m.is_equivalent(other, transformation=True)
    assert answer
    assert g * m == other


@pytest.mark.parametrize("kind", [BinaryQuartic, TernaryCubic, TwoTwoForm], ids=short)
@pytest.mark.slow
def test_equivalence_over_f2_matches_the_orbits(kind, rng):
    """The whole group is applied to a model, and others with as many points are looked up."""
    field = GF(2)
    n = 3 if kind is TernaryCubic else 2
    squares = [a for x in product(field, repeat=n * n) if (a := matrix(n, n, x)).det()]
    middle = {BinaryQuartic: [list(product(field, repeat=3))], TwoTwoForm: [squares]}.get(kind, [])
    orbits, answers = {}, Counter()
    for other in (random_over(kind, field, rng) for _ in range(60)):
        count = other.jacobian().cardinality()
        for m, (points, orbit) in orbits.items():
            if points == count:
                assert m.is_equivalent(other) == (other in orbit)
                answers[other in orbit] += 1
        if not any(other in orbit for _, orbit in orbits.values()):
            moves = (other.transformation(1, *parts) for parts in product(*middle, squares))
            orbits[other] = count, {g * other for g in moves}
    assert answers[True]
    assert answers[False]


@pytest.mark.parametrize("kind, q, equation", [
    (GENUS_ONE[0], 29, [1, 0]), (GENUS_ONE[1], 7, [0, 2]), (GENUS_ONE[2], 5, [1, 2]),
    (GENUS_ONE[3], 5, [3, 0]), (GENUS_ONE[1], 4, [0, 0, 1, 0, 0]),
], ids=short)  # fmt: skip
@pytest.mark.slow
def test_coverings_are_equivalent_when_their_points_agree_modulo_n(kind, q, equation):
    E, n = EllipticCurve(GF(q), equation), kind._raw_class.degree
    multiples, P = {n * R for R in E}, max(E.points(), key=lambda R: R.order())
    m, answers = kind.from_elliptic_curve(E, P), set()
    for Q in E.points()[:12]:
        expected = any(a(P) - Q in multiples for a in E.automorphisms())
        assert m.is_equivalent(kind.from_elliptic_curve(E, Q)) == expected
        answers.add(expected)
    assert answers == {True, False}


def test_refusals_and_large_fields():
    m = TernaryCubic("3x^3 + 4y^3 + 5z^3", GF(next_prime(2**64)))
    ((x, y, z),) = m.rational_points(first=True)
    assert 3 * x**3 + 4 * y**3 + 5 * z**3 == 0
    with pytest.raises(ValueError, match="first=True"):
        m.rational_points()
    with pytest.raises(ValueError, match="same field"):
        m.is_equivalent(TernaryCubic("3x^3 + 4y^3 + 5z^3"))
    with pytest.raises(ValueError, match="non-singular"):
        TernaryCubic("3x^3 + 4y^3 + 5z^3", GF(5)).rational_points()
    with pytest.raises(TypeError, match="bound must be a positive integer"):
        TernaryCubic("3x^3 + 4y^3 + 5z^3").rational_points()
    with pytest.warns(UserWarning, match="not complete"):
        TernaryCubic("3x^3 + 4y^3 + 5z^3", GF(1000003)).rational_points(timeout=0.01)
