"""Descents, checked against PARI's ``ellrank`` and against points that are known.

To check many curves, run this file with their number.
"""

import sys
from collections import Counter
from itertools import cycle, islice, product
from random import Random

from sage.all import ZZ, EllipticCurve, pari

from sage_arith_min import two_coverings


def _ellrank(curve):
    return pari(list(curve.ainvs())).ellinit(precision=192).ellrank(precision=192)


def _suits(curve, position):
    """Some must have a Cassels pairing that is not zero. Few have many 4-coverings to check."""
    _, upper, pairing, _ = _ellrank(curve)
    lifting = upper + curve.two_torsion_rank()
    coverings = (2**lifting - 1) * 2 ** (lifting + pairing) / 2
    if position % 16 in (0, 13) or position % 96 == 9:
        return pairing and coverings <= 28
    return coverings <= (6 if position % 37 else 28)


def seeded_curves(seed=0):
    """Distinct minimal curves with 0, 1 and 3 points of order 2, some with j = 0 or 1728."""
    draw, seen = Random(seed).randint, set()
    none, one, three, mordell, quartic_twist = (
        lambda: [draw(0, 1), draw(-1, 1), draw(0, 1), draw(-300, 300), draw(-3000, 3000)],
        lambda: [0, draw(-40, 40), 0, draw(-200, 200), 0],
        lambda: [0, (a := draw(1, 150)) + (b := draw(-150, 0)), 0, a * b, 0],
        lambda: [0, 0, 0, 0, draw(-9000, 9000)],
        lambda: [0, 0, 0, draw(-3000, 3000), 0],
    )
    for i, shape in enumerate(cycle([none, one, three, mordell, none, quartic_twist, none, none])):
        equations = (a for a in iter(shape, None) if len(pari(a).ellinit()))
        curves = (EllipticCurve(a).minimal_model() for a in equations)
        seen.add(curve := next(E for E in curves if E not in seen and _suits(E, i)))
        yield curve


def _fibre(model, point):
    """The points above a point of any equation of the Jacobian, and above its negative."""
    image = point.curve().isomorphism_to(model.jacobian())(point)
    return [P for Q in {image, -image} for P in model.covering_map().preimages(Q)]


def check_coverings(quartic, known=()):
    """Check the coverings of a quartic with points among ``known``, and return their number."""
    coverings, curve = quartic.four_coverings(maps=True), quartic.jacobian().minimal_model()
    for model, _ in coverings:
        assert model.is_locally_soluble()
        assert all(c in ZZ for c in model.coefficients())
        assert model.c_invariants() == curve.c_invariants()
        assert model.two_covering().is_equivalent(quartic)
    for point in known:
        image, lifts = quartic.covering_map()(point), 0
        for model, down in coverings:
            images = list(map(down, _fibre(model, image)))
            assert all(quartic.covering_map()(P) in (image, -image) for P in images)
            lifts += any(P[0] * point[1] == P[1] * point[0] for P in images)
        assert lifts == 1
    return len(coverings)


def check_descent(curve):
    """Check a minimal curve. Return the 2-Selmer rank, the rank of the Cassels pairing, and the
    number of 4-coverings."""
    _, upper, pairing, found = _ellrank(curve)
    dimension = int(upper + pairing) + curve.two_torsion_rank()
    quartics = two_coverings(curve)
    assert len(quartics) == 2**dimension - 1
    assert all(m.c_invariants() == curve.c_invariants() for m in quartics)

    basis = [curve(list(P)) for P in found.sage()]
    if basis:
        basis = curve.saturation(basis, max_prime=2)[0]
    basis += [P.element() for P in curve.torsion_subgroup().gens() if P.order() % 2 == 0]
    choices = list(product((0, 1), repeat=len(basis)))[1:]
    points = [sum(k * P for k, P in zip(choice, basis)) for choice in choices]

    lifting, explained, total = {0}, [], 0
    for position, quartic in enumerate(quartics, 1):
        fibres = [(P, _fibre(quartic, P)) for P in points]
        explained += [P for P, fibre in fibres if fibre]
        if size := check_coverings(quartic, [fibre[0] for _, fibre in fibres if fibre]):
            lifting.add(position)
            # They are a torsor under the Selmer group, modulo the class of the quartic.
            assert size == 2 ** (dimension - 1)
            total += size
    assert sorted(explained) == sorted(points)
    assert all(a ^ b in lifting for a in lifting for b in lifting)
    assert len(lifting) == 2 ** (dimension - int(pairing))
    return dimension, int(pairing), total


if __name__ == "__main__":
    tally = Counter()
    for E in islice(seeded_curves(), int(sys.argv[1])):
        dimension, pairing, total = check_descent(E)
        print(E.ainvs(), dimension, pairing, total, flush=True)
        tally.update({f"2-torsion of rank {E.two_torsion_rank()}": 1, "4-coverings": total})
        tally.update({f"Selmer rank {dimension}": 1, f"pairing of rank {pairing}": 1})
    print(*(f"{name}: {n}" for name, n in sorted(tally.items())), sep="\n")
