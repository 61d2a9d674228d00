"""Curves of degree 6 to 15: reading, invariants, levels, and small models."""

import warnings

import pytest
from oracles.curves import real_curves
from oracles.helpers import random_model, unimodular
from oracles.normal_curves import by_multiple, hidden, hiding_matrix, substituted
from sage.all import (
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    QuadraticField,
    diagonal_matrix,
    dumps,
    identity_matrix,
    latex,
    loads,
    matrix,
    next_prime,
    pari,
)

from sage_arith_min import (
    BinaryQuartic,
    GenusOneModel,
    KleinMatrix,
    NormalCurve,
    PfaffianModel,
    QuadricIntersection,
    TernaryCubic,
    examples,
    read_model,
    read_models,
    simplify_all,
)
from sage_arith_min.core.minimisation.driver import Minimiser
from sage_arith_min.core.places import places_of
from sage_arith_min.genus_one.normal.raw import RawNormal

E37 = EllipticCurve([0, 0, 1, -1, 0])
CURVES = list(real_curves(1))
FAMILIES = [family for family, *_ in CURVES]
TWENTY_DIGITS = next_prime(10**19)


@pytest.fixture(autouse=True)
def no_doubt():
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "the model may not be minimal")
        yield


@pytest.fixture(scope="module")
def sextic():
    return NormalCurve.from_elliptic_curve(E37, 6, E37(0, 0))


@pytest.mark.parametrize("n", range(6, 16))
@pytest.mark.slow_except("6")
def test_an_integral_equation_gives_its_own_invariants(n):
    for _, E, P in CURVES[: 4 if n < 10 else 1]:
        for point in (None, P, 3 * P):
            m = NormalCurve.from_elliptic_curve(E, n, point)
            assert (m.degree(), m.c_invariants()) == (n, E.c_invariants())
            assert m.is_integral()


@pytest.mark.parametrize(
    "kind, k", [(BinaryQuartic, 3), (TernaryCubic, 2), (QuadricIntersection, 2), (PfaffianModel, 2)]
)
def test_another_embedding_has_the_same_jacobian(kind, k, rng):
    low = random_model(kind, rng, 2)
    assert NormalCurve(by_multiple(low, k)).jacobian().is_isomorphic(low.jacobian())


@pytest.mark.parametrize("p", [2, 3, 5, 7, 101])
@pytest.mark.slow_except("2")
def test_the_level_and_the_steps_in_degree_five(p, rng):
    """A saturated Pfaffian model has the least level for its coordinates, by Fisher's theorem."""
    place, checked = places_of(QQ).place(p), 0
    for _ in range(4):
        start = random_model(PfaffianModel, rng, 3)
        basis = hiding_matrix(5, [p ** rng.randint(0, 2) for _ in range(4)], rng)
        m = (start.transformation(identity_matrix(5), basis) * start).saturate(p)
        raw = RawNormal(QQ, m._raw.forms()[0].ravel())
        checked += m.level(p) > 0
        assert raw.headroom(place) == m.level(p)
        walk = Minimiser(raw).run([place], globally=False)
        assert PfaffianModel(raw.at(walk).equations()).saturate(p).level(p) == m.minimise(p).level(
            p
        )
    assert checked


@pytest.mark.parametrize(
    "n, family",
    [(n, f) for n in range(6, 13) for i, f in enumerate(FAMILIES) if n < 9 or i == n % 4],
)
@pytest.mark.slow_except("6-torsion")
def test_a_hidden_curve_comes_back(n, family, rng):
    _, E, P = CURVES[FAMILIES.index(family)]
    start = NormalCurve.from_elliptic_curve(E, n, P).simplify()
    m = hidden(start, [2, 6, n * (n - 2), TWENTY_DIGITS], rng)
    small, g = m.simplify(transformation=True)
    assert small.c_invariants() == E.c_invariants()
    assert small.size() <= 2 * start.size()
    assert g * m == small
    assert NormalCurve(small.coefficients()).c6() == g.determinant() ** 6 * m.c6()


