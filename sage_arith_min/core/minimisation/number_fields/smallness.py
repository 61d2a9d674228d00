"""Keeping a model small over a number field: short bases, and no large units.

This is the first stage of reduction, carried out under every embedding at once. The descent
of :mod:`...reduction.kempf_ness` gives a basis for each embedding. LLL over Z finds short
independent vectors, which give a short basis over the ring of integers, Euclidean or not. Each of
its vectors is then shortened by units and by integral multiples of the others.
"""

from __future__ import annotations

from typing import Sequence

import numpy as np
from sage.all import QQ, ComplexField

from ...algebra import linear
from ...algebra.arrays import Array, Element, array, identity, mapped, scaled
from ...algebra.representation import transform
from ...groups.walk import Walk
from ...places.number_field import NumberFieldPlaces
from ...reduction.kempf_ness import Frames, descend, factor_sizes
from ...reduction.lattices import closest_combination, lll
from .gluing import basis_near

#: A unit is large if the logarithm of an image is this far from their mean.
_SKEW = 2
#: At most this many weightings of the embeddings are tried.
_WEIGHTINGS = 27


def _length(values: Array) -> Element:
    return np.sum(mapped(lambda x: x.norm(), values)).sqrt()


def _realised(rows: Array) -> Array:
    return np.hstack([mapped(lambda x: x.real(), rows), mapped(lambda x: x.imag(), rows)])


def _nearest(basis: Array, target: Array, bits: int = 80) -> Array:
    """Return integers x with x * basis close to a target, for rows of complex numbers."""
    rows = _realised(np.vstack([basis, target]))
    sizes = [max(map(abs, row)) for row in rows]
    smallest = min(sizes[:-1])
    integers = mapped(lambda x: x.round(), scaled(rows, (max(sizes) / smallest << bits) / smallest))
    return closest_combination(integers[:-1], integers[-1])


