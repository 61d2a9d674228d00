"""Models from text and back, as people write, save and paste it."""

import codecs

import pytest
from oracles.helpers import LENGTHS, random_model, scramble, short
from sage.all import GF, QQ, ZZ, CyclotomicField, FunctionField, QuadraticField, pari

from sage_arith_min import (
    BinaryQuartic,
    Genus2Covering,
    GenusOneModel,
    KleinMatrix,
    QuadricIntersection,
    TernaryCubic,
    examples,
    read_model,
    read_models,
)

CUBIC = TernaryCubic([1, -2, 5, 3, 0, 0, 0, 0, 0, -7])


@pytest.mark.parametrize(
    "text",
    [
        "[1, -2, 5, 3, 0, 0, 0, 0, 0, -7]",
        "\ufeff [ 1,\u22122,+5,6/2,0,0,0,0,00,-7, ] ;\r\n",
        "1, -2, 5, 3, 0, 0, 0, 0, 0, -7",
        "x^3 - 2*y^3 + 5*z^3 + 3*x^2*y - 7*x*y*z",
        "x**3 - 2y**3 + 5z**3 + 3x^2y - 7xyz;",
        "x\u00b3 \u2212 2y\u00b3 + 5z\u00b3 + 3\u00b7x\u00b2y \u2212\u00a07xyz",
        "x^2(x + 3y) + 5 = 2y^3 + 7xy",
        "F = x^3 - 2y^3 + 5z^3 + 3x^2y - 7xyz",
        "f(x, y) = x^3 - 2y^3 + 5 + 3x^2y - 7xy",
        "xy = -x^3 + 2y^3 - 5 - 3x^2y + 8xy",
        "x^3 - 2y^3 + 5z^3\n-7xyz\n + 3x^2y",
        "e1^3 - 2e2^3 + 5e3^3 + 3e1^2e2 - 7e1e2e3",
        "[x1^3 - 2x2^3 + 5x10^3 + 3x1^2x2 - 7x1x2x10]  # a comment",
        "$.1^3 - 2*$.2^3 + 5*$.3^3 + 3*$.1^2*$.2 -\n    7*$.1*$.2*$.3",
        "m := GenusOneModel(3, [ RationalField() | 1, -2, 5, 3, /* and */ 0, 0, 0, 0, 0, -7 ]);",
        "F = [1, -2, 5, 3, 0, 0, 0, 0, 0, -70\\\n00/10^3] \\\\ as GP has comments",
    ],
)
def test_ways_to_write_one_cubic(text):
    assert TernaryCubic(text) == GenusOneModel(text) == read_model(text) == CUBIC


def test_precedence_and_other_fields():
    assert BinaryQuartic("-x^4/2 + 2^-1x^3 - -3^2 + 1/2x").coefficients()[3:] == [
        QQ(-1) / 2,
        QQ(1) / 2,
        0,
        QQ(1) / 2,
        9,
    ]
    assert QuadricIntersection(["ab - c^2", "a^2 = 2b^2 + d^2"]) == read_model(
        "ab-c^2, a^2-2b^2-d^2"
    )
    field = QuadraticField(5)
    assert BinaryQuartic("(a + 1)/2 x^4 + a", field).coefficients()[3] == (field.gen() + 1) / 2
    for field in (FunctionField(GF(9, "a"), "t"), GF(9, "a")["t"].fraction_field()):
        a, t = field(GF(9, "a").gen()), field.gen()
        assert BinaryQuartic(["1", "0", "0", "a", "1/(t + a)"], field).coefficients()[-2:] == [
            a,
            1 / (t + a),
        ]


def test_generators_may_have_long_names_and_are_no_labels():
    field = CyclotomicField(3)
    assert read_model("x^3 + y^3 + 2zeta3z^3", field).coefficients()[2] == 2 * field.gen()
    field = FunctionField(QQ, "t")
    assert read_model("t = x^3 + y^3", field).coefficients()[:3] == [-1, -1, field.gen()]


def test_an_affine_two_two_form():
    assert read_model("x^2 + y^2 = 1 + 5x^2y^2").coefficients() == [-5, 0, 1, 0, 0, 0, 1, 0, -1]


