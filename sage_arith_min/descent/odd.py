r"""What the Selmer groups for an odd prime p share: the way from a point or a model to its class.

A class is determined by its local classes at a few good primes. Those of a covering are those of
the image of any of its points modulo such a prime, so no algebraic point is needed.

EXAMPLES::

    sage: from sage_arith_min.descent.odd import telling_primes
    sage: E = EllipticCurve([0, 0, 1, -1, 0])
    sage: q = next(telling_primes(E, 3, modulus=3))
    sage: q % 3, E.Np(q) % 3
    (1, 0)
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from itertools import count
from typing import Iterator, NamedTuple, Sequence

from sage.all import GF, QQ, ZZ, Integer, Rational, VectorSpace, is_prime
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Matrix, Vector

from ..arithmetic.coordinates import Coordinates
from ..arithmetic.etale import AlgebraElement
from ..arithmetic.linear import Span
from ..arithmetic.local_classes import LocalClasses
from ..arithmetic.local_images import LocalImage, cut_out
from ..arithmetic.shrinking import shrinking_factor
from ..arithmetic.units import SUnits
from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve, in_pari
from ..core.running.deadline import checkpoint
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.morphisms.targets import target_for
from ..genus_one.projection.modular_fibres import chart_modulo, is_good
from .curves import Curve
from .kummer import KummerMap, short_form


class Found(NamedTuple):
    """The outcome of a descent, as plain data."""

    #: Outside these, the valuations of each class are divisible by p.
    primes: list[Integer]
    #: A small element of each class of a basis, as a polynomial in theta.
    basis: list[Polynomial]


def small_element(units: SUnits, exponents: Vector) -> AlgebraElement:
    """Return a small member of a class of S-units."""
    algebra, element = units.algebra, units.element(exponents)
    factor = shrinking_factor(algebra, units.primes, element, units.p)
    return algebra.product(element, *[factor] * units.p)


def telling_primes(curve: WeierstrassCurve, n: int, modulus: int = 1) -> Iterator[Integer]:
    """Yield the good primes that are 1 modulo a modulus, and at which n divides the number of
    points. That number does not divide n^4, so n^2 does not kill them all."""
    in_use, discriminant = in_pari(curve.ainvs()), curve.discriminant()
    for q in filter(is_prime, map(ZZ, count(modulus * ((n + 2) ** 2 // modulus) + 1, modulus))):
        checkpoint()
        order = 1 if discriminant.valuation(q) else int(in_use.ellcard(q))
        if order % n == 0 and n**4 % order:
            yield q


class OddDescent(ABC):
    """A Selmer group whose classes are coverings of degree p of a ``curve``. An element is a vector
    over F_p, in ``space``."""

    def __init__(self, curve: Curve, kummer: KummerMap, found: Found) -> None:
        self.curve, self.kummer, self.found, self.p = curve, kummer, found, kummer.p
        self.basis = list(map(kummer.algebra.element, found.basis))
        self.dimension = len(self.basis)
        self.space = VectorSpace(GF(self.p), self.dimension)
        self._classes: dict[Integer, LocalClasses] = {}

    @abstractmethod
    def rank_bound(self) -> int:
        """Return the bound on the rank."""

    @abstractmethod
    def covering(self, element: Vector) -> RawGenusOne:
        """Return a simplified model for an element."""

    def _jacobian(self) -> WeierstrassCurve:
        """Return the equation for the curve on which :meth:`_lifts` takes its points."""
        return short_form(self.curve.minimal)

    def _lifts(self, point: CurvePoint) -> list[Sequence[Rational]]:
        """Return the points that the Kummer map takes, above a point of the curve modulo q."""
        return [point.xy()]

    def trivial_classes(self) -> Span:
        """Return the classes whose coverings are trivial even as coverings of degree p."""
        return Span(self.space)

    def element(self, exponents: Vector) -> AlgebraElement:
        """Return a member of a class."""
        factors = (x for x, k in zip(self.basis, exponents) for _ in range(int(k)))
        return self.kummer.algebra.product(*factors)

    def local_classes(self, classes: LocalClasses) -> Matrix:
        """Return the matrix whose rows are the local classes of the basis."""
        return classes.of_each(self.basis)

    @cached_property
    def _coordinates(self) -> Coordinates:
        return Coordinates.of_basis(self.kummer.algebra, self.basis, self.p)

    def class_of_point(self, point: CurvePoint) -> Vector:
        """Return the element that a point of the Kummer map's minimal equation gives."""
        return self._coordinates(self.kummer.of_point(point))

    def _local_condition(
        self, model: RawGenusOne, scale: Rational, q: Integer
    ) -> LocalImage | None:
        """Return the local classes that a covering can have, or ``None`` if there are none."""
        chart = chart_modulo(model, q, self._jacobian(), scale)
        curve, image = chart.target, chart.covering_image()
        if (self.p * image).is_zero():  # the Kummer map may vanish there
            shifts = (self.p * P for x in curve.base_ring() for P in curve.lift_x(x, all=True))
            image += next(P for P in shifts if not (self.p * P).is_zero())
        if q not in self._classes:
            self._classes[q] = LocalClasses(self.kummer.algebra, q, self.p)
        classes = self._classes[q]
        values = [classes(self.kummer(*map(QQ, map(ZZ, P)))) for P in self._lifts(image)]
        if not values:
            return None
        return LocalImage(classes, Span(classes.space, (v - values[0] for v in values)), values[0])

    def _local_conditions(self, model: RawGenusOne) -> Iterator[LocalImage | None]:
        scale = target_for(model, self._jacobian())[1]
        for q in telling_primes(self.curve.minimal, self.p, self.p):
            if is_good(model, q) and not scale.valuation(q):
                yield self._local_condition(model, scale, q)

    def class_of_model(self, model: RawGenusOne, checks: int = 0) -> Vector | None:
        """Return the element that an everywhere locally soluble covering gives, or ``None`` if one
        of the primes shows that it is not in this group. At least ``checks`` primes are tried."""
        trivial, images = self.trivial_classes(), []
        for image in self._local_conditions(model):
            if image is None:
                return None
            images.append(image)
            if len(images) >= checks:
                element, kernel = cut_out(self, images)
                if element is None or kernel.nrows() == trivial.dimension():
                    break
        return None if element is None else trivial.reduce(element)
