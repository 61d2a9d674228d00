"""Degrees 2, 3 and 4: input, actions, invariants and Hessians."""

import pytest
from oracles.helpers import GENUS_ONE, LENGTHS, random_model, short, with_matrices
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    Curve,
    EllipticCurve,
    HyperellipticCurve,
    PolynomialRing,
    ProjectiveSpace,
    QuadraticForm,
    matrix,
    pari,
    polygen,
    vector,
)

from sage_arith_min import BinaryQuartic, GenusOneModel, QuadricIntersection, TernaryCubic

LOW = GENUS_ONE[:3]
t = polygen(QQ, "t")
u, v = PolynomialRing(ZZ, "u,v").gens()
x, y, z = PolynomialRing(QQ, "x,y,z").gens()
a, b, c, d = PolynomialRing(QQ, "a,b,c,d").gens()
X, Y, Z = SR.var("X Y Z")

PLAIN = [0, 0, 0, 2, 0, 0, 3, 5]
CROSSED = [1, 0, 7, 2, 0, 0, 3, 5]
CUBIC = [1, 2, 3, 0, 0, 0, 0, 5, 0, 4]
QUADRICS = [1, 0, 0, 0, 0, 3, 0, 0, 0, -1, 0, 1, 0, 0, 0, 0, 0, 2, 0, 5]
PAIR = [a**2 + 3 * b * c - d**2, a * b + 2 * c**2 + 5 * d**2]


@pytest.mark.parametrize(
    "kind, coefficients, data",
    [
        (BinaryQuartic, PLAIN, data)
        for data in (
            PLAIN[3:],
            2 * t**4 + 3 * t + 5,
            2 * u**4 + 3 * u * v**3 + 5 * v**4,
            2 * y**4 + 3 * y + 5,
            2 * X**4 + 3 * X + 5,
            v**2 - 2 * u**4 - 3 * u - 5,
            X**2 == 2 * Y**4 + 3 * Y + 5,
            2 * x**4 + 3 * x * z**3 + 5 * z**4 - y**2,
            pari("2*x^4 + 3*x + 5"),
            HyperellipticCurve(2 * t**4 + 3 * t + 5),
            Curve((v**2 - 2 * u**4 - 3 * u - 5).change_ring(QQ)),
        )
    ]
    + [
        (BinaryQuartic, CROSSED, data)
        for data in (
            CROSSED,
            (t**2 + 7, 2 * t**4 + 3 * t + 5),
            (u**2 + 7 * v**2, 2 * u**4 + 3 * u * v**3 + 5 * v**4),
            pari("[2*x^4 + 3*x + 5, x^2 + 7]"),
            HyperellipticCurve(2 * t**4 + 3 * t + 5, t**2 + 7),
            Y**2 + (X**2 + 7) * Y - 2 * X**4 - 3 * X - 5,
            BinaryQuartic(CROSSED).equations(),
            BinaryQuartic(CROSSED).curve(),
        )
    ]
    + [(BinaryQuartic, [0, 0, 0, 0, 1, 0, 0, 1], t**3 + 1)]
    + [
        (TernaryCubic, CUBIC, data)
        for data in (
            CUBIC,
            x**3 + 2 * y**3 + 3 * z**3 + 5 * x * z**2 + 4 * x * y * z,
            a**3 + 2 * c**3 + 3 * d**3 + 5 * a * d**2 + 4 * a * c * d,
            u**3 + 2 * v**3 + 3 + 5 * u + 4 * u * v,
            x**3 + 2 * y**3 + 3 + 5 * x + 4 * x * y,
            X**3 + 2 * Y**3 + 3 * Z**3 + 5 * X * Z**2 + 4 * X * Y * Z,
            Curve(x**3 + 2 * y**3 + 3 * z**3 + 5 * x * z**2 + 4 * x * y * z),
            TernaryCubic(CUBIC).curve(),
            TernaryCubic(CUBIC),
        )
    ]
    + [(TernaryCubic, [-1, 0, -5, 0, 0, 0, 1, -4, 0, 0], EllipticCurve([4, 5]))]
    + [
        (QuadricIntersection, QUADRICS, data)
        for data in (
            QUADRICS,
            PAIR,
            [f(x, y, z, 1) for f in PAIR],
            [f(X, Y, Z, 1) for f in PAIR],
            a.parent().ideal(PAIR),
            ProjectiveSpace(a.parent()).subscheme(PAIR),
            Curve(PAIR),
            [matrix(QQ, [g.gradient() for g in f.gradient()]) for f in PAIR],
            [QuadraticForm(ZZ, 4, QUADRICS[:10]), QuadraticForm(ZZ, 4, QUADRICS[10:])],
            QuadricIntersection(QUADRICS).matrices(),
        )
    ],
)
def test_what_users_hold(kind, coefficients, data):
    for m in (kind(data), GenusOneModel(data)):
        assert type(m) is kind
        assert m.coefficients() == coefficients


