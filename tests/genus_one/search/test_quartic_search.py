"""The edges of PARI's search on quartics, and the time limits of the search in every degree."""

from concurrent.futures import Future
from itertools import product
from math import gcd, inf, isqrt
from types import SimpleNamespace

import pytest
from sage.all import QQ, ZZ, EllipticCurve, diagonal_matrix, matrix, polygen, prime_range, prod

from sage_arith_min import (
    BinaryQuartic,
    Hypercube,
    PfaffianModel,
    QuadricIntersection,
    TernaryCubic,
    TwoTwoForm,
)
from sage_arith_min.core.running import deadline
from sage_arith_min.genus_one.quartic.raw import RawQuartic
from sage_arith_min.genus_one.search import discs, driver, lattices, primes, strips, tree

X = polygen(ZZ)
N = prod(prime_range(200))
#: It is a square modulo every prime of PARI's sieve, and has no point at infinity.
UNSIEVED = BinaryQuartic([1 + N, 0, 0, N, N])


def line(bound):
    pairs = product(range(-bound, bound + 1), range(1, bound + 1))
    return [(1, 0)] + [pair for pair in pairs if gcd(*pair) == 1]


def value(form, x, z):
    return sum(c * x**i * z ** (len(form) - 1 - i) for i, c in enumerate(form[::-1]))


def brute_force(model, bound):
    coefficients = model.coefficients()
    d = int(prod(c.denominator() for c in coefficients))
    P, Q = [int(c * d) for c in coefficients[:3]], [int(c * d * d) for c in coefficients[3:]]
    found = set()
    for x, z in line(bound):
        cross = value(P, x, z)
        square = cross**2 + 4 * value(Q, x, z)
        if square >= 0 and (root := isqrt(square)) ** 2 == square:
            found |= {(x, z, QQ(sign * root - cross) / (2 * d)) for sign in (1, -1)}
    return sorted(found)


def check(coefficients, *bounds):
    """Compare with brute force if the model is smooth, and return how many points there were."""
    model = BinaryQuartic(coefficients)
    if model.is_singular():
        return 0
    expected = brute_force(model, max(bounds))
    for bound in bounds:
        within = [p for p in expected if max(abs(p[0]), p[1]) <= bound]
        assert sorted(model.rational_points(bound)) == within, (coefficients, bound)
    return len(expected)


def quartic(f):
    return [f[4 - i] for i in range(5)]


def random_polynomial(rng, degree, size=9):
    return X.parent()([rng.randint(-size, size) for _ in range(degree + 1)])


def test_a_root_at_minus_the_bound():
    points = BinaryQuartic([3, 29, -12, -21, -10]).rational_points(10)
    assert sorted(points) == [(-10, 1, 0), (7, 2, -153), (7, 2, 153)]
    assert check([-10, -21, -12, 29, 3], 10) == 3


def test_a_root_that_would_crash_pari():
    assert sorted(BinaryQuartic([0, -1, 0, 0, -1000]).rational_points(10)) == [
        (-10, 1, 0),
        (1, 0, 0),
    ]


def test_both_end_coefficients_zero():
    assert check([0, -15, 8, -1, 0], 100) == 14


@pytest.mark.parametrize("sign", [1, -1])
def test_roots_at_several_heights_in_a_row(sign):
    for start in range(9, 14):
        f = sign * prod(X + start + i for i in range(4))
        assert check(quartic(f), 10, 20) >= 4
        assert check(quartic(f)[::-1], 10, 20) >= 4


