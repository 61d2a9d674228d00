r"""Local solubility of a 2-covering of a genus 2 Jacobian over Q.

The covering of a pair (xi, m) has a point over Q_v just when xi lies in the local image there. At
an odd prime of good reduction, an integral model whose lambda is a unit has good reduction too, and
so has a point, by Lang's theorem. No class group is needed, and nothing rests on GRH or on chance.

EXAMPLES::

    sage: from sage_arith_min import Genus2Covering
    sage: from sage_arith_min.genus_two.descent.solubility import insoluble_places
    sage: m = Genus2Covering.from_selmer_element("x^6 - 4", "x^2", 4)
    sage: list(insoluble_places(m.sextic(), m._raw))
    []
"""

from __future__ import annotations

from typing import Iterator

from sage.all import QQ, Infinity, Integer
from sage.rings.polynomial.polynomial_element import Polynomial

from ...arithmetic.etale import EtaleAlgebra
from ...arithmetic.local_classes import LocalClasses, RationalPlace
from ...core.minimisation.simplification import simplified
from ...core.running.factoring import prime_factors
from ..pairs import SelmerPair, pair_of
from ..raw import RawCovering
from .equations import integral_multiple
from .local_images import local_image
from .selmer import algebra_of


def minimal_pair(f: Polynomial, model: RawCovering) -> tuple[SelmerPair, list[Integer]]:
    """Return a pair for a model, and the primes of lambda on a minimal model. Outside those and
    the bad primes, xi has even valuations."""
    small = model.at(simplified(model, None, 0))
    return pair_of(QQ, f, small.scale, small.vector), prime_factors(small.scale.numerator())


def is_soluble(f: Polynomial, pair: SelmerPair, place: RationalPlace) -> bool:
    """Return whether a pair's covering has a point at a place. Nothing is factored."""
    algebra = EtaleAlgebra(integral_multiple(f), [] if place is Infinity else [place])
    return algebra.element(pair.xi) in local_image(LocalClasses(algebra, place, 2))


def insoluble_places(f: Polynomial, model: RawCovering) -> Iterator[RationalPlace]:
    """Yield the places without a point, the real one first."""
    pair, suspects = minimal_pair(f, model)
    if not is_soluble(f, pair, Infinity):
        yield Infinity
    algebra = algebra_of(f)
    xi = algebra.element(pair.xi)
    for p in sorted({*algebra.primes, *suspects}):
        if xi not in local_image(LocalClasses(algebra, p, 2)):
            yield p
