"""Minimisation over Q, for every kind: weights, critical models and brute force."""

import pytest
from oracles import brute_force, weights
from oracles.helpers import (
    GENUS_ONE,
    PRIMES,
    assert_level_falls,
    inflate,
    level_by_sage,
    scramble,
    short,
    with_valuations,
)

from sage_arith_min import (
    BinaryQuartic,
    Hypercube,
    PfaffianModel,
    QuadricIntersection,
    RubiksCube,
    TernaryCubic,
    TwoTwoForm,
)


@pytest.mark.slow
def test_the_lists_of_weights_are_complete():
    assert len(weights.NON_MINIMAL[PfaffianModel]) == 29
    assert weights.weakest(weights.quartic(8)) == weights.weakest(weights.quartic())
    assert weights.weakest(weights.cubic(12)) == weights.NON_MINIMAL[TernaryCubic]
    assert weights.weakest(weights.hypercube(8)) == weights.NON_MINIMAL[Hypercube]
    assert weights.weakest(weights.quadrics(12)) == weights.NON_MINIMAL[QuadricIntersection]


@pytest.mark.parametrize("p", PRIMES, ids=short)
@pytest.mark.parametrize("kind", list(weights.NON_MINIMAL), ids=short)
@pytest.mark.slow_except("*-7")
def test_level_falls_for_every_weight(kind, p, rng):
    patterns = weights.NON_MINIMAL[kind]
    for bounds in patterns * ((90 if p < 5 else 29) // len(patterns)):
        assert_level_falls(scramble(with_valuations(kind, rng, p, bounds), rng), p)


@pytest.mark.parametrize("p", PRIMES, ids=short)
@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow_except("*-2")
def test_critical_models_stay_and_are_found_again(kind, p, rng):
    for _ in range(3):
        m = scramble(with_valuations(kind, rng, p, *weights.CRITICAL[kind]), rng)
        assert m.level(p) > 0 or p < 5
        assert m.is_minimal(p)
        assert m.minimise(p) == m
        assert inflate(m, rng, p).minimise(p).level(p) == m.level(p)


@pytest.mark.parametrize("p", [2, 3, 5])
@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_level_agrees_with_tates_algorithm(kind, p, rng):
    for bounds in rng.choices(weights.NON_MINIMAL[kind], k=12):
        m = scramble(with_valuations(kind, rng, p, bounds), rng)
        assert m.level(p) == level_by_sage(m, p) > 0


#: For each kind: the arguments of ``can_be_improved``, and the slack at each prime.
BRUTE_FORCE = {
    BinaryQuartic: (0, brute_force.quartic_fall, {2: 1, 3: 1}),
    TernaryCubic: (0, brute_force.content, {2: 1, 3: 1}),
    QuadricIntersection: (1, brute_force.saturation(2), {2: 0, 3: 0}),
    TwoTwoForm: (0, brute_force.content, {2: 1, 3: 1}),
    RubiksCube: (1, brute_force.saturation(3), {2: 0}),
    Hypercube: (1, brute_force.saturation(2), {2: 1}),
}


@pytest.mark.parametrize(
    "kind, p", [(kind, p) for kind, entry in BRUTE_FORCE.items() for p in entry[2]], ids=short
)
@pytest.mark.slow_except("BinaryQuartic-*", "TernaryCubic-2")
def test_verdict_agrees_with_brute_force(kind, p, rng):
    fixed, fall, slack = BRUTE_FORCE[kind]
    verdicts = []
    for pattern in [*weights.NON_MINIMAL[kind], weights.CRITICAL[kind][0]] * (
        1 if kind is RubiksCube else 3
    ):
        bounds = list(pattern)
        if rng.random() < 0.8:  # a near miss
            bounds[rng.choice([i for i, bound in enumerate(bounds) if bound > 0])] -= 1
        m = scramble(with_valuations(kind, rng, p, bounds), rng)
        verdicts.append(m.is_minimal(p))
        assert verdicts[-1] != brute_force.can_be_improved(m, p, fixed, fall, slack[p])
    assert set(verdicts) == {True, False}
