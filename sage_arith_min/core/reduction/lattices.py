"""LLL reduction, by PARI."""

from __future__ import annotations

import numpy as np
from sage.all import ZZ

from ..algebra.arrays import Array, array, to_pari


def lll(basis: Array) -> Array:
    """Return a unimodular U such that U * basis is reduced, for independent integer rows."""
    columns = to_pari(basis.T).qflll()
    return array((ZZ(x) for column in columns for x in column), len(basis), len(basis))


def closest_combination(basis: Array, target: Array) -> Array:
    """Return integers x with x * basis close to the target, for independent integer rows."""
    weight = sum(abs(x) for x in (*basis.flat, *target)) << len(basis)
    embedded = np.block(
        [
            [basis, np.zeros((len(basis), 1), dtype=object)],
            [target, np.array([weight], dtype=object)],
        ]
    )
    *combination, sign = next(row for row in lll(embedded) if row[-1])
    return array(-sign * x for x in combination)
