"""The steps between degrees, and the models of an elliptic curve."""

from itertools import product

import pytest
from oracles.helpers import GENUS_ONE, short, with_matrices
from sage.all import GF, QQ, EllipticCurve, QuadraticField, matrix, pari, vector

from sage_arith_min import BinaryQuartic, GenusOneModel, PfaffianModel, TernaryCubic

CURVE_389 = EllipticCurve([0, 1, 1, -2, 0])


def shape(m):
    """The minimum of the covariant lattice, which does not depend on the coordinates."""
    return round(float(pari(m.reduce().reduction_covariant()).qfminim(None, 0, 2)[1]), 8)


def small_points(m, bound=2):
    equations = m.equations()
    box = product(range(-bound, bound + 1), repeat=equations[0].parent().ngens())
    return [
        p for p in box if any(p[:2] if m.degree() == 2 else p) and not any(f(*p) for f in equations)
    ]


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.parametrize("field", [QQ, GF(2), GF(3), GF(49), QuadraticField(-1)], ids=str)
def test_model_of_an_elliptic_curve(kind, field):
    curve = CURVE_389.change_ring(field)
    for point in (None, curve(0), curve(0, 0), 7 * curve(1, 0)):
        m = kind.from_elliptic_curve(curve, point)
        assert type(m) is kind
        assert m.c_invariants() == curve.c_invariants()
        assert m.jacobian().is_isomorphic(curve)
        assert field is not QQ or m.is_integral()


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow_except("BinaryQuartic", "TernaryCubic", "QuadricIntersection")
def test_the_point_decides_the_class(kind):
    """Level 0 models are unique here, and (n - 1)O + P depends only on +-P modulo n."""
    P, n = CURVE_389(0, 0), kind._raw_class.degree
    shapes = [shape(kind.from_elliptic_curve(CURVE_389, k * P)) for k in (1, n + 1, -1, 0, n)]
    assert shapes[0] == shapes[1] == shapes[2] != shapes[3] == shapes[4]


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_projection_and_unprojection_keep_invariants_and_integrality(kind, rng):
    small = kind.from_elliptic_curve(CURVE_389, CURVE_389(0, 0)).reduce()
    found = small_points(small)
    assert len(found) > 2
    for point in rng.sample(found, 3):
        g = with_matrices(small, lambda n: matrix(n, lambda i, j: (i + 2) ** j))
        m, square = g * small, g.parts()[-1]
        point = [*(vector(point[: square.nrows()]) * ~square), *point[square.nrows() :]]
        neighbours = []
        if kind is not BinaryQuartic:
            neighbours.append(m.project(point))
        if kind is not PfaffianModel:
            upper = m.unproject(point)
            neighbours += [upper, upper.project([0] * m.degree() + [1])]
        for other in neighbours:
            assert other.c_invariants() == m.c_invariants()
            assert other.is_integral()


def test_unprojection_adds_the_point_to_the_hyperplane_section():
    P = CURVE_389(1, 0)
    cubic = BinaryQuartic.from_elliptic_curve(CURVE_389).unproject(P)
    assert shape(cubic) == shape(TernaryCubic.from_elliptic_curve(CURVE_389, P))
    quintic = cubic.unproject((0, 0, 1)).unproject((0, 0, 0, 1))
    assert shape(quintic) == shape(PfaffianModel.from_elliptic_curve(CURVE_389, 3 * P))
    assert shape(quintic) != shape(PfaffianModel.from_elliptic_curve(CURVE_389, P))


def test_sage_points_are_accepted():
    cubic = TernaryCubic.from_elliptic_curve(CURVE_389)
    assert cubic.project(CURVE_389(1, 0)) == cubic.project((1, 0)) == cubic.project((3, 0, 3))
    assert cubic.project(cubic.curve()(1, 0, 1)) == cubic.project((1, 0))
    quartic = BinaryQuartic.from_elliptic_curve(CURVE_389)
    assert quartic.unproject(quartic.curve()(1, 0)) == quartic.unproject((2, 2, 0))
    assert quartic.unproject(CURVE_389(0)) == quartic.unproject((1, 0, 0))


def test_bad_points():
    cubic = TernaryCubic.from_elliptic_curve(CURVE_389)
    for point, words in [
        ((1, 1, 1), "lie on"),
        ((0, 0, 0), "non-zero"),
        ((1,), "3 coord"),
        (1, "got 1"),
    ]:
        with pytest.raises((TypeError, ValueError), match=words):
            cubic.project(point)
    with pytest.raises(ValueError, match="lie on"):
        TernaryCubic.from_elliptic_curve(CURVE_389, (5, 5))
    with pytest.raises(TypeError, match="elliptic curve, got 37"):
        TernaryCubic.from_elliptic_curve(37)
    with pytest.raises(TypeError, match="class of the degree"):
        GenusOneModel.from_elliptic_curve(CURVE_389)
    with pytest.raises(ValueError, match="got degree 2"):
        BinaryQuartic.from_elliptic_curve(CURVE_389).project((1, 0, 0))
    with pytest.raises(NotImplementedError, match="not 5"):
        PfaffianModel.from_elliptic_curve(CURVE_389).unproject((0, 0, 0, 0, 1))
