"""Degree 5: construction, invariants and covariants."""

from fractions import Fraction

import pytest
from oracles.helpers import inflate, random_model, scramble
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    EllipticCurve,
    PolynomialRing,
    QuadraticField,
    matrix,
    pari,
    prod,
    vector,
)

from sage_arith_min import PfaffianModel, examples

X = PolynomialRing(QQ, "x1,x2,x3,x4,x5").gens()


def weierstrass_model(a1, a2, a3, a4, a6, field=QQ):
    """The matrix Phi_5 of Fisher's *Pfaffians*, Section 8.1."""
    x1, x2, x3, x4, x5 = PolynomialRing(field, 5, "x").gens()
    top = [a2 * x4 + a6 * x1, x5, x4 - a1 * x3 + a4 * x1, -x3]
    return PfaffianModel([*top, -x4, -x3 - a3 * x1, x2, -x2, 0, -x1])


def test_every_way_of_writing_a_model_agrees():
    m = examples.wuthrich()
    forms = [m.matrix()[i, j] for i in range(5) for j in range(i + 1, 5)]
    renamed = PolynomialRing(ZZ, "v,w,x,y,z").gens()
    symbols = SR.var("u8 u9 u10 u11 u12")
    for data in (
        m,
        m.matrix(),
        [list(row) for row in m.matrix()],
        forms,
        [f(*renamed) for f in forms],
        [f(*symbols) for f in forms],
        [pari(f) for f in forms],
        [int(c) for c in m.coefficients()],
        [Fraction(int(c)) for c in m.coefficients()],
        [str(c) for c in m.coefficients()],
        vector(m.coefficients()),
        pari(m.coefficients()),
    ):
        assert PfaffianModel(data) == m
        assert PfaffianModel(data).base_ring() is QQ
    assert forms[0] == 310 * X[0] + 3 * X[1] + 162 * X[4]


def test_pfaffians_are_sages(rng):
    m = random_model(PfaffianModel, rng)
    for i, p in enumerate(m.pfaffians()):
        rest = [j for j in range(5) if j != i]
        assert p == (-1) ** i * m.matrix()[rest, rest].pfaffian()


def test_action_is_the_stated_formula(rng):
    m = random_model(PfaffianModel, rng)
    A, B = (matrix(QQ, 5, lambda i, j: QQ(rng.randint(-9, 9)) / rng.randint(1, 3)) for _ in "AB")
    g = m.transformation(A, B)
    assert (g * m).matrix() == A * m.matrix()(*(vector(X) * B)) * A.transpose()
    assert g.determinant() == A.det() ** 2 * B.det()


@pytest.mark.parametrize("a, b", [(1, 1), (2, -3), (QQ(1) / 2, QQ(5) / 3), (1, 0), (0, 0)])
def test_hesse_model_has_the_papers_invariants_and_hessian(a, b):
    s, t = PolynomialRing(QQ, "s,t").gens()
    D = s * t * (s**10 - 11 * s**5 * t**5 - t**10)
    u, v = a**5, b**5
    m = PfaffianModel.hesse(a, b)
    assert m.c4() == u**4 + 228 * u**3 * v + 494 * u**2 * v**2 - 228 * u * v**3 + v**4
    assert m.c6() == (
        -(u**6) + 522 * u**5 * v + 10005 * u**2 * v**2 * (u**2 + v**2) - 522 * u * v**5 - v**6
    )
    assert m.discriminant() == D(a, b) ** 5
    assert m.hessian() == PfaffianModel.hesse(-D.derivative(t)(a, b), D.derivative(s)(a, b))


@pytest.mark.parametrize(
    "field", [QQ, QuadraticField(5), GF(2), GF(3), GF(4), GF(5), GF(7), GF(27)], ids=str
)
def test_weierstrass_models_have_their_curves_invariants(field, rng):
    for _ in range(6):
        a = [rng.randint(-9, 9) + rng.randint(-9, 9) * field.gen() for _ in range(5)]
        m = weierstrass_model(*a, field)
        if m.is_singular():
            with pytest.raises(ArithmeticError):
                EllipticCurve(a)
            continue
        E = EllipticCurve(a)
        assert (*m.c_invariants(), m.discriminant()) == (*E.c_invariants(), E.discriminant())
        assert m.jacobian().is_isomorphic(E)


@pytest.mark.parametrize("q", [2, 3, 4, 5])
def test_jacobian_has_as_many_points_as_the_curve(q, rng):
    field = GF(q)
    for _ in range(4):
        m = PfaffianModel([rng.choice(list(field)) for _ in range(50)], field)
        if m.is_singular():
            continue
        equations = m.equations()
        zeros = sum(not any(f(*x) for f in equations) for x in field**5)
        assert (zeros - 1) // (q - 1) == m.jacobian().cardinality()


def test_a_invariants_are_integral_where_the_model_is(rng):
    for _ in range(20):
        m = random_model(PfaffianModel, rng)
        assert all(a in ZZ for a in m.a_invariants())
        assert m.jacobian().c_invariants() == m.c_invariants()
        fifth = PfaffianModel([m.coefficients()[0] / 5, *m.coefficients()[1:]])
        assert all(a.denominator().prime_to_m_part(5) == 1 for a in fifth.a_invariants())
        assert fifth.jacobian().c_invariants() == fifth.c_invariants()


