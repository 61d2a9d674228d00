"""An elliptic curve over Q, made ready for descent: its minimal equation and its bad primes.

EXAMPLES::

    sage: from sage_arith_min.descent.curves import Curve
    sage: curve = Curve([0, 7823 * 5^6])
    sage: curve.equation, curve.primes
    ([0, 0, 0, 0, 7823], [2, 3, 7823])
"""

from __future__ import annotations

from functools import cached_property
from typing import Callable, Iterable, Sequence

from sage.all import QQ, EllipticCurve, Integer, Rational, lcm, pari
from sage.rings.polynomial.polynomial_element import Polynomial

from ..arithmetic.etale import EtaleAlgebra, require_descent
from ..core.algebra.elliptic_curves import WeierstrassCurve
from ..core.running import jobs
from ..core.running.deadline import NEVER, Deadline
from ..core.running.factoring import prime_factors, remembering_primes

#: Digits of a discriminant from which all work on a curve is left to the worker.
_LARGE = 60


def two_torsion_cubic(c4: Rational, c6: Rational) -> Polynomial:
    """Return the f for which y^2 = f(36x + 3 b2) on a curve with these invariants."""
    return QQ["x"]([-54 * c6, -27 * c4, 0, 1])


def is_large(curve: WeierstrassCurve) -> bool:
    """Return whether the size of a curve alone may make PARI or eclib slow."""
    return curve.discriminant().height().ndigits() > _LARGE


class Curve:
    """A curve with its ``minimal`` form, that form's ``equation``, and its bad ``primes``.

    All work on it obeys its ``deadline``. The ``known`` primes are tried first in factoring.
    """

    def __init__(
        self,
        equation: Sequence[Rational],
        deadline: Deadline = NEVER,
        known: Iterable[Integer] = (),
    ) -> None:
        require_descent()
        given = EllipticCurve(QQ, list(equation))
        (c4, c6), discriminant = given.c_invariants(), given.discriminant()
        denominator = lcm(a.denominator() for a in given.a_invariants())
        with remembering_primes(known):
            # The primes at which the equation may not be minimal are often the easier ones.
            for n in (denominator, c4.gcd(c6).numerator()):
                prime_factors(n, deadline)
            primes = prime_factors(discriminant.numerator() * denominator, deadline)
            minimal = pari(list(given.a_invariants())).ellinit().ellminimalmodel()[0]
        self.equation: list[Rational] = [QQ(a) for a in list(minimal)[:5]]
        self.minimal: WeierstrassCurve = EllipticCurve(self.equation)
        self.primes = [p for p in primes if self.minimal.discriminant().valuation(p)]
        self.deadline, self._has_announced = deadline, False

    @cached_property
    def two_torsion(self) -> EtaleAlgebra:
        """The algebra of the points of order 2."""
        return EtaleAlgebra(two_torsion_cubic(*self.minimal.c_invariants()), [2, 3, *self.primes])

    @cached_property
    def _load(self) -> jobs.Load:
        load = self.two_torsion.load_of_class_groups()
        return load._replace(is_heavy=load.is_heavy or is_large(self.minimal))

    def is_heavy(self) -> bool:
        """Return whether a 2-descent may take more than a second or so."""
        return self._load.is_heavy

    def descend(
        self, function: Callable[..., jobs.Result], *arguments: object, seconds: float = 0
    ) -> jobs.Result:
        """Call a function of the equation that may need the class group of the 2-torsion, and
        about some seconds more."""
        is_heavy, notice, generous = self._load
        load = jobs.Load(
            is_heavy or seconds > 2, "" if self._has_announced else notice, generous + 4 * seconds
        )
        self._has_announced = True
        return jobs.run(
            function,
            self.equation,
            *arguments,
            load=load,
            deadline=self.deadline,
            primes=self.primes,
        )

    def compute(
        self, function: Callable[..., jobs.Result], *arguments: object, load: jobs.Load = jobs.QUICK
    ) -> jobs.Result:
        """Call a function of the equation that needs no class group. It may run a little past the
        deadline, so that what was found can be put in order."""
        return jobs.run(
            function,
            self.equation,
            *arguments,
            load=load._replace(is_heavy=load.is_heavy or is_large(self.minimal)),
            deadline=self.deadline,
            primes=self.primes,
            grace=jobs.GRACE,
        )