def test_degree_five_and_parameters_are_recognised(rng):
    m = random_model(GENUS_ONE[3], rng)
    forms = [m.matrix()[i, j] for i in range(5) for j in range(i + 1, 5)]
    assert GenusOneModel(m.matrix()) == GenusOneModel(forms) == GenusOneModel(m.coefficients()) == m
    assert (
        GenusOneModel([t, 1, 1] + [0] * 7).equations()[0].base_ring() == t.parent().fraction_field()
    )
    assert GenusOneModel(PLAIN, GF(7)).base_ring() == GF(7)


@pytest.mark.parametrize(
    "kind, data, words",
    [
        (BinaryQuartic, [1] * 6, "8 coefficients or 5.*got 6"),
        (BinaryQuartic, t**5 + 1, "degree 4, got degree 5"),
        (BinaryQuartic, t**2 + 1, "degree 3 or 4, got degree 2"),
        (BinaryQuartic, u**4 + v**3, "homogeneous"),
        (BinaryQuartic, x**4 + y**4 + z**4, "1 or 2 variables.*x, y, z"),
        (BinaryQuartic, HyperellipticCurve(t**6 + 2), "got degree 6"),
        (TernaryCubic, x**4, "degree 3, got degree 4"),
        (TernaryCubic, x**3 + y**3 + z, "homogeneous"),
        (TernaryCubic, a**3 + b**3 + c**3 + d**3, "3 variables.*a, b, c, d"),
        (QuadricIntersection, PAIR[:1], "two quadrics"),
        (QuadricIntersection, [a**3, b**2], "degree 2, got degree 3"),
        (QuadricIntersection, [matrix(4, range(16))] * 2, "symmetric"),
        (QuadricIntersection, [matrix(3)] * 2, "4 x 4"),
        (QuadricIntersection, [matrix(GF(2), 4)] * 2, "characteristic 2"),
        (GenusOneModel, [1] * 7, "5, 8, 10, 20 or 50.*got 7"),
        (GenusOneModel, 3, "got 3"),
    ],
)
def test_bad_data(kind, data, words):
    with pytest.raises((TypeError, ValueError), match=words):
        kind(data)


def test_kinds_do_not_mix(rng):
    cubic, quartic = random_model(TernaryCubic, rng), random_model(BinaryQuartic, rng)
    with pytest.raises(TypeError, match="TernaryCubic and BinaryQuartic"):
        cubic.transformation(1, matrix.identity(3)) * quartic
    with pytest.raises(ValueError, match="mu must be non-zero"):
        cubic.transformation(0, matrix.identity(3))
    with pytest.raises(ValueError, match="r must be a list of 3"):
        quartic.transformation(1, 0, matrix.identity(2))


