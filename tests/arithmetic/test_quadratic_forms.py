"""Zeros of quadratic forms, against planted subspaces and Sage's conics."""

from itertools import islice

import pytest
from oracles.helpers import unimodular
from sage.all import QQ, Conic, diagonal_matrix, matrix, pari, polygen, vector

from sage_arith_min.arithmetic import quadratic_forms
from sage_arith_min.arithmetic.quadratic_forms import Anisotropic


def test_pari_may_give_several_zeros_of_a_form():
    forms = [matrix(3, [0, 0, 0, 0, 0, 0, 0, 0, 1]), matrix(4, lambda i, j: int(i + j == 3))]
    forms += [diagonal_matrix(d) for d in ([1, 1, 1, -1, -1, -1], [1, 1, -1, -1], [1, 2, -3])]
    assert "t_MAT" in [pari(form).qfsolve().type() for form in forms]
    for form in forms:
        zero = quadratic_forms.isotropic_vector(form)
        assert zero != 0 == zero * form * zero


def test_a_conic_is_parametrised_just_when_it_is_locally_soluble(rng):
    t, outcomes = polygen(QQ), set()
    for _ in range(40):
        entries = [rng.choice([-1, 1]) * rng.randint(1, 30) for _ in range(3)]
        change = unimodular(3, rng)
        form = change * diagonal_matrix(entries) * change.T / 6
        outcomes.add(is_soluble := not Conic(QQ, entries).local_obstructions())
        if is_soluble:
            parametrisation = quadratic_forms.conic_parametrisation(form)
            point = parametrisation * vector([t**2, t, 1])
            assert point * form * point == 0 != parametrisation.det()
        else:
            with pytest.raises(Anisotropic, match="no zero over"):
                quadratic_forms.conic_parametrisation(form)
    assert outcomes == {True, False}


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_split_form_has_an_isotropic_half_and_its_parts_are_isometric(n, rng):
    for _ in range(5):
        entries = [rng.choice([-1, 1]) * rng.randint(1, 10**4) for _ in range(n)]
        change = unimodular(2 * n, rng) * diagonal_matrix(range(1, 2 * n + 1))
        form = change * diagonal_matrix([*entries, *(-a for a in entries)]) * change.T
        half = quadratic_forms.isotropic_subspace(form, n)
        assert half * form * half.T == 0
        assert half.elementary_divisors() == [1] * n
        if (move := change[:n, :n]).det():
            target = diagonal_matrix(entries)
            for isometry in islice(quadratic_forms.isometries(move * target * move.T, target), 3):
                assert isometry * target * isometry.T == move * target * move.T


def test_a_form_with_too_few_zeros_names_a_place():
    with pytest.raises(Anisotropic, match=r"Q_[23]"):
        quadratic_forms.isotropic_subspace(diagonal_matrix([1, -1, 1, 1, -3, -3]), 3)
