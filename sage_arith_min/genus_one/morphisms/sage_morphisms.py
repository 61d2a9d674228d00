"""A map's polynomials, as a morphism between Sage's own curves."""

from __future__ import annotations

from typing import Any, Sequence

from ...core.algebra.arrays import Element
from ...core.reading.polynomials import terms_of


def _is_hyperelliptic(curve: Any) -> bool:
    return hasattr(curve, "hyperelliptic_polynomials") and not hasattr(curve, "a_invariants")


def _without_common_monomial(forms: Sequence[Element]) -> list[Element]:
    common = list(map(min, zip(*(e for f in forms for e in terms_of(f)))))
    return [
        f.parent()({tuple(a - b for a, b in zip(e, common)): c for e, c in terms_of(f).items()})
        for f in forms
    ]


def morphism(source: Any, target: Any, atlas: Sequence[Sequence[Element]]) -> Any:
    """Return the morphism with the first of some formulas.

    Before it maps a point, a recent Sage asks Singular for other formulas, which can take hours. So
    it is told these.
    """
    source, target = (x.curve() if hasattr(x, "equations") else x for x in (source, target))
    morphisms = [_between(source, target, forms) for forms in atlas]
    if hasattr(getattr(morphisms[0], "representatives", None), "set_cache"):
        morphisms[0].representatives.set_cache(morphisms)
    return morphisms[0]


def _between(source: Any, target: Any, forms: Sequence[Element]) -> Any:
    """Sage puts a quartic in the plane, where (x, z, y) is (xz : y : z^2)."""
    gens = source.ambient_space().coordinate_ring().gens()
    if _is_hyperelliptic(source):
        gens = gens[0], gens[2], gens[1] * gens[2]
    forms = [gens[0].parent()(f(*gens)) for f in forms]
    if _is_hyperelliptic(target):
        forms = [forms[0] * forms[1], forms[2], forms[1] ** 2]
    if _is_hyperelliptic(source) or _is_hyperelliptic(target):
        forms = _without_common_monomial(forms)
    return source.Hom(target)(forms, check=False)
