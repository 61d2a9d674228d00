"""The points of a covering, as the Mordell-Weil group of its Jacobian predicts them."""

from functools import lru_cache
from math import log

from sage.all import EllipticCurve, pari

from oracles.helpers import MARKED
from sage_arith_min import Hypercube

#: The curves 389a1 and 5077a1 of Cremona's tables, by rank, with generators. They have no torsion.
CURVES = {
    2: ([0, 1, 1, -2, 0], [(-1, 1), (0, -1)]),
    3: ([0, 0, 1, -7, 6], [(-2, 3), (-1, 3), (0, 2)]),
}


def coordinates(model, point):
    """Those that the bound is about."""
    if isinstance(point[0], tuple):
        return point[0] + point[1]
    return point[:2] if len(model.coefficients()) == 8 else point


def height(model, point):
    return max(map(abs, coordinates(model, point)))


def up_to(model, points, bound):
    kept = {point for point in points if height(model, point) <= bound}
    return sorted(kept, key=lambda point: (height(model, point), point))


@lru_cache(maxsize=None)
def covering(kind, rank):
    """A simplified model, and a basis of the rational points of its Jacobian."""
    invariants, points = CURVES[rank]
    curve = EllipticCurve(invariants)
    points = [curve(point) for point in points]
    marked = points[: 1 + (kind is Hypercube)] if kind in MARKED else [sum(points)]
    model = kind.from_elliptic_curve(curve, *marked).simplify()
    return model, [curve.isomorphism_to(model.jacobian())(point) for point in points]


def predicted(kind, rank, bound):
    """The points of ``covering(kind, rank)`` up to a bound.

    The logarithmic height of a point is about n/2 times the canonical height of its image. The
    group is listed far enough that a thick outer shell gives only points beyond the bound.
    """
    model, basis = covering(kind, rank)
    origin, curve = model.rational_points(5)[0], model.jacobian()
    back = ~model.weierstrass_isomorphism(origin)
    n = 2 if isinstance(origin[0], tuple) else len(coordinates(model, origin))
    radius = (2 / n * log(bound)) ** 0.5 + 2
    gram = pari(list(curve.a_invariants())).ellinit().ellheightmatrix([list(P[:2]) for P in basis])
    points, shell = [origin], []
    for column in gram.qfminim(radius**2, flag=2)[2]:
        image = sum(int(c) * P for c, P in zip(column, basis))
        is_outer = float(gram.qfeval(column)) > (radius - 0.5) ** 2
        (shell if is_outer else points).extend([back(image), back(-image)])
    assert shell
    assert not up_to(model, shell, bound)
    return up_to(model, points, bound)
