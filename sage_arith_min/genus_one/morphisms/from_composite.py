"""The maps from a 6- or 12-covering to the two coverings that it was made from."""

from __future__ import annotations

from operator import methodcaller
from typing import NamedTuple, Sequence

from ...core.algebra.arrays import Array, Element, array, mapped
from ...core.algebra.points import Point
from ..projection.matrices import image_of_kernel, kernel
from . import approximate
from .base import Map
from .ends import End, GivenPoint, Side
from .formula import Formula
from .functions import common_scale
from .targets import target_for


class Tower(NamedTuple):
    """A curve ``top`` of isomorphisms from a model ``high`` to a model ``low``."""

    top: End
    low: End
    high: End
    #: A point of the top, times these rows, gives the entries of its matrix.
    rows: Array
    #: The sign by which the isomorphisms multiply the differential.
    sign: int


class MapFromComposite(Map):
    """The map to the model of one of the two degrees. The covering map of the top is that of the
    lower model after this, and ``sign`` times that of the higher one."""

    def __init__(self, tower: Tower, degree: int) -> None:
        self._tower, self._low, self._high = (
            tower,
            tower.low.raw.associated(),
            tower.high.raw.associated(),
        )
        self._degree, self._is_low = degree, degree == self._low.degree
        self._title = f"Map of degree {self._map_degree()}"

    def _ends(self) -> tuple[Side, End]:
        return self._tower.top, self._tower.low if self._is_low else self._tower.high

    def _map_degree(self) -> int:
        return (self._high if self._is_low else self._low).degree ** 2

    def _scale(self, end: End) -> Element:
        return target_for(end.raw, self._high.jacobian())[1]

    def _multiplier(self) -> Element:
        factor = self._high.degree if self._is_low else self._tower.sign * self._low.degree
        return factor * self._scale(self._tower.top) / self._scale(self._ends()[1])

    def _definition(self) -> object:
        return self._tower.rows.tolist(), self._tower.sign

    def _matrix(self, point: Array) -> Array:
        return point.dot(self._tower.rows).reshape(self._low.degree, -1)

    def _image(self, matrix: Array, j: int) -> Array:
        if not self._is_low:
            return kernel(matrix)
        u = self._tower.sign * self._scale(self._tower.low)
        return image_of_kernel(self._low, self._high, matrix, j, u)

    def __call__(self, point: GivenPoint) -> Point:
        top = self._tower.top
        field = approximate.field_for(point, top.raw.field)
        on_top = top.raw.to_associated(point) if field is top.raw.field else top.point(point, field)
        gauge, centre = approximate.gauge_of(field), kernel(matrix := self._matrix(on_top))
        j = max(range(len(centre)), key=lambda i: gauge.size(centre[i]))
        return self._ends()[1].raw.action.write_point(
            [mapped(field, self._image(matrix, j))], gauge
        )

    def _forms(self, j: int) -> Sequence[Element]:
        forms = self._image(self._matrix(array(self._tower.top.coordinates.ring.gens())), j)
        scale = common_scale([c for f in forms[: self._degree] for c in f.coefficients()])
        return [f * scale ** (1 + (i == self._degree)) for i, f in enumerate(forms)]

    def _polynomials(self) -> Sequence[Element]:
        return self._forms(0)

    def _atlas(self) -> Sequence[Sequence[Element]]:
        return [self._forms(j) for j in range(1, self._high.degree) if self._is_low]

    def _is_quick(self) -> bool:
        return False

    def _formulas(self) -> Sequence[Formula]:
        forms = map(self._tower.top.written, self._polynomials())
        names = {2: "XZY", 3: "XYZ", 4: ["X1", "X2", "X3", "X4"]}[self._degree]
        return [Formula(name, f) for name, f in zip(names, forms)]

    def __reduce__(self) -> tuple[object, ...]:
        top, low, high, rows, sign = self._tower
        arguments = low.model, high.model, rows.tolist(), sign, self._degree
        return methodcaller("_map_from_composite", *arguments), (top.model,)
