r"""The 6- and 12-coverings that lie above two coverings of degrees n and n + 1, for n = 2 or 3.

The idea is that of T. Fisher, *Finding rational points on elliptic curves using 6-descent and
12-descent*. Let C and D be the coverings. Every isomorphism from D to C is the projection from a
point of D, and so is an n x (n + 1) matrix M, up to a scalar. (For a quartic, M gives x : z.) The
isomorphisms that keep the invariant differential form a genus one normal curve of degree n(n + 1),
and those that negate it form another. Such a curve covers D, by the kernel of M; and it covers C,
by the image of that kernel under the isomorphism itself.

No number field is needed here. Modulo a large prime both coverings are elliptic curves, and the
isomorphisms are translations. The quadrics through their matrices are recognised as rational.

EXAMPLES::

    sage: from sage_arith_min import BinaryQuartic, TernaryCubic
    sage: from sage_arith_min.descent.composite import Pair
    sage: E = EllipticCurve([0, 0, 1, -1, 0])
    sage: pair = Pair(*(k.from_point(E(0, 0))[0]._raw for k in (BinaryQuartic, TernaryCubic)))
    sage: model = pair.curve(1)
    sage: model.degree, model.jacobian().is_isomorphic(E)
    (6, True)
"""

from __future__ import annotations

from itertools import count
from typing import Iterator

import numpy as np
from cypari2 import Gen
from sage.all import GF, QQ, ZZ, Integer, Rational, is_prime, pari

from ..core.algebra.arrays import Array, Matrix, from_matrix, to_matrix
from ..core.algebra.residues import Residues, over_integers
from ..core.minimisation.simplification import simplified
from ..core.running.deadline import checkpoint
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.morphisms.targets import target_for
from ..genus_one.normal import simplification
from ..genus_one.normal.coordinates import monomials_at
from ..genus_one.normal.embedding import Embedding
from ..genus_one.normal.functionals import kernel_at, saturated, word_prime_for
from ..genus_one.normal.omega import recognised
from ..genus_one.normal.raw import RawNormal
from ..genus_one.projection.matrices import kernel
from ..genus_one.projection.modular_fibres import chart_modulo, is_good, without_proofs
from .isogeny_coverings import negated


def _integers(values: Array | Gen) -> Array:
    return np.array([int(x) for x in values], object)


def _in_pari(rows: Array, p: Integer) -> Gen:
    return pari.matrix(*rows.shape, rows.ravel().tolist()).Mod(p)


def _interpolated(sources: Array, images: Array, p: Integer) -> Array:
    """Return the entries of the matrix that takes some points to others, modulo a prime."""
    n, one = images.shape[1], np.eye(images.shape[1], dtype=object)
    equations = [
        np.outer(x[b] * one[a] - x[a] * one[b], y).ravel()
        for y, x in zip(sources, images)
        for b in x.nonzero()[0][:1]
        for a in range(n)
        if a != b
    ]
    (solution,) = _in_pari(np.array(equations), p).matker()
    return _integers(solution.lift())


