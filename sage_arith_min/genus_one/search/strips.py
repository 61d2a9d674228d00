"""The search in degree 2: PARI's ``hyperellratpoints``, on one range of denominators at a time."""

from __future__ import annotations

from typing import Any, Iterator

from sage.all import QQ, ZZ, pari, prime_range

from ...core.algebra.arrays import Array, array, numerators
from ..base.raw import RawGenusOne
from ..quartic.algebra import completed, evaluate
from .steps import Region, Step

LARGEST_BOUND = 10**9
#: PARI sieves about this many pairs (x, z) in the unit of cost, and this many in one call.
_RATE, _PAIRS = 3 * 10**5, 10**10


class Strips(Region):
    """The points of a quartic up to a bound. A part is a range of values of z."""

    def __init__(self, model: RawGenusOne, bound: int) -> None:
        self._cross, self._quartic = model.vector[:3], completed(model.vector)
        self._bound, self.cost = bound, bound**2 / _RATE
        integers, denominator = numerators(self._quartic)
        content = ZZ(pari(list(integers)).content())
        twist = content * denominator
        for p in prime_range(1000):  # a square factor would blind the sieve at p
            twist //= p ** (twist.valuation(p) // 2 * 2)
        self._sieved = [c // content * twist for c in integers]

    def _above(self, x: Any, z: Any) -> list[Array]:
        x, z = QQ(x), QQ(z)
        if not (square := evaluate(self._quartic, x, z)).is_square():
            return []
        cross = evaluate(self._cross, x, z)
        return [array([x, z, (sign * square.sqrt() - cross) / 2]) for sign in (1, -1)]

    def steps(self, part: Any = None, delegated: float = 0) -> Iterator[Step]:
        polynomial = pari(self._sieved).Pol()
        if part is None:
            yield Step(self._above(1, 0))
            part = range(1, self._bound + 1)
        width = int(delegated * _RATE or _PAIRS) // self._bound + 1
        for start in range(0, len(part), width):
            strip = part[start : start + width]
            if delegated:
                yield Step(part=strip)
                continue
            found = polynomial.hyperellratpoints([self._bound, [strip[0], strip[-1]]])
            ratios = {QQ(x) for x, _ in found}
            points = [point for x in ratios for point in self._above(*x.as_integer_ratio())]
            yield Step(points, len(strip) / self._bound)
