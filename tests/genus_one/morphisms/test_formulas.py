"""The formulas of the maps, their targets, and their values over larger fields."""

from copy import copy

import pytest
from oracles.helpers import GENUS_ONE, MARKED, short, unimodular, with_matrices
from oracles.sweep import FIELDS, pointed_model
from sage.all import (
    CC,
    GF,
    QQ,
    RR,
    EllipticCurve,
    HyperellipticCurve,
    Infinity,
    NumberField,
    Qp,
    QuadraticField,
    RealField,
    diagonal_matrix,
    dumps,
    flatten,
    latex,
    loads,
    sqrt,
)

from sage_arith_min import (
    BinaryQuartic,
    PfaffianModel,
    QuadricIntersection,
    TernaryCubic,
    TwoTwoForm,
)

KINDS = [*GENUS_ONE, *MARKED]


def at(forms, point):
    return [f(*flatten(point)) for f in forms]


def with_points(kind, field, rng):
    """A model, its isomorphism, and some points."""
    model, origin = pointed_model(kind, FIELDS[field], rng)
    while field == "Q" and model.covering_map()(origin).has_finite_order():
        model, origin = pointed_model(kind, FIELDS[field], rng)
    f = model.weierstrass_isomorphism(origin)
    if field == "Q":
        return model, f, [origin, *((~f)(k * model.covering_map()(origin)) for k in (2, 3))]
    return model, f, [origin, *map(~f, f.codomain().points()[1:12])]


@pytest.mark.parametrize("field", ["Q", "F101", "F49", "F8", "F3"])
@pytest.mark.parametrize("kind", KINDS, ids=short)
@pytest.mark.slow_except("*-F8", "BinaryQuartic-Q", "TernaryCubic-Q")
def test_the_polynomials_agree_with_the_maps(kind, field, rng):
    model, f, points = with_points(kind, field, rng)
    curve, forward, backward = f.codomain(), f.defining_polynomials(), (~f).defining_polynomials()
    assert (f.domain(), (~f).domain(), (~f).codomain()) == (model, curve, model)
    compared = 0
    for point in points:
        if any(image := at(forward, point)):
            compared += 1
            assert curve(image) == f(point)
        back = at(backward, list(f(point)))
        if any(back[:2]) and (kind not in (TwoTwoForm, MARKED[2]) or any(back[2:])):
            assert f(back) == f(point)
    assert compared >= len(points) - 3
    if field in ("F8", "F3"):
        with pytest.raises(NotImplementedError, match="no formula here in characteristic"):
            model.covering_map().defining_polynomials()
        return
    covering = model.covering_map()
    images = [at(covering.defining_polynomials(), point) for point in points]
    assert sum(map(any, images)) > len(points) // 3
    assert all(curve(x) == covering(point) for x, point in zip(images, points) if any(x))


@pytest.mark.parametrize("kind", GENUS_ONE[:3], ids=short)
def test_the_covering_map_satisfies_the_equation_identically(kind, rng):
    model = kind([rng.randint(-3, 3) for _ in range(kind._length())])
    covering = model.covering_map()
    pulled = covering.codomain().defining_polynomial()(*covering.defining_polynomials())
    assert pulled
    assert pulled in pulled.parent().ideal(model.equations())


@pytest.mark.parametrize("kind", KINDS, ids=short)
def test_sage_morphisms(kind, rng):
    model, f, points = with_points(kind, "Q", rng)
    point, curve = points[-1], model.curve()
    plain = (point[0] / point[1], point[2] / point[1] ** 2, 1) if kind is BinaryQuartic else point
    on_curve = curve(flatten(plain))
    assert list(f.morphism()(on_curve)) == list(f(point))
    assert list(model.covering_map().morphism()(on_curve)) == list(model.covering_map()(point))
    assert (~f).morphism()(f(point)) == on_curve


def on_sage_curve(model, point):
    """A quartic's (x, z, y) on its curve, which is weighted in Sage 10.9 and plane before."""
    (x, z, y), curve = point, model.curve()
    return curve(x, y, z) if hasattr(curve, "weights") else curve(x * z, y, z**2)


