"""Tables, as the LMFDB and spreadsheets save them."""

import csv
import io
import json

import pytest

from sage_arith_min import BinaryQuartic, TernaryCubic, read_model, read_models
from sage_arith_min.core.reading.rows import Contents
from sage_arith_min.core.reading.tables import Table
from sage_arith_min.elliptic.reading import any_curve_of, any_curves_in, elliptic_curve
from sage_arith_min.text.cli import main
from sage_arith_min.text.records import records, text_records

FIRST, SECOND = (0, 1, 1, -2, 0), (0, -1, 1, -7820, -263580)
LINK = '"=HYPERLINK(""https://www.lmfdb.org/{0}"", ""{0}"")"'


def read(text, contents=Contents.ELLIPTIC_CURVES):
    """The labels, and the a-invariants or else the message, of each row."""
    labels, found = [], []
    for record in records(text.splitlines(), Table(contents)):
        labels += record.labels
        try:
            found += [any_curve_of(x).ainvs() for x in any_curves_in(record.checked_text())]
        except (TypeError, ValueError) as error:
            found.append(record.blamed(str(error)))
    return labels, found


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, command, *options):
        (path := tmp_path / "table.csv").write_text(text, "utf-8")
        status = main([command, str(path), *options])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err.replace(f"{path}, ", "").splitlines()

    return run


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("is_one_column", [False, True])
def test_what_csv_writes(separator, quoting, is_one_column):
    names = ["a-invariants"] if is_one_column else ["a6", "A4", "a_3", "a2 ", "a1"]
    rows = [["Some curves", "", ""], [""] * 3, ["", "Rank", *names, "Note", "Label", ""]]
    for label, curve in [("E #1", FIRST), ("11.a1", SECOND)]:
        cells = [list(curve)] if is_one_column else curve[::-1]
        rows.append(["", 0, *cells, 'a "long";\nnote, (with [1, 2]', label, ""])
    csv.writer(file := io.StringIO(), delimiter=separator, quoting=quoting).writerows(rows)
    assert read(file.getvalue()) == (["E #1", "11.a1"], [FIRST, SECOND])


@pytest.mark.parametrize(
    "text",
    [
        "389.a1 [0,1,1,-2,0]\n11.a1 [0, -1, 1, -7820, -263580]",
        pytest.param("389.a1\n11.a1", marks=pytest.mark.slow),
        "389.a1 0 1 1 -2 0\n11.a1,0,-1,1,-7820,-263580",
        '# Label\n"389.a1"\t[2,3,5,7,11]\t[0,1,1,-2,0]\n"11.a1"\t[2, 4]\t[0,-1,1,-7820,-263580]',
        'data = [\\\n["389.a1", 2, [0,1,1,-2,0]],\n["11.a1", 0, [0,-1,1,-7820,-263580]]]',
        f"{LINK.format('Label')},{LINK.format('Weierstrass equation')}\n"
        f'{LINK.format("389.a1")},"[0,1,1,-2,0]"\n{LINK.format("11.a1")},"[0,-1,1,-7820,-263580]"',
        "sep=;\nlabel;a1;a2;a3;a4;a6\n389.a1;0,0;1.0;1E+00;(2);0\n11.a1;0;1-;1;-7 820;\u2212263580",
        "Curve,N,Gleichung\n389.a1,389,y^2 + y = x^3 + x^2 - 2x\n11.a1,11,[0,-1,1,-7820,-263580]",
        "| label | ainvs |\n|---|---|\n| 389.a1 | [0,1,1,-2,0] |\n|11.a1|{0,-1,1,-7820,-263580}|",
    ],
)
@pytest.mark.parametrize("contents", [Contents.ELLIPTIC_CURVES, Contents.CURVES])
def test_labelled_rows(text, contents):
    assert read(text, contents) == (["389.a1", "11.a1"], [FIRST, SECOND])


@pytest.mark.parametrize(
    "text",
    [
        "0,1,1,(2),0\n0,(1),1,(7820),(263580)",
        "0,1,1,-2,0,\n0,-1,1,-7820,-263580,",
        "My curves;;;;;\n;;;;;\n0;1;1;-2;0;;\n0;-1;1;-7820;-263580;;",
        "0.0\t1.0\t1.0\t-2.0\t0.0\n0.0 -1.0 1.0 -7820.0 -263580.00",
    ],
)
def test_rows_of_numbers(text, tmp_path):
    assert read(text) == ([], [FIRST, SECOND])
    (path := tmp_path / "quartics.csv").write_text(text)
    assert read_models(path) == [BinaryQuartic(FIRST), BinaryQuartic(SECOND)]


