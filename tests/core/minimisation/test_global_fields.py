"""Minimisation everywhere at once, over number fields and k(t)."""

import warnings

import pytest
from oracles.fields import SETTINGS, number_field, x
from oracles.helpers import GENUS_ONE, LENGTHS, random_model, short, with_matrices
from sage.all import (
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    FunctionField,
    Infinity,
    NumberField,
    PolynomialRing,
    QuadraticField,
    matrix,
)

from sage_arith_min import BinaryQuartic, Genus2Covering, TernaryCubic

KINDS = pytest.mark.parametrize("kind", list(LENGTHS), ids=short)


def pushed(setting, kind, rng, scalars):
    """A small minimal model, and its image under matrices with these elementary divisors."""
    m = big = setting.with_valuations(kind, rng, [0] * LENGTHS[kind])
    if not m.is_minimal():
        return pushed(setting, kind, rng, scalars)
    for c in scalars:
        g = with_matrices(big, lambda n, c=c: matrix.diagonal([setting.field(1)] * (n - 1) + [c]))
        big = setting.scramble(g * big, rng)
    return m, big


def height(m):
    return max(abs(c) for value in m.coefficients() for c in value.list())


def ratio(first, second):
    """The quotient of the invariants of two equivalent models, as an ideal."""
    a, b = next(
        (a, b) for (a, _), (b, _) in zip(first._raw.invariants, second._raw.invariants) if a
    )
    return first.base_ring().ideal(a / b)


@KINDS
@pytest.mark.parametrize(
    "field", [QuadraticField(5), QuadraticField(-1), NumberField(x**3 - 2, "a")], ids=str
)
@pytest.mark.slow_except("*-BinaryQuartic")
def test_class_number_one(field, kind, rng):
    setting = number_field(field, 2)
    unit = field.units()[0] ** 60 if field.units() else field(1)
    m, big = pushed(setting, kind, rng, [6, (field.gen() + 4) ** 2, unit])
    minimal, g = big.minimise(transformation=True)
    assert g * big == minimal
    assert minimal.is_minimal()
    assert not big.is_minimal()
    assert ratio(minimal, m) == 1


@KINDS
@pytest.mark.slow_except("TernaryCubic")
def test_bases_stay_small_and_units_go(kind, rng):
    field = QuadraticField(5)
    setting, (unit,) = number_field(field, 2), field.units()
    m, big = pushed(setting, kind, rng, [(field.gen() + 4) ** 40])
    assert height(big) > 10**20
    assert height(big.minimise()) < 10**6
    g = with_matrices(m, lambda n: matrix.diagonal([unit ** (100 * i - 70) for i in range(n)]))
    assert height((g * m).minimise()) <= 10 * height(m)


@KINDS
@pytest.mark.parametrize("polynomial", [x**2 + 163, x**2 - 82], ids=str)
@pytest.mark.slow_except("*-TernaryCubic")
def test_bases_stay_small_in_fields_that_are_not_euclidean(polynomial, kind, rng):
    _, big = pushed(number_field(NumberField(polynomial, "a"), 2), kind, rng, [1] * 12)
    assert height(big) > 10**20
    assert height(big.minimise()) < 10**4


def test_a_field_with_a_huge_fundamental_unit():
    m = TernaryCubic([1, 1, 1] + [0] * 7, QuadraticField(3259))
    assert height(m.minimise()) == 1


@KINDS
@pytest.mark.parametrize("d", [-5, -23, 10, -21])
@pytest.mark.slow_except("-5-TernaryCubic", "-5-TwoTwoForm")
def test_a_global_minimal_model_is_found_if_it_exists(d, kind, rng):
    """Here primes that are not principal have to be treated together."""
    field = QuadraticField(d)
    m, big = pushed(number_field(field, 2), kind, rng, [field.gen() + 1, 6])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        minimal, g = big.minimise(transformation=True)
    assert g * big == minimal
    assert minimal.is_minimal()
    assert ratio(minimal, m) == 1


