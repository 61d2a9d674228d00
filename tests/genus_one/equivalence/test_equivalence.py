"""The test of equivalence, against the group law, brute force and published examples."""

from itertools import combinations, permutations, product

import numpy as np
import pytest
from oracles.helpers import (
    GENUS_ONE,
    LENGTHS,
    inflate,
    random_model,
    scramble,
    short,
    with_matrices,
)
from sage.all import GF, QQ, ZZ, EllipticCurve, matrix, next_prime, pari, polygen, primes, prod

from sage_arith_min import (
    BinaryQuartic,
    Genus2Covering,
    Hypercube,
    KleinMatrix,
    PfaffianModel,
    QuadricIntersection,
    RubiksCube,
    TernaryCubic,
    TwoTwoForm,
    examples,
)
from sage_arith_min.genus_one.equivalence.modular import Reductions

SEMIPRIME = prod(next_prime(ZZ(k) * 10**59, proof=False) for k in (3, 7))
X = polygen(QQ)

#: The a-invariants, and points that generate the Mordell-Weil group.
CURVES = {
    "rank 2": ([0, 1, 1, -2, 0], [(0, 0), (1, 0)]),
    "rank 3": ([0, 0, 1, -7, 6], [(1, 0), (2, 0), (0, 2)]),
    "Z/5": ([0, -1, 1, -10, -20], [(5, 5)]),
    "Z/5 and rank 1": ([0, 1, 1, -10, 10], [(1, 1), (-1, 4)]),
    "Z/6": ([1, 0, 1, 4, -6], [(9, 23)]),
    "Z/4 x Z/2": ([1, 1, 1, -10, -10], [(8, 18), (-1, 0)]),
    "j = 0": ([0, 0, 0, 0, 9], [(-2, 1), (0, 3)]),
    "j = 1728": ([0, 0, 0, -25, 0], [(-4, 6), (0, 0), (5, 0)]),
}


def equivalent(m, other):
    """The answer, with its transformation checked."""
    answer, g = m.is_equivalent(other, transformation=True)
    assert g * m == other if answer else g is None
    return answer


def hidden(m, rng):
    """The model after random rational matrices."""

    def make(n):
        while True:
            square = matrix(n, n, lambda i, j: QQ(rng.randint(-9, 9)) / rng.randint(1, 3))
            if square.det():
                return square

    return with_matrices(m, make) * scramble(m, rng)


def is_multiple(P, n):
    return bool(P.division_points(n))


@pytest.mark.parametrize("kind", list(LENGTHS), ids=short)
@pytest.mark.slow_except("BinaryQuartic", "QuadricIntersection", "TwoTwoForm", "Genus2Covering")
def test_hidden_copies_are_recognised(kind, rng):
    for bound in (1, 1, 2, 9):
        m = random_model(kind, rng, bound)
        assert m.is_equivalent(m) is True
        assert equivalent(hidden(m, rng), hidden(m, rng))
    assert equivalent(m, inflate(m, rng, SEMIPRIME))
    assert m.is_equivalent(random_model(kind, rng)) is False


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow_except("*-rank 2")
def test_coverings_of_points_follow_the_group_law(kind, name, rng):
    coefficients, points = CURVES[name]
    E, n = EllipticCurve(coefficients), GENUS_ONE.index(kind) + 2
    generators = [E(point) for point in points]

    def combination(bound):
        return sum(rng.randint(-bound, bound) * R for R in generators)

    P = generators[0] + combination(1)
    m = kind.from_point(P)[0]
    others = [-P + n * combination(1), 2 * P, *(P + R for R in generators), combination(2), E(0)]
    answers = [equivalent(m, kind.from_point(Q)[0]) for Q in others]
    assert answers == [is_multiple(P - Q, n) or is_multiple(P + Q, n) for Q in others]


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_a_semiprime_does_not_delay_a_refusal(kind, rng):
    E = EllipticCurve(CURVES["rank 2"][0])
    m, other = (kind.from_elliptic_curve(E, E(x, 0)) for x in (0, 1))
    assert not equivalent(inflate(m, rng, SEMIPRIME), other)


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_twists_are_not_equivalent(kind):
    """The first two pairs have equal discriminants, and the last has -2^12 for their ratio."""
    for first, second in [((-7, 10), (-7, -10)), ((0, 2), (0, -2)), ((1, 0), (-16, 0))]:
        m, other = (kind.from_elliptic_curve(EllipticCurve(list(c))) for c in (first, second))
        assert not equivalent(m, other)