def test_brackets_negate_only_a_cell():
    assert read_model("0,1,1,(2),0") == BinaryQuartic("0 1 1 (2) 0") == BinaryQuartic(FIRST)
    assert read_model("[0,1,1,(2),0]") == read_model("0,1,1,(1+1),0") == read_model("0,1,1,2,0")
    assert elliptic_curve("(1),0").ainvs() == (0, 0, 0, -1, 0)
    assert elliptic_curve("389a1 [0,1,1,-2,0]").ainvs() == FIRST


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#N/A,1,1,-2,0", "line 1: expected a number, got '#N/A', which marks a value"),
        ("  #REF!\t1\t1\t-2\t0", "got '#REF!'"),
        ("#REF!", "got '#REF!'"),
        ("0 1 #DIV/0! -2 0", "got '#DIV/0!'"),
        ("#BEZUG!;1;1;-2;0", "got '#BEZUG!'"),
        ("#####,1,1,-2,0", "got '#####'"),
        ("label,a4,a6\nE,#N/A,1", "line 2 (E): in the column a4, expected a number, got '#N/A'"),
        ("label,a4,a6\nE,1,", "in the column a6, expected a number, but the cell is empty"),
        ("ainvs,rank\n#N/A,1", "in the column ainvs, which holds '#N/A'"),
        ("a4,a6\n1,1.23457E+11", "may have been rounded"),
        ("a4,a6\n1,1234567890123456.0", "may have been rounded"),
        ("a4,a6\n1,0.5", "write it as a fraction"),
        ("a4;a6\n1;7.000", "'.' may mark thousands or decimals"),
        ('a4,a6\n1,"7,823"', "',' may mark thousands or decimals"),
        ("a4,a6\n1,7,823", "the header names 2 columns, but this row has 3"),
        ("a4,a6,rank\n1,7", "the header names 3 columns, but this row has 2"),
        ("a1,a2,a3,a4\n0,1,1,-2", "the header has no column a6"),
        ("a4,a6,a4\n1,2,3", "several columns named a4"),
        ("name,a4,a6\nTotal,1,2", "seems to sum up the others"),
        ("conductor,rank\n389,2", "does not say which numbers are the coefficients"),
        ('a4,a6,note\n1,2,"open\n3,4,', "line 2: a quotation mark is never closed"),
        ("389a1,389,2", "no cell after the label"),
        ("389a1,389,2,0,1,1", "not integral a-invariants of a curve with the conductor of 389a1"),
        ("15.a5,[2,4]", "may be a torsion group"),
        ("E,[0,1,1,-2,0],[0,0,1,-1,0]", "could be the elliptic curve of this row"),
        ("0,1,,,", "cell 3 is empty"),
        (",1,1,-2,0", "cell 1 is empty"),
        ("249.a.249.1,[x^2+x,x^3+1]", "is a curve of genus 2"),
    ],
)
def test_a_row_that_is_bad_or_ambiguous_is_named(text, message):
    (found,) = read(text)[1]
    assert message in found


def test_what_only_resembles_a_table():
    assert read("#N/A means none\n#TODO!\n[0,1,1,-2,0] #N/A\n/* a4,a6\n*/") == ([], [FIRST])
    assert read("11a2; 389a1\n11a2;[0,1,1,-2,0]") == ([], [SECOND, FIRST] * 2)
    assert read("389a1;[0,1,1,-2,0]\n389a1: [0,1,1,-2,0]") == (["389a1"], [FIRST] * 2)
    for text in ("0,1;0,2", "(0, 1), (0, 2)", "36a1: 0,1; 1728a1: 0,2", "0,(1/1)\n0,(4/2)"):
        assert read(text) == ([], [(0, 0, 0, 0, 1), (0, 0, 0, 0, 2)])
    (long,) = text_records(f'"1","0","0","0","{"7" * 150000}"')
    assert long.checked_text().count("7") == 150000
    words, curve = read("These are no title\n[0,1,1,-2,0]")[1]
    assert "got the words" in words and curve == FIRST
    (wrapped,) = text_records("1,1,60,0,0,\n0,0,0,0,0")
    assert read_model(wrapped.text) == TernaryCubic("x^3 + y^3 + 60z^3")
    gap, whole = text_records("0,1,1,-2,\n0,1,1,-2,0")
    assert "the last cell is empty" in gap.fault and not whole.fault


def test_tables_of_models(run):
    cubic, names = [1, 1, 60, 0, 0, 0, 0, 0, 0, 0], [f"c{i}" for i in range(1, 11)]
    text = f"name,e,d,c,b,a\nLind,-34,0,0,0,2\nid,{','.join(names)}\n7,{str(cubic)[1:-1]}\n"
    text += 'label,equation\nmodel,"x^3 + y^3 + 60z^3"\n'
    status, out, err = run(text, "reduce")
    assert (status, err) == (0, [])
    models = {"Lind": [2, 0, 0, 0, -34], "7": cubic, "model": cubic}
    assert out == [f"{name}\t{read_model(m).reduce().coefficients()}" for name, m in models.items()]
    assert "needs quotes" in run("name,equation\nC,x^2 - 2y^2 = 1, x^2 - 3z^2 = 1", "reduce")[2][0]
    assert run(out[0], "reduce")[1] == out[:1]
    assert "may be a quartic, or the a-invariants" in run("389a1 [0,1,1,-2,0]", "reduce")[2][0]


def test_labels_in_the_output(run):
    text = "Label,a4,a6\nfirst,0,1\nsingular,0,0\nlast,-1,0\n"
    status, out, (error,) = run(text, "generators")
    assert (status, out) == (1, ["first\t[]", "last\t[]"])
    assert error.startswith("line 3 (singular): the curve must be non-singular")
    found = list(map(json.loads, run(text, "rank", "--json")[1]))
    assert [(x["label"], x["line"], x["rank"]) for x in found] == [
        ("first", 2, [0, 0]),
        ("last", 4, [0, 0]),
    ]
    text = 'data := [*\n[* "11.a3", 0, [0,-1,1,0,0] *],\n[* "32.a3", 0, [0,0,0,-1,0] *]\n*];'
    assert run(text, "generators")[1] == ["11.a3\t[]", "32.a3\t[]"]


@pytest.mark.slow
def test_labels_on_request(run):
    text = "249.a.249.1,[[0,1,1],[1,0,0,1]]\n11 a 3 [0,-1,1,0,0] 0 5\n11a1"
    assert run(text, "rank")[1] == ["[0, 0]"] * 3
    labelled = [f"{label}\t[0, 0]" for label in ("249.a.249.1", "11a3", "11a1")]
    assert run(text, "rank", "--labels")[1] == labelled
