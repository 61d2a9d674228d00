"""Points on 2-coverings of genus 2 Jacobians, against brute force and the points that made them."""

from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import pytest
from oracles.helpers import hidden, random_model
from oracles.jacobian import add, curve_through, divisors, x
from sage.all import GF, QQ, HyperellipticCurve, dumps, gcd, loads

from sage_arith_min import Genus2Covering, examples, read_model, selmer_group
from sage_arith_min.genus_two import sieve

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

R = x.parent()
SPLIT = (x**2 + 1) * (x - 2) * (x + 1) * (x**2 - 2)
#: A curve y^2 + hy = g, and a point in its standard form.
CASES = [
    (x**6 - x + 1, 0, (x**2 - x, 1 - 2 * x)),
    (x**6 - x + 1, 0, (x**2, 1 - x / 2)),
    (x**6 - x + 1, 0, (x, 1 - x**3)),
    (x**6 - x + 1, 0, (1, x**3)),
    (x**6 - x + 1, 0, (1, 0)),
    (x**6 + x**4 + x**2 - 2, 0, (x**2 - 1, x)),
    (3 * x**6 + 6, 0, (x**2 - 1, 3)),
    (SPLIT, 0, (x**2 + 1, 0)),
    (SPLIT, 0, (x**2 - 2 * x, 2 - x)),
    (SPLIT, 0, (x - 2, x**3 - 8)),
    (x**5 - x + 1, 0, (x**2 - x, 1)),
    (x**5 - x + 1, 0, (x, 1)),
    (x**5 - x, 0, (x - 1, 0)),
    (x**5 - x, 1, (x - 2, 5)),
    (x**2 + x, x**3 + 1, (x**2 + x, 0)),
    (x**2 + x, x**3 + 1, (1, 1)),
    (x**5 / 9 + QQ((1, 4)), 0, (x, QQ((1, 2)))),
]


def is_up_to_sign(pair, P, h):
    """Whether two pairs differ by a sign, and by terms of v that do not count."""
    (u, v), (U, V) = map(R, pair), map(R, P)
    rests = (v - V, v + V + h)
    return u == U and any(
        r % u == 0 and (u.degree() == 2 or r.degree() < 2 + u.degree()) for r in rests
    )


@pytest.mark.parametrize(("g", "h", "P"), CASES, ids=lambda value: str(value).replace(" ", ""))
@pytest.mark.slow_except("x^6-x+1-0-(x^2-x,-2*x+1)", "x^5-x+1-0-(x,1)")
def test_the_covering_map_undoes_from_point(g, h, P, rng):
    C = HyperellipticCurve(g, h)
    model, point = Genus2Covering.from_point(C, P)
    assert is_up_to_sign(model.covering_map()(point), P, h)
    assert point in model.rational_points(max(map(abs, point)))
    copy = loads(dumps(model))
    assert (copy, copy.covering_map()(point)) == (model, model.covering_map()(point))
    small, move = hidden(model, rng).is_equivalent(model, transformation=True)
    assert small
    assert is_up_to_sign((~move * model).covering_map()((~move)(point)), P, h)
    S = selmer_group(C)
    assert S.class_of(model) == S.class_of(P)


def test_sages_own_points_are_taken():
    for f, x0 in [(x**5 - x + 1, 0), (x**6 - x + 1, None)]:
        C = HyperellipticCurve(f)
        J = C.jacobian()(QQ)
        P = J([x**2 - x, R(1)]) if x0 is None else 5 * J(C(0, 1))
        model, point = Genus2Covering.from_point(C, P)
        assert is_up_to_sign(model.covering_map()(point), (P[0], P[1]), 0)
        assert selmer_group(C).class_of(P - P if x0 == 0 else J(0)).is_zero()


def test_a_quintic_with_a_cubic_cross_term_has_the_usual_pairs():
    model, point = Genus2Covering.from_point("y^2 + 2x^3y = -x^6 + x^5 - x + 1", (x, 1))
    assert model.covering_map()(point) == (x, 1)


@pytest.mark.skipif(hasattr(HyperellipticCurve(x**6 + 1), "is_split"), reason="Sage records it")
def test_a_point_at_infinity_that_sage_does_not_record_is_not_guessed():
    C = HyperellipticCurve(x**2 + 2 * x, x**3 + 1)
    with pytest.raises(ValueError, match="which point at infinity"):
        Genus2Covering.from_point(C, C.jacobian()(QQ)(C(0, 0)))


@pytest.mark.skipif(
    not hasattr(HyperellipticCurve(x**6 + 1), "is_split"), reason="Sage has no points at infinity"
)
def test_sages_group_law_with_points_at_infinity():
    C = HyperellipticCurve(x**2 + 2 * x, x**3 + 1)
    J, S = C.jacobian(), selmer_group(C)
    points = [J(P, Q) for P, Q in product([*C.points_at_infinity(), C(0, 0), C(0, -1)], repeat=2)]
    assert any(map(S.class_of, points))
    for P, Q in product(points, points[:8]):
        assert S.class_of(P + Q) == S.class_of(P) + S.class_of(Q)


