"""One transformation that does the work of several local ones.

At each prime a local transformation gives a lattice for every factor of the group; a scalar
counts as a 1 x 1 matrix. These glue to a module over the ring of integers, and a global
transformation is a choice of bases. :mod:`.classes` arranges for those to exist.
"""

from __future__ import annotations

from math import prod
from typing import Any, NamedTuple, Sequence, Tuple

import numpy as np
from sage.all import pari

from ...algebra import linear
from ...algebra.arrays import Array, Element, array, identity, scaled
from ...groups.action import Action, Parts
from ...places.number_field import IdealPlace, NumberFieldPlaces
from .classes import Plan, lattice_factors

Local = Sequence[Tuple[IdealPlace, Parts]]
Ideal = Any

#: Above this PARI is asked for a generator in full. A recent Sage multiplies out a compact form,
#: whose exponents can then run into the millions.
_LARGE_REGULATOR = 20


class Module(NamedTuple):
    """The sum of the free modules on the rows, with the last one multiplied by an ideal."""

    rows: Array
    ideal: Ideal


def _generator(places: NumberFieldPlaces, ideal: Ideal) -> Element:
    bnf = places.absolute.pari_bnf(proof=False)
    if bnf.bnf_get_reg() > _LARGE_REGULATOR and len(ideal.gens()) > 1:
        found = bnf.bnfisprincipal(ideal.pari_hnf(), 3)[1]
        return places.back(places.absolute(bnf.nfbasistoalg(found)))
    (generator,) = ideal.gens_reduced(proof=False)
    return places.back(generator)


def _depth(place: IdealPlace, square: Array) -> int:
    """Return a k for which the lattice of a matrix lies between pi^k O^n and pi^-k O^n."""
    return max(0, -place.content(square), -place.content(linear.inverse(square)))


def _glued(places: NumberFieldPlaces, squares: Sequence[tuple[IdealPlace, Array]]) -> Module:
    """Return the module that has these lattices at these places, and O^n at all others."""
    field, n = places.absolute, len(squares[0][1])
    deep = prod((place.ideal ** _depth(place, m) for place, m in squares), start=field.ideal(1))
    rows, ideals = list(identity(places.field, n)), [deep] * n
    for place, square in squares:  # each spans its lattice there, and is negligible elsewhere
        elsewhere = deep * places.into(places.denominator(square))
        rows += list(square)
        ideals += [elsewhere / place.ideal ** elsewhere.valuation(place.ideal)] * n
    return _module(places, np.array(rows), ideals)


def _module(places: NumberFieldPlaces, rows: Array, ideals: Sequence[Ideal]) -> Module:
    """Return the sum of the rows times the ideals. Its basis comes from a triangular one with
    small ideals, and so is small if the module is close to O^n."""
    field, n = places.absolute, rows.shape[1]
    nf = field.pari_nf()
    columns = pari.matrix(n, len(rows), [places.into(x) for x in rows.T.flat])
    basis, coefficients = nf.nfhnf([columns, [ideal.pari_hnf() for ideal in ideals]])
    small = [field.ideal(nf.idealred(ideal)) for ideal in coefficients]
    small = [field.ideal(1) if ideal.is_principal(proof=False) else ideal for ideal in small]
    scalars = [_generator(places, field.ideal(a) / b) for a, b in zip(coefficients, small)]
    triangle = array((places.element(x) for column in basis for x in column), n, n)
    columns = pari.matrix(n, n, [places.into(x) for x in (triangle.T * array(scalars)).flat])
    basis, coefficients = nf.rnfsteinitz([columns, [ideal.pari_hnf() for ideal in small]])[:2]
    rows = array((places.element(x) for column in basis for x in column), n, n)
    return Module(rows, field.ideal(coefficients[n - 1]))


def _free_basis(places: NumberFieldPlaces, module: Module, twist: Ideal, index: Ideal) -> Array:
    """Return a basis of ``twist`` times the submodule of this index, which must be free."""
    n, nf = len(module.rows), places.absolute.pari_nf()
    ideals = [twist] * (n - 1) + [twist * module.ideal * index]
    basis, coefficients = nf.rnfsteinitz([pari.matid(n), [a.pari_hnf() for a in ideals]])[:2]
    change = array((places.element(x) for column in basis for x in column), n, n)
    change[-1] = scaled(change[-1], _generator(places, places.absolute.ideal(coefficients[n - 1])))
    return change.dot(module.rows)


def basis_near(places: NumberFieldPlaces, rows: Array) -> Array:
    """Return a basis of O^n that consists of small combinations of n independent integral rows,
    given that these span a submodule of small index."""
    one = places.absolute.ideal(1)
    module = _module(places, linear.inverse(rows), [one] * len(rows))
    return _free_basis(places, module, one, one).dot(rows)


def glue(places: NumberFieldPlaces, action: Action, local: Local, plan: Plan) -> Parts:
    """Return a global transformation with these local lattices, changed as the plan says."""
    local = [(place, action.complete(parts, places.field)) for place, parts in local]
    bases, excess = {}, places.absolute.ideal(1)
    for i, twist, index in zip(lattice_factors(action), plan.twists, plan.indices):
        module = _glued(places, [(place, action.basis(parts, i)) for place, parts in local])
        bases[i] = _free_basis(places, module, twist, index)
        excess *= twist ** action.degree(i)
    # Together the twists have multiplied the model by a principal ideal.
    parts = action.compose(action.homothety(~_generator(places, excess)), action.from_bases(bases))
    return action.compose(parts, _translation(places, action, local))


def _translation(places: NumberFieldPlaces, action: Action, local: Local) -> Parts:
    """Return the translation to make first, so that the bases alone finish the work."""
    result = list(action.neutral)
    for i, factor in enumerate(action.factors):
        if len(factor.shape) != 1:
            continue
        targets = []
        for place, parts in local:
            bases = action.complete((*parts[:i], None, *parts[i + 1 :]), places.field)
            depth = sum(_depth(place, action.basis(parts, j)) for j in range(len(parts)) if j != i)
            targets.append((place, action.compose(action.invert(bases), parts)[i], 2 * depth))
        result[i] = array(
            places.approximate([(p, r[k], depth) for p, r, depth in targets])
            for k in range(factor.shape[0])
        )
    return tuple(result)
