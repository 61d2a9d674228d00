"""The examples have the properties for which they are known."""

import pytest
from oracles.sweep import KINDS

from sage_arith_min import NormalCurve, examples


def test_there_is_one_of_each_kind():
    assert {type(getattr(examples, name)()) for name in examples.__all__} == {*KINDS, NormalCurve}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lind", "selmer", "fisher_klein"])
def test_counterexamples_to_the_hasse_principle(name):
    m = getattr(examples, name)()
    assert m.is_locally_soluble() and m.has_rational_point() is False
