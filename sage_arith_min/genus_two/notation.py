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

from ..core.reading.notation import head
from ..core.reading.rows import GENUS_TWO_LABEL, Contents
from ..core.reading.tables import without_tables

_COMMENT = re.compile(r"#|//|/\*|\*/|\\\\|$")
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


def plain_line(line: str) -> str:
    """Return a line without what only Magma needs. This must come before a file is cut at its
    semicolons."""
    body = _COMMENT.split(line, maxsplit=1)[0]
    text = _IMMATERIAL.sub("", re.sub(r"(?<=\[)\*|\*(?=\])", "", body))  # Magma's list is [* *]
    return text + line[len(body) :]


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
    text = without_tables("\n".join(map(plain_line, text.splitlines())), Contents.CURVES)
    if re.fullmatch(GENUS_TWO_LABEL, text):
        raise ValueError(
            f"a curve of genus 2 cannot be looked up by its label: give the equation of {text}"
        )
    return _COEFFICIENTS.sub(_as_polynomial, _DECLARATION.sub(_without_declaration, text)).strip()
