"""Congruent elliptic curves, and the coverings that they make visible."""

from itertools import combinations

import pytest
from sage.all import GF, QQ, ZZ, EllipticCurve, Infinity, prime_range

from sage_arith_min import (
    GenusOneModel,
    congruent_family,
    visible_coverings,
)
from sage_arith_min.congruences import tables
from sage_arith_min.congruences.transfer import transfers
from sage_arith_min.genus_one.projection.embeddings import some_point
from sage_arith_min.mordell_weil.classes import Classes

A, B = QQ["a,b"].gens()
RANK_TWO = EllipticCurve([0, 1, 1, -2, 0])


def assert_traces_agree(first, second, n):
    product = first.discriminant() * second.discriminant()
    fields = [GF(p) for p in prime_range(7, 200) if product.valuation(p) == 0]
    assert len(fields) > 25
    assert all(
        (first.change_ring(k).order() - second.change_ring(k).order()) % n == 0 for k in fields
    )


KINDS_OF_CONGRUENCE = [(2, 1), (3, 1), (3, -1), (4, 1), (4, -1), (5, 1), (5, 2)]


@pytest.mark.filterwarnings("ignore:.*have no model of degree")
@pytest.mark.parametrize("curve", [[0, 0, 1, -1, 0], [0, 17], [-2, 0]], ids=str)
@pytest.mark.parametrize(("n", "power"), KINDS_OF_CONGRUENCE)
@pytest.mark.slow_except("?-1-*0, 0, 1, -1, 0*")
def test_a_family_is_congruent_and_gives_coverings(n, power, curve):
    """The coverings go both ways, so j = 0, j = 1728 and the member at infinity are all met."""
    curve = EllipticCurve(curve)
    generic, point = congruent_family(curve, n, power), curve.gens()[0]
    member = congruent_family(curve, n, power, t=2)
    assert [a(2) for a in generic.ainvs()] == list(member.ainvs())
    assert_traces_agree(curve, member, n)
    assert visible_coverings(curve, member, n, []) == []
    other = congruent_family(curve, n, power, Infinity if curve.c4() * curve.c6() else 2)
    if n < 5 or (power, curve.j_invariant()) == (1, 1728):
        coverings = visible_coverings(other, curve, n, [point])
        assert len(coverings) == n // 2
        assert all(m.jacobian().is_isomorphic(other) for m in coverings)


@pytest.mark.parametrize(
    ("n", "power", "p"),
    [(3, 1, 139), (3, -1, 139), (4, 1, 137), (4, -1, 137), (5, 1, 131), (5, 2, 131)],
)
@pytest.mark.slow_except("3-*")
def test_the_power_of_the_weil_pairing(n, power, p):
    """If Frobenius is a transvection on E[n], then e(P, Frobenius(P)) shows the pairing."""

    def signature(curve):
        field = GF(p**n, "z")
        frobenius = lambda P: P.curve()([c**p for c in P])  # noqa: E731
        xs = curve.change_ring(field).division_polynomial(n).roots(multiplicities=False)
        points = (curve.change_ring(field).lift_x(x) for x in xs)
        return {P.weil_pairing(frobenius(P), ZZ(n)) for P in points if P.order() == n}

    curves = (EllipticCurve(GF(p), [1, k]) for k in range(1, p) if (4 + 27 * k * k) % p)
    curve = next(E for E in curves if E.order() % n == 0 and E.abelian_group().is_cyclic())
    members = (congruent_family(curve, n, power, t) for t in (2, 3))
    assert all(signature(member) == {z**power for z in signature(curve)} for member in members)
    assert signature(curve) != {z ** (2 if n == 5 else -1) for z in signature(curve)}


@pytest.mark.parametrize(
    ("n", "curve", "other", "count"),
    [
        (2, [0, -1, 1, -929, -10595], [0, 1, 1, -4, 2], 3),
        (3, [1, 1, 0, -115, -528], [0, -1, 1, -68, 240], 4),
        (5, [1, -1, 1, -8109, -279017], [1, 0, 0, -607, 5721], 2),
    ],
    ids=["571a1", "2429b1", "2834d1"],
)
@pytest.mark.slow_except("571a1")
def test_sha_from_the_tables_of_cremona_and_mazur(n, curve, other, count):
    curve = EllipticCurve(curve)
    coverings = visible_coverings(
        curve, other := EllipticCurve(other), n, other.gens()[:1] if n == 5 else None
    )
    assert len(coverings) == count
    assert all(m.c_invariants() == curve.c_invariants() for m in coverings)
    assert all(m.is_locally_soluble() for m in coverings)
    assert all(m.has_rational_point() is False for m in coverings[: 6 - n])
    assert not any(a.is_equivalent(b) for a, b in combinations(coverings[:5], 2))
    if n < 5:
        assert set(visible_coverings(curve, n=n)) == set(coverings)


