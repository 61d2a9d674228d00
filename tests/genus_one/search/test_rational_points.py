"""The search for rational points, and the fibres of the covering map."""

import gc
import io
import json
import pickle
import re
import signal
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from oracles.curves import real_curves
from oracles.helpers import GENUS_ONE, MARKED, hidden, inflate, scramble, short, with_matrices
from oracles.mordell_weil import covering, predicted, up_to
from sage.all import (
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    PolynomialRing,
    QuadraticField,
    diagonal_matrix,
    gcd,
    matrix,
    prime_range,
    prod,
)

from sage_arith_min import (
    BinaryQuartic,
    Hypercube,
    PfaffianModel,
    QuadricIntersection,
    RubiksCube,
    TernaryCubic,
    TwoTwoForm,
    examples,
)
from sage_arith_min.core.running import deadline, progress
from sage_arith_min.genus_one.search import driver, lattices, strips, tree
from sage_arith_min.text.cli import main

KINDS = [*GENUS_ONE, *MARKED]
BOUNDS = dict(zip(KINDS, [30000, 10**5, 10**7, 10**9, 1000, 10**4, 1000]))
PRIMORIAL = prod(prime_range(45))
SELMER = TernaryCubic("3x^3 + 4y^3 + 5z^3")
CUBES = TernaryCubic("x^3 + y^3 - 9z^3")


@pytest.mark.parametrize("kind, rank", [*product(KINDS, [2]), *product(GENUS_ONE, [3])], ids=short)
@pytest.mark.slow_except("*-2")
def test_against_the_mordell_weil_group(kind, rank):
    bound = BOUNDS[kind] if rank == 2 else ZZ(BOUNDS[kind]).isqrt()
    expected = predicted(kind, rank, bound)
    assert len(expected) > 15
    assert covering(kind, rank)[0].rational_points(bound) == expected


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_the_bound_is_sharp(kind):
    model, expected = covering(kind, 2)[0], predicted(kind, 2, 3000)
    largest = ZZ(max(map(abs, expected[-1][: model.degree()])))
    for bound in (1, largest - 1, largest):
        assert model.rational_points(bound) == up_to(model, expected, bound)


def line(bound):
    pairs = product(range(-bound, bound + 1), range(1, bound + 1))
    return [(1, 0)] + [pair for pair in pairs if gcd(pair) == 1]


def brute_force(model, bound):
    if isinstance(model, Hypercube):
        model = model.two_two_forms()[0]
    if isinstance(model, RubiksCube):
        model = model.cubics()[0]
    equations, found = model.equations(), []
    if isinstance(model, TwoTwoForm):
        return [(x, y) for x, y in product(line(bound), repeat=2) if not equations[0](*x, *y)]
    if isinstance(model, BinaryQuartic):
        coefficients = model.coefficients()
        for x, z in line(bound):
            P, Q = (
                sum(c * x**i * z ** (len(f) - 1 - i) for i, c in enumerate(f[::-1]))
                for f in (coefficients[:3], coefficients[3:])
            )
            if (square := P * P + 4 * Q).is_square():
                found += [(x, z, (sign * square.sqrt() - P) / 2) for sign in (1, -1)]
        return found
    n, prime = model.degree(), 1000003
    box = np.indices([2 * bound + 1] * n).reshape(n, -1) - bound
    for f in equations:
        terms = ((int(c % prime), np.array(list(e))[:, None]) for e, c in f.dict().items())
        box = box[:, sum(c * (box**e).prod(axis=0) for c, e in terms) % prime == 0]
    for x in map(tuple, box.T.tolist()):
        if gcd(x) == 1 and x[::-1] > (0,) * n and not any(f(*x) for f in equations):
            found.append(x)
    return found


def check_by_brute_force(model, monkeypatch):
    """Also with small limits, so that so short a search has many levels, cuts and strips."""
    bound = {8: 20, 10: 20, 20: 7, 50: 3, 9: 5, 27: 15, 16: 5}[len(model.coefficients())]
    expected = up_to(model, brute_force(model, bound), bound)
    assert model.rational_points(bound) == expected
    with monkeypatch.context() as patch:
        patch.setattr(tree, "_FEW", 8)
        patch.setattr(strips, "_PAIRS", 50)
        assert model.rational_points(bound) == expected
    return len(expected)


@pytest.mark.parametrize("kind", KINDS, ids=short)
def test_unreduced_and_non_minimal_models(kind, rng, monkeypatch):
    model = covering(kind, 3)[0]
    halved = with_matrices(model, lambda n: diagonal_matrix([QQ(1) / 2] + [1] * (n - 1))) * model
    models = [model, halved, scramble(model, rng), inflate(model, rng, 6)]
    assert sum(check_by_brute_force(m, monkeypatch) for m in models) > 10


