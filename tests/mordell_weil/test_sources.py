"""Each source of points alone, and the turns that they take.

The heights are those of Cremona's tables and of the literature, or come from Sage's own generators.
"""

import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from sage.all import EllipticCurve, next_prime

from sage_arith_min import find_generators
from sage_arith_min.core.running.deadline import NEVER, Deadline
from sage_arith_min.core.running.jobs import OutOfReach
from sage_arith_min.core.running.progress import Progress
from sage_arith_min.descent.curves import Curve
from sage_arith_min.mordell_weil import composites, generators, strategy
from sage_arith_min.mordell_weil.generators import GeneratorSearch
from sage_arith_min.mordell_weil.sources import Attempt, Source

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

#: 38236c1, whose generator has the height 692.668.
TALL = [0, 0, 0, -169945333327, -26965708844077498]


@pytest.fixture
def alone(monkeypatch):
    """Keep a source of composite coverings from leaving work to a source that is cheaper."""
    monkeypatch.setattr(composites, "REACH", 0)
    monkeypatch.setattr(composites.CompositeSource, "_useful_seconds", lambda *_: float("inf"))


def heights(points):
    return pytest.approx([float(P.height()) for P in points], rel=1e-4)


def search_with(equation, *names, known=(), deadline=NEVER):
    """Use only some sources, and none of the points of the first 2-descent."""
    search = GeneratorSearch(Curve(equation, deadline), Progress(""))
    search.start()
    search.curves.is_descended, search.group.basis = True, []
    search.group.add(map(search.group.curve.minimal, known))
    sources = [source for source in strategy.sources_for(search) if source.name in names]
    assert len(sources) == len(names)
    for _ in search.new_points(sources):
        pass
    return search


@pytest.mark.parametrize(
    ("equation", "names", "height"),
    [
        ([0, 7823], ["the 6-coverings"], 77.6178),
        ([877, 0], ["the 6-coverings"], 95.9804),
        ([0, 7823], ["the 12-coverings"], 77.6178),
        ([-(157**2), 0], ["the 12-coverings"], 54.6009),
        ([0, 7823], ["the 12-coverings of isogenies"], 77.6178),
        (TALL, ["the 12-coverings"], 692.668),
        ([-(157**2), 0], ["the L-series", "Heegner points"], 54.6009),
        ([0, 0, 1, -1, 0], ["the L-series", "Heegner points"], 0.0511114),
        ([0, 0, 1, -1, 0], ["ellrank"], 0.0511114),
    ],
    ids=str,
)
@pytest.mark.slow_except("[[]0, 7823]-[[]'the 6-*", "[[]0, 0, 1, -1, 0]*")
def test_one_source_finds_the_generator(equation, names, height, alone):
    assert [height] == heights(search_with(equation, *names).group.basis)


@pytest.mark.parametrize("name", ["the 6-coverings", "the 12-coverings"])
@pytest.mark.slow
def test_a_second_generator_is_found_beside_a_known_one(name, alone):
    search = search_with([0, 1, 1, -2, 0], name, known=[(0, 0)])
    regulator = search.group.curve.minimal.regulator_of_points(search.group.basis)
    assert float(regulator) == pytest.approx(0.152460178)


@pytest.mark.parametrize(
    ("equation", "known", "expected"),
    [
        (TALL, [], 692.668),
        ([877, 0], [], 95.9804 / 2),  # on the isogenous curve
        ([0, 1, 1, -2, 0], [(0, 0)], 0.152460178 / 0.327000774),  # the part that is orthogonal
    ],
    ids=str,
)
def test_the_predicted_height(equation, known, expected):
    search = search_with(equation, "the L-series", known=known)
    assert search.curves.expected_height(search.group) == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
def test_a_curve_of_bremner_and_macleod():
    """Its conductor is too large for a Heegner point, and its generator is three times lower on an
    isogenous curve."""
    n = 1848
    found = find_generators([0, 4 * n * n + 12 * n - 3, 0, 32 * (n + 3), 0])
    assert heights(found) == [1642.6]


@pytest.mark.slow
def test_an_executor_shares_the_search_in_degree_12(monkeypatch):
    monkeypatch.setattr(strategy.HeegnerPoints, "stages", lambda *_: iter(()))
    with ProcessPoolExecutor(1, get_context("fork")) as executor:
        tasks, submit = [], executor.submit
        executor.submit = lambda *call: tasks.append(call) or submit(*call)
        assert heights(find_generators(TALL, executor=executor)) == [692.668]
    assert any(b"Flags" in saved for _, saved in tasks)


def test_the_warning_says_what_would_go_further():
    advice = "suggests the height 693, or less if Sha is larger; height=700 would go that far"
    with pytest.warns(UserWarning, match=advice):
        assert find_generators(TALL, bound=10**5, height=0) == []


@pytest.mark.slow
def test_a_long_2_descent_is_left_out_unless_there_is_a_timeout():
    a = next_prime(10**11)
    curve = EllipticCurve([0, 1, 1, a * a, 0])
    with pytest.warns(UserWarning, match=r"at least 1: .* a timeout would allow .* the 2-descent"):
        assert [P[0] for P in find_generators(curve)] == [0]


class Scripted(Source):
    """Attempts that only move a simulated clock, by the seconds that they really take."""

    def __init__(self, name, clock, attempts):
        self.name, self._clock, self._attempts = name, clock, attempts

    def _find(self):
        _, real = self._attempts.pop(0)
        if isinstance(real, Exception):
            raise real
        self._clock.append((self.name, real))
        return []

    def stages(self, known):
        while self._attempts:
            yield Attempt(self.name, self._find, self._attempts[0][0])


def turns(monkeypatch, deadline=NEVER, **attempts):
    clock, search = [], GeneratorSearch(Curve([0, 7823], deadline), Progress(""))
    monkeypatch.setattr(generators, "now", lambda: sum(seconds for _, seconds in clock))
    search.group.bound_rank(1)
    sources = [Scripted(name, clock, steps) for name, steps in attempts.items()]
    assert list(search.new_points(sources)) == []
    return "".join(name for name, _ in clock), search


def test_a_source_that_is_slower_than_it_says_loses_its_turn(monkeypatch):
    assert turns(monkeypatch, a=[(1, 1)] * 3, b=[(4, 4)])[0] == "aaab"
    assert turns(monkeypatch, a=[(1, 9)] * 3, b=[(4, 4)])[0] == "abaa"


def test_a_source_is_given_only_minutes_unless_there_is_a_timeout(monkeypatch):
    order, search = turns(monkeypatch, a=[(1, 100)] * 5)
    assert (order, search.budget.left_out) == ("aa", ["more of a"])
    assert turns(monkeypatch, Deadline(1000), a=[(1, 100)] * 5)[0] == "aaaaa"


def test_a_source_that_runs_out_of_memory_does_not_stop_the_others(monkeypatch):
    order, search = turns(monkeypatch, a=[(1, OutOfReach("no memory")), (1, 1)], b=[(2, 2)])
    assert (order, search.obstacle) == ("b", "no memory")


@pytest.mark.parametrize("height", [-1, float("nan"), 10**6, 10**400, "1000", None, True, 1j])
def test_bad_heights(height):
    with pytest.raises((TypeError, ValueError), match=re.escape("height must be a number from 0")):
        find_generators("37a1", height=height)
