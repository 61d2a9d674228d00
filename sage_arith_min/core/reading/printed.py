"""Rewriting what programs print, with its headings and its rows without commas, as lists."""

from __future__ import annotations

import re

from .notation import NUMBER, head, openings

_FIELD = r"(?P<field>.{1,300}?)"
_TITLE = r"Genus one model of degree [2-5]|\(2,2\)-form|Rubik's cube|Hypercube|Klein matrix"
_CURVE = (
    r"(?:(?:Projective|Affine|Plane|Elliptic|Hyperelliptic)\s+){0,2}(?:Curve|Scheme)(?=\s+[od])"
    r"|Closed subscheme of"
)
_COVERING = "2-covering of the Jacobian of"
#: The words with which this package, Sage and Magma begin to print a model or a curve.
HEADING = re.compile(f"{_TITLE}|{_CURVE}|{_COVERING}")
_LAYOUTS = [
    re.compile(pattern, re.DOTALL)
    for pattern in [
        rf"(?:{_TITLE}) over {_FIELD}\n(?P<body>.*)",
        rf"(?:{_CURVE})[^=]{{0,99}}?\sover\s{_FIELD}\sdefined\s+by:?\s(?P<body>.*)",
        rf"(?:{_CURVE})\s+defined\s+by\s(?P<body>.*?)\sover\s{_FIELD}",
        rf"{_COVERING} y\^2 =(?P<body>[^=]*?)\sover\s{_FIELD}"
        r"\nlambda =(?P<scale>[^=]*)\nH =(?P<form>.*)",
    ]
]
_RATIONAL = ("Rational Field", "Integer Ring")

_ROW = r"\[[^\[\],;=]*\]"
_GAP = re.compile(r"(?<=[\w)])\s+(?=[\w(]|-\S)")
_NEW_EQUATION = re.compile(r"(?<=[\w)])\n(?=[\w(]|-\S)")
_ELLINIT = re.compile(r"\[((?:[^\[\],]+,){5})(?:[^\[\],]+,){8}\s*Vecsmall\(.*", re.DOTALL)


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
    match = next(filter(None, (layout.fullmatch(text) for layout in _LAYOUTS)), None)
    if match is None:
        raise ValueError(f"expected a field and equations in {head(' '.join(text.split()), 60)!r}")
    field = " ".join(match["field"].split())
    if is_rational and field not in _RATIONAL:
        raise ValueError(f"this is over {field}, not over Q: in Python, pass that as base_ring")
    if text.startswith(_COVERING):
        return f"[{match['body']}, {match['scale']}, {match['form']}]"
    body = match["body"].strip()
    return _NEW_EQUATION.sub(",", body) if "degree 4" in text[:30] else _with_commas(body)


def bodies(text: str, is_rational: bool) -> list[str]:
    """Return a cleaned text in the grammar's notation: one text for each object with a heading."""
    starts = [match.start() for match in HEADING.finditer(text)]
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
    if not HEADING.match(text) or HEADING.match(line):
        return False
    if text.startswith(_COVERING):
        return "\nH =" not in text and not re.match(r"[\[<]", line)
    if re.match(_TITLE, text):
        body = text.partition("\n")[2]
        return not body or ("degree 4" in text[:30] and not _NEW_EQUATION.search(body))
    is_unfinished = re.search(r"\b(?:defined|by:?|over|Rational)$", text[-20:])
    return bool(is_unfinished or re.match(r"(?:defined|over)\b", line))