def test_the_classes_of_order_two_in_sha_of_571a1(rng):
    rows = [[-11, 68, -52, -164, -64], [-4, -60, -232, -52, -3], [-31, -78, 32, 102, -53]]
    E = EllipticCurve([0, -1, 1, -929, -10595])
    quartics = [*map(BinaryQuartic, rows), BinaryQuartic.from_elliptic_curve(E)]
    assert all(m.jacobian().is_isomorphic(E) and m.is_locally_soluble() for m in quartics)
    for m, other in product(quartics, repeat=2):
        assert equivalent(m, hidden(other, rng)) == (m is other)
    basis = [BinaryQuartic(cover[0]) for cover in pari(E).ell2cover(precision=192)]
    assert [sum(equivalent(m, other) for other in quartics[:3]) for m in basis] == [1, 1]


@pytest.mark.slow
def test_elements_of_order_three_and_five_in_sha():
    rows = [(3, 4, 5), (1, 1, 60), (1, 3, 20), (1, 4, 15), (1, 5, 12)]
    cubics = [TernaryCubic([*row] + [0] * 7) for row in rows]
    assert not any(equivalent(*pair) for pair in combinations(cubics, 2))
    assert equivalent(cubics[0], TernaryCubic("24x^3 + 108y^3 + 5z^3"))
    m = examples.wuthrich()
    assert equivalent(m, m.simplify())
    assert not equivalent(m, m.double())
    assert equivalent(m, m.double().double())  # 4 = -1


def test_quadrics_that_are_equivalent_at_almost_every_prime():
    """Dvornicich and Zannier's point is divisible by 4 locally, but not over Q."""
    E = EllipticCurve([0, 0, 0, -175, 750])
    P = E(QQ(1561) / 144, QQ(19459) / 1728)
    assert all(is_multiple(E.change_ring(GF(p))(P), 4) for p in primes(7, 100))
    assert not is_multiple(P, 4)
    m, trivial = (QuadricIntersection.from_elliptic_curve(E, Q) for Q in (P, E(0)))
    assert not equivalent(m, trivial)


def test_equivalences_modulo_a_prime_match_the_flexes(rng):
    """Those to a Weierstrass cubic, for one scaling, correspond to the rational flexes."""
    counts = set()
    for text in ["x^3 + y^3 + z^3", "x^3 + 2y^3 + 3z^3", "x^3 - y^2*z + 2z^3 + x*y^2 + 5x*y*z"]:
        m = scramble(TernaryCubic(text), rng)
        target = TernaryCubic.from_elliptic_curve(m.jacobian())
        for p in (41, 43, 47):
            cubic, hessian = (x.change_ring(GF(p)).equations()[0] for x in (m, m.hessian()))
            plane = [(1, 0, 0), *((x, 1, 0) for x in range(p))]
            plane += [(x, y, 1) for x in range(p) for y in range(p)]
            flexes = sum(not cubic(*point) and not hessian(*point) for point in plane)
            found = list(Reductions(m._raw, target._raw, p).equivalences(1))
            assert len(found) == flexes
            counts.add(flexes)
    assert counts == {0, 1, 3, 9}


@pytest.mark.parametrize("kind", [TernaryCubic, PfaffianModel], ids=short)
@pytest.mark.slow_except("TernaryCubic")
def test_equivalences_modulo_a_prime_are_a_torsor(kind, rng):
    """The curves have much n-torsion, so that every special position of the points occurs."""
    n = GENUS_ONE.index(kind) + 2
    E = EllipticCurve(CURVES["Z/6" if n == 3 else "Z/5"][0])
    m = kind.from_elliptic_curve(E)
    for p in primes(41, 110):
        other = scramble(m, rng)
        wanted = other.change_ring(GF(p)).equations()
        found = [matrix(B.tolist()) for B in Reductions(m._raw, other._raw, p).equivalences(-1)]
        assert len(found) == len(E.change_ring(GF(p))(0).division_points(n))
        assert len({tuple((B / next(filter(None, B.list()))).list()) for B in found}) == len(found)
        for B in found:
            moved = [
                f(*(matrix(f.parent().gens()) * B)[0]) for f in m.change_ring(GF(p)).equations()
            ]
            assert wanted[0].parent().ideal(moved) == wanted[0].parent().ideal(wanted)


def test_minimal_models_of_very_different_sizes():
    large = [854466819856592, 614357638852276, 0, -21895607770807, 283499479455258]
    large += [-262005329591236, 283499343612948, 1, 1, 566998823068210]
    small = [-27875819, 28258734, -28495693, 28116967, 25809727]
    small += [-13871542, 16779007, 6036446, -17363296, 33671336]
    assert equivalent(TernaryCubic(large), TernaryCubic(small))


def permuted(m, shape, order):
    entries = np.array(m.coefficients(), dtype=object).reshape(shape)
    return type(m)(list(entries.transpose(order).flat))