@pytest.mark.parametrize("size", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_every_small_quartic(size):
    box = product(range(-size, size + 1), repeat=5)
    assert sum(check(list(coefficients), 1, 2, 12) for coefficients in box) > 1000


@pytest.mark.parametrize("rounds", [1, pytest.param(12, marks=pytest.mark.slow)])
def test_roots_at_the_edges_of_stages_and_strips(rounds, rng, monkeypatch):
    """The stages end at 2, 6 and 18, and a block has one denominator or a few."""
    stages = RawQuartic.search_bounds._replace(first_stage=3, ratio=3)
    monkeypatch.setattr(RawQuartic, "search_bounds", stages)
    for _, h, sign in product(range(rounds), (1, 2, 3, 4, 6, 7, 8, 18, 19, 20), (1, -1)):
        for factor in (X + sign * h, h * X + sign):
            monkeypatch.setattr(strips, "_PAIRS", rng.choice([1, 20, 100, 10**10]))
            f = factor * random_polynomial(rng, rng.choice([2, 3]))
            cross, scale = random_polynomial(rng, 2, 2), QQ(rng.choice([1, 2, "1/3", "5/2"]))
            check(quartic(f), 18)
            check([*quartic(2 * scale * cross)[2:], *quartic(scale**2 * (f - cross**2))], 18)


@pytest.mark.parametrize("bound", [20000, 20001, pytest.param(130000, marks=pytest.mark.slow)])
def test_roots_at_the_edges_of_the_real_stages(bound, rng):
    for h, sign in product({bound, bound + 2, bound // 6, bound // 6 + 2}, (1, -1)):
        # At 7/2 the value is a square.
        f = (X + h) * ((2 * X - 7) * sign * (X**2 + rng.randint(1, 9)) + 2 * (2 * h + 7))
        for step in (1, -1):
            found = BinaryQuartic(quartic(f)[::step]).rational_points(bound)
            ratios = {(QQ(x) / z) ** step for x, z, _ in found if x and z}
            assert QQ("7/2") in ratios
            assert (-h in ratios) == (h <= bound)


def awkward_quartics(rng):
    a, b, big = rng.randint(-30, 30), rng.randint(1, 30), ZZ(10) ** rng.choice([3, 9, 20, 80, 400])
    through, g, h = b * X - a, random_polynomial(rng, 2), random_polynomial(rng, 3)
    smooth = prod(rng.choice([-1, 2, 2, 3, 5, 7, 11, 13, 29, 1009]) for _ in range(8))
    yield g**2 + big * through * h  # huge coefficients
    yield 1 - big * through**2 * (X**2 + 1)  # positive on one narrow interval
    yield 1 - big * (through * (X + 30)) ** 2  # and on another about the bound
    yield 1 + big * (through * (X + 32)) * (through * (X + 32) + 1)
    yield (big * (X + 32) + rng.choice([1, -1])) * h  # a root very near PARI's height
    yield -through * (big * through + 1) * (X**2 + 1)  # a point at the end of a narrow interval
    yield (X + 1) ** 2 + through * (smooth * X**2 + g[1] * X + g[0])  # a cubic
    yield smooth * X * through * (X - g[0])
    yield g**2 - abs(smooth) * through * (X**3 + h % X**3)  # a negative leading coefficient
    yield smooth * through * h
    yield g**2 + 2 ** rng.randint(1, 70) * through * h


@pytest.mark.parametrize("rounds", [3, pytest.param(40, marks=pytest.mark.slow)])
def test_awkward_quartics(rounds, rng, monkeypatch):
    total = 0
    for _ in range(rounds):
        for f in awkward_quartics(rng):
            monkeypatch.setattr(strips, "_PAIRS", rng.choice([1, 200, 10**10]))
            total += check(quartic(f)[:: rng.choice([1, -1])], 1, 30)
    assert total > 10 * rounds


@pytest.mark.parametrize("kind", [TwoTwoForm, Hypercube], ids=lambda kind: kind.__name__)
def test_marked_kinds_with_a_branch_point_at_the_bound(kind, rng):
    bound, seen = 3, 0
    while seen < 6:
        model = kind([rng.randint(-2, 2) for _ in range(9 if kind is TwoTwoForm else 16)])
        if model.is_singular():
            continue
        form = model if kind is TwoTwoForm else model.two_two_forms()[0]
        (F,) = form.equations()
        y1, y2 = F.parent().gens()[2:]
        fibres = (F(*x, y1, y2) for x in ((-bound, 1), (-1, bound)))
        if all(f[y1 * y2] ** 2 != 4 * f[y1**2] * f[y2**2] for f in fibres):
            continue
        seen += 1
        expected = [(x, y) for x, y in product(line(bound), repeat=2) if not F(*x, *y)]
        assert sorted(model.rational_points(bound)) == sorted(expected)


def test_a_false_point_from_pari_is_an_error(monkeypatch):
    monkeypatch.setattr(strips.Strips, "_ratios", lambda self, strip: {QQ(2)})
    with pytest.raises(RuntimeError, match=r"\(2 : 1\), where the curve has no point"):
        BinaryQuartic([1, 0, 0, 0, 1]).rational_points(10)


@pytest.fixture
def clock(monkeypatch):
    """Time passes only in the functions that are given to ``charge``."""
    clock = SimpleNamespace(now=0.0, calls=0)

    def charge(owner, name, seconds, instead=None):
        work = instead or getattr(owner, name)

        def charged(*arguments):
            clock.now += seconds(*arguments)
            clock.calls += 1
            return work(*arguments)

        monkeypatch.setattr(owner, name, charged)

    def sieve(seconds_a_pair, seconds_a_call=0.0):
        """Put something in place of PARI that finds nothing."""

        def seconds(region, strip):
            return seconds_a_call + max(len(strip), 2) * region._bound * seconds_a_pair

        charge(strips.Strips, "_ratios", seconds, lambda *_: set())

    clock.charge, clock.sieve = charge, sieve
    for module, name in [*product((deadline, driver, strips), ["monotonic"]), (driver, "time")]:
        monkeypatch.setattr(module, name, lambda: clock.now)
    discs.discs_at.cache_clear()
    return clock


@pytest.mark.parametrize("timeout", [1, 10, 300])
@pytest.mark.parametrize("power, seconds_a_pair", [(1, 1e-7), (50, 7e-6), (500, 2e-4)])
def test_a_quartic_that_defeats_the_sieve_stops_in_time(power, seconds_a_pair, timeout, clock):
    clock.sieve(seconds_a_pair)
    with pytest.warns(UserWarning, match="cut short"):
        BinaryQuartic([1, 0, 0, N**power, N**power]).rational_points(10**5, timeout=timeout)
    assert timeout <= clock.now < timeout + 2


def test_the_search_for_one_point_stops_in_time(clock):
    clock.sieve(1e-7)
    found = driver.search(UNSIEVED._raw, 10**5, first=True, deadline=deadline.Deadline(1))
    assert not found.is_complete
    assert 0.99 < clock.now < 3


def test_a_usual_quartic_takes_few_calls(clock):
    clock.sieve(3e-12, 0.005)
    BinaryQuartic([2, 0, 3, 5, -34]).rational_points(90000, timeout=60)
    assert clock.calls <= 4


def test_strips_do_not_shrink_when_every_call_is_slow(clock):
    clock.sieve(3e-12, 0.5)
    UNSIEVED.rational_points(10**5)
    assert clock.calls < 50


def test_the_first_point_does_not_depend_on_the_clock(clock, monkeypatch):
    """The point with the least denominator is not the smallest."""
    model = BinaryQuartic(quartic((X - 50) * (7 * X - 1) * (X**2 + 1009)))
    expected = model.rational_points(100, first=True)
    monkeypatch.setattr(strips, "_cautious_pairs", lambda _: 200)
    clock.charge(strips.Strips, "_ratios", lambda _, strip: len(strip))
    assert model.rational_points(100, first=True) == expected == [(1, 7, 0)]
    assert clock.calls > 2


def with_bad_primes(degree, limit):
    n = prod(prime_range(limit))
    if degree == 3:
        return TernaryCubic(f"x^3 + y^3 + {n}z^3")
    if degree == 4:
        return QuadricIntersection(f"a^2 - {n}b^2 - c^2, a^2 + {n}b^2 - d^2")
    model = PfaffianModel.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]))
    return model.transformation(diagonal_matrix([n, 1, 1, 1, 1]), matrix.identity(5)) * model


