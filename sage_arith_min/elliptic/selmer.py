"""From a curve to its Selmer group."""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial

from ..core.algebra.elliptic_curves import WeierstrassCurve
from ..core.reading.scalars import brief
from ..core.running.deadline import NEVER, Deadline
from ..descent.curves import Curve
from ..descent.two import TwoDescent
from ..genus_two.curve import Genus2Curve
from ..genus_two.descent.selmer import Genus2Descent
from .arguments import rational_curve
from .genus_two_selmer import Genus2SelmerGroup
from .selmer_group import SelmerGroup
from .two_selmer import TwoSelmerGroup


def selmer_group(
    X: WeierstrassCurve | Polynomial | str, n: int | None = None, *, timeout: float | None = None
) -> SelmerGroup:
    r"""
    Return the `n`-Selmer group of an elliptic curve or of a genus 2 Jacobian.

    The result is a :class:`SelmerGroup`. That no class is missing rests on GRH, for class groups
    and units.

    INPUT:

    - ``X`` -- an elliptic curve over `\QQ`; or a curve of genus 2 over `\QQ`, as one of Sage's
      hyperelliptic curves, a polynomial of degree 5 or 6, or text

    - ``n`` -- 2. It may be left out in genus 2.

    - ``timeout`` -- seconds after which to raise a ``TimeoutError`` (default: no limit). It covers
      the descent, and not the later calls on the group.

    EXAMPLES::

        sage: from sage_arith_min import selmer_group
        sage: S = selmer_group(EllipticCurve([0, 7823]), 2); S
        2-Selmer group of Elliptic Curve defined by y^2 = x^3 + 7823 over Rational Field,
        of dimension 1
        sage: S.covering([1]).is_locally_soluble()
        True
        sage: selmer_group("y^2 + y = x^5 - x")
        2-Selmer group of the Jacobian of y^2 + y = x^5 - x, of dimension 3
    """
    deadline = Deadline(timeout)
    if not isinstance(X, WeierstrassCurve):
        curve = Genus2Curve.rational(X)
        if n is not None and n != 2:
            raise NotImplementedError(
                f"in genus 2 descent is implemented for n = 2, got {brief(n)}"
            )
        return Genus2SelmerGroup(curve, Genus2Descent(curve.sextic, deadline))
    E = rational_curve(X, "descent")
    if isinstance(n, bool) or not hasattr(n, "__index__"):
        raise TypeError(f"an elliptic curve needs n, as in selmer_group(E, 2), got {brief(n)}")
    if n != 2:
        error = NotImplementedError if n is not None and n > 2 else ValueError
        raise error(f"the Selmer group of an elliptic curve is implemented for n = 2, got {n}")
    descent = TwoDescent(Curve(E.ainvs(), deadline))
    descent.curve.deadline = NEVER
    return TwoSelmerGroup(E, descent)