def test_a_huge_point_becomes_small_and_nothing_is_factored(rng, capsys):
    points = [(QQ(a), QQ(b)) for a, b in [(-1, 2), (0, 1), (1, -2), (2, 3)]]
    f = curve_through(points, rng)
    P, *_, Q = divisors(points)
    for _ in range(3):
        P = add(f, P, P)
    P = add(f, P, Q)
    model, point = Genus2Covering.from_point(f, P)
    digits = max(c.height() for c in P[0]).ndigits()
    assert max(map(abs, point)).height().ndigits() < digits / 3 > 15
    assert is_up_to_sign(model.covering_map()(point), P, 0)
    assert capsys.readouterr().err == ""


def brute_force(model, bound):
    (quartic,) = model.kummer_surface().defining_polynomials()
    covers = [model.double_cover(i, j) for i in range(4) for j in range(i)]
    return {
        P
        for P in product(range(-bound, bound + 1), repeat=4)
        if not quartic(P) and gcd(P) == 1 and next(filter(None, P[::-1])) > 0
        if all((-c(*P, 0) / model.sextic()[6]).is_square() for c in covers)
    }


@pytest.mark.slow_except("0")
@pytest.mark.parametrize("seed", range(4))
def test_the_search_agrees_with_brute_force(seed, rng):
    g, h, P = CASES[[0, 7, 10, 4][seed]]
    model = Genus2Covering.from_point(HyperellipticCurve(g, h), P)[0]
    bad = model.transformation(1, [[1, 0, 0, 0], [0, 3, 0, 0], [1, 0, 5, 0], [0, 0, 0, 1]]) * model
    assert model.rational_points(5)
    for m in (model, bad, random_model(Genus2Covering, rng, 1)):
        assert set(m.rational_points(5)) == brute_force(m, 5)


@pytest.mark.slow_except("32")
@pytest.mark.parametrize("bound", [31, 32, 64, 100])
def test_planted_points_are_found_at_the_edges_of_the_words_and_blocks(bound, monkeypatch):
    monkeypatch.setattr(sieve, "_BLOCK", 300)
    x1, x2, x3, x4 = QQ["x1,x2,x3,x4"].gens()
    first, second = (
        x1**4 + 2 * x2**4 - 7 * x3**4 + x1 * x4**3,
        x4**4 - 5 * x1 * x2 * x3 * x4 + x3**4,
    )
    for triple in product((0, 1, bound), (-bound, bound), (-bound, -1, bound)):
        P = (
            (*triple, bound - 1)
            if triple[0] or triple[1] > 0
            else (0, bound, -triple[2], bound - 1)
        )
        surface = sieve.Surface.of(first * second(P) - second * first(P))
        found = [tuple(Q) for step in sieve.Sieve(surface, bound).steps() for Q in step.points]
        assert P in found


def test_options_of_the_search():
    model, point = Genus2Covering.from_point(x**6 - x + 1, (x**2 - x, 1))
    every = model.rational_points(150)
    assert every == sorted(every, key=lambda P: (max(map(abs, P)), P))
    assert len({model.covering_map()(P) for P in every}) == len(every) > 10
    assert model.rational_points(150, first=True)[0] in every
    with pytest.warns(UserWarning, match="cut short"):
        assert point in model.rational_points(10**5, timeout=1)


@pytest.mark.slow
def test_an_executor_shares_the_search():
    model, _ = Genus2Covering.from_point(x**6 - x + 1, (x**2 - x, 1))
    with ProcessPoolExecutor(1, get_context("fork")) as executor:
        tasks, submit = [], executor.submit
        executor.submit = lambda *call: tasks.append(call) or submit(*call)
        assert model.rational_points(800, executor=executor) == model.rational_points(800)
    assert tasks


@pytest.mark.parametrize("f", [x**5 - x + 1, 3 * x**5 - 3 * x, x**5 / 7 + 1], ids=str)
@pytest.mark.slow_except("3*x^5 - 3*x")
def test_the_class_takes_quintics(f):
    S = selmer_group(f)
    for model in S.coverings():
        assert model.hyperelliptic_curve().hyperelliptic_polynomials()[0] == f
        assert Genus2Covering(f, model.scale(), model.form()) == model == read_model(repr(model))
        xi, m = model.selmer_element()
        assert f.monic().resultant(xi) == m * m
        assert S.class_of(Genus2Covering.from_selmer_element(f, xi, m)) == S.class_of(model)
        if S.dimension() > 2:
            break


def test_bad_input():
    model = examples.fisher_liu().simplify()
    (quartic,) = model.kummer_surface().defining_polynomials()
    box = product(range(1, 9), *[range(-8, 9)] * 3)
    not_lifting = next(P for P in box if not quartic(P))
    for call, error, message in [
        (lambda: model.covering_map()((1, 2, 3, 1000)), ValueError, "Kummer surface"),
        (lambda: model.covering_map()(not_lifting), ValueError, "only over Q\\(sqrt"),
        (lambda: model.rational_points(10**6), ValueError, "at most 10"),
        (lambda: model.is_locally_soluble(4), ValueError, "prime"),
        (lambda: model.change_ring(GF(101)).rational_points(5), NotImplementedError, "over Q"),
    ]:
        with pytest.raises(error, match=message):
            call()
