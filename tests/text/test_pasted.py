"""Input as other programs print it, and as people write it."""

import textwrap

import pytest
from oracles.helpers import LENGTHS, random_model, short
from sage.all import (
    GF,
    QQ,
    SR,
    Curve,
    EllipticCurve,
    HyperellipticCurve,
    ProjectiveSpace,
    QuadraticField,
    latex,
    pari,
    polygen,
)

from sage_arith_min import (
    BinaryQuartic,
    GenusOneModel,
    KleinMatrix,
    QuadricIntersection,
    TernaryCubic,
    TwoTwoForm,
    read_model,
    read_models,
    simplify_all,
)
from sage_arith_min.text.cli import main

QUARTIC = BinaryQuartic([3, -1, 0, 14, -5])
OTHER = BinaryQuartic([-2, 0, 0, 0, 7])
CUBIC = TernaryCubic([1, 2, QQ(-3) / 2, 0, 0, 0, 0, 0, 0, 4])
x, y, z, w = QQ["x1,x2,x3,x4"].gens()
PAIR = QuadricIntersection([x * y - z * z, -x * x + 2 * y * y + w * w])
E = EllipticCurve([1, -1, 1, -29, 53])


@pytest.fixture
def path(tmp_path):
    def written(text):
        (tmp_path / "models.txt").write_text(text, "utf-8")
        return str(tmp_path / "models.txt")

    return written


FORMS = {
    QUARTIC: [
        "(3,-1,0,14,-5)\t--nontrivial...--equivalent to (B) #2",
        "(3,-1,0,14,-5):  (x:y:z) = (1:2:1)",
        "3 -1 0 14 -5",
        "3\t-1\t0\t14\t-5",
        "3;-1;0;14;-5",
        "```text\n3,-1,0,14,-5\n,,,,\n```",
        '"3","-1","0","14","-5"',
        "%12 = [3, -1, 0, 14, -5]~",
        "\x1b[0;35m[3*x^4 - x^3 + 14*x - 5, 0]\x1b[0m",
        "? q = 3*x^4 - x^3 + 14*x - 5",
        "> C := HyperellipticCurve(3*x^4 - x^3 + 14*x - 5);",
        r"$$C_1 \colon \mu^2 = 3\lambda^4 - \lambda^{3} + 14\,\lambda - 5.$$",
        "\u03b7\u00b2 = 3\u03be\u2074 - \u03be\u00b3 + 14\u03be - 5",
        "\\begin{align*}\ny^2 &= 3x^4 - x^3 \\\\\n&\\quad + 14x - 5\n\\end{align*}",
        "\\[\ny^2 = 3x^4 - x^3 + 14x - 5\n\\]",
        "C/Q : v^2 = 3u^4 - u^3 + 14u - 5",
        "C(u,v): v^2 = 3u^4 - u^3 + 14u - 5",
        "Hyperelliptic Curve defined by y^2 = 3*x^4 - x^3 +\n14*x - 5 over Rational\nField",
        str(QUARTIC.curve()),
    ],
    CUBIC: [
        r"\(x_{1}^{3} + 2 x_2^3 - \frac32 x_{3}^3 + 2\cdot\left(2x_1x_2x_3\right) = 0\)",
        r"x^3 + 2y^3 + 4xy = \dfrac{3}{2}",
        "x^2/(yz) + 2y^2/(xz) - (3/2)z^2/(xy) = -4",
        r"\frac{x^2}{y} + 2y^2/(1/x^{-1}) + 4 = \frac{3/2}{xy}",
        "u[1]^3 + 2*u[2]^3 - 3/2*u[3]^3 + 4*u[1]*u[2]*u[3]",
        "GenusOneModel(RationalField(), 3,\n[1, 2, -3/2, 0, 0, 0, 0, 0, 0, 4]);",
        'm := GenusOneModel(3, "1 2 -3/2 0 0 0 0 0 0 4");',
        'GenusOneModel(3,"[1, 2, -3/2, 0, 0, 0, 0, 0, 0, 4]")',
        'GenusOneModel(3,\n"1 2 -3/2\n0 0 0\n0 0 0 4\n");',
        'GenusOneModel(3, "1 2 -6\\\n0/40 0\\\n 0 0 \\\n0 0 0 4");',
        "C := Curve(P2, x^3 + 2*y^3 - 3/2*z^3 + 4*x*y*z);",
        "Curve over Rational Field defined by\n$.1^3 + 2*$.2^3 - 3/2*$.3^3 + 4*$.1*$.2*$.3",
        str(Curve(QQ["x,y"]("x^3 + 2*y^3 + 4*x*y - 3/2"))),
    ],
    PAIR: [
        "ab = c^2 and 2b^2 + d^2 = a^2",
        "ab = c^2 and\n2b^2 + 1 = a^2",
        "ab - c^2 = 2b^2 + d^2 - a^2 = 0",
        r"$ab = c^2$ and $2b^2 + d^2 = a^2$.",
        r"\begin{cases} ab = c^2, \\ 2b^2 + d^2 = a^2 \end{cases}",
        str(PAIR.curve()),
        str(ProjectiveSpace(x.parent()).subscheme(PAIR.equations())),
    ],
    TernaryCubic(E): [
        "sage: E = EllipticCurve(QQ, [1, -1, 1, -29, 53])",
        "E := EllipticCurve([Rationals() | 1, -1, 1, -29, 53]);",
        "e = ellinit([1,-1,1,-29,53]);",
        "Curve [1,-1,1,-29,53] :\tRank = 0",
        "54 b 2 [1,-1,1,-29,53] 0 1",
        str(pari(E)),
        str(E),
        str(latex(E)),
        str(E).replace(" over", "\nover"),
    ],
}


