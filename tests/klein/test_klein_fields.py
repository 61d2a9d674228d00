"""Klein matrices over k(t), and from five quadrics over a local field."""

import pytest
from oracles.helpers import unimodular
from sage.all import (
    GF,
    QQ,
    EllipticCurve,
    FunctionField,
    LaurentSeriesRing,
    Qp,
    QuadraticField,
    diagonal_matrix,
    dumps,
    loads,
    matrix,
    vector,
)
from sage.rings.padics.precision_error import PrecisionError
from test_klein import assert_related, embedded, moved, variables

from sage_arith_min import KleinMatrix, PfaffianModel, examples
from sage_arith_min.core.algebra.arrays import array
from sage_arith_min.genus_one.normal.function_fields import Fibres

QT = QQ["t"].fraction_field()


def assert_same_curve(first, second):
    """For j other than 0 and 1728, in characteristic above 3."""
    assert first.j_invariant() == second.j_invariant()
    assert (first.c6() * second.c4() / (first.c4() * second.c6())).is_square()


@pytest.mark.parametrize(
    "field",
    [
        QT,
        FunctionField(QuadraticField(-1), "t"),
        GF(2)["t"].fraction_field(),
        FunctionField(GF(9), "t"),
    ],
    ids=str,
)
@pytest.mark.slow
def test_the_family_with_an_action_of_mu_5(field):
    """Its Jacobian is the quotient of Tate's normal form by the point of order 5."""
    t = field.gen()
    a4, a6 = -5 * t * (t**2 + 2 * t - 1), -t * (t**4 + 10 * t**3 - 5 * t**2 + 15 * t - 1)
    expected = EllipticCurve([1 - t, -t, -t, a4, a6])
    m = KleinMatrix.mu5([1, 1, 1, 1, t])
    assert m.jacobian().c_invariants() == expected.c_invariants()
    assert loads(dumps(m)) == m


@pytest.mark.parametrize("field", [FunctionField(QQ, "t"), GF(5)["t"].fraction_field()], ids=str)
@pytest.mark.slow
def test_five_quadrics_over_a_function_field(field, rng):
    t = field.gen()
    curve = EllipticCurve([1, t, 1, t + 1, 0])
    change = unimodular(5, rng) * diagonal_matrix([1, t, 1, 1 / (t + 1), 1])
    quadrics = list(unimodular(5, rng) * vector(moved(embedded(curve, 5, curve(0, 0)), change)))
    m = PfaffianModel(quadrics)
    assert m.is_integral()
    both = [*quadrics, *m.equations()]
    monomials = sorted({u for f in both for u in f.monomials()})
    assert matrix([[f.monomial_coefficient(u) for u in monomials] for f in both]).rank() == 5
    found = KleinMatrix(m).jacobian()
    assert_same_curve(found, curve)
    assert_related(KleinMatrix(m), KleinMatrix.from_curve(quadrics[::-1]))
    assert (found.discriminant() / curve.discriminant()).numerator().degree() == 0


@pytest.mark.slow
def test_degree_seven_over_a_function_field():
    t = QT.gen()
    curve = EllipticCurve([1, t, 1, t + 1, 0])
    m = KleinMatrix.from_elliptic_curve(curve, 7)
    assert max(c.numerator().degree() for c in m.coefficients()) == 1
    x, y = 0, -1
    assert m.rank_at((1, x, y, x * x, x * y, x**3, x * x * y)) == 2
    assert_same_curve(m.jacobian(), curve)


@pytest.mark.parametrize("constants", [QQ, GF(49), GF(2**31 - 1)], ids=str)
def test_interpolation_is_not_misled_by_small_values(constants):
    field = FunctionField(constants, "t")
    t = field.gen()
    values = array([t**3 - t, t**7 + 2, (t * t - 4) * (t * t - 9), constants.gen() * t, t * 0])
    found = Fibres(field, values).interpolate(lambda fibre: fibre * fibre / fibre[1:2])
    assert matrix([list(found), list(values * values)]).rank() == 1


