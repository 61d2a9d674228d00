"""The Weierstrass equation that a user wants a map to lead to."""

from __future__ import annotations

from sage.all import EllipticCurve, PolynomialRing
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic

from ...core.algebra.arrays import Element, Field
from ...core.algebra.fields import is_laurent_series_field
from ...core.algebra.weierstrass import Weierstrass
from ...core.reading import polynomials, scalars
from ...core.reading.scalars import brief
from ..base.raw import RawCurve
from ..quartic import reading


def _invariants(target: object, field: Field) -> list[Element]:
    if isinstance(target, EllipticCurve_generic):
        return list(target.a_invariants())
    data = scalars.from_text(target, field)
    if polynomials.is_polynomial(data):
        if invariants := reading.as_weierstrass(reading.read(data)):
            return invariants
    elif scalars.is_sequence(data) and len(data) in (2, 5):
        return [0, 0, 0, *data][-5:]
    raise TypeError(
        f"the target must be an elliptic curve, its 2 or 5 coefficients, or its Weierstrass "
        f"equation, got {brief(target)}"
    )


def _scales(own: Weierstrass, other: Weierstrass, field: Field) -> list[Element]:
    """Return the u by which the other equation's invariants scale to the model's."""
    (c4, c6), (d4, d6) = own.c_invariants(), other.c_invariants()
    if c4**3 * other.discriminant() != d4**3 * own.discriminant():
        return []
    u = PolynomialRing(field, "u_").gen()
    if c4 and c6:
        return (u**2 - c6 * d4 / (d6 * c4)).roots(multiplicities=False)
    return (u**4 - c4 / d4 if c4 else u**6 - c6 / d6).roots(multiplicities=False)


def target_for(model: RawCurve, target: object) -> tuple[EllipticCurve_generic, Element]:
    """Return a user's curve over the model's field, and the scale u of the map to it from the
    Jacobian. Among automorphisms, u = 1 is preferred, and then a positive u."""
    field, jacobian = model.field, model.jacobian()
    if target is None:
        return jacobian, field.one()
    equation = Weierstrass(*scalars.within(_invariants(target, field), field))
    if not equation.discriminant():
        raise ValueError(f"the target must be non-singular, got {brief(target)}")
    curve = EllipticCurve(field, list(equation))
    if is_laurent_series_field(field):  # where Sage finds no roots
        if equation.c_invariants() != model.weierstrass.c_invariants():
            raise NotImplementedError(
                f"over {field} the target must have the model's c4 and c6, got {brief(target)}"
            )
        scales = [field.one()]
    elif field.characteristic() in (2, 3):  # a chart finds its own isomorphism
        scales = [field.one()] * jacobian.is_isomorphic(curve)
    else:
        scales = _scales(model.weierstrass, equation, field)
    if not scales:
        cause = (
            "a twist of it" if curve.j_invariant() == jacobian.j_invariant() else "another curve"
        )
        raise ValueError(
            f"the target must be isomorphic to the Jacobian, {brief(list(model.weierstrass))}, "
            f"but {brief(list(equation))} is {cause}"
        )
    return curve, min(scales, key=lambda u: (u != 1, str(u).startswith("-"), str(u)))
