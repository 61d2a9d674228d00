"""Reading the equations of a genus one normal curve, and checking that they are such."""

from __future__ import annotations

from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from sage.all import GF, QQ, prod

from ...core.algebra import fields, graded, linear
from ...core.algebra.arrays import Array, Element, Field, array, identity, is_zero
from ...core.algebra.fields import polynomial_ring
from ...core.algebra.representation import Index, forms
from ...core.places import INFINITE
from ...core.places.local import precision
from ...core.reading import polynomials, scalars
from ...core.reading.polynomials import terms_of
from ...core.reading.scalars import brief, is_sequence
from . import smoothness

#: The largest degree accepted. The submaximal Pfaffians then have over 100,000 terms each.
MAX_DEGREE = 15
#: The largest primes with which Singular is quick.
_PRIMES = (2**29 - 3, 2**29 - 33)


def check_degree(n: int, odd: bool = True) -> None:
    """Refuse a degree that has no Klein matrix, or is out of reach."""
    if n > MAX_DEGREE:
        raise NotImplementedError(f"the degree must be at most {MAX_DEGREE}, got degree {n}")
    if odd and n % 2 == 0:
        raise ValueError(f"a Klein matrix needs odd degree, got the even degree {n}")
    if n < 4 - odd:
        raise ValueError(f"the degree must be at least {4 - odd}, got degree {n}")


def is_local(field: Field) -> bool:
    """Return whether a field is p-adic or k((t))."""
    return fields.is_padic_field(field) or fields.is_laurent_series_field(field)


def require_exact(field: Field, what: str) -> None:
    """Refuse a local field, over which no rank can be seen to be small."""
    if is_local(field):
        raise NotImplementedError(f"{what} needs an exact field, got {field}")


def check_field(field: Field, n: int) -> None:
    """Refuse a field over which smoothness cannot be decided here, in this degree."""
    constants = field
    if fields.is_rational_function_field(field):
        constants = fields.constants(field)
    elif is_local(field) and n in (3, 5):
        constants = QQ if fields.is_padic_field(field) else field.base_ring()
    if not (constants is QQ or constants.is_finite() or fields.is_number_field(constants)):
        raise NotImplementedError(
            f"this is implemented over Q, number fields and finite fields k, over k(t), and in "
            f"degrees 3 and 5 over p-adic fields and k((t)); got degree {n} over {field}"
        )


class SmoothCurve:
    """A smooth curve of genus one and degree n that spans P^(n-1).

    ``quadrics`` has a basis of its quadrics as rows.
    """

    def __init__(self, field: Field, n: int, quadrics: Array) -> None:
        self.field, self.n = field, n
        self.quadrics = quadrics[linear.echelon(quadrics.T)[1]]
        found, expected = len(self.quadrics), n * (n - 3) // 2
        if found != expected:
            raise ValueError(
                f"too {'few' if found < expected else 'many'} quadrics: a genus one normal curve "
                f"of degree {n} lies on {expected} independent ones, got {found}"
            )
        cubics = smoothness.conditions_on_cubics(field, n, self.quadrics)
        if cubics != 3 * n:
            raise ValueError(
                f"the equations define a scheme of the wrong dimension or degree: a genus one "
                f"normal curve imposes {3 * n} conditions on cubics, got {cubics}"
            )
        #: Over a finite field, a plane cubic that is isomorphic to the curve.
        self.cubic = smoothness.certify(field, n, self.quadrics)

    @cached_property
    def maps(self) -> Array:
        """The part of degree 2 of the coordinate ring, as in :mod:`...core.algebra.graded`."""
        return graded.quotient(self.quadrics, self.n, 2, self.field)

    def require_vanishing(self, others: list[Element]) -> None:
        """Raise a ``ValueError`` unless these forms vanish on the curve."""
        pieces = [identity(self.field, self.n)[:, :, None], self.maps]

        def image(terms: list[tuple[Index, Element]]) -> Array:
            """Return the class in the coordinate ring of a sum of monomials, by Horner's rule."""
            degree = len(terms[0][0])
            if not degree:
                return array([terms[0][1]])
            while len(pieces) < degree:
                pieces.append(graded.prolong(pieces[-1], self.field))
            return sum(
                pieces[degree - 1][i].dot(image([(index[1:], c) for index, c in group]))
                for i, group in groupby(terms, key=lambda term: term[0][0])
            )

        for f in others:
            terms = {tuple(np.repeat(range(self.n), list(e))): c for e, c in terms_of(f).items()}
            if not is_zero(image(sorted(terms.items()))):
                raise ValueError(
                    f"the equations define a scheme of the wrong dimension: {brief(f)} does not "
                    f"vanish where the quadrics do"
                )

    def equations(self) -> list[Element]:
        """Return the quadrics as polynomials in x1, ..., xn."""
        ring = polynomials.numbered_ring(self.field, self.n)
        return [polynomials.write_form(ring, forms(self.n, 2).indices, q) for q in self.quadrics]


