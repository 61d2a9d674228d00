"""2-descent in genus 2, against published curves, the group law, and elliptic curves.

The Selmer ranks, deficient places and ranks of the pairing are those of T. Fisher and J. Yan, for
curves of the LMFDB.
"""

from itertools import combinations

import pytest
from oracles.helpers import hidden, random_model
from oracles.jacobian import add, curve_through, divisors, x
from sage.all import (
    GF,
    QQ,
    EllipticCurve,
    HyperellipticCurve,
    Infinity,
    dumps,
    latex,
    loads,
    next_prime,
)

from sage_arith_min import (
    Genus2Covering,
    cassels_tate_pairing,
    examples,
    independent_points,
    rank_bounds,
    selmer_group,
)
from sage_arith_min.genus_two.curve import Genus2Curve
from sage_arith_min.genus_two.descent import pairing
from sage_arith_min.genus_two.jacobian import Reductions

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

R = x.parent()
#: The sextic, the Selmer rank, the 2-torsion rank, the deficient places, and the rank of the
#: pairing.
PUBLISHED = {
    "936.a.1872.1": ([-156, 0, -127, 0, -34, 0, -3], 3, 2, [Infinity], 1),
    "1950.a.105300.1": ([0, -4, 125, -782, -2991, -3120, -1040], 4, 2, [], 2),
    "2898.a.8694.1": ([-39, -162, -317, -282, -71, 84, 28], 3, 1, [], 2),
}
SHA_4 = R([-3, 2, -17, 24, -5, -14, -3])
LARGE_GENERATOR = R([-25, 8, -1, 0, 56, -63, -3])


def moved(f, a, b, c, d):
    return R(sum(f[i] * (a * x + b) ** i * (c * x + d) ** (6 - i) for i in range(7)))


@pytest.mark.slow_except("936*")
@pytest.mark.parametrize("label", PUBLISHED)
def test_published_curves_in_any_equation(label):
    coefficients, *expected = PUBLISHED[label]
    f = R(coefficients)
    for g in (f, moved(f, 3, 1, 7, 11) / 25):
        S = selmer_group(g)
        assert [
            S.dimension(),
            S.two_torsion_rank(),
            S.deficient_places(),
            S.pairing().rank(),
        ] == expected
        assert S.rank_bound() == 0


@pytest.mark.slow
def test_coverings_and_points_belong_to_the_users_own_large_equation():
    f = moved(x**6 - x + 1, 1009, 17, 303, -101) * QQ((49, 4))
    S, points = selmer_group(f), independent_points(f)
    assert (S.dimension(), len(points)) == (selmer_group(x**6 - x + 1).dimension(), 2)
    for u, v in points:
        assert (v * v - f) % u == 0
        model = S.covering(S.class_of((u, v)))
        assert model.sextic() == f
        assert model.is_equivalent(Genus2Covering.from_point(f, (u, v))[0])
        assert loads(dumps(S)).class_of(model) == S.class_of((u, v)) != 0


@pytest.mark.slow
def test_a_split_jacobian_has_the_rank_of_its_two_elliptic_curves():
    for a, b, c in [(0, 1, 1), (1, -2, 1), (-3, 1, 4), (2, 0, 3)]:
        curves = EllipticCurve([0, a, 0, b, c]), EllipticCurve([0, b, 0, a * c, c * c])
        rank = sum(E.rank() for E in curves)
        assert rank_bounds(x**6 + a * x**4 + b * x**2 + c) == (rank, rank)


@pytest.mark.parametrize("degree", [5, 6])
def test_the_class_of_a_sum_is_the_sum_of_the_classes(degree, rng):
    """One of the points is a Weierstrass point on the first curve."""
    for first in (0, 2, 3):
        points = [(QQ(-1), QQ(first)), (QQ(0), QQ(1)), (QQ(1), QQ(-2)), (QQ(2), QQ(3))]
        f = curve_through(points, rng, degree)
        S, pairs = selmer_group(f), divisors(points)
        assert any(map(S.class_of, pairs))
        for P, Q in combinations(pairs, 2):
            if P[0].gcd(Q[0]) == 1 and (total := add(f, P, Q))[0].degree() == 2:
                assert S.class_of(total) == S.class_of(P) + S.class_of(Q)
        # (P0 + P1) + (P2 - P1) = P0 + P2, which does not need the points to be general.
        for P0, P1, P2 in combinations(points, 3):
            (A,), (B,), (C,) = map(divisors, ([P0, P1], [P2, (P1[0], -P1[1])], [P0, P2]))
            assert S.class_of(A) + S.class_of(B) == S.class_of(C)
        assert S.class_of(add(f, pairs[-1], pairs[-1])).is_zero()


