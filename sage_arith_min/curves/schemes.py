"""Sage's curves, for equations that are known to define a smooth curve of genus one.

Sage's ``Curve`` asks Singular whether the ideal is prime, and its classes ask for the dimension and
the genus. That can take hours, or fail. Here the same classes are built, and told the answers.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.all import QQ, ZZ, Curve, CyclotomicField, ProjectiveSpace
from sage.schemes.curves import affine_curve, projective_curve
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme

from ..core.algebra import fields
from ..core.algebra.arrays import Element, Field


@lru_cache(maxsize=None)
def _number_fields_have_integral_curves() -> bool:
    """Return whether this Sage treats number fields as it does Q. Sage 9.5 does not."""
    line = Curve(CyclotomicField(4)["x,y,z"].gen())
    return isinstance(line, projective_curve.IntegralProjectiveCurve)


def has_curves(field: Field, variables: int) -> bool:
    """Return whether Sage's curves in this many variables are of use over a field."""
    if variables == 3:
        return bool(field.is_exact())
    return field is QQ or (field.is_finite() and field.characteristic() < fields.SINGULAR_BOUND)


def _unchecked(kind: Any, base: Any, space: Any, equations: list[Element]) -> Any:
    """Return a curve of genus one, by the constructor of a base class that checks nothing."""
    curve = kind.__new__(kind)
    base.__init__(curve, space, equations)
    curve._genus = ZZ(1)
    return curve


def smooth_curve(equations: list[Element]) -> AlgebraicScheme_subscheme:
    """Return what ``Curve`` would, for a genus one normal curve in the plane or in space."""
    space = ProjectiveSpace(equations[0].parent())
    field, base = space.base_ring(), projective_curve.ProjectiveCurve
    if not (
        field is QQ
        or field.is_finite()
        or (fields.is_number_field(field) and _number_fields_have_integral_curves())
    ):
        return _unchecked(projective_curve.ProjectivePlaneCurve_field, base, space, equations)
    name = "Plane" * (space.ngens() == 3) + "Curve" + "_finite_field" * field.is_finite()
    curve = _unchecked(
        getattr(projective_curve, f"IntegralProjective{name}"), base, space, equations
    )

    # The function field is that of an affine patch. The curve lies in no hyperplane, so any will
    # do.
    patch = space.affine_patch(0)
    curve._open_affine_index = 0
    curve._open_affine = _unchecked(
        getattr(affine_curve, f"IntegralAffine{name}"),
        affine_curve.AffineCurve,
        patch,
        [f(1, *patch.gens()) for f in equations],
    )
    return curve