def test_hessian_is_a_covariant_also_of_singular_models(rng):
    degenerate = PfaffianModel([*X[:4], X[4], X[0], X[1], 0, 0, 0])
    for m in (random_model(PfaffianModel, rng), weierstrass_model(1, 0, 0, 0, 0), degenerate):
        A, B = (matrix(5, lambda i, j: rng.randint(-9, 9)) for _ in "AB")
        g = m.transformation(A, B)
        expected = [g.determinant() ** 2 * c for c in (g * m.hessian()).coefficients()]
        assert (g * m).hessian().coefficients() == expected


@pytest.mark.parametrize("p", [2, 3, 5, 7])
def test_hessian_commutes_with_reduction(p, rng):
    m = random_model(PfaffianModel, rng)
    assert m.change_ring(GF(p)).hessian() == m.hessian().change_ring(GF(p))


def test_examples_of_section_9():
    E = EllipticCurve([1, 1, 1, -3146, 39049])
    first, second = examples.wuthrich(), examples.wuthrich_double()
    assert first.discriminant() == 2**132 * E.discriminant()
    assert second.discriminant() == E.discriminant() ** 49
    for m, published in ((first, 36), (second, 26)):
        small, g = m.simplify(transformation=True)
        assert g * m == small
        assert small.c_invariants() == E.c_invariants()
        assert small.size() <= published


def short_vectors(model):
    """The minima of the covariant lattice, which tell level 0 models of curves apart."""
    gram = pari(model.reduction_covariant(100))
    vectors = gram.qfminim(2, 1000, flag=2)[2]
    return sorted(round(float(gram.qfeval(v)), 9) for v in vectors)


@pytest.mark.slow
def test_double_is_the_papers_double():
    m, double = examples.wuthrich().simplify(), examples.wuthrich_double().simplify()
    assert short_vectors(examples.wuthrich().double().simplify()) == short_vectors(double)
    assert short_vectors(double.double()) == short_vectors(m)  # 4 = -1 modulo 5
    assert short_vectors(m) != short_vectors(double)


def test_double_keeps_invariants_and_integrality(rng):
    for _ in range(5):
        m = inflate(random_model(PfaffianModel, rng), rng, 6)
        assert m.double().c_invariants() == m.c_invariants()
        assert m.double().is_integral()
        for other in (PfaffianModel([c / 7 for c in m.coefficients()]), m.change_ring(GF(10007))):
            assert other.double().c_invariants() == other.c_invariants()


def largest(square):
    return max(abs(x) for x in square.list())


@pytest.mark.slow
def test_the_two_routes_to_the_covariant_agree(rng):
    special = [weierstrass_model(0, 0, 0, *a) for a in ((1, 0), (-1, 0), (0, 1), (10**9, 7))]
    for m in (examples.wuthrich(), scramble(random_model(PfaffianModel, rng), rng, 20), *special):
        G, H = m.reduction_covariant(120), m.reduction_covariant(120, algorithm="syzygetic")
        assert G.base_ring().precision() == 120
        assert largest(G - H) <= largest(G) >> 117


@pytest.mark.parametrize("algorithm", ["shortest", "syzygetic"])
@pytest.mark.parametrize("b", [2, 10**20])
@pytest.mark.slow_except("2-*")
def test_covariant_of_a_moved_hesse_model(algorithm, b):
    m = PfaffianModel.hesse(1, b)
    B = matrix(5, lambda i, j: (i + 2) ** j)
    expected = B * B.transpose()
    G = (m.transformation(B.transpose(), B) * m).reduction_covariant(150, algorithm)
    expected = expected / G.base_ring()(expected.det()).nth_root(5)
    assert largest(G - expected) <= largest(G) >> 145


def test_syzygetic_tuples_of_a_hesse_model_are_those_of_the_proof():
    tuples = PfaffianModel.hesse(2, 3).syzygetic_tuples(80)
    assert [len(points) for points in tuples] == [5] * 6
    assert sorted(tuple(x.real() for x in P) for P in tuples[0]) == sorted(
        tuple(row) for row in matrix.identity(5)
    )
    assert len({tuple(P) for points in tuples for P in points}) == 30
    for P in (P for points in tuples[1:] for P in points):
        assert abs(prod(P) - 1) < 1e-20
        for i in range(5):  # the rank condition (13)
            j = (i + 1) % 5
            assert abs(P[i] ** 2 * P[j - 1] * P[j - 4] - P[j] ** 2 * P[i - 1] * P[i - 4]) < 1e-20


def test_syzygetic_tuples_satisfy_theorem_8_1_and_proposition_8_2(rng):
    m = random_model(PfaffianModel, rng, 2)
    h = m.hessian()
    both = PfaffianModel([a + b for a, b in zip(m.coefficients(), h.coefficients())])
    middle = [s - p - q for s, p, q in zip(both.pfaffians(), m.pfaffians(), h.pfaffians())]
    tuples = m.syzygetic_tuples(200)
    for P in (P for points in tuples for P in points):
        rows = [[f(*P) for f in row] for row in (m.pfaffians(), middle, h.pfaffians())]
        A = matrix([vector(row).normalized() for row in rows])
        assert max(abs(minor) for minor in A.minors(2)) < 1e-45
    real_points = [sum(all(x.imag() == 0 for x in P) for P in points) for points in tuples]
    assert real_points == [5, 1, 0, 0, 0, 0]


@pytest.mark.parametrize("bits", [1, 20, 28, 29, 30, 61, 62, 63])
def test_invariants_in_machine_words_agree_with_those_over_a_field(bits, rng):
    coefficients = [rng.choice([-1, 1]) * (2**bits - 1) for _ in range(50)]
    over_field = PfaffianModel(coefficients, QuadraticField(2))
    assert PfaffianModel(coefficients).c_invariants() == over_field.c_invariants()
