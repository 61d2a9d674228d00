"""Congruent elliptic curves, and the coverings of one that the points of another give."""

from __future__ import annotations

from itertools import islice
from math import gcd
from typing import Any, Iterable, Iterator, cast

from sage.all import QQ, EllipticCurve, Infinity, PolynomialRing, pari

from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ..core.minimisation.simplification import minimal, simplified
from ..core.models.options import checked_cross_terms, checked_flag
from ..core.places import places_of
from ..core.reading import scalars
from ..core.reading.coordinates import read_curve
from ..core.reading.scalars import brief
from ..core.running.deadline import checkpoint
from ..core.running.factoring import remembering_primes, small_prime_factors
from ..core.running.warning import warn_each_time
from ..curves.binary_quartic import BinaryQuartic
from ..curves.model import GenusOneModel
from ..elliptic.arguments import rational_curve, read_points
from ..elliptic.generators import find_generators
from ..elliptic.reading import GivenCurve, elliptic_curve
from ..genus_one.base.raw import RawGenusOne
from ..genus_one.hesse import hesse, partners
from ..genus_one.local import solubility
from ..genus_one.projection import embeddings
from ..mordell_weil.classes import Classes
from ..mordell_weil.group import torsion
from . import tables
from .parameter import with_reduced_parameter
from .transfer import Transfer, transfers

#: Traces are compared below this, to explain why two curves are not congruent.
_PRIMES = 2000
#: At most this many congruent curves from the tables are tried. For n = 2 there can be thousands.
_CURVES = 40


def _checked_degree(n: Any) -> int:
    if isinstance(n, bool) or not hasattr(n, "__index__"):
        raise TypeError(f"n must be 2, 3, 4 or 5, got {brief(n)}")
    if n not in (2, 3, 4, 5):
        raise ValueError(f"n must be 2, 3, 4 or 5, got {brief(n)}")
    return int(n)


def _not_congruent(E: WeierstrassCurve, F: WeierstrassCurve, n: int) -> ValueError:
    curves = (pari(list(curve.integral_model().ainvs())).ellinit() for curve in (E, F))
    if found := tables.differing_prime(next(curves), next(curves), n, _PRIMES):
        cause = "their traces at {} are {} and {}".format(*found)
    else:
        cause = f"their {n}-torsion is not isomorphic, though their traces agree below {_PRIMES}"
    return ValueError(f"the curves must be {n}-congruent, but {cause}")


def _classes(F: WeierstrassCurve, points: list[CurvePoint] | None, n: int) -> Classes:
    if points is None:
        points = [*find_generators(F), *map(F, torsion(list(F.ainvs())))]
    return Classes(F, points, n)


def _insoluble(transfer: Transfer, classes: Classes) -> int:
    """Count the generators whose coverings are not everywhere locally soluble."""
    models = map(transfer, classes.generators)
    return sum(m is None or any(True for _ in solubility.insoluble_places(m)) for m in models)


def _congruent(
    candidates: Iterable[WeierstrassCurve], E: WeierstrassCurve, n: int
) -> Iterator[tuple[WeierstrassCurve, list[Transfer]]]:
    """Yield those that are n-congruent to E, each with its isomorphisms."""
    for F in candidates:
        checkpoint()
        if found := transfers(F, E, n):
            yield F, found


def _from_tables(E: WeierstrassCurve, n: int) -> tuple[Transfer, Classes] | None:
    """Take the first curve that gives elements of the Selmer group alone, or else the first."""
    first = None
    candidates = tables.candidates(E.minimal_model(), n)
    for F, found in islice(_congruent(candidates, E, n), _CURVES):
        classes = _classes(F, None, n)
        first = first or (found[0], classes)
        for transfer in found:
            if not _insoluble(transfer, classes):
                return transfer, classes
    return first


def selmer_elements(E: WeierstrassCurve, n: int) -> Iterator[RawGenusOne]:
    """Yield the everywhere locally soluble coverings that a curve from the tables gives, if there
    is one. Here n is odd."""
    if (found := _from_tables(E, n)) is not None:
        for member in map(found[0].member, found[1].up_to_sign()):
            model = member.at(simplified(member, None, 1))
            if not any(True for _ in solubility.insoluble_places(model)):
                yield model


def visible_coverings(
    E: GivenCurve,
    F: GivenCurve | None = None,
    n: int | None = None,
    points: Iterable[CurvePoint] | None = None,
    *,
    cross_terms: bool = True,
) -> list[GenusOneModel]:
    r"""
    Return the `n`-coverings of ``E`` that `F(\QQ)/n` gives, when `E[n] \cong F[n]`.

    There is one simplified model for each pair of opposite non-zero classes. Those that are locally
    soluble have the invariants of the minimal equation of ``E``; if ``E`` has no points to account
    for them, they are elements of its Tate-Shafarevich group.

    For even `n`, a class that is not locally soluble may have no model of degree `n`. Then its sum
    with one fixed class of order 2, which always has one, takes its place, with a warning.

    INPUT:

    - ``E``, ``F`` -- elliptic curves over `\QQ`, as for :func:`find_generators`. If ``F`` is left
      out, one of the greatest rank is looked for in Cremona's tables, as far as they are installed.

    - ``n`` -- 2, 3, 4 or 5

    - ``points`` -- generators of the part of `F(\QQ)` to use (default: the torsion, and what
      :func:`find_generators` gives)

    - ``cross_terms`` -- if ``False``, quartics have the form `y^2 = Q`, as for
      :meth:`BinaryQuartic.simplify`. Their level at 2 may then be 1.

    EXAMPLES::

        sage: from sage_arith_min import visible_coverings
        sage: E, F = EllipticCurve([1, 1, 0, -1154, -15345]), EllipticCurve([0, -1, 1, 0, 2])
        sage: cubics = visible_coverings(E, F, 3)
        sage: len(cubics), cubics[0].is_locally_soluble(), cubics[0].has_rational_point()
        (4, True, False)
        sage: visible_coverings(E, F, 5)
        Traceback (most recent call last):
        ...
        ValueError: the curves must be 5-congruent, but their traces at 2 are 1 and -2
    """
    if n is None and hasattr(F, "__index__"):
        F, n = None, F
    E, n = rational_curve(E, "this"), _checked_degree(n)
    cross_terms = checked_cross_terms(cross_terms, n == 2)
    with remembering_primes():
        models = _visible_coverings(E, F, n, points)
        if cross_terms:
            return models
        return [cast(BinaryQuartic, m).simplify(cross_terms=False) for m in models]


