"""The invariants along the pencil of a model and its Hessian.

See T. Fisher, *The Hessian of a genus one curve*. The discriminant on the Hesse family is the n-th
power of a Klein form D, of degree 12 / (6 - n), and c4 and c6 are covariants of D.
"""

from __future__ import annotations

from functools import lru_cache
from math import comb

from sage.all import QQ, ZZ

from ...core.algebra.arrays import Array, Element, scaled
from ...core.algebra.fields import polynomial_ring
from ...core.reading.polynomials import terms_of
from ..base.raw import RawGenusOne, RawProjective
from ..projection.links import RAW_CLASSES
from ..quartic.algebra import completed, quartic_hessian


def _require_two_invertible(like: Element, what: str) -> None:
    if like.parent().characteristic() == 2:
        raise NotImplementedError(f"{what} is not implemented in characteristic 2")


def linear_part(model: RawGenusOne) -> Array:
    """Return the vector that pencils are formed from: for a quartic, Q + P^2/4."""
    if model.degree > 2:
        return model.vector
    _require_two_invertible(model.vector[0], "a pencil of quartics")
    return scaled(completed(model.vector), ~model.field(4))


def from_linear_part(like: RawGenusOne, vector: Array) -> RawGenusOne:
    """Return the model of the same degree and field that has this :func:`linear_part`."""
    cross_terms = [like.field.zero()] * 3 * (like.degree == 2)
    return RAW_CLASSES[like.degree](like.field, [*cross_terms, *vector])


def hessian(model: RawGenusOne) -> Array:
    """Return the linear part of the Hessian."""
    return (
        model.hessian() if isinstance(model, RawProjective) else quartic_hessian(linear_part(model))
    )


def member(model: RawGenusOne, lam: Element, mu: Element) -> RawGenusOne:
    """Return lam * model + mu * Hessian."""
    vector = scaled(linear_part(model), lam)
    return from_linear_part(model, vector + scaled(hessian(model), mu) if mu else vector)


@lru_cache(maxsize=None)
def _universal(degree: int) -> list[Element]:
    """Return c4, c6 and D along the pencil, in Z[c4, c6, lam, mu].

    D = sum of binomial(d, k) a_k lam^(d-k) mu^k begins with a = 1, 0, -c4, -2 c6, and the rest
    follows because its fourth transvectant with itself is zero.
    """
    ring, d = QQ["c4,c6,lam,mu"], 12 // (6 - degree)
    c4, c6, lam, mu = ring.gens()
    a = [ring(1), ring(0), -c4, -2 * c6]
    for m in range(d - 3):
        a.append(ring(0))
        known = sum(
            comb(d - 4, i)
            * comb(d - 4, j)
            * (a[i] * a[j + 4] - 4 * a[i + 1] * a[j + 3] + 3 * a[i + 2] * a[j + 2])
            for i, j in zip(range(m + 1), reversed(range(m + 1)))
        )
        a[-1] = -known / comb(d - 4, m)
    form = ring.sum(comb(d, k) * a[k] * lam ** (d - k) * mu**k for k in range(d + 1))
    by_lam, by_mu = form.derivative(lam), form.derivative(mu)
    first = (by_lam.derivative(mu) ** 2 - by_lam.derivative(lam) * by_mu.derivative(mu)) / (
        d * (d - 1)
    ) ** 2
    second = (by_lam * first.derivative(mu) - by_mu * first.derivative(lam)) / (d * (2 * d - 4))
    return [f.change_ring(ZZ) for f in (first, second, form)]


def polynomials(model: RawGenusOne, names: str = "lam,mu") -> tuple[Element, Element, Element]:
    """Return c4, c6 and the discriminant of lam * model + mu * Hessian."""
    ring, (c4, c6) = polynomial_ring(model.field, names), model.c_invariants()
    lam, mu = ring.gens()
    first, second, form = (
        ring.sum(c * c4**i * c6**j * lam**k * mu**m for (i, j, k, m), c in terms_of(f).items())
        for f in _universal(model.degree)
    )
    return first, second, model.discriminant() * form**model.degree
