"""Models answer to the calls that Sage's own curves do."""

import pytest
from oracles.helpers import short, unimodular, with_matrices
from oracles.sweep import FIELDS, KINDS, pointed_model
from sage.all import (
    GF,
    QQ,
    CyclotomicField,
    EllipticCurve,
    FunctionField,
    LaurentSeriesRing,
    NumberField,
    Qp,
    QuadraticField,
    sage_eval,
    sage_input,
)

from sage_arith_min import (
    BinaryQuartic,
    Genus2Covering,
    KleinMatrix,
    NormalCurve,
    TernaryCubic,
    TwoTwoForm,
    examples,
)

E = EllipticCurve([0, 0, 1, -1, 0])
CURVES = [kind for kind in KINDS if kind is not Genus2Covering]
x = QQ["x"].gen()


def evaluated(model, preparse=True):
    return sage_eval(sage_input(model, preparse=preparse), preparse=preparse)


@pytest.mark.parametrize("kind", CURVES, ids=short)
def test_genus_j_invariant_and_membership(kind, rng):
    m, point = pointed_model(kind, FIELDS["Q"], rng)
    assert m.genus() == 1
    assert m.j_invariant() == m.jacobian().j_invariant()
    g = with_matrices(m, lambda n: unimodular(n, rng))
    assert point in m and g(point) in g * m
    is_pair = isinstance(point[0], tuple)
    assert (((101, 7), (3, 59)) if is_pair else (101, 7, 3, 59, 2)[: len(point)]) not in m
    assert evaluated(g * m) == g * m


def test_a_singular_model_has_points_but_no_j_invariant():
    m = TernaryCubic("y^2 = x^3")
    assert (4, 8) in m
    for method in (m.genus, m.j_invariant):
        with pytest.raises(ValueError, match="singular"):
            method()


def test_membership_over_other_fields():
    m, root = BinaryQuartic("y^2 = 2x^4 - 34"), QuadraticField(-2).gen()
    assert (1, 4 * root) in m and (1, 1, 4 * root) in m and (1, root) not in m
    assert m.local_point(17) in m
    cubic = TernaryCubic.from_elliptic_curve(E)
    residues = tuple(map(GF(7), (1, 2, 1)))
    assert residues not in TernaryCubic("x^3 + y^3 = 9")
    assert residues in TernaryCubic("x^3 + y^3 = 2", GF(7))
    assert cubic.curve()(cubic.rational_points(3)[0]) in cubic
    assert not any(other in cubic for other in (None, 0, "point", (), (0, 0, 0), (1, 2, 3, 4)))
    with pytest.raises(TypeError, match="floating-point"):
        assert (1.0, 2.0) in cubic
    assert (1, 1) in TwoTwoForm("x^2y^2 + x^2 + y = 3")


def test_a_point_of_a_genus_two_covering_must_lift():
    m, point = Genus2Covering.from_point(x**5 - x + 1, (x**2 - x, 1))
    assert point in m and (101, 7, 3, 59) not in m
    twist = Genus2Covering(-m.sextic(), m.scale(), m.form())
    assert twist.kummer_surface() == m.kummer_surface() and point not in twist
    assert point in twist.base_extend(QuadraticField(-1))


def test_base_extend_needs_a_natural_map():
    m = examples.wuthrich().change_ring(GF(7))
    assert m.base_extend(GF(49)) == examples.wuthrich().change_ring(GF(49))
    with pytest.raises(TypeError, match="no natural map"):
        m.base_extend(QQ)


@pytest.mark.parametrize(
    "field",
    [
        GF(7),
        GF(49),
        GF(49, "a"),
        GF(49, "a", modulus=x**2 + 1),
        QuadraticField(-7),
        CyclotomicField(5),
        NumberField(3 * x**3 - 2, "b"),
        FunctionField(GF(9, "a"), "t"),
        QuadraticField(2)["t"].fraction_field(),
        Qp(7, 10),
        LaurentSeriesRing(GF(7), "t"),
    ],
    ids=str,
)
def test_sage_input_over_other_fields(field):
    m = TernaryCubic([1, field.gen(), 1 / (field.gen() + 2), 0, 0, 0, 0, 0, 0, 2], field)
    assert evaluated(m) == m == evaluated(m, preparse=False)
    assert str(evaluated(m)) == str(m)


def test_sage_input_of_the_kinds_with_more_than_coefficients(rng):
    plane = KleinMatrix(TernaryCubic("3x^3 + 4y^3 + 5z^3"))
    covering = Genus2Covering.from_point("y^2 + y = x^5 - x", ("x - 2", "5"))[0]
    models = [
        with_matrices(plane, lambda n: unimodular(n, rng)) * plane,
        NormalCurve.from_elliptic_curve(E, 6, E(0, 0)),
        covering,
        covering.change_ring(GF(121, "a")),
        examples.fisher_liu(),
    ]
    assert evaluated(models) == models
    assert evaluated(covering).covering_map() == covering.covering_map()
