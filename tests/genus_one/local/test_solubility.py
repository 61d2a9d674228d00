"""Local solubility, against theorems, PARI and brute force."""

from itertools import product

import pytest
from oracles import weights
from oracles.helpers import (
    GENUS_ONE,
    LARGE_PRIME,
    MARKED,
    inflate,
    random_model,
    scramble,
    short,
    with_valuations,
)
from oracles.local_points import norm_form_model
from sage.all import (
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    Infinity,
    PolynomialRing,
    matrix,
    next_prime,
    pari,
)

from sage_arith_min import (
    BinaryQuartic,
    Hypercube,
    KleinMatrix,
    PfaffianModel,
    QuadricIntersection,
    RubiksCube,
    TernaryCubic,
    TwoTwoForm,
    examples,
)
from sage_arith_min.genus_one.base import residue_points


def assert_is_witness(m, p):
    point = m.local_point(p, 200 if p is Infinity else 30)
    if isinstance(m, tuple(GENUS_ONE)):
        equations, flat = m.equations(), point
    elif isinstance(m, RubiksCube):
        equations, flat = m.cubics()[0].equations(), point
    else:
        equations, flat = (
            (m if isinstance(m, TwoTwoForm) else m.two_two_forms()[0]).equations(),
            sum(point, ()),
        )
    assert 1 in flat
    for f in equations:
        value = f(*flat)
        if p is Infinity:
            assert abs(value) < 2**-150 * sum(map(abs, f.coefficients()))
        else:
            assert value == 0
            assert value.precision_absolute() >= 10


def has_point_by_lifting(m, p):
    """Lift all the solutions mod p^k until Hensel's lemma applies or none is left."""
    equations = [f.change_ring(ZZ) for f in m.equations()]
    n = equations[0].parent().ngens()
    codimension = 1 if m.degree() < 4 else m.degree() - 2
    gradients = matrix([f.gradient() for f in equations])

    def search(x, k, fixed):
        values = [f(*x) for f in equations]
        if any(value % p**k for value in values):
            return False
        divisors = gradients(*x).elementary_divisors()
        if divisors[codimension - 1] and all(
            v % p ** (2 * divisors[codimension - 1].valuation(p) + 1) == 0 for v in values
        ):
            return True
        steps = (d for d in product(range(p), repeat=n) if d[fixed] == 0)
        return any(search([a + p**k * b for a, b in zip(x, d)], k + 1, fixed) for d in steps)

    starts = (
        (x, x.index(1))
        for x in product(range(p), repeat=n)
        if next(filter(None, x[: m.degree()]), 0) == 1
    )
    return any(search(list(x), 1, fixed) for x, fixed in starts)


def test_counterexamples_to_the_hasse_principle():
    for m in (
        examples.wuthrich(),
        TernaryCubic([3, 4, 5] + [0] * 7),
        KleinMatrix.mu5([1, 1, 2, 3, 5]).pfaffian_model(),
        BinaryQuartic([2, 0, 0, 0, -34]),  # Lind and Reichardt
    ):
        assert m.is_locally_soluble()
        for p in [*ZZ(m.simplify().discriminant()).prime_divisors(), Infinity]:
            assert_is_witness(m, p)


@pytest.mark.parametrize("p", [2, 3, 5, 11, LARGE_PRIME], ids=short)
@pytest.mark.parametrize("kind", GENUS_ONE + MARKED, ids=short)
@pytest.mark.slow_except("*-2", "*-11")
def test_critical_models_are_insoluble(kind, p, rng):
    m = scramble(with_valuations(kind, rng, p, *weights.CRITICAL[kind]), rng)
    assert not m.is_locally_soluble(p)
    assert p in m.insoluble_places()
    with pytest.raises(ValueError, match="no point at"):
        m.local_point(p)


@pytest.mark.parametrize("p", [2, 3, 13, next_prime(10**20)], ids=short)
@pytest.mark.parametrize("kind", GENUS_ONE[1:], ids=short)
@pytest.mark.slow_except("TernaryCubic-*")
def test_conjugate_lines_are_insoluble_at_level_zero(kind, p, rng):
    m = norm_form_model(kind, ZZ(p), rng)
    assert m.level(p) == 0
    assert p in inflate(m, rng, 6).insoluble_places()


