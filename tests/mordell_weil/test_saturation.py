"""Saturation by PARI and eclib, against planted multiples and Sage's division of points."""

from functools import lru_cache
from itertools import count, product

import pytest
from sage.all import QQ, EllipticCurve, pari

from sage_arith_min import find_generators
from sage_arith_min.mordell_weil import saturation

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

#: Curves of rank 1, by the structure of their torsion.
TORSION = {
    (2,): [1, 0, 0, -1, 0],
    (3,): [0, 1, 1, -7, 5],
    (2, 2): [0, 0, 0, -25, 0],
    (5,): [0, 1, 1, -10, 10],
}


def small_points(curve):
    return [curve(list(P)) for P in pari(list(curve.ainvs())).ellinit().ellrank(2)[3]]


@lru_cache(maxsize=None)
def with_point_of_order(n):
    """A minimal curve of rank 1, in Tate's normal form for the orders 7, 8 and 9."""
    for t in (QQ((k, 1 + k % 3)) for k in count(4)):
        d = {7: t, 8: t, 9: t * t - t + 1}[n]
        c = {7: t * t - t, 8: (2 * t - 1) * (t - 1) / t, 9: t * t * (t - 1)}[n]
        curve = EllipticCurve([1 - c, -c * d, -c * d, 0, 0]).minimal_model()
        if len(small_points(curve)) == 1:
            return curve


@pytest.mark.parametrize("torsion", [*TORSION, (7,), (8,), (9,)], ids=str)
def test_a_multiple_plus_any_torsion_point_is_divided(torsion):
    curve = EllipticCurve(TORSION[torsion]) if torsion in TORSION else with_point_of_order(*torsion)
    assert curve.torsion_subgroup().invariants() == torsion
    (P,), finite = find_generators(curve), curve.torsion_points()
    assert not any((P + T).is_divisible_by(p) for T in finite for p in (2, 3, 5, 7))
    for k, T in product([2, 3, 4, 5, 7, 9, 11, 30], finite):
        (Q,) = saturation.at_small_primes(curve, [k * P + T], 11)
        assert Q - P in finite or Q + P in finite
    (Q,) = find_generators(
        curve, known=[torsion[-1] * P + 2 * max(finite, key=lambda T: T.order())]
    )
    assert Q - P in finite or Q + P in finite


def test_the_point_on_which_eclib_crashes():
    E = EllipticCurve([0, 1, 1, -10, 10])
    (P,) = find_generators(E, known=[5 * E(-4, 1) + 2 * E(-1, 4)])
    assert P.height() == pytest.approx(E(-4, 1).height())


@pytest.mark.parametrize("p", [2, 3, 5, 7, 97])
def test_every_sublattice_of_small_index_is_saturated(p):
    E = EllipticCurve([0, 1, 1, -2, 0])
    P, Q = E(-1, 1), E(0, -1)
    for basis in [[p * P, Q], *([P + k * Q, p * Q] for k in range(min(p, 7)))]:
        found = saturation.at_small_primes(E, basis, p)
        assert E.regulator_of_points(found) == pytest.approx(0.152460178)


def test_eclib_divides_by_a_prime_that_pari_was_not_given():
    E = EllipticCurve([0, 0, 1, -1, 0])
    (P,), is_proved = saturation.at_large_primes(E, [13 * E(0, 0)])
    assert (P[0], is_proved) == (0, True)


def test_a_large_multiple_is_divided_before_eclib_sees_it(monkeypatch):
    E, seen = EllipticCurve([0, 0, 1, -1, 0]), []
    monkeypatch.setattr(saturation, "at_large_primes", lambda _, B: (seen.extend(B) or B, True))
    assert [find_generators(E, known=[k * E(0, 0)]) for k in (101, 307)] == [[E(0, 0)]] * 2
    assert seen == [E(0, 0)] * 2


def test_points_are_not_called_saturated_when_eclib_gives_up(monkeypatch):
    monkeypatch.setattr(saturation.mwrank_MordellWeil, "saturate", lambda *_, **__: (False, 1, ""))
    with pytest.warns(UserWarning, match="may not be saturated at primes above 100: eclib"):
        assert len(find_generators(EllipticCurve([0, 0, 1, -1, 0]))) == 1


@pytest.mark.slow
def test_the_points_come_back_when_the_time_runs_out_during_saturation(capsys):
    E = EllipticCurve([525, 228, 0, -14972955, 856475**2])
    with pytest.warns(UserWarning, match="at primes above 100: the time ran out while proving"):
        points = find_generators(E, timeout=6)
    assert len(points) == 9
    assert E.regulator_of_points(points) > 1
    assert "proving that 9 points are saturated" in capsys.readouterr().err


def test_two_points_from_the_quotient_by_mu5():
    """PARI 2.15 never ends on these. The oracle is eclib, with no torsion to trouble it."""
    curve = EllipticCurve([0, -1, 1, -1445100, -714994194])
    P, Q = curve.lift_x(QQ(185020) / 9), curve.lift_x(QQ(71575) / 9)
    expected = curve.saturation([P, Q])[2]
    for known in ([P, Q], [5 * P + 3 * Q, 10 * Q]):
        found = find_generators(curve, known=known, timeout=100)
        assert float(curve.regulator_of_points(found)) == pytest.approx(float(expected))
