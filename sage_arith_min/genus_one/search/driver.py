"""The search for the rational points of a curve of genus one, or of a surface, over Q.

It goes through a few rising bounds, so that small points come first, and a search that is cut
short still knows up to where it is complete.
"""

from __future__ import annotations

from concurrent.futures import Executor
from contextlib import suppress
from math import inf
from time import monotonic, time
from typing import Any, Callable, NamedTuple

from sage.all import QQ, Rational

from ...core.algebra.arrays import Array, mapped
from ...core.algebra.points import EXACT, Point, height, in_order
from ...core.reading.scalars import brief
from ...core.running.deadline import NEVER, Deadline, OutOfTime
from ...core.running.interrupts import release
from ...core.running.progress import Progress
from ...core.running.tasks import Tasks, checked_executor
from ...core.running.warning import warn_each_time
from ..base.raw import RawCurve, RawProjective
from ..normal.raw import RawNormal
from . import flags, strips, tree
from .steps import Region, Step, Subject

#: The least and the greatest cost of a task for an executor.
_TASK = 2 * 10**4, 3 * 10**5
#: The most seconds that a usual stage takes to begin, and for each unit of cost.
_SET_UP, _UNIT = 0.2, 5e-6


class Found(NamedTuple):
    """The outcome of a search."""

    #: As users write them, smallest first.
    points: list[Point]
    #: Whether these are all the points up to the bound that was asked for.
    is_complete: bool
    #: The list holds every point up to this bound, which may be 0.
    searched: int

    def shortfall(self) -> str:
        """Say what is known after a search that was cut short."""
        extent = f"complete only up to {self.searched}" if self.searched else "not complete"
        return f"the search was cut short, and its list of points is {extent}"


class Interrupted(KeyboardInterrupt):
    """A Ctrl-C during a search. It carries what had been found."""

    def __init__(self, found: Found) -> None:
        super().__init__(f"{found.shortfall()}: {found.points}")
        self.found, self.points = found, found.points

    def __reduce__(self) -> tuple[Any, ...]:
        return Interrupted, (self.found,)


def largest_bound(degree: int) -> int:
    """Return the largest bound that is allowed in a degree."""
    if degree > 5:
        return flags.largest_bound(degree)
    return strips.LARGEST_BOUND if degree == 2 else tree.LARGEST_BOUND


def checked_bound(bound: Any, largest: int) -> int:
    """Return a user's bound as an int."""
    wanted = f"the bound must be a positive integer, got {brief(bound)}"
    if isinstance(bound, Rational) and bound.is_integral():
        bound = bound.numerator()
    elif isinstance(bound, (bool, Rational)) or not hasattr(bound, "__index__"):
        raise TypeError(wanted)
    if (bound := bound.__index__()) < 1:
        raise ValueError(wanted)
    if bound > largest:
        raise ValueError(
            f"the bound must be at most 10^{len(str(largest)) - 1} for this kind of model, "
            f"got {brief(bound)}"
        )
    return bound


def _search_part(region: Region, part: Any, seconds: float, end: float) -> tuple[Step, bool]:
    """Return the outcome of a task, and whether a Ctrl-C has reached its process.

    The task gives its part back after some seconds, or at the time of day ``end``, which also
    counts its wait in a queue.
    """
    if (seconds := min(seconds, end - time())) <= 0:
        return Step(part=part), False
    region.deadline = Deadline(seconds)
    points: list[Array] = []
    share = 0.0
    try:
        for step in region.steps(part):
            points += step.points
            share += step.share
            region.deadline.check()
    except OutOfTime:
        return Step(points, part=part), False
    except KeyboardInterrupt as interrupt:
        release(interrupt)
        return Step(points, share), True
    return Step(points, share), False


class _Curve(Subject):
    """A curve of genus one, which is searched on its associated model."""

    def __init__(self, model: RawCurve) -> None:
        self._model, self._associated = model, model.associated()
        self.degree, usual = self._associated.degree, self._associated.search_bounds
        self.stages = usual.first_stage, usual.ratio

    def region(self, bound: int, deadline: Deadline) -> Region:
        if isinstance(self._associated, RawNormal):
            return flags.Flags(self._associated, bound, deadline)
        if isinstance(self._associated, RawProjective):
            return tree.Tree(self._associated, bound, deadline)
        return strips.Strips(self._associated, bound, deadline)

    def point(self, coordinates: Array) -> Point:
        return self._model.from_associated(coordinates, EXACT)


