"""(2,2)-forms, cubes and hypercubes, as the engines see them."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property
from itertools import accumulate, product
from typing import Any, Iterator, Sequence

import numpy as np
from sage.all import ProductProjectiveSpaces
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ..core.algebra.arrays import Array, Element, array, numerators
from ..core.algebra.points import Gauge
from ..core.algebra.representation import Index, Representation, monomials
from ..core.algebra.weierstrass import Weierstrass
from ..core.groups.action import Action, Factor
from ..core.groups.walk import Walk
from ..core.minimisation.all_steps import LinearSystem
from ..core.minimisation.raw import Lattices
from ..core.minimisation.saturation import RawSaturable
from ..core.places import Invariants, Place, levels
from ..core.reading import polynomials
from ..core.reading.coordinates import off_curve
from ..core.reading.scalars import flattened
from ..genus_one.base.raw import RawCurve, RawGenusOne
from ..genus_one.cubic.raw import RawCubic
from ..genus_one.quartic.algebra import evaluate
from ..genus_one.quartic.raw import RawQuartic
from . import critical, formulas, neighbours, steps
from .neighbours import Subspaces

#: The position among the coefficients of each entry of a hypercube's 4 x 4 matrix, row by row.
LAYOUT = [8 * i + 4 * j + 2 * k + m for k, i, m, j in product(range(2), repeat=4)]


class RawMarked(RawCurve):
    """A model whose Jacobian comes with marked points."""

    critical_source = "Fisher and Radicevic, Remark 5.6"

    @cached_property
    @abstractmethod
    def marked(self) -> formulas.Marked:
        """The Jacobian and its points."""

    @abstractmethod
    def subspaces(self, coefficients: Array, place: Place) -> Iterator[Subspaces]:
        """Yield the subspaces under the lattices of :meth:`neighbours`."""

    def neighbours(self, walk: Walk, place: Place) -> Iterator[Lattices]:
        first = self.action.representation.axes[0]
        for spaces in self.subspaces(walk.coefficients, place):
            yield {first + axis: place.lattice(space) for axis, space in spaces.items()}

    def point_invariants(self) -> Invariants:
        return [pair for u, v in self.uv() for pair in ((u, 2), (v, 3))]

    @cached_property
    def weierstrass(self) -> Weierstrass:
        return self.marked.equation

    def uv(self) -> list[tuple[Element, Element]]:
        """Return the invariants u and v of each point."""
        a1, a2, a3, _, _ = self.weierstrass
        return [(12 * x + a1 * a1 + 4 * a2, 2 * y + a1 * x + a3) for x, y in self.marked.points]

    def levels(self, place: Place) -> tuple[int, int]:
        """Return the level of the Weierstrass equation, and the model's, which is less by kappa."""
        level, origin = levels.level(self.weierstrass, place)
        return level, place.room([(x - origin, 2) for x, _ in self.marked.points], level)

    def headroom(self, place: Place) -> int:
        return self.levels(place)[1]

    @classmethod
    def variables(cls) -> tuple[list[str], list[Index]]:
        """Return the names of the variables, and each coefficient's monomial in them."""
        representation = cls.action.representation
        sizes = dict(zip(representation.axes, representation.shape))
        names = [f"{letter}{i + 1}" for letter, n in zip("xyzt", sizes.values()) for i in range(n)]
        starts = dict(zip(sizes, accumulate(sizes.values(), initial=0)))
        offsets = np.array([starts[factor] for factor in representation.axes])
        return names, [tuple((offsets + index).tolist()) for index in representation.indices]


