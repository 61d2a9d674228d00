"""The share of seeded curves whose generator each program finds in the same time.

The curves have rank 1 if Sha is finite, and ``ellrank`` at effort 1 finds no point on them. Each
attempt is a process of its own, which is killed when it has had its seconds of the processor.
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

from sage.all import QQ, EllipticCurve, pari

from sage_arith_min import find_generators

CURVES, SECONDS = 12, 2


def _in_pari(curve):
    return pari(list(curve.ainvs())).ellinit(precision=192)


def seeded_curves():
    """Mordell curves, curves with a point of order 2, and general curves, in turn."""
    draw = Random("descent").randint
    families = [
        lambda: [0, draw(-(10**5), 10**5)],
        lambda: [0, draw(-3000, 3000), 0, draw(-(10**5), 10**5), 0],
        lambda: [draw(0, 1), draw(-1, 1), draw(0, 1), draw(-(10**4), 10**4), draw(-(10**7), 10**7)],
    ]
    for family in cycle(families):
        for equation in iter(family, None):
            pari.setrand(1)
            curve = EllipticCurve(equation).minimal_model()
            _, upper, _, points = _in_pari(curve).ellrank(1, precision=192)
            if upper == 1 and not points:
                yield curve
                break


def _ours(curve):
    warnings.simplefilter("ignore")
    return find_generators(curve)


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
    curves = list(islice(seeded_curves(), CURVES))
    programs = {"`find_generators`": _ours, "`ellrank`": _ellrank, "`ellheegner`": _ellheegner}
    if shutil.which("mwrank"):
        programs["mwrank"] = _mwrank
    find_generators(EllipticCurve([0, 7823]))  # so that no attempt pays for imports
    for name, program in programs.items():
        solved = sum(_solves(program, curve) for curve in curves)
        share = f"{solved} of {CURVES} curves"
        print(f"| generator by {name} | {SECONDS} s | {share} | | |", flush=True)
