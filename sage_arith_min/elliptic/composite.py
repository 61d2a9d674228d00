"""The coverings of degree 6 and 12."""

from __future__ import annotations

from typing import Literal, Tuple, overload

from ..core.models.options import checked_flag
from ..core.reading.scalars import brief
from ..curves.model import GenusOneModel
from ..curves.normal_curve import NormalCurve
from ..descent import composite
from ..genus_one.morphisms.base import Map

#: A covering, and its maps to the two models.
WithMaps = Tuple[NormalCurve, Map, Map]


def _check(low: GenusOneModel, high: GenusOneModel) -> None:
    for model in (low, high):
        if not isinstance(model, GenusOneModel):
            raise TypeError(f"expected two genus one models, got {brief(model)}")
    if (degrees := (low.degree(), high.degree())) not in [(2, 3), (3, 4)]:
        raise ValueError(
            f"the degrees must be 2 and 3, or 3 and 4, in that order, got {degrees[0]} and "
            f"{degrees[1]}"
        )
    for model in (low, high):
        model._require_rational("the construction of composite coverings")
        model._require_smooth()
    first, second = low.jacobian(), high.jacobian()
    if not first.is_isomorphic(second):
        kind = "twists of each other" if first.j_invariant() == second.j_invariant() else "not"
        raise ValueError(
            f"the two Jacobians must be isomorphic, but {brief(list(first.ainvs()))} and "
            f"{brief(list(second.ainvs()))} are {kind}"
        )


@overload
def composite_coverings(
    low: GenusOneModel, high: GenusOneModel, maps: Literal[False] = ...
) -> list[NormalCurve]: ...
@overload
def composite_coverings(
    low: GenusOneModel, high: GenusOneModel, maps: Literal[True]
) -> list[WithMaps]: ...
def composite_coverings(
    low: GenusOneModel, high: GenusOneModel, maps: bool = False
) -> list[NormalCurve] | list[WithMaps]:
    r"""
    Return the two simplified coverings of degree 6 or 12 that lie above two models.

    Their classes are the sum and the difference of the models' classes. A point of canonical height
    `h` has coordinates near `e^{h/12}` or `e^{h/24}` on one of them, if both models have a point
    above it or its negative. In degree 6 the two are the same curve, with opposite covering maps.

    INPUT:

    - ``low``, ``high`` -- a quartic and a cubic, or a cubic and a pair of quadrics, over `\QQ` and
      with isomorphic Jacobians

    - ``maps`` -- whether to return triples of a covering, its map to ``low`` and its map to
      ``high``. The covering map to an elliptic curve is that of ``low`` after the first. It is that
      of ``high`` after the second for the sum, and the negative of that for the difference.

    ALGORITHM: The coverings are the curves of the isomorphisms from ``high`` to ``low``, as in
    T. Fisher, *Finding rational points on elliptic curves using 6-descent and 12-descent*. Their
    equations are found modulo a large prime.

    EXAMPLES::

        sage: from sage_arith_min import composite_coverings, selmer_group, two_coverings
        sage: E = EllipticCurve([0, 7823])
        sage: (quartic,), (cubic,) = two_coverings(E), selmer_group(E, 3).coverings()
        sage: (m, to_quartic, to_cubic), _ = composite_coverings(quartic, cubic, maps=True)
        sage: point, = m.rational_points(10^4)
        sage: P = m.covering_map(E)(point)
        sage: P.height().round(), P == cubic.covering_map(E)(to_cubic(point))
        (78, True)
    """
    _check(low, high)
    maps, result = checked_flag(maps, "maps"), []
    for sign, raw, rows in composite.simplified_coverings(low._raw, high._raw):
        model = NormalCurve._holding(raw)
        down = (model._map_from_composite(low, high, rows, sign, m.degree()) for m in (low, high))
        result.append((model, next(down), next(down)))
    return result if maps else [model for model, *_ in result]
