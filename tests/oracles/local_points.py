"""Models that are insoluble at level 0, and solubility at any place by brute force."""

from itertools import product

from sage.all import GF, ZZ, PolynomialRing, matrix

from sage_arith_min import QuadricIntersection


def norm_form_model(kind, p, rng):
    """A model whose reduction is a polygon with no component over F_p."""
    n = kind._raw_class.degree
    k = GF(p**n, "a")
    x = PolynomialRing(k, n, "x").gens()
    forms = [sum(k.gen() ** (j * p**i) * x[j] for j in range(n)) for i in range(n)]
    if n == 3:
        equations = [forms[0] * forms[1] * forms[2]]
    else:
        products = [forms[i] * forms[(i + 2) % n] for i in range(n)]
        equations = [
            sum(k.gen() ** (j * p**i) * f for i, f in enumerate(products)) for j in range(n)
        ]
    equations = [f.map_coefficients(lambda c: ZZ(c.polynomial()[0]), ZZ) for f in equations]
    if n == 5:
        entries = []
        for j, m in product(range(5), repeat=2):
            if j < m:
                terms = (
                    k.gen() ** (j * p**i + m * p ** (i + 1))
                    - k.gen() ** (m * p**i + j * p ** (i + 1))
                    for i in range(5)
                )
                entry = sum(t * f for t, f in zip(terms, forms))
                entries += [ZZ(entry[v].polynomial()[0]) for v in x]
        reduction = entries
    elif n == 4:
        rows = matrix(
            GF(p), [QuadricIntersection([f, f]).coefficients()[:10] for f in equations if f]
        )
        reduction = [ZZ(c) for c in rows.echelon_form()[:2].list()]
    else:
        reduction = kind(equations[0]).coefficients()
    return kind([c + p * rng.randint(-3, 3) for c in reduction])


def is_soluble_by_lifting(m, setting):
    """Lift all the solutions mod pi^k of an integral model of degree 2, 3 or 4, over an exact
    field, until Hensel's lemma applies or none is left."""
    pi, zero = setting.pi, setting.field.zero()

    def divides(k, value):
        return not value or setting.valuation(value) >= k

    digits = [zero, zero + 1]
    for digit in digits:  # it grows as it is read
        for other in (digit + g for g in setting.generators):
            if not any(divides(1, other - known) for known in digits):
                digits.append(other)
    equations = m.equations()
    n, gradients = equations[0].parent().ngens(), [f.gradient() for f in equations]

    def lifts(x):
        minors = matrix([[d(*x) for d in row] for row in gradients]).minors(len(equations))
        orders = [setting.valuation(minor) for minor in minors if minor]
        return orders and all(divides(2 * min(orders) + 1, f(*x)) for f in equations)

    pending = [
        (x, x.index(1))
        for x in product(digits, repeat=n)
        if next(filter(None, x[: m.degree()]), 0) == 1
    ]
    k = 1
    while pending := [(x, i) for x, i in pending if all(divides(k, f(*x)) for f in equations)]:
        if any(lifts(x) for x, _ in pending):
            return True
        pending = [
            ([a + pi**k * b for a, b in zip(x, step)], i)
            for x, i in pending
            for step in product(digits, repeat=n)
            if not step[i]
        ]
        k += 1
    return False
