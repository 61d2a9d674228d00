"""Reading a user's equations, with their variables and their denominators."""

from __future__ import annotations

import operator
from typing import NamedTuple, Sequence

from cypari2 import Gen
from sage.all import QQ, SR, ZZ, parent, prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.ideal import Ideal_generic
from sage.schemes.affine.affine_space import AffineSpace_generic
from sage.schemes.generic.algebraic_scheme import AlgebraicScheme_subscheme
from sage.schemes.projective.projective_space import ProjectiveSpace_ring

from ..core.algebra.arrays import Element, Field
from ..core.algebra.fields import polynomial_ring
from ..core.reading import polynomials, scalars
from ..core.reading.parsing import Several, parse_with_divisors
from ..core.reading.scalars import brief, is_sequence
from ..curves.model import GenusOneModel


class System(NamedTuple):
    r"""
    Polynomial equations over `\QQ`.

    EXAMPLES::

        sage: from sage_arith_min.equations.system import read_system
        sage: system = read_system("a/b + b/c + c/a = 5")
        sage: system.polynomials, system.denominators, system.is_homogeneous
        ([a*b^2 + a^2*c - 5*a*b*c + b*c^2], [a, b, c], True)
    """

    #: The polynomials over Q in the user's variables. Those of a text are in alphabetical order.
    ring: Field
    #: The equations. No component of their zeros lies in those of a denominator.
    polynomials: list[Element]
    #: Irreducible polynomials that must not vanish at a solution.
    denominators: list[Element]
    #: Whether the variables are coordinates on a projective space.
    is_homogeneous: bool


def read_system(data: Element) -> System:
    """Read text, polynomials, rational functions, symbolic equations, an ideal or a scheme."""
    ring, is_affine = None, False
    if isinstance(data, AlgebraicScheme_subscheme):
        is_affine = _is_affine(data)
    if isinstance(data, GenusOneModel):
        items = data.equations()
        if data.degree() == 2:
            items = [items[0].subs({items[0].parent().gen(1): 1})]
    elif isinstance(data, (AlgebraicScheme_subscheme, Ideal_generic)):
        items = polynomials.equations_of(data) or [data.ambient_space().coordinate_ring().zero()]
        ring = items[0].parent()
    else:
        items = list(data) if is_sequence(data) else [data]
    above, below = _fractions(items)
    if not any(map(polynomials.is_polynomial, above)):
        raise ValueError(f"expected equations in some variables, got {brief(data)}")
    given = polynomials.as_polynomials([*above, *below])
    if (field := given[0].base_ring()) not in (ZZ, QQ):
        raise NotImplementedError(f"any equations can be given over Q, but not over {field}")
    occurring = {str(x) for f in given for x in f.variables()}
    names = [x for x in given[0].parent().variable_names() if x in occurring or ring is not None]
    if not names:
        raise ValueError(f"expected equations in some variables, got {brief(data)}")
    ring = polynomial_ring(QQ, names)
    given = [ring(polynomials.by_name(f, names)) for f in given]
    factors = {p / p.lc() for f in given[len(above) :] for p, _ in f.factor()}
    denominators = sorted((p * p.denominator() for p in factors), reverse=True)
    equations = _outside([f for f in given[: len(above)] if f], denominators)
    is_graded = all(f.is_homogeneous() for f in [*equations, *denominators])
    return System(ring, equations, denominators, is_graded and len(names) > 2 and not is_affine)


def _is_affine(scheme: AlgebraicScheme_subscheme) -> bool:
    """Return whether a scheme is affine. If it is not, it must be projective."""
    space = scheme.ambient_space()
    if isinstance(space, AffineSpace_generic):
        return True
    if isinstance(space, ProjectiveSpace_ring) or hasattr(scheme, "hyperelliptic_polynomials"):
        return False
    raise NotImplementedError(
        f"a scheme must lie in an affine or a projective space, not in {brief(space)}: "
        f"pass the equations of an affine part"
    )


def _fractions(items: Sequence[Element]) -> tuple[list[Element], list[Element]]:
    """Return the numerators of some equations, and everything by which they divide."""
    if items and all(isinstance(item, str) for item in items):
        return _parsed(items[0] if len(items) == 1 else "[" + "\n,".join(items) + "\n]")
    above, below = [], []
    for item in items:
        if isinstance(item, bool):
            raise TypeError(
                f"expected an equation, got {item}: Sage's polynomials are compared at once by ==, "
                f"so pass the difference of the two sides"
            )
        if isinstance(item, FractionFieldElement):
            numerators, divisors = [item.numerator()], [item.denominator()]
        elif isinstance(item, str):
            numerators, divisors = _parsed(item)
        elif parent(item) is SR or (isinstance(item, Gen) and item.type() in ("t_POL", "t_RFRAC")):
            numerators, divisors = _from_symbols(item)
        elif polynomials.is_polynomial(item) or parent(item) in (int, ZZ, QQ):
            numerators, divisors = [item], []
        else:
            raise TypeError(
                f"expected equations, as text, polynomials, symbolic equations, an ideal or a "
                f"scheme, got {brief(item)}"
            )
        above += numerators
        below += divisors
    return above, below


def _from_symbols(item: Element) -> tuple[list[Element], list[Element]]:
    """Read a symbolic or PARI expression through its text, which shows each denominator."""
    sides = item, 0
    if parent(item) is SR and item.is_relational():
        if item.operator() is not operator.eq:
            raise ValueError(f"expected an equation, got the inequality {brief(item)}")
        sides = item.lhs(), item.rhs()
    if not (names := [str(x) for x in item.variables()]):
        return [scalars.scalar(sides[0] - sides[1])], []
    return _parsed(f"[{sides[0]} = {sides[1]}]", names)


def _parsed(text: str, names: Sequence[str] = ()) -> tuple[list[Element], list[Element]]:
    value, divisors = parse_with_divisors(text, QQ, names)
    if isinstance(value, Several):
        raise ValueError(f"expected the equations of one curve, got {len(value)} curves")
    return _flat(value), divisors


def _flat(value: Element) -> list[Element]:
    return [x for item in value for x in _flat(item)] if isinstance(value, list) else [value]


def _outside(equations: list[Element], denominators: list[Element]) -> list[Element]:
    """Remove the components on which a denominator vanishes."""
    if not equations or not denominators:
        return equations
    ring = equations[0].parent()
    if len(equations) == 1:
        inside = (p**e for p, e in equations[0].factor() if any(map(p.divides, denominators)))
        return [equations[0] // prod(inside, ring.one())]
    ideal = saturated = ring.ideal(equations)
    for p in denominators:
        saturated = saturated.saturation(ring.ideal(p))[0]
    return equations if saturated == ideal else list(saturated.groebner_basis())
