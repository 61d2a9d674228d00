"""A model prints, and speaks of points, in its user's names. Nothing else depends on them."""

import pytest
from oracles.helpers import short
from sage.all import GF, QQ, ZZ, EllipticCurve, PolynomialRing, Qq, QuadraticField, latex, var

from sage_arith_min import (
    BinaryQuartic,
    NormalCurve,
    PfaffianModel,
    QuadricIntersection,
    TernaryCubic,
    TwoTwoForm,
    read_model,
    read_models,
)

E = EllipticCurve([0, 1, 1, -2, 0])
PELL, BINOMIAL = "x^2 - 2y^2 = 1, y^2 - 3z^2 = 1", "x(x-1)/2 = y(y-1)(y-2)(y-3)/24"
KINDS = [BinaryQuartic, TernaryCubic, QuadricIntersection, PfaffianModel, NormalCurve, TwoTwoForm]
NAMES = {
    "alphabetical": "a b c d e f",
    "backwards": "w v u t s r",
    "standard, exchanged": "y x z x2 x1 y1",
    "numbered": "x8 x9 x10 x11 x12 x13",
    "words": "alpha speed x_1 T_a nu0 Curve",
}


def standard(kind):
    degree = [6] if kind is NormalCurve else []
    return kind.from_elliptic_curve(E, *degree, E(1, 0))


def renamed(m, names):
    data = m.matrix().list() if isinstance(m, PfaffianModel) else m.equations()
    ring = PolynomialRing(m.base_ring(), names[: data[0].parent().ngens()])
    data = [f(*ring.gens()) for f in data]
    is_matrix = isinstance(m, PfaffianModel)
    return type(m)([data[i : i + 5] for i in range(0, 25, 5)] if is_matrix else data), ring


@pytest.mark.parametrize("style", NAMES)
@pytest.mark.parametrize("kind", KINDS, ids=short)
def test_names_are_printed_and_change_nothing_else(kind, style):
    plain = standard(kind)
    m, ring = renamed(plain, NAMES[style].split())
    assert m.variable_names() == ring.variable_names() != plain.variable_names()
    assert all(name in repr(m).partition("\n")[2] for name in m.variable_names())
    assert (m, hash(m), m.to_gp()) == (plain, hash(plain), plain.to_gp())
    assert m.equations()[0].parent() is plain.equations()[0].parent()
    assert read_model(repr(m)) == read_model(str(latex(m))) == kind(repr(m)) == m
    if style in ("alphabetical", "numbered"):
        assert repr(read_model(repr(m))) == repr(m) and latex(m) != latex(plain)


def test_a_file_of_printed_models_is_read_back(tmp_path):
    models = [renamed(standard(kind), NAMES["backwards"].split())[0] for kind in KINDS]
    (path := tmp_path / "models").write_text("\n".join(map(repr, models)))
    assert read_models(path) == models


def test_affine_equations():
    pell, binomial = read_model(PELL), read_model(BINOMIAL)
    assert repr(pell).splitlines()[1:] == ["x^2 - 2*y^2 - w^2", "y^2 - 3*z^2 - w^2"]
    assert repr(binomial).splitlines()[1].startswith("x^2 + (-z^2)*x = 1/12*y^4")
    expected = {
        PELL: "x y z w",
        BINOMIAL: "y z x",
        "X^3 + Y^3 = 9": "X Y Z",
        "x^3 + y^3 = 9": "x y z",
        "x1^2 - 2x2^2 = 1, x2^2 - 3x3^2 = 1": "x1 x2 x3 x4",
        "z^4 + 3": "z w y",
        "x^2y^2 + x^2 + y = 3": "x z y w",
    }
    for text, names in expected.items():
        m = read_model(text)
        assert m.variable_names() == tuple(names.split())
        assert read_model(repr(m)) == read_model(str(latex(m))) == m
    assert "coordinates" not in repr(read_model("y^2 = x^4 + 3"))


def test_a_point_off_the_curve_is_refused_in_those_names():
    m = read_model(BINOMIAL)
    assert (10, 21) in m and (21, 10) not in m
    with pytest.raises(ValueError, match=r"\(y, z, x\), or \(y, x\) with z = 1. In .*\(10, 21\)"):
        m.weierstrass_isomorphism((21, 10))
    with pytest.raises(ValueError, match=r"\(x, y, z, w\), or \(x, y, z\) with w = 1"):
        read_model(PELL).project((1, 2, 3))
    for method in ("unproject", "weierstrass_isomorphism"):
        with pytest.raises(ValueError, match=r"\(\(s, z\), \(t, w\)\), or \(s, t\) with z = w = 1"):
            getattr(TwoTwoForm("s^2t^2 + s^2 + t = 3"), method)((5, 7))


def test_which_models_keep_the_names():
    m = QuadricIntersection("a^2 - 5b^2 - c^2, a^2 + 5b^2 - 9d^2")
    for same in (m.base_extend(QuadraticField(2, "r")), QuadricIntersection(m, GF(7))):
        assert same.variable_names() == tuple("abcd")
    for other in (m.simplify(), m.base_extend(QuadraticField(2, "a"))):
        assert other.variable_names() == ("x1", "x2", "x3", "x4")


def test_a_generator_of_the_field_is_not_taken_for_a_coordinate():
    field = QuadraticField(2, "z")
    v, u = field["v,u"].gens()
    m = TernaryCubic(v**3 + field.gen() * u**3 + 5)
    assert m.variable_names() == ("v", "u", "w")
    assert TernaryCubic(repr(m), field) == m
    a, b = QQ["a,b"].gens()
    assert TernaryCubic([a, b, 1] + [0] * 7).variable_names() == ("x", "y", "z")


def test_variables_that_do_not_occur_and_symbolic_ones():
    _, b, c = QQ["a,b,c"].gens()
    assert repr(TernaryCubic(b**3 + 2 * c**3)).endswith("(a, b, c)\nb^3 + 2*c^3")
    p, q = var("p q")
    assert TernaryCubic(p**3 + q**3 == 9).variable_names() == ("p", "q", "z")


def test_a_heading_with_a_name_twice_is_refused():
    with pytest.raises(ValueError, match="must be distinct"):
        read_model(repr(read_model(PELL)).replace("z, w)", "z, z)"))


def test_a_quartic_equation_over_an_extension_of_the_p_adic_numbers():
    field = Qq(ZZ(4), names="a")
    u, v = field["u,v"].gens()
    m = BinaryQuartic(u**2 + u * v - v**4 - field.gen())
    assert m == BinaryQuartic([0, 1, 0, 1, 0, 0, 0, field.gen()])
    assert m.variable_names() == ("v", "z", "u")
