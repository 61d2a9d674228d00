"""Print the times and their ratios as a Markdown table. Run by ``make benchmark``.

Name sections (usual, real, lopsided, fields, congruences, growth, factoring, klein, points,
descent, composite, odd_descent, genus_two, high_degree) to run only those.
"""

import re
import resource
import sys
from functools import partial
from pathlib import Path
from random import Random
from statistics import mean, median
from time import perf_counter

import composite as twelve_descent
import descent as generators
import genus_two as jacobians
import high_degree as normal_curves
import lopsided as lopsided_models
import odd_descent as odd_selmer_groups
import points as point_search
import workloads
from sage.all import EllipticCurve, Jacobian, pari
from workloads import GENUS_ONE, KINDS, builder, hidden, number_field_models, real_curves

from sage_arith_min import (
    BinaryQuartic,
    KleinMatrix,
    PfaffianModel,
    TernaryCubic,
    examples,
    visible_coverings,
)


def seconds(calls):
    """The mean time of one pass through some calls."""
    start = perf_counter()
    for call in calls:
        call()
    return (perf_counter() - start) / len(calls)


def side_by_side(ours, baseline, rounds=5):
    """Median times of two lists of calls that take turns, after a turn to warm up."""
    times = [(seconds(ours), seconds(baseline)) for _ in range(rounds + 1)][1:]
    return median(a for a, _ in times), median(b for _, b in times)


def row(work, time, ratio, unit):
    taken = "" if time is None else f"{float(f'{time * 1000:.3g}'):g} ms"
    print(f"| {work} | {taken} | {ratio:.3g} {unit} |", flush=True)


def against(work, ours, baseline, unit="yardsticks", rounds=11):
    time, reference = side_by_side(ours, baseline, rounds)
    row(work, time, time / reference, unit)


def calling(method, models, **options):
    return [
        lambda build=build: getattr(build(), method)(**options) for build in map(builder, models)
    ]


def usual(yardstick):
    named = [("Wuthrich's example", [examples.wuthrich()] * 5)]
    named += [(f"usual `{kind.__name__}`", workloads.usual(kind)) for kind in KINDS]
    for name, models in named:
        against(f"`simplify`, {name}", calling("simplify", models), yardstick, rounds=3)
        quick = calling("simplify", models, effort=0)
        against(f"effort 0, {name}", quick, yardstick)

    quartics, theirs = (
        workloads.usual(BinaryQuartic),
        pari("(q, p) -> hyperellred(hyperellminimalmodel([Pol(q), Pol(p)]))"),
    )
    baseline = [partial(theirs, m.coefficients()[3:], m.coefficients()[:3]) for m in quartics]
    against(
        "effort 0, usual `BinaryQuartic`",
        calling("simplify", quartics, effort=0),
        baseline,
        "x PARI",
    )
    against(
        "`c_invariants`, degree 5",
        calling("c_invariants", workloads.usual(PfaffianModel)),
        yardstick,
    )

    # Sage remembers elliptic curves, so each cubic is used once.
    cubics = workloads.usual(TernaryCubic, 240)
    ours = iter(calling("jacobian", cubics[:120]))
    forms = iter([m.equations()[0] for m in cubics[120:]])
    against(
        "`jacobian`, cubic",
        [lambda: next(ours)()] * 20,
        [lambda: Jacobian(next(forms))] * 20,
        "x Sage",
        rounds=5,
    )


def real(yardstick):
    """Models of real curves: the time, and how far the sizes from two hidden copies differ."""
    unit, rng = side_by_side(yardstick, yardstick)[0], Random(0)
    for kind in GENUS_ONE:
        times, ratios = [], []
        for _, curve, point in real_curves(3):
            for model in (kind.from_elliptic_curve(curve, P) for P in (None, point)):
                copies, start = [hidden(model, rng) for _ in range(2)], perf_counter()
                sizes = [copy.simplify().size() for copy in copies]
                times.append((perf_counter() - start) / 2)
                ratios.append(float(max(sizes) / min(sizes)))
        name = f"real curves, `{kind.__name__}`"
        row(f"{name}, median", median(times), median(times) / unit, "yardsticks")
        row(f"{name}, ratio of sizes, mean", None, mean(ratios), "x")
        row(f"{name}, ratio of sizes, worst", None, max(ratios), "x")
    for kind in GENUS_ONE[1:]:
        twist = kind.from_elliptic_curve(workloads.TWIST)
        against(f"twist, `{kind.__name__}`", calling("simplify", [twist]), yardstick, rounds=1)


