"""The inputs of the benchmarks. They are seeded, and are handed over as plain coefficients."""

import sys
from pathlib import Path
from random import Random
from time import process_time

from sage.all import (
    GF,
    ZZ,
    EllipticCurve,
    PolynomialRing,
    diagonal_matrix,
    matrix,
    next_prime,
    vector,
)

from sage_arith_min import Genus2Covering, KleinMatrix, PfaffianModel

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from oracles import normal_curves, number_field_models
from oracles.curves import real_curves
from oracles.helpers import (
    GENUS_ONE,
    LENGTHS,
    hidden,
    inflate,
    random_model,
    scramble,
    unimodular,
    with_matrices,
)

__all__ = [
    "GENUS_ONE",
    "hidden",
    "normal_curves",
    "number_field_models",
    "real_curves",
]  # passed on from the tests

KINDS = list(LENGTHS)
#: A quadratic twist of y^2 = x^3 + x, with billions of minimal models in degree 5.
TWIST = EllipticCurve([1973885837019970**2, 0])
#: The product of two primes of 60 digits.
HARD = next_prime(ZZ(31) * 10**58, proof=False) * next_prime(ZZ(7) * 10**59, proof=False)


def timed(call, *arguments):
    """Return the processor time of a call, and its result."""
    start = process_time()
    result = call(*arguments)
    return process_time() - start, result


def builder(model):
    """A function that constructs the model anew, so that nothing is remembered about it."""
    kind, coefficients = type(model), model.coefficients()
    if kind is Genus2Covering:
        sextic = model.sextic().list()
        return lambda: kind(sextic, coefficients[0], coefficients[1:])
    return lambda: kind(coefficients)


def usual(kind, count=20):
    """One-digit models, moved by two-digit matrices with elementary divisors 1 and 6."""
    rng = Random(kind.__name__)

    def make(n):
        while True:
            ones = rng.randint(1, n - 1)
            middle = diagonal_matrix([1] * ones + [6] * (n - ones))
            square = unimodular(n, rng) * middle * unimodular(n, rng)
            if 10 <= square.height() < 100:
                return square

    models = (random_model(kind, rng) for _ in range(count))
    return [with_matrices(m, make) * m for m in models]


def with_digits(kind, digits):
    """A one-digit model, moved by matrices with this many digits and divisors 1 and 6."""
    rng = Random(kind.__name__)
    return scramble(inflate(random_model(kind, rng), rng, 6), rng, digits)


def with_divisor(kind, divisor):
    """A one-digit model, moved by matrices with elementary divisors 1 and this."""
    rng = Random(kind.__name__)
    return inflate(random_model(kind, rng), rng, divisor)


def yardstick():
    """A function that takes the radical of the singular locus of Example 6.4 of Fisher's
    *5-coverings*, modulo 7 and in scrambled coordinates."""
    x1, x2, x3, x4, x5 = PolynomialRing(ZZ, 5, "x").gens()
    cusp = PfaffianModel([x1, 0, x2, x3, x2, x3, x4, x4, x5, 0])
    quadrics = scramble(cusp, Random(0), 3).change_ring(GF(7)).pfaffians()
    generators = quadrics + matrix([f.gradient() for f in quadrics]).minors(3)
    return lambda: quadrics[0].parent().ideal(generators).radical()


def curve_of_degree_11():
    """Quadrics for the curve 389a1 embedded by 10.O + P, moved by a general two-digit matrix."""
    curve, rng = EllipticCurve([0, 1, 1, -2, 0]), Random(0)
    quadrics = KleinMatrix.from_elliptic_curve(curve, 11, 3 * curve(0, 0)).equations()
    x = vector(quadrics[0].parent().gens()) * matrix(11, 11, lambda i, j: rng.randint(-99, 99))
    return list(unimodular(44, rng) * vector(f(*x) for f in quadrics))
