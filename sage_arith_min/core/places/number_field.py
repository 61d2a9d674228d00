"""The prime ideals of a number field."""

from __future__ import annotations

from typing import Any, Callable, Sequence

from sage.all import GF, QQ, ZZ, NumberField, lcm, pari
from sage.rings.ideal import Ideal_generic

from ..algebra.arrays import Array, Element, Field
from ..reading import scalars
from ..reading.scalars import brief
from ..running.factoring import prime_factors
from .base import INFINITE, Invariants, Place, Places


class IdealPlace(Place):
    """A prime ideal. Its uniformiser may have other prime factors."""

    is_principal = False

    def __init__(self, places: NumberFieldPlaces, ideal: Any) -> None:
        self.places, self.ideal = places, ideal
        uniformiser = places.back(places.absolute.uniformizer(ideal))
        # Sage's own residue field prints the ideal as it is made, and so finds the class group.
        nf, p = places.absolute.pari_nf(), ideal.smallest_integer()
        self._reduction = nf.nfmodprinit(ideal.pari_prime())
        generator = nf.nfmodpr(1, self._reduction).ffgen()
        modulus = [ZZ(c) for c in generator.getattr("mod").Vecrev()]
        if (degree := len(modulus) - 1) == 1:
            residues, self._generator = GF(p), places.absolute.one()
        else:
            residues = GF(p**degree, f"{places.absolute.variable_name()}bar", modulus=modulus)
            lifted = nf.nfbasistoalg(nf.nfmodprlift(generator, self._reduction))
            self._generator = places.absolute(lifted)
        super().__init__(places.field, uniformiser, residues)

    def valuation(self, x: Element) -> int:
        return int(self.places.into(x).valuation(self.ideal)) if x else INFINITE

    def residue(self, x: Element) -> Element:
        if not x:
            return self.residue_field.zero()
        image = self.places.absolute.pari_nf().nfmodpr(self.places.into(x), self._reduction)
        digits = [ZZ(c) for c in image.getattr("pol").Vecrev()]
        return self.residue_field(ZZ["x"](digits)(self.residue_field.gen()))

    def representative(self, residue: Element) -> Element:
        if residue == 0 or residue == 1:
            return self.field(int(residue == 1))
        lifted = self.places.absolute(residue.polynomial().change_ring(ZZ)(self._generator))
        return self.places.back(self.ideal.small_residue(lifted))

    def truncated(self, x: Element, digits: int) -> Element:
        return self.places.approximate([(self, x, digits)]) if x else x

    def __str__(self) -> str:
        return scalars.ideal_text(map(self.places.back, self.ideal.gens()))


Map = Callable[[Element], Element]


def _with_integral_generator(field: Field) -> tuple[Field, Map, Map]:
    """Return the field as Q(a) for an algebraic integer a, with the maps back and into that.

    PARI, which finds the residues, needs such a generator.
    """
    absolute = field if field.is_absolute() else field.absolute_field("a")
    back, into = (field, field) if field.is_absolute() else absolute.structure()
    scale = absolute.polynomial().monic().denominator()
    if scale == 1 and absolute.polynomial().is_monic():
        return absolute, back, into
    result = NumberField((scale * absolute.gen()).minpoly(), "a")
    down, up = result.hom([scale * absolute.gen()]), absolute.hom([result.gen() / scale])
    return result, lambda x: back(down(x)), lambda x: up(into(x))


class NumberFieldPlaces(Places):
    """The finite places. Ideals are kept in ``absolute``, the field as an extension of Q."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self.absolute, self.back, self.into = _with_integral_generator(field)

    def place(self, p: Any) -> IdealPlace:
        wanted = f"p must be a prime ideal of {self.field}, or generate one, got {brief(p)}"
        if isinstance(p, Ideal_generic) and p.ring().fraction_field() not in (self.field, QQ):
            raise TypeError(wanted)
        try:
            _, generators = scalars.in_field(
                p.gens() if isinstance(p, Ideal_generic) else [p], self.field
            )
        except (TypeError, ValueError):
            raise TypeError(wanted) from None
        ideal = self.absolute.ideal([self.into(x) for x in generators])
        if not any(generators) or not ideal.is_integral() or not ideal.is_prime():
            raise ValueError(wanted)
        return IdealPlace(self, ideal)

    def coordinates(self, x: Element) -> list[Element]:
        """Return the coordinates of an element in PARI's integral basis, which is reduced."""
        return [QQ(c) for c in self.absolute.pari_nf().nfalgtobasis(self.into(x))]

    def element(self, coordinates: Any) -> Element:
        """Return the element with these coordinates, or that PARI writes in this way."""
        column = pari(coordinates).Col() if isinstance(coordinates, list) else coordinates
        return self.back(self.absolute(self.absolute.pari_nf().nfbasistoalg(column)))

    def nearest_integer(self, x: Element) -> Element:
        """Round the coordinates of an element."""
        return self.element([c.round() for c in self.coordinates(x)])

    def denominator(self, values: Array) -> Element:
        return self.field(lcm([c.denominator() for x in values.flat for c in self.coordinates(x)]))

    def approximate(self, targets: Sequence[tuple[IdealPlace, Element, int]]) -> Element:
        """Return x with v(x - target) >= precision at each place, and integral elsewhere."""
        moduli = pari.matrix(
            len(targets), 2, [x for p, _, k in targets for x in (p.ideal.pari_prime(), max(k, 1))]
        )
        values = [self.into(self.field(value)) for _, value, _ in targets]
        return self.element(self.absolute.pari_nf().idealchinese(moduli, pari(values)))

    def sweep(
        self, invariants: Callable[[], Invariants], improve: Callable[[Place], None], hints: Array
    ) -> None:
        common = self.absolute.ideal([self.into(value) for value, _ in invariants()])
        for p in prime_factors(common.smallest_integer()):
            for ideal in self.absolute.primes_above(p):
                if common.valuation(ideal):
                    improve(IdealPlace(self, ideal))
