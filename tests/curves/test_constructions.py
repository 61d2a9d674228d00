"""The real Hesse form, the models for two divisors, and Selmer elements over number fields."""

from itertools import product

import pytest
from oracles.helpers import hidden, random_model, scramble
from sage.all import (
    GF,
    QQ,
    ComplexField,
    CyclotomicField,
    EllipticCurve,
    NumberField,
    QuadraticField,
    RealField,
    polygen,
    vector,
)

from sage_arith_min import (
    BinaryQuartic,
    Genus2Covering,
    PfaffianModel,
    RubiksCube,
    TernaryCubic,
    TwoTwoForm,
    examples,
)
from sage_arith_min.genus_two import splitting

x = polygen(QQ)


def largest(values):
    return max(abs(c) for c in values)


def quintics(rng):
    yield examples.wuthrich()
    yield hidden(random_model(PfaffianModel, rng), rng)
    for invariants in ([0, 2], [-1, 0], [0, 10**12 + 1]):  # j = 0, j = 1728, and lopsided
        yield PfaffianModel.from_elliptic_curve(EllipticCurve(invariants))


def test_the_real_hesse_form_is_the_transformed_model(rng):
    for m in quintics(rng):
        a, b, A, B = m.real_hesse_form(250)
        assert min(a, b) > 0
        assert largest([A.determinant() - 1, B.determinant() - 1]) < 1e-30
        point = vector(QQ, [3, -1, 4, 2, -5])
        on_rows = A * m.matrix().apply_map(lambda f: f(*(point * B))) * A.transpose()  # noqa: B023
        first, second = (PfaffianModel.hesse(*e).matrix()(*point) for e in [(1, 0), (0, 1)])
        assert largest((on_rows - a * first - b * second).list()) < min(a, b) * 1e-30


@pytest.mark.parametrize(
    ("given", "expected"), [((1, 2), (1, 2)), ((3, -1), (1, 3)), ((-(10**30), -1), (10**30, 1))]
)
def test_the_parameters_of_a_hidden_hesse_model(given, expected, rng):
    m = PfaffianModel.hesse(*given)
    found = scramble(m, rng, 10).real_hesse_form(60)[:2]
    assert found == tuple(map(RealField(60), expected))


def test_heisenberg_matrices_move_the_curve_to_itself(rng):
    m, field = scramble(examples.wuthrich(), rng), ComplexField(200)
    first, second = m.heisenberg_matrices(200)
    point, gram = vector(m.local_point(float("inf"), 200)), m.reduction_covariant(200)
    for M in (first, second):
        assert largest(f(*(point * M)) for f in m.equations()) < 1e-35
        assert largest([M.determinant() - 1, *(M**5 - 1).list()]) < 1e-30
        assert largest((M * gram * M.conjugate_transpose() - gram).list()) < 1e-30
    assert largest((second * first - field.zeta(5) * first * second).list()) < 1e-35
    for rough, fine in zip(m.heisenberg_matrices(30), (first, second)):
        error = largest((rough.change_ring(field) - fine).list())
        assert error < largest(fine.list()) / 2**29
    with pytest.raises(ValueError, match="non-singular"):
        PfaffianModel.hesse(1, 0).real_hesse_form()
    with pytest.raises(ValueError, match="at least 2"):
        m.heisenberg_matrices(0)


CONSTRUCTIONS = [
    (BinaryQuartic, TwoTwoForm.from_quartic, TwoTwoForm.quartics),
    (TernaryCubic, RubiksCube.from_cubic, RubiksCube.cubics),
]


@pytest.mark.parametrize(("kind", "build", "associated"), CONSTRUCTIONS, ids=["form", "cube"])
def test_two_divisors(kind, build, associated, rng):
    E = EllipticCurve([0, 1, 1, -2, 0])  # rank 2, with these generators
    P, Q = E(0, 0), E(1, 0)
    for R in (E(0), P, -P, Q, 2 * P - Q):
        small, point = kind.from_point(R)
        m = build(small, P, point)
        assert m.is_integral()
        assert (m.c_invariants(), m.u(), m.v()) == (E.c_invariants(), E.b2(), E.a3())
        first, second, *_ = associated(m)
        assert first.is_equivalent(small)
        # The class of the given model is minus the image of any point, modulo nE.
        total = -small.covering_map(E)(point)
        assert second.is_equivalent(kind.from_elliptic_curve(E, total + P))
        assert build(small, P).is_equivalent(m)
    large = hidden(small, rng)
    marked = E.isomorphism_to(large.jacobian())(P)
    m = build(large, tuple(marked), None)
    assert m.c_invariants() == large.c_invariants()
    assert associated(m)[0].is_equivalent(small)