@pytest.mark.parametrize("kind", [*LENGTHS, KleinMatrix], ids=short)
def test_there_and_back(kind, rng):
    m = (
        KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
        if kind is KleinMatrix
        else random_model(kind, rng)
    )
    m = scramble(m, rng)
    m = m._at(m._walk().scale(QQ(1) / 3))
    for text in (m.to_magma(), m.to_gp()):
        assert kind(text) == read_model(text) == m
    assert read_model(str(pari(m.to_gp()))) == m
    assert read_model(str(m.coefficients())).coefficients() == m.coefficients()


def test_gp_takes_what_it_is_given():
    for m in (BinaryQuartic([1, 2, 3, 4, 5, 6, 7, 8]), BinaryQuartic([1, 0, 3, 0, 0, 1, 1, 2])):
        assert pari(f"hyperelldisc({m.to_gp()})") == m.discriminant()
        assert BinaryQuartic(m.to_gp()) == m
    covering = examples.fisher_liu()
    assert Genus2Covering(str(covering.sextic()), "42336", str(covering.form())) == covering


def test_coefficients_of_ten_thousand_digits():
    n = ZZ(7) ** 12000
    digits = str(n)
    wrapped = "\\\n".join(digits[i : i + 79] for i in range(0, len(digits), 79))
    assert BinaryQuartic(f"[ {wrapped}, 0, 0, 0,\n10^10000 ]").coefficients()[3:] == [
        n,
        0,
        0,
        0,
        ZZ(10) ** 10000,
    ]


@pytest.mark.parametrize(
    "text, words",
    [
        ("", "expected a number or a variable at the start, got the end"),
        ("[1, 2, 3, 4, 5", "expected ',' or ']'"),
        ("[1 2, 3, 4, 5]", r"expected ',' or '\]' after '\[1', got '2'"),
        ("[1, 2, 3, 4, 5]]", r"got '\]'"),
        ("[1, 2, 3.5, 4, 5]", "floating-point value 3.5"),
        ("[1, 2, 3e10, 4, 5]", "floating-point value 3e10"),
        ("x^3 - 2e3*x + 1", "floating-point value 2e3"),
        ("GenusOneModel(2, [1, 0, 0, 0, 1e-3])", "floating-point value 1e-3"),
        ("2\u20745x^3 + y^3 + z^3", "got '5'"),
        ("[1, 2, 3, 4, 6O]", r"must lie in Rational Field, got 6\*O"),
        ("[1, 1, 60L, 0, 0, 0, 0, 0, 0, 0]", "must lie in Rational Field"),
        ("[[1, 0, 0, 0, 17], [1, 0, 0, 0, 2]]", "expected one model, got 2 models"),
        ("ab - c^2\na^2 - 2b^2 - d^2", "a comma or an operator between the lines"),
        pytest.param("[" + "1, " * 10**6 + "1]", "at most 200,000 numbers", id="tokens"),
        ("[1, 2, 3, 4, 5/0]", "non-zero constant"),
        ("[1, 2, 3]", "coefficients, got 3"),
        ("x^4 + 1/x", "non-zero constant"),
        ("x^-1", "non-zero constant"),
        ("x^y", "integer exponent"),
        ("x^2^2 + 1", r"got '\^'"),
        ("GenusOneModel(3, [1, 2, 3, 4, 5])", "needs 8, 10, 20, 50"),
        ("__import__('os').getpid()", "unexpected character '_'"),
        ("[1, 2, 3, 4, 5] /* and", "never closed"),
        ("9^999999999999", "limit on an exponent"),
        ("(10^9999)^9999", "limit on the digits of a number"),
        ("(x + y + z)^1000", "limit on the degree"),
        ("(a+b+c+d+f+g+h+i+j+k+l+m+n)^20", "limit on the digits produced"),
        ("+".join(f"x{i}" for i in range(99)), "limit on the number of variables"),
        pytest.param("(" * 5000 + "1" + ")" * 5000, "limit on the nesting", id="nesting"),
        pytest.param("1" * (10**7 + 1), "at most 10,000,000 characters", id="length"),
    ],
)
def test_bad_text(text, words):
    with pytest.raises((TypeError, ValueError), match=words):
        read_model(text)


