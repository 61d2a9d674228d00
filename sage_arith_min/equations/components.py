r"""
The test that some equations define one curve, by Singular's dimension and minimal primes.

EXAMPLES::

    sage: from sage_arith_min.equations.components import prime_ideal
    sage: from sage_arith_min.equations.system import read_system
    sage: prime_ideal(read_system("(y^2 - x^3 - 1)^2 = 0")).gens()[0].degree()
    3
"""

from __future__ import annotations

from sage.rings.ideal import Ideal_generic

from ..core.reading.scalars import brief
from .system import System


def prime_ideal(system: System) -> Ideal_generic:
    """Return the ideal of the curve, or raise a ``ValueError`` that says what else the zeros are.

    The curve is irreducible over Q, but perhaps not over the complex numbers.
    """
    ring, equations = system.ring, system.polynomials
    ideal = ring.ideal(equations)
    dimension = (ideal.dimension() if equations else ring.ngens()) - system.is_homogeneous
    if dimension != 1:
        raise _no_curve(system, dimension)
    if len(equations) == 1:
        primes = [ring.ideal(p) for p, _ in equations[0].factor()]
    else:
        primes = ideal.minimal_associated_primes()
    curves = [p for p in primes if p.dimension() - system.is_homogeneous == 1]
    if len(curves) > 1:
        shown = "; ".join(_shown(p) for p in curves[:4]) + "; ..." * (len(curves) > 4)
        raise ValueError(
            f"the curve must be irreducible, but it is reducible, with {len(curves)} components "
            f"over Q: {shown}"
        )
    if len(primes) > 1:
        points = next(p for p in primes if p is not curves[0])
        raise ValueError(
            f"the equations must define an irreducible curve, but their zeros are reducible: the "
            f"curve {_shown(curves[0])}, and isolated points such as {_shown(points)}"
        )
    return ideal if ideal == curves[0] else curves[0]


def _shown(ideal: Ideal_generic) -> str:
    return ", ".join(f"{brief(f)} = 0" for f in ideal.gens()[:4]) + ", ..." * (ideal.ngens() > 4)


def _no_curve(system: System, dimension: int) -> ValueError:
    found = {0: "a finite set of points", 2: "a surface"}.get(
        dimension, f"a variety of dimension {dimension}" if dimension > 0 else "the empty set"
    )
    space = "projective" if system.is_homogeneous else "affine"
    return ValueError(
        f"the equations must define a curve, but they define {found}, in the {space} space with "
        f"coordinates {', '.join(system.ring.variable_names())}"
    )
