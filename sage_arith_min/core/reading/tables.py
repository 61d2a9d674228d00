r"""Reading tables, as the LMFDB and spreadsheets save them, among other lines of text.

A title and a header are dropped, and a row is replaced by its curve or its model. Any other line
passes unchanged. This comes before a text is cut at its semicolons.

EXAMPLES::

    sage: from sage_arith_min.core.reading.rows import Contents
    sage: from sage_arith_min.core.reading.tables import without_tables
    sage: without_tables("Rank two\nlabel;a4;a6\nE;(2);1.0", Contents.ELLIPTIC_CURVES)
    'EllipticCurve([-2, 1])'
"""

from __future__ import annotations

import re
from functools import partial
from typing import Callable, NamedTuple

from . import cells, printed, rows
from .columns import Header, header_of
from .notation import COMMENT_SIGN, Cleaner, openings
from .rows import ELLIPTIC_LABEL, GENUS_TWO_LABEL, Contents
from .tokens import CALLS, MAX_LENGTH

_LABEL = f"{GENUS_TWO_LABEL}|{ELLIPTIC_LABEL}"
#: A label that begins a row. What follows it shows that it is no monomial, as 12x1 could be.
_FIRST_CELL = re.compile(
    rf"""["']?(?:(?P<sure>{GENUS_TWO_LABEL}|(?=\d+\.){ELLIPTIC_LABEL})["']?[\s:,;|]*
      | (?P<label>{ELLIPTIC_LABEL})["']?
        (?:\s*[:,;|][\s:,;|]*|\t\s*(?![-+*=]\s)|\s*(?=\[)|\ +(?=["$]|y\^2|-?\d+\ +-?\d)))""",
    re.VERBOSE,
)
#: A row that is an item of a list.
_LISTED_ROW = re.compile(rf"""\[\s*(?P<row>["'](?:{_LABEL})["'].*)\](?P<end>[\s,;\\]*)""")
_CREMONAS_ROW = re.compile(r"([0-9]+) ([a-z]+) ([0-9]+) \[")
_NAME = re.compile(r"(?:[A-Z]|[^\W\d]{3})[\w .-]*")
_COMMENT = re.compile(rf'"[^"]*"|(?P<start>{COMMENT_SIGN}|(?<!:)//|/\*|\*/|\\\\|$)')
#: The commonest line, which need not be cut into cells.
_PLAIN_LIST = re.compile(r"\[[-+/0-9, ]*\];?")
_SEPARATOR_LINE = re.compile(r'"?sep=([^\w"])"?[,;\t]*')


class Line(NamedTuple):
    """A line of a text, or what stands for it if it is a row of a table."""

    number: int
    text: str
    label: str = ""
    #: Whether it cannot continue the line before it, and whether the next cannot continue it.
    begins: bool = False
    ends: bool = False
    #: Why it is a row that cannot be read.
    fault: str | None = None


def _faulty(number: int, fault: str, label: str = "") -> Line:
    return Line(number, "", label, begins=True, ends=True, fault=fault)


def _code(raw: str) -> str:
    """Return a line as far as its comment, which cannot begin inside quotes."""
    return next(raw[: m.start()] for m in _COMMENT.finditer(raw) if m["start"] is not None)


def _is_title(code: str) -> bool:
    """Return whether a line is words, and no attempt at a model or a row."""
    text = Cleaner()(code).strip('"')
    if "[" in text or printed.heading().search(text) or any(f"{call}(" in text for call in CALLS):
        return False
    if cells.numbers_in(text):
        return False
    if re.search("[=^]", text):
        return bool(re.match(r"[^\W\d]{5,} +[^:=]*[^:=\s](?<![+*-]) *=|[^\W\d]{5,} [^:=]*$", text))
    numbers = list(filter(cells.is_number, re.split(f"[{cells.SEPARATORS}]", text)))
    return len(numbers) < 2 and bool(re.search(r"[^\W\d]{3}", text)) and not re.match(_LABEL, text)


