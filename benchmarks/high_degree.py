"""Curves of degree 6 to 12: simplifying hidden ones, and the search for points."""

from random import Random
from statistics import median

from sage.all import EllipticCurve, next_prime
from workloads import normal_curves, real_curves, timed

from sage_arith_min import NormalCurve

DEGREES = 6, 7, 8, 9, 12


def _simplified(coefficients):
    return NormalCurve(coefficients).simplify()


def _hidden_and_back(start, divisors, yardstick, random):
    """Return the time to read and simplify a hidden copy, in seconds and in yardsticks, and the
    ratio of sizes. The yardstick is taken anew each time, since the machine's speed drifts."""
    model = normal_curves.hidden(start, divisors, random)
    time, small = timed(_simplified, model.coefficients())
    stick = median(timed(call)[0] for call in yardstick)
    return time, time / stick, float(small.size() / start.size())


def measure(yardstick, row, _):
    """Print the rows of the section."""
    random, easy = Random("high degree"), EllipticCurve([0, 0, 1, -1, 0])
    for n in DEGREES:
        divisors = [2, 6, n * (n - 2), next_prime(10**19)]
        cases = [(easy, easy(0, 0), divisors[:2])]
        cases += [(curve, point, divisors) for _, curve, point in real_curves(2)]
        mild, *results = (
            _hidden_and_back(
                NormalCurve.from_elliptic_curve(curve, n, point).simplify(), some, yardstick, random
            )
            for curve, point, some in cases
        )
        times, sticks, ratios = zip(*results)
        row(f"`simplify`, degree {n}, 37a1", *mild[:2], "yardsticks")
        for name, pick in (("median", median), ("slowest", max)):
            row(f"`simplify`, degree {n}, {name}", pick(times), pick(sticks), "yardsticks")
        row(f"degree {n}, worst size", None, max(mild[2], *ratios), "times the original")
    for n, exponent in ((6, 10), (7, 12), (12, 20)):
        time, _ = timed(NormalCurve.from_elliptic_curve(easy, n).rational_points, 10**exponent)
        print(f"| degree {n}, points to 10^{exponent} | {time:.2g} s | |", flush=True)