@pytest.mark.parametrize("name", ["rank 2", "Z/6", "j = 0", "j = 1728"])
@pytest.mark.slow
def test_marked_models_with_their_axes_permuted(name, rng):
    """The divisor classes of the axes differ by the marked points. So a translation takes one to
    another when the point is divisible by their degree."""
    coefficients, points = CURVES[name]
    E = EllipticCurve(coefficients)
    for P in (k * E(points[0]) for k in (1, 2, 3)):
        form = TwoTwoForm.from_elliptic_curve(E, P)
        assert equivalent(form, hidden(permuted(form, (3, 3), (1, 0)), rng)) == is_multiple(P, 2)
        cube = RubiksCube.from_elliptic_curve(E, P)
        copies = [hidden(permuted(cube, (3, 3, 3), order), rng) for order in permutations(range(3))]
        assert sum(equivalent(cube, copy) for copy in copies) == (6 if is_multiple(P, 3) else 2)


def test_hypercubes_with_their_axes_exchanged_in_pairs(rng):
    E = EllipticCurve(CURVES["rank 2"][0])
    for a, b in product((1, 2), repeat=2):
        m = Hypercube.from_elliptic_curve(E, a * E(0, 0), b * E(1, 0))
        for order, P in zip([(1, 0, 3, 2), (2, 3, 0, 1), (3, 2, 1, 0)], m.marked_points()):
            other = hidden(permuted(m, (2,) * 4, order), rng)
            assert equivalent(m, other) == is_multiple(P, 2)


@pytest.mark.slow
def test_genus_two_with_a_split_sextic(rng):
    """Then two elements agree when their quotient's six values agree up to squares."""
    roots = [0, 1, -1, 2, 3, 6]
    f = prod(X - root for root in roots)
    elements = [X**0]
    for a, b in combinations(roots[:4], 2):  # the points of order two
        pair = (X - a) * (X - b)
        elements.append(pair - f // pair)
    elements.append(7 * elements[1] * (X + 5) ** 2 % f)
    models = [
        Genus2Covering.from_selmer_element(f, xi, prod(map(xi, roots)).sqrt()) for xi in elements
    ]
    answers = []
    for (xi, m), (eta, other) in combinations(zip(elements, models), 2):
        values = [xi(root) * eta(root) for root in roots]
        answers.append(equivalent(m, hidden(other, rng)))
        assert answers[-1] == all((value * values[0]).is_square() for value in values)
    assert set(answers) == {True, False}


@pytest.mark.parametrize(
    ("f", "expected"),
    [
        (X**6 + X + 1, False),
        ((X**2 + 1) * (X**4 + X + 1), False),
        ((X**3 + 2) * (X**3 + X + 1), True),
        ((X**3 + X) ** 2 - 5 * (X**2 + 3) ** 2, True),
        ((X**2 - 2) * ((X - 1) ** 2 - 2) * (X**2 - 18), True),
        ((X**2 - 2) * (X**2 - 3) * (X**2 - 6), False),
    ],
    ids=str,
)
def test_genus_two_duals(f, expected, rng):
    """(1, 1) and (1, -1) agree when f has a factor of odd degree, or conjugate cubic factors."""
    m = Genus2Covering.from_selmer_element(f, 1, 1)
    assert equivalent(m, hidden(m.dual(), rng)) == expected


def test_genus_two_with_another_sextic():
    m = examples.fisher_liu()
    for constant in (4, -1):
        assert not equivalent(m, Genus2Covering(constant * m.sextic(), m.scale(), m.form()))
    assert not equivalent(m, Genus2Covering(m.sextic()(2 * X), 2 * m.scale(), m.form()))


def test_bad_arguments():
    m = PfaffianModel.hesse(1, 2)
    with pytest.raises(TypeError, match=r"must be a PfaffianModel.*got a TernaryCubic"):
        m.is_equivalent(TernaryCubic("x^3 + y^3 + z^3"))
    with pytest.raises(TypeError, match="got a KleinMatrix"):
        m.is_equivalent(KleinMatrix(m.matrix()))
    with pytest.raises(TypeError, match=r"must be a PfaffianModel.*got 3"):
        m.is_equivalent(3)
    with pytest.raises(TypeError, match="True or False, got 3"):
        m.is_equivalent(m, 3)
    for pair in permutations([m, m.change_ring(QQ["t"])]):
        with pytest.raises(NotImplementedError, match="over Q and finite fields, not over"):
            pair[0].is_equivalent(pair[1])
    for pair in permutations([m, PfaffianModel.hesse(1, 0)]):
        with pytest.raises(ValueError, match="must be non-singular"):
            pair[0].is_equivalent(pair[1])
