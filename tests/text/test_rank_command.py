"""The command ``rank``, and the ways in which curves of genus 2 are written."""

import json

import pytest
from sage.all import QQ, polygen

from sage_arith_min import Genus2Covering, read_model, selmer_group
from sage_arith_min.core.reading.rows import Contents
from sage_arith_min.core.reading.tables import Table
from sage_arith_min.elliptic.reading import any_curve_of, any_curves_in
from sage_arith_min.genus_two.notation import plain_line
from sage_arith_min.text.cli import main
from sage_arith_min.text.records import records

x = polygen(QQ)


def curves(text):
    each = records(map(plain_line, text.splitlines()), Table(Contents.CURVES))
    return [any_curve_of(data) for record in each for data in any_curves_in(record.checked_text())]


@pytest.mark.parametrize(
    "text",
    [
        "[[0,1,1],[1,0,0,1]]",
        "249:[x^2+x,x^3+1]",
        "249.a.249.1\t[[0,1,1],[1,0,0,1]]",
        "249.a.249.1:249:[x^2+x,x^3+1]",
        "249:249:1456780685049277288:[x^2+x,x^3+1]:1:[108,57,2259,-31872]",
        '"249.a.249.1"\t"249.a"\t249\t[[3,1],[83,1]]\t"Q"\t[[0, 1, 1], [1, 0, 0, 1]]',
        '249.a.249.1,249,"[[0,1,1],[1,0,0,1]]" # a "comment"',
        "Label;Conductor;Equation;Rank\n249.a.249.1;249;[[0,1,1],[1,0,0,1]];0",
        "249.a.249.1: [[0,1,1],\n  [1,0,0,1]]",
        "249.a.249.1\t249.a\t$\\Z/14\\Z$\t$y^2 + (x^3 + 1)y = x^2 + x$",
        "$y^2 + (x^3 + 1)y = x^2 + x$",
        "y^2 + (x^3 + z^3)y = x^2z^4 + xz^5",
        "R<x> := PolynomialRing(Rationals()); C := HyperellipticCurve(R![0, 1, 1], R![1,0,0,1]);",
        "R.<x> = PolynomialRing(QQ); C = HyperellipticCurve(R([0, 1, 1]), R([1, 0, 0, 1]));",
        "C := HyperellipticCurve(R![0, 1, 1], R![1, 0, 0, 1]);\nX,pi:= SimplifiedModel(C);",
        "_<t> := PolynomialRing( Integers() );\nC := HyperellipticCurve(t^2 + t, t^3 + 1);",
        "R.<x> = QQ[]\nC = HyperellipticCurve(x^2 + x, x^3 + 1)",
        "x = polygen(QQ)\nC = HyperellipticCurve(x^2 + x, x^3 + 1)",
        "HyperellipticCurve(Polynomial(Rationals(), [0,1,1]), Polynomial([Integers() | 1,0,0,1]))",
        "Jacobian of Hyperelliptic Curve defined by y^2 + (x^3+1)*y = x^2+x over Rational Field",
        "HyperellipticCurve([Polynomial([0,1,1]), Polynomial([1,0,0,1])])",
        "Hyperelliptic Curve defined by y^2 + (x^3 + 1)*y = x^2 + x over Rational Field",
        "Hyperelliptic Curve over Rational Field defined by y^2 + (x^3 + 1)*y = x^2 + x",
    ],
)
def test_forms_of_one_curve(text):
    (curve,) = curves(text)
    assert (curve.g, curve.h) == (x**2 + x, x**3 + 1)
    assert repr(selmer_group(text)).startswith(
        "2-Selmer group of the Jacobian of y^2 + (x^3 + 1)*y"
    )


@pytest.mark.parametrize("row", ['[* "{}", 1, {} *]', '["{}", 1, {}]'])
def test_a_list_of_labelled_rows(row):
    first = row.format("249.a.249.1", "[[0,1,1],[1,0,0,1]]")
    second = row.format("277.a.277.1", "[[0,-1,-1],[1,1,1,1]]")
    assert [C.g for C in curves(f"data := [*\n{first},\n{second}\n*];")] == [x**2 + x, -(x**2) - x]