@pytest.mark.slow
def test_a_composite_determinant_is_not_factored(sextic, rng):
    N = next_prime(10**40) * next_prime(10**41)
    m = hidden(sextic, [N, N], rng)
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # factoring a number of this size begins with a warning
        assert m.simplify().discriminant() == 37


def test_minimising_at_one_prime_leaves_the_others(sextic, rng):
    m = hidden(sextic, [2, 10], rng)
    minimal, g = m.minimise(2, transformation=True)
    assert (minimal.level(2), minimal.level(5)) == (0, m.level(5))
    assert (minimal.is_minimal(2), minimal.is_minimal(5), minimal.is_minimal()) == (
        True,
        False,
        False,
    )
    assert g * m == minimal
    assert minimal.minimise(2) is minimal
    assert m.simplify(primes=[5]).level(2) == m.level(2) > 0
    explanation = m.explain(5)
    assert (explanation.levels[0], explanation.levels[-1]) == (m.level(5), 0)
    assert NormalCurve(explanation.steps[-1].model.equations()).level(5) == 0


def test_minimal_quadrics_are_a_basis_of_the_integral_ones(sextic):
    for scalar in (6, QQ(1) / 6):
        m = sextic.transformation(diagonal_matrix([scalar] + [1] * 8), identity_matrix(6)) * sextic
        assert (m.level(2), m.is_minimal(2), m.is_minimal(5)) == (0, False, True)
        assert m.minimise(2).is_minimal(2)
        assert not m.minimise(2).is_minimal(3)
        rows = matrix(ZZ, 9, 21, m.minimise().coefficients())
        assert rows.index_in_saturation() == 1


@pytest.mark.slow
def test_a_lopsided_curve_is_reduced_once_and_for_all():
    _, E, P = CURVES[FAMILIES.index("Mordell")]
    small = NormalCurve.from_elliptic_curve(E, 6, P).reduce()
    assert small.reduce() == small
    # These quadrics are smaller than those that effort 0 finds, but they are not saturated.
    m = small.transformation(diagonal_matrix([2] + [1] * 8), identity_matrix(6)) * small
    assert m.simplify(effort=0).is_minimal()
    assert m.simplify(effort=0, primes=[2]).is_minimal(2)
    assert m.simplify(effort=0, primes=[5]).size() <= m.size()


def test_the_basis_of_a_lopsided_curve_does_not_depend_on_the_coordinates(rng):
    """The lengths of its reduced basis differ by a factor of 2^19."""
    E = EllipticCurve([0, 5142419])
    start = NormalCurve.from_elliptic_curve(E, 7, E(145, 2862))
    copies = [start.transformation(unimodular(7, rng, 5)) * start for _ in range(6)]
    assert len({m.reduce(effort=0) for m in copies}) == 1


def test_reduction_is_unimodular(sextic, rng):
    m = substituted(sextic, unimodular(6, rng, 20))
    small, g = m.reduce(transformation=True)
    assert [abs(part.det()) * part.denominator() for part in g.parts()[:2]] == [1, 1]
    assert small.size() <= 2 * sextic.size()
    assert g * m == small
    assert small.reduce().size() <= small.size()


def test_an_insoluble_curve_keeps_a_level_without_a_warning():
    m = NormalCurve(by_multiple(TernaryCubic("x^3 + 7y^3 + 49z^3"), 2)).minimise()
    assert m.level(7) > 0
    assert m.is_minimal(7)
    assert "taken to be minimal: the curve has no point over Q_7" in str(m.explain(7))


