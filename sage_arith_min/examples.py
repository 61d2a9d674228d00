r"""
Models from the literature, to try things on.

EXAMPLES::

    sage: from sage_arith_min import examples
    sage: examples.wuthrich().jacobian().conductor()
    1289106508910
"""

from __future__ import annotations

from .curves.binary_quartic import BinaryQuartic
from .curves.normal_curve import NormalCurve
from .curves.pfaffian_model import PfaffianModel
from .curves.quadric_intersection import QuadricIntersection
from .curves.ternary_cubic import TernaryCubic
from .genus_two.covering import Genus2Covering
from .klein.matrix import KleinMatrix
from .marked.cube import RubiksCube
from .marked.hypercube import Hypercube
from .marked.two_two import TwoTwoForm

__all__ = [
    "critical_cube",
    "critical_hypercube",
    "edwards",
    "fisher_klein",
    "fisher_liu",
    "fisher_septic",
    "lind",
    "selmer",
    "stoll",
    "wuthrich",
    "wuthrich_double",
]


def lind() -> BinaryQuartic:
    r"""
    Return the curve `2y^2 = x^4 - 17` of Lind (1940) and Reichardt (1942), with `2y` for `y`.

    It has points over the reals and every `\QQ_p`, but no rational point.

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: m = examples.lind(); m
        Genus one model of degree 2 over Rational Field
        y^2 = 2*x^4 - 34*z^4
        sage: m.is_locally_soluble()
        True
    """
    return BinaryQuartic([2, 0, 0, 0, -34])


def selmer() -> TernaryCubic:
    r"""
    Return Selmer's cubic, an element of order 3 in a Tate-Shafarevich group.

    It is from his paper on `ax^3 + by^3 + cz^3 = 0`, Acta Mathematica 85 (1951).

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: m = examples.selmer(); m
        Genus one model of degree 3 over Rational Field
        3*x^3 + 4*y^3 + 5*z^3
        sage: m.is_locally_soluble(), m.j_invariant()
        (True, 0)
    """
    return TernaryCubic([3, 4, 5, 0, 0, 0, 0, 0, 0, 0])


def stoll() -> QuadricIntersection:
    r"""
    Return the 4-covering on which Stoll found the generator of `y^2 = x^3 + 7823`.

    The model is from Section 7.3 of Cremona, Fisher and Stoll's *Minimisation and reduction of 2-,
    3- and 4-coverings of elliptic curves*.

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: m = examples.stoll()
        sage: point = (116, 207, 474, -332)
        sage: m.covering_map([0, 7823])(point)[0].denominator().sqrt()
        11981673410095561
    """
    first, second = [0, 2, 1, 1, 0, 0, 1, 1, 0, -2], [1, 0, 1, -1, 2, -1, 2, -1, -1, 1]
    return QuadricIntersection(first + second)


def wuthrich() -> PfaffianModel:
    r"""
    Return Wuthrich's element of order 5 in a Tate-Shafarevich group.

    The model is from Section 9 of Fisher's *5-coverings*.

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: examples.wuthrich().level(2)
        11
    """
    entries = [
        [310, 3, 0, 0, 162],
        [-34, -5, 0, 0, -14],
        [10, 0, 0, 28, 16],
        [80, 0, 0, -32, 0],
        [6, 3, 0, 0, 2],
        [-6, 0, 7, -4, 0],
        [0, -14, -8, 0, 0],
        [0, 0, -1, 0, 0],
        [0, 2, 0, 0, 0],
        [-4, 0, 0, 0, 0],
    ]
    return PfaffianModel([c for entry in entries for c in entry])


