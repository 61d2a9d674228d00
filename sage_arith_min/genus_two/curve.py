r"""A curve of genus 2 as the user writes it, and the sextic with which the package works.

The curve y^2 + hy = g is (2y + h)^2 = f, with f = h^2 + 4g; if h = 0, then f = g. If f is a
quintic, the sextic is x^6 f(a + 1/x), for the first a among 0, 1, -1, 2, ... with f(a) != 0.

A point of the Jacobian other than the origin is the class of an effective divisor of degree 2, less
the canonical class. On y^2 = F(x, z) that divisor is U = 0, y = V, for a binary quadratic form U
and a cubic form V with U | F - V^2. With forms, a point at infinity is no special case. (D.
Mumford, *Tata Lectures on Theta II*; J. Cassels and V. Flynn, *Prolegomena to a Middlebrow
Arithmetic of Curves of Genus 2*.)

EXAMPLES::

    sage: from sage_arith_min.genus_two.curve import Genus2Curve
    sage: curve = Genus2Curve.read("y^2 = x^5 + 1")
    sage: curve.sextic
    x^6 + x
    sage: divisor = curve.divisor(("x", "1")); divisor.U, curve.mumford_pair(divisor)
    (x, (x, 1))
"""

from __future__ import annotations

from typing import NamedTuple, Tuple

from sage.all import QQ, PolynomialRing, latex, matrix
from sage.rings.polynomial.polynomial_element import Polynomial

from ..core.algebra.arrays import Element, Field
from ..core.reading import polynomials, scalars
from ..core.reading.scalars import brief, is_sequence
from . import reading
from .notation import plain_text

#: A point of the Jacobian as users write it: the divisor u(x) = 0, y = v(x).
MumfordPair = Tuple[Polynomial, Polynomial]

#: A quintic has no more roots than this.
_SHIFTS = 0, 1, -1, 2, -2, 3


class Divisor(NamedTuple):
    """Binary forms of degrees 2 and 3, each written with z = 1. The origin has U = 0."""

    U: Polynomial
    V: Polynomial


def resultant(a: Polynomial, m: int, b: Polynomial, n: int) -> Element:
    """Return the resultant of two polynomials, taken as binary forms of degrees m and n."""
    rows = [[a[m + i - j] if j <= m + i else 0 for j in range(m + n)] for i in range(n)]
    rows += [[b[n + i - j] if j <= n + i else 0 for j in range(m + n)] for i in range(m)]
    return matrix(a.base_ring(), m + n, m + n, rows).determinant()


def _reversed(form: Polynomial, degree: int) -> Polynomial:
    return form.parent()([form[degree - i] for i in range(degree + 1)])


def at_infinity_from(a: Element, form: Polynomial, degree: int) -> Polynomial:
    """Return x^degree * form(a + 1/x), which moves the point x = a to infinity."""
    return _reversed(form(form.parent().gen() + a), degree)


def from_infinity_to(a: Element, form: Polynomial, degree: int) -> Polynomial:
    """Undo :func:`at_infinity_from`."""
    return _reversed(form, degree)(form.parent().gen() - a)


