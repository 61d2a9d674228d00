r"""
A simplified model of any curve of genus one, with the maps in both directions.

Equations that are already those of a model are only simplified. Any other curve is projected to the
plane, and embedded again by a divisor of low degree on its normalisation.

EXAMPLES::

    sage: from sage_arith_min.equations.birational import parametrised
    sage: from sage_arith_min.equations.system import read_system
    sage: curve = parametrised(read_system("y^2 = (x - 5)^2 (x^3 + 1)"))
    sage: sorted(filter(None, map(curve.back, curve.model.rational_points(100))))
    [(-1, 0), (0, -5), (0, 5), (2, -9), (2, 9)]
    sage: curve.singular_points()
    [(5, 0)]
"""

from __future__ import annotations

from functools import cached_property
from typing import Sequence

from sage.all import QQ, ZZ

from ..core.algebra.arrays import Element, array
from ..core.groups.transformation import Transformation
from ..core.running.deadline import is_limited
from ..curves.model import GenusOneModel
from ..descent.preparation import is_hard_to_factor
from ..genus_one.morphisms.ends import parts_of
from .components import prime_ideal
from .embedding import embedding
from .forms import Image
from .orders import LINE, PLANE, from_pari, to_pari
from .plane import PlaneModel, plane_model
from .rational_maps import Embedded, Fraction, image_of
from .recognised import recognised
from .riemann_roch import FunctionField
from .system import System


class Parametrised:
    """A user's curve, with a simplified model of it."""

    def __init__(self, curve: Embedded, first: GenusOneModel) -> None:
        """``first`` is a model that is still to be simplified. Under a time limit, which cannot
        stop a factorisation here, one whose discriminant is hard to factor is only reduced."""
        self.curve = curve
        is_too_long = is_limited() and is_hard_to_factor(first._raw)
        shrink = first.reduce if is_too_long else first.simplify
        self.model, self._change = shrink(transformation=True)
        if self.model == first:  # an automorphism would only complicate the formulas
            self._change = ~self._change * self._change
        self.target = Embedded.of_model(self.model)

    @property
    def forward(self) -> list[Fraction]:
        """The coordinates of the model, in those of the user's curve."""
        raise NotImplementedError

    @property
    def backward(self) -> list[Fraction]:
        """The coordinates of the user's curve, in those of the model."""
        raise NotImplementedError

    def singular_points(self) -> list[tuple[Element, ...]]:
        """Return the rational singular points of the user's curve, as :meth:`back` would.

        A denominator of the user's equations may vanish at them.
        """
        raise NotImplementedError

    def back(self, point: Sequence[Element]) -> tuple[Element, ...] | None:
        """Return the image of a rational point of the model, in the user's coordinates.

        They are coprime integers if they are homogeneous, and else rationals. ``None`` stands for
        a point at infinity.
        """
        image = image_of([QQ(z) for z in point], self.target, self.backward, self.curve)
        return tuple(map(ZZ, image)) if image and self.curve.weights else image

    def _carried(self, change: Transformation, point: Sequence[Element]) -> list[Element]:
        """Apply a transformation to a point whose coordinates are polynomials."""
        return list(self.model._action.carry(parts_of(change), [array(point)])[0])


class _AlreadyModel(Parametrised):
    """A curve whose coordinates are those of a model, of which one may have been set to 1."""

    def __init__(self, curve: Embedded, first: GenusOneModel, point: list[Element]) -> None:
        super().__init__(curve, first)
        self._point = point

    @cached_property
    def forward(self) -> list[Fraction]:
        return [(g, self.curve.ring.one()) for g in self._carried(self._change, self._point)]

    @cached_property
    def backward(self) -> list[Fraction]:
        forms = self._carried(~self._change, self.target.ring.gens())
        below = self.target.ring.one() if self.curve.weights else forms[self._point.index(1)]
        weights, positions = (
            self.target.weights or (),
            map(self._point.index, self.curve.ring.gens()),
        )
        return [(forms[i], below ** weights[i]) for i in positions]

    def singular_points(self) -> list[tuple[Element, ...]]:
        return []


