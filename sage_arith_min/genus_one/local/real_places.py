"""Real places. Every sign is found exactly, and real roots are approximated by rationals."""

from __future__ import annotations

from sage.all import QQ, RealField, block_matrix, companion_matrix, pari

from ...arithmetic.real_roots import between_roots, real_roots
from ...core.algebra.arrays import Element
from ...core.places.number_field import NumberFieldPlaces


class RealPlace:
    """The real place of Q. The polynomials that its methods take must be squarefree."""

    def sign(self, x: Element) -> int:
        """Return -1, 0 or 1."""
        return int(x.sign())

    def size(self, x: Element) -> Element:
        """Return the absolute value, or a rational number that is close to it."""
        return abs(x)

    def has_root(self, f: Element) -> bool:
        """Return whether a polynomial has a real root."""
        return bool(pari(f).polsturm())

    def roots(self, f: Element, bits: int) -> list[Element]:
        """Return rational approximations to the real roots, in order."""
        return real_roots(f, bits)

    def between_roots(self, f: Element) -> list[Element]:
        """Return some rationals, among them one between each two neighbouring real roots."""
        return between_roots(f)


class RealEmbedding(RealPlace):
    """A real place of a number field.

    The roots of a polynomial are among those of its norm to Q. Once these are separated by
    rationals, the changes of sign show which they are.
    """

    def __init__(self, places: NumberFieldPlaces, root: Element) -> None:
        """The ``root`` is the image in ``AA`` of the generator of ``places.absolute``."""
        self._places, self._root = places, root

    def _image(self, x: Element) -> Element:
        return self._root.parent()(self._places.into(x).polynomial()(self._root))

    def sign(self, x: Element) -> int:
        return int(self._image(x).sign()) if x else 0

    def approximate(self, x: Element, bits: int) -> Element:
        """Return a rational number that is the image of an element to this relative precision."""
        if not x:
            return QQ.zero()
        image = self._image(x)
        image.sign()  # Sage's precision is only absolute until it has told the number from 0
        return RealField(bits)(image).exact_rational()

    def size(self, x: Element) -> Element:
        return abs(self.approximate(x, 53))

    def _norm(self, f: Element) -> Element:
        """Return the squarefree polynomial over Q whose roots are those of the conjugates of f."""
        rows = companion_matrix(f.monic())
        blocks = [[self._places.into(c).matrix() for c in row] for row in rows]
        return block_matrix(QQ, blocks, subdivide=False).charpoly().radical()

    def _positions(self, f: Element, norm: Element) -> list[int]:
        """Return the positions of the real roots of f among those of its norm."""
        bound = 1 + max(map(abs, norm.monic()))
        signs = [self.sign(f(t)) for t in (-bound, *between_roots(norm), bound)]
        return [i for i in range(len(signs) - 1) if signs[i] != signs[i + 1]]

    def has_root(self, f: Element) -> bool:
        return bool(self._positions(f, self._norm(f)))

    def roots(self, f: Element, bits: int) -> list[Element]:
        norm = self._norm(f)
        roots = real_roots(norm, bits)
        return [roots[i] for i in self._positions(f, norm)]

    def between_roots(self, f: Element) -> list[Element]:
        return between_roots(self._norm(f))


REALS = RealPlace()
