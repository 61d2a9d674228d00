"""Descent on curves of genus 2 whose ranks are known.

Usage: scripts/with-sage python benchmarks/published_ranks.py FILE [--every N]

It times ``selmer_group`` on each curve, and compares ``rank_bounds`` with each positive rank.

Each line of the file is a JSON object with these keys. Numbers may be written as strings.

- ``sextic``: the coefficients of f, from the constant term up, for the curve y^2 = f(x).
- ``rank``: the rank of its Jacobian. A line without one is passed over.

The figures in docs/benchmarks.md are for 343 curves that T. Fisher and J. Yan list in
https://github.com/TomAFisher/Cassels-Tate-pairing--Genus-2, and 24 more from the LMFDB
(https://www.lmfdb.org/Genus2Curve/Q/). They have to be converted to this format.
"""

import argparse
import json
import warnings
from functools import partial
from pathlib import Path
from statistics import mean

from composite import processor_seconds
from sage.all import QQ
from workloads import yardstick

from sage_arith_min import rank_bounds, selmer_group


def time_selmer_groups(sextics):
    call = yardstick()
    stick = min(processor_seconds(call) for _ in range(9))
    selmer_group(sextics[0])  # so that no curve pays for imports
    time = mean(processor_seconds(partial(selmer_group, f)) for f in sextics)
    print(
        f"selmer_group, {len(sextics)} curves: {time * 1000:.0f} ms on average, "
        f"or {time / stick:.2g} yardsticks",
        flush=True,
    )


def compare_ranks(curves):
    bounds, times = [], []
    for f, rank in curves:
        times.append(processor_seconds(lambda f=f: bounds.append(rank_bounds(f))))
        if bounds[-1] != (rank, rank):
            print(f"y^2 = {f} has rank {rank}, and the bounds are {bounds[-1]}", flush=True)
    reached = sum(lower == rank for (lower, _), (_, rank) in zip(bounds, curves))
    proved = sum(lower == upper for lower, upper in bounds)
    print(f"rank_bounds, {len(curves)} curves of positive rank:")
    print(f"  the lower bound is the rank on {reached}, and the bounds meet on {proved}")
    print(f"  {mean(times):.2g} s on average, and {max(times):.2g} s at most")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every N-th curve")
    arguments = parser.parse_args()
    records = map(json.loads, arguments.file.read_text("utf-8").splitlines())
    curves = [(QQ["x"](list(map(QQ, r["sextic"]))), int(r["rank"])) for r in records if "rank" in r]
    if not (curves := curves[:: arguments.every]):
        parser.error("no line of the file has a rank")
    warnings.simplefilter("ignore")  # bounds that do not meet are printed
    time_selmer_groups([f for f, _ in curves])
    if positive := [(f, rank) for f, rank in curves if rank]:
        compare_ranks(positive)


if __name__ == "__main__":
    main()
