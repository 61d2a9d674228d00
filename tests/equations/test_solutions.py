"""The solutions of a user's equations, against brute force and against known answers."""

from itertools import islice, product, takewhile
from math import gcd

import pytest
from sage.all import QQ, ZZ, EllipticCurve, PolynomialRing, lcm, matrix, next_prime, vector

from sage_arith_min import rational_solutions
from sage_arith_min.equations import solutions as module
from sage_arith_min.mordell_weil.verdict import Verdict

PLANE = PolynomialRing(QQ, "x, y")
SPACE = PolynomialRing(QQ, "x, y, z")


def height(solution):
    denominator = lcm([z.denominator() for z in solution])
    return max(denominator, *(abs(z) * denominator for z in solution))


def listed(equations, **options):
    return (tuple(s.values()) for s in rational_solutions(equations, **options))


def up_to(equations, bound):
    return list(takewhile(lambda s: height(s) <= bound, listed(equations)))


def by_brute_force(f, bound):
    """Solve for y at every x whose height is small enough."""
    line = PolynomialRing(QQ, "y")
    abscissae = {QQ(a) / b for a in range(-bound, bound + 1) for b in range(1, bound + 1)}
    points = [(a, b) for a in abscissae for b, _ in f(a, line.gen()).roots()]
    return sorted((P for P in points if height(P) <= bound), key=lambda P: (height(P), P))


@pytest.mark.slow_except("*(x - 5)*", "*7*x - 6*")
@pytest.mark.parametrize(
    "text",
    [
        "y^2 + y - x^3 + x",
        "y^2 + y - x^3 + 7*x - 6",
        "y^2 + x*y - x^3 + 1070*x - 7812",
        "y^2 - x^3 + 25*x",
        "x^3 + y^3 - 19",
        "y^2 - x^4 - 3*x - 5",
        "y^2 - (x - 5)^2*(x^3 + 17)",
        "y^3 - (x^2 + 2)^2*(x - 3)^2",
        "12*x*(x - 1) - y*(y - 1)*(y - 2)*(y - 3)",
        "x^2*y^2 + x^2 + y^2 - 9",
        "(x^2 + y^2)^2 - 3*y*(x^2 + y^2) + x - 7",
    ],
)
def test_the_small_solutions_are_those_of_brute_force_in_the_same_order(text):
    f = PLANE(text)
    assert up_to(f, 40) == by_brute_force(f, 40)


def test_homogeneous_solutions_are_coprime_integers_once_each():
    f = SPACE("x^3 + y^3 + z^3 - 6*x*y*z")
    found = up_to(f, 20)
    box = product(range(-20, 21), repeat=3)
    expected = [
        (x, y, z)
        for x, y, z in box
        if x**3 + y**3 + z**3 == 6 * x * y * z and gcd(x, gcd(y, z)) == 1
    ]
    assert len(found) == 9
    assert sorted([*found, *(tuple(-z for z in P) for P in found)]) == expected
    assert all(z.parent() is ZZ for P in found for z in P)


def test_the_order_is_that_of_the_multiples_of_a_generator():
    E = EllipticCurve([0, 0, 1, -1, 0])
    multiples = [(n * E(0, 0)).xy() for n in range(-60, 61) if n]
    expected = sorted(multiples, key=lambda P: (height(P), P))[:80]
    assert list(islice(listed("y^2 + y = x^3 - x"), 80)) == expected


@pytest.mark.slow_except("*multiple0*")
@pytest.mark.parametrize("multiple", [(3, 1), (2, -4), (7, 0)])
def test_a_small_solution_that_is_far_out_in_the_group_comes_first(multiple):
    """The coordinates are changed so that a large point of the curve becomes (1 : 0 : 0)."""
    E = EllipticCurve([0, 1, 1, -2, 0])
    P, Q = E(0, 0), E(1, 0)
    far = vector(multiple[0] * P + multiple[1] * Q)
    change = matrix([far * far.denominator(), [3, 1, 4], [1, 5, 9]])
    f = SPACE(E.defining_polynomial())(*(vector(SPACE.gens()) * change))
    images = (vector(a * P + b * Q) / change for a, b in product(range(-14, 15), repeat=2))
    heights = sorted(height(v / next(filter(None, v))) for v in images)
    found = list(islice(listed(f), 40))
    assert found[0] == (1, 0, 0)
    assert [height(s) for s in found] == heights[:40]