class RawArray(RawMarked, RawSaturable):
    """A cube or a hypercube, whose curve is that of another model."""

    @abstractmethod
    def carrier(self) -> RawCurve:
        """Return that model."""

    def is_saturated(self, coefficients: Array, place: Place) -> bool:
        return steps.is_saturated(coefficients.reshape(self.action.representation.shape), place)

    def saturate(self, walk: Walk, place: Place) -> Walk:
        return steps.saturate_axis(walk, place)

    def singular_locus(self) -> AlgebraicScheme_subscheme:
        return self.carrier().singular_locus()

    def two_two_form(self) -> Array | None:
        return self.carrier().two_two_form()

    def associated(self) -> RawGenusOne:
        return self.carrier().associated()

    def to_associated(self, point: Any) -> Array:
        return self.carrier().to_associated(point)

    def from_associated(self, point: Array, gauge: Gauge) -> tuple[Any, ...]:
        return self.carrier().from_associated(point, gauge)


class RawTwoTwo(RawMarked):
    """The nine coefficients of a (2,2)-form."""

    action = Action(
        "TwoTwoForm",
        [Factor("lam", ()), Factor("A", (2, 2)), Factor("B", (2, 2))],
        formulas.TWO_TWO,
        on_points=(1, 2),
    )
    coordinate_order = "((x1, x2), (y1, y2)), or (x1, y1) with x2 = y2 = 1"
    step_bound = 2
    searched = (1, 2)
    linear_system = LinearSystem(formulas.TWO_TWO)

    @classmethod
    def read(cls, data: Any) -> Sequence[Any]:
        equations = polynomials.equations_of(data)
        if equations is not None and len(equations) == 1:
            (f,) = polynomials.as_polynomials(equations)
            affine = polynomials.variables_of([f], 2)
            if affine is None or (f.is_homogeneous() and polynomials.variables_of([f], 4)):
                return polynomials.read_forms([f], cls.variables()[1])
            keys = [(i, j) for i in (2, 1, 0) for j in (2, 1, 0)]
            return polynomials.coefficients_at(f, affine, keys)
        shape, entries = flattened(data)
        return polynomials.read_list(
            entries if shape == (3, 3) else data, 9, "a form, or a 3 x 3 matrix"
        )

    @cached_property
    def marked(self) -> formulas.Marked:
        return formulas.of_form(self.vector)

    def two_two_form(self) -> Array:
        return self.vector

    def singular_locus(self) -> AlgebraicScheme_subscheme:
        names, indices = self.variables()
        space = ProductProjectiveSpaces([1, 1], self.field, names)
        form = polynomials.write_form(space.coordinate_ring(), indices, self.vector)
        return space.subscheme([f for f in (form, *form.gradient()) if f])

    def _fibre(self, x: Array) -> list[Element]:
        """Return F1, F2 and F3 at a point of the first line."""
        return [evaluate(f, *x) for f in self.vector.reshape(3, 3).T]

    def to_associated(self, point: Any) -> Array:
        self.require_smooth()
        if not self._contains(point):
            raise off_curve(point, self.coordinate_order, self._contains)
        x, (y1, y2) = self.action.read_point(point, self.field)
        f1, f2, _ = self._fibre(x)
        return array([*x, f1 * y1 / y2 if y2 else -f2])

    def _contains(self, point: Any) -> bool:
        x, (y1, y2) = self.action.read_point(point, self.field)
        f1, f2, f3 = self._fibre(x)
        return not f1 * y1 * y1 + f2 * y1 * y2 + f3 * y2 * y2

    def from_associated(self, point: Array, gauge: Gauge) -> tuple[Any, ...]:
        x, y = point[:2], point[2]
        f1, f2, f3 = self._fibre(x)
        ratio = max([(y, f1), (-f3, y + f2)], key=lambda pair: max(map(gauge.size, pair)))
        return self.action.write_point([x, array(ratio)], gauge)

    def step(self, walk: Walk, place: Place) -> Walk | None:
        return steps.form_step(walk, place)

    def critical_form(self, walk: Walk, place: Place) -> Walk | None:
        return critical.of_form(walk, place)

    def subspaces(self, coefficients: Array, place: Place) -> Iterator[Subspaces]:
        return neighbours.of_form(coefficients, place)

    def associated(self) -> RawQuartic:
        return RawQuartic(self.field, formulas.associated_quartic(self.vector, 0))