def _visible_coverings(
    E: WeierstrassCurve, F: WeierstrassCurve | None, n: int, points: object
) -> list[GenusOneModel]:
    if F is None:
        if points is not None:
            raise ValueError("points can be given only together with their curve F")
        if (from_tables := _from_tables(E, n)) is None:
            raise ValueError(
                f"no curve of positive rank is {n}-congruent to this one in Cremona's tables, "
                f"which are installed up to the conductor {tables.extent()}: give F"
            )
        transfer, classes = from_tables
    else:
        F = rational_curve(F, "this")
        known = None if points is None else read_points(F, points, "points")
        if not (found := transfers(F, E, n)):
            raise _not_congruent(E, F, n)
        classes = _classes(F, known, n)
        transfer = min(found, key=lambda c: len(found) > 1 and _insoluble(c, classes))
    found_for = {P: transfer(P) for P in classes.up_to_sign()}
    if missing := [P for P, model in found_for.items() if model is None]:
        warn_each_time(
            f"{len(missing)} of the {len(found_for)} classes have no model of degree {n}, and so "
            f"are not locally soluble: each is replaced by its sum with one fixed class of order 2"
        )
    models = (model or transfer.member(P) for P, model in found_for.items())
    return [GenusOneModel._wrapping(m.at(simplified(m, None, 1))) for m in models]


def congruent_family(
    E: GivenCurve, n: int, power: int = 1, t: Any = None, *, reduced: bool = False
) -> WeierstrassCurve:
    r"""
    Return the family of the elliptic curves whose `n`-torsion is isomorphic to that of ``E``.

    Each such curve is a member, or for `n = 2` a quadratic twist of one.

    INPUT:

    - ``E`` -- an elliptic curve, in a characteristic that does not divide `6n`

    - ``n`` -- 2, 3, 4 or 5

    - ``power`` -- the power to which the isomorphism raises the Weil pairing. It matters modulo `n`
      and squares: 1 is a direct congruence, and the other kind is -1 for `n = 3, 4` and 2 for `n =
      5`.

    - ``t`` -- a value of the parameter, or ``Infinity``, to get one member (default: the curve over
      the field of functions of `t`). With the power 1, the member at 0 is isomorphic to ``E``.

    - ``reduced`` -- whether to change the parameter, over `\QQ`, so that the family has small
      coefficients. Members of small conductor then lie at small `t`, and ``E`` need not lie at 0.
      This factors the discriminant of ``E``.

    EXAMPLES::

        sage: from sage_arith_min import congruent_family
        sage: E = EllipticCurve([0, 0, 1, -1, 0])
        sage: congruent_family(E, 5).j_invariant().numerator().degree()
        60
        sage: F = congruent_family(E, 3, power=-1, t=1).minimal_model()
        sage: [(E.ap(p) - F.ap(p)) % 3 for p in (17, 19, 23, 29)]
        [0, 0, 0, 0]

    The curve 681c1 in the family of 681b1::

        sage: E, F = EllipticCurve([1, 1, 0, -1154, -15345]), EllipticCurve([0, -1, 1, 0, 2])
        sage: j = congruent_family(E, 3, power=-1, reduced=True).j_invariant()
        sage: (j - F.j_invariant()).numerator().roots(multiplicities=False)
        [0]
    """
    n, field = _checked_degree(n), read_curve(E := elliptic_curve(E), [])[0]
    if isinstance(power, bool) or not hasattr(power, "__index__") or gcd(int(power), n) != 1:
        raise ValueError(f"the power must be an integer prime to {n}, got {brief(power)}")
    model = embeddings.of_elliptic_curve(E, None, n, lambda *same: same)[0]
    partners.require_characteristic(model)
    is_square = any((k * k - power) % n == 0 for k in range(n))
    model = partners.partner(model, model.pairing_powers[0 if is_square else -1])
    if field is QQ and not is_square:  # that model is far from minimal
        primes = small_prime_factors(model.discriminant().numerator())
        model = model.at(minimal(model, list(map(places_of(QQ).place, primes))))
    if t is None:
        name = next(x for x in ("t", "s", "t0") if x not in map(str, field.gens()))
        parameters = 1, PolynomialRing(field, name).fraction_field().gen()
    else:
        parameters = (0, 1) if t is Infinity else (1, scalars.within([t], field)[0])
    forms = hesse.polynomials(model, "lam_,mu_")
    if checked_flag(reduced, "reduced"):
        rational_curve(E, "a reduced parameter")
        forms = with_reduced_parameter(forms, model.discriminant())
    c4, c6, discriminant = (f(*parameters) for f in forms)
    if not discriminant:
        raise ValueError(f"the member at t = {brief(t)} is singular")
    return EllipticCurve(c4.parent().fraction_field(), [-27 * c4, -54 * c6])
