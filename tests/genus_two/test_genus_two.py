"""2-coverings of genus 2 Jacobians, against Fisher and Liu's paper."""

from itertools import combinations, product

import pytest
from oracles.helpers import PRIMES, random_model, scramble, short, smooth_model
from sage.all import (
    GF,
    QQ,
    SR,
    HyperellipticCurve,
    NumberField,
    PolynomialRing,
    QuadraticForm,
    gcd,
    matrix,
    polygen,
    vector,
)

from sage_arith_min import Genus2Covering, examples
from sage_arith_min.core.places import places_of

x = polygen(QQ)
RING = PolynomialRing(QQ, "z12,z13,z23,z14,z24,z34")
z12, z13, z23, z14, z24, z34 = RING.gens()
EXAMPLE = examples.fisher_liu()


def model_of(H):
    coefficients = [H[a * b] for i, a in enumerate(RING.gens()) for b in RING.gens()[i:]]
    return smooth_model(Genus2Covering, coefficients)


def test_ways_to_write_a_model():
    f, lam, H = EXAMPLE.sextic(), EXAMPLE.scale(), EXAMPLE.form()
    coefficients = EXAMPLE.coefficients()[1:]
    for form in (
        H,
        H(*SR.var("z12 z13 z23 z14 z24 z34")),
        PolynomialRing(QQ, "z12,z13,z14,z23,z24,z34")(H),
        H(*PolynomialRing(QQ, 6, "u").gens()),
        matrix([d.gradient() for d in H.gradient()]).change_ring(QQ),
        QuadraticForm(QQ, 6, coefficients),
        coefficients,
    ):
        assert Genus2Covering(f, lam, form) == EXAMPLE
    for sextic in (
        f.list(),
        f(SR.var("t")),
        HyperellipticCurve(f),
        HyperellipticCurve((f - x**2) / 4, x),
    ):
        assert Genus2Covering(sextic, lam, H) == EXAMPLE


def test_the_other_convention():
    f, (lam, *theirs) = EXAMPLE.sextic(), EXAMPLE.coefficients(convention="antidiagonal")
    assert EXAMPLE.form("antidiagonal") == EXAMPLE.form()(z24=-z24)
    ones = matrix(6, lambda i, j: int(i + j == 5))
    assert (lam * x * ones - EXAMPLE.matrix("antidiagonal")).det() == -(lam**6) * f / f[6]
    assert Genus2Covering(f, lam, theirs, convention="antidiagonal") == EXAMPLE
    with pytest.raises(ValueError, match="pass convention='antidiagonal'"):
        Genus2Covering(f, lam, theirs)
    with pytest.raises(ValueError, match="pass convention='pfaffian'"):
        Genus2Covering(f, lam, EXAMPLE.form(), convention="antidiagonal")


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"f": x**4 + 1}, "degree 5 or 6.* genus 1"),
        ({"f": x**7 + 1}, "got degree 7"),
        ({"f": x**4 + 1}, "got degree 4"),
        ({"f": (x**3 + 1) ** 2}, "no repeated root"),
        ({"f": x**6 + 1}, r"must be -lam\^6"),
        ({"lam": 0}, "non-zero"),
        ({"lam": 1.5}, "floating-point"),
        ({"H": [1] * 20}, "21 coefficients"),
        ({"H": z12**3}, "degree 2"),
        ({"H": matrix(6, range(36))}, "symmetric"),
        ({"base_ring": GF(2)}, "characteristic 2"),
        ({"convention": "magma"}, "convention must be"),
    ],
)
def test_bad_data(changes, words):
    arguments = {"f": EXAMPLE.sextic(), "lam": EXAMPLE.scale(), "H": EXAMPLE.form(), **changes}
    with pytest.raises((TypeError, ValueError), match=words):
        Genus2Covering(**arguments)