@pytest.mark.parametrize(
    "kind, p",
    [(kind, p) for kind, k in zip(GENUS_ONE, (4, 4, 2, 1)) for p in (2, 3, 5, 7)[:k]],
    ids=short,
)
@pytest.mark.slow_except("*-2")
def test_against_brute_force(kind, p, rng, monkeypatch):
    monkeypatch.setattr(residue_points, "_TINY", 5)  # so that 7 takes the way of large primes
    verdicts = set()
    for trial in range(20 if kind._raw_class.degree < 4 else 12):
        critical, exact = weights.CRITICAL[kind]
        bounds = [b - (rng.random() < 0.15) for b in critical]
        if kind is BinaryQuartic and trial % 2:
            x = QQ["x"].gen()
            square = sum(rng.randint(-4, 4) * x**i for i in range(3)) ** 2 * rng.randint(-6, 6)
            m = kind([square[i] + p ** rng.randint(1, 4) * rng.randint(-5, 5) for i in range(5)])
        else:
            m = with_valuations(kind, rng, p, bounds, exact)
        if m.is_singular():
            continue
        soluble = m.is_locally_soluble(p)
        verdicts.add(soluble)
        assert soluble == has_point_by_lifting(m, p)
        if soluble:
            assert_is_witness(scramble(m, rng), p)
    assert verdicts == {True, False}


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow
def test_no_insoluble_prime_is_overlooked(kind, rng):
    for _ in range(10):
        m = random_model(kind, rng, 3 if kind._raw_class.degree < 4 else 1)
        bad = [*ZZ(m.discriminant()).prime_divisors(), Infinity]
        assert m.insoluble_places() == [p for p in bad if not m.is_locally_soluble(p)]


@pytest.mark.parametrize("kind", GENUS_ONE + MARKED, ids=short)
@pytest.mark.slow_except("BinaryQuartic", "TernaryCubic")
def test_curves_with_a_rational_point(kind, rng):
    """The point reduces to the singular point, at primes of several reduction types."""
    for p, ainvs in [
        (17, [1, 0, 0, 17**3, 0]),
        (17, [0, 3, 0, 17**2, 0]),
        (19, [0, 19, 0, 19**3, 0]),
        (2, [0, 2, 0, 8, 0]),
        (13, [0, 0, 169, 0, 0]),
    ]:
        curve = EllipticCurve(ainvs)
        if kind is MARKED[2] and 2 * curve(0, 0) == 0:
            continue
        m = kind.from_elliptic_curve(curve, *[(0, 0)] * (2 if kind is MARKED[2] else 1))
        m = inflate(m, rng, p)
        assert m.insoluble_places() == []
        for place in (p, Infinity):
            assert_is_witness(m, place)


def test_real_points_of_quartics_and_quadrics(rng):
    verdicts = set()
    for _ in range(30):
        m = BinaryQuartic([rng.randint(-9, 3) * (1 if i % 2 else 2) for i in range(5)])
        if not m.is_singular():
            f = pari(m.coefficients()[3:]).Pol()
            verdicts.add(soluble := bool(f.polsturm() or f.pollead() > 0))
            assert m.is_locally_soluble(Infinity) == soluble
            if soluble:
                assert_is_witness(m, Infinity)
    assert verdicts == {True, False}
    a, b, c, d = PolynomialRing(QQ, "a,b,c,d").gens()
    sphere, tiny = a * a + b * b + c * c - d * d, QQ(10) ** -30
    for gap, soluble in [(tiny, True), (-tiny, False)]:  # an ellipsoid that barely leaves a sphere
        m = scramble(
            QuadricIntersection([sphere, (1 - gap) * a * a + 2 * b * b + 3 * c * c - d * d]), rng
        )
        assert m.is_locally_soluble(Infinity) == soluble
        if soluble:
            assert_is_witness(m, Infinity)


def test_bad_input():
    with pytest.raises(ValueError, match="prime number, got 6"):
        examples.wuthrich().is_locally_soluble(6)
    with pytest.raises(ValueError, match="non-singular"):
        PfaffianModel.hesse(1, 0).is_locally_soluble()
    with pytest.raises(NotImplementedError, match="over Q"):
        PfaffianModel.hesse(1, 2, GF(7)).insoluble_places()


@pytest.mark.slow
def test_a_witness_far_from_the_minimal_model_has_true_digits():
    m = TernaryCubic("(1 + 7^300)x^3 + (7^300y - x)^3 + 2z^3")
    long = m.local_point(7, 1000)
    assert m.equations()[0](*long).valuation() >= 1000
    assert m.local_point(7) == tuple(x.add_bigoh(20) for x in long)
    assert m.local_point(7)[1].valuation() == 0


def test_an_easy_place_is_tried_before_anything_is_factored(capsys):
    n = next_prime(10**26) * next_prime(3 * 10**26)
    assert not BinaryQuartic([-1, 0, 0, 0, -n]).is_locally_soluble()
    assert not TernaryCubic([1, 7, 49 * n] + [0] * 7).is_locally_soluble()
    assert "factoring" not in capsys.readouterr().err


@pytest.mark.parametrize("kind", GENUS_ONE + MARKED, ids=short)
def test_a_local_point_is_carried_in_its_own_field(kind, rng):
    small = random_model(kind, rng)
    p = next(p for p in (11, 13, 17, 19, 23, 29) if small.discriminant() % p)
    m = inflate(small, rng, p)
    small, g = m.simplify(transformation=True)
    point = (~g)(small.local_point(p, 40))
    flat = sum(point, ()) if isinstance(point[0], tuple) else point
    plane = m.cubics()[0] if kind is RubiksCube else m
    plane = m.two_two_forms()[0] if kind is Hypercube else plane
    assert all(25 < x.precision_absolute() < Infinity for x in flat)
    assert not any(f(*flat) for f in plane.equations())
