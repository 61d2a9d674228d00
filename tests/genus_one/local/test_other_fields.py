"""Local solubility beyond Q, against base change from Q and against lifting all the solutions."""

from itertools import cycle

import pytest
from oracles.fields import SETTINGS, function_field, local_field, number_field, x
from oracles.helpers import (
    GENUS_ONE,
    LENGTHS,
    MARKED,
    inflate,
    short,
    smooth_model,
    with_valuations,
)
from oracles.local_points import is_soluble_by_lifting, norm_form_model
from oracles.sweep import POINTS
from oracles.weights import CRITICAL
from sage.all import (
    AA,
    CC,
    GF,
    QQ,
    RR,
    ZZ,
    FunctionField,
    Infinity,
    LaurentSeriesRing,
    NumberField,
    Qp,
    Qq,
    QuadraticField,
)
from sage.rings.padics.precision_error import PrecisionError

from sage_arith_min import (
    BinaryQuartic,
    PfaffianModel,
    QuadricIntersection,
    RubiksCube,
    TernaryCubic,
    TwoTwoForm,
)

KINDS = [*GENUS_ONE, *MARKED]
#: In each, 2 and 3 have a prime of degree 1. In the first, neither is principal.
SPLIT = QuadraticField(-23)
FIELDS = {
    **{name: s for name, s in SETTINGS.items() if not name.startswith("Q(")},
    "relative": number_field(NumberField([x**2 + 1, x**2 - 3], "a,b"), 5),
    "not monic": number_field(NumberField(3 * x**2 - 2, "a"), 5),
    "F4(t), degree 2": function_field(FunctionField(GF(4), "t"), lambda t: t**2 + t + GF(4).gen()),
    "F2(t) at t": function_field(GF(2)["t"].fraction_field(), lambda t: t),
    "F3(t) at infinity": function_field(FunctionField(GF(3), "t"), Infinity),
    "F3((t))": local_field(LaurentSeriesRing(GF(3), "t")),
}


def values_at(m, point):
    if isinstance(m, RubiksCube):
        m = m.cubics()[0]
    elif isinstance(m, tuple(MARKED)):
        m, point = m if isinstance(m, TwoTwoForm) else m.two_two_forms()[0], sum(point, ())
    assert 1 in point
    return [f(*point) for f in m.equations()]


def assert_is_witness(m, setting):
    for value in values_at(m, m.local_point(setting.p, 12)):
        assert not value or (m.base_ring().is_exact() and setting.valuation(value) >= 6)


def nearly_critical(kind, rng):
    bounds, exact = CRITICAL[kind]
    return [b - (rng.random() < 0.15) for b in bounds], exact


def with_a_point(kind, setting, rng):
    """A model with a rational point and very bad reduction."""
    _, zeros = POINTS[kind.__name__]
    while True:
        draws = [
            setting.unit(rng) * setting.pi ** rng.choice([0, 1, 1, 2]) if i not in zeros else 0
            for i in range(LENGTHS[kind])
        ]
        try:
            if (m := smooth_model(kind, [setting.field(c) for c in draws])) is not None:
                return setting.scramble(m, rng)
        except PrecisionError:
            continue


#: Each field with one kind in turn. Degree 5 is slow over most of them.
CASES = [
    *zip(cycle(kind for kind in KINDS if kind is not PfaffianModel), FIELDS),
    (PfaffianModel, "3 inert"),
    (PfaffianModel, "F2(t) at t"),
]


@pytest.mark.parametrize("kind", KINDS, ids=short)
@pytest.mark.slow_except("BinaryQuartic")
def test_the_same_completion_gives_the_same_answer(kind, rng):
    p = rng.choice([2, 3])
    settings = [number_field(SPLIT, p), local_field(Qp(p, 150))]
    for pattern in (CRITICAL[kind], nearly_critical(kind, rng)):
        m = inflate(with_valuations(kind, rng, p, *pattern), rng, p)
        for setting in settings:
            other = m.change_ring(setting.field)
            assert other.is_locally_soluble(setting.p) == m.is_locally_soluble(p)


@pytest.mark.parametrize("kind, name", CASES, ids=short)
@pytest.mark.slow_except("BinaryQuartic-*")
def test_a_critical_model_has_no_point_and_a_pointed_one_has(kind, name, rng):
    setting = FIELDS[name]
    m = setting.scramble(setting.with_valuations(kind, rng, *CRITICAL[kind]), rng)
    assert not m.is_locally_soluble(setting.p)
    with pytest.raises(ValueError, match="no point"):
        m.local_point(setting.p)
    assert_is_witness(with_a_point(kind, setting, rng), setting)


@pytest.mark.parametrize("kind", GENUS_ONE[1:], ids=short)
@pytest.mark.slow_except("TernaryCubic")
def test_conjugate_lines_under_base_change(kind, rng):
    """The curve gains no point in an extension of degree prime to n, and gains one where the lines
    become rational. The invariant c4 is a unit at 13, so only the degeneracy shows that prime."""
    m, n = norm_form_model(kind, ZZ(13), rng), kind._raw_class.degree
    field = NumberField(x**3 - 2 if n == 4 else x**2 - 2, "a")
    assert field.ideal(13) in m.change_ring(field).insoluble_places()
    assert m.change_ring(Qp(13)).insoluble_places() == [13]
    assert m.change_ring(Qq(ZZ(13) ** n, names="a")).is_locally_soluble()


