"""Minimising modulo a number that has not been factored."""

import pytest
from oracles import weights
from oracles.helpers import (
    GENUS_ONE,
    LENGTHS,
    inflate,
    random_model,
    scramble,
    short,
    with_valuations,
)
from sage.all import ZZ, EllipticCurve, crt, next_prime

from sage_arith_min import BinaryQuartic, Genus2Covering, KleinMatrix, TernaryCubic, simplify_all
from sage_arith_min.core.places import rational
from sage_arith_min.core.running import factoring
from sage_arith_min.core.running.transport import knowing
from sage_arith_min.text.commands import Request, carry_out
from sage_arith_min.text.records import text_records

P, Q, R = (next_prime(ZZ(k) * 10**59, proof=False) for k in (3, 7, 9))


@pytest.fixture
def no_factoring(monkeypatch):
    monkeypatch.setattr(rational, "prime_factors", lambda n: pytest.fail(f"asked to factor {n}"))


def invariants(m):
    return [abs(value) for value, _ in m._raw.invariants]


@pytest.mark.parametrize(
    "divisors",
    [[P * Q], [(P * Q) ** 3], [P**2 * Q], [P * Q, Q * R], [P * Q, P**3]],
    ids=["pq", "cube", "ppq", "pq-qr", "pq-ppp"],
)
@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
def test_unknown_primes_are_removed(kind, divisors, rng, no_factoring):
    big = m = random_model(kind, rng).minimise()
    for divisor in divisors:
        big = inflate(big, rng, divisor)
    assert not big.is_minimal()
    minimal, g = big.minimise(transformation=True)
    assert g * big == minimal
    assert minimal.is_integral()
    assert invariants(minimal) == invariants(m)


@pytest.mark.parametrize(
    "kind", [kind for kind in LENGTHS if kind is not Genus2Covering], ids=short
)
def test_primes_that_behave_differently_split_the_modulus(kind, rng, no_factoring):
    """The model has one weight at p, and at q another, or is critical."""
    p, q = next_prime(10**12), next_prime(3 * 10**12)
    patterns = weights.NON_MINIMAL[kind]
    for second in [weights.CRITICAL[kind], (patterns[0],), (patterns[-1],)]:
        local = [with_valuations(kind, rng, p, patterns[1]), with_valuations(kind, rng, q, *second)]
        pairs = zip(*(scramble(m, rng).coefficients() for m in local))
        m = kind([crt([ZZ(a), ZZ(b)], [p**9, q**9]) for a, b in pairs])
        minimal = m.minimise()
        assert invariants(minimal) == invariants(m.minimise(primes=[2, 3, 5, 7, 11, 13, p, q]))
        assert minimal.level(p) < m.level(p)


def test_factors_that_a_coefficient_shows_are_used(no_factoring):
    assert BinaryQuartic([P**4, 0, 0, 0, Q]).minimise().discriminant() == 2**12 * Q**3
    assert TernaryCubic([1, P, Q, 0, 0, 0, 0, 0, 0, 0]).is_minimal()


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_what_is_left_is_factored_after_a_message(kind, rng, capsys, monkeypatch):
    """Both primes are critical, so nothing tells them apart and no certificate is found."""
    p, q = next_prime(10**6), next_prime(2 * 10**6)
    monkeypatch.setattr(factoring, "QUICK_DIGITS", 10)
    m = scramble(with_valuations(kind, rng, p * q, *weights.CRITICAL[kind]), rng)
    assert m.minimise(primes=[p, q]) == m
    assert capsys.readouterr().err == ""
    assert m.minimise().level(p) == 1
    message = capsys.readouterr().err
    for part in ("interrupt", "primes=[...]", f"The number is {p * q}"):
        assert part in message


def test_the_advice_fits_the_call(capsys, monkeypatch):
    p, q = next_prime(10**6), next_prime(2 * 10**6)
    monkeypatch.setattr(factoring, "QUICK_DIGITS", 10)
    m = TernaryCubic([1, p * q, (p * q) ** 2, 0, 0, 0, 0, 0, 0, 0])
    klein = KleinMatrix.from_elliptic_curve(EllipticCurve([(p * q) ** 3, 0]), 5)
    advice = ["primes=[...]", "as p", "minimal=False", "pari.addprimes", "--primes"]
    request = Request("minimise", False, None, 1, None, None)
    for call, expected in [
        (m.simplify, "primes=[...]"),
        (lambda: simplify_all([m]), "primes=[...]"),
        (m.is_minimal, "as p"),
        (klein.jacobian, "minimal=False"),
        (m.insoluble_places, "pari.addprimes"),
        (lambda: carry_out(request, text_records(str(m.coefficients()))[0]), "--primes"),
    ]:
        call()
        message = capsys.readouterr().err
        assert [text for text in advice if text in message] == [expected]
    with knowing([p, q]):
        m.insoluble_places()
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("n", [3, 5])
def test_a_jacobian_that_need_not_be_minimal(n, no_factoring):
    found = KleinMatrix.from_elliptic_curve(EllipticCurve([P * Q, 0]), n).jacobian(minimal=False)
    assert found.c6() == 0 and (found.c4() / (-48 * P * Q)).is_nth_power(4)


def test_a_prime_hidden_inside_a_modulus_is_found(rng):
    """Modulo p^4 q this model looks minimal, since p^4 q divides it once."""
    p, q = next_prime(10**6), next_prime(2 * 10**6)
    m = random_model(BinaryQuartic, rng).complete_the_square()
    twist = scramble(BinaryQuartic([4 * p**4 * q * c for c in m.coefficients()]), rng)
    assert twist.level(p) == 2
    assert twist.minimise().level(p) == 0
