"""Klein matrices, against Fisher's *Genus one curves defined by Pfaffians*."""

from itertools import combinations
from math import comb

import pytest
from oracles.helpers import is_unimodular, scramble, unimodular
from sage.all import (
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    NumberField,
    PolynomialRing,
    ProjectiveSpace,
    QuadraticField,
    dumps,
    gcd,
    loads,
    matrix,
    polygen,
    prod,
    vector,
)

from sage_arith_min import (
    GenusOneModel,
    KleinMatrix,
    PfaffianModel,
    TernaryCubic,
    examples,
    secant_ideal,
)
from sage_arith_min.core.reading.polynomials import terms_of
from sage_arith_min.genus_one.normal.normal_curve import MAX_DEGREE
from sage_arith_min.klein.families import quadrics_of_elliptic_curve

E = EllipticCurve([1, -1, 1, -3, 13]).minimal_model()
E37 = EllipticCurve([0, 0, 1, -1, 0])


def variables(n, field=QQ):
    return PolynomialRing(field, n, [f"x{i + 1}" for i in range(n)]).gens()


def embedded(curve, n, point=None):
    """Quadrics for an elliptic curve in any degree."""
    x = variables(n, curve.base_ring())
    monomials = vector(x[i] * x[j] for i in range(n) for j in range(i, n))
    rows = quadrics_of_elliptic_curve(curve.base_ring(), curve.ainvs(), n, point or curve(0))
    return [vector(list(row)) * monomials for row in rows]


def moved(equations, change):
    x = vector(equations[0].parent().gens()) * change
    return [f(*x) for f in equations]


def assert_related(first, second):
    c, B = first.isomorphism_to(second)
    assert first.matrix() == c * B.transpose() * second.matrix() * B


def sha_275():
    x1, x2, x3, x4, x5 = variables(5)
    return [
        11 * x1**2 - x2**2 + 5 * x3**2 + x4**2 - 5 * x5**2,
        x2**2
        + 10 * x2 * x3
        + 5 * x3**2
        + 2 * x1 * x4
        - x2 * x4
        - 5 * (x3 * x4 + x2 * x5 + x3 * x5),
        x2**2 + 2 * x2 * x3 + 5 * x3**2 + x2 * x4 + x3 * x4 + 2 * x1 * x5 + x2 * x5 + 5 * x3 * x5,
        11 * x1 * x2 + 55 * x1 * x3 + 2 * x2 * x4 + 2 * x4**2 - 10 * x3 * x5 + 10 * x5**2,
        11 * x1 * x2 + 11 * x1 * x3 - 2 * x3 * x4 + 2 * x2 * x5 - 4 * x4 * x5,
    ]


@pytest.mark.slow
def test_first_example_of_section_8_4():
    x1, x2, x3, x4, x5 = variables(5)
    top = [-2 * x5, 2 * x4, -x2 - x3, x2 + 5 * x3]
    published = KleinMatrix([*top, -11 * x1, x3 + x5, x2 + x4, x4 - x2, 5 * x5 - 5 * x3, -x1])
    found = KleinMatrix.from_curve(sha_275())
    assert_related(published, found)
    assert found.size() <= published.size()
    assert found.jacobian().ainvs() == (0, 1, 1, -195508, -33338481)  # 275b3
    small = PfaffianModel(sha_275()).simplify()
    assert small.discriminant() == found.jacobian().discriminant()
    assert GenusOneModel(sha_275()) == GenusOneModel(found) == found.pfaffian_model()
    assert KleinMatrix(found.pfaffian_model()) == found


def test_second_example_of_section_8_4():
    x1, x2, x3, x4, x5, x6, x7 = variables(7)
    rows = [
        [x1, -x2, 0, x2, x4, x3 - x1],
        [x7, x2, -2 * x7, x1 - x3, -x2],
        [-x4, x1 + x3, -2 * x2, x1 + x7],
        [-x4, -x6, x2 - x5],
        [3 * x2 + x5, x4 - 2 * x1 - 2 * x7],
        [x1 - x2 - 3 * x3],
    ]
    published = KleinMatrix([entry for row in rows for entry in row])
    found = KleinMatrix.from_elliptic_curve(E37, 7, E37(0, 0))
    assert_related(published, found)
    assert found.size() <= published.size()
    assert published.jacobian() == E37


