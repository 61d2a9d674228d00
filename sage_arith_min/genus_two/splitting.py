"""A hyperbolic basis for a quadratic form over a number field, by lattice reduction.

If a form is a sum of hyperbolic planes, a maximal integral lattice for it is unimodular. In a basis
of that which is short for a majorant, the form has coefficients whose size depends only on the
field. Then a small combination is isotropic, and its hyperbolic plane splits off the lattice. No
class group or unit is needed.

A form is its symmetric matrix, and a lattice is a matrix whose rows are a basis over Z.
"""

from __future__ import annotations

from itertools import combinations
from math import prod
from random import Random
from typing import Iterator

import numpy as np
from sage.all import QQ, ZZ, ComplexField, PolynomialRing, QuadraticForm, matrix, pari, vector
from sage.structure.element import Vector

from ..core.algebra import linear
from ..core.algebra.arrays import (
    Array,
    Element,
    Field,
    Matrix,
    array,
    from_matrix,
    identity,
    mapped,
    to_matrix,
)
from ..core.places.number_field import IdealPlace, NumberFieldPlaces
from ..core.reduction.lattices import lll
from .isotropy import isotropic_vector, restricted

#: The number of majorants that are tried for one isotropic vector.
_ROUNDS = 200


def _diagonalised(gram: Matrix) -> tuple[list[Element], Matrix]:
    """Return the values of a form on an orthogonal basis, and that basis."""
    form, columns = QuadraticForm(gram.base_ring(), 2 * gram).rational_diagonal_form(True)
    return [form[i, i] for i in range(gram.nrows())], columns.transpose()


def _flattened(rows: Matrix) -> Matrix:
    """Return the rational coordinates of some vectors."""
    return matrix(QQ, [[c for x in row for c in x.list()] for row in rows])


def _spanned(rows: Matrix) -> Matrix:
    """Return the lattice that some vectors span over Z."""
    field, flat = rows.base_ring(), _flattened(rows)
    denominator, d = flat.denominator(), field.degree()
    columns = pari((flat * denominator).change_ring(ZZ).transpose()).mathnf(0)
    entries = [QQ(c) / denominator for column in columns for c in column]
    numbers = [field(entries[i : i + d]) for i in range(0, len(entries), d)]
    return matrix(field, len(columns), rows.ncols(), numbers)


def _enlarged(gram: Matrix, place: IdealPlace) -> Array:
    """Return vectors that span a unimodular lattice at a place where an integral form is split.

    They are integral at all other places.
    """
    inverse = next(x for x in (~place.ideal).basis() if place.valuation(x) == -1)
    form, basis, random = from_matrix(gram), identity(place.field, gram.nrows()), Random(0)
    while True:
        current = restricted(form, basis)
        radical = linear.annihilator(place.reduce(current), place.residue_field)
        if not len(radical):
            return basis
        # A vector of the radical can be divided by pi if pi^2 divides its value.
        divided = place.reduce(restricted(current, place.lift(radical)), 1)
        (row,), (pivot,) = linear.echelon(
            isotropic_vector(divided, place, random).dot(radical)[None]
        )
        basis[pivot] = mapped(lambda x: x * inverse, place.lift(row).dot(basis))


def _majorant_rows(values: list[Element], coordinates: Matrix) -> Array:
    """Return integer rows for vectors with these coordinates in an orthogonal basis. Their squared
    lengths are about a constant times the sum of |value * coordinate^2| over all embeddings."""
    field = coordinates.base_ring()
    numbers = [*values, *coordinates.list(), *field.polynomial()]
    height = max(c.height().nbits() for x in numbers for c in field(x).list())
    bits = 60 + 4 * field.degree() * height
    complexes = ComplexField(2 * bits)
    images = []
    for root in map(complexes, pari(field.polynomial()).polroots(precision=2 * bits)):
        weights = [abs(complexes(a.polynomial()(root))).sqrt() << bits for a in values]
        images.append(
            [[w * complexes(x.polynomial()(root)) for w, x in zip(weights, v)] for v in coordinates]
        )
    return np.array(
        [
            array(part.round() for row in rows for x in row for part in (x.real(), x.imag()))
            for rows in zip(*images)
        ]
    )


def _shortened(gram: Matrix, lattice: Matrix, frame: Matrix) -> Matrix:
    """Return a lattice in a basis that is short for the majorant that a basis of the space gives,
    when that is made orthogonal."""
    values, orthogonal = _diagonalised(frame * gram * frame.transpose())
    move = lll(_majorant_rows(values, lattice * ~(orthogonal * frame)))
    return to_matrix(gram.base_ring(), move) * lattice