def test_a_stray_letter_is_no_parameter():
    with pytest.raises(ValueError, match="must lie in Rational Field, got t"):
        BinaryQuartic("[1, 0, 0, 0, t^5]")
    with pytest.raises(ValueError, match="must lie in Rational Field"):
        Genus2Covering("[x^6 - 4, 3l, 729z12^2 + z13z34 + z23z24 + z14^2]")


def test_text_is_not_run(tmp_path):
    target = tmp_path / "touched"
    code = f"open('{target}', 'w')"
    for call in (
        lambda: read_model(code),
        lambda: TernaryCubic([code] + [1] * 9),
        lambda: TernaryCubic([code] + [1] * 9, QuadraticField(5)),
        lambda: Genus2Covering(code, 1, code),
        lambda: KleinMatrix.from_curve([code] * 5),
        lambda: CUBIC.project((code, 1, 1)),
        lambda: CUBIC.level(code),
    ):
        with pytest.raises((TypeError, ValueError)):
            call()
    assert not target.exists()


FILE = """\
# Models, from a caf\u00e9
[1, -2, 5, 3, 0, 0, 0, 0, 0, -7];  x^4 + 17;

/* Magma wraps
   its lines; */
m := GenusOneModel(2,
[ 12345\\
6789, 0, 0,
0, -1 ]);
x^3 - 2y^3 + 5z^3 +   // not finished
    3x^2y - 7xyz
"""


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_files(tmp_path, encoding, ending):
    path = tmp_path / "models.txt"
    path.write_bytes(codecs.encode(FILE.replace("\n", ending), encoding))
    quartics = [BinaryQuartic([1, 0, 0, 0, 17]), BinaryQuartic([123456789, 0, 0, 0, -1])]
    assert read_models(path) == [CUBIC, *quartics, CUBIC]


def test_a_bad_model_in_a_file_is_named(tmp_path):
    path = tmp_path / "models.txt"
    path.write_text(FILE + "[1, 2]\n", "utf-8")
    with pytest.raises(ValueError, match=r"line 12: expected 5, 8"):
        read_models(path)


@pytest.mark.parametrize(
    "text",
    [
        "x^3 - 2y^3 + 5z^3\n  + 3x^2y - 7xyz",
        "x^3 - 2y^3 + 5z^3 + 3x^2y\n\n\u2212 7xyz",
        "x^3 - 2y^3 + 5z^3 + 3x^2y # and\n\t-7xyz\n;",
        "x^3 - 2y^3 + 5z^3 + 3x^2y\n= 7xyz",
        "[x^3 - 2y^3 + 5z^3 + 3x^2y\n-7xyz]",
        "GenusOneModel(\n3,\n[1, -2, 5, 3, 0, 0, 0, 0, 0, -7]\n)",
        "[1, -2, 5, 3, 0\n, 0, 0, 0, 0,\n-7\n]",
    ],
)
def test_wrapped_models_stay_whole_and_apart(tmp_path, text):
    path = tmp_path / "models.txt"
    path.write_text(f"x^4 + 17\n{text}\n-x^4 + 3\n", "utf-8")
    assert read_models(path) == [BinaryQuartic("x^4 + 17"), CUBIC, BinaryQuartic("3 - x^4")]


@pytest.mark.parametrize("brackets", ["[]", "<>"])
@pytest.mark.parametrize(
    "layout", ["[{}, {}, {}]", "m = [{}, {},\n {}];", "[{},\n{},\n{}\n]", "m :=\n[\n{},\n{},\n{}]"]
)
def test_a_wrapped_genus_two_model(tmp_path, layout, brackets):
    layout = layout.translate(str.maketrans("[]", brackets))
    m, path = examples.fisher_liu(), tmp_path / "models.txt"
    text = layout.format(m.sextic().list(), m.scale(), m.coefficients()[1:])
    path.write_text(f"{text}\n{text}\n-x^4 + 3\n")
    assert read_models(path) == [m, m, BinaryQuartic("3 - x^4")]


@pytest.mark.parametrize(
    "text", ["<[1, 2], 3", "<[1, 2], 3]", "[1, 2>", "x^4 < 3", "x^4 > 3", "<>"]
)
def test_angle_brackets_must_make_a_tuple(text):
    with pytest.raises(ValueError, match=r"expected .* (after|at the start)"):
        read_model(text)
