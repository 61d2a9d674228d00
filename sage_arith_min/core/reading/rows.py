"""Finding the curve or the model among the cells of a row, and writing it in our own notation."""

from __future__ import annotations

import re
from enum import Enum

from sage.all import QQ, ZZ

from ..algebra.weierstrass import Weierstrass
from .cells import exact, filled, is_arithmetic, is_error, separator_of, split
from .columns import Header
from .notation import head, openings

#: The label of an elliptic curve, as Cremona or the LMFDB gives it.
ELLIPTIC_LABEL = r"[1-9][0-9]+\.?[a-z]{1,4}[0-9]{1,2}\b"
#: The LMFDB's label of a curve of genus 2.
GENUS_TWO_LABEL = r"\d+\.[a-z]+\.\d+\.\d+\b"

_NUMBERS = r"\s*\[([-+/\d\s,]*)\]\s*"
_TORSION = [["2", n] for n in "2468"]


class Contents(Enum):
    """What a file is expected to hold."""

    MODELS = "model"
    ELLIPTIC_CURVES = "elliptic curve"
    #: Elliptic curves, and curves of genus 2.
    CURVES = "curve"


def entries(cell: str) -> list[str]:
    """Return the numbers of a cell that is a list of them, and otherwise none."""
    if cell[:1] + cell[-1:] not in ("[]", "{}"):
        return []
    items = [item.strip() for item in cell[1:-1].split(",")]
    return items if all(map(is_arithmetic, items)) else []


def listed(numbers: list[str]) -> str:
    """Write numbers as a list."""
    return f"[{', '.join(numbers)}]"


def elliptic(numbers: list[str]) -> str:
    """Write a-invariants so that they cannot be taken for anything else."""
    return f"EllipticCurve({listed(numbers)})"


def _exact_entries(cell: str) -> list[str]:
    """In a list, unlike a cell of its own, (2) means 2."""
    return [item if item[0] == "(" else exact(item) for item in entries(cell)]


def fits(label: str, numbers: list[str]) -> bool:
    """Return whether five integers could be the a-invariants of the curve with some label: the
    conductor divides the discriminant of every integral equation."""
    if len(numbers) != 5 or not all(re.fullmatch("-?[0-9]+", a) for a in numbers):
        return False
    discriminant = Weierstrass(*(QQ(ZZ(a, 10)) for a in numbers)).discriminant()
    return bool(ZZ(discriminant) % ZZ(re.split("[.a-z]", label)[0]) == 0)


def _is_reduced(cell: str) -> bool:
    a1, a2, a3 = entries(cell)[:3]
    return {a1, a3} <= {"0", "1"} and a2 in ("-1", "0", "1")


def _is_pair(cell: str) -> bool:
    """Return whether a cell is the g and h of a curve of genus 2."""
    if lists := re.fullmatch(rf"\[{_NUMBERS},{_NUMBERS}\]", cell):
        return lists[1].count(",") >= 5 or lists[2].count(",") == 3
    return bool(re.fullmatch(r"\[[^][]*x[^][]*\]", cell))


def _is_equation(cell: str) -> bool:
    return "y" in cell and bool(re.search(r"[^=\s]\s*=+\s*[^=\s]", cell)) and "://" not in cell


def _candidates(cells: list[str], label: str, contents: Contents) -> list[str]:
    """Return the cells that have the likeliest shape for what the row holds."""
    if contents is Contents.MODELS:
        lists = [cell for cell in cells if len(entries(cell)) >= 5]
        return lists or [cell for cell in cells if re.search("[=^]", cell) and "://" not in cell]
    equations = list(filter(_is_equation, cells))
    pairs = list(filter(_is_pair, cells))
    if re.fullmatch(GENUS_TWO_LABEL, label):
        return pairs + equations
    is_elliptic = bool(re.fullmatch(ELLIPTIC_LABEL, label))
    if not is_elliptic and contents is Contents.CURVES and (pairs or equations):
        return pairs + equations
    fives = [cell for cell in cells if len(entries(cell)) == 5]
    if is_elliptic and len(fives) > 1:  # the others may be lists of primes
        fives = list(filter(_is_reduced, fives)) or fives
    return fives or equations


def found_in(cells: list[str], label: str, contents: Contents) -> str | None:
    """Return the one cell that is a curve or a model by its shape, if there is one."""
    if contents is not Contents.MODELS:  # a cell may be 249:[x^2+x,x^3+1]
        cells = [part for cell in cells for part in _parts(cell)]
    found = list(dict.fromkeys(_candidates(cells, label, contents)))
    if len(found) > 1:
        raise ValueError(
            f"both {head(found[0])} and {head(found[1])} could be the {contents.value} of this "
            f"row: add a header that names one column 'coefficients' or 'equation'"
        )
    if not found or not entries(found[0]):
        return found[0] if found else None
    is_curve = contents is not Contents.MODELS
    return (elliptic if is_curve else listed)(_exact_entries(found[0]))


def _parts(cell: str) -> list[str]:
    return split(cell, separator) if (separator := separator_of(cell)) else [cell]


