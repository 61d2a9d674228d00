"""Cleaning up text as people save and paste it, and cutting it into tokens."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Collection

#: The most characters in one model.
MAX_LENGTH = 10**7
#: The most tokens in one model. Dense equations for a curve of degree 15 have a third as many.
MAX_TOKENS = 200_000
#: The ways in which a list can begin.
LIST_STARTS = ("[", "<", "GenusOneModel")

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
_LINE_COMMENT = re.compile(r"#|//|\\\\")
_WORD = r"GenusOneModel|(?:RationalField|Rationals|IntegerRing|Integers)\(\)\s*\|"
_NAME = r"[A-Za-z](?:_?[0-9]+)?"
_LABEL = re.compile(
    rf"\s*(?P<name>[A-Za-z_]\w*)(?:\({_NAME}(?:,\s*{_NAME})*\))?\s*(?P<sign>:=|=(?!=))\s*"
)


class Cleaner:
    """Removes comments and typography from lines, one after another."""

    def __init__(self) -> None:
        self.in_comment = False

    def __call__(self, line: str) -> str:
        """Return a line without its end. A last backslash, which joins it to the next, stays."""
        line = re.sub(f"[{_SUPERSCRIPTS}]+", r"^(\g<0>)", line).translate(_TYPOGRAPHY)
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
    return "".join(line[:-1] if line.endswith("\\") else line + " " for line in lines)


def openings(line: str) -> int:
    """Return how many more brackets a line opens than it closes."""
    return sum(map(line.count, "[(<")) - sum(map(line.count, "])>"))


def _text_of(raw: str) -> str:
    """Clean and join the lines of a text."""
    clean = Cleaner()
    lines = [line for line in map(clean, raw.splitlines()) if line]
    if clean.in_comment:
        raise ValueError("a comment that begins with /* is never closed")
    depth = 0
    for before, line in zip(lines, lines[1:]):
        depth += openings(before)
        if depth <= 0 and re.match(r"[\w)]", before[-1]) and re.match(r"[\w(]", line):
            raise ValueError(
                f"expected a comma or an operator between the lines that end in "
                f"{before[-15:]!r} and begin with {line[:15]!r}"
            )
    return joined(lines)


def _without_label(text: str, generators: Collection[str]) -> str:
    """Drop a leading ``name :=``; and ``name =`` or ``name(x) =``, unless it is an equation."""
    if (label := _LABEL.match(text)) is None:
        return text
    rest = text[label.end() :]
    if label["sign"] == ":=" or rest.startswith(LIST_STARTS):
        return rest
    own = re.findall(_NAME, label["name"])
    taken = {*generators, "x", "y", "z"}
    shared = any(name in rest or name in taken for name in [label["name"], *own])
    return text if shared else rest


def _refuse_exponentials(text: str) -> None:
    """In 2e3 and 1e-3 the letter is not a variable, unless it also stands elsewhere."""
    for letter in "eE":
        found = re.findall(f"(?<![0-9])[0-9]+{letter}[-+]?[0-9]+", text)
        if found and len(found) == re.sub(_WORD, "", text).count(letter):
            raise _floating_point(found[0])


def _floating_point(token: str) -> TypeError:
    return TypeError(f"coefficients must be exact, got the floating-point value {token[:40]}")


@lru_cache(maxsize=32)
def _pattern(generators: tuple[str, ...]) -> re.Pattern[str]:
    longest_first = sorted(map(re.escape, generators), key=len, reverse=True)
    known = "".join(f"{name}(?!_?[0-9])|" for name in longest_first)
    return re.compile(
        rf"""(?P<float>(?<![0-9])[0-9]*\.[0-9]+|(?<![0-9])[0-9]+\.)
          | (?P<number>[0-9]+)
          | (?P<word>{_WORD})
          | (?P<name>{known}{_NAME}|\$\.[0-9]+)
          | (?P<symbol>\*\*|==|[-+*/^()\[\]<>,;=])
          | (?P<other>\S)""",
        re.VERBOSE,
    )


def tokens(text: str, generators: Collection[str] = ()) -> list[tuple[str, str]]:
    """Return the sort and the text of each token. The names of the base field's generators may
    have several letters."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a model may have at most {MAX_LENGTH:,} characters, got {len(text):,}")
    text = _without_label(_text_of(text), generators)
    if not {"e", "E"} & set(generators):
        _refuse_exponentials(text)
    result: list[tuple[str, str]] = []
    for match in _pattern(tuple(generators)).finditer(text.rstrip("; ")):
        sort, token = str(match.lastgroup), match[0]
        if len(result) == MAX_TOKENS:
            raise ValueError(f"a model may have at most {MAX_TOKENS:,} numbers, names and signs")
        if sort == "float":
            raise _floating_point(token)
        if sort == "other":
            start = max(match.start() - 15, 0)
            raise ValueError(
                f"unexpected character {token!r} in {text[start : start + 30].strip()!r}"
            )
        if sort != "word" or token == "GenusOneModel":  # Magma's name for the ring says nothing new
            result.append((sort, {"**": "^", "==": "="}.get(token, token.replace("$.", "x"))))
    return result
