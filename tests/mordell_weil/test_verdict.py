"""Whether a curve has a rational point. Labels are those of Cremona's tables."""

from functools import partial

import pytest
from cypari2 import PariError
from oracles.helpers import GENUS_ONE, MARKED, hidden
from sage.all import (
    EllipticCurve,
    Unknown,
    pari,
)

from sage_arith_min import (
    BinaryQuartic,
    Hypercube,
    TernaryCubic,
    examples,
    find_generators,
    two_coverings,
)
from sage_arith_min.descent import two
from sage_arith_min.mordell_weil import verdict
from sage_arith_min.mordell_weil.generators import GeneratorSearch

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

MORDELL = EllipticCurve([0, 7823])


def test_famous_curves_with_no_point(rng):
    for model, reason in [
        (TernaryCubic("3x^3 + 4y^3 + 5z^3"), r"no class of E(Q)/3"),
        (BinaryQuartic("y^2 = 2x^4 - 34"), "no 4-covering"),
        (TernaryCubic("x^3 + 2y^3 + 4z^3"), "Q_2"),
        (BinaryQuartic("y^2 = -x^4 - 1"), "the reals"),
        (examples.wuthrich(), r"no class of E(Q)/5"),
    ]:
        copy = hidden(model, rng)
        assert copy.has_rational_point(point=True) == (False, None)
        assert reason in copy.why_no_point()


@pytest.mark.slow
def test_a_quartic_whose_least_point_is_large():
    quartic = BinaryQuartic([18422369, -81234596, 29670080, 102943032, -193447548])
    answer, point = quartic.has_rational_point(point=True, timeout=None)
    assert answer is True
    assert quartic.equations()[0](point) == 0
    assert quartic.why_no_point() is None


@pytest.mark.parametrize("kind", GENUS_ONE + MARKED)
@pytest.mark.slow
def test_a_point_is_found_from_the_generators_alone(kind, rng, monkeypatch):
    """With the searches blind, a class that was overlooked would give a wrong ``False``."""
    monkeypatch.setattr(verdict._Inquiry, "search", lambda *_: None)
    curve = EllipticCurve([-36, 0])
    P, T = curve(-3, 9), curve(6, 0)
    model = hidden(kind.from_elliptic_curve(curve, *[P + T, 2 * P][: 1 + (kind is Hypercube)]), rng)
    answer, point = model.has_rational_point(point=True, timeout=None)
    assert answer is True
    assert model.covering_map()(point) in model.jacobian()


def test_the_answer_is_unknown_when_the_time_runs_out():
    selmer = TernaryCubic("3x^3 + 4y^3 + 5z^3")
    assert selmer.has_rational_point(timeout=1e-9) is Unknown
    assert selmer.has_rational_point() is False
    with pytest.raises(TimeoutError):
        two_coverings(MORDELL, timeout=1e-9)


@pytest.mark.slow
def test_the_torsion_decides_before_any_four_covering_is_searched(monkeypatch):
    """210e7 has rank 0, and its Sha has order 16, so its quartics do have 4-coverings."""
    degrees, search = [], verdict._Inquiry.search
    monkeypatch.setattr(
        verdict._Inquiry, "search", lambda *call: degrees.append(call[1].degree) or search(*call)
    )
    quartics = two_coverings(EllipticCurve([1, 0, 0, -1920800, -1024800150]))
    assert sorted(m.has_rational_point() for m in quartics) == [False] * 6 + [True]
    assert degrees == [2] * 7


def test_a_fault_in_a_descent_is_not_reported_as_unknown(monkeypatch):
    monkeypatch.setattr(two, "pairing", lambda *_: pari("[1, 2] * [3, 4]"))
    with pytest.raises(PariError):
        BinaryQuartic("y^2 = 2x^4 - 34").has_rational_point()


def test_a_timeout_error_of_the_users_own_is_not_swallowed(monkeypatch):
    def ring(_):
        raise TimeoutError("my own")

    monkeypatch.setattr(GeneratorSearch, "start", ring)
    for call in (partial(find_generators, MORDELL), examples.wuthrich().has_rational_point):
        with pytest.raises(TimeoutError, match="my own"):
            call()
