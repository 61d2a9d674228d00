"""Points over Q_p on a curve of any degree.

A point that is primitive in the first lattice reduces to a rational zero of the quadrics. If that
zero is smooth, it is lifted. Otherwise the point lies in the lattice over a proper subspace, which
is examined in its turn. A branch ends when it has no vector left that was primitive at first.

A lifted zero satisfies only n - 2 of the quadrics. So it is believed only when a hyperplane section
near it, which is known exactly, has a point over Q_p.
"""

from __future__ import annotations

from functools import partial
from itertools import count
from typing import Callable, Iterator

from sage.all import QQ, ZZ, gcd, matrix, pari

from ...core.algebra.arrays import Array, Element, Matrix
from ...core.algebra.residues import Residues, plain
from ...core.running.deadline import checkpoint
from ...core.running.factoring import prime_factors
from .coordinates import monomials_at
from .embedding import Embedding, Moved
from .fibre import Fibre
from .functionals import cleared, kernel_at
from .lifting import Lifter
from .pencil import Pencil

#: Rational vectors that tend to a point as the number of digits grows.
Approximation = Callable[[int], Array]

#: Up to this prime, all the rational zeros are listed.
LARGEST_LISTED = 50
#: Above it, this many random hyperplanes are tried. Each has a rational point of a given rational
#: component with a chance of about 1/2 or more.
_SECTIONS = 40
#: No more lattices than this are examined.
_LATTICES = 2000


class Undecided(NotImplementedError):
    """Neither a point nor a proof that there is none has been found."""


def _at_root(pencil: Pencil, t: Element, p: Element, digits: int) -> Array:
    section = pencil.section(t)
    roots = pari(section.polynomial).polrootspadic(p, digits)
    # The order of the roots, and so the choice of one, must not depend on the precision.
    return section.at(min((QQ(root.lift()) for root in roots), key=partial(_digits, p, digits)))


def _digits(p: Element, length: int, x: Element) -> list[Element]:
    order = min(x.valuation(p), 0) if x else 0
    return [order, *ZZ(x / p**order % p**length).digits(p, padto=length)]


class _Lattice:
    """The curve on a sublattice of p-power index."""

    def __init__(self, start: Embedding, basis: Matrix, residues: Residues) -> None:
        self._start, self._basis, self._ring = start, basis, residues
        curve = Moved(start, basis)
        self._fibre, self._quadrics = (
            Fibre(curve, residues),
            plain(kernel_at(curve.functionals, residues)),
        )
        self._lifter = Lifter(self._quadrics, curve.n, residues)
        #: Whether :meth:`examined` has accounted for every rational zero.
        self.is_certain = True

    def _is_primitive(self, rows: Array) -> bool:
        """Return whether a subspace has a vector that is primitive in the first lattice."""
        return bool(self._ring.dot(rows, self._ring.of(self._basis)).any())

    def _point_near(self, zero: Array) -> Approximation | None:
        """Return a point over Q_p, unless the smooth zero is not on the curve."""
        pencil, p = self._start.pencil, self._ring.base
        for k in count(1):  # the point moves each time, to avoid any special section
            if (lifts := self._lifter.lifted(zero[None], 2**k, shift=k)) is None:
                break
            point = lifts[0][0]
            if (self._quadrics @ monomials_at(point) % p ** (2**k)).any():
                break
            y, z = pencil.parameter(point @ plain(self._basis))
            f = pencil.polynomial(y / z) if z else None
            if f is not None and f.is_squarefree() and len(pari(f).polrootspadic(p, 1)):
                return partial(_at_root, pencil, y / z, ZZ(p))
        return None

    def _rational_zeros(self) -> Iterator[Array]:
        zeros = self._fibre.zeros
        if self._ring.base <= LARGEST_LISTED:
            yield from zeros.rational()
        else:
            for _ in range(_SECTIONS):
                yield from (rows[0] for rows in zeros.section() if len(rows) == 1)

    def examined(self) -> Approximation | list[Array]:
        """Return a point, or else subspaces into which every point reduces."""
        ring, n, span = self._ring, self._start.n, self._fibre.span
        singular = []
        for zero in self._rational_zeros() if len(span) == n else self._few_zeros():
            if not self._lifter.is_smooth(zero):
                singular += [zero[None]] * self._is_primitive(zero)
            elif found := self._point_near(zero):
                return found
        if len(span) < n:
            return [span] * self._is_primitive(span)
        if ring.base > LARGEST_LISTED:
            # Any other rational zero lies on conjugate components, and Omega vanishes there.
            locus = self._fibre.singular.sample()
            spaces = [w for w in locus.points if len(w) == 1] if locus.is_whole else [locus.span]
            met = ring.span([locus.span, *singular], n)
            self.is_certain = len(met) == len(locus.span) and all(len(w) < n for w in spaces)
            spaces = spaces if self.is_certain else singular[:n]
            return list(filter(self._is_primitive, spaces))
        whole = ring.span(singular, n)
        return [whole] if len(whole) < min(n, len(singular) - 1) else singular

    def _few_zeros(self) -> Iterator[Array]:
        return (rows[0] for rows in self._fibre.zeros.section() if len(rows) == 1)


def point(curve: Embedding, p: Element) -> Approximation | None:
    """Return ever better approximations to a point, or ``None`` if there is none.

    It is quickest on a minimal model.
    """
    p = ZZ(p)
    residues, is_certain = Residues(p), True
    pending = [matrix.identity(ZZ, curve.n)]
    seen: set[tuple[Element, ...]] = set()
    while pending and len(seen) < _LATTICES:
        checkpoint()
        basis = pending.pop(0).hermite_form()
        if (name := tuple(basis.list())) in seen:
            continue
        seen.add(name)
        lattice = _Lattice(curve, basis, residues)
        if not isinstance(outcome := lattice.examined(), list):
            return outcome
        is_certain &= lattice.is_certain
        pending += [residues.lattice(subspace) * basis for subspace in outcome]
    if pending or not is_certain:
        raise Undecided(f"no point over Q_{p} was found, and no proof that there is none")
    return None


def suspects(curve: Embedding, c4: Element, c6: Element) -> list[Element]:
    """Return primes outside which a curve is soluble. The discriminant is not factored.

    At any other prime the reduction is smooth or nodal. Each node lowers the rank of Omega modulo
    the quadrics by one, and a curve with at most one node is irreducible and has a smooth point.
    """
    discriminant, additive = abs(ZZ((c4**3 - c6**2) / 1728).numerator()), gcd(ZZ(c4), ZZ(c6))
    values = cleared(curve.functionals * curve.omega.T)
    divisors = pari(values).mathnfmodid(discriminant).matsnf()
    small = ZZ(curve.n + 3).factorial()
    nodal = ZZ(divisors[1]).prime_to_m_part(additive)
    return sorted({*prime_factors(small * additive), *prime_factors(nodal)})
