"""Fields with a place, and models over them with given valuations."""

from typing import Any, NamedTuple

from sage.all import (
    GF,
    QQ,
    ZZ,
    FunctionField,
    Infinity,
    LaurentSeriesRing,
    NumberField,
    Qp,
    Qq,
    QuadraticField,
    identity_matrix,
    polygen,
)
from sage.rings.padics.precision_error import PrecisionError

from oracles.helpers import smooth_model, with_matrices

x = polygen(QQ)


class Setting(NamedTuple):
    """A field, the name of a place, its uniformiser, its valuation, and elements whose integer
    combinations are integral and cover the residue field."""

    field: Any
    p: Any
    pi: Any
    valuation: Any
    generators: list

    def integer(self, rng):
        return sum(rng.randint(-3, 3) * g for g in self.generators) + self.field.zero()

    def unit(self, rng):
        while True:
            u = self.integer(rng)
            if u and self.valuation(u) == 0:
                return u

    def with_valuations(self, kind, rng, bounds, exact=()):
        while True:
            draws = [
                self.unit(rng) if i in exact else self.integer(rng) for i in range(len(bounds))
            ]
            try:
                model = smooth_model(
                    kind, [c * self.pi ** max(b, 0) for c, b in zip(draws, bounds)]
                )
            except PrecisionError:
                continue
            if model is not None:
                return model

    def scramble(self, model, rng):
        def make(n):
            result = identity_matrix(self.field, n)
            for _ in range(n + 1):
                result.add_multiple_of_row(*rng.sample(range(n), 2), self.integer(rng))
            return result

        parts = with_matrices(model, make).parts()
        parts = [[self.integer(rng) for _ in p] if isinstance(p, tuple) else p for p in parts]
        return model.transformation(*parts) * model


def number_field(field, p, index=0):
    prime = field.primes_above(p)[index]
    basis = [field(b) for b in field.maximal_order().basis()]
    return Setting(field, prime, field.uniformizer(prime), lambda c: c.valuation(prime), basis)


def function_field(field, polynomial):
    t = field.gen()
    constants = t.numerator().base_ring()
    scalars = [constants.gen() ** i for i in range(constants.degree())]
    if polynomial is Infinity:
        return Setting(
            field,
            Infinity,
            ~t,
            lambda c: c.denominator().degree() - c.numerator().degree(),
            [field(c) for c in scalars],
        )
    pi = polynomial(t)
    f = pi.numerator()
    generators = [c * t**i for c in scalars for i in range(f.degree())]
    return Setting(
        field,
        pi,
        pi,
        lambda c: c.numerator().valuation(f) - c.denominator().valuation(f),
        generators,
    )


def local_field(field, *generators):
    elements = [field(g) for g in (1, *(generators or [field.gen()]))]
    return Setting(field, None, field.uniformizer(), lambda c: c.valuation(), elements)


F4, F9 = GF(4), GF(9)

NUMBER_FIELDS = {
    "2 inert": number_field(QuadraticField(5), 2),
    "3 inert": number_field(QuadraticField(-1), 3),
    "2 ramified, not principal": number_field(QuadraticField(-5), 2),
    "3 ramified": number_field(NumberField(x**3 - 2, "a"), 3),
    "7 split, not principal": number_field(QuadraticField(-5), 7),
}
FUNCTION_FIELDS = {
    "F2(t), degree 2": function_field(GF(2)["t"].fraction_field(), lambda t: t**2 + t + 1),
    "F3(t), degree 2": function_field(FunctionField(GF(3), "t"), lambda t: t**2 + 1),
    "F4(t) at t": function_field(FunctionField(F4, "t"), lambda t: t),
    "F9(t) at infinity": function_field(F9["t"].fraction_field(), Infinity),
    "Q(t) at t - 1": function_field(QQ["t"].fraction_field(), lambda t: t - 1),
}
PADIC_FIELDS = {
    "Q2": local_field(Qp(2, 80)),
    "Q4": local_field(Qq(ZZ(4), 80, names="a")),
    "Q27": local_field(Qq(ZZ(27), 60, names="a")),
    "Q2(sqrt 2)": local_field(Qp(2, 60).extension(x**2 - 2, names="w")),
    "Q3(cube root of 3)": local_field(Qp(3, 40).extension(x**3 - 3, names="w")),
}
LAURENT_FIELDS = {
    "F2((t))": local_field(LaurentSeriesRing(GF(2), "t")),
    "F4((t))": local_field(LaurentSeriesRing(F4, "t"), F4.gen()),
    "F9((t))": local_field(LaurentSeriesRing(F9, "t"), F9.gen()),
    "Q((t))": local_field(LaurentSeriesRing(QQ, "t")),
}
FAMILIES = [NUMBER_FIELDS, FUNCTION_FIELDS, PADIC_FIELDS, LAURENT_FIELDS]
SETTINGS = {name: setting for family in FAMILIES for name, setting in family.items()}
