"""The 2-coverings of an elliptic curve."""

from __future__ import annotations

from sage.all import QQ
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic

from ..core.minimisation.simplification import simplified
from ..core.models.options import checked_flag
from ..core.places import places_of
from ..core.running.deadline import Deadline
from ..curves.binary_quartic import BinaryQuartic
from ..descent.curves import Curve
from ..descent.two import TwoSelmer
from .arguments import rational_curve


def two_coverings(
    E: EllipticCurve_generic, basis: bool = False, *, timeout: float | None = None
) -> list[BinaryQuartic]:
    r"""
    Return a simplified quartic for each non-zero element of the 2-Selmer group.

    They have the invariants of the minimal equation of ``E``. The list is complete under GRH.
    Counting from 1, the quartics at `2^k` are a basis, and those at `i` and `j` add up to the one
    at the exclusive or of `i` and `j`.

    INPUT:

    - ``E`` -- an elliptic curve over `\QQ`

    - ``basis`` -- whether to return only a basis

    - ``timeout`` -- seconds after which to raise a ``TimeoutError`` (default: no limit)

    EXAMPLES::

        sage: from sage_arith_min import two_coverings
        sage: E = EllipticCurve([0, -1, 1, -929, -10595])
        sage: quartics = two_coverings(E)
        sage: len(quartics), len(two_coverings(E, basis=True))
        (3, 2)
        sage: all(m.is_locally_soluble() and m.c4() == E.c4() for m in quartics)
        True
    """
    E, basis = rational_curve(E, "descent"), checked_flag(basis, "basis")
    curve = Curve(E.ainvs(), Deadline(timeout))
    selmer, places = TwoSelmer(curve), list(map(places_of(QQ).place, curve.primes))
    choices = [1 << i for i in range(selmer.dimension)] if basis else range(1, 2**selmer.dimension)
    with curve.deadline.in_force():
        walks = [simplified(selmer.quartic(choice), places, 1) for choice in choices]
    return [BinaryQuartic._new(QQ, walk.coefficients) for walk in walks]