def test_lists_of_curves_are_told_from_pairs():
    assert [C.g for C in curves("[x^5 + 1, x^5 + 2]")] == [x**5 + 1, x**5 + 2]
    assert [C.g for C in curves("[[1,0,0,0,0,1],[]]")] == [x**5 + 1]
    assert [E.a4() for E in curves("[[0,0,1,-1,0],[0,1,1,-2,0]]")] == [-1, -2]
    assert [E.a4() for E in curves("[[0,1,1,-2,0],[0,0,1,-1,0]]")] == [-2, -1]
    C, E = curves("[HyperellipticCurve(x^5 + 1), HyperellipticCurve(x^3 + 2)]")
    assert (C.g, C.h, E.a6()) == (x**5 + 1, 0, 2)


@pytest.mark.parametrize("text", ["[-x, x^3 + 1]", "HyperellipticCurve(R![0,-1], R![1,0,0,1])"])
def test_a_pair_is_not_reversed_to_make_an_elliptic_curve(text):
    assert [(C.g, C.h) for C in curves(text)] == [(-x, x**3 + 1)]


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("[x^5 - 1, x^3 + 2]", ValueError, "singular"),
        ("[[-1,0,0,0,0,1],[2,0]]", ValueError, "singular"),
        ("[y^2 = x^6 - 2x^3 + 1, y^2 = x^5 + 2]", ValueError, "singular"),
        ("[[0,1,0,0,0,1],[1,0,0,0,1]]", ValueError, "got degree 8"),
        ("HyperellipticCurve(x^5 + 1, x^5 + 2)", ValueError, "got degree 10"),
        ("HyperellipticCurve(R![1,2,0,1,1])", ValueError, "got degree 4"),
        ("249.a.249.1", ValueError, "give the equation of 249.a.249.1"),
        ("249.a.249.1,249,1", ValueError, "give the equation of 249.a.249.1"),
        ("R<x> := PolynomialRing(GF(7));", NotImplementedError, r"over GF\(7\)"),
        ("[]", TypeError, "expected a curve of genus 2"),
    ],
)
def test_what_is_no_curve_of_genus_two_is_not_read_as_other_curves(text, error, message):
    with pytest.raises(error, match=message):
        curves(text)


def test_a_file_of_curves(tmp_path, capsys):
    lines = ["249.a.249.1;249;[[0,1,1],[1,0,0,1]]", "x^6 - 2x^3 + 1", "y^2 + y = x^5 - x"]
    lines += ["y^2 = x^7 + 1", "389a1"]
    (path := tmp_path / "curves.txt").write_text("\n".join(lines))
    assert main(["rank", str(path)]) == 1
    output, errors = capsys.readouterr()
    assert output.splitlines() == ["[0, 0]", "[3, 3]", "[2, 2]"]
    assert "line 2: f must have no repeated root" in errors
    assert "line 4" in errors and "genus 3" in errors


@pytest.mark.slow
def test_json_and_bounds_that_do_not_meet(tmp_path, capsys):
    (path := tmp_path / "curves.txt").write_text("[1,-1,0,0,0,1]\n[-25,8,-1,0,56,-63,-3]")
    assert main(["rank", "--json", "--bound", "10", str(path)]) == 1
    output, errors = capsys.readouterr()
    first, second = map(json.loads, output.splitlines())
    points = [list(map(QQ["x"], point)) for point in first["points"]]
    assert [(v * v - (x**5 - x + 1)) % u for u, v in points] == [0] * first["rank"][1] != []
    assert (first["rank"][0], second["rank"]) == (len(points), [0, 1])
    assert "line 2: the rank is at least 0 and at most 1" in errors


@pytest.mark.slow
def test_a_covering_of_a_quintic_is_simplified_and_searched(tmp_path, capsys):
    model, point = Genus2Covering.from_point(x**5 - x + 1, (x**2 - x, 1))
    (path := tmp_path / "model.txt").write_text(model.to_magma())
    assert main(["simplify", str(path)]) == main(["points", "--bound", "9", str(path)]) == 0
    small, points = capsys.readouterr().out.splitlines()
    assert read_model(small).covering_map() == model.covering_map()
    assert list(point) in json.loads(points)


def test_a_declaration_is_passed_over(tmp_path, capsys):
    (path := tmp_path / "curves.txt").write_text("R<x> := PolynomialRing(Rationals());\n[0, 1]")
    assert main(["rank", str(path)]) == 0
    assert capsys.readouterr().out == "[0, 0]\n"
