"""Cutting a file into the texts of its models."""

from __future__ import annotations

import codecs
import io
import os
import re
import threading
from queue import Empty, Queue
from typing import IO, Callable, Iterable, Iterator, NamedTuple

from ..core.reading import printed
from ..core.reading.notation import ROW_END, Cleaner, joined, openings
from ..core.reading.tables import Line, Table
from ..core.reading.tokens import LIST_STARTS, MAX_LENGTH, without_label

#: After this many seconds without a line, a polynomial on standard input is taken as whole.
_PAUSE = 0.5


class Record(NamedTuple):
    """The text of one model, and the lines on which it begins and ends."""

    line: int
    last: int
    text: str
    #: Why it cannot be a model, if the lines around it show that.
    fault: str | None = None
    #: The label of its row in a table, or of each row if it is a list of them.
    labels: tuple[str, ...] = ()

    def checked_text(self) -> str:
        """Return the text, unless it has a fault."""
        if self.fault:
            raise ValueError(self.fault)
        return self.text

    def blamed(self, problem: str) -> str:
        """Return a message that says where a problem lies."""
        extent = f" (read as far as line {self.last})" if self.last > self.line else ""
        label = f" ({self.labels[0]})" if len(self.labels) == 1 else ""
        return f"line {self.line}{label}: {problem}{extent}"


def decoded(stream: io.BufferedReader) -> IO[str]:
    """Read bytes as UTF-8, UTF-16 or UTF-32. Any other byte matters only outside a comment."""
    start = stream.peek(4)[:4]
    if start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        encoding = "utf-32"
    elif start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        encoding = "utf-16"
    elif b"\0" in start[:2]:
        encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"
    return io.TextIOWrapper(stream, encoding=encoding, errors="replace")


def with_pauses(lines: Iterable[str]) -> Iterator[str | None]:
    """Yield the lines of a pipe or a terminal, and ``None`` whenever the next is slow to come."""
    queue: Queue[str] = Queue(maxsize=1000)

    def read() -> None:
        try:
            for line in lines:
                queue.put(line)
        finally:
            queue.put("")

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            line = queue.get(timeout=_PAUSE)
        except Empty:
            yield None
            line = queue.get()
        if not line:
            return
        yield line


def _indent(raw: str) -> int:
    return len(raw) - len(raw.lstrip())


class _Draft:
    """The lines of a model that is being read."""

    def __init__(self, line: int, indent: int, fault: str | None = None) -> None:
        self.line = self.last = line
        self.indent, self.fault = indent, fault
        self.pieces: list[str] = []
        self.labels: list[str] = []
        self.length = 0
        self.has_inner_list = self.has_heading = False
        #: How many more rows would make square the matrix that is printed without commas.
        self.missing_rows = 0
        #: Whether its record has been given out, as happens early during a pause.
        self.is_given = False

    def add(self, piece: str, line: int) -> None:
        self.last = line
        self.has_inner_list |= "]" in piece
        self.has_heading |= bool(printed.heading().search(piece))
        columns = printed.row_length(piece)
        self.missing_rows = (self.missing_rows or columns) - 1 if columns else 0
        if self.length <= MAX_LENGTH:
            self.pieces.append(piece)
            self.length += len(piece)

    def unless_given(self) -> Iterator[Record]:
        if not self.is_given:
            self.is_given = True
            yield Record(self.line, self.last, joined(self.pieces), self.fault, tuple(self.labels))

    def ends_in_operand(self) -> bool:
        return self.pieces[-1][-1] not in "\\+-*/^=,;:|([<" + ROW_END

    def is_closed(self) -> bool:
        """Return whether this ends in the bracket of a list, if no bracket is open."""
        return not self.missing_rows and bool(re.search(r"(?:\]\s*\)?|>)$", self.pieces[-1][-40:]))

    def _is_printed_with(self, line: str, depth: int) -> bool:
        if depth > 0:
            return self.has_heading or bool(printed.heading().match(line))
        # A heading settles the matter within a few lines, unless they are wrapped.
        is_short = self.has_heading and len(self.pieces) < 1000
        return is_short and printed.goes_on(without_label(joined(self.pieces)), line)

    def is_continued_by(self, line: str, indent: int, depth: int) -> bool:
        """Return whether a line goes on from this model. If the model is unfinished and the line
        looks like another, then the model is faulty and must not take that one with it."""
        before, indented = " ".join(self.pieces[-3:])[-40:], indent > self.indent
        if before.endswith("\\") or (depth > 0 and openings(line) < 0):
            return True
        if self.missing_rows and depth <= 0:
            return printed.row_length(line) == printed.row_length(self.pieces[-1])
        if self._is_printed_with(line, depth):
            return True
        if self.ends_in_operand():
            # People leave a space after a minus that subtracts, and none after one that negates.
            is_operator = re.match(r"[+*/^=,;]|-(?:\s|$)", line) or (indented and line[0] == "-")
            return bool(is_operator or (depth > 0 and indented and line[0] not in "[<"))
        if line.startswith(LIST_STARTS):
            awaits_list = re.search(r"(?:[\[(<=:|]|(?:\(|\(\),)\s*[2-5]\s*,)$", before)
            return bool(awaits_list or (before[-1] == "," and (indented or self.has_inner_list)))
        return True


