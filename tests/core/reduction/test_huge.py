"""Lopsided models whose coefficients have hundreds of digits."""

from random import Random

import numpy as np
import pytest
from oracles.helpers import is_unimodular, random_model, short
from sage.all import ZZ, EllipticCurve

from sage_arith_min import PfaffianModel, QuadricIntersection, RubiksCube, TernaryCubic
from sage_arith_min.core.reduction import minkowski
from sage_arith_min.core.reduction.valley import along_valley

K = ZZ(7) ** 473  # of 400 digits
CURVE = EllipticCurve([0, K, 1, -K - 1, 0])


def test_lengths_that_underflow_are_not_ties():
    assert len(minkowski.reduced_bases(np.diag([0.0, 0.0, 1.0]), 100)) == 1


def test_only_a_huge_j_invariant_gives_a_valley(rng):
    assert along_valley(random_model(TernaryCubic, rng)._walk(), 10, Random(0)) == []
    start = TernaryCubic.from_elliptic_curve(CURVE, CURVE(0, 0))._walk()
    walks = along_valley(start, 20, Random(0))
    assert len({tuple(walk.coefficients) for walk in walks}) > 5
    assert all(walk.determinant in (1, -1) for walk in walks)


@pytest.mark.parametrize(
    "kind", [TernaryCubic, QuadricIntersection, PfaffianModel, RubiksCube], ids=short
)
@pytest.mark.slow_except("RubiksCube")
def test_a_huge_coefficient_is_spread_once_and_for_all(kind):
    model = kind.from_elliptic_curve(CURVE, CURVE(0, 0))
    small, g = model.reduce(transformation=True)
    assert is_unimodular(g) and g * model == small
    assert small.size() ** 2 < K**3 < model.size() ** 2
    assert small.reduce().size() > small.size() / 2
