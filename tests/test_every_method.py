"""Every public method works over the fields that it supports, and refuses the others with one of
the package's own errors.

A few fields are tried here. Set SWEEP=all to try every field of ``sweep.FIELDS`` for errors of
other kinds, which takes minutes.
"""

import os
import re
import warnings
from itertools import product

import numpy as np
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracles.helpers import short, unimodular, with_matrices
from oracles.sweep import FIELDS, KINDS, Sweep, is_raised_by_package
from sage.all import GF, QQ, ZZ, FunctionField
from sage.rings.number_field.number_field import NumberField_generic

from sage_arith_min import Genus2Covering, KleinMatrix, PfaffianModel, examples

#: The fields, each with its letter in the table below. Sage has no schemes over that of "T", and
#: that of "L" has characteristic 3.
QUICK = {
    "Q": "Q",
    "F49": "F",
    "F(p), 30 bits": "F",
    "F(p)(t), 30 bits": "T",
    "2 ramified, not principal": "K",
    "Q7": "P",
    "F9((t))": "L",
}
#: The fields that each method supports, if not all. A kind's name in front makes an exception.
SUPPORT = {
    "Q": "from_point four_coverings plot "
    "minimal_models Genus2Covering:is_locally_soluble Genus2Covering:insoluble_places "
    "Genus2Covering:is_equivalent Genus2Covering:rational_points "
    "reduction_covariant to_gp to_magma pari(m) covering_map.preimages "
    "Genus2Covering:covering_map heisenberg_matrices real_hesse_form syzygetic_tuples",
    "QF": "has_rational_point why_no_point rational_points is_equivalent",
    "QK": "reduce size from_selmer_element",
    "QKTPL": "minimise minimize simplify explain is_minimal is_minimal() is_integral level kappa "
    "is_locally_soluble insoluble_places local_point "
    "is_critical singular_locus saturate is_saturated",
    "QKFPL": "curve jacobian from_elliptic_curve marked_points hyperelliptic_curve kummer_surface",
    "QKFP": "covering_map weierstrass_isomorphism TwoTwoForm:from_quartic RubiksCube:from_cubic",
    "QKFTP": "contravariants",
    "QKFT": "two_covering_map.formulas two_covering_map.defining_polynomials "
    "mu7 secant_hypersurface from_plane_cubic rational_divisor isomorphism_to",
    "QKF": "two_covering_map.morphism covering_map.formulas covering_map.defining_polynomials "
    "covering_map.morphism weierstrass_isomorphism.formulas "
    "weierstrass_isomorphism.defining_polynomials weierstrass_isomorphism.morphism",
    "": "covering_map.inverse two_covering_map.inverse BinaryQuartic:project "
    "PfaffianModel:unproject QuadricIntersection:plot PfaffianModel:plot KleinMatrix:ternary_cubic",
}
FIELDS_OF = {method: letters for letters, methods in SUPPORT.items() for method in methods.split()}
SLOW = [(KleinMatrix, "F(p)(t), 30 bits"), (KleinMatrix, "F9((t))")]
CASES = (
    list(product(KINDS, FIELDS))
    if os.environ.get("SWEEP") == "all"
    else [case for case in product(KINDS, QUICK) if case not in SLOW]
)
#: Seconds. Most calls take milliseconds, but mapping a large point back over Q(i)(t) takes 90.
PATIENCE = 600

#: The refusals that are about the input, and not about what is implemented.
BAD_INPUT = re.compile(
    "can be projected|cross terms cannot be removed|must not have characteristic 2"
    "|Pfaffians must define"  # mu5 and mu7 are singular modulo some primes
    "|a TernaryCubic has degree 3|only a map of degree 1"
)


def fields_of(kind, label):
    method = label[2:] if label.startswith("m.") else label
    return FIELDS_OF.get(f"{kind.__name__}:{method}", FIELDS_OF.get(method, "QKFTPL"))


@pytest.mark.parametrize("kind, name", CASES, ids=[f"{short(k)}-{name}" for k, name in CASES])
@pytest.mark.slow_except("BinaryQuartic-*", "QuadricIntersection-*", "*-F(p)(t), 30 bits")
def test_every_method(kind, name, rng, monkeypatch):
    class_group, setting = NumberField_generic.pari_bnf, FIELDS[name]

    def watched(field, proof=None, units=True):
        assert re.search("minimi[sz]e|simplify|reduce|saturate$|from_selmer", label), (
            f"{label} needs no class group"
        )
        assert proof is False, f"{label} certifies the class group"
        return class_group(field, proof, units)

    monkeypatch.setattr(NumberField_generic, "pari_bnf", watched)
    refused, tried = set(), set()
    for label, call in Sweep(kind, setting, rng):
        tried.add(label)
        try:
            with warnings.catch_warnings(), np.errstate(all="raise"):
                warnings.filterwarnings("ignore", "only minimised|no way round")
                alarm(PATIENCE)
                call()
        except AlarmInterrupt:
            pytest.fail(f"{label} hangs")
        except (NotImplementedError, ValueError) as error:
            is_expected = isinstance(error, NotImplementedError) or BAD_INPUT.search(str(error))
            if not (is_expected and is_raised_by_package(error)):
                raise
            refused.add(label)
        finally:
            cancel_alarm()
    if name in QUICK:
        assert refused == {label for label in tried if QUICK[name] not in fields_of(kind, label)}


@pytest.mark.parametrize("name", ["F(p), 30 bits", "F(p), 301 bits", "F7((t))", "F(p)(t), 32 bits"])
@pytest.mark.slow_except("F(p)(t), 32 bits")
def test_the_kummer_surface_commutes_with_a_change_of_field(name):
    m, field = examples.fisher_liu().simplify(), FIELDS[name].field
    m = m if field.characteristic() != 7 else Genus2Covering("x^6 - 4", 3, "729a^2 + bf + ce + d^2")
    if name == "F(p)(t), 32 bits":
        with pytest.raises(NotImplementedError, match="FunctionField"):
            m.change_ring(field).kummer_surface()
        field = FunctionField(GF(field.characteristic()), "t")
    (expected,) = m.kummer_surface().defining_polynomials()
    (quartic,) = m.change_ring(field).kummer_surface().defining_polynomials()
    assert quartic == expected.change_ring(field) != 0


@pytest.mark.parametrize("name", ["F(2^20)", "F(p^2), 30 bits", "Q4", "Q(i)(t)"])
@pytest.mark.slow_except("F(2^20)")
def test_the_hessian_over_extensions(name, rng):
    """It is a covariant, and the Hessian of a Hesse model comes from its discriminant."""
    field = FIELDS[name].field
    a, b = QQ["a,b"].gens()
    form = a * b * (a**10 - 11 * a**5 * b**5 - b**10)
    values = field.gen(), field.gen() + 1
    m = PfaffianModel.hesse(*values)
    hessian = PfaffianModel.hesse(
        *(f.change_ring(ZZ)(*values) for f in (-form.derivative(b), form.derivative(a)))
    )
    g = with_matrices(m, lambda n: unimodular(n, rng))
    assert (g * m).hessian() == g * hessian
