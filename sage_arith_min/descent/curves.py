"""An elliptic curve over Q, made ready for descent."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Callable, Sequence

from cypari2 import Gen
from sage.all import QQ, ZZ, EllipticCurve, pari

from ..core.algebra.arrays import Element
from ..core.places.rational import remember
from ..core.running.deadline import Deadline
from . import jobs

#: Digits of a discriminant from which even saturation is left to a worker.
_LARGE = 60


def two_torsion_cubic(c4: Element, c6: Element) -> Element:
    """Return the f for which y^2 = f(36x + 3 b2) on a curve with these invariants."""
    return QQ["x"]([-54 * c6, -27 * c4, 0, 1])


def _minimal(equation: list[Element]) -> tuple[list[Element], list[Element]]:
    minimal = pari(equation).ellinit().ellminimalmodel()[0]
    return [QQ(a) for a in list(minimal)[:5]], jobs.factors(ZZ(minimal[11]))


class Curve:
    """The ``minimal`` equation of a curve, and its bad ``primes``, found within a deadline."""

    def __init__(
        self, equation: Sequence[Element], deadline: Deadline, primes: Sequence[Element] = ()
    ) -> None:
        jobs.require_descent()
        equation = list(map(QQ, equation))
        discriminant = EllipticCurve(equation).discriminant()
        unknown = discriminant.numerator() * discriminant.denominator()
        unknown = unknown.prime_to_m_part(ZZ.prod(primes))
        minimal, self.primes = jobs.run(
            _minimal, equation, load=jobs.factoring(unknown), deadline=deadline, primes=primes
        )
        remember(self.primes)
        self.equation, self.minimal, self.deadline = minimal, EllipticCurve(minimal), deadline
        self.cubic = two_torsion_cubic(*self.minimal.c_invariants())
        self._has_warned = False

    @cached_property
    def _load(self) -> jobs.Load:
        load = jobs.class_groups(self.cubic, sorted({ZZ(2), ZZ(3), *self.primes}))
        return load._replace(is_heavy=load.is_heavy or is_large(self.minimal))

    def is_heavy(self) -> bool:
        """Return whether a descent may take more than a second or so."""
        return self._load.is_heavy

    def run(self, function: Callable[..., jobs.Result], *arguments: Any) -> jobs.Result:
        """Call a function of the equation that may need the class group of the cubic."""
        load = self._load._replace(warning="") if self._has_warned else self._load
        self._has_warned = True
        return jobs.run(
            function,
            self.equation,
            *arguments,
            load=load,
            deadline=self.deadline,
            primes=self.primes,
        )

    def finish(
        self, function: Callable[..., jobs.Result], *arguments: Any, load: jobs.Load = jobs.QUICK
    ) -> jobs.Result:
        """Call a function of the equation that needs no class group. It may run a little past the
        deadline, so that what was found can be put in order."""
        return jobs.run(
            function,
            self.equation,
            *arguments,
            load=load._replace(is_heavy=load.is_heavy or is_large(self.minimal)),
            deadline=self.deadline,
            grace=jobs.GRACE,
            primes=self.primes,
        )


def is_large(curve: Any) -> bool:
    """Return whether the size of a curve alone may make PARI or eclib slow."""
    return curve.discriminant().height().ndigits() > _LARGE


def in_pari(equation: Sequence[Element], bits: int = 192) -> Gen:
    """Return a new PARI curve, which shares no cached data of a lower precision."""
    return pari(list(equation)).ellinit(precision=bits)
