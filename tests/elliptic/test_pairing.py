"""The Cassels-Tate pairing of quartics, against PARI's rank of it and against 4-descent."""

from itertools import product
from random import Random

import pytest
from oracles.helpers import hidden
from sage.all import GF, QQ, EllipticCurve, pari

from sage_arith_min import BinaryQuartic, cassels_tate_pairing, selmer_group


def curves(count):
    """Take turns between no, one and three points of order 2. Most of them have some Sha[2]."""
    random = Random("pairing")
    for position in range(count):
        while True:
            a, b = random.randint(-300, 300), random.randint(-300, 300)
            equation = [[0, 0, 0, a, b], [0, a, 0, b, 0], [0, a + b, 0, a * b, 0]][position % 3]
            if not len(curve := pari(equation).ellinit()):
                continue
            _, upper, rank, _ = curve.ellrank()
            if upper + rank <= 3 and (rank or position % 5 == 4):
                yield EllipticCurve(equation), rank
                break


def check(E, rank, rng):
    S = selmer_group(E, 2)
    pairing, space = S.pairing(), GF(2) ** S.dimension()
    assert pairing.rank() == rank
    classes = [space([rng.randrange(2) for _ in space.basis()]) for _ in range(3)]
    quartics = [(v, S.covering(v)) for v in classes]
    for (v, g), (w, h) in product(quartics, repeat=2):
        assert cassels_tate_pairing(g, h) == QQ(v * pairing * w) / 2
    (v, g), (w, h), _ = quartics
    assert cassels_tate_pairing(hidden(g, rng), hidden(h, rng)) == QQ(v * pairing * w) / 2
    for v, g in quartics:
        assert bool(g.four_coverings()) == (v * pairing == 0)


def test_one_curve(rng):
    for E, rank in curves(1):
        check(E, rank, rng)


@pytest.mark.slow
def test_many_curves(rng):
    for E, rank in curves(12):
        check(E, rank, rng)


def test_what_is_refused():
    soluble = BinaryQuartic.from_elliptic_curve(EllipticCurve([-4, 0]))
    with pytest.raises(ValueError, match="the second has no point"):
        cassels_tate_pairing(soluble, BinaryQuartic([-1, 0, 0, 0, -1]))
    with pytest.raises(ValueError, match="Jacobian"):
        cassels_tate_pairing(soluble, BinaryQuartic([1, 0, 0, 1, 1]))
    with pytest.raises(TypeError, match="two models of the kind"):
        cassels_tate_pairing(soluble, 3)
