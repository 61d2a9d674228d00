"""The 2-Selmer group that users hold, against mwrank, the group law and equivalence."""

from itertools import combinations

import pytest
from oracles.helpers import hidden
from sage.all import GF, QQ, EllipticCurve, dumps, loads, pari, vector

from sage_arith_min import (
    BinaryQuartic,
    SelmerGroup,
    TernaryCubic,
    find_generators,
    selmer_group,
    two_coverings,
)

#: Of rank 2; with Sha; with all its 2-torsion; with j = 0 or 1728; and far from minimal.
CURVES = [
    [0, 1, 1, -2, 0],
    [0, -1, 1, -929, -10595],
    [-(34**2), 0],
    [0, 17],
    [-82, 0],
    [1, 0, 0, -1, 0],
    [QQ((-7, 6**4)), QQ((25, 4 * 6**6))],
]


@pytest.mark.parametrize("equation", CURVES, ids=str)
def test_classes_of_points_and_of_models(equation, rng):
    E = EllipticCurve(equation)
    S, minimal = selmer_group(E, 2), E.minimal_model()
    assert isinstance(S, SelmerGroup)
    assert S.dimension() == minimal.mwrank_curve().selmer_rank()
    generators = find_generators(E)
    assert S.rank_bound() == len(generators) == pari(minimal).ellrank()[1]
    points = [*generators, *E.torsion_points()]
    for P, Q in combinations(points, 2):
        assert S.class_of(P + Q) == S.class_of(P) + S.class_of(Q)
        assert S.class_of(P + Q).is_zero() == (P + Q).is_divisible_by(2)
    for P in points[:3]:
        model = BinaryQuartic.from_elliptic_curve(E, P)
        assert S.class_of(hidden(model, rng)) == S.class_of(P)
        assert S.covering(S.class_of(P)).simplify().c_invariants() == minimal.c_invariants()
        assert S.class_of(S.covering(S.class_of(P))) == S.class_of(list(P))
    remaining = list(S.coverings(modulo=points))
    assert len(remaining) == 2 ** (S.dimension() - E.two_torsion_rank() - len(generators)) - 1


def test_a_sum_of_coverings_is_the_covering_of_the_sum():
    E = EllipticCurve([0, 0, 1, -7, 6])
    S, P, Q = selmer_group(E, 2), E(0, 2), E(1, 0)
    first, second, total = (BinaryQuartic.from_elliptic_curve(E, R) for R in (P, Q, P + Q))
    assert S.covering(S.class_of(first) + S.class_of(second)).is_equivalent(total)
    assert S.covering([0, 0, 0]).is_equivalent(BinaryQuartic.from_elliptic_curve(E))
    assert list(S.coverings()) == two_coverings(E)
    assert [S.class_of(m) for m in S.coverings(modulo=[first, second, E(2, 0)])] == []


def test_a_saved_group_keeps_its_basis():
    E = EllipticCurve([QQ((-7, 16)), QQ((25, 256))])
    S = selmer_group(E, 2)
    copy = loads(dumps(S))
    assert repr(copy) == repr(S)
    assert [copy.class_of(m) for m in S.coverings()] == [S.class_of(m) for m in S.coverings()]


def test_bad_input():
    E = EllipticCurve([0, 0, 1, -1, 0])
    S, twist = selmer_group(E, 2), BinaryQuartic.from_elliptic_curve(E.quadratic_twist(5))
    insoluble = BinaryQuartic("y^2 = -x^4 - 1")
    for call, error, message in [
        (lambda: selmer_group(E), TypeError, "needs n"),
        (lambda: selmer_group(E, 1), ValueError, "n = 2"),
        (lambda: selmer_group(E, 11), NotImplementedError, "n = 2"),
        (lambda: selmer_group(E.change_ring(GF(5)), 2), NotImplementedError, "over Q"),
        (lambda: selmer_group(E, 2, timeout=1e-9), TimeoutError, "time ran out"),
        (lambda: S.covering([1, 0]), ValueError, "length 1"),
        (lambda: S.covering([QQ((1, 3))]), ValueError, "length 1"),
        (lambda: S.covering(vector(GF(3), [1])), ValueError, "size 2"),
        (lambda: S.covering(1), TypeError, "vector"),
        (lambda: S.class_of((1, 1)), ValueError, "lie on the curve"),
        (lambda: S.class_of(twist), ValueError, "must be isomorphic"),
        (lambda: S.class_of(TernaryCubic.from_elliptic_curve(E)), TypeError, "BinaryQuartic"),
        (lambda: S.coverings(modulo=E(0, 0)), TypeError, "list of points"),
        (lambda: selmer_group(insoluble.jacobian(), 2).class_of(insoluble), ValueError, "not in"),
    ]:
        with pytest.raises(error, match=message):
            call()
