"""Cleaning up lines as people save and paste them: comments, prompts, typography and LaTeX."""

from __future__ import annotations

import re

from . import cells

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma sigma tau upsilon phi chi psi omega"
)
#: A Greek letter is one character in a cleaned line, and is spelled out as a variable.
GREEK = {chr(0x3B1 + i): name for i, name in enumerate(_GREEK_NAMES.split())}
#: The end of a row in a LaTeX environment for equations.
ROW_END = "\u00b6"
NUMBER = r"[-+]?(?:0|[1-9][0-9]*)(?:/[0-9]+)?"

_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_TYPOGRAPHY = str.maketrans(
    {
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"),
        **dict.fromkeys("\u00d7\u00b7\u22c5\u2217", "*"),
        **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\u001a"),
        **{chr(0x2080 + i): str(i) for i in range(10)},
        **{digit: str(i) for i, digit in enumerate(_SUPERSCRIPTS)},
    }
)
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
#: The sign # begins a comment, unless it begins a cell such as #N/A.
COMMENT_SIGN = rf"#(?:(?<!##)(?!{cells.ERROR})|(?<=\]#)|(?<=\] #))"
_LINE_COMMENT = re.compile(rf"{COMMENT_SIGN}|//|\\\\")
_LAYOUT = re.compile(r"\\(begin|end)\{([A-Za-z]+)\*?\}(?:\{([lcr|]+)\})?|\\\\|&")
_COMMANDS = {
    **{prefix + name: letter for letter, name in GREEK.items() for prefix in ("", "var")},
    **dict.fromkeys(["cdot", "times", "ast"], "*"),
    **dict.fromkeys(["dfrac", "tfrac"], r"\frac"),
    **dict.fromkeys(["left", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr"], ""),
    **dict.fromkeys(["quad", "qquad", "displaystyle", "nonumber", "notag"], " "),
    "colon": ":",
}
#: Patterns with their replacements, in the order in which they apply.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"^(?:```\w*|,{4,})$", ""),  # a fence of Markdown, and a spreadsheet's empty row
        # The prompts of Sage, GP and Magma, and GP's history.
        (r"^(?:sage:|\.{4}:|(?:\([0-9:]+\) )?gp ?>|\?(?= )|>(?= +[\w\[(<]))\s*|^%[0-9]+ *=", ""),
        (r"^(\((?: ?-?[0-9]+,){4} ?-?[0-9]+\))\s*(?:--[a-z]{4}|:|\(ipivot).*", r"\1"),  # mwrank
        # An elliptic curve, as mwrank announces it, and as a row of Cremona's tables.
        (r"^(?:Curve|[0-9]+ [a-z]+ [0-9]+) (\[[-0-9,]+\])(?: *:.*|[ 0-9]*)$", r"ellinit(\1)"),
        (r"(?<=\])~|\\(?=\[[-0-9, ]+\])", ""),  # GP's column, and Magma's list of integers
        (r"(?<=[A-Za-z])\[([0-9]+)\]", r"\1"),
        (r"\\(?:tag|label)\{[^{}]*\}|\\right\.|\\left\\\{(?=\s*\[)", ""),
        (r"\\(?:text|textrm|mbox|mathrm|mathit|mathcal)\{([^{}]*)\}", r" \1 "),
        (r"\.? ?(?:\$\$?|\\[\])])\.?$|\$(?!\.[0-9])|\\[\[\](),;:! ]", " "),
        (r"\\[dt]?frac ?([0-9]) ?([0-9])", r"\\frac{\1}{\2}"),
        (r"_\{([0-9]+)\}", r"_\1"),
        (r"\\?\{", "("),
        (r"\\?\}", ")"),
    ]
]
_AND = re.compile(r"(?<=[\w)]),?\s+and(?:\s+(?=[\w(\\]|-\S)|\s*$)|^\s*and\s")
_MAGMA_CALL = re.compile(r"GenusOneModel\((?:\s*\w+\(\)\s*,)?\s*[0-9]+\s*,\s*$")
_CELL = rf'"?{NUMBER}"?'
_SPREADSHEET_ROW = re.compile(rf"{_CELL}(?: *[,;] *{_CELL}){{4,}}")


def _rewritten(line: str) -> str:
    if _SPREADSHEET_ROW.fullmatch(line):
        return line.replace('"', "").replace(";", ",")
    for pattern, replacement in _REWRITES:
        line = pattern.sub(replacement, line)
    line = re.sub(r"\\([A-Za-z]+)", lambda name: _COMMANDS.get(name[1], name[0]), line)
    is_monomial = set("and") <= set(line.replace("and", ""))
    return (line if is_monomial else _AND.sub(", ", line)).strip()


