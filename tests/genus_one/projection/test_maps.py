"""The covering map, the isomorphism with the Jacobian, and points carried by transformations."""

from itertools import product

import pytest
from oracles.finite_fields import points_by_trial
from oracles.helpers import GENUS_ONE, LENGTHS, MARKED, inflate, scramble, short
from sage.all import GF, QQ, RR, EllipticCurve, NumberField, QuadraticField

from sage_arith_min import (
    BinaryQuartic,
    Hypercube,
    KleinMatrix,
    RubiksCube,
    TernaryCubic,
    TwoTwoForm,
    examples,
)

E = EllipticCurve([0, 1, 1, -2, 0])
P, Q = E(0, 0), E(1, 0)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 9])
@pytest.mark.parametrize("kind", GENUS_ONE + MARKED, ids=short)
@pytest.mark.slow_except("*-2")
def test_over_small_finite_fields(kind, q, rng):
    field, checked = GF(q), 0
    while checked < (4 if q < 7 else 1):
        m = kind([rng.choice(list(field)) for _ in range(LENGTHS[kind])])
        if m.is_singular():
            continue
        checked += 1
        points, curve, covering = points_by_trial(m), m.jacobian(), m.covering_map()
        n = m._raw.associated().degree
        for origin in rng.sample(points, min(3, len(points))):
            f, inverse = m.weierstrass_isomorphism(origin)
            images = [f(point) for point in points]
            assert f(origin) == curve(0)
            assert sorted(images) == sorted(curve.points())
            assert [inverse(image) for image in images] == points
            assert all(f(inverse(image)) == image for image in curve.points())
            # Up to an automorphism, the covering map is n times f, followed by a translation.
            differences = [covering(point) - covering(origin) for point in points]
            assert any(
                differences == [n * a(image) for image in images] for a in curve.automorphisms()
            )


@pytest.mark.parametrize("field", [QQ, QuadraticField(5), GF(101)], ids=str)
@pytest.mark.parametrize("n", [2, 3, 4, 5])
@pytest.mark.slow_except("*-Rational Field")
def test_on_a_curve_embedded_by_n_times_the_origin(n, field, rng):
    curve = E.change_ring(field)
    points = [curve(i * P + j * Q) for i in range(-2, 3) for j in (0, 1)]
    if n < 4:
        m = GENUS_ONE[n - 2].from_elliptic_curve(curve)
        coordinates = points
    else:
        klein = KleinMatrix.from_elliptic_curve(curve, 5)
        m = klein.pfaffian_model()
        coordinates = [
            (z * z, x * z, y * z, x * x, x * y) if z else (0, 0, 0, 0, 1) for x, y, z in points
        ]
        if n == 4:
            ring = klein.equations()[0].parent()
            one, x, y, xx, _ = ring.gens()
            m = GENUS_ONE[2]([x * x - one * xx, y * y + y * one - x * xx - x * x + 2 * x * one])
            coordinates = [c[:4] if c[0] else (0, 0, 0, 1) for c in coordinates]
    back, covering = m.jacobian().isomorphism_to(curve), m.covering_map()
    images = [back(covering(c)) for c in coordinates]
    assert images in ([n * point for point in points], [-n * point for point in points])


def test_the_fermat_cubic():
    m, points = TernaryCubic([1, 1, 1] + [0] * 7), [(-1, 1, 0), (-1, 0, 1), (0, -1, 1)]
    f = m.weierstrass_isomorphism(m.curve()(points[0]))
    assert len({f(point) for point in points}) == 3
    assert [f.inverse()(f(point)) for point in points] == points
    assert len({m.covering_map()(point) for point in points}) == 1
    with pytest.raises(ValueError, match="lie on the curve"):
        f((1, 1, 1))
    with pytest.raises(ValueError, match="lie on the curve"):
        (~f)((5, 5))


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow_except("BinaryQuartic", "TernaryCubic")
def test_from_point(kind):
    curve = EllipticCurve([1, 0, 1, -3961560, -3035251137])
    generator, n = curve(QQ(-10343) / 9, QQ(15502) / 27), kind._raw_class.degree
    for k in (0, 1, 7, 11, 13):
        point = k * generator
        m, small = kind.from_point(point)
        assert m.discriminant() == curve.minimal_model().discriminant()
        assert m.jacobian().isomorphism_to(curve)(m.covering_map()(small)) in (point, -point)
        if k:
            assert max(map(abs, m.coefficients())) < 10 ** (7 - n)
            assert abs(RR(max(map(abs, small[:n]))).log() - point.height() / (2 * n)) < 4
    with pytest.raises(TypeError, match="point of an elliptic curve"):
        kind.from_point((1, 2))


@pytest.mark.parametrize("kind", GENUS_ONE + MARKED, ids=short)
@pytest.mark.slow_except("BinaryQuartic", "TernaryCubic", "QuadricIntersection", "*Cube")
def test_a_point_goes_back_to_the_users_equations(kind, rng):
    built = kind.from_elliptic_curve(E, *[P, Q][: 2 if kind is Hypercube else 1])
    big = scramble(inflate(built, rng, 30), rng, 5)
    small, g = big.simplify(transformation=True)
    point = next(p for p in candidates(small) if lies_on(small, p))
    original = (~g)(point)
    assert lies_on(big, original)
    assert g(original) == g((~g)(point))
    image = big.jacobian().isomorphism_to(small.jacobian())(big.covering_map()(original))
    assert image in (small.covering_map()(point), -small.covering_map()(point))


def candidates(m):
    n = {BinaryQuartic: 3, TwoTwoForm: 4, Hypercube: 4, RubiksCube: 3}.get(type(m)) or m.degree()
    return product(range(-2, 3), repeat=n)


def lies_on(m, point):
    try:
        m._raw.to_associated(point)
    except ValueError:
        return False
    return True


def test_points_of_kummer_surfaces_and_klein_matrices_are_carried(rng):
    m = examples.fisher_liu().change_ring(GF(13))
    g = m.transformation(2, [[1, 2, 3, 4], [0, 1, 5, 6], [0, 0, 2, 7], [1, 0, 0, 1]])
    (before,), (after,) = (n.kummer_surface().defining_polynomials() for n in (m, g * m))
    assert all(
        (before(*x) == 0) == (after(*g(x)) == 0) for x in product((0, 1, 5), repeat=4) if any(x)
    )
    klein = KleinMatrix.from_elliptic_curve(E, 7)
    small, g = klein.reduce(transformation=True)
    assert small.rank_at(g((1, 1, 0, 1, 0, 1, 0))) == 2


def test_points_are_never_lifted_to_another_field():
    m = TernaryCubic("x^3 + 8y^3 - 2z^3")
    small, g = m.simplify(transformation=True)
    root = NumberField(QQ["x"]("x^3 - 2"), "a").gen()
    assert small.equations()[0](g((root, 0, 1))) == 0
    residues = tuple(map(GF(7), (1, 1, 1)))
    for call in (g, m.covering_map(), m.weierstrass_isomorphism, m.project):
        with pytest.raises(TypeError, match="expected an element of Rational Field"):
            call(residues)
    with pytest.raises(TypeError, match="expected an element of Rational Field"):
        m.transformation(GF(7)(3), g.parts()[1])
