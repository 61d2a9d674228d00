"""Three calls on harder and harder input, to show how far each can go.

Usage: scripts/with-sage python benchmarks/limits.py singular|three_descent|selmer_elements

Each case runs in a process of its own, and is stopped after ``--seconds`` on the clock. The times
that are printed are of the processor, and include those of any second process.
"""

import argparse
import resource
from functools import partial
from itertools import islice
from random import Random

from composite import processor_seconds
from sage.all import QQ, EllipticCurve, NumberField, fork, matrix, vector
from workloads import number_field_models

from sage_arith_min import Genus2Covering, NormalCurve, examples, model_of_curve, selmer_group

PLANE = QQ["x,y,z"]


def _in_general_coordinates(form, random):
    """Apply a seeded change of coordinates with one-digit entries, which makes a form dense."""
    while not (square := matrix(3, 3, lambda *_: random.randint(-3, 3))).det():
        pass
    return form(*(square * vector(PLANE.gens())))


def _projected(model, random):
    """Return the image of a normal curve under a seeded projection to the plane.

    Its equation is the relation of degree n between three linear forms on the curve.
    """
    n, ideal = model.degree(), model.curve().defining_ideal()
    forms = [sum(random.randint(-2, 2) * x for x in ideal.ring().gens()) for _ in range(3)]
    monomials = (sum(PLANE.gens()) ** n).monomials()
    values = [ideal.reduce(monomial(*forms)) for monomial in monomials]
    terms = sorted({term for value in values for term in value.monomials()})
    rows = matrix([[value.monomial_coefficient(term) for term in terms] for value in values])
    (relation,) = rows.left_kernel().basis()
    return relation.denominator() * sum(c * monomial for c, monomial in zip(relation, monomials))


def singular():
    """``model_of_curve``, on plane curves with more and more singular points."""
    random, (x, y, z) = Random("singular"), PLANE.gens()
    curves = {
        "(x^2 + y^2)^2 - 3y(x^2 + y^2) + x = 7": "(x^2 + y^2)^2 - 3y(x^2 + y^2) + x = 7",
        "y^3 = (x^2 + 2)^2 (x - 3)^2": "y^3 = (x^2 + 2)^2 (x - 3)^2",
        "a sextic with three triple points, birational to Selmer's cubic": _in_general_coordinates(
            3 * (x * y) ** 3 + 4 * (y * z) ** 3 + 5 * (z * x) ** 3, random
        ),
        "Wuthrich's quintic, projected": _projected(examples.wuthrich().simplify(), random),
    }
    for n in (6, 7, 9):
        normal = NormalCurve.from_elliptic_curve(EllipticCurve([0, 0, 1, -1, 0]), n)
        curves[f"37a1 in degree {n}, projected"] = _projected(normal, random)
    model_of_curve("y^2 = (x - 5)^2 (x^3 + 1)")  # so that no case pays for imports
    for name, curve in curves.items():
        yield name, lambda curve=curve: f"degree {model_of_curve(curve)[0].degree()}"


def _curves_near(digits, random):
    """Yield seeded curves whose conductors lie within a factor of 2 of a power of ten."""
    while True:
        a4, a6 = (random.randint(-k, k) for k in (10 ** (digits // 3), 10 ** (digits // 2 - 1)))
        curve = EllipticCurve([1, 0, 0, a4 // 4, a6 or 1])
        if 10**digits // 2 < curve.conductor() < 2 * 10**digits:
            yield curve


def three_descent():
    """The 3-Selmer group, for growing conductors."""
    random = Random("conductors")
    curves = [curve for digits in (6, 9) for curve in islice(_curves_near(digits, random), 5)]
    selmer_group([0, 0, 1, -1, 0], 3)  # so that no case pays for imports
    for curve in [*curves, EllipticCurve([1, 0, 0, -1278, -50657])]:
        name = f"{list(curve.ainvs())}, of conductor {float(curve.conductor()):.1e}"
        yield name, lambda curve=curve: f"dimension {selmer_group(curve, 3).dimension()}"


def _there_and_back(polynomial):
    field = NumberField(polynomial, "a")
    model = number_field_models.small_model(Genus2Covering, field, Random("elements"))
    Genus2Covering.from_selmer_element(model.sextic(), *model.selmer_element())
    return "a model"


def selmer_elements():
    """``Genus2Covering.from_selmer_element``, on the pair of a random model over a number field."""
    x = QQ["x"].gen()
    for polynomial in [x**2 + 10**9 + 7, *(x**d - x - 1 for d in (2, 4, 6, 8, 10))]:
        yield str(polynomial), partial(_there_and_back, polynomial)


def _measured(call):
    outcome = []
    time = processor_seconds(lambda: outcome.append(call()))
    processes = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    kilobytes = max(resource.getrusage(process).ru_maxrss for process in processes)
    return f"{outcome[0]} | {time:.3g} s | {kilobytes / 2**20:.1f} GB"


def main():
    tables = {table.__name__: table for table in (singular, three_descent, selmer_elements)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", choices=tables)
    parser.add_argument("--seconds", type=int, default=60, help="the limit for each case")
    arguments = parser.parse_args()
    print("| Input | Result | Time | Peak memory |\n|---|---|---|---|", flush=True)
    for name, call in tables[arguments.table]():
        cells = fork(_measured, timeout=arguments.seconds)(call)
        print(f"| {name} | {cells.replace('NO DATA (timed out)', 'stopped | |')} |", flush=True)


if __name__ == "__main__":
    main()
