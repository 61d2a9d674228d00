"""The command line: its arguments, and the order and manner of its output."""

from __future__ import annotations

import argparse
import io
import os
import signal
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from queue import Queue
from typing import Any, Callable, Iterable, Iterator, Sequence

from cysignals.pysignals import changesignal
from sage.all import ZZ

from .. import __version__
from ..core.collector import guarded
from ..core.models.options import MOST_EFFORT, checked_effort
from ..core.reading.rows import Contents
from ..core.reading.scalars import scalar
from ..core.reading.tables import Table
from ..core.running import worker
from ..core.running.deadline import OutOfTime
from ..core.running.progress import Progress
from ..elliptic.generators import checked_height
from ..genus_two.notation import plain_line
from ..mordell_weil.strategy import HEIGHT
from .commands import Outcome, Request, carry_out
from .records import Record, decoded, file_records, records, with_pauses
from .solving import COUNT

#: What the file holds, for the commands that do not read models.
_CONTENTS = {"generators": Contents.ELLIPTIC_CURVES, "rank": Contents.CURVES}


class _Ended(KeyboardInterrupt):
    """A signal has asked the program to end. Its number is the argument."""


def _interrupt(number: int, _frame: object) -> None:
    raise _Ended(number)


@contextmanager
def _ending_by(handler: Any) -> Iterator[None]:
    """Handle ``kill`` and a hang-up, unless they are ignored, as under ``nohup``.

    Left to Sage, a hang-up would end the program with status 0.
    """
    with ExitStack() as stack:
        for number in (signal.SIGTERM, signal.SIGHUP):
            is_ignored = signal.getsignal(number) == signal.SIG_IGN
            stack.enter_context(changesignal(number, signal.SIG_IGN if is_ignored else handler))
        yield


def _positive(convert: Callable[[str], float]) -> Callable[[str], float]:
    def positive_number(text: str) -> float:
        if not 0 < (value := convert(text)) < 10**6:
            raise ValueError(text)
        return value

    return positive_number


def _effort(text: str) -> int:
    try:
        return checked_effort(int(text))
    except ValueError:
        wanted = f"expected an integer from 0 to {MOST_EFFORT}, got {text!r}"
        raise argparse.ArgumentTypeError(wanted) from None


def _height(text: str) -> float:
    try:
        return checked_height(float(text))
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _bound(text: str) -> int:
    with suppress(TypeError, ValueError):
        if (bound := ZZ(scalar(text))) > 0:
            return int(bound)
    raise argparse.ArgumentTypeError(f"expected a positive integer such as 10^6, got {text!r}")


def _primes(text: str) -> list[int]:
    words = [word.strip() for word in text.split(",") if word.strip()]
    for word in words:
        if not (word.isascii() and word.isdigit() and ZZ(word, 10).is_prime(proof=False)):
            raise argparse.ArgumentTypeError(f"expected prime numbers, got {word!r}")
    return [int(ZZ(word, 10)) for word in words]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sage_arith_min",
        description="Minimise, reduce or search the models in a file, and print one list a line.",
        epilog="A model is a bracketed list of coefficients, whose length gives the kind, or its "
        "polynomials. For generators the file holds elliptic curves, and for rank also curves "
        "of genus 2. For solve it holds any equations of genus one. "
        "The exit status is 1 if any model failed.",
    )
    commands = ["simplify", "minimise", "minimize", "reduce", "invariants"]
    commands += ["points", "generators", "rank", "solve"]
    parser.add_argument("command", choices=commands)
    parser.add_argument("file", metavar="FILE", help="the models; - is standard input")
    parser.add_argument(
        "--json",
        action="store_true",
        help="print a JSON object a line, with the kind, Jacobian, levels and transformation",
    )
    parser.add_argument(
        "--labels",
        action="store_true",
        help="print every label, even of a curve of genus 2 or a row of Cremona's allcurves",
    )
    parser.add_argument(
        "--jobs", type=_positive(int), default=1, metavar="N", help="work in N processes"
    )
    parser.add_argument(
        "--timeout",
        type=_positive(float),
        metavar="SECONDS",
        help="give up on a model after this long",
    )
    parser.add_argument(
        "--primes",
        type=_primes,
        metavar="P,Q,...",
        help="minimise only at these, and factor nothing",
    )
    parser.add_argument(
        "--effort",
        type=_effort,
        default=1,
        metavar="N",
        help="0 for no search, which is quickest; more than the default of 1 to search longer",
    )
    parser.add_argument(
        "--bound",
        type=_bound,
        metavar="B",
        help="for points: list the rational points with coordinates up to B, such as 10^6; "
        "for generators: search the 4-coverings this far (default: 10^9); "
        "for rank: the same, or in genus 2 the 2-coverings (default: 1000)",
    )
    parser.add_argument(
        "--height",
        type=_height,
        metavar="H",
        help=f"for generators and rank: go on to this canonical height (default: {HEIGHT})",
    )
    parser.add_argument(
        "--count",
        type=_positive(int),
        metavar="N",
        help=f"for solve: give at most this many solutions of each system (default: {COUNT})",
    )
    parser.add_argument("--version", action="version", version=__version__)
    return parser


