"""A stream of short tasks on an executor, which may be abandoned at any moment."""

from __future__ import annotations

import pickle
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue
from typing import Any, Callable

from ..collector import guarded
from ..reading.scalars import brief
from . import worker
from .deadline import Deadline
from .transport import PariSettings, packed

#: The most tasks that are with the executor at once.
_WINDOW = 512
#: Seconds for which the tasks that have begun are awaited, once the rest are abandoned.
_GRACE = 1


def checked_executor(executor: Any) -> Executor | None:
    """Return a user's executor, or ``None``."""
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"executor must be a concurrent.futures executor, got {brief(executor)}")
    return executor


def _answer(saved: bytes) -> bytes:
    try:
        settings, function, arguments = pickle.loads(saved)
        with settings.applied():
            return packed(function(*arguments))
    except Exception as error:  # the caller raises it
        return packed(error)


def _task(saved: bytes) -> bytes:
    """Calls travel as bytes, so that no other thread has to build a Sage object."""
    return worker.call(_answer, saved)


class Tasks:
    """A context in which calls go to an executor, and their results to ``receive``, in any order.

    On leaving, for whatever reason, the calls that have not begun are cancelled, and the results
    of the others are still received if they come soon.
    """

    def __init__(self, executor: Executor, receive: Callable[[Any], None]) -> None:
        self._executor, self._receive = executor, receive
        self._pending: set[Any] = set()
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._contexts, self._settings = ExitStack(), PariSettings.current()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Hand over a call of a function that can be imported."""
        future = self._executor.submit(_task, packed((self._settings, function, arguments)))
        self._pending.add(future)
        future.add_done_callback(self._finished.put)

    def is_full(self) -> bool:
        """Return whether the executor has enough to do."""
        return len(self._pending) >= _WINDOW

    def is_idle(self) -> bool:
        """Return whether every result has been received."""
        return not self._pending

    def collect(self, seconds: float = 0) -> None:
        """Receive the results that are ready, after waiting this long at most for the first.

        What a task has raised is raised here.
        """
        try:
            while True:
                future, seconds = self._finished.get(timeout=seconds), 0
                if future in self._pending:
                    self._pending.remove(future)
                    if isinstance(result := pickle.loads(future.result()), Exception):
                        raise result
                    self._receive(result)
        except Empty:
            pass

    def __enter__(self) -> Tasks:
        self._contexts.enter_context(guarded())
        return self

    def __exit__(self, *_: Any) -> None:
        with self._contexts:
            self._pending = {f for f in self._pending if f.done() or not f.cancel()}
            grace = Deadline(_GRACE)
            while self._pending and not grace.has_passed():
                with suppress(BrokenExecutor, CancelledError, worker.WorkerDied):
                    self.collect(grace.remaining())  # a Ctrl-C also breaks a pool of processes
