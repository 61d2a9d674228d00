"""Models for Sha, against the analytic orders in J. Cremona's tables."""

import warnings
from itertools import combinations

import pytest
from sage.all import QQ, EllipticCurve

from sage_arith_min import congruent_family, sha_coverings
from sage_arith_min.congruences import sha, tables, visible
from sage_arith_min.core.running.deadline import Deadline

slow = pytest.mark.slow
CURVES = {
    "571a1": [0, -1, 1, -929, -10595],
    "210e7": [1, 0, 0, -1920800, -1024800150],
    "182b3": [1, 0, 0, -15663, -755809],
    "681b1": [1, 1, 0, -1154, -15345],
    "681c1": [0, -1, 1, 0, 2],
    "1058d1": [1, -1, 0, -332311, -73733731],
    "1058c1": [1, 0, 1, 0, 2],
    "570l3": [1, 0, 0, -3301465, -2309192023],
    "5010h2": [1, 0, 0, -380530, -91764010],
    "389a1": [0, 1, 1, -2, 0],
    "2429b1": [1, 1, 0, -115, -528],
    "2429d1": [0, -1, 1, -68, 240],
}
needs_tables = pytest.mark.skipif(tables.extent() < 1058, reason="no tables of curves")


def without_warning(*arguments):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "the rank|the analytic|the list|only")
        return sha_coverings(*arguments)


@pytest.mark.parametrize(
    ("label", "n", "count"),
    [
        ("571a1", 2, 3),
        ("571a1", 4, 0),
        ("182b3", 3, 4),
        *(("389a1", n, 0) for n in (2, 3, 4, 5, 7)),
        pytest.param("210e7", 4, 6, marks=slow),
        pytest.param("570l3", 5, 12, marks=slow),
        pytest.param("1058d1", 5, 12, marks=[slow, needs_tables]),
        pytest.param("5010h2", 7, 24, marks=slow),
    ],
)
def test_elements_of_each_order(label, n, count):
    E = EllipticCurve(CURVES[label])
    models = without_warning(E, n)
    assert len(models) == count
    assert all((m.degree(), m.c_invariants()) == (n, E.c_invariants()) for m in models)
    for m in models[:3]:
        assert m.is_locally_soluble()
        assert m.has_rational_point() is False
    if n < 6:
        assert not any(a.is_equivalent(b) for a, b in combinations(models[:6], 2))


@pytest.mark.parametrize("label", ["182b3", pytest.param("681b1", marks=needs_tables)])
@pytest.mark.slow_except("681b1")
def test_isogenies_and_congruent_curves_agree_with_the_full_descent(label, monkeypatch):
    E = EllipticCurve(CURVES[label])
    whole = sha_coverings(E, 3)
    monkeypatch.setattr(sha, "_THREE_DESCENT", 0)
    monkeypatch.setattr(sha, "ThreeDescent", None)
    found = without_warning(E, 3)
    assert [sum(a.is_equivalent(b) for a in found) for b in whole] == [1] * 4


def test_an_isogeny_can_show_that_no_three_descent_is_needed(monkeypatch):
    """For a prime that is 5 modulo 9, both Selmer groups of x^3 + y^3 = p hold only torsion."""
    monkeypatch.setattr(sha, "_THREE_DESCENT", 0)
    monkeypatch.setattr(sha, "ThreeDescent", None)
    assert without_warning(EllipticCurve([0, -432 * 23**2]), 3) == []


def test_a_list_of_cubics_that_may_be_short_is_completed_or_reported(monkeypatch):
    """Sha has order 9 on y^2 = x^3 - 241, and the isogeny kills only three of its elements."""
    E = EllipticCurve([0, -241])
    monkeypatch.setattr(sha, "_THREE_DESCENT", 0)
    monkeypatch.setattr(tables, "candidates", lambda *_: [])
    assert len(without_warning(E, 3)) == 4
    monkeypatch.setattr(sha, "_ANALYTIC", 0)
    with pytest.warns(UserWarning, match="may be incomplete, since the 3-descent was left out"):
        assert len(sha_coverings(E, 3)) == 1


@pytest.mark.parametrize(("n", "count"), [(2, 3), (3, 0), (4, 0)])
def test_a_descent_that_proves_the_rank_leaves_no_warning(n, count, monkeypatch):
    """The search for generators has given no bound, as when its time runs out."""
    monkeypatch.setattr(sha, "_known_points", lambda curve, _: sha.Subgroup(curve))
    assert len(without_warning(EllipticCurve(CURVES["571a1"]), n)) == count


def test_elements_that_are_not_reached_are_reported():
    """3364c1 has Sha of order 49, and a 7-isogeny whose kernel is not mu_7."""
    E = EllipticCurve([0, 0, 0, -4062871, -3152083138])
    with pytest.warns(UserWarning, match="analytic order of Sha is 49, but only 0"):
        assert sha_coverings(E, 7) == []


def test_a_rank_that_is_not_proved_is_reported(monkeypatch):
    monkeypatch.setattr(sha, "sources_for", lambda _: [])
    with pytest.warns(UserWarning, match="not proved: it is at least 0 and at most 1"):
        assert len(sha_coverings(EllipticCurve([0, 7823]), 2)) == 1
    with pytest.warns(UserWarning, match="not proved: .* the empty list was not compared"):
        assert sha_coverings(EllipticCurve([0, 7823]), 7) == []


@needs_tables
def test_the_search_in_the_tables_obeys_a_deadline(monkeypatch):
    E, F = (EllipticCurve(CURVES[label]) for label in ("681b1", "389a1"))
    with Deadline(1e-9).in_force():
        with pytest.raises(TimeoutError):
            tables.candidates(E, 3)
        monkeypatch.setattr(tables, "candidates", lambda *_: [F])
        monkeypatch.setattr(visible, "transfers", lambda *_: [])
        with pytest.raises(TimeoutError):
            list(visible.selmer_elements(E, 3))


@pytest.mark.parametrize(("n", "error"), [(6, ValueError), (1, ValueError), ("3", TypeError)])
def test_other_orders_are_refused(n, error):
    with pytest.raises(error, match="n must be 2, 3, 4, 5 or 7"):
        sha_coverings(EllipticCurve([0, 1]), n)


@pytest.mark.parametrize(
    ("given", "other", "n", "power"),
    [("681b1", "681c1", 3, -1), ("2429b1", "2429d1", 3, -1), ("1058d1", "1058c1", 5, 1)],
)
def test_a_curve_of_small_conductor_has_a_small_reduced_parameter(given, other, n, power):
    E, F = (EllipticCurve(CURVES[label]) for label in (given, other))
    for curve in (E, E.change_weierstrass_model(QQ((7, 6)), 1, 2, 3)):
        j = congruent_family(curve, n, power, reduced=True).j_invariant()
        (t,) = (j - F.j_invariant()).numerator().roots(multiplicities=False)
        assert t.height() <= 3
        assert congruent_family(curve, n, power, t, reduced=True).is_isomorphic(F)
