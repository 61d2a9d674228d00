"""The group law on a genus 2 Jacobian over Q, by the cubic through four points of the curve.

A point is a Mumford pair (u, v) on y^2 = f. Sums must be general: u has degree 2 throughout.
"""

from itertools import combinations

from sage.all import QQ, CRT_list, polygen

x = polygen(QQ)


def add(f, P, Q):
    """The sum of two points whose quadratics are coprime, or twice one point."""
    (u1, v1), (u2, v2) = P, Q
    if P == Q:
        cubic = v1 + u1 * ((f - v1**2) // u1 * (2 * v1).inverse_mod(u1) % u1)
    else:
        cubic = CRT_list([v1, v2], [u1, u2]) % (u1 * u2)
    u = ((f - cubic**2) // (u1 * u2)).monic()
    return u, -cubic % u


def curve_through(points, rng, degree=6):
    """A smooth curve with small coefficients through some points with distinct x."""
    through = x.parent().lagrange_polynomial([(a, b * b) for a, b in points])
    vanishing = x.parent().prod(x - a for a, _ in points)
    while True:
        rest = x.parent()([rng.randint(-3, 3) for _ in range(degree + 1 - len(points))])
        if (f := through + vanishing * rest).degree() == degree and f.discriminant():
            return f


def divisors(points):
    """The Mumford pair of each two of some points."""
    return [
        ((x - a) * (x - c), b + (d - b) * (x - a) / (c - a))
        for (a, b), (c, d) in combinations(points, 2)
    ]
