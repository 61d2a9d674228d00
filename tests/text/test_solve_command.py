"""The command ``solve``."""

import json
import warnings

import pytest
from sage.all import QQ

from sage_arith_min.text import solving
from sage_arith_min.text.cli import main


@pytest.fixture
def solve(tmp_path, capsys):
    def solve(text, *options):
        (path := tmp_path / "systems.txt").write_text(text)
        status = main(["solve", str(path), *options])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err.replace(f"{path}, ", "").splitlines()

    return solve


def test_solutions_are_in_the_variables_of_the_file(solve):
    status, out, (error,) = solve("y^2 = x^5 + 1\nu^3 + v^3 = 6", "--count", "2")
    assert (status, out) == (1, ["[[u = 17/21, v = 37/21], [u = 37/21, v = 17/21]]"])
    assert error.startswith("line 1: ") and "genus 2" in error


@pytest.mark.slow
def test_json_of_a_table_in_two_processes(solve):
    text = 'name,equation\nEuler,y^2 = x^3 + 1\nsum,"a/b + b + 1/a = 6"\n'
    status, out, err = solve(text, "--json", "--jobs", "2", "--timeout", "100")
    finite, endless = map(json.loads, out)
    assert (status, err, finite["label"], endless["line"]) == (0, [], "Euler", 3)
    assert (len(finite["solutions"]), finite["complete"]) == (5, True)
    pairs = {(QQ(s["a"]), QQ(s["b"])) for s in endless["solutions"]}
    assert ([a / b + b + 1 / a for a, b in pairs], endless["complete"]) == ([6] * 10, False)


def test_a_warning_is_a_failure_and_ctrl_c_keeps_what_is_found(solve, monkeypatch):
    def doubtful(equations, *, timeout):
        warnings.warn(f"solutions may be missing after {timeout} s", stacklevel=1)
        yield {"x": 1}
        if "stop" in equations:
            raise KeyboardInterrupt

    monkeypatch.setattr(solving, "rational_solutions", doubtful)
    status, out, err = solve("x = 1\nx = 1", "--timeout", "5", "--json")
    assert (status, [json.loads(line)["complete"] for line in out]) == (1, [False, False])
    assert err == [f"line {n}: solutions may be missing after 5.0 s" for n in (1, 2)]
    status, out, (error,) = solve("stop = 1\nx = 1")
    assert (status, out) == (130, ["[[x = 1]]"]) and error.endswith("; interrupted")


def test_options_that_do_not_apply(solve):
    for options in (["--count", "0"], ["--bound", "10"], ["--height", "10"]):
        with pytest.raises(SystemExit, match="2"):
            solve("u^3 + v^3 = 6", *options)
    with pytest.raises(SystemExit, match="2"):
        main(["rank", "-", "--count", "3"])
