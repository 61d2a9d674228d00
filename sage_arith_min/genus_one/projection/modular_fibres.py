"""The rational points above a point of the Jacobian, in degree 6 or more, by way of finite fields.

Modulo a good prime the curve has a point, so the fibre comes from dividing by n on the Jacobian.
If it is empty there, it is empty over Q. Otherwise its points modulo a large prime are tried as
fractions, and checked exactly. One rational point gives the others, which differ by torsion.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import count, islice
from typing import Iterator

from sage.all import GF, ZZ, is_prime, pari

from ...core.algebra.arrays import Array, Element, array
from ...core.algebra.elliptic_curves import CurvePoint
from ...core.algebra.points import normalised
from ...core.running.deadline import checkpoint
from ..normal.coordinates import monomials_at
from ..normal.raw import RawNormal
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


def _is_good(model: RawNormal, p: Element) -> bool:
    """Return whether the quadrics, their Jacobian and their differential all reduce well."""
    denominator = model.matrix.denominator() * ZZ.prod(a.denominator() for a in model.weierstrass)
    if not (
        denominator * model.discriminant().numerator() % p and model.embedding.pencil.is_flat_at(p)
    ):
        return False
    return bool(pari(model.matrix).Mod(p).matrank() == len(model.rows))


@lru_cache(maxsize=256)
def _chart(model: RawNormal, p: Element) -> Chart:
    reduction = model.over(GF(p, proof=False))
    return Chart(reduction, reduction.finite_point, reduction.jacobian())


def _modulo(model: RawNormal, image: CurvePoint, p: Element) -> Iterator[Array]:
    checkpoint()
    chart = _chart(model, p)
    multiple = chart.target(list(normalised(array(image)))) - chart.covering_image()
    return map(chart.backward, _quotients(multiple, model.degree))


def _telling_primes(model: RawNormal, q: int) -> Iterator[Element]:
    """Yield the good primes at which q divides the number of points."""
    curve = pari(list(model.weierstrass)).ellinit()
    for p in filter(is_prime, map(ZZ, count(17))):
        if (p + 1 - int(curve.ellap(p))) % q == 0 and _is_good(model, p):
            yield p


def _as_fractions(model: RawNormal, point: Array) -> Array | None:
    try:
        guess = array(x.rational_reconstruction() for x in normalised(point))
    except (ArithmeticError, ValueError):
        return None
    return None if any(model.rows.dot(monomials_at(guess))) else normalised(guess)


def _found(model: RawNormal, image: CurvePoint, bits: int) -> list[Array] | None:
    p = ZZ(2) ** bits
    while not _is_good(model, p := p.next_probable_prime()):
        pass
    for residues in _modulo(model, image, p):
        if (point := _as_fractions(model, residues)) is not None:
            chart = Chart(model, point, image.curve())
            if chart.covering_image() == image:
                return [normalised(chart.backward(T)) for T in _quotients(0 * image, model.degree)]
    return None


def fibre(model: RawNormal, image: CurvePoint) -> list[Array] | None:
    """Return all the rational points above a point of the model's Jacobian, or ``None`` if the
    primes have not settled that."""
    n = model.degree
    sources = [_telling_primes(model, q) for q in ZZ(n).divisors() if q.is_prime_power()]
    # The logarithmic height of a point is that of its image over 2n, give or take the model's.
    bits = 64 + 2 * model.embedding.omega.height().nbits() + image[0].height().nbits() // n
    for trial in range(_ROUNDS):
        for p in (p for source in sources for p in islice(source, 2)):
            if next(_modulo(model, image, p), None) is None:
                return []
        if trial < _DOUBLINGS and (found := _found(model, image, bits << trial)):
            return found
    return None
