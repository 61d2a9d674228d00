"""Étale algebras, S-units and local classes, against Sage's own Selmer groups of fields, PARI's
test for local powers, and brute force."""

from itertools import product

import pytest
from sage.all import GF, QQ, ZZ, Infinity, NumberField, Qp, matrix, pari, polygen, prod

from sage_arith_min.arithmetic.coordinates import Coordinates
from sage_arith_min.arithmetic.etale import EtaleAlgebra
from sage_arith_min.arithmetic.linear import Span, combinations
from sage_arith_min.arithmetic.local_classes import LocalClasses
from sage_arith_min.arithmetic.local_images import LocalImage, cut_out
from sage_arith_min.arithmetic.padic_roots import count_roots
from sage_arith_min.arithmetic.shrinking import shrinking_factor
from sage_arith_min.arithmetic.units import SUnits

x = polygen(QQ)
#: With class groups of order 2, 3, 5 and 7, roots of unity, large units, and ramification at p.
FIELDS = [x**2 + 5, x**2 + 23, x**2 + 47, x**2 + 71, x**2 + x + 1, x**2 - 94, x**3 - 11]
FIELDS += [x**4 + x**3 + x**2 + x + 1, x**4 - 82]


def algebra_of(f):
    integral = f.numerator()
    return EtaleAlgebra(f, (integral.discriminant() * integral.leading_coefficient()).support())


def shrunk(units, a):
    u = shrinking_factor(units.algebra, units.primes, a, units.p)
    return units.algebra.product(a, *[u] * units.p)


def random_element(algebra, rng):
    while True:
        f = QQ["x"]([QQ((rng.randint(-40, 40), rng.choice([1, 1, 2, 3, 5]))) for _ in range(4)])
        if f.resultant(algebra.polynomial):
            return algebra.element(f)


def test_elements_behave_as_polynomials_modulo_f(rng):
    f = (3 * x - 2) * (2 * x**2 + 5) * (x**3 - x - 1) / 7
    algebra = algebra_of(f)
    for _ in range(5):
        a, b = (random_element(algebra, rng) for _ in "ab")
        g, h = map(algebra.polynomial_of, (a, b))
        assert algebra.polynomial_of(algebra.product(a, b)) == g * h % f
        assert algebra.norm(a) == f.monic().resultant(g)
        assert algebra.polynomial_of(algebra.root(algebra.element(g**3), 3)) == g
    assert algebra.root(algebra.element(-1), 2) is None


@pytest.mark.parametrize("p", [2, 3, 5, 7])
@pytest.mark.parametrize("f", FIELDS, ids=str)
def test_the_units_are_sages_selmer_space(f, p, rng):
    algebra, field = algebra_of(f), NumberField(f, "a")
    units = SUnits(algebra, rng.sample([2, 3, 5, 7, 11], 2), p)
    ideals = [ideal for q in units.primes for ideal in field.primes_above(q)]
    space, generators, _, to_space = field.selmer_space(ideals, ZZ(p), proof=False)
    assert units.dimension == space.dimension()
    assert field.S_class_group(tuple(ideals), proof=False).order() % p
    # The two ways between the bases must be inverse to each other.
    ours = (algebra.polynomial_of(shrunk(units, units.element(v))) for v in units.space.basis())
    there = matrix(GF(p), [to_space(field(g)) for g in ours])
    back = matrix(GF(p), [units.vector_of(algebra.element(g.polynomial())) for g in generators])
    assert (there * back).is_one()


@pytest.mark.parametrize("p", [2, 3, 5])
def test_the_units_of_a_product_of_fields(p, rng):
    factors = [x - 3, x**2 + 23, x**3 - 11]
    algebra = algebra_of(prod(factors))
    units = SUnits(algebra, [2, 3], p)
    parts = [SUnits(algebra_of(f), units.primes, p) for f in factors]
    assert units.dimension == sum(part.dimension for part in parts)
    for _ in range(5):
        v = units.space([rng.randrange(p) for _ in range(units.dimension)])
        hidden = algebra.product(units.element(v), *[random_element(algebra, rng)] * p)
        small = shrunk(units, hidden)
        assert units.vector_of(hidden) == units.vector_of(small) == v
        assert algebra.root(algebra.product(small, *[hidden] * (p - 1)), p) is not None


