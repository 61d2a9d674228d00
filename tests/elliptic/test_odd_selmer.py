"""The Selmer groups of 3 and of isogenies, against ranks, orders of Sha and the group law."""

from itertools import combinations

import pytest
from oracles.helpers import hidden
from sage.all import QQ, EllipticCurve, dumps, loads, pari

from sage_arith_min import BinaryQuartic, TernaryCubic, find_generators, selmer_group

#: The dimension is the rank, plus 1 for a point of order 3, plus 2 if 9 divides the analytic order
#: of Sha. (J. Cremona's tables.)
THREE = {
    "389a1, generic": ([0, 1, 1, -2, 0], 2),
    "681b1, with Sha": ([1, 1, 0, -1154, -15345], 2),
    "19a1, Z/3 + mu_3": ([0, 1, 1, -9, -15], 1),
    "19a2, mu_3": ([0, 1, 1, -769, -8470], 0),
    "91b1, Z/3 and a point": ([0, 1, 1, -7, 5], 2),
    "j = 0": ([0, 17], 2),
    "j = 0, with Sha": ([0, -24300], 2),
    "j = 1728": ([-25, 0], 1),
    "not integral": ([QQ((-1, 6**4)), QQ((1, 4 * 6**6))], 1),
}
#: 7170j2 and 5010h2 have rank 0, and Sha of orders 25 and 49.
MU = {5: [1, 0, 0, -22440, -1316478], 7: [1, 0, 0, -380530, -91764010]}


@pytest.mark.parametrize("name", THREE)
@pytest.mark.slow_except("389a1*", "19a1*", "j = 1728")
def test_three_descent(name, rng):
    equation, dimension = THREE[name]
    E = EllipticCurve(equation)
    S = selmer_group(E, 3)
    assert S.dimension() == dimension
    cubics = list(S.coverings())
    assert len(cubics) == (3**dimension - 1) // 2
    for cubic in cubics:
        assert cubic.c_invariants() == E.minimal_model().c_invariants()
        assert cubic.is_locally_soluble()
        v = S.class_of(cubic)
        assert S.class_of(hidden(cubic, rng)) in (v, -v)
        assert S.class_of(S.covering(-v)) == -v != 0
    assert not any(a.is_equivalent(b) for a, b in combinations(cubics, 2))
    points = [*find_generators(E), *E.torsion_points()]
    for P in points:
        assert S.covering(S.class_of(P)).covering_map(E).preimages(P)
    for P, Q in combinations(points, 2):
        assert S.class_of(P + Q) == S.class_of(P) + S.class_of(Q)


@pytest.mark.slow
def test_selmers_cubics_are_found():
    S = selmer_group(EllipticCurve([0, -24300]), 3)
    diagonals = [(3, 4, 5), (1, 5, 12), (1, 4, 15), (1, 3, 20)]
    for cubic in (TernaryCubic([*d] + [0] * 7) for d in diagonals):
        assert sum(cubic.is_equivalent(m) for m in S.coverings()) == 1


def isogenies(p, parameters):
    """Both ways between the curves with a point of order p, or their twists if p = 3."""
    for t in map(QQ, parameters):
        if p == 3:
            curves = [EllipticCurve([1, 0, t, 0, 0]).quadratic_twist(d) for d in (1, 5, -7)]
            curves.append(EllipticCurve([0, t]))
        else:
            b, c = (t, t) if p == 5 else (t**3 - t**2, t**2 - t)
            curves = [EllipticCurve([1 - c, -b, -b, 0, 0])]
        for E in curves:
            for phi in E.minimal_model().isogenies_prime_degree(p):
                back = phi.codomain().isogenies_prime_degree(p)
                yield phi, next(f for f in back if f.codomain().is_isomorphic(E))


def check_isogenies(p, parameters):
    for phi, dual in isogenies(p, parameters):
        S, T = selmer_group(phi), selmer_group(dual)
        torsion = sum(
            any(P.order() == p and f(P).is_zero() for P in f.domain().torsion_points())
            for f in (phi, dual)
        )
        # Each bound gets the dimension of the other group from Cassels's formula.
        assert S.rank_bound() == T.rank_bound() == S.dimension() + T.dimension() - torsion
        lower, _, _, points = pari(list(dual.domain().ainvs())).ellinit().ellrank()
        assert S.rank_bound() >= lower
        assert (-1) ** S.rank_bound() == phi.domain().root_number()
        points = [phi.codomain()([QQ(x) for x in P]) for P in points]
        for P, Q in combinations([*points, *phi.codomain().torsion_points()], 2):
            assert S.class_of(P + Q) == S.class_of(P) + S.class_of(Q)
        assert all(S.class_of(phi(P)) == 0 for P in phi.domain().torsion_points())
        if p == 3:
            for cubic in S.coverings():
                assert cubic.c_invariants() == phi.domain().c_invariants()
                assert cubic.is_locally_soluble()


