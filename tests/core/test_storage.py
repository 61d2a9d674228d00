"""Saved models load again: in this Sage, in another, and in later releases.

The files in ``saved/`` stand for users' files. Add to them, but never rewrite one.
"""

import pickle
import pickletools
from pathlib import Path

import pytest
from sage.all import (
    GF,
    QQ,
    ZZ,
    CyclotomicField,
    EllipticCurve,
    FunctionField,
    LaurentSeriesRing,
    NumberField,
    O,
    Qp,
    Qq,
    QuadraticField,
    dumps,
    load,
    loads,
    matrix,
    polygen,
)

from sage_arith_min import (
    BinaryQuartic,
    GenusOneModel,
    Hypercube,
    KleinMatrix,
    Model,
    PfaffianModel,
    QuadricIntersection,
    RubiksCube,
    TernaryCubic,
    Transformation,
    TwoTwoForm,
    examples,
    find_generators,
)
from sage_arith_min.core import storage

x = polygen(QQ)
FIELDS = [
    QQ,
    GF(7),
    GF(4),
    GF(2**20, "b"),
    GF(9, "i", modulus=[1, 0, 1]),
    NumberField(x**3 - 2, "a"),
    QuadraticField(5),
    CyclotomicField(5),
    Qp(5, 12),
    Qq(ZZ(9), names="a"),
    Qp(3).extension(x**2 - 3, names="w"),
    LaurentSeriesRing(GF(3), "t"),
    LaurentSeriesRing(QQ, "t", default_prec=7),
    GF(2)["t"].fraction_field(),
    GF(4)["t"].fraction_field(),
    QQ["t"].fraction_field(),
    FunctionField(GF(5), "t"),
    FunctionField(QQ, "t"),
]
SAVED = Path(__file__).parents[1] / "saved"


def over(field):
    return PfaffianModel.hesse(~field.gen(), 1 / (field.gen() + 1), field)


def degree_five_samples():
    m = examples.wuthrich()
    g = m.transformation(matrix(5, lambda i, j: QQ(i + 1) ** -j), -matrix.identity(5))
    return [m, g, *map(over, FIELDS)]


def lower_degree_samples():
    models = [
        kind(range(n))
        for kind, n in ((BinaryQuartic, 8), (TernaryCubic, 10), (QuadricIntersection, 20))
    ]
    return [*models, models[0].transformation(2, (3, 4, 5), [[6, 7], [8, 9]])]


def marked_samples():
    models = [TwoTwoForm(range(9)), RubiksCube(range(27)), Hypercube(range(16))]
    return [*models, models[0].transformation(2, [[1, 2], [3, 4]], [[6, 7], [8, 9]])]


def genus_two_samples():
    m = examples.fisher_liu()
    return [m, m.change_ring(GF(101)), m.transformation(2, matrix(4, lambda i, j: (i + 1) ** j))]


def klein_samples():
    m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
    return [m, m.transformation(matrix.identity(7), matrix(7, lambda i, j: (i + 1) ** j))]


SAMPLES = {
    "degree_five": degree_five_samples,
    "lower_degrees": lower_degree_samples,
    "marked": marked_samples,
    "klein": klein_samples,
    "genus_two": genus_two_samples,
}


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.sobj")), ids=lambda p: p.name)
def test_saved_files_load(path):
    loaded, expected = load(str(path)), SAMPLES[path.name.split("-")[0]]()
    assert loaded == expected
    assert repr(loaded) == repr(expected)  # the precision too


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_a_saved_model_names_nothing_of_sage_and_no_private_state(field):
    m = over(field)
    before = pickle.dumps(m, 2)
    m.matrix()
    assert pickle.dumps(m, 2) == before
    names = {name for op, name, _ in pickletools.genops(before) if op.name == "GLOBAL"}
    assert names == {"sage_arith_min.core.storage restore"}
    assert loads(dumps(m)) == m


def test_inexact_zeros_and_other_fields_survive():
    relative = QuadraticField(5).extension(x**2 + 1, "i")
    for m in (PfaffianModel.hesse(Qp(5)(1), O(ZZ(5) ** 3)), over(relative)):
        assert loads(dumps(m)) == m
        assert repr(loads(dumps(m)).coefficients()) == repr(m.coefficients())


def test_a_later_format_is_refused_by_name():
    with pytest.raises(ValueError, match="newer sage_arith_min"):
        storage.restore(storage.FORMAT_VERSION + 1, "model", "PfaffianModel")


def map_samples():
    """Pairs of a map and a point to call it on."""
    curve = EllipticCurve([0, 0, 1, -1, 0])
    quintic, cubic = PfaffianModel.from_elliptic_curve(curve), TernaryCubic([1, 1, 1] + [0] * 7)
    quartic, form = BinaryQuartic([1, 0, 1, 0, 7]), TwoTwoForm([[1, 0, -1], [0, 1, 0], [3, 1, 1]])
    return [
        (TernaryCubic([1, 2, -3] + [0] * 7).covering_map(), (1, 1, 1)),
        (cubic.change_ring(GF(2)).covering_map(), (1, 1, 0)),
        (cubic.weierstrass_isomorphism((1, -1, 0)), (1, 0, -1)),
        (~quintic.weierstrass_isomorphism((0, 0, 0, 0, 1)), (0, 1, 0)),
        (quartic.weierstrass_isomorphism((1, 3)), (-1, 3)),
        (form.weierstrass_isomorphism(((1, 0), (1, 1))), ((1, 0), (-1, 1))),
    ]


