"""A model of any curve of genus one, and the birational map that users hold."""

from __future__ import annotations

from operator import itemgetter, methodcaller
from typing import Mapping, Sequence

from sage.all import QQ, ZZ, AffineSpace, Integer, ProjectiveSpace
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme
from sage.schemes.generic.morphism import SchemeMorphism_point

from ..core.algebra.arrays import Element
from ..core.interfaces import NotSentAsPrinted
from ..core.reading import polynomials
from ..core.reading.coordinates import field_of, read_point
from ..core.reading.notation import head
from ..core.reading.scalars import brief, is_sequence, within
from ..curves.model import GenusOneModel
from ..genus_one.morphisms.ends import GivenPoint
from ..genus_one.morphisms.formula import Formula
from ..genus_one.quartic.reading import point_of
from .birational import parametrised
from .rational_maps import Embedded, Fraction, image_of, value_at
from .system import read_system

#: Equations with more characters than this are cut short in print.
_LONGEST = 150


def model_of_curve(C: object) -> tuple[GenusOneModel, BirationalMap]:
    r"""
    Return a simplified model of any curve of geometric genus one over `\QQ`, and a map to it.

    INPUT:

    - ``C`` -- a curve in affine or projective space, which may be singular. It is given by text,
      polynomials, rational functions or symbolic equations, one or a list; or as an ideal, a curve
      or a scheme of Sage's. Homogeneous equations are taken to be projective.

    OUTPUT: ``(model, f)``, where ``f`` is a birational map from ``C`` to the model. It is called on
    points, prints as its formulas, and has the inverse ``~f``.

    Equations that are already those of a smooth model keep their degree. Otherwise the degree is
    the least that the points above the singularities, at infinity and on a few lines allow. A
    ``ValueError`` says so if the curve has another genus, is reducible, or is no curve at all.

    ALGORITHM: The curve is projected to the plane and normalised, and the model comes from a
    Riemann--Roch space, by the method of Hess. See ``docs/equations.md``.

    EXAMPLES::

        sage: from sage_arith_min import model_of_curve
        sage: model, f = model_of_curve("y^3 = (x^2 + 2)^2 (x - 3)^2")
        sage: model.degree(), model.jacobian().j_invariant()
        (2, 0)
        sage: (~f)(f((7/6, 121/36)))
        (7/6, 121/36)
        sage: model_of_curve("y^3 = x^4 + x^2")
        Traceback (most recent call last):
        ...
        ValueError: the curve must have genus 1, but it has genus 2
    """
    found = parametrised(read_system(C))
    return found.model, BirationalMap(found.curve, found.model, found.forward, found.backward)


