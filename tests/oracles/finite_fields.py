"""The points of a model over a small finite field, by trying every one."""

from itertools import product

from sage.all import ProjectiveSpace

from sage_arith_min import Hypercube, RubiksCube, TwoTwoForm


def points_by_trial(m):
    field = m.base_ring()
    line = [tuple(x) for x in ProjectiveSpace(field, 1)]
    if isinstance(m, (TwoTwoForm, Hypercube)):
        (f,) = (m if isinstance(m, TwoTwoForm) else m.two_two_forms()[0]).equations()
        return [(x, y) for x, y in product(line, line) if not f(*x, *y)]
    m = m.cubics()[0] if isinstance(m, RubiksCube) else m
    if m.degree() == 2:
        candidates = [(*x, y) for x in line for y in field]
    else:
        candidates = map(tuple, ProjectiveSpace(field, m.degree() - 1))
    equations = m.equations()
    return [x for x in candidates if not any(f(*x) for f in equations)]