@pytest.mark.parametrize("p", [2, 3, 5])
@pytest.mark.parametrize("f", [x, x**2 + x + 1, x**3 - 2, x**4 + 5 * x**2 + 5, x**4 + 1], ids=str)
def test_local_classes_are_an_isomorphism(f, p, rng):
    algebra = algebra_of(f)
    nf, is_power = algebra.fields[0].nf, pari("nfislocalpower")
    for q in map(ZZ, (2, 3, 5, 7, 11)):
        classes, ideals = LocalClasses(algebra, q, p), nf.idealprimedec(q)
        elements = [random_element(algebra, rng) for _ in range(12)]
        elements += [algebra.element(1 + q**k * (x + 1)) for k in range(1, 5)]
        for a, b in zip(elements, elements[1:]):
            assert classes(algebra.product(a, b)) == classes(a) + classes(b)
        in_kernel = [
            algebra.product(*(a for a, k in zip(elements, row) for _ in range(int(k))))
            for row in classes.of_each(elements).kernel().basis()[:4]
        ]
        for a in [*elements, *in_kernel]:
            integer = a[0] * nf.nfalgtobasis(a[0]).denominator() ** p
            assert classes(a).is_zero() == all(is_power(nf, P, integer, p) for P in ideals)
        # Local class field theory gives the dimension.
        has_roots = [p == 2 or _has_root_of_unity(nf, P, p) for P in ideals]
        assert classes.dimension == len(ideals) + sum(has_roots) + f.degree() * (q == p)


def _has_root_of_unity(nf, ideal, p):
    """For p = 3 and 5, by the square roots that generate the cyclotomic field."""
    if p == 3:
        return bool(pari("nfislocalpower")(nf, ideal, -3, 2))
    if ideal.pr_get_p() == 5:
        return bool(pari("nfislocalpower")(nf, ideal, -5, 4))
    return int(ideal.pr_get_p() ** ideal.pr_get_f()) % 5 == 1


@pytest.mark.parametrize("p", [2, 3, 5])
def test_the_rationals_generate_the_classes_of_the_completion(p):
    algebra = algebra_of(x)
    for place in [Infinity, *map(ZZ, (2, 3, 5, 7, 11))]:
        classes = LocalClasses(algebra, place, p)
        assert classes.of_rationals().rank() == classes.dimension == len(classes.rationals())


def test_signs_are_exact_beside_a_huge_unit():
    algebra = algebra_of(x**2 - 2)
    at_infinity = LocalClasses(algebra, Infinity, 2)
    assert sorted(at_infinity(algebra.element((1 + x) ** 2001 % (x**2 - 2)))) == [0, 1]


def test_local_images_cut_out_what_brute_force_does():
    algebra = algebra_of(x)
    units = SUnits(algebra, [2, 3, 5, 7], 2)
    at_two, at_seven = units.classes_at(2), units.classes_at(7)
    images = [
        LocalImage.sampled(at_two, map(algebra.element, [3, 3 * 17, 15]), 1, is_coset=True),
        LocalImage.sampled(at_seven, map(algebra.element, [2, 7]), 1),
    ]
    first, kernel = cut_out(units, images)
    found = [units.element(first + v)[0] for v in combinations(units.space, list(kernel))]
    every = map(prod, product(*([1, q] for q in (-1, 2, 3, 5, 7))))
    expected = [
        n
        for n in every
        if any(Qp(2)(n * k).is_square() for k in (3, 15))
        and any(Qp(7)(n * k).is_square() for k in (1, 7))
    ]
    assert sorted(ZZ(n).squarefree_part() for n in found) == sorted(expected) != []
    odd = LocalImage.sampled(units.classes_at(11), [algebra.element(11)], 0, is_coset=True)
    assert cut_out(units, [odd])[0] is None
    with pytest.raises(RuntimeError, match="do not span"):
        LocalImage.sampled(at_seven, map(algebra.element, [2, 4]), 1)


def test_coordinates_need_no_class_group(rng):
    algebra = algebra_of(x**3 - 1000003)
    basis = [algebra.element(f) for f in (x, x + 1, 2)]
    coordinates = Coordinates.of_basis(algebra, basis, 3)
    hidden = algebra.product(basis[0], basis[2], basis[2], *[random_element(algebra, rng)] * 3)
    assert list(coordinates(hidden)) == [1, 0, 2]
    assert "bnf" not in vars(algebra.fields[0])


@pytest.mark.parametrize("p", [2, 3, 5])
def test_a_span_is_sages(p, rng):
    space = GF(p) ** 6
    vectors = [space([rng.randrange(p) for _ in range(6)]) for _ in range(3)]
    span, expected = Span(space, vectors), space.span(vectors)
    assert span.equations().left_kernel() == expected
    assert sorted(combinations(space, expected.basis())) == sorted(expected)
    halves = list(combinations(space, expected.basis(), up_to_sign=True))
    assert sorted([*halves, *(-v for v in halves if v != -v)]) == sorted(expected)


def test_padic_roots_are_counted_as_pari_counts_them(rng):
    t = polygen(ZZ)
    for p in map(ZZ, [2, 3, 5] * 10):
        h = prod((t - p ** rng.randrange(4)) ** k + p ** rng.randrange(9) for k in (1, 2, 3))
        if h.discriminant():
            assert count_roots(h, p) == len(pari(h).polrootspadic(p, 80))
