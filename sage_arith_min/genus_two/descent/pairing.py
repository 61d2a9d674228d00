r"""The Cassels-Tate pairing on the 2-Selmer group of a genus 2 Jacobian.

The method is that of T. Fisher and J. Yan (*Computing the Cassels-Tate pairing on the 2-Selmer
group of a genus 2 Jacobian*), with another formula for the form g. To pair e with h:

1. Find a rational point y on the Kummer surface of h. It lifts over Q(sqrt(a)), say. If a is a
   square, h comes from a point of the Jacobian, and pairs to 0 with everything.
2. A point of P^3 is a 3-space in L, and so an alternating function of three roots of f: the
   determinant of a basis at those roots. Let A, D and C be these for a variable point x of e, for
   y, and for any point of the product of e and h, this last multiplied by the product of the two
   xi.
3. Divide ADC by the Vandermonde determinant, and sum over the triples of roots with the weights
   1/f'. That gives x4 times a quadratic form g(x), which is made primitive.
4. The pairing is the sum of the Hilbert symbols (a, g(x_v)), where x_v is any point of e over Q_v
   that lifts. At an odd prime where a is a unit and the covering has good reduction, the symbol is
   trivial.

A surface need not have a rational point. But the pairing is bilinear and symmetric, and <e, e> =
<e, c> for c = (1, -1), while <c, c> counts the deficient places (Poonen and Stoll). So it is enough
to find points for some classes that nearly span the group.

EXAMPLES:

This Jacobian has rank 0, and its Sha has order 4::

    sage: from sage_arith_min.genus_two.descent.pairing import Pairing
    sage: from sage_arith_min.genus_two.descent.selmer import Genus2Descent
    sage: descent = Genus2Descent(QQ["x"]([-39, -162, -317, -282, -71, 84, 28]))
    sage: pairing = Pairing(descent)
    sage: pairing.complete()
    sage: matrix(pairing.entries()).rank(), len(pairing.kernel())
    (2, 1)
"""

from __future__ import annotations

from itertools import chain, combinations_with_replacement, product
from typing import Callable, Iterable, Sequence

from sage.all import GF, QQ, Infinity, Rational, VectorSpace, gcd, hilbert_symbol, matrix
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import Vector

from ...arithmetic.linear import Span, combinations
from ...arithmetic.local_classes import RationalPlace
from ...core.algebra.arrays import Array, Element, contract, filled, from_matrix
from ...core.reading.polynomials import terms_of
from ...core.running.deadline import checkpoint
from ...core.running.factoring import prime_factors, remembering_primes
from ..kummer import isotropic_space
from ..pairs import FramedModel
from ..points import lifting_class
from ..sieve import Sieve, Surface
from .selmer import Genus2Descent
from .surface_points import LocalPoints

#: The bounds up to which the surfaces are searched for a point, in turn.
_BOUNDS = 4, 16, 60, 200, 600
#: After the first two, at most this many surfaces are searched to each bound.
_SURFACES = 32


def _alternant(rows: Iterable[Sequence[Rational]]) -> MPolynomial:
    """Return the determinant of three polynomials, given by their coefficients, at three
    variables."""
    ring = QQ["X1,X2,X3"]
    polynomials = [QQ["x"](list(row)) for row in rows]
    return matrix(ring, [[p(X) for X in ring.gens()] for p in polynomials]).determinant()