def read(data: Any, base_ring: Field = None, odd: bool = True) -> tuple[list[Element], Field]:
    """Return a user's equations, without zeros, and their polynomial ring."""
    data = scalars.from_text(data, base_ring)
    items = polynomials.equations_of(data) or data
    if not is_sequence(items):
        raise TypeError(f"expected polynomials, an ideal or a projective scheme, got {brief(data)}")
    generators = polynomials.as_polynomials(items)
    parent = generators[0].parent()
    check_degree(parent.ngens(), odd)
    field = scalars.field(parent.base_ring() if base_ring is None else base_ring)
    check_field(field, parent.ngens())
    ring = polynomial_ring(field, parent.variable_names())
    for f in generators:
        if not f.is_homogeneous():
            raise ValueError(f"the equations must be homogeneous, got {brief(f)}")
    converted = [
        ring(dict(zip(terms, scalars.in_field(terms.values(), field)[1])))
        for terms in map(terms_of, generators)
        if terms
    ]
    return [f for f in converted if f], ring


def defined_by(generators: list[Element], ring: Field) -> SmoothCurve:
    """Return the curve of some equations over an exact field."""
    generators = _enlarged(generators, ring)
    curve = SmoothCurve(ring.base_ring(), ring.ngens(), _quadrics(generators, ring))
    curve.require_vanishing([f for f in generators if f.degree() > 2])
    return curve


def local_quadrics(generators: list[Element], ring: Field) -> Array:
    """Return the coefficients of quadrics over a local field.

    Sage drops a term that vanishes to its precision. So an absent term is taken to be known no
    better than the other terms of its quadric.
    """
    for f in generators:
        if f.degree() > 2:
            raise NotImplementedError(
                f"over a local field the equations must be quadrics, got {brief(f)}"
            )
    rows = _quadrics(generators, ring)
    for row in rows:
        if (known := min(map(precision, row))) < INFINITE:
            row[:] = array(c or c.add_bigoh(known) for c in row)
    return rows


def _quadrics(generators: list[Element], ring: Field) -> Array:
    """Return the coefficients of the generators of degree 2, refusing any of less."""
    for f in generators:
        if f.degree() < 2:
            raise ValueError(
                f"the curve must span the projective space, but its equations imply {brief(f)} = 0"
            )
    indices = forms(ring.ngens(), 2).indices
    chosen = [f for f in generators if f.degree() == 2] or [ring.zero()]
    return array(polynomials.read_forms(chosen, indices), len(chosen), -1)


def _dimension(generators: list[Element], ring: Field) -> int:
    """Return the dimension of the scheme. Over Q, two large primes that agree are believed."""
    if ring.base_ring() is QQ:
        integral = [f / f.content() for f in generators]
        images = ([f.change_ring(GF(p)) for f in integral] for p in _PRIMES)
        first, second = (_dimension(image, image[0].parent()) for image in images)
        if first == second:
            return first
    return int(ring.ideal(generators).dimension()) - 1


def _enlarged(generators: list[Element], ring: Field) -> list[Element]:
    """Step 1 of Algorithm 7.2: pass towards the radical until there are enough quadrics.

    Singular is only called if there are too few, and some generators have higher degree.
    """
    n, field = ring.ngens(), ring.base_ring()

    def is_enough() -> bool:
        return linear.rank(_quadrics(generators, ring)) >= n * (n - 3) // 2

    if all(f.degree() <= 2 for f in generators) or is_enough():
        return generators
    if (
        field.characteristic() >= fields.SINGULAR_BOUND
        or fields.is_rational_function_field(field)
        or (fields.is_number_field(field) and field.is_relative())
    ):
        raise NotImplementedError(
            f"in a characteristic above 2^29, over k(t) and over a relative number field, the "
            f"equations must include all the quadrics through the curve, got too few over {field}"
        )
    generators = [f if f.degree() <= 2 else prod(g for g, _ in f.factor()) for f in generators]
    for enlarge in (
        lambda ideal: ideal.saturation(ring.irrelevant_ideal())[0],
        lambda ideal: ideal.radical(),
    ):
        if is_enough():
            break
        if (dimension := _dimension(generators, ring)) != 1:
            raise ValueError(f"the equations must define a curve, got dimension {dimension}")
        generators = list(enlarge(ring.ideal(generators)).groebner_basis())
    return generators
