"""(2,2)-forms, cubes and hypercubes, against Fisher and Radicevic's paper."""

from itertools import combinations, product

import pytest
from oracles import weights
from oracles.helpers import (
    LARGE_PRIME,
    LENGTHS,
    MARKED,
    assert_level_falls,
    inflate,
    random_model,
    scramble,
    short,
    with_valuations,
)
from sage.all import GF, QQ, SR, ZZ, EllipticCurve, PolynomialRing, matrix, prod, vector

from sage_arith_min import Hypercube, RubiksCube, TwoTwoForm
from sage_arith_min.core.places import places_of

E = EllipticCurve([0, 1, 1, -2, 0])
P, Q = E(0, 0), E(1, 0)
PRIMES = [2, 3, 5, LARGE_PRIME]


def associated(m):
    if isinstance(m, RubiksCube):
        return m.cubics()
    return m.quartics() + (m.two_two_forms() if isinstance(m, Hypercube) else [])


def test_ways_to_write_a_form():
    m = TwoTwoForm(range(1, 10))
    a, b, c, d = PolynomialRing(ZZ, "a,b,c,d").gens()
    F = vector([a * a, a * b, b * b]) * m.matrix() * vector([c * c, c * d, d * d])
    s, t = SR.var("s t")
    rows = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    for data in (F, F(s, 1, t, 1), F(a, 1, c, 1), rows, matrix(rows), m.curve(), m.equations()):
        assert TwoTwoForm(data) == m
    with pytest.raises(ValueError, match=r"monomial a\^3\*c has the wrong degree"):
        TwoTwoForm(F + a**3 * c)
    with pytest.raises(ValueError, match=r"monomial s\^3 has the wrong degree"):
        TwoTwoForm(s**3 + t)
    with pytest.raises(ValueError, match="same shape"):
        TwoTwoForm([[1, 2, 3], [4, 5], [6]])
    with pytest.raises(ValueError, match="9 coefficients"):
        TwoTwoForm(matrix(2))


def test_ways_to_write_a_cube(rng):
    m = random_model(RubiksCube, rng)
    s, v = m.coefficients(), PolynomialRing(QQ, 9, "v").gens()
    nested = [[[s[9 * i + 3 * j + k] for k in range(3)] for j in range(3)] for i in range(3)]
    slices = [matrix(layer) for layer in nested]
    bilinear = [vector(v[3:6]) * layer * vector(v[6:]) for layer in slices]
    linear = sum(x * layer for x, layer in zip(v, slices))
    for data in (nested, slices, bilinear, linear, vector(v[:3]) * vector(bilinear), m.equations()):
        assert RubiksCube(data) == m
    assert m.slices() == slices
    for axis, cubic in enumerate(m.cubics()):
        (F,) = cubic.equations()
        assert sum(x * layer for x, layer in zip(F.parent().gens(), m.slices(axis))).det() == F
    with pytest.raises(ValueError, match="27 coefficients"):
        RubiksCube(slices[:2])


def test_ways_to_write_a_hypercube():
    label = {index: int("".join(map(str, index))) for index in product((1, 2), repeat=4)}
    m = Hypercube(list(label.values()))
    remark_4_4 = [
        [1111, 1211, 1112, 1212],
        [2111, 2211, 2112, 2212],
        [1121, 1221, 1122, 1222],
        [2121, 2221, 2122, 2222],
    ]
    two = (1, 2)
    slices = [[matrix([[label[i, j, k, n] for n in two] for k in two]) for j in two] for i in two]
    v = PolynomialRing(QQ, 8, "v").gens()
    form = sum(
        c * prod(v[2 * n + i - 1] for n, i in enumerate(index)) for index, c in label.items()
    )
    for data in (remark_4_4, matrix(remark_4_4), slices, form):
        assert Hypercube(data) == m
    assert m.matrix() == matrix(remark_4_4)
    bilinear = matrix([[form.derivative(z, t) for t in v[6:]] for z in v[4:6]])
    assert m.two_two_forms()[0] == TwoTwoForm(bilinear.det())


