"""Reading y^2 + Py = Q, and its points, from the many ways in which people write them."""

from __future__ import annotations

from typing import Any, Sequence

from cypari2 import Gen
from sage.schemes.generic.morphism import SchemeMorphism_point

from ...core.algebra.arrays import Array, Element, Field, is_zero
from ...core.reading import polynomials
from ...core.reading.coordinates import read_point
from ...core.reading.parsing import Written
from ...core.reading.scalars import brief, is_sequence
from ...core.running.warning import warn


def is_pari_cover(data: Any) -> bool:
    """Return whether this is an entry [quartic, map] of the output of PARI's ``ell2cover``."""
    if not is_sequence(data) or len(data) != 2:
        return False
    return polynomials.is_polynomial(data[0]) and isinstance(data[1], Gen) and is_sequence(data[1])


def _warn_of_order(p: Element, q: Element) -> None:
    warn(
        f"this pair is read as (P, Q) in y^2 + P*y = Q, with P = {brief(p)} and Q = {brief(q)}, "
        f"but hyperelliptic_polynomials() gives (Q, P). To be explicit, pass the curve itself, "
        f"the polynomial y^2 + P*y - Q, or the eight coefficients"
    )


def _in_order(pair: Any) -> tuple[Element, Element]:
    """Return P and Q. Where the degrees do not tell, text and PARI have Q first."""
    p, q = polynomials.as_polynomials(pair)
    degrees = p.total_degree(), q.total_degree()
    if degrees[0] > 2 or (degrees[1] <= 2 and isinstance(pair, (Gen, Written))):
        return q, p
    if degrees[1] == 2 and polynomials.variables_of([p, q], 1):
        if degrees[0] < 2:
            return q, p
        if p != q:
            _warn_of_order(p, q)
    return p, q


def read(data: Any) -> list[Any]:
    """Return the eight coefficients."""
    if hasattr(data, "hyperelliptic_polynomials"):
        q, p = data.hyperelliptic_polynomials()
        return _from_pair(p, q)
    if is_pari_cover(data):
        data = data[0]
    equations = polynomials.equations_of(data)
    if equations is not None and len(equations) == 1:
        return _from_equation(polynomials.as_polynomials(equations)[0])
    if is_sequence(data) and len(data) == 2 and any(map(polynomials.is_polynomial, data)):
        return _from_pair(*_in_order(data))
    if is_sequence(data) and len(data) == 5:
        return [0, 0, 0, *data]
    return polynomials.read_list(data, 8, "5, or a quartic, or an equation y^2 + P*y - Q")


def _binary(f: Element, positions: list[int], degree: int) -> list[Element]:
    """Return the coefficients of a binary form, which one variable may stand for."""
    hint = polynomials.hint([f], 1)
    if f.total_degree() > degree or (len(positions) == 2 and f and f.total_degree() < degree):
        raise ValueError(
            f"expected degree {degree}, got degree {f.total_degree()}: {brief(f)}{hint}"
        )
    if len(positions) == 2 and not f.is_homogeneous():
        raise ValueError(f"expected a homogeneous polynomial in 2 variables, got {brief(f)}{hint}")
    keys = [(degree - i, i)[: len(positions)] for i in range(degree + 1)]
    return polynomials.coefficients_at(f, positions, keys)


def _from_pair(p: Any, q: Any) -> list[Element]:
    pair = p, q = polynomials.as_polynomials([p, q])
    positions = polynomials.variables_of(pair, 1) or polynomials.variables_of(pair, 2)
    if positions is None:
        raise polynomials.wrong_variables(pair, "1 or 2")
    if len(positions) == 1 and p.total_degree() < 2 and q.total_degree() < 3:
        raise ValueError(f"expected degree 3 or 4, got degree {q.total_degree()}: {brief(q)}")
    return _binary(p, positions, 2) + _binary(q, positions, 4)


def _from_equation(f: Element) -> list[Element]:
    """Read Q, or an equation in which one variable occurs as a constant times its square."""
    if len(f.variables()) > 1:
        for y in reversed(f.variables()):
            leading = polynomials.coefficient_of_power(f, y, 2)
            if f.degree(y) == 2 and leading.is_constant():
                p, q = (polynomials.coefficient_of_power(f, y, k) for k in (1, 0))
                return [c / leading.constant_coefficient() for c in _from_pair(p, -q)]
    if [f.degree(x) for x in f.variables()] == [2, 2] and not f.is_homogeneous():
        raise ValueError(
            f"{brief(f)} has degree 2 in each variable: use TwoTwoForm, whose method quartics "
            f"gives models of degree 2"
        )
    return _from_pair(0, f)


def point_of(point: Any, field: Field) -> Array:
    """Return a user's point as (x, z, y)."""
    point = from_sage_point(point)
    if is_sequence(point) and len(point) == 2:
        point = (point[0], 1, point[1])
    coordinates = read_point(point, field, 3)
    if is_zero(coordinates[:2]):
        raise ValueError(f"a point (x, z, y) must have x or z non-zero, got {brief(point)}")
    return coordinates


def from_sage_point(point: Any) -> Any:
    """Return a point of Sage's hyperelliptic curve as (x, z, y), and anything else as it is."""
    if not isinstance(point, SchemeMorphism_point):
        return point
    curve = point.scheme()
    if polynomials.is_weighted(curve):
        weights = curve.ambient_space().weights()
        return tuple(point[i] for i in sorted(range(len(weights)), key=weights.__getitem__))
    if not hasattr(curve, "hyperelliptic_polynomials"):
        return point
    x, y, z = point
    return (x / z, 1, y / z) if z else (1, 0, y / x**2) if x else _at_infinity(curve)


def _at_infinity(curve: Any) -> tuple[Any, ...]:
    """Return the point with z = 0, which Sage's plane model does not tell from its twin."""
    q, p = curve.hyperelliptic_polynomials()
    ys = q.parent()([-q[4], p[2], 1]).roots()
    if len(ys) != 1:
        raise ValueError("this curve has no single point at infinity: give a point as (x, z, y)")
    return 1, 0, ys[0][0]


def as_weierstrass(coefficients: Sequence[Element]) -> list[Element] | None:
    """Return a1, a2, a3, a4 and a6, if eight coefficients are those of a Weierstrass equation."""
    k, a1, a3, a, b, a2, a4, a6 = coefficients
    return [a1, a2, a3, a4, a6] if (k, a, b) == (0, 0, 1) else None
