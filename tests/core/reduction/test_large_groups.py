"""Simplification for a group too large for Minkowski reduction."""

from random import Random

import numpy as np
import pytest
from sage.all import QQ, ZZ, identity_matrix

from sage_arith_min.core.algebra.arrays import from_matrix
from sage_arith_min.core.algebra.representation import Representation, monomials
from sage_arith_min.core.groups.action import Action, Factor
from sage_arith_min.core.minimisation.raw import RawModel
from sage_arith_min.core.minimisation.simplification import simplified
from sage_arith_min.core.reduction import minkowski, size
from sage_arith_min.core.reduction.shape import Shape


def system_of_quadrics(n):
    """Random small quadrics, as many as hold a normal curve of degree n, taken to be minimal."""
    count = n * (n - 3) // 2
    indices = [(k, *pair) for k in range(count) for pair in monomials(n, 2)]
    representation = Representation((0, 1, 1), indices, [((0, 1, 2), 1), ((0, 2, 1), 1)])

    class Quadrics(RawModel):
        action = Action(
            "Quadrics", [Factor("A", (count,) * 2), Factor("B", (n, n))], representation
        )
        step_bound = 1
        invariants = ((QQ(1), 4), (QQ(1), 6))
        read = require_smooth = step = neighbours = lambda *_: None

        def discriminant(self):
            return QQ(1)

    rng = Random(n)
    return Quadrics(QQ, [QQ(rng.randint(-2, 2)) for _ in indices])


def hidden(model):
    rng, bases = Random(0), {}
    for i, factor in enumerate(model.action.factors):
        square = identity_matrix(ZZ, n := factor.shape[0])
        for _ in range(8 * n):
            square.add_multiple_of_row(*rng.sample(range(n), 2), rng.randint(-3, 3))
        bases[i] = from_matrix(square)
    return model.at(model.walk().apply(model.action.from_unimodular(bases)))


@pytest.mark.parametrize("n", [6, 9, pytest.param(15, marks=pytest.mark.slow)])
def test_a_hidden_system_becomes_about_as_small_as_it_was(n):
    small = system_of_quadrics(n)
    model = hidden(small)
    assert size(model.vector) > 10**6 * size(small.vector)
    walk = simplified(model, None, 1)
    assert walk.determinant in (1, -1)
    assert list(model.action.act(walk.parts, model.vector)) == list(walk.coefficients)
    assert all(c in ZZ for c in walk.coefficients)
    assert size(walk.coefficients) < 1.25 * size(small.vector)  # LLL need not find the least


def test_lattices_are_ranked_with_no_claim_to_be_canonical():
    shape = Shape(hidden(system_of_quadrics(7)).walk())
    whole, thin = np.eye(7, dtype=int), np.diag([1] * 6 + [101])
    batch = {0: np.array([np.eye(14, dtype=int)] * 2, object), 1: np.array([whole, thin], object)}
    for first, second in (shape.scores(batch), shape.sizes(batch)):
        assert first + 1 < second
    assert not shape.is_canonical


def test_minkowski_reduction_refuses_a_larger_dimension():
    with pytest.raises(ValueError, match="at most 5, got 6"):
        minkowski.reduced_basis(np.eye(6))
