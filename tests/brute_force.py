"""Deciding minimality by trying all the neighbouring lattices, with no theory."""

from functools import lru_cache
from itertools import product

from helpers import with_matrices
from sage.all import GF, ZZ, gcd, identity_matrix, matrix


@lru_cache(maxsize=None)
def neighbours(n, p):
    """Bases for the lattices L with p Z^n < L <= Z^n."""
    spaces = [space for k in range(1, n + 1) for space in (GF(p) ** n).subspaces(k)]
    stacked = (space.basis_matrix().lift().stack(p * identity_matrix(n)) for space in spaces)
    return [rows.hermite_form(include_zero_rows=False) for rows in stacked]


def content(model, p):
    """How far scaling lowers the level."""
    return gcd(model.coefficients()).valuation(p)


def saturation(rows):
    """How far the first group factor lowers the level, if it acts on this many rows."""

    def fall(model, p):
        flattening = matrix(ZZ, rows, [ZZ(c) for c in model.coefficients()])
        return sum(d.valuation(p) for d in flattening.elementary_divisors())

    return fall


def can_be_improved(model, p, fixed, fall, slack=0):
    """Whether a lattice of smaller level is reached through ones at most ``slack`` higher.

    The first ``fixed`` matrices of a transformation are left to ``fall``.
    """
    sizes = []
    with_matrices(model, lambda n: sizes.append(n) or identity_matrix(n))
    start = tuple(identity_matrix(ZZ, n) for n in sizes[fixed:])
    seen, pending = set(), [start]
    while pending:
        here = pending.pop()
        for moves in product(*(neighbours(n, p) for n in sizes[fixed:])):
            there = [(move * basis).hermite_form() for move, basis in zip(moves, here)]
            there = [basis / gcd(basis.list()) for basis in there]
            key = tuple(tuple(basis.list()) for basis in there)
            if key in seen:
                continue
            seen.add(key)
            matrices = iter([*map(identity_matrix, sizes[:fixed]), *there])
            g = with_matrices(model, lambda n, matrices=matrices: next(matrices))
            rise = g.determinant().valuation(p) - fall(g * model, p)
            if rise < 0:
                return True
            if rise <= slack:
                pending.append([basis.change_ring(ZZ) for basis in there])
    return False
