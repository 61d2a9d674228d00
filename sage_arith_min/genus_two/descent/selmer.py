r"""The 2-Selmer group of the Jacobian J of y^2 = f, for a sextic f over Q.

Its elements are the pairs (xi, m) of :mod:`..pairs` that lie in all the :mod:`.local_images`. (M.
Stoll, *Implementing 2-descent for Jacobians of hyperelliptic curves*.)

1. S holds infinity, 2, the primes of f6, and those whose square divides the discriminant. At any
   other prime the local image consists of the classes of even valuation, up to rationals.
2. W is the group of S-units of L, modulo squares, that lie in the local image at each place of S.
   Their norms are squares, since they are S-units of Q that are squares at every place of S.
3. W modulo the rationals has a basis of elements xi, and each is given a square root m of its norm.
4. The Selmer group also holds (1, -1). That is trivial if f has a factor of odd degree, or if L
   holds the square root of a rational number that is not a square. Otherwise it completes the
   basis.

That no class is missing rests on GRH, for the class groups and units.

EXAMPLES::

    sage: from sage_arith_min.genus_two.descent.selmer import Genus2Descent
    sage: x = polygen(QQ)
    sage: descent = Genus2Descent(x^6 + 3*x^5 - x + 1)
    sage: descent.space.dimension(), descent.torsion_dimension(), descent.deficient_places
    (3, 0, [])
"""

from __future__ import annotations

from functools import cached_property, reduce
from typing import Iterable, NamedTuple, Sequence

from sage.all import GF, QQ, ZZ, Infinity, Integer, Rational, VectorSpace, gcd, prod
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Vector

from ...arithmetic.coordinates import Coordinates
from ...arithmetic.etale import AlgebraElement, EtaleAlgebra, require_descent
from ...arithmetic.linear import Span
from ...arithmetic.local_classes import LocalClasses, RationalPlace
from ...arithmetic.local_images import cut_out
from ...arithmetic.shrinking import shrinking_factor
from ...arithmetic.units import SUnits
from ...core.running import jobs
from ...core.running.deadline import NEVER, Deadline
from ...core.running.factoring import prime_factors, remembering_primes
from ...core.running.pari_errors import precisely
from ..curve import Divisor
from ..pairs import FramedModel, SelmerPair, pair_of_divisor
from .equations import SmallEquation, discriminant_primes, integral_multiple
from .local_images import is_deficient, local_image


def algebra_of(f: Polynomial, deadline: Deadline | None = None) -> EtaleAlgebra:
    """Return L, for an integral multiple of f. This factors its discriminant and f6."""
    require_descent()
    integral = integral_multiple(f)
    primes = [*discriminant_primes(f, deadline), *prime_factors(ZZ(integral[6]), deadline)]
    return EtaleAlgebra(integral, primes)


def critical_primes(algebra: EtaleAlgebra) -> list[Integer]:
    """Return the primes of Step 1. No other is deficient."""
    f = algebra.polynomial
    return [p for p in algebra.primes if ZZ(2 * f[6]) % p == 0 or f.discriminant().valuation(p) > 1]


class Basis(NamedTuple):
    """The outcome of a descent."""

    #: S, with the primes that the class groups need.
    primes: list[Integer]
    #: A basis of the Selmer group, apart from (1, -1).
    pairs: list[SelmerPair]
    #: A basis of the rational S-units, modulo squares in L.
    rationals: list[Integer]


def _small_pair(
    algebra: EtaleAlgebra, primes: Sequence[Integer], xi: AlgebraElement, m: Rational
) -> SelmerPair:
    nu = shrinking_factor(algebra, primes, xi, 2)
    return SelmerPair(algebra.polynomial_of(algebra.product(xi, nu, nu)), m * algebra.norm(nu))


def _basis(f: Polynomial, bad_primes: list[Integer], bits: int) -> Basis:
    algebra = EtaleAlgebra(f, bad_primes, bits)
    units = SUnits(algebra, critical_primes(algebra), 2)
    images = [local_image(units.classes_at(place)) for place in (Infinity, *units.primes)]
    span = Span(units.space)
    rationals = [ZZ(q) for q, v in zip((-1, *units.primes), units.rationals()) if span.add(v)]
    elements = map(units.element, span.extend(cut_out(units, images)[1]))
    pairs = [
        _small_pair(algebra, units.primes, xi, algebra.norm(xi).sqrt(False)) for xi in elements
    ]
    return Basis(units.primes, pairs, rationals)


def _descend(f: Polynomial, bad_primes: list[Integer]) -> Basis:
    return precisely(lambda bits: _basis(f, bad_primes, bits))


