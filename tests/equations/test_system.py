"""Reading equations in all their forms, with their denominators."""

import pytest
from sage.all import GF, QQ, RR, SR, ZZ, AffineSpace, Curve, ProductProjectiveSpaces, pari, sqrt

from sage_arith_min import BinaryQuartic
from sage_arith_min.equations.system import read_system

R = QQ["u,v"]
u, v = R.gens()
U, V = SR.var("u"), SR.var("v")
CUBIC = u**3 + v**3 - 9


@pytest.mark.parametrize(
    "make",
    [
        lambda: "u^3 + v^3 = 9",
        lambda: ["u^3 + v^3 = 9"],
        lambda: CUBIC,
        lambda: (CUBIC, 0),
        lambda: ZZ["u,w,v"](CUBIC),
        lambda: U**3 + V**3 == 9,
        lambda: pari("u^3 + v^3 - 9"),
        lambda: R.ideal(CUBIC),
        lambda: Curve(CUBIC),
        lambda: AffineSpace(R).subscheme(CUBIC),
    ],
)
def test_forms_of_one_equation(make):
    assert read_system(make()) == (R, [CUBIC], [], False)


def test_the_order_of_a_ring_is_kept():
    assert read_system(QQ["v,u"](CUBIC)).ring.variable_names() == ("v", "u")


@pytest.mark.parametrize(
    "data", ["u^2/v + v^2/u = 9/(u v)", U**2 / V + V**2 / U == 9 / (U * V), CUBIC / (u * v)]
)
def test_denominators(data):
    assert read_system(data) == (R, [CUBIC], [u, v], False)


def test_a_denominator_that_cancels_still_counts():
    assert read_system("(u - 1)(u^3 + v^3)/(2u - 2) = 9/2").denominators == [u - 1]


def test_components_inside_a_denominator_are_removed():
    system = read_system("b^2/a = (a^3 + 1)/a, c/b = 1/a")
    a, b, c = system.ring.gens()
    assert system.ring.ideal(system.polynomials) == system.ring.ideal(b**2 - a**3 - 1, a * c - b)
    system = read_system("a(b^2 - a^3 - 1) = 0, c = b/a")  # the line a = b = 0 is no solution
    assert system.ring.ideal(system.polynomials) == system.ring.ideal(b**2 - a**3 - 1, a * c - b)


def test_a_first_equation_is_no_label():
    assert read_system("t = u + v, u^3 + v^3 = 9").ring.variable_names() == ("t", "u", "v")
    assert read_system("F = u^3 + v^3 - 9").polynomials == [CUBIC]


def test_which_equations_are_projective():
    x, y, z = QQ["x,y,z"].gens()
    assert read_system("a/(b+c) + b/(a+c) + c/(a+b) = 4").is_homogeneous
    assert not read_system(AffineSpace(x.parent()).subscheme(x**3 + y**3 + z**3)).is_homogeneous
    assert not read_system("(x^3 + y^3 + z^3)/(x + 1) = 0").is_homogeneous
    assert read_system(BinaryQuartic([1, 0, 0, 0, 3])).ring.ngens() == 2


@pytest.mark.parametrize(
    "make, error, words",
    [
        (lambda: u**3 == v, TypeError, "pass the difference"),
        (lambda: None, TypeError, "expected equations"),
        (lambda: [], ValueError, "in some variables"),
        (lambda: "[1, 2, 3]", ValueError, "in some variables"),
        (lambda: U**3 < V, ValueError, "inequality"),
        (lambda: sqrt(U) == V, ValueError, "expected a polynomial|words"),
        (lambda: CUBIC.change_ring(RR), TypeError, "exact"),
        (lambda: CUBIC.change_ring(GF(7)), NotImplementedError, "not over Finite Field"),
        (lambda: "__import__('os')", ValueError, "unexpected character"),
        (
            lambda: ProductProjectiveSpaces([1, 1], QQ, "x").subscheme([]),
            NotImplementedError,
            "affine part",
        ),
    ],
)
def test_bad_input(make, error, words):
    with pytest.raises(error, match=words):
        read_system(make())
