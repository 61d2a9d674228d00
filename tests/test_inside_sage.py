"""Sage's curves, its interfaces to other systems, its ideals, and NumPy's settings."""

import re

import numpy as np
import pytest
from oracles.helpers import GENUS_ONE, LENGTHS, random_model, scramble, short
from oracles.sweep import FIELDS, KINDS, pointed_model
from sage.all import (
    GF,
    QQ,
    ZZ,
    Curve,
    PolynomialRing,
    ProjectiveSpace,
    QuadraticField,
    dumps,
    loads,
    pari,
)
from sage.interfaces.gp import Gp
from sage.interfaces.magma import Magma
from sage.rings.number_field.number_field import NumberField_generic

from sage_arith_min import (
    BinaryQuartic,
    Genus2Covering,
    PfaffianModel,
    QuadricIntersection,
    TernaryCubic,
    examples,
)
from sage_arith_min.core.algebra.arrays import array
from sage_arith_min.core.reading.polynomials import terms_of
from sage_arith_min.genus_one.quartic.near_squares import near_squares


@pytest.mark.parametrize("name", ["Q", "F2", "F49", "F(2^20)"])
@pytest.mark.parametrize("kind", GENUS_ONE[1:], ids=short)
def test_curves_are_usable(kind, name, rng):
    m, point = pointed_model(kind, FIELDS[name], rng)
    curve = m.curve()
    assert type(curve).__name__.startswith("IntegralProjective")
    assert (curve.genus(), curve.dimension()) == (1, 1)
    assert curve.defining_ideal().hilbert_polynomial().list() == [0, m.degree()]
    assert tuple(curve(point)) == point
    assert curve == m.curve() == loads(dumps(curve)) != scramble(m, rng).curve()
    assert str(curve).endswith(", ".join(map(str, m.equations())))
    if name == "F2":
        assert len(curve.rational_points()) == m.jacobian().cardinality()


@pytest.mark.parametrize(
    "m",
    [
        *(TernaryCubic([3, 4, 5] + [0] * 7, k) for k in (QQ, GF(7), QuadraticField(5))),
        TernaryCubic("x^3 + y^3 + tz^3", QQ["t"]),
        *(QuadricIntersection("ab - c^2, a^2 - 2b^2 - d^2", k) for k in (QQ, GF(7))),
    ],
    ids=lambda m: f"{m.degree()}, {m.base_ring()}",
)
def test_curves_are_those_that_sage_makes(m):
    ours = m.curve()
    sages = Curve(m.equations(), ProjectiveSpace(m.equations()[0].parent()))
    assert (type(ours), ours, str(ours)) == (type(sages), sages, str(sages))
    if m.base_ring().is_finite():
        assert ours.function_field() == sages.function_field()
        assert len(ours.places()) == m.jacobian().cardinality()


def test_a_cubic_over_a_prime_that_singular_refuses(rng):
    m, point = pointed_model(TernaryCubic, FIELDS["F(p), 30 bits"], rng)
    assert (m.curve().genus(), tuple(m.curve()(point))) == (1, point)


@pytest.fixture(scope="module")
def gp():
    session = Gp()
    session.eval("x = x1 = z12 = 3")  # a user's values must not leak into a model
    yield session
    session.quit()


@pytest.mark.parametrize("kind", KINDS, ids=short)
def test_pari_and_gp_get_the_equations(kind, gp, rng):
    m = pointed_model(kind, FIELDS["Q"], rng)[0]
    m = m._at(m._walk().scale(QQ(1) / 3))
    assert pari(m) == pari(m.to_gp()) == pari(str(gp(m)))
    assert kind(str(pari(m))) == m


def test_pari_computes_with_a_quartic():
    m = BinaryQuartic([1, 2, 3, 4, 5, 6, 7, 8])
    assert pari("hyperelldisc")(m) == m.discriminant()


class Listener(Magma):
    """Sage's interface, cut off where it would send a text to Magma."""

    def __call__(self, x):
        return x if isinstance(x, str) else self._coerce_from_special_method(x)


