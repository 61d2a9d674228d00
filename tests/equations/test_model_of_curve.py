"""Models of curves that are known, since they are made from known ones by birational maps."""

import pickle
import pickletools
from itertools import product

import pytest
from sage.all import (
    GF,
    QQ,
    Curve,
    EllipticCurve,
    HyperellipticCurve,
    Qp,
    QuadraticField,
    gcd,
    latex,
)

from sage_arith_min import (
    GenusOneModel,
    NormalCurve,
    examples,
    model_of_curve,
    read_model,
)
from sage_arith_min.equations import birational
from sage_arith_min.equations.birational import parametrised
from sage_arith_min.equations.rational_maps import Embedded, image_of
from sage_arith_min.equations.system import read_system

x, y = QQ["x,y"].gens()
SELMER = [0, -24300]


def e37(a, b):
    return b**2 + b - a**3 + a


#: The equations, the degree of the model, and its Jacobian.
CURVES = {
    "cubic": ("x^3 + y^3 = 9", 3, [0, -432 * 81]),
    "quartic": ("2u^2 = v^4 + 1", 2, [-1, 0]),
    "redundant": ("a^2 - 5b^2 = c^2, a^2 + 5b^2 = d^2, a c^2 + a d^2 = 2a^3", 4, [-25, 0]),
    "node": ("y^2 = (x - 5)^2 (x^3 + 1)", 2, [0, 1]),
    "square": ("(x^3 + y^3 - 9)^2 = 0", 3, [0, -432 * 81]),
    "edwards": ("x^2 + y^2 = 1 - x^2 y^2", 2, [4, 0]),
    "cremona": ("3a^3 b^3 + 4b^3 c^3 + 5c^3 a^3", 3, SELMER),
    "sheared": (3 * (x + y**2) ** 3 + 4 * (x + y + y**2) ** 3 + 5, 3, SELMER),
    "nonic": (e37(x + y**3, x + y + y**3), 2, [0, 0, 1, -1, 0]),
    "poles": (e37((x + 3) / (x * y - 2), x).numerator(), 2, [0, 0, 1, -1, 0]),
    "space": ("b^2 + b = a^3 - a, c = a b, d = a^3 + c", 2, [0, 0, 1, -1, 0]),
    "constant": ("b^2 + b = a^3 - a, c = 0", 2, [0, 0, 1, -1, 0]),
    "in-plane": ("b^2 c + b c^2 = a^3 - a c^2, d = 0", 2, [0, 0, 1, -1, 0]),
}


def check_maps(data, model, f):
    """The formulas take each curve into the other, are inverse, and agree with the calls."""
    system = read_system(data)
    equations, names = model.equations(), system.ring.variable_names()
    ring = equations[0].parent()
    forward = [f.formulas()[name] for name in ring.variable_names()]
    backward = [(~f).formulas()[name] for name in names]
    own, ideal = system.ring.ideal(f.domain().defining_polynomials()), ring.ideal(equations)
    assert all(g in own for g in system.polynomials)
    assert all(g(*forward).numerator() in own for g in equations)
    assert all(g(*backward).numerator() in ideal for g in system.polynomials)
    there_and_back = list(zip((g(*forward) for g in backward), system.ring.gens()))
    if system.is_homogeneous:
        differences = [a * d - b * c for (a, b), (c, d) in product(there_and_back, repeat=2)]
    else:
        differences = [a - b for a, b in there_and_back]
    assert all(g.numerator() in own for g in differences)


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.slow_except("cremona")
def test_model_and_maps(name):
    data, degree, jacobian = CURVES[name]
    model, f = model_of_curve(data)
    assert model.degree() == degree
    assert model.jacobian().is_isomorphic(EllipticCurve(jacobian))
    assert model.is_minimal()
    check_maps(data, model, f)


@pytest.mark.slow
@pytest.mark.parametrize("data", ["(x^2+y^2)^2 - 3y(x^2+y^2) + x = 7", "y^3 = (x^2+2)^2 (x-3)^2"])
def test_the_jacobian_counts_the_points_of_the_given_curve(data):
    """The two differ by the points at infinity and at the singularities, which are few."""
    model, f = model_of_curve(data)
    check_maps(data, model, f)
    (equation,), p = read_system(data).polynomials, 1009
    t = GF(p)["t"].gen()
    count = sum(len(equation.change_ring(GF(p))(t.parent()(a), t).roots()) for a in range(p))
    assert model.degree() == 2
    assert 0 <= model.jacobian().Np(p) - count <= 4


@pytest.mark.slow
def test_selmers_cubic_is_recovered():
    model, _ = model_of_curve(CURVES["cremona"][0])
    assert sorted(abs(c) for c in model.coefficients() if c) == [3, 4, 5]