class _Search:
    """The state of one call of :func:`search`."""

    def __init__(
        self, subject: Subject, bound: int, first: bool, deadline: Deadline, bar: Progress | None
    ) -> None:
        self.subject, self.bound = subject, bound
        self.first, self.deadline, self.bar = first, deadline, bar
        self.points: set[Point] = set()
        self.searched = 0
        #: The cost of what is done, of the stage in hand, and of all the stages.
        self.done = self.stage_cost = self.total = 0.0
        self.is_interrupted = False
        #: How many times slower than usual the last stage in this process was.
        self.slowness = 1.0
        #: The parts that tasks have not had time to finish.
        self.unfinished: list[Any] = []

    def found(self) -> Found:
        points = in_order(self.points, self.subject.degree)
        return Found(points, self.searched == self.bound, self.searched)

    def record(self, step: Step) -> None:
        for coordinates in step.points:
            point = self.subject.point(mapped(QQ, coordinates))
            if height(point, self.subject.degree) <= self.bound:
                self.points.add(point)
        self.done += step.share * self.stage_cost
        if self.bar is not None:
            self.bar.update(self.done / self.total, f"{len(self.points)} found")

    def receive(self, outcome: tuple[Step, bool]) -> None:
        self.record(outcome[0])
        if outcome[0].part is not None:
            self.unfinished.append(outcome[0].part)
        self.is_interrupted |= outcome[1]

    def must_stop(self) -> bool:
        return self.is_interrupted or bool(self.first and self.points) or self.deadline.has_passed()

    def until_ctrl_c(self, work: Callable[[], bool | None]) -> bool:
        """Return the answer of some work, or note a Ctrl-C and let go of its exception.

        While that is alive, even as the context of another, Sage may collect all garbage each time
        that it frees an integer.
        """
        try:
            return bool(work())
        except KeyboardInterrupt as interrupt:
            if type(interrupt) is not KeyboardInterrupt:  # an alarm, which its owner will look for
                raise
            release(interrupt)
        self.is_interrupted = True
        return False

    def here(self, region: Region) -> bool:
        """Search a region, and return whether that was finished."""
        start = monotonic()
        for step in region.steps():
            self.record(step)
            if self.deadline.has_passed() if step.is_pause else self.must_stop():
                return False
        self.slowness = max(1, (monotonic() - start - _SET_UP) / (_UNIT * max(region.cost, 1)))
        return True

    def spread(self, region: Region, executor: Executor) -> bool:
        """Do the same on an executor."""
        with Tasks(executor, self.receive) as tasks:
            return self.until_ctrl_c(lambda: self.feed(region, tasks))

    def feed(self, region: Region, tasks: Tasks) -> bool:
        least, greatest = (cost / self.slowness for cost in _TASK)
        for step in region.steps(delegated=min(max(region.cost / 256, least), greatest)):
            self.record(step)
            if step.part is not None:
                seconds = self.deadline.remaining()
                tasks.submit(_search_part, region, step.part, seconds, time() + seconds)
            tasks.collect()
            while tasks.is_full() and not self.must_stop():
                tasks.collect(0.1)
            if self.must_stop():
                return False
        while not self.must_stop() and (self.unfinished or not tasks.is_idle()):
            if self.unfinished:  # there is still time, so that machine's clock is ahead of ours
                part = self.unfinished.pop()
                tasks.submit(_search_part, region, part, self.deadline.remaining(), inf)
            else:
                tasks.collect(0.1)
        return tasks.is_idle() and not (self.unfinished or self.is_interrupted)

    def run(self, executor: Executor | None) -> None:
        bounds, (start, ratio) = [self.bound], self.subject.stages
        last = self.subject.region(self.bound, self.deadline)
        while bounds[0] > max(min(start, last.largest_first_bound), ratio):
            bounds.insert(0, bounds[0] // ratio)
        self.total = last.cost * 30 / 29
        for bound in bounds:
            if self.must_stop():
                return
            region = last if bound == self.bound else self.subject.region(bound, self.deadline)
            self.stage_cost = region.cost
            if executor is None or region.cost * self.slowness < 2 * _TASK[0]:
                is_finished = self.here(region)
            else:
                is_finished = self.spread(region, executor)
            if not is_finished:
                return
            self.searched = bound


def search(
    model: RawCurve | Subject,
    bound: int,
    *,
    first: bool = False,
    deadline: Deadline = NEVER,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Found:
    """Return the points of a smooth model over Q up to a bound that :func:`checked_bound` allows.

    With ``first``, stop as soon as there are any. A Ctrl-C is raised again as
    :class:`Interrupted`. Nothing is printed, except through ``progress``.
    """
    state = _Search(
        model if isinstance(model, Subject) else _Curve(model), bound, first, deadline, progress
    )
    with suppress(OutOfTime):
        state.until_ctrl_c(lambda: state.run(executor))
    if state.is_interrupted:
        raise Interrupted(state.found())
    return state.found()


def listed(
    find: Callable[..., Found], first: bool, timeout: float | None, executor: Executor | None
) -> list[Point]:
    """Check the options of ``rational_points``, search with them, and warn if the time ran out."""
    if first not in (True, False):
        raise TypeError(f"first must be True or False, got {brief(first)}")
    found = find(first=first, deadline=Deadline(timeout), executor=checked_executor(executor))
    if first and found.points:
        return found.points[:1]
    if not found.is_complete:
        warn_each_time(f"out of time: {found.shortfall()}")
    return found.points