def with_many_bad_primes(kind, rng):
    """A model with small points that is singular modulo each prime of the primorial."""
    if kind is PfaffianModel:
        model = covering(kind, 3)[0]
        return (
            model.transformation(diagonal_matrix([PRIMORIAL, 1, 1, 1, 1]), matrix.identity(5))
            * model
        )
    n = GENUS_ONE.index(kind) + 2
    variables = PolynomialRing(QQ, n, "x").gens()

    def split(degree):
        return prod(sum(rng.randint(-1, 1) * x for x in variables) for _ in range(degree))

    while True:
        if n == 2:
            forms = [split(2) ** 2 + PRIMORIAL * split(4)]
        else:
            forms = [split(6 - n) + PRIMORIAL * split(6 - n) for _ in range(n - 2)]
        if all(len(f.variables()) == n for f in forms):
            model = kind(forms if n == 4 else forms[0])
            if not model.is_singular():
                return model


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_many_small_bad_primes(kind, rng, monkeypatch):
    model = with_many_bad_primes(kind, rng)
    assert model.discriminant() % PRIMORIAL == 0
    assert check_by_brute_force(model, monkeypatch)
    for _, curve, point in real_curves(1):
        check_by_brute_force(kind.from_elliptic_curve(curve, point).simplify(effort=0), monkeypatch)


@pytest.mark.parametrize(
    "coefficients",
    [
        [0, 1, 0, 0, 17],  # odd degree, so that PARI tries only square denominators
        [0, 12, 0, -3, 1],
        [0, -1, 0, 25, 0],
        [17, 0, 0, 1, 0],  # a root at 0, or a square at one end only: PARI may reverse it
        [1, 0, 3, 5, 7],
        [7, 5, 3, 0, 1],
        [-6, 35, -62, 35, -6],  # four roots, at the ends of the real intervals
        [1, 1, 1, 0, 2, -3, 1, 0],
        ["1/2", 0, "1/3", "3/4", 1, 0, "1/9", 0],
        [4 * 1009**2, 0, 0, 1009**2, 4 * 1009**2],
    ],
    ids=str,
)
def test_quartics_of_every_shape(coefficients, monkeypatch):
    assert check_by_brute_force(BinaryQuartic(coefficients), monkeypatch)


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow_except("BinaryQuartic", "QuadricIntersection")
def test_large_points_of_an_unreduced_model(kind, rng):
    model = covering(kind, 2)[0]
    g = with_matrices(model, lambda n: matrix(n, n, lambda i, j: (i == j) + 30 * (i == j + 1)))
    bound = BOUNDS[kind] // 10
    moved = up_to(model, map(g, predicted(kind, 2, bound * 31 ** (model.degree() - 1))), bound)
    assert len(moved) > 10
    assert (g * model).rational_points(bound) == moved


@pytest.mark.parametrize("n", [3, 4, 5])
def test_bounds_from_doubles_are_never_below_the_exact_ones(n, rng):
    squares = []
    for bits in range(2, 62):
        rows = [[rng.getrandbits(bits) - 2 ** (bits - 1) for _ in range(n)] for _ in range(n)]
        nearly = [x + rng.getrandbits(rng.randint(1, bits)) for x in rows[0]]
        squares += [m for m in (rows, [*rows[:-1], nearly]) if matrix(m).det()]
    limits, is_proved = lattices.coefficient_bounds(np.transpose(squares, (1, 2, 0)), 10**17)
    assert 50 < is_proved.sum() < len(squares)
    for k in np.flatnonzero(is_proved):
        for limit, dual in zip(limits[:, k], (~matrix(squares[k])).columns()):
            assert int(limit) >= (10**17 * dual.norm(1)).floor()


@pytest.mark.parametrize("kind", GENUS_ONE[1:], ids=short)
def test_the_branch_of_a_point_at_the_largest_bound(kind, monkeypatch):
    """Only the discs of one point are kept, so the tree is quick and as deep as it can be."""
    model, basis = covering(kind, 2)
    back = ~model.weierstrass_isomorphism()
    images = (back(i * basis[0] + j * basis[1]) for i in range(12) for j in (0, 1, 2))
    point = up_to(model, images, tree.LARGEST_BOUND)[-1]
    all_discs = tree.discs_at

    def discs_of_the_point(*arguments):
        discs = all_discs(*arguments)
        values = discs.forms.transpose(2, 0, 1).astype(object).dot([int(x) for x in point])
        return discs._replace(forms=discs.forms[:, :, (values % discs.moduli == 0).all(axis=1)])

    monkeypatch.setattr(tree, "discs_at", discs_of_the_point)
    assert max(map(abs, point)) > 10**14
    assert point in model.rational_points(tree.LARGEST_BOUND)


