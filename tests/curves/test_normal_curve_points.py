"""Curves of degree 6 to 15: local points, rational points and maps."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from oracles.helpers import unimodular
from oracles.normal_curves import by_multiple, hidden
from sage.all import QQ, EllipticCurve, Infinity, QuadraticField, lcm, log

from sage_arith_min import (
    BinaryQuartic,
    KleinMatrix,
    NormalCurve,
    QuadricIntersection,
    TernaryCubic,
)
from sage_arith_min.genus_one.projection import modular_fibres

E37, E389 = EllipticCurve([0, 0, 1, -1, 0]), EllipticCurve([0, 1, 1, -2, 0])
#: It has rank 1, and six points of finite order.
WITH_TORSION = EllipticCurve([1, 0, 1, -33, 68])


def embedded(P, n):
    """The point (1 : x : y : x^2 : ...), in coprime integers."""
    if P.is_zero():
        return (0,) * (n - 1) + (1,)
    x, y = P.xy()
    values = [QQ(1)] + [x ** (k // 2 - 1) * y if k % 2 else x ** (k // 2) for k in range(2, n + 1)]
    scale = lcm(c.denominator() for c in values) * next(filter(None, values[::-1])).sign()
    return tuple(c * scale for c in values)


def height(point):
    return max(map(abs, point))


@pytest.mark.parametrize(
    "n, bound",
    [(6, 10**7), (7, 10**8), (12, 10**12), (12, 10**20)],
    ids=["6", "7", "12", "12-long"],
)
@pytest.mark.slow_except("7")
def test_the_points_are_those_of_the_mordell_weil_group(n, bound, rng):
    """The largest bound is beyond 64 bits."""
    start = NormalCurve.from_elliptic_curve(E389, n)
    g = start.transformation(unimodular(n, rng))
    P, Q, reach = E389(-1, 1), E389(0, -1), 9
    images = {
        (a, b): g(embedded(a * P + b * Q, n))
        for a, b in product(range(-reach, reach + 1), repeat=2)
    }
    expected = {x for x in images.values() if height(x) <= bound}
    assert all(height(x) > bound for key, x in images.items() if height(key) >= reach - 1)
    found = (g * start).rational_points(bound)
    assert (set(found), len(found)) == (expected, len(expected))
    assert len(found) > 20


def test_a_model_that_is_not_minimal_is_searched_as_it_stands(rng):
    start = NormalCurve.from_elliptic_curve(E37, 6)
    g = start.transformation(unimodular(6, rng).with_rescaled_row(0, 7 * 11 * 13))
    images = (g(embedded(k * E37(0, 0), 6)) for k in range(-30, 31))
    expected = {x for x in images if height(x) <= 10**6}
    m = NormalCurve((g * start).equations())
    assert set(m.rational_points(10**6)) == expected
    assert m.rational_points(10**6, first=True)[0] in expected


@pytest.mark.slow
def test_the_options_of_a_search():
    m = NormalCurve.from_elliptic_curve(E389, 6)
    with ThreadPoolExecutor(2) as executor:
        assert m.rational_points(10**9, executor=executor) == m.rational_points(10**9)
    with pytest.warns(UserWarning, match="out of time"):
        assert m.rational_points(10**20, timeout=2)
    with pytest.raises(ValueError, match=r"at most 10\^20"):
        m.rational_points(10**21)


@pytest.mark.parametrize("n", [6, 7, 8, 12])
@pytest.mark.slow_except("6", "7")
def test_the_maps_of_an_embedded_curve(n):
    E, points = E389, [E389(0), E389(-1, 1), E389(0, -1), E389(4, 8)]
    m = NormalCurve.from_elliptic_curve(E, n)
    f, covering = m.weierstrass_isomorphism(embedded(E(0), n), E), m.covering_map(E)
    sign = 1 if f(embedded(points[1], n)) == points[1] else -1
    for P in points:
        assert f(embedded(P, n)) == sign * P
        assert (~f)(sign * P) == embedded(P, n)
        assert covering(embedded(P, n)) == sign * n * P
    P = points[-1]
    assert E([form(*embedded(P, n)) for form in f.defining_polynomials()]) == sign * P
    back = [form(*(sign * P)) for form in (~f).defining_polynomials()]
    assert [c * embedded(P, n)[0] / back[0] for c in back] == list(embedded(P, n))


def test_maps_on_other_fields_and_their_composites(rng):
    m = hidden(NormalCurve.from_elliptic_curve(E37, 6, E37(0, 0)).reduce(), [2], rng)
    small, g = m.simplify(transformation=True)
    composite = small.covering_map(E37) * g
    assert sorted(composite == a * m.covering_map(E37) for a in E37.automorphisms()) == [
        False,
        True,
    ]
    f = small.weierstrass_isomorphism(target=E37)
    P = E37.change_ring(QuadraticField(97)).lift_x(QQ(3))
    assert list(f((~f)(P))) == list(P)
    difference = small.covering_map(E37)((~f)(P)) - 6 * P
    assert list(difference) == list(small.covering_map(E37)((~f)(E37(0))))
    x, y, z = f(small.local_point(5))
    assert (y * y * z + y * z * z - x**3 + x * z * z).valuation() > 5
    # In Sage 9.5 a morphism has one set of formulas, which vanish at a few points.
    points = ((k * E37(0, 0), (~f)(k * E37(0, 0))) for k in range(4, 40))
    image, point = next(x for x in points if any(F(*x[1]) for F in f.defining_polynomials()))
    assert f.morphism()(f.morphism().domain()(point)) == image


@pytest.mark.parametrize("n", [6, 7, 12])
@pytest.mark.slow_except("6")
def test_a_large_point_becomes_small_and_is_found_again(n):
    P = 100 * E37(0, 0)
    m, point = NormalCurve.from_point(P, n)
    covering = m.covering_map(E37)
    assert m.discriminant() == 37
    assert log(height(point)) < P.height() / (2 * n) + 4
    assert covering(point) in (P, -P)
    assert covering.preimages(covering(point)) == [point]
    assert covering.preimages(covering(point) + E37(0, 0)) == []


@pytest.mark.parametrize("rounds", [40, 0], ids=["primes", "number field"])
@pytest.mark.slow_except("primes")
def test_a_fibre_is_a_coset_of_the_torsion(rounds, monkeypatch):
    monkeypatch.setattr(modular_fibres, "_ROUNDS", rounds)
    E = WITH_TORSION
    (P,), covering = E.gens(), NormalCurve.from_elliptic_curve(E, 6).covering_map(E)
    assert (len(E.torsion_points()), P.order()) == (6, Infinity)
    expected = {embedded(P + T, 6) for T in E.torsion_points()}
    assert set(covering.preimages(covering(embedded(P, 6)))) == expected


LOW = [
    (TernaryCubic("3x^3 + 4y^3 + 5z^3"), 2),
    (TernaryCubic("x^3 + 7y^3 + 49z^3"), 2),
    (TernaryCubic("x^3 + 2y^3 + 103z^3"), 2),
    (TernaryCubic("x^3 + 2y^3 + 4z^3"), 3),
    (BinaryQuartic("y^2 = -x^4 + 5x^2 - 7"), 3),
    (BinaryQuartic("y^2 = -(x^2 - 2)(x^2 - 3)"), 3),
    (BinaryQuartic("y^2 = -(x^2 + 1)(x^2 + 101)"), 4),
    (BinaryQuartic("y^2 = 2(x^2 + 2)^2 + 101x"), 3),
    (BinaryQuartic("y^2 = 2(x^2 + 2)^2 + 101^2 x"), 3),
    (BinaryQuartic("y^2 = -(x^2 - 2)^2 + x/10^12"), 3),
    (QuadricIntersection("a^2 + b^2 + c^2 + d^2, a^2 + 2b^2 - c^2 + 5d^2"), 2),
]


@pytest.mark.parametrize("i", range(len(LOW)))
@pytest.mark.slow_except("1", "4")
def test_solubility_does_not_depend_on_the_embedding(i, rng):
    low, k = LOW[i]
    m = hidden(NormalCurve(by_multiple(low, k)), [6], rng)
    bad = low.insoluble_places()
    assert m.insoluble_places() == bad
    for p in (2, 3, 101, Infinity):
        assert m.is_locally_soluble(p) == (p not in bad)
        if p not in bad:
            point = m.local_point(p, 100)
            integral = [f / f.content() for f in m.equations()]
            size = sum(abs(c) for f in integral for c in f.coefficients())
            values = [f(*point) for f in integral]
            assert all(
                abs(v) < 2.0**-90 * size if p == Infinity else v.valuation() >= 90 for v in values
            )


def test_a_curve_with_no_point():
    m = NormalCurve(by_multiple(TernaryCubic("3x^3 + 4y^3 + 5z^3"), 2))
    assert m.has_rational_point() is False
    assert "no class of E(Q)/6" in m.why_no_point()


@pytest.mark.slow
def test_a_point_beyond_the_first_search(rng):
    low = TernaryCubic("x^3 + y^3 = 382z^3")
    m = hidden(NormalCurve(by_multiple(low, 2)), [3], rng)
    answer, point = m.has_rational_point(point=True)
    assert answer is True
    assert not any(f(*point) for f in m.equations())


def test_projection_keeps_the_curve():
    m, point = NormalCurve.from_point(5 * E37(0, 0), 7)
    for degree in (6, 5):
        m = m.project(point)
        assert (m.degree(), m.jacobian().minimal_model()) == (degree, E37)
        point = m.rational_points(50)[0]
    with pytest.raises(ValueError, match="must lie on the curve"):
        NormalCurve.from_elliptic_curve(E37, 12).project(range(12))


def test_a_klein_matrix_has_the_points_of_its_curve():
    P = 20 * E37(0, 0)
    m, point = KleinMatrix.from_point(P, 7)
    found = m.rational_points(1000)
    assert point in found
    assert {m.rank_at(x) for x in found} == {2}
    assert m.covering_map()(point) in (P, -P)
