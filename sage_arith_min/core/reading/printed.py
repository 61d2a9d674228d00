"""Rewriting what programs print, with its headings and its rows without commas, as lists.

The curves of Sage and Magma are known here. Each kind of model registers its own :class:`Layout`.
"""

from __future__ import annotations

import re
from functools import lru_cache
from string import ascii_letters
from typing import Callable, Iterator, Sequence

from .notation import NUMBER, head, openings

#: Where the name of the field stands in a pattern.
FIELD = r"(?P<field>.{1,300}?)"
#: What may follow it, in a model that has its user's names.
_COORDINATES = r"(?:,\s+with\s+coordinates\s+(?P<names>\([\w, ()]+\)))?"
#: A variable that the grammar reads as one, and sorts by its letter and then its number.
_VARIABLE = re.compile(r"([A-Za-z])(0|[1-9][0-9]{0,5})?")
_WORD = re.compile(r"[^\W0-9]\w*")
_CURVE = (
    r"(?:(?:Projective|Affine|Plane|Elliptic|Hyperelliptic)\s+){0,2}(?:Curve|Scheme)(?=\s+[od])"
    r"|Closed subscheme of"
)
_RATIONAL = ("Rational Field", "Integer Ring")

_ROW = r"\[[^\[\],;=]*\]"
_GAP = re.compile(r"(?<=[\w)])\s+(?=[\w(]|-\S)")
_NEW_EQUATION = re.compile(r"(?<=[\w)])\n(?=[\w(]|-\S)")
_ELLINIT = re.compile(r"\[((?:[^\[\],]+,){5})(?:[^\[\],]+,){8}\s*Vecsmall\(.*", re.DOTALL)


class Layout:
    """How something is printed: by default a title and a field, and then one equation or some
    matrices. The title is a regular expression.

    The standard names of the coordinates are the ``variables``, or by default x1, x2 and so on. The
    reader puts them in alphabetical order; with ``ordered``, only that many of them.
    """

    def __init__(
        self, title: str, variables: Sequence[str] = (), ordered: int | None = None
    ) -> None:
        self.title, self._variables, self._ordered = title, variables, ordered

    def keeps(self, names: Sequence[str]) -> bool:
        """Return whether equations in these names are read with their coordinates in this order."""
        matches = [match for name in names if (match := _VARIABLE.fullmatch(name))]
        keys = [(match[1], int(match[2] or -1)) for match in matches][: self._ordered]
        return len(matches) == len(names) and keys == sorted(set(keys))

    def in_readable_names(self, body: str, names: Sequence[str]) -> str:
        """Rename the coordinates, if the reader would mistake their names or their order."""
        if len(set(names)) != len(names):
            raise ValueError(f"the coordinates must be distinct, got {head(', '.join(names))}")
        if self.keeps(names):
            return body
        others = set(_WORD.findall(body)) - set(names)  # the generators of the field
        numbered = ([f"{letter}{i + 1}" for i in range(len(names))] for letter in ascii_letters)
        choices = [self._variables or [f"x{i + 1}" for i in range(len(names))], *numbered]
        choice = next(filter(others.isdisjoint, choices), ())
        if len(choice) != len(names):
            raise ValueError(f"the coordinates {head(', '.join(names))} do not fit this model")
        new = dict(zip(names, choice))
        return _WORD.sub(lambda word: new.get(word[0], word[0]), body)

    def patterns(self) -> list[str]:
        """Return the forms of the whole text, as regular expressions with a :data:`FIELD`."""
        return [rf"(?:{self.title}) over {FIELD}{_COORDINATES}\n(?P<body>.*)"]

    def body(self, match: re.Match[str]) -> str:
        """Return the data in the grammar's notation, from a match of one of the patterns."""
        return _with_commas(match["body"].strip())

    def goes_on(self, text: str, line: str) -> bool:
        """Return whether a line without a heading belongs to the text so far."""
        return not text.partition("\n")[2]


class EquationsLayout(Layout):
    """A title and a field, and then one equation a line. ``count`` tells from the first line how
    many there are."""

    def __init__(self, title: str, count: Callable[[str], int]) -> None:
        super().__init__(title)
        self._count = count

    def body(self, match: re.Match[str]) -> str:
        return _NEW_EQUATION.sub(",", match["body"].strip())

    def goes_on(self, text: str, line: str) -> bool:
        first, _, body = text.partition("\n")
        return not body or len(_NEW_EQUATION.split(body)) < self._count(first)