def _small_zeros(gram: Matrix, count: int, random: Random) -> Iterator[Vector]:
    """Yield vectors of 0, 1 and -1 at which a form very likely vanishes, out of ``count`` random
    ones. A random linear function of the form's value is evaluated modulo 2^64."""
    n, flat = gram.nrows(), _flattened(matrix(gram.list()).transpose())
    weights = vector(ZZ, [random.getrandbits(64) for _ in range(flat.ncols())])
    residues = [int(x) % 2**64 for x in flat * flat.denominator() * weights]
    form = np.array(residues, dtype=np.uint64).view(np.int64).reshape(n, n)
    generator = np.random.default_rng(random.getrandbits(64))
    is_used = generator.random((count, n)) < generator.uniform(1, 6, (count, 1)) / n
    samples = is_used * generator.choice([-1, 1], (count, n))
    zeros = samples[((samples @ form * samples).sum(axis=1) == 0) & is_used.any(axis=1)]
    return (vector(ZZ, row) for row in sorted(zeros.tolist(), key=np.count_nonzero))


def _isotropic(gram: Matrix, lattice: Matrix) -> Vector:
    """Return a small isotropic vector of a split form, given a short unimodular lattice."""
    field, n, random = gram.base_ring(), gram.nrows(), Random(0)
    if n == 2:
        roots = PolynomialRing(field, "x")([gram[1, 1], 2 * gram[0, 1], gram[0, 0]]).roots
        return vector(field, [roots()[0][0], 1] if gram[0, 0] else [1, 0])
    for attempt in range(_ROUNDS):
        count = 4096 << min(attempt, 4)
        for combination in _small_zeros(lattice * gram * lattice.transpose(), count, random):
            if not (v := combination * lattice) * gram * v:
                return v
        draws = [random.randint(-2, 2) for _ in range(n * lattice.nrows())]
        if (frame := matrix(field, n, lattice.nrows(), draws) * lattice).determinant():
            lattice = _shortened(gram, lattice, frame)
    raise NotImplementedError(
        f"a model exists, but the search for isotropic vectors found none: it is meant for fields "
        f"of small degree and discriminant, and not for {field}"
    )


def _planes(gram: Matrix, lattice: Matrix) -> list[Matrix]:
    """Return orthogonal hyperbolic planes that fill the space, given a unimodular lattice."""
    lattice = _shortened(gram, lattice, gram.parent().one())
    short = lattice.matrix_from_rows(lattice.pivot_rows())
    gram, lattice = short * gram * short.transpose(), lattice * ~short
    e = _isotropic(gram, lattice)
    f = next(v / (v * gram * e) for v in gram.parent().one() if v * gram * e)
    plane = matrix([e, f - (f * gram * f) / 2 * e])
    if gram.nrows() == 2:
        return [plane * short]
    # The vectors of the lattice that are orthogonal to e are unimodular modulo e.
    rest = (plane * gram).right_kernel_matrix()
    pairings = _flattened(lattice * gram * e.column())
    kernel = (pairings * pairings.denominator()).change_ring(ZZ).left_kernel().basis_matrix()
    coordinates = kernel.change_ring(gram.base_ring()) * lattice * ~plane.stack(rest)
    others = _planes(rest * gram * rest.transpose(), _spanned(coordinates[:, 2:]))
    return [plane * short, *(other * rest * short for other in others)]


class IntegralForm:
    """A form in six variables over a number field, with determinant -root^2.

    A multiple of it with integral entries is kept, over a field with an integral generator.
    """

    def __init__(self, gram: Matrix, root: Element) -> None:
        self.given = NumberFieldPlaces(gram.base_ring())
        self.field: Field = self.given.absolute
        self.places = NumberFieldPlaces(self.field)
        entries = mapped(self.given.into, from_matrix(gram))
        self.scale = self.places.denominator(entries)
        self.gram = to_matrix(self.field, entries) * self.scale
        bad = self.field.ideal(2 * self.given.into(root) * self.scale**3)
        self.primes = [IdealPlace(self.places, ideal) for ideal, _ in bad.factor()]

    def obstacle(self) -> str | None:
        """Name a completion over which the form is not a sum of hyperbolic planes, if any."""
        nf, (values, _) = self.field.pari_nf(), _diagonalised(self.gram)
        if any(map(sum, zip(*(nf.nfeltsign(a) for a in values)))):
            return "the reals"
        pairs = [(-1, -1), *combinations(values, 2)]  # the first is the invariant of a split form
        for place in self.primes:
            if prod(nf.nfhilbert(a, b, place.ideal.pari_prime()) for a, b in pairs) != 1:
                return f"the completion at {IdealPlace(self.given, place.ideal)}"
        return None

    def planes(self) -> list[Matrix]:
        """Return three orthogonal pairs of isotropic vectors with product 1, if there is no
        obstacle."""
        vectors = [identity(self.field, 6), *(_enlarged(self.gram, p) for p in self.primes)]
        rows = to_matrix(self.field, np.vstack(vectors))
        integers = [self.places.element(list(e)) for e in identity(QQ, self.field.degree())]
        lattice = _spanned(matrix([w * row for w in integers for row in rows]))
        pairs = (matrix([e, f * self.scale]) for e, f in _planes(self.gram, lattice))
        return [to_matrix(self.given.field, mapped(self.given.back, from_matrix(p))) for p in pairs]
