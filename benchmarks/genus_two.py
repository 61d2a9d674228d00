"""Descent in genus 2: the Selmer group, and the search of a covering."""

from functools import partial
from random import Random
from statistics import mean
from time import perf_counter

from sage.all import QQ

from sage_arith_min import examples, selmer_group
from sage_arith_min.genus_two import sieve

R = QQ["x"]


def _seconds(call):
    start = perf_counter()
    call()
    return perf_counter() - start


def _seeded(count, draw):
    random, curves = Random("genus two"), []
    while len(curves) < count:
        if (f := draw(random)).degree() >= 5 and f.discriminant():
            curves.append(f)
    return curves


def _like_the_lmfdb(random):
    """y^2 + hy = g with tiny coefficients, as most curves of small discriminant are."""
    g, h = ([random.randint(low, 1) for _ in range(n)] for low, n in ((-1, 7), (0, 4)))
    return R(h) ** 2 + 4 * R(g)


def _two_digits(random):
    return R([random.randint(-99, 99) for _ in range(7)])


def _search(model, bound):
    """Search from scratch: no table is remembered."""
    sieve._table.cache_clear()
    sieve._bits.cache_clear()
    model.rational_points(bound)


def measure(yardstick, row, seconds_and_megabytes):
    """Print the rows of the section."""
    stick = min(_seconds(yardstick[0]) for _ in range(9))
    families = [
        ("curves with tiny coefficients", _seeded(40, _like_the_lmfdb)),
        ("two-digit sextics", _seeded(12, _two_digits)),
    ]
    for name, curves in families:
        selmer_group(curves[0])
        time = mean(_seconds(partial(selmer_group, f)) for f in curves)
        row(f"`selmer_group`, {name}", time, time / stick, "yardsticks")
    models = [
        examples.fisher_liu().simplify(),
        *selmer_group([-25, 8, -1, 0, 56, -63, -3]).coverings(),
    ]
    time = max(_seconds(partial(_search, model, 1000)) for model in models)
    row("a 2-covering to 1,000, the slowest", time, time / stick, "yardsticks")
    _, memory = seconds_and_megabytes([partial(_search, models[0], 1000)])
    row("the same, memory", None, memory, "MB")
