r"""The cells in a row of a table, and numbers as spreadsheets write them.

EXAMPLES::

    sage: from sage_arith_min.core.reading.cells import exact, split
    sage: split('389.a1,"a note, in quotes",[0,1,1,-2,0]', ",")
    ['389.a1', 'a note, in quotes', '[0,1,1,-2,0]']
    sage: [exact(cell) for cell in ["(2)", "12.0", "1,000,000", "3/4"]]
    ['-2', '12', '1000000', '3/4']
"""

from __future__ import annotations

import csv
import re
from decimal import Decimal

#: What may stand between cells. If a row has several of these, then the first one counts.
SEPARATORS = "\t;,|:"
#: What a spreadsheet writes after # in a cell that it cannot compute or show, in any language.
ERROR = (
    r"(?:(?:N/A|(?:REF|DIV/0|VALUE|NUM|NULL|SPILL|CALC|ERROR)!|NAME\?)"
    r"""(?="? *(?:[\t;,|]|$)| +[-(0-9])"""
    r"""|(?:N/D|NV|[¡¿]?[A-Z][A-Z/0]+[!?]|##+)(?="?[\t;,|] ?"?[-(\[0-9]))"""
)
#: A spreadsheet or a floating-point number holds this many digits for certain.
_RELIABLE_DIGITS = 15

_QUOTED = re.compile(r'"[^"]*"')
_FORMULA = re.compile(r'=(?:HYPERLINK\("[^"]*"[,;] *"([^"]*)"\)|"([^"]*)")')
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"),
        **dict.fromkeys("\u00a0\u2009\u202f", " "),
        **{chr(0xFF10 + i): str(i) for i in range(10)},
    }
)
_DIGITS = r"[0-9](?:[0-9.,' /]*[0-9.])?(?:[eE][-+]?[0-9]{1,4})?"
_NUMBER = re.compile(rf"[-+]?{_DIGITS}|\({_DIGITS}\)|{_DIGITS}-")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*")
_DECIMAL = re.compile(r"[0-9]+(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]+)?")


def _depth(text: str) -> int:
    return sum(map(text.count, "[({")) - sum(map(text.count, "])}"))


def separator_of(row: str) -> str | None:
    """Return the separator that a row has outside quotes and brackets, if it has one."""
    found, depth = set(), 0
    for sign in re.findall(rf"[][(){{}}{SEPARATORS}]", _QUOTED.sub("", row)):
        depth += _depth(sign)
        if not depth:
            found.add(sign)
    return next((sign for sign in SEPARATORS if sign in found), None)


def has_open_quote(row: str, separator: str) -> bool:
    """Return whether a row ends inside a cell in quotes, which then goes on in the next line."""
    start = rf'(?:^|(?<={re.escape(separator)})) *"'
    return bool(re.search(start, re.sub(rf'{start}(?:[^"]|"")*"(?!")', "_", row)))


def _shown(cell: str) -> str:
    """Return what a cell shows. The LMFDB writes its labels and headings as links."""
    cell = cell.strip()
    if formula := _FORMULA.fullmatch(cell):
        return formula[1] or formula[2] or ""
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == "'" else cell


def split(row: str, separator: str | None) -> list[str]:
    """Return the cells of a row. A list in brackets is one cell, even without quotes."""
    separator = separator or "\t"
    limit = csv.field_size_limit(max(csv.field_size_limit(), len(row)))
    try:
        (pieces,) = csv.reader([row], delimiter=separator, skipinitialspace=True)
    except csv.Error as error:
        raise ValueError(f"this row cannot be cut into cells: {error}") from None
    finally:
        csv.field_size_limit(limit)
    cells: list[list[str]] = []
    depth = 0
    for piece in pieces:
        if depth <= 0:
            cells.append([])
            # Only a list or a formula holds separators. A remark may have a bracket that is open.
            may_go_on = bool(re.match(r"\s*[\w=.$':\t]*[\[({]", piece))
        cells[-1].append(piece)
        depth = max(depth, 0) + _depth(piece) if may_go_on else 0
    return [_shown(separator.join(cell)) for cell in cells]