class _MagmaStrings:
    """Rewrites the string in Magma's ``GenusOneModel(n, "1 0 0 0 17")`` as a list, line by line."""

    def __init__(self) -> None:
        #: The end of the text so far, in which the call may have begun.
        self._before = ""
        self._is_open = False
        #: Whether the last line ended in a backslash, straight after a digit.
        self._is_split = False

    def __call__(self, line: str, is_indented: bool) -> str:
        if not line:
            return line
        pieces = line.split('"')
        # A string that is never closed must not take the next model with it.
        self._is_open &= bool(re.fullmatch(r"[-+/0-9\s,\]\\]*", pieces[0]))
        is_apart = self._is_split and (is_indented or line[0] == ",") and pieces[0].strip(" ,]")
        result = ["," if self._is_open and is_apart else ""]
        for position, piece in enumerate(pieces, 1):
            is_last = position == len(pieces)
            if self._is_open:
                result.append(self._entries(piece, is_last))
                self._is_open, self._before = is_last, ""
                continue
            self._before = (self._before + piece[-80:])[-80:]
            self._is_open = not is_last and bool(_MAGMA_CALL.search(self._before))
            result.append(piece + ("" if is_last else "[" if self._is_open else '"'))
        return "".join(result)

    def _entries(self, piece: str, goes_on: bool) -> str:
        entries = ",".join(re.findall(r"[^][\s,]+", piece))
        self._is_split = goes_on and bool(re.search(r"[^,]\\$", entries))
        if not goes_on:
            return entries + "]"
        return entries if not entries or entries.endswith("\\") else entries + ","


class Cleaner:
    """Turns lines, one after another, into the notation of the grammar."""

    def __init__(self) -> None:
        self.in_comment = False
        self._strings = _MagmaStrings()
        #: For each LaTeX environment that is open, whether it is a matrix.
        self._environments: list[bool] = []

    def __call__(self, line: str) -> str:
        """Return a line without its end. A last backslash, which joins it to the next, stays."""
        line = re.sub(f"[{_SUPERSCRIPTS}]+", r"^(\g<0>)", line).translate(_TYPOGRAPHY)
        line = _COLOUR.sub("", line)
        is_latex = self._environments or r"\begin{" in _LINE_COMMENT.split(line, maxsplit=1)[0]
        if is_latex and not self.in_comment and "/*" not in line:
            line = _LAYOUT.sub(self._layout, line)
        return _rewritten(self._strings(self._without_comments(line), line[:1].isspace()))

    def _layout(self, match: re.Match[str]) -> str:
        """Write an environment as a list. Outside one, two backslashes begin a comment."""
        if match[1] == "begin":
            self._environments.append(
                "matrix" in match[2] or bool(re.match("rrr|ccc", match[3] or ""))
            )
            return " [ "
        if not self._environments:
            return match[0]
        if match[1] == "end":
            self._environments.pop()
            return " ] "
        cell, row = (",", ";") if self._environments[-1] else (" ", ROW_END)
        return cell if match[0] == "&" else row

    def _without_comments(self, line: str) -> str:
        kept = []
        while line:
            if self.in_comment:
                _, closed, line = line.partition("*/")
                self.in_comment = not closed
                continue
            code, opened, line = line.partition("/*")
            if (comment := _LINE_COMMENT.search(code)) is not None:
                code, opened, line = code[: comment.start()], "", ""
            kept.append(code)
            self.in_comment = bool(opened)
        return " ".join(kept).strip()


def joined(lines: list[str]) -> str:
    """Join cleaned lines. A backslash at the end of one may stand inside a number."""
    return "".join(line[:-1] if line.endswith("\\") else line + "\n" for line in lines).strip()


def _with_signs(lines: list[str]) -> list[str]:
    """If all the lines are rows of numbers, write a spreadsheet's (2) in them as -2."""
    rows = [cells.numbers_in(line) or [] for line in lines]
    if not all(len(row) >= 5 or line.endswith(",") for row, line in zip(rows, lines)):
        return lines
    cell = r"(?<![^\s,;])\(([0-9]+)\)(?![^\s,;])"
    return [re.sub(cell, r"-\1", line) if row else line for row, line in zip(rows, lines)]


def cleaned(raw: str) -> str:
    """Clean and join the lines of a text."""
    clean = Cleaner()
    lines = [line for line in map(clean, raw.splitlines()) if line]
    if all(re.search(r"\([0-9]+\)|^[-0-9/,\s]*$", line) for line in lines) and "(" in raw:
        lines = _with_signs(lines)
    if clean.in_comment:
        raise ValueError("a comment that begins with /* is never closed")
    return joined(lines)


def openings(line: str) -> int:
    """Return how many more brackets a line opens than it closes."""
    return sum(map(line.count, "[(<")) - sum(map(line.count, "])>"))


def head(text: str, length: int = 30) -> str:
    """Return the start of a text for a message, with dots if there is more."""
    return text if len(text) <= length else text[:length] + "..."


def tail(text: str, length: int = 30) -> str:
    """Return the end of a text for a message, with dots if there is more."""
    return text if len(text) <= length else "..." + text[-length:]
