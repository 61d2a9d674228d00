"""Over a local field the answer is the exact one, or a PrecisionError."""

import pytest
from oracles import weights
from oracles.helpers import LENGTHS, inflate, random_model, scramble, short, with_valuations
from sage.all import GF, QQ, ZZ, LaurentSeriesRing, O, Qp, QpFP, Zp
from sage.rings.padics.precision_error import PrecisionError

from sage_arith_min import Genus2Covering, TernaryCubic, examples


def truncated(m, field, digits):
    coefficients = [c.add_bigoh(digits) for c in m.change_ring(field).coefficients()]
    if isinstance(m, Genus2Covering):
        return Genus2Covering(m.sextic(), m.scale(), coefficients[1:], field)
    return type(m)(coefficients)


def answers(m, p, valuation):
    """The calls whose results must not depend on the precision."""
    calls = [
        lambda: m.is_minimal(p),
        lambda: valuation(m.minimise(p, transformation=True)[1].determinant()),
    ]
    return calls if isinstance(m, Genus2Covering) else [*calls, lambda: m.level(p)]


@pytest.mark.parametrize("p", [2, 3, 5])
@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
@pytest.mark.slow_except("BinaryQuartic-*", "TernaryCubic-2")
def test_padic_answers_are_exact_or_refused(kind, p, rng):
    patterns = [(rng.choice(weights.NON_MINIMAL[kind]),), weights.CRITICAL.get(kind, ([0] * 21,))]
    models = [scramble(with_valuations(kind, rng, p, *pattern), rng) for pattern in patterns]
    refused = 0
    for m in [*models, inflate(random_model(kind, rng), rng, p * p)]:
        expected = [call() for call in answers(m, p, lambda c: c.valuation(p))]
        for digits in [0, 1, 2, 3, 4, 6, 9, 13, 20, 120]:
            local = truncated(m, Qp(p, 150), digits)
            for call, value in zip(answers(local, None, lambda c: c.valuation()), expected):
                try:
                    assert call() == value
                except PrecisionError:
                    assert digits < 120
                    refused += 1
    assert refused


@pytest.mark.parametrize("kind", [k for k in LENGTHS if k is not Genus2Covering], ids=short)
@pytest.mark.parametrize("q", [2, 3])
@pytest.mark.slow_except("*-BinaryQuartic", "3-TernaryCubic")
def test_laurent_answers_are_exact_or_refused(kind, q, rng):
    ring, series = GF(q)["t"], LaurentSeriesRing(GF(q), "t")
    t = ring.gen()
    while True:
        bounds = rng.choice(weights.NON_MINIMAL[kind])
        m = kind([ring(rng.choices(list(GF(q)), k=2)) * t ** max(b, 0) for b in bounds])
        if not m.is_singular():
            break
    expected = [call() for call in answers(m, t, lambda c: c.valuation(t))]
    refused = 0
    for digits in [0, 1, 2, 3, 5, 8, 13, 90]:
        local = truncated(m, series, digits)
        for call, value in zip(answers(local, None, lambda c: c.valuation()), expected):
            try:
                assert call() == value
            except PrecisionError:
                assert digits < 90
                refused += 1
    assert refused


def test_a_discriminant_beyond_the_precision_is_no_obstacle():
    m = examples.wuthrich().change_ring(Qp(2, 30))
    with pytest.raises(PrecisionError, match="discriminant"):
        m.is_singular()
    minimal, g = m.minimise(transformation=True)
    assert (m.level(), minimal.level(), minimal.discriminant().valuation()) == (11, 0, 1)
    assert g * m == minimal


def test_the_digits_claimed_are_right():
    exact = examples.wuthrich().simplify()
    for field in (Qp(2, 10), Qp(3, 10), Qp(5, 10)):
        for ours, true in zip(exact.change_ring(field).c_invariants(), exact.c_invariants()):
            assert ours.precision_absolute() >= 10
            assert ours == true


def test_singular_models_end_in_an_error():
    with pytest.raises(ValueError, match="non-singular"):
        TernaryCubic([1, 0, 0, 0, 0, 0, -1, 0, 0, 0], Qp(5)).minimise()
    with pytest.raises(PrecisionError):
        TernaryCubic([1, 1, 1, 0, 0, 0, 0, 0, 0, -3], Qp(5)).minimise()
    with pytest.raises(PrecisionError):
        TernaryCubic([1, 1, O(ZZ(5) ** 4), 0, 0, 0, 0, 0, 0, 0]).minimise()


def test_naming_the_place():
    m = TernaryCubic([1, 1, 125, 0, 0, 0, 0, 0, 0, 0], Zp(5))
    assert m.base_ring() == Qp(5)
    assert m.level() == m.level(5) == 1
    assert hash(m) == hash(TernaryCubic(m.coefficients()))
    with pytest.raises(ValueError, match="leave p out"):
        m.level(3)
    with pytest.raises(TypeError, match="track its precision"):
        m.change_ring(QQ).change_ring(QpFP(5))