def test_sage_morphisms_from_and_to_a_quartic():
    model = BinaryQuartic([1, 0, 1, 2, 0, 3, 1, 6])
    f = model.weierstrass_isomorphism((0, 1, 2))
    forward, backward, curve = f.morphism(), (~f).morphism(), model.curve()
    assert (forward.domain(), forward.codomain()) == (curve, f.codomain())
    assert forward == copy(forward) == f.morphism() != model.covering_map().morphism()
    assert str(forward.defining_polynomials()[0]) in repr(forward)
    for g in (forward, backward):
        pulled = g.codomain().defining_polynomial()(*g.defining_polynomials())
        assert g.domain().defining_polynomial().divides(pulled)
    P = f((1, 0, 1))
    for k in (2, 3, 4):
        point = on_sage_curve(model, (~f)(k * P))
        assert f.codomain()(at(forward.defining_polynomials(), list(point))) == k * P
        assert list(curve(at(backward.defining_polynomials(), list(k * P)))) == list(point)
        assert list(forward(point)) == list(f(point)) == list(k * P)
        assert list(backward(k * P)) == list((backward * forward)(point)) == list(point)


def test_a_sage_morphism_from_quadrics_to_their_quartic():
    model = QuadricIntersection("5a^2 - b^2 = 4, 3a^2 - c^2 = 2")
    f, point = model.two_covering_map(), (1, 1, 1, 1)
    assert list(f.morphism()(model.curve()(point))) == list(on_sage_curve(f.codomain(), f(point)))


def test_points_of_a_curve_in_weighted_projective_space():
    model = BinaryQuartic([1, 0, 1, 2, 0, 3, 1, 6])
    if not hasattr(model.curve(), "weights"):
        pytest.skip("this Sage puts hyperelliptic curves in the plane")
    f = model.weierstrass_isomorphism((0, 1, 2))
    for point in [(1, 0, 1), (1, 0, -2), (0, 1, 2), (0, 1, -3)]:
        given = on_sage_curve(model, point)
        assert f.morphism()(given) == f(point)
        assert list((~f).morphism()(f(point))) == list(given)
        given.scale_by(QQ(3))
        assert f(given) == f(point)
    root = QuadraticField(13).gen()
    given = model.curve().change_ring(root.parent())(1, root - 1)
    given.scale_by(root)
    assert f(given) == f((1, 1, root - 1))
    with pytest.raises(TypeError, match="do not define a point"):
        f.morphism()((0, 5, 1))


def test_a_hyperelliptic_curve_of_degree_three_is_a_plane_cubic():
    x = QQ["x"].gen()
    curve = HyperellipticCurve(x**3 + 17, x)
    assert TernaryCubic(curve) == TernaryCubic("y^2 z + xyz - x^3 - 17z^3")


def test_the_classical_formulas_for_a_quartic_with_a_point():
    """Connell's X = (2q(v + q) + du)/u^2, for v^2 = au^4 + bu^3 + cu^2 + du + q^2."""
    f = BinaryQuartic("v^2 = u^4 - 2u^3 + 5u^2 + 8u + 4").weierstrass_isomorphism((0, 2))
    X = f.formulas()["X"]
    u, v = X.parent().gens()
    assert X - (4 * (v + 2) + 8 * u) / u**2 in QQ
    assert "X = (8*u + 4*v + 8)/u^2" in repr(f)
    assert r"X &= \frac{8 u + 4 v + 8}{u^{2}}" in latex(f)
    assert list((~f).formulas()) == ["u", "v"]


