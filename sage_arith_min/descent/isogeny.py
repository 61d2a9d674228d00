r"""The Selmer group of an isogeny phi: E -> E' over Q, of degree p = 3, 5 or 7.

It holds E'(Q) / phi E(Q). Let T generate the kernel of the dual isogeny, over a field K: Q or a
quadratic field if p = 3, and otherwise Q or Q(zeta_p), as the kernel of phi is mu_p or Z/p. If a
generator sigma of the Galois group takes T to kT, then H^1(Q, E[phi]) is the part of K* / K*^p on
which sigma acts as k.

The local image at q has the dimension of E(Q_q)[phi], plus the valuations at p of the ratio of the
Tamagawa numbers and, if q = p, of the derivative of phi. (E. Schaefer, *Class groups and Selmer
groups*.) The sum of these excesses also gives the dimension of the Selmer group of the dual
isogeny, by Cassels's formula. So the bound on the rank needs only one class group.

The local image is the unramified subgroup unless p divides q or one of the two Tamagawa numbers.
It is not enough that their ratio is prime to p: at the types IV and IV* both can be 3, and the
image is then as large as the unramified subgroup, but is another one.

EXAMPLES::

    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.descent.isogeny import Isogeny, IsogenyDescent
    sage: descent = IsogenyDescent(Isogeny(Curve([0, -27 * 17]), Curve([0, 17]), 3))
    sage: descent.dimension, descent.rank_bound()
    (2, 2)
"""

from __future__ import annotations

from typing import Iterator, Sequence

from cypari2 import Gen
from sage.all import (
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    Integer,
    Rational,
    cyclotomic_polynomial,
    matrix,
    pari,
    primitive_root,
)
from sage.structure.element import Vector

from ..arithmetic.etale import EtaleAlgebra, to_pari
from ..arithmetic.linear import Span
from ..arithmetic.local_images import cut_out
from ..arithmetic.units import SUnits
from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve, in_pari
from ..core.running import jobs
from ..core.running.pari_errors import precisely
from ..genus_one.base.raw import RawGenusOne
from . import isogeny_coverings
from .curves import Curve
from .kummer import KummerMap, short_form
from .odd import Found, OddDescent, small_element


class UnsupportedKernel(NotImplementedError):
    """The kernel of an isogeny of degree 5 or 7 is neither Z/p nor mu_p."""


def neighbours(curve: WeierstrassCurve, p: int) -> Iterator[tuple[WeierstrassCurve, Gen]]:
    """Yield each curve that is p-isogenous to a given one, with PARI's isogeny to it."""
    curves, degrees = in_pari(curve.ainvs()).ellisomat(p)
    for entry, degree in zip(curves, degrees[0]):
        if degree == p:  # the entry for the curve itself may have another form
            yield EllipticCurve([QQ(a) for a in entry[0]]), entry[1]


class Isogeny:
    """The isogeny of prime degree between two curves, which they determine up to sign.

    ``dual`` is PARI's isogeny from the short form of the codomain to the equation ``image`` for the
    domain.
    """

    def __init__(self, domain: Curve, codomain: Curve, p: int, bits: int = 192) -> None:
        self.domain, self.codomain, self.p = domain, codomain, int(p)
        self.primes = sorted({ZZ(2), ZZ(3), ZZ(p), *domain.primes})
        short = short_form(codomain.minimal)
        self.image, self.dual = next(
            pair for pair in neighbours(short, p) if pair[0].is_isomorphic(domain.minimal)
        )
        ring = QQ["x"]
        abscissae, cubic = (
            ring(list(self.dual[2].Vecrev())).monic(),
            ring([short.a6(), short.a4(), 0, 1]),
        )
        squares = [cubic(x) for x, _ in abscissae.roots()]
        #: Whether T is rational, so that the kernel is mu_p.
        self.is_mu = any(square.is_square() for square in squares)
        if self.is_mu:
            polynomial = ring.gen()
        else:
            polynomial = ring([-squares[0], 0, 1]) if p == 3 else cyclotomic_polynomial(p)
        algebra = EtaleAlgebra(polynomial, self.primes, bits)
        (field,) = algebra.fields
        xs = map(field.algebraic, field.nf.nfroots(to_pari(abscissae)))
        points = [(x, field.root(to_pari(cubic).subst("x", x), 2)) for x in xs]
        #: The k for sigma, and the image of theta under sigma.
        self.eigenvalue = 1 if self.is_mu else int(primitive_root(p))
        self.conjugate = field.theta**self.eigenvalue if p > 3 or self.is_mu else -field.theta
        self._algebra = algebra
        if not (points and points[0][1] is not None and self._is_eigenvector(short, points[0])):
            raise UnsupportedKernel(
                f"descent by an isogeny of degree {p} is implemented if its kernel is Z/{p} or "
                f"mu_{p}: one of the two curves must have a rational point of order {p} in the "
                f"kernel of the isogeny or of its dual"
            )
        self.kummer = KummerMap(codomain.minimal, self.p, algebra, points[:1], abscissae)

    def sigma(self, element: Gen) -> Gen:
        """Return the conjugate of an element of K."""
        (field,) = self._algebra.fields
        return field.algebraic(to_pari(field.polynomial_of(element)).subst("x", self.conjugate))

    def _is_eigenvector(self, short: WeierstrassCurve, point: Sequence[Gen]) -> bool:
        multiple = in_pari(short.ainvs()).ellmul(list(point), self.eigenvalue)
        return list(multiple) == list(map(self.sigma, point))

    def kernel_is_rational(self, q: Integer | None = None) -> bool:
        """Return whether the kernel of phi is rational over Q_q, or over Q."""
        if self.is_mu:
            return q is not None and q % self.p == 1
        if self.p > 3:
            return True
        square = 3 * self._algebra.polynomial[0]
        return bool(square.is_square() if q is None else square.is_padic_square(q, check=False))

    def kernel_is_real(self) -> bool:
        """Return whether it is rational over the reals."""
        return not self.is_mu and (self.p > 3 or self._algebra.polynomial[0] > 0)

    def _tamagawa_numbers(self, q: Integer) -> list[Integer]:
        return [ZZ(in_pari(E.equation).elllocalred(q)[3]) for E in (self.domain, self.codomain)]

    def may_ramify(self, q: Integer) -> bool:
        """Return whether the local image can differ from the unramified subgroup."""
        return q == self.p or any(c % self.p == 0 for c in self._tamagawa_numbers(q))

    def excess(self, q: Integer) -> int:
        """Return the dimension of the local image, less that of the local kernel."""
        c, other = self._tamagawa_numbers(q)
        if q != self.p:
            return int((other / c).valuation(self.p))
        # The dual takes the differential of its image to that of the short form. Those are 1/u and
        # 1/6 of the minimal ones, and the derivatives of phi and of its dual have the product p.
        u = (self.image.discriminant() / self.domain.minimal.discriminant()).valuation(q) // 12
        return int((other / c).valuation(q) + 1 - u + ZZ(6).valuation(q))


