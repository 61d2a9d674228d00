"""The Selmer groups of multiplication by 3 and of an isogeny, as users hold them."""

from __future__ import annotations

from typing import Callable, Sequence

from sage.all import QQ, ZZ, EllipticCurve
from sage.structure.element import Vector

from ..core.algebra.elliptic_curves import WeierstrassCurve
from ..core.models.model import Model
from ..core.running.deadline import NEVER
from ..core.running.factoring import remembering_primes
from ..curves.model import GenusOneModel
from ..descent.curves import Curve
from ..descent.isogeny import Isogeny, IsogenyDescent
from ..descent.odd import Found, OddDescent
from ..descent.preparation import prepared
from ..descent.three import ThreeDescent
from ..klein.matrix import KleinMatrix
from .arguments import read_points, require_covering
from .selmer_group import SelmerGroup

#: That a model belongs to an isogeny is checked at this many primes. At each, any other model fails
#: with a probability of 1 - 1/p.
_CHECKS = 26


class OddSelmerGroup(SelmerGroup):
    """Its coverings have the invariants of the minimal equation of the ``domain``. Its points are
    on the ``codomain``, which is the same curve unless this is the group of an isogeny.
    """

    def __init__(
        self, domain: WeierstrassCurve, codomain: WeierstrassCurve, descent: OddDescent
    ) -> None:
        self._domain, self._codomain = domain, codomain
        self._descent, self._space = descent, descent.space
        self._is_whole = isinstance(descent, ThreeDescent)

    def _subject(self) -> tuple[str, object]:
        if self._is_whole:
            return "3-Selmer group of", self._domain
        return f"Selmer group of an isogeny of degree {self._descent.p} from", self._domain

    def _covering(self, element: Vector) -> GenusOneModel:
        return GenusOneModel._wrapping(self._descent.covering(element))

    def _class_of_point(self, point: object) -> Vector:
        (P,) = read_points(self._codomain, [point], "the point")
        return self._descent.class_of_point(
            self._codomain.isomorphism_to(self._descent.kummer.minimal)(P)
        )

    def _class_of_model(self, model: Model) -> Vector:
        descent = self._descent
        model = model.normal_curve() if isinstance(model, KleinMatrix) else model
        if not isinstance(model, GenusOneModel) or model.degree() != descent.p:
            got = (
                f"degree {model.degree()}"
                if isinstance(model, GenusOneModel)
                else f"a {type(model).__name__}"
            )
            raise TypeError(
                f"expected a point or a genus one model of degree {descent.p}, got {got}"
            )
        require_covering(descent.curve.minimal, model)
        with remembering_primes(descent.curve.primes):
            if prepared(model._raw, NEVER)[1] is not None:
                raise ValueError("the model is not in the Selmer group: it is not locally soluble")
        if (
            element := descent.class_of_model(model._raw, 0 if self._is_whole else _CHECKS)
        ) is None:
            raise ValueError(
                "the model is not in the Selmer group: it does not factor through the dual isogeny"
            )
        return element

    def _rank_bound(self) -> int:
        return self._descent.rank_bound()

    def __reduce__(self) -> tuple[Callable[..., SelmerGroup], tuple[object, ...]]:
        descent = self._descent
        curves = [self._domain] if self._is_whole else [self._domain, self._codomain]
        equations = [list(map(str, E.ainvs())) for E in curves]
        basis = [list(map(str, f.list())) for f in descent.found.basis]
        primes = [list(map(int, x)) for x in (descent.kummer.algebra.primes, descent.found.primes)]
        return restore, (equations, descent.p, *primes, basis)


def restore(
    equations: Sequence[list[str]],
    p: int,
    known: list[int],
    primes: list[int],
    basis: Sequence[list[str]],
) -> SelmerGroup:
    """Rebuild a saved group, with no descent. Users' files name this function."""
    given = [EllipticCurve(list(map(QQ, equation))) for equation in equations]
    found = Found(list(map(ZZ, primes)), [QQ["x"](list(map(QQ, f))) for f in basis])
    with remembering_primes(map(ZZ, known)):
        curves = [Curve(E.ainvs()) for E in given]
        if len(curves) == 1:
            return OddSelmerGroup(given[0], given[0], ThreeDescent(curves[0], found))
        return OddSelmerGroup(
            given[0], given[1], IsogenyDescent(Isogeny(curves[0], curves[1], p), found)
        )