@pytest.mark.slow
def test_a_projected_quintic_is_recovered():
    quintic = examples.wuthrich().simplify()
    ideal = quintic.curve().defining_ideal()
    (plane,) = ideal.elimination_ideal(ideal.ring().gens()[3:]).gens()
    model, f = model_of_curve(plane)
    assert plane.degree() == 5 and model.is_equivalent(quintic)
    check_maps(plane, model, f)


@pytest.mark.parametrize("name", ["cubic", "quartic", "redundant"])
@pytest.mark.slow_except("cubic")
def test_a_model_needs_no_function_field(name, monkeypatch):
    monkeypatch.delattr(birational, "FunctionField")
    monkeypatch.delattr(birational, "prime_ideal")
    assert parametrised(read_system(CURVES[name][0])).singular_points() == []


@pytest.mark.slow
def test_a_normal_curve_keeps_its_degree():
    E = EllipticCurve([0, 0, 1, -1, 0])
    given = NormalCurve.from_elliptic_curve(E, 6)
    model, f = model_of_curve(given.curve())
    assert model.degree() == 6 and model.jacobian().is_isomorphic(E)
    point = given.rational_points(5)[0]
    assert (~f)(f(point)) == point


@pytest.mark.parametrize(
    "data, singular",
    [
        ("y^2 = (x - 5)^2 (x^3 + 1)", [(5, 0)]),  # its branches are not rational
        ("y^2 = (x - 2)^2 (x^3 + 1)", [(2, 0)]),
        ("y^3 = (x^2 + 2)^2 (x - 3)^2", [(3, 0)]),
        ("x^2 + y^2 = 1 - x^2 y^2", []),
        ("a^3 b^3 + b^3 c^3 = 9 c^3 a^3", [(0, 0, 1), (0, 1, 0), (1, 0, 0)]),
        ("a + b + c = 6, a b c = 6", []),
        ("b^2 = (a - 2)^2 (a^3 + 1), c = a b", [(2, 0, 0)]),
        ("b^2 = (a - 2)^2 (a^3 + 1), c (a - 2) = b, c^2 = a^3 + 1", []),
    ],
    ids=["isolated", "node", "cusp", "edwards", "triple", "space", "space-node", "resolved"],
)
@pytest.mark.slow_except("node")
def test_every_small_solution_comes_from_the_model_or_is_singular(data, singular):
    system = read_system(data)
    curve = parametrised(system)
    assert curve.singular_points() == singular
    images = [curve.back(P) for P in curve.model.rational_points(300)]
    smooth = [P for P in images if P is not None and P not in singular]
    assert len(set(smooth)) == len(smooth)
    assert all(g(*P) == 0 for P in filter(None, images) for g in system.polynomials)
    box = product(range(-4, 5), repeat=system.ring.ngens())
    small = [P for P in box if not any(g(*P) for g in system.polynomials)]
    if system.is_homogeneous:
        small = [P for P in small if gcd(P) == 1 and next(filter(None, P[::-1])) > 0]
    assert small and set(small) <= {*smooth, *singular}


@pytest.mark.parametrize("name", ["poles", "nonic", "space", "constant", "in-plane"])
@pytest.mark.slow
def test_both_maps_have_a_value_where_the_formulas_have_none(name):
    data = CURVES[name][0]
    model, f = model_of_curve(data)
    curve, points = parametrised(read_system(data)), model.rational_points(30)
    singular, seen = curve.singular_points(), 0
    for point in points:
        if (image := curve.back(point)) is None:
            with pytest.raises(ValueError, match="at infinity"):
                (~f)(point)
        elif image in singular:
            with pytest.raises(ValueError, match="singular point"):
                f(image)
        else:
            assert (~f)(point) == image and f(image) == point
            seen += 1
    assert seen > 5


def test_a_value_that_needs_the_expansion():
    """On y^2 = x^3 + 1, at (2, 3), the slope (y - 3)/(x - 2) tends to 3x^2/2y = 2; and
    (y - 3 - 2(x - 2))/(x - 2)^2 tends to half the second derivative, (6x - 2 * 2^2)/4y = 1/3."""
    curve = Embedded(x.parent(), [y**2 - x**3 - 1], None)
    fractions = [(y - 3, x - 2), (y - 3 - 2 * (x - 2), (x - 2) ** 2)]
    assert image_of([QQ(2), QQ(3)], curve, fractions, curve) == (2, QQ(1) / 3)


@pytest.mark.slow
def test_points_in_every_form():
    _, f = model_of_curve(C := Curve(y**2 - (x - 5) ** 2 * (x**3 + 1)))
    assert f((2, 9)) == f(C(2, 9)) == f({x: 2, y: 9}) == f({"y": 9, "x": 2})
    root = QuadraticField(2).gen()
    assert (~f)(f((1, 4 * root))) == (1, 4 * root)
    for point, error, words in [
        ((2, 8), ValueError, r"lie on the curve.*\(x, y\)"),
        ((2, 9, 1), ValueError, "2 coordinates"),
        ({"x": 2}, ValueError, "values to x, y"),
        (2, TypeError, "a point must be"),
        ((2.0, 9.0), TypeError, "exact"),
        ((Qp(5)(2), 9), NotImplementedError, "exact fields"),
    ]:
        with pytest.raises(error, match=words):
            f(point)