def test_magma_is_sent_valid_text():
    magma = Listener()
    cubic = TernaryCubic("3x^3 + 4y^3 + z^3/5")
    assert magma(cubic) == "GenusOneModel(3, [RationalField() | 3, 4, 1/5, 0, 0, 0, 0, 0, 0, 0])"
    m = examples.fisher_liu()
    assert magma(m) == m.to_magma() == f"<{m.sextic().list()}, 42336, {m.coefficients()[1:]}>"
    assert Genus2Covering(magma(m)) == Genus2Covering(f"[{magma(m)[1:-1]}]") == m


def test_printed_text_is_sent_nowhere():
    m = TernaryCubic([1, 1, 1] + [0] * 7)
    others = m.minimise(transformation=True)[1], m.covering_map(), m.explain(3)
    for value in (*others, m.weierstrass_isomorphism((1, -1, 0)), m.change_ring(GF(7))):
        for send in (pari, Listener()):
            with pytest.raises(NotImplementedError, match=r"cannot be sent|implemented over Q"):
                send(value)


def test_naming_an_ideal_needs_no_class_group(monkeypatch):
    field = QuadraticField(-47, "a")
    m, prime = TernaryCubic([1, 1, 8] + [0] * 7, field), field.ideal(2, (field.gen() + 1) / 2)
    monkeypatch.delattr(NumberField_generic, "pari_bnf")
    assert (m.level(prime), m.is_minimal(prime)) == (1, False)
    assert str(m.explain(prime)).startswith("At Fractional ideal (2, 1/2*a + 1/2), the level is 1")
    with pytest.raises(ValueError, match=r"must be a prime ideal .* got Fractional ideal \(6\)"):
        m.level(field.ideal(6))
    with pytest.raises(ValueError, match=re.escape("and [Fractional ideal (2, 1/2*a + 1/2)]")):
        m.minimise(prime, primes=[prime])


def strictly(call):
    """The result when NumPy raises at every floating-point event, which must stay so."""
    with np.errstate(all="raise"):
        result = call()
        assert set(np.geterr().values()) == {"raise"}
    return result


@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
@pytest.mark.slow_except("BinaryQuartic", "TernaryCubic", "QuadricIntersection")
def test_reduction_ignores_numpys_error_settings(kind, rng):
    m = scramble(random_model(kind, rng), rng, 60)
    assert strictly(m.simplify) == m.simplify()
    assert strictly(m.reduction_covariant) == m.reduction_covariant()


HUGE = ZZ(10) ** 400 + 1
LOPSIDED = [BinaryQuartic([HUGE, 1, 0, 1, 1]), TernaryCubic([1, 1, HUGE] + [0] * 6 + [1])]


@pytest.mark.slow
def test_reducing_lopsided_models_ignores_numpys_error_settings():
    for m in LOPSIDED:
        assert strictly(m.reduce) == m.reduce()


@pytest.mark.slow
def test_other_work_on_lopsided_models_ignores_numpys_error_settings():
    for m in LOPSIDED:
        assert len(strictly(lambda m=m: m.plot((-1, 1), (-1, 1), plot_points=9))) == 1
    quartic = array(map(QQ, [HUGE**2, 1, 0, 1, 1]))
    assert str(strictly(lambda: near_squares(quartic))) == str(near_squares(quartic))
    m = PfaffianModel.hesse(1, 10**40)
    assert strictly(m.syzygetic_tuples) == m.syzygetic_tuples()


def test_number_fields_ignore_numpys_error_settings():
    field = QuadraticField(2)
    m = TernaryCubic([1, 2, 3 * (1 + field.gen()) ** 900] + [0] * 7)
    assert strictly(m.minimise) == m.minimise() != m


def test_terms_are_read_by_the_newer_name_where_there_is_one():
    class Newer:
        def monomial_coefficients(self):
            return {(1, 0): 2}

    x, _ = PolynomialRing(QQ, "x,y").gens()
    assert terms_of(Newer()) == {tuple(e): c for e, c in terms_of(2 * x).items()}
