"""What the searches for points share: they return what they have, however they end."""

from __future__ import annotations

import gc
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Callable, Iterator

from ..core.collector import guarded
from ..core.running.deadline import OutOfTime
from ..core.running.interrupts import release
from ..core.running.jobs import OutOfReach
from ..genus_one.search import driver


class Attempts:
    """Runs the parts of a search, and remembers the first thing that cut one short."""

    def __init__(self) -> None:
        self.ending, self.is_interrupted = "", False

    def make(self, work: Callable[[], None]) -> None:
        """Do some work, as far as time, memory and the user allow."""
        try:
            work()
        except (OutOfTime, OutOfReach) as error:
            self.ending = self.ending or str(error)
        except KeyboardInterrupt as interrupt:
            if type(interrupt) not in (KeyboardInterrupt, driver.Interrupted):  # an alarm
                raise
            release(interrupt)
            self.ending, self.is_interrupted = self.ending or "the search was interrupted", True


@contextmanager
def sharing(executor: Executor | None) -> Iterator[None]:
    """Keep the threads of an executor from freeing PARI's objects, during a call and after it."""
    if executor is None:
        yield
        return
    with guarded():
        yield
        gc.collect()
