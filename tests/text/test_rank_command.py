"""The command ``rank``, and the ways in which curves of genus 2 are written."""

import json

import pytest
from sage.all import QQ, polygen

from sage_arith_min import Genus2Covering, read_model, selmer_group
from sage_arith_min.text.cli import main
from sage_arith_min.text.curves import any_curve_of, any_curves_in
from sage_arith_min.text.records import text_records

x = polygen(QQ)


def curves(text):
    return [
        any_curve_of(data) for record in text_records(text) for data in any_curves_in(record.text)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "[[0,1,1],[1,0,0,1]]",
        "249:[x^2+x,x^3+1]",
        "249.a.249.1\t[[0,1,1],[1,0,0,1]]",
        "249.a.249.1:249:[x^2+x,x^3+1]",
        "$y^2 + (x^3 + 1)y = x^2 + x$",
        "y^2 + (x^3 + z^3)y = x^2z^4 + xz^5",
        "R<x> := PolynomialRing(Rationals()); C := HyperellipticCurve(R![0, 1, 1], R![1,0,0,1]);",
        "R.<x> = PolynomialRing(QQ); C = HyperellipticCurve(R([0, 1, 1]), R([1, 0, 0, 1]));",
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


def test_lists_of_curves_are_told_from_pairs():
    assert [C.g for C in curves("[x^5 + 1, x^5 + 2]")] == [x**5 + 1, x**5 + 2]
    assert [C.g for C in curves("[[1,0,0,0,0,1],[]]")] == [x**5 + 1]
    assert [E.a4() for E in curves("[[0,0,1,-1,0],[0,1,1,-2,0]]")] == [-1, -2]


def test_a_file_of_curves(tmp_path, capsys):
    lines = ["[[0,1,1],[1,0,0,1]]", "x^6 - 2x^3 + 1", "y^2 + y = x^5 - x", "y^2 = x^7 + 1", "389a1"]
    (path := tmp_path / "curves.txt").write_text("\n".join(lines))
    assert main(["rank", str(path)]) == 1
    output, errors = capsys.readouterr()
    assert output.splitlines() == ["[0, 0]", "[3, 3]", "[2, 2]"]
    assert "line 2: f must have no repeated root" in errors
    assert "line 4" in errors and "genus 3" in errors


def test_json_and_bounds_that_do_not_meet(tmp_path, capsys):
    (path := tmp_path / "curves.txt").write_text("[1,-1,0,0,0,1]\n[-25,8,-1,0,56,-63,-3]")
    assert main(["rank", "--json", "--bound", "10", str(path)]) == 1
    output, errors = capsys.readouterr()
    first, second = map(json.loads, output.splitlines())
    points = [list(map(QQ["x"], point)) for point in first["points"]]
    assert [(v * v - (x**5 - x + 1)) % u for u, v in points] == [0] * first["rank"][1] != []
    assert (first["rank"][0], second["rank"]) == (len(points), [0, 1])
    assert "line 2: the rank is at least 0 and at most 1" in errors


def test_a_covering_of_a_quintic_is_simplified_and_searched(tmp_path, capsys):
    model, point = Genus2Covering.from_point(x**5 - x + 1, (x**2 - x, 1))
    (path := tmp_path / "model.txt").write_text(model.to_magma())
    assert main(["simplify", str(path)]) == main(["points", "--bound", "9", str(path)]) == 0
    small, points = capsys.readouterr().out.splitlines()
    assert read_model(small).covering_map() == model.covering_map()
    assert list(point) in json.loads(points)