class Table:
    """Takes the lines of a text one by one, and gives them back, perhaps some lines later.

    Unless ``all_labels`` is set, it leaves out the label of what may be a curve of genus 2, of a
    row of Cremona's ``allcurves``, and one of Cremona's that stands alone or before a colon.
    """

    def __init__(self, contents: Contents = Contents.MODELS, all_labels: bool = False) -> None:
        self._contents, self._all_labels = contents, all_labels
        self._header: Header | None = None
        self._separator: str | None = None
        self._has_data = False
        #: Lines of words, which are a title if a table follows.
        self._titles: list[Line] = []
        #: Rows of numbers that end in a comma, which may be the lines of one list.
        self._unfinished: list[tuple[Line, list[str]]] = []
        #: The lines of a row that has a line end inside quotes.
        self._quoted: list[Line] = []

    def read(self, number: int, raw: str, is_awaited: bool) -> list[Line]:
        """Take a line. It is awaited if the lines before it have left a model unfinished."""
        line = Line(number, raw)
        try:
            return self._lines(line, is_awaited)
        except ValueError as error:
            return [*self.finish(), _faulty(number, str(error))]

    def pause(self) -> list[Line]:
        """Give back the lines of words, when no table is quick to follow them."""
        titles, self._titles = self._titles, []
        return titles

    def finish(self) -> list[Line]:
        """Give back all the lines that are held."""
        held = [*self.pause(), *self._released(is_one_list=False)]
        if self._quoted:
            first, last = self._quoted[0].number, self._quoted[-1].number
            fault = f"a quotation mark is never closed, and hides all as far as line {last}"
            held.append(_faulty(first, fault))
            self._quoted = []
        return held

    def _lines(self, line: Line, is_awaited: bool) -> list[Line]:
        raw = line.text.lstrip("\ufeff").rstrip("\r\n")
        if self._quoted:
            return self._in_quotes(line._replace(text=raw))
        if len(raw) > MAX_LENGTH or (not self._header and _PLAIN_LIST.fullmatch(raw)):
            self._has_data = True
            return [*self.finish(), line]
        is_numbered = re.match("#[\t;,]", raw) and header_of(raw)  # the first column is named #
        code = raw if is_numbered else _code(raw)
        opens_comment = "/*" in raw[len(code) :]
        if not code.strip() or code.startswith("```"):
            return [*self.finish(), line] if opens_comment else [line]
        if not is_awaited and not opens_comment and self._is_preamble(line, code):
            return self._released(is_one_list=False)
        if self._header and cells.has_open_quote(code, self._header.separator):
            return self._in_quotes(line._replace(text=raw))
        self._has_data = True
        row = self._under_header(line.number, code, raw, is_awaited)
        row = row or self._labelled(line.number, code.strip(), is_awaited)
        if not row and not is_awaited:
            if not opens_comment and (numbers := cells.numbers_in(code)):
                return self._of_numbers(line, code.strip(), numbers)
            row = self._unlabelled(line.number, code.strip())
        if row and not row.fault:
            self._titles = []
        held = [*self.pause(), *self._released(is_one_list=not row and self._ends_list(code))]
        if row and opens_comment:
            return [*held, row, line._replace(text=raw[len(code) :])]
        return [*held, row or line._replace(label=self._quiet_label(code))]

    def _is_preamble(self, line: Line, code: str) -> bool:
        """Take note of a line that has no data: a title, a header, or the like."""
        if declared := _SEPARATOR_LINE.fullmatch(code.strip(" ")):
            self._separator = declared[1]
        elif header := header_of(code, self._separator):
            self._header, self._titles = header if header.width() > 1 else None, []
        elif not self._has_data and not self._header and _is_title(code):
            self._titles.append(line)
        else:  # an empty row, or the rule under a header in Markdown
            return bool(re.fullmatch(r'\s*(?:""|[,|])[\s",|]*|[;\s"]*;"*;[;\s"]*|\|[-:| ]+', code))
        return True

    def _in_quotes(self, line: Line) -> list[Line]:
        self._quoted.append(line)
        if len(self._quoted) > 1 and line.text.count('"') % 2:
            text, number = "\n".join(held.text for held in self._quoted), self._quoted[0].number
            self._quoted = []
            return [self._under_header(number, text, text, False) or Line(number, text)]
        return []

    def _under_header(self, number: int, code: str, raw: str, is_awaited: bool) -> Line | None:
        if (header := self._header) is None:
            return None
        row = cells.split(code.strip() if header.separator == " " else code, header.separator)
        if len(row) < header.width() and code != raw:  # the sign of a comment stands in a cell
            row = max(row, cells.split(raw, header.separator), key=len)
        is_other_text = is_awaited or (len(row) == 1 and not cells.numbers_in(code))
        if len(row) < header.width() and is_other_text:
            return None
        label = header.label(row) or next(filter(re.compile(_LABEL).fullmatch, row), "")
        return self._row(number, label, partial(rows.under_header, header, row, label))

    def _labelled(self, number: int, code: str, is_awaited: bool) -> Line | None:
        """Read a row that begins with a label of Cremona's or the LMFDB's."""
        end = None
        if listed := _LISTED_ROW.fullmatch(code):
            code, end = listed["row"], listed["end"]
            if openings(code) < 0:  # the last row closes the whole list
                code, end = code.rstrip()[:-1], "]" + end
        if not (first := _FIRST_CELL.match(code)):
            return None
        label, rest = first["sure"] or first["label"], code[first.end() :]
        if first["label"] and not listed and self._is_plain_text(first, rest, is_awaited):
            return None
        line = self._row(number, label, partial(rows.after_label, label, rest))
        if end is None:
            return line._replace(ends=bool(line.fault))  # an equation may go on in the next line
        end = end.lstrip(", ") if line.fault else end
        return line._replace(text=line.text + end, begins=False, ends=False)

    def _is_plain_text(self, first: re.Match[str], rest: str, is_awaited: bool) -> bool:
        """Return whether what looks like a label of Cremona's is a term of a polynomial, the name
        before a colon, or the first of several curves between semicolons."""
        if is_awaited or (":" in first[0] and cells.separator_of(rest) != ":"):
            return True
        if ";" not in first[0] or '"' in first[0]:
            return False
        others = [cell for cell in cells.split(rest, ";") if cell]
        if len(others) == 1 and first[0].endswith(";"):
            numbers = rows.entries(others[0])
            if rows.fits(first["label"], numbers):
                return False
        return all(
            re.search(r"^[0-9]+[a-z]|[\[(=, ]", c) and not cells.is_number(c) for c in others
        )

    def _unlabelled(self, number: int, code: str) -> Line | None:
        """Read a row that has neither a header nor a familiar label, if it can only be a row."""
        if '"' not in code and "[" not in code and not re.match(r"\d+:\d+:", code):
            return None
        separator = cells.separator_of(code)
        row = [cell for cell in cells.split(code, separator) if cell]
        if len(row) == 1 and re.fullmatch(r'[\t,;]*"[^"]*"[\t,;]*', code):
            return Line(number, row[0], "", True, True)
        if len(row) < 2 or any(f"{call}(" in code for call in CALLS):
            return None
        label = next(filter(re.compile(_LABEL).fullmatch, row), "")
        is_named = separator != ":" and _NAME.fullmatch(row[0])
        has_one_list = sum("[" in cell for cell in row) == 1
        has_numbers = all(cells.is_number(c) or rows.entries(c) or c == label for c in row)
        is_row = (
            '"' in code
            or is_named
            or re.match(r"\d+:\d+:", code)
            or (label and separator in ("\t", ",", "|"))
            or (has_one_list and has_numbers and (len(row) > 2 or separator == "\t"))
        )
        if not is_row or not (text := rows.found_in(row, label, self._contents)):
            return None
        label = label or (row[0] if is_named else "")
        return self._row(number, label, lambda _: text)

    def _row(self, number: int, label: str, read: Callable[[Contents], str]) -> Line:
        """Return the line that stands for a row, with its text or with its fault."""
        try:
            text = rows.require_genus(label, read(self._contents), self._contents)
        except ValueError as error:
            return _faulty(number, str(error), label)
        is_listed = text.startswith("EllipticCurve") or len(rows.entries(text)) in (2, 5)
        is_elliptic = is_listed or re.fullmatch(ELLIPTIC_LABEL, label)
        if self._contents is Contents.CURVES and not is_elliptic and not self._all_labels:
            label = ""
        return Line(number, " ".join(text.splitlines()), label, True, openings(text) <= 0)

    def _quiet_label(self, code: str) -> str:
        found = _CREMONAS_ROW.match(code) or re.match(rf"({ELLIPTIC_LABEL})\s*(?::|$)", code)
        return "".join(found.groups()) if found and self._all_labels else ""

    def _of_numbers(self, line: Line, code: str, numbers: list[str]) -> list[Line]:
        """Read a row of numbers. One that needs no change is left to the grammar."""
        if all(
            re.fullmatch(r"[^,;\t]+[,;\t]+", title.text.strip("\r\n")) for title in self._titles
        ):
            self._titles = []  # a spreadsheet has filled up their rows
        held = self.pause()
        if code.endswith(",") and all(numbers[:-1]):
            self._unfinished.append((line, numbers))
            return held
        count = sum(len(row) - 1 for _, row in self._unfinished) + len(numbers)
        is_one_list = all(numbers) and (self._contents is Contents.MODELS or count <= 7)
        if len(numbers) >= 5 and {len(row) for _, row in self._unfinished} == {len(numbers)}:
            fault = (
                "the last cell is empty, or else the list goes on in the next line: write 0 in "
                "the cell, or put the list in brackets"
            )
            held += [_faulty(row.number, fault) for row, _ in self._unfinished]
            self._unfinished = []
        if self._unfinished and is_one_list:
            self._unfinished.append((line, numbers))
            return held + self._released(is_one_list=True)
        held += self._released(is_one_list=False)
        row = self._number_row(line.number, numbers)
        is_plain = row.text == rows.listed(numbers) and not re.search('[";\t]', code)
        return [*held, line if is_plain else row]

    def _ends_list(self, code: str) -> bool:
        return bool(self._unfinished) and bool(re.match(r"\s*[-+(0-9][-+*/^()0-9,;\s]*$", code))

    def _released(self, is_one_list: bool) -> list[Line]:
        """Give back the rows that end in a comma. Those of a table are all of the same length."""
        unfinished, self._unfinished = self._unfinished, []
        if is_one_list or len({len(numbers) for _, numbers in unfinished}) > 1:
            return [line for line, _ in unfinished]
        return [self._number_row(line.number, numbers) for line, numbers in unfinished]

    def _number_row(self, number: int, numbers: list[str]) -> Line:
        return self._row(number, "", partial(rows.of_numbers, numbers))


def without_tables(text: str, contents: Contents) -> str:
    """Return a text with only the curve or the model of each row. A bad row is an error."""
    table, clean, depth, last = Table(contents), Cleaner(), 0, ""
    lines: list[Line] = []
    for number, raw in enumerate(text.splitlines(), 1):
        is_awaited = depth > 0 or last.endswith(tuple("\\+-*/^=,"))
        new = [Line(number, raw)] if clean.in_comment else table.read(number, raw, is_awaited)
        for line in new:
            code = clean(line.text)
            last, depth = code or last, depth + openings(code)
        lines += new
    lines += table.finish()
    if fault := next((line.fault for line in lines if line.fault), None):
        raise ValueError(fault)
    return "\n".join(line.text for line in lines).strip()