def test_the_sign_of_m_tells_classes_apart():
    f, P = x**6 - x + 1, (x**2 - x, R(1))
    S, (model, _) = selmer_group(f), Genus2Covering.from_point(f, P)
    assert S.class_of(model) == S.class_of(P) != S.class_of(model.dual())
    # P - Q and P + Q - K differ by the class of 2Q - K, which is that of Pic^1.
    assert S.class_of(P) + S.class_of((x**2 - x, 1 - 2 * x)) == S.class_of(
        ((x - 1) ** 2, (5 * x - 3) / 2)
    )
    assert S.class_of(model) + S.class_of(model.dual()) == S.class_of((x**2, 1 - x / 2))


def test_points_of_order_two_and_at_infinity():
    f = (x**2 + 1) * (x - 2) * (x + 1) * (x**2 - 2)
    S = selmer_group(f)
    halves = [(u, 0) for u in (x**2 + 1, x**2 - 2, (x - 2) * (x + 1))]
    assert sum(map(S.class_of, halves)).is_zero()
    first, second = (((x - a), x**3 - a**3) for a in (2, -1))
    assert S.class_of(first) + S.class_of(second) + S.class_of((1, x**3 - x**2 / 2)) == S.class_of(
        halves[2]
    )


@pytest.mark.parametrize("f", [SHA_4, x**5 - x + 1, R(PUBLISHED["936.a.1872.1"][0])], ids=str)
@pytest.mark.slow_except("-3*x^6 - 14*x^5 - 5*x^4 *")
def test_each_covering_is_soluble_and_has_its_own_class(f, rng):
    S = selmer_group(f)
    for v in (GF(2) ** S.dimension()).basis():
        model = S.covering(v)
        assert model.is_locally_soluble()
        assert model.is_minimal()
        assert S.class_of(hidden(model, rng)) == v
    assert loads(dumps(S)).class_of(model) == v


@pytest.mark.slow
def test_local_solubility_agrees_with_membership(rng):
    outcomes = []
    for _ in range(6):
        model = random_model(Genus2Covering, rng, 1)
        for twist in (1, -1, 3):
            twisted = Genus2Covering(twist * model.sextic(), 1, model.form())
            try:
                is_member = selmer_group(twisted.sextic()).class_of(twisted) is not None
            except ValueError as error:
                assert "not in the Selmer group" in str(error)
                is_member = False
            places = twisted.insoluble_places()
            assert is_member == twisted.is_locally_soluble() == (not places)
            for p in (2, 3, 5, Infinity):
                assert twisted.is_locally_soluble(p) == (p not in places)
            assert is_member or not twisted.rational_points(10)
            outcomes.append(is_member)
    assert set(outcomes) == {True, False}


@pytest.mark.parametrize("label", PUBLISHED)
@pytest.mark.slow
def test_the_pairing_is_symmetric_and_bilinear_before_that_is_assumed(label):
    """Every surface with a point computes its whole row, and the rows must agree."""
    S = selmer_group(PUBLISHED[label][0])
    descent, expected, rows = S._descent, S.pairing(), 0
    for h in list(descent.space)[1:]:
        fresh = pairing.Pairing(descent)
        fresh._equations = type(fresh._equations)(fresh._equations.space)
        fresh._search(h, 20)
        if fresh._equations.dimension():
            assert fresh._row(h) == list(expected * h)
            rows += 1
    assert rows > S.dimension()


def test_the_pairing_of_two_models(rng):
    first, second, _ = selmer_group(SHA_4).coverings()
    assert cassels_tate_pairing(hidden(first, rng), second) == QQ((1, 2))
    assert cassels_tate_pairing(first, first) == 0


def test_entries_are_not_guessed(monkeypatch):
    first, second, _ = selmer_group(SHA_4).coverings()
    monkeypatch.setattr(pairing.Pairing, "_search", lambda *_: None)
    S = selmer_group(SHA_4)
    with pytest.raises(
        ArithmeticError, match=r"entries \[.*\(0, 1\).*\] of the pairing are unknown"
    ) as caught:
        S.pairing()
    assert caught.value.entries[0][1] is None
    assert S.rank_bound() == 2
    with pytest.raises(ArithmeticError, match="unknown"):
        cassels_tate_pairing(first, second)
    assert selmer_group(PUBLISHED["936.a.1872.1"][0]).rank_bound() == 0


