"""Degree 2 against PARI, and without cross terms."""

import pytest
from oracles import weights
from oracles.helpers import inflate, random_model, scramble, with_valuations
from sage.all import GF, QQ, ZZ, EllipticCurve, matrix, pari

from sage_arith_min import BinaryQuartic


def to_pari(m):
    return pari([pari(m.coefficients()[3:]).Pol(), pari(m.coefficients()[:3]).Pol()])


def from_pari(pair):
    return BinaryQuartic([*pair[1].Vec(-3), *pair[0].Vec(-5)])


@pytest.mark.slow
def test_against_pari(rng):
    minimal, reduced = pari("hyperellminimalmodel"), pari("hyperellred")
    for _ in range(100):
        if rng.random() < 0.5:
            bounds = rng.choice([*weights.quartic(), weights.CRITICAL[BinaryQuartic][0]])
            m = with_valuations(BinaryQuartic, rng, rng.choice([2, 2, 3, 5]), bounds)
        else:
            m = random_model(BinaryQuartic, rng, rng.choice([2, 9, 1000]))
        m = scramble(inflate(m, rng, rng.choice([1, 2, 12, 35])), rng)
        theirs = from_pari(minimal(to_pari(m)))
        assert m.minimise().discriminant() == theirs.discriminant()
        assert theirs.reduce().size() <= from_pari(reduced(to_pari(theirs))).size()
        assert m.simplify().size() <= from_pari(reduced(to_pari(theirs))).size()


def test_covers_from_pari():
    E = EllipticCurve([0, 1, 1, -2, 0])
    for cover in pari(E).ell2cover():
        assert BinaryQuartic(cover) == BinaryQuartic(cover[0])
        assert BinaryQuartic(cover).simplify().discriminant() == 389


def test_complete_the_square(rng):
    m = random_model(BinaryQuartic, rng)
    P, Q = m.polynomials()
    plain, g = m.complete_the_square(transformation=True)
    assert plain.polynomials() == (0, Q + P**2 / 4)
    assert g * m == plain
    assert plain.c_invariants() == m.c_invariants()
    with pytest.raises(ValueError, match="characteristic 2"):
        BinaryQuartic([0, 0, 1, 0, 1, 0, 0, 0], GF(2)).complete_the_square()


def has_smaller_plain_model(m):
    """Try every substitution of determinant up to 8, at the prime 2."""
    for k in range(4):
        for rows in [[[1, j], [0, 2**k]] for j in range(2**k)] + [
            [[j, 1], [2**k, 0]] for j in range(0, 2**k, 2)
        ]:
            if (m.transformation(QQ(2) ** (-k - 1), (0, 0, 0), matrix(rows)) * m).is_integral():
                return True
    return False


@pytest.mark.slow
def test_least_model_without_cross_terms(rng):
    excesses = set()
    for _ in range(60):
        m = with_valuations(BinaryQuartic, rng, 2, [rng.randint(0, 4) for _ in range(8)])
        plain = m.complete_the_square()
        assert plain.is_minimal(2, cross_terms=False) == (
            plain.is_integral() and not has_smaller_plain_model(plain)
        )
        assert m == plain or not m.is_minimal(cross_terms=False)
        m = scramble(inflate(m, rng, 12), rng)
        for method in (m.minimise, m.simplify):
            plain, g = method(cross_terms=False, transformation=True)
            assert g * m == plain
            assert plain.is_integral()
            assert plain.coefficients()[:3] == plain.reduce().coefficients()[:3] == [0, 0, 0]
            assert not has_smaller_plain_model(plain)
            assert plain.is_minimal(cross_terms=False)
            excesses.add(plain.discriminant() / m.minimise().discriminant())
        assert m.minimise(3, cross_terms=False).is_integral()
    assert excesses == {1, 2**12}


def test_a_model_made_integral_at_the_same_level_is_kept():
    m = BinaryQuartic([14, 21, QQ(-63) / 4, QQ(-63) / 2, QQ(77) / 4])
    small = m.simplify()
    assert all(c in ZZ for c in small.coefficients())
    assert small.discriminant() == m.discriminant()


def test_reduction_of_a_lopsided_model_is_not_left_half_done():
    small = BinaryQuartic([0, 1, 0, 0, 10**30, 1, -1, 3]).reduce()
    assert small.size() < 10**40