def test_example_1_5():
    P = matrix([[2, -19, 2, 5], [4, 4, -31, 38], [2, 2, 37, 40], [-7, -7, -14, 7]])
    published = EXAMPLE.transformation(QQ(1) / 3024, P) * EXAMPLE
    rows = [
        [0, 0, 1, 2, -1, 8],
        [-7, -13, -12, -15, -20],
        [-5, -2, -25, -59],
        [-4, -14, -18],
        [17, -37],
    ]
    assert published.coefficients() == [14, *(c for row in rows for c in row), -11]
    assert published.is_minimal()
    small = EXAMPLE.simplify()
    assert abs(small.scale()) == 14
    assert small.size() <= published.size()


@pytest.mark.parametrize("p", PRIMES, ids=short)
@pytest.mark.slow_except("2", "3")
def test_example_5_2_takes_four_iterations(p, rng):
    place = places_of(QQ).place(p)
    for H in (
        p**5 * z12**2 + z13 * z34 + p * z23**2 + p * z14**2 + z24**2,
        p**5 * z12**2 + z13 * z34 + p * z23**2 + z14 * z24,
        p**6 * z12**2 + z13 * z34 + z23 * z24 + z14**2,
    ):
        m = scramble(model_of(H), rng)
        walk, rises = m._walk(), []
        for _ in range(4):
            walk = m._raw.step(walk, place)
            rises.append(walk.rise(place))
        assert rises == [0, 0, 0, -1]
        assert (
            m.minimise(p).scale() == m.minimise().scale() == QQ(1) / p
        )  # p does not divide lambda


def test_remark_3_2(rng):
    m = random_model(Genus2Covering, rng)
    assert m.dual().form() == m.form()(z34, -z24, z14, z23, -z13, z12)
    P = matrix(4, lambda i, j: (i + 2) ** j)
    assert (m.transformation(3, P) * m).dual() == m.transformation(3, ~P.transpose()) * m.dual()


@pytest.mark.slow
def test_selmer_elements_there_and_back(rng):
    f = 3 * x**6 + 10 * x**5 - 16 * x**4 + 18 * x**3 + 23 * x**2 - 54 * x - 17
    field = NumberField(f.monic(), "theta")
    for xi, m in [
        (x**0, -1),
        (x**0, 1),
        (3 * x**2 - 8 * x + 10, 2041),
        (3 * x**2 - 8 * x + 10, -2041),
    ]:
        model = Genus2Covering.from_selmer_element(f, xi, m)
        assert model == Genus2Covering.from_selmer_element(f, xi(field.gen()), m)
        assert model == Genus2Covering.from_selmer_element(f.list(), xi.list(), m)
        assert model.is_minimal()
        assert model.size() < 3000
        for other, sign in ((model, 1), (model.dual(), -1)):
            back, n = other.selmer_element()
            quotient = (back * xi)(field.gen())
            rs = [s * d for d in (2 * 3 * f.discriminant()).radical().divisors() for s in (1, -1)]
            r = next(r for r in rs if (quotient / r).is_square())
            assert r**3 * (quotient / r).sqrt().norm() == sign * m * n


def small_points(model):
    """The small points of the Kummer surface below rational points of the covering, and which of
    them are nodes."""
    (quartic,) = model.kummer_surface().defining_polynomials()
    covers = [model.double_cover(i, j) for i, j in combinations(range(4), 2)]
    box = (p for p in product(range(-4, 5), repeat=4) if p > (0,) * 4 and gcd(p) == 1)
    points = [
        p
        for p in box
        if quartic(*p) == 0 and all((-c(*p, 0) / model.sextic()[6]).is_square() for c in covers)
    ]
    return points, [p for p in points if not any(d(*p) for d in quartic.gradient())]


@pytest.mark.parametrize(
    "f",
    [
        x**6 + x + 1,
        -3 * x**6 + 3 * x - 15,
        3 * x**6 + 3 * x**5 + x**4 - 3 * x**3 - 3 * x**2 + x - 3,
    ],
    ids=str,
)
@pytest.mark.slow_except("-3*x^6 + 3*x - 15")
def test_the_identity_gives_the_trivial_covering(f):
    trivial, other = (Genus2Covering.from_selmer_element(f, 1, m) for m in (1, -1))
    assert len(small_points(trivial)[1]) == 1
    assert small_points(other)[1] == []
    assert not trivial.is_equivalent(other)