@pytest.mark.filterwarnings("error:no way round")
@pytest.mark.parametrize("kind", GENUS_ONE[1:], ids=short)
@pytest.mark.parametrize("ainvs", [[1, 0, 1, 4, -6], [1, 0, 0, 0, 7**5], [0, 0, 0, 49, 343]])
@pytest.mark.slow_except("*-TernaryCubic")
def test_the_right_one_of_several_local_minimal_models_is_chosen(ainvs, kind, rng):
    """The reductions have types I3, I5 and I0*, at a prime with too many lattices to try."""
    field = QuadraticField(-5)
    setting, c = number_field(field, 7), 2 + 3 * field.gen()
    m = kind.from_elliptic_curve(EllipticCurve(field, ainvs))
    assert m.is_minimal()
    for j in range(m.degree()):
        g = with_matrices(m, lambda n, j=j: matrix.diagonal([c ** (i == j) for i in range(n)]))
        assert ratio(setting.scramble(g * m, rng).minimise(), m) == 1


@KINDS
@pytest.mark.parametrize("d", [-5, -23, -21])
@pytest.mark.slow_except("*-QuadricIntersection")
def test_one_prime_that_is_not_principal(d, kind, rng):
    field = QuadraticField(d)
    setting = number_field(field, 3)
    _, big = pushed(setting, kind, rng, [3])
    big = big if big.is_integral() else big.minimise(primes=[])
    minimal, g = big.minimise(setting.p, transformation=True)
    assert g * big == minimal
    assert minimal.is_integral()
    assert minimal.is_minimal(setting.p)
    assert len(field.ideal(g.determinant()).factor()) <= 1 + (len(g.parts()) if d == -21 else 1)


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow_except("TernaryCubic")
def test_a_curve_with_no_global_minimal_model(kind):
    field = QuadraticField(10)
    a = field.gen()
    curve = EllipticCurve([0, 0, 0, -22500, 750000 * a])
    assert not curve.has_global_minimal_model()
    m = kind.from_elliptic_curve(curve)
    with pytest.warns(UserWarning, match="not minimal at Fractional ideal"):
        best = m.minimise()
    assert best == m.minimise(semi_global=True)
    assert best.is_integral()
    assert not best.is_minimal()
    excess = field.ideal(best.discriminant()) / curve.minimal_discriminant_ideal()
    theirs = (
        curve.global_minimal_model(semi_global=True).discriminant()
        / curve.minimal_discriminant_ideal()
    )
    assert len(excess.factor()) == 1
    assert excess.norm() <= theirs.norm()
    with pytest.raises(ValueError, match="class group"):
        m.minimise(semi_global=False)
    with pytest.raises(ValueError, match="class group"):
        m.simplify(semi_global=False)
    small = m.simplify(semi_global=True)
    assert small.size() <= best.size()
    assert field.ideal(small.discriminant()) == field.ideal(best.discriminant())


def test_relative_fields_and_odd_generators(rng):
    for field in (QuadraticField(2).extension(x**2 + 1, "i"), NumberField(3 * x**2 + x + 1, "a")):
        m = TernaryCubic([1, 2, (3 * field.gen() + 5) ** 3 * 8, 0, 0, 0, 0, 0, 0, 0])
        minimal, g = m.minimise(transformation=True)
        assert g * m == minimal
        assert minimal.is_minimal()
        assert m.level(field.primes_above(2)[0]) > 0


@pytest.mark.parametrize("polynomial", [2 * x**2 - 1, 6 * x**2 + x + 4, x**3 - QQ(2) / 9], ids=str)
def test_primes_at_which_the_generator_is_not_integral(polynomial, rng):
    field = NumberField(polynomial, "a")
    for p in (2, 3):
        m, big = pushed(number_field(field, p), TernaryCubic, rng, [p])
        assert ratio(big.minimise(), m) == 1


