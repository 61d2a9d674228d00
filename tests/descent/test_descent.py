"""2- and 4-descent. Labels are those of Cremona's tables."""

import pickle
from functools import partial
from itertools import islice

import pytest
from oracles.helpers import hidden
from oracles.selmer import check_coverings, check_descent, seeded_curves
from sage.all import (
    EllipticCurve,
)

from sage_arith_min import (
    BinaryQuartic,
    find_generators,
    two_coverings,
)
from sage_arith_min.arithmetic import etale

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

MORDELL = EllipticCurve([0, 7823])
#: 571a1, whose Sha has order 4.
SHA_4 = EllipticCurve([0, -1, 1, -929, -10595])


@pytest.mark.parametrize("curve", list(islice(seeded_curves(), 6)), ids=lambda E: str(E.ainvs()))
@pytest.mark.slow
def test_descent_agrees_with_the_cassels_pairing_and_with_points(curve):
    check_descent(curve)


@pytest.mark.parametrize(
    ("equation", "counts"),
    [(SHA_4.ainvs(), [0, 0, 0]), ([0, 0, 1, -406957, -99924251], [2, 2, 2])],
    ids=["571a1", "1309a1"],
)
@pytest.mark.slow
def test_elements_of_sha_lift_if_it_has_elements_of_order_four(equation, counts):
    quartics = two_coverings(EllipticCurve(equation))
    assert [check_coverings(quartic) for quartic in quartics] == counts


@pytest.mark.parametrize(
    "equation",
    [
        "y^2 = x^3 + 17",
        "y^2 = x^4/4 + x/3 + 1/5",
        "y^2 + x*y + y = x^3 - x",
        "y^2 = x^4 - 5x^2 + 1",
    ],
)
@pytest.mark.slow
def test_points_lift_on_quartics_as_users_write_them(equation, rng):
    quartic = BinaryQuartic(equation)
    for model in (quartic, hidden(quartic, rng)):
        assert check_coverings(model, [model.has_rational_point(point=True)[1]])


def test_an_insoluble_quartic_has_no_coverings():
    assert BinaryQuartic("y^2 = -x^4 - 1").four_coverings() == []
    assert BinaryQuartic("y^2 = 3x^4 + 3").four_coverings() == []


def test_the_map_to_the_quartic_survives_pickling():
    (quartic,) = two_coverings(EllipticCurve([0, 0, 1, -1, 0]))
    ((model, down),) = quartic.four_coverings(maps=True)
    point = model.rational_points(5)[0]
    assert quartic.equations()[0](pickle.loads(pickle.dumps(down))(point)) == 0


def test_an_old_pari_is_named_as_the_cause(monkeypatch):
    monkeypatch.setattr(etale, "_VERSION", (99, 0))
    lind = BinaryQuartic("y^2 = 2x^4 - 34")
    for call in (partial(find_generators, MORDELL), lind.four_coverings, lind.has_rational_point):
        with pytest.raises(NotImplementedError, match=r"needs PARI 2\.15 or later"):
            call()