def test_phi_7_of_section_8_1():
    a1, a2, a3, a4, a6 = E.ainvs()
    x1, x2, x3, x4, x5, x6, x7 = variables(7)
    p = x6 - a1 * x5 + a2 * x4 - a3 * x3 + a4 * x2 + a6 * x1
    q, r, s = a3 * x5 - a4 * x4 - a6 * x2, x4 - a1 * x3 + a2 * x2, a3 * x3 - a4 * x2 - a6 * x1
    rows = [
        [x7, 0, -p, x3, x5, 0],
        [x6, -q, -x5, 0, x4],
        [x5, -x2, -x4, 0],
        [r, s, -x3],
        [x3, x1],
        [x2],
    ]
    assert_related(
        KleinMatrix([e for row in rows for e in row]), KleinMatrix.from_elliptic_curve(E, 7)
    )


@pytest.mark.parametrize("n", range(5, MAX_DEGREE + 1, 2))
@pytest.mark.slow_except("5", "7")
def test_jacobian_in_every_degree(n):
    curve = EllipticCurve([1, 0, 1, -2, 0])
    m = KleinMatrix.from_elliptic_curve(curve, n, curve(0, 0) if n < 13 else None)
    assert m.jacobian() == curve
    assert gcd(m.coefficients()) == 1
    assert m.size() < 10 * n**2


@pytest.mark.parametrize("n", [5, 7, 9])
@pytest.mark.slow
def test_after_a_change_of_coordinates(n, rng):
    original = KleinMatrix.from_elliptic_curve(E, n)
    change = unimodular(n, rng, 3)
    equations = list(
        unimodular(n * (n - 3) // 2, rng) * vector(moved(original.equations(), change))
    )
    m = KleinMatrix.from_curve(equations)
    assert_related(m, original.transformation(change**0, change) * original)
    small, g = m.reduce(transformation=True)
    assert g * m == small
    assert is_unimodular(g)
    assert small.size() <= original.size()
    rational = matrix(QQ, n, lambda i, j: QQ(rng.randint(-9, 9)) / rng.randint(1, 3))
    m = KleinMatrix.from_curve(moved(equations, rational))
    assert all(c in ZZ for c in m.coefficients())
    assert gcd(m.coefficients()) == 1
    assert m.jacobian() == E


@pytest.mark.parametrize("n", [5, 7])
@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 9, 101, 2**61 - 1])
@pytest.mark.slow_except("2-5", "101-5")
def test_finite_fields(q, n, rng):
    field = GF(q)
    curves = [E37.change_ring(field)]
    if q == 2:
        curves.append(EllipticCurve(field, [0, 0, 1, 1, 1]))  # it has just one point
    if q == 4:
        curves.append(EllipticCurve(field, [1, 0, 0, 0, field.gen()]))
    for curve in curves:
        equations = moved(embedded(curve, n), unimodular(n, rng))
        m = KleinMatrix.from_curve(equations)
        assert KleinMatrix(m.matrix()) == m
        assert m.secant_ideal(1).ring().ideal(equations) == m.secant_ideal(1) or q > 2**29
        assert m.jacobian().is_isomorphic(curve)


@pytest.mark.parametrize(
    "field", [QuadraticField(-1), NumberField(polygen(QQ) ** 3 - 2, "a")], ids=str
)
@pytest.mark.slow
def test_number_fields(field, rng):
    curve = EllipticCurve(field, [field.gen(), 0, 1, field.gen() - 1, 0])
    for n in (5, 7):
        m = KleinMatrix.from_curve(moved(embedded(curve, n, curve(0, 0)), unimodular(n, rng)))
        assert KleinMatrix(m.matrix()) == m
        assert m.jacobian().is_isomorphic(curve)


