"""Simplifying many models, on any executor."""

from __future__ import annotations

import pickle
import warnings
from typing import Any, Iterable

from . import worker
from .reading import read_model


def _simplify(saved: bytes, transformation: bool) -> bytes:
    try:
        return pickle.dumps(read_model(pickle.loads(saved)).simplify(transformation))
    except Exception as error:
        return pickle.dumps(error)


def _task(saved: bytes, transformation: bool) -> bytes:
    """Models travel as bytes, so that no other thread has to build a Sage object."""
    return worker.call(_simplify, saved, transformation)


def simplify_all(
    models: Iterable[Any], executor: Any = None, transformation: bool = False
) -> list[Any]:
    r"""
    Return the list of the simplified models, in order.

    A bad model does not stop the rest: its place holds the exception, and a warning says so.

    INPUT:

    - ``models`` -- models, or anything that :func:`read_model` accepts

    - ``executor`` -- a ``concurrent.futures`` executor, such as a ``ProcessPoolExecutor`` or Dask's
      ``client.get_executor()`` (default: work here). Sage cannot run on threads, so each thread
      of an executor starts a process of its own.

    - ``transformation`` -- whether each result is ``(model, g)``

    EXAMPLES::

        sage: from sage_arith_min import examples, simplify_all
        sage: [m.level(2) for m in simplify_all([examples.wuthrich(), "x^3 + 8y^3 + 64z^3"])]
        [0, 0]
    """
    if isinstance(models, str):
        raise TypeError("expected a list of models, got one text; for a file, use read_models")
    saved = [pickle.dumps(model) for model in models]
    if executor is None:
        answers = [_task(model, transformation) for model in saved]
    else:
        futures = [executor.submit(_task, model, transformation) for model in saved]
        answers = [
            pickle.dumps(future.exception()) if future.exception() else future.result()
            for future in futures
        ]
    results = [pickle.loads(answer) for answer in answers]
    for position, result in enumerate(results):
        if isinstance(result, Exception):
            warnings.warn(f"model {position} was not simplified: {result}", stacklevel=2)
    return results
