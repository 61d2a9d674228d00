"""The curves at the two ends of a map."""

from __future__ import annotations

from functools import cached_property
from typing import Sequence, Union

from sage.schemes.generic.morphism import SchemeMorphism_point

from ...core.algebra.arrays import Array, Element, Field, Matrix, array, from_matrix, scaled
from ...core.algebra.elliptic_curves import WeierstrassCurve
from ...core.algebra.fields import polynomial_ring
from ...core.groups.action import Parts
from ...core.groups.transformation import Transformation
from ...core.models.model import Model
from ...core.reading.polynomials import terms_of
from ...core.reading.scalars import brief
from ..base.raw import RawCurve
from ..quartic.reading import from_sage_point
from . import approximate
from .coordinates import Coordinates

#: A point as a user gives it: one of Sage's, or its coordinates.
GivenPoint = Union[SchemeMorphism_point, Sequence[object]]

#: Equations with more characters than this are not printed.
_LONGEST = 150


def parts_of(transformation: Transformation) -> Parts:
    """Return the parts of a transformation, as the action takes them."""
    return tuple(
        from_matrix(x) if isinstance(x, Matrix) else array(x) if isinstance(x, tuple) else x
        for x in transformation.parts()
    )


class End:
    """A model, as the source or the target of a map."""

    def __init__(self, model: Model, raw: RawCurve, data: object) -> None:
        """``data`` is what the user made the model from."""
        self.model, self.raw, self._data = model, raw, data

    @cached_property
    def coordinates(self) -> Coordinates:
        """Those of its points."""
        return Coordinates(self.raw)

    @cached_property
    def names(self) -> list[str | None]:
        """What the user calls them."""
        return self.coordinates.names(self._data)

    def written(self, form: Element) -> Element:
        """Return a form in the user's variables."""
        kept = [i for i, name in enumerate(self.names) if name]
        ring = polynomial_ring(self.raw.field, [name for name in self.names if name])
        return ring({tuple(e[i] for i in kept): c for e, c in terms_of(form).items()})

    def description(self) -> str:
        """Return its equation, or else its kind."""
        equations = self.coordinates.equations
        text = ", ".join(f"{self.written(f)} = 0" for f in equations)
        if self.coordinates.is_quartic:
            right = -equations[0].subs({equations[0].parent().gen(2): 0})
            text = f"{self.written(equations[0] + right)} = {self.written(right)}"
        return text if len(text) <= _LONGEST else f"a {self.raw.action.kind}"

    def moved(self, transformation: Transformation) -> End:
        """Return the model to which a transformation takes this one, with the same names."""
        model = transformation * self.model
        raw = self.raw.at(self.raw.walk().apply(parts_of(transformation)))
        return End(model, raw, self._data)

    def over(self, field: Field) -> RawCurve:
        """Return the model over a larger field."""
        return self.raw.over(field)

    def point(self, given: GivenPoint, field: Field) -> Array:
        """Check a point over a larger field, and return its coordinates, scaled."""
        system, gauge = self.coordinates, approximate.gauge_of(field)
        if system.is_quartic:
            given = from_sage_point(given)
        ones = [group[-1] for group in system.groups]
        point = approximate.coordinates_in(field, given, system.ring.ngens(), ones)
        for group in map(list, system.groups):
            if not any(point[group]):
                raise ValueError(f"a point must have a non-zero coordinate, got {brief(given)}")
            scale = gauge.normaliser(point[group])
            point[group] = scaled(point[group], scale)
        if system.is_quartic:
            point[2] *= scale**2
        approximate.require_on_curve(system.equations, array(point), given)
        return point


#: The source or the target of a map.
Side = Union[End, WeierstrassCurve]


def identifier(side: Side) -> object:
    """Return something that is equal for two ends just when they are the same curve."""
    return side.model if isinstance(side, End) else (side.base_ring(), side.a_invariants())


def described(side: Side) -> str:
    """Return an end in words, with its field, for a message."""
    return f"{side.description()} over {side.raw.field}" if isinstance(side, End) else str(side)