def other_samples():
    explanations = [examples.wuthrich().explain(2), examples.fisher_liu().explain(3)]
    classes = [BinaryQuartic, TernaryCubic, QuadricIntersection, PfaffianModel, GenusOneModel]
    return [*explanations, *classes, Model, Transformation, KleinMatrix]


def test_saved_maps_load():
    loaded = load(str(SAVED / "whole" / "maps-format1-sage9.5.sobj"))
    assert len(loaded) == len(map_samples())
    for old, (f, point) in zip(loaded, map_samples()):
        assert (repr(old), old(point)) == (repr(f), f(point))
        assert old == f


def second_map_samples():
    """Maps of the three classes, with targets that are not the default."""
    cubic = TernaryCubic([1, 1, -6] + [0] * 7)
    pair = QuadricIntersection("a^2 - 5b^2 - c^2, a^2 + 5b^2 - d^2")
    onward = pair.two_covering().transformation(2, (0, 1, 0), [[1, 2], [0, 3]])
    f = cubic.weierstrass_isomorphism((1, -1, 0), [0, -243])
    return [
        (cubic.covering_map([0, -243]), (17, 37, 21)),
        (f, (17, 37, 21)),
        (~f, (7, 10)),
        (pair.two_covering_map(onward), (41, 12, 31, 49)),
    ]


def composite_samples():
    (covering, point), (f, _), _, (down, above) = second_map_samples()
    g = f.domain().transformation(2, [[1, 1, 0], [0, 1, 0], [0, 0, 3]])
    isogeny = f.codomain().isogeny(polygen(QQ))
    return [
        (isogeny * f * ~g, g(point)),
        (g * ~f * covering, point),
        (down.codomain().covering_map() * down, above),
    ]


def test_maps_classes_and_functions_of_version_0_2_load():
    *maps, kind, function = load(str(SAVED / "whole" / "version0.2-format1-sage9.5.sobj"))
    assert (kind, function) == (QuadricIntersection, find_generators)
    assert maps == [f for f, _ in second_map_samples()]
    assert all(old(point) == f(point) for old, (f, point) in zip(maps, second_map_samples()))


def test_saved_composites_load():
    maps = load(str(SAVED / "whole" / "composites-format1-sage9.5.sobj"))
    assert maps == [f for f, _ in composite_samples()]
    assert all(old(point) == f(point) for old, (f, point) in zip(maps, composite_samples()))


def test_saved_explanations_and_classes_load():
    loaded, expected = load(str(SAVED / "whole" / "others-format1-sage9.5.sobj")), other_samples()
    assert repr(loaded) == repr(loads(dumps(expected))) == repr(expected)
    assert [x.steps for x in loaded[:2]] == [x.steps for x in expected[:2]]
    assert loaded[2:] == expected[2:]


def test_a_map_is_saved_as_a_public_call_on_its_model():
    for f, point in map_samples():
        names = {
            name for op, name, _ in pickletools.genops(pickle.dumps(f, 2)) if op.name == "GLOBAL"
        }
        assert {x for x in names if "sage_arith_min" in x} == {
            "sage_arith_min.core.storage restore"
        }
        assert loads(dumps(f))(point) == f(point)


def test_format_two_and_selmer_groups_load_with_their_equations_and_bases():
    m, f, point, first, second = load(str(SAVED / "whole" / "descent-format2-sage9.5.sobj"))
    assert list(map(list, m.covering_map()(point))) == list(map(list, f(point))) == [[-2, 1], [5]]
    assert list(first.class_of(m)) == [0, 0, 1]
    assert list(second.class_of((0, 0))) == [1, 1]


def test_odd_selmer_groups_and_curves_of_high_degree_load():
    path = SAVED / "whole" / "odd-format2-sage9.5.sobj"
    *groups, classes, curve, coefficients = load(str(path))
    assert [list(S.class_of((-2, 3))) for S in groups] == classes
    assert [S.dimension() for S in groups] == [2, 2]
    assert (curve.degree(), list(curve.coefficients())) == (6, coefficients)
    assert curve.jacobian().j_invariant() == 0


def test_the_maps_of_a_composite_covering_load():
    to_quartic, to_cubic, point = load(str(SAVED / "whole" / "tower-format1-sage9.5.sobj"))
    E = EllipticCurve([0, 7823])
    image = to_cubic.codomain().covering_map(E)(to_cubic(point))
    assert image == to_quartic.codomain().covering_map(E)(to_quartic(point))
    assert image.height().round() == 78