def _named_cell(name: str, cell: str, contents: Contents) -> str:
    """Return the content of a cell that the header names as the curve or the model."""
    if not cell or is_error(cell):
        found = f"holds {cell!r}" if cell else "is empty"
        raise ValueError(f"expected the {contents.value} in the column {name}, which {found}")
    if not (numbers := _exact_entries(cell)):
        return cell
    are_invariants = name.startswith(("ainv", "weierstrass")) and len(numbers) in (2, 5)
    return elliptic(numbers) if are_invariants else listed(numbers)


def under_header(header: Header, cells: list[str], label: str, contents: Contents) -> str:
    """Return the curve or the model of a row, from the columns that the header names."""
    if names := header.a_invariants():
        return elliptic(header.numbers(names, cells))
    if contents is Contents.MODELS and (names := header.coefficients()):
        return listed(header.numbers(names, cells))
    # A curve of genus 2 is known by its shape, even if the row does not fit the header.
    is_genus_two = contents is Contents.CURVES and re.fullmatch(GENUS_TWO_LABEL, label)
    if is_genus_two and len(found := _candidates(cells, label, contents)) == 1:
        return found[0]
    if named := header.whole_cell(cells):
        return _named_cell(*named, contents)
    if text := found_in(cells, label, contents):
        return text
    if len(cells) == header.width() and "curve" in header.names:
        cell = cells[header.names.index("curve")]
        if re.search(r"[\[^=]", cell):
            return _named_cell("curve", cell, contents)
    if len(filled(cells)) == 2 and re.search(r"[\[^]", cells[1]) and header.names[1] != "torsion":
        return after_label(label, cells[1], contents)
    if contents is not Contents.MODELS and re.fullmatch(
        f"{ELLIPTIC_LABEL}|{GENUS_TWO_LABEL}", label
    ):
        return label
    wanted = "a to e, or c1, c2, ..." if contents is Contents.MODELS else "a1, a2, a3, a4, a6"
    raise ValueError(
        f"no cell of this row is a list of coefficients or an equation, and the header does not "
        f"say which numbers are the coefficients: name their columns {wanted}"
    )


def _after_elliptic_label(label: str, cells: list[str], contents: Contents) -> str | None:
    """Return the curve or the model, if the cells are five numbers or have a list of them."""
    if len(cells) == 1 and entries(cells[0]) in _TORSION:
        raise ValueError(
            f"{cells[0]} may be a torsion group or [a4, a6]: add a header that names the column"
        )
    text = found_in(cells, label, contents)
    if contents is Contents.MODELS:
        if text and fits(label, entries(text)) and _is_reduced(text):
            raise ValueError(
                f"{head(text, 60)} may be a quartic, or the a-invariants of {label}: add a header "
                f"that names the column 'coefficients' for a quartic, or 'ainvs' for the curve"
            )
    elif not text and len(cells) == 5 and all(map(is_arithmetic, cells)):
        if not fits(label, numbers := list(map(exact, cells))):
            raise ValueError(
                f"{head(listed(numbers), 60)} are not integral a-invariants of a curve with the "
                f"conductor of {label}: add a header that names the columns"
            )
        return elliptic(numbers)
    return text


def after_label(label: str, rest: str, contents: Contents) -> str:
    """Return the curve or the model in the rest of a row, where no header explains the cells."""
    cells = [cell for cell in split(rest, separator_of(rest)) if cell]
    is_genus_two = bool(re.fullmatch(GENUS_TWO_LABEL, label))
    if len(cells) == 1 and not is_genus_two and not re.search("[A-Za-z]", rest):
        cells = split(cells[0], " ")
    if re.fullmatch(ELLIPTIC_LABEL, label):
        text = _after_elliptic_label(label, cells, contents)
    else:
        text = found_in(cells, label, contents)
    if text:
        return text
    lengths = (6, 7) if is_genus_two else (2, 6, 7)
    if (len(cells) == 1 and len(entries(cells[0])) in lengths) or re.search("[x^]", rest):
        return cells[0] if len(cells) == 1 else rest
    if openings(rest) or (len(cells) == 1 and contents is Contents.MODELS and "[" in rest):
        return rest
    if is_genus_two or not cells:
        return label
    raise ValueError(
        f"no cell after the label is a list of coefficients or an equation, in {head(rest, 60)!r}: "
        f"add a header that names the columns"
    )


def require_genus(label: str, text: str, contents: Contents) -> str:
    """Refuse the g and h of a curve of genus 2, where they would be read as something else."""
    if contents is Contents.CURVES or not re.fullmatch(GENUS_TWO_LABEL, label):
        return text
    is_pair = len(split(text[1:-1], ",")) == 2
    if contents is Contents.ELLIPTIC_CURVES or is_pair:
        raise ValueError(f"{label} is a curve of genus 2, and no {contents.value}: use rank")
    return text


def of_numbers(cells: list[str], contents: Contents) -> str:
    """Return the list in a row of numbers that has no header."""
    values = [cell for cell in cells if cell]
    numbers = list(map(exact, values))
    has_gap = len(values) < len(filled(cells))
    if (has_gap and (contents, len(values)) != (Contents.ELLIPTIC_CURVES, 5)) or (
        len(values) == 2 and len(cells) >= 5
    ):
        raise ValueError(
            f"cell {cells.index('') + 1} is empty, and may be a coefficient that is missing: "
            f"write 0 in it, or add a header that names the columns"
        )
    return listed(numbers)
