"""All the minimal models: against Sadek's count, and against a trial of all subspaces."""

from itertools import combinations_with_replacement, islice

import pytest
from oracles import brute_force, weights
from oracles.helpers import (
    GENUS_ONE,
    LENGTHS,
    MARKED,
    hidden,
    random_model,
    scramble,
    short,
    smooth_model,
    with_valuations,
)
from sage.all import GF, QQ, ZZ, EllipticCurve, gcd, identity_matrix, next_prime
from sage.structure.element import Matrix

from sage_arith_min import (
    BinaryQuartic,
    Genus2Covering,
    Hypercube,
    PfaffianModel,
    QuadricIntersection,
    RubiksCube,
    TernaryCubic,
    TwoTwoForm,
)
from sage_arith_min.core.algebra import zeros
from sage_arith_min.core.minimisation import small_primes
from sage_arith_min.core.places import repeated

HUGE = next_prime(ZZ(2) ** 80)
#: For each kind, the number of matrices that saturation chooses, and how far that lowers the level.
TRIAL = {
    BinaryQuartic: (0, brute_force.quartic_fall),
    TernaryCubic: (0, brute_force.content),
    QuadricIntersection: (1, brute_force.saturation(2)),
    PfaffianModel: (1, brute_force.pfaffian_fall),
    TwoTwoForm: (0, brute_force.content),
    RubiksCube: (1, brute_force.saturation(3)),
    Hypercube: (1, brute_force.saturation(2)),
    Genus2Covering: (0, brute_force.content),
}


def lattices(g):
    """The lattices of a transformation, up to scalars."""
    squares = [x for x in g.parts() if isinstance(x, Matrix)]
    if g._action.kind == "Genus2Covering":
        squares = [x.transpose() for x in squares]
    integral = [(x * x.denominator()).change_ring(ZZ) for x in squares]
    return tuple(tuple((x.hermite_form() / gcd(x.list())).list()) for x in integral)


def listed(model, p=None, most=None):
    """The number of minimal models that are listed, after checking each."""
    pairs = list(islice(model.minimal_models(p, transformation=True), most))
    assert all(g * model == other and other.is_integral(p) for other, g in pairs)
    assert len({abs(g.determinant()) for _, g in pairs}) == 1
    assert pairs[-1][0].is_minimal(p)
    assert len({lattices(g) for _, g in pairs}) == len(pairs)
    return len(pairs)


def listed_both_ways(model, p):
    """The same, having checked that the steps of large primes reach as many."""
    count = listed(model, p)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(small_primes, "all_steps", lambda *_: None)
        assert sum(1 for _ in model.minimal_models(p)) == count
    return count


def check_by_trial(model, p, slack=0):
    count = listed_both_ways(model, p)
    assert count == brute_force.count_minimal(model, p, *TRIAL[type(model)], slack)
    return count


def sadek(n, m):
    return sum(sum(c) % m == 0 for c in combinations_with_replacement(range(m), n))


def split_curve(p, m):
    curve = EllipticCurve([1, 0, 0, 0, ZZ(p) ** m])
    assert curve.discriminant().valuation(p) == m
    return curve


@pytest.mark.parametrize("p, m", [(2, 6), (3, 5), (7, 2), (101, 4), (HUGE, 3)], ids=short)
@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow_except("*-3-5")
def test_split_multiplicative_reduction_has_sadeks_count(kind, p, m, rng):
    model = hidden(kind.from_elliptic_curve(split_curve(p, m)), rng)
    assert listed_both_ways(model, p) == sadek(model.degree(), m)


@pytest.mark.parametrize("p", [2, 3, 5, 7, 13])
@pytest.mark.parametrize("kind", [*GENUS_ONE[1:], *MARKED], ids=short)
@pytest.mark.slow_except("TernaryCubic-13", "QuadricIntersection-5", "RubiksCube-2", "Hypercube-3")
def test_the_tables_of_small_primes_agree_with_the_geometry(kind, p, rng):
    curve = EllipticCurve([0, 0, 0, -(p**2), p**4])  # additive at p, with the point (0, p^2)
    point = curve(0, p**2)
    points = [point, -point + curve(p, p**2)][: 1 + (kind is Hypercube)]
    model = hidden(kind.from_elliptic_curve(curve, *points), rng)
    assert listed_both_ways(model, p) > 1