def test_a_fibre_with_two_points():
    cover = BinaryQuartic([-1, "39/380", 0, "39/380", 1]).covering_map()
    assert [x / z for x, z, _ in cover.preimages(cover((0, -1)))] == [0, QQ("39/760")]


@pytest.mark.parametrize("kind", KINDS, ids=short)
@pytest.mark.slow_except("BinaryQuartic", "TernaryCubic", "QuadricIntersection", "TwoTwoForm")
def test_preimages(kind, rng):
    small, basis = covering(kind, 2)
    g = with_matrices(small, lambda n: matrix(n, n, lambda i, j: (i + 2) ** j + 5 * (i == j)))
    cover, point = (g * small).covering_map(), g(small.rational_points(100)[-1])
    assert cover.preimages(cover(point)) == [point]
    step = small.jacobian().isomorphism_to((g * small).jacobian())(basis[0])
    assert cover.preimages(cover(point) + step) == []


@pytest.mark.parametrize(
    "kind, invariants, count",
    [
        (BinaryQuartic, [0, 0, 0, -1, 0], 4),
        (TernaryCubic, [0, 0, 1, 0, 0], 3),
        (QuadricIntersection, [1, 1, 1, -10, -10], 8),
        (PfaffianModel, [0, -1, 1, -10, -20], 5),
    ],
    ids=short,
)
@pytest.mark.slow_except("BinaryQuartic-*", "TernaryCubic-*")
def test_the_fibre_of_the_origin_is_the_torsion(kind, invariants, count, rng):
    model = hidden(kind.from_elliptic_curve(EllipticCurve(invariants)), rng)
    cover, origin = model.covering_map(), model.jacobian()(0)
    points = cover.preimages(origin)
    assert len(set(points)) == len(points) == count
    assert {cover(point) for point in points} == {origin}


def test_no_preimages_on_elements_of_sha():
    for model in (SELMER, examples.wuthrich().simplify()):
        assert model.covering_map().preimages(model.jacobian()(0)) == []


def test_an_isomorphism_without_a_given_point():
    model = covering(Hypercube, 2)[0]
    assert (~model.weierstrass_isomorphism())(model.jacobian()(0)) in model.rational_points(10**3)
    with pytest.raises(ValueError, match="no rational point with coordinates up to 100000:"):
        BinaryQuartic([2, 0, 0, 0, -34]).weierstrass_isomorphism()


@pytest.mark.parametrize("kind", KINDS, ids=short)
def test_the_first_point(kind):
    model = covering(kind, 2)[0]
    (point,) = model.rational_points(10**9, first=True)
    assert model.covering_map()(point) in model.jacobian()


@pytest.fixture
def slow_clock(monkeypatch):
    """Each look at the time takes a second."""
    ticks = iter(range(10**9))
    for module in (deadline, progress):
        monkeypatch.setattr(module, "monotonic", lambda: next(ticks))


def test_running_out_of_time_always_says_so(slow_clock):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        lists = [CUBES.rational_points(10**15, timeout=60) for _ in range(2)]
    assert [w.filename for w in caught] == [__file__] * 2
    reached = int(re.search(r"complete only up to (\d+)", str(caught[0].message))[1])
    assert up_to(CUBES, lists[0], reached) == CUBES.rational_points(reached)


@pytest.fixture
def ctrl_c(monkeypatch):
    """A real SIGINT, as soon as the first stage of a search is finished."""
    record = driver._Search.record

    def record_and_interrupt(self, step):
        record(self, step)
        if self.searched:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(driver._Search, "record", record_and_interrupt)


def test_ctrl_c_keeps_the_points(ctrl_c):
    with pytest.raises(KeyboardInterrupt, match=r"complete only up to.*\(919, -271, 438\)") as stop:
        CUBES.rational_points(10**15)
    assert stop.value.__context__ is None  # which would slow Sage to a crawl
    assert stop.value.points[:7] == CUBES.rational_points(1000)
    assert pickle.loads(pickle.dumps(stop.value)).points == stop.value.points


def test_ctrl_c_does_not_collect_garbage_for_each_integer(ctrl_c):
    generations = []
    gc.callbacks.append(lambda phase, info: generations.append((phase, info["generation"])))
    try:
        with pytest.raises(KeyboardInterrupt):
            CUBES.rational_points(10**15)
    finally:
        gc.callbacks.pop()
    assert generations.count(("start", 2)) <= 4


@pytest.mark.parametrize("place", ["terminal", "notebook", "file"])
def test_progress(place, slow_clock, monkeypatch):
    streams = {"stdout": io.StringIO(), "stderr": io.StringIO()}
    streams["stderr"].isatty = lambda: place == "terminal"
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)
    if place == "notebook":
        shell = SimpleNamespace(kernel=None)
        monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    CUBES.rational_points(10**5)
    shown = streams.pop("stdout" if place == "notebook" else "stderr").getvalue()
    assert not streams.popitem()[1].getvalue()
    if place == "file":
        assert not shown
        return
    percentages = [int(x) for x in re.findall(r"(\d+)%, about \d+ \w+ left, \d+ found", shown)]
    assert percentages == sorted(percentages)
    assert percentages[0] < 20 < 90 < percentages[-1]
    assert shown.endswith("  \r")


