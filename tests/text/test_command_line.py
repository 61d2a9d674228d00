"""The command line, and many models at once."""

import json
import os
import pty
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from oracles.helpers import LENGTHS, inflate, random_model
from sage.all import QQ, ZZ, EllipticCurve, next_prime

from sage_arith_min import KleinMatrix, TernaryCubic, examples, read_model, simplify_all
from sage_arith_min.text.cli import main
from sage_arith_min.text.records import records

COMMAND = [sys.executable, "-m", "sage_arith_min"]
GOOD = "x^3 + y^3 + 8z^3\n"
#: Nothing tells the two primes of this twist apart, so it takes a hopeless factorisation.
_N = next_prime(ZZ(10) ** 90, proof=False) * next_prime(3 * ZZ(10) ** 91, proof=False)
ENDLESS = f"[1, {_N}, {_N**2}, 0, 0, 0, 0, 0, 0, 0]\n"


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *arguments):
        path = tmp_path / "models.txt"
        path.write_text(text)
        status = main([arguments[0], str(path), *arguments[1:]])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err.replace(str(path), "FILE").splitlines()

    return run


@pytest.mark.parametrize("command", ["simplify", "minimise", "reduce"])
def test_every_kind_in_order_and_read_again(command, run, rng):
    models = [inflate(random_model(kind, rng), rng, 6) for kind in LENGTHS] + [
        examples.fisher_liu()
    ]
    status, out, err = run("\n".join(m.to_magma() for m in models), command)
    assert (status, err) == (0, [])
    assert [read_model(line).coefficients() for line in out] == [
        getattr(m, command)().coefficients() for m in models
    ]
    assert read_model(out[-1]).sextic() == models[-1].sextic()
    assert run("\n".join(out), "invariants")[0] == 0


def test_json(run):
    critical = TernaryCubic([1, 7, 49 * 8, 0, 0, 0, 0, 0, 0, 0])
    status, out, _ = run(
        f"\n{examples.wuthrich().to_gp()}\n{critical.to_gp()}", "simplify", "--json"
    )
    first, second = map(json.loads, out)
    assert (status, first["line"], first["kind"], first["levels"]) == (0, 2, "PfaffianModel", {})
    assert EllipticCurve([QQ(a) for a in first["jacobian"]]).minimal_model().a4() == -3146
    assert second["levels"] == {"7": 1}
    for m, record in ((examples.wuthrich(), first), (critical, second)):
        assert m.transformation(*record["transformation"]) * m == read_model(record["coefficients"])
    _, out, _ = run(examples.wuthrich().to_gp() + "\n[1/2, 0, 0, 0, 1]", "invariants", "--json")
    assert [json.loads(line)["levels"] for line in out] == [{"2": 11}, {}]
    assert run(GOOD, "invariants")[1] == ["[0, 373248, -80621568]"]
    assert (
        json.loads(run(GOOD, "minimise", "--primes", "3,5", "--json")[1][0])["coefficients"][2]
        == "8"
    )


@pytest.mark.parametrize("options", [[], ["--jobs", "2"]], ids=str)
@pytest.mark.slow_except("??")
def test_bad_models_do_not_take_the_others_with_them(run, options):
    text = f"[1, 2, 3,\n[1, 0, 0, 0, 17]\n(x^3 + y\n{GOOD}x^3 + y^3\n[1, 0, 0, 0, 1.5]\n"
    text += f"{GOOD}/* [1]\n{GOOD}"
    status, out, err = run(text, "simplify", *options)
    assert status == 1
    assert [read_model(line).degree() for line in out] == [2, 3, 3]
    assert [line.split(": ")[0] for line in err] == [f"FILE, line {n}" for n in (1, 3, 5, 6, 8)]
    assert "non-singular" in err[2]
    assert "floating-point" in err[3]


def test_a_missing_bracket_costs_one_model(run):
    status, out, err = run("[1, 0, 0, 0, 17\n-x^4 + 17\n(x + 1)^4 + 2\n[1, 0,\n0, 0]\n", "reduce")
    assert (status, len(out)) == (1, 2)
    assert err[0].startswith("FILE, line 1: expected ',' or ']'")
    assert err[1].startswith("FILE, line 4: ")
    assert err[1].endswith("(read as far as line 5)")


def test_a_line_that_comes_too_late_is_not_taken_for_a_model():
    first, late, last = records(["x^4 + 1\n", None, "+ x^3 + 3\n", None, "x^4 + 2\n", None, ";"])
    assert (first.checked_text().strip(), last.checked_text().strip()) == ("x^4 + 1", "x^4 + 2")
    with pytest.raises(ValueError, match="continues line 1"):
        late.checked_text()


@pytest.mark.slow
def test_timeout(run):
    status, out, err = run(GOOD + ENDLESS + GOOD, "simplify", "--timeout", "3")
    assert (status, len(out)) == (1, 2)
    assert err == ["FILE, line 2: not finished within the time limit of 3 s"]


def test_bad_arguments(run, capsys):
    for arguments in (["--jobs", "0"], ["--timeout", "-1"], ["--primes", "6"]):
        with pytest.raises(SystemExit, match="2"):
            run(GOOD, "simplify", *arguments)
    with pytest.raises(SystemExit, match="2"):
        main(["simplify", "no such file"])
    assert "cannot read no such file" in capsys.readouterr().err


