"""Maps compose and compare as the functions that they are."""

import pickle
import pickletools
from copy import copy, deepcopy

import pytest
from oracles.helpers import GENUS_ONE, MARKED, short
from oracles.sweep import FIELDS, pointed_model
from sage.all import (
    GF,
    QQ,
    RR,
    EllipticCurve,
    Qp,
    QuadraticField,
    dumps,
    flatten,
    latex,
    loads,
    matrix,
)
from sage.all import TestSuite as Suite

from sage_arith_min import BinaryQuartic, QuadricIntersection, TernaryCubic, examples


def moving(model, rng):
    """A transformation that is not unimodular."""
    field = model.base_ring()

    def part(shape):
        if len(shape) == 1:
            return [rng.randint(-2, 2) for _ in range(shape[0])]
        n = shape[0] if shape else 1
        while not (square := matrix(field, n, lambda i, j: rng.randint(-2, 2))).det():
            pass
        return square if shape else square[0, 0]

    return model.transformation(*(part(factor.shape) for factor in model._action.factors))


def negation(curve):
    a1, _, a3, _, _ = curve.ainvs()
    return next(a for a in curve.automorphisms() if a.tuple() == (-1, 0, -a1, -a3))


@pytest.mark.parametrize("kind", [*GENUS_ONE, *MARKED], ids=short)
def test_equality_is_that_of_the_values(kind, rng):
    m, origin = pointed_model(kind, FIELDS["F101"], rng)
    f, g = m.weierstrass_isomorphism(origin), moving(m, rng)
    E, moved = f.codomain(), g * m
    points = [(~f)(P) for P in E.points()[:8]]
    other = moved.weierstrass_isomorphism(g(origin), E) * g
    covering = moved.covering_map(E) * g
    for maps in (
        [f, other, negation(E) * other, m.weierstrass_isomorphism(points[1])],
        [m.covering_map(), covering, negation(E) * covering],
    ):
        values = [list(map(h, points)) for h in maps]
        assert [maps[0] == h for h in maps] == [values[0] == x for x in values]
        assert len(set(maps)) == len(set(map(tuple, values))) < len(maps)
    for P in points[1:]:
        image = [form(*flatten(P)) for form in other.defining_polynomials()]
        assert not any(image) or E(image) == other(P)
    assert (g * ~f).codomain() == moved == (f * ~g).domain()
    assert (~other * other).is_identity() and (other * ~other).is_identity()


@pytest.mark.parametrize(
    "field", [GF(2), GF(3), GF(5), GF(4), GF(9, "i", modulus=[1, 0, 1])], ids=str
)
def test_automorphisms_are_told_apart_in_small_characteristic(field):
    E = EllipticCurve(field, [0, 0, 1, 0, 0] if field.characteristic() != 3 else [1, 0])
    m = TernaryCubic.from_elliptic_curve(E)
    f = m.covering_map()
    maps = [a * f for a in f.codomain().automorphisms()]
    assert [h == f for h in maps] == [
        a.tuple() == (1, 0, 0, 0) for a in f.codomain().automorphisms()
    ]
    assert loads(dumps(f)) == f


@pytest.mark.parametrize(
    "field",
    [QQ, QuadraticField(5), QQ["t"].fraction_field(), GF(101)["t"].fraction_field()],
    ids=str,
)
def test_models_with_no_known_point(field, rng):
    for m in (
        TernaryCubic([3, 4, 5 * field.gen()] + [0] * 7, field),
        BinaryQuartic([2, 0, 0, 1, -17 * field.gen()], field),
        QuadricIntersection(
            [1, 0, 0, 0, 2, 0, 0, 3, 0, 5, 1, 0, 0, 0, 7, 0, 0, 4, 0, field.gen()], field
        ),
    ):
        g, f = moving(m, rng), m.covering_map()
        assert f == m.covering_map() and f * ~g * g == f
        assert negation(f.codomain()) * f != f


def test_a_covering_of_degree_five_with_no_rational_point(rng):
    m = examples.wuthrich().simplify()
    f, g = m.covering_map(), moving(m, rng)
    assert f * ~g * g == f


def test_what_cannot_be_decided_is_not_guessed(rng):
    field = GF(5)["t"].fraction_field()
    m = BinaryQuartic([1, 0, 0, 1, field.gen()])
    f, g = m.covering_map(), moving(m, rng)
    assert f == m.covering_map() != negation(f.codomain()) * f
    with pytest.raises(NotImplementedError, match="above 16"):
        f.__eq__(f * ~g * g)
    m = TernaryCubic([1, 2, -3] + [0] * 7, Qp(7))
    assert len({m.covering_map(), m.covering_map()}) == 1


def test_a_translation_is_seen():
    m = BinaryQuartic([3, 0, 1, 0, 5])
    flip = m.transformation(1, (0, 0, 0), [[-1, 0], [0, 1]])
    translation = m.transformation(-1, (0, 0, 0), [[-1, 0], [0, 1]])
    assert m.covering_map() * translation == m.covering_map() != m.covering_map() * flip
    f = TernaryCubic("x^3 + 2y^3 - 3z^3").weierstrass_isomorphism((1, 1, 1))
    other = f.domain().weierstrass_isomorphism((~f)(f.domain().covering_map()((1, 1, 1))))
    assert f != other and not (~f * other).is_identity()


