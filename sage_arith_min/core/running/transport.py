"""What has to go with a call to another process: its data unharmed, and PARI's settings."""

from __future__ import annotations

import copyreg
import io
import pickle
import re
from contextlib import contextmanager
from typing import Any, Iterable, Iterator, NamedTuple

from cypari2 import Gen, PariError
from sage.all import pari


def _from_text(text: str) -> Gen:
    return pari(text)


def _reduce_pari_object(value: Gen) -> tuple[Any, ...]:
    """PARI's objects are pickled as text, in which a variable would stand for any value that the
    user has since given to it. A quoted variable stands for itself."""
    names = {str(variable) for variable in value.variables()}
    text = re.sub(r"[A-Za-z]\w*", lambda word: "'" * (word[0] in names) + word[0], str(value))
    return _from_text, (text,)


def _reduce_pari_error(error: PariError) -> tuple[Any, ...]:
    """The data of an error are left behind, since reading their text would raise it."""
    return PariError, (error.errnum(), error.errtext(), None)


def packed(value: object) -> bytes:
    """Return bytes from which ``pickle.loads`` builds a value again, whatever PARI's state."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
    pickler.dispatch_table = {
        **copyreg.dispatch_table,
        Gen: _reduce_pari_object,
        PariError: _reduce_pari_error,
    }
    pickler.dump(value)
    return stream.getvalue()


@contextmanager
def knowing(primes: Iterable[int]) -> Iterator[None]:
    """Let PARI, and Sage through it, try these primes first whenever it factors."""
    known = set(map(int, pari.addprimes()))
    new = [p for p in set(map(int, primes)) - known if p > 2**16]
    try:
        pari.addprimes(new)
        yield
    finally:
        if new:  # an empty list would mean all
            pari.removeprimes(new)


class PariSettings(NamedTuple):
    """What a user has told PARI by ``pari.addprimes`` and ``pari.allocatemem``."""

    primes: tuple[int, ...]
    #: The largest size of the stack, in bytes.
    memory: int

    @classmethod
    def current(cls) -> PariSettings:
        """Return those of this process. Like all of PARI, this is for the main thread."""
        return cls(tuple(map(int, pari.addprimes())), pari.stacksizemax())

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Use these settings for the length of a context."""
        size, memory = pari.stacksize(), pari.stacksizemax()
        try:
            if memory != self.memory:
                pari.allocatemem(min(size, self.memory), self.memory, silent=True)
            with knowing(self.primes):
                yield
        finally:
            if memory != self.memory:
                pari.allocatemem(size, memory, silent=True)