def test_a_model_that_saturation_reaches_from_another_lattice_is_listed_once():
    curve = EllipticCurve([0, 0, 0, -4, 16])  # of type I2* at 2
    model = PfaffianModel.from_elliptic_curve(curve, curve(0, 4))
    assert listed_both_ways(model, 2) == 35  # as a trial of all subspaces finds


def test_lattices_too_deep_for_machine_words_are_listed_exactly():
    model = TernaryCubic.from_elliptic_curve(split_curve(13, 24))
    assert listed(model, 13) == sadek(3, 24)


def curves_by_symbol(p):
    """A curve for each additive Kodaira symbol and Tamagawa number, and some non-split ones."""
    found = {}
    for exponents in [
        (0, 0, 0, 2, 2),
        (0, 0, 4, 4, 4),
        (1, 1, 1, 1, 1),
        (1, 1, 1, 1, 2),
        (1, 1, 1, 2, 2),
        (1, 1, 2, 2, 3),
        (1, 1, 2, 3, 4),
        (1, 1, 3, 3, 5),
        (1, 2, 2, 3, 4),
        (1, 2, 3, 3, 5),
        (1, 2, 3, 4, 5),
    ]:
        for k in range(1, 244, 5):
            digits = ZZ(k).digits(3, padto=5)
            try:
                curve = EllipticCurve([(d - 1) * p**e for d, e in zip(digits, exponents)])
            except ArithmeticError:
                continue
            _, symbol, _, tamagawa = curve.pari_curve().elllocalred(p)
            if symbol != 1 and abs(symbol) < 9 and not curve.has_split_multiplicative_reduction(p):
                found.setdefault((int(symbol), int(tamagawa)), curve)
    return found


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("kind", GENUS_ONE[:2], ids=short)
@pytest.mark.slow_except("BinaryQuartic-2")
def test_every_other_symbol_agrees_with_a_trial_of_all_subspaces(kind, p, rng):
    curves = curves_by_symbol(p)
    assert {2, 3, 4, -1, -2, -3, -4, -5, -6, 6, 8} <= {
        symbol for symbol, _ in curves
    }  # PARI's codes
    for curve in curves.values():
        check_by_trial(scramble(kind.from_elliptic_curve(curve).minimise(p), rng), p)


@pytest.mark.parametrize(
    "kind, p, symbols",
    [
        (
            QuadricIntersection,
            2,
            [(3, 2), (4, 1), (4, 3), (-1, 1), (-1, 2), (-5, 2), (-4, 1), (-2, 1), (8, 2)],
        ),
        (QuadricIntersection, 3, [(4, 1), (-1, 1), (8, 2)]),
        (PfaffianModel, 2, [(4, 1), (-1, 1), (8, 2)]),
    ],
    ids=short,
)
@pytest.mark.slow
def test_higher_degrees_agree_with_a_trial_of_all_subspaces(kind, p, symbols, rng, monkeypatch):
    monkeypatch.setattr(zeros, "_is_tiny", lambda *_: False)  # take the way of large primes
    curves = curves_by_symbol(p)
    for symbol in symbols:
        model = kind.from_elliptic_curve(curves[symbol]).minimise(p)
        assert check_by_trial(scramble(model, rng), p) > 1


@pytest.mark.parametrize("kind", [*GENUS_ONE[:3], TwoTwoForm, Hypercube], ids=short)
def test_positive_level_agrees_with_a_trial_of_all_subspaces(kind, rng):
    model = scramble(with_valuations(kind, rng, 2, *weights.CRITICAL[kind]), rng)
    assert model.level(2) > 0
    assert check_by_trial(model, 2) > 1


@pytest.mark.parametrize("kind", [*MARKED, Genus2Covering], ids=short)
@pytest.mark.slow
def test_the_other_kinds_agree_with_a_trial_of_all_subspaces(kind, rng):
    models = (random_model(kind, rng).minimise(2) for _ in range(100))
    several = (m for m in models if 3 <= len(list(islice(m.minimal_models(2), 8))) < 8)
    counts = [check_by_trial(m, 2) for m in islice(several, 1 if kind is RubiksCube else 3)]
    assert counts