@pytest.mark.slow
def test_an_insoluble_curve_is_not_left_where_the_steps_go_in_a_circle():
    start = NormalCurve(by_multiple(BinaryQuartic("y^2 = 2x^4 + 24x^2 + 8"), 3))
    m = substituted(start, diagonal_matrix([1, 2, 1, 1, 1, 1]))
    assert (start.level(2), m.level(2)) == (2, 3)
    minimal, g = m.minimise(2, transformation=True)
    assert g * m == minimal
    assert NormalCurve(minimal.coefficients()).level(2) == 2
    assert minimal.is_minimal(2)
    assert any("search" in step.observation for step in m.explain(2).steps)


@pytest.mark.slow
def test_steps_that_fail_are_not_taken_for_a_proof(sextic, rng, monkeypatch):
    m = hidden(sextic, [5], rng)
    monkeypatch.setattr(RawNormal, "step", lambda *_: None)
    for call in (m.minimise, m.simplify):
        with pytest.warns(UserWarning, match="may not be minimal.* at 5"):
            assert call().level(5) > 0
    with pytest.warns(UserWarning, match="may not be minimal"):
        assert not m.is_minimal(5)
    with pytest.warns(UserWarning, match="may not be minimal"):
        assert "may not be minimal" in str(m.explain(5))


def test_every_form_of_the_data_is_read(sextic, tmp_path):
    m, quadrics = sextic, sextic.equations()
    rows = matrix(9, 21, m.coefficients())
    forms = [quadrics, m.curve(), quadrics[0].parent().ideal(quadrics), m.coefficients(), rows]
    forms += [[*quadrics, quadrics[0] + quadrics[1]], [f.subs(x6=1) for f in quadrics]]
    forms += [repr(m), m.to_gp(), m.to_magma(), pari(m), str(latex(m))]
    for data in forms:
        assert NormalCurve(data) == GenusOneModel(data) == read_model(data) == m
    other = NormalCurve.from_elliptic_curve(E37, 10)
    (path := tmp_path / "models").write_text(f"{m!r}\n{other!r}\n{m.to_gp()}\n")
    assert read_models(path) == [m, other, m]
    assert simplify_all([m.to_gp()]) == [m.simplify()]


def test_saving(sextic, rng):
    m = hidden(sextic, [3], rng)
    small, g = m.simplify(transformation=True)
    for value in (m, g, m.covering_map(), small.change_ring(GF(25))):
        assert loads(dumps(value)) == value
    assert loads(dumps(g)) * loads(dumps(m)) == small
    assert m.transformation(*g.parts()) == g
    with pytest.raises(ValueError, match="u is"):
        m.transformation(*g.parts()[:2], 7)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 49, TWENTY_DIGITS])
@pytest.mark.parametrize("n", [6, 7])
@pytest.mark.slow_except("6-2", "7-7", "6-49")
def test_finite_fields(n, q, rng):
    field = GF(q, "a")
    E = E37.change_ring(field)
    start = NormalCurve.from_elliptic_curve(E, n)
    g = start.transformation(unimodular(n, rng).change_ring(field) * field.gen())
    m = NormalCurve((g * start).equations())
    assert m.jacobian().is_isomorphic(E)
    assert m.discriminant() == g.determinant() ** 12 * start.discriminant()
    origin, points = g([0] * (n - 1) + [1]), [k * E(0, 0) for k in (1, 2, 3)]
    f, covering = m.weierstrass_isomorphism(origin, E), m.covering_map(E)
    for P in points:
        assert f((~f)(P)) == P
        image = covering((~f)(P))
        assert image in [a(n * P) for a in E.automorphisms()] if q < 5 else image == n * P