@pytest.mark.parametrize("degree, limit", [(3, 4000), (4, 400), (5, 400)])
def test_the_points_modulo_a_large_prime_stop_in_time(degree, limit, clock):
    clock.charge(discs, "mod", lambda table, _: table.size * 3e-7)
    with pytest.warns(UserWarning, match="cut short"):
        with_bad_primes(degree, limit).rational_points(10**9, timeout=1)
    assert 0.99 < clock.now < 3


def test_the_search_for_good_primes_stops_in_time(clock):
    clock.charge(primes, "prod", lambda _: 0.25)
    with pytest.warns(UserWarning, match="cut short"):
        with_bad_primes(3, 4000).rational_points(10**9, timeout=1)
    assert 0.99 < clock.now < 3


def test_a_batch_of_large_lattices_stops_in_time(clock):
    clock.charge(lattices, "vectors_within", lambda *_: 0.05)
    with pytest.warns(UserWarning, match="cut short"):
        with_bad_primes(3, 200).rational_points(10**6, timeout=1)
    assert 0.99 < clock.now < 3


def test_exact_reduction_stops_in_time(clock, monkeypatch):
    monkeypatch.setattr(lattices, "_CONDITION", 0)
    clock.charge(tree, "lll", lambda _: 0.1)
    with pytest.warns(UserWarning, match="cut short"):
        with_bad_primes(3, 200).rational_points(10**6, timeout=1)
    assert 0.99 < clock.now < 3


