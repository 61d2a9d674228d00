"""The visible coverings use the primes that have been found already."""

import warnings

import pytest
from sage.all import (
    EllipticCurve,
    pari,
)

from sage_arith_min import (
    congruent_family,
    visible_coverings,
)
from sage_arith_min.core.running import factoring

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("n", [2, 4])
def test_visible_coverings_factor_no_number_twice(n, monkeypatch):
    F, parts, rough_part = EllipticCurve([-100003, 10007**2]), [], factoring.rough_part
    E, before = congruent_family(F, n, t=1), str(pari.addprimes())
    monkeypatch.setattr(factoring, "rough_part", lambda k: parts.append(rough_part(k)) or parts[-1])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* classes have no model")
        assert visible_coverings(E, F, n, points=[(0, 10007)])
    large = [p for part in parts for p in part.prime_divisors() if p > 2**16]
    assert len(large) == len(set(large)) > 0
    assert str(pari.addprimes()) == before