class _Normalised(Parametrised):
    """A curve whose model comes from the function field of a plane model."""

    def __init__(self, curve: Embedded, plane: PlaneModel, field: FunctionField) -> None:
        first, point = embedding(field)
        super().__init__(curve, first)
        self._plane, self._discriminant = plane, field.discriminant
        self._point = [PLANE(g) % field.f for g in self._carried(self._change, point)]

    @cached_property
    def forward(self) -> list[Fraction]:
        ring, f = self.curve.ring, self._plane.equation
        variables = [*ring.gens(), *[ring.one()] * (not self.curve.weights)]
        image = Image(f, self._plane.point, variables)
        if self.model.degree() > 2:
            return [(g, ring.one()) for g in image.forms_for(self._point)]
        x, z, y = self._point
        a, b = image.forms_for([x, z])
        k = max(a.degree(), b.degree())
        c, d = image.forms_for([y * image.value(b, k) ** 2 % f, z * z % f], 2 * k)
        return [(a, ring.one()), (b, ring.one()), (c, d)]

    @cached_property
    def backward(self) -> list[Fraction]:
        ring, point = self.target.ring, self._plane.point
        image = Image(self._plane.equation, self._point, ring.gens(), self.target.weights)
        if self.curve.weights:
            last = max(i for i, g in enumerate(point) if g)
            forms = [*image.forms_for(point[: last + 1]), *[ring.zero()] * len(point[last + 1 :])]
            return [(g, ring.one()) for g in forms]
        pairs = (image.forms_for([g, point[-1]]) for g in point[:-1])
        return [(a, b) for a, b in pairs]

    def singular_points(self) -> list[tuple[Element, ...]]:
        """Over a value of x at which the plane model is unramified and the coordinates have no
        pole, the two curves are isomorphic and smooth. So few hyperplanes need be looked at."""
        plane, curve = self._plane, self.curve
        norm = from_pari(to_pari(plane.equation).polresultant(to_pari(plane.point[plane.chart])))
        roots = {a for g in (self._discriminant, norm) for a, _ in LINE(g).roots()}
        variables = curve.ring.gens()
        affine = [variables[plane.chart] - 1] if curve.weights else []
        slices = [[plane.abscissa - a, *affine] for a in roots]
        if curve.weights:
            at_infinity = [variables[plane.chart]]
            slices += [[*at_infinity, *variables[:i], z - 1] for i, z in enumerate(variables)]
        points = []
        for conditions in slices:
            ideal = curve.ring.ideal([*curve.equations, *conditions])
            if ideal.dimension() == 0:
                points += [[QQ(zero[z]) for z in variables] for zero in ideal.variety()]
        singular = sorted(curve.standard(P) for P in points if curve.is_singular_at(P))
        return [tuple(map(ZZ, P)) for P in singular] if curve.weights else singular


def parametrised(system: System) -> Parametrised:
    """Return the curve of some equations with its model. If they do not define a geometrically
    irreducible curve of genus one, raise a ``ValueError`` that says what they do define."""
    weights = (1,) * system.ring.ngens() if system.is_homogeneous else None
    if found := recognised(system.polynomials, system.is_homogeneous):
        return _AlreadyModel(Embedded(system.ring, system.polynomials, weights), *found)
    ideal = prime_ideal(system)
    curve = Embedded(system.ring, list(ideal.gens()), weights)
    if found := recognised(list(ideal.groebner_basis()), system.is_homogeneous):
        return _AlreadyModel(curve, *found)
    plane = plane_model(ideal, system.is_homogeneous)
    field = FunctionField(plane.equation)
    if field.constants > 1:
        raise ValueError(
            f"the curve must be geometrically irreducible, but it is reducible over a number "
            f"field, where it has {field.constants} conjugate components"
        )
    if field.genus != 1:
        raise ValueError(f"the curve must have genus 1, but it has genus {field.genus}")
    return _Normalised(curve, plane, field)
