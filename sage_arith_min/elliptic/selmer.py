"""From a curve to its Selmer group."""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.schemes.elliptic_curves.hom import EllipticCurveHom

from ..core.reading.scalars import brief
from ..core.running.deadline import NEVER, Deadline
from ..descent.curves import Curve
from ..descent.isogeny import Isogeny, IsogenyDescent
from ..descent.three import ThreeDescent
from ..descent.two import TwoDescent
from ..genus_two.curve import Genus2Curve
from ..genus_two.descent.selmer import Genus2Descent
from .arguments import rational_curve
from .genus_two_selmer import Genus2SelmerGroup
from .odd_selmer import OddSelmerGroup
from .reading import GivenCurve, is_elliptic
from .selmer_group import SelmerGroup
from .two_selmer import TwoSelmerGroup


def _of_isogeny(phi: EllipticCurveHom, n: object, deadline: Deadline) -> SelmerGroup:
    given = [rational_curve(E, "descent") for E in (phi.domain(), phi.codomain())]
    if (p := phi.degree()) not in (3, 5, 7):
        raise NotImplementedError(
            f"the Selmer group of an isogeny is implemented in degrees 3, 5 and 7, got degree {p}"
        )
    if n is not None and n != p:
        raise ValueError(f"for an isogeny, n must be left out or be its degree {p}, got {brief(n)}")
    domain = Curve(given[0].ainvs(), deadline)
    descent = IsogenyDescent(Isogeny(domain, Curve(given[1].ainvs(), deadline, domain.primes), p))
    domain.deadline = NEVER
    return OddSelmerGroup(given[0], given[1], descent)


def selmer_group(
    X: GivenCurve | EllipticCurveHom | Polynomial,
    n: int | None = None,
    *,
    timeout: float | None = None,
) -> SelmerGroup:
    r"""
    Return the `n`-Selmer group of an elliptic curve or of a genus 2 Jacobian, or the Selmer group
    of an isogeny.

    The result is a :class:`SelmerGroup`. That no class is missing rests on GRH, for class groups
    and units.

    INPUT:

    - ``X`` -- an elliptic curve, as for :func:`find_generators`; or a curve of genus 2, as for
      :func:`independent_points`; or one of Sage's isogenies over
      `\QQ`, of degree 3, or of degree `p` = 5 or 7 with kernel `\mu_p` or `\ZZ/p`. The coverings of
      an isogeny have its domain as their Jacobian, and its points are those of the codomain.

    - ``n`` -- 2, or for an elliptic curve 3. Only an elliptic curve needs it.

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

    Selmer's cubic, and a curve with elements of order 5 in its Tate-Shafarevich group::

        sage: S = selmer_group(EllipticCurve([0, -24300]), 3)
        sage: S.rank_bound(), min(m.size() for m in S.coverings())
        (2, 50)
        sage: E = EllipticCurve([1, 0, 0, -22440, -1316478])
        sage: S = selmer_group(E.isogenies_prime_degree(5)[0])
        sage: S.dimension(), S.covering([1, 0, 0]).degree()
        (3, 5)
    """
    deadline = Deadline(timeout)
    if isinstance(X, EllipticCurveHom):
        return _of_isogeny(X, n, deadline)
    if not is_elliptic(X):
        curve = Genus2Curve.rational(X)
        if n is not None and n != 2:
            raise NotImplementedError(
                f"in genus 2 descent is implemented for n = 2, got {brief(n)}"
            )
        return Genus2SelmerGroup(curve, Genus2Descent(curve.sextic, deadline))
    E = rational_curve(X, "descent")
    if isinstance(n, bool) or not hasattr(n, "__index__"):
        raise TypeError(f"an elliptic curve needs n, as in selmer_group(E, 2), got {brief(n)}")
    if n not in (2, 3):
        error = NotImplementedError if n is not None and n > 2 else ValueError
        raise error(
            f"the Selmer group of an elliptic curve is implemented for n = 2 and 3, got {n}; for 5 "
            f"and 7, pass an isogeny of that degree"
        )
    ready = Curve(E.ainvs(), deadline)
    group = (
        TwoSelmerGroup(E, TwoDescent(ready))
        if n == 2
        else OddSelmerGroup(E, E, ThreeDescent(ready))
    )
    ready.deadline = NEVER
    return group
