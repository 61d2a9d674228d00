"""Hesse pencils and contravariants."""

import pytest
from oracles.helpers import GENUS_ONE, random_model, short, unimodular, with_matrices
from sage.all import GF, QQ, QuadraticField, vector

from sage_arith_min import (
    BinaryQuartic,
    PfaffianModel,
    QuadricIntersection,
    TernaryCubic,
)

A, B = QQ["a,b"].gens()
KLEIN_FORMS = {
    BinaryQuartic: A * (64 * A**2 - B**2),
    TernaryCubic: -A * (27 * A**3 + B**3),
    QuadricIntersection: A * B * (16 * A**4 - B**4),
    PfaffianModel: A * B * (A**10 - 11 * A**5 * B**5 - B**10),
}
#: The multinomial coefficient of each monomial.
MULTINOMIALS = {
    BinaryQuartic: [1, 1, 1, 1, 4, 6, 4, 1],
    TernaryCubic: [1, 1, 1, 3, 3, 3, 3, 3, 3, 6],
    QuadricIntersection: [1, 2, 2, 2, 1, 2, 2, 1, 2, 1] * 2,
    PfaffianModel: [1] * 50,
}


def plain(model):
    return vector((model.complete_the_square() if model.degree() == 2 else model).coefficients())


def combined(first, a, second, b):
    return type(first)(list(a * plain(first) + b * plain(second)))


def pairing(first, second):
    return sum(a * b / k for a, b, k in zip(plain(first), plain(second), MULTINOMIALS[type(first)]))


@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_the_identities_of_the_hesse_family(kind):
    t = QQ["t"].gen()
    form, model = KLEIN_FORMS[kind], kind.hesse(t, 1)
    step = -form.derivative(B)(t, 1), form.derivative(A)(t, 1)
    assert model.discriminant() == form(t, 1) ** model.degree()
    assert model.hessian() == kind.hesse(*step)
    member = kind.hesse(2 * t + 3 * step[0], 2 + 3 * step[1])
    assert [f(2, 3) for f in model.hesse_polynomials()[:2]] == list(member.c_invariants())
    first, second = model.contravariants()
    assert (pairing(model, first), pairing(model, second)) == model.c_invariants()


@pytest.mark.parametrize(
    "field", [QQ, QuadraticField(-7), GF(101)], ids=["Q", "quadratic", "finite"]
)
@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
def test_invariants_along_the_pencil(kind, field, rng):
    model = kind([*map(field, plain(random_model(kind, rng, 2))[:-1]), field.gen() + 1])
    c4, c6, discriminant = model.hesse_polynomials()
    assert c4**3 - c6**2 == 1728 * discriminant
    member = combined(model, 3, model.hessian(), -2)
    assert (c4(3, -2), c6(3, -2)) == member.c_invariants()
    assert pairing(model, model.contravariants()[1]) == model.c6()


@pytest.mark.parametrize("is_singular", [False, True])
@pytest.mark.parametrize("kind", GENUS_ONE, ids=short)
@pytest.mark.slow
def test_contravariants_are_gradients(kind, is_singular, rng):
    """The derivative of an integer polynomial shows modulo the square of a huge step."""
    model, other = random_model(kind, rng), random_model(kind, rng)
    if is_singular:
        model = with_matrices(model, lambda n: unimodular(n, rng)) * kind.hesse(0, 4)
    n, step = model.degree(), 10**150
    moved = combined(model, 1, other, step).c_invariants()
    for k, old, new, form in zip((4, 6), model.c_invariants(), moved, model.contravariants()):
        assert ((new - old) / step - k * n // (6 - n) * pairing(other, form)) % step == 0


def test_small_characteristic_is_refused():
    with pytest.raises(NotImplementedError, match="does not divide 30"):
        PfaffianModel.hesse(1, 1, GF(5)).contravariants()
    with pytest.raises(NotImplementedError, match="characteristic 2"):
        BinaryQuartic.hesse(1, 1, GF(2))
