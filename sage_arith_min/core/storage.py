"""The form in which models and transformations are saved.

A saved object is a call of :func:`restore` with plain data: a format version, the name of
the kind, the field, and lists of field elements. Users' files name this module and that
function, so neither may move, and every version ever written must still load.
"""

from __future__ import annotations

from typing import Any, Protocol, Sequence

from . import plain_data
from .algebra.arrays import Element, Field

#: The newest format. Format 2 adds the equation of its curve to a genus 2 covering.
FORMAT_VERSION = 2


class Loadable(Protocol):
    """What loading asks of the class of a kind."""

    def _from_lists(self, field: Field, lists: list[list[Element]]) -> object: ...

    def _transformation_from_lists(self, field: Field, lists: list[list[Element]]) -> object: ...


#: The class of each kind, by name. It serves loading alone: other code imports what it uses.
KINDS: dict[str, Loadable] = {}


def register(name: str, kind: Loadable) -> None:
    """Let saved objects of a kind be loaded. Kinds call this as they are defined."""
    KINDS.setdefault(name, kind)


def saved(
    what: str, kind: str, field: Field, lists: Sequence[Sequence[Element]], version: int = 1
) -> tuple[Any, ...]:
    """Return the value of ``__reduce__`` for a ``"model"`` or a ``"transformation"``.

    The ``version`` is the oldest format that can hold it, so that older releases load what they
    can.
    """
    description = plain_data.describe(field)
    data = tuple(tuple(plain_data.encode(x, description) for x in values) for values in lists)
    return restore, (version, what, kind, description, data)


def restore(version: int, *contents: Any) -> Any:
    """Rebuild a saved model or transformation."""
    if version > FORMAT_VERSION or contents[1] not in KINDS:
        raise ValueError(
            f"this object was saved by a newer sage_arith_min (format {version}): "
            f"upgrade the package to load it"
        )
    what, kind, description, data = contents
    field = plain_data.build(description)
    lists = [[plain_data.decode(field, description, x) for x in values] for values in data]
    if what == "model":
        return KINDS[kind]._from_lists(field, lists)
    return KINDS[kind]._transformation_from_lists(field, lists)
