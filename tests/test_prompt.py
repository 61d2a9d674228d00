"""Random models, explanations and pictures."""

import pytest
from oracles import weights
from oracles.fields import SETTINGS
from oracles.helpers import GENUS_ONE, LENGTHS, MARKED, scramble, short, with_valuations
from sage.all import GF, QQ, set_random_seed

from sage_arith_min import BinaryQuartic, Genus2Covering, KleinMatrix, TernaryCubic, examples


@pytest.mark.parametrize("kind", [*LENGTHS, KleinMatrix], ids=short)
def test_random_models_follow_sages_seed(kind):
    set_random_seed(1)
    first, second = kind.random(), kind.random()
    set_random_seed(1)
    assert kind.random() == first != second
    assert first.reduce().size() <= first.size()
    if kind is not KleinMatrix:
        assert max(map(abs, kind.random(2).coefficients())) <= 2
        assert kind.random(base_ring=GF(9)).base_ring() == GF(9)
        with pytest.raises(ValueError, match="positive integer"):
            kind.random(0)


@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
def test_an_explanation_retraces_the_minimisation(kind, rng):
    for bounds in weights.NON_MINIMAL[kind][-3:]:
        m = scramble(with_valuations(kind, rng, 5, bounds), rng)
        m = m._at(m._walk().scale(QQ(1) / 5 ** rng.randint(0, 1)))
        explanation, current = m.explain(5), m
        for step in explanation.steps:
            current = step.transformation * current
            assert current == step.model
            assert step.observation
            assert step.level == (
                current.scale().valuation(5) if kind is Genus2Covering else current.level(5)
            )
        assert m.minimise(5) in [m] + [step.model for step in explanation.steps]
        assert str(explanation).endswith(explanation.reason + ".")


@pytest.mark.parametrize("kind", GENUS_ONE + MARKED, ids=short)
def test_why_a_critical_model_is_minimal(kind, rng):
    explanation = with_valuations(kind, rng, 7, *weights.CRITICAL[kind]).explain(7)
    assert min(explanation.levels) == 1
    assert "it is critical" in explanation.reason


@pytest.mark.parametrize("name", ["2 inert", "F4(t) at t", "Q4"])
def test_explanations_over_other_fields(name, rng):
    setting = SETTINGS[name]
    m = setting.with_valuations(TernaryCubic, rng, weights.NON_MINIMAL[TernaryCubic][-1])
    levels = m.explain(setting.p).levels
    assert (levels[0], min(levels)) == (m.level(setting.p), m.minimise(setting.p).level(setting.p))


@pytest.mark.parametrize("kind", [*GENUS_ONE[:2], *MARKED], ids=short)
def test_a_plot_shows_the_curve(kind):
    set_random_seed(2)
    m = next(m for m in iter(kind.random, None) if m.is_locally_soluble(float("inf")))
    values = [value for row in m.plot(plot_points=60)[0].xy_data_array for value in row]
    assert min(values) < 0 < max(values)


def test_the_window_holds_a_branch_that_never_turns():
    # A circle of radius about 1, and a branch close to the line x + y = 6.
    cubic = TernaryCubic("100(x^2 + y^2 - 1)(x + y - 6) = 1")
    window = cubic.plot(plot_points=10).get_minmax_data()
    assert window["xmin"] < -1 and window["xmax"] + window["ymax"] > 6


def test_the_window_of_a_plot():
    window = BinaryQuartic("y^2 = -(x - 100)(x - 101)(x - 103)(x - 104)").plot().get_minmax_data()
    assert 90 < window["xmin"] < 100 < 104 < window["xmax"] < 114
    with pytest.raises(NotImplementedError, match="plane curve"):
        examples.wuthrich().plot()


def test_curves_that_cannot_be_drawn():
    for coefficients in ([0] * 10, [0, 0, 1] + [0] * 7):
        with pytest.raises(ValueError, match="no affine curve"):
            TernaryCubic(coefficients).plot()
    with pytest.raises(ValueError, match="too large to draw"):
        BinaryQuartic([1, 0, 0, 0, -(10**2000)]).plot()
