"""The other pencils that a model gives, whose Jacobians have its n-torsion with another pairing."""

from __future__ import annotations

from collections import Counter
from itertools import chain, count, islice, product
from math import factorial, prod
from typing import Iterator

import numpy as np

from ...core.algebra import linear
from ...core.algebra.arrays import Array, array, filled, scaled
from ...core.algebra.representation import FIXED
from ..base.raw import RawGenusOne
from ..pfaffian import algebra as pfaffians
from ..projection.links import RAW_CLASSES
from .hesse import from_linear_part, hessian, linear_part


def require_characteristic(model: RawGenusOne) -> None:
    """Refuse a characteristic that divides 6n."""
    if (p := model.field.characteristic()) and 6 * model.degree % p == 0:
        raise NotImplementedError(
            f"this needs a characteristic that does not divide {6 * model.degree}, got {p}"
        )


def _orbit_directions(model: RawGenusOne) -> Iterator[Array]:
    """Yield the velocities of the model under the special linear groups."""
    representation, vector = model.action.representation, linear_part(model)

    def velocity(factor: int, a: int, b: int) -> Array:
        result = filled(model.field.zero(), len(vector))
        for (target, source, power), multiple in representation.shear(factor, a, b).items():
            result[target] += (power == 1) * multiple * vector[source]
        return result

    for factor, n in dict(zip(representation.axes, representation.shape)).items():
        for a, b in product(range(n * (factor != FIXED)), repeat=2):
            yield velocity(factor, a, b) - (velocity(factor, 0, 0) if a == b else 0)


def _multinomials(model: RawGenusOne) -> Array:
    """Return, for each coefficient, that of its monomial in a power of the sum of the variables."""
    representation, variables = model.action.representation, model.action.on_points[0]
    powers = (
        Counter(i for i, factor in zip(index, representation.axes) if factor == variables).values()
        for index in representation.indices
    )
    return array(factorial(sum(each)) // prod(map(factorial, each)) for each in powers)


def _gradients(model: RawGenusOne) -> Array:
    """Return the gradients of c4 and c6 at a smooth model, each divided by its degree.

    They vanish along the orbit, which has codimension 2. On the model and on its Hessian they have
    the values c4, c6 and c6, c4^2, by Euler's relation and the invariants of the pencil.
    """
    (c4, c6), zero = model.c_invariants(), model.field.zero()
    rows = [[*row, zero, zero] for row in _orbit_directions(model)]
    rows += [[*linear_part(model), c4, c6], [*hessian(model), c6, c4 * c4]]
    return linear.echelon(array((x for row in rows for x in row), len(rows), -1))[0][:, -2:].T


def contravariants(model: RawGenusOne) -> list[RawGenusOne]:
    """Return the contravariants P and Q. At a singular model they are interpolated."""
    require_characteristic(model)
    gradients = _interpolated(model) if model.is_singular() else _gradients(model)
    return [from_linear_part(model, row * _multinomials(model)) for row in gradients]


def _interpolated(model: RawGenusOne) -> Array:
    field, n = model.field, model.degree
    size = 6 * n // (6 - n)  # the degree of c6, and half that of the discriminant
    if 0 < field.characteristic() <= 3 * size + 1:
        raise NotImplementedError(
            f"in characteristic {field.characteristic()} the model must be non-singular"
        )
    kinds = (RAW_CLASSES[n](field, model.hesse(field(1), field(k))) for k in count())
    direction = linear_part(next(other for other in kinds if not other.is_singular()))
    line = (
        (t, from_linear_part(model, linear_part(model) + scaled(direction, t)))
        for t in map(field, count(1))
    )
    samples = dict(islice(((t, other) for t, other in line if not other.is_singular()), size))
    weights = {t: prod(u / (u - t) for u in samples if u != t) for t in samples}
    return sum(scaled(_gradients(other), weights[t]) for t, other in samples.items())


def _doubled_pencil(model: RawGenusOne) -> list[Array]:
    """Return two models of degree 5 that span the pencil for which the pairing is squared.

    Among the combinations of P, T(P) and T^2(P), for the Pfaffians P, two lie in the span of the
    ten quadrics Omega_ij. Their coordinates there are the models.
    """
    operator, omega = pfaffians.quadric_operator(model.vector), pfaffians.omega(model.vector)
    powers = [pfaffians.pfaffians(model.vector)]
    powers += [powers[0].dot(operator), powers[0].dot(operator).dot(operator)]
    complement = linear.annihilator(omega, model.field).T
    relations = linear.relations(np.array([p.dot(complement).ravel() for p in powers]), model.field)
    quadrics = (sum(scaled(p, c) for p, c in zip(powers, row)) for row in relations)
    return [np.transpose(linear.combinations_for(omega, rows)).ravel() for rows in quadrics]


def partner(model: RawGenusOne, power: int) -> RawGenusOne:
    """Return a smooth member of the pencil for one of the kind's ``pairing_powers``.

    Which member depends only on the invariants of the smooth model. Its own Hessian spans the rest.
    """
    if power == 1:
        return model
    require_characteristic(model)
    first, second = (
        _doubled_pencil(model) if power == 2 else map(linear_part, contravariants(model))
    )
    sums = (first + scaled(second, model.field(k)) for k in range(1, 12))  # 12 at most are singular
    for vector in chain([first, second], sums):
        if not (other := from_linear_part(model, vector)).is_singular():
            return other
    raise NotImplementedError(
        f"this pencil has no smooth member over the prime field of {model.field}"
    )
