"""The formulas of an isomorphism between a model and an elliptic curve, in both directions."""

from __future__ import annotations

from functools import cached_property
from typing import Sequence

from ...core.algebra.arrays import Array, Element, array, mapped, scaled
from ...core.algebra.representation import Index
from ...core.reading.polynomials import write_form
from ..normal.osculation import Osculation
from ..projection.isomorphism import Chart
from .coordinates import Coordinates
from .functions import Functions, common_scale


class Parametrisation:
    """The coordinates of a model, as functions on the elliptic curve of a chart."""

    def __init__(self, chart: Chart, coordinates: Coordinates) -> None:
        self._coordinates, self.functions = coordinates, Functions(chart.target)
        ring = self.functions
        point = mapped(ring.reduced, chart.generic_on_quartic(ring.X, ring.Y))
        for link in reversed(chart.links):
            if isinstance(link, Osculation):
                point = ring.shortest(link.generic_up(point, ring.quotient))
            else:
                point = ring.shortest(link.generic_up(point))
        #: The generic point of the associated model.
        self.associated = point

    @cached_property
    def point(self) -> Array:
        """The generic point of the model itself."""
        ring, point = self.functions, self._coordinates.from_generic(self.associated)
        if self._coordinates.is_pair:
            return array([*ring.shortest(point[:2]), *ring.shortest(point[2:])])
        if not self._coordinates.is_quartic:
            return point
        scale = common_scale([c for f in point[:2] for c in [*ring.terms(f).values()][::-1]])
        return array([*scaled(point[:2], scale), point[2] * scale**2])

    def forms(
        self, indices: Sequence[Index], wanted: Sequence[Element], is_plain: bool = False
    ) -> list[list[Element]]:
        """Return a basis of the tuples of forms, made of these monomials, that are proportional to
        some functions. If it ``is_plain``, the last form on a quartic has no y."""
        values = [self.functions.product([self.point[i] for i in index]) for index in indices]
        kept = self.functions.independent(values)
        unused = sum(2 in indices[i] for i in kept) * (is_plain and self._coordinates.is_quartic)
        solutions = self.functions.ratios([values[i] for i in kept], wanted, unused)
        ring, indices = self._coordinates.ring, [indices[i] for i in kept]
        return [[write_form(ring, indices, row) for row in rows] for rows in solutions]

    def shortest_forms(self, wanted: Sequence[Element]) -> list[Element]:
        """Return such forms, of least degree."""
        spaces = (
            self.forms(indices, wanted, is_plain=True) for indices in self._coordinates.spaces()
        )
        return min(next(filter(None, spaces)), key=lambda forms: len(str(forms)))

    @cached_property
    def atlas(self) -> list[list[Element]]:
        """Formulas for (X : Y : 1), of which one is defined at any given point.

        They differ by the sections of a bundle, which has no base point once its degree is 2.
        """
        wanted = self.functions.X, self.functions.Y, self.functions.ring.one()
        spaces = (self.forms(indices, wanted) for indices in self._coordinates.spaces())
        return next(solutions for solutions in spaces if len(solutions) > 1)

    @cached_property
    def inverse_atlas(self) -> list[Array]:
        """The same for the associated model; a quartic has (x^2 : xz : z^2 : y)."""
        point = list(self.associated)
        if self._coordinates.degree == 2:
            x, z, y = point
            point = [*map(self.functions.reduced, (x * x, x * z, z * z)), y]
        return self.functions.within(len(point) + 2, point)
