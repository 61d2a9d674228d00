"""Linear algebra modulo an integer, against Sage's."""

import pytest
from sage.all import GF, ZZ, matrix, next_prime

from sage_arith_min.core.algebra.linear import ModulusSplit
from sage_arith_min.core.algebra.residues import Residues


@pytest.mark.parametrize("p", [2, 3, 101, 2**25 - 39, next_prime(10**19)])
def test_elimination_agrees_with_sage_for_small_and_large_matrices(p, rng):
    def random(rows, columns):
        return matrix(ZZ, rows, columns, lambda *_: rng.randrange(-p, p))

    ring = Residues(p)
    for rows, rank, columns in [(3, 0, 4), (1, 1, 7), (7, 4, 7), (20, 5, 5), (40, 6, 21)]:
        source = random(rows, rank) * random(rank, columns)
        basis, pivots = ring.echelon(ring.of(source))
        expected = source.change_ring(GF(p)).echelon_form()
        assert pivots == list(expected.pivots())
        assert basis.shape == (len(pivots), columns)
        assert basis.ravel().tolist() == list(map(int, expected.list()))[: basis.size]


def test_a_pivot_that_is_no_unit_shows_a_factor():
    ring = Residues(101 * 103, is_prime=False)
    with pytest.raises(ModulusSplit) as raised:
        ring.echelon(ring.of(matrix(ZZ, [[1, 2], [1, 103]])))
    assert raised.value.factor == 101