def wuthrich_double() -> PfaffianModel:
    r"""
    Return the model for twice Wuthrich's class from Section 9 of Fisher's *5-coverings*.

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: m = examples.wuthrich_double()
        sage: m.discriminant() == m.jacobian().minimal_model().discriminant()^49
        True
    """
    entries = [
        [3534132778, 3583651940, -881947110, -323014538, 3395115339],
        [5079379222, -2965539950, 11022202860, 12821590868, 640276471],
        [-10098238458, -1274966110, -7873816170, -3456923272, -62353929],
        [-12929747724, -6790511810, -11113305270, -15161763156, 3241937033],
        [-3381247332, 3810679160, 5919634530, 75326852, -1245085426],
        [-3572860258, -5569480730, -953739600, -2138046812, -858145244],
        [-4674149266, -943631490, -6754488160, 751535046, 117685567],
        [-1851228934, 5238146110, -165588410, -2070411506, 678105748],
        [-6992835070, -3744630360, 3130208220, -4523781310, 433739425],
        [780078472, 2039763820, -450062790, -7105731722, 1625466111],
    ]
    return PfaffianModel([c for entry in entries for c in entry])


def fisher_klein() -> KleinMatrix:
    r"""
    Return a Klein matrix of degree 7 whose curve is a counterexample to the Hasse principle.

    It is from Section 8.3 of Fisher's *Pfaffians*, and has a diagonal action of `\mu_7`.

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: m = examples.fisher_klein()
        sage: m.degree(), m.jacobian().conductor()
        (7, 1230)
    """
    return KleinMatrix.mu7(6, [1, 1, 1, 1, 2**4, 3**4, 5])


def fisher_septic() -> NormalCurve:
    r"""
    Return the curve of :func:`fisher_klein`, as 14 quadrics in `\mathbf{P}^6`.

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: m = examples.fisher_septic()
        sage: m.degree(), len(m.equations())
        (7, 14)
    """
    return NormalCurve(fisher_klein())


def edwards() -> TwoTwoForm:
    r"""
    Return the curve `x^2 + y^2 + x^2 y^2 = 1` of Euler and Gauss, as a (2,2)-form.

    Its addition law is that of the lemniscatic sine, and is the starting point of Edwards's
    *A normal form for elliptic curves* (2007).

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: m = examples.edwards()
        sage: (0, 1) in m, m.j_invariant()
        (True, 1728)
    """
    return TwoTwoForm([[1, 0, 1], [0, 0, 0], [1, 0, -1]])


def critical_cube() -> RubiksCube:
    r"""
    Return a cube that is minimal at 5, though its level there is positive.

    Its coefficients have the valuations in Remark 5.6 of Fisher and Radicevic's paper.

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: m = examples.critical_cube()
        sage: m.is_critical(5), m.is_minimal(5), m.level(5) > 0
        (True, True, True)
    """
    return RubiksCube(
        [
            [[0, 5, 0], [5, 0, 0], [0, 0, 1]],
            [[5, 0, 0], [0, 0, 1], [0, 2, 0]],
            [[0, 0, 1], [0, 1, 0], [1, 0, 0]],
        ]
    )


def critical_hypercube() -> Hypercube:
    r"""
    Return a hypercube that is minimal at 5, though its level there is positive.

    Its coefficients have the valuations in Remark 5.6 of Fisher and Radicevic's paper.

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: m = examples.critical_hypercube()
        sage: m.is_critical(5), m.is_minimal(5), m.level(5) > 0
        (True, True, True)
    """
    return Hypercube([0, 5, 5, 0, 5, 0, 0, 1, 5, 0, 0, 2, 0, 3, 4, 0])


def fisher_liu() -> Genus2Covering:
    r"""
    Return the 2-covering of a genus 2 Jacobian in Example 1.5 of Fisher and Liu's paper.

    EXAMPLES::

        sage: from sage_arith_min import examples
        sage: abs(examples.fisher_liu().simplify().scale())
        14
    """
    rows = [
        [25128, 24480, 14031, 15408, 13959, 25407],
        [2232, -16407, 4464, -22815, 1161],
        [2329, 15282, 7687, -19547],
        [-2304, -17838, -22590],
        [-134, 41978],
        [-99584],
    ]
    sextic = [-60, 232, -471, 506, -323, 84, -28]
    return Genus2Covering(sextic, 42336, [c for row in rows for c in row])