class _Report:
    """Writes results and problems, with a progress bar below them on a terminal."""

    def __init__(self, name: str, total: int | None) -> None:
        self.name, self.total, self.done, self.failed = name, total, 0, False
        self.progress = Progress()
        self.progress.count(0, total)

    def remark(self, text: str) -> None:
        print(f"{self.name}, {text}", file=sys.stderr, flush=True)

    def add(self, record: Record, outcomes: list[Outcome]) -> None:
        self.progress.wipe()
        for outcome in outcomes:
            if outcome.output is not None:
                print(outcome.output, flush=True)
            if outcome.output is None or outcome.problem:
                self.failed = True
                self.remark(record.blamed(outcome.problem))
            if outcome.note:
                self.remark(f"line {record.line}: {outcome.note}")
        self.done += 1
        self.progress.count(self.done, self.total)


def _in_worker(request: Request, record: Record, timeout: float | None) -> list[Outcome]:
    try:
        return worker.call(carry_out, request, record, timeout=timeout)
    except (OutOfTime, worker.WorkerDied) as error:
        return [Outcome(None, str(error))]


def _in_parallel(
    request: Request, items: Iterable[Record], report: _Report, jobs: int, timeout: float | None
) -> None:
    """Report in the order of the input. After an interrupt, still report all that is finished."""
    pool = ThreadPoolExecutor(jobs)
    waiting: Queue[tuple[Record, Future[list[Outcome]]] | None] = Queue(maxsize=1000 * jobs)

    def feed() -> None:
        try:
            for record in items:
                try:
                    future = pool.submit(_in_worker, request, record, timeout)
                except RuntimeError:  # the pool has been shut down
                    return
                waiting.put((record, future))
        finally:
            waiting.put(None)

    threading.Thread(target=feed, daemon=True).start()
    current = None
    try:
        while (current := waiting.get()) is not None:
            (record, future), outcome = current, current[1].result()
            current = None
            report.add(record, outcome)
    except KeyboardInterrupt:
        for record, future in filter(None, [current, *list(waiting.queue)]):
            if future.done():
                report.add(record, future.result())
            elif future.running():
                report.add(record, [Outcome(None, "interrupted")])
        raise
    finally:
        pool.shutdown(wait=False)
        for _, future in filter(None, list(waiting.queue)):
            future.cancel()
        worker.stop_all()


def _search_in_turn(request: Request, items: Iterable[Record], report: _Report, jobs: int) -> None:
    """Share out each search, and not the models, so that the points found are always here."""
    pool = ThreadPoolExecutor(jobs)
    try:
        for record in items:
            report.add(record, outcomes := carry_out(request, record, pool if jobs > 1 else None))
            if any(outcome.is_interrupted for outcome in outcomes):
                raise KeyboardInterrupt
    finally:
        pool.shutdown(wait=False)
        worker.stop_all()


@guarded()
def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    parser = _parser()
    options = parser.parse_args(arguments)
    is_search = options.command in ("points", "generators", "rank", "solve")
    if options.command == "points" and options.bound is None:
        parser.error("the command points needs --bound")
    if options.bound is not None and options.command not in ("points", "generators", "rank"):
        parser.error("only the commands points, generators and rank take --bound")
    if options.height is not None and options.command not in ("generators", "rank"):
        parser.error("only the commands generators and rank take --height")
    if options.count is not None and options.command != "solve":
        parser.error("only the command solve takes --count")
    request = Request(
        options.command,
        options.json,
        options.primes,
        options.effort,
        options.bound,
        options.timeout,
        HEIGHT if options.height is None else options.height,
        options.count or COUNT,
    )
    items: Iterable[Record]
    rewrite: Callable[[str], str] = plain_line if options.command in _CONTENTS else str
    table = Table(_CONTENTS.get(options.command, Contents.MODELS), options.labels)
    if options.file == "-":
        lines = decoded(io.BufferedReader(io.FileIO(0, closefd=False)))
        items = records(with_pauses(map(rewrite, lines)), table)
        report = _Report("standard input", None)
    else:
        try:
            items = file_records(options.file, rewrite, table)
        except OSError as error:
            parser.error(f"cannot read {options.file}: {error.strerror}")
        report = _Report(options.file, len(items))
    try:
        if options.command == "points" or (is_search and options.jobs == 1):
            with _ending_by(signal.SIG_DFL):
                _search_in_turn(request, items, report, options.jobs)
        elif options.jobs > 1 or options.timeout:
            with _ending_by(_interrupt):
                # A search keeps its own time, so that it can still hand over its points.
                timeout = None if is_search else options.timeout
                _in_parallel(request, items, report, options.jobs, timeout)
        else:
            with _ending_by(signal.SIG_DFL):
                for record in items:
                    report.add(record, carry_out(request, record))
    except KeyboardInterrupt as interrupt:
        return 128 + (interrupt.args[0] if isinstance(interrupt, _Ended) else signal.SIGINT)
    except BrokenPipeError:  # the reader has gone, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    finally:
        report.progress.wipe()
    if not report.done:
        print(f"{report.name} holds no models", file=sys.stderr)
    return int(report.failed)