class _Embeddings:
    """The real embeddings of a field, and one of each pair of complex ones."""

    def __init__(self, places: NumberFieldPlaces, values: Array) -> None:
        self.places, field = places, places.absolute
        self.units = array(places.back(u) for u in field.units(proof=False))
        numbers = (*values.flat, *self.units)
        height = max(c.height().nbits() for x in numbers for c in places.into(x).list())
        self.complex = ComplexField(200 + 4 * field.degree() * height)
        roots = field.polynomial().__pari__().polroots(precision=self.complex.prec())
        roots = [self.complex(root) for root in roots if root.imag() >= 0]
        self.powers = array((r**k for k in range(field.degree()) for r in roots), -1, len(roots))
        self.integers = array(places.element(list(e)) for e in identity(QQ, field.degree()))
        self.integer_images = self.images(self.integers).T
        self.unit_logs = [self._logs(self.images(array([u]))) for u in self.units]
        #: No unit may even out the images of a vector, and its smallest must survive rounding.
        self.bits = max(80, 40 + int(3 * sum(abs(logs).max() for logs in self.unit_logs)))

    def images(self, values: Array) -> Array:
        """Return the images of an array; a new first axis runs over the embeddings."""
        rows = array((c for x in values.flat for c in self.places.into(x).list()), values.size, -1)
        return rows.dot(self.powers).T.reshape(-1, *values.shape)

    def _logs(self, images: Array) -> Array:
        logs = np.array([float(_length(image).log()) for image in images])
        return logs - logs.mean()

    def balancing_unit(self, images: Array, degree: int = 1) -> Element:
        """Return the unit whose power of this degree best evens out the lengths of the images."""
        if not len(self.units):
            return self.places.field.one()
        logs = mapped(ComplexField(53), np.array([*self.unit_logs, self._logs(images) / degree]))
        return np.prod(self.units ** -_nearest(logs[:-1], logs[-1]))

    def frames(self, tensor: Array, axes: Sequence[int], is_real: bool) -> Frames:
        """Return matrices E such that an image of the tensor is E applied to its shortest form."""
        total = {f: identity(self.complex, n) for f, n in factor_sizes(tensor, axes).items()}
        for _ in range(self.complex.prec()):
            doubles = scaled(tensor, self.complex(~_length(tensor))).astype(complex)
            frames, arrived = descend(doubles.real if is_real else doubles, axes)
            frames = {f: mapped(lambda x: self.complex(complex(x)), m) for f, m in frames.items()}
            total = {f: total[f].dot(m) for f, m in frames.items()}
            if arrived:
                break
            tensor = transform(tensor, axes, {f: linear.inverse(m) for f, m in frames.items()})
        return total

    def _short_basis(self, bases: Array) -> Array:
        """Return a basis of O^n near independent short vectors of it as a lattice over Z."""
        n = bases.shape[1]
        spanning = bases.swapaxes(0, 1)[:, None] * self.integer_images[:, :, None]
        real = _realised(spanning.reshape(n * len(self.integers), -1))
        scale = (1 / max(map(abs, real.flat))) << self.complex.prec()
        move = lll(mapped(lambda x: x.round(), scaled(real, scale)))
        short = move.reshape(len(move), n, -1).dot(self.integers)
        return basis_near(self.places, short[linear.echelon(short.T)[1]])

    def _shortened(self, bases: Array) -> tuple[Array, Element]:
        """Return a matrix that shortens the rows, and the product of their new lengths."""
        n, result, improved = bases.shape[1], self._short_basis(bases), True
        rows = (self.images(result) @ bases).swapaxes(0, 1)

        def balance(i: int) -> None:
            unit = self.balancing_unit(rows[i])
            rows[i], result[i] = rows[i] * self.images(array([unit])), scaled(result[i], unit)

        for i in range(n):
            balance(i)
        while improved:
            improved = False
            for i in range(n):
                others = [j for j in range(n) if j != i]
                spanning = rows[others, None] * self.integer_images[:, :, None]
                spanning = spanning.reshape(-1, rows[i].size)
                multiples = _nearest(spanning, rows[i].ravel(), self.bits)
                shorter = rows[i] - multiples.dot(spanning).reshape(-1, n)
                if _length(shorter) < 0.99 * _length(rows[i]):
                    rows[i], improved = shorter, True
                    result[i] -= multiples.reshape(n - 1, -1).dot(self.integers).dot(result[others])
                    balance(i)
        return result, np.prod([_length(row) for row in rows])

    def shortening(self, bases: Array) -> Array:
        """Return an invertible integral matrix that shortens the rows of ``bases[embedding]``.

        Its determinant may have to be a large unit, whose n-th root then skews all the rows alike.
        So the embeddings are weighted by each such root in turn.
        """
        n, roots = bases.shape[1], [array([self.complex.one()] * len(bases))]
        for unit, logs in zip(self.units, self.unit_logs):
            if abs(logs).max() > _SKEW and n * len(roots) <= _WEIGHTINGS:
                root = array(abs(z).nth_root(n) for z in self.images(array([unit])).flat)
                roots = [weights * root**k for k in range(n) for weights in roots]
        found = (self._shortened(bases * weights[:, None, None]) for weights in roots)
        return min(found, key=lambda pair: pair[1])[0]


def tidied(places: NumberFieldPlaces, walk: Walk) -> Walk:
    """Go on by an integral move with unit determinant, if that halves the model's length."""
    with np.errstate(all="ignore"):  # small terms underflow, whatever the user's setting
        return _tidied(places, walk)


def _tidied(places: NumberFieldPlaces, walk: Walk) -> Walk:
    action, embeddings = walk.action, _Embeddings(places, walk.coefficients)
    real = places.absolute.signature()[0]
    frames = [
        embeddings.frames(image, action.representation.axes, k < real)
        for k, image in enumerate(embeddings.images(action.tensor(walk.coefficients)))
    ]
    moves = {f: embeddings.shortening(np.array([each[f] for each in frames])) for f in frames[0]}
    best = walk.apply(action.from_matrices(moves))
    images = embeddings.images(action.tensor(best.coefficients))
    best = best.scale(embeddings.balancing_unit(images, action.tensor_degree))
    best = best.apply(action.shift(best.coefficients, places.nearest_integer))
    before, after = (_length(embeddings.images(w.coefficients)) for w in (walk, best))
    return best if 2 * after < before else walk
