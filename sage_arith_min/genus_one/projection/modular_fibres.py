"""The rational points above a point of the Jacobian, in degree 6 or more, by way of finite fields.

Modulo a good prime the curve has a point, so the fibre comes from dividing by n on the Jacobian.
If it is empty there, it is empty over Q. Otherwise its points modulo a large prime are tried as
fractions, and checked exactly. One rational point gives the others, which differ by torsion.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import count, islice
from typing import Iterator

from sage.all import GF, ZZ, EllipticCurve, is_prime, pari
from sage.structure.proof.proof import WithProof

from ...core.algebra.arrays import Array, Element, array, numerators
from ...core.algebra.elliptic_curves import CurvePoint, WeierstrassCurve, in_pari
from ...core.algebra.points import normalised
from ...core.running.deadline import checkpoint
from ..base.raw import RawGenusOne
from ..normal.coordinates import monomials_at
from ..normal.raw import RawNormal
from .embeddings import some_point
from .isomorphism import Chart

#: In each round, a few small primes may show that there is no point.
_ROUNDS = 40
#: In this many of them, a prime of twice the length of the last is tried for a point.
_DOUBLINGS = 5


def _quotients(point: CurvePoint, n: int) -> list[CurvePoint]:
    found = [point]
    for p, exponent in ZZ(n).factor():
        for _ in range(exponent):
            found = [quotient for multiple in found for quotient in multiple.division_points(p)]
    return found


def is_good(model: RawGenusOne, p: Element) -> bool:
    """Return whether a model over Q, its Jacobian and its differential all reduce well, at a prime
    above its degree."""
    numbers = (
        numerators(array([*model.vector, *model.weierstrass]))[1],
        model.discriminant().numerator(),
    )
    if any(x % p == 0 for x in numbers):
        return False
    if not isinstance(model, RawNormal):
        return True
    is_flat = model.embedding.pencil.is_flat_at(p)
    return is_flat and pari(model.matrix).Mod(p).matrank() == len(model.rows)


def without_proofs() -> WithProof:
    """Return a context for work modulo a large probable prime, whose results are checked later.
    Sage would otherwise prove it prime, again and again."""
    return WithProof("arithmetic", False)


@lru_cache(maxsize=256)
def chart_modulo(model: RawGenusOne, p: Element, target: WeierstrassCurve, scale: Element) -> Chart:
    """Return a chart for the reduction at a good prime. The target and the scale are over Q."""
    field = GF(p, proof=False)
    reduction = model.over(field)
    return Chart(reduction, some_point(reduction), EllipticCurve(field, target.ainvs()), scale)


def _modulo(model: RawNormal, image: CurvePoint, p: Element) -> Iterator[Array]:
    checkpoint()
    chart = chart_modulo(model, p, image.curve(), 1)
    multiple = chart.target(list(normalised(array(image)))) - chart.covering_image()
    return map(chart.backward, _quotients(multiple, model.degree))


def _telling_primes(model: RawNormal, q: int) -> Iterator[Element]:
    """Yield the good primes at which q divides the number of points."""
    curve = pari(list(model.weierstrass)).ellinit()
    for p in filter(is_prime, map(ZZ, count(17))):
        if (p + 1 - int(curve.ellap(p))) % q == 0 and is_good(model, p):
            yield p


def split_primes(curve: WeierstrassCurve, n: int) -> Iterator[Element]:
    """Yield the good primes above 16 modulo which all the points of order n are rational.

    They are few, but a class that comes from the kernel of an isogeny is seen at no others.
    """
    in_use, bad = in_pari(curve.ainvs()), numerators(array(curve.ainvs()))[1]
    bad *= curve.discriminant().numerator()
    for p in filter(is_prime, map(ZZ, count(n * (15 // n + 1) + 1, n))):
        if bad % p and int(in_use.ellcard(p)) % (n * n) == 0:
            checkpoint()
            if len(group := in_use.ellgroup(p)) == 2 and group[1] % n == 0:
                yield p


def _as_fractions(model: RawNormal, point: Array) -> Array | None:
    try:
        guess = array(x.rational_reconstruction() for x in normalised(point))
    except (ArithmeticError, ValueError):
        return None
    return None if any(model.rows.dot(monomials_at(guess))) else normalised(guess)


def _found(model: RawNormal, image: CurvePoint, bits: int) -> list[Array] | None:
    p = ZZ(2) ** bits
    while not is_good(model, p := p.next_probable_prime()):
        pass
    with without_proofs():
        candidates = list(_modulo(model, image, p))
    for residues in candidates:
        if (point := _as_fractions(model, residues)) is not None:
            chart = Chart(model, point, image.curve())
            if chart.covering_image() == image:
                return [normalised(chart.backward(T)) for T in _quotients(0 * image, model.degree)]
    return None


def fibre(model: RawNormal, image: CurvePoint) -> list[Array] | None:
    """Return all the rational points above a point of the model's Jacobian, or ``None`` if the
    primes have not settled that."""
    n = model.degree
    powers = [q for q in ZZ(n).divisors() if q.is_prime_power()]
    sources = [_telling_primes(model, q) for q in powers]
    split = [(p for p in split_primes(image.curve(), q) if is_good(model, p)) for q in powers]
    # The logarithmic height of a point is that of its image over 2n, give or take the model's.
    bits = 64 + 2 * model.embedding.omega.height().nbits() + image[0].height().nbits() // n
    for trial in range(_ROUNDS):
        for p in (p for source in sources for p in islice(source, 2)):
            if next(_modulo(model, image, p), None) is None:
                return []
        if trial < _DOUBLINGS and (found := _found(model, image, bits << trial)):
            return found
        if not trial:
            sources += split
    return None
