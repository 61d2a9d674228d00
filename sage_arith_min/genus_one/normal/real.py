"""Real points on a curve of any degree over Q.

On the plane model of a :class:`.Pencil`, the number of real points on the line of a given t changes
only at the roots of a discriminant. So one line between each two of them shows whether there is
any.
"""

from __future__ import annotations

from functools import partial
from typing import Callable, Iterator

from sage.all import QQ, pari

from ...arithmetic.real_roots import between_roots, real_roots
from ...core.algebra.arrays import Array, Element
from .pencil import Pencil


def _parameters(pencil: Pencil) -> Iterator[Element]:
    """Yield a few values of t, and then one in each interval."""
    yield from map(QQ, range(-4, 5))
    ring = QQ["t"]
    discriminant = pari([pari(c) for c in pencil.plane_model()]).Polrev("x").poldisc()
    simple = ring(list((discriminant / discriminant.gcd(discriminant.deriv())).Vecrev()))
    beyond = 2 + max(abs(c / simple.leading_coefficient()) for c in simple)
    yield from (beyond, -beyond, *between_roots(simple))


def _at_root(pencil: Pencil, t: Element, bits: int) -> Array:
    section = pencil.section(t)
    return section.at(real_roots(section.polynomial, bits)[0])


def point(pencil: Pencil) -> Callable[[int], Array] | None:
    """Return ever better approximations to a real point, or ``None`` if there is none."""
    for t in _parameters(pencil):
        f = pencil.polynomial(t)
        if f.is_squarefree() and pari(f).polsturm():
            return partial(_at_root, pencil, t)
    return None
