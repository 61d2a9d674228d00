"""The linear span of a singular locus, by linear algebra alone.

Let V be the zero set in projective space of some forms of one degree. Choose
coordinates greedily so that they span a linear space T that misses V; the others are the
*pivots*. Adding a pivot to T gives a space that meets V in a finite scheme, a *fibre*,
whose points are read from the multiplication matrices of its coordinate ring.

The fibres span the same space as V when V is linear, or a conic. When V is a plane
together with something smaller in the same 3-space, they span the plane or that space.
These are the loci that occur for genus one models with c4 = c6 = 0 (Lemmas 4.2 and 4.3
of Fisher's *5-coverings*), and in them a fibre has at most two points.

No Groebner basis, random choice or field extension is used, so any perfect residue field
will do, and so will Z/N.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Optional, Tuple

import numpy as np

from ..algebra import graded, linear
from ..algebra.arrays import Array, filled, mapped
from ..algebra.representation import monomials
from ..places import Place

#: A linear space: the new variable that each coordinate equals, or ``None`` for zero.
Slice = Tuple[Optional[int], ...]


def span_of_zeros(forms: Array, degree: int, variables: int, place: Place) -> Array:
    """Return a basis for the span of the common zeros of forms over the residue field.

    Each row of ``forms`` lists the coefficients of one, in lexicographic order.
    """
    forms, field = linear.echelon(forms)[0], place.residue_field

    @lru_cache(maxsize=None)
    def fibre(missing: tuple[int, ...], pivots: tuple[int, ...]) -> Array:
        """Return the span of the zeros where the pivots are equal and the rest is in T."""
        space = tuple(
            missing.index(i) if i in missing else len(missing) if i in pivots else None
            for i in range(variables)
        )
        maps = graded.quotient(_restrict(forms, degree, space), len(missing) + 1, degree, field)
        if not maps.size:
            return forms[:0, :variables]
        points = _span_of_scheme(maps, place)
        result = filled(field.zero(), len(points), variables)
        for i, variable in enumerate(space):
            if variable is not None:
                result[:, i] = points[:, variable]
        return result

    missing: tuple[int, ...] = ()
    for i in range(variables):
        if not len(fibre(missing, (i,))):
            missing += (i,)
    pivots = tuple(i for i in range(variables) if i not in missing)
    fibres = [fibre(missing, (i,)) for i in pivots]
    if len(pivots) == 2:  # two fibres may be tangent to a conic, but not three
        fibres.append(fibre(missing, pivots))
    return linear.echelon(np.vstack([forms[:0, :variables], *fibres]))[0]


def _restrict(forms: Array, degree: int, space: Slice) -> Array:
    """Restrict forms to a linear space."""
    columns, starts = _restriction_table(degree, space)
    return np.add.reduceat(forms[:, columns], starts, axis=1)


@lru_cache(maxsize=None)
def _restriction_table(degree: int, space: Slice) -> tuple[Array, Array]:
    """Return the monomials that survive, grouped by image, and where each group starts."""
    images = sorted(
        (sorted(image for i in index if (image := space[i]) is not None), column)
        for column, index in enumerate(monomials(len(space), degree))
        if all(space[i] is not None for i in index)
    )
    starts = [k for k in range(len(images)) if k == 0 or images[k][0] != images[k - 1][0]]
    return np.array([column for _, column in images]), np.array(starts)


def _span_of_scheme(maps: Array, place: Place) -> Array:
    """Return the span of a finite scheme, given a non-zero piece of its coordinate ring."""
    if maps.shape[1] == 1:
        # The one functional is evaluation at a point if it has rank 1. If not, there is no point.
        span = linear.echelon(maps[:, 0].T)[0]
        return span if len(span) == 1 else span[:0]
    return _span_of_eigenvalues(graded.multiplication_matrices(maps, place.residue_field), place)


def _span_of_eigenvalues(matrices: Array, place: Place) -> Array:
    """Return the span of the joint eigenvalues of commuting matrices: two at most."""
    variables, length, _ = matrices.shape
    flat = matrices.reshape(variables, length * length)
    if not length:
        return flat.T
    p = place.characteristic
    if not 0 < p <= length:
        # The trace form is the sum of P^T P over the points, with multiplicities.
        return linear.echelon(flat.dot(matrices.swapaxes(1, 2).reshape(flat.shape).T))[0]
    # A power of Frobenius is additive and kills exactly the nilpotent combinations.
    exponent = next(e for e in range(1, length + 1) if p**e >= length)
    powers = np.array([np.linalg.matrix_power(m, int(p**exponent)) for m in matrices])
    span = linear.echelon(powers.reshape(flat.shape).T)[0]
    for _ in range(exponent):
        span = mapped(place.frobenius_root, span)
    return span