def lopsided(yardstick):
    lopsided_models.measure(yardstick, row)


def fields(yardstick):
    """Small models over number fields, hidden by five-digit matrices and large units."""
    for name, field in number_field_models.FIELDS.items():
        rng, worst = Random(name), []
        for kind in KINDS:
            models = [number_field_models.small_model(kind, field, rng) for _ in range(3)]
            copies = [number_field_models.hidden(model, rng) for model in models]
            time, unit = side_by_side(calling("reduce", copies), yardstick, rounds=1)
            ratios = [float(a.reduce().size() / b.size()) for a, b in zip(copies, models)]
            worst.append((time, time / unit, max(ratios)))
        time, ratio, size = map(max, zip(*worst))
        row(f"`reduce` over {name}, worst kind", time, ratio, "yardsticks")
        row(f"`reduce` over {name}, worst size", None, size, "x")


def congruences(yardstick):
    """The twelve 5-coverings of 2834d1 and of 3384a1, which has many minimal models."""
    for name, pair in [
        ("2834d1", ([1, -1, 1, -8109, -279017], [1, 0, 0, -607, 5721])),
        ("3384a1", ([-3940059, -3832955098], [-84, 164])),
    ]:
        work = [partial(visible_coverings, *map(EllipticCurve, pair), 5)]
        against(f"`visible_coverings`, {name}", work, yardstick * 5, rounds=1)


def seconds_and_megabytes(calls):
    """The time, and the peak growth of resident memory, counted as at least 1 MB (Linux only)."""

    def megabytes(name):
        return int(re.findall(name + r":\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024

    Path("/proc/self/clear_refs").write_text("5")
    start, time = megabytes("VmRSS"), seconds(calls)
    return time, max(megabytes("VmHWM") - start, 1)


def growth(_):
    steps = [
        ("30 to 300 digits", workloads.with_digits, 30, 300),
        ("300 to 3,000 digits", workloads.with_digits, 300, 3000),
        ("divisor 6^10 to 6^100", workloads.with_divisor, 6**10, 6**100),
    ]
    for name, make, small, large in steps:
        results = []
        for kind in KINDS:
            larger, smaller = (calling("simplify", [make(kind, n)]) for n in (large, small))
            seconds(smaller)
            before, after = seconds_and_megabytes(smaller), seconds_and_megabytes(larger)
            results.append((after[0], after[0] / before[0], after[1] / before[1]))
        time, ratio, memory = map(max, zip(*results))
        row(f"{name}, worst kind", time, ratio, "x the time")
        row(f"{name}, worst kind", None, memory, "x the memory")


def factoring(_):
    for kind in KINDS:
        time = seconds(calling("simplify", [workloads.with_divisor(kind, workloads.HARD**3)]))
        row(f"`{kind.__name__}` pushed by N^3, N of 120 digits", time, time, "s")


def klein(yardstick):
    quadrics = workloads.curve_of_degree_11()
    matrix = KleinMatrix.from_curve(quadrics)
    against(
        "`from_curve`, degree 11",
        [lambda: KleinMatrix.from_curve(quadrics)],
        yardstick,
        rounds=1,
    )
    against("`jacobian`, degree 11", calling("jacobian", [matrix]), yardstick, rounds=1)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    row("peak memory of the whole process", None, gigabytes, "GB")


def points(yardstick):
    point_search.measure(yardstick, row, seconds_and_megabytes)


def genus_two(yardstick):
    jacobians.measure(yardstick, row, seconds_and_megabytes)


def high_degree(yardstick):
    normal_curves.measure(yardstick, row, seconds)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    row("peak memory of the whole process", None, gigabytes, "GB")


def descent(_):
    generators.measure()


def composite(yardstick):
    twelve_descent.measure(yardstick, row, seconds_and_megabytes)


def odd_descent(yardstick):
    odd_selmer_groups.measure(yardstick, row, seconds)


def main():
    yardstick = [workloads.yardstick()] * 3
    print(f"One yardstick is {side_by_side(yardstick, yardstick)[0] * 1000:.3g} ms.\n")
    print("| Work | Time | Ratio |\n|---|---|---|")
    for section in (
        usual,
        real,
        lopsided,
        fields,
        congruences,
        growth,
        factoring,
        klein,
        points,
        descent,
        composite,
        odd_descent,
        genus_two,
        high_degree,
    ):
        if section.__name__ in sys.argv or len(sys.argv) == 1:
            section(yardstick)


if __name__ == "__main__":
    main()
