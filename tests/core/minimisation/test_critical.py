"""Critical models, saturation and the singular locus, against definitions and brute force."""

from itertools import islice, product

import pytest
from oracles.fields import SETTINGS, Setting
from oracles.helpers import (
    GENUS_ONE,
    LENGTHS,
    MARKED,
    inflate,
    is_unimodular,
    random_model,
    scramble,
    short,
    with_valuations,
)
from oracles.weights import CRITICAL, NON_MINIMAL
from sage.all import GF, QQ, ProjectiveSpace, Qp, diagonal_matrix, identity_matrix, matrix
from sage.rings.padics.precision_error import PrecisionError

from sage_arith_min import (
    BinaryQuartic,
    Hypercube,
    PfaffianModel,
    QuadricIntersection,
    RubiksCube,
    TernaryCubic,
    TwoTwoForm,
    examples,
)

KINDS = GENUS_ONE + MARKED
#: The terms x1^2, x1 x2 and x1 x3 of the second quadric are free.
PATTERNS = {
    **CRITICAL,
    QuadricIntersection: (
        [0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 0, 0, 0, 1, 0, 1, 1, 1, 1, 1],
        [0, 7, 14, 19],
    ),
}
SATURABLE = [QuadricIntersection, PfaffianModel, RubiksCube, Hypercube]
OTHER_FIELDS = ["2 ramified, not principal", "F3(t), degree 2", "Q(t) at t - 1", "Q4", "F9((t))"]


def at(p):
    return Setting(QQ, p, QQ(p), lambda c: c.valuation(p), [QQ(1)])


def has_the_valuations(model, setting):
    """The definition, for the model as it stands."""
    c = model.coefficients()

    def v(x):
        return setting.valuation(x) if x else 99

    if isinstance(model, QuadricIntersection):

        def resultant(i, j, k):
            rows = [[c[n + i], c[n + j], c[n + k]] for n in (0, 10)]
            return matrix([[*r, 0] for r in rows] + [[0, *r] for r in rows]).determinant()

        rest = [x for i, x in enumerate(c) if i % 10 not in (0, 1, 4)]
        if min(map(v, rest)) > 0:
            return (v(resultant(0, 1, 4)), v(resultant(7, 8, 9))) == (0, 4)
    bounds, exact = PATTERNS[type(model)]
    return all(v(x) == b if i in exact else v(x) >= b for i, (x, b) in enumerate(zip(c, bounds)))


@pytest.mark.parametrize("kind", KINDS, ids=short)
@pytest.mark.slow_except("TernaryCubic", "TwoTwoForm")
def test_hidden_critical_models_are_found(kind, rng):
    for setting in [*map(at, (2, 3, 5, 32003)), *map(SETTINGS.get, OTHER_FIELDS)]:
        plain = setting.with_valuations(kind, rng, *PATTERNS[kind])
        m = setting.scramble(plain, rng)
        answer, g = m.is_critical(setting.p, transformation=True)
        assert answer is m.is_critical(setting.p) is True
        assert has_the_valuations(g * m, setting)
        assert g.determinant() in (1, -1)
        assert setting.field is not QQ or is_unimodular(g)
        assert plain.is_critical(setting.p, transformation=True)[1] * plain == plain


@pytest.mark.parametrize("p", [2, 3, 5])
@pytest.mark.parametrize("kind", KINDS, ids=short)
def test_models_that_are_nearly_critical(kind, p, rng):
    """In degrees 2, 3 and 5, the critical models are the minimal ones of positive level."""
    bounds, exact = PATTERNS[kind]
    for _ in range(8):
        spoiled = [b - (rng.random() < 1 / len(bounds)) for b in bounds]
        kept = [i for i in exact if rng.random() < 0.7]
        m = scramble(with_valuations(kind, rng, p, spoiled, kept), rng)
        answer, g = m.is_critical(p, transformation=True)
        assert has_the_valuations(g * m, at(p)) if answer else g is None
        is_stuck = m.is_minimal(p) and m.level(p) > 0
        assert answer <= is_stuck if kind in [QuadricIntersection, *MARKED] else answer == is_stuck
    assert not scramble(with_valuations(kind, rng, p, NON_MINIMAL[kind][-1]), rng).is_critical(p)
    assert not random_model(kind, rng).is_critical(p)
    assert not kind([0] * LENGTHS[kind]).is_critical(p)
    assert kind([QQ(1) / p] * LENGTHS[kind]).is_critical(p, transformation=True) == (False, None)


@pytest.mark.parametrize("p", [2, 3])
def test_a_critical_model_certifies_every_minimal_pair_of_quadrics(p, rng):
    """The reductions are of both critical types, and double conics."""
    binary = [0, 0, 1, 1, 0, 1, 1, 1, 1, 1] * 2
    for bounds, exact in [(binary, [])] * 6 + [PATTERNS[QuadricIntersection]] * 3:
        m = with_valuations(QuadricIntersection, rng, p, bounds, exact)
        for other in islice(m.minimal_models(p), 4):
            assert ("critical" in other.explain(p).reason) == (other.level(p) > 0)