def test_quadrics_that_define_no_such_curve(sextic):
    quadrics = sextic.equations()
    x = quadrics[0].parent().gens()
    nodal = by_multiple(TernaryCubic("y^2 z = x^3 + x^2 z"), 2)
    for data, error, words in [
        (quadrics[:-1], ValueError, "too few quadrics.*9 independent ones, got 8"),
        ([*quadrics, x[0] * x[1] + x[2] ** 2], ValueError, "too many quadrics"),
        ([*quadrics[:-1], quadrics[-1] + 5 * x[0] * x[3]], ValueError, "wrong dimension or degree"),
        (nodal, ValueError, "singular"),
        ([*quadrics, x[0] ** 3], ValueError, "must be quadrics, got degree 3"),
        (examples.wuthrich().equations(), ValueError, "6 to 15 variables, got 5"),
        ([1] * 188, ValueError, "189.*got 188"),
        ([0] * 189, ValueError, "too few quadrics"),
        (7, TypeError, "expected quadrics"),
        (
            [x * x for x in QQ[",".join(f"t{i}" for i in range(16))].gens()],
            NotImplementedError,
            "at most 15",
        ),
    ]:
        with pytest.raises(error, match=words):
            NormalCurve(data)
    with pytest.raises(ValueError, match="too few quadrics"):
        GenusOneModel(quadrics[:-1])
    for read in (NormalCurve, GenusOneModel):
        with pytest.raises(ValueError, match=r"a cone.*only 5 of the 6 variables"):
            read([f(*x[:5], x[0]) for f in quadrics])
    with pytest.raises(ValueError, match="singular"):
        sextic.change_ring(GF(37))
    with pytest.raises(NotImplementedError, match="over Q and finite fields"):
        sextic.change_ring(QuadraticField(2))
    with pytest.raises(ValueError, match="degree 6 to 15, got 5"):
        NormalCurve.from_elliptic_curve(E37, 5)


def test_what_is_only_in_low_degree_is_refused(sextic):
    m = sextic
    for call in (
        m.minimal_models,
        m.contravariants,
        m.hesse_polynomials,
        m.reduction_covariant,
        m.plot,
        m.covering_map().formulas,
        lambda: m.is_critical(2),
        lambda: m.singular_locus(37),
        lambda: m.unproject(m.rational_points(9)[0]),
        lambda: m.is_equivalent(NormalCurve.from_elliptic_curve(E37, 6)),
        lambda: NormalCurve.hesse(1, 2),
    ):
        with pytest.raises(NotImplementedError, match=r"degree|plane curve"):
            call()


@pytest.mark.slow
def test_the_klein_matrices_of_mu7():
    m = KleinMatrix.mu7(6, [1, 1, 1, 1, 16, 81, 5])
    assert (m.level(2), m.level(3)) == (5, 5)
    small, g = m.simplify(transformation=True)
    assert g * m == small == KleinMatrix(small.matrix())
    assert small.c_invariants() == m.jacobian().c_invariants()
    assert small.is_minimal()
    assert small.size() < m.size()
    assert small.simplify().size() <= small.size()
    assert not KleinMatrix.mu7(6, [QQ(6480) / 13, 13, 1, 1, 1, 1, 1]).is_locally_soluble(13)


@pytest.mark.parametrize("n", [5, 7, 9, 11])
@pytest.mark.slow_except("5")
def test_a_hidden_klein_matrix_comes_back(n, rng):
    start = KleinMatrix.from_elliptic_curve(E37, n).reduce()
    basis = hiding_matrix(n, [7, 101, 101], rng)
    m = start.transformation(hiding_matrix(n, [6], rng) / 5, basis) * start
    small, g = m.simplify(transformation=True)
    assert g * m == small
    assert (small.discriminant(), small.is_integral()) == (37, True)
    assert small.size() <= 2 * start.size()
    minimal, g = m.minimise(101, transformation=True)
    assert (g * m == minimal, minimal.level(101), minimal.level(7)) == (True, 0, m.level(7))


def test_conversion_to_and_from_klein_matrices(sextic):
    m = NormalCurve.from_elliptic_curve(E37, 7, E37(0, 0))
    klein = KleinMatrix(m)
    for other in (klein.normal_curve(), NormalCurve(klein), GenusOneModel(klein)):
        assert other.curve().defining_ideal() == m.curve().defining_ideal()
    with pytest.raises(ValueError, match="odd degree"):
        KleinMatrix(sextic)
