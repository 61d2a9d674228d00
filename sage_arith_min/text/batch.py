"""Simplifying many models, on any executor."""

from __future__ import annotations

import pickle
import warnings
from concurrent.futures import Executor
from contextlib import suppress
from typing import (
    TYPE_CHECKING,
    Any,
    Iterable,
    Literal,
    Sequence,
    Tuple,
    TypedDict,
    Union,
    cast,
    overload,
)

from ..core.collector import guarded
from ..core.groups.transformation import Transformation
from ..core.models.minimisable import MinimisableModel
from ..core.models.options import checked_effort
from ..core.reading.scalars import brief, ring_for
from ..core.running import worker
from ..core.running.transport import PariSettings, packed
from ..klein.matrix import KleinMatrix
from .reading import model_of, models_in
from .records import text_records

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Small = Union[MinimisableModel, KleinMatrix]
_Pair = Tuple[_Small, Transformation]


class _Options(TypedDict, total=False):
    primes: Iterable[Any] | None
    effort: int


def _saved(model: Any, options: dict[str, Any]) -> bytes:
    """Models travel as bytes, so that no other thread has to build a Sage object."""
    settings = PariSettings.current()
    try:
        return packed((model, options, settings))
    except (pickle.PicklingError, TypeError, AttributeError):
        return packed((TypeError(f"expected a model, got {brief(model)}"), {}, settings))


def _outcome(data: Any, base_ring: Any, options: dict[str, Any]) -> Any:
    try:
        return cast(_Small, model_of(data, base_ring)).simplify(**options)
    except Exception as error:  # the user gets it, in the model's place
        return error


def _simplify(saved: bytes) -> bytes:
    """Return the results for all the models in one item."""
    try:
        data, options, settings = pickle.loads(saved)
        if isinstance(data, Exception):
            raise data
        with settings.applied():
            base_ring = ring_for(None, data)
            return packed([_outcome(item, base_ring, options) for item in models_in(data)])
    except Exception as error:  # the user gets it, in the item's place
        return packed([error])


def _items_of(text: str) -> list[Any]:
    """Cut up a text, which must hold several models."""
    records = text_records(text)
    if len(records) > 1:
        return [ValueError(record.fault) if record.fault else record.text for record in records]
    with suppress(TypeError, ValueError):
        if len(models_in(text)) > 1:
            return [text]
    raise TypeError("expected a list of models, got one text; for a file, use read_models")


def _task(saved: bytes) -> bytes:
    return worker.call(_simplify, saved)


@overload
def simplify_all(
    models: Iterable[Any],
    executor: Executor | None = ...,
    transformation: Literal[False] = ...,
    **options: Unpack[_Options],
) -> list[_Small | Exception]: ...
@overload
def simplify_all(
    models: Iterable[Any],
    executor: Executor | None,
    transformation: Literal[True],
    **options: Unpack[_Options],
) -> list[_Pair | Exception]: ...
@overload
def simplify_all(
    models: Iterable[Any],
    executor: Executor | None = ...,
    *,
    transformation: Literal[True],
    **options: Unpack[_Options],
) -> list[_Pair | Exception]: ...
@overload
def simplify_all(
    models: Iterable[Any],
    executor: Executor | None = ...,
    transformation: bool = ...,
    **options: Unpack[_Options],
) -> list[_Small | _Pair | Exception]: ...


def simplify_all(
    models: Iterable[Any],
    executor: Executor | None = None,
    transformation: bool = False,
    *,
    primes: Iterable[Any] | None = None,
    effort: int = 1,
) -> Sequence[_Small | _Pair | Exception]:
    r"""
    Return the list of the simplified models, in order.

    A bad model does not stop the rest: its place holds the exception, and a warning says so.

    INPUT:

    - ``models`` -- models, or anything that :func:`read_model` accepts; or a text with several
      models. An item that holds several gives a result for each.

    - ``executor`` -- a ``concurrent.futures`` executor, such as a ``ProcessPoolExecutor`` or Dask's
      ``client.get_executor()`` (default: work here). Sage cannot run on threads, so each thread
      of an executor starts a process of its own.

    - ``transformation`` -- whether each result is ``(model, g)``

    - ``primes``, ``effort`` -- as for ``simplify``

    EXAMPLES::

        sage: from sage_arith_min import examples, simplify_all
        sage: [m.level(2) for m in simplify_all([examples.wuthrich(), "x^3 + 8y^3 + 64z^3"])]
        [0, 0]
    """
    if isinstance(models, str):
        models = _items_of(models)
    known = list(primes) if isinstance(primes, Iterable) else primes
    options = {"transformation": transformation, "primes": known, "effort": checked_effort(effort)}
    saved = [_saved(model, options) for model in models]
    if executor is None:
        answers = [_task(model) for model in saved]
    else:
        with guarded():
            futures = [executor.submit(_task, model) for model in saved]
            answers = [
                packed([future.exception()]) if future.exception() else future.result()
                for future in futures
            ]
    results = [result for answer in answers for result in pickle.loads(answer)]
    for position, result in enumerate(results):
        if isinstance(result, Exception):
            warnings.warn(f"model {position} was not simplified: {result}", stacklevel=2)
    return results
