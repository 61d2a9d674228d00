"""Deciding minimality, and counting minimal models, by trying all the neighbouring lattices, with
no theory."""

from functools import lru_cache
from itertools import product

from sage.all import GF, ZZ, gcd, identity_matrix, matrix

from oracles.helpers import with_matrices
from sage_arith_min import Genus2Covering


@lru_cache(maxsize=None)
def neighbours(n, p):
    """Bases for the lattices L with p Z^n < L <= Z^n."""
    spaces = [space for k in range(1, n + 1) for space in (GF(p) ** n).subspaces(k)]
    stacked = (space.basis_matrix().lift().stack(p * identity_matrix(n)) for space in spaces)
    return [rows.hermite_form(include_zero_rows=False) for rows in stacked]


def content(model, p):
    """How far scaling lowers the level."""
    return gcd(model.coefficients()[isinstance(model, Genus2Covering) :]).valuation(p)


def saturation(rows):
    """How far the first group factor lowers the level, if it acts on this many rows."""

    def fall(model, p):
        flattening = matrix(ZZ, rows, [ZZ(c) for c in model.coefficients()])
        return sum(d.valuation(p) for d in flattening.elementary_divisors())

    return fall


def pfaffian_fall(model, p):
    """The same in degree 5, where the Pfaffians are scaled by det(A)^4 and the level by
    det(A)^2."""
    x = model.pfaffians()[0].parent().gens()
    rows = [
        [f.monomial_coefficient(x[i] * x[j]) for i in range(5) for j in range(i + 1)]
        for f in model.pfaffians()
    ]
    return sum(d.valuation(p) for d in matrix(ZZ, rows).elementary_divisors()) / 2


def quartic_fall(model, p):
    """The largest k for which (P^2 + 4Q) / p^2k is integral and a square modulo 4."""
    P, Q = model.polynomials()
    F = P**2 + 4 * Q
    x, z = F.parent().gens()
    k = min(c.valuation(p) for c in F.coefficients()) // 2
    squares = [
        (a * x**2 + b * x * z + c * z**2) ** 2 for a in (0, 1) for b in (0, 1) for c in (0, 1)
    ]
    divided = F / ZZ(p) ** (2 * k)
    return k - all(any(c % 4 for c in (divided - s).coefficients()) for s in squares)


def can_be_improved(model, p, fixed, fall, slack=0):
    """Whether a lattice of smaller level is reached."""
    return any(rise < 0 for rise in rises(model, p, fixed, fall, slack))


def count_minimal(model, p, fixed, fall, slack=0):
    """How many lattices that are reached have the level of a minimal model."""
    return sum(rise == 0 for rise in rises(model, p, fixed, fall, slack))


def rises(model, p, fixed, fall, slack):
    """How much higher the level is on each lattice that is reached through ones at most ``slack``
    higher.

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
            bases = [x.transpose() for x in there] if isinstance(model, Genus2Covering) else there
            matrices = iter([*map(identity_matrix, sizes[:fixed]), *bases])
            g = with_matrices(model, lambda n, matrices=matrices: next(matrices))
            rise = g.determinant().valuation(p) - fall(g * model, p)
            yield rise
            if rise <= slack:
                pending.append([basis.change_ring(ZZ) for basis in there])
