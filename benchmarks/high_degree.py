"""Curves of degree 6 to 12: simplifying hidden ones, and the search for points."""

from functools import partial
from random import Random
from statistics import median

from sage.all import EllipticCurve, next_prime
from workloads import normal_curves, real_curves

from sage_arith_min import NormalCurve

TARGETS = {6: 30, 7: 30, 8: 100, 9: 100, 12: 300}


def _simplify(coefficients, sizes):
    sizes.append(NormalCurve(coefficients).simplify().size())


def measure(yardstick, row, seconds):
    """Print the rows of the section."""
    random, stick = Random("high degree"), median(seconds(yardstick) for _ in range(5))
    for n, target in TARGETS.items():
        times, ratios = [], []
        for _, curve, point in real_curves(2):
            start, sizes = NormalCurve.from_elliptic_curve(curve, n, point).simplify(), []
            model = normal_curves.hidden(start, [2, 6, n * (n - 2), next_prime(10**19)], random)
            times.append(seconds([partial(_simplify, model.coefficients(), sizes)]))
            ratios.append(float(sizes[0] / start.size()))
        for name, time in (("median", median(times)), ("slowest", max(times))):
            row(f"`simplify`, degree {n}, {name}", time, time / stick, target, "yardsticks")
        row(f"degree {n}, worst size", None, max(ratios), 2, "times the original")
    for n, exponent in ((6, 10), (7, 12), (12, 20)):
        model = NormalCurve.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]), n)
        time = seconds([partial(model.rational_points, 10**exponent)])
        print(f"| degree {n}, points to 10^{exponent} | {time:.2g} s | | | |", flush=True)
