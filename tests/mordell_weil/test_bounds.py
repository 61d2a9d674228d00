"""The bounds on the rank that go beyond a 2-descent."""

import pytest
from sage.all import EllipticCurve, pari

from sage_arith_min import rank_bounds, two_coverings
from sage_arith_min.descent.curves import Curve
from sage_arith_min.mordell_weil import bounds
from sage_arith_min.mordell_weil.group import Subgroup


@pytest.mark.parametrize(
    ("equation", "rank"),
    [([0, -1, 1, -10, -20], 0), ([0, 1, 1, -7, 5], 1), ([0, 17], 2), ([1, -1, 1, -3, 3], 0)],
    ids=str,
)
def test_every_method_gives_the_rank_where_sha_is_trivial(equation, rank):
    """They have isogenies of degrees 5, 3, 3 and 7."""
    methods = bounds.methods(Curve(equation))
    assert len({method.name for method in methods}) == 3
    for method in methods:
        assert method.bound() == (rank if rank <= method.greatest_rank else None)


@pytest.mark.slow
def test_the_l_series_decides_just_above_a_conductor_of_ten_digits():
    E = EllipticCurve([542, 542])
    assert E.conductor() > 10**10
    assert pari(E).ellrank()[1] == 2
    assert rank_bounds(E) == (0, 0)
    assert "rank 0 (by its L-series)" in two_coverings(E)[0].why_no_point()


def test_an_isogeny_decides_where_the_two_descent_is_out_of_reach(monkeypatch):
    """x^3 + y^3 = p has rank 0 if p is 2 or 5 modulo 9 (Sylvester)."""
    p = next(p for p in map(int, pari.primes([10**25, 10**25 + 2000])) if p % 9 == 5)
    monkeypatch.setattr(Curve, "descend", None)
    assert rank_bounds(EllipticCurve([0, -432 * p * p]), timeout=60) == (0, 0)


def test_the_pairing_is_named_as_a_reason():
    quartic = two_coverings(EllipticCurve([0, -1, 1, -929, -10595]))[0]
    assert quartic.why_no_point().startswith("its Cassels-Tate pairing with another quartic is 1/2")


def test_a_bound_below_the_number_of_points_is_a_fault():
    group = Subgroup(Curve([0, 0, 1, -1, 0]))
    group.add([group.curve.minimal(0, 0)])
    with pytest.raises(RuntimeError, match=r"at most 0 .* there are 1 independent"):
        group.bound_rank(0)
