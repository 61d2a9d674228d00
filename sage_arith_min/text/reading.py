"""Models of any kind from text, and from files."""

from __future__ import annotations

import os
from typing import Any

from ..core.algebra.arrays import Field
from ..core.models.model import Model
from ..core.reading import polynomials, scalars
from ..core.reading.scalars import brief
from ..genus_one.model import GenusOneModel
from ..genus_two.covering import Genus2Covering
from ..klein.matrix import KleinMatrix
from ..marked.cube import RubiksCube
from ..marked.hypercube import Hypercube
from ..marked.reading import flattened
from ..marked.two_two import TwoTwoForm
from .records import file_records

_BY_LENGTH: dict[int, Any] = {
    **dict.fromkeys([5, 8, 10, 20, 50], GenusOneModel),
    9: TwoTwoForm,
    16: Hypercube,
    22: Genus2Covering._from_form,
    27: RubiksCube,
    **{n * n * (n - 1) // 2: KleinMatrix for n in range(7, 16, 2)},
}
_BY_SHAPE: dict[tuple[int, ...], Any] = {
    (3, 3): TwoTwoForm,
    (3, 3, 3): RubiksCube,
    (4, 4): Hypercube,
    (2, 2, 2, 2): Hypercube,
    **{(n, n): KleinMatrix for n in range(7, 16, 2)},
}
_BY_VARIABLES: dict[int, Any] = {4: TwoTwoForm, 8: Hypercube, 9: RubiksCube}


def _is_covering(data: Any) -> bool:
    """Return whether the data has the shape [f, lambda, H]."""
    if not scalars.is_sequence(data) or len(data) != 3:
        return False
    return [scalars.is_sequence(x) or polynomials.is_polynomial(x) for x in data] == [
        True,
        False,
        True,
    ]


def _are_several(data: Any) -> bool:
    """Return whether the data is a list of coefficient lists."""
    rows = scalars.rows_of(data) or []
    if len(rows) < 2 or any(polynomials.is_polynomial(x) for row in rows for x in row):
        return False
    return all(len(row) in _BY_LENGTH for row in rows)


def read_model(data: Any, base_ring: Field = None) -> Model:
    r"""
    Return the model, of whichever kind, that a text or a list describes.

    The text is never evaluated as code. See ``docs/files.md`` for all that it may look like.

    INPUT:

    - ``data`` -- a list of coefficients, whose length gives the kind, or the equations; as text,
      which may be Magma's or GP's, or as Sage objects

    - ``base_ring`` -- a field (default: `\QQ` for text), whose generators the text may name

    EXAMPLES::

        sage: from sage_arith_min import read_model
        sage: read_model("3x^3 + 4y^3 = 5z^3 - xyz;")
        Genus one model of degree 3 over Rational Field
        3*x^3 + 4*y^3 + x*y*z - 5*z^3
        sage: read_model("GenusOneModel(2, [1, 0, 0, 0, -17])").degree()
        2
    """
    if isinstance(data, Model):
        return data if base_ring is None else data.change_ring(base_ring)
    base_ring = scalars.ring_for(base_ring, data)
    data = scalars.from_text(data, base_ring)
    if _are_several(data):
        raise ValueError(
            f"expected one model, got a list of {len(data)} lists of coefficients: "
            f"write each on a line of its own, with no comma or bracket around it"
        )
    if _is_covering(data):
        return Genus2Covering(data, base_ring=base_ring)
    shape, entries = flattened(data)
    kind = _BY_SHAPE.get(shape, GenusOneModel)
    if not any(map(polynomials.is_polynomial, entries)):
        if len(shape) == 1 and shape[0] not in _BY_LENGTH:
            raise ValueError(
                f"expected 5, 8, 9, 10, 16, 20, 22, 27 or 50 coefficients, "
                f"got {shape[0]}: {brief(data)}"
            )
        kind = _BY_LENGTH[shape[0]] if len(shape) == 1 else kind
    elif len(entries) == 1:
        (f,) = polynomials.as_polynomials(entries)
        kind = _BY_VARIABLES.get(len(f.variables()), kind)
        if [f.degree(x) for x in f.variables()] == [2, 2] and f.total_degree() == 4:
            kind = TwoTwoForm
    elif shape in [(3,), (3, 3)]:
        kind = RubiksCube
    return kind(data, base_ring)


def read_models(path: str | os.PathLike[str]) -> list[Model]:
    r"""
    Return all the models in a file, which is read as the command line reads it.

    EXAMPLES::

        sage: from sage_arith_min import read_models
        sage: path = tmp_filename()
        sage: with open(path, "w") as file:
        ....:     _ = file.write("# two models\n[1, 0, 0, 0, -17]\nx^3 + y^3 + 60z^3\n")
        sage: [m.degree() for m in read_models(path)]
        [2, 3]
    """
    models = []
    for record in file_records(path):
        try:
            models.append(read_model(record.checked_text()))
        except (TypeError, ValueError) as error:
            raise ValueError(f"{path}, {record.blamed(str(error))}") from None
    return models
