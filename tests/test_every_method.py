"""Every public method works over the fields that the table in docs/fields.md gives it, and refuses
the others with one of the package's own errors.

A few fields are tried here. Set SWEEP=all to try every field of ``sweep.FIELDS`` for errors of
other kinds, which takes minutes.
"""

import os
import re
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracles.helpers import short, unimodular, with_matrices
from oracles.sweep import FIELDS, KINDS, Sweep, is_raised_by_package
from sage.all import GF, QQ, ZZ, FunctionField
from sage.rings.number_field.number_field import NumberField_generic

from sage_arith_min import Genus2Covering, KleinMatrix, PfaffianModel, TernaryCubic, examples
from sage_arith_min.genus_one.morphisms.covering import CoveringMap
from sage_arith_min.genus_one.morphisms.isomorphism import Isomorphism

#: Fields for every kind, each with its column in the manual's table and the conditions that hold.
QUICK = {
    "Q": ("Q", "CS"),
    "F49": ("Finite fields", "CS"),
    "F(p), 30 bits": ("Finite fields", "CS"),
    "F(p)(t), 30 bits": ("k(t)", "CF"),
    "2 ramified, not principal": ("Number fields", "CS"),
    "Q7": ("p-adic fields", "CS"),
    "F9((t))": ("k((t))", "FS"),
}
#: Fields for one kind, so that each condition is seen both to hold and to fail in each column.
OTHERS = {
    "F3": ("Finite fields", "S"),
    "F7(t)": ("k(t)", "CFS"),
    "F3(t), degree 2": ("k(t)", "FS"),
    "Q(t) at t - 1": ("k(t)", "CS"),
    "F7((t))": ("k((t))", "CFS"),
    "Q((t))": ("k((t))", "CS"),
}
#: These are refused for the model or the map that they are asked of, whatever the field.
NEVER = {
    "covering_map.inverse",
    "two_covering_map.inverse",
    "BinaryQuartic.project",
    "PfaffianModel.unproject",
    "QuadricIntersection.plot",
    "PfaffianModel.plot",
    "KleinMatrix.ternary_cubic",
}


def read_table():
    """For each call that the manual names, its cells by column. ``None`` stands for the rest."""
    page = (Path(__file__).parent.parent / "docs" / "fields.md").read_text("utf-8")
    lines = re.search(r"^\| Call \|.*?\n\n", page, re.M | re.S)[0].strip().splitlines()
    (_, *columns), _, *rows = ([cell.strip() for cell in x.split("|")[1:-1]] for x in lines)
    table = {}
    for calls, *cells in rows:
        for call in re.findall("`(.*?)`", calls.replace("().", ".")) or [None]:
            assert call not in table
            assert len(cells) == len(columns)
            table[call] = dict(zip(columns, cells))
    return table


TABLE = read_table()
SLOW = [(KleinMatrix, "F(p)(t), 30 bits"), (KleinMatrix, "F9((t))")]
CASES = (
    list(product(KINDS, FIELDS))
    if os.environ.get("SWEEP") == "all"
    else [
        case
        for case in [*product(KINDS, QUICK), *product([TernaryCubic], OTHERS)]
        if case not in SLOW
    ]
)
#: Seconds. Most calls take milliseconds, but mapping a large point back over Q(i)(t) takes 90.
PATIENCE = 600

#: The refusals that are about the input, and not about what is implemented.
BAD_INPUT = re.compile(
    "can be projected|cross terms cannot be removed|must not have characteristic 2"
    "|Pfaffians must define"  # mu5 and mu7 are singular modulo some primes
    "|a TernaryCubic has degree 3|only a map of degree 1"
)


def is_promised(kind, label, column, conditions):
    method = label[2:] if label.startswith("m.") else label
    names = [f"{kind.__name__}.{method}", method, method.replace("()", ""), None]
    if NEVER.intersection(names):
        return False
    cell = next(TABLE[name] for name in names if name in TABLE)[column]
    return cell == "yes" or (
        cell.startswith("if ") and set(cell[3:].split(", ")) <= set(conditions)
    )


def test_the_table_names_only_methods_that_exist():
    kinds = {kind.__name__: [kind] for kind in KINDS}
    maps = [CoveringMap, Isomorphism]
    for call in TABLE.keys() - {None, "pari(m)", "point in m", "sage_input(m)"}:
        owner, _, method = call.replace("()", "").rpartition(".")
        assert any(hasattr(c, method) for c in (kinds.get(owner, maps) if owner else KINDS)), call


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
    if place_in_table := QUICK.get(name) or (kind is TernaryCubic and OTHERS.get(name)):
        assert refused == {x for x in tried if not is_promised(kind, x, *place_in_table)}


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