def test_actions_are_the_stated_formulas(rng):
    mu, M, N = QQ(2) / 3, matrix([[1, 2], [QQ(1) / 2, 5]]), matrix(4, lambda i, j: (i + 2) ** j)
    m = random_model(BinaryQuartic, rng)
    P, Q = m.polynomials()
    s, w = P.parent().gens()
    P, Q, r = P(*(vector([s, w]) * M)), Q(*(vector([s, w]) * M)), s**2 + 2 * s * w + 3 * w**2
    moved = m.transformation(mu, (1, 2, 3), M) * m
    assert moved.polynomials() == (mu * (P + 2 * r), mu**2 * (Q - P * r - r**2))

    m = random_model(TernaryCubic, rng)
    F = m.equations()[0]
    moved = m.transformation(mu, N[:3, :3]) * m
    assert moved.equations() == [mu * F(*(vector(F.parent().gens()) * N[:3, :3]))]

    m = random_model(QuadricIntersection, rng)
    column = vector(f(*(vector(f.parent().gens()) * N)) for f in m.equations())
    assert (m.transformation(M, N) * m).equations() == list(M * column)


def classical_invariants(quartic):
    a, b, c, d, e = (quartic[i] for i in range(5))
    J = 72 * a * c * e - 27 * a * d**2 - 27 * b**2 * e + 9 * b * c * d - 2 * c**3
    return 12 * a * e - 3 * b * d + c**2, J / 2


def test_invariants_are_the_classical_ones(rng):
    assert TernaryCubic(x * y * z).c_invariants() == (1, -1)
    for _ in range(10):
        m = random_model(BinaryQuartic, rng, 1000)
        P, Q = m.polynomials()
        assert m.c_invariants() == classical_invariants((P**2 + 4 * Q)(t, 1))

        m = random_model(QuadricIntersection, rng, 1000)
        A, B = m.matrices()
        assert m.c_invariants() == classical_invariants((A * t + B).det())
        P, Q = m.two_covering().polynomials()
        assert (P**2 + 4 * Q)(t, 1) == (A * t + B).det()

        m = random_model(TernaryCubic, rng, 1000)
        F, H = m.equations()[0], m.hessian().equations()[0]
        assert matrix([f.gradient() for f in F.gradient()]).det() == -2 * H
        assert m.hessian().hessian().equations()[0] == 3 * m.c4() ** 2 * F - 2 * m.c6() * H


@pytest.mark.parametrize("kind, degree", list(zip(LOW, (2, 4, 8))), ids=short)
def test_hessian_is_the_covariant_that_turns_c4_into_c6(kind, degree, rng):
    m = random_model(kind, rng)
    g = with_matrices(m, lambda n: matrix(n, lambda i, j: (i + 2) ** j))
    expected = [g.determinant() ** 2 * e for e in (g * m.hessian()).coefficients()]
    assert (g * m).hessian().coefficients() == expected
    plain = m.complete_the_square() if kind is BinaryQuartic else m
    pencil = kind([e + t * h for e, h in zip(plain.coefficients(), m.hessian().coefficients())])
    assert pencil.c4().numerator()[1] / pencil.c4().denominator() == degree * m.c6()


@pytest.mark.parametrize("p", [2, 3, 5])
@pytest.mark.parametrize("kind", LOW, ids=short)
def test_hessian_in_small_characteristic(kind, p, rng):
    for _ in range(5):
        m = random_model(kind, rng)
        hessian = m.hessian()
        if kind is BinaryQuartic and p == 2:
            r = [m.a_invariants()[0] * e / 2 for e in m.coefficients()[:3]]
            twist = kind([-e for e in hessian.coefficients()])
            hessian = m.transformation(1, r, matrix.identity(2)) * twist
        assert m.change_ring(GF(p)).hessian() == hessian.change_ring(GF(p))


@pytest.mark.parametrize("q", [2, 3, 4, 5, 9])
@pytest.mark.parametrize("kind", LOW, ids=short)
def test_jacobian_has_as_many_points_as_the_curve(kind, q, rng):
    field, checked = GF(q), 0
    while checked < (2 if q == 9 else 6):
        m = kind([rng.choice(list(field)) for _ in range(LENGTHS[kind])])
        if not m.is_singular():
            equations = m.equations()
            space = field ** equations[0].parent().ngens()
            zeros = sum(not any(f(*point) for f in equations) for point in space)
            assert (zeros - 1) // (q - 1) == m.jacobian().cardinality()
            checked += 1
