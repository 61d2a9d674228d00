"""Ways to make models and to hide them, for every kind."""

from sage.all import (
    QQ,
    ZZ,
    Sequence,
    diagonal_matrix,
    identity_matrix,
    matrix,
    next_prime,
)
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

LARGE_PRIME = next_prime(ZZ(2) ** 300, proof=False)
PRIMES = [2, 3, 5, 7, 32003, LARGE_PRIME]
GENUS_ONE = [BinaryQuartic, TernaryCubic, QuadricIntersection, PfaffianModel]
MARKED = [TwoTwoForm, RubiksCube, Hypercube]
LENGTHS = dict(zip([*GENUS_ONE, *MARKED, Genus2Covering], [8, 10, 20, 50, 9, 27, 16, 21]))


def short(value):
    """A test id that stays short for large primes."""
    return getattr(value, "__name__", str(value)[:30])


def smooth_model(kind, coefficients):
    """The model with these coefficients, or None if it is singular. In genus 2 they are
    those of H, and the curve is made to fit."""
    if kind is not Genus2Covering:
        model = kind(coefficients)
        return None if model.is_singular() else model
    field = Sequence(coefficients).universe()
    field = QQ if field is int else field.fraction_field()
    entries = iter(coefficients)
    H = matrix(field, [[next(entries) if j >= i else 0 for j in range(6)] for i in range(6)])
    H += H.transpose()
    G = matrix(6, lambda i, j: (i + j == 5) * (-1 if i in (1, 4) else 1))
    f = (G * H).charpoly(**({} if field is QQ else {"algorithm": "df"}))
    try:
        return kind(f, 1, coefficients)
    except ValueError as error:
        assert "repeated root" in str(error)
        return None


def random_model(kind, rng, bound=9):
    """A smooth model with coefficients up to the bound."""
    while True:
        model = smooth_model(kind, [rng.randint(-bound, bound) for _ in range(LENGTHS[kind])])
        if model is not None:
            return model


def unimodular(n, rng, digits=1):
    """A product of elementary matrices, with entries of at least this many digits."""
    result = identity_matrix(ZZ, n)
    steps = 0
    while steps < 3 * n or result.height() < 10 ** (digits - 1):
        i, j = rng.sample(range(n), 2)
        result.add_multiple_of_row(i, j, rng.choice([-2, -1, 1, 2]))
        steps += 1
    return result


def with_matrices(model, make):
    """The transformation with make(n) for each n x n part, and trivial other parts."""
    neutral = model._action.complete(model._action.neutral, model.base_ring())
    parts = [make(len(part)) if getattr(part, "ndim", 0) == 2 else part for part in neutral]
    return model.transformation(*parts)


def scramble(model, rng, digits=1):
    """The model after a random integral unimodular change."""
    if isinstance(model, BinaryQuartic):
        r = [rng.randint(-(10**digits), 10**digits) for _ in range(3)]
        return model.transformation(1, r, unimodular(2, rng, digits)) * model
    return with_matrices(model, lambda n: unimodular(n, rng, digits)) * model


def inflate(model, rng, divisor, digits=1):
    """The model after random matrices with elementary divisors 1 and ``divisor``."""

    def make(n):
        ones = rng.randint(1, n - 1)
        middle = diagonal_matrix([1] * ones + [divisor] * (n - ones))
        return unimodular(n, rng, digits) * middle * unimodular(n, rng, digits)

    g = with_matrices(model, make)
    if isinstance(model, Genus2Covering):
        g = model.transformation(divisor, g.parts()[1])  # so that the result is integral
    return g * model


def with_valuations(kind, rng, p, bounds, exact=()):
    """A smooth model whose coefficients have at least these valuations, and exactly these
    at the positions in ``exact``. Many are given more, to reach the special cases."""
    while True:
        spare = rng.choice([0, 0, 0.2, 0.5])
        coefficients = []
        for i, bound in enumerate(bounds):
            unit = rng.randrange(1, p) + p * rng.randint(-2, 2)
            extra = 0 if i in exact else sum(rng.random() < spare + 1 / (p + 1) for _ in range(2))
            coefficients.append(unit * ZZ(p) ** (max(bound, 0) + extra))
        if (model := smooth_model(kind, coefficients)) is not None:
            return model


def is_unimodular(g):
    """Whether a transformation over Q is integral with an integral inverse."""
    for part in g.parts():
        if isinstance(part, Matrix):
            if part.denominator() != 1 or abs(part.det()) != 1:
                return False
        elif isinstance(part, tuple):
            if any(x not in ZZ for x in part):
                return False
        elif abs(part) != 1:
            return False
    return True


def size(model):
    return sum(c * c for c in model.coefficients()[isinstance(model, Genus2Covering) :])


def level_by_sage(model, p):
    """The level of a genus one model, from Sage's Tate algorithm."""
    minimal = model.jacobian().local_data(p).discriminant_valuation()
    return QQ(model.discriminant().valuation(p) - minimal) / 12


def assert_level_falls(model, p):
    """Check that a model is seen to be non-minimal, and is improved at p alone."""
    assert not model.is_minimal(p)
    minimal, g = model.minimise(p, transformation=True)
    assert g * model == minimal
    assert minimal.is_integral()
    fall = -g.determinant().valuation(p)
    assert fall > 0
    assert abs(g.determinant()) == QQ(p) ** -fall
    return minimal


def hidden(model, rng):
    """A model moved by three-digit matrices whose determinants are not 1 or -1."""

    def make(n):
        while True:
            square = matrix(n, n, lambda i, j: rng.randint(-999, 999))
            if abs(square.det()) > 1:
                return square

    return with_matrices(model, make) * model
