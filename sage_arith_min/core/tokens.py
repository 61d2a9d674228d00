"""Cleaning up text as people save and paste it, and cutting it into tokens."""

from __future__ import annotations

import re

#: The most characters in one model.
MAX_LENGTH = 10**7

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
_TOKEN = re.compile(
    r"""(?P<float>[0-9]*\.[0-9]+|[0-9]+\.)
      | (?P<number>[0-9]+)
      | (?P<word>GenusOneModel|(?:RationalField|Rationals|IntegerRing|Integers)\(\)\s*\|)
      | (?P<name>[A-Za-z](?:_?[0-9]+)?|\$\.[0-9]+)
      | (?P<symbol>\*\*|==|[-+*/^()\[\],;=])
      | (?P<other>\S)""",
    re.VERBOSE,
)
_ASSIGNMENT = re.compile(r"\s*[A-Za-z_][\w]*\s*(?::=|=(?=\s*(?:\[|GenusOneModel)))")


class Cleaner:
    """Removes comments and typography from lines, one after another."""

    def __init__(self) -> None:
        self.in_comment = False

    def __call__(self, line: str) -> str:
        """Return a line without its end. A last backslash, which joins it to the next, stays."""
        line = re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", line).translate(_TYPOGRAPHY)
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


def tokens(text: str) -> list[tuple[str, str]]:
    """Return the sort and the text of each token, without a leading ``name :=``."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a model may have at most {MAX_LENGTH:,} characters, got {len(text):,}")
    clean = Cleaner()
    text = joined([clean(line) for line in text.splitlines()])
    if clean.in_comment:
        raise ValueError("a comment that begins with /* is never closed")
    if (assignment := _ASSIGNMENT.match(text)) is not None:
        text = text[assignment.end() :]
    if not re.search("[A-DF-Za-df-z]", text) and (
        match := re.search("[0-9]+[eE][-+]?[0-9]+", text)
    ):
        raise TypeError(f"coefficients must be exact, got the floating-point value {match[0][:40]}")
    result = []
    for match in _TOKEN.finditer(text.rstrip("; ")):
        sort, token = str(match.lastgroup), match[0]
        if sort == "float":
            raise TypeError(
                f"coefficients must be exact, got the floating-point value {token[:40]}"
            )
        if sort == "other":
            start = max(match.start() - 15, 0)
            raise ValueError(
                f"unexpected character {token!r} in {text[start : start + 30].strip()!r}"
            )
        if sort != "word" or token == "GenusOneModel":  # Magma's name for the ring says nothing new
            result.append((sort, {"**": "^", "==": "="}.get(token, token.replace("$.", "x"))))
    return result