@pytest.mark.parametrize(
    "u, v, w",
    [
        (x**2 + x + 2, x + 1, 3 * x**4 + x - 1),
        (x**2 - 3, 2 * x - 1, -2 * x**4 + x**3 + 1),
        (x**2 + 1, x + 2, -(x**4) + x**2 + x - 3),
    ],
    ids=str,
)
@pytest.mark.slow_except("x^2 + 1-x + 2--x^4 + x^2 + x - 3")
def test_the_covering_of_a_point_of_the_jacobian_has_a_point_above_it(u, v, w):
    """A point of the covering gives a quadratic, whose roots are the x of its image."""
    f = v**2 + u * w
    model = Genus2Covering.from_selmer_element(f, u, -u.resultant(v) / f[6])

    def images(covering):
        G = matrix([d.gradient() for d in covering.equations()[0].gradient()]).change_ring(QQ)
        T, a = covering.matrix() * G / covering.scale(), f.monic()
        for x1, x2, x3, x4 in small_points(covering)[0]:
            rows = [[0, 0, x4, 0, -x3, x2], [0, -x4, 0, x3, 0, -x1], [x4, 0, 0, -x2, x1, 0]]
            span = matrix(QQ, [*rows, [-x3, x2, -x1, 0, 0, 0]]).row_space().basis_matrix()
            z = (span * covering.matrix() * span.transpose()).kernel().gen() * span
            s3, s4, s5 = (z * T**k * G * z for k in (3, 4, 5))
            if s3:
                yield (s3 * x**2 + (s4 + a[5] * s3) * x + s5 + a[5] * s4 + a[4] * s3) / s3

    assert u in images(model)
    assert u not in images(model.dual())


def test_pairs_without_a_model():
    f = x**6 - 21 * x**5 + 175 * x**4 - 735 * x**3 + 1624 * x**2 - 1764 * x + 720  # roots 1 to 6

    def values(at_roots):
        return f.parent().lagrange_polynomial(list(zip(range(1, 7), at_roots)))

    with pytest.raises(ValueError, match="no 3-dimensional isotropic subspace over the reals"):
        Genus2Covering.from_selmer_element(f, values([-1, 1, -1, 1, 1, 1]), 1)
    with pytest.raises(ValueError, match="no 3-dimensional isotropic subspace over Q_"):
        Genus2Covering.from_selmer_element(f, values([7, 7, 1, 1, 1, 1]), 7)
    with pytest.raises(ValueError, match="must be the norm of xi"):
        Genus2Covering.from_selmer_element(f, x, 1)
    with pytest.raises(ValueError, match="must be the norm of xi, 0"):
        Genus2Covering.from_selmer_element(f, x - 1, 0)


@pytest.mark.parametrize("p", [5, 13, 17])
@pytest.mark.slow
def test_the_double_cover_has_as_many_points_as_the_jacobian(p):
    field, m = GF(p), EXAMPLE.simplify()
    m = m.change_ring(field)
    (quartic,) = m.kummer_surface().defining_polynomials()
    covers = [m.double_cover(i, j) for i, j in combinations(range(4), 2)]
    total = 0
    for point in m.kummer_surface().ambient_space():
        if quartic(*point) == 0:
            fibres = {sum(cover(*point, w) == 0 for w in field) for cover in covers}
            assert fibres != {0, 1, 2}
            assert (fibres == {1}) == (not any(d(*point) for d in quartic.gradient()))
            total += 1 if fibres == {1} else max(fibres - {1})
    assert total == m.hyperelliptic_curve().frobenius_polynomial()(1)


def test_the_kummer_surface_moves_with_the_model(rng):
    m = random_model(Genus2Covering, rng)
    P = matrix(4, lambda i, j: (i + 2) ** j)
    (before,), (after,) = (
        n.kummer_surface().defining_polynomials() for n in (m, m.transformation(1, P) * m)
    )
    assert (before(*(vector(before.parent().gens()) * ~P)) / after) in QQ
    assert before.denominator() == 1