@pytest.mark.parametrize("degree", [3, 4, 5])
def test_points_modulo_p_in_many_chunks(degree, monkeypatch):
    model = with_bad_primes(degree, 10)
    monkeypatch.setattr(discs, "_CHUNK", 30)
    discs.discs_at.cache_clear()
    region = tree.Tree(model._raw, 100)
    p, count = region._levels[0]
    assert region._discs(0).forms.shape[2] == count
    assert count == model.jacobian().minimal_model().Np(p)


class Inline:
    """An executor that works at once, on a machine whose time of day may be wrong."""

    def __init__(self, clock, monkeypatch, error=0.0):
        self.clock, self.monkeypatch, self.error, self.seconds = clock, monkeypatch, error, []

    def submit(self, function, *arguments):
        future, start = Future(), self.clock.now
        with self.monkeypatch.context() as patch:
            patch.setattr(driver, "time", lambda: self.clock.now + self.error)
            future.set_result(function(*arguments))
        self.seconds.append(self.clock.now - start)
        return future


def test_tasks_are_short_when_the_search_is_slow(clock, monkeypatch):
    clock.sieve(1e-7)
    executor = Inline(clock, monkeypatch)
    with pytest.warns(UserWarning, match="cut short"):
        UNSIEVED.rational_points(10**6, timeout=20, executor=executor)
    assert len(executor.seconds) > 10
    assert max(executor.seconds) < 2
    assert clock.now < 22


@pytest.mark.parametrize("seconds, end, least", [(1, inf, 1), (100, 1, 1), (100, -5, 0)])
def test_a_task_gives_back_what_it_cannot_finish(seconds, end, least, clock):
    clock.sieve(1e-7)
    part = range(1, 10**5)
    step, _ = driver._search_part(strips.Strips(UNSIEVED._raw, 10**5), part, seconds, end)
    assert (step.part, step.share) == (part, 0)
    assert least <= clock.now <= 2 * least


@pytest.mark.parametrize(
    "model", [BinaryQuartic([1, 0, 3, 5, 7]), TernaryCubic("x^3 + y^3 - 9z^3")], ids=["2", "3"]
)
def test_a_wrong_clock_elsewhere_loses_no_point(model, clock, monkeypatch):
    expected = model.rational_points(20000)
    monkeypatch.setattr(driver, "_TASK", (300, 300))
    executor = Inline(clock, monkeypatch, error=3600)
    assert model.rational_points(20000, timeout=60, executor=executor) == expected
    assert len(executor.seconds) > 2
