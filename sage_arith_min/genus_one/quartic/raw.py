"""A generalised binary quartic, as the engines see it."""

from __future__ import annotations

from functools import cached_property
from typing import Any, ClassVar, Iterator, Sequence

from sage.all import ZZ, ProjectiveSpace
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ...core.algebra.arrays import Array, Element, array
from ...core.algebra.fields import polynomial_ring
from ...core.algebra.representation import monomials
from ...core.algebra.weierstrass import Weierstrass
from ...core.groups.walk import Walk
from ...core.minimisation.raw import Lattices
from ...core.places import Place
from ...core.reading import polynomials
from ...core.running.factoring import small_prime_factors
from ..base.raw import RawGenusOne, SearchBounds
from . import algebra, by_pari, critical, minimisation, reading


class RawQuartic(RawGenusOne):
    """The three coefficients of P and the five of Q, for y^2 + Py = Q."""

    action: ClassVar[algebra.QuarticAction] = algebra.QuarticAction(cross_terms=True)
    degree = 2
    lengths = (5, 8)
    search_bounds = SearchBounds(
        10**3, 10**5, 5 * 10**5, for_one_point=10**5, first_stage=2 * 10**4, ratio=6
    )
    pairing_powers = (1,)
    coordinate_order = "(x, z, y) for y^2 + P(x, z) y = Q(x, z), or (x, y) with z = 1"
    step_bound = minimisation.STEP_BOUND

    @classmethod
    def read(cls, data: Any) -> Sequence[Element]:
        return reading.read(data)

    @classmethod
    def hesse(cls, a: Element, b: Element) -> Array:
        if a.parent().characteristic() == 2:
            raise NotImplementedError("the Hesse quartic is not implemented in characteristic 2")
        return array({3: a, 7: a, 5: b / 4}.get(i, 0 * a) for i in range(8))

    @cached_property
    def weierstrass(self) -> Weierstrass:
        return algebra.jacobian_equation(self.vector)

    def critical_form(self, walk: Walk, place: Place) -> Walk | None:
        return critical.critical_form(walk, place)

    def step(self, walk: Walk, place: Place) -> Walk:
        return minimisation.step(walk, place, self.action.cross_terms)

    def saturate(self, walk: Walk, place: Place) -> Walk:
        return minimisation.divide(walk, place, self.action.cross_terms)

    def short_cut(self) -> Walk | None:
        is_modest = all(c.is_integral() and c.height().nbits() < 200 for c in self.vector)
        if not (is_modest and self.action.cross_terms):
            return None
        c4, c6 = map(ZZ, self.c_invariants())
        primes = [p for p in small_prime_factors(c4.gcd(c6)) if c4 % p**4 == c6 % p**6 == 0]
        parts = by_pari.suggestion(self.action, self.vector, primes)
        return None if parts is None else self.walk().apply(parts)

    def neighbours(self, walk: Walk, place: Place) -> Iterator[Lattices]:
        for point in minimisation.directions(walk, place, self.action.cross_terms):
            yield {self.action.on_points[0]: place.lattice(point[None])}

    def polynomials(self) -> tuple[Element, Element]:
        """Return P and Q."""
        ring = polynomial_ring(self.field, "x,z")
        return (
            polynomials.write_form(ring, monomials(2, 2), self.vector[:3]),
            polynomials.write_form(ring, monomials(2, 4), self.vector[3:]),
        )

    def singular_locus(self) -> AlgebraicScheme_subscheme:
        """Return its image on the line, with y eliminated from the Jacobian criterion."""
        p, q = self.polynomials()
        if self.field.characteristic() == 2:
            forms = [p, *(dp**2 * q + dq**2 for dp, dq in zip(p.gradient(), q.gradient()))]
        else:
            forms = (p**2 + 4 * q).gradient()
        return ProjectiveSpace(p.parent()).subscheme([f for f in forms if f])

    def equations(self) -> list[Element]:
        ring = polynomial_ring(self.field, "x,z,y")
        p, q = map(ring, self.polynomials())
        return [ring.gen(2) ** 2 + p * ring.gen(2) - q]


class RawPlainQuartic(RawQuartic):
    """A model y^2 = Q that is only moved to others without cross terms."""

    action = algebra.QuarticAction(cross_terms=False)
