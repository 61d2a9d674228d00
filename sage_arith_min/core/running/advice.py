"""Advice on avoiding a factorisation, which must fit the call that the user made.

A public function that has a way round says so by :func:`offering`. Where one such function calls
another, the user made the outer call, and so its advice stands.
"""

from __future__ import annotations

from contextvars import ContextVar
from typing import Callable, TypeVar, cast

from sage.misc.decorators import sage_wraps

Function = TypeVar("Function", bound=Callable[..., object])

#: For a function that has the argument ``primes``, ``minimal`` or ``p``; and for any function.
PRIMES = "name the primes that you know, by primes=[...]"
NOT_MINIMAL = "pass minimal=False, which factors nothing"
ONE_PRIME = "name the primes that you know, one by one as p"
GENERAL = "give PARI the prime factors, if you know them, by pari.addprimes([...])"

_CURRENT: ContextVar[str] = ContextVar("advice", default="")


def offering(text: str, overrides: bool = False) -> Callable[[Function], Function]:
    """Return a decorator that gives this advice for the length of a call. Unless it ``overrides``,
    it gives way to the advice of a caller."""

    def decorate(function: Function) -> Function:
        @sage_wraps(function)
        def advised(*arguments: object, **options: object) -> object:
            token = _CURRENT.set(text if overrides else _CURRENT.get() or text)
            try:
                return function(*arguments, **options)
            finally:
                _CURRENT.reset(token)

        return cast(Function, advised)

    return decorate


def against_factoring() -> str:
    """Return what the user can do, as the end of a sentence."""
    return _CURRENT.get() or GENERAL
