"""Coverings of degree 6 and 12. The oracles are the group law, and the maps of lower degree."""

from random import Random

import pytest
from sage.all import GF, QQ, EllipticCurve, Qp, RealField, dumps, loads, matrix

from sage_arith_min import (
    BinaryQuartic,
    NormalCurve,
    QuadricIntersection,
    TernaryCubic,
    composite_coverings,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

KINDS = {2: BinaryQuartic, 3: TernaryCubic, 4: QuadricIntersection}
#: 37a1; j = 0; j = 1728 with 2-torsion; and a point of order 6, with six bad primes.
POINTS = {
    "37a1": ([0, 0, 1, -1, 0], (0, 0)),
    "j=0": ([0, -2], (3, 5)),
    "j=1728": ([-25, 0], (-4, 6)),
    "torsion": ([0, 109, 0, 224, 0], (-100, 260)),
}


def hidden(model, random):
    """Move a model by a matrix that is not unimodular, and rescale it."""
    n = model.degree()
    while abs((B := matrix(QQ, n, n, lambda *_: random.randint(-9, 9))).det()) < 2:
        pass
    u = QQ(random.choice([-3, 2])) / 5
    parts = {2: (u, [1, 0, -2], B), 3: (u, B), 4: (matrix([[u, 1], [0, 1]]), B)}[n]
    return model.transformation(*parts) * model


def signs(P):
    return {P, -P}


@pytest.mark.parametrize(
    ("n", "name"), [*((2, name) for name in POINTS), (3, "37a1"), (3, "torsion")]
)
@pytest.mark.slow_except("2-j=0")
def test_a_point_lifts_and_the_tower_commutes(n, name):
    E = EllipticCurve(POINTS[name][0])
    P, random = 7 * E(POINTS[name][1]), Random(name)
    low, high = (hidden(KINDS[k].from_point(P)[0], random) for k in (n, n + 1))
    images = []
    for sign, (m, to_low, to_high) in zip((1, -1), composite_coverings(low, high, maps=True)):
        assert isinstance(m, NormalCurve)
        assert m.degree() == n * (n + 1)
        assert m.discriminant() == E.minimal_model().discriminant()
        assert (to_low.degree(), to_high.degree()) == ((n + 1) ** 2, n**2)
        assert (to_low.codomain(), to_high.codomain()) == (low, high)
        for point in m.rational_points(10**5):
            images.append(image := m.covering_map(E)(point))
            assert low.covering_map(E)(to_low(point)) == image
            assert high.covering_map(E)(to_high(point)) == sign * image
    # The classes are P modulo n, and P or -P modulo n + 1; each up to sign.
    generator = E(POINTS[name][1])
    assert signs(generator if n == 2 else 5 * generator) & set(images)
    assert signs(generator) & set(images)


@pytest.fixture(scope="module")
def tower():
    E = EllipticCurve([0, 0, 1, -1, 0])
    low, high = (hidden(KINDS[k].from_point(E(0, 0))[0], Random(1)) for k in (2, 3))
    return E, low, high, composite_coverings(low, high, maps=True)


def test_the_maps_compose_compare_and_are_saved(tower):
    E, low, high, ((m, to_low, to_high), (other, _, onto_high)) = tower
    assert low.covering_map(E) * to_low == m.covering_map(E) == high.covering_map(E) * to_high
    assert high.covering_map(E) * onto_high != other.covering_map(E)
    point = m.rational_points(100)[0]
    for f in (to_low, to_high):
        assert loads(dumps(f)) == f
        assert loads(dumps(f))(point) == f(point)


@pytest.mark.slow
def test_formulas_and_approximate_points(tower):
    _, low, high, ((m, to_low, to_high), _) = tower
    for model, f in ((low, to_low), (high, to_high)):
        (equation,), forms = model.equations(), f.defining_polynomials()
        values = [[g(*point) for g in forms] for point in m.rational_points(1000)]
        assert sum(map(any, values)) > 2
        assert not any(equation(*value) for value in values)
        assert equation.change_ring(Qp(7))(*f(m.local_point(7))).valuation() > 10
        real = equation.change_ring(RealField(200))(*f(m.local_point(float("inf"), 200)))
        assert abs(real) < 1e-30


@pytest.mark.slow
def test_two_curves_without_a_point_give_one_that_is_locally_soluble_and_has_none():
    selmer = TernaryCubic("3x^3 + 4y^3 + 5z^3")
    trivial = BinaryQuartic.from_elliptic_curve(selmer.jacobian())
    m, _ = composite_coverings(trivial, selmer)
    assert (m.is_locally_soluble(), m.has_rational_point()) == (True, False)


def test_bad_pairs():
    E = EllipticCurve([0, 0, 1, -1, 0])
    quartic, cubic, quadrics = (KINDS[n].from_elliptic_curve(E) for n in (2, 3, 4))
    twist = TernaryCubic.from_elliptic_curve(E.quadratic_twist(5))
    for pair, error, message in [
        ((cubic, quartic), ValueError, "2 and 3, or 3 and 4, in that order, got 3 and 2"),
        ((quartic, quadrics), ValueError, "got 2 and 4"),
        ((quartic, twist), ValueError, "Jacobians must be isomorphic.* twists of each other"),
        ((TernaryCubic("x^3 + y^3 + z^3"), quadrics), ValueError, "isomorphic, but .* are not"),
        ((quartic, TernaryCubic("x^3 + y^3 + xyz")), ValueError, "singular"),
        ((quartic, cubic.change_ring(GF(5))), NotImplementedError, "over Q"),
        ((E, cubic), TypeError, "two genus one models"),
        ((quartic, cubic, "yes"), TypeError, "maps"),
    ]:
        with pytest.raises(error, match=message):
            composite_coverings(*pair)