def test_the_examples_of_the_papers():
    m = PfaffianModel("[a, b, -c, -d, c, d, -e, e, 35a, 5b]")  # Remark 7.6 of 5-coverings
    assert (m.is_critical(5), m.level(5), m.is_critical(7)) == (True, 2, False)
    assert "Lemma 7.4" in m.explain(5).reason
    form = TwoTwoForm([1, 0, 25, 0, 2, 0, 25, 0, 1])  # Remark 2.4: minimal, for another reason
    assert form.is_minimal(5)
    assert not form.is_critical(5)


def test_an_explanation_looks_at_the_last_model():
    m = TernaryCubic([343, 7, 49] + [0] * 7)
    assert not m.is_critical(7)
    assert "it is critical" in m.explain(7).reason
    assert "critical" not in TernaryCubic([1, 1, 343] + [0] * 7).explain(7).reason


def test_too_few_digits_and_bad_arguments():
    field = Qp(7)
    with pytest.raises(PrecisionError):
        TernaryCubic([1, 7, field(0, 2)] + [0] * 7, field).is_critical()
    assert TernaryCubic([1, 7, field(49, 3)] + [0] * 7, field).is_critical()
    m = examples.wuthrich()
    for method in (m.is_critical, m.saturate, m.singular_locus):
        with pytest.raises(ValueError, match="prime"):
            method(6)
    with pytest.raises(TypeError, match="True or False"):
        m.is_critical(2, 3)
    with pytest.raises(ValueError, match="integral at 2"):
        PfaffianModel.hesse(1, QQ(1) / 2).singular_locus(2)
    with pytest.raises(ValueError, match="non-singular"):
        RubiksCube([0] * 27).saturate(2)


def independent_forms(model, p):
    """Whether a model is saturated, from its equations."""
    if isinstance(model, (RubiksCube, Hypercube)):
        n = 3 if isinstance(model, RubiksCube) else 2
        gradient = model.equations()[0].gradient()
        families = [gradient[i : i + n] for i in range(0, len(gradient), n)]
    else:
        families = [model.equations()]
    for forms in families:
        keys = sorted({key for f in forms for key in f.monomials()})
        rows = [[f.monomial_coefficient(key) for key in keys] for f in forms]
        if matrix(GF(p), rows).rank() < len(forms):
            return False
    return True


@pytest.mark.parametrize("kind", SATURABLE, ids=short)
def test_saturation(kind, rng):
    for p in (2, 5):
        large = inflate(random_model(kind, rng), rng, p * p)
        patterns = [with_valuations(kind, rng, p, bounds) for bounds in NON_MINIMAL[kind][:4]]
        for m in [large, *patterns]:
            saturated, g = m.saturate(p, transformation=True)
            assert m.is_saturated(p) == independent_forms(m, p) == (saturated == m)
            assert independent_forms(saturated, p)
            assert g * m == saturated
            assert abs(g.determinant()) == QQ(p) ** (saturated.level(p) - m.level(p)) <= 1
        assert independent_forms(kind([c / p**9 for c in large.coefficients()]).saturate(p), p)


def test_saturation_keeps_the_curve_if_it_can(rng):
    m = PfaffianModel.hesse(1, 2)
    g = m.transformation(diagonal_matrix([1, 3, 3, 9, 27]), identity_matrix(5))
    saturated = (g * m).saturate(3)
    assert saturated.level(3) == 0
    assert saturated.curve() == m.curve()


@pytest.mark.parametrize("name", ["2 ramified, not principal", "F3(t), degree 2", "Q4"])
@pytest.mark.parametrize("kind", SATURABLE, ids=short)
def test_saturation_over_other_fields(kind, name, rng):
    setting = SETTINGS[name]
    m = setting.with_valuations(kind, rng, [1] * LENGTHS[kind])
    saturated, g = m.saturate(setting.p, transformation=True)
    assert g * m == saturated
    assert saturated.is_integral()
    assert saturated.is_saturated(setting.p) > m.is_saturated(setting.p)


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("kind", [*GENUS_ONE, TwoTwoForm], ids=short)
def test_the_singular_locus_by_the_jacobian_criterion(kind, p, rng):
    field, seen = GF(p), 0
    line = [tuple(x) for x in ProjectiveSpace(1, field)]
    if kind is BinaryQuartic:
        points = [(*x, y) for x in line for y in field]
    elif kind is TwoTwoForm:
        points = [x + y for x, y in product(line, line)]
    else:
        points = [tuple(x) for x in ProjectiveSpace(GENUS_ONE.index(kind) + 1, field)]
    codimension = max(GENUS_ONE.index(kind), 1) if kind in GENUS_ONE else 1
    for density in (0.1, 0.2, 0.3, 0.5, 0.7):
        m = kind([rng.randrange(1, p) * (rng.random() < density) for _ in range(LENGTHS[kind])])
        equations = m.change_ring(field).equations()
        gradients = [f.gradient() for f in equations]
        expected = [
            x[:2] if kind is BinaryQuartic else x
            for x in points
            if not any(f(*x) for f in equations)
            and matrix([[d(*x) for d in row] for row in gradients]).rank() < codimension
        ]
        forms = m.singular_locus(p).defining_polynomials()
        candidates = line if kind is BinaryQuartic else points
        assert [x for x in candidates if not any(f(*x) for f in forms)] == expected
        seen += len(expected)
    assert seen