@pytest.mark.parametrize(
    "kind, name",
    [
        (BinaryQuartic, "F2(t) at t"),
        (BinaryQuartic, "F3(t) at infinity"),
        (BinaryQuartic, "2 ramified, not principal"),
        (TernaryCubic, "3 ramified"),
        (TernaryCubic, "2 inert"),
        (TernaryCubic, "F2(t), degree 2"),
        (QuadricIntersection, "F2(t) at t"),
    ],
    ids=short,
)
@pytest.mark.slow_except("BinaryQuartic-F2*")
def test_against_brute_force(kind, name, rng):
    setting, verdicts = FIELDS[name], []
    while len(verdicts) < 6 or len(set(verdicts)) < 2:
        m = setting.with_valuations(kind, rng, *nearly_critical(kind, rng))
        verdicts.append(is_soluble_by_lifting(m, setting))
        assert setting.scramble(m, rng).is_locally_soluble(setting.p) == verdicts[-1]


def test_the_places_of_a_diagonal_cubic_over_a_function_field():
    """Where 3 does not divide v(a), the terms of x^3 + a y^3 + a^2 z^3 have distinct valuations."""
    field = FunctionField(GF(7), "t")
    t = field.gen()
    a = t * (t**2 + 1) ** 2 / (t - 1) ** 4
    m = TernaryCubic([1, a, a * a] + [0] * 7)
    assert m.insoluble_places() == [t, t - 1, t**2 + 1, Infinity]
    assert not m.is_locally_soluble()
    assert m.is_locally_soluble(t + 1)


@pytest.mark.parametrize(
    "field",
    [QuadraticField(2), NumberField([x**2 - 2, x**2 - 3], "a,b")],
    ids=["absolute", "relative"],
)
@pytest.mark.slow_except("absolute")
def test_real_places(field):
    a = field.gen()
    tiny = BinaryQuartic([-1, 0, 2 * 10**6, 0, -(10**12) + a])  # y^2 = a - (x^2 - 10^6)^2
    pair = QuadricIntersection([1, 0, 0, 0, 1, 0, 0, 1, 0, -a, 1, 0, 0, 0, -1, 0, 0, 2, 0, 0])
    for m in (tiny, pair):
        assert not m.is_locally_soluble(Infinity)
        for v in field.embeddings(AA):
            assert m.is_locally_soluble(v) == (v(a) > 0)
        v = next(v for v in field.embeddings(RR) if v(a) > 0)
        point = m.local_point(v)
        for f in m.equations():
            terms = [v(c) * monomial.change_ring(ZZ)(*point) for c, monomial in f]
            assert abs(sum(terms)) <= 2**-40 * max(1, *map(abs, terms))
    real = [v for v in pair.insoluble_places() if v in field.embeddings(AA)]
    assert real == [v for v in field.embeddings(AA) if v(a) < 0]


@pytest.mark.parametrize("kind", KINDS[:3], ids=short)
@pytest.mark.slow_except("TernaryCubic")
def test_few_digits_give_the_right_answer_or_none(kind, rng):
    outcomes = set()
    for pattern in (CRITICAL[kind], *(nearly_critical(kind, rng) for _ in range(3))):
        m = inflate(with_valuations(kind, rng, 3, *pattern), rng, 3)
        for digits in (1, 2, 4, 8, 16, 60):
            rough = kind([Qp(3, 60)(c).add_bigoh(digits) for c in m.coefficients()])
            try:
                assert rough.is_locally_soluble() == m.is_locally_soluble(3)
                outcomes.add("answer")
            except PrecisionError:
                outcomes.add("none")
    assert outcomes == {"answer", "none"}


def test_refusals():
    m = TernaryCubic([3, 4, 5] + [0] * 7)
    for field in (GF(7), QQ["t"], LaurentSeriesRing(QQ, "t")):
        with pytest.raises(NotImplementedError, match="for a finite field k"):
            m.change_ring(field).is_locally_soluble()
    with pytest.raises(PrecisionError, match="gives only 10"):
        m.change_ring(Qp(7, 10)).local_point(prec=15)
    assert min(c.precision_absolute() for c in m.change_ring(Qp(7, 10)).local_point()) == 10
    real, imaginary = m.change_ring(QuadraticField(2)), m.change_ring(QuadraticField(-1))
    with pytest.raises(ValueError, match="2 real places"):
        real.local_point(Infinity)
    with pytest.raises(TypeError, match="must be a prime ideal"):
        real.local_point()
    v = imaginary.base_ring().embeddings(CC)[0]
    assert imaginary.is_locally_soluble(v)
    with pytest.raises(NotImplementedError, match="complex place"):
        imaginary.local_point(v)
    with pytest.raises(TypeError, match="must be an embedding of"):
        real.is_locally_soluble(v)
