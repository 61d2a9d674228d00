"""12-descent: a generator of height 861, and the search in degree 12."""

import resource
from functools import partial
from random import Random
from time import process_time
from unittest.mock import patch

from sage.all import EllipticCurve, pari

from sage_arith_min import composite_coverings, selmer_group, two_coverings
from sage_arith_min.core.running import worker
from sage_arith_min.genus_one.search import flags, osculating

#: 176526e1, whose generator has the height 861.05.
CURVE, HEIGHT, BOUND = [1, -1, 1, -23159180396, -1406133430693091], 861.05, 10**18


def processor_seconds(call):
    """The time of the processor, in this process and in any second one."""

    def now():
        worker.stop_all()
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return process_time() + children.ru_utime + children.ru_stime

    start = now()
    call()
    return now() - start


def _qflll():
    """The time of one call of ``qflll`` on the lattice of a disc modulo 19. The lattices of a
    search differ from a reduced one by about as much."""
    random, q = Random(0), 19

    def entry(i, j):
        return q**j * (random.randrange(q ** (11 - j)) if i > j else i == j)

    bases = [
        pari.matrix(12, 12, [entry(i, j) for i in range(12) for j in range(12)]) for _ in range(100)
    ]
    return processor_seconds(lambda: [basis.qflll() for basis in bases]) / len(bases)


def _from_models(curve, cubic, quadrics, coverings):
    coverings += composite_coverings(cubic, quadrics)
    images = (
        m.covering_map(curve)(P) for m in coverings for P in m.rational_points(BOUND, first=True)
    )
    if abs(next(images).height() - HEIGHT) > 0.01:
        raise RuntimeError("the point has the wrong height")


def _lattices(model):
    """Search from scratch. Return the time, that of the discs, and the number of lattices."""
    discs = []

    def timed(*arguments):
        discs.append(processor_seconds(partial(osculating.congruences, *arguments)))
        return osculating.congruences(*arguments)  # from the cache

    osculating.congruences.cache_clear()
    with patch.object(flags, "reduced", wraps=flags.reduced) as counter:
        model.rational_points(BOUND)
    osculating.congruences.cache_clear()
    with patch.object(flags, "congruences", timed):
        time = processor_seconds(partial(model.rational_points, BOUND))
    return time, sum(discs), counter.call_count


def measure(yardstick, row, seconds_and_megabytes):
    """Print the rows of the section."""
    curve, coverings = EllipticCurve(CURVE), []
    (quartic,), (cubic,) = two_coverings(curve), selmer_group(curve, 3).coverings()
    work = partial(_from_models, curve, cubic, quartic.four_coverings()[0], coverings)
    stick, memory = min(processor_seconds(yardstick[0]) for _ in range(9)), []
    time = processor_seconds(lambda: memory.append(seconds_and_megabytes([work])[1]))
    row("height 861, from the cubic and the quadrics", time, time / stick, "yardsticks")
    row("the same, growth of memory", None, memory[0], "MB")
    time, discs, count = _lattices(coverings[0])
    row(
        f"degree 12 to 10^18, each of {count} lattices",
        time / count,
        time / count / _qflll(),
        "x `qflll`",
    )
    print(f"| the share of the discs in that | | {discs / time:.0%} |", flush=True)
