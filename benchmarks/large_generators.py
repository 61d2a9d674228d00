"""The time that ``find_generators`` takes to find known generators of large height.

Usage: scripts/with-sage python benchmarks/large_generators.py FILE [--every N] [--no-heegner]

Each line of the file is a JSON object with these keys. Numbers may be written as strings.

- ``curve``: the a-invariants of an elliptic curve over Q.
- ``heights``: the canonical heights of its generators, as Sage gives them, to within 0.01.

A curve is solved if a point with the largest of those heights is found, with ``height=1500`` and
``timeout=60``. Times are of the processor, and include those of any second process.

The figures in docs/benchmarks.md are for 12 curves from A. Newton and J. Rouse (arXiv:2101.09390),
and for these 24 from J. E. Cremona's tables (https://github.com/JohnCremona/ecdata):

    476235m1 422450t1 453530k1 476425e1 429150k1 274950fk1 108300u1 216482p1 367668g1 177003i1
    259056bp1 232578r1 418914by1 38236c1 218310x1 487490j1 372190n1 199790c1 176526e1 474110j1
    239610e1 474555c1 225318r1 493038ek1
"""

import argparse
import json
import warnings
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

from composite import processor_seconds
from sage.all import QQ, EllipticCurve

from sage_arith_min import find_generators
from sage_arith_min.mordell_weil.analytic import HeegnerPoints


def time_to_find(curve, height):
    """Return the time as text, or say that the generator was not found."""
    found = []
    time = processor_seconds(lambda: found.extend(find_generators(curve, height=1500, timeout=60)))
    return f"{time:.2g} s" if any(abs(P.height() - height) < 0.01 for P in found) else "not found"


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every N-th curve")
    parser.add_argument("--no-heegner", action="store_true", help="do not use Heegner points")
    arguments = parser.parse_args()
    lines = arguments.file.read_text("utf-8").splitlines()[:: arguments.every]
    warnings.simplefilter("ignore")  # a generator that is not found is reported
    without_heegner = patch.object(HeegnerPoints, "stages", lambda *_: iter(()))
    print("| Conductor | Height | Time |\n|---|---|---|")
    with without_heegner if arguments.no_heegner else nullcontext():
        for record in map(json.loads, lines):
            curve = EllipticCurve(list(map(QQ, record["curve"])))
            height = max(map(float, record["heights"]))
            time = time_to_find(curve, height)
            print(f"| {curve.conductor()} | {height:.0f} | {time} |", flush=True)


if __name__ == "__main__":
    main()