class Genus2Curve:
    """The smooth curve y^2 + hy = g, over a field of characteristic not 2."""

    def __init__(self, g: Polynomial, h: Polynomial, check: bool = True) -> None:
        if (field := g.base_ring()).characteristic() == 2:
            raise ValueError(f"the base field must not have characteristic 2, got {field}")
        self.g, self.h, self.ring = g, h, g.parent()
        #: The right side once the square is completed, of degree 5 or 6.
        self.polynomial = f = h * h + 4 * g if h else g
        if f.degree() not in (5, 6) or h.degree() > 3:
            name = "h^2 + 4g" if h else "f"
            genus = f", and so genus {(f.degree() - 1) // 2}" if f.degree() > 0 else ""
            raise ValueError(
                f"a curve of genus 2 needs {name} of degree 5 or 6, with any h of degree "
                f"at most 3, got degree {max(f.degree(), 2 * h.degree())}"
                f"{genus if h.degree() <= 3 and f.is_squarefree() else ''}: {brief(f)}"
            )
        #: For a quintic, the value of x that is moved to infinity.
        self.shift = next((a for a in _SHIFTS if f(a)), None) if f.degree() == 5 else None
        if f.degree() == 5 and self.shift is None:
            raise ValueError(f"a quintic must not vanish on the whole prime field, got {brief(f)}")
        self.sextic = self.to_sextic(f, 6)
        if check:
            reading.require_smooth(self.sextic, f)

    @classmethod
    def of_lists(
        cls, field: Field, g: list[Element], h: list[Element], check: bool = True
    ) -> Genus2Curve:
        """Return the curve with these coefficients, from the constant terms up."""
        ring = PolynomialRing(field, "x")
        return cls(ring(g), ring(h), check)

    @classmethod
    def read(cls, data: object, base_ring: Field = None) -> Genus2Curve:
        """Return the curve that a user's polynomial, equation, list or Sage curve describes."""
        data = plain_text(data) if isinstance(data, str) else data
        base_ring = scalars.ring_for(base_ring, data)
        g, h = reading.curve(scalars.from_text(data, base_ring))
        field, values = scalars.in_field([*g, *h] or [0], base_ring)
        return cls.of_lists(field, values[: len(g)], values[len(g) :])

    @classmethod
    def rational(cls, data: object) -> Genus2Curve:
        """Do the same for a curve that must be over Q."""
        if (field := (curve := cls.read(data)).ring.base_ring()) is not QQ:
            raise NotImplementedError(f"descent in genus 2 is implemented over Q, not over {field}")
        return curve

    def __repr__(self) -> str:
        cross = "" if not self.h else " + y" if self.h == 1 else f" + ({self.h})*y"
        return f"y^2{cross} = {self.g}"

    def _latex_(self) -> str:
        cross = (
            "" if not self.h else " + y" if self.h == 1 else rf" + \left({latex(self.h)}\right) y"
        )
        return f"y^2{cross} = {latex(self.g)}"

    def is_monic_sextic(self) -> bool:
        """Return whether a model alone determines the polynomial."""
        return self.shift is None and bool(self.sextic.is_monic())

    def to_sextic(self, form: Polynomial, degree: int) -> Polynomial:
        """Write a binary form in the coordinates of the sextic."""
        return form if self.shift is None else at_infinity_from(self.shift, form, degree)

    def from_sextic(self, form: Polynomial, degree: int) -> Polynomial:
        """Undo :meth:`to_sextic`."""
        return form if self.shift is None else from_infinity_to(self.shift, form, degree)

    def origin(self) -> Divisor:
        """Return the origin of the Jacobian."""
        return Divisor(self.ring.zero(), self.ring.zero())

    def _polynomial(self, data: object) -> Polynomial:
        data = scalars.from_text(data, self.ring.base_ring())
        is_number = not (polynomials.is_polynomial(data) or is_sequence(data))
        coefficients = [data] if is_number else reading.univariate(data)
        return self.ring(scalars.within(coefficients, self.ring.base_ring()))

    def _from_sage(self, point: Element) -> tuple[Polynomial, Polynomial] | None:
        """Return the pair for one of Sage's points, or ``None`` for the origin.

        From version 10.9 a point on a curve with two points at infinity has a third entry, which
        counts the first of them. Earlier versions do not say which is meant.
        """
        u, v, *counts = point
        u, v = self._polynomial(u), self._polynomial(v)
        if not point:
            return None
        if u.degree() == 2 or self.shift is not None:
            return u, v
        if not counts:
            raise ValueError(
                f"this version of Sage does not record which point at infinity is meant in "
                f"{brief(point)}: give a pair (u, v), with a cubic v that passes through it"
            )
        branch = self._polynomial(
            point.parent().curve().split_G_plus_minus()[0 if counts[0] else 1]
        )
        return u, branch + (v - branch) % u or u

    def divisor(self, point: Element) -> Divisor:
        """Check a user's point of the Jacobian, and return its divisor on the sextic."""
        point = scalars.from_text(point, self.ring.base_ring()) if isinstance(point, str) else point
        if hasattr(point, "scheme") and hasattr(point.scheme(), "curve"):
            pair = self._from_sage(point)
        elif is_sequence(point) and len(items := list(point)) == 2:
            u, v = map(self._polynomial, items)
            pair = None if u.degree() == 0 and not v else (u, v)
        else:
            raise TypeError(f"a point of the Jacobian is a Mumford pair (u, v), got {brief(point)}")
        if pair is None:
            return self.origin()
        u, v = pair
        V = 2 * v + self.h if self.h else v
        if u.degree() == 2 or (u and self.shift is not None):
            V %= u
        rest = self.polynomial - V * V
        if u.degree() not in (0, 1, 2) or rest % u:
            raise ValueError(
                f"a point (u, v) needs u of degree at most 2 that divides "
                f"{'v^2 + h*v - g' if self.h else 'v^2 - f'}, got {brief(point)}"
            )
        if self.shift is not None and u.degree() == 0:
            return self.origin()
        if rest.degree() > 4 + u.degree():
            raise ValueError(
                f"if u has degree below 2, then v must be a cubic that passes through a rational "
                f"point at infinity, to say which is meant; got {brief(point)}"
            )
        return Divisor(self.to_sextic(u, 2), self.to_sextic(V, 3))

    def mumford_pair(self, divisor: Divisor) -> MumfordPair:
        """Return a divisor on the sextic as a point of the user's curve, in a standard form.

        There u is monic, and the origin is (1, 0). If u has degree 2, then v has degree at most 1.
        Otherwise, on a sextic, v keeps the terms in x^3, and for u = 1 in x^2, that tell the points
        at infinity apart. If both of those vanish, v is 1.
        """
        if not divisor.U:
            return self.ring.one(), self.ring.zero()
        u, V = self.from_sextic(divisor.U, 2).monic(), self.from_sextic(divisor.V, 3)
        v = (V - self.h) / 2 if self.h else V
        if self.shift is not None:
            return u, v % u
        at_infinity = v >> (2 + u.degree()) << (2 + u.degree())
        v = at_infinity + (v - at_infinity) % u
        return u, v if v or u.degree() else self.ring.one()
