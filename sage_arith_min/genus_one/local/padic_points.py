"""Points over Q_p, for a model over Q.

A soluble model has level 0 once it is minimal (Theorem 2.1 of Fisher's *5-coverings*, and its
analogues). A smooth point mod p lifts. A point that reduces into the singular locus lies in the
lattice over that locus, or over its node, and that lattice again gives a model of level 0. There
are finitely many such models, and on one of them the point is smooth; so all are visited.
"""

from __future__ import annotations

from typing import Callable

import numpy as np
from sage.all import QQ, ZZ, gcd, matrix, pari

from ...core.algebra import linear, points
from ...core.algebra.arrays import Array, Element, array, mapped, to_matrix
from ...core.places import Place
from ...core.running.factoring import prime_factors
from ..base import residue_points
from ..base.raw import RawProjective

#: Gives rational coordinates that come closer to a point as its argument grows.
Approximation = Callable[[int], Array]


def point(model: RawProjective, place: Place) -> Approximation | None:
    """Return a point of a model of degree 3, 4 or 5 that is integral and of level 0."""
    action, factor = model.action, model.action.on_points[0]
    pending, seen = [model.walk()], set()
    while pending:
        walk = pending.pop()
        basis = action.complete(walk.parts, QQ)[factor]
        lattice = to_matrix(
            ZZ, points.normalised(basis.ravel()).reshape(basis.shape)
        ).hermite_form()
        if lattice in seen:
            continue
        seen.add(lattice)
        reduction = type(model)(place.residue_field, place.reduce(walk.coefficients))
        if (smooth := residue_points.smooth_point(reduction)) is not None:
            return _lift(model.at(walk), reduction, smooth, basis)
        spaces = residue_points.singular_spans(reduction, place)
        moves = (
            walk.apply(action.from_matrices({factor: place.lattice(space)})) for space in spaces
        )
        pending += [w for w in (model.saturate(w, place) for w in moves) if w.rise(place) == 0]
    return None


def _lift(
    model: RawProjective, reduction: RawProjective, smooth: Array, basis: Array
) -> Approximation:
    """Hensel's lemma, on as many equations and coordinates as cut out the curve there."""
    gradients = residue_points.jacobian_at(reduction, smooth)
    rows, columns = linear.echelon(gradients.T)[1], linear.echelon(gradients)[1]
    equations, p = model.equations(), ZZ(reduction.field.characteristic())

    def approximation(digits: int) -> Array:
        x = mapped(lambda c: QQ(c.lift()), smooth)
        for k in range(1, digits.bit_length() + 1):
            square = residue_points.jacobian_at(model, x)[np.ix_(rows, columns)]
            step = linear.solve(square, array((equations[i](*x) for i in rows), -1, 1))[:, 0]
            x[columns] = array(QQ(c % p ** (2**k)) for c in x[columns] - step)
        return x.dot(basis)

    return approximation


def suspects(model: RawProjective) -> list[Element]:
    """Return primes outside which an integral model of degree 3, 4 or 5 is soluble.

    The discriminant is not factored. If the reduction is nodal and has no smooth point, its
    components are all conjugate to others. In degrees 3 and 5 it is then a polygon of lines,
    which is its own Hessian; in degree 4 it lies on a pair of planes.
    """
    if model.degree == 4:
        first, second = (
            to_matrix(QQ, m) for m in model.action.representation.polarise(model.vector)
        )
        pencil = (first * QQ["t"].gen() + second).adjugate()
        rows = matrix(ZZ, [f.padded_list(4) for f in pencil.list()]).transpose()
    else:
        rows = matrix(ZZ, [list(model.vector), list(model.hessian())])
    degenerate = ZZ(pari(rows).mathnf().matdet()).gcd(ZZ(model.discriminant()))
    additive = gcd([ZZ(c) for c in model.c_invariants()])
    return sorted(
        {*prime_factors(30 * additive), *prime_factors(degenerate.prime_to_m_part(additive))}
    )