@pytest.mark.parametrize("kind", [TwoTwoForm, Hypercube], ids=short)
def test_a_point_that_is_not_integral_gives_a_family(kind):
    curve = EllipticCurve([0, 0, 1, -1, 0])
    points = [5 * curve(0, 0), curve(0, 0)][: 1 + (kind is Hypercube)]
    model = kind.from_elliptic_curve(curve, *points).minimise()
    assert model.kappa(2) == 1
    assert check_by_trial(model, 2) > 3


@pytest.mark.parametrize("kind", MARKED, ids=short)
@pytest.mark.slow_except("Hypercube")
def test_a_huge_family_is_listed_lazily_and_does_not_stall_simplify(kind):
    curve = EllipticCurve([0, 1, 1, -2, 0])
    point = 13 * curve(0, 0)
    p = point[0].denominator().prime_divisors()[-1]
    model = kind.from_elliptic_curve(curve, *[point, curve(1, 0)][: 1 + (kind is Hypercube)])
    assert p > 10**6
    assert listed(model, p, most=40) == 40
    if kind is TwoTwoForm:
        assert model.simplify().size() ** 3 < model.minimise().reduce().size() ** 2


@pytest.mark.slow
def test_in_genus_two_neighbouring_lattices_are_not_enough(rng):
    """Conjugate double roots are passed by one step with the elementary divisors 1, p, p, p^2."""
    for _ in range(2000):
        coefficients = [rng.choice([0, 0, 1, -1]) + 4 * rng.randint(-1, 1) for _ in range(21)]
        model = smooth_model(Genus2Covering, coefficients)
        if model is None:
            continue
        factors = model.sextic().change_ring(GF(2)).factor()
        if any(f.degree() == 2 for f, _ in factors) and model.is_minimal(2):
            count = len(list(islice(model.minimal_models(2), 4)))
            if count < 4 and count > brute_force.count_minimal(model, 2, *TRIAL[Genus2Covering]):
                assert check_by_trial(model, 2, slack=1) == count
                return
    pytest.fail("no such model was drawn")


@pytest.mark.slow
def test_the_primes_combine_freely_and_nothing_is_factored_early(rng, monkeypatch):
    large = next_prime(10**5)
    curve = EllipticCurve([1, 0, 0, 0, 2**4 * 3**3 * large**2])
    for kind in GENUS_ONE[:3]:
        model = hidden(kind.from_elliptic_curve(curve), rng)
        n = model.degree()
        small = sadek(n, 4) * sadek(n, 3)
        with monkeypatch.context() as patch:
            patch.setattr(repeated, "prime_factors", lambda n: pytest.fail(f"factored {n}"))
            assert listed(model, most=small) == small
        assert listed(model) == small * sadek(n, 2)


def test_named_primes_combine_freely_and_need_no_factors():
    n = next_prime(10**35) * next_prime(7 * 10**36)
    m = TernaryCubic.from_elliptic_curve(EllipticCurve([1, 0, 0, 0, 3**2 * 5**3 * 7**2 * n]))
    found = list(m.minimal_models(transformation=True, primes=iter([7, 5, 7])))
    assert len(found) == sadek(3, 3) * sadek(3, 2)
    for other, g in found:
        assert g * m == other and other.is_integral()
        assert other.discriminant() == m.discriminant()
    with pytest.raises(ValueError, match="not both"):
        m.minimal_models(5, primes=[7])


def test_with_p_the_other_primes_are_left_alone():
    model = TernaryCubic.from_elliptic_curve(split_curve(5, 3))
    model = model.transformation(QQ(1) / 7, 3 * identity_matrix(3)) * model
    for other in model.minimal_models(5):
        assert (other.level(3), other.level(7)) == (model.level(3), model.level(7))


@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
def test_bad_arguments_are_refused_before_iterating(kind, rng):
    model = random_model(kind, rng)
    with pytest.raises(ValueError, match="prime"):
        model.minimal_models(6)
    with pytest.raises(TypeError, match="True or False"):
        model.minimal_models(2, "yes")
    with pytest.raises(NotImplementedError, match="over Q"):
        model.change_ring(GF(10007)).minimal_models()
