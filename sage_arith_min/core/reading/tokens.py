"""Cutting a cleaned text into tokens."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Collection

from .notation import GREEK, ROW_END, head, openings, tail

#: The most characters in one model.
MAX_LENGTH = 10**7
#: The most tokens in one model. Dense equations for a curve of degree 15 have a third as many.
MAX_TOKENS = 200_000
#: The functions of Magma, Sage and GP that may stand around the data.
CALLS = ("GenusOneModel", "EllipticCurve", "ellinit", "HyperellipticCurve", "Curve")
#: The ways in which a list can begin.
LIST_STARTS = ("[", "<", *CALLS)

_RING = r"(?:RationalField|Rationals|IntegerRing|Integers)\(\)"
_WORD = "|".join([*CALLS, r"\\frac"])
_NAME = rf"[A-Za-z{''.join(GREEK)}](?:_?[0-9]+)?"
_LABEL = re.compile(
    rf"\s*(?P<name>[^\W0-9]\w*)(?:\({_NAME}(?:,\s*{_NAME})*\))?\s*(?P<sign>:=|=(?!=))\s*"
)
#: Patterns with their replacements, for what spans lines or says nothing new.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (rf"{_RING}\s*[|,]|(?<=Curve\()(?:QQ|P[0-9]?)\s*,", ""),
        (rf"[;{ROW_END}](?=\s*\])|{ROW_END}(?=\s*(?:[+=]|-\s))", ""),
        (rf"([-+=,])\s*{ROW_END}", r"\1"),
        (ROW_END, ","),
    ]
]
_PROSE = re.compile(r"(?<![\w\\])(?:[A-Za-z]{5,}|[A-Za-z]{2,}(?: [A-Za-z]{2,}){2})\b")


def _require_one_statement(text: str) -> None:
    """Refuse lines that would be multiplied, or rows of numbers that would be subtracted."""
    lines, depth = text.splitlines(), 0
    for before, line in zip(lines, lines[1:]):
        depth += openings(before)
        are_rows = all(re.fullmatch(r"-?[0-9/]+(?:, ?-?[0-9/]+){4,}", x) for x in (before, line))
        is_product = re.match(r"[\w)]", before[-1:]) and re.match(r"[\w(]", line)
        if depth <= 0 and (are_rows or is_product):
            raise ValueError(
                f"expected a comma or an operator between the lines that end in "
                f"{tail(before)!r} and begin with {head(line)!r}"
            )


def without_label(text: str, generators: Collection[str] = ()) -> str:
    """Drop a leading ``name :=`` or ``name :``; and ``name =``, unless it is an equation."""
    if title := re.match(r"[\w\\/'(), ]{1,30}:(?!=)\s*", text):
        return text[title.end() :]
    if (label := _LABEL.match(text)) is None:
        return text
    rest = text[label.end() :]
    if label["sign"] != "=" or rest.startswith(LIST_STARTS):
        return rest
    own = re.findall(_NAME, label["name"])
    taken = {*generators, "x", "y", "z"}
    shared = any(name in rest or GREEK.get(name, name) in taken for name in [label["name"], *own])
    begins_system = re.match("[^=]*,[^=]*=", rest)  # as in t = x + y, x^3 + y^3 = 2
    return text if shared or begins_system else rest


def _refuse_exponentials(text: str) -> None:
    """In 2e3 and 1e-3 the letter is not a variable, unless it also stands elsewhere."""
    for letter in "eE":
        found = re.findall(f"(?<![0-9])[0-9]+{letter}[-+]?[0-9]+", text)
        if found and len(found) == re.sub(_WORD, "", text).count(letter):
            raise _floating_point(found[0])


def _floating_point(token: str) -> TypeError:
    return TypeError(f"coefficients must be exact, got the floating-point value {head(token, 40)}")


def _start_of_prose(text: str, known: Collection[str]) -> int:
    """Return where there are more letters in a row than a monomial of a model has."""
    for match in _PROSE.finditer(text):
        letters = re.sub("|".join([_WORD, " ", *_longest_first(known)]), "", match[0])
        if len(letters) > 4 and len(set(letters)) > 2:
            return match.start()
    return len(text)


def _longest_first(names: Collection[str]) -> list[str]:
    return sorted(map(re.escape, names), key=len, reverse=True)


@lru_cache(maxsize=32)
def _pattern(names: tuple[str, ...]) -> re.Pattern[str]:
    known = "".join(f"{name}(?!_?[0-9])|" for name in _longest_first(names))
    return re.compile(
        rf"""(?P<float>(?<![0-9])[0-9]*\.[0-9]+|(?<![0-9])[0-9]+\.)
          | (?P<number>[0-9]+)
          | (?P<word>{_WORD})
          | (?P<name>{known}{_NAME}|\$\.[0-9]+)
          | (?P<symbol>\*\*|==|[-+*/^()\[\]<>,;=])
          | (?P<other>\S)""",
        re.VERBOSE,
    )


def tokens(text: str, known: Collection[str] = ()) -> list[tuple[str, str]]:
    """Return the sort and the text of each token. Only known names may have several letters."""
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    prose = _start_of_prose(text, known)
    if prose == len(text):
        _require_one_statement(text)
    text = text.replace("\n", " ")
    if not {"e", "E"} & set(known):
        _refuse_exponentials(text)
    result: list[tuple[str, str]] = []
    for match in _pattern(tuple(known)).finditer(text.rstrip("; ")):
        sort, token, start = str(match.lastgroup), match[0], match.start()
        if start >= prose:
            raise ValueError(
                f"expected a model, got the words {head(text[prose:], 40)!r}: keep only the "
                f"equations, with one letter for each variable, or begin a comment with #"
            )
        if len(result) == MAX_TOKENS:
            raise ValueError(f"a model may have at most {MAX_TOKENS:,} numbers, names and signs")
        if sort == "float":
            raise _floating_point(token)
        if sort == "other":
            around = tail(text[:start], 15) + head(text[start:], 15)
            raise ValueError(f"unexpected character {token!r} in {around.strip()!r}")
        spelled = GREEK.get(token[0], token[0]) + token[1:]
        result.append((sort, {"**": "^", "==": "="}.get(token, spelled.replace("$.", "x"))))
    return result
