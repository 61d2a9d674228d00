"""What the maps and local solubility ask of a model with a curve of genus one."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, Iterator, NamedTuple

from sage.all import ProjectiveSpace
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ...core.algebra.arrays import Array, Element, Field
from ...core.algebra.linear import echelon
from ...core.algebra.points import Gauge
from ...core.algebra.representation import monomials
from ...core.groups.action import Parts
from ...core.groups.walk import Walk
from ...core.minimisation.elliptic import RawElliptic
from ...core.minimisation.raw import Lattices, Raw
from ...core.places import Place
from ...core.reading.coordinates import off_curve
from ...core.reading.polynomials import numbered_ring, write_form
from .special_fibre import SpecialFibre


class SearchBounds(NamedTuple):
    """Bounds on the coordinates of points, by the work that a search to them takes."""

    #: These take a moment, about a second, and about twenty.
    brief: int
    fair: int
    long: int
    #: How far to look when any one point is needed, and none was given.
    for_one_point: int
    #: A search goes in stages. The largest bound of the first, and the ratio of each bound to the
    #: one before, which makes a stage about 30 times the work.
    first_stage: int
    ratio: int


class RawCurve(RawElliptic):
    """A model whose curve is that of an associated genus one model."""

    @abstractmethod
    def associated(self) -> RawGenusOne:
        """Return a genus one model of the same curve, with the same invariants."""

    @abstractmethod
    def singular_locus(self) -> AlgebraicScheme_subscheme:
        """Return the points at which the tangent space has dimension more than 1."""

    def over(self: Raw, field: Field) -> Raw:
        """Return the model over a larger field, or over a residue field."""
        return type(self)(field, map(field, self.vector))

    def determinant_of(self, parts: Parts) -> Element:
        """Return the number by whose k-th power a move multiplies the invariants of weight k."""
        return self.action.determinant(parts, self.field)

    def two_two_form(self) -> Array | None:
        """Return the (2,2)-form on which the points lie, if they are pairs."""
        return None

    @abstractmethod
    def to_associated(self, point: object) -> Array:
        """Check a user's point, and return its coordinates on that model."""

    @abstractmethod
    def from_associated(self, point: Array, gauge: Gauge) -> tuple[Any, ...]:
        """Return a point of that model, exact or approximate, as the user writes it."""


class RawGenusOne(RawCurve):
    """A genus one model, of any degree."""

    #: A kind that has several degrees sets this, and what depends on it, on each model.
    degree: int
    #: The numbers of coefficients by which a user may give it. The last is that of the vector.
    lengths: tuple[int, ...]
    #: The bounds to which its points are searched for.
    search_bounds: SearchBounds
    #: The powers to which an isomorphism of n-torsion can raise the Weil pairing, up to squares.
    pairing_powers: tuple[int, ...]
    coordinate_order = (
        "in the order of the ring's variables; for text or symbols that is alphabetical, "
        "so W comes before X, Y, Z"
    )

    @abstractmethod
    def equations(self) -> list[Element]:
        """Return the defining polynomials."""

    @classmethod
    def hesse(cls, a: Element, b: Element) -> Array:
        """Return the coefficients of a member of the Hesse family."""
        raise NotImplementedError("the Hesse family is implemented in degrees 2 to 5")

    def substituted(self: Raw, square: Array) -> Raw:
        """Return the model in new coordinates, with x * ``square`` for the old ones."""
        parts = self.action.from_matrices({self.action.on_points[0]: square})
        return self.at(self.walk().apply(parts))

    def associated(self) -> RawGenusOne:
        return self

    def to_associated(self, point: object) -> Array:
        self.require_smooth()
        if not self._contains(point):
            raise off_curve(point, self.coordinate_order, self._contains)
        return self.action.read_point(point, self.field)[0]

    def _contains(self, point: object) -> bool:
        (coordinates,) = self.action.read_point(point, self.field)
        return not any(f(*coordinates) for f in self.equations())

    def from_associated(self, point: Array, gauge: Gauge) -> tuple[Any, ...]:
        return self.action.write_point([point], gauge)


class RawProjective(RawGenusOne):
    """A model of degree n = 3, 4 or 5, whose curve lies in P^(n-1)."""

    #: In a search, a coefficient's bound is about this many times that in a cubical lattice.
    skew: float
    #: The sign of the derivation D in the covering map, against the differential that projection
    #: carries along.
    covariant_sign: int

    @abstractmethod
    def forms(self) -> tuple[Array, int]:
        """Return the coefficients of the equations in lexicographic order, and their degree."""

    def equations(self) -> list[Element]:
        (rows, degree), ring = self.forms(), numbered_ring(self.field, self.degree)
        return [write_form(ring, monomials(self.degree, degree), row) for row in rows]

    def singular_locus(self) -> AlgebraicScheme_subscheme:
        (rows, degree), ring = self.singular_forms(), self.equations()[0].parent()
        forms = (write_form(ring, monomials(self.degree, degree), row) for row in echelon(rows)[0])
        return ProjectiveSpace(ring).subscheme(list(forms))

    def reduction(self, walk: Walk, place: Place) -> SpecialFibre:
        """Return the curve mod pi of the model at the end of a walk."""
        residues = type(self)(place.residue_field, place.reduce(walk.coefficients))
        is_nodal = place.valuation(self.c_invariants()[0]) + 4 * walk.rise(place) == 0
        forms = self.at(walk).forms()
        return SpecialFibre(place, self.degree, forms, residues.singular_forms(), is_nodal)

    def neighbours(self, walk: Walk, place: Place) -> Iterator[Lattices]:
        for subspace in self.reduction(walk, place).subspaces():
            yield {self.action.on_points[0]: place.lattice(subspace)}

    @abstractmethod
    def singular_forms(self) -> tuple[Array, int]:
        """Return the coefficients of forms that define the singular locus, and their degree."""

    @abstractmethod
    def hessian(self) -> Array:
        """Return the coefficients of the Hessian."""