def test_a_tower_of_coverings(rng):
    m, point = QuadricIntersection.from_point(EllipticCurve([0, 0, 1, -1, 0])(0, 0))
    f = m.covering_map()
    for down in (m.two_covering_map(), m.two_covering_map(moving(m.two_covering(), rng))):
        tower = down.codomain().covering_map(f.codomain()) * down
        both = [tower, negation(f.codomain()) * tower]
        assert [h == f for h in both] == [h(point) == f(point) for h in both]
        assert f in both
        Suite(down).run(raise_on_failure=True)


def test_isogenies_compose_on_either_side(rng):
    E = EllipticCurve([0, 0, 0, -25, 0])
    P, phi = E(-4, 6), E.isogeny(E(0, 0))
    m, point = TernaryCubic.from_point(P)
    f, dual, g = m.weierstrass_isomorphism(point, E), phi.dual(), moving(m, rng)
    w = E.isomorphism_to(E.change_weierstrass_model(2, 1, 1, 3))
    Q = (~f)(P)
    assert (phi * f)(Q) == phi(P) and (w * f)(Q) == w(P) and (~(w * f))(w(P)) == Q
    assert (phi * f)((~f)(E(0, 0))).is_zero()
    assert dual * phi * f == dual * (phi * f) != negation(E) * (dual * (phi * f))
    assert ~f * (dual * phi) == ~f * dual * phi
    assert (~f * dual * phi)(P) == (~f)(dual(phi(P)))
    assert ~w * (w * f) == f == m.weierstrass_isomorphism(point, E)
    assert m.weierstrass_isomorphism(point, w.codomain()) in (w * f, w * (negation(E) * f))
    triple = (
        E.multiplication_by_m_isogeny(3)
        if not hasattr(E, "scalar_multiplication")
        else E.scalar_multiplication(3)
    )
    m = TernaryCubic.from_elliptic_curve(E)
    flex = m.weierstrass_isomorphism((0, 1, 0), E)
    assert triple * flex == m.covering_map(E)
    onward = phi * f * ~g
    for field in (Qp(7), RR):
        image = onward([field(x) for x in g(Q)])
        assert (image[0] - phi(P)[0]).abs() < 1e-5
    for h in (onward, g * ~f * dual, w * f, f * ~f, g * ~f * f, f, ~f, m.covering_map()):
        Suite(h).run(raise_on_failure=True)
        assert copy(h) == deepcopy(h) == h and hash(loads(dumps(h))) == hash(h)
        assert all(name in repr(h) + latex(h) for name in h.formulas())
        assert not hasattr(h, "dual") and "dual" not in dir(h)
        names = {x for op, x, _ in pickletools.genops(pickle.dumps(h, 2)) if op.name == "GLOBAL"}
        assert {x for x in names if "arith_min" in x} == {"sage_arith_min.core.storage restore"}
    morphism = (phi * f).morphism()
    assert list(morphism(morphism.domain()(Q))) == list(phi(P))


def test_a_factored_isogeny_composes_on_either_side():
    E = EllipticCurve([0, 0, 0, -25, 0])
    P, kernel = E(-4, 6), [E(0, 0), E(5, 0)]
    m, point = TernaryCubic.from_point(P)
    f, phi = m.weierstrass_isomorphism(point, E), E.isogeny(kernel, algorithm="factored")
    assert ((phi * f).degree(), (phi * f)((~f)(P))) == (4, phi(P))
    back = ~m.weierstrass_isomorphism(point, phi.codomain())
    assert (back * phi)(P) == back(phi(P))
    assert (back * phi) * f == back * (phi * f)


def test_the_morphisms_of_a_quartic_can_be_saved():
    """In Sage 10.9 its curve lies in weighted projective space."""
    E = EllipticCurve([0, 0, 0, -25, 0])
    m, point = BinaryQuartic.from_point(E(-4, 6))
    f = m.weierstrass_isomorphism(point, E)
    forward, backward = (loads(dumps(h.morphism())) for h in (f, ~f))
    assert (forward, backward) == (f.morphism(), (~f).morphism())
    assert list(forward(backward(E(45, 300)))) == [45, 300, 1]


def test_what_does_not_compose_is_refused(rng):
    m, E = TernaryCubic("x^3 + 2y^3 - 3z^3"), EllipticCurve([-1, 0])
    f, phi = m.covering_map(), E.isogeny(E(0, 0))
    for left, right in ((f, f), (f, phi), (phi, f)):
        with pytest.raises(TypeError, match="codomain"):
            left * right
    with pytest.raises(TypeError, match="acts on a model"):
        moving(m, rng) * f
    with pytest.raises(TypeError, match="same kind"):
        f * moving(BinaryQuartic([1, 0, 0, 0, 1]), rng)
    for left, right in ((f, QQ(2)), (QQ(2), f), (2, f), (f, m)):
        with pytest.raises(TypeError):
            left * right
    with pytest.raises(ValueError, match="degree 9"):
        f.inverse()
    with pytest.raises(ValueError, match="must lie on the curve"):
        (f * moving(m, rng))((1, 50, 777))
    with pytest.raises(NotImplementedError, match="up to degree"):
        (f * ~m.weierstrass_isomorphism() * f).formulas()
    assert f != phi and phi != f
