"""Minimisation over every family of fields, at one place."""

import pytest
from oracles import weights
from oracles.fields import FAMILIES, SETTINGS
from oracles.helpers import GENUS_ONE, LENGTHS, MARKED, short, with_matrices
from sage.all import ZZ, EllipticCurve, LaurentSeriesRing, PowerSeriesRing, Qq, matrix, polygen

from sage_arith_min import BinaryQuartic, Genus2Covering, Hypercube, PfaffianModel
from sage_arith_min.core.algebra.weierstrass import Weierstrass

CASES = [
    pytest.param(kind, setting, id=f"{kind.__name__}-{name}")
    for name, setting in SETTINGS.items()
    for kind in LENGTHS
    if kind is not Genus2Covering or setting.field.characteristic() != 2
]


@pytest.mark.parametrize("kind, setting", CASES)
@pytest.mark.slow_except("BinaryQuartic-2 *", "BinaryQuartic-F2*", "*-Q2")
def test_level_falls_for_every_weight(kind, setting, rng):
    """The fields of a family share out the weights, if there are many."""
    patterns, family = (
        weights.NON_MINIMAL[kind],
        next(f for f in FAMILIES if any(s is setting for s in f.values())),
    )
    if len(patterns) > 6:
        patterns = patterns[[s is setting for s in family.values()].index(True) :: len(family)]
    for bounds in patterns:
        m = setting.scramble(setting.with_valuations(kind, rng, bounds), rng)
        minimal, g = m.minimise(setting.p, transformation=True)
        assert setting.valuation(g.determinant()) < 0
        assert all(
            c == 0 or setting.valuation(c) >= 0
            for c in minimal.coefficients()[kind is Genus2Covering :]
        )
        assert g * m == minimal


@pytest.mark.parametrize(
    "kind, setting", [case for case in CASES if case.values[0] is not Genus2Covering]
)
@pytest.mark.slow_except("TernaryCubic-2 *", "TernaryCubic-F2*")
def test_critical_models_stay(kind, setting, rng):
    m = setting.scramble(setting.with_valuations(kind, rng, *weights.CRITICAL[kind]), rng)
    if kind in GENUS_ONE or setting.valuation(setting.field(6) + setting.pi) == 0:
        assert m.is_minimal(setting.p)
        assert m.level(setting.p) > 0 or setting.valuation(setting.field(6) + setting.pi) > 0


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.parametrize("name", [name for name in SETTINGS if name[0].isdigit()])
@pytest.mark.slow_except("*-BinaryQuartic")
def test_levels_over_number_fields_are_sages(name, kind, rng):
    setting = SETTINGS[name]
    for bounds in rng.choices(weights.NON_MINIMAL[kind], k=3):
        m = setting.scramble(setting.with_valuations(kind, rng, bounds), rng)
        curve = m.jacobian()
        assert all(a.is_integral() for a in curve.ainvs())
        assert curve.c_invariants() == m.c_invariants()
        least = curve.local_data(setting.p).discriminant_valuation()
        assert 12 * m.level(setting.p) == setting.valuation(m.discriminant()) - least


@pytest.mark.parametrize("kind", GENUS_ONE + MARKED, ids=short)
@pytest.mark.parametrize("name", SETTINGS)
@pytest.mark.slow_except("*-TernaryCubic")
def test_a_curve_with_a_point_reaches_level_zero(name, kind, rng):
    """The curve has a unit discriminant, so the right answer is known."""
    setting = SETTINGS[name]
    while True:
        a1, a2, a3, y = (setting.integer(rng) for _ in range(4))
        a4 = y * (y + a1 + a3) - 1 - a2  # so that (0, 0) and (1, y) are points
        equation = Weierstrass(a1, a2, a3, a4, 0 * a1)
        if equation.discriminant() and setting.valuation(equation.discriminant()) == 0:
            break
    curve = EllipticCurve(setting.field, list(equation))
    points = [(0, 0), (1, y)][: 2 if kind is Hypercube else 1] if kind in MARKED else []
    m = setting.scramble(kind.from_elliptic_curve(curve, *points), rng)
    g = with_matrices(
        m, lambda n: matrix.diagonal([setting.pi ** (i // 2 + i % 2) for i in range(n)])
    )
    big = setting.scramble(g * m, rng)
    assert big.level(setting.p) == setting.valuation(g.determinant())
    assert not big.is_minimal(setting.p)
    minimal = big.minimise(setting.p)
    assert setting.valuation(minimal.discriminant()) == minimal.level(setting.p) == 0
    assert minimal.is_minimal(setting.p)
    assert minimal.jacobian().j_invariant() == curve.j_invariant()
    assert all(a == 0 or setting.valuation(a) >= 0 for a in minimal.a_invariants())


@pytest.mark.parametrize("p", [2, 3])
def test_integral_equation_over_a_ramified_extension_of_an_unramified_one(p):
    below = Qq(ZZ(p**2), 20, names="a")
    field = below.extension(polygen(below) ** 2 - p, names="w")
    m = PfaffianModel.from_elliptic_curve(EllipticCurve([1, 1, 1, 0, 0])).change_ring(field)
    assert all(a.valuation() >= 0 for a in m.a_invariants())
    assert m.jacobian().c_invariants() == (1, -161)


@pytest.mark.parametrize("make", [LaurentSeriesRing, PowerSeriesRing])
def test_series_with_integer_coefficients(make):
    t = make(ZZ, "t").gen()
    assert BinaryQuartic([1, 0, 0, 0, t**5]).minimise().discriminant().valuation() == 3