@pytest.mark.slow
def test_sages_curves():
    E = EllipticCurve([0, 0, 1, -1, 0])
    model, f = model_of_curve(E)
    assert model.jacobian().is_isomorphic(E) and (~f)(f(E(2, 2))) == (2, 2, 1)
    C = HyperellipticCurve(QQ["t"]([1, 0, 0, 0, 3]))
    model, f = model_of_curve(C)
    assert model.jacobian().is_isomorphic(EllipticCurve([-12, 0]))
    assert (~f)(f(C(2, 7))) == (2, 7, 1)


def test_printing_saving_and_comparing():
    model, f = model_of_curve("y^2 = (x - 5)^2 (x^3 + 1)")
    assert "y' = y/(x - 5)" in repr(f) and r"\frac{y}{x - 5}" in latex(f)
    saved = pickle.dumps((model, f, ~f), 2)
    loaded, g, inverse = pickle.loads(saved)
    assert (loaded, g, inverse) == (model, f, ~f) and hash(g) == hash(f)
    assert g.formulas() == f.formulas() and g.codomain() is loaded
    ours = {a.split()[1] for _, a, _ in pickletools.genops(saved) if "sage_arith_min" in str(a)}
    assert ours == {"model_of_curve", "restore"}
    assert f != ~f and f != model_of_curve("y^2 = (x - 4)^2 (x^3 + 1)")[1]


@pytest.mark.parametrize(
    "data, words",
    [
        ("y^3 = x^4 + x^2", "has genus 2"),
        ("x^4 + y^4 = z^4", "has genus 3"),
        ("y^2 = x^3 + x^2", "has genus 0"),
        ("y^2 = (x^2 + 1)^2", "reducible, with 2 components"),
        ("y = x^5", "has genus 0"),
        ("x = 1, y^2 = z", "has genus 0"),
        ("y^2 = x^3 + 1, z^2 = x", "has genus 2"),
        ("y^2 = 2(x^2 + 1)^2", "2 conjugate components"),
        ("x^3 + 2y^3 + 4z^3 = 6x y z", "3 conjugate components"),
        ("y^2 = x^3 + 1, z^2 = 2", "2 conjugate components"),
        ("x (y^2 - x^3 - 1) = 0, (y - 5)(y^2 - x^3 - 1) = 0", "isolated points"),
        ("x^3 + y^3 + z^3 = 3", "a surface, in the affine space"),
        ("x^3 + y^3 + z^3 + w^3", "a surface, in the projective space"),
        (x.parent().ideal(0), "a surface"),
        ("a + b + c + d = 1", "dimension 3"),
        ("x^3 + y^3 = 9, x = y", "a finite set"),
        ("x y = 1, x = 0", "the empty set"),
    ],
)
@pytest.mark.slow_except("*x^4 + x^2-*", "*surface*")
def test_an_error_says_what_the_equations_define(data, words):
    with pytest.raises(ValueError, match=words):
        model_of_curve(data)


@pytest.mark.slow
@pytest.mark.parametrize(
    "n, a, b", [(3, 1, 1), (4, 1, 2), (5, 2, 4), (6, 2, 3), (6, 1, 1), (7, 2, 3)]
)
def test_the_genus_of_a_cyclic_cover_is_that_of_riemann_and_hurwitz(n, a, b):
    genus = 1 - n + (2 * (n - gcd(n, a)) + n - gcd(n, b) + n - gcd(n, 2 * a + b)) // 2
    data = y**n - (x**2 + 3) ** a * (2 * x - 1) ** b
    if genus == 1:
        assert model_of_curve(data)[0].jacobian().j_invariant() in (0, 1728)
    else:
        with pytest.raises(ValueError, match=f"has genus {genus}$"):
            model_of_curve(data)


@pytest.mark.parametrize("read", [read_model, GenusOneModel])
@pytest.mark.parametrize("text", ["y^3 = x^4 + x^2", "x^4 + y^4 = z^4"])
def test_the_constructors_point_here(read, text):
    with pytest.raises(ValueError, match="model_of_curve") as error:
        read(text)
    assert "parameters" not in str(error.value)


@pytest.mark.parametrize("read", [read_model, GenusOneModel])
def test_three_quadrics_are_no_model(read):
    with pytest.raises(ValueError, match=r"got 3 equations.*model_of_curve"):
        read("x^2 - 2y^2 = 1, y^2 - 3z^2 = 1, x^2 - 6z^2 = 3")
