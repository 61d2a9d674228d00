"""A map's polynomials, as a morphism between Sage's own curves."""

from __future__ import annotations

from functools import partial
from typing import Callable, Sequence

from sage.categories.schemes import Schemes
from sage.schemes.generic.homset import SchemeHomset_generic
from sage.schemes.generic.morphism import (
    SchemeMorphism,
    SchemeMorphism_point,
    SchemeMorphism_polynomial,
)
from sage.schemes.generic.scheme import Scheme

from ...core.algebra.arrays import Element
from ...core.models.model import Model
from ...core.reading.polynomials import is_weighted, terms_of

#: A map, as a function from the points of one of Sage's curves to coordinates.
OnPoints = Callable[[SchemeMorphism_point], Sequence[Element]]


class WeightedMorphism(SchemeMorphism_polynomial):
    """A morphism from or to a curve in weighted projective space, for which Sage has no class.

    The function ``image`` maps the points, including those at which the forms all vanish.
    """

    def __init__(
        self,
        source: Scheme,
        target: Scheme,
        forms: Sequence[Element],
        image: Callable[[SchemeMorphism_point], SchemeMorphism_point],
    ) -> None:
        field = source.base_ring()
        homset = SchemeHomset_generic(source, target, category=Schemes(field), base=field)
        super().__init__(homset, forms, check=False)
        self._image = image

    def __call__(self, point: object, check: bool = True) -> SchemeMorphism_point:
        """The point is always checked. Sage's own morphisms take ``check``, so this does too."""
        return self._image(self.domain()(point))

    def _composition(self, right: SchemeMorphism) -> WeightedMorphism:
        forms = [f(*right.defining_polynomials()) for f in self.defining_polynomials()]
        return WeightedMorphism(
            right.domain(), self.codomain(), forms, partial(_after, self, right)
        )

    def _repr_defn(self) -> str:
        before = " : ".join(self.domain().ambient_space().variable_names())
        after = " : ".join(map(str, self.defining_polynomials()))
        return f"Defined on coordinates by sending ({before}) to\n({after})"

    def __copy__(self) -> WeightedMorphism:
        return WeightedMorphism(*_ends_and_forms(self), self._image)

    def __reduce__(self) -> tuple[object, ...]:
        """Sage would save the set of morphisms too, which it then cannot build again."""
        return WeightedMorphism, (*_ends_and_forms(self), self._image)

    def __eq__(self, other: object) -> bool:
        """Compare the curves and the formulas."""
        return isinstance(other, WeightedMorphism) and _ends_and_forms(self) == _ends_and_forms(
            other
        )

    def __ne__(self, other: object) -> bool:
        return not self == other


def _ends_and_forms(f: WeightedMorphism) -> tuple[Scheme, Scheme, Sequence[Element]]:
    return f.domain(), f.codomain(), f.defining_polynomials()


def _after(
    second: SchemeMorphism, first: SchemeMorphism, point: SchemeMorphism_point
) -> SchemeMorphism_point:
    return second(first(point))


def _is_hyperelliptic(curve: Scheme) -> bool:
    return hasattr(curve, "hyperelliptic_polynomials") and not hasattr(curve, "a_invariants")


def _without_common_monomial(forms: Sequence[Element]) -> list[Element]:
    common = list(map(min, zip(*(e for f in forms for e in terms_of(f)))))
    return [
        f.parent()({tuple(a - b for a, b in zip(e, common)): c for e, c in terms_of(f).items()})
        for f in forms
    ]


def morphism(
    source: Model | Scheme,
    target: Model | Scheme,
    atlas: Sequence[Sequence[Element]],
    on_points: OnPoints,
) -> SchemeMorphism:
    """Return the morphism with the first of some formulas for the map ``on_points``.

    Before it maps a point, a recent Sage asks Singular for other formulas, which can take hours. So
    it is told these.
    """
    source, target = (x.curve() if hasattr(x, "equations") else x for x in (source, target))
    if is_weighted(source) or is_weighted(target):
        gens = _reordered(source, source.ambient_space().coordinate_ring().gens())
        forms = _reordered(target, [gens[0].parent()(f(*gens)) for f in atlas[0]])
        return WeightedMorphism(source, target, forms, partial(_on_curve, target, on_points))
    morphisms = [_between(source, target, forms) for forms in atlas]
    if hasattr(getattr(morphisms[0], "representatives", None), "set_cache"):
        morphisms[0].representatives.set_cache(morphisms)
    return morphisms[0]


def _reordered(curve: Scheme, coordinates: Sequence[Element]) -> list[Element]:
    """Exchange a quartic's (x, z, y) with the (x : y : z) of weighted projective space."""
    return [coordinates[i] for i in (0, 2, 1)] if is_weighted(curve) else list(coordinates)


def _on_curve(
    target: Scheme, on_points: OnPoints, point: SchemeMorphism_point
) -> SchemeMorphism_point:
    return target(_reordered(target, on_points(point)))


def _between(source: Scheme, target: Scheme, forms: Sequence[Element]) -> SchemeMorphism:
    """Before 10.9, Sage puts a quartic in the plane, where (x, z, y) is (xz : y : z^2)."""
    gens = source.ambient_space().coordinate_ring().gens()
    if _is_hyperelliptic(source):
        gens = gens[0], gens[2], gens[1] * gens[2]
    forms = [gens[0].parent()(f(*gens)) for f in forms]
    if _is_hyperelliptic(target):
        forms = [forms[0] * forms[1], forms[2], forms[1] ** 2]
    if _is_hyperelliptic(source) or _is_hyperelliptic(target):
        forms = _without_common_monomial(forms)
    return source.Hom(target)(forms, check=False)
