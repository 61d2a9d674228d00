"""What every kind of model promises."""

import copy

import pytest
from oracles.helpers import (
    LARGE_PRIME,
    LENGTHS,
    inflate,
    is_unimodular,
    random_model,
    scramble,
    short,
    size,
    with_matrices,
)
from sage.all import GF, QQ, ZZ, latex, matrix

from sage_arith_min import Genus2Covering

pytestmark = pytest.mark.parametrize("kind", list(LENGTHS), ids=short)


def rational_change(model, rng):
    def make(n):
        while True:
            square = matrix(QQ, n, lambda i, j: QQ(rng.randint(-9, 9)) / rng.randint(1, 4))
            if square.det():
                return square

    parts = []
    for part in with_matrices(model, make).parts():
        if isinstance(part, tuple):
            part = [QQ(rng.randint(-9, 9)) / 2 for _ in part]
        parts.append(QQ(rng.randint(1, 9)) / -5 if part in QQ else part)
    return model.transformation(*parts)


def invariants(model):
    return [abs(value) for value, _ in model._raw.invariants]


def test_group_laws(kind, rng):
    m = random_model(kind, rng)
    g, h = rational_change(m, rng), rational_change(m, rng)
    assert (g * h) * m == g * (h * m) != (h * g) * m
    assert ~g * (g * m) == m == g * (~g * m)
    assert (g * h).determinant() == g.determinant() * h.determinant()
    assert m.transformation(*g.parts()) == g != h


def test_invariants_scale_by_the_determinant(kind, rng):
    m = random_model(kind, rng)
    g = rational_change(m, rng)
    for (before, weight), (after, _) in zip(m._raw.invariants, (g * m)._raw.invariants):
        assert after == g.determinant() ** weight * before


def test_models_and_transformations_are_values(kind, rng):
    m = random_model(kind, rng)
    g = rational_change(m, rng)
    assert len({m, copy.deepcopy(m), g * m, g, ~~g}) == 3
    assert m != m.coefficients()
    m.coefficients()[0] += 1
    assert m == ~g * (g * m)
    with pytest.raises(ValueError, match="immutable"):
        g.parts()[-1][0, 0] = 1
    assert "Rational Field" in repr(m)
    assert "\\text{" not in latex(m) + latex(g)


def test_change_of_ring_commutes_with_the_action(kind, rng):
    m = random_model(kind, rng)
    g, field = rational_change(m, rng), GF(1000003)
    reduced = m.change_ring(field)
    assert reduced.transformation(*g.parts()) * reduced == (g * m).change_ring(field)


@pytest.mark.parametrize("divisor", [6, 2**7 * 5, 3**4 * 49, LARGE_PRIME], ids=short)
@pytest.mark.slow_except("6-*")
def test_simplify_undoes_an_inflation(kind, divisor, rng):
    m = random_model(kind, rng).simplify()
    big = inflate(m, rng, divisor, 2)
    small, g = big.simplify(transformation=True)
    assert g * big == small
    assert invariants(small) == invariants(m)
    assert small.is_minimal()
    assert not big.is_minimal()
    assert size(small) <= 2 * size(m)  # the minimal model need not be unique
    assert small == big.simplify()


def test_rational_coefficients(kind, rng):
    m = random_model(kind, rng).minimise()
    moved = rational_change(m, rng) * m
    assert not moved.is_integral()
    assert not moved.is_minimal()
    minimal, g = moved.minimise(transformation=True)
    assert g * moved == minimal
    assert minimal.is_integral()
    assert invariants(minimal) == invariants(m)
    local, g = moved.minimise(2, transformation=True)
    assert local.is_minimal(2)
    assert abs(g.determinant()).prime_to_S_part([ZZ(2)]) == 1
    reduced, g = moved.reduce(transformation=True)
    assert g * moved == reduced
    assert is_unimodular(g)
    assert size(reduced) <= size(moved)


def test_primes_can_be_restricted(kind, rng):
    m = inflate(random_model(kind, rng), rng, 2 * 3 * 5)
    partial = m.minimise(primes=[2, 5])
    assert [partial.is_minimal(p) for p in (2, 3, 5)] == [True, False, True]
    assert not m.simplify(primes=[]).is_minimal(2)


@pytest.mark.parametrize("digits", [1, 3, 30, 300])
@pytest.mark.slow_except("30-*")
def test_a_scrambled_model_comes_back_no_larger(kind, digits, rng):
    for bound in (1, 9, 1000):
        m = random_model(kind, rng, bound)
        big = scramble(m, rng, digits)
        small, g = big.reduce(transformation=True)
        assert g * big == small
        assert is_unimodular(g)
        assert size(small) <= size(m)
        assert size(small.reduce()) <= size(small)


def test_covariant_moves_with_the_coordinates(kind, rng):
    m = random_model(kind, rng)
    G = m.reduction_covariant(100)
    assert abs(G.det() - 1) < 1e-18
    g = with_matrices(m, lambda n: matrix(n, lambda i, j: (i + 2) ** j))
    B = matrix(G.nrows(), lambda i, j: (i + 2) ** j)
    B = B.transpose() if kind is Genus2Covering else B
    expected = B * G * B.transpose() / G.base_ring()(B.det() ** 2).nth_root(G.nrows())
    assert ((g * m).reduction_covariant(100) - expected).norm() < 1e-25 * expected.norm()