def _selmer(isogeny: Isogeny) -> Found:
    kummer, p = isogeny.kummer, isogeny.p
    units = SUnits(kummer.algebra, filter(isogeny.may_ramify, isogeny.primes), p)
    images = [
        kummer.local_image(units.classes_at(q), isogeny.kernel_is_rational(q) + isogeny.excess(q))
        for q in units.primes
    ]
    kernel = cut_out(units, images)[1]
    conjugates = [units.vector_of((isogeny.sigma(*units.element(row)),)) for row in kernel]
    defects = matrix(GF(p), *kernel.dimensions(), conjugates) - isogeny.eigenvalue * kernel
    basis = (small_element(units, row) for row in defects.left_kernel().basis_matrix() * kernel)
    return Found(units.primes, list(map(kummer.algebra.polynomial_of, basis)))


def _descend(domain: list[Rational], codomain: list[Rational], p: int) -> Found:
    return precisely(lambda bits: _selmer(Isogeny(Curve(domain), Curve(codomain), p, bits)))


class IsogenyDescent(OddDescent):
    """The Selmer group of an isogeny. What was ``found`` may be given, from an earlier descent."""

    def __init__(self, isogeny: Isogeny, found: Found | None = None) -> None:
        self.isogeny, curve = isogeny, isogeny.domain
        if found is None:
            found = jobs.run(
                _descend,
                *(curve.equation, isogeny.codomain.equation, isogeny.p),
                load=isogeny.kummer.algebra.load_of_class_groups(),
                deadline=curve.deadline,
                primes=curve.primes,
            )
        super().__init__(curve, isogeny.kummer, found)

    def dual_dimension(self) -> int:
        """Return the dimension of the Selmer group of the dual isogeny."""
        phi = self.isogeny
        excess = sum(map(phi.excess, phi.primes)) - phi.kernel_is_real()
        return self.dimension - phi.kernel_is_rational() + phi.is_mu - excess

    def rank_bound(self) -> int:
        torsion = self.isogeny.kernel_is_rational() + self.isogeny.is_mu
        return self.dimension + self.dual_dimension() - torsion

    def _jacobian(self) -> WeierstrassCurve:
        return self.isogeny.image

    def _lifts(self, point: CurvePoint) -> list[Sequence[Rational]]:
        q, kummer, (top, _, kernel) = (
            point.curve().base_ring().order(),
            self.kummer,
            self.isogeny.dual,
        )
        x, y = (pari(c) for c in point.xy())
        above = (
            [root, sign * square.sqrt()]
            for root in (top - x * kernel**2).polrootsmod(q)
            if (square := root**3 + kummer.a * root + kummer.b).issquare()
            for sign in (1, -1)
        )
        images = ((P, self.isogeny.dual.ellisogenyapply(P)) for P in above)
        return [[QQ(c.lift()) for c in P] for P, image in images if image[1] == y]

    def trivial_classes(self) -> Span:
        if not self.isogeny.is_mu:
            return Span(self.space)
        x, y = (QQ(c.lift()) for c in self.kummer.points[0])
        return Span(self.space, [self._coordinates(self.kummer(x, -y))])

    def covering(self, element: Vector) -> RawGenusOne:
        with self.curve.deadline.in_force():
            primes = sorted({*self.isogeny.primes, *self.found.primes})
            if not (self.p == 3 or self.isogeny.is_mu):
                raise NotImplementedError(
                    f"coverings are implemented for isogenies of degree 3, and for the kernels "
                    f"mu_5 and mu_7, not for Z/{self.p}"
                )
            model = isogeny_coverings.covering(self.kummer, self.element(element), primes)
            is_right = element in self.trivial_classes() or self._sign(model, element) == 1
        return model if is_right else model.at(isogeny_coverings.negated(model))

    def _sign(self, model: RawGenusOne, element: Vector) -> int:
        """Return whether a model has a given non-trivial class, or its opposite."""
        for image in self._local_conditions(model):
            if image is None:
                break
            own = element * self.local_classes(image.classes)
            signs = [k for k in (1, -1) if k * own - image.offset in image.span]
            if len(signs) == 1:
                return signs[0]
            if not signs:
                break
        raise RuntimeError("the covering does not have the class that it was made for")