def filled(cells: list[str]) -> list[str]:
    """Return the cells up to the last that is not empty."""
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def is_number(cell: str) -> bool:
    """Return whether a cell is written as a number, which need not be exact."""
    return bool(_NUMBER.fullmatch(cell.translate(_PLAIN)))


def is_arithmetic(cell: str) -> bool:
    """Return whether a cell is a number, or an expression in numbers such as 2^5."""
    return is_number(cell) or bool(re.fullmatch(r"[-+(]*[0-9][-+*/^()0-9]*", cell))


def is_error(cell: str) -> bool:
    """Return whether a cell holds a mark in the place of a value that is missing."""
    return cell.startswith("#") or cell.lower() in ("nan", "n/a", "null", "inf", "-inf")


def _whole(digits: str, cell: str) -> str:
    """Return an unsigned number without its decimal point, or the marks between its thousands."""
    if grouped := _GROUPED.fullmatch(digits):
        if grouped[1] in ".," and digits.count(grouped[1]) == 1:
            raise ValueError(
                f"{cell!r} is ambiguous, since {grouped[1]!r} may mark thousands or decimals: "
                f"write the number without it"
            )
        return digits.replace(grouped[1], "")
    if not _DECIMAL.fullmatch(digits):
        raise ValueError(f"expected an integer or a fraction, got {cell[:40]!r}")
    value = Decimal(digits.replace(",", "."))
    if value != value.to_integral_value():
        raise ValueError(
            f"coefficients must be exact, got the floating-point value {cell[:40]}: "
            f"write it as a fraction"
        )
    if int(value.as_tuple().exponent) > 0 or value.adjusted() >= _RELIABLE_DIGITS:
        raise ValueError(
            f"the floating-point value {cell[:40]} may have been rounded: save the column as text, "
            f"with all its digits"
        )
    return str(int(value))


def exact(cell: str) -> str:
    """Return the number in a cell as an integer, a fraction or an expression in them.

    Accountants write -2 as (2) or 2-, but a fraction in brackets is only that. A number with a
    decimal point or an exponent must be whole, show its last digit, and be too short to have been
    rounded.
    """
    if not is_arithmetic(cell):
        found = f"got {cell[:40]!r}" if cell else "but the cell is empty"
        cause = ", which marks a value that is missing" if is_error(cell) else ""
        raise ValueError(f"expected a number, {found}{cause}")
    text = cell.translate(_PLAIN)
    if not is_number(cell) or (text[0] == "(" and "/" in text):
        return text
    sign = "-" if text[0] in "-(" or text[-1] == "-" else ""
    digits = text.strip("()+-")
    return sign + (
        digits if re.fullmatch(r"[0-9]+(?: ?/ ?[0-9]+)*", digits) else _whole(digits, cell)
    )


def numbers_in(row: str) -> list[str] | None:
    """Return the cells of a row that has nothing but numbers, or gaps and errors in their place."""
    if re.search(r'[][<=]|(?<!")\([^(),]*,', row):  # a list, an equation or a tuple
        return None
    separator = separator_of(row.strip())
    if separator in ("|", ":"):
        return None
    cells = split(row.strip(), separator or " ")
    if separator in (None, "\t"):  # blanks may be there only to align the columns
        cells = [word for cell in cells for word in cell.split(" ") if word]
    values = [cell for cell in cells if cell]
    if any(map(is_error, values)) and (len(values) > 1 or values[0].startswith("#")):
        return cells if all(is_error(c) or is_arithmetic(c) for c in values) else None
    are_statements = separator == ";" and all("," in cell or " " in cell for cell in values)
    is_sum = separator is None and len(values) < 5 and all(c[0] in "+-(" for c in values[1:])
    is_row = len(values) > 1 and all(map(is_arithmetic, values))
    return cells if is_row and not are_statements and not is_sum else None
