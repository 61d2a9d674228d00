"""What every model that can be minimised does."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Callable, Iterable

from .minimisation import Minimiser, Walk, lower_level
from .model import Model
from .places import Invariants, Place, places_of
from .reduction import balanced, reduced, size
from .scalars import brief


class MinimisableModel(Model):
    r"""
    The base class of the models that have a minimisation algorithm.

    EXAMPLES::

        sage: from sage_arith_min import TernaryCubic
        sage: TernaryCubic([8, 1, 1, 0, 0, 0, 0, 0, 0, 0]).minimise().coefficients()[:3]
        [1, 1, 1]
    """

    #: The number of calls of ``_step`` within which a non-minimal model's level falls.
    _step_bound: int
    #: Moves an integral model as :mod:`.minimisation` describes, or returns ``None``.
    _step: Callable[[Walk, Place], Walk | None]

    @cached_property
    def _invariants(self) -> Invariants:
        """Invariants that are integral when the model is, and not all zero if it is smooth."""
        raise NotImplementedError

    def _headroom(self, place: Place) -> int:
        """Return a bound on how far the level can fall."""
        return place.room(self._invariants)

    def is_minimal(self, p: Any = None) -> bool:
        r"""
        Return whether this model is integral and minimal at the place ``p``, or at every prime.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: m = PfaffianModel.hesse(3, 6)
            sage: m.is_minimal(), m.is_minimal(2), m.is_minimal(3)
            (False, True, False)
        """
        self._require_smooth()
        if not self.is_integral(p):
            return False
        if p is None:
            return self.minimise() is self
        place = places_of(self._field).place(p)
        return self._headroom(place) <= 0 or lower_level(self, self._walk(), place) is None

    def _minimised(self, p: Any, primes: Iterable[Any] | None) -> Walk:
        if p is not None and primes is not None:
            raise ValueError(f"give p or primes, not both: got p={brief(p)} and {brief(primes)}")
        if primes is not None and not isinstance(primes, Iterable):
            raise TypeError(f"primes must be a list of primes, got {brief(primes)}")
        places = places_of(self._field)
        self._require_smooth()
        minimiser = Minimiser(self)
        if p is None:
            minimiser.everywhere(None if primes is None else list(primes))
        else:
            minimiser.at(places.place(p))
        return minimiser.walk

    def minimise(
        self, p: Any = None, transformation: bool = False, *, primes: Iterable[Any] | None = None
    ) -> Any:
        r"""
        Return an equivalent integral model whose discriminant is as small as possible.

        INPUT:

        - ``p`` -- a place (default: every prime). Other primes are then left alone.

        - ``transformation`` -- whether to return ``(model, g)`` with ``g * self == model``

        - ``primes`` -- a list. The result is then integral, and minimal at these primes,
          and nothing is factored.

        A minimal model is returned unchanged. Otherwise the coefficients may well grow:
        :meth:`simplify` also makes them small.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.wuthrich()
            sage: minimal, g = m.minimise(transformation=True)
            sage: m.level(2), minimal.level(2), g.determinant().abs().factor()
            (11, 0, 2^-11)
            sage: g * m == minimal == m.minimise(2) == m.minimize(primes=[2, 3])
            True
        """
        return self._result(self._minimised(p, primes), transformation)

    minimize = minimise

    def simplify(self, transformation: bool = False, *, primes: Iterable[Any] | None = None) -> Any:
        r"""
        Return a minimal model with small coefficients: :meth:`minimise`, then :meth:`reduce`.

        INPUT:

        - ``transformation`` -- whether to return ``(model, g)`` with ``g * self == model``

        - ``primes`` -- as for :meth:`minimise`

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.wuthrich()
            sage: small, g = m.simplify(transformation=True)
            sage: m.size(), small.size() <= 36, g * m == small
            (132725, True, True)
        """
        self._require_rational("reduction")
        self._require_smooth()
        walk = self._walk()
        if size(self._vector).height().nbits() > 400:  # invariants are cheaper when balanced
            walk = balanced(walk)
        minimal = self._at(walk)._minimised(None, primes)
        best = reduced(walk.then(minimal))
        if (
            minimal.determinant == 1
            and self.is_integral()
            and size(best.coefficients) >= self.size()
        ):
            best = self._walk()
        return self._result(best, transformation)
