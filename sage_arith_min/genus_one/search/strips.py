"""The search in degree 2: PARI's ``hyperellratpoints``, on one range of denominators at a time.

That routine is Stoll's ``ratpoints``. It is asked only in ways that avoid two faults.

- If the height is h, and -h is a root, it mistakes where the quartic is positive. It then loses
  points, or crashes.
- If the denominators run from 1 to the height, it may exchange x and z. Then -1/h is as bad, and
  PARI 2.15 also loses points when both end coefficients are 0.
"""

from __future__ import annotations

from itertools import count
from math import prod
from time import monotonic
from typing import Any, Iterator, Sequence

from sage.all import QQ, ZZ, Integer, pari, prime_range

from ...core.algebra.arrays import Array, array, numerators
from ...core.running.deadline import NEVER, Deadline
from ..base.raw import RawGenusOne
from ..quartic.algebra import completed, evaluate
from .steps import Region, Step

LARGEST_BOUND = 10**9
#: PARI usually sieves about this many pairs (x, z) in the unit of cost. One call has at most the
#: second number.
_RATE, _PAIRS = 3 * 10**5, 10**10
#: The seconds that one call should take, and the largest ratio of one strip's width to the last.
_SECONDS, _GROWTH = 0.2, 4
#: If the sieve removes nothing, then in that time PARI tests about this many pairs, provided that
#: the coefficients have no more than this many bits.
_UNSIEVED, _BITS = 10**6, 500
#: The larger primes of PARI's sieve. Where the curve is smooth, each removes a third of the pairs
#: or more, by Hasse's bound.
_SIEVING_PRIMES = [int(p) for p in prime_range(40, 128)]


def _safe_height(quartic: Array, bound: int) -> int:
    """Return a height h above every denominator that is asked for, with no root at +-h or +-1/h."""
    return next(
        h
        for h in count(bound + 2)
        if all(evaluate(quartic, x, z) for x, z in ((h, 1), (-h, 1), (1, h), (-1, h)))
    )


def _is_quicker_reversed(quartic: Sequence[Integer]) -> bool:
    """Return whether to exchange x and z. PARI can pass over many denominators if the leading
    coefficient is not a square, and nearly all if it is 0, especially if the next is small."""
    a, b, _, d, e = quartic
    if not e:
        return bool(a or abs(d) < abs(b))
    return bool(a and a.is_square() and not e.is_square())


def _cautious_pairs(quartic: Sequence[Integer]) -> float:
    """Return a number of pairs that one call can be expected to manage, before any is timed."""
    modulus = prod(_SIEVING_PRIMES)
    discriminant = int(pari([c % modulus for c in quartic]).Pol().poldisc())
    good_primes = sum(discriminant % p != 0 for p in _SIEVING_PRIMES)
    length = max(1, max(int(c).bit_length() for c in quartic) / _BITS)
    return float(_UNSIEVED * 1.5**good_primes / length**1.5)


class Strips(Region):
    """The points of a quartic up to a bound. A part is a range of denominators: values of z,
    or of x if the quartic is reversed."""

    def __init__(self, model: RawGenusOne, bound: int, deadline: Deadline = NEVER) -> None:
        self._cross, self._quartic = model.vector[:3], completed(model.vector)
        self._bound, self.cost, self.deadline = bound, bound**2 / _RATE, deadline
        integers, denominator = numerators(self._quartic)
        content = ZZ(pari(list(integers)).content())
        twist = content * denominator
        for p in prime_range(1000):  # a square factor would blind the sieve at p
            twist //= p ** (twist.valuation(p) // 2 * 2)
        self._sieved = [c // content * twist for c in integers]
        self._is_reversed = _is_quicker_reversed(self._sieved)
        if self._is_reversed:
            self._sieved.reverse()
        self._height = _safe_height(array(self._sieved), bound)
        self._first_pairs = _cautious_pairs(self._sieved)
        self.largest_first_bound = self._first_pairs / 2  # a strip has at least two denominators

    def _above(self, x: Any, z: Any) -> list[Array]:
        x, z = QQ(x), QQ(z)
        if not (square := evaluate(self._quartic, x, z)).is_square():
            return []
        cross = evaluate(self._cross, x, z)
        return [array([x, z, (sign * square.sqrt() - cross) / 2]) for sign in (1, -1)]

    def _ratios(self, strip: range) -> set[Any]:
        """Return PARI's values of x/z, or z/x. Its manual asks for at least two denominators."""
        limits = [self._height, [strip[0], max(strip[-1], strip[0] + 1)]]
        return {QQ(x) for x, _ in pari(self._sieved).Pol().hyperellratpoints(limits)}

    def _points(self, strip: range) -> list[Array]:
        points = []
        for ratio in self._ratios(strip):
            x, z = ratio.as_integer_ratio()[:: -1 if self._is_reversed else 1]
            if not (above := self._above(x, z)):
                raise RuntimeError(
                    f"PARI's hyperellratpoints gave ({x} : {z}), where the curve has no point"
                )
            points += above
        return points

    def steps(self, part: Any = None, delegated: float = 0) -> Iterator[Step]:
        if part is None:
            yield Step(self._above(1, 0))
            if self._is_reversed:
                yield Step(self._above(0, 1), is_pause=True)
            part = range(1, self._bound + 1)
        size = int(delegated * _RATE or _PAIRS) // self._bound + 1
        blocks = (part[start : start + size] for start in range(0, len(part), size))
        yield from (Step(part=block) for block in blocks) if delegated else self._timed(blocks)

    def _timed(self, blocks: Iterator[range]) -> Iterator[Step]:
        """Search blocks of denominators, in strips whose width follows the time of the last."""
        width, quickest = self._first_pairs / self._bound, float("inf")
        for rest in blocks:
            while rest:
                width = min(max(width, 2), self._bound)
                strip, rest = rest[: int(width)], rest[int(width) :]
                start = monotonic()
                points = self._points(strip)
                seconds = max(monotonic() - start, 1e-6)
                # Each call also finds the real roots, and no narrower strip would save that time.
                quickest = min(quickest, seconds)
                ratio = min(max(_SECONDS, 1.5 * quickest) / seconds, _GROWTH)
                if rest or ratio < 1:  # the end of a block may be too short to judge by
                    width = min(width, len(strip) + 1) * ratio
                yield Step(points, len(strip) / self._bound, is_pause=bool(rest))
