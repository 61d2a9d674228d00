"""The shortest real form of a model, seen from any lattices.

Write the tensor as E S, as in :mod:`.balance`. Every model of the same curve with the same
invariants has the same S, and a sublattice B only replaces E by B E. So one descent serves all the
minimal models. Each is judged by the size that it has in the Minkowski-reduced bases, and those
bases give a start for the search that does not depend on the input's.

For a group beyond :func:`.signs.is_within_reach`, the bases are only reduced by LLL or BKZ, E is
only as accurate as that needs, and nothing is canonical.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice, product
from math import log2, prod

import numpy as np
from cypari2 import Gen
from sage.all import QQ, pari

from ..algebra.arrays import Array, to_pari
from ..algebra.representation import transform
from ..groups.action import LARGEST_SEARCHED
from ..groups.walk import Walk
from . import minkowski, signs
from .balance import as_integers, balance, in_frames
from .covariant import Newton, WorkingPrecisionError, truncated
from .floats import to_doubles
from .kempf_ness import Frames, polish
from .lattices import Sublattices, block_reduced, from_columns, pairwise_reduced

#: The inner products must be known this well, relative to the shorter of two vectors.
_ACCURACY = minkowski.TOLERANCE / 100
#: Beyond this working precision, a start that depends on the input is accepted.
_MOST_BITS = 2000
#: Likewise beyond this many reduced bases, for all the factors together.
_MOST_BASES = 1500
#: Doubles can reduce a sublattice whose entries, times the ratio of the lengths in E, are below
#: this.
_SMALL_INDEX = 2.0**14
#: They can first shorten a basis of integers below this, without any rounding.
_EXACT = 2**48
#: This many lattices are scored at once, which bounds the memory.
_BLOCK = 1024


class Shape:
    """The E and S of a model over Q. ``walk`` goes on to the balanced model that they refer to."""

    def __init__(self, walk: Walk) -> None:
        self._action, self._axes = action, axes = walk.action, walk.action.representation.axes
        moves, exponents, bases = balance(action.tensor(walk.coefficients), axes)
        self.walk = walk.apply(action.from_unimodular(moves))
        self._tensor = action.tensor(self.walk.coefficients)
        self._is_small = signs.is_within_reach(action)
        self._shortest = in_frames(self._tensor, axes, exponents, bases)
        if self._is_small:
            frames, self._shortest, error = polish(self._shortest, axes)
        else:
            frames, error = {f: np.eye(len(basis)) for f, basis in bases.items()}, 1.0
        self._frames = {
            f: to_pari(as_integers(exponents[f], bases[f] @ frames[f]).T) for f in frames
        }
        self._correct_bits = -log2(error)
        #: Whether everything that has been asked so far is independent of the input's basis.
        self.is_canonical = self._is_small
        #: Whether rotating the reduced bases would change the size. A rotation keeps the length
        #: of a tensor, but changes the sum of the squares of the coefficients of a form.
        self.depends_on_rotation = action.representation.has_powers
        self._sharpen(0)

    def _sharpen(self, skewness: float) -> bool:
        """Make E accurate enough for lattices this far from round; say if it has changed."""
        needed = skewness - log2(_ACCURACY)
        if needed <= self._correct_bits or not self._is_small:
            return False
        height = max(x.nbits() for x in self._tensor.flat)
        bits = 2 * (int(needed) + height) + 32
        if bits < _MOST_BITS:
            newton = Newton(self._tensor, self._axes)
            newton.frames = {f: _inverse(from_columns(e), bits) for f, e in self._frames.items()}
            with suppress(WorkingPrecisionError):
                inverses = newton.settle(bits)
                self._frames = {f: to_pari(_inverse(x, bits).T) for f, x in inverses.items()}
                self._shortest = to_doubles(transform(self._tensor, self._axes, inverses))[0]
                self._correct_bits = bits / 2
                return True
        self.is_canonical = False
        return False

    def _reduced(self, factor: int, basis: Array | None) -> tuple[Gen, Gen]:
        """Return an LLL-reduced basis of a sublattice as columns, and its real image."""
        frame = self._frames[factor]
        columns = pari.matid(len(frame)) if basis is None else to_pari(basis.T)
        columns *= (frame * columns).qflll()
        return columns, frame * columns

    def _large_basis(self, factor: int, basis: Array | None) -> Array:
        """Return a reduced basis of a sublattice as rows: by BKZ, if no search will follow."""
        rows, image = map(from_columns, self._reduced(factor, basis))
        return block_reduced(image).dot(rows) if len(rows) > LARGEST_SEARCHED else rows

    def _real_bases(self, factor: int, bases: Array) -> Array:
        """Return nearly reduced real bases for a batch of sublattices, in doubles."""
        real, is_done = np.empty(bases.shape), np.zeros(len(bases), bool)
        if self._is_small and bases.max() < _EXACT:
            frame = to_doubles(from_columns(self._frames[factor]))[0]
            limit = _SMALL_INDEX * np.abs(frame).max(axis=1).min()
            short = bases.astype(float)
            if short.max() > limit >= 1:
                short = pairwise_reduced(short)
            is_done = np.abs(short).max(axis=(1, 2)) <= limit
            real[is_done] = pairwise_reduced(short[is_done] @ frame)
        for i in np.flatnonzero(~is_done):
            real[i] = to_doubles(from_columns(self._reduced(factor, bases[i])[1]))[0]
        return real

    def _logarithmic_sizes(self, bases: Frames) -> Array:
        """Return the logarithms of the sizes in some batches of real bases, scaled to covolume
        1."""
        tensors, scales = self._shortest[None] / np.linalg.norm(self._shortest), 0
        for factor in self._axes:  # each axis in turn is moved from the front to the back
            _, n, *rest = tensors.shape
            basis = bases.get(factor, np.eye(n)[None])
            moved = tensors.reshape(len(tensors), n, -1).swapaxes(1, 2) @ basis.swapaxes(1, 2)
            tensors, scales = moved.reshape(-1, *rest, n), scales + np.linalg.slogdet(basis)[1] / n
        lengths = np.linalg.norm(self._action.representation.collect(tensors), axis=1)
        return np.nan_to_num(2 * (np.log(lengths + 1e-300) - scales), nan=1e9, posinf=1e9)

    def scores(self, batch: Sublattices) -> Array:
        """Return how far from round some lattices are: to first order, the logarithm of the size
        that they give. It depends only on the successive minima, and so on no choice."""
        count = max(map(len, batch.values()), default=0)
        if count > _BLOCK:
            blocks = (slice(i, i + _BLOCK) for i in range(0, count, _BLOCK))
            return np.hstack([self.scores({f: x[b] for f, x in batch.items()}) for b in blocks])
        total = 0
        for factor, sublattices in batch.items():
            bases = self._real_bases(factor, sublattices)
            if self._is_small:
                minkowski.reduce_all(bases)
            volumes = np.linalg.slogdet(bases)[1] * 2 / bases.shape[1]
            total += self._axes.count(factor) * (np.log((bases**2).sum(axis=(1, 2))) - volumes)
        return np.nan_to_num(total, posinf=1e9)

    def sizes(self, batch: Sublattices, is_optional: Array | bool = False) -> Array:
        """Return the logarithms of the sizes on some lattices before any search, up to a constant.

        A lattice with several reduced bases costs far more. If it is optional, it is given a huge
        size instead.
        """
        bases = {f: self._real_bases(f, sublattices) for f, sublattices in batch.items()}
        if not self._is_small:
            return self._logarithmic_sizes(bases)
        for real_bases in bases.values():
            minkowski.reduce_all(real_bases)
        is_unique = np.all([minkowski.are_unique(x) for x in bases.values()], axis=0)
        sizes = self._logarithmic_sizes(bases)
        lengths = np.hstack([np.abs(real).max(axis=2) for real in bases.values()])
        is_precise = lengths.min(axis=1) > lengths.max(axis=1) / _SMALL_INDEX  # or ties are noise
        sizes[~is_unique & is_optional] = 1e9
        for i in np.flatnonzero(~is_unique & is_precise & np.logical_not(is_optional)):
            real = {f: bases[f][i] for f in bases}
            tied = self._tied_bases({f: x @ x.T for f, x in real.items()})
            sizes[i] = self._logarithmic_sizes({f: tied[f] @ real[f] for f in real}).min()
        return sizes

    def _tied_bases(self, grams: Frames) -> Frames:
        """Return a batch with every choice of a reduced basis for each factor."""
        options = [minkowski.reduced_bases(gram, _MOST_BASES) for gram in grams.values()]
        self.is_canonical &= prod(map(len, options)) <= _MOST_BASES
        return dict(zip(grams, map(np.array, zip(*islice(product(*options), _MOST_BASES)))))

    def start(self, sublattices: Sublattices) -> Walk:
        """Go on to the model on some lattices, in reduced bases and the standard order and
        signs if the group has them."""
        if not self._is_small:
            bases = {f: self._large_basis(f, sublattices.get(f)) for f in self._frames}
            return on_lattices(self.walk, bases)
        while True:
            reduced = {f: self._reduced(f, sublattices.get(f)) for f in self._frames}
            real = {f: from_columns(image) for f, (_, image) in reduced.items()}
            grams = {f: to_doubles(x.dot(x.T))[0] for f, x in real.items()}
            shortest = min(gram.diagonal().min() for gram in grams.values())
            if not self._sharpen(-log2(shortest + 1e-300) / 2):
                break
        tied, best = self._tied_bases(grams), [0]
        if any(len(bases) > 1 for bases in tied.values()):
            sizes = self._logarithmic_sizes({f: tied[f] @ to_doubles(real[f])[0] for f in real})
            best = list(np.flatnonzero(sizes < sizes.min() + minkowski.TOLERANCE))
        rows = {f: from_columns(columns) for f, (columns, _) in reduced.items()}
        walks = (
            on_lattices(self.walk, {f: tied[f][i].astype(object).dot(rows[f]) for f in rows})
            for i in best
        )
        return min(map(_without_translation, walks), key=signs.rank)


def _inverse(square: Array, bits: int) -> Array:
    """Return a positive multiple of the inverse of an integer matrix, to twice this many bits."""
    columns = to_pari(square.T)
    return truncated(from_columns(columns.matadjoint() * columns.matdet().sign()), 2 * bits)


def _without_translation(walk: Walk) -> Walk:
    """Settle the order and the signs whatever translation the model has had, and then that."""
    action = walk.action
    centred = action.act(action.shift(walk.coefficients, lambda x: x), walk.coefficients)
    walk = walk.apply(signs.standard_parts(action, centred))
    return walk.apply(action.shift(walk.coefficients, lambda x: QQ(x.ceil())))


def on_lattices(walk: Walk, bases: dict[int, Array]) -> Walk:
    """Go on to the model over Q that has these lattices, and the same invariants."""
    action = walk.action
    moved = walk.apply(action.from_unimodular(bases))
    if all(abs(to_pari(basis).matdet()) == 1 for basis in bases.values()):
        return moved
    weight = action.determinant(action.homothety(QQ(2)), QQ).valuation(2)
    moved = moved.scale(abs(walk.determinant / moved.determinant).nth_root(weight))
    return moved.apply(action.clearing_shift(moved.coefficients))