def test_refusals_over_a_function_field():
    t, x = QT.gen(), variables(5, QT)
    quadrics = embedded(EllipticCurve([t, 1]), 5)
    with pytest.raises(ValueError, match="wrong dimension"):  # it is a curve at t = 0, 1 and -1
        PfaffianModel([quadrics[0] + (t**3 - t) * x[4] ** 2, *quadrics[1:]])
    with pytest.raises(ValueError, match="singular"):
        KleinMatrix.mu5([1, 1, 1, 0, t])
    with pytest.raises(NotImplementedError, match="must include all the quadrics"):
        PfaffianModel([quadrics[0] ** 2, *quadrics[1:]])
    s = GF(3)["t"].gen()
    with pytest.raises(NotImplementedError, match=r"above n \+ 3, got degree 7"):
        KleinMatrix.mu7(s, [1, 1, 1, 1, s**2, s**2, s - 1]).jacobian()


def test_every_p_adic_digit_is_right(rng):
    """Less precision gives an error, or else fewer digits of the same answer."""
    model, p = examples.wuthrich(), 2  # its level at 2 is 11
    quadrics = unimodular(5, rng) * diagonal_matrix([1, p, p**2, 1, 1]) * vector(model.equations())

    def found(digits):
        return PfaffianModel([q.change_ring(Qp(p, digits)) for q in quadrics])

    precise, refused = found(200), []
    assert precise.jacobian().j_invariant() == model.jacobian().j_invariant()
    assert precise.minimise().level() == 0
    assert min(c.precision_absolute() for c in precise.coefficients()) > 170
    for digits in (1, 2, 4, 8, 16, 40):
        try:
            rough = found(digits)
        except PrecisionError:
            refused.append(digits)
            continue
        assert rough.coefficients() == [rough.base_ring()(c) for c in precise.coefficients()]
    assert 1 in refused and 40 not in refused


def test_an_absent_term_is_not_taken_for_an_exact_zero(rng):
    """Modulo 5^10 these two curves have the same equations, most of whose terms vanish."""
    sparse = PfaffianModel.hesse(1, 1).equations()
    dense = moved(sparse, 1 + 5**10 * unimodular(5, rng))
    rough, precise = PfaffianModel([q.change_ring(Qp(5, 10)) for q in sparse]), Qp(5, 50)
    expected = PfaffianModel([q.change_ring(precise) for q in dense]).coefficients()
    assert [precise(c) for c in rough.coefficients()] == expected
    assert min(c.precision_absolute() for c in rough.coefficients()) == 10


@pytest.mark.slow
def test_five_quadrics_over_laurent_series(rng):
    field = LaurentSeriesRing(GF(7), "t")
    t = field.gen()
    for b in (t + 1 / t, 1 / (1 - t)):
        model = PfaffianModel.hesse(field(1), b)
        m = PfaffianModel(list(unimodular(5, rng) * vector(model.equations())))
        difference = m.jacobian().j_invariant() - model.jacobian().j_invariant()
        assert not difference and difference.prec() > 0
        assert all(c.prec() > 10**6 for c in m.coefficients()) == (b.prec() > 10**6)


def test_klein_matrices_over_a_local_field():
    field = Qp(5, 30)
    curve = EllipticCurve([0, 0, 1, -1, 0])
    for n in (3, 5):
        m = KleinMatrix.from_elliptic_curve(curve.change_ring(field), n, (0, 0))
        assert m.jacobian().j_invariant() == curve.j_invariant()
        point = (1, 1, 0) if n == 3 else (1, 1, -1, 1, 0)  # the image of (1, -1)
        assert not any(f(*point) for f in m.equations())
    assert m.rank_at((1, 2, 3, 5, 7)) == 4
    with pytest.raises(PrecisionError, match="a Pfaffian at the point"):
        m.rank_at((1, 1, -1, 1, 0))
    with pytest.raises(NotImplementedError, match="got degree 7"):
        KleinMatrix.from_elliptic_curve(curve.change_ring(field), 7)
    first, *rest = m.equations()
    x = first.parent().gens()
    with pytest.raises(ValueError, match="too few linear syzygies"):
        PfaffianModel([first + 5**8 * x[0] * x[1] + 5**8 * x[4] ** 2, *rest])
    with pytest.raises(ValueError, match="too few quadrics"):
        PfaffianModel(rest)
    with pytest.raises(NotImplementedError, match="must be quadrics"):
        PfaffianModel([first * x[0], *rest])
