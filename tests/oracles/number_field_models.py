"""Small models over number fields, and ways to hide them."""

from sage.all import QQ, NumberField, QuadraticField, identity_matrix, polygen, prod

from oracles.helpers import LENGTHS, smooth_model, with_matrices

x = polygen(QQ)
FIELDS = {
    "Q(sqrt -7)": QuadraticField(-7),
    "Q(sqrt 5)": QuadraticField(5),
    "Q(sqrt -5)": QuadraticField(-5),
    "cubic": NumberField(x**3 - x - 1, "a"),
}


def integer(field, rng, bound):
    return sum(rng.randint(-bound, bound) * b for b in field.integral_basis())


def small_model(kind, field, rng, bound=3):
    while True:
        draws = [integer(field, rng, bound) for _ in range(LENGTHS[kind])]
        if (model := smooth_model(kind, draws)) is not None:
            return model


def hidden(model, rng, divisor=1):
    """A model moved by five-digit matrices with determinants ``divisor`` times large units."""
    field = model.base_ring()

    def unit():
        return prod((u ** rng.randint(-20, 20) for u in field.units(proof=False)), field(-1))

    def make(n):
        square = identity_matrix(field, n)
        square[0] *= divisor
        while max(c.height() for entry in square.list() for c in entry) < 10**4:
            i, j = rng.sample(range(n), 2)
            square.add_multiple_of_row(i, j, integer(field, rng, 2))
            square.add_multiple_of_column(i, j, integer(field, rng, 1))
        square[rng.randrange(n)] *= unit()
        return square

    parts = list(with_matrices(model, make).parts())
    if parts[0] in field:
        parts[0] = unit() * divisor
    if isinstance(parts[1], tuple):
        parts[1] = [integer(field, rng, 10**4) for _ in range(3)]
    return model.transformation(*parts) * model
