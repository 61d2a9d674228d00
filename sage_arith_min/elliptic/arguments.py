"""Reading the elliptic curve that a user passes, and the points and models that belong to it."""

from __future__ import annotations

from typing import Iterable, TypeVar

from sage.all import QQ

from ..core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve
from ..core.models.model import Model
from ..core.reading.coordinates import read_curve
from ..core.reading.scalars import brief
from ..curves.model import GenusOneModel
from ..genus_one.morphisms.targets import target_for
from .reading import GivenCurve, elliptic_curve

Kind = TypeVar("Kind", bound=GenusOneModel)


def rational_curve(data: GivenCurve, work: str) -> WeierstrassCurve:
    """Return an elliptic curve that is over Q, as this work needs."""
    if (field := read_curve(E := elliptic_curve(data), [])[0]) is not QQ:
        raise NotImplementedError(f"{work} is implemented over Q, not over {field}")
    return E if E.base_ring() is QQ else E.change_ring(QQ)


def read_points(E: WeierstrassCurve, points: object, name: str) -> list[CurvePoint]:
    """Return a user's list of points of a curve."""
    if isinstance(points, (CurvePoint, str)) or not isinstance(points, Iterable):
        raise TypeError(f"{name} must be a list of points, got {brief(points)}")
    return [E(list(P)) for P in read_curve(E, list(points))[2]]


def require_covering(E: WeierstrassCurve, model: GenusOneModel) -> None:
    """Raise an error unless a user's model is a covering of a curve over Q."""
    model._require_rational("descent")
    model._require_smooth()
    if not model.jacobian().is_isomorphic(E):
        raise ValueError(
            f"the model's Jacobian must be isomorphic to {list(E.ainvs())}, "
            f"got {brief(list(model.jacobian().ainvs()))}"
        )


def with_invariants_of(E: WeierstrassCurve, model: Model, kind: type[Kind]) -> Kind:
    """Return a quartic or cubic for the same covering as a user's, with the c4 and c6 of its
    Jacobian E."""
    if not isinstance(model, kind):
        raise TypeError(f"expected a point or a {kind.__name__}, got a {type(model).__name__}")
    require_covering(E, model)
    return model._at(model._walk().scale(~target_for(model._raw, E)[1]))