class Pair:
    """Smooth models ``low`` and ``high`` over Q, of degrees n and n + 1, with isomorphic Jacobians.

    They should be small, since the prime is some hundred times as long as their coefficients.
    """

    def __init__(self, low: RawGenusOne, high: RawGenusOne) -> None:
        self.low, self.high, self.jacobian = low, high, high.jacobian()
        #: The invariants of ``low`` are those of ``high``, times the powers of this.
        self.scale: Rational = target_for(low, self.jacobian)[1]

    def _good_prime(self, bits: int) -> Integer:
        p = ZZ(2) ** bits
        while not (is_good(self.low, p := p.next_probable_prime()) and is_good(self.high, p)):
            pass
        return p

    def _matrices(self, sign: int, p: Integer) -> Array:
        """Return the matrices of 2n(n + 1) + 1 isomorphisms modulo a prime, as rows.

        On the Jacobian they are Q -> sign (Q + kG). A matrix is determined by 2n + 2 points Q,
        because each of its equations is a section of degree 2n + 1.
        """
        n, below = self.low.degree, chart_modulo(self.low, p, self.jacobian, self.scale)
        above, points, total = (
            chart_modulo(self.high, p, self.jacobian, 1),
            2 * n + 2,
            2 * n * (n + 1) + 1,
        )
        curve = above.target
        for step in (G for x in count() for G in curve.lift_x(curve.base_ring()(x), all=True)):
            multiples = [step]
            while len(multiples) < total + points and not multiples[-1].is_zero():
                multiples.append(multiples[-1] + step)
            if len(multiples) == total + points:
                break
        sources = np.array([_integers(above.backward(Q)) for Q in multiples[:points]])
        images = np.array([_integers(below.backward(Q if sign > 0 else -Q)[:n]) for Q in multiples])
        checkpoint()
        return np.array([_interpolated(sources, images[k : k + points], p) for k in range(total)])

    def _functionals(self, sign: int, p: Integer) -> Matrix | None:
        """Return a basis of the integral functionals that kill the quadrics, or ``None`` if the
        prime is too small to show them."""
        ring = Residues(p)
        with without_proofs():
            values = ring.of(monomials_at(self._matrices(sign, p)))
        rows, columns = ([int(k) - 1 for k in part] for part in _in_pari(values, p).matindexrank())
        echelon = _in_pari(values[rows][:, columns], p).matsolve(_in_pari(values[rows], p)).lift()
        found = recognised(np.array(list(map(_integers, echelon))).T, ring)
        if found is None:
            return None
        return saturated(over_integers(found), abs(found[0, columns[0]]))

    def curve(self, sign: int) -> RawNormal:
        """Return the curve of the isomorphisms that multiply the differential by a sign. Its
        coordinates are the entries of M, row by row."""
        bits = 256 if self.low.degree == 2 else 768
        while (functionals := self._functionals(sign, self._good_prime(bits))) is None:
            bits *= 2
        short = functionals.LLL()
        curve = Embedding(quadrics := kernel_at(short, word_prime_for(short)))
        curve.functionals = curve.short_functionals = short
        return RawNormal.of(quadrics, curve)

    def _is_oriented(self, model: RawNormal, rows: Matrix, sign: int) -> bool:
        """Return whether the covering map of a model is a sign times that of ``high``, or else the
        negative of that. One point modulo a prime shows it."""
        scale, numbers = target_for(model, self.jacobian)[1], rows.denominator() * rows.det()
        for p in filter(is_prime, map(ZZ, count(101))):
            if is_good(model, p) and is_good(self.high, p) and not (numbers * scale).valuation(p):
                chart = chart_modulo(model, p, self.jacobian, scale)
                if not (2 * (own := chart.covering_image())).is_zero():
                    break
        entries = chart.backward(chart.target(0)).dot(from_matrix(rows.change_ring(GF(p))))
        below = chart_modulo(self.high, p, self.jacobian, 1)
        centre = below.forward(kernel(entries.reshape(self.low.degree, -1)))
        image = sign * (self.high.degree * centre + below.covering_image())
        if own not in (image, -image):
            raise RuntimeError(
                "a composite covering does not lie above the model that it came from"
            )
        return bool(own == image)

    def simplified(self, sign: int, orientation: int) -> tuple[RawNormal, Matrix]:
        """Return a simplified model for :meth:`curve`, whose covering map is the ``orientation``
        times that of ``high``; and the rows that take its points to their matrices."""
        start = self.curve(sign)
        walk = simplification.simplified(start, None, 1)
        model, rows = start.at(walk), start.basis_of(walk)
        if not self._is_oriented(model, rows, orientation):
            walk = negated(model)
            model, rows = model.at(walk), model.basis_of(walk) * rows
        return model, rows


def simplified_coverings(
    low: RawGenusOne, high: RawGenusOne
) -> Iterator[tuple[int, RawNormal, Array]]:
    """For models of any size, yield each sign with what :meth:`Pair.simplified` gives."""
    first, second = (simplified(model, None, 0) for model in (low, high))
    pair = Pair(low.at(first), high.at(second))
    left, right = (to_matrix(QQ, walk.basis(walk.action.on_points[0])) for walk in (first, second))
    back = left.tensor_product(~right.T, subdivide=False)
    for sign in (1, -1):
        orientation = sign * int(second.determinant.sign())
        model, rows = pair.simplified(orientation * int(first.determinant.sign()), orientation)
        yield sign, model, from_matrix(rows * back)