@pytest.mark.parametrize("n", [5, 7])
@pytest.mark.slow_except("5")
def test_ways_to_give_a_curve(n, rng):
    quadrics = moved(embedded(E37, n), unimodular(n, rng))
    ring = quadrics[0].parent()
    x, (first, second, *rest) = ring.gens(), quadrics
    expected = KleinMatrix.from_curve(quadrics)
    for data in (
        ring.ideal(quadrics),
        ProjectiveSpace(ring).subscheme(quadrics),
        [*quadrics, 0, first + second, x[0] * first + x[1] * second],
        [first**2, second**3, *rest],
        [*(v * first for v in x), second, *rest],
        [v * f for v in x for f in quadrics],
        [first**2 + x[0] * x[1] * second, second, *rest],
    ):
        assert_related(KleinMatrix.from_curve(data), expected)


@pytest.mark.parametrize(
    "field", [GF(2**31 - 1), QuadraticField(2).extension(polygen(QQ) ** 2 + 1, "i")], ids=str
)
def test_redundant_generators_over_fields_that_singular_lacks(field):
    curve = E37.change_ring(field)
    first, second, *rest = embedded(curve, 5)
    x = first.parent().gens()
    m = KleinMatrix.from_curve([first, second, *rest, x[0] * first, first * second])
    assert m.jacobian().is_isomorphic(curve)
    with pytest.raises(ValueError, match="does not vanish"):
        KleinMatrix.from_curve([first, second, *rest, first * second + x[1] ** 4])
    with pytest.raises(NotImplementedError, match="must include all the quadrics"):
        KleinMatrix.from_curve([second, *rest, x[0] * first])


def test_equations_that_are_not_such_a_curve(rng):
    x = variables(7)
    quadrics = embedded(E37, 7)
    generic = [sum(rng.randint(-9, 9) * u * v for u in x for v in x) for _ in range(14)]

    for equations, words in [
        (embedded(E37, 6), "even degree 6"),
        (embedded(E37, 4), "even degree 4"),
        ([sum(v**2 for v in variables(3))], "must be one cubic"),
        (quadrics[1:], "too few quadrics.*14.*got 13"),
        ([*quadrics, x[0] ** 2], "too many quadrics"),
        (generic, "wrong dimension"),
        ([*quadrics, x[6] ** 3 + x[0] ** 3], "wrong dimension"),
        ([x[0] ** 3 + x[1] ** 3 + x[2] ** 3], "got dimension 5"),
        ([*quadrics, x[0]], "must span"),
        ([*quadrics, x[0] ** 2 + x[1]], "homogeneous"),
        (PfaffianModel.hesse(1, 0).equations(), "singular"),
        ([u * v for (i, u), (j, v) in combinations(enumerate(x), 2) if 1 < j - i < 6], "singular"),
    ]:
        with pytest.raises(ValueError, match=words):
            KleinMatrix.from_curve(equations)
    with pytest.raises(NotImplementedError, match="at most 15, got degree 101"):
        KleinMatrix.from_elliptic_curve(E37, 101)
    with pytest.raises(NotImplementedError, match="at most 15, got degree 17"):
        KleinMatrix.from_curve([variables(17)[0] ** 2])
    with pytest.raises(NotImplementedError, match="number fields and finite fields"):
        KleinMatrix.from_curve(quadrics, QQ["s,t"].fraction_field())


@pytest.mark.parametrize("p", [2, 3, 5, 37, 10007])
def test_smoothness_agrees_with_the_discriminant(p, rng):
    models = [
        PfaffianModel([rng.randrange(min(p, 3)) * (rng.random() < 0.4) for _ in range(50)], GF(p))
        for _ in range(4)
    ]
    models.append(
        PfaffianModel.from_elliptic_curve(EllipticCurve([0, 1, 0, p, 3 * p])).change_ring(GF(p))
    )
    models.append(PfaffianModel.from_elliptic_curve(EllipticCurve([p, p])).change_ring(GF(p)))
    for m in models:
        if m.is_singular():
            with pytest.raises(ValueError, match="must define a genus one normal curve"):
                KleinMatrix(m)
        else:
            assert KleinMatrix(m).jacobian().is_isomorphic(m.jacobian())


