"""Drawing a real plane curve in a window that shows its shape."""

from __future__ import annotations

from typing import Any

import numpy as np
from sage.all import QQ, RDF, fast_callable, implicit_plot, pari

from ..core.algebra.arrays import Element


def _roots(f: Element, x: Element) -> list[complex]:
    """Return the roots of a polynomial that involves only one of its variables."""
    if f.is_constant():
        return []
    roots = pari(f.polynomial(x).change_ring(f.base_ring())).polroots()
    if any(abs(r) > 10**100 for r in roots):
        raise ValueError("the curve is too large to draw: simplify it, or give xrange and yrange")
    return [complex(r) for r in roots]


def _turning(f: Element, x: Element, y: Element) -> list[float]:
    """Return the values of x where the curve turns or escapes, or failing that nearly does."""
    roots = _roots(f.resultant(f.derivative(y), y), x)
    real = [r.real for r in roots if not r.imag]
    if len(set(real)) > 1:
        return real
    return [r.real + sign * r.imag for r in roots for sign in (1, -1)] or [0.0]


def _range(f: Element, along: int) -> tuple[float, float]:
    """Return an interval for one coordinate, around the turning points and any nearby branch."""
    x, y = f.parent().gen(along), f.parent().gen(1 - along)
    values, across = _turning(f, x, y), _turning(f, y, x)
    line = f.subs({y: QQ((min(across) + max(across)) / 2)})
    reach = 10 * (max(values) - min(values))
    values += [r.real for r in _roots(line, x) if not r.imag and abs(r - values[0]) < reach]
    margin = (max(values) - min(values)) * 0.6 or 2.0
    return min(values) - margin, max(values) + margin


def plot(f: Element, xrange: Any, yrange: Any, **options: Any) -> Any:
    """Draw the zeros of a polynomial over Q in two variables."""
    if f.is_constant():
        raise ValueError(f"there is no affine curve to draw: its equation is {f} = 0")
    xrange, yrange = xrange or _range(f, 0), yrange or _range(f, 1)
    scaled = (f / max(map(abs, f.coefficients()))).change_ring(RDF)
    function = fast_callable(scaled, vars=f.parent().variable_names(), domain=float)
    options = {"plot_points": 300, "aspect_ratio": "automatic", **options}
    with np.errstate(all="ignore"):  # small terms underflow, whatever the user's setting
        return implicit_plot(function, tuple(xrange), tuple(yrange), **options)
