"""Size, reduction and simplification over number fields."""

import pytest
from oracles.helpers import LENGTHS, short
from oracles.number_field_models import FIELDS, hidden, small_model, x
from sage.all import AA, CC, GF, QQ, CyclotomicField, NumberField, QuadraticField, diagonal_matrix

from sage_arith_min import BinaryQuartic, PfaffianModel, RubiksCube, TernaryCubic

OTHER_FIELDS = {
    "large unit": QuadraticField(94),
    "cyclotomic": CyclotomicField(5),
    "not monic": NumberField(3 * x**2 - 2, "a"),
    "relative": NumberField([x**2 + 1, x**2 - 3], "a,b"),
    "degree one": NumberField(x - 1, "a"),
}


@pytest.mark.parametrize("name", [*FIELDS, *OTHER_FIELDS])
def test_size_is_a_sum_over_the_embeddings(name):
    field = {**FIELDS, **OTHER_FIELDS}[name]
    model = TernaryCubic([field.gen() ** i / (i + 1) - i for i in range(10)])
    expected = sum(abs(s(c)) ** 2 for s in field.embeddings(CC) for c in model.coefficients())
    assert model.size().parent() is (AA if name == "cubic" else QQ)
    assert abs(CC(model.size()) / expected - 1) < 1e-12


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("kind", LENGTHS, ids=short)
@pytest.mark.slow_except("*-Q(sqrt 5)")
def test_a_hidden_model_comes_back(kind, name, rng):
    model = small_model(kind, FIELDS[name], rng)
    big = hidden(model, rng)
    small, g = big.reduce(transformation=True)
    assert g * big == small
    assert small.is_integral()
    assert g.determinant().is_integral() and abs(g.determinant().norm()) == 1
    assert small.size() <= QQ(3) / 2 * model.size() < big.size() / 10**8


@pytest.mark.parametrize("name", ["Q(sqrt 5)", "Q(sqrt -5)"])
@pytest.mark.parametrize("kind", LENGTHS, ids=short)
@pytest.mark.slow_except("TernaryCubic-*")
def test_simplify_does_not_warn(kind, name, rng):
    while not (model := small_model(kind, FIELDS[name], rng)).is_minimal():
        pass
    big = hidden(model, rng, divisor=6)
    small, g = big.simplify(transformation=True)
    assert g * big == small
    assert small.is_integral() and small.is_minimal()
    assert small.size() <= big.minimise().reduce().size()
    # The walk among many minimal models is short, and can miss the one that was hidden.
    assert small.size() <= (2 if kind is RubiksCube else QQ(3) / 2) * model.size()


@pytest.mark.parametrize("name", OTHER_FIELDS)
@pytest.mark.slow_except("cyclotomic", "not monic")
def test_other_fields(name):
    field = OTHER_FIELDS[name]
    model, k = TernaryCubic([1, 2, 3] + [0] * 6 + [1], field), 30 * field.gen() + 7
    big = model.transformation(1, [[1, k, 0], [k, k * k + 1, 0], [5, k, 1]]) * model
    assert big.reduce().size() <= model.size()
    assert big.simplify(effort=2).size() <= model.size()
    assert model.reduce(effort=0) is model


def test_a_quartic_without_cross_terms_gets_none():
    a = QuadraticField(-7).gen()
    model = BinaryQuartic([1, a, 0, 2, 3])
    big = model.transformation(1, [0, 0, 0], [[1, 90 * a], [7, 630 * a + 1]]) * model
    for small in (big.reduce(), big.simplify(cross_terms=False)):
        assert small.coefficients()[:3] == [0, 0, 0]
        assert small.size() <= model.size()


def test_other_fields_are_refused():
    with pytest.raises(NotImplementedError, match="over Q and number fields"):
        PfaffianModel.hesse(1, 2, GF(7)).size()


@pytest.mark.parametrize(("d", "power"), [(94, 1), (94, 2), (9199, 1)])
def test_a_determinant_that_is_a_large_unit(d, power, rng):
    field = QuadraticField(d)
    model, (unit,) = small_model(TernaryCubic, field, rng), field.units(proof=False)
    big = model.transformation(1, diagonal_matrix([unit**power, 1, 1])) * model
    assert big.reduce().size() <= model.size()


@pytest.mark.slow
def test_a_unit_of_hundreds_of_digits():
    field = QuadraticField(1000003)
    model, (unit,) = TernaryCubic([1, 2, 3] + [0] * 6 + [field.gen()]), field.units(proof=False)
    big = model.transformation(unit, diagonal_matrix([unit, 1, 1])) * model
    assert big.reduce(effort=0).size() <= model.size()
