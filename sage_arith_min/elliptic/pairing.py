"""The Cassels-Tate pairing of two coverings."""

from __future__ import annotations

from sage.all import QQ, Rational

from ..core.models.model import Model
from ..core.reading.scalars import brief
from ..core.running.deadline import Deadline
from ..core.running.factoring import remembering_primes
from ..curves.binary_quartic import BinaryQuartic
from ..descent.curves import Curve
from ..descent.preparation import prepared
from ..descent.two import TwoDescent
from ..genus_two.covering import Genus2Covering
from ..genus_two.descent.selmer import Genus2Descent
from .arguments import with_invariants_of
from .genus_two_selmer import Genus2SelmerGroup


def _of_quartics(first: BinaryQuartic, second: Model, deadline: Deadline) -> int:
    curve, small = Curve(first.jacobian().ainvs(), deadline), []
    for name, model in (("first", first), ("second", second)):
        raw = with_invariants_of(curve.minimal, model, BinaryQuartic)._raw
        with remembering_primes(curve.primes):
            walk, place = prepared(raw, deadline)
        if place is not None:
            raise ValueError(
                f"the quartics must be everywhere locally soluble, but the {name} has no point at "
                f"{place}"
            )
        small.append(list(walk.coefficients))
    return int(TwoDescent(curve, small).pairing[0, 1])


def cassels_tate_pairing(
    m1: BinaryQuartic | Genus2Covering,
    m2: BinaryQuartic | Genus2Covering,
    *,
    timeout: float | None = None,
) -> Rational:
    r"""
    Return the Cassels-Tate pairing of two 2-coverings of one Jacobian, of genus 1 or 2: 0 or 1/2.

    If it is 1/2, neither covering has a rational point. In genus 2 it needs a rational point on the
    Kummer surface of one of them, or of some other classes of the Selmer group. If too few are
    found, an ``ArithmeticError`` says that the value is unknown.

    INPUT:

    - ``m1``, ``m2`` -- quartics over `\QQ` with isomorphic Jacobians, or genus 2 models with the
      same sextic, which are everywhere locally soluble

    - ``timeout`` -- seconds after which to raise a ``TimeoutError`` (default: no limit)

    EXAMPLES::

        sage: from sage_arith_min import cassels_tate_pairing, selmer_group
        sage: S = selmer_group("-3x^6 - 14x^5 - 5x^4 + 24x^3 - 17x^2 + 2x - 3")
        sage: first, second, third = S.coverings()
        sage: cassels_tate_pairing(first, second)
        1/2
        sage: E = EllipticCurve([0, -1, 1, -929, -10595])
        sage: first, second, third = selmer_group(E, 2).coverings()
        sage: cassels_tate_pairing(first, second), cassels_tate_pairing(first, first)
        (1/2, 0)
    """
    kind = BinaryQuartic if isinstance(m1, BinaryQuartic) else Genus2Covering
    for model in (m1, m2):
        if not isinstance(model, kind):
            raise TypeError(
                f"expected two models of the kind BinaryQuartic, or two of the kind "
                f"Genus2Covering, got {brief(model)}"
            )
        model._require_rational("the pairing")
    deadline = Deadline(timeout)
    if isinstance(m1, BinaryQuartic):
        return QQ((_of_quartics(m1, m2, deadline), 2))
    group = Genus2SelmerGroup(m1._curve, Genus2Descent(m1.sextic(), deadline))
    with deadline.in_force():
        return QQ((group._value(group.class_of(m1), group.class_of(m2)), 2))