@pytest.mark.parametrize("p", [3, 5, 7])
def test_an_isogeny_and_its_dual(p):
    check_isogenies(p, [18])


@pytest.mark.slow
@pytest.mark.parametrize("p", [3, 5, 7])
def test_many_isogenies_and_their_duals(p):
    check_isogenies(p, [-1, 2, -3, 9, 12, 25, -49, "7/2", "-5/9", "15/14"])


@pytest.mark.parametrize(
    ("equation", "rank"),
    [([0, -432 * 7**2], 1), ([0, -432 * 19**2], 2), ([0, 0, 91, 0, 0], 2), ([7, 0, 7, 0, 0], 1)],
    ids=str,
)
def test_an_additive_prime_at_which_both_tamagawa_numbers_are_three(equation, rank):
    """The first two are x^3 + y^3 = 7 and 19. The ranks are those that a 2-descent gives."""
    (phi,) = EllipticCurve(equation).isogenies_prime_degree(3)
    (dual,) = (
        f
        for f in phi.codomain().isogenies_prime_degree(3)
        if f.codomain().is_isomorphic(phi.domain())
    )
    S, T = selmer_group(phi), selmer_group(dual)
    assert S.rank_bound() == T.rank_bound() == S.dimension() + T.dimension() - 1 == rank


@pytest.mark.slow
@pytest.mark.parametrize("p", [5, 7])
def test_coverings_of_mu_p_have_their_classes_with_their_signs(p):
    E = EllipticCurve(MU[p])
    (phi,) = E.isogenies_prime_degree(p)
    S = selmer_group(phi)
    assert S.dimension() == 3
    trivial = {S.class_of(T) for T in phi.codomain().torsion_points()}
    for v in ([1, 0, 0], [-1, 0, 0], [0, 1, 2], [0, -1, -2]):
        m = S.covering(v)
        assert (m.degree(), m.c_invariants()) == (p, E.c_invariants())
        assert tuple(S.class_of(m) - S.class_of(m).parent()(v)) in map(tuple, trivial)


def test_a_large_mordell_curve_is_within_reach_of_its_isogeny():
    """The point is there by construction."""
    E = EllipticCurve([0, 1000003**2 - 11**3])
    (phi,) = EllipticCurve([0, -27 * E.a6()]).isogenies_prime_degree(3)
    S, P = selmer_group(phi), E.isomorphism_to(phi.codomain())(E(11, 1000003))
    assert S.class_of(P) != 0
    assert S.covering(S.class_of(P)).has_rational_point() is True


def test_saved_groups_keep_their_bases():
    E = EllipticCurve([0, 17])
    (phi,) = E.isogenies_prime_degree(3)
    for S in (selmer_group(E, 3), selmer_group(phi)):
        again = loads(dumps(S))
        assert repr(again) == repr(S)
        assert all(again.class_of(m) == S.class_of(m) for m in S.coverings())


def test_what_is_refused():
    E = EllipticCurve([0, -24300])
    S = selmer_group(E, 3)
    with pytest.raises(ValueError, match="not locally soluble"):
        selmer_group(EllipticCurve([0, -432]), 3).class_of(TernaryCubic("x^3 + 2y^3 + 4z^3"))
    with pytest.raises(TypeError, match="degree 3, got degree 2"):
        S.class_of(BinaryQuartic.from_elliptic_curve(E))
    with pytest.raises(NotImplementedError, match="2-Selmer"):
        S.pairing()
    eleven = EllipticCurve([0, -1, 1, 0, 0])
    with pytest.raises(NotImplementedError, match="not for Z/5"):
        selmer_group(eleven.isogenies_prime_degree(5)[0]).covering([1])
    with pytest.raises(NotImplementedError, match="Z/5 or mu_5"):
        selmer_group(eleven.quadratic_twist(-1).isogenies_prime_degree(5)[0])
    with pytest.raises(NotImplementedError, match="got degree 2"):
        selmer_group(EllipticCurve([-1, 0]).isogenies_prime_degree(2)[0])


@pytest.mark.slow
def test_a_class_group_out_of_reach_is_announced_and_stopped(capfd):
    with pytest.raises(TimeoutError):
        selmer_group(EllipticCurve([1234567, 7654321]), 3, timeout=3)
    assert "class group" in capfd.readouterr().err
