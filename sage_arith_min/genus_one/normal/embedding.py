"""A curve over Q on one lattice: its integral functionals and its matrix Omega."""

from __future__ import annotations

from functools import cached_property
from itertools import count

from sage.all import ZZ

from ...core.algebra.arrays import Element, Matrix
from ...core.algebra.residues import over_integers, plain
from ...core.running.deadline import checkpoint
from . import omega as omegas
from .coordinates import exterior_square, symmetric_square
from .functionals import annihilator, cleared, saturated
from .pencil import Pencil


class Embedding:
    """The curve of some independent quadrics. Each part is worked out when it is first needed."""

    def __init__(self, quadrics: Matrix) -> None:
        self._quadrics, self.n = quadrics, (quadrics.ncols() - quadrics.nrows()) // 2

    @cached_property
    def functionals(self) -> Matrix:
        """A basis of the integral functionals that kill the quadrics."""
        return annihilator(self._quadrics)

    @cached_property
    def short_functionals(self) -> Matrix:
        """An LLL-reduced one."""
        return self.functionals.LLL()

    @cached_property
    def omega(self) -> Matrix:
        """The entries of Omega above the diagonal, normalised."""
        return omegas.of_functionals(self.short_functionals)

    @cached_property
    def pencil(self) -> Pencil:
        """A smooth curve as a cover of the line."""
        return next(filter(None, (Pencil.of(self.short_functionals, seed) for seed in count())))


class Moved(Embedding):
    """The same curve on the lattice that has some basis."""

    def __init__(self, source: Embedding, basis: Matrix) -> None:
        self._source, self.n = source, source.n
        self._basis = cleared(basis)
        self._inverse = cleared(~self._basis)
        #: The exponent of the quotient by the new lattice, once that is scaled to be primitive.
        self.exponent = ZZ(self._basis[0] * self._inverse.column(0))

    @cached_property
    def functionals(self) -> Matrix:
        square = over_integers(symmetric_square(plain(self._inverse)))
        return saturated(self._source.functionals * square.T, self.exponent**2)

    @cached_property
    def _normalised(self) -> tuple[Matrix, Element]:
        checkpoint()
        left = over_integers(exterior_square(plain(self._inverse)).T)
        right = over_integers(symmetric_square(plain(self._basis)))
        return omegas.normalised(left * self._source.omega * right, self.n)

    @cached_property
    def omega(self) -> Matrix:
        return self._normalised[0]

    @property
    def factor(self) -> Element:
        """The number by whose k-th power the invariants of weight k have been multiplied."""
        return self._normalised[1] * self.exponent**2


class Shortened(Moved):
    """The same, with LLL-reduced functionals. Where the move has made the curve much smaller, all
    later work on it is then in short integers."""

    @cached_property
    def functionals(self) -> Matrix:
        return super().functionals.LLL()

    @cached_property
    def short_functionals(self) -> Matrix:
        return self.functionals