def _statements(line: str, depth: int) -> Iterator[tuple[str, int, bool]]:
    """Cut a line at its semicolons outside brackets. Yield each piece, the depth after it,
    and whether a semicolon ended it."""
    start = 0
    for match in re.finditer(r"[\[\]()<>;]", line):
        depth += (match[0] in "[(<") - (match[0] in "])>")
        if match[0] == ";" and depth <= 0:
            yield line[start : match.start()].strip(), 0, True
            start, depth = match.end(), 0
    yield line[start:].strip(), depth, False


class _Cutter:
    """Gathers lines into records."""

    def __init__(self) -> None:
        self.clean, self.depth = Cleaner(), 0
        self.draft: _Draft | None = None

    def awaits_more(self) -> bool:
        """Return whether a model is begun, and cannot end here."""
        return self.draft is not None and (self.depth > 0 or not self.draft.ends_in_operand())

    def end(self) -> Iterator[Record]:
        if self.draft:
            yield from self.draft.unless_given()
        self.draft, self.depth = None, 0

    def take(self, given: Line) -> Iterator[Record]:
        number, line, indent = given.number, self.clean(given.text), _indent(given.text)
        labels = [given.label] if given.label else []
        if given.begins or (
            self.draft and line and not self.draft.is_continued_by(line, indent, self.depth)
        ):
            yield from self.end()
        if given.fault:
            yield Record(number, number, "", given.fault, tuple(labels))
            labels = []
        if (draft := self.draft) and line.strip("; ") and draft.is_given:
            fault = (
                f"this continues line {draft.last}, which came too long before and was read alone"
            )
            self.draft = _Draft(number, draft.indent, fault)
        for piece, depth, ended in _statements(line, self.depth):
            self.depth = depth
            if piece:
                self.draft = self.draft or _Draft(number, indent)
                self.draft.add(piece, number)
                self.draft.labels += labels
            if self.draft and (ended or (depth <= 0 and piece and self.draft.is_closed())):
                yield from self.end()
        if given.ends:
            yield from self.end()


def records(lines: Iterable[str | None], table: Table | None = None) -> Iterator[Record]:
    """Yield each model as soon as it is complete.

    It ends at a semicolon, at the bracket that closes its list, with its row of a table, or before
    a line that does not go on from it. A polynomial that could be whole also ends at a pause,
    which is ``None``.
    """
    table, cutter, number, opened = table or Table(), _Cutter(), 0, 0
    for raw in lines:
        if raw is None:
            given = table.pause()
        elif cutter.clean.in_comment:
            number += 1
            given = [Line(number, raw)]
        else:
            opened = number = number + 1
            given = table.read(number, raw, cutter.awaits_more())
        for line in given:
            yield from cutter.take(line)
        if raw is None and cutter.draft and not cutter.awaits_more():
            yield from cutter.draft.unless_given()
    for line in table.finish():
        yield from cutter.take(line)
    yield from cutter.end()
    if cutter.clean.in_comment:  # the models that it hides are not to be lost in silence
        yield Record(opened, number, "", "a comment that begins with /* is never closed")


def text_records(text: str) -> list[Record]:
    """Return all the records of a text."""
    return list(records(text.splitlines()))


def file_records(
    path: str | os.PathLike[str], rewrite: Callable[[str], str] = str, table: Table | None = None
) -> list[Record]:
    """Return all the records of a file, each line of which is rewritten first."""
    with open(path, "rb") as stream, decoded(stream) as lines:
        return list(records(map(rewrite, lines), table))
