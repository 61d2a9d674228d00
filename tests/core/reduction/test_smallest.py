"""One curve has one simplified model, whatever equations it comes in."""

from itertools import permutations, product
from random import Random

import pytest
from oracles.curves import real_curves
from oracles.helpers import (
    GENUS_ONE,
    LENGTHS,
    hidden,
    inflate,
    random_model,
    scramble,
    short,
    with_matrices,
)
from sage.all import ZZ, EllipticCurve, diagonal_matrix, identity_matrix, next_prime

from sage_arith_min import (
    BinaryQuartic,
    KleinMatrix,
    PfaffianModel,
    QuadricIntersection,
    TernaryCubic,
    TwoTwoForm,
    simplify_all,
)
from sage_arith_min.core import reduction
from sage_arith_min.core.places import rational


@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
@pytest.mark.slow_except("BinaryQuartic", "TernaryCubic", "QuadricIntersection", "Genus2Covering")
def test_hidden_copies_give_the_same_coefficients(kind, rng):
    for bound in (1, 9, 9):
        model = random_model(kind, rng, bound)
        big = hidden(model, rng)
        small, g = big.simplify(transformation=True)
        assert g * big == small == hidden(model, rng).simplify() == small.simplify()
        assert small.is_minimal() and small.size() <= model.size()


@pytest.mark.slow
def test_lopsided_lattices_of_almost_one_size_are_ranked_alike_in_every_basis():
    model = PfaffianModel.from_elliptic_curve(EllipticCurve([0, 77221404]))
    rng = Random(1)
    copies = [hidden(model, rng) for _ in range(14)]
    assert len({copies[i].simplify() for i in (0, 10, 13)}) == 1


@pytest.mark.slow
def test_the_walk_leaves_a_plateau_of_lattices_with_one_short_vector(rng):
    """A walk by single steps can stay at three times this size."""
    model = QuadricIntersection.from_elliptic_curve(EllipticCurve([1973885837019970**2, 0]))
    small = model.simplify()
    assert small == hidden(model, rng).simplify()
    assert small.size() < 2 * 10**8


@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
def test_reduce_forgets_the_basis_and_is_idempotent(kind, rng):
    for _ in range(3):
        model = random_model(kind, rng)
        first, second = (scramble(model, rng, 3).reduce() for _ in range(2))
        assert first == second == first.reduce()


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow
def test_hidden_models_of_real_curves_agree(kind, rng):
    for _, curve, point in real_curves(1):
        model = kind.from_elliptic_curve(curve, point)
        small = hidden(model, rng).simplify()
        assert small == hidden(model, rng).simplify()
        assert small.discriminant() == curve.discriminant()
        assert small.simplify() == small


@pytest.mark.parametrize("kind", GENUS_ONE[1:3], ids=short)
@pytest.mark.slow
def test_few_minimal_models_are_all_considered(kind):
    model = kind.from_elliptic_curve(EllipticCurve([-(35**2), 0]))
    sizes = [other.reduce().size() for other in model.minimal_models()]
    assert model.simplify().size() == min(sizes) < max(sizes) / 10


@pytest.mark.parametrize(
    "kind, most", [(TernaryCubic, 7e15), (QuadricIntersection, 4e8)], ids=short
)
@pytest.mark.slow
def test_a_twist_with_many_minimal_models(kind, most):
    model = kind.from_elliptic_curve(EllipticCurve([1973885837019970**2, 0]))
    assert model.simplify().size() < most < model.reduce().size() / 10**6


def test_selmers_cubic_is_found_from_another_minimal_model():
    model = TernaryCubic("24x^3 + 108y^3 + 5z^3")
    assert model.simplify() == TernaryCubic("3x^3 + 4y^3 + 5z^3")


@pytest.mark.slow
def test_a_large_coefficient_is_spread_over_several(rng):
    model = QuadricIntersection.from_elliptic_curve(EllipticCurve([0, 7823]))
    assert {hidden(model, rng).simplify().size() for _ in range(3)} == {407}
    quintic = PfaffianModel.from_elliptic_curve(EllipticCurve([0, 10**21 + 1]))
    assert quintic.reduce().size() < 10**20