@pytest.mark.parametrize(
    ("kind", "text", "origin", "point"),
    [
        (BinaryQuartic, "2w^2 + tw = t^4 + 5t + 2", (0, 1), (0, -1)),
        (TernaryCubic, "X^3 + Y^3 = 9", (1, 2), (2, 1)),
        (QuadricIntersection, "5a^2 - b^2 = 4, 3a^2 - c^2 = 2", (1, 1, 1), (-1, 1, 1)),
        (
            TwoTwoForm,
            "p^2 + q^2 + 5pq = 1 + 3p^2q^2 + 7pq^2 - 7p^2q",
            ((0, 1), (1, 1)),
            ((1, 1), (0, 1)),
        ),
    ],
    ids=short,
)
def test_affine_equations_get_affine_formulas(kind, text, origin, point):
    model = kind(text)
    f = model.weierstrass_isomorphism(origin)
    for k in (1, 5, 7):  # away from the base points
        image = k * f(point) + (k > 1) * model.covering_map()(origin)
        try:
            values = [formula(*image.xy()) for formula in (~f).formulas().values()]
            again = [formula(*values) for formula in f.formulas().values()]
            covered = [formula(*values) for formula in model.covering_map().formulas().values()]
        except ZeroDivisionError:
            continue
        assert again == list(image.xy())
        assert covered == list(model.covering_map()((~f)(image)).xy())
        break
    else:
        pytest.fail("no point was compared")
    assert all(name in text for name in (~f).formulas())
    assert not any(name in text for name in f.formulas())


@pytest.mark.parametrize(
    "target", [EllipticCurve([0, -243]), [0, -243], "y^2 = x^3 - 243"], ids=str
)
def test_a_sum_of_two_cubes(target):
    f = TernaryCubic("x^3 + y^3 = 6z^3").weierstrass_isomorphism(target=target)
    assert (~f)((7, 10)) in [(17, 37, 21), (37, 17, 21)]
    assert loads(dumps(~f))((7, 10)) == (~f)((7, 10))


@pytest.mark.parametrize("curve", [[0, 0, 1, -1, 0], [0, 17], [-25, 0]], ids=str)
@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow_except("TernaryCubic-*")
def test_any_isomorphic_equation_is_a_target(kind, curve, rng):
    curve = EllipticCurve(curve)
    P = 2 * curve.gens()[-1]
    model, point = kind.from_point(P)
    g = with_matrices(model, lambda n: unimodular(n, rng) * diagonal_matrix(range(1, n + 1)))
    model, point = g * model, g(point)
    target = curve.change_weierstrass_model(QQ(2) / 3, 1, QQ(1) / 2, -4)
    covering, f = model.covering_map(target), model.weierstrass_isomorphism(point, target)
    image = covering(point)
    assert target.isomorphism_to(curve)(image) in (P, -P)
    assert covering((~f)(image)) == (model.degree() + 1) * image
    assert target(at(covering.defining_polynomials(), point)) == image
    assert point in covering.preimages(image)
    assert loads(dumps(covering))(point) == image


def test_a_wrong_target_is_explained():
    model = TernaryCubic("x^3 + y^3 = 6z^3")
    for target, cause in [
        ([0, 243], "a twist of it"),
        ([1, 0], "another curve"),
        ([0, 0], "singular"),
    ]:
        with pytest.raises(ValueError, match=cause):
            model.covering_map(target)
    with pytest.raises(TypeError, match="the target must be an elliptic curve"):
        model.weierstrass_isomorphism(target=[1, 2, 3])


def test_parameters():
    ring = QQ["a,b"]
    a, b = ring.gens()
    x, y = ring["x,y"].gens()
    f = TernaryCubic(x**3 + y**3 - a * b).weierstrass_isomorphism(
        (1, -1, 0), [0, -432 * (a * b) ** 2]
    )
    X, Y = f.formulas().values()
    x, y = X.parent().gens()
    assert 12 * a * b / (x + y) == X
    assert (36 * a * b * (x - y) / (x + y)) ** 2 == Y**2
    u = ring["u"].gen()
    quartic = BinaryQuartic(u**4 + a * u + b**2)
    X = quartic.weierstrass_isomorphism((0, b)).formulas()["X"]
    u, y = X.parent().gens()
    assert (2 * b * (y + b) + a * u) / u**2 == X


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_a_family_specialises(kind):
    field = QQ["t"].fraction_field()
    t = field.gen()
    curve = EllipticCurve([t, 1])
    model, P = kind.from_elliptic_curve(curve), curve(0, 1)
    origin = {2: (1, 0, 0), 3: (0, 1, 0)}.get(n := model.degree(), (0,) * (n - 1) + (1,))
    f, covering = model.weierstrass_isomorphism(origin, curve), model.covering_map(curve)
    point = at((~f).defining_polynomials(), list(P))
    assert curve(at(f.defining_polynomials(), point)) == P
    assert curve(at(covering.defining_polynomials(), point)) == n * P


