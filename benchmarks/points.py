"""The search for rational points: its speed, its growth and its memory, and Sage's own search."""

import warnings
from functools import partial
from math import log
from random import Random
from time import process_time

from sage.all import QQ, EllipticCurve, ProjectiveSpace, pari

from sage_arith_min import QuadricIntersection, TernaryCubic, examples
from sage_arith_min.genus_one.search.discs import discs_at

PRIME = 46337


def _seconds(call):
    start = process_time()
    call()
    return process_time() - start


def _unit():
    """The time of a million calls of ``qflll`` on lattices of index p^6, with the shape of those
    of the discs of a curve of degree 4. The loop runs inside PARI."""
    rng = Random(0)

    def entry(i, j):
        return PRIME**j * (rng.randrange(PRIME ** (3 - j)) if i > j else i == j)

    bases = [
        pari.matrix(4, 4, [entry(i, j) for i in range(4) for j in range(4)]) for _ in range(2000)
    ]
    call = partial(pari("bases -> for(i = 1, #bases, qflll(bases[i]))"), pari(bases))
    return min(_seconds(call) for _ in range(3)) * 10**6 / len(bases)


def _search(model, bound, **options):
    """Search from scratch: nothing is remembered about the model or its primes."""
    discs_at.cache_clear()
    type(model)(model.coefficients()).rational_points(bound, **options)


def _time(model, bound, rounds):
    return min(_seconds(partial(_search, model, bound)) for _ in range(rounds))


def measure(yardstick, row, seconds_and_megabytes):
    """Print the rows of the section."""
    curve = EllipticCurve([0, 1, 1, -2, 0])
    pair = QuadricIntersection.from_elliptic_curve(curve, (0, 0)).simplify()
    cases = [
        ("Selmer's cubic", TernaryCubic("3x^3 + 4y^3 + 5z^3"), 6, 100),
        ("a pair of quadrics", pair, 9, 30),
        ("Wuthrich's model", examples.wuthrich().simplify(), 12, 10),
    ]
    unit, stick = _unit(), min(_seconds(yardstick[0]) for _ in range(9))
    print(f"| a million calls of `qflll` | {unit:.3g} s | |")
    for name, model, digits, small in cases:
        n, time = model.degree(), _time(model, 10**digits, 2)
        row(f"{name} to 10^{digits}", time, time / unit, "million `qflll`")
        quick = _time(model, 1000, 5)
        row(f"{name} to 1,000", quick, quick / stick, "yardsticks")
        exponent = log(
            _time(model, 10 ** (digits + 1), 1) / _time(model, 10 ** (digits - 1), 1), 100
        )
        print(f"| {name}, exponent of B | | {exponent:.2f}; in theory {2 / (n - 1):.2f} |")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _, memory = seconds_and_megabytes([partial(_search, model, 10**17, timeout=2)])
        row(f"{name}, bound 10^17, first 2 s", None, memory, "MB")
        scheme = ProjectiveSpace(QQ, n - 1, "x").subscheme(model.equations())
        theirs = _seconds(partial(scheme.rational_points, bound=small))
        ratio = theirs / _time(model, small, 3)
        print(f"| {name} to {small}, by Sage | {theirs:.3g} s | {ratio:.0f} x ours |")