def test_matrices_that_are_not_klein_matrices(rng):
    x = variables(7)
    good = KleinMatrix.from_elliptic_curve(E37, 7)
    with pytest.raises(ValueError, match="too many quadrics"):
        KleinMatrix([sum(rng.randint(-9, 9) * v for v in x) for _ in range(21)])
    with pytest.raises(ValueError, match="alternating"):
        KleinMatrix(good.matrix() + x[0])
    with pytest.raises(ValueError, match="even degree 6"):
        KleinMatrix(good.matrix()[:6, :6])
    with pytest.raises(ValueError, match="from_curve"):
        KleinMatrix(good.equations())
    with pytest.raises(ValueError, match="same curve"):
        good.isomorphism_to(scramble(good, rng))
    with pytest.raises(ValueError, match="degree 5, got degree 7"):
        good.pfaffian_model()
    with pytest.raises(ValueError, match="got degree 5"):
        good.isomorphism_to(KleinMatrix(examples.wuthrich()))


def test_a_decomposable_bundle_gives_no_klein_matrix():
    """The sections of O(3.O) + O(4.O) give rank 2 on the curve, but no submaximal Pfaffian."""
    one, x, y, xx, xy, xxx, xxy = variables(7)
    block = matrix([[one, x, y, xx], [x, xx, xy, xxx], [y, xy, xxx - x - y, xxy]])
    zero = matrix(block.base_ring(), 4, 4)
    with pytest.raises(ValueError, match="must"):
        KleinMatrix(
            matrix.block([[zero[:3, :3], block], [-block.transpose(), zero]], subdivide=False)
        )


def same_span(first, second):
    ring = first.ring()
    basis = [ring(terms_of(f)) for f in [*first.gens(), *second.gens()]]
    monomials = sorted({m for f in basis for m in f.monomials()})
    rank = matrix([[f[m] for m in monomials] for f in basis]).rank()
    return rank == first.ngens() == second.ngens()