@pytest.mark.slow
def test_a_generator_that_no_direct_search_finds():
    ((u, v),) = independent_points(LARGE_GENERATOR)
    assert u.numerator() == 295102081 * x**2 - 843527920 * x + 691438786
    assert (v * v - LARGE_GENERATOR) % u == 0
    with pytest.warns(UserWarning, match="at least 0 and at most 1: no 2-covering .* up to 5"):
        assert independent_points(LARGE_GENERATOR, bound=5) == []


def test_torsion_of_order_four_is_not_taken_for_rank():
    """The Jacobian of 249.a.6723.1 has rank 0, and torsion of order 28."""
    C = HyperellipticCurve(-(x**5) + x**3 + x**2 + 3 * x + 2, x**3 + 1)
    assert (independent_points(C), rank_bounds(C)) == ([], (0, 0))


def test_dependent_points_are_never_called_independent(rng):
    points = [(QQ(a), QQ(b)) for a, b in [(-1, 2), (0, 1), (1, -2), (2, 3)]]
    f = curve_through(points, rng)
    (P, *_, Q), curve = divisors(points), Genus2Curve.read(f)
    candidates = [curve.divisor(D) for D in (P, add(f, P, P), Q, add(f, P, Q), (1, 0))]
    assert Reductions(f).independent(candidates) == [0, 2]


@pytest.mark.parametrize(
    ("f", "rank"),
    [
        (x**5 + 4, 1),  # complex multiplication by the fifth roots of unity
        (R([1, -4, 2, -2, 1, 2, 1]), 2),  # X_0(67)/w, with real multiplication by sqrt(5)
        (x**6 - 4 * x**4 - 4 * x**2 + 1, 2),  # the square of an elliptic curve of rank 1
    ],
    ids=str,
)
@pytest.mark.slow_except("x^5 + 4-1")
def test_independence_where_3_never_divides_an_order_exactly_once(f, rank):
    assert rank_bounds(f) == (rank, rank)
    curve, (P, *_) = Genus2Curve.read(f), independent_points(f)
    opposites = [curve.divisor(P), curve.divisor((P[0], -P[1]))]
    assert Reductions(curve.sextic).independent(opposites) == [0]


@pytest.mark.slow
def test_a_class_group_out_of_reach_is_announced_and_obeys_the_timeout(capsys):
    f = x**6 + next_prime(10**14)
    with pytest.warns(UserWarning, match="at least 0: the time ran out while computing the class"):
        assert rank_bounds(f, timeout=1) == (0, Infinity)
    assert "computing the class group" in capsys.readouterr().err
    with pytest.raises(TimeoutError):
        selmer_group(f, timeout=1)


def test_the_curve_is_typeset_as_an_equation():
    assert latex(selmer_group("y^2 + xy = x^5 + 1")).endswith(r"y^2 + \left(x\right) y = x^{5} + 1")


def test_bad_input():
    S, other = selmer_group(x**6 - x + 1), examples.fisher_liu()
    for call, error, message in [
        (lambda: selmer_group(x**6 - 2 * x**3 + 1), ValueError, "singular"),
        (lambda: selmer_group(x**7 + 1), ValueError, "genus 3"),
        (lambda: independent_points("y^2 = x^4 + 1"), ValueError, "genus 1"),
        (lambda: independent_points(EllipticCurve([0, 1])), TypeError, "find_generators"),
        (
            lambda: rank_bounds(HyperellipticCurve(GF(7)["x"](x**5 + 1))),
            NotImplementedError,
            "over Q",
        ),
        (lambda: selmer_group("y^3 = x^5 + 1"), ValueError, "expected an equation"),
        (lambda: selmer_group(None), TypeError, "curve of genus 2"),
        (lambda: selmer_group(x**5 + 1, 3), NotImplementedError, "n = 2"),
        (lambda: independent_points(x**5 + 1, bound=10**6), ValueError, "at most 10"),
        (lambda: S.class_of((x**2, 5)), ValueError, "divides"),
        (lambda: S.class_of((x, 1)), ValueError, "at infinity"),
        (lambda: S.class_of(3), TypeError, "Mumford pair"),
        (lambda: S.class_of(other), ValueError, "must be for the sextic"),
        (lambda: cassels_tate_pairing(other, 1), TypeError, "Genus2Covering"),
    ]:
        with pytest.raises(error, match=message):
            call()