@pytest.mark.parametrize("kind", KINDS, ids=short)
@pytest.mark.slow_except("BinaryQuartic", "QuadricIntersection", "TwoTwoForm")
def test_points_over_larger_fields(kind, rng):
    model, f, (origin, point, *_) = with_points(kind, "Q", rng)
    covering, n, curve = model.covering_map(), model._raw.associated().degree, f.codomain()
    constant = covering(origin)

    local = [Qp(7, 60)(c) for c in flatten(point)]
    image = f(local)
    assert image[0].precision_relative() > 10
    assert covering(local)[0] == (n * image + image.curve()(list(constant)))[0]
    assert image[1] == f(point)[1]
    assert f((~f)(image))[1] == image[1]
    assert flatten((~f)(f(model.local_point(7)))) == flatten(model.local_point(7))

    real = model.local_point(Infinity, 300)
    assert all(abs(a - b) < 1e-30 for a, b in zip(flatten((~f)(f(real))), flatten(real)))
    for rational in (origin, point):
        floats = [RealField(300)(c) for c in flatten(rational)]
        assert abs(covering(floats)[0] - covering(rational)[0]) < 1e-30
    assert abs(f(floats)[1] - f(point)[1]) < 1e-30

    discriminant = curve.two_division_polynomial()(QQ(1) / 3)
    field = QuadraticField(discriminant.numerator() * discriminant.denominator())
    P = curve.change_ring(field).lift_x(field(1) / 3)
    assert f((~f)(P)) == P
    assert covering((~f)(P)) == n * P + P.curve()(list(constant))


def test_a_curve_with_no_rational_point_covers_its_local_points():
    selmer = TernaryCubic("3x^3 + 4y^3 + 5z^3")
    x, y, _ = selmer.covering_map([0, -24300 * 64])((2, 1, (Qp(11)(-28) / 5).nth_root(3)))
    assert y**2 == x**3 - 24300 * 64
    assert x.precision_relative() > 10
    assert selmer.covering_map()(selmer.local_point(7)).curve().base_ring() is Qp(7)


def test_finite_extensions_radicals_and_floats():
    for p in (2, 5):
        curve = EllipticCurve(GF(p), [0, 0, 1, -1, 0])
        model = PfaffianModel.from_elliptic_curve(curve)
        f, covering = model.weierstrass_isomorphism((0, 0, 0, 0, 1)), model.covering_map()
        points = f.codomain().change_ring(GF(p**3)).points()[:12]
        assert [f((~f)(P)) for P in points] == list(points)
        assert len({covering((~f)(P)) for P in points}) == len({5 * P for P in points})
    f = BinaryQuartic("y^2 = x^4 + 1").weierstrass_isomorphism((0, 1))
    assert abs(CC(f((1, sqrt(2)))[0]) - f((1.0, 2**0.5))[0]) < 1e-12
    with pytest.raises(ValueError, match="lie on the curve"):
        f((RR(1), RR(1.4)))


def test_formulas_over_a_cubic_field():
    field = NumberField(QQ["x"]([-2, 0, 0, 1]), "c")
    model = TernaryCubic("x^3 + y^3 = 2", base_ring=field)
    f, covering = model.weierstrass_isomorphism((field.gen(), 0), [0, -27]), model.covering_map()
    assert tuple(at(f.formulas().values(), (1, 1))) == f((1, 1)).xy()
    assert at((~f).formulas().values(), f((1, 1)).xy()) == [1, 1]
    assert covering.codomain()(at(covering.defining_polynomials(), (1, 1, 1))) == covering((1, 1))


@pytest.mark.parametrize("field", [RR, Qp(5), QuadraticField(2)], ids=str)
def test_the_origin_of_an_elliptic_curve_over_a_larger_field(field):
    curve = EllipticCurve([0, 0, 1, -1, 0])
    model, origin = BinaryQuartic(curve), curve.change_ring(field)(0)
    assert list(model.weierstrass_isomorphism(curve(0, 0), curve)(origin))[:2] in ([0, 0], [0, -1])
    assert list(model.covering_map()(origin)) == [0, 1, 0]
