r"""Local images, and the subspace that they cut out.

The points of a curve or a Jacobian over Q_v have as their image a subspace of A_v* / A_v*^p, or a
coset of one. Its dimension is known beforehand, from the torsion over Q_v. So points can be drawn
at random until their classes span that much: chance decides how long this takes, and never the
answer. (E. Schaefer, *Computing a Selmer group of a Jacobian using functions on the curve*.)

EXAMPLES:

The image of the 2-adic units among the square classes of Q_2 has dimension 2::

    sage: from sage_arith_min.arithmetic.etale import EtaleAlgebra
    sage: from sage_arith_min.arithmetic.local_classes import LocalClasses
    sage: from sage_arith_min.arithmetic.local_images import LocalImage
    sage: A = EtaleAlgebra(polygen(QQ), primes=[])
    sage: classes = LocalClasses(A, 2, p=2)
    sage: image = LocalImage.sampled(classes, (A.element(2*k + 1) for k in range(100)), 2)
    sage: A.element(-5) in image, A.element(6) in image
    (True, False)
"""

from __future__ import annotations

from typing import Iterable, Iterator, NamedTuple, Protocol, Sequence

from sage.all import GF, block_matrix, vector
from sage.structure.element import Matrix, Vector

from ..core.running.deadline import checkpoint
from .etale import AlgebraElement
from .linear import Span
from .local_classes import LocalClasses


class LocalImage(NamedTuple):
    """The coset ``offset + span`` among the local classes."""

    classes: LocalClasses
    span: Span
    offset: Vector

    @classmethod
    def sampled(
        cls,
        classes: LocalClasses,
        samples: Iterable[AlgebraElement],
        dimension: int,
        *,
        modulo_rationals: bool = False,
        is_coset: bool = False,
    ) -> LocalImage:
        """Return the image from which some samples are drawn, given its dimension.

        If it is ``modulo_rationals``, the span holds the classes of Q_v*, and they do not count
        towards the dimension. If it ``is_coset``, it need not hold the class of 1.
        """
        span = Span(classes.space, classes.of_rationals() if modulo_rationals else ())
        wanted, vectors = span.dimension() + dimension, _classes_of(classes, samples)
        offset = next(vectors) if is_coset else classes.space.zero()
        while span.dimension() < wanted:
            span.add(next(vectors) - offset)
        return cls(classes, span, offset)

    def __contains__(self, element: object) -> bool:
        return isinstance(element, tuple) and self.classes(element) - self.offset in self.span


def _classes_of(classes: LocalClasses, samples: Iterable[AlgebraElement]) -> Iterator[Vector]:
    for sample in samples:
        checkpoint()
        yield classes(sample)
    raise RuntimeError(f"the samples do not span the local image at {classes.place}")


class Classes(Protocol):
    """Some independent classes modulo p-th powers, such as the S-units."""

    p: int
    dimension: int

    def local_classes(self, classes: LocalClasses) -> Matrix:
        """Return the matrix whose rows are their local classes."""


def cut_out(units: Classes, images: Sequence[LocalImage]) -> tuple[Vector | None, Matrix]:
    """Return the classes that lie in some local images, as vectors of exponents.

    They are a coset. The result is one of them, or ``None`` if there is none, and a matrix whose
    rows are a basis of the subspace that the spans cut out.
    """
    blocks = [units.local_classes(image.classes) * image.span.equations() for image in images]
    conditions = block_matrix(GF(units.p), [blocks], subdivide=False)
    values = vector(GF(units.p), [c for i in images for c in i.offset * i.span.equations()])
    kernel = conditions.left_kernel().basis_matrix()
    is_soluble = conditions.stack(values).rank() == units.dimension - kernel.nrows()
    return conditions.solve_left(values) if is_soluble else None, kernel
