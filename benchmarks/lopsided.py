"""Reducing lopsided models, in which a few coefficients have 400 digits and the rest have one."""

from random import Random
from statistics import median

from sage.all import RR, EllipticCurve
from workloads import GENUS_ONE, KINDS, builder, timed

# isort: split
from oracles.helpers import LENGTHS, smooth_model  # on the path that workloads sets

from sage_arith_min import BinaryQuartic, Genus2Covering, Hypercube

DIGITS = 400


def models(kind):
    """Yield seeded lopsided models of one kind, each with a name."""
    rng = Random(f"lopsided {kind.__name__}")
    k = rng.randrange(10 ** (DIGITS - 1), 10**DIGITS)
    coefficients = [rng.randint(-9, 9) for _ in range(LENGTHS[kind])]
    coefficients[3 if kind is BinaryQuartic else 0] = k
    yield "one large coefficient", smooth_model(kind, coefficients)
    if kind in GENUS_ONE:
        yield "y^2 = x^3 + k", kind.from_elliptic_curve(EllipticCurve([0, k]))
    if kind is not Genus2Covering:
        curve = EllipticCurve([0, k, 1, -k - 1, 0])
        points = [curve(0, 0), curve(1, 0)] if kind is Hypercube else [curve(0, 0)]
        yield "huge j-invariant", kind.from_elliptic_curve(curve, *points)


def measure(yardstick, row):
    """Print the rows of the section. The yardstick is taken anew each time, since the machine's
    speed drifts."""
    for kind in KINDS:
        for name, model in models(kind):
            time, small = timed(builder(model)().reduce)
            stick = median(timed(call)[0] for call in yardstick)
            before, after = (f"10^{float(RR(m.size()).log10()):.0f}" for m in (model, small))
            work = f"`reduce`, `{kind.__name__}`, {name}, from {before} to {after}"
            row(work, time, time / stick, "yardsticks")
