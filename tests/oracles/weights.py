"""Lower bounds on the valuations of coefficients: of non-minimal models, and of critical ones.

Each function returns lists in the order of ``coefficients()``.
"""

from itertools import combinations, combinations_with_replacement, permutations, product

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

PAIRS = list(combinations(range(5), 2))
CUBIC = ["000", "111", "222", "001", "002", "011", "112", "022", "122", "012"]
QUADRIC = list(combinations_with_replacement(range(4), 2))

#: Lemma 6.1 of *5-coverings*: r and s. The first is shifted so that no entry is negative.
PFAFFIAN_WEIGHTS = """
    11111,12222 00001,00001 00111,11111 01111,11122 00011,00111 00011,00012 00111,00122
    00111,01112 01122,22223 00112,11122 00112,00223 00112,01222 00112,01123 01112,12222
    01112,11223 01122,12233 01122,12224 01122,11234 01123,22333 01123,22234 01123,12334
    01123,12235 01223,23334 01223,22344 01223,13344 01223,12345 01234,33445 01234,23455
    01234,13456
"""
GENUS_TWO_WEIGHTS = "0000 0001 0111 0011 0012 0122 0112 0113 0223 0123 0124 0234"


def exponents(n, most):
    """The increasing tuples that start at 0."""
    return [(0, *rest) for rest in combinations_with_replacement(range(most + 1), n - 1)]


def weakest(patterns):
    """The patterns that imply no other: a model that meets any pattern meets one of these."""
    patterns = sorted({tuple(max(bound, 0) for bound in pattern) for pattern in patterns})
    return [a for a in patterns if not any(a != b and all(map(int.__ge__, a, b)) for b in patterns)]


def quartic(most=2):
    return [
        [s + 1 - s * i for i in range(3)] + [2 * s + 2 - s * i for i in range(5)]
        for s in range(most + 1)
    ]


def cubic(most=3):
    return [[sum(s) + 1 - sum(s[int(i)] for i in m) for m in CUBIC] for s in exponents(3, most)]


def quadrics(most=4):
    return [
        [r - s[i] - s[j] for r in (first, sum(s) + 1 - first) for i, j in QUADRIC]
        for s in exponents(4, most)
        for first in range((sum(s) + 1) // 2 + 1)
    ]


def pfaffian():
    patterns = []
    for weight in PFAFFIAN_WEIGHTS.split():
        r, s = ([int(digit) for digit in half] for half in weight.split(","))
        assert 2 * sum(r) == 1 + sum(s)
        patterns.append([r[i] + r[j] - s[k] for (i, j), k in product(PAIRS, range(5))])
    return patterns


def critical_pfaffian():
    """Definition 7.2 of *5-coverings*."""
    leading = [i + j - 1 for i, j in PAIRS]
    bounds = [first // 5 + (k < first % 5) for first in leading for k in range(5)]
    return bounds, [5 * entry + first % 5 for entry, first in enumerate(leading)]


def two_two():
    """Lemma 2.5 of Fisher and Radicevic's paper."""
    return [
        [a + b + 1 - a * i - b * j for i, j in product(range(3), repeat=2)]
        for a, b in [(0, 0), (1, 0), (0, 1), (1, 1), (2, 1), (1, 2)]
    ]


def cube():
    """Lemma 3.5, with the slicings in every order."""
    patterns = set()
    for weight in ["11,00,00", "01,01,00", "12,01,01", "11,11,01", "12,12,11", "23,12,12"]:
        columns = [(0, *map(int, pair)) for pair in weight.split(",")]
        s = (sum(map(sum, columns)) + 1) // 3
        patterns |= {tuple(s - sum(a) for a in product(*order)) for order in permutations(columns)}
    return sorted(patterns)


def hypercube(most=3):
    return [
        [(sum(a) + 1) // 2 - sum(chosen) for chosen in product(*((0, e) for e in a))]
        for a in product(range(most + 1), repeat=4)
        if sum(a) % 2
    ]


def genus_two():
    """Lemma 4.2 of Fisher and Liu's paper."""
    pairs = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)]
    patterns = []
    for weight in GENUS_TWO_WEIGHTS.split():
        w = [int(digit) for digit in weight]
        monomials = combinations_with_replacement(pairs, 2)
        patterns.append([1 + sum(w) - sum(w[i] for i in a + b) for a, b in monomials])
    return patterns


NON_MINIMAL = {
    Genus2Covering: genus_two(),
    TwoTwoForm: two_two(),
    RubiksCube: cube(),
    Hypercube: weakest(hypercube()),
    BinaryQuartic: quartic(),
    TernaryCubic: weakest(cubic()),
    QuadricIntersection: weakest(quadrics()),
    PfaffianModel: pfaffian(),
}

#: The bounds, and the positions at which they are exact. Such a model has no point over any
#: unramified extension: its equations force each coordinate in turn to be divisible by p.
#: For the marked kinds, p must be at least 5 and the leading terms must not cancel.
CRITICAL = {
    BinaryQuartic: ([1, 1, 2, 1, 2, 2, 3, 3], [3, 7]),
    TernaryCubic: ([0, 1, 2, 1, 1, 1, 2, 2, 2, 1], [0, 1, 2]),
    QuadricIntersection: (
        [0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1],
        [0, 7, 14, 19],
    ),
    PfaffianModel: critical_pfaffian(),
    # Remark 5.6 of Fisher and Radicevic's paper.
    TwoTwoForm: ([2, 2, 1, 2, 1, 1, 1, 1, 0], [0, 2, 6, 8]),
    RubiksCube: (
        [(6 - sum(index)) // 3 for index in product(range(3), repeat=3)],
        [n for n, index in enumerate(product(range(3), repeat=3)) if sum(index) in (1, 4)],
    ),
    Hypercube: (
        [(4 - sum(index)) // 2 for index in product(range(2), repeat=4)],
        [n for n, index in enumerate(product(range(2), repeat=4)) if sum(index) in (1, 3)],
    ),
}
