"""Compare ``simplify`` with genus 2 models that were minimised and reduced by another program.

Usage: scripts/with-sage python benchmarks/published_models.py FILE [--every N]

Each model is moved by a matrix with three-digit entries that is not unimodular, and is then
simplified. The size of the result is compared with that of the model in the file.

Each line of the file is a JSON object with these keys. Numbers may be written as strings.

- ``sextic``: the coefficients of f, from the constant term up.
- ``scale``: lambda.
- ``form``: the 21 coefficients of H, in the order of docs/conventions.md.

The figure in docs/benchmarks.md is for 1,145 models that T. Fisher and J. Yan reduced in Magma,
for curves of the LMFDB. They are in https://github.com/TomAFisher/Cassels-Tate-pairing--Genus-2,
and have to be converted to this format. There z24 has the other sign: either negate it, or pass
``--convention antidiagonal``.
"""

import argparse
import json
from pathlib import Path
from random import Random
from statistics import geometric_mean

from sage.all import QQ
from workloads import hidden

from sage_arith_min import Genus2Covering


def ratio_of_sizes(record, convention, random):
    """Return the size that ``simplify`` reaches, divided by that of the record's model."""
    sextic, form = (list(map(QQ, record[key])) for key in ("sextic", "form"))
    model = Genus2Covering(sextic, QQ(record["scale"]), form, convention=convention)
    return hidden(model, random).simplify().size() / model.size()


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every N-th model")
    parser.add_argument("--convention", choices=["pfaffian", "antidiagonal"], default="pfaffian")
    arguments = parser.parse_args()
    lines = list(enumerate(arguments.file.read_text("utf-8").splitlines(), 1))
    ratios = []
    for number, line in lines[:: arguments.every]:
        ratios.append(ratio_of_sizes(json.loads(line), arguments.convention, Random(number)))
        if ratios[-1] > 1:
            print(f"line {number}: {float(ratios[-1]):.3g} times as large", flush=True)
    smaller, larger = sum(r < 1 for r in ratios), sum(r > 1 for r in ratios)
    print(f"{len(ratios)} models: {smaller} smaller, {ratios.count(1)} equal, {larger} larger")
    print(f"geometric mean of the ratio of sizes: {geometric_mean(map(float, ratios)):.2f}")


if __name__ == "__main__":
    main()