@pytest.mark.parametrize("model, text", [(m, t) for m, texts in FORMS.items() for t in texts])
def test_a_form_alone_and_among_others(model, text, path):
    assert read_model(text) == GenusOneModel(text) == model
    assert read_models(path(f"{text}\n{text}\n-2x^4 + 7\n")) == [model, model, OTHER]


@pytest.mark.parametrize("kind", [*LENGTHS, KleinMatrix], ids=short)
def test_our_own_output(kind, rng, path):
    m = (
        KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
        if kind is KleinMatrix
        else random_model(kind, rng)
    )
    assert read_model(repr(m)) == kind(repr(m)) == m
    assert read_models(path(f"{m}\n{m}\n{[m, m]}\n-2x^4 + 7")) == [m, m, m, m, OTHER]
    if short(kind) not in ("RubiksCube", "Genus2Covering"):
        assert read_models(path(str(latex(m)))) == [m]
    if "[" not in repr(m):
        first, *rest = repr(m).splitlines()
        wrapped = [first, *(piece for line in rest for piece in textwrap.wrap(line, 40))]
        assert read_models(path("\n".join(wrapped * 2))) == [m, m]


def test_a_printed_field_is_not_ignored():
    m = CUBIC.change_ring(GF(7))
    for text in (repr(m), str(m.curve())):
        assert read_model(text, GF(7)) == m
        with pytest.raises(ValueError, match="over Finite Field of size 7, not over Q"):
            read_model(text)


@pytest.mark.parametrize(
    "text",
    [
        "3,-1,0,14,-5\n-2,0,0,0,7",
        "3 -1 0 14 -5\n-2 0 0 0 7",
        "[ 3 -1 0 14 -5]\n\n[-2  0 0  0  7]",
        "[(3, -1, 0, 14, -5), (-2, 0, 0, 0, 7)]",
        "[3*x^4 - x^3 + 14*x - 5, 7 - 2*t^4]",
        "[[3*x^4 - x^3 + 14*x - 5, 0], [7 - 2*x^4, 0]]",
        f"[\n    {QUARTIC.curve()},\n    {OTHER.curve()}\n]",
    ],
)
def test_several_models(text, path, capsys):
    assert read_models(path(text)) == [QUARTIC, OTHER]
    with pytest.raises(ValueError, match="expected one model, got 2 models"):
        read_model(text)
    expected = [m.simplify(effort=0) for m in (QUARTIC, OTHER)]
    assert simplify_all(text, effort=0) == simplify_all([text], effort=0) == expected
    assert main(["simplify", path(text), "--effort", "0"]) == 0
    assert capsys.readouterr().out.splitlines() == [str(m.coefficients()) for m in expected]


def test_every_entrance_takes_covers_and_curves(path):
    covers = pari(EllipticCurve([0, -1, 1, -929, -10595])).ell2cover()
    models = [BinaryQuartic(cover[0]) for cover in covers]
    assert [read_model(c) for c in covers] == [GenusOneModel(str(c)) for c in covers] == models
    assert read_models(path(f"%1 = {covers}")) == models
    assert [m.discriminant() for m in simplify_all(covers)] == [-571, -571]
    assert read_model(E) == GenusOneModel(E) == read_model(pari(E)) == GenusOneModel(pari(E))
    assert simplify_all([E])[0].discriminant() == E.discriminant()


