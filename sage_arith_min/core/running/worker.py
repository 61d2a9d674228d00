"""A separate process to compute in.

Sage and PARI may only be called from the main thread, and a computation in them cannot be
stopped safely. So work that comes on another thread, or has a time limit, is passed on to
the main thread of a process that can be killed.
"""

from __future__ import annotations

import atexit
import ctypes
import os
import signal
import subprocess
import sys
import threading
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, Callable

_PR_SET_PDEATHSIG = 1
_LOCAL = threading.local()
_RUNNING: set[subprocess.Popen[bytes]] = set()


def serve(descriptor: int) -> None:
    """Answer calls until the other end closes."""
    if sys.platform == "linux":  # inside PARI it would not notice that the parent has been killed
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    connection = Connection(descriptor)
    connection.send(None)
    try:
        while True:
            function, arguments = connection.recv()
            connection.send(function(*arguments))
    except (EOFError, BrokenPipeError):
        pass


class _Worker:
    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        code = f"from {__name__} import serve; serve({theirs.fileno()})"
        self.process = subprocess.Popen(
            [sys.executable, "-c", code],
            stdin=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # an interrupt is for the parent to deal with
        )
        _RUNNING.add(self.process)
        theirs.close()
        self.connection.recv()  # it is ready, so that starting up does not count as computing

    def __del__(self) -> None:
        self.process.kill()
        self.process.wait()
        _RUNNING.discard(self.process)


@atexit.register
def stop_all() -> None:
    """Kill every worker."""
    for process in list(_RUNNING):
        process.kill()


def call(function: Callable[..., Any], *arguments: Any, timeout: float | None = None) -> Any:
    """Call a function that raises nothing: here if that is safe, else in this thread's worker."""
    if timeout is None and threading.current_thread() is threading.main_thread():
        return function(*arguments)
    return call_apart(function, *arguments, timeout=timeout)


def call_apart(function: Callable[..., Any], *arguments: Any, timeout: float | None) -> Any:
    """Call it in this thread's worker, which is killed if the time runs out or on Ctrl-C."""
    try:
        if getattr(_LOCAL, "worker", None) is None:
            _LOCAL.worker = _Worker()
        _LOCAL.worker.connection.send((function, arguments))
        if _LOCAL.worker.connection.poll(timeout):
            return _LOCAL.worker.connection.recv()
        error: Exception = TimeoutError(f"not finished within the time limit of {timeout:g} s")
    except (EOFError, OSError):
        error = RuntimeError("the process that was working on this model died")
    except KeyboardInterrupt:
        _LOCAL.worker = None
        raise
    _LOCAL.worker = None
    raise error
