"""The Cassels-Tate pairing of two coverings."""

from __future__ import annotations

from sage.all import QQ, Rational

from ..core.reading.scalars import brief
from ..core.running.deadline import Deadline
from ..curves.binary_quartic import BinaryQuartic
from ..genus_two.covering import Genus2Covering
from ..genus_two.descent.selmer import Genus2Descent
from .genus_two_selmer import Genus2SelmerGroup


def cassels_tate_pairing(
    m1: Genus2Covering, m2: Genus2Covering, *, timeout: float | None = None
) -> Rational:
    r"""
    Return the Cassels-Tate pairing of two 2-coverings of one genus 2 Jacobian: 0 or 1/2.

    If it is 1/2, neither covering has a rational point. It needs a rational point on the Kummer
    surface of one of them, or of some other classes of the Selmer group. If too few are found, an
    ``ArithmeticError`` says that the value is unknown.

    INPUT:

    - ``m1``, ``m2`` -- models over `\QQ` with the same sextic, which are everywhere locally soluble

    - ``timeout`` -- seconds after which to raise a ``TimeoutError`` (default: no limit)

    EXAMPLES::

        sage: from sage_arith_min import cassels_tate_pairing, selmer_group
        sage: S = selmer_group("-3x^6 - 14x^5 - 5x^4 + 24x^3 - 17x^2 + 2x - 3")
        sage: first, second, third = S.coverings()
        sage: cassels_tate_pairing(first, second)
        1/2
    """
    if isinstance(m1, BinaryQuartic) and isinstance(m2, BinaryQuartic):
        raise NotImplementedError(
            "the pairing is implemented for coverings in genus 2, not quartics"
        )
    for model in (m1, m2):
        if not isinstance(model, Genus2Covering):
            raise TypeError(f"expected two models of the kind Genus2Covering, got {brief(model)}")
        model._require_rational("the pairing")
    deadline = Deadline(timeout)
    group = Genus2SelmerGroup(m1._curve, Genus2Descent(m1.sextic(), deadline))
    with deadline.in_force():
        return QQ((group._value(group.class_of(m1), group.class_of(m2)), 2))