@pytest.mark.parametrize(
    "ring", [QQ["a,b"], QQ["a"]["b"], QQ["a"]["b,c"], QuadraticField(5)["b"], GF(7)["a,b"]], ids=str
)
def test_parameters(ring):
    a, b = (ring(ring.gens_dict_recursive().get(n) or ring.base_ring().gen()) for n in "ab")
    A, B, u, v = SR.var("a,b,u,vee")
    for data in ("x^3 + y^3 + a*b^3", u**3 + v**3 + A * B**3, pari("x^3 + y^3 + a*b^3")):
        assert read_model(data, ring).coefficients() == [1, 1, a * b**3] + [0] * 7
    for data in ("y^2 = a*x^4 + 1/b", v**2 == A * u**4 + 1 / B, [A, 0, 0, 0, 1 / B]):
        assert GenusOneModel(data, ring).coefficients()[3:] == [a, 0, 0, 0, 1 / b]
    with pytest.raises(ValueError, match="expected a polynomial over"):
        GenusOneModel(u**4 + B.sqrt(), ring)


def test_limits_hold_for_parameters_and_fractions():
    with pytest.raises(ValueError, match="limit on the terms"):
        read_model("x^4 + (a + b + 1)^99999", QQ["a,b"])
    with pytest.raises(ValueError, match="limit on the degree"):
        read_model("+".join(f"1/(x + {k}y + 1)" for k in range(30)) + " = 1")


def test_symbolic_denominators():
    a, b, c = SR.var("a,b,c")
    m = GenusOneModel(a / (b + c) + b / (a + c) + c / (a + b) == 4)
    assert m.jacobian().is_isomorphic(EllipticCurve([0, 109, 0, 224, 0]))


def test_a_pair_that_fits_both_ways():
    t = polygen(QQ)
    with pytest.warns(UserWarning, match=r"read as \(P, Q\).*pass the curve") as caught:
        m = BinaryQuartic(HyperellipticCurve(t**2 + 2, t**2 + t).hyperelliptic_polynomials())
    assert (m.coefficients(), caught[0].filename) == ([1, 0, 2, 0, 0, 1, 1, 0], __file__)
    assert BinaryQuartic((t + 2, t**2)) == BinaryQuartic((t**2, t + 2))


@pytest.mark.parametrize(
    "text, words",
    [
        ("(-76507605796482039669; 1)", r"after '\(-76507605796482039669'"),
        ("x^3 + y^3 + D*z^3", "base_ring"),
        ("y^2 = a*x^4 + b", "base_ring"),
        ("y^2 = x^4 + D", "base_ring"),
        ("[1, 0, 0, 0, D]", "base_ring"),
        ("How do I find the Jacobian of my quartic, x^4 + 2?", "got the words 'find the Jacobian"),
        ("x^2 + y^2 = 1 + 5x^2y^2", "use TwoTwoForm"),
        ("EllipticCurve([1, 2, 3])", "list of 2 or 5"),
        ("[x^4 + 1/x, [1/y, 1/y]]", "non-zero constant"),
        ('GenusOneModel(3, "1 0 0 0 17")', "needs 8, 10, 20, 50"),
        ('GenusOneModel(2, "1 0 0 0 17', "expected ',' or ']'"),
        ("1 000 000 0 17", "got '000'"),
    ],
)
def test_messages(text, words):
    with pytest.raises(ValueError, match=words):
        GenusOneModel(text)


def test_points_affine_or_in_the_wrong_order():
    f = TwoTwoForm("x^2 + 4y^2 = 1 + 5x^2y^2").covering_map()
    assert f((1, 0)) == f(((1, 1), (0, 1)))
    with pytest.raises(ValueError, match=r"In the order \(1, 0\)"):
        f((0, 1))
    with pytest.raises(ValueError, match=r"\(x, z, y\).*In the order \(2, 1, 5\)"):
        BinaryQuartic("y^2 = x^4 + 9").covering_map()((2, 5, 1))
    with pytest.raises(ValueError, match=r"W comes before X, Y, Z$"):
        CUBIC.project((1, 1, 1))


def test_notices(path, capsys):
    assert main(["invariants", path("[1, -1, 1, -29, 53]\n[1, 0, 0, 0, 17]")]) == 0
    (note,) = capsys.readouterr().err.splitlines()
    assert "line 1: note" in note and "EllipticCurve([...])" in note
    assert main(["simplify", path("# nothing\n")]) == 0
    assert "holds no models" in capsys.readouterr().err
    with pytest.warns(UserWarning, match="holds no models"):
        assert read_models(path("")) == []


@pytest.mark.slow
def test_generators_takes_the_forms_of_a_curve(path, capsys):
    curve = EllipticCurve([0, 0, 1, -1, 0])
    forms = ["0 0 1 -1 0", curve, pari(curve), "[ellinit([0,0,1,-1,0]), [0,0,1,-1,0]]"]
    assert main(["generators", path("\n".join(map(str, forms)))]) == 0
    out, err = capsys.readouterr()
    assert err == "" and len(out.splitlines()) == 5
    assert set(out.splitlines()) <= {"[[0, 0]]", "[[0, -1]]"}
