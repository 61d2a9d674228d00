"""Models of any kind from text, and from files."""

from __future__ import annotations

import os
import warnings
from contextlib import suppress
from typing import Any

from cypari2 import Gen
from sage.all import QQ

from ..core.algebra import fields
from ..core.algebra.arrays import Field
from ..core.models.model import Model
from ..core.reading import polynomials, scalars
from ..core.reading.parsing import Several, Written, parse
from ..core.reading.scalars import brief, flattened
from ..core.reading.tokens import MAX_LENGTH
from ..curves.model import GenusOneModel
from ..genus_one.normal.reading import DEGREES
from ..genus_one.quartic.reading import is_pari_cover
from ..genus_two.covering import Genus2Covering
from ..klein.matrix import KleinMatrix
from ..marked.cube import RubiksCube
from ..marked.hypercube import Hypercube
from ..marked.two_two import TwoTwoForm
from .records import file_records, text_records

_BY_LENGTH: dict[int, Any] = {
    **dict.fromkeys([5, 8, 10, 20, 50], GenusOneModel),
    **{length: GenusOneModel for length, n in DEGREES.items() if n > 5},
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


def _variable_count(entries: list[Any]) -> int:
    return int(polynomials.as_polynomials(entries)[0].parent().ngens())


def _degree(data: Any) -> int:
    is_polynomial = polynomials.is_polynomial(data)
    return int(polynomials.as_polynomials([data])[0].total_degree()) if is_polynomial else 0


def _is_whole(item: Any) -> bool:
    """Return whether an item of a list can only be a model, and not a part of one."""
    if isinstance(item, Model) or hasattr(item, "hyperelliptic_polynomials") or is_pari_cover(item):
        return True
    if not scalars.is_sequence(item):
        return _degree(item) > 2
    if any(map(polynomials.is_polynomial, item)):
        return len(item) == 2 and max(map(_degree, item)) > 1
    return len(item) in _BY_LENGTH


def _in_own_variables(item: Any) -> Any:
    """Rid a polynomial of the variables that only its neighbours in a text have."""
    if not polynomials.is_polynomial(item):
        return item
    return fields.polynomial_ring(item.base_ring(), list(map(str, item.variables())))(item)


def _split(data: Any) -> list[Any]:
    """Return the items of a list of models, or else the data alone."""
    if isinstance(data, Several):
        return data
    items = scalars.rows_of(data) or (list(data) if scalars.is_sequence(data) else [])
    if not items or is_pari_cover(data) or not all(map(_is_whole, items)):
        return [data]
    if isinstance(data, Written):
        return [_in_own_variables(item) for item in data] if len(data) > 1 else data
    if isinstance(data, Gen):
        return list(data) if scalars.is_sequence(data) else items
    are_coefficients = len(items) in _BY_LENGTH and all(map(polynomials.is_polynomial, items))
    return [data] if are_coefficients else items


def models_in(data: Any, base_ring: Field = None) -> list[Any]:
    """Return the data of each model that a text or a list holds, for :func:`model_of`."""
    if not isinstance(data, str):
        return _split(scalars.from_text(data, base_ring))
    field = QQ if base_ring is None else scalars.field(base_ring)
    try:
        return _split(parse(data, field))
    except ValueError:
        if len(data) <= MAX_LENGTH and len(records := text_records(data)) > 1:
            with suppress(TypeError, ValueError):
                items = []
                for record in records:
                    items += (own := _split(parse(record.checked_text(), field)))
                    model_of(own[0], field)  # or else the first error is the one to report
                return items
        raise


def model_of(data: Any, base_ring: Field = None) -> Model:
    """Return the one model, of whichever kind, that has this data, which is no text."""
    if isinstance(data, Model):
        return data if base_ring is None else data.change_ring(base_ring)
    if is_pari_cover(data):
        return GenusOneModel(data, base_ring)
    if _is_covering(data):
        return Genus2Covering(data, base_ring=base_ring)
    shape, entries = flattened(data)
    kind = _BY_SHAPE.get(shape, GenusOneModel)
    if not any(map(polynomials.is_polynomial, entries)):
        if len(shape) == 1 and shape[0] not in _BY_LENGTH:
            raise ValueError(
                f"expected 5, 8, 9, 10, 16, 20, 22, 27 or 50 coefficients, got {shape[0]}: "
                f"{brief(data)}. Above degree 5 there are 147, 189, 324, 392 or more"
            )
        kind = _BY_LENGTH[shape[0]] if len(shape) == 1 else kind
    elif len(entries) == 1:
        (f,) = polynomials.as_polynomials(entries)
        kind = _BY_VARIABLES.get(len(f.variables()), kind)
        if [f.degree(x) for x in f.variables()] == [2, 2] and f.total_degree() == 4:
            kind = TwoTwoForm
    elif shape == (3, 3) or (shape == (3,) and _variable_count(entries) >= 6):
        kind = RubiksCube
    return kind(data, base_ring)


def read_model(data: Any, base_ring: Field = None) -> Model:
    r"""
    Return the model, of whichever kind, that a text or a list describes.

    The text is never evaluated as code. See ``docs/files.md`` for all that it may look like.

    INPUT:

    - ``data`` -- a list of coefficients, whose length gives the kind, or the equations; as text,
      which may be LaTeX or what Sage, Magma, GP or mwrank prints, or as Sage or PARI objects

    - ``base_ring`` -- a field (default: `\QQ` for text), whose generators the text may name

    EXAMPLES::

        sage: from sage_arith_min import read_model
        sage: read_model("3x^3 + 4y^3 = 5z^3 - xyz;")
        Genus one model of degree 3 over Rational Field
        3*x^3 + 4*y^3 + x*y*z - 5*z^3
        sage: read_model("GenusOneModel(2, [1, 0, 0, 0, -17])").degree()
        2
    """
    base_ring = scalars.ring_for(base_ring, data)
    items = models_in(data, base_ring)
    if len(items) > 1:
        raise scalars.several_models(len(items))
    return model_of(items[0], base_ring)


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
    models: list[Model] = []
    for record in file_records(path):
        try:
            models += [model_of(item, QQ) for item in models_in(record.checked_text())]
        except (TypeError, ValueError) as error:
            raise ValueError(f"{path}, {record.blamed(str(error))}") from None
    if not models:
        warnings.warn(f"{path} holds no models", stacklevel=2)
    return models
