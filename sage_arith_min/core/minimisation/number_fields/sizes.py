"""The size of a model over a number field: the sum of its sizes under all the embeddings."""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import islice

import numpy as np
from sage.all import AA, CDF, QQ, ZZ, QQbar, matrix, pari
from scipy.linalg import block_diag

from ...algebra.arrays import Array, Element, Field, array, from_matrix, identity, numerators
from ...places.number_field import NumberFieldPlaces
from ...reduction.floats import to_doubles


class Minkowski:
    """The ring of integers as a lattice in R^d, in which the size is the squared length."""

    def __init__(self, field: Field) -> None:
        self.field, self.places = field, NumberFieldPlaces(field)
        absolute = self.places.absolute
        self.degree, self.real_places = int(absolute.degree()), int(absolute.signature()[0])
        #: PARI's integral basis, which is reduced.
        self.basis = array(self.places.element(list(e)) for e in identity(QQ, self.degree))
        self._from_powers = from_matrix(~matrix([self.places.into(b).list() for b in self.basis]))
        #: At (basis element, place), its image. A pair of complex embeddings is one place.
        self.images = np.array([[complex(CDF(z)) for z in b] for b in absolute.pari_nf()[4][0]])
        self._vectors = self.realised(self.images)

    def realised(self, images: Array) -> Array:
        """Return real coordinates for images, whose last axis runs over the places."""
        pairs = np.sqrt(2) * np.ascontiguousarray(images[..., self.real_places :])
        return np.concatenate([images[..., : self.real_places].real, pairs.view(float)], axis=-1)

    def coordinates(self, values: Array) -> Array:
        """Return the coordinates of some elements in the basis, as rows."""
        powers = array(
            (c for x in values.flat for c in self.places.into(x).list()), values.size, -1
        )
        return powers.dot(self._from_powers)

    def column(self, coefficients: Array) -> Array:
        """Return a model as the beam search wants it."""
        rows = self.coordinates(array([*coefficients, self.field.one()]))
        return (to_doubles(numerators(rows)[0])[0] @ self._vectors).reshape(-1, 1)

    def log_size(self, coefficients: Array) -> float:
        """Return the logarithm of the size, to nearly the precision of a double."""
        integers, denominator = numerators(self.coordinates(coefficients))
        doubles, exponent = to_doubles(integers)
        scale = exponent * np.log(2) - float(ZZ(denominator).n().log())
        return float(np.log(((doubles @ self._vectors) ** 2).sum()) + 2 * scale)

    def multiplication(self, x: Element) -> Array:
        """Return the matrix by which a small element multiplies the real coordinates."""
        images = self.coordinates(array([x]))[0].astype(float) @ self.images
        blocks = ([[z.real, -z.imag], [z.imag, z.real]] for z in images[self.real_places :])
        return block_diag(*images[: self.real_places].real, *blocks)

    @cached_property
    def _gram(self) -> Array:
        """The exact inner products of the basis. They are rational if conjugation is an
        automorphism."""
        absolute, basis = self.places.absolute, list(map(self.places.into, self.basis))
        if absolute.is_totally_real() or absolute.is_CM():
            bar = absolute.complex_conjugation()
            return np.array([array(QQ((a * bar(b)).trace()) for b in basis) for a in basis])
        images = np.array([array(map(s, basis)) for s in absolute.embeddings(QQbar)])
        conjugates = np.array([array(z.conjugate() for z in row) for row in images])
        return np.array([array(AA(z.real()) for z in row) for row in images.T.dot(conjugates)])

    def size(self, coefficients: Array) -> Element:
        """Return the exact size."""
        rows = self.coordinates(coefficients)
        return (rows.T.dot(rows) * self._gram).sum()

    @cached_property
    def units(self) -> list[Element]:
        """Fundamental units, under GRH."""
        return [self.places.back(u) for u in self.places.absolute.units(proof=False)]

    @cached_property
    def small_integers(self) -> list[Element]:
        """The basis and a few of the other shortest integers, one of each pair of opposites."""
        gram = self._vectors @ self._vectors.T
        form = pari.matrix(*gram.shape, [ZZ(round(x * 2**20)) for x in gram.flat])
        bound = 2**20 * round(min(gram.diagonal().max() + 2 * self.degree, 4 * self.degree))
        rows = [np.array([int(c) for c in v]) for v in form.qfminim(bound, 200)[2]]
        rows.sort(key=lambda row: (round(row @ gram @ row, 6), row.tolist()))
        others = (row for row in rows if abs(row).sum() > 1 and np.gcd.reduce(row) == 1)
        return [
            *self.basis,
            *(self.basis.dot(row.astype(object)) for row in islice(others, self.degree)),
        ]


@lru_cache(maxsize=16)
def minkowski(field: Field) -> Minkowski:
    """Return the lattice of a number field."""
    return Minkowski(field)
