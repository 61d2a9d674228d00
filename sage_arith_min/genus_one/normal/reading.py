"""Reading the quadrics of a curve of degree 6 or more, and checking that they define one."""

from __future__ import annotations

from typing import Any, Sequence

from sage.all import GF, QQ

from ...core.algebra.arrays import Array, Element, Field, mapped, to_matrix
from ...core.algebra.representation import monomials
from ...core.algebra.residues import Residues
from ...core.reading import polynomials
from ...core.reading.scalars import brief, is_sequence, rows_of
from .embedding import Embedding
from .functionals import cleared, word_prime_for
from .normal_curve import MAX_DEGREE, SmoothCurve, check_degree
from .omega import zeros_of
from .pencil import Pencil
from .smoothness import projection

#: The degree that has each number of coefficients.
DEGREES = {n * n * (n - 3) * (n + 1) // 4: n for n in range(5, MAX_DEGREE + 1)}
#: Smoothness is looked for at this many primes, on this many hyperplanes each.
_PRIMES, _SECTIONS = 3, 30


def check_field(field: Field) -> None:
    """Refuse a field other than Q and the finite ones."""
    if field is not QQ and not field.is_finite():
        raise NotImplementedError(
            f"a NormalCurve is implemented over Q and finite fields, not over {field}"
        )


def checked_degree(n: Any) -> int:
    """Return a user's degree as an int."""
    if not hasattr(n, "__index__"):
        raise TypeError(f"the degree must be an integer, got {brief(n)}")
    if n < 6:
        raise ValueError(
            f"a NormalCurve has degree 6 to {MAX_DEGREE}, got {n}; the lower degrees have classes "
            f"of their own"
        )
    check_degree(n, odd=False)
    return int(n)


def _occurring(equations: Sequence[Element]) -> int:
    """Return the number of variables that occur, and one more if the equations are affine."""
    occurring = {x for f in equations for x in f.variables()}
    return len(occurring) + any(not f.is_homogeneous() for f in equations)


def variables_in(equations: Sequence[Element]) -> int:
    """Return the number of homogeneous coordinates of the space in which some equations lie.

    Variables that do not occur are left out, unless fewer than six would remain.
    """
    n = _occurring(equations)
    return n if n > 5 else max(n, int(equations[0].parent().ngens()))


def _from_polynomials(items: Sequence[Any]) -> list[list[Element]]:
    equations = polynomials.as_polynomials(items)
    n, equations = variables_in(equations), [f for f in equations if f]
    for f in equations:
        if f.total_degree() != 2:
            raise ValueError(
                f"the equations must be quadrics, got degree {f.total_degree()}: {brief(f)}"
            )
    if n < 6:
        raise ValueError(
            f"a NormalCurve needs quadrics in 6 to {MAX_DEGREE} variables, got {n}; "
            f"GenusOneModel takes the lower degrees"
        )
    if (occurring := _occurring(equations)) < 6:
        raise ValueError(
            f"the quadrics define a cone and not a smooth curve: only {occurring} of the {n} "
            f"variables occur"
        )
    check_degree(n, odd=False)
    flat, width = polynomials.read_forms(equations, monomials(n, 2), affine=True), n * (n + 1) // 2
    return [flat[start : start + width] for start in range(0, len(flat), width)]


def rows_in(data: Any) -> list[list[Any]]:
    """Return the coefficients of each of a user's quadrics, which may be dependent."""
    items = polynomials.equations_of(data) or data
    widths = [n * (n + 1) // 2 for n in range(6, MAX_DEGREE + 1)]
    if (rows := rows_of(items)) is not None and rows:
        if {len(row) for row in rows} not in [{width} for width in widths]:
            raise ValueError(
                f"each row must have the n(n + 1)/2 coefficients of a quadric, for one n from 6 to "
                f"{MAX_DEGREE}, got {brief(rows)}"
            )
        return [list(row) for row in rows]
    if not is_sequence(items):
        raise TypeError(f"expected quadrics, an ideal or a projective scheme, got {brief(data)}")
    if (n := DEGREES.get(len(items), 0)) < 6 or polynomials.are_nonlinear(items):
        if any(map(polynomials.is_polynomial, items)):
            return _from_polynomials(items)
        lengths = ", ".join(str(length) for length, n in DEGREES.items() if n > 5)
        raise ValueError(
            f"expected quadrics, or one of {lengths} coefficients, got {len(items)} items"
        )
    values, width = list(items), n * (n + 1) // 2
    return [values[start : start + width] for start in range(0, len(values), width)]


def _is_smooth(curve: Embedding) -> bool:
    """Return ``True`` with a proof, as in :mod:`.smoothness`, or else ``False``."""
    functionals, below = curve.short_functionals, 2**25
    if (pencil := Pencil.of(functionals)) is None or not pencil.is_curve():
        return False
    curve.pencil = pencil
    for _ in range(_PRIMES):
        residues = word_prime_for(functionals, below)
        below, zeros = residues.base, zeros_of(functionals, residues)
        sections = (zeros.section() for _ in range(_SECTIONS * pencil.is_flat_at(below)))
        point = next((rows[0] for points in sections for rows in points if len(rows) == 1), None)
        if point is not None:
            field, quadrics = GF(below), residues.annihilator(residues.of(functionals))
            rows, zero = (mapped(field, x.astype(object)) for x in (quadrics, point))
            cubic = projection(field, curve.n, rows, zero)
            if cubic is not None and not cubic.is_singular():
                return True
    return False


def checked(field: Field, rows: Array) -> tuple[Array, Embedding | None]:
    """Return independent quadrics among these, and over Q their curve; or raise an error that says
    why they define no smooth genus one normal curve."""
    n = int((2 * rows.shape[1]) ** 0.5)
    check_field(field)
    if field is QQ and len(rows) == n * (n - 3) // 2 and any(rows.flat):
        quadrics, residues = to_matrix(QQ, rows), Residues(2**25 - 39)
        if residues.rank(residues.of(cleared(quadrics))) == len(rows) and _is_smooth(
            curve := Embedding(quadrics)
        ):
            return rows, curve
    return SmoothCurve(field, n, rows).quadrics, None
