"""The polynomials that describe the shears agree with the action of the group."""

import pytest
from oracles.helpers import LENGTHS, random_model, short
from sage.all import QQ, ZZ, EllipticCurve

from sage_arith_min import KleinMatrix
from sage_arith_min.core.reduction import size
from sage_arith_min.core.reduction.shears import Shearing, sheared


def assert_shears_agree(walk, rng):
    action = walk.action
    steps = [(i, rng.randint(-9, 9)) for i in range(len(action.shears))]
    end = sheared(walk, steps)
    assert list(end.coefficients) == list(action.act(end.parts, walk.coefficients))
    assert end.determinant == action.determinant(end.parts, QQ)
    assert all(c.parent() is QQ for c in end.coefficients)


@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
def test_shears_act_as_their_matrices(kind, rng):
    walk = random_model(kind, rng)._walk()
    assert_shears_agree(walk, rng)
    assert_shears_agree(walk._replace(coefficients=walk.coefficients / 6), rng)


def test_shears_of_a_klein_matrix_act_as_their_matrices(rng):
    assert_shears_agree(KleinMatrix.from_elliptic_curve(EllipticCurve([-1, 1]), 7)._walk(), rng)


@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
def test_the_best_multiple_of_a_shear_is_the_best(kind, rng):
    walk = random_model(kind, rng)._walk()
    for i in rng.sample(range(len(walk.action.shears)), 4):
        sizes = {k: size(sheared(walk, [(i, k)]).coefficients) for k in range(-30, 31)}
        for far in (0, 7, ZZ(10) ** 400):
            k = Shearing(sheared(walk, [(i, far)])).best_multiple(i)
            assert sizes[far + k] == min(sizes.values())