def check_executor(executor, monkeypatch):
    submitted = []
    counting = SimpleNamespace(submit=lambda *call: submitted.append(1) or executor.submit(*call))
    monkeypatch.setattr(driver, "_TASK", (500, 500))
    for kind in GENUS_ONE:
        model, bound = covering(kind, 2)[0], BOUNDS[kind] // (1 if kind is BinaryQuartic else 10)
        assert model.rational_points(bound, executor=counting) == model.rational_points(bound)
        assert len(submitted) > 2
        submitted.clear()
    with pytest.warns(UserWarning, match="cut short"):
        assert SELMER.rational_points(10**15, timeout=0.3, executor=executor) == []


@pytest.mark.slow
def test_on_processes(monkeypatch):
    with ProcessPoolExecutor(2) as executor:
        check_executor(executor, monkeypatch)


@pytest.mark.slow
def test_on_a_dask_cluster(monkeypatch):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    cluster = distributed.LocalCluster(host="127.0.0.1", **options)
    with cluster, distributed.Client(cluster) as client:
        check_executor(client.get_executor(), monkeypatch)


@pytest.mark.parametrize(
    "arguments, error, message",
    [
        *(({"bound": x}, ValueError, f"positive integer, got {x}") for x in (0, -3)),
        *(({"bound": x}, TypeError, "positive integer") for x in (1e3, QQ("1/2"), "9", True, None)),
        ({"bound": 10**17 + 1}, ValueError, r"at most 10\^17"),
        ({"bound": 9, "first": "no"}, TypeError, "True or False"),
        ({"bound": 9, "timeout": 0}, ValueError, "positive number of seconds"),
        ({"bound": 9, "timeout": "1"}, TypeError, "positive number of seconds"),
        ({"bound": 9, "executor": 2}, TypeError, "executor"),
    ],
    ids=short,
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        SELMER.rational_points(**arguments)


def test_bad_models():
    with pytest.raises(ValueError, match=r"at most 10\^9"):
        covering(TwoTwoForm, 2)[0].rational_points(10**9 + 1)
    with pytest.raises(ValueError, match="singular"):
        TernaryCubic("x^3 + y^3 + xyz").rational_points(10)
    for field in (GF(7), QuadraticField(5)):
        model = SELMER.change_ring(field)
        with pytest.raises(NotImplementedError, match="over Q"):
            model.rational_points(10)
        with pytest.raises(NotImplementedError, match="over Q"):
            model.covering_map().preimages(model.jacobian()(0))
    with pytest.raises(NotImplementedError, match="over Q and finite fields"):
        model.weierstrass_isomorphism()
    with pytest.raises(ValueError, match="curve"):
        SELMER.covering_map().preimages((1, 1))


@pytest.fixture
def command(tmp_path, capsys):
    def run(models, *options):
        (path := tmp_path / "models.txt").write_text("\n".join(models))
        status = main(["points", str(path), *options])
        return status, *(stream.splitlines() for stream in capsys.readouterr())

    return run


def test_the_command(command):
    form = covering(TwoTwoForm, 2)[0]
    models = [CUBES, SELMER, form]
    status, out, err = command([m.to_magma() for m in models], "--bound", "2^2")
    assert (status, out[:2]) == (0, ["[[-1, 1, 0], [1, 2, 1], [2, 1, 1]]", "[]"])
    assert [tuple(map(tuple, point)) for point in json.loads(out[2])] == form.rational_points(4)
    assert err == []
    status, out, _ = command(["y^2 = x^4 + 1/4"], "--bound", "1", "--json", "--jobs", "2")
    answer = json.loads(out[0])
    assert (status, answer["searched"], answer["points"][0]) == (0, "1", ["0", "1", "-1/2"])
    for options in [[], *(["--bound", text] for text in ("0", "1/2", "1.5", "x", "1/0", ""))]:
        with pytest.raises(SystemExit):
            command([], *options)


@pytest.mark.slow
def test_the_command_out_of_time(command, slow_clock):
    status, out, err = command([CUBES.to_gp()] * 2, "--bound", "10^15", "--timeout", "60")
    assert status == 1
    assert ["[919, -271, 438]" in line for line in out] == [True] * 2
    assert ["cut short" in line for line in err] == [True] * 2


def test_the_command_interrupted(command, ctrl_c):
    status, (out,), (err,) = command([CUBES.to_gp()] * 2, "--bound", "10^15")
    assert (status, "[919, -271, 438]" in out, "cut short" in err) == (130, True, True)
