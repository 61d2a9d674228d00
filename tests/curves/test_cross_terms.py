"""Every call that makes quartics gives the same coverings in the form y^2 = Q on request."""

from functools import partial

import pytest
from sage.all import GF, EllipticCurve, set_random_seed

from sage_arith_min import (
    BinaryQuartic,
    Hypercube,
    QuadricIntersection,
    TernaryCubic,
    TwoTwoForm,
    selmer_group,
    sha_coverings,
    two_coverings,
    visible_coverings,
)

RANK_TWO, WITH_SHA = EllipticCurve([0, 1, 1, -2, 0]), EllipticCurve([0, -1, 1, -929, -10595])
P, Q = RANK_TWO(0, 0), RANK_TWO(1, 0)

CONSTRUCTIONS = {
    "from_elliptic_curve": lambda **k: [BinaryQuartic.from_elliptic_curve(RANK_TWO, P, **k)],
    "project": lambda **k: [TernaryCubic("x^3 + y^3 + xy = 3").project((1, 1), **k)],
    "two_covering": lambda **k: [
        QuadricIntersection.from_elliptic_curve(RANK_TWO, P).two_covering(**k)
    ],
    "form": lambda **k: TwoTwoForm.from_elliptic_curve(RANK_TWO, P).quartics(**k),
    "hypercube": lambda **k: Hypercube.from_elliptic_curve(RANK_TWO, P, Q).quartics(**k),
}
DESCENTS = {
    "from_point": lambda **k: [BinaryQuartic.from_point(5 * P + Q, **k)[0]],
    "two_coverings": partial(two_coverings, RANK_TWO),
    "covering": lambda **k: [selmer_group(RANK_TWO, 2).covering([1, 1], **k)],
    "coverings": lambda **k: list(selmer_group(RANK_TWO, 2).coverings([P], **k)),
    "sha_coverings": partial(sha_coverings, WITH_SHA, 2),
    "visible_coverings": partial(visible_coverings, RANK_TWO, RANK_TWO, 2, [P, Q]),
}


@pytest.mark.parametrize("name", [*CONSTRUCTIONS, *DESCENTS])
@pytest.mark.slow_except("project", "two_covering", "form", "from_point", "covering")
def test_the_same_coverings_without_cross_terms(name):
    call = {**CONSTRUCTIONS, **DESCENTS}[name]
    general, plain = call(), call(cross_terms=False)
    assert len(general) == len(plain) and any(m.polynomials()[0] for m in general)
    for m, other in zip(general, plain):
        assert not other.polynomials()[0] and other.is_integral() and other.is_equivalent(m)
        assert other.discriminant() / m.discriminant() in (1, 2**12)
        assert name in CONSTRUCTIONS or other.is_minimal(cross_terms=False)
    with pytest.raises(TypeError, match="cross_terms must be True or False"):
        call(cross_terms="no")


def test_the_point_and_the_map_follow_the_quartic():
    m, point = BinaryQuartic.from_point(7 * P + 2 * Q, cross_terms=False)
    assert m.covering_map(RANK_TWO)(point) in (7 * P + 2 * Q, -7 * P - 2 * Q)
    above, point = QuadricIntersection.from_point(3 * P + Q)
    below = above.two_covering(cross_terms=False)
    assert above.two_covering_map(below)(point) in below


def test_where_there_is_no_such_form():
    for call in (partial(sha_coverings, WITH_SHA), partial(visible_coverings, WITH_SHA, RANK_TWO)):
        with pytest.raises(ValueError, match="is for binary quartics"):
            call(3, cross_terms=False)
    with pytest.raises(ValueError, match="is for binary quartics"):
        selmer_group(EllipticCurve([0, 1]), 3).coverings(cross_terms=False)
    with pytest.raises(ValueError, match="characteristic 2"):
        BinaryQuartic.from_elliptic_curve(RANK_TWO.change_ring(GF(2)), cross_terms=False)


def test_a_random_quartic_is_smooth_and_within_its_bound():
    set_random_seed(0)
    for _ in range(20):
        m = BinaryQuartic.random(1, cross_terms=False)
        assert m.discriminant() and m.coefficients()[:3] == [0, 0, 0]
        assert set(m.coefficients()) <= {-1, 0, 1}
    with pytest.raises(ValueError, match="singular"):
        BinaryQuartic.random(base_ring=GF(2), cross_terms=False)