@pytest.mark.parametrize(
    "options, number, status",
    [
        ([], signal.SIGINT, 130),
        ([], signal.SIGHUP, -signal.SIGHUP),
        (["--jobs", "2"], signal.SIGINT, 130),
        (["--jobs", "2"], signal.SIGTERM, 143),
    ],
    ids=str,
)
@pytest.mark.slow_except("??-2-130")
def test_results_come_at_once_and_survive_a_signal(options, number, status):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)

    def heed_signals():  # a shell may start the tests with some ignored
        signal.signal(number, signal.SIG_DFL)

    arguments = [*COMMAND, "simplify", "-", *options]
    with subprocess.Popen(arguments, text=True, preexec_fn=heed_signals, **pipes) as process:
        try:
            print(GOOD, file=process.stdin, flush=True)
            assert read_model(process.stdout.readline()).discriminant() == -(3**9)
            print(ENDLESS, file=process.stdin, flush=True)
            assert "factoring a 182-digit number" in process.stderr.readline()
            process.send_signal(number)
            assert process.wait(60) == status
            # The pipe closes only when the workers have gone too.
            assert "Traceback" not in process.communicate(timeout=60)[1]
        finally:
            process.kill()


@pytest.mark.slow
def test_progress_bar_on_a_terminal(tmp_path):
    (tmp_path / "models").write_text(GOOD * 2)
    screen, terminal = pty.openpty()
    arguments = [*COMMAND, "reduce", str(tmp_path / "models")]
    out = subprocess.run(arguments, stdout=subprocess.PIPE, stderr=terminal, text=True).stdout
    assert f"[{'#' * 15:<30}] 1/2" in os.read(screen, 4096).decode()
    assert out == "[1, 1, 8, 0, 0, 0, 0, 0, 0, 0]\n" * 2
    os.close(screen)
    os.close(terminal)


def check_simplify_all(executor):
    models = [examples.wuthrich(), "[1, 2]", GOOD, examples.fisher_liu()]
    with pytest.warns(UserWarning, match="model 1 was not simplified"):
        results = simplify_all(models, executor)
    assert isinstance(results.pop(1), ValueError)
    assert results == [read_model(m).simplify() for m in (models[0], *models[2:])]
    [(small, g)] = simplify_all(models[:1], executor, transformation=True)
    assert g * models[0] == small


@pytest.mark.slow
def test_simplify_all_here():
    check_simplify_all(None)
    with pytest.warns(UserWarning, match="not simplified"):
        klein, function, cubic = simplify_all(
            [KleinMatrix.mu5([1, 1, 2, 3, 5]), lambda: 0, ENDLESS], primes=iter([2, 3])
        )
    assert (type(klein), type(function)) == (KleinMatrix, TypeError)
    assert cubic.discriminant() == read_model(ENDLESS).discriminant()


@pytest.mark.parametrize("pool", [ProcessPoolExecutor, ThreadPoolExecutor])
@pytest.mark.slow_except("Process*")
def test_simplify_all_on_an_executor(pool):
    with pool(2) as executor:
        check_simplify_all(executor)


@pytest.mark.slow
def test_simplify_all_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster, distributed.Client(
        cluster
    ) as client:
        check_simplify_all(client.get_executor())


def test_effort(run, rng):
    model = inflate(random_model(TernaryCubic, rng), rng, 6)
    for command, effort in [("simplify", 0), ("simplify", 2), ("reduce", 0)]:
        (line,) = run(model.to_gp(), command, "--effort", str(effort))[1]
        assert read_model(line) == getattr(model, command)(effort=effort)
    with pytest.raises(SystemExit):
        run(GOOD, "simplify", "--effort", "-1")


@pytest.mark.parametrize("options", [[], ["--jobs", "2"]], ids=["here", "jobs"])
@pytest.mark.slow
def test_generators_of_a_file_of_curves(options, run):
    text = "[0, 0, 1, -1, 0]\n[0, 7823]\ny^2 = x^3 - x\n389a1\n[0, 0]\n[1, 2, 3]\n"
    status, out, err = run(text, "generators", "--json", *options)
    found = [json.loads(line) for line in out]
    assert [record["rank"] for record in found] == [[1, 1], [1, 1], [0, 0], [2, 2]]
    for record, regulator in zip(found, [0.0511114, 77.6177738, 1, 0.1524602]):
        curve = EllipticCurve(list(map(QQ, record["curve"])))
        points = [curve(list(map(QQ, P))) for P in record["points"]]
        assert curve.regulator_of_points(points) == pytest.approx(regulator, rel=1e-5)
    assert status == 1
    assert err[0].startswith("FILE, line 5: the curve must be non-singular")
    assert err[1].startswith("FILE, line 6: expected an elliptic curve")


def test_generators_that_are_missing_are_reported(run):
    options = "--bound", "100", "--height", "0"
    status, out, err = run("[1, 1, 1, -71945, 65626901]", "generators", *options)
    assert (status, out) == (1, ["[]"])
    assert "the rank is at least 0 and at most 1" in err[0]
    for command, height in [("simplify", "100"), ("generators", "-1"), ("rank", "high")]:
        with pytest.raises(SystemExit):
            run("[0, 1]", command, "--height", height)
