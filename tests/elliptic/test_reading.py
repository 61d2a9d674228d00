"""The calls on a curve take what the command line takes."""

import pytest
from sage.all import GF, QQ, EllipticCurve, pari, var, vector

from sage_arith_min import (
    congruent_family,
    find_generators,
    independent_points,
    rank_bounds,
    selmer_group,
    sha_coverings,
    two_coverings,
    visible_coverings,
)

E = EllipticCurve([0, 0, 1, -1, 0])
X, Y = QQ["x,y"].gens()


@pytest.mark.parametrize(
    "data",
    [
        "37a1",
        "37a",
        [0, 0, 1, -1, 0],
        (0, 0, 1, -1, 0),
        vector([0, 0, 1, -1, 0]),
        ["0", "0", "1", "-1", "0"],
        "[0,0,1,-1,0]",
        "0 0 1 -1 0",
        "y^2 + y = x^3 - x",
        "EllipticCurve([0,0,1,-1,0])",
        Y**2 + Y - X**3 + X,
        var("v") ** 2 + var("v") == var("u") ** 3 - var("u"),
        pari("[0,0,1,-1,0]"),
        pari("ellinit([0,0,1,-1,0])"),
    ],
    ids=lambda data: str(data)[:24],
)
def test_forms_of_a_curve(data):
    assert find_generators(data) == [E(0, 0)]
    assert rank_bounds(data) == (1, 1)


def test_every_call_on_a_curve():
    assert find_generators([QQ(-25) / 16, 0])[0].curve() == EllipticCurve([QQ(-25) / 16, 0])
    assert two_coverings("37a1") == two_coverings(E)
    assert selmer_group([0, 0, 1, -1, 0], 3).dimension() == 1
    assert sha_coverings("y^2 + y = x^3 - x", 2) == []
    assert congruent_family("37a1", 3, t=1) == congruent_family(E, 3, t=1)
    assert len(visible_coverings([1, 1, 0, -1154, -15345], "[0,-1,1,0,2]", 3)) == 4


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        (37, TypeError, "expected an elliptic curve, its coefficients"),
        (None, TypeError, "expected an elliptic curve"),
        ([1, 2, 3], ValueError, r"as \[a1, a2, a3, a4, a6\]"),
        ([0, 0], ValueError, "non-singular"),
        ("y^2 = x^4 + 1", ValueError, "a Weierstrass equation"),
        ("[[0, 1], [0, 2]]", ValueError, "one elliptic curve"),
        ("9999999zz1", ValueError, "not in the tables"),
        ([GF(5)(1), 1], (TypeError, ValueError), "Rational Field"),
        ([0.5, 1], TypeError, "exact"),
        ("__import__('os').getpid()", ValueError, "."),
    ],
    ids=str,
)
def test_what_is_no_curve(data, error, message):
    with pytest.raises(error, match=message):
        find_generators(data)


def test_text_for_an_elliptic_curve_is_not_taken_for_genus_two():
    with pytest.raises(TypeError, match="use find_generators"):
        independent_points("y^2 = x^3 + 17")
    with pytest.raises(TypeError, match="needs n"):
        selmer_group("37a1")