def _quadratic_form(first: FramedModel, second: FramedModel, y: Array) -> MPolynomial:
    """Steps 2 and 3."""
    f = first.sextic
    ring, pair = f.parent(), first.pair.times(second.pair, f)
    third = FramedModel.of_pair(f, pair).basis[3:]
    D = _alternant(isotropic_space(y).row_space().basis_matrix() * second.basis)
    C = _alternant(pair.xi * ring(list(row)) % f for row in third)
    tensor = filled(QQ.zero(), 9, 9, 9)
    for exponents, c in terms_of(D // _alternant(matrix.identity(3)) * C).items():
        tensor[tuple(exponents)] = c
    # The sum of a function over the roots, with the weights 1/f', is its coefficient of theta^5.
    moments = [(ring.gen() ** k % f)[5] for k in range(14)]
    weights = from_matrix(first.basis * matrix(QQ, 6, 9, lambda i, j: moments[i + j]))
    for axis in range(3):
        tensor = contract(weights, tensor, axis)
    variables = first.quartic.parent().gens()
    a, b, c, _ = isotropic_space(variables)
    triples = product(*(row.nonzero_positions() for row in (a, b, c)))
    cubic = sum(tensor[i, j, k] * a[i] * b[j] * c[k] for i, j, k in triples)
    g = cubic // variables[3]
    return g / gcd(g.coefficients())


class Pairing:
    """What is known of the pairing: linear equations for the entries of its matrix."""

    def __init__(self, descent: Genus2Descent) -> None:
        self._descent, self._space = descent, descent.space
        self._positions = list(combinations_with_replacement(range(self._space.dimension()), 2))
        #: An equation has a coefficient for each entry on or above the diagonal, and then its
        #: value.
        self._equations = Span(VectorSpace(GF(2), len(self._positions) + 1))
        self._local_points: dict[tuple[int, RationalPlace], LocalPoints] = {}
        self._searched: dict[Vector, int] = {}
        self._kernel: list[Vector] | None = None
        c = descent.sign_class()
        for e in self._space.basis():
            self._record(e, e + c, 0)
        self._record(c, c, len(descent.deficient_places))
        for divisor in descent.two_torsion():
            self.note_point(descent.class_of_divisor(divisor))

    def _equation(self, e: Vector, h: Vector, value: int) -> Vector:
        terms = (e[i] * h[j] + (e[j] * h[i] if i < j else 0) for i, j in self._positions)
        return self._equations.space([*terms, value])

    def _record(self, e: Vector, h: Vector, value: int) -> None:
        if (known := self.known_value(e, h)) is not None and known != value % 2:
            raise RuntimeError("the values of the Cassels-Tate pairing contradict each other")
        self._equations.add(self._equation(e, h, value))
        self._kernel = None

    def note_point(self, h: Vector) -> None:
        """Take note that a class comes from a rational point, and so is in the kernel."""
        for e in self._space.basis():
            self._record(e, h, 0)

    def known_value(self, e: Vector, h: Vector) -> Element | None:
        """Return the pairing of two classes, in F_2, if what has been computed determines it."""
        rest = self._equations.reduce(self._equation(e, h, 0))
        return None if any(list(rest)[:-1]) else rest[-1]

    def _row(self, h: Vector) -> list[Element | None]:
        return [self.known_value(e, h) for e in self._space.basis()]

    def entries(self) -> list[list[Element | None]]:
        """Return the matrix, with ``None`` for each entry that is not known."""
        return list(map(self._row, self._space.basis()))

    def is_complete(self) -> bool:
        """Return whether every entry is known."""
        return self._equations.dimension() == len(self._positions)

    def kernel(self) -> list[Vector]:
        """Return a basis of a subspace that holds the classes of all rational points. If all is
        known, it is the kernel of the pairing."""
        if self._kernel is None:
            basis, n = self._space.basis(), self._space.dimension()
            classes = basis if self.is_complete() else [*basis, *self._searched]
            rows = [row for row in map(self._row, classes) if all(x is not None for x in row)]
            self._kernel = list(matrix(GF(2), len(rows), n, rows).right_kernel_matrix())
        return self._kernel

    def rank_bound(self) -> int:
        """Return the bound on the rank that is known so far. If the deficient places are odd in
        number, then c is not in the kernel, even if no other value is known."""
        most = self._space.dimension() - len(self._descent.deficient_places) % 2
        return min(len(self.kernel()), most) - self._descent.torsion_dimension()

    def bounds_rank(self) -> bool:
        """Return whether no further entry could lower that bound."""
        return self.is_complete() or not self.rank_bound()

    def _computed(self, i: int, h: Vector, y: Array, a: Rational) -> int:
        """Step 4, for member i of the basis."""
        descent = self._descent
        first = descent.model(self._space.basis()[i])
        g, total = _quadratic_form(first, descent.model(h), y), 0
        numbers = (n for x in (a, first.scale) for n in (x.numerator(), x.denominator()))
        for v in {Infinity, *descent.primes(), *chain(*map(prime_factors, numbers))}:
            if a < 0 if v is Infinity else not a.is_padic_square(v, check=False):
                points = self._local_points.setdefault((i, v), LocalPoints(first, v))
                total += hilbert_symbol(a, points.value(g), -1 if v is Infinity else v) < 0
        return total

    def _search(self, h: Vector, bound: int) -> None:
        """Step 1. If a point is found, pair its class with all the others."""
        model = self._descent.model(h)
        for step in Sieve(Surface.of(model.quartic), bound).steps():
            checkpoint()
            if not step.points:
                continue
            found = [(lifting_class(model.sextic, model.form, y), y) for y in step.points[:20]]
            a, y = min(found, key=lambda pair: (not pair[0].is_square(), pair[0].height()))
            for i, e in enumerate(self._space.basis()):
                if self.known_value(e, h) is None:
                    self._record(e, h, 0 if a.is_square() else self._computed(i, h, y, a))
            return

    def complete(
        self, wanted: Sequence[Vector] = (), is_enough: Callable[[], bool] | None = None
    ) -> None:
        """Search the surfaces, starting with those of some ``wanted`` classes, until that
        ``is_enough``. By default that is when every entry is known."""
        basis, is_enough = self._space.basis(), is_enough or self.is_complete
        with remembering_primes(self._descent.primes()):
            for bound in _BOUNDS:
                budget = _SURFACES if bound > _BOUNDS[1] else 4 * _SURFACES
                for h in chain(wanted, basis, combinations(self._space, basis)):
                    if is_enough():
                        return
                    is_open = any(x is None for x in self._row(h))
                    if is_open and budget and self._searched.get(h, 0) < bound:
                        self._search(h, bound)
                        self._searched[h], self._kernel, budget = bound, None, budget - 1
