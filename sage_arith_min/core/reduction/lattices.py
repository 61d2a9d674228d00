"""LLL reduction, by PARI."""

from __future__ import annotations

from sage.all import ZZ, pari

from ..arrays import Array, array


def to_pari(values: Array) -> Array:
    """Convert a two-dimensional array to a PARI matrix."""
    return pari.matrix(*values.shape, list(values.flat))


def lll(basis: Array) -> Array:
    """Return a unimodular U such that U * basis is reduced, for independent integer rows."""
    columns = to_pari(basis.T).qflll()
    return array((ZZ(x) for column in columns for x in column), len(basis), len(basis))
