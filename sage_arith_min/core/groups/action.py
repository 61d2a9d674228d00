"""A product of general linear groups, with its action on coefficient vectors.

A group element is a tuple of *parts*, one for each factor: a scalar, a matrix, or
``None`` for that factor's identity. :class:`~.transformation.Transformation` is the
public face of such a tuple.
"""

from __future__ import annotations

from functools import cached_property, partial, reduce
from itertools import permutations
from typing import Any, Callable, Mapping, NamedTuple, Sequence, Tuple

from sage.all import QQ, ZZ

from ..algebra import linear, points
from ..algebra.arrays import (
    Array,
    Element,
    Field,
    array,
    diagonal,
    identity,
    mapped,
    numerators,
    over,
    product,
    scaled,
)
from ..algebra.representation import FIXED, Index, Representation
from ..reading.coordinates import read_pair, read_point

Parts = Tuple[Any, ...]

#: A factor GL_n has about n^2 shears, and as many directions for Newton's method. Beyond this n
#: neither is listed, and lattice reduction alone reduces that factor.
LARGEST_SEARCHED = 15


class Factor(NamedTuple):
    """One factor of the group."""

    name: str
    #: ``()`` for a scalar, ``(n, n)`` for a matrix, ``(n,)`` for a translation.
    shape: Index
    #: The exponent of the scalar, or of the matrix's determinant, in the determinant.
    weight: int = 1


class Shear(NamedTuple):
    """A one-parameter group of integral unimodular moves."""

    #: As in :meth:`.Representation.shear`; a source past the end is the constant 1.
    terms: Mapping[Index, int]
    parts: Callable[[Element], Parts]


