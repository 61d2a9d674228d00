r"""
Models from the literature, to try things on.

EXAMPLES::

    sage: from sage_arith_min import examples
    sage: examples.wuthrich().jacobian().conductor()
    1289106508910
"""

from __future__ import annotations

from .curves.pfaffian_model import PfaffianModel
from .genus_two.covering import Genus2Covering

__all__ = ["fisher_liu", "wuthrich", "wuthrich_double"]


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