def test_naming_a_prime_of_a_number_field():
    field = QuadraticField(-1)
    i = field.gen()
    m = BinaryQuartic([1, 0, 0, 1, 1], field).transformation(
        3 * (2 + i), (0, 0, 0), [[1, 0], [0, 1]]
    )
    m = m * BinaryQuartic([1, 0, 0, 1, 1], field)
    assert m.level(2 + i) == m.level(field.ideal(2 + i)) == m.level(3) == 1
    assert m.level(2 - i) == 0
    for p in (5, 0, 1, (2 + i) / 3, None, QuadraticField(2).ideal(3)):
        with pytest.raises((TypeError, ValueError), match="p must be a prime ideal"):
            m.level(p)


@KINDS
@pytest.mark.parametrize("name", ["F3(t), degree 2", "F4(t) at t", "Q(t) at t - 1"])
@pytest.mark.slow_except("*-TernaryCubic")
def test_all_finite_places_of_a_function_field(name, kind, rng):
    setting = SETTINGS[name]
    if kind is Genus2Covering and setting.field.characteristic() == 2:
        with pytest.raises(ValueError, match="characteristic 2"):
            random_model(kind, rng).change_ring(setting.field)
        return
    t = setting.field.gen()
    m, big = pushed(setting, kind, rng, [(t**2 + 1) / (t + 1)])
    minimal, g = big.minimise(transformation=True)
    assert g * big == minimal
    assert all(c.denominator().degree() == 0 for c in minimal.coefficients()[1:])
    for (a, _), (b, _) in zip(minimal._raw.invariants, m._raw.invariants):
        assert a == b == 0 or (a / b).numerator().degree() == (a / b).denominator().degree() == 0


@pytest.mark.parametrize("field", [GF(5)["t"].fraction_field(), FunctionField(GF(5), "t")], ids=str)
def test_naming_a_place_of_a_function_field(field):
    t = field.gen()
    m = TernaryCubic([1, 1, (t**2 + 2) ** 3 * t, 0, 0, 0, 0, 0, 0, 0])
    names = [t**2 + 2, 2 * t**2 + 4, "t^2 + 2", (t**2 + 2).numerator()]
    if hasattr(t, "zeros"):
        names += [field.maximal_order().ideal(t**2 + 2), (t**2 + 2).zeros()[0]]
        assert m.level(t.poles()[0]) == m.level(Infinity)
    assert {m.level(p) for p in names} == {1}
    assert (m.level(t), m.level(Infinity), m.is_integral(Infinity)) == (0, -3, False)
    assert m.minimise(Infinity).is_minimal(Infinity)
    for p in (t**2 + 1, 3, 1 / t, None, "u"):
        with pytest.raises((TypeError, ValueError), match="irreducible polynomial or Infinity"):
            m.level(p)


def test_simplify_says_that_it_only_minimised():
    m = TernaryCubic([1, 1, 8, 0, 0, 0, 0, 0, 0, 0], QQ["t"])
    with pytest.warns(UserWarning, match="only minimised"):
        assert m.simplify() == m.minimise()
    with pytest.raises(NotImplementedError, match="over Q and number fields, not over Fraction"):
        m.reduce()


@pytest.mark.parametrize(
    "ring", [PolynomialRing(QQ, 1, "t"), PolynomialRing(ZZ, 1, "t"), ZZ["t"]], ids=str
)
def test_rings_whose_fractions_are_rational_functions(ring):
    minimal = BinaryQuartic([1, 0, 0, 0, ring.gen() ** 5]).minimise()
    assert minimal.base_ring() is QQ["t"].fraction_field()
    assert minimal.discriminant().numerator().degree() == 3


def test_coefficients_in_an_order():
    field = QuadraticField(5)
    m = TernaryCubic([field.maximal_order()(c) for c in [1, 1, 8 * field.gen()] + [0] * 7])
    assert m.base_ring() is field
    assert m.level(2) - m.minimise().level(2) == 1
