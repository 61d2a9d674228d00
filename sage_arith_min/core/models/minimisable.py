"""What every model that can be minimised does."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Iterable,
    Iterator,
    Literal,
    Sequence,
    TypeVar,
    overload,
)

from sage.all import QQ
from sage.rings.padics.precision_error import PrecisionError

from ..algebra.arrays import Element, Field
from ..algebra.fields import is_number_field
from ..groups.transformation import Transformation
from ..groups.walk import Walk
from ..minimisation.driver import Minimiser, doubt, falls
from ..minimisation.minimal_models import all_minimal
from ..minimisation.number_fields import choice as number_field_choice
from ..minimisation.raw import RawModel
from ..minimisation.simplification import simplified
from ..minimisation.small_primes import local_models
from ..places import Place, places_of
from ..reading import scalars
from ..reading.scalars import brief
from ..reduction import balanced, reduced
from ..running import advice
from ..running.warning import warn
from .explanation import Explanation
from .model import Model
from .options import MinimiseOptions, SimplifyOptions, checked_effort, checked_flag

if TYPE_CHECKING:
    from typing_extensions import Unpack


Kind = TypeVar("Kind", bound="MinimisableModel")


class _NotMinimalError(Exception):
    """Ends the search for a place at which a model is not minimal."""


class MinimisableModel(Model):
    r"""
    The base class of the models that have a minimisation algorithm.

    EXAMPLES::

        sage: from sage_arith_min import TernaryCubic
        sage: TernaryCubic([8, 1, 1, 0, 0, 0, 0, 0, 0, 0]).minimise().coefficients()[:3]
        [1, 1, 1]
    """

    #: A kind sets this, and it supplies the action and the reader.
    _raw_class: ClassVar[type[RawModel]]

    def __init_subclass__(cls) -> None:
        if "_raw_class" in vars(cls):
            cls._action = cls._raw_class.action
        super().__init_subclass__()

    @classmethod
    def _read(cls, data: Any) -> Sequence[Any]:
        return cls._raw_class.read(data)

    @cached_property
    def _raw(self) -> RawModel:
        """This model as the engines see it. It shares the vector, and keeps the invariants."""
        return self._raw_class(self._field, self._vector)

    def _require_smooth(self) -> None:
        self._raw.require_smooth()

    @classmethod
    def _length(cls) -> int:
        """Return the number of coefficients on which the group acts."""
        return len(cls._action.representation)

    @classmethod
    def _smooth_or_none(cls, field: Field, coefficients: list[Element]) -> Any:
        raise NotImplementedError

    @classmethod
    def random(cls: type[Kind], bound: Any = 9, base_ring: Field = QQ) -> Kind:
        r"""
        Return a random smooth model. Sage's ``set_random_seed`` makes it repeatable.

        INPUT:

        - ``bound`` -- on the integer coefficients; over a finite field they are uniform

        - ``base_ring`` -- a field

        EXAMPLES::

            sage: from sage_arith_min import Genus2Covering, Hypercube
            sage: Hypercube.random().is_singular(), Genus2Covering.random(3).scale()
            (False, 1)
        """
        field, model = scalars.field(base_ring), None
        while model is None:
            model = cls._smooth_or_none(
                field, scalars.random_coefficients(cls._length(), bound, field)
            )
        return model

    def _measured(self, p: Any, place: Place) -> int:
        """Return the value of what :attr:`.RawModel.measure` names."""
        raise NotImplementedError

    @advice.offering(advice.ONE_PRIME)
    def explain(self, p: Any = None) -> Explanation:
        r"""
        Return an account of the minimisation at the place ``p``, step by step.

        It prints what each step saw modulo ``p``, its move, the level, and why it stopped. Its
        ``levels`` and ``steps`` hold the same as data, with the transformations and models.

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic
            sage: TernaryCubic("x^3 + 2y^3 + 250z^3").explain(5)
            At 5, the level is 1.
            1. Seen: the singular locus spans the point (0 : 0 : 1).
               Move: v(mu) = -3, v(det M) = 2. The level is 0.
            The model of level 0 is minimal: its invariants allow no smaller value.
        """
        place = places_of(self._field).place(p)
        return Explanation(self, self._raw, place, self._measured(p, place))

    @advice.offering(advice.ONE_PRIME)
    def is_minimal(self, p: Any = None) -> bool:
        r"""
        Return whether this model is integral and minimal at the place ``p``, or at every prime.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel
            sage: m = PfaffianModel.hesse(3, 6)
            sage: m.is_minimal(), m.is_minimal(2), m.is_minimal(3)
            (False, True, False)
        """
        return self._is_minimal(p)

    def _is_minimal(self, p: Any) -> bool:
        places = places_of(self._field)
        chosen = None if p is None else places.place(p)
        self._require_possibly_smooth()
        if not self.is_integral(p):
            return False

        def check(place: Place) -> None:
            raw, walk = self._raw, self._walk()
            if next(falls(raw, walk, place), None) is not None or doubt(raw, walk, place):
                raise _NotMinimalError

        try:
            if chosen is None:
                places.sweep(lambda: self._raw.invariants, check, self._vector)
            else:
                check(chosen)
        except _NotMinimalError:
            return False
        self._require_smooth()
        return True

    def _require_possibly_smooth(self) -> None:
        """Over a local field, the discriminant may only become visible after minimising."""
        with suppress(PrecisionError):
            self._require_smooth()

    def _named_places(self, p: Any, primes: Iterable[Any] | None) -> list[Place] | None:
        if p is not None and primes is not None:
            raise ValueError(f"give p or primes, not both: got p={brief(p)} and {brief(primes)}")
        if primes is not None and not isinstance(primes, Iterable):
            raise TypeError(f"primes must be a list of primes, got {brief(primes)}")
        named = primes if p is None else [p]
        return None if named is None else [places_of(self._field).place(name) for name in named]

    def _minimised(
        self, p: Any, primes: Iterable[Any] | None, semi_global: bool | None = None, effort: int = 0
    ) -> Walk:
        """Over a number field, an ``effort`` goes on to a smaller model."""
        chosen, minimiser = self._named_places(p, primes), Minimiser(self._raw)
        self._require_possibly_smooth()
        walk = minimiser.run(chosen, globally=p is None)
        if not self._field.is_exact():
            self._at(walk)._require_smooth()
        if minimiser.obstructed and chosen is None and not semi_global:
            where = " and ".join(map(str, minimiser.obstructed))
            message = (
                f"no way round the class group was found: the result is not minimal at {where}"
            )
            if semi_global is not None:
                raise ValueError(f"{message}; pass semi_global=True to get it")
            warn(f"{message}; pass semi_global=True to accept this")
        if effort and is_number_field(self._field):
            spoilt = [place.ideal for place in minimiser.obstructed]
            moved = [place for place, _ in minimiser.local if place.ideal not in spoilt]
            return number_field_choice.simplified(self._raw, walk, moved, effort)
        return walk

    @overload
    def minimise(
        self: Kind,
        p: Any = ...,
        transformation: Literal[False] = ...,
        **options: Unpack[MinimiseOptions],
    ) -> Kind: ...
    @overload
    def minimise(
        self: Kind, p: Any, transformation: Literal[True], **options: Unpack[MinimiseOptions]
    ) -> tuple[Kind, Transformation]: ...
    @overload
    def minimise(
        self: Kind, *, transformation: Literal[True], **options: Unpack[MinimiseOptions]
    ) -> tuple[Kind, Transformation]: ...
    @overload
    def minimise(
        self: Kind, p: Any = ..., transformation: bool = ..., **options: Unpack[MinimiseOptions]
    ) -> Kind | tuple[Kind, Transformation]: ...

    @advice.offering(advice.PRIMES)
    def minimise(
        self: Kind,
        p: Any = None,
        transformation: bool = False,
        *,
        primes: Iterable[Any] | None = None,
        semi_global: bool | None = None,
    ) -> Kind | tuple[Kind, Transformation]:
        r"""
        Return an equivalent integral model whose discriminant is as small as possible.

        INPUT:

        - ``p`` -- a place (default: every prime). Other primes are then left alone.

        - ``transformation`` -- whether to return ``(model, g)`` with ``g * self == model``

        - ``primes`` -- a list. The result is then integral, and minimal at these primes,
          and nothing is factored.

        - ``semi_global`` -- what to do over a number field if the class group keeps the result
          from being minimal at some prime, usually just one: ``True`` returns it, ``False``
          raises a ``ValueError``, and the default returns it with a warning that names the prime

        A place is a prime number; a prime ideal or a generator of one; or an irreducible
        polynomial or ``Infinity``. A p-adic or Laurent series field needs none. Over `k(t)`,
        "every prime" leaves out infinity.

        A minimal model is returned unchanged, except that large units are removed. Otherwise
        the coefficients may well grow: over `\QQ`, :meth:`simplify` also makes them small.

        EXAMPLES::

            sage: from sage_arith_min import examples
            sage: m = examples.wuthrich()
            sage: minimal, g = m.minimise(transformation=True)
            sage: m.level(2), minimal.level(2), g.determinant().abs().factor()
            (11, 0, 2^-11)
            sage: g * m == minimal == m.minimise(2) == m.minimize(primes=[2, 3])
            True

        Other fields::

            sage: m.change_ring(Qp(2, 40)).minimise().level()
            0
            sage: K.<i> = QuadraticField(-1)
            sage: m.change_ring(K).level(1 + i), m.change_ring(K).minimise().level(1 + i)
            (22, 0)
        """
        return self._result(self._minimised(p, primes, semi_global), transformation)

    minimize = minimise

    @overload
    def minimal_models(
        self: Kind,
        p: Any = ...,
        transformation: Literal[False] = ...,
        *,
        primes: Iterable[Any] | None = ...,
    ) -> Iterator[Kind]: ...
    @overload
    def minimal_models(
        self: Kind,
        p: Any = ...,
        *,
        transformation: Literal[True],
        primes: Iterable[Any] | None = ...,
    ) -> Iterator[tuple[Kind, Transformation]]: ...
    @overload
    def minimal_models(
        self: Kind, p: Any = ..., transformation: bool = ..., *, primes: Iterable[Any] | None = ...
    ) -> Iterator[Kind | tuple[Kind, Transformation]]: ...

    @advice.offering(advice.PRIMES)
    def minimal_models(
        self: Kind,
        p: Any = None,
        transformation: bool = False,
        *,
        primes: Iterable[Any] | None = None,
    ) -> Iterator[Kind | tuple[Kind, Transformation]]:
        r"""
        Return an iterator over all the minimal models of this curve over `\QQ`.

        There is one for each lattice, that is, up to integer matrices of determinant `\pm 1`. An
        automorphism of the curve can give two lattices the same equations. The models are found
        as they are needed, and are made small as by ``reduce(effort=0)``.

        INPUT:

        - ``p`` -- a prime: only the models that are minimal there, and differ from this one there
          alone. Without it, the discriminant is factored once the small primes are exhausted.

        - ``transformation`` -- whether to yield ``(model, g)`` with ``g * self == model``

        - ``primes`` -- a list in place of ``p``: the integral models that are minimal at these
          primes, and differ from each other there alone. Nothing is factored.

        EXAMPLES::

            sage: from sage_arith_min import PfaffianModel, TernaryCubic
            sage: m = TernaryCubic("24x^3 + 108y^3 + 5z^3")
            sage: min(other.reduce().size() for other in m.minimal_models())
            50
            sage: E = EllipticCurve([0, -1, 1, -10, -20]); E.kodaira_symbol(11)
            I5
            sage: len(list(PfaffianModel.from_elliptic_curve(E).minimal_models(11)))
            26
        """
        self._require_low_degree("listing the minimal models")
        self._require_rational("listing the minimal models")
        checked_flag(transformation)
        primes = list(primes) if isinstance(primes, Iterator) else primes  # it is read twice
        named, start = self._named_places(p, primes), self._minimised(p, primes)
        if p is None:
            start = balanced(start)
            walks = (start.then(walk) for walk in all_minimal(self._raw.at(start), named))
        else:
            graph = local_models(self._raw, start, places_of(QQ).place(p))
            walks = (vertex.walk for vertex in graph)
        return (self._result(reduced(walk, effort=0), transformation) for walk in walks)

    @overload
    def simplify(
        self: Kind, transformation: Literal[False] = ..., **options: Unpack[SimplifyOptions]
    ) -> Kind: ...
    @overload
    def simplify(
        self: Kind, transformation: Literal[True], **options: Unpack[SimplifyOptions]
    ) -> tuple[Kind, Transformation]: ...
    @overload
    def simplify(
        self: Kind, transformation: bool = ..., **options: Unpack[SimplifyOptions]
    ) -> Kind | tuple[Kind, Transformation]: ...

    @advice.offering(advice.PRIMES)
    def simplify(
        self: Kind,
        transformation: bool = False,
        *,
        primes: Iterable[Any] | None = None,
        semi_global: bool | None = None,
        effort: int = 1,
    ) -> Kind | tuple[Kind, Transformation]:
        r"""
        Return the smallest minimal model that a search finds.

        A curve can have many minimal models that no integer matrix relates. This chooses among them
        and reduces the most promising. The result is no larger than a minimal input. Up to degree 5
        it simplifies to itself, and nearly always depends only on the curve and not on its
        equations: see ``docs/smallest.md``.

        Over a number field the answer is not canonical. Over other fields it only minimises, and
        says so in a warning.

        INPUT:

        - ``transformation`` -- whether to return ``(model, g)`` with ``g * self == model``

        - ``primes``, ``semi_global`` -- as for :meth:`minimise`

        - ``effort`` -- 0 to minimise and balance with no search, which is for bulk work and gives
          no canonical answer; more than 1 to search about that many times longer

        EXAMPLES::

            sage: from sage_arith_min import TernaryCubic, examples
            sage: m = examples.wuthrich()
            sage: small, g = m.simplify(transformation=True)
            sage: m.size(), small.size() <= 36, g * m == small
            (132725, True, True)
            sage: TernaryCubic("24x^3 + 108y^3 + 5z^3").simplify().equations()
            [3*x^3 + 4*y^3 + 5*z^3]
        """
        effort = checked_effort(effort)
        if self._field is not QQ:
            walk = self._minimised(None, primes, semi_global, effort)
            if not is_number_field(self._field):
                message = f"only minimised: there is no reduction over {self._field}"
                warn(message)
            return self._result(walk, transformation)
        named = self._named_places(None, primes)
        return self._result(self._simplified(named, effort), transformation)

    def _simplified(self, named: Sequence[Place] | None, effort: int) -> Walk:
        return simplified(self._raw, named, effort)
