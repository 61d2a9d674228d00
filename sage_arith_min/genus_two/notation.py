r"""Curves of genus 2 as the LMFDB, Magma and Sage write them, in the package's own notation.

EXAMPLES::

    sage: from sage_arith_min.genus_two.notation import plain_text
    sage: plain_text('"249.a.249.1", "249.a", 249, [14], [[0,1,1],[1,0,0,1]]')
    '[[0,1,1],[1,0,0,1]]'
    sage: plain_text("R<x> := PolynomialRing(Rationals()); HyperellipticCurve(R![1,0,0,0,0,3]);")
    'HyperellipticCurve((1)*x^0 + (0)*x^1 + (0)*x^2 + (0)*x^3 + (0)*x^4 + (3)*x^5);'
"""

from __future__ import annotations

import re
from typing import Iterator

from ..core.reading.notation import head, openings

_LABEL = r"\d+\.[a-z]+\.\d+\.\d+\b"
_FIRST_CELL = re.compile(rf"""["']?({_LABEL})["']?[\s:,;|]*""")
_HEADER = re.compile(r'"?[Ll]abel"? *[\t,;|]')
_COMMENT = re.compile(r"#|//|/\*|\*/|\\\\|$")
#: A row of a table begins with a label or with numbers between colons, or has a cell in quotes.
_ROW = re.compile(rf'{_LABEL}|\d+:\d+:|.*"')
#: A row that is an item of a list.
_LISTED_ROW = re.compile(rf"""\[\s*(?P<row>["']{_LABEL}.*)\](?P<end>[\s,\\]*)""")
_NUMBERS = r"\s*\[([-+/\d\s,]*)\]\s*"

_RATIONALS = r"(?:QQ|ZZ|(?:Rationals|RationalField|Integers|IntegerRing)\(\s*\))"
#: The declaration of a polynomial ring. The one group that takes part is its base ring.
_DECLARATION = re.compile(
    r"""\b\w+\.?<\w+>\s*:?=\s*(?:PolynomialRing\(([^;\n]*)\)|([^;\n\[]*)\[\]);?
      | \b\w+\s*=\s*polygen\(([^;\n]*)\);?""",
    re.VERBOSE,
)
#: What does not change the curve: a line of the LMFDB's code for Magma, and the word Jacobian.
_IMMATERIAL = re.compile(r"\b\w+\s*,\s*\w+\s*:=\s*SimplifiedModel\(\w+\);?|\bJacobian of ")
#: A polynomial that is made from its coefficients: R![...], R([...]) or Polynomial([...]).
_COEFFICIENTS = re.compile(
    rf"""(?:\b\w+\s*!\s*|\b(?P<call>[A-Z]\w?|Polynomial)\(\s*(?:{_RATIONALS}\s*,\s*)?)
        \[(?:\s*{_RATIONALS}\s*\|)?(?P<list>[^][]*)\](?(call)\s*\))""",
    re.VERBOSE,
)


def _cells(row: str) -> Iterator[str]:
    """Cut a row at the separators that stand outside brackets, and remove quotes."""
    start = depth = 0
    for match in re.finditer(r"[][()\t,;:|]|$", row):
        depth += (match[0] in ("[", "(")) - (match[0] in ("]", ")"))
        if not match[0] or (not depth and match[0] not in "])"):
            yield row[start : match.start()].strip("\"' ")
            start = match.end()


def _is_curve(cell: str) -> bool:
    """Return whether a cell is an equation, or the g and h of a curve of genus 2."""
    if lists := re.fullmatch(rf"\[{_NUMBERS},{_NUMBERS}\]", cell):
        return lists[1].count(",") >= 5 or lists[2].count(",") == 3
    return bool(re.fullmatch(r"\[[^][]*x[^][]*\]", cell)) or ("y" in cell and "=" in cell)


def _from_row(row: str) -> str:
    """Return the curve in a row. If it has none, return only its label, so that a conductor and a
    rank are not read as an elliptic curve."""
    label = _FIRST_CELL.match(row)
    rest = row[label.end() :] if label else row
    if len(curves := list(filter(_is_curve, _cells(rest)))) == 1:
        return curves[0]
    has_curve = curves or openings(rest) or re.search(r"[x^]|^\[(?:[^][,]*,){5,6}[^][,]*\]$", rest)
    return label[1] if label and not has_curve else rest


def plain_line(line: str) -> str:
    """Return a line with only its curve, if it is a row of a table. This must come before a file
    is cut at its semicolons."""
    code = _COMMENT.split(line, maxsplit=1)[0]
    body = code.strip().lstrip("\ufeff")
    text = _IMMATERIAL.sub("", re.sub(r"(?<=\[)\*|\*(?=\])", "", body))  # Magma's list is [* *]
    if listed := _LISTED_ROW.fullmatch(text):
        text = _from_row(listed["row"]) + listed["end"]
    elif _HEADER.match(text):
        text = ""
    elif _ROW.match(text):
        text = _from_row(text)
    return line.replace(body, text, 1)


def _without_declaration(match: re.Match[str]) -> str:
    ring = "".join(match.groups("")).strip()
    if not re.fullmatch(rf"""{_RATIONALS}(?:\s*,\s*["']\w+["'])?""", ring):
        raise NotImplementedError(
            f"a curve in text is read over Q, but this declares a ring over {head(ring, 40)}"
        )
    return ""


def _as_polynomial(match: re.Match[str]) -> str:
    """Write it out, since a bare list of two or five numbers would be an elliptic curve."""
    coefficients = match["list"].split(",") if match["list"].strip() else ["0"]
    return " + ".join(f"({c.strip()})*x^{i}" for i, c in enumerate(coefficients))


def plain_text(text: str) -> str:
    """Return the text of a curve in the package's own notation. It is empty for a declaration."""
    text = "\n".join(map(plain_line, text.splitlines())).strip()
    if label := _FIRST_CELL.fullmatch(text):
        raise ValueError(
            f"a curve of genus 2 cannot be looked up by its label: give the equation of {label[1]}"
        )
    return _COEFFICIENTS.sub(_as_polynomial, _DECLARATION.sub(_without_declaration, text)).strip()