@pytest.mark.parametrize("n", [5, 6, 7, 8, 9])
@pytest.mark.slow_except("5", "6")
def test_secant_ideals(n):
    """Proposition 6.4 agrees with Proposition 5.2, Theorem 1.2, and points on secants."""
    equations = embedded(E37, n)
    lifts = []
    for k in range(1, n):
        x, y = (k * E37(0, 0)).xy()
        lifts.append(vector([1] + [x ** (i // 2 - i % 2) * y ** (i % 2) for i in range(2, n + 1)]))
    m = KleinMatrix.from_curve(equations) if n % 2 else None
    for r in range(n // 2):
        ideal = secant_ideal(equations, r)
        assert ideal.ngens() == comb(n - r - 1, r + 1) + comb(n - r - 2, r)
        assert not any(f(*sum(lifts[:r], 0 * lifts[0])) for f in ideal.gens())
        assert any(f(*sum(lifts[: r + 1])) for f in ideal.gens())
        if m is not None:
            assert same_span(m.secant_ideal(r), ideal)
            assert m.rank_at(sum(lifts[: r + 1])) == 2 * r + 2
    assert secant_ideal(equations, (n + 1) // 2).is_zero()
    if n in (5, 7):
        (F,) = secant_ideal(equations, n // 2).gens()
        J = matrix([p.gradient() for p in m.submaximal_pfaffians()])
        assert J.det() / F ** ((n - 3) // 2) in QQ  # Lemma 6.7 and Conjecture 6.8
        assert m.secant_hypersurface() == F


@pytest.mark.parametrize("n, p", [(5, 7), (5, 101), (7, 11)])
@pytest.mark.slow_except("5-*")
def test_secant_hypersurface_commutes_with_reduction(n, p):
    m = KleinMatrix.from_elliptic_curve(E37, n)
    found = m.change_ring(GF(p)).secant_hypersurface()
    expected = m.secant_hypersurface().change_ring(GF(p))
    assert found.degree() == n
    assert found / found.lc() == expected / expected.lc()


def test_secant_ideals_in_small_characteristic():
    curve = E37.change_ring(GF(2))
    assert [f.degree() for f in secant_ideal(embedded(curve, 7), 2).gens()] == [3] * 7
    with pytest.raises(NotImplementedError, match="characteristic must be 0 or more than"):
        secant_ideal(embedded(curve, 6), 2)
    with pytest.raises(NotImplementedError, match="characteristic 0 or above n"):
        KleinMatrix.from_elliptic_curve(curve, 5).secant_hypersurface()
    with pytest.raises(ValueError, match="non-negative"):
        secant_ideal(embedded(curve, 6), -1)


@pytest.mark.slow
def test_plane_cubics(rng):
    for cubic in ([3, 4, 5] + [0] * 7, [rng.randint(-3, 3) for _ in range(10)]):
        m = KleinMatrix.from_plane_cubic(cubic)
        assert m.jacobian() == TernaryCubic(cubic).jacobian().minimal_model()
    m = KleinMatrix.from_plane_cubic([1, 1, -9] + [0] * 7)
    x, y, z = 1, 2, 1
    point = [
        x**3,
        y**3,
        x * x * y,
        x * x * z,
        x * y * y,
        y * y * z,
        x * z * z,
        y * z * z,
        x * y * z,
    ]
    assert (m.rank_at(point), m.index_bound(point)) == (2, 1)
    assert m.index_bound([1, 5, 2, 7, 3, 1, 8, 2, 9]) == 9
    with pytest.raises(ValueError, match="non-singular"):
        KleinMatrix.from_plane_cubic([1] + [0] * 9)


def test_curves_with_a_diagonal_action():
    """The quadrics of Lemma 8.1 vanish on them."""
    t, x = [2, 3, 5, 7, 11], variables(5)
    ideal = KleinMatrix.mu5(t).secant_ideal(1)
    for i in range(5):
        assert (
            t[i] * x[i] ** 2 + x[i - 4] * x[i - 1] - t[i - 3] * t[i - 2] * x[i - 3] * x[i - 2]
            in ideal
        )
    lam, t, x = QQ(6), [2, 1, 3, 1, 8, 27, 5], variables(7)
    ideal = KleinMatrix.mu7(lam, t).secant_ideal(1)
    for i in range(7):
        s, y = t[i:] + t[:i], x[i:] + x[:i]
        square, middle = s[0] * y[0] ** 2, prod(s[2:6])
        assert square + y[1] * y[6] - middle / lam**2 * y[2] * y[5] in ideal
        assert square + lam * y[1] * y[6] - middle * s[3] * s[4] / lam**3 * y[3] * y[4] in ideal
    with pytest.raises(ValueError, match="product of the taus"):
        KleinMatrix.mu7(6, [1] * 7)
    with pytest.raises(ValueError, match="genus one normal curve"):
        KleinMatrix.mu5([1, 1, 1, 1, 0])


@pytest.mark.parametrize("n, q, half", [(5, 31, [1, 2]), (7, 43, [1, 1, 5])])
def test_kleins_own_matrix(n, q, half):
    field = GF(q)  # it has the n-th roots of unity
    origin = [field(a) for a in (0, *half, *(-a for a in half[::-1]))]
    m, zeta = KleinMatrix.heisenberg(origin), field.zeta(n)
    x = m.matrix().base_ring().gens()
    assert m.matrix() == matrix(n, n, lambda i, j: origin[i - j] * x[(i + j) % n])
    assert m.rank_at(origin) == m.rank_at(origin[1:] + origin[:1]) == 2
    assert m.rank_at([zeta**i * a for i, a in enumerate(origin)]) == 2
    assert m.jacobian().order() % n**2 == 0


def test_origins_that_give_no_klein_matrix():
    for origin, words in [
        ([0, 1, 2, 2, 1], "must have the form"),
        ([1, 1, 2, -2, -1], "must have the form"),
        ([0, 1, -1], "at least 5 coordinates"),
        ([0, 1, 0, 0, -1], "singular"),
        ([0, 1, 2, 3, -3, -2, -1], "too many quadrics"),
    ]:
        with pytest.raises(ValueError, match=words):
            KleinMatrix.heisenberg(origin)


def test_degree_three(rng):
    x1, x2, x3 = variables(3)
    f = x1**3 + x2**3 - 9 * x3**3 + x1 * (x1 - x3) * x2
    m, cubic = KleinMatrix.from_curve(f), TernaryCubic(f)
    assert m.matrix() == matrix([[0, x3, -x2], [-x3, 0, x1], [x2, -x1, 0]])  # Section 8.2
    assert m == KleinMatrix(cubic) != KleinMatrix.from_curve(f + x3**3)
    assert (m.ternary_cubic(), m.equations(), m.secant_hypersurface()) == (cubic, [f], f)
    assert TernaryCubic(m) == GenusOneModel(m) == cubic
    assert m.jacobian() == cubic.jacobian().minimal_model()
    assert (m.index_bound((1, 2, 1)), m.index_bound((1, 0, 0))) == (1, 3)
    g = m.transformation(unimodular(3, rng), unimodular(3, rng))
    other = g * m
    assert other.equations()[0](*g((1, 2, 1))) == 0
    assert loads(dumps(other)) == other and ~g * other == m
    assert_related(other, KleinMatrix(other.ternary_cubic()))
    assert other.change_ring(GF(101)).jacobian().is_isomorphic(m.jacobian().change_ring(GF(101)))
    x, y = (2 * E37(0, 0)).xy()
    for point, last in [(None, y), ((0, 0), (y + 1) / x)]:
        assert KleinMatrix.from_elliptic_curve(E37, 3, point).index_bound((1, x, last)) == 1
    assert KleinMatrix.random(3).degree() == 3
    for call, words in [
        (lambda: KleinMatrix(m.matrix()), "does not determine its curve"),
        (lambda: KleinMatrix.from_curve(x1**3 + x2**3), "non-singular"),
        (lambda: KleinMatrix.from_curve([f, x1**3]), "must be one cubic"),
        (lambda: m.isomorphism_to(KleinMatrix.from_curve(f + x3**3)), "same curve"),
        (lambda: PfaffianModel(m), "got degree 3"),
        (KleinMatrix.mu5([1, 1, 2, 3, 5]).ternary_cubic, "got degree 5"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()
    for call in (m.reduce, m.reduction_covariant, m.to_gp):
        with pytest.raises(NotImplementedError, match="use ternary_cubic"):
            call()


@pytest.mark.slow
def test_the_divisor_of_proposition_9_2():
    m = KleinMatrix.from_elliptic_curve(E37, 7)

    def lift(x, y):
        return vector([1, x, y, x**2, x * y, x**3, x**2 * y])

    lifts = [lift(*(k * E37(0, 0)).xy()) for k in (1, 5)]
    for r in (1, 2):
        divisor = m.rational_divisor(sum(lifts[:r]))
        assert set(divisor.rational_points()) == {divisor(list(v)) for v in lifts[:r]}
        assert [f.degree() for f in divisor.defining_polynomials()].count(1) == 7 - r
    conjugates = m.rational_divisor((2, 6, -1, 18, -3, 54, -9))  # the two points with x = 3
    assert conjugates.defining_ideal().hilbert_polynomial() == 2
    assert conjugates.rational_points() == []
    tangent = m.rational_divisor((0, 1, -1, 0, 0, 0, 0))  # at (0, 0)
    assert tangent.defining_ideal().hilbert_polynomial() == 2
    assert tangent.rational_points() == [tangent(list(lifts[0]))]
    with pytest.raises(ValueError, match="less than 6, got 6"):
        m.rational_divisor((1, 5, 2, 7, 3, 1, 8))
    selmer = KleinMatrix.from_plane_cubic([3, 4, 5] + [0] * 7)
    divisor = selmer.rational_divisor((0, 0, 0, 1, 0, 0, 0, 0, 0))
    assert divisor.defining_ideal().hilbert_polynomial() == 3