class Action:
    """The group of one kind of model, acting on the left. Scalars multiply the model."""

    #: A :meth:`homothety` of c multiplies the :meth:`tensor` by c to this power.
    tensor_degree = 1
    #: Whether the sign of the model is free, and so for the rule on signs to settle.
    may_negate = True

    def __init__(
        self,
        kind: str,
        factors: list[Factor],
        representation: Representation,
        on_points: Sequence[int] = (1,),
    ) -> None:
        self.kind = kind
        #: The factors that act on the coordinates of a point, one for each projective space.
        self.on_points = on_points
        self.factors = factors
        self.representation = representation
        self.neutral: Parts = (None,) * len(factors)

    def parts(self, **named: Any) -> Parts:
        """Return the element with the named parts, and the identity elsewhere."""
        return tuple(named.get(factor.name) for factor in self.factors)

    def from_matrices(self, matrices: Mapping[int, Array]) -> Parts:
        """Return the element that acts by these matrices on the axes of the tensor."""
        return tuple(matrices.get(i) for i in range(len(self.factors)))

    def basis(self, parts: Parts, factor: int) -> Array:
        """Return the matrix by which a part acts on the tensor; a scalar is 1 x 1."""
        return parts[factor] if self.factors[factor].shape else array([parts[factor]], 1, 1)

    def from_bases(self, bases: Mapping[int, Array]) -> Parts:
        """Undo :meth:`basis`, for all the scalars and matrices."""
        parts = self.from_matrices(bases)
        return tuple(
            part if f.shape else bases[i][0, 0]
            for i, (f, part) in enumerate(zip(self.factors, parts))
        )

    def degree(self, factor: int) -> int:
        """Return the d for which a scalar c in one factor acts as :meth:`homothety` of c^d."""
        return self.representation.axes.count(factor) or 1

    def stays_integral(self, exponents: Sequence[int]) -> bool:
        """Return whether integral models stay so under integral scalars and matrices whose
        determinants have these valuations, and whose Smith forms have one non-unit."""
        return True

    def homothety(self, scalar: Element) -> Parts:
        """Return an element that multiplies the coefficients by a scalar."""
        for i, factor in enumerate(self.factors):
            if not factor.shape:
                return self.parts(**{factor.name: scalar})
            if self.representation.axes.count(i) == 1:
                return self.from_matrices({i: diagonal([scalar] * factor.shape[0])})
        raise NotImplementedError(f"the group of {self.kind} does not contain the scalars")

    def complete(self, parts: Parts, field: Field) -> Parts:
        """Write out the identities among the parts."""

        def neutral(shape: Index) -> Any:
            if len(shape) == 1:
                return scaled(identity(field, shape[0])[0], field.zero())
            return identity(field, shape[0]) if shape else field.one()

        return tuple(
            neutral(factor.shape) if part is None else part
            for factor, part in zip(self.factors, parts)
        )

    def act(self, parts: Parts, coefficients: Array) -> Array:
        """Apply an element to a coefficient vector."""
        matrices = {}
        for i, (factor, part) in enumerate(zip(self.factors, parts)):
            if part is not None and factor.shape:
                matrices[i] = part
            elif part is not None:
                coefficients = scaled(coefficients, part)
        return substitute(self.representation, matrices, coefficients)

    def compose(self, left: Parts, right: Parts) -> Parts:
        """Return the element that applies ``right`` and then ``left``."""
        return tuple(
            h if g is None else g if h is None else product(g, h) if factor.shape else g * h
            for factor, g, h in zip(self.factors, left, right)
        )

    def product(self, moves: Sequence[Parts]) -> Parts:
        """Return the element that applies these, in order."""
        return reduce(lambda total, move: self.compose(move, total), moves or [self.neutral])

    def invert(self, parts: Parts) -> Parts:
        """Return the inverse element."""
        return tuple(
            None if part is None else linear.inverse(part) if factor.shape else ~part
            for factor, part in zip(self.factors, parts)
        )

    def determinant(self, parts: Parts, field: Field) -> Element:
        """Return the character by whose k-th power invariants of weight k scale."""
        result = field.one()
        for factor, part in zip(self.factors, parts):
            if part is not None and factor.weight:
                result *= (linear.determinant(part) if factor.shape else part) ** factor.weight
        return result

    def read_point(self, point: Any, field: Field) -> list[Array]:
        """Return a user's point, as coordinates in each projective space."""
        length = self.factors[self.on_points[0]].shape[0]
        if len(self.on_points) == 2:
            return read_pair(point, field, length)
        return [read_point(point, field, length)]

    def write_point(self, point: list[Array], gauge: points.Gauge) -> tuple[Any, ...]:
        """Undo :meth:`read_point`, in standard coordinates."""
        tuples = tuple(tuple(scaled(x, gauge.normaliser(x))) for x in point)
        return tuples if len(tuples) > 1 else tuples[0]

    def carry(self, parts: Parts, point: list[Array]) -> list[Array]:
        """Return the point of the moved model that corresponds to a point of a model."""
        return [x.dot(linear.inverse(parts[i])) for i, x in zip(self.on_points, point)]

    def tensor(self, coefficients: Array) -> Array:
        """Return the tensor that reduction shortens; over Q, scaled to have integer entries."""
        return self.representation.polarise(numerators(coefficients)[0])

    def shift(self, coefficients: Array, nearest_integer: Callable[[Element], Element]) -> Parts:
        """Return an integral translation that makes coefficients small, if there are any."""
        return self.neutral

    def clearing_shift(self, coefficients: Array) -> Parts:
        """Return a translation that makes a model over Q integral, given that one does."""
        return self.neutral

    def starts(self, coefficients: Array) -> list[Parts]:
        """Return unimodular moves from a balanced model to where the search should begin."""
        return [self.neutral]

    @cached_property
    def shears(self) -> list[Shear]:
        """The elementary moves over the integers."""
        return self._matrix_shears()

    def _matrix_shears(self) -> list[Shear]:
        return [
            Shear(self._shear_terms(i, a, b), partial(self._shear_parts, i, a, b))
            for i in sorted(set(self.representation.axes) - {FIXED})
            if self.factors[i].shape[0] <= LARGEST_SEARCHED
            for a, b in permutations(range(self.factors[i].shape[0]), 2)
        ]

    def _shear_terms(self, factor: int, a: int, b: int) -> Mapping[Index, int]:
        return self.representation.shear(factor, a, b)

    def _shear_parts(self, factor: int, a: int, b: int, k: Element) -> Parts:
        square = identity(k.parent().fraction_field(), self.factors[factor].shape[0])
        square[a, b] += k
        return self.from_matrices({factor: square})

    def from_unimodular(self, matrices: Mapping[int, Array]) -> Parts:
        """As :meth:`from_matrices`, for matrices of integers and a model over Q."""
        return self.from_matrices({i: mapped(QQ, square) for i, square in matrices.items()})


def substitute(
    representation: Representation, matrices: Mapping[int, Array], coefficients: Array
) -> Array:
    """Apply matrices to a coefficient vector, in integers if all is rational."""
    if not matrices:
        return coefficients
    if coefficients[0].parent() is not QQ:
        return representation.act(matrices, coefficients)
    coefficients, denominator = numerators(coefficients)
    cleared = {}
    for i, square in matrices.items():
        cleared[i], d = numerators(square)
        denominator *= ZZ(d) ** representation.axes.count(i)
    return over(representation.act(cleared, coefficients), denominator)