@pytest.mark.parametrize("kind", MARKED, ids=short)
def test_action_is_substitution_in_the_form(kind, rng):
    m = random_model(kind, rng)
    (F,) = m.equations()
    n, x = 3 if kind is RubiksCube else 2, F.parent().gens()
    squares = [matrix(n, lambda i, j, k=k: (i + k + 2) ** j) for k in range(len(x) // n)]
    moved = [c for k, A in enumerate(squares) for c in vector(x[n * k : n * k + n]) * A]
    scalars = [5] if kind is TwoTwoForm else []
    assert (m.transformation(*scalars, *squares) * m).equations() == [prod(scalars) * F(*moved)]


@pytest.mark.parametrize("field", [QQ, GF(2), GF(3), GF(4), GF(9), GF(5)], ids=str)
@pytest.mark.parametrize("kind", MARKED, ids=short)
@pytest.mark.slow_except("*-Rational Field")
def test_jacobian_and_marked_points(kind, field, rng):
    checked = 0
    while checked < 8:
        digits = [
            rng.randint(-9, 9) + field.gen() * rng.randint(0, 5) for _ in range(LENGTHS[kind])
        ]
        m = kind(digits, field)
        for other in associated(m):
            assert (*other.c_invariants(), other.discriminant()) == (
                *m.c_invariants(),
                m.discriminant(),
            )
        if m.is_singular():
            continue
        checked += 1
        points = m.marked_points()
        assert all(point.curve() == m.jacobian() and not point.is_zero() for point in points)
        assert all(m.jacobian().is_isomorphic(other.jacobian()) for other in associated(m))
        assert field is not QQ or all(c in ZZ for point in points for c in point)
        if kind is Hypercube:
            assert len(points) == 3
            assert sum(points).is_zero()
            forms = m.two_two_forms()
            for point, form, opposite in zip(points, forms, reversed(forms)):
                for other in (form, opposite):
                    (theirs,) = other.marked_points()
                    assert point in [
                        iso(theirs) for iso in isomorphisms(theirs.curve(), m.jacobian())
                    ]
        else:
            u, v = m.u(), m.v()
            assert (108 * v) ** 2 == (3 * u) ** 3 - 27 * m.c4() * 3 * u - 54 * m.c6()
            assert kind is RubiksCube or v == m.matrix().det()


def isomorphisms(source, target):
    first = source.isomorphism_to(target)
    return [lambda point, a=a: a(first(point)) for a in target.automorphisms()]


def steps_to_fall(m, p):
    walk, place, count = m._walk(), places_of(QQ).place(p), 0
    while walk.rise(place) == 0:
        walk, count = m._raw.step(walk, place), count + 1
    assert walk.rise(place) < 0
    return count


@pytest.mark.parametrize("p", PRIMES, ids=short)
@pytest.mark.parametrize("kind, bound", list(zip(MARKED, (2, 4, 3))), ids=short)
def test_the_papers_bounds_on_steps(kind, bound, p, rng):
    """The bounds count the step that divides or saturates at the end."""
    for pattern in weights.NON_MINIMAL[kind] * 2:
        assert steps_to_fall(scramble(with_valuations(kind, rng, p, pattern), rng), p) <= bound


@pytest.mark.parametrize("p", PRIMES, ids=short)
def test_both_situations_of_theorem_4_2(p, rng):
    def noise(power):
        return p**power * rng.randint(-9, 9)

    for _ in range(5):
        first = [[0, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [1, 0, 1, 0]]  # (4.5), with beta = 0
        second = [[0, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, 1], [0, -1, -1, 0]]  # (4.6)
        for rows in (first, second):
            m = Hypercube([[c + noise(3) for c in row] for row in rows])
            if not m.is_singular():
                assert_level_falls(scramble(m, rng), p)


@pytest.mark.parametrize("p", PRIMES, ids=short)
def test_minimal_though_the_associated_models_are_not(p, rng):
    """Remarks 2.4, 3.4 and 4.5."""
    levi_civita = [(j - i) * (k - i) * (k - j) // 2 for i, j, k in product(range(3), repeat=3)]
    for exact, power in [
        (TwoTwoForm(matrix.diagonal([1, 2, 1])), 2),
        (RubiksCube(levi_civita), 1),
        (Hypercube(matrix.identity(4)), 2),
    ]:
        m = exact
        while m.is_singular():
            m = type(m)([c + p**power * rng.randint(-9, 9) for c in exact.coefficients()])
        m = scramble(m, rng)
        assert m.is_minimal(p)
        others = m.cubics() if isinstance(m, RubiksCube) else m.quartics()
        assert not any(other.is_minimal(p) for other in others)


@pytest.mark.parametrize("p", [5, 7, 32003, LARGE_PRIME], ids=short)
@pytest.mark.parametrize("kind", MARKED, ids=short)
def test_remark_5_6(kind, p, rng):
    for _ in range(3):
        m = scramble(with_valuations(kind, rng, p, *weights.CRITICAL[kind]), rng)
        assert m.level(p) > 0
        assert m.is_minimal(p)
        assert inflate(m, rng, p).minimise(p).level(p) == m.level(p)


@pytest.mark.parametrize("p", [2, 3, 5])
@pytest.mark.slow_except("5")
def test_corollary_4_3(p, rng):
    verdicts = set()
    for _ in range(60):
        pattern = rng.choice([*weights.NON_MINIMAL[Hypercube], weights.CRITICAL[Hypercube][0]])
        m = scramble(
            with_valuations(Hypercube, rng, p, [b - (rng.random() < 0.1) for b in pattern]), rng
        )
        verdicts.add(m.is_minimal(p))
        assert m.is_minimal(p) == any(form.is_minimal(p) for form in m.two_two_forms())
        assert m.level(p) == min(form.level(p) for form in m.two_two_forms())
    assert verdicts == {True, False}


@pytest.mark.parametrize("kind", MARKED, ids=short)
@pytest.mark.slow_except("TwoTwoForm")
def test_theorem_5_1(kind, rng):
    for first, second in [(P, Q), (Q, Q), (3 * P, Q), (4 * P + Q, 3 * Q), (5 * P - 2 * Q, P)]:
        points = [first, second, -first - second] if kind is Hypercube else [first]
        built = kind.from_elliptic_curve(E, *points[:2])
        assert built.c_invariants() == E.c_invariants()
        start = built.minimise()
        for big in (scramble(start, rng, 20), inflate(start, rng, 30, 3)):
            small = big.simplify()
            assert small.size() <= start.size()
            denominator = ZZ(1)
            for point in points:
                denominator = denominator.lcm(point[0].denominator().sqrt())
            assert small.discriminant() == 389 * denominator**12
            for p in (2 * 3 * 5 * 389 * denominator).prime_divisors():
                assert (small.level(p), small.kappa(p)) == (0, denominator.valuation(p))
            back = [small.jacobian().isomorphism_to(E)(point) for point in small.marked_points()]
            assert back in (points, [-point for point in points])


@pytest.mark.parametrize("field", [QQ, GF(2), GF(3), GF(101)], ids=str)
def test_lemmas_5_4_and_5_5(field, rng):
    def data(m):
        return (*m.c_invariants(), m.discriminant(), m.u(), m.v())

    checked = 0
    while checked < 5:
        cube = RubiksCube([0 if n % 9 == 8 else rng.randint(-9, 9) for n in range(27)])
        g = cube.transformation(*(matrix(3, lambda i, j, k=k: (i + k) ** j) for k in (1, 2, 3)))
        if field.characteristic() == 2:
            g = g * ~g
        y, z = ((~A).row(2).change_ring(field) for A in g.parts()[1:])
        cube = (g * cube).change_ring(field)
        if cube.is_singular():
            continue
        checked += 1
        form = cube.project((y, z))
        assert data(form) == data(cube)
        assert field is not QQ or form.is_integral()

        form = TwoTwoForm([0, *(rng.randint(-9, 9) for _ in range(8))])
        A, B = matrix([[2, 1], [7, 4]]), matrix([[3, 1], [2, 3]])
        form = (form.transformation(1, A, B) * form).change_ring(field)
        if not form.is_singular():
            point = [(~square).row(0) for square in (A, B)]
            cube = form.unproject(point)
            assert data(cube) == data(form) == data(cube.project(((1, 0, 0), (1, 0, 0))))
            assert field is not QQ or cube.is_integral()


def test_bad_points():
    for kind in (TwoTwoForm, RubiksCube):
        with pytest.raises(ValueError, match="not be the origin"):
            kind.from_elliptic_curve(E, E(0))
    with pytest.raises(ValueError, match="sum zero"):
        Hypercube.from_elliptic_curve(E, P, -P)
    with pytest.raises(ValueError, match="lie on the curve"):
        TwoTwoForm.from_elliptic_curve(E, P).unproject(((1, 5), (1, 7)))
    with pytest.raises(ValueError, match="lie on the curve"):
        RubiksCube.from_elliptic_curve(E, P).project((1, 2, 3, 4, 5, 6))
    with pytest.raises(ValueError, match="two lists of 3"):
        RubiksCube.from_elliptic_curve(E, P).project((1, 2, 3))


def test_the_four_quartics_of_a_hypercube(rng):
    m = random_model(Hypercube, rng)
    for (i, j), form in zip(combinations(range(4), 2), m.two_two_forms()):
        ours = [m.quartics()[k].complete_the_square() for k in (i, j)]
        assert [quartic.complete_the_square() for quartic in form.quartics()] == ours
