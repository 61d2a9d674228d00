"""The share of seeded curves whose generator each program finds in the same time.

The curves have rank 1 if Sha is finite, and ``ellrank`` at effort 1 finds no point on them. Each
attempt is a process of its own, which is killed when it has had its seconds of the processor. The
time of any second process counts too.
"""

import os
import re
import resource
import shutil
import signal
import subprocess
import warnings
from contextlib import suppress
from itertools import cycle, islice
from random import Random

from sage.all import QQ, ZZ, EllipticCurve, pari

from sage_arith_min import find_generators
from sage_arith_min.core.running import worker

#: The number of curves in each range of conductors, and the time for each.
CURVES, SECONDS = 20, 6


def _in_pari(curve):
    return pari(list(curve.ainvs())).ellinit(precision=192)


def _hard(families):
    """Take from each family in turn a curve on which ``ellrank`` finds no point."""
    for family in cycle(families):
        for curve in iter(family, None):
            pari.setrand(1)
            _, upper, _, points = _in_pari(curve := curve.minimal_model()).ellrank(1, precision=192)
            if upper == 1 and not points:
                yield curve
                break


def large_conductors():
    """Mordell curves, curves with a point of order 2, and general curves."""
    draw = Random("descent").randint
    families = [
        lambda: [0, draw(-(10**6), 10**6)],
        lambda: [0, draw(-3000, 3000), 0, draw(-(10**5), 10**5), 0],
        lambda: [draw(0, 1), draw(-1, 1), draw(0, 1), draw(-(10**4), 10**4), draw(-(10**7), 10**7)],
    ]
    return _hard([lambda family=family: EllipticCurve(family()) for family in families])


def small_conductors():
    """Quadratic twists of small curves, with conductors from 10^5 to 10^7."""
    draw = Random("twists").randint

    def twist():
        while True:
            equation = [draw(0, 1), draw(-1, 1), draw(0, 1), draw(-30, 30), draw(-100, 100)]
            d = ZZ(4 * draw(-100, 100) + 1)
            if len(pari(equation).ellinit()) and d.is_squarefree():
                curve = EllipticCurve(equation).quadratic_twist(d)
                if 10**5 < curve.conductor() < 10**7:
                    return curve

    return _hard([twist])


def _ours(curve):
    warnings.simplefilter("ignore")
    try:
        return find_generators(curve)
    finally:
        worker.stop_all()  # so that its time is counted


def _ellrank(curve):
    """Double the effort until there is a point."""
    prepared, effort = _in_pari(curve).ellrankinit(precision=192), 4
    while not (points := prepared.ellrank(effort, precision=192)[3]):
        effort *= 2
    return points.sage()


def _ellheegner(curve):
    return [_in_pari(curve).ellheegner().sage()]


def _mwrank(curve):
    """Search the quartics up to the logarithmic height 12, where the default is 10."""
    command, text = ["mwrank", "-q", "-v", "0", "-o", "-b", "12"], f"{list(curve.ainvs())}\n"
    output = subprocess.run(command, input=text, capture_output=True, text=True, check=False).stdout
    return [list(map(QQ, P)) for P in re.findall(r"\[([-\d/]+),([-\d/]+)\]", output)]


def _solves(program, curve):
    """Whether a program gives a point of infinite order in time."""
    if not (child := os.fork()):
        try:
            os.setpgid(0, 0)
            resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
            os._exit(0 if any(curve(P).has_infinite_order() for P in program(curve)) else 1)
        finally:
            os._exit(1)
    _, status, usage = os.wait4(child, 0)
    with suppress(ProcessLookupError):
        os.killpg(child, signal.SIGKILL)
    return status == 0 and usage.ru_utime + usage.ru_stime < SECONDS


def measure():
    programs = {"`find_generators`": _ours, "`ellrank`": _ellrank, "`ellheegner`": _ellheegner}
    if shutil.which("mwrank"):
        programs["mwrank"] = _mwrank
    find_generators([0, 7823])  # so that no attempt pays for imports
    for size, family in (("small", small_conductors), ("large", large_conductors)):
        curves = list(islice(family(), CURVES))
        for name, program in programs.items():
            share = f"{sum(_solves(program, curve) for curve in curves)} of {CURVES} curves"
            print(f"| {size} conductor, by {name} | {SECONDS} s | {share} |", flush=True)
