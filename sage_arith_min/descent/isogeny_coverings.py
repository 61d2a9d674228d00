r"""The coverings that belong to an isogeny of degree 3, or to one with kernel mu_5 or mu_7.

Let T be the point of the :mod:`.kummer` map, on the codomain. In degree 3 move it to x = 0, so that
the curve is y^2 = x^3 + D(Bx + 1)^2. The covering of a class u of norm n^3 is the curve on which
y - sqrt(D) (Bx + 1) is u w^3. There x = n N(w), and the coefficient of sqrt(D) gives a cubic.

In degrees 5 and 7, Tate's normal form for T has a parameter lambda. The coverings are the families
of Section 8.3 of T. Fisher's *Pfaffians*; see also his *Some examples of 5 and 7 descent for
elliptic curves over Q*.

EXAMPLES::

    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.descent.isogeny import Isogeny
    sage: from sage_arith_min.descent.isogeny_coverings import covering
    sage: phi = Isogeny(Curve([0, -27 * 17]), Curve([0, 17]), 3)
    sage: element = phi.kummer.of_point(phi.codomain.minimal(-2, 3))
    sage: covering(phi.kummer, element, phi.primes).jacobian().minimal_model().ainvs()
    (0, 0, 0, 0, -459)
"""

from __future__ import annotations

from itertools import product
from typing import Sequence

import numpy as np
from sage.all import QQ, Integer, Rational

from ..arithmetic.etale import AlgebraElement
from ..arithmetic.shrinking import short_bases
from ..core.algebra import linear
from ..core.algebra.arrays import array, diagonal
from ..core.algebra.representation import alternating_matrices
from ..core.groups.walk import Walk
from ..core.minimisation.simplification import simplified
from ..core.places import places_of
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.cubic.algebra import REPRESENTATION as CUBICS
from ..genus_one.cubic.raw import RawCubic
from ..genus_one.normal import pfaffians, simplification
from ..genus_one.normal.raw import RawNormal
from ..genus_one.pfaffian.raw import RawPfaffian
from .kummer import KummerMap


def _cubic(kummer: KummerMap, element: AlgebraElement, primes: Sequence[Integer]) -> RawCubic:
    ((field,), ((x, y),), (u,)) = kummer.algebra.fields, kummer.points, element
    B = QQ(((3 * x * x + kummer.a) / (2 * y * y)).lift())
    if field.degree == 1:
        u, y = QQ(u.lift()), QQ(y.lift())
        return RawCubic(QQ, map(QQ, [u / (2 * y), -1 / (2 * u * y), 1, *[0] * 6, B]))
    (w,), n = (
        short_bases(kummer.algebra, primes, element, 3),
        kummer.algebra.norm(element).nth_root(3),
    )
    tensor = array([QQ(0)] * 27, 3, 3, 3)
    for i, j in product(range(2), repeat=2):
        tensor[i, j, :2] = [QQ((u * w[i] * w[j] * last / (2 * y)).trace()) for last in w]
        tensor[i, j, 2] = B * n * QQ((w[i] * (w[j].trace() - w[j])).trace()) / 2
    tensor[2, 2, 2] = QQ(1)
    return RawCubic(QQ, CUBICS.collect(tensor))


def _tate_parameter(kummer: KummerMap) -> Rational:
    """Return lambda, from the form y^2 + (1 - c)xy - by = x^3 - bx^2 in which T is (0, 0)."""
    x, y = (QQ(c.lift()) for c in kummer.points[0])
    slope = (3 * x * x + kummer.a) / (2 * y)
    scale = 2 * y / (3 * x - slope**2)
    b, c = -2 * y / scale**3, 1 - 2 * slope / scale
    return b if kummer.p == 5 else b / c


def _diagonal(kummer: KummerMap, element: AlgebraElement, primes: Sequence[Integer]) -> RawGenusOne:
    p, lam, value = kummer.p, _tate_parameter(kummer), QQ(element[0].lift())
    theta = QQ.prod(q ** ((value.valuation(q) + p // 2) % p - p // 2) for q in primes)
    total = lam if p == 5 else lam**4 * (lam - 1)
    entries = pfaffians.diagonal(QQ, lam, [total / theta, theta, *[QQ(1)] * (p - 2)])
    if p == 5:
        return RawPfaffian(QQ, entries)
    quadrics = pfaffians.quadrics(alternating_matrices(p).polarise(entries))
    return RawNormal(QQ, linear.echelon(quadrics)[0].ravel())


def covering(kummer: KummerMap, element: AlgebraElement, primes: Sequence[Integer]) -> RawGenusOne:
    """Return a simplified model for a class or for its opposite. The primes must hold 2, 3, p, the
    bad primes, and those at which the class has a valuation prime to p."""
    model = (_cubic if kummer.p == 3 else _diagonal)(kummer, element, primes)
    places = list(map(places_of(QQ).place, primes))
    if isinstance(model, RawNormal):
        return model.at(simplification.simplified(model, places, 1))
    return model.at(simplified(model, places, 1))


def negated(model: RawGenusOne) -> Walk:
    """Return a walk to a model of the same size, whose covering map has the other sign."""
    if not isinstance(model, RawNormal):
        return model.walk().scale(QQ(-1))
    n = model.degree
    # The sign of Omega is that of its last coefficient. Moving and negating coordinates changes it.
    signs = [diagonal([QQ(1 - 2 * (i == k)) for i in range(n)]) for k in range(n)]
    moves = (np.roll(square, k, axis=0) for k in range(n) for square in signs)
    square = next(B for B in moves if model.determinant_of((None, B, None)) == -1)
    return model.walk().move(B=square, u=QQ(-1))