class BirationalMap(NotSentAsPrinted):
    r"""
    A birational map from a curve to a model of it, or its inverse. It prints as its formulas.

    Call it on a point over `\QQ` or a number field: its coordinates, a point of Sage's, or a
    dictionary by the variables. It has a value at every smooth point, also where the formulas give
    0/0. The inverse refuses a point whose image is at infinity on an affine curve.

    EXAMPLES::

        sage: from sage_arith_min import model_of_curve
        sage: model, f = model_of_curve("v^2 = (u - 5)^2 (u^3 + 1)")
        sage: f
        Birational map
          From: -u^5 + 10*u^4 - 25*u^3 - u^2 + v^2 + 10*u - 25 = 0
          To:   -x^3*z - z^4 + y^2 = 0
          x = u
          z = 1
          y = v/(u - 5)
        sage: f({"u": -1, "v": 0})
        (-1, 1, 0)
    """

    def __init__(
        self,
        curve: Embedded,
        model: GenusOneModel,
        forward: Sequence[Fraction],
        backward: Sequence[Fraction],
        is_inverse: bool = False,
    ) -> None:
        self._curve, self._model, self._is_inverse = curve, model, is_inverse
        self._forward, self._backward = forward, backward
        ends = curve, Embedded.of_model(model)
        self._source, self._target = ends[::-1] if is_inverse else ends
        self._fractions = backward if is_inverse else forward

    def __call__(self, point: GivenPoint | Mapping[object, object]) -> tuple[Element, ...]:
        source = self._source
        coordinates = _read_point(point, source)
        if source.is_singular_at(coordinates):
            raise ValueError(f"the map has no value at the singular point {brief(point)}")
        image = image_of(coordinates, source, self._fractions, self._target)
        if image is None:
            raise ValueError(f"the image of {brief(point)} is at infinity on the affine curve")
        return image

    def _scheme(self) -> AlgebraicScheme_subscheme:
        space = ProjectiveSpace if self._curve.weights else AffineSpace
        return space(self._curve.ring).subscheme(self._curve.equations)

    def domain(self) -> AlgebraicScheme_subscheme | GenusOneModel:
        r"""
        Return the given curve, as a subscheme; or for the inverse, the model.

        EXAMPLES::

            sage: from sage_arith_min import model_of_curve
            sage: model_of_curve("u^3 + v^3 = 9")[1].domain().defining_polynomials()
            (u^3 + v^3 - 9,)
        """
        return self._model if self._is_inverse else self._scheme()

    def codomain(self) -> AlgebraicScheme_subscheme | GenusOneModel:
        r"""
        Return the model; or for the inverse, the given curve, as a subscheme.

        EXAMPLES::

            sage: from sage_arith_min import model_of_curve
            sage: model, f = model_of_curve("u^3 + v^3 = 9")
            sage: f.codomain() is model
            True
        """
        return self._scheme() if self._is_inverse else self._model

    def degree(self) -> Integer:
        r"""
        Return the degree of this map, which is 1.

        EXAMPLES::

            sage: from sage_arith_min import model_of_curve
            sage: model_of_curve("u^3 + v^3 = 9")[1].degree()
            1
        """
        return ZZ.one()

    def inverse(self) -> BirationalMap:
        r"""
        Return the inverse of this map. It is also written ``~f``.

        EXAMPLES::

            sage: from sage_arith_min import model_of_curve
            sage: model, f = model_of_curve("u^3 + v^3 = 9")
            sage: f.inverse()(f((1, 2)))
            (1, 2)
        """
        return BirationalMap(
            self._curve, self._model, self._forward, self._backward, not self._is_inverse
        )

    def __invert__(self) -> BirationalMap:
        return self.inverse()

    def formulas(self) -> dict[str, Element]:
        r"""
        Return the coordinates of the target by their names, as functions of those of the source.

        A model's coordinates are those of its ``equations``. Projective coordinates matter only up
        to a common factor, which enters a quartic's `y` squared.

        EXAMPLES::

            sage: from sage_arith_min import model_of_curve
            sage: model, f = model_of_curve("v^2 = (u - 5)^2 (u^3 + 1)")
            sage: f.formulas()
            {'x': u, 'y': v/(u - 5), 'z': 1}
            sage: (~f).formulas()
            {'u': x/z, 'v': (x*y - 5*z*y)/z^3}
        """
        names = self._target.ring.variable_names()
        return {name: a / b for name, (a, b) in zip(names, self._fractions)}

    def _shown(self) -> list[Formula]:
        """The target's coordinates get a prime, if one of them has a name of the source's."""
        names = self._target.ring.variable_names()
        mark = "" if set(names).isdisjoint(self._source.ring.variable_names()) else "'"
        return [Formula(name + mark, a, b) for name, (a, b) in zip(names, self._fractions)]

    def _repr_(self) -> str:
        source, target = (
            ", ".join(f"{f} = 0" for f in end.equations) for end in (self._source, self._target)
        )
        lines = [f"From: {head(source, _LONGEST)}", f"To:   {head(target, _LONGEST)}"]
        return "\n  ".join(["Birational map", *lines, *(f.text() for f in self._shown())])

    def _latex_(self) -> str:
        rows = r" \\ ".join(formula.typeset() for formula in self._shown())
        return rf"\begin{{aligned}} {rows} \end{{aligned}}"

    def _key(self) -> tuple[object, ...]:
        return self._is_inverse, self._model, self._curve.ring.variable_names()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BirationalMap) or self._key() != other._key():
            return False
        ideal = self._curve.ring.ideal(self._curve.equations)
        if ideal != ideal.ring().ideal(other._curve.equations):
            return False
        # Two birational maps are equal if their inverses are, and those have coordinates of
        # one weight.
        mine, theirs = ([a / b for a, b in f._backward] for f in (self, other))
        if self._curve.weights:
            differences = [
                a * d - b * c for a, b in zip(mine, theirs) for c, d in zip(mine, theirs)
            ]
        else:
            differences = [a - b for a, b in zip(mine, theirs)]
        equations = self._model.equations()
        return all(g.numerator() in equations[0].parent().ideal(equations) for g in differences)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[object, ...]:
        """Save it as the result of :func:`model_of_curve`, so that the file names no class. The
        model and the formulas are saved too, since another version may choose others."""
        if self._is_inverse:
            return methodcaller("inverse"), (self.inverse(),)
        state = self._model, self._forward, self._backward
        return itemgetter(1), (_SavedCall(self._curve.equations),), state

    def __setstate__(self, state: tuple[GenusOneModel, list[Fraction], list[Fraction]]) -> None:
        self.__dict__.update(vars(BirationalMap(self._curve, *state)))


class _SavedCall:
    """What is saved as a call of :func:`model_of_curve`, and so is loaded as its result."""

    def __init__(self, equations: list[Element]) -> None:
        self._equations = equations

    def __reduce__(self) -> tuple[object, ...]:
        return model_of_curve, (self._equations,)


def _read_point(point: Element, curve: Embedded) -> list[Element]:
    """Return the coordinates of a user's point, which must lie on the curve."""
    names, given = curve.ring.variable_names(), point
    if isinstance(point, Mapping):
        values = {str(name): value for name, value in point.items()}
        if set(values) != set(names):
            raise ValueError(f"a point must give values to {', '.join(names)}, got {brief(point)}")
        point = [values[name] for name in names]
    if not (is_sequence(point) or isinstance(point, SchemeMorphism_point)):
        raise TypeError(
            f"a point must be a Sage point, a list of coordinates or a dictionary of them, "
            f"got {brief(point)}"
        )
    if not (field := field_of(point, QQ)).is_exact():
        raise NotImplementedError(f"this map takes points over exact fields, not over {field}")
    if curve.weights == (1, 1, 2):
        coordinates = list(point_of(point, field))
    elif curve.weights:
        coordinates = list(read_point(_in_the_plane(point), field, len(names)))
    elif len(coordinates := list(within(list(point), field))) != len(names):
        raise ValueError(f"a point must have {len(names)} coordinates, got {brief(given)}")
    if any(value_at(f, coordinates) for f in curve.equations):
        raise ValueError(
            f"the point must lie on the curve, got {brief(given)}. "
            f"Its coordinates are ({', '.join(names)})"
        )
    return coordinates


def _in_the_plane(point: Element) -> Element:
    """Return a point of a hyperelliptic curve in weighted space as one of its plane model."""
    if not (isinstance(point, SchemeMorphism_point) and polynomials.is_weighted(point.scheme())):
        return point
    x, y, z = point
    weight = max(point.scheme().ambient_space().weights())
    return (x / z, y / z**weight, 1) if z else (0, 1, 0)