class _SchemeLayout(Layout):
    """A curve or a scheme, as Sage and Magma print it."""

    def patterns(self) -> list[str]:
        return [
            rf"(?:{self.title})[^=]{{0,99}}?\sover\s{FIELD}\sdefined\s+by:?\s(?P<body>.*)",
            rf"(?:{self.title})\s+defined\s+by\s(?P<body>.*?)\sover\s{FIELD}",
        ]

    def goes_on(self, text: str, line: str) -> bool:
        is_unfinished = re.search(r"\b(?:defined|by:?|over|Rational)$", text[-20:])
        return bool(is_unfinished or re.match(r"(?:defined|over)\b", line))


_LAYOUTS: list[Layout] = [_SchemeLayout(_CURVE)]


def register(layout: Layout) -> None:
    """Let text in this layout be read. Kinds call this as they are defined."""
    _LAYOUTS.append(layout)
    heading.cache_clear()


@lru_cache(maxsize=None)
def heading() -> re.Pattern[str]:
    """Return the words with which this package, Sage and Magma begin a model or a curve."""
    return re.compile("|".join(layout.title for layout in _LAYOUTS))


def _layouts_of(text: str) -> Iterator[Layout]:
    return (layout for layout in _LAYOUTS if re.match(layout.title, text))


def _are_numbers(entries: list[str]) -> bool:
    return all(re.fullmatch(NUMBER, entry) for entry in entries)


def row_length(line: str) -> int:
    """Return the number of columns, if a line is a row of matrices without commas, and else 0.

    The entries are numbers; or linear forms, with the zero of an alternating matrix.
    """
    if not re.fullmatch(rf"{_ROW}(?:\s+{_ROW})*", line):
        return 0
    entries = _GAP.split(line[1 : line.index("]")].strip())
    return len(entries) if len(entries) > 1 and ("0" in entries or _are_numbers(entries)) else 0


def _with_commas(text: str) -> str:
    """Rewrite a row of numbers, or matrices side by side. Any other text is unchanged."""
    if re.fullmatch(rf"{_ROW}(?:\s*{_ROW})+", text):
        lines = [re.findall(_ROW, line) for line in re.split(r"(?<=\])[ \t]*\n", text)]
        if len(set(map(len, lines))) == 1:
            matrices = [_GAP.sub(",", f"[{','.join(rows)}]") for rows in zip(*lines)]
            return ",".join(matrices)
    is_bracketed = text[:1] + text[-1:] in ("[]", "()")
    entries = (text[1:-1] if is_bracketed else text).split()
    is_sum = len(entries) < 5 and all(entry[0] in "+-" for entry in entries[1:])
    if not is_sum and (is_bracketed or "\n" not in text) and _are_numbers(entries):
        return ",".join(entries)
    if curve := _ELLINIT.fullmatch(text):
        return f"ellinit([{curve[1]}])"
    return text


def _body(text: str, is_rational: bool) -> str:
    """Return the equations of one printed object."""
    for layout in _layouts_of(text):
        for pattern in layout.patterns():
            if match := re.fullmatch(pattern, text, re.DOTALL):
                field = " ".join(match["field"].split())
                if is_rational and field not in _RATIONAL:
                    raise ValueError(
                        f"this is over {field}, not over Q: in Python, pass that as base_ring"
                    )
                names = _WORD.findall(match.groupdict().get("names") or "")
                return layout.in_readable_names(layout.body(match), names)
    raise ValueError(f"expected a field and equations in {head(' '.join(text.split()), 60)!r}")


def bodies(text: str, is_rational: bool) -> list[str]:
    """Return a cleaned text in the grammar's notation: one text for each object with a heading."""
    starts = [match.start() for match in heading().finditer(text)]
    opening = text[: starts[0]].strip() if starts else None
    if opening not in ("", "[", "("):
        return [_with_commas(text)]
    text = text.rstrip("; \n")
    if opening:
        if openings(text):
            raise ValueError(f"the list that begins {head(text)!r} is never closed")
        text = text[:-1]
    pieces = (text[start:end] for start, end in zip(starts, [*starts[1:], len(text)]))
    return [_body(piece.rstrip(", \n"), is_rational) for piece in pieces]


def goes_on(text: str, line: str) -> bool:
    """Return whether a line belongs to the printed object with which a text begins."""
    layout = next(_layouts_of(text), None)
    return layout is not None and not heading().match(line) and layout.goes_on(text, line)
