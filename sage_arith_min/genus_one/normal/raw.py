"""A genus one normal curve of degree 6 or more, as the engines see it."""

from __future__ import annotations

from functools import cached_property
from itertools import count
from typing import Any, Callable, Iterable, Iterator, Sequence

from sage.all import QQ, ZZ, matrix
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ...core.algebra import linear
from ...core.algebra.arrays import Array, Element, Field, Matrix, from_matrix, mapped, to_matrix
from ...core.algebra.representation import monomials
from ...core.algebra.residues import Residues, over_integers, plain
from ...core.algebra.weierstrass import Weierstrass, integral_equation
from ...core.groups.action import Parts
from ...core.groups.walk import Walk
from ...core.minimisation.raw import Lattices
from ...core.places import Place
from ...core.places.lifting import frobenius_root
from ...core.reading.polynomials import numbered_ring, write_form
from ..base.raw import RawGenusOne, SearchBounds
from . import omega, padic, reading
from .action import action_in_degree
from .coordinates import symmetric_square
from .embedding import Embedding, Moved
from .fibre import Fibre, lower_lattice
from .functionals import annihilator, cleared, index_multiple, saturating, word_prime_for
from .osculation import Differential, OfOmega, Osculation
from .pencil import Section
from .smoothness import some_point


def _search_bounds(n: int) -> SearchBounds:
    """The work is nearly proportional to the number of lattices, q, and the bound to
    q^((n - 1) / 2)."""

    def reached(lattices: int) -> int:
        return max(int(ZZ(lattices ** (n - 1)).isqrt()) // 8, 1)

    brief, fair, long = map(reached, (30, 600, 12000))
    return SearchBounds(brief, fair, long, fair, first_stage=brief, ratio=8 * reached(12))


class RawNormal(RawGenusOne):
    """The coefficients of each quadric in turn. Degree 5 is allowed too, as a check."""

    #: Each model replaces this by the action of its own degree.
    action = action_in_degree(6)
    pairing_powers = ()
    slack = 2

    def __init__(self, field: Field, coefficients: Iterable[Element]) -> None:
        super().__init__(field, coefficients)
        self.degree = n = reading.DEGREES[len(self.vector)]
        self.lengths, self.search_bounds = (len(self.vector),), _search_bounds(n)
        self.action, self.step_bound = action_in_degree(n), 8 * n  # type: ignore[misc]
        self.rows = self.vector.reshape(n * (n - 3) // 2, -1)
        #: What is known of its local solubility. Equivalent models share this.
        self.solubility: dict[Element, bool | None] = {}
        #: The end of the last walk that was followed.
        self._last: RawNormal | None = None

    @classmethod
    def read(cls, data: Any) -> Sequence[Element]:
        return [c for row in reading.rows_in(data) for c in row]

    @classmethod
    def of(cls, quadrics: Matrix, embedding: Embedding | None = None) -> RawNormal:
        """Return the model with these rational quadrics, whose curve may be known already."""
        model = cls(QQ, mapped(QQ, from_matrix(quadrics)).ravel())
        if embedding is not None:
            model.embedding = embedding
        return model

    @cached_property
    def matrix(self) -> Matrix:
        """The quadrics as rows."""
        return to_matrix(self.field, self.rows)

    @cached_property
    def embedding(self) -> Embedding:
        """The curve on the standard lattice, over Q."""
        if self.field is not QQ:
            raise NotImplementedError(
                f"in degree {self.degree} this is implemented over Q, not over {self.field}"
            )
        return Embedding(self.matrix)

    @cached_property
    def finite_point(self) -> Array:
        """A point, over a finite field."""
        return some_point(self.field, self.degree, self.rows)

    @cached_property
    def _reference(self) -> Osculation:
        """Over a finite field, Omega has no preferred multiple. The invariants come from here."""
        return Osculation(self.field, self.rows, self.finite_point)

    @cached_property
    def differential(self) -> Differential:
        """The one that goes with the invariants."""
        if self.field.is_finite():
            return self._reference.differential
        return OfOmega(mapped(QQ, from_matrix(self.embedding.omega)))

    def osculation(self, point: Array) -> Osculation:
        """Return the isomorphism with two quadrics that have the same invariants."""
        return Osculation(self.field, self.rows, point, self.differential)

    def section(self) -> Section:
        """Return a hyperplane section, over Q."""
        pencil = self.embedding.pencil
        return pencil.section(
            next(t for t in map(QQ, count()) if pencil.polynomial(t).is_squarefree())
        )

    def determinant_of(self, parts: Parts) -> Element:
        basis = self.action.complete(parts, self.field)[1]
        if self.field is QQ:
            return self.moved(to_matrix(QQ, basis)).factor
        image, series = (
            RawNormal(self.field, self.action.act(parts, self.vector)),
            self._reference.series,
        )
        return self.differential.along(series) / image.differential.along(
            series.dot(linear.inverse(basis))
        )

    def over(self, field: Field) -> RawNormal:
        model = RawNormal(field, map(field, self.vector))
        model.differential = self.differential.over(field)
        model.weierstrass = Weierstrass(*map(field, self.weierstrass))
        return model

    def moved(self, basis: Matrix) -> Moved:
        """Return the curve on the lattice with this basis."""
        return Moved(self.embedding, basis)

    def _reached(self, coefficients: Array, embedding: Moved) -> RawNormal:
        self._last = model = RawNormal(self.field, coefficients)
        model.embedding, model.solubility = embedding, self.solubility
        return model

    def at(self, walk: Walk) -> RawNormal:
        if walk.coefficients is self.vector:
            return self
        if self._last is not None and walk.coefficients is self._last.vector:
            return self._last
        if "embedding" not in vars(self):
            return RawNormal(self.field, walk.coefficients)
        return self._reached(walk.coefficients, self.moved(self.basis_of(walk)))

    def basis_of(self, walk: Walk) -> Matrix:
        """Return the change of coordinates that a walk has made."""
        basis = matrix.identity(self.field, self.degree)
        for _, square, _ in walk.moves:
            basis = basis if square is None else to_matrix(self.field, square) * basis
        return basis

    def walk_to(self, basis: Matrix, quadrics: Matrix, curve: Moved | None = None) -> Walk:
        """Return the walk to these quadrics for the curve on the lattice with this basis."""
        curve = curve or self.moved(basis)
        image = self.matrix * to_matrix(QQ, symmetric_square(from_matrix(basis)))
        residues = word_prime_for(rows := cleared(quadrics))
        pivots = residues.echelon(residues.of(rows))[1]
        mixing = image.matrix_from_columns(pivots).solve_left(
            quadrics.matrix_from_columns(pivots).change_ring(QQ)
        )
        return self._extended(self.walk(), mixing, basis, quadrics, curve)

    def _extended(
        self, walk: Walk, mixing: Matrix, basis: Matrix, quadrics: Matrix, curve: Moved
    ) -> Walk:
        A, B, rows = (from_matrix(m.change_ring(QQ)) for m in (mixing, basis, quadrics))
        model = self._reached(rows.ravel(), curve)
        return walk.then(Walk(self.action, QQ, model.vector, ((A, B, curve.factor),), curve.factor))

    @cached_property
    def weierstrass(self) -> Weierstrass:
        if self.field.is_finite():
            return self._reference.lower.weierstrass
        c4, c6 = map(QQ, omega.c_invariants(ZZ, self.degree, plain(self.embedding.omega)))
        if _has_integral_equation(c4, c6):
            return Weierstrass(*map(QQ, integral_equation(ZZ(c4), ZZ(c6), frobenius_root)))
        return Weierstrass(0 * c4, 0 * c4, 0 * c4, -c4 / 48, -c6 / 864)

    def require_smooth(self) -> None:
        """The curve was checked when it was read."""

    def is_singular(self) -> bool:
        return False

    def equations(self) -> list[Element]:
        ring, indices = numbered_ring(self.field, self.degree), monomials(self.degree, 2)
        return [write_form(ring, indices, row) for row in self.rows]

    def saturated(self, walk: Walk, p: Element = None) -> Walk:
        """Go on from integral quadrics to a basis of all those that are integral, at a prime or at
        all of them. If they are one already, stay."""
        model = self.at(walk)
        rows = cleared(model.matrix)
        modulus, scale = index_multiple(rows), _ratio(rows, model.matrix)
        if p is not None:
            modulus, scale = p ** modulus.valuation(p), p ** scale.valuation(p)
        mixing = saturating(rows, modulus) * scale
        if mixing.is_one():
            return walk
        one = matrix.identity(QQ, self.degree)
        quadrics = (
            annihilator(model.embedding.short_functionals) if p is None else mixing * model.matrix
        )
        return walk.then(model.walk_to(one, quadrics))

    def step(self, walk: Walk, place: Place) -> Walk | None:
        """Pass to the lattice that the reduction points to. Where that leads nowhere, as it can on
        a curve with no point over an unramified extension, search the lattices nearby."""
        model, residues = self.at(walk), Residues(place.characteristic, is_prime=place.is_prime)
        earlier = self._since_last_fall(walk, place)
        rise = earlier[-1][1]
        if (seen := Fibre(model.embedding, residues).step()) is not None:
            words, subspace = seen
            curve = model.moved(basis := residues.lattice(subspace))
            is_circle = any(abs(cleared(basis * way).determinant()) == 1 for way, _ in earlier)
            is_too_high = rise + place.valuation(curve.factor) > self.slack
            if not (is_circle or is_too_high or len(earlier) == self.step_bound):
                walk = walk.noting(f"{words} a subspace of dimension {len(subspace) - 1}")
                return self._stepped(walk, place, basis, curve)
        # Level 0 needs a point over an unramified extension, and then the steps are enough.
        if not place.is_prime or self.headroom(place) + walk.rise(place) - rise < 2:
            return None
        if (basis := lower_lattice(model.embedding, residues, rise)) is None:
            return None
        walk = walk.noting("the steps lead no lower, but a search of the lattices nearby does")
        return self._stepped(walk, place, basis, model.moved(basis))

    def _since_last_fall(self, walk: Walk, place: Place) -> list[tuple[Matrix, int]]:
        """Go back through the steps at a place, to the first lattice that had the least level so
        far. For each lattice on the way, from the present one on, return the present basis in its
        terms and the rise in level since."""
        earlier = [(matrix.identity(QQ, self.degree), 0)]
        for _, square, factor in reversed(walk.moves[-self.step_bound :]):
            if square is None or place.valuation((move := to_matrix(QQ, square)).det()) <= 0:
                break
            way, rise = earlier[-1]
            earlier.append((way * move, rise + place.valuation(factor)))
            if earlier[-1][1] < -self.slack:  # that lattice came before the last fall
                break
        return earlier[: 1 + max(range(len(earlier)), key=lambda k: (earlier[k][1], k))]

    def _stepped(self, walk: Walk, place: Place, basis: Matrix, curve: Moved) -> Walk:
        """Go on to a sublattice, and saturate the quadrics at the place."""
        quadrics = self.at(walk).matrix
        rows = cleared(quadrics)
        scale = _ratio(rows, quadrics)
        rows *= over_integers(symmetric_square(plain(basis)))
        mixing = saturating(rows, curve.exponent**2)
        # Other primes are left alone.
        unit = scale / place.uniformiser ** place.valuation(scale) if place.is_prime else scale
        return self._extended(walk, mixing * (scale / unit), basis, mixing * rows / unit, curve)

    def local_point(self, p: Element) -> Callable[[int], Array] | None:
        """Return ever better approximations to a point over Q_p, or ``None`` if there is none."""
        found = padic.point(self.embedding, p)
        self.solubility[p] = found is not None
        return found

    def judgement(self, walk: Walk, place: Place) -> tuple[bool, str] | None:
        p = place.characteristic
        if (level := self.headroom(place) + walk.rise(place)) <= 0:
            return None
        if p not in self.solubility:
            try:
                self.at(walk).local_point(p)
            except padic.Undecided:
                self.solubility[p] = None
        if self.solubility[p] is False:
            return True, (
                f"the curve has no point over Q_{p}, and the steps lower the level no further "
                f"(that rests on tests, not on a theorem)"
            )
        return (
            False,
            f"the steps stopped at level {level} at {p}, "
            f"and the curve is not shown to be insoluble there",
        )

    def critical_form(self, walk: Walk, place: Place) -> Walk | None:
        raise NotImplementedError("critical models are defined in degrees 2 to 5")

    def neighbours(self, walk: Walk, place: Place) -> Iterator[Lattices]:
        raise NotImplementedError("the minimal models are listed only in degrees 2 to 5")

    def substituted(self, square: Array) -> RawNormal:
        return RawNormal(self.field, self.action.act((None, square, None), self.vector))

    def singular_locus(self) -> AlgebraicScheme_subscheme:
        raise NotImplementedError("the singular locus is implemented in degrees 2 to 5")


def _ratio(first: Matrix, second: Matrix) -> Element:
    return next(x / y for x, y in zip(first[0], second[0]) if y)


def _has_integral_equation(c4: Element, c6: Element) -> bool:
    """Kraus's conditions. They have always held, but that is not proved."""
    if not (c4.is_integral() and c6.is_integral() and ((c4**3 - c6**2) / 1728).is_integral()):
        return False
    at_two = c6 % 4 == 3 or (c4 % 16 == 0 and c6 % 32 in (0, 8))
    return bool(at_two and c6.valuation(3) != 2)