@pytest.mark.parametrize("kind", [BinaryQuartic, TernaryCubic, TwoTwoForm], ids=short)
def test_the_rule_on_signs_and_order(kind, rng):
    def signed_permutations(n):
        for order, signs in product(permutations(range(n)), product([1, -1], repeat=n)):
            yield diagonal_matrix(signs) * identity_matrix(n)[list(order)]

    small = random_model(kind, rng, 2).simplify()
    sizes, images = [], []
    with_matrices(small, lambda n: sizes.append(n) or identity_matrix(n))
    for sign, *squares in product([1, -1], *map(signed_permutations, sizes)):
        _, *parts = with_matrices(small, lambda n, squares=squares: squares.pop()).parts()
        images.append((small.transformation(sign, *parts) * small).coefficients())
    assert small.coefficients() == min(images, key=lambda v: [*map(abs, v), *(-c for c in v)])


@pytest.mark.slow
def test_large_primes_are_used_when_they_are_named_or_evident():
    p, q = next_prime(10**30), next_prime(10**31)
    model = TernaryCubic.from_elliptic_curve(EllipticCurve([1, 0, 0, 0, p**6 * q]))
    hidden_prime = model.transformation(1, [[1, 2, 3], [1, 1, 1], [5, 7, 8]]) * model
    assert hidden_prime.simplify(primes=[p]).size() < model.size() / p**3
    evident = TernaryCubic([1, 1, 0, 0, 0, 0, 0, p**2, 0, 1])
    assert evident.simplify().size() < 4 * p**2 < p**3 < evident.reduce().size()


def test_a_mordell_curve_is_not_factored_with_its_hiding_matrix(rng, monkeypatch):
    monkeypatch.setattr(rational, "prime_factors", lambda n: pytest.fail(f"asked to factor {n}"))
    curve = EllipticCurve([0, 1000003])
    for kind in GENUS_ONE:
        big = inflate(kind.from_elliptic_curve(curve), rng, next_prime(10**40) * next_prime(10**41))
        assert big.minimise().discriminant() == curve.discriminant()


@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
@pytest.mark.slow_except("BinaryQuartic", "TernaryCubic")
def test_effort(kind, rng):
    model = random_model(kind, rng)
    big = inflate(model, rng, 6, 3)
    quick, g = big.simplify(transformation=True, effort=0)
    assert g * big == quick and quick.is_minimal()
    assert big.simplify(effort=2).size() <= min(quick.size(), model.size())
    assert quick.size() < 100 * model.size()
    assert scramble(model, rng, 3).reduce(effort=0).size() < 100 * model.size()
    assert simplify_all([big], effort=ZZ(0)) == [quick]
    for method in (model.simplify, model.reduce, lambda effort: simplify_all([], effort=effort)):
        with pytest.raises(ValueError, match="effort must be from 0"):
            method(effort=-1)
        with pytest.raises(TypeError, match="effort must be an integer"):
            method(effort=1.5)


def test_quartics_at_effort_zero_are_minimal_whatever_pari_does(rng):
    for divisor in [1, 2, 4, 6, 35, 10007] * 5:
        model = random_model(BinaryQuartic, rng, rng.choice([1, 100]))
        big = inflate(model, rng, divisor)
        quick, g = big.simplify(transformation=True, effort=0)
        assert g * big == quick and quick.is_integral()
        assert quick.discriminant() == model.minimise().discriminant()


@pytest.mark.slow
def test_a_very_lopsided_model_is_not_polished_for_ever(monkeypatch):
    calls, search = [], reduction.search
    monkeypatch.setattr(reduction, "search", lambda *a: calls.append(a) or search(*a))
    model = KleinMatrix.from_elliptic_curve(EllipticCurve([next_prime(10**40), 0]), 7)
    assert model.reduce().size() <= model.size()
    assert len(calls) <= 3
