"""What an object needs in order to stand on the right of ``*`` after one of Sage's isogenies.

Sage's maps never return ``NotImplemented`` from ``*``, so ``__rmul__`` alone is not enough. An
isogeny refuses all but an ``EllipticCurveHom``, and asks that for the product by its method
``_composition_impl``. A product of isogenies asks nothing, but Python gives the first turn to a
right operand whose class derives from that of the left. So the class here derives from both. It
hides the methods that it inherits, since a model has no origin and a map from it has no kernel.
"""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, NoReturn, TypeVar

from sage.all import Objects, Parent, SageObject, Sets, UniqueRepresentation
from sage.categories.category import Category
from sage.categories.map import FormalCompositeMap
from sage.categories.map import Map as SageMap
from sage.structure.element import Element
from sage.version import version

if TYPE_CHECKING or tuple(map(int, version.split(".")[:2])) >= (9, 8):
    from sage.schemes.elliptic_curves.hom_composite import EllipticCurveHom_composite as _Product
else:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # Sage 9.5 calls this module experimental
        from sage.schemes.elliptic_curves.hom_composite import EllipticCurveHom_composite

    class _Product(FormalCompositeMap, EllipticCurveHom_composite):
        """Before Sage 9.8, ``*`` gives a formal product of isogenies, and only the algorithm
        "factored" gives the other kind."""


Operand = TypeVar("Operand", bound="SageOperand")


class _Maps(UniqueRepresentation, Parent):
    """Sage's coercion expects every element to have a parent."""

    def _repr_(self) -> str:
        return "Maps between curves of genus one"


_MAPS = _Maps(category=Sets())


class _Hidden:
    """Takes the place of an inherited method."""

    def __get__(self, instance: object, owner: type | None = None) -> NoReturn:
        raise AttributeError("this method of Sage's isogenies does not apply")


class SageOperand(_Product):
    """An object whose ``__rmul__`` is reached from Sage's isomorphisms and isogenies."""

    def __new__(cls: type[Operand], *arguments: object, **options: object) -> Operand:
        self: Operand = _Product.__new__(cls)
        Element.__init__(self, _MAPS)
        return self

    def __init__(self) -> None:
        """Sage's constructor is not called, since it needs two elliptic curves."""

    def category_for(self) -> Category:
        """Return the category in which Sage looks for a product with this map.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic("x^3 + y^3 = 6z^3").covering_map().category_for()
            Category of objects
        """
        return Objects()

    @staticmethod
    def _composition_impl(left: SageMap, right: SageOperand) -> SageOperand:
        product: SageOperand = right.__rmul__(left)
        return product

    def _no_arithmetic(self, *others: object) -> NoReturn:
        raise TypeError("the operations on a map are composition by * and inversion by ~")

    __add__ = __radd__ = __sub__ = __rsub__ = __neg__ = _no_arithmetic
    __pow__ = __truediv__ = __rtruediv__ = __getitem__ = _no_arithmetic
    __lt__ = __le__ = __gt__ = __ge__ = _no_arithmetic
    category = SageObject.category

    def _test_category(self, **options: object) -> None:
        """Sage's test for an element asks for the methods of the parent's category."""
        self._tester(**options).assertIn(self, self.category())

    def __bool__(self) -> bool:
        return True

    def __copy__(self: Operand) -> Operand:
        """A map never changes."""
        return self

    def __dir__(self) -> list[str]:
        return [name for name in {*dir(type(self)), *vars(self)} if _is_shown(type(self), name)]


def _is_shown(cls: type, name: str) -> bool:
    return name not in _INHERITED or hasattr(cls, name)


_INHERITED = {
    name
    for name in {*dir(_Product)} - {*dir(SageObject), *vars(SageOperand)}
    if name.startswith("_test_") or not name.startswith("_")
}
for _name in _INHERITED:
    setattr(SageOperand, _name, _Hidden())
