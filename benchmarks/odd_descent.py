"""The 3-descent beside its own class groups, and descent by the isogeny of y^2 = x^3 + k.

Times are of this process. No class group here is large enough to be sent to the worker.
"""

from functools import partial
from random import Random
from statistics import median
from time import process_time

from sage.all import EllipticCurve, set_random_seed

from sage_arith_min import selmer_group
from sage_arith_min.descent import three
from sage_arith_min.descent.curves import Curve

#: Of ranks 1 to 4; with Sha; with points of order 3; with j = 0; and of conductor near 10^7.
CURVES = [
    [0, 0, 1, -1, 0],
    [0, 1, 1, -2, 0],
    [0, 0, 1, -7, 6],
    [1, -1, 0, -79, 289],
    [1, 1, 0, -1154, -15345],
    [1, 0, 0, -15663, -755809],
    [0, 1, 1, -7, 5],
    [0, -24300],
    [0, 1009],
    [0, 0, 1, -61, 97],
]


def _seconds(call):
    start = process_time()
    call()
    return process_time() - start


def _whole(E):
    return list(selmer_group(E, 3).coverings())


def _class_groups(E):
    curve = Curve(E.ainvs())
    fields = three.kummer_map(curve.equation, three.primes_of_algebra(curve)).algebra.fields
    return sum(_seconds(partial(f.nf.bnfinit, 1, precision=192)) for f in fields)


def measure(yardstick, row, _):
    """Print the rows of the section."""
    set_random_seed(0)
    stick, curves = median(map(_seconds, yardstick * 5)), list(map(EllipticCurve, CURVES))
    _whole(curves[0])  # so that no curve pays for imports
    times = [_seconds(partial(_whole, E)) for E in curves]
    for name, time in (("median", median(times)), ("slowest", max(times))):
        work = f"3-descent with all its cubics, {name}"
        print(f"| {work} | {time * 1000:.0f} ms | {time / stick:.3g} yardsticks |", flush=True)
    share = sum(map(_class_groups, curves)) / sum(times)
    print(f"| the share of `bnfinit` in their total | | {share:.0%} |", flush=True)
    random = Random("isogeny")
    curves = [EllipticCurve([0, 10**12 + random.randrange(10**11)]) for _ in range(20)]
    times = [_seconds(partial(selmer_group, E.isogenies_prime_degree(3)[0])) for E in curves]
    for name, time in (("median", median(times)), ("slowest", max(times))):
        row(f"3-isogeny, k near 10^12, {name}", time, time / stick, "yardsticks")
