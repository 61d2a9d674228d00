"""The header of a table: which columns hold the coefficients, and which the label."""

from __future__ import annotations

import re
from typing import NamedTuple

from .cells import SEPARATORS, exact, filled, is_number, split

_LABELS = ["label", "lmfdblabel", "curvelabel", "lmfdbcurvelabel", "cremonalabel", "name", "id"]
#: The names of a column that holds a whole curve or model, with the most trusted first.
_LISTS = ["ainvs", "ainvariants", "weierstrasscoefficients", "coefficients", "coeffs"]
_EQUATIONS = ["weierstrassequation", "minimalequation", "equation", "equations", "eqn", "model"]
#: Names that show a line to be a header, though they do not say where its curves are.
_OTHERS = ["curve", "conductor", "rank"]
_A_INVARIANTS = ["a1", "a2", "a3", "a4", "a6"]


def _key(name: str) -> str:
    """Return the name of a column without capitals, spaces, punctuation or subscripts."""
    name = name.lower().translate({0x2080 + i: str(i) for i in range(10)})
    return re.sub(r"[\s_.${}'-]", "", name)


class Header(NamedTuple):
    """The separator of a table, and the names of its columns, as :func:`_key` writes them."""

    separator: str
    names: list[str]

    def width(self) -> int:
        """Return the number of columns up to the last that has a name."""
        return len(filled(self.names))

    def _position(self, name: str) -> int:
        if self.names.count(name) > 1:
            raise ValueError(f"the header has several columns named {name}: rename all but one")
        return self.names.index(name)

    def _misfit(self, cells: list[str]) -> ValueError:
        count = len(cells) if len(cells) < self.width() else len(filled(cells))
        return ValueError(
            f"the header names {self.width()} columns, but this row has {count}: look for a "
            f"missing cell, or for one that holds {self.separator!r} and needs quotes"
        )

    def label(self, cells: list[str]) -> str:
        """Return the label of a row, which may be empty."""
        named = dict(reversed(list(zip(self.names, cells))))
        label = next((named[name] for name in _LABELS if named.get(name)), "")
        if not label and re.fullmatch(r"[^][=^,]+", named.get("curve", "")):
            label = named["curve"]
        return " ".join(label.split())

    def whole_cell(self, cells: list[str]) -> tuple[str, str] | None:
        """Return the name and the content of the cell that holds a whole curve or model, if a
        column is named so, and the row lacks no cell."""
        names = [name for name in [*_LISTS, *_EQUATIONS] if name in self.names]
        if not names or len(cells) < self.width():
            return None
        found = [(name, cells[self._position(name)]) for name in names]
        name, cell = next((pair for pair in found if pair[1]), found[0])
        extra = filled(cells[self.width() :])
        # A separator without quotes may have cut an equation short, but not a list in brackets.
        if extra and not cell.startswith("["):
            raise self._misfit(cells)
        return name, cell

    def a_invariants(self) -> list[str]:
        """Return the names of the columns that hold one a-invariant each, if there are any."""
        present = [name for name in _A_INVARIANTS if name in self.names]
        if len(present) < 2 or "a5" in self.names or "a0" in self.names:
            return []
        if present in (_A_INVARIANTS, ["a4", "a6"]):
            return present
        if {*_LISTS, *_EQUATIONS} & set(self.names):
            return []
        missing = ", ".join(name for name in _A_INVARIANTS if name not in present)
        raise ValueError(
            f"the header has no column {missing}: it needs a1, a2, a3, a4 and a6, or only a4 and a6"
        )

    def coefficients(self) -> list[str]:
        """Return the names of the columns that hold one coefficient of a model each: a to e, or
        one letter with the numbers from 1 up."""
        if set("abcde") <= set(self.names) and "f" not in self.names:
            return list("abcde")
        for letter in (name[0] for name in self.names if name[1:] == "1"):
            own = {name for name in self.names if name[:1] == letter and name[1:].isdigit()}
            series = [f"{letter}{i + 1}" for i in range(len(own))]
            if len(own) >= 5 and own == set(series):
                return series
        return []

    def numbers(self, names: list[str], cells: list[str]) -> list[str]:
        """Return the numbers in some columns of a row. A row with a cell too many or too few is
        refused, since its numbers may have moved."""
        if len(cells) < self.width() or any(map(is_number, cells[self.width() :])):
            raise self._misfit(cells)
        if re.fullmatch(r"(?i)(?:grand |sub)?totals?:?|sum|average", cells[0]):
            raise ValueError(f"the row {cells[0]!r} seems to sum up the others: remove it")
        result = []
        for name, position in zip(names, list(map(self._position, names))):
            try:
                result.append(exact(cells[position]))
            except ValueError as error:
                raise ValueError(f"in the column {name}, {error}") from None
        return result


def header_of(line: str, separator: str | None = None) -> Header | None:
    """Return the header that a line is, if it has a familiar name and no data."""
    if not re.search("[A-Za-z]", line) or len(line) > 10**5:
        return None
    for candidate in separator or SEPARATORS + " ":
        cells = split(line.strip() if candidate == " " else line, candidate)
        header = Header(candidate, list(map(_key, cells)))
        names = set(header.names)
        if len(cells) < 2 or any(
            re.match(r"[-+(]?[0-9]+(?![^0-9.)a-z])|\[|.*[=^]", c) for c in cells
        ):
            continue
        if candidate in ": ":  # these also stand in titles, and in the names of models
            is_familiar = {"a4", "a6"} <= names or {"label", "ainvs"} <= names
        else:
            is_familiar = bool(names & {*_LABELS, *_LISTS, *_EQUATIONS, *_OTHERS})
            is_familiar |= len(names & set(_A_INVARIANTS)) > 1 or bool(header.coefficients())
        if is_familiar:
            return header
    name = _key(line.strip().strip('"'))
    return Header(",", [name]) if name in [*_LABELS, *_LISTS, *_EQUATIONS] else None
