"""Drawing a real plane curve in a window that shows its shape."""

from __future__ import annotations

from typing import Any

from sage.all import RDF, implicit_plot, pari

from ..core.arrays import Element


def _range(f: Element, along: int) -> tuple[float, float]:
    """Return an interval around the values of one coordinate where the curve turns or escapes."""
    x, y = f.parent().gen(along), f.parent().gen(1 - along)
    turning = f.resultant(f.derivative(y), y)
    roots = (
        []
        if turning.is_constant()
        else pari(turning.polynomial(x).change_ring(f.base_ring())).polroots()
    )
    values = [float(r.real() + sign * r.imag()) for r in roots for sign in (1, -1)]
    real = [float(r.real()) for r in roots if not r.imag()]
    low, high = (bound(real if len(set(real)) > 1 else values, default=0.0) for bound in (min, max))
    margin = (high - low) * 0.6 or 2.0
    return low - margin, high + margin


def plot(f: Element, xrange: Any, yrange: Any, **options: Any) -> Any:
    """Draw the zeros of a polynomial over Q in two variables."""
    xrange, yrange = xrange or _range(f, 0), yrange or _range(f, 1)
    scaled = (f / max(map(abs, f.coefficients()))).change_ring(RDF)
    x, y = scaled.parent().gens()
    options = {"plot_points": 300, "aspect_ratio": "automatic", **options}
    return implicit_plot(scaled, (x, *xrange), (y, *yrange), **options)