class Genus2Descent:
    """The 2-Selmer group. An element is a vector over F_2, in ``space``."""

    def __init__(
        self,
        sextic: Polynomial,
        deadline: Deadline = NEVER,
        known: Iterable[Integer] = (),
        earlier: tuple[SmallEquation, Basis] | None = None,
    ) -> None:
        """The ``known`` primes are tried first. An ``earlier`` descent's results may be given."""
        with remembering_primes(known):
            self.equation = earlier[0] if earlier else SmallEquation.of(sextic, deadline)
            #: The small sextic. All the pairs, divisors and models here are for this one.
            self.sextic = self.equation.small
            self.algebra = algebra_of(self.sextic, deadline)
        if earlier:
            self.basis = earlier[1]
        else:
            f, primes = self.algebra.polynomial, self.algebra.primes
            load = self.algebra.load_of_class_groups()
            self.basis = jobs.run(_descend, f, primes, load=load, deadline=deadline, primes=primes)
        self._has_odd_factor = any(field.degree % 2 for field in self.algebra.fields)
        has_square_root = len(self.basis.rationals) <= len(self.basis.primes)
        #: Whether (1, -1) is not trivial. It is then the last member of the basis.
        self.has_sign = not (self._has_odd_factor or has_square_root)
        self.space = VectorSpace(GF(2), len(self.basis.pairs) + self.has_sign)
        self._models: dict[tuple[tuple[int, ...], int], FramedModel] = {}

    def torsion_dimension(self) -> int:
        """Return the dimension of J(Q)[2], whose points are the rational quadratic factors of f."""
        return len(self.algebra.fields) - 1 - self._has_odd_factor

    def two_torsion(self) -> list[Divisor]:
        """Return the rational points of order 2."""
        factors, zero = [field.factor for field in self.algebra.fields], self.sextic.parent().zero()
        linear = [a for a in factors if a.degree() == 1]
        products = [a * b for i, a in enumerate(linear) for b in linear[:i]]
        return [Divisor(u, zero) for u in [*factors, *products] if u.degree() == 2]

    def primes(self) -> list[Integer]:
        """Return S and all the bad primes."""
        return sorted({*self.basis.primes, *self.algebra.primes})

    @cached_property
    def deficient_places(self) -> list[RationalPlace]:
        """The places at which the curve has no divisor of odd degree."""
        if self._has_odd_factor:
            return []
        places = [*critical_primes(self.algebra), Infinity]
        return [v for v in places if is_deficient(LocalClasses(self.algebra, v, 2))]

    def sign_class(self) -> Vector:
        """Return the element (1, -1), which is the class of Pic^1."""
        return self.space.basis()[-1] if self.has_sign else self.space.zero()

    def product(self, element: Vector) -> SelmerPair:
        """Return the product of the members of the basis that an element selects."""
        f, one = self.sextic, SelmerPair(self.sextic.parent().one(), QQ.one())
        pairs = [*self.basis.pairs, one._replace(m=-one.m)]
        return reduce(lambda a, i: a.times(pairs[i], f), element.nonzero_positions(), one)

    def pair(self, element: Vector) -> SelmerPair:
        """Return a small pair for an element."""
        xi, m = self.product(element)
        return _small_pair(self.algebra, self.basis.primes, self.algebra.element(xi), m)

    def model(self, element: Vector, effort: int = 0) -> FramedModel:
        """Return a minimal and reduced model for an element."""
        key = tuple(element.nonzero_positions()), effort
        if key not in self._models:
            with remembering_primes(self.primes()):
                model = (
                    self.model(element)
                    if effort
                    else FramedModel.of_pair(self.sextic, self.pair(element))
                )
                self._models[key] = model.simplified(effort)
        return self._models[key]

    @cached_property
    def _coordinates(self) -> Coordinates:
        members = [*(pair.xi for pair in self.basis.pairs), *self.basis.rationals]
        return Coordinates.of_basis(self.algebra, list(map(self.algebra.element, members)), 2)

    def _even_outside(self, pair: SelmerPair, suspects: Iterable[Integer]) -> SelmerPair:
        """Multiply by each suspect prime outside S at whose ideals xi has odd valuation."""
        for p in set(suspects) - set(self.basis.primes):
            each = zip(self.algebra.fields, self.algebra.element(pair.xi))
            if any(k.nf.nfeltval(a, P) % 2 for k, a in each for P in k.ideals_above(p)):
                pair = pair.scaled(p)
        return pair

    def class_of_pair(self, pair: SelmerPair, suspects: Iterable[Integer] = ()) -> Vector | None:
        """Return the element that a pair represents, or ``None`` if it is outside the Selmer group.

        The valuations of xi must be even, except above the bad primes and some ``suspects``.
        """
        algebra, count = self.algebra, len(self.basis.pairs)
        pair = self._even_outside(pair, [*algebra.primes, *suspects])
        exponents = list(self._coordinates(algebra.element(pair.xi)))
        element = self.space(exponents[:count] + [0] * self.has_sign)
        r = prod(q for q, e in zip(self.basis.rationals, exponents[count:]) if e)
        square = pair.times(self.product(element), self.sextic).scaled(QQ(r))
        if (nu := algebra.root(algebra.element(square.xi), 2)) is None:
            return None
        return element if square.m == algebra.norm(nu) else element + self.sign_class()

    def class_of_divisor(self, divisor: Divisor) -> Vector:
        """Return the element that a rational point of the Jacobian gives.

        If U is primitive, the valuations of U(theta) are even at all the good primes.
        """
        U, V = divisor
        pair = pair_of_divisor(self.sextic, Divisor(U / gcd(U.list()), V) if U else divisor)
        if (element := self.class_of_pair(pair)) is None:
            raise RuntimeError("a point's class is outside the Selmer group, which contradicts GRH")
        return element