class RawCube(RawArray):
    """The 27 coefficients of a cube."""

    action = Action(
        "RubiksCube",
        [Factor(f"A{i}", (3, 3)) for i in (1, 2, 3)],
        Representation((0, 1, 2), product(range(3), repeat=3)),
        on_points=(0,),
    )
    step_bound = 4  # three moves, and one more to saturate
    searched = (1, 2)
    linear_system = LinearSystem(
        Representation(searched, product(range(3), repeat=2)), dimension=3, mixer=0
    )

    @classmethod
    def read(cls, data: Any) -> Sequence[Any]:
        if polynomials.is_polynomial(data):
            return polynomials.read_forms([data], cls.variables()[1])
        shape, entries = flattened(polynomials.equations_of(data) or data)
        if any(map(polynomials.is_polynomial, entries)):
            if shape == (1,):
                return cls.read(entries[0])
            if shape == (3,):
                return polynomials.read_forms(entries, list(product(range(3), range(3, 6))))
            if shape == (3, 3):
                flat = polynomials.read_forms(entries, monomials(3, 1))
                return flat[0::3] + flat[1::3] + flat[2::3]
        alternatives = "three 3 x 3 slices, or a trilinear form"
        return polynomials.read_list(entries if shape == (3, 3, 3) else data, 27, alternatives)

    @cached_property
    def marked(self) -> formulas.Marked:
        integers, denominator = numerators(self.vector)
        return formulas.of_cube(integers).scale(self.field(denominator) ** -3)

    def step(self, walk: Walk, place: Place) -> Walk | None:
        return steps.cube_step(walk, place)

    def critical_form(self, walk: Walk, place: Place) -> Walk | None:
        return critical.of_cube(walk, place)

    def subspaces(self, coefficients: Array, place: Place) -> Iterator[Subspaces]:
        return neighbours.of_cube(coefficients, place)

    def carrier(self) -> RawCubic:
        return RawCubic(self.field, steps.associated_cubic(self.vector, 0))


class RawHypercube(RawArray):
    """The 16 coefficients of a hypercube."""

    action = Action(
        "Hypercube",
        [Factor(f"M{i}", (2, 2)) for i in (1, 2, 3, 4)],
        Representation(range(4), product(range(2), repeat=4)),
        on_points=(0, 1),
    )
    step_bound = 3  # situation (1) twice, then situation (2)
    searched = (1, 2, 3)
    linear_system = LinearSystem(
        Representation(searched, product(range(2), repeat=3)), dimension=2, mixer=0
    )

    @classmethod
    def read(cls, data: Any) -> Sequence[Any]:
        equations = polynomials.equations_of(data)
        if equations is not None and len(equations) == 1:
            (f,), (names, indices) = polynomials.as_polynomials(equations), cls.variables()
            return polynomials.read_forms([polynomials.by_name(f, names)], indices)
        shape, entries = flattened(data)
        if shape == (4, 4):
            return [entries[LAYOUT.index(position)] for position in range(16)]
        alternatives = "2 x 2 x 2 x 2 nested lists, a 4 x 4 matrix, or a multilinear form"
        return polynomials.read_list(entries if shape == (2, 2, 2, 2) else data, 16, alternatives)

    @cached_property
    def marked(self) -> formulas.Marked:
        return formulas.of_hypercube(self.vector)

    def step(self, walk: Walk, place: Place) -> Walk | None:
        return steps.hypercube_step(walk, place)

    def critical_form(self, walk: Walk, place: Place) -> Walk | None:
        return critical.of_hypercube(walk, place)

    def subspaces(self, coefficients: Array, place: Place) -> Iterator[Subspaces]:
        return neighbours.of_hypercube(coefficients, place)

    def carrier(self) -> RawTwoTwo:
        return RawTwoTwo(self.field, formulas.associated_form(self.vector, 0, 1))
