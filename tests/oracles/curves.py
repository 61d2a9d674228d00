"""Elliptic curves of the sorts that users bring."""

from random import Random

from sage.all import QQ, EllipticCurve, prime_range, prod


def _kubert(order, t):
    """A curve with a point of order 5, 6, 7, 8 or 9, in Tate's normal form."""
    d = {5: 1, 6: t + 1, 7: t, 8: t, 9: t * t - t + 1}[order]
    c = {5: t, 6: t, 7: t * t - t, 8: (2 * t - 1) * (t - 1) / t, 9: t * t * (t - 1)}[order]
    return EllipticCurve([1 - c, -c * d, -c * d, 0, 0])


def real_curves(count=4):
    """Minimal elliptic curves of the sorts that people study, each with a point: with torsion,
    with many bad primes, with j = 0, and quadratic twists."""
    rng = Random("curves")

    def smooth(factors):
        return prod(rng.choice(prime_range(40)) for _ in range(factors))

    for i in range(count):
        torsion = _kubert(5 + i % 5, QQ(rng.randint(2, 9)) / rng.choice([1, 11, 13]))
        a, b = smooth(5), smooth(4)
        x, y = rng.randint(-300, 300), rng.randint(1, 10**4)
        u = rng.randint(20, 500)
        d = u**3 - u + 1
        for family, curve, point in [
            ("torsion", torsion, (0, 0)),
            ("many bad primes", EllipticCurve([0, b - a, 0, -a * b, 0]), (0, 0)),
            ("Mordell", EllipticCurve([0, y * y - x**3]), (x, y)),
            ("twist", EllipticCurve([-(d**2), d**3]), (u * d, d * d)),
        ]:
            minimal = curve.minimal_model()
            yield family, minimal, curve.isomorphism_to(minimal)(curve(point))