@pytest.mark.parametrize("field", [GF(2), GF(3), GF(7)], ids=str)
@pytest.mark.parametrize(("kind", "build", "associated"), CONSTRUCTIONS, ids=["form", "cube"])
def test_two_divisors_over_finite_fields(kind, build, associated, field):
    E = EllipticCurve(field, [0, 0, 1, -1, 0])
    for P, R in product([P for P in E if P][:3], E.points()[:4]):
        model = kind.from_elliptic_curve(E, R)
        triples = (t for t in product(field, repeat=3) if any(t[: model.degree()]))
        point = next(t for t in triples if not model.equations()[0](*t))
        m = build(model, P, point)
        assert m.discriminant() == E.discriminant()
        assert m.marked_points()[0].order() == P.order()


def test_two_divisors_refuse_bad_input():
    cubic = TernaryCubic("x^3 + 2y^3 - 3z^3")
    P = cubic.covering_map()((1, 1, 1))
    for error, words, arguments in [
        (TypeError, "expected a TernaryCubic", (cubic.project((1, 1, 1)), P)),
        (ValueError, "must not be the origin", (cubic, 0 * P)),
        (ValueError, "must lie on the curve", (cubic, (1, 1))),
        (ValueError, "must lie on the curve", (cubic, P, (1, 0, 0))),
        (ValueError, "isomorphic to the Jacobian", (cubic, EllipticCurve([0, 1])(2, 3))),
    ]:
        with pytest.raises(error, match=words):
            RubiksCube.from_cubic(*arguments)


FIELDS = {
    "i": QuadraticField(-1),
    "cyclotomic": CyclotomicField(3),
    "sqrt -5": QuadraticField(-5),
    "cubic": NumberField(2 * x**3 - 3, "a"),
}


def with_values(field, values):
    """A sextic with six roots in a field, and a pair whose form G is diagonal with these values."""
    ring, a = field["x"], field.gen()
    roots = [0, 1, -1, a, a + 1, 2]
    f = ring.prod(ring.gen() - r for r in roots)
    xi = ring.lagrange_polynomial([(r, c * f.derivative()(r)) for r, c in zip(roots, values)])
    return f, xi, f.resultant(xi).sqrt(), roots


@pytest.mark.filterwarnings("ignore:no way round")
@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.slow_except("i")
def test_selmer_elements_over_number_fields(name):
    field = FIELDS[name]
    u, v = field.gen() + 4, 3 * field.gen() - 2
    # Since <u, v> = <u + v, uv(u + v)>, this form is split.
    f, xi, m, roots = with_values(field, [u, v, 7, -u - v, -u * v * (u + v), -7 * u**2])
    model = Genus2Covering.from_selmer_element(f, xi, m)
    assert model.is_integral()
    assert model.sextic() == f
    back, _ = model.selmer_element()
    assert all((back(r) / xi(r) * xi(0) / back(0)).is_square() for r in roots)


def test_the_sign_of_m_over_a_number_field():
    field = FIELDS["i"]
    i, t = field.gen(), polygen(field)
    f = t**6 + i * t + 3 - 4 * i
    theta = field.extension(f, "theta").gen()
    for m in (2 - i, i - 2):
        model = Genus2Covering.from_selmer_element(f, theta, m)
        assert model.is_minimal()
        back, n = model.selmer_element()
        quotient = back(theta) * theta
        candidates = field.selmer_group_iterator(
            field.ideal(2 * f.discriminant() * m).prime_factors(), 2
        )
        r = next(r for r in candidates if (quotient / r).is_square())
        assert r**3 * (quotient / r).sqrt().relative_norm() == m * n


def test_a_constant_of_the_field_is_not_read_as_a_polynomial():
    field = FIELDS["i"]
    model = Genus2Covering.from_selmer_element(x**6 + x + 1, field.gen(), field.gen())
    assert model.base_ring() is field
    assert Genus2Covering.from_selmer_element("x^6 + a", "1", 1, field).base_ring() is field


def test_pairs_without_a_model_over_number_fields():
    real, gaussian = QuadraticField(5), FIELDS["i"]
    a = real.gen()
    with pytest.raises(ValueError, match="isotropic subspace over the reals"):
        Genus2Covering.from_selmer_element(*with_values(real, [1, -1, 1, 1, a, a])[:3])
    with pytest.raises(ValueError, match="isotropic subspace over the completion at"):
        Genus2Covering.from_selmer_element(*with_values(gaussian, [1, -1, 1, -2, -5, 10])[:3])
    with pytest.raises(NotImplementedError, match="Q and number fields"):
        Genus2Covering.from_selmer_element("x^6 + x + 1", 1, 1, GF(7))


def test_a_search_that_gives_up_says_so(monkeypatch):
    monkeypatch.setattr(splitting, "_ROUNDS", 0)
    with pytest.raises(NotImplementedError, match="a model exists"):
        Genus2Covering.from_selmer_element("x^6 + x + 1", 1, 1, FIELDS["i"])
