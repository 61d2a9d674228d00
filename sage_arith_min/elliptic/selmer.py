"""From a curve to its Selmer group."""

from __future__ import annotations

from ..core.algebra.elliptic_curves import WeierstrassCurve
from ..core.reading.scalars import brief
from ..core.running.deadline import NEVER, Deadline
from ..descent.curves import Curve
from ..descent.two import TwoDescent
from .arguments import rational_curve
from .selmer_group import SelmerGroup
from .two_selmer import TwoSelmerGroup


def selmer_group(
    X: WeierstrassCurve, n: int | None = None, *, timeout: float | None = None
) -> SelmerGroup:
    r"""
    Return the `n`-Selmer group of an elliptic curve, as a :class:`SelmerGroup`.

    That no class is missing rests on GRH, for class groups and units.

    INPUT:

    - ``X`` -- an elliptic curve over `\QQ`

    - ``n`` -- 2

    - ``timeout`` -- seconds after which to raise a ``TimeoutError`` (default: no limit). It covers
      the descent, and not the later calls on the group.

    EXAMPLES::

        sage: from sage_arith_min import selmer_group
        sage: S = selmer_group(EllipticCurve([0, 7823]), 2); S
        2-Selmer group of Elliptic Curve defined by y^2 = x^3 + 7823 over Rational Field,
        of dimension 1
        sage: S.covering([1]).is_locally_soluble()
        True
    """
    E, deadline = rational_curve(X, "descent"), Deadline(timeout)
    if isinstance(n, bool) or not hasattr(n, "__index__"):
        raise TypeError(f"an elliptic curve needs n, as in selmer_group(E, 2), got {brief(n)}")
    if n != 2:
        error = NotImplementedError if n is not None and n > 2 else ValueError
        raise error(f"the Selmer group of an elliptic curve is implemented for n = 2, got {n}")
    descent = TwoDescent(Curve(E.ainvs(), deadline))
    descent.curve.deadline = NEVER
    return TwoSelmerGroup(E, descent)
