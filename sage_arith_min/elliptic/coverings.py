"""The 2-coverings of an elliptic curve."""

from __future__ import annotations

from itertools import islice

from ..arithmetic.linear import combinations
from ..core.models.options import checked_flag
from ..core.running.deadline import Deadline
from ..curves.binary_quartic import BinaryQuartic
from ..descent.curves import Curve
from ..descent.two import TwoDescent
from .arguments import rational_curve
from .reading import GivenCurve
from .two_selmer import TwoSelmerGroup


def two_coverings(
    E: GivenCurve, basis: bool = False, *, timeout: float | None = None, cross_terms: bool = True
) -> list[BinaryQuartic]:
    r"""
    Return a simplified quartic for each non-zero element of the 2-Selmer group.

    They have the invariants of the minimal equation of ``E``. The list is complete under GRH.
    Counting from 1, the quartics at `2^k` are a basis, and those at `i` and `j` add up to the one
    at the exclusive or of `i` and `j`.

    INPUT:

    - ``E`` -- an elliptic curve over `\QQ`, or its coefficients, equation or label

    - ``basis`` -- whether to return only a basis

    - ``timeout`` -- seconds after which to raise a ``TimeoutError`` (default: no limit)

    - ``cross_terms`` -- if ``False``, quartics have the form `y^2 = Q`, as for
      :meth:`BinaryQuartic.simplify`. Their level at 2 may then be 1.

    EXAMPLES::

        sage: from sage_arith_min import two_coverings
        sage: E = EllipticCurve([0, -1, 1, -929, -10595])
        sage: quartics = two_coverings(E)
        sage: len(quartics), len(two_coverings(E, basis=True))
        (3, 2)
        sage: all(m.is_locally_soluble() and m.c4() == E.c4() for m in quartics)
        True
        sage: [m.polynomials()[0] for m in two_coverings(E, cross_terms=False)]
        [0, 0, 0]
    """
    E, basis = rational_curve(E, "descent"), checked_flag(basis, "basis")
    checked_flag(cross_terms, "cross_terms")
    descent = TwoDescent(Curve(E.ainvs(), Deadline(timeout)))
    space, group = descent.space, TwoSelmerGroup(E, descent)
    classes = space.basis() if basis else islice(combinations(space, space.basis()), 1, None)
    return list(map(group._coverings_with(cross_terms), classes))
