"""Reading an alternating matrix of linear forms of any size."""

from __future__ import annotations

from itertools import count
from typing import Any

from ..core.algebra.representation import monomials
from ..core.reading import polynomials, scalars
from ..core.reading.scalars import brief
from ..genus_one.normal import normal_curve


def size_of(length: int, variables: bool = True) -> int | None:
    """Return the n for which a matrix has this many coefficients, or this many entries."""
    n = next(n for n in count(2) if n * (n - 1) // 2 * n**variables >= length)
    return n if n * (n - 1) // 2 * n**variables == length else None


def _check_size(n: int) -> None:
    normal_curve.check_degree(n)
    if n == 3:
        raise ValueError(
            "a matrix of degree 3 does not determine its curve, since every plane cubic has the "
            "same one: give the cubic to KleinMatrix.from_curve"
        )


def read(data: Any) -> list[Any]:
    """Return the coefficients of a user's matrix, or of its entries above the diagonal."""
    if (rows := scalars.rows_of(data)) is not None:
        if {len(row) for row in rows} != {len(rows)}:
            raise ValueError(f"the matrix must be square, got {brief(rows)}")
        _check_size(len(rows))
        data = polynomials.upper_triangle(rows)
    if not scalars.is_sequence(data):
        raise TypeError(f"expected a matrix of linear forms, got {brief(data)}")
    are_forms = any(map(polynomials.is_polynomial, data))
    n = size_of(len(data), variables=not are_forms)
    if n is None or polynomials.are_nonlinear(data):
        raise ValueError(
            f"expected the entries of an alternating matrix or their coefficients, got "
            f"{brief(data)}; for the equations of a curve, use KleinMatrix.from_curve"
        )
    _check_size(n)
    return polynomials.read_forms(data, monomials(n, 1)) if are_forms else list(data)