def test_the_sum_of_two_cubes_has_no_solution_at_infinity():
    first, second = islice(listed("x^3 + y^3 = 382"), 2)
    assert first[0] ** 3 + first[1] ** 3 == 382 and first == second[::-1]
    assert first[0].denominator() == 8122054393485793893167719500929060093151854013194574


def test_the_positive_solution_of_bremner_and_macleod():
    solutions = rational_solutions("a/(b + c) + b/(a + c) + c/(a + b) = 4")
    positive = next(s for s in solutions if min(s.values()) > 0)
    assert sorted(positive.values()) == [
        4373612677928697257861252602371390152816537558161613618621437993378423467772036,
        36875131794129999827197811565225474825492979968971970996283137471637224634055579,
        154476802108746166441951315019919837485664325669565431700026634898253202035277999,
    ]


def test_no_denominator_vanishes():
    assert sorted(listed("a/b + b/c + c/a = 5")) == [(1, 2, 4), (2, 4, 1), (4, 1, 2)]
    assert list(listed("a/(b + c) + b/(a + c) + c/(a + b) = 3")) == []


def test_a_singular_point_is_a_solution_though_no_branch_is_rational():
    assert list(listed("y^2 = (x - 1)^2 (2x^4 - 34)")) == [(1, 0)]
    assert list(listed("y^2 = -x^2 (x^4 + 1)")) == [(0, 0)]
    assert list(listed("3x^3 + 4y^3 + 5z^3")) == []


def test_four_squares_in_progression_are_equal():
    found = list(listed("a^2 + c^2 = 2b^2, b^2 + d^2 = 2c^2"))
    assert len(set(found)) == 8 and {abs(z) for P in found for z in P} == {1}


def test_a_solution_answers_to_names_and_to_variables():
    x, y = PLANE.gens()
    f = y**2 - x**3 + 2
    solution = next(rational_solutions(f))
    assert (solution["x"], solution[y]) == (3, -5)
    assert f.subs(solution) == 0


def test_a_group_that_is_not_provably_whole_warns(monkeypatch):
    """The search is cut down so far that it misses the generator, of height 77."""
    search = module.search
    monkeypatch.setattr(
        module, "search", lambda E, known, _, end: search(E, known, 1, end, height=0)
    )
    with pytest.warns(UserWarning, match="solutions may be missing.*at least 0 and at most 1"):
        assert list(listed("y^2 = x^3 + 7823")) == []


def test_ctrl_c_in_the_search_for_generators_stops_the_call(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("sage_arith_min.elliptic.generators.sources_for", interrupt)
    with pytest.raises(KeyboardInterrupt):
        rational_solutions("y^2 = x^3 + 7823")


def test_a_curve_that_is_undecided_warns(monkeypatch):
    monkeypatch.setattr(module, "decide", lambda model, deadline: Verdict())
    with pytest.warns(UserWarning, match="none was ruled out"):
        assert list(listed("y^2 = (x - 1)^2 (2x^4 - 34)")) == [(1, 0)]


def test_a_discriminant_that_cannot_be_factored_is_no_obstacle_to_the_time_limit():
    n = next_prime(10**60) * next_prime(3 * 10**61)
    with pytest.warns(UserWarning, match="solutions may be missing.*while factoring"):
        rational_solutions(f"y^2 = x^3 + {n}x + {n}^2", timeout=1)


def test_bad_input_is_refused_in_the_call_itself():
    with pytest.raises(ValueError, match="genus 2"):
        rational_solutions("y^3 = x^4 + x^2")
    with pytest.raises(ValueError, match="timeout"):
        rational_solutions("y^2 = x^3 + 1", timeout=0)
