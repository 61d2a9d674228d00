"""A separate process to compute in.

Sage and PARI may only be called from the main thread, and a computation in them cannot be
stopped safely. So work that comes on another thread, or has a time limit, is passed on to
the main thread of a process that can be killed.

A reply can only be the reply to the request in hand. A worker serves the process that started it
and no forked copy; it is kept for another call only after it has answered; and each reply repeats
a random token from its request.
"""

from __future__ import annotations

import atexit
import ctypes
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Callable, Iterator, TypeVar
from weakref import WeakSet

from .deadline import NEVER, Deadline, OutOfTime, off_the_clock
from .transport import packed

Result = TypeVar("Result")

_PR_SET_PDEATHSIG = 1
#: Bytes in a token.
_TOKEN = 16
#: Seconds of one wait. The operating system cannot wait for much more than three weeks at once.
_LONGEST_WAIT = 3600
#: Each thread's idle worker.
_LOCAL = threading.local()
_RUNNING: WeakSet[_Worker] = WeakSet()
#: The folder from which this copy of the package was imported.
_HOME = str(Path(__file__).absolute().parents[__name__.count(".")])


class WorkerDied(RuntimeError):
    """The worker ended without an answer."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        #: Whether it was killed from outside, as happens when the machine runs out of memory.
        self.was_killed = status == -signal.SIGKILL

    def __str__(self) -> str:
        return f"the process that was working on this model died, with status {self.args[0]}"


class _WorkerTraceback(Exception):
    """Where in the worker an error was raised."""


def _reply(request: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        return packed((function(*arguments), None))
    except Exception as error:  # the caller raises it
        return packed((error, traceback.format_exc()))


def serve(descriptor: int) -> None:
    """Answer calls until the other end closes."""
    if sys.platform == "linux":  # inside PARI it would not notice that the parent has been killed
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    connection = Connection(descriptor)
    with suppress(EOFError, ConnectionError):
        connection.send_bytes(b"")
        while True:
            message = connection.recv_bytes()
            connection.send_bytes(message[:_TOKEN] + _reply(message[_TOKEN:]))


def _import_path() -> list[str]:
    """Return a path that leads to this copy of the package. Python itself ignores any entry of
    ``sys.path`` that is not a string."""
    path = [os.path.abspath(entry) for entry in sys.path if isinstance(entry, str)]
    return path if _HOME in path else [_HOME, *path]


class _Worker:
    def __init__(self) -> None:
        self._owner, self._is_ready = os.getpid(), False
        self._connection, theirs = Pipe()
        code = (
            f"import sys; sys.path[:] = sys.argv[1:]; "
            f"from {__name__} import serve; serve({theirs.fileno()})"
        )
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", code, *_import_path()],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # an interrupt is for the parent to deal with
            )
        _RUNNING.add(self)

    def is_usable(self) -> bool:
        """Return whether it is alive, and belongs to this process."""
        return self._process.poll() is None and self._owner == os.getpid()

    @contextmanager
    def _noticing_death(self) -> Iterator[None]:
        """A user's signal handler may raise the same errors as a broken pipe does."""
        try:
            yield
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):
                raise WorkerDied(self._process.wait(0.5)) from None
            raise

    def ask(self, request: bytes, timeout: float | None) -> bytes | None:
        """Return the reply to a request, or ``None`` if it does not come in time."""
        token = os.urandom(_TOKEN)
        with self._noticing_death():
            if not self._is_ready:  # so that starting up does not count as computing
                with off_the_clock():
                    self._connection.recv_bytes()
                self._is_ready = True
            deadline = NEVER if timeout is None else Deadline(max(timeout, 1e-9))
            self._connection.send_bytes(token + request)
            while not self._connection.poll(min(deadline.remaining(), _LONGEST_WAIT)):
                if deadline.has_passed():
                    return None
            message = self._connection.recv_bytes()
        if message[:_TOKEN] != token:
            raise RuntimeError("the worker's reply is not the reply to this request")
        return message[_TOKEN:]

    def stop(self) -> None:
        """Kill it, unless it belongs to the process from which this one was forked."""
        if hasattr(self, "_process") and self.is_usable():
            self._process.kill()
            self._process.wait()

    __del__ = stop


@atexit.register
def stop_all() -> None:
    """Kill every worker of this process."""
    for worker in list(_RUNNING):
        worker.stop()


def is_waiting() -> bool:
    """Return whether this thread has a worker that is ready for a call."""
    return hasattr(_LOCAL, "worker") and _LOCAL.worker.is_usable()


def call(function: Callable[..., Result], *arguments: Any, timeout: float | None = None) -> Result:
    """Call a function that can be imported: here if that is safe, else in this thread's worker."""
    if timeout is None and threading.current_thread() is threading.main_thread():
        return function(*arguments)
    return call_apart(function, *arguments, timeout=timeout)


def call_apart(function: Callable[..., Result], *arguments: Any, timeout: float | None) -> Result:
    """Call it in this thread's worker, and raise here what it raises there.

    The worker is killed if the time runs out, or if any exception ends the wait.
    """
    request, reply = packed((function, arguments)), None
    worker = vars(_LOCAL).pop("worker") if is_waiting() else _Worker()
    try:
        reply = worker.ask(request, timeout)
    finally:
        if reply is None:
            worker.stop()
    if reply is None:
        raise OutOfTime(f"not finished within the time limit of {timeout:g} s")
    _LOCAL.worker = worker
    outcome, trace = pickle.loads(reply)
    if trace is not None:
        raise outcome from _WorkerTraceback(trace)
    return outcome