def is_trivial_modulo(model, p):
    """Whether a covering has a point above the origin, over F_p."""
    reduction = model.change_ring(GF(p))
    image = reduction.covering_map()(list(some_point(reduction._raw)))
    return image.is_divisible_by(model.degree())


@pytest.mark.parametrize(("n", "power"), KINDS_OF_CONGRUENCE)
@pytest.mark.slow_except("3-*")
def test_a_covering_has_the_class_of_its_point(n, power):
    """Modulo a good prime, it is trivial just when the point is divisible by n. In even degree the
    member of the pencil is not."""
    curve, compared, shifted = EllipticCurve([0, 0, 1, -1, 0]), 0, 0
    for t in (QQ(1) / k for k in ((1, 2, 3, 4, 6, -1, -2, -3, -6, 12) if n % 2 == 0 else [2])):
        (transfer,) = transfers(curve, congruent_family(curve, n, power, t), n)
        for point in (k * curve(0, 0) for k in range(1, 3 if n == 4 else 2)):
            if (model := transfer(point)) is None:
                continue
            model, member = (
                GenusOneModel._wrapping(m).simplify(effort=0)
                for m in (model, transfer.member(point))
            )
            primes = [
                p for p in prime_range(41, 160) if model.discriminant() * member.discriminant() % p
            ]
            expected = [curve.change_ring(GF(p))(list(point)).is_divisible_by(n) for p in primes]
            assert [is_trivial_modulo(model, p) for p in primes] == expected
            shifted += [is_trivial_modulo(member, p) for p in primes] != expected
            compared += 1
        if compared > 2:
            break
    assert compared > 2 * (n % 2 == 0)
    assert bool(shifted) == (n % 2 == 0)


@pytest.mark.slow
def test_a_class_with_no_model_is_reported():
    curve = EllipticCurve([0, 0, 1, -1, 0])
    with pytest.warns(UserWarning, match="1 of the 1 classes have no model of degree 2"):
        for t in range(1, 6):
            visible_coverings(congruent_family(curve, 2, t=t), curve, 2)


@pytest.mark.slow
def test_a_curve_is_congruent_to_itself():
    coverings = visible_coverings(RANK_TWO, RANK_TWO, 4)
    assert len(coverings) == 9
    assert all(m.rational_points(100) for m in coverings)
    assert not any(a.is_equivalent(b) for a, b in combinations(coverings, 2))


@pytest.mark.slow
def test_classes_of_dependent_points():
    P, Q = RANK_TWO.gens()
    for n, points, count in [
        (4, [2 * P, P + 2 * Q, Q], 9),
        (4, [2 * P, P], 2),
        (4, [2 * P, 2 * Q, 4 * P], 3),
        (5, [P, 2 * P, 5 * Q], 2),
        (3, [P + Q, P - Q, P], 4),
    ]:
        found = list(Classes(RANK_TWO, points, n).up_to_sign())
        assert len(found) == count
        assert not any(
            (R + k * S).is_divisible_by(n) for R, S in combinations(found, 2) for k in (1, -1)
        )


def test_curves_that_are_not_congruent():
    with pytest.raises(ValueError, match="traces at 3 are -2 and -3"):
        visible_coverings(RANK_TWO, EllipticCurve([0, 0, 1, -1, 0]), 5)
    with pytest.raises(ValueError, match="not isomorphic, though their traces agree"):
        visible_coverings(EllipticCurve([0, -1, 1, -10, -20]), EllipticCurve([0, -1, 1, 0, 0]), 5)
    with pytest.raises(ValueError, match="in Cremona's tables"):
        visible_coverings(EllipticCurve([0, 1, 1, 10**6, 1]), 5)
    with pytest.raises(ValueError, match="n must be 2, 3, 4 or 5"):
        visible_coverings(RANK_TWO, RANK_TWO, 7)
    with pytest.raises(ValueError, match="prime to 4"):
        congruent_family(RANK_TWO, 4, 2)


def test_the_tables_give_curves_with_the_same_field_of_two_torsion(monkeypatch):
    monkeypatch.setattr(tables, "extent", lambda: 400)
    found = tables.candidates(EllipticCurve([0, 1]), 2)
    assert found
    assert all((-3 * curve.discriminant()).is_square() for curve in found)
