"""Cutting a file into the texts of its models."""

from __future__ import annotations

import codecs
import io
import os
import re
from typing import IO, Iterable, Iterator, NamedTuple

from ..core.tokens import MAX_LENGTH, Cleaner, joined


class Record(NamedTuple):
    """The text of one model, and the line on which it begins."""

    line: int
    text: str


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


def _continues(before: str, line: str) -> bool:
    """Return whether a line can go on from an unfinished model. If not, that model is faulty,
    and must not take the following ones with it."""
    if before.endswith("\\"):
        return True
    if line.startswith(("[", "GenusOneModel")):
        return bool(re.search(r"(?:[\[(=|]|\]\s*,|\(\s*[2-5]\s*,)$", before[-40:]))
    return not (re.search(r"[\w\])]$", before[-1:]) and re.match(r"\w", line))


def _statements(line: str, depth: int) -> Iterator[tuple[str, int, bool]]:
    """Cut a line at its semicolons outside brackets. Yield each piece, the depth after it,
    and whether a semicolon ended it."""
    start = 0
    for match in re.finditer(r"[\[\]();]", line):
        depth += (match[0] in "[(") - (match[0] in "])")
        if match[0] == ";" and depth <= 0:
            yield line[start : match.start()].strip(), 0, True
            start, depth = match.end(), 0
    yield line[start:].strip(), depth, False


def records(lines: Iterable[str]) -> Iterator[Record]:
    """Yield each model as soon as it is complete.

    It ends at a semicolon, or at the end of a line unless a bracket is open or the line ends
    in a backslash or an operator.
    """
    clean, first, depth, length = Cleaner(), 0, 0, 0
    pieces: list[str] = []
    opened = 0
    for number, raw in enumerate(lines, start=1):
        opened = opened if clean.in_comment else number
        line = clean(raw)
        if pieces and line and not _continues(pieces[-1], line):
            yield Record(first, joined(pieces))
            pieces, depth = [], 0
        for piece, depth, ended in _statements(line, depth):  # noqa: B020
            if piece and not pieces:
                first, length = number, 0
            if piece and length <= MAX_LENGTH:
                pieces.append(piece)
                length += len(piece)
            if pieces and (ended or (piece and depth <= 0 and piece[-1] not in "\\+-*/^=,")):
                yield Record(first, joined(pieces))
                pieces, depth = [], 0
    if pieces:
        yield Record(first, joined(pieces))
    if clean.in_comment:
        yield Record(opened, "/*")  # so that the models that it hides are not lost in silence


def file_records(path: str | os.PathLike[str]) -> list[Record]:
    """Return all the records of a file."""
    with open(path, "rb") as stream, decoded(stream) as lines:
        return list(records(lines))
